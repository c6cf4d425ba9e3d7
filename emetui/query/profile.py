"""What the operator has stored, and how it turns the names in a query into stations."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.callsigns import station_call
from emetui.core.modes import BANDS_MHZ, DEFAULT_MODE, band_name
from emetui.core.sked import DEFAULT_MODEL, DEFAULT_SLOT_S, Sked
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.tables.entries import Entry
from emetui.formats.values.places import StationName, parse_place
from emetui.formats.values.station_options import StationOptions
from emetui.query.look_up import look_up
from emetui.query.query import End, Query
from emetui.store.book import Book, NoBook, load_book
from emetui.store.safe import damage_notes
from emetui.store.settings import Settings, load_settings, settings_path

if TYPE_CHECKING:
    from emetui.core.periods.decodes import Listener
    from emetui.core.periods.transverters import Transverters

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
        if query.home.name is None:
            self.check_home()
        return query.named(home=query.home.name or self.settings.home)

    def check_home(self) -> None:
        """Refuse a saved home that cannot be placed, and name its line in the settings."""
        if home := self.settings.home:
            with self.settings.at(self.settings.home_keys):
                look_up(home, self.book)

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
            station = placed(look_up(end.name, self.book))
            other_station = placed(look_up(other.name, self.book))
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
        """Return the query with one name at both ends, if they are one station named in two ways.

        PA0XYZ@JO22xe and JO22xe are such a pair, and the path is then an echo.
        """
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
        station = placed(look_up(end.name, self.book))
        return self._equipped(station, self.options_of(end, query.band), query)

    def options_of(self, end: End, band: str) -> StationOptions:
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
        return self._equipped(placed(entry), entry.options(query.band), query)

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
        """Return an end for another band: with no rig, and no antenna if one is stored by band."""
        options = end.options.without_rig()
        is_saved = self.settings.text("home_pol", band) or self.settings.text("home_pol", old_band)
        if is_saved and self.is_home(end):
            options = replace(options, pol=None)
        if isinstance(end.name, StationName) and look_up(end.name, self.book).get("pol", band):
            options = replace(options, pol=None)
        return replace(end, options=options)

    def transverters(self, query: Query) -> "Transverters":
        """Return the query's transverters, or else the saved ones."""
        if query.transverters is None:
            return self.settings.transverters
        return query.transverters

    def listener(self, sked: Sked, query: Query) -> "Listener":
        """Return the `Listener` by which a log's decodes become readings at the sked's home."""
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
            transverters=self.transverters(query),
        )


def placed(entry: Entry) -> Station:
    return Station(*parse_place(entry.place), call=entry.call, place=entry.place)
