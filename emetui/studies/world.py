"""The world at one time: who has the Moon, and the chance that both hear in one period."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import tzinfo
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import DATA, Bools, Floats, Ints
from emetui.core.forecast import Forecast, predict, predict_to_many
from emetui.core.geometry import Site, lat_lon_deg
from emetui.core.level import Basis
from emetui.core.sked import Sked
from emetui.core.span import iso
from emetui.core.station import Station
from emetui.render import words
from emetui.render.export import Record
from emetui.render.lines import Line, Piece, as_much_as_fits, flowed, indented, joined
from emetui.render.palette import inked, on

FRAME_LINES = 2
"""The title and the key."""
_COLUMNS = ("dx_el_deg", "offset_deg", "chance", "home_chance", "dx_chance")
FIELDS = ("utc", "lat_deg", "lon_deg", *_COLUMNS)
_NORTH_DEG = 80
_SOUTH_DEG = -72
"""Beyond these there is ice, and hardly a station."""
_LEAST_ROWS = 6
_MOST_COLUMNS = 240
_LAND_SHARE = 0.35
"""A cell with more land than this is land. At a half, Britain and Japan would drown."""


class _Zone(NamedTuple):
    """How one kind of place is drawn: its land and its sea, as a texture and a fill."""

    name: str
    land: Piece
    sea: Piece
    arrow: str = ""
    """The character strewn over a one-way zone, which points to the end that hears."""


_SEA = ("~", "sea")
_ONE_WAY_SEA = (" ", "one-way-sea")
_NO_MOON = _Zone("no Moon", (":", "dark-land"), (" ", ""))
_MOON = _Zone("has the Moon", ("#", "moonlit-land"), _SEA)
_LIKELY = _Zone("80%+", ("#", "good-land"), _SEA)
_EVEN = _Zone("50%+", ("+", "fair-land"), _SEA)
_ONLY_HOME = _Zone("only you", ("<", "one-way-land"), _ONE_WAY_SEA, "<")
_ONLY_THEY = _Zone("only they", (">", "one-way-land"), _ONE_WAY_SEA, ">")
_UNLIKELY = _Zone("<50%", ("x", "dead-land"), _SEA)
_ZONES = (_LIKELY, _EVEN, _UNLIKELY, _ONLY_HOME, _ONLY_THEY, _MOON, _NO_MOON)
"""All the zones, in the order of the key."""
_BLOCKS = {(True, True): "█", (True, False): "▀", (False, True): "▄"}
"""By whether the upper half of a cell is land, and whether the lower half is."""


class World(NamedTuple):
    """The forecast at one time, to the DX and to every cell of the map."""

    path: Forecast
    places: Forecast
    """A row for each cell, in reading order from the north-west."""
    rows: int
    columns: int


def world(sked: Sked, like: Station, t: float, width: int, height: int) -> World:
    """The largest map that fits. Every place is given the antenna and rig of `like`."""
    # A character is twice as tall as it is wide, so five columns to a row is the true shape.
    columns = min(width, 6 * max(height, _LEAST_ROWS), _MOST_COLUMNS)
    rows = max(min(height, columns // 4), _LEAST_ROWS)
    lat_deg = _NORTH_DEG - (np.arange(rows) + 0.5) * (_NORTH_DEG - _SOUTH_DEG) / rows
    lon_deg = (np.arange(columns) + 0.5) * 360 / columns - 180
    sites = Site(lat_deg.round(2).repeat(columns), np.tile(lon_deg.round(2), rows))
    # With no call and no place of its own, it takes on nothing that was learned of the DX.
    anyone = replace(like, lat_deg=-90, lon_deg=0, call="", place="", horizon=None)
    path = predict(sked, np.array([t]))
    return World(path, predict_to_many(sked.to(anyone), t, sites), rows, columns)


def lines(found: World, width: int, zone: tzinfo | None, *, in_blocks: bool) -> list[Line]:
    """The map with its title and key. Half blocks give a finer coast, but they need colour."""
    zones = _zones(found.places)
    cells = _cells(found, zones, in_blocks)
    for letter, (lat_deg, lon_deg) in _landmarks(found.path).items():
        cells[_cell_of(found, lat_deg, lon_deg)] = letter, "strong badge"
    firsts = range(0, len(cells), found.columns)
    rows = [joined(cells[first : first + found.columns]) for first in firsts]
    margin = (width - found.columns) // 2
    return [_title(found, width, zone), *indented(rows, margin), _key(zones, width, in_blocks)]


def _zones(places: Forecast) -> Ints:
    """For each place, an index into _ZONES."""
    both = places.two_way_chance
    home, dx = places.chances
    one_way = np.maximum(home, dx) - both
    neither = 1 - home - dx + both
    is_one_way = one_way > np.maximum(both, neither)
    # The first that holds.
    conditions = {
        _NO_MOON: ~places.dx.within_limits(places.sked.dx),
        _MOON: np.isnan(both) | (places.basis() is Basis.NONE),
        _ONLY_HOME: is_one_way & (home > dx),
        _ONLY_THEY: is_one_way,
        _LIKELY: both >= words.LIKELY,
        _EVEN: both >= words.EVEN,
    }
    indices = [_ZONES.index(zone) for zone in conditions]
    return np.select(list(conditions.values()), indices, _ZONES.index(_UNLIKELY))


def _cells(found: World, zones: Ints, in_blocks: bool) -> list[Piece]:
    if in_blocks:
        halves = _land(2 * found.rows, found.columns)
        upper = halves[0::2]
        lower = halves[1::2]
    else:
        upper = lower = _land(found.rows, found.columns)
    row, column = np.indices(upper.shape)
    has_wave = (2 * row + column) % 4 == 0
    has_arrow = (3 * row + column) % 6 == 0
    grids = (zones, upper, lower, has_wave, has_arrow)
    by_cell = zip(*(grid.ravel().tolist() for grid in grids), strict=True)
    return [_cell(*facts, in_blocks) for facts in by_cell]


@cache
def _cell(
    index: int, upper: bool, lower: bool, has_wave: bool, has_arrow: bool, in_blocks: bool
) -> Piece:
    """A cell of one of _ZONES, by whether its upper and its lower half are land."""
    zone = _ZONES[index]
    _, land = zone.land
    wave, sea = zone.sea
    if not upper and not lower:
        if zone.arrow and has_arrow:
            return zone.arrow, f"poor? {on(sea)}"
        return wave if has_wave else " ", sea
    if not in_blocks:
        return zone.land
    if zone.arrow and has_arrow and upper and lower:
        return zone.arrow, f"text {on(land)}"
    # Behind a full block too, since some terminals leave a gap between the lines.
    behind = land if upper and lower else sea
    return _BLOCKS[upper, lower], f"{inked(land)} {on(behind)}"


@lru_cache(maxsize=1)
def _land(rows: int, columns: int) -> Bools:
    """Whether each cell of a map of this size is land."""
    # The file has a bit for each square degree, from the north pole down.
    share: Floats = np.unpackbits(np.load(DATA / "land.npy"), axis=1).astype(float)
    share = share[90 - _NORTH_DEG : 90 - _SOUTH_DEG]
    for axis, count in enumerate((rows, columns)):
        edges = np.linspace(0, share.shape[axis], count + 1).round().astype(int)
        sizes = np.expand_dims(np.diff(edges), 1 - axis)
        share = np.add.reduceat(share, edges[:-1], axis) / sizes
    return np.asarray(share > _LAND_SHARE)


def _landmarks(path: Forecast) -> dict[str, tuple[float, float]]:
    """The latitude and longitude of each letter. Home is last, so that it is never covered."""
    lat_deg, lon_deg = lat_lon_deg(path.whole.moon.position_km(path.t))
    home, dx = path.sked.ends
    return {
        "M": (lat_deg[0], lon_deg[0]),
        "D": (dx.lat_deg, dx.lon_deg),
        "H": (home.lat_deg, home.lon_deg),
    }


def _cell_of(found: World, lat_deg: float, lon_deg: float) -> int:
    """The index of the cell that holds a place, or of the nearest."""
    share_south = (_NORTH_DEG - lat_deg) / (_NORTH_DEG - _SOUTH_DEG)
    row = min(max(int(share_south * found.rows), 0), found.rows - 1)
    column = int((lon_deg + 180) / 360 * found.columns) % found.columns
    return row * found.columns + column


def _title(found: World, width: int, zone: tzinfo | None) -> Line:
    path = found.path
    sked = path.sked
    t = float(path.t[0])
    title: Line = [(f"{words.day_and_clock(t)}Z{words.local(t, zone)}", "strong")]
    title.append((f"  H {sked.home.name}", ""))
    if not path.home.within_limits(sked.home)[0]:
        title.append((" has no Moon", "warn"))
    if not sked.is_echo:
        title.append((f"  D {sked.dx.name}", ""))
    title.append(("  M Moon overhead", ""))
    title.append(
        (f"  {words.megahertz(sked.freq_mhz)} MHz to {found.places.sked.dx.antenna}", "dim")
    )
    return as_much_as_fits(title, width)


def _key(zones: Ints, width: int, in_blocks: bool) -> Line:
    """The zones that are on the map, as far as one line holds them."""
    shown = [_ZONES[index] for index in np.unique(zones).tolist()]
    entries: list[Line] = []
    for zone in shown:
        texture, land = zone.land
        sample = ("█", inked(land)) if in_blocks else (texture, land)
        if zone.arrow:
            sample = zone.arrow, f"text {on(land)}"
        entries.append([sample, (f" {zone.name}", "dim")])
    if _LIKELY in shown or _EVEN in shown:
        entries[0] = [("Both hear in one period ", "dim"), *entries[0]]
    if not in_blocks:
        entries.append([_SEA, (" sea with the Moon", "dim")])
    first_line, *_ = flowed(entries, width, "  ")
    return first_line


def records(found: World) -> Iterator[Record]:
    """A record for each place that has the Moon."""
    places = found.places
    utc = iso(found.path.t[0])
    site = places.dx.site
    figures = np.array([site.lat_deg, site.lon_deg, *(getattr(places, name) for name in _COLUMNS)])
    for values in figures.T[places.dx.within_limits(places.sked.dx)].tolist():
        yield dict(zip(FIELDS, [utc, *values], strict=True))
