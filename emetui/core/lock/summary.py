"""From the posterior to the forecast's columns: the likeliest angle, and all else by sampling."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emetui.core import uncertainty
from emetui.core.antenna import Planes
from emetui.core.arrays import Bools, Floats, Ints, fold
from emetui.core.chance import FADING_DB, SUREST, chances_of, normal_cdf
from emetui.core.level import Basis
from emetui.core.lock.belief import Belief
from emetui.core.lock.folded_statistics import SHARP_DEG, folded_sigma_deg, mode_deg
from emetui.core.lock.lock import Lock
from emetui.core.lock.observations import TO_DX, TO_HOME
from emetui.core.lock.posterior import SAMPLES
from emetui.core.lock.station_state import StationState
from emetui.core.plain import Plain
from emetui.core.sked import Sked

FIXED_MARGIN_SIGMA_DB = 0.01
"""A fixed margin is exact; this stands in for its standard deviation of zero. Numerical."""
QUANTILE_STRIDE = 317
"""The step with which the normal quantiles are dealt to the samples. Numerical.

It is `SAMPLES` over the golden ratio, and has no factor in common with it. So each quantile is
dealt once, and a run of samples, which are often copies of one particle, gets an even spread.
"""
LEVEL_QUANTILE_STRIDE = 213
"""`QUANTILE_STRIDE` for the level's error, which must not correlate with the angle's. Numerical."""
ROWS_AT_ONCE = 300
"""How many rows are summarised together, which bounds the memory. Numerical."""


class Columns(NamedTuple):
    """What the lock says of each row. It is NaN where the readings have nothing to say."""

    correction_deg: Floats
    """The likeliest error, to be added to the plain forecast's Faraday rotation."""
    sigma_deg: Floats
    """The standard deviation of the error about `correction_deg`."""
    chance: Floats
    """The probability that both ends hear."""
    spare_db: Floats
    """The steady margin that would give the same two-way chance."""
    threshold_db: Floats
    """The threshold, where the margins follow from a level that has been learned."""
    is_earned: Bools
    """Whether there are readings enough to speak of a lock."""
    chances: Floats
    """[way, n], as are those that follow: the probability that the signal is heard."""
    loss_db: Floats
    """The median polarisation loss."""
    snr_db: Floats
    """The median SNR, but not of a way whose level is only inferred from the other's."""
    level_db: Floats
    """The mean SNR with matched polarity, for the ways that have an `snr_db`."""
    margin_db: Floats
    """The mean level less the threshold, of both ways."""
    sent_deg: Floats
    """The angle at which a sender that can choose has been sending."""
    snr_low_db: Floats
    snr_high_db: Floats
    """Eight periods in ten have an SNR between these two, fading included."""

    @classmethod
    def empty(cls, count: int) -> "Columns":
        """This many rows of NaN."""
        return cls(
            correction_deg=np.full(count, np.nan),
            sigma_deg=np.full(count, np.nan),
            chance=np.full(count, np.nan),
            spare_db=np.full(count, np.nan),
            threshold_db=np.full(count, np.nan),
            is_earned=np.zeros(count, bool),
            chances=np.full((2, count), np.nan),
            loss_db=np.full((2, count), np.nan),
            snr_db=np.full((2, count), np.nan),
            level_db=np.full((2, count), np.nan),
            margin_db=np.full((2, count), np.nan),
            sent_deg=np.full((2, count), np.nan),
            snr_low_db=np.full((2, count), np.nan),
            snr_high_db=np.full((2, count), np.nan),
        )

    def put(self, rows: Ints, part: "Columns") -> None:
        """Fill in these rows from `part`."""
        for column, values in zip(self, part, strict=True):
            column[..., rows] = values

    def swapped(self) -> "Columns":
        """The same columns, seen from the DX."""
        return Columns._make(column[::-1] if column.ndim == 2 else column for column in self)


def columns_of(lock: Lock, plain: Plain) -> Columns:
    """The lock's columns for all the rows of `plain`."""
    columns = Columns.empty(len(plain.paths.t))
    for rows, belief in lock.served:
        for first in range(0, len(rows), ROWS_AT_ONCE):
            batch = rows[first : first + ROWS_AT_ONCE]
            if belief.is_swapped:
                columns.put(batch, summarise(plain.part(batch).swapped(), belief).swapped())
            else:
                columns.put(batch, summarise(plain.part(batch), belief))
    return columns


def summarise(plain: Plain, belief: Belief) -> Columns:
    """The columns for rows that one belief serves, as seen from the end that it was locked from."""
    sked = belief.sked
    columns = Columns.empty(len(plain.paths.t))
    columns.is_earned[:] = belief.is_earned
    residuals_deg = summarise_angle(columns, plain, belief)
    faraday_deg = plain.faraday_deg + columns.correction_deg
    directions = plain.setting.directions(faraday_deg, columns.sent_deg)
    losses_db = np.array([direction.loss_db(residuals_deg) for direction in directions])
    columns.loss_db[:] = [_median(loss_db) for loss_db in losses_db]

    if belief.has_heard_level:
        levels_db = summarise_levels(columns, plain, belief, losses_db)
        if sked.margin_db is None:
            margins_db = levels_db - plain.contact_threshold_db.astype(np.float32)
            columns.threshold_db[:] = plain.contact_threshold_db
            columns.margin_db[:] = margins_db.mean(axis=1)
            spares_db = margins_db - losses_db
            learned_chances(columns, sked, spares_db, belief.posterior.last_station, plain.paths.t)
            summarise_spare(columns, sked, spares_db, plain.margin_sigma_db)
            return columns

    spares_db = plain.setting.margins_db[:, None].astype(np.float32) - losses_db
    plain_chances(columns, sked, spares_db, plain)
    summarise_spare(columns, sked, spares_db, plain.margin_sigma_db)
    return columns


def summarise_angle(columns: Columns, plain: Plain, belief: Belief) -> Floats:
    """Fill in the correction, its standard deviation and what the DX sends.

    Return the error that is left after the correction, as [sample, n].
    """
    sked = belief.sked
    means_deg, sigmas_deg = belief.posterior.predict_error(plain.paths, bool(belief.own))
    if belief.has_heard_dx:
        stated_deg, is_switched = belief.dx_polarisation(plain.paths.t)
        if sked.dx.antenna.sends is Planes.ONE:
            # An antenna that is turned by 90 degrees acts as that much more Faraday rotation.
            means_deg += np.float32(90) * is_switched
        elif sked.is_linear:
            is_likely_switched = is_switched.mean(axis=0) > 0.5
            columns.sent_deg[TO_HOME] = fold(stated_deg + 90 * is_likely_switched)

    # The samples are in order of regime, so the middle one's standard deviation is a typical one.
    columns.correction_deg[:] = mode_deg(means_deg, sigmas_deg[SAMPLES // 2])
    errors_deg = means_deg + sigmas_deg * _normal_quantiles(QUANTILE_STRIDE)[:, None]
    residuals_deg = errors_deg - columns.correction_deg.astype(np.float32)
    columns.sigma_deg[:] = folded_sigma_deg(residuals_deg)
    # With no sharp angle, a switch cannot be told from Faraday rotation.
    columns.sent_deg[TO_HOME, columns.sigma_deg > SHARP_DEG] = np.nan
    return residuals_deg


def summarise_levels(columns: Columns, plain: Plain, belief: Belief, losses_db: Floats) -> Floats:
    """Fill in the levels and SNRs. Return the levels as [way, sample, n], like the losses."""
    station = belief.posterior.last_station
    state_ways = belief.state_ways
    is_mistaken = station.is_mistaken[:, None]
    expected_db = np.where(is_mistaken, plain.usual_level_db[:, None], plain.level_db[:, None])
    levels_db = (expected_db + station.level_db[state_ways, :, None]).astype(np.float32)

    measured_ways = {observation.way for observation in belief.own if observation.kind.sets_level}
    for way, state_way in enumerate(state_ways):
        if state_way in measured_ways or belief.sked.level_basis is Basis.BUDGET:
            columns.level_db[way] = levels_db[way].mean(axis=0)
            snr_db = levels_db[way] - losses_db[way]
            columns.snr_db[way] = _median(snr_db)
            drift_variance = station.drift_variance(plain.paths.t)
            level_variance = station.level_covariance(state_way, state_way).mean() + drift_variance
            snr_range_db = uncertainty.of_samples(snr_db, np.sqrt(level_variance + FADING_DB**2))
            columns.snr_low_db[way], columns.snr_high_db[way] = snr_range_db
    return np.asarray(levels_db)


def learned_chances(
    columns: Columns, sked: Sked, spares_db: Floats, station: StationState, t: Floats
) -> None:
    """Fill in the chances from a learned level. `spares_db` is [way, sample, n].

    The uncertainty that the two levels share is sampled. Given that, the ways are independent.
    """
    shared_variance = station.level_covariance(TO_HOME, TO_DX)
    shared_sigma_db = np.sqrt(shared_variance[:, None] + station.drift_variance(t))
    shared_db = (
        shared_sigma_db.astype(np.float32) * _normal_quantiles(LEVEL_QUANTILE_STRIDE)[:, None]
    )
    hears = []
    for way in (TO_HOME, TO_DX):
        own_variance = station.level_covariance(way, way) - shared_variance + FADING_DB**2
        own_sigma_db = np.sqrt(own_variance).astype(np.float32)[:, None]
        hears.append(normal_cdf((spares_db[way] + shared_db) / own_sigma_db))
    if sked.is_echo:
        columns.chance[:] = columns.chances[:] = SUREST * hears[TO_HOME].mean(axis=0)
    else:
        columns.chance[:] = SUREST * (hears[TO_HOME] * hears[TO_DX]).mean(axis=0)
        columns.chances[:] = SUREST * np.mean(hears, axis=1)


def plain_chances(columns: Columns, sked: Sked, spares_db: Floats, plain: Plain) -> None:
    """Fill in the chances from the plain forecast's margins, where only the angle is learned."""
    level_sigma_db = plain.margin_sigma_db
    highest_chance = SUREST
    if plain.is_margin_fixed:
        level_sigma_db = FIXED_MARGIN_SIGMA_DB
        highest_chance = 1.0
    to_home, to_dx = spares_db / level_sigma_db
    chances = chances_of(to_home, to_dx, 1 / SAMPLES, level_sigma_db, sked.is_echo)
    columns.chance[:] = highest_chance * chances.two_way
    columns.chances[:] = highest_chance * chances.one_way


def summarise_spare(columns: Columns, sked: Sked, spares_db: Floats, level_sigma_db: float) -> None:
    """Fill in the steady margin. It takes the same uncertainty as in a row with no lock."""
    to_home, to_dx = spares_db / level_sigma_db
    columns.spare_db[:] = chances_of(
        to_home, to_dx, 1 / SAMPLES, level_sigma_db, sked.is_echo
    ).spare_db


@lru_cache(maxsize=2)
def _normal_quantiles(stride: int) -> Floats:
    """One standard normal quantile for each sample: a stratified draw that never changes."""
    return uncertainty.normal_quantiles(SAMPLES)[np.arange(SAMPLES) * stride % SAMPLES]


def _median(values: Floats) -> Floats:
    """The upper median of [sample, n], for each of the n."""
    return np.asarray(np.sort(values.T, axis=1)[:, SAMPLES // 2])
