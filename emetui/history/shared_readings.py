"""Cutting a busy band's readings down to those that a lock would use."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from emetui.core.lock.selection import ANGLE_GAP_S, NEIGHBOUR_ANGLES, SUPPORT_SNRS
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import MINUTE
from emetui.core.station import Station

_FEW_READINGS = 1000
"""Up to this many readings, every station's lock is handed them all. Numerical."""
_CONTEST_READINGS = 3000
"""A monitor that has more than these keeps only the latest of other stations in view. Numerical."""

Tracks = dict[tuple[str, str, str], list[Reading]]
"""Readings by station, band and home's locator."""


def thinned(readings: list[Reading], sked: Sked) -> list[Reading]:
    """The readings; in a contest, with only the latest of each station that is not in the sked.

    The sked's own lock for the present comes out the same, at a fraction of the work and memory.
    """
    if len(readings) <= _CONTEST_READINGS:
        return readings
    # The readings that support even a past stage of the lock now change with every period.
    _forget_posteriors()
    own_squares = {end.locator[:4] for end in sked.ends}
    kept = []
    for track in _tracks(sorted(readings, key=lambda reading: reading.t)).values():
        kept += track if track[-1].station.locator[:4] in own_squares else _tail(track)
    return kept


class SharedReadings:
    """A sked's readings, grouped by track, from which to make a small sked for each station.

    A lock takes only the last few readings of other stations, but would sort through them all.
    """

    def __init__(self, sked: Sked) -> None:
        self._sked = sked
        self._tracks = _tracks(sked.readings) if len(sked.readings) > _FEW_READINGS else {}
        self._tails = {track: _tail(readings) for track, readings in self._tracks.items()}

    def let_go(self) -> None:
        """Clear the filter's cache if the readings are many.

        Each cached lock takes a megabyte, and is out of date in a period.
        """
        if self._tracks:
            _forget_posteriors()

    def sked_to(self, station: Station) -> Sked:
        """The sked with a station: with all of its readings, and the last of the others'."""
        sked = self._sked.to(station)
        if not self._tracks:
            return sked
        readings = []
        for track, tail in self._tails.items():
            readings += self._tracks[track] if tail[-1].station.is_same(station) else tail
        return replace(sked, readings=tuple(sorted(readings, key=lambda reading: reading.t)))


def _forget_posteriors() -> None:
    # Imported late, so that a quick lookup does not load the filter.
    from emetui.core.lock.lock import forget_posteriors

    forget_posteriors()


def _tracks(readings: Iterable[Reading]) -> Tracks:
    tracks: Tracks = defaultdict(list)
    for reading in readings:
        tracks[reading.station.key, reading.band, reading.home.locator].append(reading)
    return tracks


def _tail(track: list[Reading]) -> list[Reading]:
    """As much of a track, which is in order of time, as can support another's lock."""
    most_minutes = SUPPORT_SNRS
    if any(reading.kind.is_angle for reading in track):
        most_minutes = int(NEIGHBOUR_ANGLES * ANGLE_GAP_S / MINUTE)
    first_minute = sorted({reading.t // MINUTE for reading in track})[-most_minutes:][0]
    return [reading for reading in track if reading.t // MINUTE >= first_minute]
