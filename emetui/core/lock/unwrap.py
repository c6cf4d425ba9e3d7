"""String readings, each known only modulo 180 degrees, into continuous chains.

A small Kalman filter follows the residual and its rate. Where a reading could belong to more
than one half turn, or be wild, or begin a new chain, each story is followed until one wins.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, Ints
from emetui.core.lock.process import RATE_PER_S, ROUGHNESS_PER_S3, ripple_variance
from emetui.core.span import HOUR

# Costs are negative log likelihoods.
_ANY_ANGLE = math.log(180)
_WILD, _BREAK = _ANY_ANGLE + 3, _ANY_ANGLE + 6
_HOPELESS = 8.0
# The noise of a reading, and the cost of supposing it: weak signals give rough angles.
_NOISES_DEG = ((5.0, 0.0), (12.0, 3.0), (25.0, 5.0))
_STORIES_KEPT = 8
_LOST_COUNT_DEG = 65.0
_LONGEST_GAP_S = 6 * HOUR


@dataclass(frozen=True)
class Chain:
    rows: Ints
    residual_deg: Floats
    """Continuous, and right but for a whole number of half turns."""
    noise_deg: float
    angle_doubt_deg: float = 0.0
    rate_doubt_deg_s: float = 0.0
    """How far its end may be off because another story fits nearly as well."""


class _Step(NamedTuple):
    before: "_Step | None"
    row: int
    residual_deg: float
    starts_chain: bool


class _Story(NamedTuple):
    cost: float
    t: float
    angle: float
    rate: float
    covariance: tuple[float, float, float]
    last: _Step | None


def chains(t: Floats, residual_deg: Floats, sigma_deg: Floats) -> list[Chain]:
    """Readings and chains are in order of time. Wild readings are in no chain."""
    tried = []
    for noise_deg, cost in _NOISES_DEG:
        stories = _stories(t, residual_deg, sigma_deg, noise_deg)
        tried.append((stories[0].cost + cost, noise_deg, stories))
        # As good a fit as this noise allows: more of it cannot do better.
        if stories[0].cost < len(t) * math.log(7 * noise_deg):
            break
    cost, noise_deg, stories = min(tried, key=lambda one: one[0])
    # Several readings that fit no better than random angles would are not to be trusted at all.
    if len(t) >= 6 and cost > len(t) * _ANY_ANGLE + 1:
        return []

    found: list[Chain] = []
    steps: list[_Step] = []
    step = stories[0].last
    while step:
        steps.append(step)
        if step.starts_chain:
            _, rows, values, _ = zip(*reversed(steps), strict=True)
            doubts = () if found else _doubts(stories)
            found.append(Chain(np.array(rows), np.array(values), noise_deg, *doubts))
            steps = []
        step = step.before
    return found[::-1]


def _stories(t: Floats, residual_deg: Floats, sigma_deg: Floats, noise_deg: float) -> list[_Story]:
    """The likeliest first."""
    noise = noise_deg**2 + ripple_variance(sigma_deg, np.diff(t, prepend=t[0])) / 2
    stories = [_Story(0.0, -math.inf, 0.0, 0.0, (0.0, 0.0, 0.0), None)]
    for row, reading in enumerate(np.array([t, residual_deg, sigma_deg, noise]).T.tolist()):
        stories = [after for story in stories for after in _continue(story, row, *reading)]
        if len(stories) > 1:
            stories = _likeliest(stories)
    return stories


def _doubts(stories: list[_Story]) -> tuple[float, float]:
    best = stories[0]
    apart = [
        (
            math.remainder(one.angle + one.rate * min(best.t - one.t, HOUR) - best.angle, 180),
            one.rate - best.rate,
        )
        for one in stories
    ]
    odds = [math.exp(best.cost - one.cost) for one in stories]
    angle, rate = np.sqrt(np.average(np.square(apart), axis=0, weights=odds))
    return angle, rate


def _likeliest(stories: list[_Story]) -> list[_Story]:
    stories.sort(key=lambda story: story.cost)
    kept = [stories[0]]
    for story in stories[1:]:
        if story.cost > kept[0].cost + _HOPELESS or len(kept) == _STORIES_KEPT:
            break
        # Stories that have come to agree on the present need not both be followed.
        if not any(_agree(story, other) for other in kept):
            kept.append(story)
    return kept


def _agree(a: _Story, b: _Story) -> bool:
    same_angle = abs(math.remainder(a.angle - b.angle, 180)) < 2
    return a.t == b.t and same_angle and (a.rate - b.rate) ** 2 <= a.covariance[2] / 4


def _cost(miss: float, variance: float) -> float:
    return (miss * miss / variance + math.log(2 * math.pi * variance)) / 2


def _continue(
    story: _Story, row: int, t: float, residual: float, sigma: float, noise: float
) -> Iterator[_Story]:
    def new_chain(cost: float, before: _Step | None) -> _Story:
        covariance = (noise, 0.0, (RATE_PER_S * sigma) ** 2)
        step = _Step(before, row, residual, True)
        return _Story(story.cost + cost, t, residual, 0.0, covariance, step)

    dt = min(t - story.t, _LONGEST_GAP_S)
    roughness = ROUGHNESS_PER_S3 * sigma * sigma * dt
    aa, ar, rr = story.covariance
    aa += dt * (2 * ar + dt * (rr + roughness / 3))
    ar += dt * (rr + roughness / 2)
    rr += roughness
    variance = aa + noise
    if story.last is None or dt == _LONGEST_GAP_S or variance > _LOST_COUNT_DEG**2:
        # Only the forecast can speak against this reading, and only where it is itself sure.
        unlocked = sigma * sigma + noise
        cost = _ANY_ANGLE if unlocked > 45**2 else min(_cost(residual, unlocked), _BREAK)
        yield new_chain(cost, story.last)
        if cost > _ANY_ANGLE:
            yield story._replace(cost=story.cost + _WILD)
        return

    expected = story.angle + story.rate * dt
    nearest = math.remainder(residual - expected, 180)
    covariance = (aa * noise / variance, ar * noise / variance, rr - ar * ar / variance)
    for miss in (nearest, nearest - math.copysign(180, nearest)):
        if miss * miss < 25 * variance:
            angle, rate = expected + miss * aa / variance, story.rate + miss * ar / variance
            step = _Step(story.last, row, expected + miss, False)
            yield _Story(story.cost + _cost(miss, variance), t, angle, rate, covariance, step)
    if nearest * nearest > 6 * variance:
        yield story._replace(cost=story.cost + _WILD)
        # If a lone reading is all that speaks against this one, that may be the wild one.
        lone = story.last.starts_chain
        yield new_chain(_WILD + 0.1, story.last.before) if lone else new_chain(_BREAK, story.last)
