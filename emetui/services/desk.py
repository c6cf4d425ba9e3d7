"""Turning a request into a sked, with the help of the settings and the book."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import cast

from emetui.core.forecast import predict, sight
from emetui.core.lock.condition import REACH_S
from emetui.core.modes import DEFAULT_MODE, band_name
from emetui.core.moon import Moon
from emetui.core.rotation import LOWEST_READING_EL_DEG
from emetui.core.sked import Model, Reading, Sked
from emetui.core.span import Span, stamp
from emetui.core.station import Station
from emetui.core.tec.series import TecSeries
from emetui.errors import InputError
from emetui.formats import quantities
from emetui.formats.entries import RIG_FIELDS, Entry
from emetui.formats.readings import Wanted, read_readings
from emetui.services import ionosphere
from emetui.services.request import DEFAULT_BAND, Request
from emetui.services.stations import look_up, station_of
from emetui.store.book import Book, NoBook, load_book
from emetui.store.readings import PathReadings
from emetui.store.settings import Settings, load_settings


@dataclass(frozen=True)
class Desk:
    """The empty desk, which scripts get, reads nothing that the operator has stored."""

    settings: Settings = field(default_factory=Settings)
    book: Book = field(default_factory=NoBook)
    stored: bool = False

    @classmethod
    def open(cls) -> "Desk":
        return cls(load_settings(), load_book(), stored=True)

    def path(self, request: Request) -> Sked:
        """The stations, band and model: all that the Moon's place and the offset need."""
        freq_mhz = quantities.parse_band(request.band or DEFAULT_BAND)
        home, dx = (self.station(request, side, band_name(freq_mhz)) for side in ("home", "dx"))
        margin, model, mode = (
            getattr(request, key) or self.settings.text(key) for key in ("margin", "model", "mode")
        )
        sked = Sked(
            home,
            dx,
            freq_mhz,
            cast(Model, quantities.parse_model(model or "shell")),
            quantities.parse_margin(margin) if margin else None,
            quantities.parse_mode(mode) if mode else DEFAULT_MODE,
        )
        # A saved margin only stands in for the default, which a link budget replaces.
        return replace(sked, margin_db=None) if sked.has_budget and not request.margin else sked

    def edited(self, request: Request, **changes: str) -> Request:
        """An antenna given on one band gives way to the one that the book has for another."""
        edited = request.edited(**changes)
        before, band = (
            band_name(quantities.parse_band(r.band or DEFAULT_BAND)) for r in (request, edited)
        )
        for side in ("home", "dx"):
            text = getattr(edited, side)
            if band != before and text and look_up(text, self.book).get("pol", band):
                edited = edited.edited(**{f"{side}_pol": ""})
        return edited

    def station(self, request: Request, side: str, band: str) -> Station:
        saved_home = self.settings.text("home")
        text = getattr(request, side) or (saved_home if side == "home" else "")
        if not text.strip():
            raise InputError(
                "no home is saved; give HOME and DX, or run 'emetui stations home JO22xe'"
                if side == "home"
                else "the DX is missing; give a locator like FN20qi, or a call in the book"
            )
        entry = look_up(text, self.book)
        given = {key: getattr(request, f"{side}_{key}") for key in ("pol", *RIG_FIELDS)}
        at_home = text.strip().upper() == saved_home.upper()
        return self.equipped(entry, band, request, given, at_home)

    def equipped(
        self,
        entry: Entry,
        band: str,
        request: Request,
        given: dict[str, str],
        at_home: bool = False,
    ) -> Station:
        given = {**given, "min_el": request.min_el, "isolation": request.isolation}
        defaults = {key: self.settings.text(key) for key in ("min_el", "isolation")}
        defaults["pol"] = self.settings.text("home_pol", band) if at_home else ""
        return station_of(entry, band, given, defaults)

    def informed(
        self, sked: Sked, request: Request, span: Span, held: Iterable[Reading] = ()
    ) -> Sked:
        """Add the ionosphere and the readings."""
        site = None
        if request.tec_site:
            site = station_of(look_up(request.tec_site, self.book), "", {}, {})
        readings = (*held, *self.file_readings(sked, request, span)[0])
        if self.stored:
            readings = PathReadings(sked.home, sked.dx).load(readings)
        known = ionosphere.gather(request, span, site, cached=self.stored)
        return replace(sked, ionosphere=known, readings=readings)

    def file_readings(
        self, sked: Sked, request: Request, span: Span
    ) -> tuple[list[Reading], list[str]]:
        if not request.readings:
            return [], []
        require_linear(sked)
        times = span.start_s - REACH_S, span.end_s + REACH_S
        return _read(
            request.readings,
            ionosphere.changed(Path(request.readings)),
            Wanted(sked.dx, sked.freq_mhz, self.mirrors(request), *times),
        )

    def mirrors(self, request: Request) -> bool:
        return request.map65_mirror or self.settings.switch("map65_mirror")

    def check_coverage(self, sked: Sked, request: Request, span: Span) -> list[str]:
        """Refuse the operator's files if they miss the span, and give caveats for a near miss."""
        ends = (sked.ionosphere.home_tec, sked.home), (sked.ionosphere.dx_tec, sked.dx)
        if request.tec_site and not any(isinstance(tec, TecSeries) for tec, _ in ends):
            raise InputError("--tec-site says where a TEC file was measured; add --home-tec FILE")
        for series, station in ends:
            if isinstance(series, TecSeries):
                _require_cover(series, station, sked, span)
        caveats = ionosphere.file_caveats(request, span, cached=self.stored)
        caveats += self.file_readings(sked, request, span)[1]
        if not sked.has_budget and any(
            getattr(request, f"{side}_{key}") for side in ("home", "dx") for key in RIG_FIELDS
        ):
            caveats.append("No SNR: that needs power, gain and noise for both stations.")
        return caveats

    def settings_in_effect(self, sked: Sked, request: Request) -> list[str]:
        """A note of the saved settings that this result depends on."""
        counts = {
            "mode": sked.fixed_margin_db is None,
            "margin": sked.margin_db is not None,
            "model": True,
            "isolation": True,
            "min_el": True,
        }
        saved = {key: self.settings.text(key) for key, holds in counts.items() if holds}
        named = [
            f"{key} {text}" for key, text in saved.items() if text and not getattr(request, key)
        ]
        return [f"From settings.toml: {', '.join(named)}."] if named else []


@lru_cache(maxsize=1)
def _read(path: str, _changed: int, wanted: Wanted) -> tuple[list[Reading], list[str]]:
    return read_readings(path, wanted, time.time())


def require_linear(sked: Sked) -> None:
    if not sked.is_linear:
        raise InputError("a circular signal has no angle, so readings cannot be used")


def require_audible(sked: Sked, reading: Reading) -> None:
    require_linear(sked)
    forecast = predict(sked, Span(reading.t, reading.t).times())
    if min(forecast.home_el_deg[0], forecast.dx_el_deg[0]) <= LOWEST_READING_EL_DEG:
        raise InputError(f"the Moon was not up at both stations at {stamp(reading.t)}")


def _require_cover(series: TecSeries, station: Station, sked: Sked, span: Span) -> None:
    for t in span.chunks():
        missed = t[sight(sked, Moon(t), t)[2] & ~series.covers(t, station.lon_deg)]
        if len(missed):
            first, last = (
                stamp(edge - series.lead_s(station.lon_deg)) for edge in series.t[[0, -1]]
            )
            shifted = f" (shifted to {station.name})" if series.site else ""
            raise InputError(
                f"{series.name} does not cover {stamp(missed[0])}: its rows run from {first} to "
                f"{last}{shifted}; add rows, or change --start or --duration"
            )
