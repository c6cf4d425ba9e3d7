"""One likelihood for each kind of reading.

Every hypothesis comes with a normal prediction of the path's error. It is weighted by how well
that explains the reading, and picks one value of the error to go on with, as if measured.
"""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints, fold
from emetui.core.chance import FADING_DB, LOGISTIC
from emetui.core.polarity import received_loss_db
from emetui.core.reading import Kind
from emetui.core.span import HOUR
from emetui.core.station import Antenna

LEVEL_DRIFT_DB_H = 0.7
_WILD, _WILD_SNR = 0.02, 0.003
_LOST, _LEAVES, _RETURNS = 0.08, 0.005, 0.1
# Decoders read low near their threshold, and stall on strong signals.
_REPORTED_DB, _TRUE_DB, _STALLS_DB = (-40, -30.5, -27, -10, -6.7), (-37, -28.5, -27, -10, -5), -5
_WIDEST_COMB_DEG = 150.0


class Piece(NamedTuple):
    """A reading, with what the plain forecast expected of it."""

    t: float
    kind: Kind
    value: float
    arrival_deg: float
    """With the sender's antenna as it is taken to be."""
    level_db: float
    """With matched polarity."""
    receiver: Antenna
    switches: float
    """The odds that the sender has changed by 90 degrees since its last reading."""
    is_stated: bool
    """What the sender used is known, and is in `arrival_deg`."""
    sent_deg: float
    is_echo: bool

    @property
    def way(self) -> int:
        """0 toward home, 1 away from it."""
        return int(self.kind == Kind.REPORT)


class StationState:
    """What each hypothesis holds about the station whose readings are being taken."""

    def __init__(self, count: int, level_sigma_db: float, random: np.random.Generator) -> None:
        self.random, self.away = random, np.zeros(count, bool)
        self.flipped: Bools = np.zeros((2, count), bool)
        self.level_db: Floats = np.zeros((2, count))
        """Both [way, hypothesis]. The level is that above the expected."""
        self.level_variance = np.full(2, level_sigma_db**2)
        """[way]; the same for all hypotheses."""
        self.level_s: list[float | None] = [None, None]

    def keep(self, chosen: Ints) -> None:
        self.flipped, self.level_db = self.flipped[:, chosen], self.level_db[:, chosen]
        self.away = self.away[chosen]


class Outcome(NamedTuple):
    likelihood: Floats
    error_deg: Floats
    wild: Bools


def weigh(piece: Piece, mean_deg: Floats, sigma_deg: Floats, state: StationState) -> Outcome:
    """Also moves `state` on."""
    if piece.is_stated:
        state.flipped[piece.way] = False
    if piece.kind == Kind.ANGLE:
        return _angle(piece, mean_deg, sigma_deg, state)
    count, random = len(mean_deg), state.random
    error_deg = mean_deg + sigma_deg * random.standard_normal(count)
    state.flipped[piece.way] ^= random.random(count) < piece.switches
    mismatch_deg = (
        piece.arrival_deg - piece.receiver.angle_deg + error_deg + 90 * state.flipped[piece.way]
    )
    loss_db = received_loss_db(mismatch_deg.astype(np.float32), piece.receiver)
    likelihood, wild = _level(piece, piece.level_db - loss_db, state)
    return Outcome(likelihood, error_deg, wild)


def _angle(piece: Piece, mean_deg: Floats, sigma_deg: Floats, state: StationState) -> Outcome:
    """The error is known but for half turns; or the sender has switched; or the reading is wild."""
    count, random = len(mean_deg), state.random
    if_wild = mean_deg + sigma_deg * random.standard_normal(count)
    if sigma_deg.max() > _WIDEST_COMB_DEG:
        # Of too many half turns, a neighbourhood is drawn first.
        narrowed = np.minimum(sigma_deg, _WIDEST_COMB_DEG)
        mean_deg = mean_deg + np.sqrt(sigma_deg**2 - narrowed**2) * random.standard_normal(count)
        sigma_deg = narrowed
    nearest = fold(piece.value - piece.arrival_deg - 90 * state.flipped[0] - mean_deg)
    reach = int(np.ceil(3 * sigma_deg.max() / 90))
    quarters = np.arange(-reach, reach + 1)
    is_switch = quarters % 2 == 1
    misses = nearest + 90.0 * quarters[:, None]
    prior = (1 - _WILD) * np.where(is_switch, piece.switches, 1 - piece.switches)
    odds = np.cumsum(prior[:, None] * _normal(misses, sigma_deg), axis=0)
    likelihood = odds[-1] + _WILD / 180
    chosen = (odds < likelihood * random.random(count)).sum(axis=0)
    wild, chosen = chosen == len(quarters), np.minimum(chosen, len(quarters) - 1)
    state.flipped[0] ^= is_switch[chosen] & ~wild
    error_deg = np.where(wild, if_wild, mean_deg + nearest + 90.0 * quarters[chosen])
    return Outcome(likelihood, error_deg, wild)


def _level(piece: Piece, expected_db: Floats, state: StationState) -> tuple[Floats, Bools]:
    """Given the loss, the level is linear: each hypothesis has a Kalman filter of one number."""
    way, count, random = piece.way, len(expected_db), state.random
    since_s = piece.t - (state.level_s[way] or piece.t)
    variance = state.level_variance[way] + LEVEL_DRIFT_DB_H**2 * since_s / HOUR
    # A report is of some period before the one that it came in.
    is_faint = piece.kind != Kind.MISS and piece.value < -28
    sigma_db = float(np.sqrt(variance + FADING_DB**2 * (1 + way) + 4 * is_faint))
    expected_db = expected_db + state.level_db[way]
    is_away = np.where(state.away, 1 - _RETURNS, _LEAVES) * (way == 0)
    luck, anything = random.random(count), random.standard_normal(count)
    if piece.kind == Kind.MISS:
        under = _share_under((piece.value - expected_db) / sigma_db)
        faded, unsent = (1 - is_away) * (1 - _LOST) * under, is_away + (1 - is_away) * _LOST
        likelihood, wild = faded + unsent, np.zeros(count, bool)
        state.away = luck * likelihood < is_away
        surprise = np.where(luck * likelihood < unsent, anything, _drawn_under(under, random))
    else:
        snr_db = piece.value
        if not piece.is_echo and _REPORTED_DB[0] <= snr_db:
            snr_db = float(np.interp(snr_db, _REPORTED_DB, _TRUE_DB))
        surprise = (snr_db - expected_db) / sigma_db
        fits = _normal(surprise, np.ones(1)) / sigma_db
        if piece.value >= _STALLS_DB and not piece.is_echo:
            fits = _share_under(-surprise)
            surprise = -_drawn_under(fits, random)
        likelihood = (1 - _WILD_SNR) * fits + _WILD_SNR / 30
        wild = luck * likelihood < _WILD_SNR / 30
        likelihood, surprise = likelihood * (1 - is_away), np.where(wild, anything, surprise)
        state.away = state.away & (way == 1)
    state.level_db[way] += variance / sigma_db * surprise
    state.level_variance[way], state.level_s[way] = variance - (variance / sigma_db) ** 2, piece.t
    return likelihood, wild


def _normal(miss: Floats, sigma: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * np.minimum((miss / sigma) ** 2, 100)) / (2.5066 * sigma))


def _share_under(deviations: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-LOGISTIC * np.clip(deviations, -9, 9))))


def _drawn_under(share: Floats, random: np.random.Generator) -> Floats:
    """In deviations, from the lowest `share` of the distribution."""
    quantile = share * np.maximum(random.random(len(share)), 1e-3)
    return np.asarray(np.log(quantile / (1 - quantile)) / LOGISTIC)
