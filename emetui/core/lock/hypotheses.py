"""The estimator: thousands of hypotheses about the error, taken through the readings together.

The error is linear and Gaussian, so hypotheses of one mood share one covariance. They differ only
in the values that they have picked, which are kept whitened by its Cholesky factor.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.lock.error_model import Paths, covariances, variances
from emetui.core.lock.likelihood import Piece, StationState, weigh
from emetui.core.reading import Kind

WORLDS = 512
"""How many equally likely outcomes stand for the whole distribution."""
# Signal reports are drawn against blindly, so they get as many hypotheses as the work allows.
_WITH_ANGLES_ONLY, _FEWEST, _MOST, _WORK = 2048, 3000, 12_000, 300_000
_LEAST_SHARE = 0.08
_SNR_NOISE_DEG = 1.5
# Antennas are not mounted perfectly level. That cancels on the band of the reading only.
_MOUNTING_DEG = 3.0


class Mood(NamedTuple):
    """A kind of night. The readings tell which it is."""

    prior: float
    ripple: float = 1.0
    surge: float = 0.0
    """Both in deviations of the usual ripple."""
    angle_noise_deg: float = 5.0
    bias_deg: float = 0.0
    """Of all a station's angles alike, as from an antenna that is not as given."""

    @property
    def weights(self) -> Floats:
        return np.array([1.0, self.ripple**2, self.surge**2])


_NONSENSE_DEG = 1000.0
MOODS = (
    Mood(0.75),
    Mood(0.17, ripple=2.0, surge=5.0),
    Mood(0.015, ripple=3.0, surge=40.0),
    Mood(0.04, angle_noise_deg=17.0),
    Mood(0.004, angle_noise_deg=_NONSENSE_DEG),
    Mood(0.005, bias_deg=50.0),
)
_SKY_MOODS = 3


class Evidence(NamedTuple):
    """Pieces in tracks; equal by their numbers, so that a lock is worked out only once."""

    tracks: tuple[tuple[Piece, ...], ...]
    level_sigmas_db: tuple[float, ...]
    off_band: tuple[bool, ...]
    packed_paths: bytes

    @property
    def paths(self) -> Paths:
        values = np.frombuffer(self.packed_paths).reshape(15, -1)
        return Paths(values[0], values[1:7].reshape(2, 3, -1), values[7:].reshape(2, 4, -1))

    @staticmethod
    def packed(paths: Paths) -> bytes:
        return np.vstack([paths.t, *paths.up, *paths.errors_deg]).tobytes()


class _OneMood(NamedTuple):
    mood: Mood
    worlds: Ints
    whitening: Floats
    whitened: Floats


class Belief(NamedTuple):
    paths: Paths
    moods: list[_OneMood]
    of_last_track: Bools
    wild_share: Floats
    """For each piece."""
    flipped: Bools
    """[world, piece]"""
    last: StationState
    """Of the last track's station, by world."""

    def errors_deg(self, target: Paths, is_last_track: bool) -> tuple[Floats, Floats]:
        """The mean and the deviation that each world leaves, as [world, n]."""
        cross, own = covariances(self.paths, target), variances(target)
        means, sigmas = np.empty((2, WORLDS, len(target.t)), np.float32)
        for mood, worlds, whitening, whitened in self.moods:
            bias = mood.bias_deg**2 * is_last_track
            shared = whitening @ (
                np.tensordot(mood.weights, cross, 1) + bias * self.of_last_track[:, None]
            )
            left = np.maximum(mood.weights @ own + bias - (shared * shared).sum(axis=0), 0)
            means[worlds], sigmas[worlds] = whitened @ shared.astype(np.float32), np.sqrt(left)
        return means, sigmas

    @property
    def biased_share(self) -> float:
        return sum(len(one.worlds) for one in self.moods if one.mood.bias_deg) / WORLDS


@lru_cache(maxsize=1)
def quantiles() -> Floats:
    """Even steps through the normal distribution, in an order that spreads any run of them."""
    from statistics import NormalDist

    steps = np.array([NormalDist().inv_cdf((n + 0.5) / WORLDS) for n in range(WORLDS)], np.float32)
    return steps[np.arange(WORLDS) * 317 % WORLDS]


@lru_cache(maxsize=48)
def believe(evidence: Evidence) -> Belief:
    """Seeded: the same evidence gives the same belief."""
    random = np.random.default_rng(0)
    pieces = [piece for track in evidence.tracks for piece in track]
    track_of = np.repeat(np.arange(len(evidence.tracks)), [len(one) for one in evidence.tracks])
    is_angle = np.array([piece.kind == Kind.ANGLE for piece in pieces])
    moods = MOODS if is_angle.any() else MOODS[:_SKY_MOODS]
    factors = _factors(evidence, moods, track_of, is_angle)
    count = _WITH_ANGLES_ONLY if is_angle.all() else min(max(_WORK // len(pieces), _FEWEST), _MOST)

    prior = np.array([mood.prior for mood in moods])
    mood_of, weight = _resampled(np.arange(len(moods)), prior / prior.sum(), count, random)
    whitened = np.zeros((count, len(pieces)), np.float32)
    wild, flipped = np.zeros((2, count, len(pieces)), bool)
    for index, piece in enumerate(pieces):
        if index == 0 or track_of[index] != track_of[index - 1]:
            state = StationState(count, evidence.level_sigmas_db[track_of[index]], random)
        by_mood = whitened[:, :index] @ factors[:, index, :index].T.astype(np.float32)
        mean, sigma = by_mood[np.arange(count), mood_of], factors[mood_of, index, index]
        outcome = weigh(piece, mean, sigma, state)
        whitened[:, index] = (outcome.error_deg - mean) / sigma
        wild[:, index], flipped[:, index] = outcome.wild, state.flipped[0]
        weight = weight * outcome.likelihood
        weight /= weight.sum()
        if _is_uneven(mood_of, weight):
            chosen, weight = _resampled(mood_of, weight, count, random)
            mood_of, whitened = mood_of[chosen], whitened.take(chosen, axis=0)
            wild, flipped = wild.take(chosen, axis=0), flipped.take(chosen, axis=0)
            state.keep(chosen)

    is_nonsense = np.array([mood.angle_noise_deg == _NONSENSE_DEG for mood in moods])[mood_of]
    wild |= np.outer(is_nonsense, is_angle)
    wild_share, chosen = weight @ wild / weight.sum(), _evenly(weight, WORLDS, 0.5)
    state.keep(chosen)
    by_moods = [
        _OneMood(mood, worlds, np.linalg.inv(factor), whitened[chosen[worlds]])
        for index, (mood, factor) in enumerate(zip(moods, factors, strict=True))
        if len(worlds := np.flatnonzero(mood_of[chosen] == index))
    ]
    return Belief(
        evidence.paths, by_moods, track_of == track_of[-1], wild_share, flipped[chosen], state
    )


def _factors(
    evidence: Evidence, moods: tuple[Mood, ...], track_of: Ints, is_angle: Bools
) -> Floats:
    """[mood, piece, piece]"""
    parts, same_track = covariances(evidence.paths, evidence.paths), track_of[:, None] == track_of
    mounting = _MOUNTING_DEG**2 * np.array(evidence.off_band)[track_of]
    factors = []
    for mood in moods:
        shared = np.tensordot(mood.weights, parts, 1) + same_track * (mood.bias_deg**2 + mounting)
        noise_deg = np.where(is_angle, mood.angle_noise_deg, _SNR_NOISE_DEG)
        factors.append(np.linalg.cholesky(shared + np.diag(noise_deg**2)))
    return np.array(factors)


def _evenly(weight: Floats, count: int, start: float) -> Ints:
    total = np.cumsum(weight)
    chosen = np.searchsorted(total, (np.arange(count) + start) / count * total[-1])
    return np.asarray(np.minimum(chosen, len(total) - 1))


def _boost(mood_of: Ints, weight: Floats) -> Floats:
    """An unlikely mood keeps some hypotheses, since the next readings may speak for it."""
    shares = np.maximum(np.bincount(mood_of, weight), 1e-300)
    return np.asarray((np.maximum(shares, _LEAST_SHARE * (shares > 1e-12)) / shares)[mood_of])


def _is_uneven(mood_of: Ints, weight: Floats) -> bool:
    boosted = weight * _boost(mood_of, weight)
    return bool(boosted.sum() ** 2 < 0.5 * len(weight) * (boosted @ boosted))


def _resampled(
    mood_of: Ints, weight: Floats, count: int, random: np.random.Generator
) -> tuple[Ints, Floats]:
    boost = _boost(mood_of, weight)
    chosen = _evenly(weight * boost, count, random.random())
    return chosen, 1 / boost[chosen]
