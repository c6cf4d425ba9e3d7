"""Passes of common Moon: finding them, and summing one up."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, runs
from emetui.core.forecast import Forecast, predict
from emetui.core.polarity import Path
from emetui.core.sked import Sked
from emetui.core.span import DAY, FIRST_S, LAST_S, MINUTE, day_from, stamp, whole_minute
from emetui.errors import InputError

SEARCH_DAYS = 30
"""The Moon goes through all its declinations in less."""
CONTACT_S = 6 * MINUTE


class PassSummary(NamedTuple):
    start_s: float
    end_s: float
    shares: dict[Path, float]
    longest: tuple[float, float] | None
    """The start and length of the longest two-way stretch."""
    openings_s: list[float]
    """The lengths of the two-way stretches long enough for a contact."""
    chance: float
    unsure: bool
    is_part: bool
    """The span begins or ends while the Moon is up."""


def summarise(forecast: Forecast, rows: slice) -> PassSummary:
    t, codes = forecast.t[rows], forecast.path_codes[rows]
    stretches = runs(codes == Path.TWO_WAY)
    lengths_s = [(one.stop - one.start) * forecast.step_s for one in stretches]
    longest = stretches[int(np.argmax(lengths_s))] if stretches else None
    return PassSummary(
        float(t[0]),
        float(t[-1]),
        {path: float((codes == path).mean()) for path in Path},
        longest and (float(t[longest.start]), max(lengths_s)),
        [length for length in lengths_s if length >= CONTACT_S],
        float(forecast.chance[rows].mean()),
        bool(forecast.unsure[rows].mean() > 0.25),
        _is_cut(forecast, t),
    )


def _is_cut(forecast: Forecast, t: Floats) -> bool:
    if t[0] > forecast.t[0] and t[-1] < forecast.t[-1]:
        return False
    beyond = np.array([t[0] - forecast.step_s, t[-1] + forecast.step_s])
    return bool(predict(forecast.sked, beyond).up.any())


def first_minute(sked: Sked, from_s: float, step_s: float, up: bool) -> float | None:
    """Searching forward or back, the first minute at which the common Moon is `up`, or is not."""
    for first, last in ((0, 2 * DAY), (2 * DAY, SEARCH_DAYS * DAY)):
        t = from_s + step_s * np.arange(first / MINUTE, last / MINUTE)
        found = (predict(sked, t).up == up) & (t >= FIRST_S) & (t <= LAST_S)
        if found.any():
            return float(t[found.argmax()])
    return None


def next_common_moon(sked: Sked, from_s: float) -> float | None:
    """The first minute from `from_s` on with the Moon at both, within SEARCH_DAYS."""
    return first_minute(sked, -whole_minute(-from_s), MINUTE, up=True)


def neighbouring_pass(sked: Sked, t: float, direction: int) -> float | None:
    """The start of the pass after (+1) or before (-1) the one at `t`."""
    found: float | None = whole_minute(t)
    for up in (False, True) if direction > 0 else (False, True, False):
        if found is not None:
            found = first_minute(sked, found, direction * MINUTE, up)
    return found if found is None or direction > 0 else found + MINUTE


def pass_start(sked: Sked, t: float) -> float:
    """When the pass under way at `t` began, up to a day back; else `t`."""
    earlier = t - day_from(0)
    up = predict(sked, earlier).up
    return float(earlier[-1] if up.all() else earlier[max(int(up.argmin()) - 1, 0)])


def pass_end(sked: Sked, t: float) -> float | None:
    """The last minute of the pass under way at `t`; None if that has no end in sight."""
    sets_s = first_minute(sked, whole_minute(t), MINUTE, up=False)
    return None if sets_s is None else sets_s - MINUTE


def whole_pass(sked: Sked, from_s: float) -> Floats:
    """The minutes of the pass under way at `from_s`, or of the next; a day at most."""
    first_s = next_common_moon(sked, from_s)
    if first_s is None:
        raise InputError(f"there is no common Moon in the 30 days from {stamp(from_s)}")
    t = day_from(max(pass_start(sked, first_s), first_s - DAY + MINUTE))
    return t[runs(predict(sked, t).up)[0]]
