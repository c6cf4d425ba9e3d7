"""Gathering what is known of the ionosphere: the operator's files, and the cache."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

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
from emetui.formats.tec_series import parse_tec_series
from emetui.formats.text import changed, read_bytes, read_text
from emetui.query.query import End, Query
from emetui.store import cache


def gather(
    sked: Sked, query: Query, span: Span, site: Station | None, *, cached: bool
) -> Ionosphere:
    home_tec, dx_tec = _own_tec(query.home, sked.home, site), _own_tec(query.dx, sked.dx, site)
    given = tuple(_given_map(path, changed(path), cached) for path in query.ionex)
    downloaded = tuple((path, changed(path)) for path in _best_downloads(span)) if cached else ()
    flux = _cached_flux(cache.flux_path(), changed(cache.flux_path())) if cached else BUNDLED_FLUX
    if query.flux is not None:
        flux = replace(flux, fixed=query.flux)
    return Ionosphere(home_tec, dx_tec, _joined(given, downloaded), flux)


def caveats(sked: Sked, query: Query, span: Span, *, cached: bool) -> list[str]:
    files = [end.tec for end in (query.home, query.dx) if isinstance(end.tec, str)]
    if query.tec_site and not files:
        raise InputError("--tec-site says where a TEC file was measured; add --home-tec FILE")
    for series in (sked.ionosphere.home_tec, sked.ionosphere.dx_tec):
        if isinstance(series, TecSeries):
            _require_cover(series, sked, span)
    notes = [note for path in files for note in _series(path, changed(path))[1]]
    return notes + _map_caveats(query, span, cached=cached)


def _require_cover(series: TecSeries, sked: Sked, span: Span) -> None:
    for t in span.chunks():
        missed = t[predict(sked, t).up & ~series.covers(t)]
        if len(missed):
            first, last = map(stamp, series.t[[0, -1]] - series.lead_s)
            shifted = f" (shifted to {series.moved[1].name})" if series.moved else ""
            raise InputError(
                f"{series.name} does not cover {stamp(missed[0])}: its rows run from {first} to "
                f"{last}{shifted}; add rows, or change --start or --duration"
            )


def _map_caveats(query: Query, span: Span, *, cached: bool) -> list[str]:
    """Says where the given maps fall short of the span; one that is of no use is an error."""
    given = {path: _given_map(path, changed(path), cached) for path in query.ionex}
    for path, one in given.items():
        reach_s = RECENT_REACH_S if one.is_measured_day else EDGE_REACH_S
        if span.end_s < one.t[0] - EDGE_REACH_S or span.start_s > one.t[-1] + reach_s:
            raise InputError(
                f"{path} covers {_extent(one)}, not {stamp(span.start_s)}; "
                "give that day's map, or another --start"
            )
    maps = join(given.values())
    if not maps or any(m.t[0] <= span.start_s and span.end_s <= m.t[-1] for m in maps):
        return []
    extents = " and ".join(map(_extent, maps))
    return [f"The map covers only {extents}; other times use the next best source."]


def _extent(tec_map: TecMap) -> str:
    return " to ".join(dict.fromkeys([stamp(tec_map.t[0]), stamp(tec_map.t[-1])]))


def _own_tec(end: End, station: Station, site: Station | None) -> OwnTec:
    if not isinstance(end.tec, str):
        return end.tec
    return replace(_series(end.tec, changed(end.tec))[0], moved=(site, station) if site else None)


@lru_cache(maxsize=2)
def _series(path: str, _changed: object) -> tuple[TecSeries, list[str]]:
    return parse_tec_series(read_text(path), path)


@lru_cache(maxsize=64)
def _given_map(path: str, _changed: object, cached: bool) -> TecMap:
    from emetui.formats.maps import parse_map

    return (cache.parsed_file if cached else parse_map)(read_bytes(path, MAX_MAP_BYTES), path)


@lru_cache(maxsize=1)
def _cached_flux(_path: Path, _changed: object) -> Flux:
    return cache.load_flux()


def _best_downloads(span: Span) -> list[Path]:
    """The best whole-day map of each day, and real-time maps unless that one is measured."""
    found = list(cache.downloaded_maps(span.start_s - RECENT_REACH_S - DAY, span.end_s + DAY))
    by_merit = sorted(found, key=lambda one: (one.source, -one.lead_days))
    daily = {one.start_s // DAY: one for one in by_merit if one.source != Source.REALTIME}
    measured = {day for day, one in daily.items() if one.source.is_measured}
    live = [m for m in found if m.source == Source.REALTIME and m.start_s // DAY not in measured]
    return [one.path for one in [*daily.values(), *live]]


@lru_cache(maxsize=2)
def _joined(
    given: tuple[TecMap, ...], downloaded: tuple[tuple[Path, object], ...]
) -> tuple[TecMap, ...]:
    """The operator's own maps stand above downloaded ones."""
    loaded = (cache.load_map(path) for path, _ in downloaded)
    return (*join(one for one in loaded if one), *join(given))
