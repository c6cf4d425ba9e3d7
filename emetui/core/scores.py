"""How a forecast did against what was heard, and whether there is enough to tell."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats

FEWEST = 10
"""Assumed: nothing is judged on fewer periods than this."""
PERIODS_PER_TRIAL = 3
"""Assumed: neighbouring periods fail together, so this many count as one independent trial."""
CLEAR_SIGMAS = 2.0
"""A difference of fewer standard errors than this may be luck."""
NEAR_SHARE = 0.1
"""Assumed: a chance has held if the share that decoded is within this of it."""
_SUREST = 0.9
"""A chance's scatter is taken as at least that of this chance, or one fade would condemn 99 %."""


class Verdict(Enum):
    """How a figure compares with what it should be, or with its rival."""

    TOO_FEW = auto()
    """There are too few periods to say anything."""
    LEVEL = auto()
    UNCLEAR = auto()
    """It differs, but by no more than luck could make it."""
    LOWER = auto()
    HIGHER = auto()


class Errors(NamedTuple):
    """A forecast's errors beside those of a simple rule, over the periods that have both."""

    periods: int
    forecast: float
    rule: float
    """The mean absolute error of the forecast, and of the rule."""
    bias: float
    """The mean of the forecast less what was heard."""
    verdict: Verdict
    """How the forecast's errors compare with the rule's."""


class Reliability(NamedTuple):
    """Some periods for which a chance was given, and how many of them came true."""

    periods: int
    hits: int
    said: float
    """The mean chance."""
    verdict: Verdict
    """How the chance that was given compares with the share that came true."""


def errors(of_forecast: Floats, of_rule: Floats, negligible: float) -> Errors | None:
    """Compare two sets of errors, which are NaN where there is none. None if no period has both.

    They are level if their means differ by no more than `negligible`.
    """
    has_both = ~np.isnan(of_forecast) & ~np.isnan(of_rule)
    if not has_both.any():
        return None
    of_forecast = of_forecast[has_both]
    of_rule = of_rule[has_both]
    excess = abs(of_forecast) - abs(of_rule)
    return Errors(
        periods=len(excess),
        forecast=float(abs(of_forecast).mean()),
        rule=float(abs(of_rule).mean()),
        bias=float(of_forecast.mean()),
        verdict=_verdict(float(excess.mean()), float(excess.std()), len(excess), negligible),
    )


def reliability(chances: Floats, came_true: Bools) -> Reliability:
    """Whether chances of, say, 80 % came true eight times in ten. There must be at least one."""
    said = float(chances.mean())
    excess = said - float(came_true.mean())
    bounded = min(max(said, 1 - _SUREST), _SUREST)
    verdict = _verdict(excess, math.sqrt(bounded * (1 - bounded)), len(chances), NEAR_SHARE)
    return Reliability(len(chances), int(came_true.sum()), said, verdict)


def by_chance(chances: Floats, came_true: Bools, edges: Sequence[float]) -> list[Reliability]:
    """The reliability of each class of chance that has any, the highest first. `edges` rise."""
    class_of = np.searchsorted(edges, chances, "right")
    found = []
    for index in np.unique(class_of)[::-1]:
        is_in_class = class_of == index
        found.append(reliability(chances[is_in_class], came_true[is_in_class]))
    return found


def _verdict(excess: float, scatter: float, periods: int, negligible: float) -> Verdict:
    """Judge a mean `excess` over some periods, each with the standard deviation `scatter`."""
    if periods < FEWEST:
        return Verdict.TOO_FEW
    if abs(excess) <= negligible:
        return Verdict.LEVEL
    standard_error = scatter / math.sqrt(periods / PERIODS_PER_TRIAL)
    if abs(excess) <= CLEAR_SIGMAS * standard_error:
        return Verdict.UNCLEAR
    return Verdict.HIGHER if excess > 0 else Verdict.LOWER
