"""The best estimate of each minute of a path: the angle, the level, and who hears.

The *plain* forecast is the one with no readings. Where there are readings, what the lock makes of
them is laid over it. Arrays of both ends are [home or DX, n], by the end that receives.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from emetui.core import chance, polarity, uncertainty
from emetui.core.arrays import Bools, Floats, Ints, fold, scatter
from emetui.core.budget.link import WAYS_APART_DB, LinkBudget
from emetui.core.chance import UNSURE_SIGMA_DEG, Chances
from emetui.core.level import Basis
from emetui.core.plain import Plain, Rotation
from emetui.core.polarity import AntennaPair, Ways
from emetui.core.sked import DX, HOME
from emetui.core.span import MINUTE

if TYPE_CHECKING:
    from emetui.core.lock.summary import Columns

# A row counts as corrected once readings have cut the plain standard deviation to the first of
# these shares of itself, or have moved the angle by the second share of it. Both are assumed.
_SHARPENED_SHARE = 0.8
_MOVED_SHARE = 0.5


class Estimate:
    """A path's forecast, with the threshold of a contact, in which both calls are entered.

    Rows with no Moon have NaN.
    """

    def __init__(self, whole: LinkBudget) -> None:
        # The link budget of all rows. `budget` is the part of it that has the Moon.
        self.whole = whole
        self.sked = whole.sked
        self.t = whole.t
        # The Moon as each end sees it, and the rows in which both have it.
        self.home, self.dx = whole.looks
        self.up = self.home.within_limits(self.sked.home) & self.dx.within_limits(self.sked.dx)

    def __len__(self) -> int:
        return len(self.t)

    def row_at(self, t: float) -> int | None:
        """The row whose step holds the time `t`, if any does."""
        row = int(np.searchsorted(self.t, t, "right")) - 1
        if row < 0 or t >= self.t[row] + self.step_s:
            return None
        return row

    @property
    def step_s(self) -> float:
        """The time from one row to the next. A single row stands for a minute."""
        return float(self.t[1] - self.t[0]) if len(self) > 1 else MINUTE

    # The plain forecast. These have only the rows where the Moon is `up`.

    @cached_property
    def rotation(self) -> Rotation:
        """The plain Faraday rotation, and the lock that corrects it."""
        return Rotation(self.whole.part(self.up))

    @property
    def budget(self) -> LinkBudget:
        """The link budget of the rows where both stations have the Moon."""
        return self.rotation.budget

    @cached_property
    def plain(self) -> Plain:
        """The plain forecast, as the lock and the contact take it."""
        return Plain(
            paths=self.rotation.paths,
            faraday_deg=self.rotation.faraday_deg,
            setting=self._plain_antennas.part(self.up),
            level_db=self.rotation.budget_for_lock.heard_level_db,
            usual_level_db=self.budget.usual_level_db,
            contact_threshold_db=self.budget.contact_threshold_db,
            level_uncertainty=self.budget.level.uncertainty,
            margin_sigma_db=self._margin_sigma_db,
            is_margin_fixed=self._is_margin_fixed,
        )

    @property
    def _is_margin_fixed(self) -> bool:
        return self.sked.basis in (Basis.MARGIN, Basis.NONE)

    @property
    def _plain_threshold_db(self) -> Floats:
        return self.budget.contact_threshold_db

    @property
    def _plain_margins_db(self) -> Floats:
        return self.budget.level.db - self.budget.guessed_sun_loss_db - self._plain_threshold_db

    @property
    def _margin_sigma_db(self) -> float:
        """The standard deviation of a margin in one period. A fixed margin gets a budget's."""
        if learned := self.sked.learned:
            # The way that was never heard is less certain. One figure serves both: their mean.
            variance = learned.strength.pass_sigma_db**2 + WAYS_APART_DB**2 / 2
            return float(np.sqrt(variance + chance.FADING_DB**2))
        if self._is_margin_fixed:
            return chance.budget_sigma_db(self.sked.freq_mhz)
        return float(np.hypot(chance.FADING_DB, self.budget.level.uncertainty.sigma_db))

    @cached_property
    def _plain_antennas(self) -> AntennaPair:
        """For all rows: the antennas and their margins."""
        sked = self.sked
        antennas = (
            polarity.depolarised(sked.home.antenna, sked.freq_mhz),
            polarity.depolarised(sked.dx.antenna, sked.freq_mhz),
        )
        if self._is_margin_fixed:
            margins_db = np.broadcast_to(sked.fixed_margin_db, (2, len(self)))
            return AntennaPair(antennas, self.offset_deg, margins_db)
        margins_db = scatter(self._plain_margins_db, self.up)
        if not sked.basis.is_own:
            return AntennaPair(antennas, self.offset_deg, margins_db)
        # The ground's effect on polarity counts only where the level is the path's own.
        home_fields, dx_fields = (
            None if fields is None else scatter(fields, self.up)
            for fields in self.budget.uneven_fields
        )
        return AntennaPair(antennas, self.offset_deg, margins_db, (home_fields, dx_fields))

    @cached_property
    def _plain_ways(self) -> Ways:
        return self._plain_antennas.part(self.up).directions(self.rotation.faraday_deg)

    @cached_property
    def _plain_chances(self) -> Chances:
        return chance.chances_with_fading(
            *self._plain_ways, self.rotation.sigma_deg, self._margin_sigma_db, self.sked.is_echo
        )

    # The lock

    @cached_property
    def _columns(self) -> "Columns | None":
        if self.rotation.lock is None:
            return None
        # Imported late, as the lock itself is.
        from emetui.core.lock.summary import columns_of

        return columns_of(self.rotation.lock, self.plain)

    def _blended(self, plain: Floats, from_lock: Floats, rows: slice = slice(None)) -> Floats:
        """Blend the lock's values with the plain ones by the lock's weight, for these `rows`.

        `plain` has just those rows, and `from_lock` has all the rows with the Moon. Where there is
        no plain value, the lock's stands for as long as its weight is at least a half.
        """
        assert self.rotation.lock
        from_lock = scatter(from_lock, self.up)[..., rows]
        weight = scatter(self.rotation.lock.weight, self.up)[rows]
        mixed = weight * from_lock + (1 - weight) * plain
        the_weightier = np.where((weight >= 0.5) & ~np.isnan(from_lock), from_lock, plain)
        return np.where(np.isnan(mixed), the_weightier, mixed)

    # The angle

    @cached_property
    def offset_deg(self) -> Floats:
        """The twist that comes from the two places on the globe, -90 to +90: WSJT-X's Dpol."""
        return fold(self.home.polar_offset_deg - self.dx.polar_offset_deg)

    @cached_property
    def correction_deg(self) -> Floats:
        """What the lock adds to the plain Faraday rotation."""
        if self._columns is None:
            return np.zeros(len(self))
        return self._blended(np.zeros(len(self)), self._columns.correction_deg)

    @cached_property
    def faraday_deg(self) -> Floats:
        """The Faraday rotation of both ionospheres together, which is the same both ways."""
        return np.asarray(scatter(self.rotation.faraday_deg, self.up) + self.correction_deg)

    @cached_property
    def faraday_sigma_deg(self) -> Floats:
        """One standard deviation of `faraday_deg`: two times in three the truth is within it."""
        plain_deg = scatter(self.rotation.sigma_deg, self.up)
        if self._columns is None:
            return plain_deg
        return self._blended(plain_deg, self._columns.sigma_deg)

    @cached_property
    def has_enough_readings(self) -> Bools:
        """Where there are enough readings to call the angle locked."""
        has_enough = np.zeros(len(self), bool)
        if self._columns:
            has_enough[self.up] = self._columns.is_earned
        return has_enough

    @cached_property
    def is_corrected(self) -> Bools:
        """Where the angle is usable, and readings have clearly sharpened or moved it."""
        if self._columns is None or not self.sked.is_linear:
            return np.zeros(len(self), bool)
        plain_sigma_deg = scatter(self.rotation.sigma_deg, self.up)
        is_usable = self.faraday_sigma_deg <= UNSURE_SIGMA_DEG
        is_sharpened = self.faraday_sigma_deg < _SHARPENED_SHARE * plain_sigma_deg
        is_moved = abs(self.correction_deg) > _MOVED_SHARE * plain_sigma_deg
        return np.asarray(is_usable & (is_sharpened | is_moved))

    @cached_property
    def ways(self) -> Ways:
        """The direction toward home, and the one toward the DX."""
        return self.directions(slice(None))

    def directions(self, rows: Bools | slice) -> Ways:
        """The same as `ways`, for some of the rows."""
        antennas = self._plain_antennas._replace(margins_db=self.margins_db).part(rows)
        sent_deg = None
        if self._columns:
            sent_deg = scatter(self._columns.sent_deg, self.up)[:, rows]
        return antennas.directions(self.faraday_deg[rows], sent_deg)

    @cached_property
    def angle_counts(self) -> list[bool]:
        """For home and the DX: whether the loss there depends on the angle."""
        return [way.steady_loss_db is None for way in self._plain_ways]

    @cached_property
    def pol_deg(self) -> Floats:
        """[home or DX, n]: the angle at which the signal arrives."""
        return np.array([way.arrival_deg for way in self.ways])

    @cached_property
    def loss_db(self) -> Floats:
        """The polarity loss: at the forecast angle, or in a corrected row the lock's median."""
        at_the_angle_db = np.array([way.loss_db() for way in self.ways])
        if self._columns is None:
            return at_the_angle_db
        median_db = self._blended(at_the_angle_db, self._columns.loss_db)
        return np.where(self.is_corrected, median_db, at_the_angle_db)

    # The level

    @cached_property
    def is_level_heard(self) -> Bools:
        """Where the level rests on the decodes and reports of this pass."""
        is_heard = np.zeros(len(self.budget.t), bool)
        if lock := self.rotation.lock:
            for rows, belief in lock.served:
                is_heard[rows] = belief.has_heard_level & (lock.weight[rows] >= 0.5)
        return np.asarray(scatter(is_heard, self.up) == 1)

    def basis(self, rows: int | slice = slice(None)) -> Basis:
        """What the chances rest on: in one row, or at best in any of several."""
        if self.sked.margin_db is None and self.is_level_heard[rows].any():
            return Basis.HEARD
        return self.sked.basis

    @cached_property
    def level_db(self) -> Floats:
        """The SNR with matched polarity, where it is the path's own and not a usual station's."""
        plain_db = np.full((2, len(self)), np.nan)
        if self.sked.level_basis.is_own:
            plain_db[:, self.up] = self.budget.level.db
        if learned := self.sked.learned:
            # The other way's level is only inferred. It serves the chance, and is not shown.
            plain_db[DX if learned.end == HOME else HOME] = np.nan
        if self._columns is None:
            return plain_db
        return self._blended(plain_db, self._columns.level_db)

    @cached_property
    def needed_db(self) -> Floats:
        """The weakest SNR that decodes."""
        plain_db = scatter(self._plain_threshold_db, self.up)
        if self._columns is None:
            return plain_db
        return self._blended(plain_db, self._columns.threshold_db)

    @cached_property
    def margins_db(self) -> Floats:
        """The polarity loss that each end can bear, and still decode."""
        plain_db = self._plain_antennas.margins_db
        if self._columns is None:
            return plain_db
        return self._blended(plain_db, self._columns.margin_db)

    @cached_property
    def snr_db(self) -> Floats:
        """The SNR to expect, after the polarity loss."""
        plain_db = self.level_db - self.loss_db
        if self._columns is None:
            return plain_db
        return self._blended(plain_db, self._columns.snr_db)

    def snr_range_db(self, end: int, rows: slice = slice(None)) -> uncertainty.Range:
        """The SNRs between which eight periods in ten should fall, at one end."""
        loss_db = uncertainty.loss_samples_db(
            self.directions(rows)[end], self.faraday_sigma_deg[rows]
        )
        plain = uncertainty.of_samples(self.level_db[end, rows] - loss_db, self._margin_sigma_db)
        if self._columns is None:
            return plain
        low_db = self._blended(plain.low, self._columns.snr_low_db[end], rows)
        high_db = self._blended(plain.high, self._columns.snr_high_db[end], rows)
        return uncertainty.Range(low_db, high_db)

    # Who hears

    @cached_property
    def two_way_chance(self) -> Floats:
        """The chance that both ends decode in one period. For an echo, that it does."""
        if self._is_margin_fixed:
            with_moon = chance.two_way_chance(*self._plain_ways, self.rotation.sigma_deg)
        else:
            with_moon = chance.SUREST * self._plain_chances.two_way
        plain = scatter(with_moon, self.up)
        if self._columns is None:
            return plain
        return self._blended(plain, self._columns.chance)

    @cached_property
    def chances(self) -> Floats:
        """The chance that each end decodes in one period."""
        if self._is_margin_fixed:
            sigma_deg = self.rotation.sigma_deg
            with_moon = np.array(
                [chance.one_way_chance(way, sigma_deg) for way in self._plain_ways]
            )
        else:
            with_moon = chance.SUREST * self._plain_chances.one_way
        plain = scatter(with_moon, self.up)
        if self._columns is None:
            return plain
        return self._blended(plain, self._columns.chances)

    @cached_property
    def path_codes(self) -> Ints:
        """The `WhoHears` of each row."""
        margins_db = self.margins_db
        if self._columns and self.sked.margin_db is None:
            # Where there is an SNR, the path must agree with it.
            by_snr_db = self.snr_db + self.loss_db - self.needed_db
            margins_db = np.where(np.isnan(by_snr_db), margins_db, by_snr_db)
        return polarity.codes_of(self.loss_db, margins_db)

    @cached_property
    def spare_db(self) -> Floats:
        """The steady margin that would give the same two-way chance as the uncertain one does."""
        plain_db = scatter(self._plain_chances.spare_db, self.up)
        if self._columns is None:
            return plain_db
        return self._blended(plain_db, self._columns.spare_db)


class OnePeriod(Estimate):
    """The estimate behind the `chance` and `path` columns, whose rule scripts rely on.

    It differs from `Estimate` in two ways. Where the level is not the path's own, it takes a fixed
    margin and not a usual station. And a link budget counts on a priori decoding only if the mode
    asks for that.
    """

    def __init__(self, estimate: Estimate) -> None:
        super().__init__(estimate.whole)
        self.rotation = estimate.rotation

    @property
    def _is_margin_fixed(self) -> bool:
        return not self.sked.basis.is_own

    @property
    def _plain_threshold_db(self) -> Floats:
        """A learned level has the threshold of a contact, like a level heard in this pass."""
        return self.budget.contact_threshold_db if self.sked.learned else self.budget.threshold_db

    @property
    def _plain_margins_db(self) -> Floats:
        return self.budget.level.db - self._plain_threshold_db
