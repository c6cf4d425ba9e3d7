"""What the operator has stored, and how it turns a query into a sked."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from emetui.core.lock.selection import REACH_S
from emetui.core.modes import BANDS_MHZ, DEFAULT_MODE, band_name
from emetui.core.reading import Kind
from emetui.core.sked import DEFAULT_MODEL, Sked
from emetui.core.span import Span
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.decodes import Found, Listener
from emetui.formats.entries import Entry
from emetui.formats.places import StationName, base_call, parse_place
from emetui.formats.station_options import StationOptions
from emetui.query import evidence, ionosphere
from emetui.query.query import End, Query
from emetui.query.stations import look_up
from emetui.store.book import Book, NoBook, load_book
from emetui.store.settings import Settings, load_settings


@dataclass(frozen=True)
class Profile:
    """The empty one, which scripts get, reads nothing that is stored."""

    settings: Settings = field(default_factory=Settings)
    book: Book = field(default_factory=NoBook)
    stored: bool = False

    @classmethod
    def open(cls) -> "Profile":
        return cls(load_settings(), load_book(), stored=True)

    def with_home(self, query: Query) -> Query:
        """The saved home, where the query has none."""
        return query.named(query.home.name or self.settings.value("home"))

    def home_alone(self, query: Query) -> Query:
        """For a question of one station, which stands in for the DX too."""
        query = self.with_home(query)
        return replace(query.named(dx=query.home.name), has_dx=False)

    def path(self, query: Query) -> Sked:
        """The stations, band and model: all that the Moon's place and the offset need."""
        query, saved = self.with_home(query), self.settings.value
        if query.home.name is None:
            ends = "HOME and DX" if query.has_dx else "HOME"
            raise InputError(f"no home is saved; give {ends}, or run 'emetui stations home JO22xe'")
        sked = Sked(
            self.station(query.home, query),
            self.station(query.dx, query),
            query.freq_mhz,
            query.model or saved("model") or DEFAULT_MODEL,
            query.margin,
            replace(query.mode or saved("mode") or DEFAULT_MODE, a_priori=query.a_priori),
        )
        # A saved margin only stands in for the default, which a link budget replaces.
        return sked if sked.has_budget else replace(sked, margin_db=query.margin or saved("margin"))

    def station(self, end: End, query: Query) -> Station:
        if end.name is None:
            raise InputError("the DX is missing; give a locator like FN20qi, or a call in the book")
        if isinstance(end.name, Station):
            return self._equipped(end.name, end.options, query)
        pol = self.settings.value("home_pol", query.band) if self.is_home(end) else None
        entry = look_up(end.name, self.book)
        options = end.options.over(entry.options(query.band).over(StationOptions(pol)))
        return self._equipped(_placed(entry), options, query)

    def any_dx(self, sked: Sked, query: Query) -> Station:
        """What to take every place on the map for."""
        return sked.dx if query.has_dx else self._equipped(Station(0, 0), query.dx.options, query)

    def booked(self, entry: Entry, query: Query) -> Station:
        return self._equipped(_placed(entry), entry.options(query.band), query)

    def _equipped(self, station: Station, options: StationOptions, query: Query) -> Station:
        saved = self.settings.value
        options = options.over(StationOptions(min_el=saved("min_el")))
        options = StationOptions(min_el=query.min_el).over(options)
        station = options.applied_to(station, query.freq_mhz)
        isolation_db = query.isolation or saved("isolation") or station.antenna.isolation_db
        return replace(station, antenna=replace(station.antenna, isolation_db=isolation_db))

    def is_home(self, end: End) -> bool:
        return end.text.upper() == self.settings.text("home").upper()

    def on_band(self, query: Query, freq_mhz: float) -> Query:
        """A rig stays behind on its band. So does an antenna, if the station has one by band."""
        band = band_name(freq_mhz)

        def moved(end: End) -> End:
            options = end.options.without_rig()
            is_saved = any(self.settings.text("home_pol", one) for one in (band, query.band))
            entry = look_up(end.name, self.book) if isinstance(end.name, StationName) else None
            if (is_saved and self.is_home(end)) or (entry and entry.get("pol", band)):
                options = replace(options, pol=None)
            return replace(end, options=options)

        if band != query.band:
            query = query.with_ends(moved(query.home), moved(query.dx))
        return replace(query, freq_mhz=freq_mhz)

    def sked(self, query: Query, span: Span) -> tuple[Sked, list[str]]:
        """With all that is known, and notes."""
        path = self.path(query)
        readings, notes = self.file_readings(path, query, span)
        sked = self.informed(replace(path, readings=tuple(readings)), query, span)
        return sked, self.caveats(sked, query, span) + notes

    def informed(self, sked: Sked, query: Query, span: Span, until_s: float = math.inf) -> Sked:
        """Add the ionosphere and the stored readings, but for those after `until_s`."""
        site = _placed(look_up(query.tec_site, self.book)) if query.tec_site else None
        readings = list(sked.readings)
        if self.stored:
            first_s, last_s = _reach(span)
            readings = evidence.with_stored(sked, first_s, min(last_s, until_s), readings)
        return replace(
            sked,
            ionosphere=ionosphere.gather(sked, query, span, site, cached=self.stored),
            readings=evidence.as_known(readings, sked, partial(self.in_book, query)),
        )

    def in_book(self, query: Query, call: str, band: str) -> Station | None:
        with suppress(InputError):
            if entry := self.book.find(call) or self.book.find(base_call(call)):
                station = self.booked(entry, replace(query, freq_mhz=BANDS_MHZ[band]))
                return replace(station, call=call)
        return None

    def listener(self, sked: Sked, query: Query) -> Listener:
        place_of = partial(self.in_book, query, band=query.band)
        return Listener(
            sked.home, sked.dx, sked.freq_mhz, sked.mode, place_of, query.map65_mirror, query.has_dx
        )

    def file_readings(self, sked: Sked, query: Query, span: Span) -> Found:
        found: Found = [], []
        for path in query.readings:
            from emetui.formats.readings import read_readings

            listener = self.listener(sked, query)
            readings, notes = read_readings(path, listener, _reach(span), time.time())
            if readings and not sked.is_linear and all(one.kind == Kind.ANGLE for one in readings):
                raise InputError("a circular signal has no angle, so these readings cannot be used")
            found[0].extend(readings)
            found[1].extend(notes)
        return found

    def caveats(self, sked: Sked, query: Query, span: Span) -> list[str]:
        """Refuse the operator's files if they miss the span, and give notes for a near miss."""
        notes = ionosphere.caveats(sked, query, span, cached=self.stored)
        if self.stored:
            notes += evidence.notes(sked, *_reach(span))
        is_short = not sked.has_budget if query.has_dx else sked.home.rig is None
        if is_short and any(end.options.has_part_of_a_rig for end in (query.home, query.dx)):
            notes.append("No SNR: that needs power, gain and noise for both stations.")
        return notes

    def settings_in_effect(self, sked: Sked, query: Query) -> list[str]:
        """A note of the saved settings that this result depends on."""
        counts = {
            "mode": sked.fixed_margin_db is None and not query.mode,
            "margin": sked.margin_db is not None and not query.margin,
            "model": not query.model,
            "isolation": not query.isolation,
            "min_el": query.min_el is None,
        }
        text = self.settings.text
        named = [f"{key} {text(key)}" for key, holds in counts.items() if holds and text(key)]
        return [f"From settings.toml: {', '.join(named)}."] if named else []


def _placed(entry: Entry) -> Station:
    return Station(*parse_place(entry.place), call=entry.call, place=entry.place)


def _reach(span: Span) -> tuple[float, float]:
    return span.start_s - REACH_S, span.end_s + REACH_S
