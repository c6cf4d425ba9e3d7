"""Fetching solar flux and the best maps for some days into the cache."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from http import HTTPStatus
from typing import NamedTuple, TypeVar

from emetui.core.span import DAY, HOUR, MINUTE, Span, as_datetime, stamp
from emetui.core.tec.flux import Flux
from emetui.core.tec.ladder import RECENT_REACH_S
from emetui.core.tec.maps import TecMap
from emetui.core.tec.sources import Source
from emetui.errors import EmetuiError, InputError, Progress
from emetui.formats.ionosphere.flux import parse_flux
from emetui.formats.ionosphere.maps import parse_map
from emetui.shack import download
from emetui.store import cache
from emetui.store.settings import Settings

Parsed = TypeVar("Parsed")
MAX_DAYS = 35
"""The most days that one update fetches maps for."""

# CelesTrak's policy is one download for each of its updates, and no more after a refusal.
_FLUX_EVERY_S = 3 * HOUR
_AFTER_REFUSAL_S = DAY

# CODE's final map comes late on the fourth day. Asking sooner would bring JPL's in its place.
_FINAL_AFTER_DAYS = 5
_PREDICTED_LEADS_DAYS = (0, 1, 4)
# GloTEC is stamped :05, :15 and so on, and comes 20 to 26 minutes late.
_GLOTEC_EVERY_S = 10 * MINUTE
_GLOTEC_OFFSET_S = 5 * MINUTE
_GLOTEC_DELAY_S = 25 * MINUTE
_GLOTEC_STAMPS_TRIED = 3
# Assumed: a real-time map that ends earlier than this is from a server that has stopped.
_OLDEST_REALTIME_S = 6 * HOUR

_CODE = ("https://www.aiub.unibe.ch/download/CODE/", "https://download.aiub.unibe.ch/CODE/")
_GIM = "%Y%j0000_01D_01H_GIM.INX.gz"
_JPL = "https://sideshow.jpl.nasa.gov/pub/iono_daily/IONEX_final"
_SWPC = "https://services.swpc.noaa.gov"
_UPC = "https://chapman.upc.es/tomion"
DEFAULT_SOURCES = {
    "flux": [
        "https://celestrak.org/SpaceData/SW-Last5Years.txt",
        "https://kp.gfz.de/app/files/Kp_ap_Ap_SN_F107_nowcast.txt",
        # The last resort, since it has no Ap.
        f"{_SWPC}/json/f107_cm_flux.json",
    ],
    "flux_forecast": [
        f"{_SWPC}/json/45-day-forecast.json",
        f"{_SWPC}/json/solar-cycle/predicted-solar-cycle.json",
    ],
    "final": [
        *(f"{base}%Y/COD0OPSFIN_{_GIM}" for base in _CODE),
        f"{_CODE[0]}%Y/CODG%j0.%yI.Z",
        # CODE's addresses all lead to one store. JPL makes and serves maps of its own.
        f"{_JPL}/y%Y/JPLG%j0.%yI.gz",
        f"{_JPL}/y%Y/JPL0OPSFIN_%Y%j0000_01D_02H_GIM.INX.gz",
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


class Outcome(NamedTuple):
    """One line of an update's report, and whether the flux or map that it is of is in the cache."""

    is_cached: bool
    text: str


class _Product(NamedTuple):
    """A kind of map."""

    source: Source
    lead_days: int = 0


def headline(report: list[Outcome]) -> str:
    """Sum up a report in one line, with the first failure, or else the first thing missing."""
    missing = [outcome.text for outcome in report if not outcome.is_cached]
    counts = f"Updated: {len(report) - len(missing)} of {len(report)} in the cache."
    if not missing:
        return counts
    failed = [text for text in missing if "failed" in text]
    worst = failed[0] if failed else missing[0]
    return f"{counts} {worst}"


def update(settings: Settings, span: Span, now_s: float, progress: Progress) -> list[Outcome]:
    """Fetch the solar flux and the best maps for a span, and report on each."""
    sources = {}
    for product, default_urls in DEFAULT_SOURCES.items():
        own_urls = settings.texts("sources", product)
        sources[product] = default_urls if own_urls is None else own_urls

    progress("looking for the servers")
    run = _Update(sources, now_s, progress)
    for product in ("flux", "flux_forecast"):
        if sources[product]:
            run.fetch_flux(product)

    today = int(now_s // DAY)
    days = _days_wanted(span, today)
    for day in days[:MAX_DAYS]:
        run.fetch_day(day, today)
    if len(days) > MAX_DAYS:
        text = f"{_date(days[MAX_DAYS])} on: at most {MAX_DAYS} days are fetched at once"
        run.report.append(Outcome(is_cached=False, text=text))
    if today in days and sources["realtime"]:
        run.fetch_realtime()
    return run.report


def _date(day: int) -> str:
    return as_datetime(day * DAY).date().isoformat()


def _filled(template: str, t: float) -> str:
    return as_datetime(t).strftime(template)


def _days_wanted(span: Span, today: int) -> list[int]:
    """Return the days since 1970 whose maps may exist, and would serve a span."""
    first_day = int(span.start_s // DAY)
    last_day = int(span.end_s // DAY)
    last_predicted_day = today + max(_PREDICTED_LEADS_DAYS)
    days = set(range(first_day, min(last_day, last_predicted_day) + 1))
    # Yesterday is the best guide to the days that no map reaches.
    if last_day >= today and first_day < today + RECENT_REACH_S / DAY:
        days.add(today - 1)
    return sorted(days)


def _products(day: int, today: int) -> Iterator[_Product]:
    """Return the maps of a day that may exist by now, best first."""
    final_is_due = day <= today - _FINAL_AFTER_DAYS
    if final_is_due:
        yield _Product(Source.FINAL)
    if day < today:
        yield _Product(Source.RAPID)
    if not final_is_due:
        for lead_days in _PREDICTED_LEADS_DAYS:
            if day - lead_days <= today:
                yield _Product(Source.PREDICTED, lead_days)


def _silent_servers(sources: dict[str, list[str]]) -> dict[str, str]:
    """Return why each server that does not answer is silent, or raise if all of them are."""
    # A strict server is asked for its file only, and only when the others show a network.
    strict: set[str] = set()
    probed: set[str] = set()
    for urls in sources.values():
        for url in urls:
            servers = strict if download.is_strict(url) else probed
            servers.add(download.origin(url))
    if not strict and not probed:
        raise EmetuiError("every source is switched off in the settings")
    silent = download.unreachable(probed)
    if probed and len(silent) == len(probed):
        causes = "; ".join(dict.fromkeys(silent.values()))
        raise EmetuiError(f"no data server answered: {causes}. Forecasts go on with what is here")
    return {
        server: f"{server}: {cause}" for server, cause in silent.items() if server not in strict
    }


class _Update:
    """One update: what it has learned of the servers, and what it has to report."""

    def __init__(self, sources: dict[str, list[str]], now_s: float, progress: Progress) -> None:
        self._sources = sources
        self._now_s = now_s
        self._progress = progress
        self._given_up = _silent_servers(sources)
        """Why a server is not asked again in this run."""
        self._pauses = cache.load_pauses(now_s)
        self._failures: list[str] = []
        """What has gone wrong since the last line of the report."""
        self.report: list[Outcome] = []

    def fetch_flux(self, product: str) -> None:
        """Fetch the measured flux, or its forecast. The measured one should bring Ap with it."""
        what = "solar " + product.replace("_", " ")
        last_days = []
        for url in self._sources[product]:
            pause = self._pauses.get(url)
            if pause and not pause.refusal and cache.load_flux() != Flux():
                self._report(what, f"already cached at {stamp(pause.since_s)}")
                return
            flux = self._first_that_parses(what, [url], parse_flux)
            if not flux:
                continue
            cache.store_flux(flux)
            self._pause(url, _FLUX_EVERY_S)
            last_days.append(max(flux.observed or flux.predicted))
            if flux.ap or product == "flux_forecast":
                self._report(what, f"to {_date(max(last_days))}")
                return
        if last_days:
            self._report(what, f"to {_date(max(last_days))}, but no Ap, so a storm may be missed")
        else:
            self._report_missing(what)

    def fetch_day(self, day: int, today: int) -> None:
        """Fetch the best map of a day, unless one as good is cached."""
        date = _date(day)
        noon_s = (day + 0.5) * DAY
        cached = {_Product(one.source, one.lead_days) for one in cache.sound_maps_of(day)}
        for product in _products(day, today):
            label = product.source.label(0)
            if product in cached:
                self._report(date, f"{label}, already cached")
                return
            urls = []
            for template in self._sources[product.source.name.lower()]:
                urls.append(_filled(template.replace("{lead}", str(product.lead_days)), day * DAY))
            if self._fetch_map(f"{date} {label}", urls, product, from_s=noon_s, to_s=noon_s):
                self._report(date, label)
                return
        self._report_missing(date)

    def fetch_realtime(self) -> None:
        """Fetch the newest real-time map."""
        published_s = self._now_s - _GLOTEC_DELAY_S
        newest_s = published_s // _GLOTEC_EVERY_S * _GLOTEC_EVERY_S + _GLOTEC_OFFSET_S
        urls = []
        for template in self._sources["realtime"]:
            for steps_back in range(_GLOTEC_STAMPS_TRIED):
                urls.append(_filled(template, newest_s - steps_back * _GLOTEC_EVERY_S))
        tec_map = self._fetch_map(
            "real-time map",
            urls,
            _Product(Source.REALTIME),
            from_s=self._now_s - _OLDEST_REALTIME_S,
            to_s=self._now_s,
        )
        if tec_map:
            self._report("real time", f"to {stamp(tec_map.t[-1])}")
        else:
            self._report_missing("real time")

    def _fetch_map(
        self, what: str, urls: list[str], product: _Product, from_s: float, to_s: float
    ) -> TecMap | None:
        """Fetch and keep the first map that is of this kind, and reaches into these times."""
        source = product.source

        def parse(data: bytes, name: str) -> TecMap:
            tec_map = parse_map(data, name, growing=source == Source.REALTIME)
            if tec_map.t[-1] < from_s or tec_map.t[0] > to_s:
                raise InputError(f"{name} holds {stamp(tec_map.t[0])}, not the time asked for")
            # A file does not always say whether it is real-time, rapid or final.
            if tec_map.source < min(source, Source.REALTIME):
                raise InputError(f"{name} is a {tec_map.source.label(0)}, not a {source.label(0)}")
            return replace(tec_map, source=source, lead_days=product.lead_days)

        tec_map = self._first_that_parses(what, urls, parse)
        if tec_map:
            cache.store_download(tec_map)
        return tec_map

    def _first_that_parses(
        self, what: str, urls: list[str], parse: Callable[[bytes, str], Parsed]
    ) -> Parsed | None:
        """Return the first file that arrives whole and parses. Nothing else gets near the cache."""

        def count_bytes(size: int) -> None:
            self._progress(f"{what}, {size // 1000} kB")

        for url in dict.fromkeys(urls):
            if reason := self._reason_not_to_ask(url):
                self._failures.append(reason)
                continue
            self._progress(what)
            try:
                return parse(download.fetch(url, count_bytes), _file_name(url))
            except download.NotThere:
                continue
            except download.Refusal as refusal:
                self._note_refusal(url, refusal)
            except EmetuiError as error:
                self._note_failure(url, error)
        return None

    def _reason_not_to_ask(self, url: str) -> str | None:
        pause = self._pauses.get(url)
        if pause and pause.refusal:
            return f"{pause.refusal}; not asked until {stamp(pause.until_s)}"
        return self._given_up.get(download.origin(url))

    def _note_refusal(self, url: str, refusal: download.Refusal) -> None:
        self._failures.append(str(refusal))
        if download.is_strict(url):
            self._pause(url, _AFTER_REFUSAL_S, str(refusal))
        elif refusal.status == HTTPStatus.TOO_MANY_REQUESTS:
            self._given_up[download.origin(url)] = str(refusal)

    def _note_failure(self, url: str, error: EmetuiError) -> None:
        if isinstance(error, download.NoAnswer):
            server = download.origin(url)
            self._given_up[server] = f"{server}: {error}"
            self._failures.append(self._given_up[server])
            return
        if isinstance(error, InputError) and download.is_strict(url):
            self._pause(url, _FLUX_EVERY_S, str(error))
        name = _file_name(url)
        self._failures.append(str(error) if name in str(error) else f"{name}: {error}")

    def _pause(self, url: str, length_s: float, refusal: str = "") -> None:
        cache.store_pause(url, cache.Pause(self._now_s, self._now_s + length_s, refusal))

    def _report_missing(self, what: str) -> None:
        why = "failed" if self._failures else "not on the server (too new, or moved)"
        self._report(what, why, is_cached=False)

    def _report(self, what: str, outcome: str, is_cached: bool = True) -> None:
        text = f"{what}: {outcome}"
        if self._failures:
            causes = "; ".join(dict.fromkeys(self._failures))
            text += f" ({causes})"
        self.report.append(Outcome(is_cached, text))
        self._failures.clear()


def _file_name(url: str) -> str:
    return url.split("/")[-1]
