"""Which of many stations can be worked in a span or at one time, and with what chance.

A book may hold tens of thousands. So geometry first leaves out those with no Moon; if too many are
left, a rough look picks the most promising; and only those get a full forecast.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints, norm
from emetui.core.forecast import Forecast, predict, predict_to_many
from emetui.core.geometry import Site, look
from emetui.core.level import Basis
from emetui.core.memory.strength import Strength
from emetui.core.moon import Moon
from emetui.core.plan.windows import Wishes, find_windows
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE, Span
from emetui.core.station import Station
from emetui.errors import Progress

MAX_DAYS = 62
"""The longest search: any two months."""
_FOR_EACH_WANTED = 3
"""Where stations can share one forecast, so many times the number wanted get a full one."""
_SPARE = 10
"""How many more stations than are wanted get a full forecast, in case the rough look errs."""
_FIRST_TRIES = 8
"""Who has the Moon is first tested at about so many times, which settles most stations."""
_NEAR_DEG = 0.15
"""Parallax changes with the Moon's distance, so another minute may be this much higher."""

# The rough look takes one station in each cell of this size, at about so many times at most.
_CELL_DEG = 3.0
_MOST_SCREENINGS = 24
_MOONSET_COSTS_DB = 10.0
_AT_ONCE = 3000
"""How many stations share one forecast, when it is for a single time."""


class StationGroup(NamedTuple):
    """Stations that differ from `like` only in call and place."""

    like: Station
    calls: Sequence[str]
    places: Sequence[str]
    lat_deg: Floats
    lon_deg: Floats
    strength_db: Floats | None = None
    """Given if they also differ in learned strength, so that each needs a forecast of its own."""

    @classmethod
    def of(cls, one: Station) -> "StationGroup":
        """A group of one station."""
        return cls(one, [one.call], [one.place], np.array([one.lat_deg]), np.array([one.lon_deg]))

    def sites(self, rows: Ints) -> Site:
        """The places of the stations in these rows."""
        return Site(self.lat_deg[rows], self.lon_deg[rows])

    def station(self, row: int) -> Station:
        """The station in one row, in full."""
        return replace(
            self.like,
            lat_deg=float(self.lat_deg[row]),
            lon_deg=float(self.lon_deg[row]),
            call=self.calls[row],
            place=self.places[row],
        )


@dataclass(frozen=True)
class Workable:
    """A station that shares the Moon with home, and how its best slot looks."""

    station: Station
    tier: int
    start_s: float
    """When its best slot begins."""
    contact_chance: float
    """NaN where there is no level to give one."""
    basis: Basis
    is_assumed: bool
    """Its level is not known, for lack of a link budget, decodes or a memory."""
    chance: float
    spare_db: float
    """`chance` and `spare_db` are for one period, by the rule of the `chance` column."""
    dx_el_deg: float
    offset_deg: float
    sigma_deg: float
    strength: Strength | None
    """What has been learned of it, if its figures rest on that."""


def workable(
    sked: Sked, span: Span, tiers: Sequence[Sequence[StationGroup]], most: int, progress: Progress
) -> tuple[list[Workable], int]:
    """The best `most` stations, and the number that share the Moon with home.

    All of one tier come before any of the next, whatever their chances.
    """
    span.limit_to(MAX_DAYS, "a search for stations")
    t = np.arange(span.start_s, span.end_s + 1, MINUTE)
    t = t[predict(sked.to(sked.home), t).up]
    if len(t) == 0:
        return [], 0
    moon_km = Moon(t).position_km(t)
    is_one_time = len(span) == 1

    best: list[Workable] = []
    count = 0
    for tier, groups in enumerate(tiers):
        wanted = most - len(best)
        found = []
        for group in groups:
            rows = _rows_with_moon(group, moon_km)
            count += len(rows)
            if wanted == 0:
                continue
            shares_a_forecast = is_one_time and group.strength_db is None
            affordable = _SPARE + (_FOR_EACH_WANTED * wanted if shares_a_forecast else wanted)
            if len(rows) > affordable:
                rows = _most_promising(sked, group, rows, t, progress)[:affordable]
            if is_one_time:
                worked_out = _at_one_time(sked, span.start_s, group, rows, tier)
            else:
                worked_out = _in_best_slots(sked, span, group, rows, tier)
            for one in worked_out:
                found.append(one)
                progress(f"{len(best) + len(found):,} stations")
        found.sort(key=_rank_key)
        best += found[:wanted]
    return best, count


def _rank_key(one: Workable) -> tuple[float, float]:
    """The sort key: by the chance of a contact in whole percent, with no chance last."""
    return -round(100 * np.nan_to_num(one.contact_chance, nan=-1)), -one.spare_db


def _rows_with_moon(group: StationGroup, moon_km: Floats) -> Ints:
    """The rows of the stations that can see the Moon in any of these positions."""
    time_count = moon_km.shape[1]
    has_moon = np.zeros(len(group.calls), bool)
    for column in range(0, time_count, max(time_count // _FIRST_TRIES, 1)):
        rest = np.flatnonzero(~has_moon)
        has_moon[rest] = look(group.sites(rest), moon_km[:, [column]]).within_limits(group.like)
    if time_count > 1:
        rest = np.flatnonzero(~has_moon)
        # Many share a place. As one complex number, a place is something that numpy sorts fast.
        places = group.lat_deg[rest] + 1j * group.lon_deg[rest]
        places, which = np.unique(places, return_inverse=True)
        has_moon[rest] = _ever_have_moon(Site(places.real, places.imag), group.like, moon_km)[which]
    return np.flatnonzero(has_moon)


def _ever_have_moon(sites: Site, like: Station, moon_km: Floats) -> Bools:
    """Which sites have the Moon, in any of these positions, within the limits of `like`."""
    toward_moon = moon_km / norm(moon_km)
    highest = np.array([(up @ toward_moon).argmax() for up in sites.up.T], np.intp)
    at_highest = look(sites, moon_km[:, highest])
    has_moon = at_highest.within_limits(like)
    # A Moon that is then too high, behind the horizon or barely too low may do at another time.
    is_undecided = ~has_moon & (at_highest.el_deg > like.min_el_deg - _NEAR_DEG)
    for row in np.flatnonzero(is_undecided):
        site = sites.part(np.array([row]))
        has_moon[row] = look(site, moon_km).within_limits(like).any()
    return has_moon


def _most_promising(
    sked: Sked, group: StationGroup, rows: Ints, t: Floats, progress: Progress
) -> Ints:
    """The rows in order of how one station in their part of the world fares, at a few times."""
    # A number for each cell; a row of cells has far fewer than 1000.
    cells = group.lat_deg[rows] // _CELL_DEG * 1000 + group.lon_deg[rows] // _CELL_DEG
    _, first_in_cell, cell_of_row = np.unique(cells, return_index=True, return_inverse=True)
    sites = group.sites(rows[first_in_cell])
    every = max(HOUR // MINUTE, len(t) // _MOST_SCREENINGS)
    times = t[::every].tolist()
    merits = np.full(len(first_in_cell), -np.inf)
    for done, time in enumerate(times):
        progress(f"{done / len(times):.0%} of a first look")
        forecast = predict_to_many(sked.to(group.like), time, sites)
        merits = np.fmax(merits, _rough_merit_db(forecast))
    merits = merits[cell_of_row]
    if group.strength_db is not None:
        merits += group.strength_db[rows]
    return rows[np.argsort(-merits, kind="stable")]


def _rough_merit_db(forecast: Forecast) -> Floats:
    """The dB in hand in one period. A place that loses the Moon within the slot goes far down."""
    later_s = forecast.t[0] + forecast.sked.slot_s
    moon_km = Moon(np.array([later_s])).position_km(np.array([later_s]))
    keeps_the_moon = look(forecast.dx.site, moon_km).within_limits(forecast.sked.dx)
    return np.where(keeps_the_moon, forecast.spare_db, forecast.spare_db - _MOONSET_COSTS_DB)


def _at_one_time(
    sked: Sked, t: float, group: StationGroup, rows: Ints, tier: int
) -> Iterator[Workable]:
    if group.strength_db is not None:
        for station in map(group.station, rows.tolist()):
            forecast = predict(sked.to(station), np.array([t]))
            yield _workable(forecast, 0, station, tier, forecast.contacts.chance(0))
        return
    for first in range(0, len(rows), _AT_ONCE):
        batch = rows[first : first + _AT_ONCE]
        forecast = predict_to_many(sked.to(group.like), t, group.sites(batch))
        for row_of_forecast, row in enumerate(batch.tolist()):
            contact_chance = float(forecast.contact_chance[row_of_forecast])
            yield _workable(forecast, row_of_forecast, group.station(row), tier, contact_chance)


def _in_best_slots(
    sked: Sked, span: Span, group: StationGroup, rows: Ints, tier: int
) -> Iterator[Workable]:
    """Yield each station's figures in the slot that `windows` ranks first for it."""
    for row in rows.tolist():
        station = group.station(row)
        windows = find_windows(sked.to(station), span, Wishes())
        if not windows:
            continue
        best = min(windows, key=lambda window: window.rank)
        at_start = predict(best.sked, np.array([best.best_start_s]))
        yield replace(
            _workable(at_start, 0, station, tier, best.contact_chance),
            chance=best.chance,
            spare_db=best.spare_db,
            sigma_deg=best.sigma_deg,
        )


def _workable(
    forecast: Forecast, row: int, station: Station, tier: int, contact_chance: float
) -> Workable:
    learned = forecast.sked.learned
    return Workable(
        station=station,
        tier=tier,
        start_s=float(forecast.t[row]),
        contact_chance=contact_chance,
        basis=forecast.basis(row),
        is_assumed=bool(np.isnan(forecast.level_db[:, row]).all()),
        chance=float(forecast.chance[row]),
        spare_db=float(forecast.one_period.spare_db[row]),
        dx_el_deg=float(forecast.dx_el_deg[row]),
        offset_deg=float(forecast.offset_deg[row]),
        sigma_deg=float(forecast.faraday_sigma_deg[row]),
        strength=learned.strength if learned else None,
    )
