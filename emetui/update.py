"""Fetching solar flux and the best maps for some days into the cache."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from http import HTTPStatus
from typing import TypeVar

from emetui.core.span import DAY, HOUR, MINUTE, Span, as_datetime, stamp
from emetui.core.tec.flux import Flux
from emetui.core.tec.ladder import RECENT_REACH_S
from emetui.core.tec.maps import TecMap
from emetui.core.tec.sources import Source
from emetui.errors import EmetuiError, InputError, Progress
from emetui.formats.flux import parse_flux
from emetui.formats.maps import parse_map
from emetui.shack import download
from emetui.store import cache
from emetui.store.settings import Settings

Got = TypeVar("Got")
MAX_DAYS = 35
# CelesTrak's policy: one download for each of its updates.
_FLUX_EVERY_S, _AFTER_REFUSAL_S = 3 * HOUR, DAY
_CODE = ("https://www.aiub.unibe.ch/download/CODE/", "https://download.aiub.unibe.ch/CODE/")
_GIM = "%Y%j0000_01D_01H_GIM.INX.gz"
_SWPC = "https://services.swpc.noaa.gov"
_UPC = "https://chapman.upc.es/tomion"
DEFAULT_SOURCES = {
    "flux": [
        "https://celestrak.org/SpaceData/SW-Last5Years.txt",
        f"{_SWPC}/json/f107_cm_flux.json",
        "https://kp.gfz.de/app/files/Kp_ap_Ap_SN_F107_nowcast.txt",
    ],
    "flux_forecast": [
        f"{_SWPC}/json/45-day-forecast.json",
        f"{_SWPC}/json/solar-cycle/predicted-solar-cycle.json",
    ],
    "final": [
        *(f"{base}%Y/COD0OPSFIN_{_GIM}" for base in _CODE),
        f"{_CODE[0]}%Y/CODG%j0.%yI.Z",
    ],
    "rapid": [
        *(f"{base}COD0OPSRAP_{_GIM}" for base in _CODE),
        f"{_UPC}/rapid/%Y/%j_%y%m%d.15min/uqrg%j0.%yi.Z",
        f"{_UPC}/rapid/%Y/%j_%y%m%d.15min/UPC0OPSRAP_%Y%j0000_01D_15M_GIM.INX.Z",
    ],
    "predicted": [
        *(f"{base}COD0OPSP{{lead}}D_{_GIM}" for base in _CODE),
        f"{_CODE[0]}IONO/PRD/COD0OPSP{{lead}}D_{_GIM}",
    ],
    "realtime": [
        f"{_UPC}/real-time/quick/last_results/usrg%j0.%yi.Z",
        f"{_SWPC}/products/glotec/geojson_2d_urt/glotec_icao_%Y%m%dT%H%M00Z.geojson",
    ],
}


Report = list[tuple[bool, str]]
"""For each thing wanted: whether it is now in the cache, and what became of it."""


def headline(report: Report) -> str:
    missing = sorted((text for had, text in report if not had), key=lambda one: "failed" not in one)
    counted = f"Updated: {len(report) - len(missing)} of {len(report)} in the cache."
    return " ".join([counted, *missing[:1]])


def update(settings: Settings, span: Span, now_s: float, progress: Progress) -> Report:
    sources = {
        product: urls if (urls := settings.texts("sources", product)) is not None else defaults
        for product, defaults in DEFAULT_SOURCES.items()
    }
    progress("looking for the servers")
    run = _Run(sources, now_s, progress)
    for product in ("flux", "flux_forecast"):
        if sources[product]:
            run.flux(product)
    today = int(now_s // DAY)
    days = _days_wanted(span, today)
    for day in days[:MAX_DAYS]:
        run.day(day, today)
    if len(days) > MAX_DAYS:
        later = stamp(days[MAX_DAYS] * DAY)[:10]
        run.report.append((False, f"{later} on: at most {MAX_DAYS} days are fetched at once"))
    if today in days and sources["realtime"]:
        run.realtime()
    return run.report


def _days_wanted(span: Span, today: int) -> list[int]:
    first, last = int(span.start_s // DAY), int(span.end_s // DAY)
    days = set(range(first, min(last, today + 4) + 1))
    # Yesterday is the best guide to the days that no map reaches.
    if last >= today and first < today + RECENT_REACH_S / DAY:
        days.add(today - 1)
    return sorted(days)


def _products(day: int, today: int) -> Iterator[tuple[Source, int]]:
    """The maps that may exist by now, best first, with their lead in days."""
    if day <= today - 3:
        yield Source.FINAL, 0
    if day < today:
        yield Source.RAPID, 0
    if day > today - 3:
        yield from ((Source.PREDICTED, lead) for lead in (0, 1, 4) if day - lead <= today)


class _Run:
    def __init__(self, sources: dict[str, list[str]], now_s: float, progress: Progress) -> None:
        self._sources, self._now_s, self._progress = sources, now_s, progress
        servers = {url: download.origin(url) for urls in sources.values() for url in urls}
        # A strict server is asked for its file only, and only when the others show a network.
        strict = {server for url, server in servers.items() if download.is_strict(url)}
        probed = {server for url, server in servers.items() if not download.is_strict(url)}
        alive = download.answering(probed)
        if not alive and (probed or not strict):
            raise EmetuiError(
                "no network: no data server answered. Forecasts go on with what is here"
            )
        self._given_up = {server: f"{server} does not answer" for server in probed - alive - strict}
        self._pauses = cache.load_pauses(now_s)
        self._failures: list[str] = []
        self.report: Report = []

    def flux(self, product: str) -> None:
        what = "solar " + product.replace("_", " ")
        for url in self._sources[product]:
            pause = self._pauses.get(url)
            if pause and not pause.refusal and cache.load_flux() != Flux():
                return self._done(what, f"already cached at {stamp(pause.since_s)}")
            if flux := self._first(what, [url], parse_flux):
                cache.store_flux(flux)
                self._pause(url, _FLUX_EVERY_S)
                last_day = max(flux.observed or flux.predicted)
                return self._done(what, f"to {stamp(last_day * DAY)[:10]}")
        self._missed(what)

    def _pause(self, url: str, length_s: float, refusal: str = "") -> None:
        cache.store_pause(url, cache.Pause(self._now_s, self._now_s + length_s, refusal))

    def day(self, day: int, today: int) -> None:
        what, noon_s = stamp(day * DAY)[:10], (day + 0.5) * DAY
        have = {(one.source, one.lead_days) for one in cache.sound_maps_of(day)}
        for source, lead in _products(day, today):
            if (source, lead) in have:
                return self._done(what, f"{source.label(0)}, already cached")
            templates = self._sources[source.name.lower()]
            urls = [_filled(url.replace("{lead}", str(lead)), day * DAY) for url in templates]
            if self._fetch_map(f"{what} {source.label(0)}", urls, source, lead, (noon_s, noon_s)):
                return self._done(what, source.label(0))
        self._missed(what)

    def realtime(self) -> None:
        # GloTEC is stamped :05, :15 and so on, and comes 20 to 26 minutes late.
        newest_s = (self._now_s - 25 * MINUTE) // (10 * MINUTE) * 10 * MINUTE + 5 * MINUTE
        stamps = [newest_s - back * 10 * MINUTE for back in range(3)]
        urls = [_filled(url, t) for url in self._sources["realtime"] for t in stamps]
        needs = self._now_s - DAY / 4, self._now_s
        if tec_map := self._fetch_map("real-time map", urls, Source.REALTIME, 0, needs):
            self._done("real time", f"to {stamp(tec_map.t[-1])}")
        else:
            self._missed("real time")

    def _fetch_map(
        self, what: str, urls: list[str], source: Source, lead: int, needs: tuple[float, float]
    ) -> TecMap | None:
        def parse(data: bytes, name: str) -> TecMap:
            tec_map = parse_map(data, name, growing=source == Source.REALTIME)
            if tec_map.t[-1] < needs[0] or tec_map.t[0] > needs[1]:
                raise InputError(f"{name} holds {stamp(tec_map.t[0])}, not the time asked for")
            if tec_map.source < min(source, Source.REALTIME):
                raise InputError(f"{name} is a {tec_map.source.label(0)}, not a {source.label(0)}")
            return replace(tec_map, source=source, lead_days=lead)

        if tec_map := self._first(what, urls, parse):
            cache.store_download(tec_map)
        return tec_map

    def _first(self, what: str, urls: list[str], parse: Callable[[bytes, str], Got]) -> Got | None:
        """The first that arrives whole and parses. Nothing else gets near the cache."""

        def count_bytes(size: int) -> None:
            self._progress(f"{what}, {size // 1000} kB")

        for url in dict.fromkeys(urls):
            server, name = download.origin(url), url.rpartition("/")[2]
            if (pause := self._pauses.get(url)) and pause.refusal:
                self._failures.append(f"{pause.refusal}; not asked until {stamp(pause.until_s)}")
                continue
            if server in self._given_up:
                self._failures.append(self._given_up[server])
                continue
            self._progress(what)
            try:
                return parse(download.fetch(url, count_bytes), name)
            except download.NotThere:
                pass
            except download.Refusal as refusal:
                self._failures.append(str(refusal))
                if download.is_strict(url):
                    self._pause(url, _AFTER_REFUSAL_S, str(refusal))
                elif refusal.status == HTTPStatus.TOO_MANY_REQUESTS:
                    self._given_up[server] = str(refusal)
            except EmetuiError as error:
                if isinstance(error, download.NoAnswer):
                    self._given_up[server] = f"{server} does not answer"
                elif isinstance(error, InputError) and download.is_strict(url):
                    self._pause(url, _FLUX_EVERY_S, str(error))
                self._failures.append(str(error) if name in str(error) else f"{name}: {error}")
        return None

    def _missed(self, what: str) -> None:
        why = "failed" if self._failures else "not on the server (too new, or moved)"
        self._done(what, why, had=False)

    def _done(self, what: str, outcome: str, had: bool = True) -> None:
        causes = "; ".join(dict.fromkeys(self._failures))
        self.report.append((had, f"{what}: {outcome}" + f" ({causes})" * bool(causes)))
        self._failures.clear()


def _filled(template: str, t: float) -> str:
    return as_datetime(t).strftime(template)
