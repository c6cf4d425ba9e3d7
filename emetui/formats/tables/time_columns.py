"""The time of each row of a table, from however many columns it is spread over."""

import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from emetui.core.span import DAY, HOUR, MINUTE
from emetui.errors import InputError, quoted
from emetui.formats.tables.headings import Columns, Spelling
from emetui.formats.tables.reader import Row, Table
from emetui.formats.values.quantities import parse_number
from emetui.formats.values.timestamps import has_clock, is_dated, parse_clock, parse_timestamp

_IN_UTC = "utc ut gmt z zulu iso iso8601"
_IN_HOURS = f"{_IN_UTC} h=h hr=h hrs=h hour=h hours=h decimalhours=h"
TIME_COLUMNS: Columns = {
    "date": Spelling("date utcdate datum fecha", _IN_UTC),
    "utc": Spelling(
        "utc ut gmt utctime uttime datetime timestamp time hhmm zeit uhrzeit tijd heure hora ora",
        _IN_HOURS,
    ),
    "hour": Spelling("hour hours hr hh", _IN_UTC),
    "minute": Spelling("minute minutes"),
    "year": Spelling("year yyyy"),
    "month": Spelling("month"),
    "day": Spelling("day", _IN_UTC),
    "doy": Spelling("doy dayofyear"),
}
SOME_TIME = ("utc", "date", "day", "doy")
"""A table of times needs one of these columns."""

# 4.50 or 04,5: hours and minutes, or decimal hours.
_DOTTED = re.compile(r"(?P<hours>\d\d?)[.,](?P<fraction>\d+)", re.ASCII)
# 18:30, 18h30, 18 or 1830z
_LIKE_A_CLOCK = re.compile(r"(?i)(\d\d?[:.,h]\d+(:\d\d)?|[01]?\d|2[0-4]|[0-2]\d[0-5]\d) ?(z|utc?)?")


class _WrittenTime(NamedTuple):
    date: str
    clock: str
    """Empty where the date's own cell has the time of day, or where there is none."""


class _ClockStyle(NamedTuple):
    """How a column writes its times of day."""

    is_decimal_hours: bool
    digits: int
    """4 for hhmm or 6 for hhmmss, for putting back the leading zeros that a spreadsheet drops."""

    def seconds_of(self, clock: str) -> float:
        if self.is_decimal_hours and ":" not in clock:
            return round(HOUR * parse_number(clock, "hour", 0, 24, "h"))
        if clock.isdigit():
            clock = clock.zfill(self.digits)
        elif _DOTTED.fullmatch(clock):
            clock = clock.replace(",", ".")
        return parse_clock(clock)


def timed_rows(table: Table) -> Iterator[tuple[float, Row]]:
    """Return each row of a table with its time, in seconds since 1970.

    The rows are read twice, and not kept, since they take far more memory than their text.
    """
    table.require_known_units(*TIME_COLUMNS)
    clocks = []
    has_clock_in_a_date = False
    for written in map(_written_time, table.rows()):
        if written.clock:
            # Each day has the same times, so one copy of each will do.
            clocks.append(sys.intern(written.clock))
        has_clock_in_a_date = has_clock_in_a_date or has_clock(written.date)
    style = _clock_style(table, clocks)
    if not clocks and not has_clock_in_a_date:
        _note_or_refuse_bare_dates(table)

    for row in table.rows():
        written = _written_time(row)
        with table.at(row):
            t = parse_timestamp(written.date)
            if _is_dated_by_day_of_year(row):
                day_of_year = parse_number(row("doy"), "day of the year", 1, 366) // 1
                t += DAY * (day_of_year - 1)
            # A spreadsheet writes a plain date as its midnight, so that counts as no time of day.
            if t % DAY == 0 and written.clock:
                t += style.seconds_of(written.clock)
                t += MINUTE * parse_number(row("minute") or "0", "minute", 0, 59)
            elif clocks and not has_clock(written.date):
                raise InputError("the time of day is missing")
        yield t, row


def _written_time(row: Row) -> _WrittenTime:
    if is_dated(row("utc")):
        return _WrittenTime(date=row("utc"), clock=row("hour"))
    if row("date"):
        date = row("date")
    elif row("year") and row("day"):
        date = f"{row('year')}-{row('month')}-{row('day')}"
    elif row("day"):
        date = row("day")
    elif row("year") and row("doy"):
        date = f"{row('year')}-01-01"
    else:
        # This is no date, and the error will quote it.
        return _WrittenTime(date=row("utc"), clock="")
    return _WrittenTime(date, clock=row("utc") or row("hour"))


def _is_dated_by_day_of_year(row: Row) -> bool:
    if not row("doy"):
        return False
    return not (row("date") or row("day") or is_dated(row("utc")))


def _clock_style(table: Table, clocks: list[str]) -> _ClockStyle:
    """Work out how a column writes its times of day.

    Whether 4.50 is 04:30 or 04:50, and 12 is noon or 00:12, only the whole column can tell.
    """
    most_digits = max((len(clock) for clock in clocks if clock.isdigit()), default=0)
    return _ClockStyle(
        is_decimal_hours=_is_in_decimal_hours(table, clocks, most_digits),
        digits=6 if most_digits > 4 else 4,
    )


def _is_in_decimal_hours(table: Table, clocks: list[str], most_digits: int) -> bool:
    """Whether a column's times of day are decimal hours. Raises InputError if that is ambiguous.

    It is decided by the whole numbers, then by the heading, and then by the times like 4.50.
    """
    heading = table.heading("utc") or table.heading("hour")
    if most_digits > 2 or not heading or "mm" in heading.text.lower():
        return False
    if heading.column == "hour" or heading.unit == "h":
        return True

    has_whole_hours = most_digits > 0
    matches = {clock: _DOTTED.fullmatch(clock) for clock in set(clocks)}
    dotted = [match for clock in clocks if (match := matches[clock])]
    if not dotted:
        return has_whole_hours

    # A spreadsheet keeps a time as a share of a day, like 0.1875.
    are_under_one = all(time["hours"] == "0" for time in dotted)
    if are_under_one and any(len(time["fraction"]) > 2 for time in dotted):
        raise _ambiguous(table, dotted[-1].group(), "a share of a day or of an hour")
    if has_whole_hours or not all(_could_be_minutes(time["fraction"]) for time in dotted):
        return True
    if _are_surely_hours_and_minutes(dotted):
        return False
    for time in dotted:
        if time["fraction"] != "00":
            raise _ambiguous(table, time.group(), "hours and minutes, or decimal hours")
    # All are on the hour, and mean the same either way.
    return False


def _could_be_minutes(fraction: str) -> bool:
    return len(fraction) == 2 and int(fraction) < 60


def _are_surely_hours_and_minutes(dotted: list[re.Match[str]]) -> bool:
    """Whether times like 4.50 must be hh.mm: by a leading zero, or steps even only on a clock."""
    if any(re.match(r"0\d", time["hours"]) for time in dotted):
        return True
    as_minutes = [60 * int(time["hours"]) + int(time["fraction"]) for time in dotted]
    as_hundredths = [100 * int(time["hours"]) + int(time["fraction"]) for time in dotted]
    return _is_evenly_spaced(as_minutes) and not _is_evenly_spaced(as_hundredths)


def _is_evenly_spaced(values: list[int]) -> bool:
    steps = {later - earlier for earlier, later in pairwise(values)}
    return len(steps) == 1


def _ambiguous(table: Table, clock: str, choices: str) -> InputError:
    return InputError(
        f"{table.name}: the time {quoted(clock)} is ambiguous: {choices}? "
        "Write it like 04:30, or head the column 'UTC (hh.mm)' or 'UTC (hours)'"
    )


def _note_or_refuse_bare_dates(table: Table) -> None:
    """Note that bare dates count as midnight, or refuse if an unused column looks like times."""
    like_clocks: dict[str, bool] = {}
    for row in table.rows():
        for heading, cell in row.others:
            is_so_far = like_clocks.get(heading, True)
            like_clocks[heading] = is_so_far and _LIKE_A_CLOCK.fullmatch(cell) is not None
    for heading, is_like_clocks in like_clocks.items():
        if is_like_clocks:
            raise InputError(
                f"{table.name} has dates with no time of day, and {quoted(heading)} looks like "
                "one; if it is, and in UTC, head it 'utc'"
            )
    if any(table.rows()):
        table.uncertainties.append("its dates have no time of day, so each is taken as 00:00 UTC.")
