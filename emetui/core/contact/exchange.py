"""The exchange: calls, report, R-report and RRR, each repeated until it arrives."""

from typing import NamedTuple

import numpy as np

from emetui.core.antenna import Planes
from emetui.core.arrays import Floats, Ints
from emetui.core.chance import FADING_DB, LOST_PROBABILITY, SUREST, normal_cdf
from emetui.core.contact.courses import Courses
from emetui.core.contact.draws import COURSES
from emetui.core.sked import DX, HOME
from emetui.core.span import MINUTE

MESSAGES = 4
_DECODER_SIGMA_DB = 0.7
"""Measured on WSJT-X's Q65 decoder: how gradually a steady signal begins to decode."""


class _Arrives(NamedTuple):
    """The probability that a message arrives at one end, as [slot, turn, course]."""

    calls: Floats
    answer: Floats
    """For a message after the calls. It is higher if the sender has measured the other's angle."""


def completed_by_period(courses: Courses, period_count: int, messages_left: Ints) -> Floats:
    """[slot, period]: the chance that the contact is complete by the end of each period.

    Home sends in the slot's first period. With all `MESSAGES` left, either end's calls may arrive
    first; with fewer, home's message is the next.
    """
    sked = courses.slots.estimate.sked
    minute_of = ((np.arange(period_count) + 0.5) * sked.mode.period_s // MINUTE).astype(int)
    arrives = {DX: _arrives(courses, DX, minute_of[0::2])}
    if sked.is_echo:
        return _echo_heard(arrives[DX].calls, period_count)
    arrives[HOME] = _arrives(courses, HOME, minute_of[1::2])

    # The probability of each state, as [slot, course]. `due[end, n]` is the state in which n
    # messages are left, and that end is to hear the next.
    slot_count = len(messages_left)
    unheard = np.zeros((slot_count, COURSES), np.float32)
    due = np.zeros((2, MESSAGES, slot_count, COURSES), np.float32)
    for slot, left in enumerate(messages_left.tolist()):
        if left == MESSAGES:
            unheard[slot] = 1
        else:
            due[DX, left, slot] = 1

    completed = np.empty((slot_count, period_count))
    for period in range(period_count):
        turn, is_dxs = divmod(period, 2)
        hearer, sender = (HOME, DX) if is_dxs else (DX, HOME)
        answered = due[hearer, 1:] * arrives[hearer].answer[:, turn]
        due[hearer, 1:] -= answered
        due[sender, :-1] += answered
        called = unheard * arrives[hearer].calls[:, turn]
        unheard -= called
        due[sender, -1] += called
        completed[:, period] = due[:, 0].sum(axis=(0, 2))
    return np.asarray(SUREST * completed / COURSES)


def _echo_heard(arrives: Floats, period_count: int) -> Floats:
    """[slot, period]: the chance that an echo has been heard by then. One is enough."""
    by_turn = 1 - np.cumprod(1 - arrives, axis=1).mean(axis=2)
    return np.asarray(SUREST * by_turn.repeat(2, axis=1)[:, :period_count])


def _arrives(courses: Courses, end: int, minutes: Ints) -> _Arrives:
    margin_db = courses.margin_db(end, minutes)
    has_moon = courses.slots.has_moon[:, minutes, None]
    if_strong = has_moon * np.float32(1 - LOST_PROBABILITY)

    def probability(loss_db: Floats) -> Floats:
        if courses.has_fixed_margin:
            return np.asarray(if_strong * (loss_db < margin_db))
        sigma_db = float(np.hypot(FADING_DB, _DECODER_SIGMA_DB))
        return np.asarray(if_strong * normal_cdf((margin_db - loss_db) / sigma_db))

    calls = probability(courses.calling_loss_db(end, minutes))
    sender = courses.slots.estimate.sked.ends[1 - end]
    if sender.antenna.receives is not Planes.ANY:
        return _Arrives(calls, answer=calls)
    return _Arrives(calls, answer=probability(courses.least_loss_db(end, minutes)))
