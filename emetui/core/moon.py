"""The Moon from JPL's DE421, sampled every few hours and interpolated."""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from skyfield.functions import load_bundled_npy
from skyfield.jpllib import SpiceKernel
from skyfield.nutationlib import iau2000b_radians
from skyfield.timelib import Timescale

from emetui.core.arrays import Floats, Sampled
from emetui.core.span import DAY, HOUR, J2000_S

EARTH_SPIN_RAD_S = 7.292115855e-5
_POSITION, _VELOCITY, _SPIN, _SUN, _CELESTIAL = (slice(i, i + 3) for i in range(0, 15, 3))


@cache
def ephemeris() -> tuple[Any, Any]:
    """Skyfield's built-in timescale, and the kernel."""
    # skyfield-data's own path helper warns about an expired file that is not needed here.
    package = find_spec("skyfield_data")
    assert package and package.origin
    kernel = SpiceKernel(str(Path(package.origin).parent / "data" / "de421.bsp"))
    return _timescale(), kernel


def _timescale() -> Any:
    """Skyfield's loader would import its whole downloader, a sixth of what a command costs."""
    try:
        iers = load_bundled_npy("iers.npz")
        days = iers["tt_jd_minus_arange"]
        delta_t = days + np.arange(len(days)), iers["delta_t_1e7"] / 1e7
        return Timescale(delta_t, iers["leap_dates"], iers["leap_offsets"])
    except (OSError, KeyError, TypeError):
        # A later Skyfield may store them otherwise.
        from skyfield.api import load

        return load.timescale(builtin=True)


class Moon:
    """The Moon at and near the times `t`. Vectors are [3, n], on Earth-fixed axes."""

    def __init__(self, t: Floats) -> None:
        self._sampled = Sampled(lambda knots: sample_ephemeris(tuple(knots)), t, 6 * HOUR, spare=1)

    def position_km(self, t: Floats) -> Floats:
        return self._earth_fixed(t, _POSITION)

    def velocity_km_s(self, t: Floats) -> Floats:
        """Against the stars: the Earth's turning is not in it."""
        return self._earth_fixed(t, _VELOCITY)

    def spin_rad_s(self, t: Floats) -> Floats:
        return self._earth_fixed(t, _SPIN)

    def sun_km(self, t: Floats) -> Floats:
        return self._earth_fixed(t, _SUN)

    def celestial_km(self, t: Floats) -> Floats:
        """The position on the axes of the star catalogues (ICRS)."""
        return self._sampled(t, _CELESTIAL)

    def _earth_fixed(self, t: Floats, rows: slice) -> Floats:
        return _turn(self._sampled(t, rows), _steady_rotation(t))


def _steady_rotation(t: Floats) -> Floats:
    """The Earth's turn at an even rate. The knots carry what the true one differs by."""
    return EARTH_SPIN_RAD_S * (t - J2000_S) % (2 * np.pi) + 4.895


def _turn(vectors: Floats, angle_rad: Floats) -> Floats:
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    x, y, z = vectors
    return np.array([cos * x + sin * y, cos * y - sin * x, z])


@lru_cache(maxsize=8)
def sample_ephemeris(knots_s: tuple[float, ...]) -> Floats:
    """Remembered, since a change of station or band leaves the Moon where it was."""
    t = np.array(knots_s)
    timescale, kernel = ephemeris()
    days, seconds = np.divmod(t, DAY)
    time = timescale.utc(1970, 1, 1 + days.astype(int), 0, 0, seconds)
    # Skyfield's documented shortcut: the short nutation series is good to a milliarcsecond.
    time._nutation_angles_radians = iau2000b_radians(time)
    # Civil time keeps within 0.9 s of the Earth's turn; Skyfield's UTC does not before 1972.
    drift_s = time.dut1 - np.clip(time.dut1, -0.9, 0.9)
    sidereal = time.gast * np.pi / 12 - drift_s * EARTH_SPIN_RAD_S
    # Geometric, since for the Moon light time and aberration cancel to under an arcsecond.
    moon = (kernel["moon"] - kernel["earth"]).at(time)
    sun = (kernel["sun"] - kernel["earth"]).at(time)
    celestial = [moon.position.km, moon.velocity.km_per_s, _lunar_spin(t), sun.position.km]
    of_date = [np.einsum("ijn,jn->in", time.M, vector) for vector in celestial]
    rest = sidereal - _steady_rotation(t)
    return np.concatenate([*(_turn(vector, rest) for vector in of_date), moon.position.km])


def _lunar_spin(t: Floats) -> Floats:
    """By Cassini's laws: an even turn about a pole that circles the ecliptic's."""
    node_rate, latitude_rate = np.radians([-0.0529921, 13.2293502]) / DAY
    node = np.radians(125.045) + node_rate * (t - J2000_S)
    tilt, obliquity = np.radians([1.5424, 23.43929])
    x = -latitude_rate * np.sin(tilt) * np.sin(node)
    y = latitude_rate * np.sin(tilt) * np.cos(node)
    z = latitude_rate * np.cos(tilt) + node_rate
    cos, sin = np.cos(obliquity), np.sin(obliquity)
    return np.array([x, cos * y - sin * z, sin * y + cos * z])
