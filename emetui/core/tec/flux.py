"""The solar flux that drives the climate table, and the magnetic storms that upset it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from emetui.core.arrays import DATA, Bools, Floats, Ints
from emetui.core.span import DAY

_MEAN_DAYS = 81
_LONG_TERM_MEAN = 120.0
# A radio burst during the daily measurement says nothing of the ionosphere.
_CEILING = 400.0
_LINGERS = 0.5
STORM_AP = 40.0
"""From here on it is called a storm."""


@cache
def _bundled() -> tuple[int, int, Ints, Ints]:
    with np.load(DATA / "flux.npz") as bundle:
        first, last_observed = int(bundle["first_day"]), int(bundle["last_observed_day"])
        return first, last_observed, bundle["tenths"], bundle["ap"]


def _by_noon(bundled: Floats, newer: Mapping[int, float]) -> tuple[Floats, Floats]:
    first = _bundled()[0]
    for day, value in newer.items():
        if 0 <= day - first < len(bundled):
            bundled[day - first] = value
    return (first + np.arange(len(bundled)) + 0.5) * DAY, bundled


@dataclass(frozen=True)
class Flux:
    """The bundled F10.7 history and forecast, with newer values by day since 1970 laid over it."""

    observed: Mapping[int, float] = field(default_factory=dict)
    predicted: Mapping[int, float] = field(default_factory=dict)
    fixed: float | None = None
    ap: Mapping[int, float] = field(default_factory=dict)

    def at(self, t: Floats) -> Floats:
        """The mean of the day's flux and its trailing 81-day mean."""
        if self.fixed is not None:
            return np.full(len(t), self.fixed)
        noons, effective, _ = self._table
        return np.interp(t, noons, effective, _LONG_TERM_MEAN, _LONG_TERM_MEAN)

    def is_guessed(self, t: Floats) -> Bools:
        """Where no measurement lies within a week."""
        if self.fixed is not None:
            return np.zeros(len(t), bool)
        noons, _, last_observed_day = self._table
        return np.asarray((t < noons[0]) | (t > (last_observed_day + 7) * DAY))

    def storminess(self, t: Floats) -> Floats:
        """The daily Ap index, or what is left of the days before; 0 where it is not known."""
        return np.interp(t, *self._storms, 0, 0)

    @cached_property
    def _storms(self) -> tuple[Floats, Floats]:
        noons, daily = _by_noon(_bundled()[3].astype(float), self.ap)
        return noons, np.maximum(daily, _LINGERS * np.roll(daily, 1))

    @cached_property
    def _table(self) -> tuple[Floats, Floats, int]:
        _, last_observed, tenths, _ = _bundled()
        newer = {day: flux for day, flux in self.predicted.items() if day > last_observed}
        noons, daily = _by_noon(tenths / 10, {**newer, **self.observed})
        daily = np.minimum(daily, _CEILING)
        total = np.cumsum(np.concatenate([np.full(_MEAN_DAYS, daily[0]), daily]))
        trailing = (total[_MEAN_DAYS:] - total[:-_MEAN_DAYS]) / _MEAN_DAYS
        return noons, (daily + trailing) / 2, max([last_observed, *self.observed])


BUNDLED_FLUX = Flux()
