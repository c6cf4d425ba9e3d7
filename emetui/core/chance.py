"""The odds of a path, when the Faraday rotation is known only to a deviation."""

import numpy as np

from emetui.core.arrays import Floats, fold
from emetui.core.polarity import Direction, decode_limit_deg

UNSURE_SIGMA_DEG = 40.0
"""Past this deviation, a folded angle is little better than a guess."""
_NODES = (np.arange(36.0)[:, None] + 0.5) / 18 - 1


def two_way_chance(to_home: Direction, to_dx: Direction, sigma_deg: Floats) -> Floats:
    """Each direction hears over arcs of the Faraday error; add up the odds of their overlaps."""
    chance = np.zeros(len(sigma_deg))
    for centre, reach in _hearing_arcs(to_home):
        for other_centre, other_reach in _hearing_arcs(to_dx):
            nearest = fold(other_centre - centre)
            for apart in (nearest, nearest - np.copysign(180, nearest)):
                low = np.maximum(-reach, apart - other_reach)
                high = np.maximum(low, np.minimum(reach, apart + other_reach))
                chance += _wrapped_cdf(centre + high, sigma_deg)
                chance -= _wrapped_cdf(centre + low, sigma_deg)
    return np.clip(chance, 0, 1)


def one_way_chances(to_home: Direction, to_dx: Direction, sigma_deg: Floats) -> Floats:
    """[home or DX, n]"""
    chances = np.zeros((2, len(sigma_deg)))
    for chance, way in zip(chances, (to_home, to_dx), strict=True):
        for centre, reach in _hearing_arcs(way):
            chance += _wrapped_cdf(centre + reach, sigma_deg) - _wrapped_cdf(
                centre - reach, sigma_deg
            )
    return np.clip(chances, 0, 1)


def expected_spare_db(to_home: Direction, to_dx: Direction, sigma_deg: Floats) -> Floats:
    """The margin left in whichever direction is the worse, averaged over the Faraday error."""
    sigma = np.clip(sigma_deg, 0.01, 90)
    # Where the nodes go all round, they are tied to home's antenna: tied to the forecast,
    # they would hit and miss the nulls by chance, and rank equal minutes differently.
    all_round = fold(_NODES * 90 - np.nan_to_num(to_home.mismatch_deg))
    error = np.where(sigma < 30, _NODES * 3 * sigma, all_round)
    weight = sum(np.exp(-0.5 * ((error + turn) / sigma) ** 2) for turn in (-180, 0, 180))
    spare = np.minimum(*(way.margin_db - way.loss_db(error) for way in (to_home, to_dx)))
    return np.average(spare, axis=0, weights=weight)


def _hearing_arcs(way: Direction) -> list[tuple[Floats, Floats]]:
    """Centre and half-width of each arc; they do not overlap."""
    if way.steady_loss_db is not None:
        return [(np.zeros(len(way.twist_deg)), 90.0 * way.hears)]
    centre, reach = -way.mismatch_deg, decode_limit_deg(way.margin_db, way.receiver)
    if way.receiver.kind == "HV":
        return [(centre + turn, np.minimum(reach, 45)) for turn in (0, 90)]
    return [(centre, reach)]


def _wrapped_cdf(angle_deg: Floats, sigma_deg: Floats) -> Floats:
    """The integral from 0 of a normal density that repeats every 180 degrees."""
    cdf = angle_deg / 180
    narrow = sigma_deg < 22
    near = fold(angle_deg[narrow])
    cdf[narrow] += _erf(near / np.maximum(sigma_deg[narrow], 1e-6) / np.sqrt(2)) / 2 - near / 180
    # A wider one is a short Fourier series, and a very wide one is flat.
    wide = ~narrow & (sigma_deg < 150)
    angle, sigma = np.radians(angle_deg[wide]), np.radians(sigma_deg[wide])
    terms = (np.exp(-2 * (n * sigma) ** 2) * np.sin(2 * n * angle) / n for n in range(1, 6))
    cdf[wide] += sum(terms) / np.pi
    return cdf


def _erf(x: Floats) -> Floats:
    """Abramowitz and Stegun 7.1.26, good to 1.5e-7. numpy has none, and scipy is too heavy."""
    u = 1 / (1 + 0.3275911 * abs(x))
    series = np.polyval([1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592, 0], u)
    return np.asarray(np.copysign(1 - series * np.exp(-x * x), x))
