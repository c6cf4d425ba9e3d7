"""From decodes, live or logged, to readings: signal reports, angles, and the silences between."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from emetui.core.geometry import Site
from emetui.core.modes import Mode, band_name
from emetui.core.reading import Kind, Reading
from emetui.core.span import MINUTE
from emetui.core.station import Station
from emetui.formats.messages import parse_message
from emetui.formats.places import base_call, parse_place

# How long a station is believed to go on sending between two decodes, and after its last.
_DX_GAP_S, _OTHERS_GAP_S, _DX_PERIODS_AFTER = 45 * MINUTE, 10 * MINUTE, 5
_TROPO_KM, _LEAST_MOON_DELAY_S = 1000.0, 1.2
_SAME_DIAL_MHZ = 0.002
Found = tuple[list[Reading], list[str]]
"""Readings, and notes."""


class Decode(NamedTuple):
    t: float
    """The start of its period."""
    snr_db: float
    message: str
    freq_mhz: float | None = None
    delay_s: float | None = None
    pol_deg: float | None = None
    """From crossed antennas, whose SNR is then that of matched polarity."""
    mode: Mode | None = None

    @property
    def sender(self) -> str:
        return base_call(parse_message(self.message).sender)


@dataclass(frozen=True)
class Listener:
    """Who is listening, to whom, and how a call is placed."""

    home: Station
    dx: Station
    freq_mhz: float
    mode: Mode
    place_of: Callable[[str], Station | None] = lambda _: None
    mirror: bool = False
    has_dx: bool = True
    """False where home only stands in for one."""

    def station(self, call: str, square: str) -> Station | None:
        """A square that the station has sent goes before a place in the book that is not in it."""
        for known in (self.dx, self.home):
            if call and base_call(known.call) == base_call(call):
                return known
        booked = self.place_of(call) if call else None
        if square and not (booked and len(square) == 4 and booked.locator.startswith(square)):
            lat_deg, lon_deg = parse_place(square)
            placed = booked or Station(0, 0, call=call)
            return replace(placed, lat_deg=lat_deg, lon_deg=lon_deg, place=square)
        return booked


class Listening(NamedTuple):
    """When silence means something."""

    until_s: float
    deaf_s: Collection[float] = ()
    """Times at which home was sending, or not listening."""
    dial_mhz: float | None = None
    own_calls: Collection[str] = ()


def readings_of(
    decodes: Sequence[Decode], listener: Listener, listening: Listening | None
) -> list[Reading]:
    """Those of the stations that can be placed. With no `listening` there are no misses."""
    by_sender: dict[str, list[Decode]] = {}
    for decode in sorted(decodes, key=lambda one: (one.t, one.snr_db)):
        by_sender.setdefault(decode.sender, []).append(decode)
    own_calls = {listener.home.call, *(listening.own_calls if listening else ())}
    own_calls = set(map(base_call, own_calls - {""}))
    readings: list[Reading] = []
    for call, own in by_sender.items():
        said = [parse_message(one.message) for one in own]
        square = next((one.square for one in reversed(said) if one.square), "")
        station = listener.station(said[-1].sender, square) if call else None
        if station is None:
            continue
        if Site.of(station).distance_km(Site.of(listener.home))[0] < _TROPO_KM:
            own = [one for one in own if one.delay_s is None or one.delay_s >= _LEAST_MOON_DELAY_S]
        is_in_its_square = not listener.dx.call and square == listener.dx.locator[:4]
        is_dx = station is listener.dx or is_in_its_square
        readings += _heard(own, station, listener, own_calls)
        if listening:
            readings += _misses(own, station, listener, listening, is_dx)
    return list({reading.key: reading for reading in readings}.values())


def _heard(
    decodes: list[Decode], station: Station, listener: Listener, own_calls: set[str]
) -> Iterator[Reading]:
    last_report = None
    for one in decodes:
        path = one.freq_mhz or listener.freq_mhz, station, listener.home
        kind = Kind.SNR if one.pol_deg is None else Kind.PEAK
        yield Reading(one.t, one.snr_db, *path, kind)
        if one.pol_deg is not None:
            yield Reading(one.t, 0.0 + (-one.pol_deg if listener.mirror else one.pol_deg), *path)
        for call, report_db in parse_message(one.message).reports:
            # The same report is repeated until it is answered, and is news only once.
            if base_call(call) in own_calls and report_db != last_report:
                last_report, period_s = report_db, (one.mode or listener.mode).period_s
                yield Reading(one.t - period_s, report_db, *path, Kind.REPORT)


def _misses(
    decodes: list[Decode], station: Station, listener: Listener, listening: Listening, is_dx: bool
) -> Iterator[Reading]:
    """A station that has gone to bed is not a null: only its own periods near its decodes count."""
    gap_s, periods_after = (_DX_GAP_S, _DX_PERIODS_AFTER) if is_dx else (_OTHERS_GAP_S, 0)
    for before, after in pairwise([*decodes, None]):
        assert before
        mode, freq_mhz = before.mode or listener.mode, before.freq_mhz or listener.freq_mhz
        cycle_s, then_mhz = 2 * mode.period_s, after.freq_mhz if after else listening.dial_mhz
        if after is None:
            end_s = min(before.t + cycle_s * periods_after, listening.until_s - mode.period_s)
        elif (after.t - before.t) % cycle_s == 0 and after.t - before.t <= gap_s:
            end_s = after.t - cycle_s
        else:
            continue
        has_moved = then_mhz and before.freq_mhz and abs(then_mhz - freq_mhz) > _SAME_DIAL_MHZ
        if has_moved or before.pol_deg is not None or {"73", "RR73"} & set(before.message.split()):
            continue
        for t in range(round(before.t + cycle_s), round(end_s) + 1, cycle_s):
            if not any(t <= deaf_s < t + mode.period_s for deaf_s in listening.deaf_s):
                yield Reading(
                    float(t), mode.threshold_db, freq_mhz, station, listener.home, Kind.MISS
                )


def relabelled(decodes: list[Decode], freq_mhz: float) -> tuple[list[Decode], list[str]]:
    """Fed from a sound card, MAP65 logs 144 MHz on any band. With a note if that is assumed."""
    bands = {band_name(one.freq_mhz) for one in decodes if one.freq_mhz}
    if "2m" not in bands or band_name(freq_mhz) in bands:
        return decodes, []
    note = (
        "144 MHz is logged, as on any band with sound-card input, and is taken for "
        f"{freq_mhz:g} MHz."
    )
    return [
        one._replace(freq_mhz=None) if band_name(one.freq_mhz or 1) == "2m" else one
        for one in decodes
    ], [note]
