"""The world at one time: who has the Moon, and the chance of a contact with each place."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import tzinfo
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import DATA, Bools, Floats
from emetui.core.forecast import Forecast, predict, predict_to_many
from emetui.core.geometry import Site, lat_lon_deg
from emetui.core.sked import Sked
from emetui.core.span import iso
from emetui.core.station import Station
from emetui.render import words
from emetui.render.export import Record
from emetui.render.lines import Line, as_much_as_fits, flowed, joined

FRAME_LINES = 2
"""The title and the key."""
_COLUMNS = ("dx_el_deg", "offset_deg", "chance", "home_chance", "dx_chance")
FIELDS = ("utc", "lat_deg", "lon_deg", *_COLUMNS)
_NORTH_DEG, _SOUTH_DEG, _MOST_COLUMNS = 80, -72, 240
# Under a half, or Britain, Japan and New Zealand would drown.
_LAND_SHARE = 0.3
_MOON_KEY = [("+", "home badge", " land and "), (".", "home", " sea with the Moon")]
_CHANCE_KEY = [
    ("7", "fair badge", " 70% two-way  "),
    ("<", "poor badge", " only you hear  "),
    (">", "poor badge", " only they hear  "),
    (".", "fair", " sea"),
]


class World(NamedTuple):
    path: Forecast
    """To the DX itself."""
    places: Forecast
    """A row for each cell, from the north-west."""
    shape: tuple[int, int]


def world(sked: Sked, like: Station, t: float, width: int, height: int) -> World:
    """Every place is given the antenna and rig of `like`."""
    # A character is about twice as tall as it is wide.
    columns = min(width, 6 * max(height, 6), _MOST_COLUMNS)
    shape = max(min(height, columns // 4), 6), columns
    lat = _NORTH_DEG - (np.arange(shape[0]) + 0.5) * (_NORTH_DEG - _SOUTH_DEG) / shape[0]
    lon = (np.arange(columns) + 0.5) * 360 / columns - 180
    sites = Site(lat.round(2).repeat(columns), np.tile(lon.round(2), shape[0]))
    # With no call and no place of its own, it takes on nothing that was learned of the DX.
    anyone = replace(like, lat_deg=-90, lon_deg=0, call="", place="", horizon=None)
    return World(predict(sked, np.array([t])), predict_to_many(sked.to(anyone), t, sites), shape)


@lru_cache(maxsize=1)
def _land(rows: int, columns: int) -> Bools:
    share: Floats = np.unpackbits(np.load(DATA / "land.npy"), axis=1).astype(float)
    share = share[90 - _NORTH_DEG : 90 - _SOUTH_DEG]
    for axis, count in enumerate((rows, columns)):
        edges = np.linspace(0, share.shape[axis], count + 1).round().astype(int)
        sizes = np.expand_dims(np.diff(edges), 1 - axis)
        share = np.add.reduceat(share, edges[:-1], axis) / sizes
    return np.asarray(share.ravel() > _LAND_SHARE)


def _cell_of(lat_deg: float, lon_deg: float, shape: tuple[int, int]) -> int:
    row = int(np.clip((_NORTH_DEG - lat_deg) / (_NORTH_DEG - _SOUTH_DEG), 0, 0.999) * shape[0])
    return row * shape[1] + int((lon_deg + 180) / 360 * shape[1]) % shape[1]


def _mark(is_land: bool, has_moon: bool, both: float, home: float, dx: float) -> tuple[str, str]:
    if not has_moon:
        return "#" if is_land else " ", "shade"
    if math.isnan(both):
        return ("+", "home badge") if is_land else (".", "home?")
    mark, role = words.tenths(both) if is_land else ".", words.chance_role(both)
    if max(home, dx) - both > max(both, 1 - home - dx + both):
        mark, role = "<" if home > dx else ">", "poor"
    return mark, f"{role} badge" if is_land else f"{role}?"


def lines(found: World, width: int, zone: tzinfo | None) -> list[Line]:
    places, path, shape = found.places, found.path, found.shape
    sked, t = path.sked, float(path.t[0])
    both = places.chance if places.has_odds else np.full(len(places), np.nan)
    has_moon = places.dx.within_limits(places.sked.dx)
    columns = _land(*shape), has_moon, both, *places.chances
    cells = [_mark(*cell) for cell in zip(*(one.tolist() for one in columns), strict=True)]
    lat, lon = lat_lon_deg(path.whole.moon.position_km(path.t))
    marked = {"M": (lat[0], lon[0]), "D": (sked.dx.lat_deg, sked.dx.lon_deg)}
    marked["H"] = sked.home.lat_deg, sked.home.lon_deg
    for letter, place in marked.items():
        cells[_cell_of(*place, shape)] = letter, "strong badge"
    rows = [joined(cells[start : start + shape[1]]) for start in range(0, len(cells), shape[1])]
    title: Line = [(f"{words.day_and_clock(t)}Z{words.local(t, zone)}", "strong")]
    is_down = not places.home.within_limits(sked.home)[0]
    title += [(f"  H {sked.home.name}", ""), (" has no Moon" * is_down, "warn")]
    if not sked.is_echo:
        chance = " " + words.chance(path.chance[0]) if path.up[0] and path.has_odds else ""
        title.append((f"  D {sked.dx.name}{chance}", ""))
    band = f"{words.megahertz(sked.freq_mhz)} MHz to {places.sked.dx.antenna}"
    title += [("  M Moon overhead", ""), (f"  {band}", "dim")]
    marks = (_MOON_KEY if np.isnan(both).all() else _CHANCE_KEY) + [("  #", "shade", " no Moon")]
    key = flowed([[(mark, role), (text, "dim")] for mark, role, text in marks], width)[0]
    return [as_much_as_fits(title, width), *rows, key]


def records(found: World) -> Iterator[Record]:
    """Of the places that have the Moon."""
    places, utc = found.places, iso(found.path.t[0])
    site, rows = places.dx.site, places.dx.within_limits(places.sked.dx)
    figures = np.array([site.lat_deg, site.lon_deg, *(getattr(places, name) for name in _COLUMNS)])
    for one in figures.T[rows].tolist():
        yield dict(zip(FIELDS, [utc, *one], strict=True))
