"""The solar flux that drives the climate table, and the magnetic storms that upset it.

Days are counted from 1970, and a day's value stands at its noon.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import DATA, Bools, Floats
from emetui.core.span import DAY

STORM_AP = 40.0
"""The daily Ap index from which on it is called a storm."""

_MEAN_DAYS = 81
"""Three turns of the Sun, over which its flux is customarily averaged."""
_FELT_DAYS = 3
"""Assumed: the ionosphere follows the Sun a day or two late, so it feels a mean of this many."""
_LONG_TERM_MEAN_SFU = 120.0
"""Assumed for the years outside the table."""
_CEILING_SFU = 400.0
"""More is a radio burst during the daily measurement, which says nothing of the ionosphere."""
_FRESH_DAYS = 7
"""Assumed: how long after the last measurement the flux still counts as known."""
_STORM_LINGERS = 0.5
"""Assumed: the share of a day's Ap that still upsets the ionosphere on the next."""


class _Bundle(NamedTuple):
    """The daily values that come with the package: observed, and after that forecast."""

    first_day: int
    last_observed_day: int
    noons_s: Floats
    flux_sfu: Floats
    ap: Floats


@cache
def _bundle() -> _Bundle:
    with np.load(DATA / "flux.npz") as stored:
        first_day = int(stored["first_day"])
        flux_sfu = stored["tenths"] / 10
        return _Bundle(
            first_day=first_day,
            last_observed_day=int(stored["last_observed_day"]),
            noons_s=(first_day + np.arange(len(flux_sfu)) + 0.5) * DAY,
            flux_sfu=flux_sfu,
            ap=stored["ap"].astype(float),
        )


def _updated(bundled: Floats, newer: Mapping[int, float]) -> Floats:
    """A copy of the bundle's daily values, with newer ones in their places."""
    daily = bundled.copy()
    first_day = _bundle().first_day
    for day, value in newer.items():
        if 0 <= day - first_day < len(daily):
            daily[day - first_day] = value
    return daily


def _trailing_mean(daily: Floats, days: int) -> Floats:
    """Return for each day the mean of the last `days` values, its own included."""
    padded = np.concatenate([np.full(days, daily[0]), daily])
    total = np.cumsum(padded)
    return np.asarray((total[days:] - total[:-days]) / days)


@dataclass(frozen=True)
class Flux:
    """The bundled F10.7 and Ap, with newer values by day laid over them."""

    observed: Mapping[int, float] = field(default_factory=dict)
    predicted: Mapping[int, float] = field(default_factory=dict)
    fixed: float | None = None
    """The operator's own flux, for all times."""
    ap: Mapping[int, float] = field(default_factory=dict)

    def at(self, t: Floats) -> Floats:
        """Return at each time the mean of the day's F10.7 and its trailing 81-day mean, in sfu."""
        return self._between_noons(t, self._smoothed_sfu)

    def felt_at(self, t: Floats) -> Floats:
        """Return the flux that drives the climate, in sfu: the mean of its 3-day and 81-day means.

        Both means are trailing ones.
        """
        return self._between_noons(t, self._felt_sfu)

    def _between_noons(self, t: Floats, daily_sfu: Floats) -> Floats:
        if self.fixed is not None:
            return np.full(len(t), self.fixed)
        outside = _LONG_TERM_MEAN_SFU
        return np.interp(t, _bundle().noons_s, daily_sfu, left=outside, right=outside)

    def is_guessed(self, t: Floats) -> Bools:
        """Where the flux is a forecast or a long-term mean, and no recent measurement."""
        if self.fixed is not None:
            return np.zeros(len(t), bool)
        known_from_s = _bundle().noons_s[0]
        known_until_s = (self._last_observed_day + _FRESH_DAYS) * DAY
        return np.asarray((t < known_from_s) | (t > known_until_s))

    def storminess(self, t: Floats) -> Floats:
        """Return the daily Ap, or a share of the day before's if that is more; 0 if unknown."""
        return np.interp(t, _bundle().noons_s, self._lingering_ap, left=0, right=0)

    @cached_property
    def _last_observed_day(self) -> int:
        return max([_bundle().last_observed_day, *self.observed])

    @cached_property
    def _lingering_ap(self) -> Floats:
        daily = _updated(_bundle().ap, self.ap)
        day_before = np.roll(daily, 1)
        return np.asarray(np.maximum(daily, _STORM_LINGERS * day_before))

    @cached_property
    def _daily_sfu(self) -> Floats:
        bundle = _bundle()
        # A prediction never replaces a measurement.
        newer = {day: sfu for day, sfu in self.predicted.items() if day > bundle.last_observed_day}
        newer.update(self.observed)
        return np.minimum(_updated(bundle.flux_sfu, newer), _CEILING_SFU)

    @cached_property
    def _smoothed_sfu(self) -> Floats:
        daily = self._daily_sfu
        return (daily + _trailing_mean(daily, _MEAN_DAYS)) / 2

    @cached_property
    def _felt_sfu(self) -> Floats:
        daily = self._daily_sfu
        return (_trailing_mean(daily, _FELT_DAYS) + _trailing_mean(daily, _MEAN_DAYS)) / 2


BUNDLED_FLUX = Flux()
