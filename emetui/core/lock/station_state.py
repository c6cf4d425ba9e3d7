"""What each particle holds about one station: its level, its polarisation and its presence."""

# So that the annotations do not load numpy.random, which only a run of the filter needs.
from __future__ import annotations

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.budget.link import WAYS_APART_DB
from emetui.core.level import LevelUncertainty
from emetui.core.lock.observations import TO_DX, Turnover
from emetui.core.span import HOUR

LEVEL_DRIFT_DB = 0.7
"""The standard deviation of a level's random walk after one hour. Assumed."""
MISTAKEN_SIGMA_DB = 10.0
"""The standard deviation of a level about the usual one, if the details given are mistaken.

Assumed.
"""
MISTAKEN_SHARE = 0.25
"""The share of the particles that begin by taking the given details for mistaken. Numerical."""


class StationState:
    """The state of the station whose track is being taken, for every particle.

    Given a particle's polarisation loss, an SNR is linear in the level. So the level is not
    sampled: each particle has a Kalman filter of two numbers, one for each way. They are
    correlated, so that a station which is strong here is expected to hear well.
    """

    def __init__(
        self, count: int, uncertainty: LevelUncertainty, random: np.random.Generator
    ) -> None:
        self.is_absent: Bools = np.zeros(count, bool)
        """[particle]: whether the station has stopped sending."""
        self.is_switched: Bools = np.zeros((2, count), bool)
        """[way, particle]: whether the sender is 90 degrees from what it is taken to use."""
        self.is_mistaken: Bools = np.zeros(count, bool)
        """[particle]: whether what was given of the stations is wrong."""
        if uncertainty.mistaken_probability:
            self.is_mistaken = random.random(count) < MISTAKEN_SHARE
        self.level_db: Floats = np.zeros((2, count))
        """[way, particle]: the mean of the level, above that which the particle first expected."""

        home_sigma_db = np.where(self.is_mistaken, MISTAKEN_SIGMA_DB, uncertainty.sigma_db)
        apart_db = np.where(self.is_mistaken, WAYS_APART_DB, uncertainty.ways_apart_db)
        self._level_covariance: Floats = np.tile(home_sigma_db**2, (2, 2, 1))
        """[way, way, particle], as it was at the last update."""
        self._level_covariance[TO_DX, TO_DX] += apart_db**2
        self._level_updated_s: float | None = None

    def importance_weight(self, uncertainty: LevelUncertainty) -> Floats:
        """For each new particle, the weight that makes up for drawing so many mistaken ones."""
        if_mistaken = uncertainty.mistaken_probability / MISTAKEN_SHARE
        if_right = (1 - uncertainty.mistaken_probability) / (1 - MISTAKEN_SHARE)
        return np.where(self.is_mistaken, if_mistaken, if_right)

    def keep(self, chosen: Ints) -> None:
        """Replace the particles by those with these indices."""
        self.is_absent = self.is_absent[chosen]
        self.is_switched = self.is_switched[:, chosen]
        self.is_mistaken = self.is_mistaken[chosen]
        self.level_db = self.level_db[:, chosen]
        self._level_covariance = self._level_covariance.take(chosen, axis=2)

    def absence_probability(self, turnover: Turnover) -> Floats:
        """For each particle, the probability that the station is away by the next observation."""
        return np.where(self.is_absent, 1 - turnover.return_probability, turnover.leave_probability)

    def level_covariance(self, way: int, other_way: int) -> Floats:
        """For each particle, the covariance of two ways' levels at the last update."""
        return np.asarray(self._level_covariance[way, other_way])

    def drift_variance(self, t: Floats | float) -> Floats:
        """The variance of what both levels drift by, between the last update and `t`."""
        updated_s = t if self._level_updated_s is None else self._level_updated_s
        return np.asarray(LEVEL_DRIFT_DB**2 * np.abs(t - updated_s) / HOUR)

    def kalman_update(self, way: int, t: float, innovation: Floats, snr_sigma_db: Floats) -> None:
        """Update both levels by an SNR that was `innovation` standard deviations over its mean."""
        self._level_covariance += self.drift_variance(t)
        gain_db = self._level_covariance[way] / snr_sigma_db
        self.level_db += gain_db * innovation
        self._level_covariance -= gain_db[:, None] * gain_db
        self._level_updated_s = t
