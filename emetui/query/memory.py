"""What is remembered of a station, as it was known at some time."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from emetui.core.callsigns import base_call
from emetui.core.lock.selection import sessions
from emetui.core.memory.strength import HeardPass, Strength, moon_day, moon_day_start_s, strength_at
from emetui.core.modes import BANDS_MHZ
from emetui.core.reading import Reading
from emetui.core.sked import HOME, Memory, Recall, Sked
from emetui.core.span import DAY, Span, as_datetime
from emetui.core.station import Station
from emetui.errors import counted
from emetui.formats.values.places import parse_place
from emetui.store import learned

_PLAN_S = 3 * DAY
"""A span this long is a plan, and lies mostly beyond the reach of tonight's lock. Assumed."""


class Remembered(NamedTuple):
    """What is remembered of a station on one band."""

    band: str
    last_heard_s: float
    strength: Strength | None
    """None if it was heard only from another home or place, or with no SNR."""


class Known(NamedTuple):
    """A station that has been heard: where it was last, and its strength in each of its squares."""

    place: str
    strength_by_square: dict[str, Strength | None]


def of_path(
    heard_passes: Iterable[HeardPass], home: Station, dx: Station, band: str
) -> list[HeardPass]:
    """Return a station's passes on this band and between these squares.

    From another square it had other antennas.
    """
    path = home.locator[:4], dx.locator[:4], band
    return [one for one in heard_passes if (one.home, one.place[:4], one.band) == path]


def of(readings: Sequence[Reading], span: Span, until_s: float) -> Memory:
    """Return the memory for a span: of the passes that were over by its start, and by `until_s`.

    A pass whose readings lock any of the span is left to the lock. Only in a span of `_PLAN_S` or
    more does it also count, for the times that the lock does not reach.
    """
    known_s = min(span.start_s, until_s)
    locked_from_s: dict[tuple[str, str], float] = {}
    for session in sessions(readings):
        if session.readings[-1].t + session.reach_after_s > span.start_s:
            for reading in session.readings:
                locked_from_s.setdefault((base_call(reading.station.call), reading.band), reading.t)

    for_lock = _recall(span.start_s, known_s, locked_from_s)
    if locked_from_s and span.end_s - span.start_s >= _PLAN_S:
        return Memory(_recall(span.start_s, known_s, {}), for_lock)
    return Memory(for_lock, for_lock)


def _recall(t: float, known_s: float, locked_from_s: Mapping[tuple[str, str], float]) -> Recall:
    # A forecast must not change under its reader, so each call's lines are read only once.
    passes_of = cache(learned.passes_of)

    def recall(home: Station, dx: Station, band: str) -> Strength | None:
        if not dx.call or dx.is_same(home):
            return None
        call = base_call(dx.call)
        heard_passes = of_path(passes_of(dx.call), home, dx, band)
        # In the same square, the operator's own call is the same station.
        heard_passes = heard_passes or of_path(passes_of(call), home, dx, band)
        before_s = min(known_s, locked_from_s.get((call, band), math.inf))
        # The uncertainty is taken at the Moon day's start, so that a whole pass has one answer.
        pass_s = moon_day_start_s(moon_day(t, home.lon_deg), home.lon_deg)
        return strength_at(pass_s, [one for one in heard_passes if one.last_s < before_s])

    return recall


def everyone(home: Station, band: str, until_s: float) -> dict[str, Known]:
    """Every station that was heard before a time, by call, with its strengths at a home."""
    known_by_call = {}
    for heard_passes in learned.stations():
        earlier = [heard_pass for heard_pass in heard_passes if heard_pass.last_s < until_s]
        if not earlier:
            continue
        strengths = {}
        for square in {heard_pass.place[:4] for heard_pass in earlier}:
            dx = Station(*parse_place(square))
            strengths[square] = strength_at(until_s, of_path(earlier, home, dx, band))
        known_by_call[earlier[0].call] = Known(learned.place_in(earlier), strengths)
    return known_by_call


def notes(sked: Sked) -> list[str]:
    """A note that the result rests on a learned strength, or that none could be read."""
    if sked.learned is None:
        return learned.notes()
    strength, end = sked.learned
    sender = sked.dx if end == HOME else sked.home
    decodes = counted(strength.decodes, "decode")
    last = f"{as_datetime(strength.last_heard_s):%Y-%m-%d}"
    return [f"{sender.call}'s strength is learned: {strength} from {decodes}, last on {last}."]


def remembered(station: Station, home: Station | None, now_s: float) -> list[Remembered]:
    """Return what is remembered of a station, for each band on which it was heard.

    With no `home`, each band's strength is for the home that last heard the station there.
    """
    heard_passes = learned.passes_of(station.call)
    memories = []
    for band in BANDS_MHZ:
        on_band = [heard_pass for heard_pass in heard_passes if heard_pass.band == band]
        if not on_band:
            continue
        last = on_band[-1]
        telling = of_path(on_band, home or Station(*parse_place(last.home)), station, band)
        memories.append(Remembered(band, last.last_s, strength_at(now_s, telling)))
    return memories
