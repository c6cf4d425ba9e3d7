"""Global maps of vertical TEC."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints, distinct
from emetui.core.geometry import EARTH_RADIUS_KM
from emetui.core.interpolation import Bracket, multilinear, open_axis, wrapped_axis
from emetui.core.span import DAY, HOUR
from emetui.core.tec.sources import Source

SHELL_RADIUS_KM = EARTH_RADIUS_KM + 450
"""The thin shell that most maps are made for."""
_LONGEST_GAP_S = 3 * HOUR
"""Maps no further apart than this are joined. Their own epochs are up to two hours apart."""
_MOST_OF_A_DAY_S = 20 * HOUR


@dataclass(frozen=True, eq=False)
class TecMap:
    """A run of maps on one grid that goes all round the globe, south to north and west to east."""

    source: Source
    t: Floats
    """The epochs: the time of each map."""
    vtec_tecu: Floats
    """[epoch, latitude, longitude]"""
    south_deg: float
    lat_step_deg: float
    west_deg: float
    shell_radius_km: float = SHELL_RADIUS_KM
    lead_days: int = 0
    """How far ahead a prediction was made."""

    @property
    def is_measured_day(self) -> bool:
        """Whether the maps are measured and cover most of a day, so can stand in for later days."""
        return bool(self.source.is_measured and self.t[-1] - self.t[0] >= _MOST_OF_A_DAY_S)

    def covers(self, t: Floats) -> Bools:
        """Which times lie from its first epoch to its last."""
        return np.asarray((t >= self.t[0]) & (t <= self.t[-1]))

    def at(self, t: Floats, lat_deg: Floats, lon_deg: Floats) -> Floats:
        """Return the vertical TEC in TECU at each time and place, between the two nearest maps."""
        epochs, lats, _ = self.vtec_tecu.shape
        when = open_axis(np.interp(t, self.t, np.arange(epochs)), epochs)
        steps_north = np.clip((lat_deg - self.south_deg) / self.lat_step_deg, 0, lats - 1)
        row = open_axis(steps_north, lats)
        before_tecu = self._turned_with_the_sun(when.below, t, row, lon_deg)
        after_tecu = self._turned_with_the_sun(when.above, t, row, lon_deg)
        return np.maximum(before_tecu + (after_tecu - before_tecu) * when.fraction, 0)

    def _turned_with_the_sun(self, epoch: Ints, t: Floats, row: Bracket, lon_deg: Floats) -> Floats:
        """Return the TECU in an epoch's map at the same local time as `t`, as IONEX advises."""
        _, lats, lons = self.vtec_tecu.shape
        turned_deg = lon_deg + 360 * (t - self.t[epoch]) / DAY
        column = wrapped_axis((turned_deg - self.west_deg) * lons / 360, lons)
        # With the maps stacked into one table, each point can read from an epoch of its own.
        stack = self.vtec_tecu.reshape(-1, lons)
        row_of_stack = Bracket(row.below + epoch * lats, row.above + epoch * lats, row.fraction)
        return multilinear(stack, [row_of_stack, column])

    def continues(self, earlier: "TecMap") -> bool:
        """Whether it is the same product on the same grid, and starts soon after the other ends."""
        return (
            self.source == earlier.source
            and self.lead_days == earlier.lead_days
            and self.shell_radius_km == earlier.shell_radius_km
            and self.vtec_tecu.shape[1:] == earlier.vtec_tecu.shape[1:]
            and self.south_deg == earlier.south_deg
            and self.lat_step_deg == earlier.lat_step_deg
            and self.west_deg == earlier.west_deg
            and self.t[0] - earlier.t[-1] <= _LONGEST_GAP_S
        )


def join(maps: Iterable[TecMap]) -> tuple[TecMap, ...]:
    """Merge each run of consecutive maps of one product, and return them with the best last."""
    groups: list[list[TecMap]] = []
    for tec_map in sorted(maps, key=lambda one: one.t[0]):
        for group in groups:
            if tec_map.continues(group[-1]):
                group.append(tec_map)
                break
        else:
            groups.append([tec_map])
    joined = [_merge(group) for group in groups]
    return tuple(sorted(joined, key=lambda one: (one.source, -one.lead_days, one.t[0])))


def _merge(group: list[TecMap]) -> TecMap:
    first = group[0]
    if len(group) == 1:
        return first
    # Two days both hold midnight, and differ on it: their mean keeps the angle continuous.
    t = distinct(np.concatenate([tec_map.t for tec_map in group]))
    _, lats, lons = first.vtec_tecu.shape
    total = np.zeros((len(t), lats, lons), np.float32)
    count = np.zeros((len(t), 1, 1), np.float32)
    for tec_map in group:
        epochs = np.searchsorted(t, tec_map.t)
        total[epochs] += tec_map.vtec_tecu
        count[epochs] += 1
    total /= count
    return replace(first, t=t, vtec_tecu=total)


def fill_gaps(vtec_tecu: Floats) -> Floats:
    """A copy of some maps, with the known cells of each grown into its missing (NaN) ones."""
    filled = vtec_tecu.astype(np.float32)
    for grid in filled:
        if np.isnan(grid).all():
            continue
        while np.isnan(grid).any():
            _grow_by_one_cell(grid)
    return filled


def _grow_by_one_cell(grid: Floats) -> None:
    """Fill each missing cell, in place, with the mean of its known neighbours, if it has any."""
    # Longitude goes round, and latitude does not.
    padded = np.pad(grid, ((1, 1), (0, 0)), "edge")
    north = padded[2:]
    south = padded[:-2]
    west = np.roll(grid, 1, axis=1)
    east = np.roll(grid, -1, axis=1)
    neighbours = np.array([north, south, west, east])
    known_count = (~np.isnan(neighbours)).sum(axis=0)
    grows = np.isnan(grid) & (known_count > 0)
    grid[grows] = np.nansum(neighbours, axis=0)[grows] / known_count[grows]
