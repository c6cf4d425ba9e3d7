"""The logs of WSJT-X and its kin: ALL.TXT in every layout, all_echo.txt and all_qmap.txt."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from emetui.core.periods.records import Fact
from emetui.core.periods.transverters import NO_TRANSVERTERS, Transverters
from emetui.core.span import DAY, HOUR, MINUTE, utc_s
from emetui.formats.logs import all_txt_with_headers
from emetui.formats.logs.all_txt_line import NO_SNR_DB, NUMBER, LogLine, facts_of
from emetui.formats.logs.excerpt import Dated

# 261219_200100, which begins each line of today's logs.
_STAMP = re.compile(r"\W{0,3}(\d\d)(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)?\s", re.ASCII)
# 144.120 Rx Q65-60A -21  2.6 1012 CQ K1ABC FN42   q0
_ALL = re.compile(
    rf"\s*(?P<mhz>{NUMBER})\s+(?P<way>Rx|Tx)\s+(?P<mode>\S+)\s+(?P<snr>{NUMBER})"
    rf"\s+(?P<dt>{NUMBER})\s+(?P<audio>\d{{1,6}})(?:\s+(?P<text>.*)|$)",
    re.ASCII,
)
# 71.512   70.0   2.60  -21  60A  CQ K1ABC FN42
_QMAP = re.compile(
    rf"\s*(?P<audio>{NUMBER})\s+{NUMBER}\s+(?P<dt>{NUMBER})\s+(?P<snr>{NUMBER})"
    rf"\s+(?P<submode>\d{{2,3}}[A-E])\s+(?P<text>.*)",
    re.ASCII,
)
# 20.0850  45.20  -35  1.8  12  6  0  -22.4: hour, level, Doppler, width, N, Q, DF and SNR.
# After 3.0.1 the width is followed by Dgrd, which unlike N has decimals.
_ECHO = re.compile(
    rf"\s*(?:[-\d.]+\s+){{4}}(?:[-+]?\d*\.\d+\s+)?"
    rf"(?P<count>\d{{1,6}})\s+(?P<quality>\d{{1,6}})\s+[-\d.]+\s+(?P<snr>{NUMBER})(?:\s|$)",
    re.ASCII,
)
# The day in a stamp of WSJT-X, or of JTDX, which writes the century too.
_STAMPED_DAY = re.compile(r"\n[^\w\n]{0,3}(?:20)?(\d{6})_\d{4}", re.ASCII)
# Several decodes in a row of modes that are not used for moonbounce, in any program's layout.
_OTHER_MODE = rb"[^\n]{0,40}?(?: Rx (?:FT|FST|MSK|JT9|WSPR)| ~ |\|RX \d+ (?:FT|MSK))[^\n]*\n"
_RUN_OF_OTHER_MODES = re.compile(rb"(?m)^(%s)(?:%s)+" % (_OTHER_MODE, _OTHER_MODE))
_LINE_OF_OTHER_MODE = re.compile(_OTHER_MODE.removesuffix(rb"[^\n]*\n").decode())

_ECHO_EVERY_S = 6
_ECHOES_AVERAGED = 10
"""WSJT-X's default. The log's count goes on rising, but its SNR is of only the last so many."""
_FEWEST_ECHOES = 5
"""Assumed. With fewer in the average, noise can pass for an echo."""


class Echo(NamedTuple):
    """The SNR of home's own echoes around `t`."""

    t: float
    snr_db: float


class WsjtxLog(NamedTuple):
    """What a log holds of the Moon's bands and modes."""

    facts: list[Fact]
    echoes: list[Echo]
    notes: list[str]
    """What had to be assumed or left out."""
    line_count: int
    """How many lines were understood, without the headers."""
    other_count: int
    """How many of the lines understood are of other bands and modes."""
    dials: Counter[int]
    """How many lines are in the Moon's modes, by the whole MHz of their dial. HF counts too."""


def dates(text: str) -> Iterator[Dated]:
    """Yield each date in some text, with the times that the lines at it can have."""
    for day in dict.fromkeys(_STAMPED_DAY.findall("\n" + text)):
        if midnight_s := _time_of(day[0:2], day[2:4], day[4:6]):
            # Instances write out of step, and JTDX's band stands in a line of the day before.
            yield Dated(midnight_s - HOUR, midnight_s + 2 * DAY)
    yield from all_txt_with_headers.header_dates(text)


def is_log(text: str) -> bool:
    """Tell whether the start of a file is that of one of these logs."""
    return next(dates(text), None) is not None


def is_of_other_mode(line: str) -> bool:
    """Tell quickly whether a line is a decode in a mode like FT8."""
    return _LINE_OF_OTHER_MODE.match(line) is not None


def is_understood(line: str) -> bool:
    """Tell whether a line has the form of any in these logs, whatever its time, band or mode."""
    stamp = _STAMP.match(line)
    if stamp is None:
        return is_of_other_mode(line) or all_txt_with_headers.is_understood(line)
    if _time_of(*stamp.groups("0")) is None:
        return False
    return any(layout.match(line, stamp.end()) for layout in (_ALL, _QMAP, _ECHO))


def thinned(lines: bytes) -> bytes:
    """Keep only the first of each run of decodes in modes like FT8, which fill most of a log."""
    return _RUN_OF_OTHER_MODES.sub(rb"\1", lines)


def parse_log(
    text: str,
    first_s: float,
    last_s: float,
    now_s: float = math.inf,
    transverters: Transverters = NO_TRANSVERTERS,
) -> WsjtxLog:
    """Read the lines of these times. What cannot be read is passed over."""
    lines, notes = all_txt_with_headers.old_wsjtx_lines(text, first_s, last_s, now_s)
    jtdx_lines, jtdx_notes = all_txt_with_headers.jtdx_lines(text)
    lines += jtdx_lines
    notes += jtdx_notes
    lines += all_txt_with_headers.mshv_lines(text)

    echo_lines = []
    for t, rest in _stamped(text, first_s, last_s):
        if match := _ALL.match(rest):
            line = LogLine.received(t, float(match["mhz"]), match["mode"], match)
            lines.append(line._replace(is_sent=match["way"] == "Tx"))
        elif match := _QMAP.match(rest):
            line = LogLine.received(t, None, f"Q65-{match['submode']}", match)
            # QMAP gives it in kHz.
            lines.append(line._replace(audio_hz=1000 * line.audio_hz))
        elif match := _ECHO.match(rest):
            echo_lines.append((t, match))

    echoes = _echoes(echo_lines)
    if echo_lines and not echoes:
        notes.append("WSJT-X found no echo, so there is nothing to go by.")
    wanted = [line.on_the_air(transverters) for line in lines if first_s <= line.t <= last_s]
    other_count = sum(not line.is_moon for line in wanted)
    line_count = len(wanted) + len(echo_lines)
    dials = Counter(int(line.dial_mhz) for line in wanted if line.dial_mhz and line.is_in_moon_mode)
    return WsjtxLog(list(facts_of(wanted)), echoes, notes, line_count, other_count, dials)


def _stamped(text: str, first_s: float, last_s: float) -> Iterator[tuple[float, str]]:
    """Yield (time, rest of the line) for each line stamped from `first_s` to `last_s`."""
    for line in text.split("\n"):
        if stamp := _STAMP.match(line):
            t = _time_of(*stamp.groups("0"))
            if t is not None and first_s <= t <= last_s:
                yield t, line[stamp.end() :]


def _time_of(year_in_century: str, *month_to_second: str) -> float | None:
    try:
        return utc_s(2000 + int(year_in_century), *map(int, month_to_second))
    except ValueError:
        return None


def _echoes(lines: list[tuple[float, re.Match[str]]]) -> list[Echo]:
    """The last average of each minute, if an echo was found in it; dated at its middle."""
    last_of_minute = {t // MINUTE: (t, line) for t, line in lines}
    echoes = []
    for t, line in last_of_minute.values():
        averaged = min(int(line["count"]), _ECHOES_AVERAGED)
        is_found = int(line["quality"]) > 0 and abs(float(line["snr"])) < NO_SNR_DB
        if is_found and averaged >= _FEWEST_ECHOES:
            echoes.append(Echo(t - _ECHO_EVERY_S * (averaged - 1) // 2, float(line["snr"])))
    return echoes
