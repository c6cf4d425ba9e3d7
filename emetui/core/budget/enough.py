"""With a rig not known: how large a station would be enough."""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emetui.core.budget.beam import dish_gain_dbi
from emetui.core.budget.link import Link
from emetui.core.budget.noise import own_noise_k
from emetui.core.chance import SUREST, budget_doubt_db, odds_of
from emetui.core.station import Rig

_CHANCE = 0.8
_DISHES_M = (0.6, 0.8, 1, 1.2, 1.5, 1.8, 2.4, 3, 3.7, 4.5, 6, 8, 10, 15)
_GAINS_DBI = tuple(range(12, 31))
# Up to this many MHz: a modest station's watts, and its noise figure in dB.
_USUAL = ((500, 500, 0.5), (3000, 100, 0.5), (7000, 50, 1.0), (np.inf, 25, 1.0))


class Enough(NamedTuple):
    rig: Rig
    dish_m: float | None
    """None on the bands of yagis."""


def enough(link: Link, loss_db: float) -> Enough | None:
    """The smallest that gives good odds at the link's one time, at each end that has no rig."""
    sked = link.sked
    power_w, figure_db = next(usual for top_mhz, *usual in _USUAL if sked.freq_mhz < top_mhz)
    antennas: list[tuple[float, float | None]] = [(gain, None) for gain in _GAINS_DBI]
    if sked.freq_mhz > 900:
        antennas = [(dish_gain_dbi(size, sked.freq_mhz), size) for size in _DISHES_M]
    choices = [Enough(Rig(power_w, gain, own_noise_k(figure_db)), size) for gain, size in antennas]

    def will_do(one: Enough) -> bool:
        home, dx = (replace(end, rig=end.rig or one.rig) for end in sked.ends)
        tried = replace(link, sked=replace(sked, home=home, dx=dx))
        doubt_db = budget_doubt_db(sked.freq_mhz)
        here, there = (tried.level_db - loss_db - tried.threshold_db)[:, None] / doubt_db
        return bool(SUREST * odds_of(here, there, 1, doubt_db).two_way[0] >= _CHANCE)

    return next(iter(choices[bisect_left(choices, True, key=will_do) :]), None)
