"""The best slot in a stretch of common Moon. The answer, `windows` and `who` all go by this one."""

import math

import numpy as np

from emetui.core.arrays import Bools, Floats
from emetui.core.chance import LARGEST_LOG_ODDS, LOGISTIC, budget_sigma_db
from emetui.core.forecast import Forecast
from emetui.core.level import Basis
from emetui.core.span import MINUTE

_ROUND_MIN = 15
"""A sked begins on a quarter of an hour, if the window has room for that."""
_AS_GOOD_CHANCE = 0.02
"""Chosen: the chance of a contact cannot tell apart slots that are nearer than this."""
_AS_GOOD_DB = 0.02
"""Slots whose conditions are nearer than this count as equal."""


def slot_rows(forecast: Forecast) -> int:
    """How many rows the sked's slot takes, with those at both of its ends."""
    return math.ceil(forecast.sked.slot_s / forecast.step_s) + 1


def best_slot(forecast: Forecast, window: slice, suits: Bools | None = None) -> slice | None:
    """The rows of the best slot in a window that has the Moon throughout; None if none suits.

    It has the highest chance of a contact. Where that cannot tell slots apart, the conditions
    decide, and then the Moon's height. A window shorter than the slot is taken whole. `suits`
    tells, for each row of the window, whether a slot may include it.
    """
    count = min(slot_rows(forecast), window.stop - window.start)
    # These have a value for each row at which a slot can start.
    starts = np.arange(window.start, window.stop - count + 1)
    is_left = np.ones(len(starts), bool) if suits is None else running_mean(suits, count) == 1
    if not is_left.any():
        return None
    is_round = forecast.t[starts] // MINUTE % _ROUND_MIN == 0
    if (is_left & is_round).any():
        is_left &= is_round

    chances = np.nan_to_num(forecast.contacts.chances(starts[is_left]))
    is_left[is_left] = chances >= chances.max() - _AS_GOOD_CHANCE

    in_hand_db = running_margin_db(_in_hand_db(forecast, window), count, forecast.sked.freq_mhz)
    is_left &= in_hand_db >= in_hand_db[is_left].max() - _AS_GOOD_DB

    lower_el_deg = np.minimum(forecast.home_el_deg[window], forecast.dx_el_deg[window])
    best = int(starts[np.where(is_left, running_mean(lower_el_deg, count), -np.inf).argmax()])
    return slice(best, best + count)


def _in_hand_db(forecast: Forecast, window: slice) -> Floats:
    """The margin to spare in each row, plus the conditions unless a level includes them."""
    if forecast.sked.basis in (Basis.MARGIN, Basis.NONE):
        return forecast.spare_db[window] + forecast.conditions_db[window]
    return forecast.spare_db[window]


def running_mean(values: Floats | Bools, rows: int) -> Floats:
    """The mean of each run of so many rows."""
    return np.convolve(values, np.ones(rows), "valid") / rows


def running_margin_db(margins_db: Floats, rows: int, freq_mhz: float) -> Floats:
    """For each run of so many rows, the one margin that would give its mean chance.

    So it is above zero just where that chance is over half, which a mean of decibels is not.
    """
    scale_db = budget_sigma_db(freq_mhz) / LOGISTIC
    against = np.exp(-np.clip(margins_db / scale_db, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS))
    works = running_mean(1 / (1 + against), rows)
    fails = running_mean(against / (1 + against), rows)
    return scale_db * np.log(works / fails)
