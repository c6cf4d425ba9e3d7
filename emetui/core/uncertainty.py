"""The range that holds eight outcomes in ten, which the charts draw as a band."""

from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.polarity import Direction

_LEFT_OUT = 0.1
"""The share of outcomes on each side of the range."""
SIGMAS = NormalDist().inv_cdf(1 - _LEFT_OUT)
"""How far the range reaches on each side of a normal mean, in standard deviations."""
_SAMPLES = 64
_STRIDE = 27
"""The step with which quantiles are dealt to samples. Numerical.

It has no factor in common with a power of two, so each is dealt once; and the result is all but
independent of the samples' own order.
"""


class Range(NamedTuple):
    """One outcome in ten lies under `low`, and one in ten over `high`."""

    low: Floats
    high: Floats


def of_samples(samples: Floats, sigma: Floats | float = 0.0) -> Range:
    """The range of [sample, n], with a normal error of standard deviation `sigma` added to each."""
    count = len(samples)
    dealt = normal_quantiles(count)[np.arange(count) * _STRIDE % count]
    in_order = np.sort((samples + np.float32(sigma) * dealt[:, None]).T, axis=1)
    left_out = int(count * _LEFT_OUT)
    return Range(in_order[:, left_out], in_order[:, -1 - left_out])


def loss_samples_db(way: Direction, sigma_deg: Floats) -> Floats:
    """The polarity loss as [sample, n], over a Faraday rotation with this standard deviation."""
    return way.loss_db(normal_quantiles(_SAMPLES)[:, None] * sigma_deg)


@cache
def normal_quantiles(count: int) -> Floats:
    """So many standard normal numbers, each in the middle of an equal share, from the lowest up."""
    shares = (np.arange(count) + 0.5) / count
    return np.array([NormalDist().inv_cdf(share) for share in shares.tolist()], np.float32)
