"""Where to send a rotator, so that it follows a whole pass without turning right round."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, count_leading
from emetui.core.geometry import Look, Site, look
from emetui.core.moon import Moon
from emetui.core.span import MINUTE, day_from
from emetui.core.station import Station


class Bearing(NamedTuple):
    """A direction to point in."""

    az_deg: float
    el_deg: float


class Mount(NamedTuple):
    """A rotator. The limits are in its own degrees: the true bearing plus the offsets."""

    min_az: float = 0.0
    max_az: float = 360.0
    min_el: float = 0.0
    max_el: float = 90.0
    az_offset: float = 0.0
    el_offset: float = 0.0
    dead_band: float = 1.0
    """How far it may be off before it is moved."""

    @property
    def elevates(self) -> bool:
        """Whether it moves in elevation at all."""
        return self.max_el > self.min_el

    def reaches(self, az_deg: Floats) -> Bools:
        """Which of its own azimuths lie within its limits."""
        return np.asarray((az_deg >= self.min_az) & (az_deg <= self.max_az))

    def apart_deg(self, one: Bearing, other: Bearing) -> float:
        """How far apart two bearings are, on the axis where they differ more."""
        # Whole turns do not count: many controllers report 64 when sent to 424.
        az_deg = abs((one.az_deg - other.az_deg + 180) % 360 - 180)
        if not self.elevates:
            return az_deg
        return max(az_deg, abs(one.el_deg - other.el_deg))


def why_hidden(station: Station, t: float) -> str:
    """Why the Moon cannot be followed at `t`, or an empty text if it can."""
    moon = _moon_from(station, np.array([t]))
    if moon.el_deg[0] < station.min_el_deg:
        return "the Moon is down"
    if not moon.is_clear(station)[0]:
        return "the Moon is behind your horizon"
    return ""


def _moon_from(station: Station, t: Floats) -> Look:
    return look(Site.of(station), Moon(t).position_km(t))


class RotatorPlan(NamedTuple):
    """The rotator's azimuth by the minute, for as long as one wrap lasts.

    A *wrap* is one of the ways, 360 degrees apart, in which a rotator can follow the same track.
    """

    mount: Mount
    station: Station
    t: Floats
    az_deg: Floats
    turns_s: float | None
    """When it must turn right round to go on."""
    leaves_s: float | None
    """When the Moon goes where it cannot follow."""

    def target(self, t: float) -> Bearing | None:
        """Where to send the rotator at `t`; None if this course does not hold then."""
        if not self.t[0] <= t <= self.t[-1] + MINUTE:
            return None
        mount = self.mount
        moon = _moon_from(self.station, np.array([t]))

        # The Moon's exact azimuth, in the wrap that was planned.
        az_deg = float(moon.az_deg[0]) + mount.az_offset
        planned_deg = float(np.interp(t, self.t, self.az_deg))
        az_deg += 360 * round((planned_deg - az_deg) / 360)
        if not mount.reaches(np.array(az_deg)):
            return None
        el_deg = min(float(moon.el_deg[0]), self.station.max_el_deg) + mount.el_offset
        return Bearing(az_deg, min(max(el_deg, mount.min_el), mount.max_el))


class _WrapRank(NamedTuple):
    """What makes a wrap good, most important first.

    Hamlib gives the protocol's limits, not the rotator's. Any rotator has 0 to 360, many go on to
    450, and few take a negative azimuth as it stands.
    """

    minutes: int
    is_never_negative: bool
    is_never_past_360: bool

    @classmethod
    def of(cls, wrap_deg: Floats, mount: Mount) -> "_WrapRank":
        minutes = count_leading(mount.reaches(wrap_deg))
        followed_deg = wrap_deg[:minutes]
        return cls(minutes, bool((followed_deg >= 0).all()), bool((followed_deg <= 360).all()))


def plan_course(mount: Mount, station: Station, from_s: float) -> RotatorPlan | None:
    """The wrap that lasts longest, from now to moonset; None if the Moon is out of reach now."""
    t = day_from(from_s)
    moon = _moon_from(station, t)
    minutes_up = max(count_leading(moon.is_clear(station)), 1)
    track_deg = np.unwrap(moon.az_deg[:minutes_up], period=360) + mount.az_offset
    wraps_deg = [track_deg + 360 * turns for turns in (-2, -1, 0, 1, 2)]

    best_deg = max(wraps_deg, key=lambda wrap_deg: _WrapRank.of(wrap_deg, mount))
    minutes = count_leading(mount.reaches(best_deg))
    if minutes == 0:
        return None
    course = RotatorPlan(
        mount, station, t[:minutes], best_deg[:minutes], turns_s=None, leaves_s=None
    )
    if minutes == minutes_up:
        return course
    if any(mount.reaches(wrap_deg[minutes]) for wrap_deg in wraps_deg):
        return course._replace(turns_s=float(t[minutes]))
    return course._replace(leaves_s=float(t[minutes]))
