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
from emetui.core.lock.process import (
    RATE_PER_S,
    READING_NOISE_DEG,
    ROUGHNESS_PER_S3,
    ripple_variance,
)
from emetui.core.span import HOUR

# Costs are negative log likelihoods.
_ANY_ANGLE = math.log(180)
_WILD, _BREAK = _ANY_ANGLE + 3, _ANY_ANGLE + 4
_HOPELESS = 8.0
_STORIES_KEPT = 8
_LOST_COUNT_DEG = 65.0
_LONGEST_GAP_S = 6 * HOUR


@dataclass(frozen=True)
class Chain:
    rows: Ints
    residual_deg: Floats
    """Continuous, and right but for a whole number of half turns."""
    rate_doubt_deg_s: float
    """How far the rate may be off because another story fits nearly as well."""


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
    """Readings must be in order of time. Wild ones are in no chain."""
    noise = READING_NOISE_DEG**2 + ripple_variance(sigma_deg, np.diff(t, prepend=t[0])) / 2
    stories = [_Story(0.0, -math.inf, 0.0, 0.0, (0.0, 0.0, 0.0), None)]
    readings = zip(
        t.tolist(), residual_deg.tolist(), sigma_deg.tolist(), noise.tolist(), strict=True
    )
    for row, reading in enumerate(readings):
        stories = [after for story in stories for after in _continue(story, row, *reading)]
        if len(stories) > 1:
            stories = _likeliest(stories)

    best = stories[0]
    odds = [math.exp(best.cost - story.cost) for story in stories]
    doubt = math.sqrt(np.average([(s.rate - best.rate) ** 2 for s in stories], weights=odds))
    found: list[Chain] = []
    steps: list[_Step] = []
    step = best.last
    while step:
        steps.append(step)
        if step.starts_chain:
            rows = np.array([s.row for s in reversed(steps)])
            values = np.array([s.residual_deg for s in reversed(steps)])
            found.append(Chain(rows, values, 0.0 if found else doubt))
            steps = []
        step = step.before
    return found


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
    return a.t == b.t and same_angle and (a.rate - b.rate) ** 2 < a.covariance[2] / 4


def _continue(
    story: _Story, row: int, t: float, residual: float, sigma: float, noise: float
) -> Iterator[_Story]:
    def new_chain(cost: float, before: _Step | None) -> _Story:
        covariance = (noise, 0.0, (RATE_PER_S * sigma) ** 2)
        step = _Step(before, row, residual, True)
        return _Story(story.cost + cost, t, residual, 0.0, covariance, step)

    dt = t - story.t
    if story.last is None or dt > _LONGEST_GAP_S:
        yield new_chain(_ANY_ANGLE, story.last)
        return
    roughness = ROUGHNESS_PER_S3 * sigma * sigma * dt
    aa, ar, rr = story.covariance
    aa += dt * (2 * ar + dt * (rr + roughness / 3))
    ar += dt * (rr + roughness / 2)
    rr += roughness
    variance = aa + noise
    if variance > _LOST_COUNT_DEG**2:
        yield new_chain(_ANY_ANGLE, story.last)
        return

    expected = story.angle + story.rate * dt
    nearest = math.remainder(residual - expected, 180)
    covariance = (aa * noise / variance, ar * noise / variance, rr - ar * ar / variance)
    for miss in (nearest, nearest - math.copysign(180, nearest)):
        if miss * miss < 25 * variance:
            cost = (miss * miss / variance + math.log(2 * math.pi * variance)) / 2
            angle, rate = expected + miss * aa / variance, story.rate + miss * ar / variance
            step = _Step(story.last, row, expected + miss, False)
            yield _Story(story.cost + cost, t, angle, rate, covariance, step)
    if nearest * nearest > 6 * variance:
        yield story._replace(cost=story.cost + _WILD)
        # If a lone reading is all that speaks against this one, that was the wild one.
        yield new_chain(_BREAK, story.last.before if story.last.starts_chain else story.last)
