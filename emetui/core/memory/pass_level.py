"""The strength that one pass's SNRs show, by the forward algorithm of a hidden Markov model.

The mean of the SNRs would not do. Faraday rotation keeps most of them under the strength; and of
a weak station only the lucky periods decode, which read above it. So for each possible strength,
the likelihood sums over all that was not seen: how the polarity turned, whether the station was
sending, and which threshold the decoder had.

The hidden state is an array over five axes: threshold, strength, turning speed, sending or not, and
mismatch. For each of the station's periods, with T from `_transitions` and E from `_emission`:

    state = (state @ T) * E

T moves only the last three axes, flattened in that order; the first two stay fixed all pass.

The lock does not serve here: it needs the ionosphere of the day, and a second for each pass.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emetui.core.antenna import Antenna
from emetui.core.arrays import Floats, Ints
from emetui.core.budget.decoding import THRESHOLD_SIGMA_DB, reads_db
from emetui.core.chance import FADING_DB, LOGISTIC
from emetui.core.memory.strength import USUAL_STRENGTH_DB, USUAL_STRENGTH_SIGMA_DB, LevelEstimate
from emetui.core.modes import Mode
from emetui.core.polarity import received_loss_db
from emetui.core.span import MINUTE

TURN_CYCLE_S = 2 * MINUTE
"""The time for which the polarity's steps are given: a cycle of the usual modes."""
# These three are far higher than the lock's. The lock's silences are proven by the records of
# periods, whereas here any period without a decode counts as one, even if home was not listening.
LEAVE_PROBABILITY = 0.1
"""The probability that by its next period a station has stopped, or home has left. Assumed."""
RETURN_PROBABILITY = 0.05
"""The probability that by its next period the station, or home, is back. Assumed."""
LOST_PROBABILITY = 0.15
"""The probability that a period leaves no SNR however strong the signal is. Assumed."""
OUTLIER_DENSITY = 1e-4
"""The probability, per dB, of an SNR that has nothing to do with the station. Assumed."""
TURNS_DEG = (5.0, 16.0)
"""The polarity's random step in TURN_CYCLE_S on 144 MHz, when slow and when fast. Assumed."""
LEAST_TURN_DEG = 2.0
"""The polarity's random step in TURN_CYCLE_S from geometry alone, on any band. Assumed."""
USUAL_TRIES = 6
"""In how many independent periods of a pass a station has a chance to be heard. Assumed."""

# These are numerical.
SILENT_CYCLES = 4
"""So many cycles before and after a decode count as silences. Any further are left unknown."""
_STRENGTHS_DB = np.arange(-40.0, 12.0)
_MISMATCHES_DEG = np.arange(3.75, 90, 7.5)
_STEP_DB = 0.25
_LEVELS_DB = np.arange(-60, 25, _STEP_DB)
_LOWEST_READ_DB = -40
_HIGHEST_READ_DB = 15
_LONGEST_JUMP_CYCLES = 45
_LEAST_SIGMA_DB = 0.5
_MOST_SIGMA_DB = 20.0
_SENDING = 0
"""The index of "sending" on the state's axis of sending or not."""


class Decoder(NamedTuple):
    """The decoder that a station's periods went through."""

    mode: Mode
    thresholds_db: tuple[float, float]
    """Where half of them decode, with the station's call entered and without. Each is as likely."""

    @property
    def cycle_s(self) -> int:
        """From one of a station's periods to its next."""
        return 2 * self.mode.period_s


class DecodeSample(NamedTuple):
    """One decode of the station."""

    t: float
    snr_db: float
    conditions_db: float
    """What distance, sky and ground added to the strength at that time."""
    receiver: Antenna
    """Crossed, if the SNR does not depend on the angle."""
    decoder: Decoder


class _Step(NamedTuple):
    """One of the station's periods."""

    cycles_on: int
    """How many cycles after the step before."""
    near: DecodeSample
    """The decode of this period, or else the nearest."""
    is_decoded: bool


def pass_level(decodes: Sequence[DecodeSample], freq_mhz: float) -> LevelEstimate:
    """The strength by these decodes alone, with no prior. They are of one pass, in time order."""
    prior = np.exp(-0.5 * ((_STRENGTHS_DB - USUAL_STRENGTH_DB) / USUAL_STRENGTH_SIGMA_DB) ** 2)
    # A pass with no decode leaves no trace, so the likelihood is conditioned on there being one.
    posterior = prior * _likelihood(decodes, freq_mhz) / _any_decode_probability(decodes[0])
    mean_db = float(np.average(_STRENGTHS_DB, weights=posterior))
    variance = float(np.average((_STRENGTHS_DB - mean_db) ** 2, weights=posterior))

    # The prior is divided out again, or it would count once for each pass.
    precision = 1 / max(variance, _LEAST_SIGMA_DB**2)
    prior_precision = 1 / USUAL_STRENGTH_SIGMA_DB**2
    own_precision = max(precision - prior_precision, 1 / _MOST_SIGMA_DB**2)
    own_db = mean_db + (mean_db - USUAL_STRENGTH_DB) * prior_precision / own_precision
    return LevelEstimate(own_db, own_precision**-0.5)


def _likelihood(decodes: Sequence[DecodeSample], freq_mhz: float) -> Floats:
    """For each strength, the probability of these decodes and the silences, but for a factor."""
    # The state is [threshold, strength, turning speed, sending or not, mismatch].
    threshold_count = len(decodes[0].decoder.thresholds_db)
    shape = threshold_count, len(_STRENGTHS_DB), len(TURNS_DEG), 2, len(_MISMATCHES_DEG)
    state = np.ones(shape)
    # At first, the odds that it is sending are those of the long run.
    state[..., _SENDING, :] = RETURN_PROBABILITY / LEAVE_PROBABILITY
    for step in _steps(decodes):
        near = step.near
        cycles = min(step.cycles_on, _LONGEST_JUMP_CYCLES)
        moves = _transitions(round(freq_mhz), cycles, near.decoder.cycle_s)
        state = (state.reshape(-1, len(moves)) @ moves).reshape(shape)
        read_db = round(near.snr_db) if step.is_decoded else None
        state *= _emission(
            read_db, round(near.conditions_db / _STEP_DB), near.receiver, near.decoder
        )
        state /= state.max()
    return np.asarray(state.sum(axis=(0, 2, 3, 4)))


def _steps(decodes: Sequence[DecodeSample]) -> Iterator[_Step]:
    """Each decode, and the station's periods near them in which there was none."""
    yield from [_Step(1, decodes[0], is_decoded=False)] * SILENT_CYCLES
    yield _Step(1, decodes[0], is_decoded=True)
    for before, after in pairwise(decodes):
        silent = max(round((after.t - before.t) / before.decoder.cycle_s) - 1, 0)
        trailing = min(silent, SILENT_CYCLES)
        leading = min(silent - trailing, SILENT_CYCLES)
        unknown = silent - trailing - leading
        yield from [_Step(1, before, is_decoded=False)] * trailing
        if leading:
            yield _Step(1 + unknown, after, is_decoded=False)
            yield from [_Step(1, after, is_decoded=False)] * (leading - 1)
        yield _Step(1, after, is_decoded=True)
    yield from [_Step(1, decodes[-1], is_decoded=False)] * SILENT_CYCLES


@lru_cache(maxsize=128)
def _transitions(freq_mhz: int, cycles: int, cycle_s: int) -> Floats:
    """[from, to]: how the speed, the sending and the mismatch move on in so many cycles."""
    one_cycle = [
        [1 - LEAVE_PROBABILITY, LEAVE_PROBABILITY],
        [RETURN_PROBABILITY, 1 - RETURN_PROBABILITY],
    ]
    sending = np.linalg.matrix_power(one_cycle, cycles)
    by_speed = []
    for speed, turn_deg in enumerate(TURNS_DEG):
        # Across a gap the polarity drifts on in one direction, so the step grows with its length.
        sigma_deg = np.hypot(turn_deg * (144 / freq_mhz) ** 2, LEAST_TURN_DEG)
        sigma_deg *= cycles * cycle_s / TURN_CYCLE_S
        stays_at_speed = np.diag(np.arange(len(TURNS_DEG)) == speed)
        # The axes move independently, so their joint matrix is the Kronecker product.
        sending_and_turning = np.kron(sending, _mismatch_transitions(sigma_deg))
        by_speed.append(np.kron(stays_at_speed, sending_and_turning))
    return np.asarray(sum(by_speed))


def _mismatch_transitions(sigma_deg: float) -> Floats:
    """[from, to]: a normal step of the mismatch, which is mirrored at 0 and 90 degrees."""
    images_deg = np.concatenate([_MISMATCHES_DEG[None, :] * sign for sign in (1, -1)])
    images_deg = np.concatenate([images_deg + turn_deg for turn_deg in (-360, -180, 0, 180, 360)])
    apart_deg = _MISMATCHES_DEG[:, None, None] - images_deg
    # At 90 degrees the step already reaches every mismatch alike.
    density = np.exp(-0.5 * (apart_deg / min(sigma_deg, 90)) ** 2).sum(axis=1)
    return np.asarray(density / density.sum(axis=1, keepdims=True))


@lru_cache(maxsize=512)
def _emission(
    read_db: int | None, conditions_steps: int, receiver: Antenna, decoder: Decoder
) -> Floats:
    """For each state, the probability of reading this SNR; or with None, of reading none."""
    levels = _level_indices(conditions_steps * _STEP_DB, receiver)
    if read_db is None:
        if_sending = 1 - (1 - LOST_PROBABILITY) * _decode_probability(decoder)[:, levels]
        if_not = np.ones_like(if_sending)
    else:
        read_db = min(max(read_db, _LOWEST_READ_DB), _HIGHEST_READ_DB)
        if_sending = _read_probability(read_db, decoder)[:, levels]
        if_not = np.zeros_like(if_sending)
    return np.stack([if_sending, if_not], axis=2)[:, :, None]


def _level_indices(conditions_db: float, receiver: Antenna) -> Ints:
    """[strength, mismatch]: where in `_LEVELS_DB` the SNR lies, before fading."""
    level_db = _STRENGTHS_DB[:, None] + conditions_db - received_loss_db(_MISMATCHES_DEG, receiver)
    indices = np.rint((level_db - _LEVELS_DB[0]) / _STEP_DB).astype(np.intp)
    return np.asarray(np.clip(indices, 0, len(_LEVELS_DB) - 1))


def _any_decode_probability(first: DecodeSample) -> Floats:
    """For each strength, about the probability of at least one decode in a pass."""
    probability = _decode_probability(first.decoder)[
        :, _level_indices(first.conditions_db, first.receiver)
    ]
    ever = 1 - (1 - probability) ** USUAL_TRIES
    return np.asarray(ever.mean(axis=(0, 2)) + 1e-3)


# The decoder. Tables are [threshold, level before fading].


@cache
def _fading() -> Floats:
    """[true SNR, level]: the probability of each SNR, in a period with that level."""
    density = np.exp(-0.5 * ((_LEVELS_DB[:, None] - _LEVELS_DB) / FADING_DB) ** 2)
    return np.asarray(density / density.sum(axis=0))


def _decode_probability_by_snr(decoder: Decoder) -> Floats:
    """[threshold, true SNR]: the probability of a decode."""
    z_scores = (_LEVELS_DB - np.array(decoder.thresholds_db)[:, None]) / THRESHOLD_SIGMA_DB
    return np.asarray(1 / (1 + np.exp(-LOGISTIC * z_scores)))


@lru_cache(maxsize=64)
def _decode_probability(decoder: Decoder) -> Floats:
    """The probability of a decode."""
    return np.asarray(_decode_probability_by_snr(decoder) @ _fading())


@lru_cache(maxsize=512)
def _read_probability(read_db: int, decoder: Decoder) -> Floats:
    """The probability of a decode that reads this SNR."""
    mean_db, scatter_db = reads_db(decoder.mode, _LEVELS_DB)
    off_db = read_db - mean_db
    density = np.exp(-0.5 * (off_db / scatter_db) ** 2) / (np.sqrt(2 * np.pi) * scatter_db)
    return np.asarray(
        (_decode_probability_by_snr(decoder) * (density + OUTLIER_DENSITY)) @ _fading()
    )
