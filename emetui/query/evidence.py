"""The readings that count for a sked, each with its stations as they are known today."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from emetui.core.modes import band_name
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.station import Station
from emetui.formats.places import base_call
from emetui.store import readings as store

Booked = Callable[[str, str], Station | None]
"""The book's station of a call, on a band."""


def with_stored(
    sked: Sked, times: tuple[float, float], others: Iterable[Reading], until_s: float
) -> tuple[list[Reading], list[str]]:
    """Of either end, so that a swap keeps its lock; less the deleted ones. With notes."""
    found, notes = [], []
    for home in dict.fromkeys([sked.home.locator, sked.dx.locator]):
        stored = store.load(home, *times)
        readings = {
            key: one
            for key, one in stored.readings.items()
            if times[0] <= one.t <= min(times[1], until_s)
        }
        readings |= {one.key: one for one in others if one.home and one.home.locator == home}
        found += [one for key, one in readings.items() if key not in stored.deleted]
        notes += stored.notes
    return found, notes


def as_known(readings: list[Reading], sked: Sked, booked: Booked) -> tuple[Reading, ...]:
    """A mistake in an antenna or a place can be mended afterwards, and the readings follow."""
    band, known = band_name(sked.freq_mhz), {}
    heard = {one.station for one in readings if one.station}

    def is_end(station: Station, end: Station) -> bool:
        if station.locator[:4] != end.locator[:4]:
            return False
        if station.call and end.call:
            return base_call(station.call) == base_call(end.call)
        # With no call to go by, a square will do if only one station was heard from it.
        is_alone = (
            len({one.call for one in heard if one.locator[:4] == end.locator[:4]} - {""}) == 1
        )
        is_rough = (
            4 in (len(station.place), len(end.place)) and bool(station.call) and end is sked.dx
        )
        return station.locator == end.locator or (is_rough and is_alone)

    def today(station: Station, its_band: str) -> Station:
        end = next((end for end in (sked.dx, sked.home) if is_end(station, end)), None)
        if end and its_band == band:
            return end
        call = station.call or (end.call if end else "")
        entry = booked(call, its_band) if call else None
        if entry and entry.locator[:4] == station.locator[:4]:
            # The book's place is only better than a bare square.
            is_rough = len(station.place) == 4
            antenna = station.antenna if entry.antenna == Station(0, 0).antenna else entry.antenna
            station = replace(
                entry if is_rough else station,
                antenna=antenna,
                rig=entry.rig,
                mast=entry.mast,
                gain_dbi=entry.gain_dbi,
                horizon=entry.horizon,
            )
        return station

    found = []
    for one in readings:
        assert one.station and one.home
        its_band = band_name(one.freq_mhz)
        for station in (one.station, one.home):
            if (id(station), its_band) not in known:
                known[id(station), its_band] = today(station, its_band)
        home = (
            sked.home
            if its_band == band and one.home.locator == sked.home.locator
            else known[id(one.home), its_band]
        )
        found.append(
            one._replace(
                station=known[id(one.station), its_band],
                home=home,
                original=one.original or one,
            )
        )
    return tuple(
        sorted(
            {(one.key, one.home and one.home.locator): one for one in found}.values(),
            key=lambda one: one.key,
        )
    )
