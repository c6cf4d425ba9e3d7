"""Times and durations as people write them. Everything is UTC unless it says otherwise."""

import re
from contextlib import suppress
from datetime import timedelta, timezone, tzinfo

from emetui.core.span import DAY, HOUR, MINUTE, as_datetime, utc_s, whole_minute
from emetui.errors import InputError, quoted
from emetui.formats.quantities import plain

_MONTHS = "january february march april may june july august september october november december"
_UNITS_S = {"w": 7 * DAY, "d": DAY, "h": HOUR, "m": MINUTE, "s": 1}
_AMOUNT = r"(\d{1,9}(?:[.,]\d+)?) ?(weeks?|w|days?|d|hours?|hr?|minutes?|mins?|m|seconds?|sec|s) ?"
_CLOCK = (
    r"(?P<hour>\d\d?)[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc?|gmt)? ?(?:(?P<sign>[-+])(?P<zone_h>\d\d?):?(?P<zone_m>\d\d)?)?"
)
_DATES = (
    r"(?P<y>\d{4})[-/.](?P<m>\d\d?|[a-z]{3,9})[-/.](?P<d>\d\d?)",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
    r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4})",
    r"(?P<d>\d\d?)\.?[- /]?(?P<m>[a-z]{3,9})\.?,?[- /]?(?P<y>\d{4})",
    r"(?P<m>[a-z]{3,9})\.? (?P<d>\d\d?),? (?P<y>\d{4})",
    r"(?P<either>\d\d?)[-/](?P<other>\d\d?)[-/](?P<y>\d{4})",
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS_AWAY = {"yesterday": -1, "today": 0, "tomorrow": 1}


def parse_duration(text: str) -> float:
    """In seconds."""
    word = plain(text)
    if re.fullmatch(r"\d+h\d\d", word):
        word += "m"
    if not re.fullmatch(f"({_AMOUNT}){{1,5}}", word, re.ASCII):
        raise InputError(f"{quoted(text)} is not a duration; try 90m, 8h30m or 30d")
    amounts = re.findall(_AMOUNT, word)
    return float(round(sum(float(n.replace(",", ".")) * _UNITS_S[u[0]] for n, u in amounts)))


def parse_step(text: str) -> float:
    step_s = parse_duration(text)
    if step_s < 1:
        raise InputError(f"{quoted(text)} is no time at all; try 1m or 30m")
    return step_s


def parse_time(text: str, now_s: float, earliest_s: float | None = None) -> float:
    """A time of day alone is today's; it, or a weekday, is else the first from `earliest_s` on."""
    word = plain(text)
    if word == "now":
        return whole_minute(now_s)
    if relative := re.fullmatch(r"(?:now ?)?([-+]) ?(.+)", word):
        return whole_minute(now_s) + parse_duration(relative[2]) * (-1 if relative[1] == "-" else 1)
    word = re.sub(r"(?<![\d:.])(\d\d?) ?([ap]m)$", r"\1:00\2", word)
    if re.fullmatch(r"\d{4}-\d\d?", word):
        return parse_timestamp(f"{word}-01")
    if undated := re.fullmatch(r"((?:[a-z]+,? )?\d\d? [a-z]{3,9})( \d\d?:\d\d.*)?", word):
        return _nearest_year(text, undated[1], undated[2] or "", now_s)
    named = re.fullmatch(r"([a-z ]+?)(?: (\d.*))?", word)
    is_weekday = named and any(full.startswith(named[1]) for full in _WEEKDAYS)
    from_s = earliest_s if is_weekday and earliest_s is not None else now_s
    if named and (day := _named_day(named[1], from_s)) is not None:
        return day * DAY + parse_clock(named[2] or "0000")
    if clock := re.fullmatch(_CLOCK, word, re.ASCII):
        if earliest_s is not None:
            return earliest_s + (_seconds_of_day(text, clock) - earliest_s) % DAY
        return now_s // DAY * DAY + _seconds_of_day(text, clock)
    return parse_timestamp(word, "2026-12-20 18:30, 18:30, +2h, sat 18:00 or next weekend")


def _named_day(name: str, now_s: float) -> int | None:
    """In days since 1970. A weekday is the coming one; with 'next', never today."""
    today, now = int(now_s // DAY), as_datetime(now_s)
    which, _, name = name.rpartition(" ")
    if name in _DAYS_AWAY and not which:
        return today + _DAYS_AWAY[name]
    if which not in ("", "this", "next") or len(name) < 3:
        return None
    if name == "weekend" and which != "next" and now.weekday() == _WEEKDAYS.index("sunday"):
        return today - 1
    name = {"weekend": "saturday", "week": "monday" if which == "next" else name}.get(name, name)
    for weekday, full in enumerate(_WEEKDAYS):
        if full.startswith(name):
            return today + ((weekday - now.weekday()) % 7 or 7 * (which == "next"))
    month = now.month + (which == "next") if name == "month" else _month(name)
    if not month:
        return None
    is_next_year = month > 12 or month < now.month or (month == now.month and which == "next")
    return int(utc_s(now.year + is_next_year, (month - 1) % 12 + 1, 1) // DAY)


def _month(name: str) -> int:
    """0 for none."""
    return next((i for i, full in enumerate(_MONTHS.split(), 1) if full.startswith(name)), 0)


def parse_zone(text: str) -> tzinfo:
    """An IANA name in any case, or a fixed offset."""
    if offset := re.fullmatch(
        r"(?:utc|gmt|z)?(?:([-+])(1[0-4]|0?\d)(?::?([0-5]\d))?)?", plain(text)
    ):
        length = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        return timezone(-length if offset[1] == "-" else length)
    import zoneinfo

    with suppress(KeyError, ValueError, OSError):
        return zoneinfo.ZoneInfo(text.strip())
    wanted = plain(text).replace(" ", "_")
    for name in sorted(zoneinfo.available_timezones()):
        if wanted in (name.lower(), name.lower().rpartition("/")[2]):
            return zoneinfo.ZoneInfo(name)
    raise InputError(
        f"time zone {quoted(text)} is not known; try Europe/Amsterdam, America/New_York or UTC+2"
    )


def _nearest_year(text: str, day: str, clock: str, now_s: float) -> float:
    """For '17 Jan 21:44', as the screen writes times."""
    found = []
    for year in range(as_datetime(now_s).year - 1, as_datetime(now_s).year + 2):
        with suppress(InputError):
            found.append(parse_timestamp(f"{day} {year}{clock}"))
    if not found:
        raise InputError(f"{quoted(text)} is not a date and time; try 17 Jan 21:44")
    return min(found, key=lambda t: abs(t - now_s))


def _dated(text: str) -> re.Match[str] | None:
    word = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", "", plain(text))
    patterns = (f"{date}(?:(?:t|_|,? ){_CLOCK})?" for date in _DATES)
    return next(filter(None, (re.fullmatch(one, word, re.ASCII) for one in patterns)), None)


def is_dated(text: str) -> bool:
    return _dated(text) is not None


def has_clock(timestamp: str) -> bool:
    match = _dated(timestamp)
    return bool(match and match["hour"])


def parse_timestamp(text: str, forms: str = "2026-12-20 18:30") -> float:
    """A date with or without a time."""
    if match := _dated(text):
        return _midnight(text, match.groupdict()) + _seconds_of_day(text, match)
    raise InputError(f"{quoted(text)} is not a date and time; try {forms}")


def parse_clock(text: str) -> float:
    """A time of day, in seconds from midnight UTC."""
    if match := re.fullmatch(_CLOCK, plain(text), re.ASCII):
        return _seconds_of_day(text, match)
    raise InputError(f"{quoted(text)} is not a time of day; try 18:30")


def parse_hours(text: str) -> tuple[float, float]:
    """A range of the day, like 18-23 or 22:30-06:00, as its start and length in seconds."""
    one = r"([01]?\d|2[0-4])(?::?([0-5]\d))?"
    match = re.fullmatch(f"{one} ?- ?{one}z?", plain(text), re.ASCII)
    if not match:
        raise InputError(f"{quoted(text)} is not a range of hours; try 18-23 or 22:30-06:00")
    first, last = (int(match[i]) * HOUR + int(match[i + 1] or 0) * MINUTE for i in (1, 3))
    return first, (last - first) % DAY or DAY


def _midnight(text: str, date: dict[str, str]) -> float:
    if "either" in date:
        low, high = sorted([int(date["either"]), int(date["other"])])
        if high <= 12 and low != high:
            raise InputError(
                f"{quoted(text)} is ambiguous: day or month first? Write it like "
                f"{date['y']}-{low:02}-{high:02}"
            )
        month, day = low, high
    else:
        month, day = int(date["m"]) if date["m"].isdigit() else _month(date["m"]), int(date["d"])
    try:
        return utc_s(int(date["y"]), month, day)
    except ValueError:
        raise InputError(f"{quoted(text)} is not in the calendar; try 2026-12-20 18:30") from None


def _seconds_of_day(text: str, clock: re.Match[str]) -> float:
    hour, minute, second, zone_h, zone_m = (
        int(clock[part] or 0) for part in ("hour", "minute", "second", "zone_h", "zone_m")
    )
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "pm" else 0)
    seconds = hour * HOUR + minute * MINUTE + second
    if seconds > DAY or max(minute, second, zone_m) > 59 or zone_h > 14:
        raise InputError(f"{quoted(text)} is not a time of day; use 00:00 to 23:59")
    return seconds - (zone_h * HOUR + zone_m * MINUTE) * (-1 if clock["sign"] == "-" else 1)
