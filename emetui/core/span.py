"""Times, as seconds since 1970 UTC, and the span of them that a forecast covers."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from emetui.core.arrays import Floats
from emetui.errors import InputError

MINUTE, HOUR, DAY = 60, 3600, 86400
J2000_S = 946728000.0
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MAX_ROWS = 6_000_000
_ROWS_AT_ONCE = 20_000


def utc_s(
    year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0
) -> float:
    return datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp()


# DE421 reaches a little further, which leaves room to look for the next pass.
FIRST_S, LAST_S = utc_s(1900, 1, 1), utc_s(2053, 9, 1)


def as_datetime(t: float, zone: tzinfo = UTC) -> datetime:
    return (_EPOCH + timedelta(seconds=float(t))).astimezone(zone)


def stamp(t: float) -> str:
    return f"{as_datetime(t):%Y-%m-%d %H:%M}"


def iso(t: float) -> str:
    return f"{as_datetime(t):%Y-%m-%dT%H:%M:%SZ}"


def day_from(t: float) -> Floats:
    """By the minute."""
    return t + np.arange(0, DAY, MINUTE, dtype=float)


def whole_minute(t: float) -> float:
    return t // MINUTE * MINUTE


@dataclass(frozen=True)
class Span:
    """Evenly spaced times; both ends are included."""

    start_s: float
    end_s: float
    step_s: float = MINUTE

    def __post_init__(self) -> None:
        if self.start_s < FIRST_S or max(self.start_s, self.end_s) > LAST_S:
            outside = self.end_s if FIRST_S <= self.start_s <= LAST_S else self.start_s
            raise InputError(
                f"{np.datetime64(int(outside), 's').astype('datetime64[D]')} is outside the Moon "
                f"ephemeris; use {stamp(FIRST_S)[:10]} to {stamp(LAST_S)[:10]}"
            )
        if self.end_s < self.start_s:
            raise InputError(
                f"the end, {stamp(self.end_s)}, is before the start, {stamp(self.start_s)}"
            )
        if len(self) > MAX_ROWS:
            raise InputError(
                f"that span has {len(self):,} rows and the limit is {MAX_ROWS:,}; "
                "shorten it or use a longer step"
            )

    def __len__(self) -> int:
        return int((self.end_s - self.start_s) // self.step_s) + 1

    def times(self) -> Floats:
        return self.start_s + self.step_s * np.arange(len(self), dtype=float)

    def chunks(self) -> Iterator[Floats]:
        """The times in pieces, so that a long span takes little memory."""
        for first in range(0, len(self), _ROWS_AT_ONCE):
            rows = np.arange(first, min(first + _ROWS_AT_ONCE, len(self)), dtype=float)
            yield self.start_s + self.step_s * rows

    def limit_to(self, days: int, what: str) -> None:
        if self.end_s - self.start_s > days * DAY:
            raise InputError(f"{what} covers at most {days} days; try a duration like 30d")


def local_s(t: Floats, zone: tzinfo | None) -> Floats:
    """The times as the zone's clocks show them. Clocks change only on a quarter of an hour."""
    if zone is None:
        return t
    quarters, which = np.unique(t // (HOUR / 4) * (HOUR / 4), return_inverse=True)
    offsets = (as_datetime(one, zone).utcoffset() for one in quarters.tolist())
    return np.asarray(t + np.array([one.total_seconds() if one else 0 for one in offsets])[which])


def weekday(t: Floats) -> Floats:
    """Monday is 0, and 1970 began on a Thursday."""
    return (t // DAY + 3) % 7
