"""Absolute dates and times of day; `times.py` has the relative ones. The default zone is UTC."""

import re

from emetui.core.span import DAY, HOUR, MINUTE, as_datetime, utc_s
from emetui.errors import InputError, quoted
from emetui.formats.values.quantities import plain

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = "january february march april may june july august september october november december"

# 18:30, 1830z, 6:30 pm or 19:30:00.000+01:00
_CLOCK = r"""
    (?P<hour>\d\d?) [:.]? (?P<minute>\d\d)
    (?: [:.]? (?P<second>\d\d) (?:[.,]\d+)? )?
    [ ]? (?P<am_pm>[ap]m)?
    [ ]? (?:z|utc?|gmt)?
    [ ]? (?: (?P<zone_sign>[-+]) (?P<zone_hours>\d\d?) :? (?P<zone_minutes>\d\d)? )?
"""
_DATES = (
    # 2026-12-20 or 2026/dec/20
    r"(?P<year>\d{4}) [-/.] (?P<month>\d\d?|[a-z]{3,9}) [-/.] (?P<day>\d\d?)",
    # 20261220
    r"(?P<year>\d{4}) (?P<month>\d\d) (?P<day>\d\d)",
    # 20.12.2026
    r"(?P<day>\d\d?) \.[ ]? (?P<month>\d\d?) \.[ ]? (?P<year>\d{4})",
    # 20-dec-2026 or 20. december 2026
    r"(?P<day>\d\d?) \.?[- /]? (?P<month>[a-z]{3,9}) \.?,?[- /]? (?P<year>\d{4})",
    # dec 20, 2026
    r"(?P<month>[a-z]{3,9}) \.?[ ] (?P<day>\d\d?) ,?[ ] (?P<year>\d{4})",
    # 20/12/2026 or 12/20/2026
    r"(?P<day_or_month>\d\d?) [-/] (?P<month_or_day>\d\d?) [-/] (?P<year>\d{4})",
)
_TIMESTAMPS = [rf"{date} (?: (?:t|_|,?[ ]) {_CLOCK} )?" for date in _DATES]
_FLAGS = re.ASCII | re.VERBOSE
_LEADING_WEEKDAY = re.compile(r"^(?P<weekday>mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_FURTHEST_ZONE_HOURS = 14


def is_dated(text: str) -> bool:
    """Tell whether text has the form of a date, with or without a time of day."""
    return _match_timestamp(text) is not None


def has_clock(timestamp: str) -> bool:
    """Tell whether text has the form of a date with a time of day."""
    match = _match_timestamp(timestamp)
    return match is not None and match["hour"] is not None


def is_clock(text: str) -> bool:
    """Tell whether text has the form of a time of day alone."""
    return _match_clock(text) is not None


def parse_timestamp(text: str, forms: str = "2026-12-20 18:30") -> float:
    """Return the seconds since 1970 for a date, with or without a time of day.

    An error suggests `forms`.
    """
    if match := _match_timestamp(text):
        midnight_s = _midnight_s(text, match)
        _check_weekday(text, midnight_s)
        return midnight_s + _seconds_of_day(text, match)
    raise InputError(f"{quoted(text)} is not a date and time; try {forms}")


def _check_weekday(text: str, midnight_s: float) -> None:
    if named := _LEADING_WEEKDAY.match(plain(text)):
        weekday = WEEKDAYS[as_datetime(midnight_s).weekday()]
        if not weekday.startswith(named["weekday"]):
            raise InputError(
                f"{quoted(text)} is a {weekday.capitalize()}; mend the day or the date"
            )


def parse_clock(text: str, as_typed: str | None = None) -> float:
    """Return the seconds from midnight UTC for a time of day.

    Where the caller has rewritten the text, an error quotes `as_typed`.
    """
    as_typed = as_typed or text
    if match := _match_clock(text):
        return _seconds_of_day(as_typed, match)
    raise InputError(f"{quoted(as_typed)} is not a time of day; try 18:30")


def month_number(name: str) -> int | None:
    """Return the month, from 1 to 12, whose English name begins with these lower-case letters."""
    for number, full_name in enumerate(_MONTHS.split(), 1):
        if full_name.startswith(name):
            return number
    return None


def _match_clock(text: str) -> re.Match[str] | None:
    return re.fullmatch(_CLOCK, plain(text), _FLAGS)


def _match_timestamp(text: str) -> re.Match[str] | None:
    word = _LEADING_WEEKDAY.sub("", plain(text))
    for pattern in _TIMESTAMPS:
        if match := re.fullmatch(pattern, word, _FLAGS):
            return match
    return None


def _midnight_s(text: str, date: re.Match[str]) -> float:
    month, day = _month_and_day(text, date)
    try:
        if month is None:
            raise ValueError("no month has that name")
        return utc_s(int(date["year"]), month, day)
    except ValueError:
        raise InputError(f"{quoted(text)} is not in the calendar; try 2026-12-20 18:30") from None


def _month_and_day(text: str, date: re.Match[str]) -> tuple[int | None, int]:
    if "day_or_month" in date.groupdict():
        # Countries differ on the order, so only a number over 12 can settle it.
        smaller, larger = sorted([int(date["day_or_month"]), int(date["month_or_day"])])
        if larger <= 12 and smaller != larger:
            raise InputError(
                f"{quoted(text)} is ambiguous: day or month first? Write it like "
                f"{date['year']}-{smaller:02}-{larger:02}"
            )
        return smaller, larger
    if date["month"].isdigit():
        return int(date["month"]), int(date["day"])
    return month_number(date["month"]), int(date["day"])


def _seconds_of_day(text: str, clock: re.Match[str]) -> float:
    """Return the seconds from midnight UTC, which a zone's offset can put outside the day."""
    hour = int(clock["hour"] or 0)
    minute = int(clock["minute"] or 0)
    second = int(clock["second"] or 0)
    zone_hours = int(clock["zone_hours"] or 0)
    zone_minutes = int(clock["zone_minutes"] or 0)
    if clock["am_pm"] and hour <= 12:
        hour %= 12
        if clock["am_pm"] == "pm":
            hour += 12

    local_s = hour * HOUR + minute * MINUTE + second
    is_valid_time = local_s <= DAY and minute < 60 and second < 60
    if clock["am_pm"] == "am" and hour > 12:
        is_valid_time = False
    is_valid_zone = zone_hours <= _FURTHEST_ZONE_HOURS and zone_minutes < 60
    if not (is_valid_time and is_valid_zone):
        raise InputError(f"{quoted(text)} is not a time of day; use 00:00 to 23:59")

    offset_s = zone_hours * HOUR + zone_minutes * MINUTE
    if clock["zone_sign"] == "-":
        offset_s = -offset_s
    return local_s - offset_s
