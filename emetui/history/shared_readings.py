"""Cutting a busy band's readings down once, so that locking each of many stations is quick."""

from collections import defaultdict
from dataclasses import replace

from emetui.core.lock.particle_filter import run_filter
from emetui.core.lock.selection import ANGLE_GAP_S, NEIGHBOUR_ANGLES, SUPPORT_SNRS
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import MINUTE
from emetui.core.station import Station

_FEW_READINGS = 1000
"""Up to this many readings, every station's lock is handed them all. Numerical."""


class SharedReadings:
    """A sked's readings, grouped by track, from which to make a small sked for each station.

    A lock takes only the last few readings of other stations, but would sort through them all.
    """

    def __init__(self, sked: Sked) -> None:
        self._sked = sked
        self._tracks: dict[tuple[str, str, str], list[Reading]] = defaultdict(list)
        if len(sked.readings) > _FEW_READINGS:
            for reading in sked.readings:
                track = reading.station.key, reading.band, reading.home.locator
                self._tracks[track].append(reading)
        self._tails = {track: _tail(readings) for track, readings in self._tracks.items()}

    def let_go(self) -> None:
        """Clear the filter's cache if the readings are many.

        Each cached lock takes a megabyte, and is out of date in a period.
        """
        if self._tracks:
            run_filter.cache_clear()

    def sked_to(self, station: Station) -> Sked:
        """The sked with a station: with all of its readings, and the last of the others'."""
        sked = self._sked.to(station)
        if not self._tracks:
            return sked
        readings = []
        for track, tail in self._tails.items():
            readings += self._tracks[track] if tail[-1].station.is_same(station) else tail
        return replace(sked, readings=tuple(sorted(readings, key=lambda reading: reading.t)))


def _tail(track: list[Reading]) -> list[Reading]:
    """As much of a track, which is in order of time, as can support another's lock."""
    most_minutes = SUPPORT_SNRS
    if any(reading.kind.is_angle for reading in track):
        most_minutes = int(NEIGHBOUR_ANGLES * ANGLE_GAP_S / MINUTE)
    first_minute = sorted({reading.t // MINUTE for reading in track})[-most_minutes:][0]
    return [reading for reading in track if reading.t // MINUTE >= first_minute]
