"""The odds of a path, when the Faraday rotation is known only to a deviation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, fold
from emetui.core.polarity import Direction, decode_limit_deg

UNSURE_SIGMA_DEG = 40.0
"""Past this deviation, a folded angle is little better than a guess."""
FADING_DB = 2.0
"""From one period to the next."""
LOGISTIC = 1.702
"""With this slope the logistic curve is within 0.01 of the normal one."""
SUREST = 0.99
"""What is left of a chance after all that no budget foresees."""
_APART = 0.65
_NODES = (np.arange(24, dtype=np.float32)[:, None] + 0.5) / 12 - 1


def two_way_chance(to_home: Direction, to_dx: Direction, sigma_deg: Floats) -> Floats:
    """Each direction hears over arcs of the Faraday error; add up the odds of their overlaps."""
    overlaps = []
    for centre, reach in _hearing_arcs(to_home):
        for other_centre, other_reach in _hearing_arcs(to_dx):
            nearest = fold(other_centre - centre)
            for apart in (nearest, nearest - np.copysign(180, nearest)):
                low = np.maximum(-reach, apart - other_reach)
                high = np.maximum(low, np.minimum(reach, apart + other_reach))
                overlaps.append((centre + low, centre + high))
    return _chance_within(overlaps, sigma_deg)


def one_way_chance(way: Direction, sigma_deg: Floats) -> Floats:
    arcs = [(centre - reach, centre + reach) for centre, reach in _hearing_arcs(way)]
    return _chance_within(arcs, sigma_deg)


class Odds(NamedTuple):
    two_way: Floats
    one_way: Floats
    """[home or DX, n]"""
    spare_db: Floats
    """The steady margin, the same both ways, that would give those odds of two-way."""


def budget_doubt_db(freq_mhz: float) -> float:
    """One deviation of a link budget, with fading. From 24 GHz up the model is hardly tested."""
    return float(np.hypot(FADING_DB, 3.0 if freq_mhz < 24_000 else 6.0))


def odds_with_fading(
    to_home: Direction, to_dx: Direction, sigma_deg: Floats, doubt_db: float
) -> Odds:
    """Over the Faraday error, and over margins that are themselves in doubt."""
    sigma = np.clip(sigma_deg, 0.01, 90).astype(np.float32)
    # Where the nodes go all round, they are tied to home's antenna: tied to the forecast,
    # they would hit and miss the nulls by chance, and rank equal minutes differently.
    all_round = fold(_NODES * 90 - np.nan_to_num(to_home.mismatch_deg).astype(np.float32))
    error = np.where(sigma < 30, _NODES * 3 * sigma, all_round)
    weight = sum(
        np.exp(-0.5 * np.minimum(((error + turn) / sigma) ** 2, 100)) for turn in (-180, 0, 180)
    )
    home, dx = (way.margin_db.astype(np.float32) - way.loss_db(error) for way in (to_home, to_dx))
    return odds_of(home / doubt_db, dx / doubt_db, weight / np.sum(weight, axis=0), doubt_db)


def odds_of(home: Floats, dx: Floats, weight: Floats | float, doubt_db: float) -> Odds:
    """From the spare margins in deviations, as [outcome, n].

    The two are taken to follow Gumbel's bivariate logistic law, which is close to a normal one
    with a correlation of 0.6: the budget's error is common to them, the fading is not.
    """
    home, dx = (np.clip(LOGISTIC * spare, -40, 40) for spare in (home, dx))
    shared = np.exp(np.log1p(np.exp(-abs(home - dx) / _APART)) * _APART - np.minimum(home, dx))
    works = weight / (1 + shared)
    two_way, fails = works.sum(axis=0).astype(float), (works * shared).sum(axis=0).astype(float)
    one_way = np.array([(weight / (1 + np.exp(-one))).sum(axis=0) for one in (home, dx)], float)
    return Odds(two_way, one_way, doubt_db / LOGISTIC * np.log(two_way / fails))


def _hearing_arcs(way: Direction) -> list[tuple[Floats, Floats]]:
    """Centre and half-width of each arc; they do not overlap."""
    if way.steady_loss_db is not None:
        return [(np.zeros(len(way.twist_deg)), 90.0 * way.hears)]
    centre, reach = -way.mismatch_deg, decode_limit_deg(way.margin_db, way.receiver)
    if way.receiver.kind == "HV":
        return [(centre + turn, np.minimum(reach, 45)) for turn in (0, 90)]
    return [(centre, reach)]


def _chance_within(arcs_deg: Sequence[tuple[Floats, Floats]], sigma_deg: Floats) -> Floats:
    """By the integral of a normal density that repeats every 180 degrees."""
    ends_deg = np.array(arcs_deg)
    cdf = ends_deg / 180
    if (narrow := sigma_deg < 22).any():
        near, sigma = fold(ends_deg[..., narrow]), np.maximum(sigma_deg[narrow], 1e-6)
        cdf[..., narrow] += _erf(near / sigma / np.sqrt(2)) / 2 - near / 180
    # A wider one is a short Fourier series, and a very wide one is flat.
    wide = ~narrow & (sigma_deg < 150)
    angle, sigma = np.radians(ends_deg[..., wide]), np.radians(sigma_deg[wide])
    for n in range(1, 6):
        if (weight := np.exp(-2 * (n * sigma) ** 2)).max(initial=0) > 1e-9:
            cdf[..., wide] += weight * np.sin(2 * n * angle) / (n * np.pi)
    return np.asarray(np.clip((cdf[:, 1] - cdf[:, 0]).sum(axis=0), 0, 1))


def _erf(x: Floats) -> Floats:
    """Abramowitz and Stegun 7.1.26, good to 1.5e-7. numpy has none, and scipy is too heavy."""
    u = 1 / (1 + 0.3275911 * abs(x))
    series = np.polyval([1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592, 0], u)
    return np.asarray(np.copysign(1 - series * np.exp(-x * x), x))
