"""Logs with a contact to a line: WSJT-X's wsjtx.log, and the contest formats Cabrillo and EDI."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from emetui.core.callsigns import is_call
from emetui.formats.values.places import is_locator

# "2026-12-19,20:01:00," twice, for a contact's start and end, or in old logs once.
_WSJTX_TIMES = re.compile(
    r"(?:[^,;\t]{1,40}(?P<delimiter>[,;\t])[ \"]*\d\d?:[\d:]+[ \"]*(?P=delimiter)){1,2}"
)

# X-QSO is a contact that was made, but is not claimed for points.
_CABRILLO_CONTACT = re.compile(r"(?i)\s*(X-)?QSO\s*:(?P<words>.*)")
# The frequency, the mode, the date and the time.
_WORDS_BEFORE_OWN_CALL = 4
_TRANSMITTER_NUMBERS = ("0", "1")
# A letter, a digit and a letter, as in K1ABC or 4X4AB. Reports like 5NN or R-19 have none such.
_CORE_OF_CALL = re.compile(r"[A-Z]\d+[A-Z]")

_EDI_SECTION = re.compile(r"\s*\[(?P<name>\w+)")


class LogRecord(NamedTuple):
    """What a log says of one contact, before it is checked."""

    line: int
    call: str = ""
    band: str = ""
    frequency: str = ""
    is_readable: bool = True
    is_only_heard: bool = False
    """It is a listener's report (SWL), and no contact."""
    is_complete: bool = True


def is_wsjtx_line(line: str) -> bool:
    """Tell whether a line has the form of those in wsjtx.log."""
    return _WSJTX_TIMES.match(line) is not None


def wsjtx_records(lines: Iterable[str]) -> Iterator[LogRecord]:
    """Yield a record for each line of wsjtx.log."""
    for number, line in enumerate(lines, 1):
        if line.strip(" ,;\t"):
            yield _wsjtx_record(number, line)


def _wsjtx_record(number: int, line: str) -> LogRecord:
    if times := _WSJTX_TIMES.match(line):
        after_times = line[times.end() :].replace('"', "")
        match after_times.split(times["delimiter"]):
            case [call, _grid, megahertz, *_]:
                return LogRecord(number, call, frequency=megahertz)
    return LogRecord(number, is_readable=False)


def cabrillo_records(lines: Iterable[str]) -> Iterator[LogRecord]:
    """Yield a record for each line like `QSO: 144 DG 2026-10-31 0102 PA0XYZ -21 K1ABC -19`."""
    for number, line in enumerate(lines, 1):
        contact = _CABRILLO_CONTACT.match(line)
        if not contact:
            continue
        words = contact["words"].upper().split()
        if len(words) > _WORDS_BEFORE_OWN_CALL:
            call = _call_worked(words[_WORDS_BEFORE_OWN_CALL:])
            yield LogRecord(number, call, frequency=words[0])
        else:
            yield LogRecord(number, is_readable=False)


def _call_worked(words: list[str]) -> str:
    """Find the other call in: own call, exchange sent, other call, exchange received.

    Each contest has its own exchange, and a part of one may be missing. Return '' if it is unclear.
    """
    if len(words) < 2:
        return ""
    if len(words) % 2 == 1 and words[-1] in _TRANSMITTER_NUMBERS:
        words = words[:-1]
    after_own_call = words[1:]
    like_calls = [word for word in after_own_call if is_call(word) and _CORE_OF_CALL.search(word)]
    calls = [word for word in like_calls if not is_locator(word)]
    if len(calls) == 1:
        return calls[0]

    if len(words) % 2 == 1:
        return ""
    middle = words[len(words) // 2]
    # Locators are exchanged in pairs, so an odd one out is a call like DL88AB.
    locator_count = sum(is_locator(word) for word in after_own_call)
    if middle in calls or (middle in like_calls and not calls and locator_count % 2 == 1):
        return middle
    return ""


def edi_records(lines: Iterable[str]) -> Iterator[LogRecord]:
    """Yield a record for each contact in an EDI (REG1TEST) log, whose header names the band."""
    section = ""
    band = ""
    for number, line in enumerate(lines, 1):
        line = line.replace('"', "")
        if heading := _EDI_SECTION.match(line):
            section = heading["name"].lower()
            if section.startswith("reg"):
                band = ""
        elif section.startswith("reg"):
            key, _, value = line.partition("=")
            if key.strip().lower() == "pband":
                band = value.strip(" ;\t")
        elif section == "qsorecords" and line.strip(" ;\t"):
            match line.split(";"):
                case [_date, _time, call, *_]:
                    yield LogRecord(number, call, band)
                case _:
                    yield LogRecord(number, is_readable=False)
