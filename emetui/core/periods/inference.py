"""From the records of periods to readings: SNRs, angles, reports, and the silences between."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from emetui.core.callsigns import base_call
from emetui.core.geometry import Site
from emetui.core.periods.decodes import Decode, Listener
from emetui.core.periods.one_station import HomeActivity, Sighting, StationHeard, signs_of_contact
from emetui.core.periods.read_result import ReadResult
from emetui.core.periods.records import Period
from emetui.core.reading import Reading, ReadingKey
from emetui.core.station import Station
from emetui.errors import counted

# These are assumed.
# An echo takes 2.5 s. A signal with much less delay came over the ground, if it can have: by
# tropo, meteors or sporadic E from this near, and on 6 m and 4 m from anywhere.
_LEAST_MOON_DELAY_S = 1.2
_OVER_THE_GROUND_KM = 3000.0
_WORLDWIDE_BELOW_MHZ = 100.0


class LastDecode(NamedTuple):
    """A station's latest decode via the Moon, and the state of its contact with home."""

    station: Station | None
    """None if its place is not known."""
    period: Period
    decode: Decode
    calls_home: bool
    """The message is to home, and home has not ended the contact since."""
    is_worked: bool
    """A contact with home has been completed in these periods."""


def _by_sender(periods: Sequence[Period]) -> dict[str, list[Sighting]]:
    by_sender: dict[str, list[Sighting]] = defaultdict(list)
    for period in periods:
        # Of two decodes of a station in one period, the stronger comes last and counts.
        for decode in sorted(period.decodes, key=lambda decode: decode.snr_db):
            if decode.sender:
                by_sender[decode.sender].append(Sighting(period, decode))
    return by_sender


def last_decodes(periods: Sequence[Period], listener: Listener) -> dict[str, LastDecode]:
    """The last decode of each station but home, by its call."""
    home = HomeActivity.of(periods, listener)
    last_by_call = {}
    for call, sightings in _by_sender(periods).items():
        believed = [seen for seen in sightings if not seen.decode.is_doubtful]
        if not believed or base_call(call) in home.own_calls:
            continue
        station = _placed(call, believed, home)
        by_moon = [seen for seen in believed if _came_by_the_moon(seen.decode, station, listener)]
        if not by_moon:
            continue
        period, decode = by_moon[-1]
        was_over = [is_over for _, is_over in signs_of_contact(call, by_moon, home)]
        has_ended = bool(was_over) and was_over[-1]
        is_for_home = base_call(decode.message.addressee) in home.own_calls
        calls_home = is_for_home and not has_ended
        last_by_call[call] = LastDecode(
            station, period, decode, calls_home, is_worked=any(was_over)
        )
    return last_by_call


def readings_of(periods: Sequence[Period], listener: Listener) -> ReadResult:
    """The readings of every station that can be placed, and notes of what was no evidence."""
    home = HomeActivity.of(periods, listener)
    readings: list[Reading] = []
    unplaced = []
    doubtful = 0
    over_the_ground = 0
    never_heard: dict[str, list[Sighting]] = {call: [] for call in home.calls_to}
    for call, sightings in (never_heard | _by_sender(periods)).items():
        believed = [seen for seen in sightings if not seen.decode.is_doubtful]
        doubtful += len(sightings) - len(believed)
        if not believed and call not in home.calls_to:
            continue
        station = _placed(call, believed, home)
        if station is None:
            if believed:
                unplaced.append(call)
            continue
        by_moon = [seen for seen in believed if _came_by_the_moon(seen.decode, station, listener)]
        over_the_ground += len(believed) - len(by_moon)
        unclear_s = {seen.period.t for seen in sightings} - {seen.period.t for seen in by_moon}
        readings += StationHeard(home, call, station, by_moon, unclear_s).readings()

    notes = []
    if doubtful:
        notes.append(f"{counted(doubtful, 'decode')} left out, marked as doubtful by the decoder.")
    if over_the_ground:
        notes.append(f"{counted(over_the_ground, 'decode')} left out: too early for the Moon.")
    one_per_key: dict[ReadingKey, Reading] = {}
    for reading in readings:
        # Two forms of a call may be one station, and a decode of either is no silence.
        if reading.kind.was_heard or reading.key not in one_per_key:
            one_per_key[reading.key] = reading
    return ReadResult(list(one_per_key.values()), notes, periods, unplaced)


def _placed(call: str, sightings: list[Sighting], home: HomeActivity) -> Station | None:
    """Return the station placed at the last square that it sent, or None if it has no place.

    A finer locator within that square is kept, if one is known.
    """
    square = home.dx_squares.get(call, "")
    for seen in sightings:
        sent_square = seen.decode.message.square
        if not square.startswith(sent_square):
            square = sent_square
    if sightings:
        return home.listener.station(sightings[-1].decode.message.sender, square)
    return home.listener.station(home.calls_to[call][-1].sent_message.addressee, square)


def _came_by_the_moon(decode: Decode, station: Station | None, listener: Listener) -> bool:
    if decode.delay_s is None or decode.message.is_shorthand:
        return True
    if decode.delay_s >= _LEAST_MOON_DELAY_S:
        return True
    if station is None or (decode.freq_mhz or listener.freq_mhz) < _WORLDWIDE_BELOW_MHZ:
        return False
    # From further away only the Moon can have brought it, and one of the clocks is wrong.
    return bool(Site.of(station).distance_km(Site.of(listener.home))[0] > _OVER_THE_GROUND_KM)
