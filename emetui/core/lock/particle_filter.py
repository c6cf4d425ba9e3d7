"""The update: a Rao-Blackwellised particle filter over a Gaussian process.

A particle samples only what is not linear and Gaussian: its regime, the forecast's error at each
observation, and the station's switches and absences. Given those, the error everywhere else and
the station's level are normal, and are carried exactly.

The particles of a regime share one covariance K = L L' of the errors at the observations, where L
is its Cholesky factor. A particle keeps its sampled errors y whitened, as z with y = m + L z,
where the mean m is nil unless the regime has a wrong trend. Its prediction of observation i is then
normal, with mean m[i] + L[i, :i] z[:i] and standard deviation L[i, i].

An observation is one row of K. A vague one has a row for each moment that it may be of, and each
particle samples which of them it is.
"""

# So that the annotations do not load numpy.random, which only a run of the filter needs.
from __future__ import annotations

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.lock.error_model import covariances, trend_deg
from emetui.core.lock.likelihood import Prediction, observe
from emetui.core.lock.observations import TO_HOME, Evidence, Observation
from emetui.core.lock.posterior import SAMPLES, Posterior, RegimeSamples
from emetui.core.lock.regimes import MEANINGLESS_ANGLES, Regime, regimes_for
from emetui.core.lock.resampling import needs_resampling, resample, systematic_sample
from emetui.core.lock.station_state import StationState

SNR_NOISE_DEG = 1.5
"""The independent noise in the angle behind an SNR. It keeps K well conditioned. Assumed."""
MOUNTING_DEG = 3.0
"""The standard deviation of how far from level a pair of antennas is mounted. Assumed.

It is the same in the readings and in the forecast of one band, so only other bands' tracks have it.
"""

# Numerical. An angle's error is sampled where the reading says it is, so few particles will do.
# An SNR's is sampled from the prior, and most miss, so it gets as many as time allows.
PARTICLES_FOR_ANGLES = 2048
FEWEST_PARTICLES = 3000
MOST_PARTICLES = 12_000
PARTICLE_UPDATES = 300_000
"""The particles times the observations that a run aims at, within the two limits above."""


class Prior:
    """The prior of the errors at the observations: a mixture of one normal for each regime."""

    def __init__(self, evidence: Evidence) -> None:
        self.paths = evidence.paths.thawed()
        self.observation_of = evidence.observation_of
        """[row]: the index of its observation. `track_of` and `is_angle` are by row too."""
        self.track_of = evidence.track_of[self.observation_of]
        is_angle = np.array([each.kind.is_angle for each in evidence.observations])
        self.is_angle: Bools = is_angle[self.observation_of]
        self.regimes = regimes_for(bool(self.is_angle.any()), evidence.is_sticking)
        is_off_band = np.array([track.is_off_band for track in evidence.tracks])
        self._mounting_variance = np.where(is_off_band[self.track_of], MOUNTING_DEG**2, 0.0)

        self.has_angles: Bools = np.isin(self.track_of, self.track_of[self.is_angle])
        """[row]: whether its track has any angles. Only then may the trend be wrong."""
        last_of_track = np.searchsorted(self.track_of, self.track_of, "right") - 1
        self.trend_deg = trend_deg(self.paths, self.paths.part(last_of_track)) * self.has_angles
        self.mean_deg = np.outer([regime.trend_error for regime in self.regimes], self.trend_deg)
        """[regime, row]: m."""

        parts = covariances(self.paths, self.paths)
        factors = [np.linalg.cholesky(self.covariance(regime, parts)) for regime in self.regimes]
        self.cholesky: Floats = np.array(factors)
        """[regime, row, row]: L."""

    def covariance(self, regime: Regime, parts: Floats) -> Floats:
        """K: the process's covariance, what a track's observations share, and their own noise."""
        is_same_track = self.track_of[:, None] == self.track_of
        within_tracks = np.where(is_same_track, self.track_covariance(regime), 0.0)
        noise = np.diag(self.noise_variance(regime))
        return np.asarray(regime.combine(parts) + within_tracks + noise)

    def track_covariance(self, regime: Regime) -> Floats:
        """[row, row]: the covariance of the errors that two rows share if they are of one track."""
        along_track = regime.along_track(self.trend_deg[:, None], self.trend_deg)
        distortion = regime.distortion_deg**2 * np.outer(self.is_angle, self.is_angle)
        return np.asarray(along_track + distortion + self._mounting_variance)

    def noise_variance(self, regime: Regime) -> Floats:
        """For each row, the variance of the error that is its alone."""
        return np.where(self.is_angle, regime.angle_noise_deg, SNR_NOISE_DEG) ** 2


class Particles:
    """The weighted particles, and what each has sampled. Arrays are [particle, ...]."""

    def __init__(self, prior: Prior, random: np.random.Generator) -> None:
        self.count = particle_count(prior.is_angle)
        probability = np.array([regime.prior for regime in prior.regimes])
        probability /= probability.sum()
        # The first draw is a resampling of one particle for each regime.
        one_of_each = np.arange(len(prior.regimes))
        self.regime_of, self.weight = resample(one_of_each, probability, self.count, random)

        by_observation = (self.count, prior.observation_of[-1] + 1)
        self.whitened: Floats = np.zeros((self.count, len(prior.observation_of)), np.float32)
        """z: the sampled errors, whitened."""
        self.is_outlier: Bools = np.zeros(by_observation, bool)
        self.is_switched: Bools = np.zeros(by_observation, bool)
        """Whether the far station was then sending 90 degrees off."""
        self.is_absent: Bools = np.zeros(by_observation, bool)
        """Whether it had then stopped sending."""

    def keep(self, chosen: Ints, weight: Floats) -> None:
        """Replace the particles by those with these indices, with these new weights."""
        self.weight = weight
        self.regime_of = self.regime_of[chosen]
        self.whitened = self.whitened.take(chosen, axis=0)
        self.is_outlier = self.is_outlier.take(chosen, axis=0)
        self.is_switched = self.is_switched.take(chosen, axis=0)
        self.is_absent = self.is_absent.take(chosen, axis=0)


def particle_count(is_angle: Bools) -> int:
    """How many particles to use, given which of the rows are of angles."""
    if is_angle.all():
        return PARTICLES_FOR_ANGLES
    affordable = PARTICLE_UPDATES // len(is_angle)
    return min(max(affordable, FEWEST_PARTICLES), MOST_PARTICLES)


def run_filter(evidence: Evidence) -> Posterior:
    """Run the filter. Its seed is fixed, so the same evidence gives the same posterior."""
    random = np.random.default_rng(0)
    prior = Prior(evidence)
    particles = Particles(prior, random)
    index = 0
    for track in evidence.tracks:
        # Stations are independent but for the error, so an earlier one's state can be dropped.
        station = StationState(particles.count, track.level_uncertainty, random)
        particles.weight = particles.weight * station.importance_weight(track.level_uncertainty)
        for observation in track.observations:
            update(particles, station, prior, index, observation, random)
            # The mistaken particles are kept alive as one more stratum, beside the regimes.
            stratum_of = np.where(station.is_mistaken, len(prior.regimes), particles.regime_of)
            if needs_resampling(stratum_of, particles.weight):
                chosen, weight = resample(stratum_of, particles.weight, particles.count, random)
                particles.keep(chosen, weight)
                station.keep(chosen)
            index += 1
    return to_posterior(particles, station, prior)


def update(
    particles: Particles,
    station: StationState,
    prior: Prior,
    index: int,
    observation: Observation,
    random: np.random.Generator,
) -> None:
    """Take the particles through the observation with this index: predict, sample and weight."""
    rows = np.flatnonzero(prior.observation_of == index)
    moment_of = np.zeros(particles.count, np.intp)
    if len(rows) > 1:
        # The moments that a particle does not take the observation for keep a draw from the prior.
        particles.whitened[:, rows] = random.standard_normal((particles.count, len(rows)))
        moment_of = random.integers(len(rows), size=particles.count)
    prediction = predict(particles, prior, rows, moment_of, observation)
    outcome = observe(observation, prediction, station, random)
    whitened = (outcome.error_deg - prediction.mean_deg) / prediction.sigma_deg

    particles.whitened[np.arange(particles.count), rows[moment_of]] = whitened
    particles.is_outlier[:, index] = outcome.is_outlier
    particles.is_switched[:, index] = station.is_switched[TO_HOME]
    particles.is_absent[:, index] = station.is_absent
    particles.weight = particles.weight * outcome.likelihood
    particles.weight /= particles.weight.sum()


def predict(
    particles: Particles, prior: Prior, rows: Ints, moment_of: Ints, observation: Observation
) -> Prediction:
    """Each particle's normal prediction of the error at its moment, given its earlier samples."""
    # One product for all regimes and moments is quicker than sorting the particles by them.
    before = rows[-1]
    loadings = np.tril(prior.cholesky[:, rows, :before], rows[0] - 1).astype(np.float32)
    flat_loadings = loadings.reshape(len(prior.regimes) * len(rows), before)
    means_deg = particles.whitened[:, :before] @ flat_loadings.T
    learned_deg = means_deg[np.arange(particles.count), particles.regime_of * len(rows) + moment_of]
    row_of = rows[moment_of]
    arrival_deg, level_db, usual_level_db = np.array(observation.moments).T
    return Prediction(
        mean_deg=prior.mean_deg[particles.regime_of, row_of] + learned_deg,
        sigma_deg=prior.cholesky[particles.regime_of, row_of, row_of],
        arrival_deg=arrival_deg[moment_of],
        level_db=level_db[moment_of],
        usual_level_db=usual_level_db[moment_of],
    )


def to_posterior(particles: Particles, station: StationState, prior: Prior) -> Posterior:
    """Thin the weighted particles to `SAMPLES` equally likely ones."""
    noises_deg = np.array([regime.angle_noise_deg for regime in prior.regimes])
    is_meaningless = noises_deg == MEANINGLESS_ANGLES.angle_noise_deg
    last_rows = np.cumsum(np.bincount(prior.observation_of)) - 1
    is_meaningless_angle = np.outer(is_meaningless[particles.regime_of], prior.is_angle[last_rows])
    is_outlier = particles.is_outlier | is_meaningless_angle
    outlier_probability = particles.weight @ is_outlier / particles.weight.sum()
    absent_probability = particles.weight @ particles.is_absent / particles.weight.sum()

    chosen = systematic_sample(particles.weight, SAMPLES, offset=0.5)
    station.keep(chosen)
    by_regime = []
    for index, regime in enumerate(prior.regimes):
        samples = np.flatnonzero(particles.regime_of[chosen] == index)
        if len(samples):
            inverse_cholesky = np.linalg.inv(prior.cholesky[index])
            whitened = particles.whitened[chosen[samples]]
            by_regime.append(RegimeSamples(regime, samples, inverse_cholesky, whitened))
    return Posterior(
        paths=prior.paths,
        last_rows=last_rows,
        by_regime=by_regime,
        is_of_last_track=prior.track_of == prior.track_of[-1],
        has_last_track_angles=bool(prior.has_angles[-1]),
        outlier_probability=outlier_probability,
        absent_probability=absent_probability,
        is_switched=particles.is_switched[chosen],
        last_station=station,
    )
