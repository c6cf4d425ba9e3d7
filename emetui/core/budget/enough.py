"""Where a rig is not known: finding the smallest station that would make the path work."""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emetui.core.budget.beam import dish_gain_dbi
from emetui.core.budget.link import LinkBudget
from emetui.core.budget.noise import own_noise_k
from emetui.core.chance import SUREST, budget_sigma_db, chances_of
from emetui.core.sked import DX, HOME
from emetui.core.station import Rig

_GOOD_CHANCE = 0.8
_DISHES_FROM_MHZ = 900
_DISHES_M = (0.6, 0.8, 1, 1.2, 1.5, 1.8, 2.4, 3, 3.7, 4.5, 6, 8, 10, 15)
_YAGI_GAINS_DBI = range(12, 31)


class _Equipment(NamedTuple):
    """What a modest station is assumed to have, on the bands under a frequency."""

    under_mhz: float
    power_w: float
    noise_figure_db: float


_MODEST = (
    _Equipment(under_mhz=500, power_w=500, noise_figure_db=0.5),
    _Equipment(under_mhz=3000, power_w=100, noise_figure_db=0.5),
    _Equipment(under_mhz=7000, power_w=50, noise_figure_db=1.0),
    _Equipment(under_mhz=np.inf, power_w=25, noise_figure_db=1.0),
)


class Enough(NamedTuple):
    """A modest station with an antenna of some size."""

    rig: Rig
    dish_m: float | None
    """None on the bands of yagis."""


def enough(budget: LinkBudget, loss_db: float) -> Enough | None:
    """The smallest station that gives a good chance, put at each end that has no rig.

    `budget` has one row, and `loss_db` is its polarity loss. None if no antenna would do.
    """
    choices = _smallest_first(budget.sked.freq_mhz)

    def will_do(choice: Enough) -> bool:
        return _chance_with(choice.rig, budget, loss_db) >= _GOOD_CHANCE

    first = bisect_left(choices, True, key=will_do)
    return choices[first] if first < len(choices) else None


def _smallest_first(freq_mhz: float) -> list[Enough]:
    """The stations to choose from on a band."""
    modest = next(equipment for equipment in _MODEST if freq_mhz < equipment.under_mhz)

    def rig(gain_dbi: float) -> Rig:
        return Rig(modest.power_w, gain_dbi, own_noise_k(modest.noise_figure_db))

    if freq_mhz > _DISHES_FROM_MHZ:
        return [Enough(rig(dish_gain_dbi(dish_m, freq_mhz)), dish_m) for dish_m in _DISHES_M]
    return [Enough(rig(gain_dbi), None) for gain_dbi in _YAGI_GAINS_DBI]


def _chance_with(rig: Rig, budget: LinkBudget, loss_db: float) -> float:
    """The chance of a two-way path, with this rig at each end that has none."""
    sked = budget.sked
    home = replace(sked.home, rig=sked.home.rig or rig)
    dx = replace(sked.dx, rig=sked.dx.rig or rig)
    equipped = replace(budget, sked=replace(sked, home=home, dx=dx))
    level_sigma_db = budget_sigma_db(sked.freq_mhz)
    spare = (equipped.level.db - loss_db - equipped.threshold_db) / level_sigma_db
    # The loss is known, so there is only one outcome.
    chances = chances_of(spare[[HOME]], spare[[DX]], 1, level_sigma_db)
    return float(SUREST * chances.two_way[0])
