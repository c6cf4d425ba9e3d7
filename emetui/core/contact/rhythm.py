"""How long and how often nulls and openings come, which is known even where their times are not."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, count_leading
from emetui.core.contact.chance import Contacts
from emetui.core.contact.courses import Courses
from emetui.core.contact.slots import shares
from emetui.core.estimate import Estimate
from emetui.core.polarity import WhoHears, codes_of
from emetui.core.sked import DX, HOME
from emetui.core.span import HOUR, MINUTE

AHEAD_S = 2 * HOUR
"""How far ahead the rhythm is taken, and the longest that anyone is told to call. Chosen."""
CONTACT_S = 6 * MINUTE
"""Assumed: the time that a contact takes, which is six periods of a minute."""
_WORTH_CALLING_SHARE = 0.9
"""Chosen: it is worth calling until this share of the contacts that could come have come."""
_RAREST_SHARE = 0.02
"""Chosen: nulls are not reported if they, or the times between, take less of the time than this."""


class Nulls(NamedTuple):
    """The times in which one end does not decode the other, on average."""

    length_s: float
    interval_s: float
    """From the start of one to the start of the next."""


class PassShares(NamedTuple):
    """The expected outcome of a pass: who hears whom for how much of it, and its openings."""

    shares: dict[WhoHears, float]
    """The share of the time that each kind of path has."""
    openings: float
    """How many stretches of two-way path are long enough for a contact."""
    mean_opening_s: float
    longest_opening_s: float


def worth_calling_s(contacts: Contacts, row: int, period_s: float) -> float:
    """How long it is worth calling from a row on: after that, waiting adds little."""
    by_period = contacts.by_period(row, AHEAD_S)
    periods = count_leading(by_period < _WORTH_CALLING_SHARE * by_period[-1]) + 1
    return periods * period_s


def nulls(estimate: Estimate, row: int) -> Nulls | None:
    """The nulls to expect from a row on, at the expected level. None if they do not come and go."""
    courses = _courses(estimate, row, int(AHEAD_S // MINUTE))
    minutes = np.arange(count_leading(courses.slots.has_moon[0]))
    ends = [end for end in (HOME, DX) if estimate.angle_counts[end]]
    if not ends:
        return None
    # These are [end, minute, course].
    loss_db = np.array([courses.least_loss_db(end, minutes)[0] for end in ends])
    margins_db = np.array([courses.margin_db(end, minutes)[0] for end in ends])
    is_null = loss_db >= margins_db.mean(axis=-1, keepdims=True)
    share = float(is_null.mean())
    if not _RAREST_SHARE < share < 1 - _RAREST_SHARE:
        return None
    # Each null has two edges. Counting both gives a fair mean, though many nulls are cut off.
    count = np.diff(is_null, axis=1).sum(axis=1).mean() / 2
    if count == 0:
        return None
    interval_s = float((len(minutes) - 1) * MINUTE / count)
    return Nulls(length_s=share * interval_s, interval_s=interval_s)


def pass_shares(estimate: Estimate) -> PassShares:
    """The expected shares and openings of an estimate that is one pass, by the minute."""
    courses = _courses(estimate, 0, len(estimate))
    minutes = np.arange(len(estimate))
    loss_db = np.array([courses.least_loss_db(end, minutes)[0] for end in (HOME, DX)])
    margins_db = np.array([courses.margin_db(end, minutes)[0] for end in (HOME, DX)])
    codes = codes_of(loss_db, margins_db)

    by_course_s = [_openings_s(is_open) for is_open in (codes == WhoHears.TWO_WAY).T]
    all_s = np.concatenate(by_course_s)
    return PassShares(
        shares={path: float((codes == path).mean()) for path in WhoHears},
        openings=len(all_s) / len(by_course_s),
        mean_opening_s=float(all_s.mean()) if len(all_s) else 0.0,
        longest_opening_s=float(np.mean([lengths_s.max(initial=0) for lengths_s in by_course_s])),
    )


def _courses(estimate: Estimate, row: int, minutes: int) -> Courses:
    """The courses of one slot, by the lock or the plain forecast, whichever counts for more."""
    slot_shares = shares(estimate, np.array([row]), minutes)
    return Courses(max(slot_shares, key=lambda share: float(share.weight[0])).slots)


def _openings_s(is_open: Bools) -> Floats:
    """The lengths of the stretches that are long enough for a contact."""
    edges = np.flatnonzero(np.diff(is_open, prepend=False, append=False))
    lengths_s = (edges[1::2] - edges[0::2]) * float(MINUTE)
    return lengths_s[lengths_s >= CONTACT_S]
