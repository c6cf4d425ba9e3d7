"""Which readings a path's lock is worked out from. Their number is bounded, and so is its cost."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, Ints
from emetui.core.geometry import Site
from emetui.core.reading import Kind, Reading
from emetui.core.span import DAY, HOUR, J2000_S, MINUTE
from emetui.core.station import Station

REACH_S = 25 * HOUR
"""Readings count within one turn of the Moon round home's sky, which is shorter than this."""
_OWN_MOST, _OWN_STRIDE, _OTHERS_MOST = 60, 45, 54
_ANGLES_EACH, _REPORTS_EACH = 6, 18
# Signal reports say too little to be worth their cost from any further away.
_REPORTS_WITHIN_KM = 1200.0
_KM_PER_HOUR_OF_AGE = 500.0


class Track(NamedTuple):
    """The readings of one station on one band, in order of time."""

    home: Station
    station: Station
    band: str
    readings: tuple[Reading, ...]


def moon_day(t: Floats, home: Station) -> Ints:
    """Counts the mean Moon's turns, from one lowest point under home to the next."""
    hour_angle_deg = 62.14 + 347.80925 * (t - J2000_S) / DAY + home.lon_deg
    return np.asarray((hour_angle_deg + 180) // 360).astype(np.int64)


def tracks_of(readings: Sequence[Reading]) -> list[Track]:
    """Of each kind, one reading a minute is kept. A station is where it was last placed."""
    by_station: dict[tuple[str, str], dict[tuple[float, str], Reading]] = {}
    for reading in sorted(readings, key=lambda one: one.key):
        _, who, band, kind = reading.key
        by_station.setdefault((who, band), {})[reading.t // MINUTE, kind] = reading
    tracks = []
    for (_, band), by_minute in sorted(by_station.items()):
        own = tuple(by_minute.values())
        tracks.append(Track(own[-1].home, own[-1].station, band, own))
    return tracks


def anchors(tracks: list[Track], places: Site, band: str) -> Ints:
    """For each place, the track that says most about it: near, recent, and on this band."""
    newest_s = max(track.readings[-1].t for track in tracks)
    best, least = np.zeros(len(places.lat_deg), np.intp), np.full(len(places.lat_deg), np.inf)
    for index, track in enumerate(tracks):
        cost = _remoteness_km(track, places, newest_s, band)
        best[cost < least], least = index, np.minimum(cost, least)
    return best


def _remoteness_km(track: Track, places: Site, newest_s: float, band: str) -> Floats:
    age_h = max(newest_s - track.readings[-1].t, 0) / HOUR
    away_km = Site.of(track.station).distance_km(places)
    return away_km + _KM_PER_HOUR_OF_AGE * (age_h + (track.band != band))


def stages(tracks: list[Track], anchor: Track) -> Iterator[tuple[float, list[Track]]]:
    """Up to which time each set of tracks holds; the one that matters most is last.

    A long track is taken in overlapping parts, which stay the same as it grows.
    """
    own, others = anchor.readings, [track for track in tracks if track is not anchor]
    for stop in (*range(_OWN_MOST, len(own), _OWN_STRIDE), len(own)):
        part = anchor._replace(readings=own[max(stop - _OWN_MOST, 0) : stop])
        # Each part ends a little before its last reading, so as to know what came next.
        until_s = np.inf if stop == len(own) else own[stop - 6].t
        yield until_s, [*_helpers(others, part, until_s), part]


def _helpers(tracks: list[Track], anchor: Track, until_s: float) -> list[Track]:
    """The least telling first."""
    earlier = (t._replace(readings=tuple(r for r in t.readings if r.t <= until_s)) for t in tracks)
    tracks = [track for track in earlier if track.readings]
    place, newest_s = Site.of(anchor.station), max(t.readings[-1].t for t in [anchor, *tracks])
    ranked = sorted(tracks, key=lambda t: _remoteness_km(t, place, newest_s, anchor.band)[0])
    chosen, room = [], _OTHERS_MOST
    # Home's own echoes tell of the leg that every path shares.
    for track in sorted(ranked, key=lambda t: not t.station.is_same(t.home)):
        angles = [one for one in track.readings if one.kind == Kind.ANGLE]
        away_km = Site.of(track.station).distance_km(place)[0]
        if angles:
            taken = _spread_out(angles, _ANGLES_EACH * (3 if away_km < 100 else 1))
        elif away_km < _REPORTS_WITHIN_KM or track.station.is_same(track.home):
            taken = [one for one in track.readings if one.kind != Kind.PEAK][-_REPORTS_EACH:]
        else:
            continue
        if taken and room >= min(len(taken), 4):
            chosen.append(track._replace(readings=tuple(taken[-room:])))
            room -= len(chosen[-1].readings)
    return chosen[::-1]


def _spread_out(angles: list[Reading], most: int) -> list[Reading]:
    """The newest, as far apart as still lets the half turns be counted."""
    gap_s = 4 * MINUTE if angles[0].freq_mhz > 100 else MINUTE
    taken = [angles[-1]]
    for one in reversed(angles):
        if taken[-1].t - one.t >= gap_s and len(taken) < most:
            taken.append(one)
    return taken[::-1]
