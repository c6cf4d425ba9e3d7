"""The ALL.TXT logs in which a line needs the header above it: JTDX's, MSHV's and old WSJT-X's."""

import re
from collections.abc import Iterator
from contextlib import suppress

from emetui.core.span import DAY, HOUR, MINUTE, utc_s
from emetui.formats.logs.all_txt_line import NUMBER, LogLine
from emetui.formats.logs.dated_sections import sections_between
from emetui.formats.logs.excerpt import Dated
from emetui.formats.logs.month_names import in_order, months_meant

_CLOCK = r"(?P<hour>[01]\d|2[0-3])(?P<minute>[0-5]\d)(?P<second>[0-5]\d)?"
# 144.12 MHz  JT65
_TUNING = re.compile(r"\s+(?P<mhz>\d{1,6}(?:\.\d*)?) MHz\s+(?P<mode>\S+)", re.ASCII)
# -21  2.6 1012 #  CQ K1ABC FN42. The mark is # for JT65, $ for JT4, : for QRA64 and ~ for FT8.
_RECEIVED = re.compile(
    rf"\s+(?P<snr>{NUMBER})\s+(?P<dt>{NUMBER})\s+(?P<audio>\d{{1,6}})"
    r"\s+(?P<mark>[#:$])\S*\s+(?P<text>.*)",
    re.ASCII,
)
# Transmitting 144.12 MHz + 1500Hz  JT65:  CQ PA0XYZ JO22
_SENT = re.compile(
    r"\s+(?:Ret|T)ransmitting (?P<mhz>\d{1,6}(?:\.\d*)?) MHz(?: \+ ?\d+Hz)?"
    r"\s+(?P<mode>[^\s:]+):(?P<text>.*)",
    re.ASCII,
)

# 2017-12-09 13:28  144.12 MHz  JT65, or with a month like Dec or déc.
_OLD_HEADER = re.compile(
    r"(?P<year>\d{4})-(?P<month>[^-\n]{1,30})-(?P<day>\d\d) (?P<hour>\d\d):(?P<minute>\d\d)"
    + _TUNING.pattern,
    re.ASCII,
)
_OLD_CLOCK = re.compile(rf"\s*{_CLOCK}", re.ASCII)

# 20261220_2100 or 20261220_210101.739(0)
_JTDX_STAMP = re.compile(
    rf"\W{{0,3}}(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)_{_CLOCK}(?:\.\d+)?(?:\([^)]*\))?",
    re.ASCII,
)
# What JTDX writes after a message, to say which of its decoders found it.
_JTDX_DECODER_MARK = re.compile(r"(?<=\s)[*^.,°•]$")
# JTDX writes a header each midnight, so an older one is from before a part that was not read.
_JTDX_HEADER_HOLDS_S = 2 * DAY

_MSHV_HEADER = re.compile(r"UTC Date: (?P<year>\d{4}) (?P<month>\d\d) (?P<day>\d\d)", re.ASCII)
# Q65:   20|RX 144125 Q65A|210000|-21|2.6|0|CQ K1ABC FN20|q0|1.0|1500
# JT65 has a sync before the SNR, and a width before the message.
_MSHV_RECEIVED = re.compile(
    rf"""
    \s* (?P<day>\d\d) \| RX [ ]+ (?P<khz>\d{{1,9}}) [ ]+ (?P<mode>[^\s|]+) \| {_CLOCK} \|
    (?: (?P<sync>{NUMBER}) \| )? (?P<snr>[-+]?\d{{1,3}}) \| (?P<dt>[-+]?\d{{1,3}}\.\d+) \|
    {NUMBER} \| (?(sync) [^|]* \| )
    (?P<text>[^|]*) \| (?P<marks>.*) \| (?P<audio>\d{{1,6}}) \s* $
    """,
    re.ASCII | re.VERBOSE,
)
_MSHV_FLAG = re.compile(r"\?|[qafd][\d*]{0,3}")
_MSHV_SENT = re.compile(r"\s*\d\d\|TX")

# A decode in any mode, or a sync with no message.
_ANY_RECEIVED = re.compile(rf"\s+{NUMBER}\s+{NUMBER}\s+\d{{1,6}}(?:\s+[^\w\s]|\s*$)", re.ASCII)
# JTDX also logs what it does, as in "Halt Tx triggered".
_JTDX_REMARK = re.compile(r"\s+[A-Za-z]")

# Assumed: a period is decoded within this long of its start.
_LATE_S = 10 * MINUTE


def header_dates(text: str) -> Iterator[Dated]:
    """Yield the times that the lines under each date header of old WSJT-X or MSHV can have."""
    # The plain tests spare the patterns most of a long log.
    if " MHz" in text:
        for header in _OLD_HEADER.finditer(text):
            if starts := _possible_starts(header):
                yield Dated(starts[0] - HOUR, starts[-1] + DAY)
    for header in _MSHV_HEADER.finditer(text):
        if midnight_s := _midnight_s(*header.groups()):
            yield Dated(midnight_s - HOUR, midnight_s + DAY)


def is_understood(line: str) -> bool:
    """Tell whether a line has the form of any in these logs, whatever its time, band or mode."""
    if stamp := _JTDX_STAMP.match(line):
        layouts = _ANY_RECEIVED, _TUNING, _JTDX_REMARK
        is_dated = _midnight_s(*stamp.group("year", "month", "day")) is not None
        return is_dated and any(layout.match(line, stamp.end()) for layout in layouts)
    if _OLD_HEADER.search(line) or _MSHV_HEADER.search(line):
        return True
    if clock := _OLD_CLOCK.match(line):
        return any(layout.match(line, clock.end()) for layout in (_ANY_RECEIVED, _SENT))
    return any(layout.match(line) for layout in (_MSHV_RECEIVED, _MSHV_SENT))


def _midnight_s(year: str, month: str, day: str) -> float | None:
    try:
        return utc_s(int(year), int(month), int(day))
    except ValueError:
        return None


def _clock_s(clock: re.Match[str]) -> float:
    return int(clock["hour"]) * HOUR + int(clock["minute"]) * MINUTE + int(clock["second"] or 0)


def _sent(t: float, match: re.Match[str]) -> LogLine:
    return LogLine(t, float(match["mhz"]), match["mode"], match["text"].strip(), is_sent=True)


def _received(t: float, tuning: re.Match[str], match: re.Match[str]) -> LogLine:
    # Under a header of JT9+JT65, the mark tells which of the two it is.
    is_mixed = match["mark"] == "#" and "+" in tuning["mode"]
    return LogLine.received(t, float(tuning["mhz"]), "JT65" if is_mixed else tuning["mode"], match)


def _mended_at_midnight(t: float, previous_s: float) -> float:
    """Return `t`, a day earlier if it is a day's last period that was logged with the next date.

    That happens when the period is decoded after midnight. `previous_s` is the time of the line
    before.
    """
    is_last_of_day = t % DAY >= DAY - _LATE_S
    if is_last_of_day and abs(t - DAY - previous_s) <= _LATE_S:
        return t - DAY
    return t


# Old WSJT-X: a header gives the date, the dial and the mode


def old_wsjtx_lines(
    text: str, first_s: float, last_s: float, now_s: float
) -> tuple[list[LogLine], list[str]]:
    """Return the lines under the headers of about these times, and notes of any month assumed."""
    headers = list(_OLD_HEADER.finditer(text))
    starts_of_each = in_order([_possible_starts(header) for header in headers], max(now_s, last_s))
    lines: list[LogLine] = []
    notes = []
    for section in sections_between(headers, starts_of_each, first_s - DAY, last_s + HOUR):
        header = section.header
        if month := section.assumed_month:
            notes.append(f"the month '{header['month']}' is not known, and is taken for {month}.")
        lines += _under_old_header(header, section.start_s, section.text)
    return lines, list(dict.fromkeys(notes))


def _possible_starts(header: re.Match[str]) -> list[float]:
    """Return a header's time in each month that it can mean."""
    year, day, hour, minute = map(int, header.group("year", "day", "hour", "minute"))
    starts = []
    for month in months_meant(header["month"]):
        with suppress(ValueError):
            starts.append(utc_s(year, month, day, hour, minute))
    return starts


def _under_old_header(header: re.Match[str], start_s: float, text: str) -> Iterator[LogLine]:
    # A period is decoded after it ends, so a line can be a little older than its header.
    earliest_s = start_s - HOUR
    for line in text.split("\n"):
        clock = _OLD_CLOCK.match(line)
        if not clock:
            continue
        t = earliest_s + (_clock_s(clock) - earliest_s) % DAY
        if received := _RECEIVED.match(line, clock.end()):
            yield _received(t, header, received)
        elif sent := _SENT.match(line, clock.end()):
            yield _sent(t, sent)


# JTDX: each line has its date, and a header gives the dial and the mode


def jtdx_lines(text: str) -> tuple[list[LogLine], list[str]]:
    """Return JTDX's lines, and a note if some have no header to tell their band."""
    lines: list[LogLine] = []
    tuning = None
    tuned_s = 0.0
    previous_s = 0.0
    has_bandless_lines = False
    for line in text.split("\n"):
        stamp = _JTDX_STAMP.match(line)
        midnight_s = _midnight_s(*stamp.group("year", "month", "day")) if stamp else None
        if not stamp or not midnight_s:
            continue
        t = midnight_s + _clock_s(stamp)
        if header := _TUNING.match(line, stamp.end()):
            tuning = header
            tuned_s = t
        elif sent := _SENT.match(line, stamp.end()):
            lines.append(_sent(t, sent))
        elif received := _RECEIVED.match(line, stamp.end()):
            t = _mended_at_midnight(t, previous_s)
            if tuning is None:
                has_bandless_lines = True
            elif t - tuned_s < _JTDX_HEADER_HOLDS_S:
                decode = _received(t, tuning, received)
                lines.append(decode._replace(text=_JTDX_DECODER_MARK.sub("", decode.text).strip()))
        previous_s = t
    if has_bandless_lines and tuning is None:
        return lines, ["its decodes are left out, since no line with MHz tells their band."]
    return lines, []


# MSHV: a header gives the year and the month


def mshv_lines(text: str) -> Iterator[LogLine]:
    """Yield the lines that MSHV received."""
    header = None
    previous_s = 0.0
    for line in text.split("\n"):
        header = _MSHV_HEADER.search(line) or header
        received = _MSHV_RECEIVED.match(line) if header else None
        if not header or not received:
            continue
        if midnight_s := _midnight_s(header["year"], header["month"], received["day"]):
            t = _mended_at_midnight(midnight_s + _clock_s(received), previous_s)
            previous_s = t
            decode = LogLine.received(t, int(received["khz"]) / 1000, received["mode"], received)
            marks = received["marks"].replace("|", " ").split()
            # The order of WSJT-X is a question mark first.
            flags = sorted(mark for mark in marks if _MSHV_FLAG.fullmatch(mark))
            yield decode._replace(text=" ".join([decode.text, *flags]).strip())
