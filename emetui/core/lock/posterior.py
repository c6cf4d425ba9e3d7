"""The posterior that the filter leaves, and what it predicts for any path at any time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.lock.error_model import Paths, covariances, trend_deg, variances
from emetui.core.lock.regimes import Regime
from emetui.core.lock.station_state import StationState

SAMPLES = 512
"""How many equally weighted particles stand for the posterior. Numerical."""


class RegimeSamples(NamedTuple):
    """The posterior's samples that are of one regime."""

    regime: Regime
    samples: Ints
    """Their indices among all the samples."""
    inverse_cholesky: Floats
    """[row, row]: the inverse of L, where L L' is the regime's covariance."""
    whitened: Floats
    """[sample, row]: z, where L z are the errors that the sample has drawn, less their mean."""


class Process(NamedTuple):
    """The Gaussian process of the error along some slots, for the samples of one regime."""

    samples: Ints
    means_deg: Floats
    """[slot, knot, sample]"""
    covariance: Floats
    """[slot, knot, knot]"""


class Posterior(NamedTuple):
    """The posterior, as `SAMPLES` equally likely samples. Each is itself a Gaussian process."""

    paths: Paths
    """A row for each moment of each observation."""
    last_rows: Ints
    """[observation]: the row of its last moment, which is at the reading's own time."""
    by_regime: list[RegimeSamples]
    is_of_last_track: Bools
    """[row]: whether it belongs to the last track, which is the anchor."""
    has_last_track_angles: bool
    outlier_probability: Floats
    """[observation]: the probability that it is an outlier."""
    absent_probability: Floats
    """[observation]: the probability that its station had stopped sending by then."""
    is_switched: Bools
    """[sample, observation]: whether the far station was then sending 90 degrees off."""
    last_station: StationState
    """The final state of the last track's station, by sample."""

    def predict_error(self, target: Paths, is_last_track: bool) -> tuple[Floats, Floats]:
        """The mean and standard deviation of the error on the target paths, as [sample, n].

        This is Gaussian-process regression on the errors that each sample has drawn. If the
        target is the last track's own path, it shares that track's bias and trend.
        """
        own_parts = variances(target)
        turn_deg = self._trend_deg(target, is_last_track)
        means_deg = np.empty((SAMPLES, len(target.t)), np.float32)
        sigmas_deg = np.empty_like(means_deg)
        for (regime, samples, _, whitened), loadings in self._loadings(target, is_last_track):
            prior_variance = regime.combine(own_parts)
            if is_last_track:
                prior_variance += regime.along_track(turn_deg, turn_deg)
            explained_variance = (loadings * loadings).sum(axis=0)
            prior_mean_deg = (regime.trend_error * turn_deg).astype(np.float32)
            means_deg[samples] = prior_mean_deg + whitened @ loadings.astype(np.float32)
            sigmas_deg[samples] = np.sqrt(np.maximum(prior_variance - explained_variance, 0))
        return means_deg, sigmas_deg

    def error_processes(self, knots: Paths, is_last_track: bool) -> Iterator[Process]:
        """The error along each of some slots, jointly at its `knots`, which are [slot, knot].

        The samples of one regime share a covariance, so there is a process for each regime.
        """
        slot_count, knot_count = knots.t.shape
        prior_parts = covariances(knots, knots)
        turn_deg = self._trend_deg(knots, is_last_track)[..., None]
        for group, flat_loadings in self._loadings(knots.flattened(), is_last_track):
            regime, samples, _, whitened = group
            prior_covariance = regime.combine(prior_parts)
            if is_last_track:
                prior_covariance += regime.along_track(turn_deg, turn_deg.swapaxes(1, 2))
            # [slot, row, knot]
            loadings = flat_loadings.reshape(-1, slot_count, knot_count).swapaxes(0, 1)
            by_knot = loadings.swapaxes(1, 2)
            means_deg = regime.trend_error * turn_deg + by_knot @ whitened.T
            yield Process(samples, means_deg, prior_covariance - by_knot @ loadings)

    def _loadings(
        self, target: Paths, is_last_track: bool
    ) -> Iterator[tuple[RegimeSamples, Floats]]:
        """For each regime, as [row, n]: what each whitened error adds to the target's."""
        cross_parts = covariances(self.paths, target)
        shared_rows = np.flatnonzero(self.is_of_last_track & is_last_track)
        shared_turn_deg = self._trend_deg(self.paths, is_last_track)[shared_rows, None]
        turn_deg = self._trend_deg(target, is_last_track)
        for group in self.by_regime:
            cross = group.regime.combine(cross_parts)
            cross[shared_rows] += group.regime.along_track(shared_turn_deg, turn_deg)
            yield group, group.inverse_cholesky @ cross

    def _trend_deg(self, target: Paths, is_last_track: bool) -> Floats:
        """The forecast's turn since the last reading, if the target is the last track's path.

        It is zero for any other path, and for a track with no angles, whose trend is trusted.
        """
        if is_last_track and self.has_last_track_angles:
            return trend_deg(target, since=self.paths.part(self.last_rows[-1:]))
        return np.zeros(target.t.shape)

    @property
    def bias_probability(self) -> float:
        """The probability that the angles are biased."""
        biased = sum(len(group.samples) for group in self.by_regime if group.regime.bias_deg)
        return biased / SAMPLES
