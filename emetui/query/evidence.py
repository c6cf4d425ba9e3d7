"""The readings that count for a sked, each with its stations as they are known today."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.station import HORIZONTAL, Station
from emetui.formats.places import base_call
from emetui.store import readings as store

Booked = Callable[[str, str], Station | None]
"""The book's station of a call, on a band."""
_EQUIPMENT = "antenna", "rig", "mast", "gain_dbi", "horizon"


def with_stored(
    sked: Sked, first_s: float, last_s: float, others: Iterable[Reading] = ()
) -> list[Reading]:
    """Of either end, so that a swap keeps its lock; less the deleted ones."""
    found = []
    for home in _homes(sked):
        stored = store.load(home, first_s, last_s)
        readings = {key: one for key, one in stored.readings.items() if first_s <= one.t <= last_s}
        readings |= {one.key: one for one in others if one.home.locator == home}
        found += [one for key, one in readings.items() if key not in stored.deleted]
    return found


def notes(sked: Sked, first_s: float, last_s: float) -> list[str]:
    """Of what is stored and cannot be read."""
    return [note for home in _homes(sked) for note in store.load(home, first_s, last_s).notes]


def _homes(sked: Sked) -> list[str]:
    return list(dict.fromkeys(end.locator for end in sked.ends))


def as_known(readings: list[Reading], sked: Sked, booked: Booked) -> tuple[Reading, ...]:
    """A mistake in an antenna or a place can be mended afterwards, and the readings follow."""
    known = {}
    heard = {one.station for one in readings}

    def is_end(station: Station, end: Station) -> bool:
        if station.locator[:4] != end.locator[:4]:
            return False
        if station.call and end.call:
            return base_call(station.call) == base_call(end.call)
        # With no call to go by, a square will do if only one station was heard from it.
        calls = {one.call for one in heard if one.call and one.locator[:4] == end.locator[:4]}
        is_rough = 4 in (len(station.place), len(end.place)) and bool(station.call)
        return station.locator == end.locator or (is_rough and end is sked.dx and len(calls) == 1)

    def today(station: Station, its_band: str) -> Station:
        end = next((end for end in (sked.dx, sked.home) if is_end(station, end)), None)
        if end and its_band == sked.band:
            return end
        call = station.call or (end.call if end else "")
        entry = booked(call, its_band) if call else None
        if entry is None or entry.locator[:4] != station.locator[:4]:
            return station
        if entry.antenna == HORIZONTAL:
            entry = replace(entry, antenna=station.antenna)
        # The book's place is only better than a bare square.
        if len(station.place) == 4:
            return entry
        return replace(station, **{name: getattr(entry, name) for name in _EQUIPMENT})

    found = {}
    for one in readings:
        its_band = one.band
        for station in (one.station, one.home):
            if (id(station), its_band) not in known:
                known[id(station), its_band] = today(station, its_band)
        is_ours = its_band == sked.band and one.home.locator == sked.home.locator
        home = sked.home if is_ours else known[id(one.home), its_band]
        station, original = known[id(one.station), its_band], one.original or one
        one = one._replace(station=station, home=home, original=original)
        found[one.key, home.locator] = one
    return tuple(sorted(found.values(), key=lambda one: one.key))
