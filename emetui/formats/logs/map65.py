"""MAP65's map65_rx.log: sessions of decodes, each under a header with its date."""

import re
from contextlib import suppress
from typing import NamedTuple

from emetui.core.modes import MODES, is_in_range
from emetui.core.periods.decodes import Decode
from emetui.core.periods.transverters import NO_TRANSVERTERS, Transverters
from emetui.core.span import DAY, HOUR, MINUTE, utc_s
from emetui.formats.logs.dated_sections import sections_between
from emetui.formats.logs.month_names import in_order, months_meant

# UTC Date: 2026-Dec-20 20:50. It is cut at 17 bytes, which can take the minutes or the whole time.
_HEADER = re.compile(
    r"UTC Date: *(?P<year>\d{4})-(?P<month>[^-\n]*)-(?P<day>\d\d?)"
    r"(?: (?P<hour>\d\d)(?::(?P<tens>[0-5])(?P<ones>\d)?)?)?.*",
    re.ASCII | re.IGNORECASE,
)
#  144.116 -120  2.5  45 -21 2051  PA0XYZ K1ABC FN20       # H
# In their own columns, numbers may touch. An editor may have changed the spaces between them.
_IN_COLUMNS = re.compile(
    r"(?P<mhz>.{8})(?P<df>.{5})(?P<dt>.{5})(?P<pol>[ \d]{4})(?P<snr>[- \d]{4})"
    r" (?P<hour>[0-2]\d)(?P<minute>[0-5]\d)  (?P<text>.*)",
    re.ASCII,
)
_SPACED = re.compile(
    r"\s*(?P<mhz>-?\d+(?:[.,]\d+)?)\s+(?P<df>\S+)\s+(?P<dt>\S+)\s+(?P<pol>\d+)\s+(?P<snr>-?\d+)"
    r"\s+(?P<hour>[0-2]\d)(?P<minute>[0-5]\d)\s+(?P<text>.*)",
    re.ASCII,
)
_MODE_MARKS = re.compile(r"\s+[#:](\s.*)?$")
_LATE_S = 10 * MINUTE
"""A period is decoded after it ends, so it can lie this long before a header or another line."""


class Map65Log(NamedTuple):
    """The decodes under each header, and notes of what had to be assumed or left out."""

    sessions: list[list[Decode]]
    notes: list[str]


def parse_line(text: str, transverters: Transverters = NO_TRANSVERTERS) -> Decode | None:
    """The decode on a line, if it has one. Until it is dated, its time is the time of day."""
    line = _IN_COLUMNS.match(text) or _SPACED.match(text)
    if line is None:
        return None
    try:
        pol_deg = int(line["pol"])
        snr_db = int(line["snr"])
        freq_mhz = transverters.rf_mhz(float(line["mhz"].replace(",", ".")))
    except ValueError:
        return None
    if pol_deg > 180 or abs(snr_db) >= 100 or int(line["hour"]) >= 24:
        return None
    has_delay = re.fullmatch(r" *-?\d+\.\d+", line["dt"])
    has_offset = re.fullmatch(r" *-?\d{1,5}", line["df"], re.ASCII)
    return Decode(
        int(line["hour"]) * HOUR + int(line["minute"]) * MINUTE,
        snr_db,
        _MODE_MARKS.sub("", line["text"]).strip(),
        freq_mhz=freq_mhz if is_in_range(freq_mhz) else None,
        delay_s=float(line["dt"]) if has_delay else None,
        pol_deg=pol_deg,
        # Only the period matters here, and MAP65 has no other.
        mode=MODES["Q65-60"],
        audio_hz=float(line["df"]) if has_offset else None,
    )


def is_crossed(session: list[Decode]) -> bool:
    """Whether the angles are real. A receiver with one polarisation logs 0 throughout."""
    return any(decode.pol_deg for decode in session)


def decodes_of(sessions: list[list[Decode]]) -> list[Decode]:
    """Return all the sessions' decodes, with no angles for a session that logged only 0."""
    decodes: list[Decode] = []
    for session in sessions:
        if is_crossed(session):
            decodes += session
        else:
            decodes += [decode._replace(pol_deg=None) for decode in session]
    return decodes


def is_header(text: str) -> bool:
    """Whether `text` holds a date header."""
    return _HEADER.search(text) is not None


def is_remark(line: str) -> bool:
    """Whether a line is one that MAP65 writes between decodes: a header, a rule or its last."""
    words = line.strip("-\r\t ").lower()
    return not words or is_header(line) or words.startswith("subprocess")


def is_understood(line: str) -> bool:
    """Whether a line has the form of any in this log, whatever its time."""
    return parse_line(line) is not None or is_remark(line)


def dating(text: str) -> tuple[float, float] | None:
    """The earliest and latest time that the first header in `text` can stand for."""
    for header in _HEADER.finditer(text):
        if starts := _possible_starts(header):
            return starts[0] - HOUR, starts[-1] + DAY
    return None


def parse_log(
    text: str,
    first_s: float,
    last_s: float,
    now_s: float,
    transverters: Transverters = NO_TRANSVERTERS,
) -> Map65Log:
    """Return the sessions that can reach into `first_s` to `last_s`; the others are not read."""
    headers = list(_HEADER.finditer(text))
    starts_of_each = in_order([_possible_starts(header) for header in headers], max(now_s, last_s))
    sessions = []
    notes = []
    strays = 0
    for section in sections_between(headers, starts_of_each, first_s - DAY, last_s):
        if month := section.assumed_month:
            notes.append(f"the month of '{section.header[0].strip()}' is taken for {month}.")
        lines = section.text.split("\n")
        decodes = [decode for line in lines if (decode := parse_line(line, transverters))]
        sessions.append(_dated(decodes, section.start_s))
        strays += len(decodes) - len(sessions[-1])
    if strays:
        notes.append(f"lines out of order, as from a saved file, are left out: {strays}.")
    return Map65Log(sessions, notes)


def _possible_starts(header: re.Match[str]) -> list[float]:
    """The earliest time that a header can mean, in each month that it can mean."""
    year, month_name, day, hour, tens, ones = header.groups("0")
    starts = []
    for month in months_meant(month_name):
        with suppress(ValueError):
            starts.append(utc_s(int(year), month, int(day), int(hour), int(tens + ones)))
    return starts


def _dated(decodes: list[Decode], start_s: float) -> list[Decode]:
    """The decodes under a header of `start_s`, with their full times.

    Decodes of saved files are left out. They are logged with their old times and no header.
    """
    kept: list[Decode] = []
    origin_s = start_s - _LATE_S
    midnight_s = (start_s // DAY + 1) * DAY
    for decode in decodes:
        t = origin_s + (decode.t - origin_s) % DAY
        last_s = kept[-1].t if kept else start_s
        # MAP65 writes a header at midnight, so only a short step can cross it without one.
        if t >= midnight_s and t - last_s > HOUR:
            continue
        if t < last_s - _LATE_S:
            # Time has gone back. Either this line is the stray, or those before it that began
            # with a long leap ahead.
            leap = next(index for index, other in enumerate(kept) if other.t > t + _LATE_S)
            before_leap_s = kept[leap - 1].t if leap else start_s
            if t < before_leap_s - _LATE_S or kept[leap].t - before_leap_s < HOUR / 2:
                continue
            del kept[leap:]
        kept.append(decode._replace(t=t))
    return kept
