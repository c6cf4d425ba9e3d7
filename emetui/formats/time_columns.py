"""The time of each row of a table, from however many columns it is spread over."""

import re
from collections.abc import Callable
from itertools import pairwise

from emetui.core.span import DAY, HOUR, MINUTE
from emetui.errors import InputError, quoted
from emetui.formats.headings import Columns, Spelling
from emetui.formats.quantities import parse_number
from emetui.formats.tabular import Row, Table
from emetui.formats.times import has_clock, is_dated, parse_clock, parse_timestamp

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
_DOTTED = re.compile(r"(\d\d?)[.,](\d+)", re.ASCII)
_LIKE_A_CLOCK = re.compile(r"(?i)(\d\d?[:.,h]\d+(:\d\d)?|[01]?\d|2[0-4]|[0-2]\d[0-5]\d) ?(z|utc?)?")


def timed_rows(table: Table) -> list[tuple[float, Row]]:
    table.require_known_units(*TIME_COLUMNS)
    rows = list(table.rows())
    parts = [_date_and_clock(row) for row in rows]
    clocks = [clock for _, clock in parts if clock]
    seconds_of = _clock_reader(table, clocks)
    timed = []
    for row, (date, clock) in zip(rows, parts, strict=True):
        with table.at(row):
            t = parse_timestamp(date)
            if row("doy") and not (row("date") or row("day") or is_dated(row("utc"))):
                t += DAY * (parse_number(row("doy"), "day of the year", 1, 366) // 1 - 1)
            # A spreadsheet writes a plain date as its midnight.
            if t % DAY == 0 and clock:
                t += seconds_of(clock)
                t += MINUTE * parse_number(row("minute") or "0", "minute", 0, 59)
            elif clocks and not has_clock(date):
                raise InputError("the time of day is missing")
            timed.append((t, row))
    if not clocks and not any(has_clock(date) for date, _ in parts):
        _doubt_midnight(table, rows)
    return timed


def _date_and_clock(row: Row) -> tuple[str, str]:
    """The clock is empty where the date's own cell has it, or there is none."""
    if is_dated(row("utc")):
        return row("utc"), row("hour")
    date = row("date") or row("day")
    if row("year") and row("day") and not row("date"):
        date = f"{row('year')}-{row('month')}-{row('day')}"
    elif row("year") and row("doy") and not date:
        date = f"{row('year')}-01-01"
    return (date, row("utc") or row("hour")) if date else (row("utc"), "")


def _clock_reader(table: Table, clocks: list[str]) -> Callable[[str], float]:
    """Whether 4.50 is 04:30 or 04:50, and 12 noon or 00:12, only the whole column can tell."""

    def as_hours(clock: str) -> float:
        if ":" in clock:
            return as_clock(clock)
        return round(HOUR * parse_number(clock, "hour", 0, 24, "h"))

    def as_clock(clock: str) -> float:
        clock = clock.zfill(digits) if clock.isdigit() else clock
        return parse_clock(clock.replace(",", ".") if _DOTTED.fullmatch(clock) else clock)

    longest = max((len(clock) for clock in clocks if clock.isdigit()), default=0)
    digits = 6 if longest > 4 else 4
    dotted = [match for clock in clocks if (match := _DOTTED.fullmatch(clock))]
    heading = table.heading("utc") or table.heading("hour")
    if longest > 2 or not heading or "mm" in heading.text.lower():
        return as_clock
    if heading.column == "hour" or heading.unit == "h":
        return as_hours
    if not dotted:
        return as_hours if longest else as_clock
    if all(match[1] == "0" for match in dotted) and any(len(match[2]) > 2 for match in dotted):
        raise _ambiguous(table, dotted[-1][0], "a share of a day or of an hour")
    if longest or any(len(match[2]) != 2 or match[2] >= "60" for match in dotted):
        return as_hours
    minutes = [60 * int(match[1]) + int(match[2]) for match in dotted]
    hundredths = [100 * int(match[1]) + int(match[2]) for match in dotted]
    if any(re.match(r"0\d", match[1]) for match in dotted) or (
        _is_even(minutes) and not _is_even(hundredths)
    ):
        return as_clock
    if unclear := next((match for match in dotted if match[2] != "00"), None):
        raise _ambiguous(table, unclear[0], "hours and minutes, or decimal hours")
    return as_clock


def _is_even(values: list[int]) -> bool:
    return len({later - earlier for earlier, later in pairwise(values)}) == 1


def _ambiguous(table: Table, clock: str, choices: str) -> InputError:
    return InputError(
        f"{table.name}: the time {quoted(clock)} is ambiguous: {choices}? "
        "Write it like 04:30, or head the column 'UTC (hh.mm)' or 'UTC (hours)'"
    )


def _doubt_midnight(table: Table, rows: list[Row]) -> None:
    unused: dict[str, list[str]] = {}
    for heading, cell in (other for row in rows for other in row.others):
        unused.setdefault(heading, []).append(cell)
    for heading, cells in unused.items():
        if all(map(_LIKE_A_CLOCK.fullmatch, cells)):
            raise InputError(
                f"{table.name} has dates with no time of day, and {quoted(heading)} looks like "
                "one; if it is, and in UTC, head it 'utc'"
            )
    if rows:
        table.doubts.append("its dates have no time of day, so each is taken as 00:00 UTC.")
