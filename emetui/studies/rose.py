"""The spatial offset (Dpol) through a pass, to stations north, south, east and west of home."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, continuous, fold, runs
from emetui.core.forecast import predict
from emetui.core.geometry import EARTH_RADIUS_KM
from emetui.core.plan.passes import whole_pass
from emetui.core.sked import Sked
from emetui.core.span import iso
from emetui.core.station import Station
from emetui.render import words
from emetui.render.charts.plot import Plot
from emetui.render.charts.scales import Scale, round_scale
from emetui.render.export import Record
from emetui.render.lines import Line, tiled

DIRECTIONS = {"north": (1, 0), "south": (-1, 0), "east": (0, 1), "west": (0, -1)}
"""How far north and how far east each one leads."""
DISTANCES_KM = (1000.0, 2500.0, 5000.0)
_ROLES = ("home", "fair", "poor", "good", "dx")
"""The role of each distance's curve."""
MOST_DISTANCES = len(_ROLES)
_LEAST_PLOT_ROWS = 5


class Petal(NamedTuple):
    """The offset to a station at one distance in one direction."""

    direction: str
    distance_km: float
    dx: Station
    offset_deg: Floats
    """Continuous, and NaN where the Moon is not up at both."""


class Rose(NamedTuple):
    """The petals over one of home's passes."""

    home: Station
    t: Floats
    petals: list[Petal]


def _station_toward(home: Station, direction: str, distance_km: float) -> Station:
    """A station this far from home along the meridian or the parallel.

    A great circle to the east would soon bend south.
    """
    north_deg, east_deg = np.degrees(distance_km / EARTH_RADIUS_KM) * np.array(
        DIRECTIONS[direction]
    )
    lat_deg = home.lat_deg + north_deg
    lon_deg = home.lon_deg + east_deg / np.cos(np.radians(home.lat_deg))
    if abs(lat_deg) > 90:
        # Over the pole, and down the other side.
        lat_deg = np.copysign(180, lat_deg) - lat_deg
        lon_deg += 180
    return Station(float(lat_deg), float((lon_deg + 180) % 360 - 180))


def rose(home: Station, from_s: float, distances_km: tuple[float, ...] = DISTANCES_KM) -> Rose:
    """The rose for home's pass at or after `from_s`."""
    t = whole_pass(Sked(home, home), from_s)
    petals = []
    for direction in DIRECTIONS:
        for distance_km in distances_km:
            dx = _station_toward(home, direction, distance_km)
            path = predict(Sked(home, dx), t)
            offset_deg = np.where(path.up, path.offset_deg, np.nan)
            for run in runs(path.up):
                offset_deg[run] = continuous(offset_deg[run])
            petals.append(Petal(direction, distance_km, dx, offset_deg))
    return Rose(home, t, petals)


def records(rose: Rose) -> Iterator[Record]:
    """A record for each minute of each petal."""
    for petal in rose.petals:
        for row in np.flatnonzero(~np.isnan(petal.offset_deg)):
            yield {
                "direction": petal.direction,
                "distance_km": petal.distance_km,
                "dx": petal.dx.locator,
                "utc": iso(rose.t[row]),
                "offset_deg": float(fold(petal.offset_deg[row])),
            }


def lines(rose: Rose, width: int, height: int) -> list[Line]:
    """A plot for each direction, two by two, with each distance written on its curve."""
    when = f"{words.day_and_clock(rose.t[0])} to {words.clock(rose.t[-1])}"
    title = [(f"Dpol from {words.station(rose.home)}, {when}, degrees", "strong")]
    # Each plot has a title and a time axis, and an odd height so that zero has a row.
    plot_rows = max((height - 2) // 2 - 2, _LEAST_PLOT_ROWS)
    if plot_rows % 2 == 0:
        plot_rows -= 1
    blocks = [_block(rose, direction, width // 2 - 1, plot_rows) for direction in DIRECTIONS]
    distances_km = dict.fromkeys(petal.distance_km for petal in rose.petals)
    key = [(f"{km:.0f} km   ", role) for km, role in zip(distances_km, _ROLES, strict=False)]
    return [title, key, *tiled(blocks, width, across=2)]


def _block(rose: Rose, direction: str, width: int, plot_rows: int) -> list[Line]:
    petals = [petal for petal in rose.petals if petal.direction == direction]
    offsets_deg = np.array([petal.offset_deg for petal in petals])
    reach_deg = max(float(np.nan_to_num(abs(offsets_deg)).max()), 1)
    top_deg = round_scale(0, reach_deg, plot_rows // 2 + 1, from_low=True).top
    plot = Plot(rose.t, width, plot_rows, Scale(-top_deg, top_deg))
    plot.zero_line()
    # The nearest last, since they keep close to zero and the others would hide them.
    for petal, role in reversed(list(zip(petals, _ROLES, strict=False))):
        plot.curve(petal.offset_deg, role, f"{petal.distance_km:.0f}")
    return [plot.title(f"DX to the {direction}"), *plot.lines(), plot.time_axis()]
