"""A decode, and the listener: who heard it, and how its sender is placed on the globe."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emetui.core.budget.link import LinkBudget
from emetui.core.callsigns import base_call, is_short_for, station_call
from emetui.core.locators import centre_of
from emetui.core.modes import Mode, band_name
from emetui.core.periods.messages import Flags, Message, parse_line
from emetui.core.periods.transverters import NO_TRANSVERTERS, Transverters
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import FIRST_S, LAST_S
from emetui.core.station import Station


class Decode(NamedTuple):
    """One decoded line. What its source does not tell is None."""

    t: float
    """The start of its period."""
    snr_db: float
    text: str
    """The message, with the decoder's flags after it."""
    freq_mhz: float | None = None
    """The dial frequency."""
    delay_s: float | None = None
    """WSJT-X's DT."""
    pol_deg: float | None = None
    """The received angle, from crossed antennas only. The SNR is then for matched polarity."""
    mode: Mode | None = None
    audio_hz: float | None = None
    """How far above the dial the signal is."""
    is_low_confidence: bool = False
    """A datagram's own mark of a decode that may be false."""
    taken_for: Message | None = None
    """Where the text does not name its sender in full: the message, with the likely sender."""

    @property
    def message(self) -> Message:
        """The parsed message, with the inferred sender where `taken_for` has one."""
        return self.taken_for or parse_line(self.text)[0]

    @property
    def flags(self) -> Flags:
        """The decoder's flags after the message: averaged, doubtful or a priori."""
        return parse_line(self.text)[1]

    @property
    def is_doubtful(self) -> bool:
        """Whether the decoder itself says that it may be false."""
        return self.is_low_confidence or self.flags.is_doubtful

    @property
    def is_direct(self) -> bool:
        """Whether the sender was surely heard in this very period: not doubtful, nor averaged."""
        return not self.is_doubtful and not self.flags.is_averaged

    @property
    def sender(self) -> str:
        """The sender's call, as `station_call` has it; empty if it is not known."""
        return station_call(self.message.sender)


@dataclass(frozen=True)
class Listener:
    """Who is listening, to whom, and how a call is placed."""

    home: Station
    dx: Station
    freq_mhz: float
    mode: Mode
    """This and `freq_mhz` are the defaults for a log that names no mode or frequency."""
    place_of: Callable[[str], Station | None] = lambda _: None
    """Returns the book's station for a call, or None."""
    mirror: bool = False
    """MAP65's angles run anticlockwise at this station."""
    has_dx: bool = True
    """False if no DX was named; `dx` is then only a placeholder."""
    transverters: Transverters = NO_TRANSVERTERS

    def station(self, call: str, square: str) -> Station | None:
        """The station of this call, or None if it cannot be placed.

        A square that it has sent goes before a place in the book that is not in that square.
        """
        for known in (self.dx, self.home):
            if call and _is_sent_by(known, call, square):
                return known
        booked = self.place_of(call) if call else None
        if booked and (not square or (len(square) == 4 and booked.locator.startswith(square))):
            return _shared(booked)
        if not square:
            return None
        lat_deg, lon_deg = centre_of(square)
        station = booked or Station(0, 0, call=call)
        return _shared(replace(station, lat_deg=lat_deg, lon_deg=lon_deg, place=square))


@lru_cache(maxsize=512)
def _shared(station: Station) -> Station:
    """Return the first station seen that is equal, so that a contest's readings share theirs."""
    return station


def _is_sent_by(known: Station, call: str, square: str) -> bool:
    """Whether a message with this call and square comes from the station `known`.

    Another form of its call, such as K1ABC/P, counts only in its own square; or with no square, if
    it is the form to which JT65 shortens the call.
    """
    if station_call(call) == station_call(known.call):
        return True
    if square:
        return base_call(call) == base_call(known.call) and known.locator[:4] == square[:4]
    return is_short_for(call, known.call)


def silences_at(
    times: list[float], station: Station, home: Station, freq_mhz: float, mode: Mode
) -> list[Reading]:
    """Return a silence for each time at which `station` did not decode.

    Each reading's value is the path's decoding threshold at that time, in dB.
    """
    path = Sked(home, station, freq_mhz, mode=mode)
    t = np.clip(np.array(times, float), FIRST_S, LAST_S)
    thresholds_db = LinkBudget.of(path, t).threshold_db.round(1).tolist()
    return [
        Reading(time, threshold_db, freq_mhz, station, home, Kind.MISS)
        for time, threshold_db in zip(times, thresholds_db, strict=True)
    ]


def relabelled(decodes: list[Decode], freq_mhz: float) -> tuple[list[Decode], list[str]]:
    """Return MAP65's decodes with 144 MHz taken for the band of `freq_mhz`, and a note if it was.

    Fed from a sound card, MAP65 logs 144 MHz on any band.
    """
    bands = {band_name(decode.freq_mhz) for decode in decodes if decode.freq_mhz}
    if "2m" not in bands or band_name(freq_mhz) in bands:
        return decodes, []
    moved = []
    for decode in decodes:
        if decode.freq_mhz and band_name(decode.freq_mhz) == "2m":
            # The kilohertz stay, since they tell one station's shorthand from another's.
            audio_hz = decode.freq_mhz % 1 * 1e6 + (decode.audio_hz or 0)
            decode = decode._replace(freq_mhz=None, audio_hz=audio_hz)
        moved.append(decode)
    note = (
        "144 MHz is logged, as on any band with sound-card input, and is taken for "
        f"{freq_mhz:g} MHz."
    )
    return moved, [note]
