"""Who was heard, and what each was last doing. `H`, `heard`, `who` and the side pane share it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from emetui.core.callsigns import station_call
from emetui.core.periods.inference import LastDecode
from emetui.core.reading import Reading
from emetui.core.span import MINUTE
from emetui.core.station import Station


class Sender(NamedTuple):
    """A station that home has heard. What is not known of it is None."""

    call: str
    station: Station | None
    last_s: float
    snr_db: float | None
    pol_deg: float | None
    last: LastDecode | None
    """Its last decode. Only a log or a link tells this: stored readings keep no messages."""
    is_worked: bool

    @property
    def name(self) -> str:
        """Its call, or its place if it has none."""
        return self.station.name if self.station else self.call


def senders(
    readings: Iterable[Reading],
    decodes: Mapping[str, LastDecode],
    home: Station,
    band: str,
    times_s: tuple[float, float],
) -> list[Sender]:
    """The stations heard at `home` on `band`, the latest first.

    `times_s` is (since, now), and the minute from now counts too. `decodes` has each call's last.
    """
    since_s, now_s = times_s
    readings_of: dict[str, list[Reading]] = defaultdict(list)
    for reading in sorted(readings, key=lambda reading: reading.t):
        is_here = reading.home.locator == home.locator and reading.band == band
        if is_here and reading.t < now_s + MINUTE:
            readings_of[reading.station.key].append(reading)
    last_of: dict[str, LastDecode] = {}
    for call, last in sorted(decodes.items(), key=lambda item: item[1].period.t):
        last_of[last.station.key if last.station else station_call(call)] = last

    found = []
    for who in dict.fromkeys([*readings_of, *last_of]):
        own = [one for one in readings_of[who] if one.t >= since_s and one.kind.was_heard]
        is_worked = any(reading.is_worked for reading in readings_of[who])
        decode = last_of.get(who)
        if decode and decode.is_worked:
            is_worked = True
        if decode and decode.period.t < since_s:
            decode = None
        is_echo = bool(own) and own[-1].station.is_same(home)
        if (own or decode) and not is_echo:
            found.append(_sender(own, decode, is_worked))
    return sorted(found, key=lambda sender: -sender.last_s)


def _sender(readings: list[Reading], last: LastDecode | None, is_worked: bool) -> Sender:
    """Sum up one station from its readings, in order of time, and its last decode.

    It must have one or both.
    """
    call = ""
    station = None
    times_s = []
    snr_db = None
    pol_deg = None
    if last:
        call = last.decode.message.sender
        station = last.station
        times_s.append(last.period.t)
        snr_db = last.decode.snr_db
    if readings:
        station = readings[-1].station
        call = station.call
        times_s.append(readings[-1].t)
    for reading in readings:
        if reading.kind.is_at_home and reading.kind.is_snr:
            snr_db = reading.value
        if reading.kind.is_at_home and reading.kind.is_angle:
            pol_deg = reading.value
    return Sender(call, station, max(times_s), snr_db, pol_deg, last, is_worked)
