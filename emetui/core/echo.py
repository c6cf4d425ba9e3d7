"""What the motion of the Earth and Moon does to an echo: Doppler shift and spread."""

import numpy as np

from emetui.core.arrays import Floats, dot, norm
from emetui.core.geometry import Look
from emetui.core.moon import EARTH_SPIN_RAD_S

LIGHT_KM_S = 299792.458
MOON_RADIUS_KM = 1737.4


def wavelength_m(freq_mhz: float) -> float:
    return LIGHT_KM_S / (1000 * freq_mhz)


def _relative_velocity(look: Look, moon_km_s: Floats) -> Floats:
    x, y, _ = look.site.position_km
    return np.asarray(moon_km_s - EARTH_SPIN_RAD_S * np.array([-y, x, np.zeros_like(x)]))


def doppler_hz(freq_mhz: float, ends: tuple[Look, Look], moon_km_s: Floats) -> Floats:
    first, second = (dot(end.direction, _relative_velocity(end, moon_km_s)) for end in ends)
    return -freq_mhz * 1e6 * (first + second) / LIGHT_KM_S


def spread_hz(freq_mhz: float, ends: tuple[Look, Look], moon_km_s: Floats, spin: Floats) -> Floats:
    """Libration spread, limb to limb."""

    def libration_rad_s(end: Look) -> Floats:
        velocity = _relative_velocity(end, moon_km_s)
        across = velocity - end.direction * dot(velocity, end.direction)
        return across / end.range_km - np.cross(spin, end.direction, axis=0)

    rate = norm(libration_rad_s(ends[0]) + libration_rad_s(ends[1]))
    return 2 * MOON_RADIUS_KM * freq_mhz * 1e6 / LIGHT_KM_S * rate
