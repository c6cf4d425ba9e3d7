"""The prior of the plain forecast's error in Faraday rotation: a zero-mean Gaussian process.

A path's error is the sum of its two legs' errors. A leg's error is a sum of independent parts,
each a field over place and time with a Matern-3/2 correlation, times an amplitude that the
forecast gives. This yields the standard deviation of a plain forecast, and ties every path to every
other.
"""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, Ints, norm
from emetui.core.budget.link import LinkBudget
from emetui.core.geometry import EARTH_RADIUS_KM
from emetui.core.span import MINUTE


class Scales(NamedTuple):
    """The correlation lengths of one part of the error."""

    time_s: float
    distance_km: float


WEATHER = Scales(time_s=350.0 * MINUTE, distance_km=5000.0)
"""The scales of the part that grows with the TEC. Fitted to measured maps."""

STEADY = Scales(time_s=900.0 * MINUTE, distance_km=5000.0)
"""The scales of the geometry's part, and of the part that does not grow with the TEC.

Fitted to measured maps.
"""

RIPPLE = Scales(time_s=20.0 * MINUTE, distance_km=150.0)
"""The scales of the small waves that maps smooth away. Assumed, guided by the measurement below."""

SURGE = Scales(time_s=90.0 * MINUTE, distance_km=1500.0)
"""The scales of a large travelling disturbance, which only some regimes have. Assumed."""

TREND_S = 90.0 * MINUTE
"""For how long a wrong trend counts, either side of a track's last reading. Assumed."""

RIPPLE_SHARE = 0.014
"""The ripple's standard deviation, as a share of the leg's rotation.

Assumed, with a measurement as a guide. Along slowly moving rays, GNSS receivers measure 0.6 to 1.6
% about a smooth trend, with a correlation of 0.5 after 10 minutes.
"""

GEOMETRY_SHARE = 0.03
"""The error of letting one height stand for a thick ionosphere. Assumed.

It is a share of the rotation that the whole magnetic field would give, so it does not vanish
where the ray crosses the field at right angles.
"""


class LegErrors(NamedTuple):
    """The signed amplitudes: what one standard deviation of each part adds to a leg's rotation."""

    weather_deg: Floats
    steady_deg: Floats
    geometry_deg: Floats
    ripple_deg: Floats


class Paths(NamedTuple):
    """The points at which the process is taken: n paths, each at one time."""

    t: Floats
    up: Floats
    """[home or far end, 3, n]: where the ends are, as unit vectors. n is 1 if neither moves."""
    errors_deg: Floats
    """[home or far end, 4, n]: each leg's `LegErrors`."""

    @classmethod
    def of(cls, budget: LinkBudget, *errors: LegErrors) -> "Paths":
        """The budget's path at each of its times, given the errors of its two legs, home first."""
        up = np.broadcast_arrays(*(look.site.up for look in budget.looks))
        errors_deg = [[np.broadcast_to(part, budget.t.shape) for part in leg] for leg in errors]
        return cls(budget.t, np.array(up), np.array(errors_deg))

    @property
    def rotation_deg(self) -> Floats:
        """The plain forecast's Faraday rotation, of which the ripple is a fixed share."""
        legs = LegErrors(*self.errors_deg.sum(axis=0))
        return legs.ripple_deg / RIPPLE_SHARE

    def part(self, rows: Ints) -> "Paths":
        """Only these rows."""
        has_fixed_ends = self.up.shape[2] == 1
        up = self.up if has_fixed_ends else self.up[:, :, rows]
        return Paths(self.t[rows], up, self.errors_deg[:, :, rows])

    def flattened(self) -> "Paths":
        """The paths as one run of rows, after `part` has given them more axes."""
        return Paths(self.t.ravel(), self.up.reshape(2, 3, -1), self.errors_deg.reshape(2, 4, -1))

    def swapped(self) -> "Paths":
        """The same paths, seen from the far end."""
        return Paths(self.t, self.up[::-1], self.errors_deg[::-1])


def matern(apart: Floats, length: float) -> Floats:
    """The Matern-3/2 correlation of two points this far apart."""
    scaled = abs(apart) * (3**0.5 / length)
    return np.asarray((1 + scaled) * np.exp(-scaled))


def covariances(rows: Paths, columns: Paths) -> Floats:
    """The prior covariance in square degrees, as [slow, ripple or surge; row; column].

    The slow part is the weather and the steady part together. The surge is given at the size of
    the usual ripple: `Regime.combine` scales the three and adds them.
    """
    down = Paths(*(values[..., :, None] for values in rows))
    across = Paths(*(values[..., None, :] for values in columns))
    in_space = _covariances_in_space(down, across)
    lag_s = down.t - across.t
    weather = in_space.weather * matern(lag_s, WEATHER.time_s)
    steady = in_space.steady * matern(lag_s, STEADY.time_s)
    ripple = in_space.ripple * matern(lag_s, RIPPLE.time_s)
    surge = in_space.surge * matern(lag_s, SURGE.time_s)
    return np.array([weather + steady, ripple, surge])


def variances(paths: Paths) -> Floats:
    """The diagonal of `covariances(paths, paths)`, as [slow, ripple or surge; n]."""
    parts = _covariances_in_space(paths, paths)
    # Two legs of opposite sign can cancel, and rounding may then leave less than nothing.
    return np.maximum(np.array([parts.weather + parts.steady, parts.ripple, parts.surge]), 0)


def sigma_deg(paths: Paths) -> Floats:
    """The standard deviation of a plain forecast's Faraday rotation, on a calm night."""
    slow, ripple, _ = variances(paths)
    return np.asarray(np.sqrt(slow + ripple))


def trend_deg(paths: Paths, since: Paths) -> Floats:
    """How far the forecast turns from `since`, faded out as the two times lie further apart."""
    turn_deg = paths.rotation_deg - since.rotation_deg
    return turn_deg * matern(paths.t - since.t, TREND_S)


class _Parts(NamedTuple):
    weather: Floats
    steady: Floats
    ripple: Floats
    surge: Floats


def _covariances_in_space(first: Paths, second: Paths) -> _Parts:
    """Each part's covariance as if at one time, summed over the four pairs of legs."""
    weather = steady = ripple = surge = np.zeros(())
    for first_up, first_deg in zip(first.up, first.errors_deg, strict=True):
        for second_up, second_deg in zip(second.up, second.errors_deg, strict=True):
            chord_km = EARTH_RADIUS_KM * norm(first_up - second_up)
            product = LegErrors(*(first_deg * second_deg))
            steady_product = product.steady_deg + product.geometry_deg
            weather = weather + matern(chord_km, WEATHER.distance_km) * product.weather_deg
            steady = steady + matern(chord_km, STEADY.distance_km) * steady_product
            ripple = ripple + matern(chord_km, RIPPLE.distance_km) * product.ripple_deg
            surge = surge + matern(chord_km, SURGE.distance_km) * product.ripple_deg
    return _Parts(weather, steady, ripple, surge)
