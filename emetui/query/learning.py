"""Learning stations from a log of any length, one pass of the Moon at a time."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, compress

from emetui.core.callsigns import base_call
from emetui.core.lock.selection import has_moon
from emetui.core.memory.heard_passes import is_of_a_station, passes_in
from emetui.core.memory.strength import HeardPass
from emetui.core.modes import BANDS_MHZ, band_name
from emetui.core.periods.decodes import Decode, Listener
from emetui.core.periods.inference import readings_of
from emetui.core.periods.records import Fact, Period, periods_of
from emetui.core.reading import Reading
from emetui.core.span import FIRST_S, LAST_S, iso
from emetui.core.station import Station
from emetui.errors import InputError, counted
from emetui.formats.logs import part_by_part
from emetui.formats.readings import parse_readings
from emetui.formats.text import MAX_TEXT_BYTES, OnShare, read_pieces, too_large
from emetui.formats.values.places import parse_place
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.store import learned
from emetui.store import readings as stored_readings
from emetui.store.learned import PassKey

# Why a decode taught nothing.
_ANOTHER_HOME = "from another home's evenings"
_OVER_THE_GROUND = "too early for the Moon (tropo)"
_NO_MOON = "with the Moon down"
_DOUBTFUL = "doubtful or averaged"
_NO_SENDER = "with no call of another station"
_NO_PLACE = "from calls with no locator yet"
_DELETED = "that you had deleted"

_MOONLESS_SHARE = 0.25
_FEWEST_MOONLESS = 3
"""Assumed: with this share and number of its decodes under home's horizon, a pass is another's."""

# These bound the memory. No real pass has so many decodes.
_MOST_FACTS_IN_A_PASS = 30_000
_MOST_UNSAVED_PASSES = 10_000
_MOST_NOTES = 5


def learn_file(
    path: str, profile: Profile, query: Query, now_s: float, on_share: OnShare
) -> list[str]:
    """Learn what the saved home heard in a file, and return the lines of a report.

    The query's band stands in where the file names none. If the work is interrupted, the passes
    that were read whole are kept.
    """
    if profile.settings.home is None:
        raise InputError(
            "strengths are those at your home; first run 'emetui stations home JO22xe'"
        )
    learned.check_writable()
    learner = _LogLearner(profile, profile.home_alone(query))
    pieces = read_pieces(path, on_share)
    head = next(pieces, "")
    if not head.strip():
        raise InputError(f"{path} is empty")
    try:
        if part_by_part.is_log(head):
            learner.take_log(chain([head], pieces), path, now_s)
        else:
            learner.take_table(_whole_text(chain([head], pieces), path), path, now_s)
    finally:
        learner.save()
    return learner.report()


def _whole_text(pieces: Iterable[str], name: str) -> str:
    text = ""
    for piece in pieces:
        text += piece
        if len(text) > MAX_TEXT_BYTES:
            raise too_large(f"{name} is no log of decodes, and as a table it", MAX_TEXT_BYTES)
    return text


class _Places:
    """Where each station had been heard from before a time.

    A locator is not applied to earlier passes, or reading a log twice would learn more than once.
    """

    def __init__(self) -> None:
        self._moves: dict[str, list[tuple[float, str]]] = {}
        """By call, (since when, place) for each change of place, in order of time."""

    def before(self, call: str, t: float) -> str:
        """The call's last place before `t`, or nothing."""
        if call not in self._moves:
            self._moves[call] = []
            for heard_pass in learned.passes_of(call):
                self.add(heard_pass)
        earlier_count = bisect_left(self._moves[call], (t, ""))
        if not earlier_count:
            return ""
        _since_s, place = self._moves[call][earlier_count - 1]
        return place

    def add(self, heard_pass: HeardPass) -> None:
        """Take note of where a station was in a pass."""
        if self.before(heard_pass.call, heard_pass.last_s) != heard_pass.place:
            insort(self._moves[heard_pass.call], (heard_pass.last_s, heard_pass.place))


class _LogLearner:
    """Learns the stations in one file, and keeps the counts for its report."""

    def __init__(self, profile: Profile, query: Query) -> None:
        self._profile = replace(profile, book=profile.book.without_learned())
        self._query = query
        self._path = profile.path(query)
        self._home_on = lru_cache(maxsize=None)(
            lambda band: profile.path(profile.on_band(query, BANDS_MHZ[band])).home
        )
        self._entered = lru_cache(maxsize=4096)(
            lambda call, band: self._profile.in_book(query, call, band)
        )
        self._square = self._path.home.locator[:4]
        self._places = _Places()
        self._sent_square = self._square
        """The square that the log's own transmissions last gave."""
        self._unsaved: list[HeardPass] = []

        self._calls: set[str] = set()
        self._decodes = 0
        self._days: set[str] = set()
        self._changed_count = 0
        self._skipped_lines: Counter[str] = Counter()
        self._skipped: Counter[str] = Counter()
        self._notes: dict[str, None] = {}

    # From a file to passes

    def take_log(self, pieces: Iterable[str], name: str, now_s: float) -> None:
        """Learn each pass as soon as the log has gone on beyond it."""
        # The inner dictionary is a set in order: a line that is there twice counts once.
        unfinished: dict[int, dict[Fact, None]] = defaultdict(dict)
        freq_mhz = self._query.freq_mhz
        transverters = self._profile.transverters(self._query)
        dials: Counter[int] = Counter()
        for part in part_by_part.parts_of(pieces, freq_mhz, now_s, transverters):
            dials += part.dials
            self._skipped_lines += part.skipped
            self._note(f"{name}: {note}" for note in part.notes)
            going_on = set()
            for fact in part.facts:
                day = self._moon_day(fact.t)
                unfinished[day][fact] = None
                going_on.add(day)
            for day in list(unfinished):
                is_over = bool(going_on) and day not in going_on
                if is_over or len(unfinished[day]) > _MOST_FACTS_IN_A_PASS:
                    self._take_facts(unfinished.pop(day))
        for facts in unfinished.values():
            self._take_facts(facts)
        # These are said however many other notes there are.
        for note in transverters.notes_on(dials, freq_mhz):
            self._notes[f"{name}: {note}"] = None
        if transverters and self._query.transverters is None:
            self._notes[f"From settings.toml: if {transverters}."] = None

    def take_table(self, text: str, name: str, now_s: float) -> None:
        """Learn from a CSV file of readings."""
        listener = self._listener(self._query.band, LAST_S)
        read_result = parse_readings(text, name, listener, (FIRST_S, LAST_S), now_s)
        if read_result.notes:
            # A call's place may stand in only one of its rows.
            placed = {reading.station.call: reading.station for reading in read_result.readings}
            in_book = listener.place_of
            listener = replace(listener, place_of=lambda call: in_book(call) or placed.get(call))
            read_result = parse_readings(text, name, listener, (FIRST_S, LAST_S), now_s)
        self._note(read_result.notes)
        self._skipped[_NO_SENDER] += _decodes_in(
            one for one in read_result.readings if one.kind.was_heard and not one.station.call
        )
        by_day = defaultdict(list)
        for reading in read_result.readings:
            if FIRST_S <= reading.t <= LAST_S and is_of_a_station(reading):
                by_day[self._moon_day(reading.t)].append(reading)
        for readings in by_day.values():
            self._take_readings(readings)

    def _moon_day(self, t: float) -> int:
        return PassKey.at(t, "", "", self._square).moon_day

    # From the facts of a pass to a `HeardPass` for each station

    def _take_facts(self, facts: Iterable[Fact]) -> None:
        periods = periods_of(facts, self._path.mode)
        if self._is_another_homes(periods):
            self._skipped[_ANOTHER_HOME] += sum(len(period.decodes) for period in periods)
            return
        by_band = defaultdict(list)
        for period in periods:
            by_band[band_name(period.tuning.dial_mhz or self._query.freq_mhz)].append(period)
            if period.decodes and not period.tuning.dial_mhz:
                self._note([f"Lines with no band are taken for {self._query.band}; see --band."])

        readings = []
        for band, on_band in by_band.items():
            read_result = readings_of(on_band, self._listener(band, on_band[0].t))
            heard = [reading for reading in read_result.readings if is_of_a_station(reading)]
            used = {(reading.t, reading.station.key) for reading in heard}
            for period in on_band:
                for decode in period.decodes:
                    if (decode.t, decode.sender) not in used:
                        self._skipped[self._why_unused(decode, read_result.unplaced)] += 1
            readings += heard
        self._take_readings(readings)

    def _is_another_homes(self, periods: Sequence[Period]) -> bool:
        """Whether the log's station gave another square in this pass, or when it last gave one."""
        squares = [period.sent_message.square[:4] for period in periods if period.sent_text]
        squares = [square for square in squares if square]
        if squares:
            self._sent_square = squares[-1]
        others = {self._sent_square, *squares} - {self._square}
        for square in sorted(others):
            self._note([f"The log's station sent {square}, and your home is in {self._square}."])
        return bool(others)

    def _why_unused(self, decode: Decode, unplaced: Sequence[str]) -> str:
        if not decode.is_direct:
            return _DOUBTFUL
        if base_call(decode.sender) in ("", base_call(self._path.home.call)):
            return _NO_SENDER
        if decode.sender in unplaced:
            return _NO_PLACE
        return _OVER_THE_GROUND

    def _listener(self, band: str, t: float) -> Listener:
        def place_of(call: str) -> Station | None:
            if entered := self._entered(call, band):
                return entered
            if place := self._places.before(call, t):
                return Station(*parse_place(place), call=call, place=place)
            return None

        home = self._home_on(band)
        freq_mhz = self._query.freq_mhz if band == self._query.band else BANDS_MHZ[band]
        return Listener(home, home, freq_mhz, self._path.mode, place_of, has_dx=False)

    def _take_readings(self, readings: list[Reading]) -> None:
        if not readings:
            return
        home = self._path.home
        times_s = [reading.t for reading in readings]
        deleted = stored_readings.load(home.locator, min(times_s), max(times_s)).deleted
        kept = [reading for reading in readings if reading.key not in deleted]
        self._skipped[_DELETED] += _decodes_in(readings) - _decodes_in(kept)
        if not kept:
            return
        if self._has_no_moon_at_home(kept):
            self._skipped[_ANOTHER_HOME] += _decodes_in(kept)
            return
        by_moon = list(compress(kept, has_moon(self._path, kept)))
        self._skipped[_NO_MOON] += _decodes_in(kept) - _decodes_in(by_moon)

        by_band = defaultdict(list)
        for reading in by_moon:
            by_band[reading.band].append(reading._replace(mode=reading.mode or self._path.mode))
        for band, on_band in by_band.items():
            for heard_pass in passes_in(on_band, self._home_on(band)):
                self._keep(heard_pass._replace(is_from_log=True))
        if len(self._unsaved) > _MOST_UNSAVED_PASSES:
            self.save()

    def _has_no_moon_at_home(self, readings: list[Reading]) -> bool:
        """Whether so much was heard with the Moon down at home that the listener was elsewhere."""
        home = self._path.home
        at_home = [reading._replace(station=home) for reading in readings]
        moonless = list(compress(readings, ~has_moon(self._path, at_home)))
        limit = max(_MOONLESS_SHARE * _decodes_in(readings), _FEWEST_MOONLESS)
        return _decodes_in(moonless) >= limit

    def _keep(self, heard_pass: HeardPass) -> None:
        self._unsaved.append(heard_pass)
        self._places.add(heard_pass)
        self._calls.add(heard_pass.call)
        self._decodes += heard_pass.decodes
        self._days.add(iso(heard_pass.last_s)[: len("2026-12-20")])

    def save(self) -> None:
        """Store the passes that have been worked out so far."""
        self._changed_count += learned.add(self._unsaved)
        self._unsaved = []

    # The report

    def _note(self, notes: Iterable[str]) -> None:
        for note in notes:
            if len(self._notes) < _MOST_NOTES:
                self._notes[note] = None

    def report(self) -> list[str]:
        """What was learned, and what was skipped."""
        if self._calls:
            dates = " to ".join(dict.fromkeys([min(self._days), max(self._days)]))
            stations = counted(len(self._calls), "station")
            lines = [f"Learned {stations} from {counted(self._decodes, 'decode')}, {dates}."]
            if not self._changed_count:
                lines.append("All of it was known already.")
        else:
            lines = ["Learned nothing: no station with a known place was heard by the Moon."]
        for thing, skipped in (("line", self._skipped_lines), ("decode", self._skipped)):
            for cause, count in (+skipped).most_common():
                lines.append(f"Skipped {counted(count, thing)} {cause}.")
        return [*lines, *self._notes]


def _decodes_in(readings: Iterable[Reading]) -> int:
    """Count the decodes behind some readings. An angle and its SNR are one decode."""
    return len({(reading.t, reading.station.call) for reading in readings})
