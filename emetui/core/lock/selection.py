"""Which readings a path's lock is worked out from. Their number is bounded, and so is its cost.

The *anchor* is the track that says most about the path: the DX's own, or else the nearest.
Some readings of other tracks support it.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.budget.link import LinkBudget
from emetui.core.geometry import Site
from emetui.core.reading import LOWEST_READING_EL_DEG, Reading
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE
from emetui.core.station import Station

FADED_S = 8 * HOUR
"""This long before or after the nearest session, its readings count for nothing. Assumed."""
REACH_S = 25 * HOUR
"""How far from a forecast's times readings are looked for, to take in whole sessions. Numerical."""

# These counts are numerical: they bound the filter's time.
STAGE_READINGS = 60
"""The most readings of the anchor that one run of the filter takes."""
STAGE_STRIDE = 45
"""By how many readings each stage of a longer anchor follows the one before."""
STAGE_LOOKAHEAD = 5
"""A stage has this many readings after the last time that it serves, to know what came next."""
SUPPORT_READINGS = 54
"""The most readings of all the other tracks together."""
SUPPORT_ANGLES = 6
"""The most angles of one other track."""
NEIGHBOUR_ANGLES = 18
"""The most angles of another track whose station is within `NEIGHBOUR_KM` of the anchor."""
SUPPORT_SNRS = 18
"""The most readings of another track that has no angles."""
FEWEST_OF_CUT_TRACK = 4
"""A track is not cut to fewer readings than this to fit the room that is left."""

NEIGHBOUR_KM = 100
"""A station this near shares much of the anchor's ripple. Assumed."""
SNRS_WITHIN_KM = 1200.0
"""From any further away, SNRs say too little to be worth their cost. Assumed."""
KM_PER_HOUR_OF_AGE = 500.0
"""In ranking tracks, an hour of age counts as this far, and so does another band. Assumed."""
ANGLE_GAP_S = 4 * MINUTE
"""Supporting angles are this far apart, which still lets the half turns be counted. Assumed."""
LOW_BAND_ANGLE_GAP_S = MINUTE
LOW_BAND_MHZ = 100
"""Up to this frequency the angle turns so fast that the shorter gap is needed. Assumed."""


class Track(NamedTuple):
    """The readings of one station on one band, in order of time."""

    home: Station
    station: Station
    band: str
    readings: tuple[Reading, ...]

    @property
    def is_echo(self) -> bool:
        """Whether the station is home itself."""
        return self.station.is_same(self.home)

    @property
    def newest_s(self) -> float:
        """The time of the last reading."""
        return self.readings[-1].t


class Session(NamedTuple):
    """Readings with no long gap between them, in order of time. They are locked together."""

    readings: list[Reading]
    reach_before_s: float
    reach_after_s: float
    """How far before and after its readings the session counts.

    Each is `FADED_S`, or half way to the neighbouring session if that is nearer.
    """

    def weight(self, t: Floats) -> Floats:
        """How much it counts at these times: 1 up to half its reach, and then falling to 0."""
        share_before = (self.readings[0].t - t) / self.reach_before_s
        share_after = (t - self.readings[-1].t) / self.reach_after_s
        return np.asarray(np.clip(2 - 2 * np.maximum(share_before, share_after), 0, 1))


class Stage(NamedTuple):
    """The tracks for one run of the filter, which serves from the stage before up to `until_s`."""

    until_s: float
    tracks: list[Track]
    """The least telling first, and so the anchor last."""


def sessions(readings: Sequence[Reading]) -> list[Session]:
    """The readings, cut wherever none was made for `FADED_S`. No two sessions reach one time."""
    ordered = sorted(readings, key=lambda reading: reading.t)
    gaps_s = np.diff([reading.t for reading in ordered], prepend=-np.inf, append=np.inf)
    reaches_s = np.minimum(gaps_s / 2, FADED_S)
    return [
        Session(ordered[start:stop], reaches_s[start], reaches_s[stop])
        for start, stop in pairwise(np.flatnonzero(gaps_s > FADED_S))
    ]


def has_moon(sked: Sked, readings: Sequence[Reading]) -> Bools:
    """For each reading, whether the Moon was high enough at home and at its station."""
    t = np.array([reading.t for reading in readings])
    places = Site.of_all([reading.station for reading in readings])
    home_look, far_look = LinkBudget.of(sked, t, places).looks
    return np.minimum(home_look.el_deg, far_look.el_deg) > LOWEST_READING_EL_DEG


def is_angle_of_circular(reading: Reading) -> bool:
    """Whether it is an angle that means nothing, since one end's antenna is circular."""
    has_circular_end = reading.home.antenna.is_circular or reading.station.antenna.is_circular
    return reading.kind.is_angle and has_circular_end


def tracks_of(readings: Sequence[Reading]) -> list[Track]:
    """The readings, sorted into tracks.

    Of each kind, the last reading in a minute is kept. A station is where it was last placed.
    """
    by_track: dict[tuple[str, str], dict[tuple[float, str], Reading]] = {}
    keyed = [(reading.key, reading) for reading in readings]
    for (t, who, band, kind), reading in sorted(keyed, key=lambda pair: pair[0]):
        by_minute = by_track.setdefault((who, band), {})
        by_minute[t // MINUTE, kind] = reading
    tracks = []
    for (_, band), by_minute in sorted(by_track.items()):
        kept = tuple(by_minute.values())
        tracks.append(Track(kept[-1].home, kept[-1].station, band, kept))
    return tracks


def anchors(tracks: list[Track], places: Site, band: str) -> Ints:
    """For each place, the index of the track that says most: near, recent, and on this band."""
    newest_s = max(track.newest_s for track in tracks)
    best = np.zeros(len(places.lat_deg), np.intp)
    least_km = np.full(len(places.lat_deg), np.inf)
    for index, track in enumerate(tracks):
        distance_km = Site.of(track.station).distance_km(places)
        remoteness_km = distance_km + _handicap_km(track, newest_s, band)
        best[remoteness_km < least_km] = index
        least_km = np.minimum(remoteness_km, least_km)
    return best


def _handicap_km(track: Track, newest_s: float, band: str) -> float:
    """How much further away a track counts than it is, for its age and for another band."""
    age_h = max(newest_s - track.newest_s, 0) / HOUR
    if track.band != band:
        age_h += 1
    return KM_PER_HOUR_OF_AGE * age_h


def stages(tracks: list[Track], anchor: Track) -> Iterator[Stage]:
    """The runs of the filter that cover all time, in order.

    A long anchor is taken in overlapping parts. They stay the same as it grows, so a new reading
    costs only the last stage.
    """
    others = [track for track in tracks if track is not anchor]
    count = len(anchor.readings)
    for stop in [*range(STAGE_READINGS, count, STAGE_STRIDE), count]:
        start = max(stop - STAGE_READINGS, 0)
        part = anchor._replace(readings=anchor.readings[start:stop])
        until_s = np.inf if stop == count else part.readings[-1 - STAGE_LOOKAHEAD].t
        support = _support(_up_to(others, until_s), part)
        yield Stage(until_s, [*support, part])


def _up_to(tracks: list[Track], until_s: float) -> list[Track]:
    """The tracks as they stood at that time."""
    earlier = []
    for track in tracks:
        readings = track.readings[: bisect_right(track.readings, until_s, key=lambda one: one.t)]
        if readings:
            earlier.append(track._replace(readings=readings))
    return earlier


def _support(tracks: list[Track], anchor: Track) -> list[Track]:
    """As much of the other tracks as there is room for, with the least telling first."""
    if not tracks:
        return []
    places = Site.of_all([track.station for track in tracks])
    distances_km = places.distance_km(Site.of(anchor.station)).tolist()
    newest_s = max(track.newest_s for track in [anchor, *tracks])

    def rank(placed: tuple[Track, float]) -> tuple[bool, float]:
        track, distance_km = placed
        # Home's own echoes come first, since they tell of the leg that every path shares.
        return not track.is_echo, distance_km + _handicap_km(track, newest_s, anchor.band)

    chosen = []
    room = SUPPORT_READINGS
    for track, distance_km in sorted(zip(tracks, distances_km, strict=True), key=rank):
        if room == 0:
            break
        readings = _most_telling(track, distance_km)
        if readings and room >= min(len(readings), FEWEST_OF_CUT_TRACK):
            newest = tuple(readings[-room:])
            chosen.append(track._replace(readings=newest))
            room -= len(newest)
    return chosen[::-1]


def _most_telling(track: Track, distance_km: float) -> list[Reading]:
    """The readings worth taking from a track that lies this far from the anchor."""
    angles = [reading for reading in track.readings if reading.kind.is_angle]
    if angles:
        most = NEIGHBOUR_ANGLES if distance_km < NEIGHBOUR_KM else SUPPORT_ANGLES
        return _spread_out(angles, most)
    if distance_km < SNRS_WITHIN_KM or track.is_echo:
        unmatched = [reading for reading in track.readings if not reading.kind.is_matched]
        return unmatched[-SUPPORT_SNRS:]
    return []


def _spread_out(angles: list[Reading], most: int) -> list[Reading]:
    """The newest angles that lie a gap apart, in order of time."""
    gap_s = ANGLE_GAP_S if angles[0].freq_mhz > LOW_BAND_MHZ else LOW_BAND_ANGLE_GAP_S
    taken = [angles[-1]]
    for angle in reversed(angles):
        if taken[-1].t - angle.t >= gap_s and len(taken) < most:
            taken.append(angle)
    return taken[::-1]
