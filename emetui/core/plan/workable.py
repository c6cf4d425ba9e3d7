"""Which of many stations can be worked in a span or at one time, and with what chance."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints, norm
from emetui.core.forecast import Forecast, predict, predict_to_many
from emetui.core.geometry import Site, look
from emetui.core.moon import Moon
from emetui.core.plan.windows import Wishes, find_windows
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE, Span
from emetui.core.station import Station
from emetui.errors import Progress

MAX_DAYS = 62
_AT_ONCE, _SPARE = 3000, 10
_NEAR_DEG = 0.15
"""Parallax changes with the Moon's distance, so another minute may be a little higher."""
_CELL_DEG, _MOST_SCREENINGS = 3.0, 24


class Crowd(NamedTuple):
    """Stations that differ from `like` only in call and place."""

    like: Station
    calls: Sequence[str]
    places: Sequence[str]
    lat_deg: Floats
    lon_deg: Floats

    @classmethod
    def of(cls, one: Station) -> "Crowd":
        return cls(one, [one.call], [one.place], np.array([one.lat_deg]), np.array([one.lon_deg]))

    def sites(self, rows: Ints) -> Site:
        return Site(self.lat_deg[rows], self.lon_deg[rows])

    def station(self, row: int) -> Station:
        lat, lon = float(self.lat_deg[row]), float(self.lon_deg[row])
        return replace(
            self.like, lat_deg=lat, lon_deg=lon, call=self.calls[row], place=self.places[row]
        )


@dataclass(frozen=True)
class Workable:
    station: Station
    tier: int
    start_s: float
    """Of its best slot."""
    is_assumed: bool
    """Its margin is the default one, for lack of a link budget or decodes."""
    has_odds: bool
    chance: float
    spare_db: float
    dx_el_deg: float
    offset_deg: float
    sigma_deg: float


def workable(
    sked: Sked, span: Span, tiers: Sequence[Sequence[Crowd]], most: int, progress: Progress
) -> tuple[list[Workable], int]:
    """The best `most`, tier by tier, and how many share the Moon with home."""
    span.limit_to(MAX_DAYS, "a search for stations")
    t = np.arange(span.start_s, span.end_s + 1, MINUTE)
    t = t[predict(sked.to(sked.home), t).up]
    if not len(t):
        return [], 0
    moon_km = Moon(t).position_km(t)
    best: list[Workable] = []
    count = 0
    for tier, crowds in enumerate(tiers):
        wanted, found = most - len(best), list[Workable]()
        for crowd in crowds:
            rows = _with_the_moon(crowd, moon_km)
            count += len(rows)
            if wanted and len(rows):
                affordable = wanted + _SPARE if len(span) > 1 else max(wanted, _AT_ONCE)
                if len(rows) > affordable:
                    rows = _most_promising(sked, crowd, rows, t, progress)[:affordable]
                for one in _worked_out(sked, span, crowd, rows, tier):
                    found.append(one)
                    progress(f"{len(best) + len(found):,} stations")
        found.sort(key=lambda one: (one.is_assumed, -round(one.chance, 2), -one.spare_db))
        best += found[:wanted]
    return best, count


def _with_the_moon(crowd: Crowd, moon_km: Floats) -> Ints:
    """At any of the Moon's places. A few spread over the span settle it for most."""
    count, has_it = moon_km.shape[1], np.zeros(len(crowd.calls), bool)
    for column in range(0, count, max(count // 8, 1)):
        rows = np.flatnonzero(~has_it)
        has_it[rows] = look(crowd.sites(rows), moon_km[:, [column]]).within_limits(crowd.like)
    if count > 1:
        rows = np.flatnonzero(~has_it)
        places, which = np.unique((crowd.lat_deg + 1j * crowd.lon_deg)[rows], return_inverse=True)
        has_it[rows] = _ever(Site(places.real, places.imag), crowd.like, moon_km)[which]
    return np.flatnonzero(has_it)


def _ever(sites: Site, like: Station, moon_km: Floats) -> Bools:
    """When the Moon is highest; and by the minute for those that this leaves in doubt."""
    toward = moon_km / norm(moon_km)
    highest = np.array([(up @ toward).argmax() for up in sites.up.T], np.intp)
    at_best = look(sites, moon_km[:, highest])
    has_it = at_best.within_limits(like)
    for at in np.flatnonzero(~has_it & (at_best.el_deg > like.min_el_deg - _NEAR_DEG))[:, None]:
        has_it[at] = look(sites.part(at), moon_km).within_limits(like).any()
    return has_it


def _most_promising(sked: Sked, crowd: Crowd, rows: Ints, t: Floats, progress: Progress) -> Ints:
    """In order of how one station in each part of the world fares at a few of the times."""
    cells = crowd.lat_deg[rows] // _CELL_DEG * 1000 + crowd.lon_deg[rows] // _CELL_DEG
    _, firsts, which = np.unique(cells, return_index=True, return_inverse=True)
    sites, merits = crowd.sites(rows[firsts]), np.full(len(firsts), -np.inf)
    times = t[:: max(HOUR // MINUTE, len(t) // _MOST_SCREENINGS)]
    for index, at in enumerate(times.tolist()):
        progress(f"{index / len(times):.0%} of a first look")
        path = predict_to_many(sked.to(crowd.like), at, sites)
        merits = np.fmax(merits, path.chance.round(2) + path.spare_db / 1e5)
    return rows[np.argsort(-merits[which], kind="stable")]


def _worked_out(sked: Sked, span: Span, crowd: Crowd, rows: Ints, tier: int) -> Iterator[Workable]:
    if len(span) == 1:
        for first in range(0, len(rows), _AT_ONCE):
            part = rows[first : first + _AT_ONCE]
            path = predict_to_many(sked.to(crowd.like), span.start_s, crowd.sites(part))
            yield from _workables(path, map(crowd.station, part.tolist()), tier)
        return
    for station in map(crowd.station, rows.tolist()):
        # The very slot that `windows` puts first.
        if windows := find_windows(sked.to(station), span, Wishes()):
            slot = min(windows, key=lambda window: window.rank)
            (one,) = _workables(predict(slot.sked, np.array([slot.best_start_s])), [station], tier)
            yield replace(one, chance=slot.chance, spare_db=slot.spare_db, sigma_deg=slot.sigma_deg)


def _workables(path: Forecast, stations: Iterable[Station], tier: int) -> Iterator[Workable]:
    columns = path.chance, path.spare_db, path.dx_el_deg, path.offset_deg, path.faraday_sigma_deg
    for station, figures in zip(stations, np.array(columns).T.tolist(), strict=True):
        yield Workable(station, tier, float(path.t[0]), not path.has_level, path.has_odds, *figures)
