"""The chance of a contact, for any rows of a forecast."""

import math
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, Ints
from emetui.core.contact.courses import Courses
from emetui.core.contact.exchange import MESSAGES, completed_by_period
from emetui.core.contact.signs import Signs, readings_of_dx, signs_at
from emetui.core.contact.slots import shares
from emetui.core.estimate import Estimate
from emetui.core.level import Basis
from emetui.core.reading import Reading
from emetui.core.span import HOUR, MINUTE

_LONGEST_SLOT_S = 12 * HOUR
"""A longer slot is given the chance of this one, which bounds the work. Numerical."""


class ContactsSoFar(NamedTuple):
    """A cache of an estimate's chances of a contact, which outlives each `Contacts`."""

    chance: Floats
    """The chance for each row; NaN until it is asked for."""
    readings: list[Reading]
    """Home's readings of the DX on this band, in order of time."""

    @classmethod
    def of(cls, estimate: Estimate) -> "ContactsSoFar":
        """Make an empty cache for an estimate."""
        # A forecast to many places is not of the sked's own DX, so its readings do not apply.
        readings = [] if estimate.dx.site.is_many else readings_of_dx(estimate.sked)
        return cls(np.full(len(estimate), np.nan), readings)


class Contacts:
    """The chances of an estimate's slots. Each is worked out once, and is kept in `so_far`."""

    def __init__(self, estimate: Estimate, so_far: ContactsSoFar) -> None:
        self._estimate = estimate
        self._chance, self._readings = so_far

    def signs(self, row: int) -> Signs:
        """What had been heard of the DX by a row."""
        return signs_at(self._estimate.sked, self._readings, float(self._estimate.t[row]))

    def chance(self, row: int) -> float:
        """The chance for the sked's slot from one row on; NaN with no Moon, or no level."""
        return float(self.chances(np.array([row]))[0])

    def chances(self, rows: Ints) -> Floats:
        """The `chance` of each of these rows."""
        estimate = self._estimate
        has_chance = estimate.up[rows]
        if estimate.sked.basis is Basis.NONE:
            has_chance &= estimate.is_level_heard[rows] & (estimate.sked.margin_db is None)
        wanted = rows[has_chance & np.isnan(self._chance[rows])]
        if len(wanted):
            at_the_end = self._by_period(wanted, estimate.sked.slot_s, kept=slice(-1, None))
            self._chance[wanted] = at_the_end.ravel()
        return np.asarray(self._chance[rows])

    def by_period(self, row: int, length_s: float) -> Floats:
        """The chance of being done by the end of each period, from a row that has the Moon."""
        return np.asarray(self._by_period(np.array([row]), length_s, slice(None))[0])

    def _by_period(self, rows: Ints, length_s: float, kept: slice) -> Floats:
        """[row, period]: the chance of being done by then. `kept` selects the periods."""
        period_s = self._estimate.sked.mode.period_s
        period_count = max(int(min(length_s, _LONGEST_SLOT_S) // period_s), 1)
        minutes = math.ceil(period_count * period_s / MINUTE)
        messages_left = np.full(len(rows), MESSAGES)
        if self._readings:
            messages_left[:] = [self.signs(row).messages_left for row in rows.tolist()]

        chances = np.zeros((len(rows), len(range(period_count)[kept])))
        for which, slots, weight in shares(self._estimate, rows, minutes):
            completed = completed_by_period(Courses(slots), period_count, messages_left[which])
            chances[which] += weight[:, None] * completed[:, kept]
        return chances
