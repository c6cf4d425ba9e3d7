"""The posterior that the filter leaves, and what it predicts for any path at any time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.lock.error_model import Paths, covariances, variances
from emetui.core.lock.regimes import Regime
from emetui.core.lock.station_state import StationState

SAMPLES = 512
"""How many equally weighted particles stand for the posterior. Numerical."""


class RegimeSamples(NamedTuple):
    """Those of the posterior's samples that are of one regime."""

    regime: Regime
    samples: Ints
    """Their indices among all the samples."""
    inverse_cholesky: Floats
    """[row, row]: the inverse of L, where L L' is the regime's covariance."""
    whitened: Floats
    """[sample, row]: z, where L z are the errors that the sample has drawn."""


class Process(NamedTuple):
    """The error along some slots, as those samples have it that are of one regime."""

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
    """[row]"""
    outlier_probability: Floats
    """[observation]"""
    absent_probability: Floats
    """[observation]: that its station had stopped sending by then."""
    is_switched: Bools
    """[sample, observation]: whether the far station was then sending 90 degrees off."""
    last_station: StationState
    """The final state of the last track's station, by sample."""

    def predict_error(self, target: Paths, is_last_track: bool) -> tuple[Floats, Floats]:
        """The mean and the deviation of the error on the target paths, each as [sample, n].

        This is Gaussian-process regression on the errors that each sample has drawn. If the
        target is the last track's own path, it shares that track's bias.
        """
        cross_parts = covariances(self.paths, target)
        own_parts = variances(target)
        means_deg = np.empty((SAMPLES, len(target.t)), np.float32)
        sigmas_deg = np.empty_like(means_deg)
        for regime, samples, inverse_cholesky, whitened in self.by_regime:
            bias_variance = regime.bias_deg**2 if is_last_track else 0.0
            cross = regime.combine(cross_parts) + bias_variance * self.is_of_last_track[:, None]
            loadings = inverse_cholesky @ cross
            prior_variance = regime.combine(own_parts) + bias_variance
            explained_variance = (loadings * loadings).sum(axis=0)
            means_deg[samples] = whitened @ loadings.astype(np.float32)
            sigmas_deg[samples] = np.sqrt(np.maximum(prior_variance - explained_variance, 0))
        return means_deg, sigmas_deg

    def error_processes(self, knots: Paths, is_last_track: bool) -> Iterator[Process]:
        """The error along each of some slots, jointly at its `knots`, which are [slot, knot].

        The samples of one regime share a covariance, so there is a process for each regime.
        """
        slot_count, knot_count = knots.t.shape
        cross_parts = covariances(self.paths, knots.flattened())
        prior_parts = covariances(knots, knots)
        for regime, samples, inverse_cholesky, whitened in self.by_regime:
            bias_variance = regime.bias_deg**2 if is_last_track else 0.0
            cross = regime.combine(cross_parts) + bias_variance * self.is_of_last_track[:, None]
            # [slot, row, knot]
            loadings = (inverse_cholesky @ cross).reshape(-1, slot_count, knot_count).swapaxes(0, 1)
            by_knot = loadings.swapaxes(1, 2)
            covariance = regime.combine(prior_parts) + bias_variance - by_knot @ loadings
            yield Process(samples, by_knot @ whitened.T, covariance)

    @property
    def bias_probability(self) -> float:
        """The probability that the angles are biased."""
        biased = sum(len(group.samples) for group in self.by_regime if group.regime.bias_deg)
        return biased / SAMPLES
