"""The record of one pass of a station, and combining such passes into its strength.

A *strength* is the SNR at home with matched polarity, with the Moon at perigee under the coldest
sky, and with no ground gain.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from emetui.core.span import DAY, DAYS_A_YEAR, J2000_S

USUAL_STRENGTH_DB = -18.0
USUAL_STRENGTH_SIGMA_DB = 7.0
"""The mean and standard deviation of the strengths of stations that are heard at all. Assumed."""
PASS_SIGMA_DB = 1.5
"""How far one pass's level is from the strength, by local noise and absorption. Assumed."""
SHARED_SIGMA_DB = 0.7
"""The error that is the same on every pass, so that no number of them removes it. Assumed."""
YEARLY_DRIFT_DB = 2.0
"""The standard deviation of a strength's drift in a year, as stations are rebuilt. Assumed."""
SURPRISE_SIGMAS = 3.0
"""A pass off by more standard deviations than this shows a changed station. Assumed."""
MOST_PASSES = 30
"""Only so many of the latest passes are combined, since older ones would add nothing. Numerical."""

_MOON_DAY_S = 89428.33
"""The mean time from one of the Moon's transits to the next."""
_LOWER_TRANSIT_S = J2000_S + 29_500
"""A time at which the mean Moon was lowest, seen from Greenwich."""


class LevelEstimate(NamedTuple):
    """A level in dB, and one standard deviation of it."""

    db: float
    sigma_db: float


class HeardPass(NamedTuple):
    """What home heard of one station, on one band, in one pass of the Moon."""

    call: str
    band: str
    home: str
    """The four-character square from which it was heard."""
    first_s: float
    last_s: float
    place: str
    decodes: int
    level: LevelEstimate | None
    """The strength by this pass alone, with no prior. None if only angles were read."""
    is_from_log: bool = False
    """False if the monitor heard it, or it was typed."""


class Strength(NamedTuple):
    """A station's strength at some time, and what it rests on."""

    db: float
    sigma_db: float
    heard_passes: int
    decodes: int
    last_heard_s: float

    def __str__(self) -> str:
        return f"{self.db:+z.0f} dB +-{self.sigma_db:.0f}"

    @property
    def pass_sigma_db(self) -> float:
        """The standard deviation of the level on a pass that is still to come."""
        return math.hypot(self.sigma_db, PASS_SIGMA_DB)


def moon_day(t: float, lon_deg: float) -> int:
    """The number of the Moon's pass at a longitude. It changes when the Moon is about lowest."""
    return math.floor((t - _LOWER_TRANSIT_S) / _MOON_DAY_S + lon_deg / 360)


def moon_day_start_s(number: int, lon_deg: float) -> float:
    """The time at which `moon_day` takes this number."""
    return _LOWER_TRANSIT_S + (number - lon_deg / 360) * _MOON_DAY_S


def strength_at(t: float, heard_passes: Sequence[HeardPass]) -> Strength | None:
    """The strength at `t` by a Kalman filter over earlier passes, which are in order of time.

    None if none of them has a level.
    """
    telling = [heard_pass for heard_pass in heard_passes if heard_pass.level]
    if not telling:
        return None
    mean_db = USUAL_STRENGTH_DB
    variance = USUAL_STRENGTH_SIGMA_DB**2
    latest = telling[-MOST_PASSES:]
    known_s = latest[0].last_s
    for heard_pass in latest:
        assert heard_pass.level
        variance += _drift_variance(heard_pass.last_s - known_s)
        known_s = heard_pass.last_s
        noise_variance = heard_pass.level.sigma_db**2 + PASS_SIGMA_DB**2
        innovation_db = heard_pass.level.db - mean_db
        # Widen the variance until this pass is within `SURPRISE_SIGMAS`, so that a rebuilt station
        # is soon followed.
        variance = max(variance, (innovation_db / SURPRISE_SIGMAS) ** 2 - noise_variance)
        gain = variance / (variance + noise_variance)
        mean_db += gain * innovation_db
        variance *= 1 - gain
    variance += _drift_variance(t - known_s) + SHARED_SIGMA_DB**2
    return Strength(
        db=mean_db,
        sigma_db=min(math.sqrt(variance), USUAL_STRENGTH_SIGMA_DB),
        heard_passes=len(telling),
        decodes=sum(heard_pass.decodes for heard_pass in telling),
        last_heard_s=heard_passes[-1].last_s,
    )


def _drift_variance(seconds: float) -> float:
    return YEARLY_DRIFT_DB**2 * max(seconds, 0) / (DAYS_A_YEAR * DAY)
