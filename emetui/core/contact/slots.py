"""Finding the forecast's rows for each minute of some slots, and the belief that serves each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.budget.link import LinkBudget
from emetui.core.estimate import Estimate
from emetui.core.geometry import Site
from emetui.core.lock.belief import Belief
from emetui.core.span import MINUTE

_MINUTES_AT_ONCE = 2000
"""The slots times their minutes that are worked out together, which bounds the memory."""


class Slots(NamedTuple):
    """Slots of one length that begin with the Moon up. All have one belief, or all have none."""

    estimate: Estimate
    rows: Ints
    """[slot, minute]: rows of `estimate.plain`. From moonset on, the last row is repeated."""
    has_moon: Bools
    """[slot, minute]: whether the Moon has been up at both ends all along."""
    belief: Belief | None

    @property
    def start_s(self) -> Floats:
        """When each begins."""
        return np.asarray(self.estimate.budget.t[self.rows[:, 0]])


class Share(NamedTuple):
    """Some of the slots that were asked for, under one belief or under the plain forecast.

    `which` indexes the slots asked for. `weight` is, for each, how much this result counts.
    """

    which: Ints
    slots: Slots
    weight: Floats


def shares(estimate: Estimate, starts: Ints, minutes: int) -> Iterator[Share]:
    """Yield, in batches, the slots of `minutes` that begin at the rows `starts`, with the Moon up.

    Where a lock is fading, a slot comes twice: by the lock, and by the plain forecast.
    """
    at_once = max(_MINUTES_AT_ONCE // minutes, 1)
    for first in range(0, len(starts), at_once):
        which = np.arange(first, min(first + at_once, len(starts)))
        slots = _slots(estimate, starts[which], minutes)
        for share in _by_belief(slots):
            yield share._replace(which=which[share.which])


def _slots(estimate: Estimate, starts: Ints, minutes: int) -> Slots:
    """The slots in the estimate's own rows if it has them all, or else in a new estimate."""
    t = estimate.t[starts, None] + MINUTE * np.arange(minutes)
    rows = np.minimum(starts[:, None] + np.arange(minutes), len(estimate) - 1)
    has_moon = np.logical_and.accumulate(estimate.up[rows], axis=1)
    # A minute is needed unless the Moon had set in the one before.
    is_missing = estimate.t[rows[:, 1:]] != t[:, 1:]
    if estimate.dx.site.is_many or (is_missing & has_moon[:, :-1]).any():
        estimate, rows = _estimate_at(estimate, starts, t)
        has_moon = np.logical_and.accumulate(estimate.up[rows], axis=1)
    rows_with_moon = np.cumsum(estimate.up)[rows] - 1
    held = np.maximum.accumulate(np.where(has_moon, rows_with_moon, 0), axis=1)
    return Slots(estimate, held, has_moon, belief=None)


def _estimate_at(like: Estimate, starts: Ints, t: Floats) -> tuple[Estimate, Ints]:
    """A new estimate for the times `t`, which are [slot, minute], and the row of each."""
    far = like.dx.site
    if far.is_many:
        of_row = starts.repeat(t.shape[1])
        places = Site(far.lat_deg[of_row], far.lon_deg[of_row])
        rows = np.arange(t.size).reshape(t.shape)
        return Estimate(LinkBudget.of(like.sked, t.ravel(), places)), rows
    times, rows = np.unique(t, return_inverse=True)
    return Estimate(LinkBudget.of(like.sked, times, far)), rows.reshape(t.shape)


def _by_belief(slots: Slots) -> Iterator[Share]:
    """Split the slots by the belief that serves their first minute.

    Whatever weight the lock leaves goes to a last share, of the plain forecast.
    """
    first_rows = slots.rows[:, 0]
    plain_weight = np.ones(len(first_rows))
    if lock := slots.estimate.rotation.lock:
        for rows, belief in lock.served:
            which = np.flatnonzero(np.isin(first_rows, rows, kind="table"))
            if len(which):
                weight = lock.weight[first_rows[which]]
                plain_weight[which] -= weight
                yield Share(which, _part(slots, which, belief), weight)
    which = np.flatnonzero(plain_weight)
    if len(which):
        yield Share(which, _part(slots, which, None), plain_weight[which])


def _part(slots: Slots, which: Ints, belief: Belief | None) -> Slots:
    return Slots(slots.estimate, slots.rows[which], slots.has_moon[which], belief)
