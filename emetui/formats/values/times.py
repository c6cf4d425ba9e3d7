"""Times and durations as people type them. Everything is UTC unless it says otherwise."""

import re
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo

from emetui.core.span import DAY, HOUR, MINUTE, as_datetime, utc_s, whole_minute
from emetui.errors import InputError, quoted
from emetui.formats.values.quantities import plain
from emetui.formats.values.timestamps import (
    WEEKDAYS,
    is_clock,
    is_dated,
    month_number,
    parse_clock,
    parse_timestamp,
)

__all__ = [
    "parse_duration",
    "parse_hours",
    "parse_recent_time",
    "parse_step",
    "parse_time",
    "parse_timestamp",
    "parse_zone",
]

# 8h or 1,5 hours. The groups are the number and its unit.
_AMOUNT = r"(\d{1,9}(?:[.,]\d+)?) ?(weeks?|w|days?|d|hours?|hr?|minutes?|mins?|m|seconds?|sec|s) ?"
_DURATION = f"({_AMOUNT}){{1,5}}"
_UNITS_S_BY_INITIAL = {"w": 7 * DAY, "d": DAY, "h": HOUR, "m": MINUTE, "s": 1}

# +2h or now - 30m
_FROM_NOW = re.compile(r"(?:now ?)?(?P<sign>[-+]) ?(?P<duration>.+)")
# The 6pm of "tomorrow 6pm", but not the 30pm of 6:30pm.
_HOUR_WITHOUT_MINUTES = re.compile(r"(?<![\d:.])(?P<hour>\d\d?) ?(?P<am_pm>[ap]m)$")
# 2027-01
_YEAR_AND_MONTH = re.compile(r"\d{4}-\d\d?")
# 17 jan or sun 17 jan 21:44
_WITHOUT_YEAR = re.compile(
    r"(?P<weekday>[a-z]+,? )?(?P<day>\d\d? [a-z]{3,9})(?P<clock> \d\d?:\d\d.*)?"
)
# march 2028
_MONTH_AND_YEAR = re.compile(r"(?P<month>[a-z]{3,9})\.?,?[- /]?(?P<year>\d{4})")
# next weekend or sat 18:00
_DAY_IN_WORDS = re.compile(r"(?P<words>[a-z ]+?)(?: (?P<clock>\d.*))?")
_DAYS_AWAY = {"yesterday": -1, "today": 0, "tomorrow": 1}
_SHORTEST_ABBREVIATION = 3
_FORMS = "2026-12-20 18:30, 18:30, +2h, sat 18:00 or next weekend"

# What could be read as a time of day, and is as likely part of a date.
_MONTH = r"(?:0[1-9]|1[0-2])"
_LIKE_A_DATE = re.compile(
    rf"""
      \d\d? \. {_MONTH} (?:\.\d+)?    # 20.12 or 20.12.26
    | \d\d? \. \d{{4}}                # 3.2028
    | \d{{4}} [-.] \d+                # 2026.12 or 2026-354
    | \d\d {_MONTH} \d\d              # 201226
    | 20\d\d {_MONTH}                 # 202612
    """,
    re.VERBOSE,
)
# Assumed: four digits this near to the present year may mean a year. 2000 or 2045 is a time of day.
_NEAR_YEARS = 2

# utc, utc+2 or -03:30
_FIXED_ZONE = re.compile(
    r"(?:utc|gmt|z)?(?:(?P<sign>[-+])(?P<hours>1[0-4]|0?\d)(?::?(?P<minutes>[0-5]\d))?)?"
)
# 18 or 22:30 or 2230. The groups are the hour and the minute.
_HOUR_OF_DAY = r"([01]?\d|2[0-4])(?::?([0-5]\d))?"
_RANGE_OF_HOURS = re.compile(f"{_HOUR_OF_DAY} ?- ?{_HOUR_OF_DAY}z?", re.ASCII)


def parse_duration(text: str) -> float:
    """Return the whole seconds in a duration like 90m, 8h30 or `1,5 hours`."""
    word = plain(text)
    if re.fullmatch(r"\d+h\d\d", word):
        word += "m"
    if not re.fullmatch(_DURATION, word, re.ASCII):
        raise InputError(f"{quoted(text)} is not a duration; try 90m, 8h30m or 30d")
    amounts_s = []
    for number, unit in re.findall(_AMOUNT, word):
        unit_s = _UNITS_S_BY_INITIAL[unit[0]]
        amounts_s.append(float(number.replace(",", ".")) * unit_s)
    return float(round(sum(amounts_s)))


def parse_step(text: str) -> float:
    """Return the seconds in a duration that must be at least one."""
    step_s = parse_duration(text)
    if step_s < 1:
        raise InputError(f"{quoted(text)} is no time at all; try 1m or 30m")
    return step_s


def parse_time(text: str, now_s: float, earliest_s: float | None = None) -> float:
    """Return the seconds since 1970 for text like now, +2h, 18:30, `sat 18:00` or a date.

    A time of day alone is today's, and a weekday or month is the coming one. With `earliest_s`, as
    for the end of a span, each is instead the first from that time on.
    """
    word = plain(text)
    if word == "now":
        return whole_minute(now_s)
    if from_now := _FROM_NOW.fullmatch(word):
        duration_s = parse_duration(from_now["duration"])
        if from_now["sign"] == "-":
            return whole_minute(now_s) - duration_s
        return whole_minute(now_s) + duration_s

    word = _HOUR_WITHOUT_MINUTES.sub(r"\g<hour>:00\g<am_pm>", word)
    from_s = now_s if earliest_s is None else earliest_s
    if is_dated(word):
        return parse_timestamp(word)
    if _YEAR_AND_MONTH.fullmatch(word):
        return parse_timestamp(f"{word}-01")
    if (named := _MONTH_AND_YEAR.fullmatch(word)) and month_number(named["month"]):
        return parse_timestamp(f"1 {named['month']} {named['year']}")
    if without_year := _WITHOUT_YEAR.fullmatch(word):
        return _in_nearest_year(text, without_year, from_s)

    if in_words := _DAY_IN_WORDS.fullmatch(word):
        words = in_words["words"]
        clock = in_words["clock"] or "00:00"
        is_month = month_number(words.split()[-1]) is not None
        is_a_name_alone = _weekday_number(words) is not None or month_number(words) is not None
        day = _named_day(words, from_s if is_a_name_alone else now_s)
        # After a month, a bare number is a day or a year, and no time of day.
        if day is not None and (":" in clock or not is_month):
            return day * DAY + _unmistakable_clock(clock, text, now_s)

    if is_clock(word):
        clock_s = _unmistakable_clock(word, text, now_s)
        if earliest_s is not None:
            return earliest_s + (clock_s - earliest_s) % DAY
        midnight_s = now_s // DAY * DAY
        return midnight_s + clock_s

    raise InputError(f"{quoted(text)} is not a date and time; try {_FORMS}")


def named_length_s(text: str) -> float | None:
    """Return the seconds that a start like `this weekend` or `sat` spans; None for other text."""
    name = plain(text).removeprefix("this ").removeprefix("next ")
    if name == "weekend":
        return 2 * DAY
    if name == "week":
        return 7 * DAY
    is_a_weekday = len(name) >= _SHORTEST_ABBREVIATION and _weekday_number(name) is not None
    return DAY if is_a_weekday or name in _DAYS_AWAY else None


def parse_recent_time(text: str, now_s: float) -> float:
    """Return the time of something just heard: a time of day is the one nearest to now."""
    earliest_s = now_s - DAY / 2
    if is_clock(text):
        return earliest_s + (parse_clock(text) - earliest_s) % DAY
    return parse_time(text, now_s, earliest_s)


def _unmistakable_clock(clock: str, as_typed: str, now_s: float) -> float:
    """Return the seconds from midnight for a time of day, unless it could be a date or a year."""
    clock_s = parse_clock(clock, as_typed)
    this_year = as_datetime(now_s).year
    is_like_a_year = clock.isdecimal() and abs(int(clock) - this_year) <= _NEAR_YEARS
    if is_like_a_year or _LIKE_A_DATE.fullmatch(clock):
        raise InputError(
            f"{quoted(as_typed)} is ambiguous; write a time like 20:28, or a date like 2026-12-20"
        )
    return clock_s


def _in_nearest_year(text: str, date: re.Match[str], near_s: float) -> float:
    """Return the time nearest to `near_s` for a date like 17 Jan 21:44, the screen's form."""
    weekday = date["weekday"] or ""
    clock = date["clock"] or ""
    middle_year = as_datetime(near_s).year
    distances_s = {}
    for year in (middle_year - 1, middle_year, middle_year + 1):
        with suppress(InputError):
            distances_s[year] = abs(parse_timestamp(f"{date['day']} {year}{clock}") - near_s)
    if distances_s:
        # The weekday is only checked. A wrong one must not move the date by a year.
        year = min(distances_s, key=lambda year: distances_s[year])
        timestamp = f"{weekday}{date['day']} {year}{clock}"
        if is_dated(timestamp):
            return parse_timestamp(timestamp)
    raise InputError(f"{quoted(text)} is not a date and time; try 17 Jan 21:44")


def _named_day(words: str, now_s: float) -> int | None:
    """Return the day since 1970 on which `tomorrow`, `sat`, `next week` or `march` begins.

    A weekday is the coming one, which may be today; with `next`, it is never today.
    """
    today = int(now_s // DAY)
    now = as_datetime(now_s)
    if words in _DAYS_AWAY:
        return today + _DAYS_AWAY[words]
    qualifier, _, name = words.rpartition(" ")
    if qualifier not in ("", "this", "next") or len(name) < _SHORTEST_ABBREVIATION:
        return None
    is_next = qualifier == "next"

    if name == "weekend":
        if not is_next and now.weekday() == WEEKDAYS.index("sunday"):
            return today - 1
        name = "saturday"
    elif name == "week" and is_next:
        name = "monday"

    weekday = _weekday_number(name)
    if weekday is None:
        return _first_day_of_month(name, is_next, now)
    days_ahead = (weekday - now.weekday()) % 7
    if days_ahead == 0 and is_next:
        days_ahead = 7
    return today + days_ahead


def _weekday_number(name: str) -> int | None:
    """Return the weekday, from 0 for Monday, whose name begins with these letters."""
    for number, full_name in enumerate(WEEKDAYS):
        if full_name.startswith(name):
            return number
    return None


def _first_day_of_month(name: str, is_next: bool, now: datetime) -> int | None:
    """Return the day since 1970 on which `month`, or the coming month of this name, begins."""
    if name != "month":
        month = month_number(name)
    elif is_next:
        month = now.month % 12 + 1
    else:
        month = now.month
    if month is None:
        return None
    year = now.year
    if month < now.month or (month == now.month and is_next):
        year += 1
    return int(utc_s(year, month, 1) // DAY)


def parse_zone(text: str) -> tzinfo:
    """Return the time zone for an offset like UTC+2, or an IANA name or its city, in any case."""
    if fixed := _FIXED_ZONE.fullmatch(plain(text)):
        offset = timedelta(hours=int(fixed["hours"] or 0), minutes=int(fixed["minutes"] or 0))
        return timezone(-offset if fixed["sign"] == "-" else offset)

    import zoneinfo

    # The exact name is tried first, since listing every zone is slow.
    with suppress(KeyError, ValueError, OSError):
        return zoneinfo.ZoneInfo(text.strip())
    wanted = plain(text).replace(" ", "_")
    for name in sorted(zoneinfo.available_timezones()):
        _region, _, city = name.rpartition("/")
        if wanted in (name.lower(), city.lower()):
            return zoneinfo.ZoneInfo(name)
    raise InputError(
        f"time zone {quoted(text)} is not known; try Europe/Amsterdam, America/New_York or UTC+2"
    )


def parse_hours(text: str) -> tuple[float, float]:
    """Return the start and the length, in seconds, of a part of the day like 18-23 or 22:30-06:00.

    A range that ends where it starts is the whole day.
    """
    match = _RANGE_OF_HOURS.fullmatch(plain(text))
    if not match:
        raise InputError(f"{quoted(text)} is not a range of hours; try 18-23 or 22:30-06:00")
    start_hour, start_minute, end_hour, end_minute = map(int, match.groups(default="0"))
    start_s = start_hour * HOUR + start_minute * MINUTE
    end_s = end_hour * HOUR + end_minute * MINUTE
    length_s = (end_s - start_s) % DAY
    if length_s == 0:
        length_s = DAY
    return start_s, length_s
