"""Passes of common Moon: finding where they begin and end."""

import math

import numpy as np

from emetui.core.arrays import Floats, count_leading
from emetui.core.forecast import predict
from emetui.core.sked import Sked
from emetui.core.span import DAY, FIRST_S, LAST_S, MINUTE, day_from, stamp, whole_minute
from emetui.errors import InputError

SEARCH_DAYS = 30
"""How far to look for the Moon. It goes through all its declinations in less."""
_FIRST_SEARCH_DAYS = 2
"""Nearly every search ends within this, so it is tried by itself first."""


def first_minute(sked: Sked, from_s: float, step_s: float, up: bool) -> float | None:
    """The first minute at which the common Moon is `up`, or is not; None if it is not found.

    `step_s` is a minute to search forward, and minus a minute to search back.
    """
    for from_day, to_day in ((0, _FIRST_SEARCH_DAYS), (_FIRST_SEARCH_DAYS, SEARCH_DAYS)):
        t = from_s + step_s * np.arange(from_day * DAY / MINUTE, to_day * DAY / MINUTE)
        found = (predict(sked, t).up == up) & (t >= FIRST_S) & (t <= LAST_S)
        if found.any():
            return float(t[found.argmax()])
    return None


def next_common_moon(sked: Sked, from_s: float) -> float | None:
    """The first minute from `from_s` on with the Moon at both, within SEARCH_DAYS."""
    return first_minute(sked, math.ceil(from_s / MINUTE) * float(MINUTE), MINUTE, up=True)


def neighbouring_pass(sked: Sked, t: float, direction: int) -> float | None:
    """The start of the pass after (+1) or before (-1) the one at `t`."""
    step_s = direction * MINUTE
    between_s = first_minute(sked, whole_minute(t), step_s, up=False)
    if between_s is None:
        return None
    inside_s = first_minute(sked, between_s, step_s, up=True)
    if inside_s is None or direction > 0:
        return inside_s
    # Going back, that was the pass's last minute.
    before_s = first_minute(sked, inside_s, step_s, up=False)
    return None if before_s is None else before_s + MINUTE


def pass_start(sked: Sked, t: float) -> float:
    """When the pass under way at `t` began, up to a day back; with no Moon, `t` itself."""
    backward = t - day_from(0)
    minutes_up = count_leading(predict(sked, backward).up)
    if minutes_up == 0:
        return float(t)
    return float(backward[minutes_up - 1])


def pass_end(sked: Sked, t: float) -> float | None:
    """The last minute of the pass under way at `t`; None if that has no end in sight."""
    down_s = first_minute(sked, whole_minute(t), MINUTE, up=False)
    return None if down_s is None else down_s - MINUTE


def whole_pass(sked: Sked, from_s: float) -> Floats:
    """The minutes of the pass under way at `from_s`, or of the next; a day at most."""
    up_s = next_common_moon(sked, from_s)
    if up_s is None:
        raise InputError(f"there is no common Moon in the {SEARCH_DAYS} days from {stamp(from_s)}")
    t = day_from(pass_start(sked, up_s))
    return t[: count_leading(predict(sked, t).up)]
