"""The fixed numbers that courses are drawn with, so that a question always gets one answer.

They are a Korobov lattice, which covers the possibilities more evenly than random numbers do.
"""

from functools import cache

import numpy as np

from emetui.core.arrays import Floats, Ints
from emetui.core.uncertainty import normal_quantiles

COURSES = 251
"""How many courses stand for all that may happen. A lattice needs a prime. Numerical."""
_MULTIPLIER = 27
"""The lattice's multiplier: one of those that spread neighbouring dimensions best. Numerical."""

# The lattice's dimensions, the weightiest first. The knots of the angle take all that follow.
PHASE = 0
SHARED_LEVEL = 1
LEVELS_APART = 2
FIRST_KNOT = 3


@cache
def _ranks(dimension: int) -> Ints:
    """The numbers from 0 up to `COURSES`, in this dimension's order."""
    middle = COURSES // 2
    stride = pow(_MULTIPLIER, dimension, COURSES)
    return ((np.arange(COURSES) - middle) * stride + middle) % COURSES


def uniform(dimension: int) -> Floats:
    """For each course, a number between 0 and 1."""
    return (_ranks(dimension) + 0.5) / COURSES


def normal(dimension: int) -> Floats:
    """For each course, a standard normal number."""
    return normal_quantiles(COURSES)[_ranks(dimension)]


def normal_knots(count: int) -> Floats:
    """[knot, course]: standard normal numbers. A knot's numbers do not depend on `count`."""
    return np.array([normal(FIRST_KNOT + knot) for knot in range(count)])
