"""Where to send a rotator."""

from typing import NamedTuple

import numpy as np

from emetui.core.geometry import Site, look
from emetui.core.moon import Moon
from emetui.core.station import Station

DEAD_BAND_DEG = 1.0


class Limits(NamedTuple):
    min_az_deg: float
    max_az_deg: float
    min_el_deg: float
    max_el_deg: float


def moon_bearing(station: Station, t: float) -> tuple[float, float]:
    times = np.array([t])
    seen = look(Site.of(station), Moon(times).position_km(times))
    return float(seen.az_deg[0]), float(seen.el_deg[0])


def aim(
    limits: Limits, station: Station, az_deg: float, el_deg: float, from_az_deg: float
) -> tuple[float, float] | None:
    """The nearest azimuth that the rotator can reach, if any; elevation stops at its limits."""
    turns = (az_deg + 360 * turn for turn in (-1, 0, 1))
    reachable = [az for az in turns if limits.min_az_deg <= az <= limits.max_az_deg]
    if not reachable:
        return None
    el_deg = min(max(min(el_deg, station.max_el_deg), limits.min_el_deg), limits.max_el_deg)
    return min(reachable, key=lambda az: abs(az - from_az_deg)), el_deg


def is_off_target(sent: tuple[float, float] | None, target: tuple[float, float]) -> bool:
    return sent is None or max(abs(sent[0] - target[0]), abs(sent[1] - target[1])) >= DEAD_BAND_DEG
