"""Drawing courses: possible histories of the angle and the level through a slot.

With no readings they are drawn from the forecast's own error model, and with readings from the
lock's posterior. Arrays are [slot, minute, course].
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from emetui.core.antenna import Planes
from emetui.core.arrays import Floats, Ints, fold
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.contact import draws
from emetui.core.contact.draws import COURSES
from emetui.core.contact.slots import Slots
from emetui.core.lock.belief import Belief
from emetui.core.lock.error_model import Paths, covariances
from emetui.core.lock.posterior import SAMPLES, Process
from emetui.core.lock.regimes import CALM
from emetui.core.polarity import Direction
from emetui.core.sked import DX, HOME

_KNOT_MIN = 4
"""The error is drawn at knots so many minutes apart, and is linear between. Numerical.

The ripple is slower than this.
"""
_MOST_KNOTS = 60
"""A longer slot has its knots further apart. Numerical."""
_JITTER_DEG = 0.3
"""An independent error at each knot, which keeps a covariance well conditioned. Numerical."""
_ALL_ROUND_SIGMA_DEG = 90.0
"""From this standard deviation on, the folded error is flat."""
_SURE_RESULTANT = math.exp(-2 * math.radians(UNSURE_SIGMA_DEG) ** 2)
"""The mean resultant length of an angle that is only just not a guess."""
_SAMPLE_OF_COURSE = np.arange(COURSES) * SAMPLES // COURSES
"""For each course, the index of the posterior's sample that it takes.

The samples are in order of regime, so an even choice keeps each regime's share.
"""


class Courses:
    """The courses through some slots."""

    def __init__(self, slots: Slots) -> None:
        self.slots = slots
        self._sked = slots.estimate.sked
        self._plain = slots.estimate.plain

    @property
    def has_fixed_margin(self) -> bool:
        """Whether the margin is taken as exact, with no uncertainty in the level."""
        return self._plain.is_margin_fixed and self._belief_in_level is None

    def direction(self, end: int, minutes: Ints) -> Direction:
        """The way toward one end in these minutes, with no error. Arrays are [slot, minute, 1]."""
        rows = self.slots.rows[:, minutes, None]
        return self._plain.setting.part(rows).directions(self._plain.faraday_deg[rows])[end]

    # The loss

    def calling_loss_db(self, end: int, minutes: Ints) -> Floats:
        """The polarity loss at one end, before the sender has heard that end.

        A sender that can choose goes by the likeliest angle. Where that is a guess, it sends H
        and V by turns, changing with each of these minutes.
        """
        way = self.direction(end, minutes)
        error_deg = self.error_deg(minutes)
        if not _has_a_choice(way):
            return way.loss_db(error_deg)
        resultant = np.exp(2j * np.radians(error_deg)).mean(axis=-1, keepdims=True)
        likeliest_deg = np.degrees(np.angle(resultant)) / 2
        by_turns_deg = 90.0 * (np.arange(len(minutes)) % 2)[:, None]
        is_guess = abs(resultant) < _SURE_RESULTANT
        sent_deg = np.where(is_guess, by_turns_deg, _best_sent_deg(way, likeliest_deg))
        return replace(way, sent_deg=sent_deg).loss_db(error_deg)

    def least_loss_db(self, end: int, minutes: Ints) -> Floats:
        """The polarity loss at one end, if a sender that can choose knows the angle."""
        way = self.direction(end, minutes)
        error_deg = self.error_deg(minutes)
        if _has_a_choice(way):
            way = replace(way, sent_deg=_best_sent_deg(way, error_deg))
        return way.loss_db(error_deg)

    # The angle

    def error_deg(self, minutes: Ints) -> Floats:
        """By how much the Faraday rotation exceeds the plain forecast's in these minutes."""
        before, into = np.divmod(minutes, self._knot_min)
        share = (into / self._knot_min).astype(np.float32)[:, None]
        at_knots_deg = self._error_at_knots_deg
        return (1 - share) * at_knots_deg[:, before] + share * at_knots_deg[:, before + 1]

    @property
    def _knot_min(self) -> int:
        return max(_KNOT_MIN, math.ceil(self.slots.rows.shape[1] / _MOST_KNOTS))

    @cached_property
    def _error_at_knots_deg(self) -> Floats:
        slot_count, minute_count = self.slots.rows.shape
        # The last knot lies past the slot's end, and is given its last minute.
        knot_minutes = np.arange(0, minute_count + self._knot_min, self._knot_min)
        knot_rows = self.slots.rows[:, np.minimum(knot_minutes, minute_count - 1)]
        normals = draws.normal_knots(len(knot_minutes))
        jitter = _JITTER_DEG**2 * np.eye(len(knot_minutes))

        error_deg = np.empty((slot_count, len(knot_minutes), COURSES), np.float32)
        for courses, means_deg, covariance in self._processes(self._plain.paths.part(knot_rows)):
            cholesky = np.linalg.cholesky(covariance + jitter)
            drawn_deg = means_deg + cholesky @ normals[:, courses]
            is_all_round = cholesky[:, :1, :1] > _ALL_ROUND_SIGMA_DEG
            shift_deg = self._even_start_deg[..., courses] - drawn_deg[:, :1]
            error_deg[..., courses] = drawn_deg + np.where(is_all_round, shift_deg, 0)
        return error_deg

    @cached_property
    def _even_start_deg(self) -> Floats:
        """[slot, 1, course]: first errors that are evenly spread about home's antenna.

        Drawn at random, an error of many turns would hit and miss the nulls by chance, differently
        each minute.
        """
        twist_deg = self.direction(HOME, np.zeros(1, int)).twist_deg
        return np.asarray(180 * draws.uniform(draws.PHASE) - fold(twist_deg))

    def _processes(self, knots: Paths) -> list[Process]:
        """The error's distribution at the knots, for each group of courses that share one."""
        belief = self.slots.belief
        if belief is None:
            covariance = CALM.combine(covariances(knots, knots))
            return [Process(np.arange(COURSES), np.zeros(1), covariance)]

        # A fixed antenna that is turned by 90 degrees acts as that much more rotation.
        switch_deg: Floats = np.zeros((len(knots.t), 1, SAMPLES))
        if belief.has_heard_dx and belief.sked.dx.antenna.sends is Planes.ONE:
            _, is_switched = belief.dx_polarisation(self.slots.start_s)
            switch_deg = 90.0 * is_switched.T[:, None]

        processes = []
        for samples, means_deg, covariance in belief.posterior.error_processes(
            knots, bool(belief.own)
        ):
            courses = np.flatnonzero(np.isin(_SAMPLE_OF_COURSE, samples, kind="table"))
            chosen = _SAMPLE_OF_COURSE[courses]
            means_deg = means_deg[..., np.searchsorted(samples, chosen)] + switch_deg[..., chosen]
            processes.append(Process(courses, means_deg, covariance))
        return processes

    # The level

    @property
    def _belief_in_level(self) -> Belief | None:
        """The slots' belief if the margins are to come from its level, or else None."""
        belief = self.slots.belief
        if belief is None or self._sked.margin_db is not None:
            return None
        if belief.has_heard_level:
            return belief
        # Silences alone speak for a weak signal too, unless a margin stands in for the level.
        has_silences = any(not observation.kind.is_angle for observation in belief.own)
        return belief if has_silences and not self._plain.is_margin_fixed else None

    def margin_db(self, end: int, minutes: Ints) -> Floats:
        """The polarity loss that one end can bear in these minutes, before fading."""
        rows = self.slots.rows[:, minutes, None]
        if belief := self._belief_in_level:
            return self._believed_margin_db(belief, end, rows).astype(np.float32)
        margin_db = self._plain.setting.margins_db[end, rows].astype(np.float32)
        if self._plain.is_margin_fixed:
            return np.asarray(margin_db)
        uncertainty = self._plain.level_uncertainty
        shared_db = uncertainty.sigma_db * draws.normal(draws.SHARED_LEVEL)
        half_apart_db = uncertainty.ways_apart_db / 2 * draws.normal(draws.LEVELS_APART)
        if self._sked.is_echo:
            return np.asarray(margin_db + shared_db)
        return np.asarray(margin_db + shared_db + (half_apart_db if end == DX else -half_apart_db))

    def _believed_margin_db(self, belief: Belief, end: int, rows: Ints) -> Floats:
        plain = self._plain
        station = belief.posterior.last_station
        way = belief.state_ways[1 - end if belief.is_swapped else end]
        is_mistaken = station.is_mistaken[_SAMPLE_OF_COURSE]
        expected_db = plain.level_db[end, rows]
        if not belief.has_heard_level:
            expected_db = plain.setting.margins_db[end, rows] + plain.contact_threshold_db[rows]
        level_db = np.where(is_mistaken, plain.usual_level_db[end, rows], expected_db)
        level_db += station.level_db[way, _SAMPLE_OF_COURSE]

        # A sample's level is itself normal: a part that both ways share, and one of each way's own.
        shared_variance = station.level_covariance(HOME, DX)[_SAMPLE_OF_COURSE]
        own_variance = station.level_covariance(way, way)[_SAMPLE_OF_COURSE] - shared_variance
        drift_variance = station.drift_variance(self.slots.start_s)[:, None, None]
        level_db += np.sqrt(shared_variance + drift_variance) * draws.normal(draws.SHARED_LEVEL)
        own_normal = draws.normal(draws.LEVELS_APART) * (1 if way == DX else -1)
        level_db += np.sqrt(np.maximum(own_variance, 0)) * own_normal
        return np.asarray(level_db - plain.contact_threshold_db[rows])


def _has_a_choice(way: Direction) -> bool:
    """Whether the sender can choose its polarisation, and the receiver cares."""
    if way.steady_loss_db is not None or way.sender.sends is Planes.ONE:
        return False
    # To an antenna that takes the better of H and V, those two are alike.
    return way.sender.sends is Planes.ANY or way.receiver.receives is Planes.ONE


def _best_sent_deg(way: Direction, error_deg: Floats) -> Floats:
    """What the sender would choose, if it knew the rotation to have this error."""
    return replace(way, twist_deg=way.twist_deg + error_deg).tx_deg
