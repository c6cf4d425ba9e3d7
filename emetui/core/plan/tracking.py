"""Where to send a rotator, so that it follows a whole pass without turning right round."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats
from emetui.core.geometry import Look, Site, look
from emetui.core.moon import Moon
from emetui.core.span import MINUTE, day_from
from emetui.core.station import Station


class Bearing(NamedTuple):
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

    @property
    def elevates(self) -> bool:
        return self.max_el > self.min_el

    def reaches(self, az_deg: Floats) -> Bools:
        return np.asarray((az_deg >= self.min_az) & (az_deg <= self.max_az))

    def apart_deg(self, one: Bearing, other: Bearing) -> float:
        """Whole turns do not count: many controllers report 64 when sent to 424."""
        az_deg = abs((one.az_deg - other.az_deg + 180) % 360 - 180)
        return max(az_deg, abs(one.el_deg - other.el_deg) if self.elevates else 0.0)


def why_hidden(station: Station, t: float) -> str:
    """Empty while the Moon can be followed."""
    moon = _moon_from(station, np.array([t]))
    if moon.el_deg[0] < station.min_el_deg:
        return "the Moon is down"
    return "" if moon.is_clear(station)[0] else "the Moon is behind your horizon"


def _moon_from(station: Station, t: Floats) -> Look:
    return look(Site.of(station), Moon(t).position_km(t))


class Course(NamedTuple):
    """The rotator's azimuth by the minute, for as long as one wrap lasts."""

    mount: Mount
    station: Station
    t: Floats
    az_deg: Floats
    turns_s: float | None
    """When it must turn right round to go on."""
    leaves_s: float | None
    """When the Moon goes where it cannot follow."""

    def target(self, t: float) -> Bearing | None:
        """None where this course does not hold."""
        mount, moon = self.mount, _moon_from(self.station, np.array([t]))
        az_deg = float(moon.az_deg[0]) + mount.az_offset
        az_deg += 360 * round((float(np.interp(t, self.t, self.az_deg)) - az_deg) / 360)
        if not self.t[0] <= t <= self.t[-1] + MINUTE or not mount.reaches(np.array(az_deg)):
            return None
        el_deg = min(float(moon.el_deg[0]), self.station.max_el_deg) + mount.el_offset
        return Bearing(az_deg, min(max(el_deg, mount.min_el), mount.max_el))


def plan_course(mount: Mount, station: Station, from_s: float) -> Course | None:
    """The wrap that lasts longest, from now to moonset; None if the Moon is out of reach now."""
    t = day_from(from_s)
    seen = _moon_from(station, t)
    minutes = max(_leading(seen.is_clear(station)), 1)
    track = np.unwrap(seen.az_deg[:minutes], period=360) + mount.az_offset
    wraps = [track + 360 * turn for turn in (-2, -1, 0, 1, 2)]

    def merit(wrap: Floats) -> tuple[int, bool, bool]:
        # Hamlib gives the protocol's limits, not the rotator's. Any rotator has 0 to 360, many
        # go on to 450, and few take a negative azimuth as it stands.
        reached = wrap[: _leading(mount.reaches(wrap))]
        return len(reached), bool((reached >= 0).all()), bool((reached <= 360).all())

    best = max(wraps, key=merit)
    lasts = merit(best)[0]
    if not lasts:
        return None
    turns_s = leaves_s = None
    if lasts < minutes:
        if any(mount.reaches(wrap[lasts]) for wrap in wraps):
            turns_s = float(t[lasts])
        else:
            leaves_s = float(t[lasts])
    return Course(mount, station, t[:lasts], best[:lasts], turns_s, leaves_s)


def _leading(holds: Bools) -> int:
    """How many hold before the first that does not."""
    return len(holds) if holds.all() else int(holds.argmin())
