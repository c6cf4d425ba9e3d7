"""One likelihood for each kind of reading.

Each particle comes with a normal prediction of the forecast's error. A likelihood has these duties:

1. Return the incremental weight: the density or probability of what was observed. Its units must be
   the same for all particles.
2. Return one sample of the error, on which the particle is conditioned from then on. Sample any
   switch into `station.is_switched`. For a value in dB, `sample_snr_mean` does both.
3. Mix in an outlier's term, or another cause, so that one wrong reading cannot end every particle.
   Sample whether each particle takes the reading for an outlier.

One whose value is in dB has two more:

4. Call `station.kalman_update` once, with an innovation for every particle. If the value is only a
   bound, draw that from the tail: `_sample_upper_tail` or `_sample_lower_tail`.
5. Where the reading says nothing of the level, as with an outlier or an absence, draw the
   innovation from N(0, 1). The update narrows every particle's variance alike, and this spreads
   their means by as much.

`observe` sees to a reading that shows the station's presence. Any other must sample whether the
station is absent.
"""

# So that the annotations do not load numpy.random, which only a run of the filter needs.
from __future__ import annotations

from typing import NamedTuple, assert_never

import numpy as np

from emetui.core.arrays import Bools, Floats, fold
from emetui.core.budget import decoding
from emetui.core.chance import FADING_DB, LOGISTIC, LOST_PROBABILITY, normal_cdf
from emetui.core.lock.observations import TO_DX, TO_HOME, Observation
from emetui.core.lock.station_state import StationState
from emetui.core.polarity import received_loss_db
from emetui.core.reading import Kind

ANGLE_OUTLIER_PROBABILITY = 0.02
"""The probability that an angle is an outlier, uniform over 180 degrees. Assumed."""
SNR_OUTLIER_PROBABILITY = 0.003
"""The probability that an SNR is an outlier, with nothing to do with the path. Assumed."""
SNR_OUTLIER_RANGE_DB = 30
"""The width over which such an SNR is uniform. Assumed."""

QUARTER_TURN_REACH = 3
"""An angle's likelihood sums the quarter turns within so many standard deviations. Numerical."""
WIDEST_SUMMED_DEG = 150.0
"""A wider prediction is narrowed to this by sampling, to keep that sum short. Numerical."""

# These keep a weight from being exactly zero, and a sample from being infinite.
_MOST_SQUARED_SIGMAS = 100
_MOST_LOGISTIC_SIGMAS = 9
_LEAST_UNIFORM = 1e-3
_SQRT_TWO_PI = 2.5066


class Prediction(NamedTuple):
    """What each particle expects of an observation, before it is seen."""

    mean_deg: Floats
    sigma_deg: Floats
    """The mean and standard deviation of the forecast's error, with the observation's noise."""
    arrival_deg: Floats
    level_db: Floats
    usual_level_db: Floats
    """These three are the `Expectation` of the moment that the particle has sampled."""


class Update(NamedTuple):
    """What an observation does to each particle."""

    likelihood: Floats
    """The incremental weight."""
    error_deg: Floats
    """The sample of the forecast's error."""
    is_outlier: Bools
    """Whether the particle takes the observation for an outlier."""


def observe(
    observation: Observation,
    prediction: Prediction,
    station: StationState,
    random: np.random.Generator,
) -> Update:
    """Apply the likelihood of the observation's kind, and move `station` on."""
    if observation.is_sent_stated:
        station.is_switched[observation.way] = False
    if not observation.shows_presence:
        return _observe_kind(observation, prediction, station, random)
    was_there = 1 - station.absence_probability(observation.turnover)
    update = _observe_kind(observation, prediction, station, random)
    station.is_absent[:] = False
    return update._replace(likelihood=update.likelihood * was_there)


def _observe_kind(
    observation: Observation,
    prediction: Prediction,
    station: StationState,
    random: np.random.Generator,
) -> Update:
    match observation.kind:
        case Kind.ANGLE:
            return observe_angle(observation, prediction, station, random)
        case Kind.SNR | Kind.PEAK | Kind.REPORT:
            return observe_snr(observation, prediction, station, random)
        case Kind.MISS:
            return observe_silence(observation, prediction, station, random)
        case _:
            assert_never(observation.kind)


def observe_angle(
    observation: Observation,
    prediction: Prediction,
    station: StationState,
    random: np.random.Generator,
) -> Update:
    """The likelihood of a measured angle: a wrapped normal, mixed with a uniform for outliers.

    An angle gives the error but for a whole number of quarter turns: an even number if the
    sender's polarisation is as it was, and an odd one if it has switched. The likelihood sums
    over them, and the particle samples one from its exact posterior (the optimal proposal).
    """
    mean_deg = prediction.mean_deg
    sigma_deg = prediction.sigma_deg
    count = len(mean_deg)
    error_if_outlier_deg = mean_deg + sigma_deg * random.standard_normal(count)
    if sigma_deg.max() > WIDEST_SUMMED_DEG:
        # A wide normal is a narrow one about a mean that is itself normal.
        narrow_deg = np.minimum(sigma_deg, WIDEST_SUMMED_DEG)
        mean_deg = mean_deg + np.sqrt(sigma_deg**2 - narrow_deg**2) * random.standard_normal(count)
        sigma_deg = narrow_deg

    switch_deg = 90 * station.is_switched[TO_HOME]
    residual_deg = fold(observation.value - prediction.arrival_deg - switch_deg - mean_deg)
    reach = int(np.ceil(QUARTER_TURN_REACH * sigma_deg.max() / 90))
    quarter_turns = np.arange(-reach, reach + 1)
    is_switch = quarter_turns % 2 == 1
    switch_probability = observation.switch_probability
    prior = np.where(is_switch, switch_probability, 1 - switch_probability)
    prior *= 1 - ANGLE_OUTLIER_PROBABILITY

    # These are [quarter turn, particle].
    density = _normal_density(residual_deg + 90.0 * quarter_turns[:, None], sigma_deg)
    cumulative = np.cumsum(prior[:, None] * density, axis=0)
    likelihood = cumulative[-1] + ANGLE_OUTLIER_PROBABILITY / 180

    # Sample one term of that sum. Past the last quarter turn lies the outlier's term.
    term = (cumulative < likelihood * random.random(count)).sum(axis=0)
    is_outlier = term == len(quarter_turns)
    term = np.minimum(term, len(quarter_turns) - 1)
    station.is_switched[TO_HOME] ^= is_switch[term] & ~is_outlier
    error_deg = mean_deg + residual_deg + 90.0 * quarter_turns[term]
    return Update(likelihood, np.where(is_outlier, error_if_outlier_deg, error_deg), is_outlier)


def observe_snr(
    observation: Observation,
    prediction: Prediction,
    station: StationState,
    random: np.random.Generator,
) -> Update:
    """The likelihood of a measured SNR: a normal, mixed with a uniform for outliers.

    Where the decoder has stalled the SNR is censored, and the normal's upper tail is taken.
    """
    way = observation.way
    error_deg, mean_db = sample_snr_mean(observation, prediction, station, random)
    is_faint = decoding.is_faint(observation.mode, observation.value)
    sigma_db = snr_sigma_db(observation, station, is_faint=is_faint)
    uniform = random.random(len(mean_db))
    innovation_if_outlier = random.standard_normal(len(mean_db))

    innovation = (true_snr_db(observation) - mean_db) / sigma_db
    if decoding.has_stalled(observation.mode, observation.value) and not observation.is_echo:
        fit = _upper_tail(innovation)
        innovation = _sample_upper_tail(fit, random)
    else:
        fit = _normal_density(innovation, np.ones(1)) / sigma_db
    as_outlier = SNR_OUTLIER_PROBABILITY / SNR_OUTLIER_RANGE_DB
    likelihood = (1 - SNR_OUTLIER_PROBABILITY) * fit + as_outlier

    # An outlier's innovation is drawn from the prior, which on average teaches nothing.
    is_outlier = uniform * likelihood < as_outlier
    innovation = np.where(is_outlier, innovation_if_outlier, innovation)
    station.kalman_update(way, observation.t, innovation, sigma_db)
    return Update(likelihood, error_deg, is_outlier)


def observe_silence(
    observation: Observation,
    prediction: Prediction,
    station: StationState,
    random: np.random.Generator,
) -> Update:
    """The likelihood of no decode: the station was absent, the period lost, or the signal weak."""
    way = observation.way
    error_deg, mean_db = sample_snr_mean(observation, prediction, station, random)
    sigma_db = snr_sigma_db(observation, station, is_faint=False)
    uniform = random.random(len(mean_db))
    innovation_if_unseen = random.standard_normal(len(mean_db))

    threshold_db = observation.value
    under_threshold = _normal_cdf((threshold_db - mean_db) / sigma_db)
    absent = station.absence_probability(observation.turnover)
    if observation.shows_presence:
        absent = np.zeros_like(absent)
    absent_or_lost = absent + (1 - absent) * LOST_PROBABILITY
    too_weak = (1 - absent) * (1 - LOST_PROBABILITY) * under_threshold
    likelihood = too_weak + absent_or_lost

    # Sample the cause, and then the SNR that went unseen, so that the Kalman update has a number:
    # from under the threshold if the signal was too weak, and otherwise from the prior.
    cause = uniform * likelihood
    station.is_absent = cause < absent
    innovation_if_weak = _sample_lower_tail(under_threshold, random)
    innovation = np.where(cause < absent_or_lost, innovation_if_unseen, innovation_if_weak)
    station.kalman_update(way, observation.t, innovation, sigma_db)
    return Update(likelihood, error_deg, is_outlier=np.zeros(len(mean_db), bool))


def sample_snr_mean(
    observation: Observation,
    prediction: Prediction,
    station: StationState,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Each particle's sample of the error, in degrees, and the SNR that it then expects, in dB.

    The loss is not linear in the error, so the error and any switch of the sender's polarisation
    are sampled from their prior (the bootstrap proposal).
    """
    way = observation.way
    count = len(prediction.mean_deg)
    error_deg = prediction.mean_deg + prediction.sigma_deg * random.standard_normal(count)
    station.is_switched[way] ^= random.random(count) < observation.switch_probability

    plain_mismatch_deg = prediction.arrival_deg - observation.receiver.angle_deg
    mismatch_deg = plain_mismatch_deg + error_deg + 90 * station.is_switched[way]
    loss_db = received_loss_db(mismatch_deg.astype(np.float32), observation.receiver)
    expected_db = np.where(station.is_mistaken, prediction.usual_level_db, prediction.level_db)
    return error_deg, expected_db + station.level_db[way] - loss_db


def snr_sigma_db(observation: Observation, station: StationState, is_faint: bool) -> Floats:
    """The standard deviation of an SNR about each particle's mean.

    It combines the level's uncertainty and drift, fading, and the scatter of a faint decode.
    """
    fading_variance = FADING_DB**2
    if observation.way == TO_DX:
        # A report is never dated exactly, and another program made it. The factor is assumed.
        fading_variance *= 2
    level_variance = station.level_covariance(observation.way, observation.way)
    variance = level_variance + station.drift_variance(observation.t) + fading_variance
    if is_faint:
        variance = variance + decoding.FAINT_SCATTER_DB**2
    return np.sqrt(variance)


def true_snr_db(observation: Observation) -> float:
    """The observed SNR with the decoder's bias taken out. An echo's is taken as it is."""
    if observation.is_echo:
        return observation.value
    return decoding.unbiased_db(observation.mode, observation.value)


def _normal_density(residual: Floats, sigma: Floats) -> Floats:
    squared = np.minimum((residual / sigma) ** 2, _MOST_SQUARED_SIGMAS)
    return np.asarray(np.exp(-0.5 * squared) / (_SQRT_TWO_PI * sigma))


def _normal_cdf(z_scores: Floats) -> Floats:
    """`normal_cdf`, but never quite 0 or 1, so that a sample from its tail is finite."""
    return normal_cdf(np.clip(z_scores, -_MOST_LOGISTIC_SIGMAS, _MOST_LOGISTIC_SIGMAS))


def _upper_tail(z_scores: Floats) -> Floats:
    """The probability of lying more than this many standard deviations above the mean."""
    return _normal_cdf(-z_scores)


def _sample_upper_tail(probability: Floats, random: np.random.Generator) -> Floats:
    """Standard normal samples from the upper tail that holds `probability`."""
    return -_sample_lower_tail(probability, random)


def _sample_lower_tail(probability: Floats, random: np.random.Generator) -> Floats:
    """Standard normal samples from the lower tail that holds `probability`, by `_normal_cdf`."""
    quantile = probability * np.maximum(random.random(len(probability)), _LEAST_UNIFORM)
    return np.asarray(np.log(quantile / (1 - quantile)) / LOGISTIC)
