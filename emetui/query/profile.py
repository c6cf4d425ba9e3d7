"""What the operator has stored, and how it turns a query into a sked."""

import math
import time
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.callsigns import station_call
from emetui.core.level import Basis
from emetui.core.lock.selection import FADED_S, REACH_S
from emetui.core.modes import BANDS_MHZ, DEFAULT_MODE, band_name
from emetui.core.periods.read_result import ReadResult
from emetui.core.sked import DEFAULT_MODEL, DEFAULT_SLOT_S, Sked
from emetui.core.span import Span
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.tables.entries import Entry
from emetui.formats.values.places import StationName, parse_place
from emetui.formats.values.station_options import USUAL_NOISE_FIGURE_DB, StationOptions
from emetui.query import evidence, ionosphere, memory
from emetui.query.query import End, Query
from emetui.query.stations import look_up
from emetui.store import folders
from emetui.store.book import Book, NoBook, book_path, load_book
from emetui.store.safe import damage_notes
from emetui.store.settings import Settings, load_settings, settings_path

if TYPE_CHECKING:
    from emetui.core.periods.decodes import Listener

_CIRCULAR_BANDS = ("23cm", "13cm", "9cm", "6cm")


@dataclass(frozen=True)
class Profile:
    """The settings and the book. The empty profile, which scripts get, reads nothing stored."""

    settings: Settings = field(default_factory=Settings)
    book: Book = field(default_factory=NoBook)
    stored: bool = False
    """Whether stored readings and downloaded maps count."""
    as_of_s: float = math.inf
    """What was downloaded or learned after this time does not count, for a review."""

    @classmethod
    def open(cls) -> "Profile":
        """The profile that is stored for this user."""
        return cls(load_settings(), load_book(), stored=True)

    # Home

    def with_home(self, query: Query) -> Query:
        """The query, with the saved home if it has none."""
        return query.named(home=query.home.name or self.settings.home)

    def home_alone(self, query: Query) -> Query:
        """The query as a question of one station, which stands in for the DX too."""
        query = self.with_home(query)
        return replace(query.named(dx=query.home.name), has_dx=False)

    def is_home(self, end: End) -> bool:
        """Whether this is the saved home, however it is written."""
        try:
            return self.is_same(end, End(self.settings.home))
        except InputError:
            return False

    def is_same(self, end: End, other: End) -> bool:
        """Whether two ends name one station, as JO22xe and PA0XYZ@JO22xe do."""
        if not isinstance(end.name, StationName) or not isinstance(other.name, StationName):
            return False
        if end.text.upper() == other.text.upper():
            return True
        try:
            station = _placed(look_up(end.name, self.book))
            other_station = _placed(look_up(other.name, self.book))
        except InputError:
            return False
        # Readings are kept by home's locator, so a move within the square counts too.
        return station.is_same(other_station) and station.locator == other_station.locator

    # Stations

    def path(self, query: Query) -> Sked:
        """The stations, band and model: all that the Moon's place and the offset need."""
        query = self.with_home(query)
        if query.home.name is None:
            if self.stored and (damage := damage_notes(settings_path())):
                raise InputError(f"no home is saved. {damage[0]}")
            ends = "HOME and DX" if query.has_dx else "HOME"
            raise InputError(f"no home is saved; give {ends}, or run 'emetui stations home JO22xe'")
        query = self._with_one_name_for_an_echo(query)
        saved = self.settings.value
        return Sked(
            self.station(query.home, query),
            self.station(query.dx, query),
            query.freq_mhz,
            query.model or saved("model") or DEFAULT_MODEL,
            query.margin,
            replace(query.mode or saved("mode") or DEFAULT_MODE, a_priori=query.a_priori),
            saved_margin_db=saved("margin"),
            slot_s=query.slot_s or DEFAULT_SLOT_S,
        )

    def _with_one_name_for_an_echo(self, query: Query) -> Query:
        """One station may be named at each end in another way, as PA0XYZ@JO22xe and JO22xe."""
        home = query.home.name
        dx = query.dx.name
        if not isinstance(home, StationName) or not isinstance(dx, StationName):
            return query
        if not self.is_same(query.home, query.dx):
            return query
        if look_up(home, self.book).place != look_up(dx, self.book).place:
            return query
        if home.call:
            return query.named(dx=home)
        # A call at home's own locator may be a neighbour's.
        saved_home = self.settings.home
        is_own_call = saved_home is not None and saved_home.call == dx.call
        return query.named(home=dx) if is_own_call else query

    def station(self, end: End, query: Query) -> Station:
        """The station at one end of the query, as it is equipped on the query's band."""
        if end.name is None:
            raise InputError("the DX is missing; give a locator like FN20qi, or a call in the book")
        if isinstance(end.name, Station):
            return self._equipped(end.name, end.options, query)
        station = _placed(look_up(end.name, self.book))
        return self._equipped(station, self._options(end, query.band), query)

    def _options(self, end: End, band: str) -> StationOptions:
        """An end's own options, over the book's, over the settings' if it is the saved home."""
        if not isinstance(end.name, StationName):
            return end.options
        options = end.options.over(look_up(end.name, self.book).options(band))
        if self.is_home(end):
            return options.over(self.settings.home_options(band))
        return options

    def any_dx(self, sked: Sked, query: Query) -> Station:
        """The station that every place on the map is taken to have."""
        if query.has_dx:
            return sked.dx
        return self._equipped(Station(0, 0), query.dx.options, query)

    def booked(self, entry: Entry, query: Query) -> Station:
        """The station of an entry in the book."""
        return self._equipped(_placed(entry), entry.options(query.band), query)

    def in_book(self, query: Query, call: str, band: str) -> Station | None:
        """The book's station of a call on a band, if it has one that can be read."""
        try:
            book = self.book.as_of(self.as_of_s)
            entry = book.find(call) or book.find(station_call(call))
            if entry is None:
                return None
            station = self.booked(entry, replace(query, freq_mhz=BANDS_MHZ[band]))
        except InputError:
            return None
        return replace(station, call=call)

    def _equipped(self, station: Station, options: StationOptions, query: Query) -> Station:
        saved = self.settings.value
        # The lowest elevation is the query's, else the station's own, else the saved one.
        options = options.over(StationOptions(min_el=saved("min_el")))
        if query.dishes_are_circular and query.band in _CIRCULAR_BANDS:
            options = options.over(StationOptions(pol=Antenna(AntennaKind.CIRCULAR)))
        options = StationOptions(min_el=query.min_el).over(options)
        station = options.applied_to(station, query.freq_mhz)
        isolation_db = query.isolation or saved("isolation") or station.antenna.isolation_db
        return replace(station, antenna=replace(station.antenna, isolation_db=isolation_db))

    def on_band(self, query: Query, freq_mhz: float) -> Query:
        """The query on another frequency. What was given for one band does not pass to another."""
        band = band_name(freq_mhz)
        if band != query.band:
            home = self._moved(query.home, query.band, band)
            dx = self._moved(query.dx, query.band, band)
            query = query.with_ends(home, dx)
        return replace(query, freq_mhz=freq_mhz)

    def _moved(self, end: End, old_band: str, band: str) -> End:
        """An end without its rig; and without its antenna, if that is stored by band."""
        options = end.options.without_rig()
        is_saved = self.settings.text("home_pol", band) or self.settings.text("home_pol", old_band)
        if is_saved and self.is_home(end):
            options = replace(options, pol=None)
        if isinstance(end.name, StationName) and look_up(end.name, self.book).get("pol", band):
            options = replace(options, pol=None)
        return replace(end, options=options)

    # Evidence

    def sked(self, query: Query, span: Span) -> tuple[Sked, list[str]]:
        """The sked with all that is known of it, and notes for the operator."""
        found = ReadResult.joined(self.files(self.path(query), query, span))
        return self.sked_with(found, query, span)

    def sked_with(
        self, found: ReadResult, query: Query, span: Span, until_s: float = math.inf
    ) -> tuple[Sked, list[str]]:
        """The same as `sked`, where the query's files have been read already."""
        path = self.path(query)
        sked = self.informed(replace(path, readings=tuple(found.readings)), query, span, until_s)
        notes = self.caveats(sked, query, span) + found.notes
        # Where the files gave nothing and have said why, there is no more to say.
        is_explained = bool(found.notes) and not found.readings
        if query.readings and not is_explained and not _has_a_reading_near(sked, span):
            files = " or ".join(query.readings)
            notes.append(f"No reading in {files} is near enough to these times to count.")
        return sked, notes

    def informed(self, sked: Sked, query: Query, span: Span, until_s: float = math.inf) -> Sked:
        """The sked with its ionosphere, its memory, and the stored readings up to `until_s`.

        The memory has only the evenings that were over by then, and by the span's start.
        """
        site = _placed(look_up(query.tec_site, self.book)) if query.tec_site else None
        readings = list(sked.readings)
        if self.stored:
            first_s, last_s = _reach(span)
            readings = evidence.with_stored(sked, first_s, min(last_s, until_s), readings)
        sked = replace(
            sked,
            ionosphere=ionosphere.gather(
                sked, query, span, site, cached=self.stored, as_of_s=self.as_of_s
            ),
            readings=evidence.as_known(readings, sked, partial(self.in_book, query)),
        )
        if not self.stored:
            return sked
        return replace(sked, memory=memory.of(sked.readings, span, min(until_s, self.as_of_s)))

    def listener(self, sked: Sked, query: Query) -> "Listener":
        """Home as the one who heard a log's decodes."""
        # Imported late, as are the readers below.
        from emetui.core.periods.decodes import Listener

        return Listener(
            sked.home,
            sked.dx,
            sked.freq_mhz,
            sked.mode,
            place_of=partial(self.in_book, query, band=query.band),
            mirror=query.map65_mirror,
            has_dx=query.has_dx,
        )

    def files(self, sked: Sked, query: Query, span: Span) -> list[ReadResult]:
        """What each of the query's files of readings holds around the span."""
        if not query.readings:
            return []
        # Imported late, since it brings the reader of every log, and few commands are given one.
        from emetui.formats.readings import read_readings

        files = []
        for path in query.readings:
            found = read_readings(path, self.listener(sked, query), _reach(span), time.time())
            has_only_angles = all(reading.kind.is_angle for reading in found.readings)
            if found.readings and has_only_angles and not sked.is_linear:
                raise InputError("a circular signal has no angle, so these readings cannot be used")
            files.append(found)
        return files

    # Notes

    def damage_notes(self) -> list[str]:
        """A note for each stored file that a power cut has wiped."""
        if not self.stored:
            return []
        data = folders.folder("data")
        return damage_notes(settings_path(), book_path(), *sorted(data.glob("*.tsv")))

    def caveats(self, sked: Sked, query: Query, span: Span) -> list[str]:
        """Notes on what the result rests on. Refuses the operator's files if they miss the span."""
        notes = ionosphere.caveats(sked, query, span, cached=self.stored)
        if self.stored:
            notes += evidence.notes(sked, *_reach(span)) + memory.notes(sked)
            notes += self.damage_notes()
        return notes + self.notes_on_rigs(sked, query)

    def notes_on_rigs(self, sked: Sked, query: Query) -> list[str]:
        """A note of why there is no SNR, or of what it assumes."""
        query = self.with_home(query)
        ends = [(query.home, sked.home)]
        if query.has_dx:
            ends.append((query.dx, sked.dx))
        if not all(station.rig for _, station in ends):
            if query.home.options.has_part_of_a_rig or query.dx.options.has_part_of_a_rig:
                what = "link budget" if sked.learned else "SNR"
                return [f"No {what}: that needs power and gain for both stations."]
            return []
        assumed = [
            station.name
            for end, station in ends
            if isinstance(end.name, StationName) and self._options(end, query.band).noise is None
        ]
        if not assumed:
            return []
        names = " and ".join(dict.fromkeys(assumed))
        return [f"A noise figure of {USUAL_NOISE_FIGURE_DB:g} dB is assumed for {names}."]

    def settings_in_effect(self, sked: Sked, query: Query) -> list[str]:
        """A note of the saved settings that this result depends on."""
        matters = {
            "mode": sked.basis is not Basis.MARGIN and not query.mode,
            "margin": not sked.basis.is_own and not query.margin,
            "model": not query.model,
            "isolation": not query.isolation,
            "min_el": query.min_el is None,
        }
        text = self.settings.text
        named = [f"{key} {text(key)}" for key in matters if matters[key] and text(key)]
        return [f"From settings.toml: {', '.join(named)}."] if named else []


def _placed(entry: Entry) -> Station:
    return Station(*parse_place(entry.place), call=entry.call, place=entry.place)


def _reach(span: Span) -> tuple[float, float]:
    """The first and last time at which a reading can bear on the span."""
    return span.start_s - REACH_S, span.end_s + REACH_S


def _has_a_reading_near(sked: Sked, span: Span) -> bool:
    first_s = span.start_s - FADED_S
    last_s = span.end_s + FADED_S
    return any(first_s < reading.t < last_s for reading in sked.readings)
