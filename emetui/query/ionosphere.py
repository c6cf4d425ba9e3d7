"""Gathering what is known of the ionosphere: the operator's files, and the cache."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from emetui.core.forecast import predict
from emetui.core.sked import Ionosphere, OwnTec, Sked
from emetui.core.span import DAY, Span, stamp
from emetui.core.station import Station
from emetui.core.tec.flux import BUNDLED_FLUX, Flux
from emetui.core.tec.ladder import EDGE_REACH_S, RECENT_REACH_S
from emetui.core.tec.maps import TecMap, join
from emetui.core.tec.series import TecSeries
from emetui.core.tec.sources import Source
from emetui.errors import InputError
from emetui.formats.compression import MAX_MAP_BYTES
from emetui.formats.text import changed, read_bytes, read_text
from emetui.query.query import End, Query
from emetui.store import cache


class _SeriesFile(NamedTuple):
    series: TecSeries
    notes: list[str]


def gather(
    sked: Sked, query: Query, span: Span, site: Station | None, *, cached: bool, as_of_s: float
) -> Ionosphere:
    """All that is known of the ionosphere over the span.

    `site` is where a TEC file was measured, if not at its station. Without `cached`, the cache
    is neither read nor written. Maps that were downloaded after `as_of_s` are left out.
    """
    home_tec = _own_tec(query.home, sked.home, site)
    dx_tec = _own_tec(query.dx, sked.dx, site)
    given = tuple(_given_map(path, changed(path), cached) for path in query.ionex)
    downloaded: tuple[tuple[Path, object], ...] = ()
    flux = BUNDLED_FLUX
    if cached:
        downloaded = tuple((path, changed(path)) for path in _best_downloads(span, as_of_s))
        flux = _cached_flux(cache.flux_path(), changed(cache.flux_path()))
    if query.flux is not None:
        flux = replace(flux, fixed=query.flux)
    return Ionosphere(home_tec, dx_tec, _joined(given, downloaded), flux)


def caveats(sked: Sked, query: Query, span: Span, *, cached: bool) -> list[str]:
    """Notes on the operator's TEC files and maps. One that cannot serve the span is an error."""
    paths = [end.tec for end in (query.home, query.dx) if isinstance(end.tec, str)]
    if query.tec_site and not paths:
        raise InputError("--tec-site says where a TEC file was measured; add --home-tec FILE")
    for series in (sked.ionosphere.home_tec, sked.ionosphere.dx_tec):
        if isinstance(series, TecSeries):
            _require_cover(series, sked, span)
    notes = []
    for path in paths:
        notes += _series_file(path, changed(path)).notes
    return notes + _map_caveats(query, span, cached=cached)


def _require_cover(series: TecSeries, sked: Sked, span: Span) -> None:
    """Refuse a series that misses any minute of common Moon in the span."""
    for t in span.chunks():
        missed_s = t[predict(sked, t).up & ~series.covers(t)]
        if not len(missed_s):
            continue
        first = stamp(series.t[0] - series.lead_s)
        last = stamp(series.t[-1] - series.lead_s)
        shifted = ""
        if series.moved:
            _, station = series.moved
            shifted = f" (shifted to {station.name})"
        raise InputError(
            f"{series.name} does not cover {stamp(missed_s[0])}: its rows run from {first} to "
            f"{last}{shifted}; add rows, or change --start or --duration"
        )


def _map_caveats(query: Query, span: Span, *, cached: bool) -> list[str]:
    """Notes on where the given maps fall short of the span. A map of no use is an error."""
    given = {path: _given_map(path, changed(path), cached) for path in query.ionex}
    for path, tec_map in given.items():
        reach_s = RECENT_REACH_S if tec_map.is_measured_day else EDGE_REACH_S
        if span.end_s < tec_map.t[0] - EDGE_REACH_S or span.start_s > tec_map.t[-1] + reach_s:
            raise InputError(
                f"{path} covers {_extent(tec_map)}, not {stamp(span.start_s)}; "
                "give that day's map, or another --start"
            )
    maps = join(given.values())
    if not maps or any(_covers(tec_map, span) for tec_map in maps):
        return []
    extents = " and ".join(map(_extent, maps))
    return [f"The map covers only {extents}; other times use the next best source."]


def _covers(tec_map: TecMap, span: Span) -> bool:
    return bool(tec_map.t[0] <= span.start_s and span.end_s <= tec_map.t[-1])


def _extent(tec_map: TecMap) -> str:
    first = stamp(tec_map.t[0])
    last = stamp(tec_map.t[-1])
    return first if first == last else f"{first} to {last}"


def _own_tec(end: End, station: Station, site: Station | None) -> OwnTec:
    if not isinstance(end.tec, str):
        return end.tec
    series = _series_file(end.tec, changed(end.tec)).series
    return replace(series, moved=(site, station) if site else None)


# `_changed` is only a key to these caches, so that a file is read again once it is edited.


@lru_cache(maxsize=2)
def _series_file(path: str, _changed: object) -> _SeriesFile:
    # Imported late, since few commands are given such a file.
    from emetui.formats.ionosphere.tec_series import parse_tec_series

    return _SeriesFile(*parse_tec_series(read_text(path), path))


@lru_cache(maxsize=64)
def _given_map(path: str, _changed: object, cached: bool) -> TecMap:
    # Imported late, since few commands are given a map.
    from emetui.formats.ionosphere.maps import parse_map

    data = read_bytes(path, MAX_MAP_BYTES)
    if cached:
        return cache.parsed_file(data, path)
    return parse_map(data, path)


@lru_cache(maxsize=1)
def _cached_flux(_path: Path, _changed: object) -> Flux:
    return cache.load_flux()


def _best_downloads(span: Span, as_of_s: float) -> list[Path]:
    """The best whole-day map of each day, and real-time maps unless that one is measured."""
    near = cache.downloaded_maps(span.start_s - RECENT_REACH_S - DAY, span.end_s + DAY)
    downloads = [download for download in near if download.fetched_s <= as_of_s]
    best_of_day = {}
    for download in sorted(downloads, key=lambda one: (one.source, -one.lead_days)):
        if download.source != Source.REALTIME:
            best_of_day[download.start_s // DAY] = download  # The better come later.
    measured_days = {day for day, best in best_of_day.items() if best.source.is_measured}
    paths = [best.path for best in best_of_day.values()]
    for download in downloads:
        if download.source == Source.REALTIME and download.start_s // DAY not in measured_days:
            paths.append(download.path)
    return paths


@lru_cache(maxsize=2)
def _joined(
    given: tuple[TecMap, ...], downloaded: tuple[tuple[Path, object], ...]
) -> tuple[TecMap, ...]:
    """Return all the maps, joined. The operator's own come last, and so outrank the downloads."""
    loaded = (cache.load_map(path) for path, _changed in downloaded)
    readable = (tec_map for tec_map in loaded if tec_map)
    return (*join(readable), *join(given))
