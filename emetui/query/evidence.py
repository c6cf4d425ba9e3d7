"""The readings that count for a sked, each with its stations as they are known today."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from emetui.core.antenna import HORIZONTAL
from emetui.core.lock.selection import REACH_S
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import Span
from emetui.core.station import Station
from emetui.store import readings as store

Booked = Callable[[str, str], Station | None]
"""Returns the book's station for a call and a band, or None."""


def reach(span: Span) -> tuple[float, float]:
    """The first and last time at which a reading can bear on the span."""
    return span.start_s - REACH_S, span.end_s + REACH_S


def with_stored(
    sked: Sked, first_s: float, last_s: float, others: Iterable[Reading] = ()
) -> list[Reading]:
    """The stored readings of these times and `others`, less those that have been deleted.

    Readings made at either station count, so that the lock survives a swap of home and DX.
    """
    kept = []
    for home in _locators(sked):
        stored = store.load(home, first_s, last_s)
        readings = {key: one for key, one in stored.readings.items() if first_s <= one.t <= last_s}
        readings.update((one.key, one) for one in others if one.home.locator == home)
        kept += [one for key, one in readings.items() if key not in stored.deleted]
    return kept


def notes(sked: Sked, first_s: float, last_s: float) -> list[str]:
    """Notes of what is stored for these times and cannot be read."""
    return [note for home in _locators(sked) for note in store.load(home, first_s, last_s).notes]


def _locators(sked: Sked) -> list[str]:
    return list(dict.fromkeys(end.locator for end in sked.ends))


def as_known(readings: list[Reading], sked: Sked, booked: Booked) -> tuple[Reading, ...]:
    """The readings in order of time, with their stations as the sked and the book now have them.

    So a mistake in an antenna or a place can be mended afterwards, and the readings follow.
    """
    matcher = _StationMatcher(sked, booked, heard={reading.station for reading in readings})
    by_key = {}
    for reading in readings:
        band = reading.band
        if band == sked.band and reading.home.locator == sked.home.locator:
            home = sked.home
        else:
            home = matcher.station(reading.home, band)
        station = matcher.station(reading.station, band)
        known = reading._replace(station=station, home=home, original=reading.original or reading)
        by_key[known.key, home.locator] = known
    return tuple(by_key[key] for key in sorted(by_key, key=lambda key: key[0]))


class _StationMatcher:
    """Matches the stations recorded in readings to the sked's and the book's present ones."""

    def __init__(self, sked: Sked, booked: Booked, heard: set[Station]) -> None:
        self._sked = sked
        self._booked = booked
        self._heard = heard
        self._known: dict[tuple[Station, str], Station] = {}

    def station(self, recorded: Station, band: str) -> Station:
        """The station that a reading on this band was recorded with, as it is now known."""
        known = self._known.get((recorded, band))
        if known is None:
            known = self._known[recorded, band] = self._identified(recorded, band)
        return known

    def _identified(self, recorded: Station, band: str) -> Station:
        sked = self._sked
        end = next((end for end in (sked.dx, sked.home) if self._is_end(recorded, end)), None)
        if end and band == sked.band:
            return end
        call = recorded.call or (end.call if end else "")
        entry = self._booked(call, band) if call else None
        if entry is None or entry.locator[:4] != recorded.locator[:4]:
            return recorded
        if entry.antenna == HORIZONTAL:
            # That may only be the default, and the reading may know better.
            entry = replace(entry, antenna=recorded.antenna)
        # The book's place is only better than a bare square.
        if len(recorded.place) == 4:
            return entry
        return replace(
            recorded,
            antenna=entry.antenna,
            rig=entry.rig,
            mast=entry.mast,
            gain_dbi=entry.gain_dbi,
            horizon=entry.horizon,
        )

    def _is_end(self, recorded: Station, end: Station) -> bool:
        square = end.locator[:4]
        if recorded.locator[:4] != square:
            return False
        if recorded.call and end.call:
            return recorded.is_same(end)
        if recorded.locator == end.locator:
            return True
        # A DX with no call is known by its square, if only one station was heard from there.
        calls = {heard.call for heard in self._heard if heard.call and heard.locator[:4] == square}
        is_rough = 4 in (len(recorded.place), len(end.place))
        return is_rough and bool(recorded.call) and end is self._sked.dx and len(calls) == 1
