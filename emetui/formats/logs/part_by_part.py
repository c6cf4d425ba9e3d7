"""Reading all of a log, however long, a part at a time."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from emetui.core.periods.decodes import Decode, relabelled
from emetui.core.periods.records import Fact, Sent
from emetui.core.periods.transverters import Transverters
from emetui.core.span import FIRST_S, LAST_S
from emetui.formats.logs import map65, wsjtx_logs
from emetui.formats.text import lines_of

OTHER_MODES = "on HF or in other modes"
DAMAGED = "damaged or not understood"
"""Why a line was passed over."""

# A part ends before a header once it has the first number of lines, and anywhere at the second.
_ENOUGH_LINES = 2000
_MOST_LINES = 10_000
# What dates the lines after it, or gives their band: "UTC Date: ..." or "... 144.12 MHz  JT65".
_HEADER = re.compile(r"UTC Date:|^(?!.*ransmitting).{0,60}\d MHz\s", re.IGNORECASE)
# Lines that are as they should be, and hold no decode: rules, and MSHV's transmissions.
_NO_DECODE = re.compile(r"[-\s]*$|\s*\d\d\|TX")


class Part(NamedTuple):
    """What some lines of a log hold."""

    facts: list[Fact]
    """The decodes and the transmissions."""
    skipped: Counter[str]
    """How many lines were passed over, by cause."""
    notes: list[str]
    dials: Counter[int]
    """How many lines are in the Moon's modes, by the whole MHz of their dial."""


def is_log(head: str) -> bool:
    """Tell whether the start of a file is that of a log of decodes."""
    return map65.dating(head) is not None or wsjtx_logs.is_log(head)


def parts_of(
    pieces: Iterable[str], freq_mhz: float, now_s: float, transverters: Transverters
) -> Iterator[Part]:
    """Yield a log in parts. A MAP65 log's 144 MHz is taken for `freq_mhz`; see `relabelled`."""
    header = ""
    lines: list[str] = []
    skipped: Counter[str] = Counter()
    for line in lines_of(pieces):
        is_other = wsjtx_logs.is_of_other_mode(line)
        is_header = not is_other and _HEADER.search(line) is not None
        # The skipped lines count too, or the reading would run far ahead of the learning.
        if len(lines) + skipped[OTHER_MODES] >= (_ENOUGH_LINES if is_header else _MOST_LINES):
            yield _part(lines, skipped, freq_mhz, now_s, transverters)
            lines = [] if is_header else [header]
            skipped = Counter()
        if is_header:
            header = line
        if is_other:
            skipped[OTHER_MODES] += 1
        else:
            lines.append(line)
    yield _part(lines, skipped, freq_mhz, now_s, transverters)


def _part(
    lines: list[str],
    skipped: Counter[str],
    freq_mhz: float,
    now_s: float,
    transverters: Transverters,
) -> Part:
    text = "\n".join(lines)
    facts: list[Fact]
    dials: Counter[int] = Counter()
    if map65.dating(text):
        sessions, notes = map65.parse_log(text, FIRST_S, LAST_S, now_s, transverters)
        decodes, band_notes = relabelled(map65.decodes_of(sessions), freq_mhz)
        facts = [decode for decode in decodes if decode.t <= LAST_S]
        notes += band_notes
        understood = len(facts)
    else:
        log = wsjtx_logs.parse_log(text, FIRST_S, LAST_S, now_s, transverters)
        facts = [fact for fact in log.facts if isinstance(fact, Decode | Sent)]
        notes = log.notes
        dials = log.dials
        understood = log.line_count
        skipped[OTHER_MODES] += log.other_count
    with_content = sum(not _NO_DECODE.match(line) and not _HEADER.search(line) for line in lines)
    skipped[DAMAGED] += max(with_content - understood, 0)
    return Part(facts, skipped, notes, dials)
