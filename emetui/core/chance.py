"""The chance that a path works, when the Faraday rotation is uncertain.

The rotation's error is taken to be normal. With fixed margins a direction works over whole arcs of
that error, and its chance is an exact integral. With margins that are themselves uncertain, the
chance is summed over a set of possible errors.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emetui.core.antenna import Planes
from emetui.core.arrays import Floats, fold
from emetui.core.polarity import Direction, decode_limit_deg

UNSURE_SIGMA_DEG = 40.0
"""Past this standard deviation, a folded angle is little better than a guess."""
FADING_DB = 2.0
"""Assumed: one standard deviation of a signal's level from one period to the next."""
LOST_PROBABILITY = 0.08
"""Assumed: the probability that a period gives no decode however strong the signal is."""
LOGISTIC = 1.702
"""With this slope the logistic curve is within 0.01 of the normal distribution function."""
LARGEST_LOG_ODDS = 40
"""Log odds are clipped to this, which is certainty enough, so that `exp` cannot overflow."""
SUREST = 0.99
"""Assumed: the highest chance that a link budget can give, since it does not foresee everything."""

# Assumed: one standard deviation of a link budget's error. From 24 GHz up the model is hardly
# tested.
_BUDGET_ERROR_DB = 3.0
_UNTESTED_BUDGET_ERROR_DB = 6.0
_UNTESTED_FROM_MHZ = 24_000

_INDEPENDENCE = 0.65
"""The parameter of Gumbel's bivariate logistic law: 1 is independent, and 0 is identical.

Assumed. This value is close to a normal law with a correlation of 0.6: the budget's error is
common to the two directions, and the fading is not.
"""

_NODE_COUNT = 24
_NODES = (np.arange(_NODE_COUNT, dtype=np.float32)[:, None] + 0.5) / (_NODE_COUNT / 2) - 1
"""[node, 1]: the midpoints of equal steps from -1 to +1. Single precision is for speed."""

# A normal density that repeats every 180 degrees is integrated in one of three ways. Under the
# first standard deviation only its nearest peak counts; up to the second it is a short Fourier
# series; from there on it is flat.
_ONE_PEAK_SIGMA_DEG = 22
_FLAT_SIGMA_DEG = 150
_HARMONICS = 5


class _Arc(NamedTuple):
    """A range of the Faraday error."""

    centre_deg: Floats
    half_width_deg: Floats


def two_way_chance(to_home: Direction, to_dx: Direction, sigma_deg: Floats) -> Floats:
    """The chance that both ends hear, with fixed margins."""
    overlaps = []
    for at_home in _hearing_arcs(to_home):
        for at_dx in _hearing_arcs(to_dx):
            overlaps += _overlaps(at_home, at_dx)
    return _chance_within(overlaps, sigma_deg)


def one_way_chance(way: Direction, sigma_deg: Floats) -> Floats:
    """The chance that one end hears, with a fixed margin."""
    ranges_deg = [
        (arc.centre_deg - arc.half_width_deg, arc.centre_deg + arc.half_width_deg)
        for arc in _hearing_arcs(way)
    ]
    return _chance_within(ranges_deg, sigma_deg)


class Chances(NamedTuple):
    """The chances of a path whose margins are uncertain."""

    two_way: Floats
    one_way: Floats
    """[home or DX, n]: the chance that each end decodes."""
    spare_db: Floats
    """The steady margin, the same both ways, that would give the chance `two_way`."""


def budget_error_db(freq_mhz: float) -> float:
    """One standard deviation of the level that a link budget gives."""
    return _BUDGET_ERROR_DB if freq_mhz < _UNTESTED_FROM_MHZ else _UNTESTED_BUDGET_ERROR_DB


def budget_sigma_db(freq_mhz: float) -> float:
    """One standard deviation of the SNR that a link budget gives for a period, with fading."""
    return float(np.hypot(FADING_DB, budget_error_db(freq_mhz)))


def normal_cdf(z_scores: Floats) -> Floats:
    """The standard normal distribution function, by its logistic approximation."""
    log_odds = np.clip(LOGISTIC * z_scores, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
    return np.asarray(1 / (1 + np.exp(-log_odds)))


def chances_with_fading(
    to_home: Direction,
    to_dx: Direction,
    sigma_deg: Floats,
    level_sigma_db: float,
    is_echo: bool = False,
) -> Chances:
    """The chances, summed over the Faraday error, where the margins are uncertain too.

    `sigma_deg` is the standard deviation of the rotation, and `level_sigma_db` that of a margin.
    """
    error_deg, weight = _possible_errors(to_home, sigma_deg)
    home_spare_db = to_home.margin_db.astype(np.float32) - to_home.loss_db(error_deg)
    dx_spare_db = to_dx.margin_db.astype(np.float32) - to_dx.loss_db(error_deg)
    return chances_of(
        home_spare_db / level_sigma_db,
        dx_spare_db / level_sigma_db,
        weight,
        level_sigma_db,
        is_echo,
    )


def _possible_errors(to_home: Direction, sigma_deg: Floats) -> tuple[Floats, Floats]:
    """Values of the Faraday error to sum over, and the probability of each, both as [node, n]."""
    # At 90 degrees the folded error is already flat.
    sigma_deg = np.clip(sigma_deg, 0.01, 90).astype(np.float32)
    within_three_sigma = _NODES * 3 * sigma_deg
    # Where the nodes go all round, they are tied to home's antenna: tied to the forecast,
    # they would hit and miss the nulls by chance, and rank equal minutes differently.
    all_round = fold(_NODES * 90 - np.nan_to_num(to_home.mismatch_deg).astype(np.float32))
    error_deg = np.where(3 * sigma_deg < 90, within_three_sigma, all_round)

    density = np.zeros_like(error_deg)
    for turn_deg in (-180, 0, 180):
        squared = ((error_deg + turn_deg) / sigma_deg) ** 2
        # The limit keeps `exp` from underflowing, which is slow.
        density += np.exp(-0.5 * np.minimum(squared, 100))
    return error_deg, density / density.sum(axis=0)


def chances_of(
    home: Floats, dx: Floats, weight: Floats | float, level_sigma_db: float, is_echo: bool = False
) -> Chances:
    """The chances, summed over outcomes that each have the probability `weight`.

    `home` and `dx` are [outcome, n]: the margin that each end has to spare, divided by
    `level_sigma_db`. With x and y their log odds, and m for `_INDEPENDENCE`, Gumbel's law puts the
    odds against both being heard at (exp(-x/m) + exp(-y/m)) ** m. An echo has only the one way.
    """
    x = np.clip(LOGISTIC * home, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
    y = np.clip(LOGISTIC * dx, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)
    if is_echo:
        against = np.exp(-x)
    else:
        # The weaker direction is factored out, so that nothing overflows.
        from_the_stronger = np.log1p(np.exp(-abs(x - y) / _INDEPENDENCE)) * _INDEPENDENCE
        against = np.exp(from_the_stronger - np.minimum(x, y))
    works = weight / (1 + against)
    two_way = works.sum(axis=0).astype(float)
    # This is 1 - two_way, but keeps its precision when it is tiny.
    fails = (works * against).sum(axis=0).astype(float)
    home_hears = (weight / (1 + np.exp(-x))).sum(axis=0)
    dx_hears = (weight / (1 + np.exp(-y))).sum(axis=0)
    return Chances(
        two_way=two_way,
        one_way=np.array([home_hears, dx_hears], float),
        spare_db=level_sigma_db / LOGISTIC * np.log(two_way / fails),
    )


def _hearing_arcs(way: Direction) -> list[_Arc]:
    """The arcs of the Faraday error over which the receiver hears. They do not overlap."""
    if way.steady_loss_db is not None:
        all_or_nothing_deg = np.where(way.hears, 90.0, 0.0)
        return [_Arc(np.zeros(len(way.twist_deg)), all_or_nothing_deg)]
    matched_deg = -way.mismatch_deg
    limit_deg = decode_limit_deg(way.margin_db, way.receiver)
    if way.receiver.receives is Planes.H_OR_V:
        # Past 45 degrees the other antenna takes over.
        limit_deg = np.minimum(limit_deg, 45)
        return [_Arc(matched_deg, limit_deg), _Arc(matched_deg + 90, limit_deg)]
    return [_Arc(matched_deg, limit_deg)]


def _overlaps(one: _Arc, other: _Arc) -> list[tuple[Floats, Floats]]:
    """The low and high ends of what two arcs share. On a circle they can meet at both ends."""
    near_way_deg = fold(other.centre_deg - one.centre_deg)
    far_way_deg = near_way_deg - np.copysign(180, near_way_deg)
    ranges_deg = []
    for apart_deg in (near_way_deg, far_way_deg):
        low_deg = np.maximum(-one.half_width_deg, apart_deg - other.half_width_deg)
        high_deg = np.minimum(one.half_width_deg, apart_deg + other.half_width_deg)
        high_deg = np.maximum(low_deg, high_deg)
        ranges_deg.append((one.centre_deg + low_deg, one.centre_deg + high_deg))
    return ranges_deg


def _chance_within(ranges_deg: Sequence[tuple[Floats, Floats]], sigma_deg: Floats) -> Floats:
    """The chance that the folded error lies in one of these ranges, each given by its two ends."""
    integral = _folded_normal_integral(np.array(ranges_deg), sigma_deg)
    chances = integral[:, 1] - integral[:, 0]
    return np.asarray(np.clip(chances.sum(axis=0), 0, 1))


def _folded_normal_integral(angle_deg: Floats, sigma_deg: Floats) -> Floats:
    """The integral, from 0 to an angle, of a normal density that repeats every 180 degrees."""
    integral = angle_deg / 180

    narrow = sigma_deg < _ONE_PEAK_SIGMA_DEG
    if narrow.any():
        from_peak_deg = fold(angle_deg[..., narrow])
        z_scores = from_peak_deg / np.maximum(sigma_deg[narrow], 1e-6)
        integral[..., narrow] += _erf(z_scores / np.sqrt(2)) / 2 - from_peak_deg / 180

    wide = ~narrow & (sigma_deg < _FLAT_SIGMA_DEG)
    angle_rad = np.radians(angle_deg[..., wide])
    sigma_rad = np.radians(sigma_deg[wide])
    for n in range(1, _HARMONICS + 1):
        amplitude = np.exp(-2 * (n * sigma_rad) ** 2)
        if amplitude.max(initial=0) > 1e-9:
            integral[..., wide] += amplitude * np.sin(2 * n * angle_rad) / (n * np.pi)
    return integral


def _erf(x: Floats) -> Floats:
    """The error function, which numpy lacks. Abramowitz and Stegun 7.1.26, good to 1.5e-7."""
    u = 1 / (1 + 0.3275911 * abs(x))
    series = np.polyval([1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592, 0], u)
    return np.asarray(np.copysign(1 - series * np.exp(-x * x), x))
