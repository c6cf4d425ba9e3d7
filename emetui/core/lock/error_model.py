"""The one model of how a forecast errs: on each leg a slow field in space and time, and ripple.

It gives the deviation of a plain forecast, and ties every path from home to every other.
"""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, Ints, norm
from emetui.core.budget.link import Link
from emetui.core.geometry import EARTH_RADIUS_KM
from emetui.core.span import MINUTE

# Each part is a Matern-3/2 process with these lengths in time and space.
WEATHER = 350.0 * MINUTE, 5000.0
"""The part of the error that grows with the TEC."""
STEADY = 900.0 * MINUTE, 5000.0
"""The part that does not, and the geometry's. Both were fitted to measured maps."""
RIPPLE = 20.0 * MINUTE, 150.0
SURGE = 90.0 * MINUTE, 1500.0
"""A large travelling disturbance, which only a disturbed sky has."""
# As GNSS receivers measure it along slowly moving rays.
RIPPLE_SHARE = 0.014
# One height stands for a thick ionosphere. The error is a share of the rotation that the whole
# field would give, so it stays where the ray crosses the field at right angles.
GEOMETRY_SHARE = 0.03


class LegErrors(NamedTuple):
    """What one deviation of each part would add to the leg's rotation, with its sign."""

    weather_deg: Floats
    steady_deg: Floats
    geometry_deg: Floats
    ripple_deg: Floats


def matern(apart: Floats, length: float) -> Floats:
    scaled = abs(apart) * (3**0.5 / length)
    return np.asarray((1 + scaled) * np.exp(-scaled))


class Paths(NamedTuple):
    """Paths at times. The first axis of the arrays is home or the far end."""

    t: Floats
    up: Floats
    """[2, 3, n]: where the ends are, as unit vectors. One place will do for all times."""
    errors_deg: Floats
    """[2, 4, n]: each leg's `LegErrors`."""

    @classmethod
    def of(cls, link: Link, *errors: LegErrors) -> "Paths":
        t, up = link.t, np.array(np.broadcast_arrays(*(look.site.up for look in link.looks)))
        return cls(t, up, np.array([np.broadcast_arrays(t, *one)[1:] for one in errors]))

    def part(self, rows: Ints) -> "Paths":
        up = self.up if self.up.shape[2] == 1 else self.up[:, :, rows]
        return Paths(self.t[rows], up, self.errors_deg[:, :, rows])


def covariances(one: Paths, other: Paths) -> Floats:
    """[slow, ripple or surge; one; other]. The surge is for one deviation of ripple."""
    ours = Paths(*(values[..., :, None] for values in one))
    return _covariances(ours, Paths(*(values[..., None, :] for values in other)))


def variances(paths: Paths) -> Floats:
    """[slow, ripple or surge; n]"""
    return np.maximum(_covariances(paths, paths), 0)


def sigma_deg(paths: Paths) -> Floats:
    """Of a plain forecast."""
    slow, ripple, _ = variances(paths)
    return np.asarray(np.sqrt(slow + ripple))


def _covariances(one: Paths, other: Paths) -> Floats:
    weather = steady = ripple = surge = np.zeros(())
    for up, ours in zip(one.up, one.errors_deg, strict=True):
        for other_up, theirs in zip(other.up, other.errors_deg, strict=True):
            chord_km = EARTH_RADIUS_KM * norm(up - other_up)
            both = LegErrors(*(ours * theirs))
            weather = weather + matern(chord_km, WEATHER[1]) * both.weather_deg
            steady = steady + matern(chord_km, STEADY[1]) * (both.steady_deg + both.geometry_deg)
            ripple = ripple + matern(chord_km, RIPPLE[1]) * both.ripple_deg
            surge = surge + matern(chord_km, SURGE[1]) * both.ripple_deg
    if one is other:
        return np.array([weather + steady, ripple, surge])
    lag_s = one.t - other.t
    slow = weather * matern(lag_s, WEATHER[0]) + steady * matern(lag_s, STEADY[0])
    return np.array([slow, ripple * matern(lag_s, RIPPLE[0]), surge * matern(lag_s, SURGE[0])])
