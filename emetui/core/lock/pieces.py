"""Setting readings against the plain forecast of their own paths, times and frequencies."""

from dataclasses import replace

import numpy as np

from emetui.core.budget.link import Link
from emetui.core.faraday import leg
from emetui.core.geometry import Site
from emetui.core.lock.error_model import Paths
from emetui.core.lock.hypotheses import Evidence
from emetui.core.lock.likelihood import Piece
from emetui.core.lock.selection import Track
from emetui.core.polarity import CIRCULAR_TO_LINEAR_DB, depolarised
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.station import Antenna

_LEVEL_SIGMA_DB, _WITH_BUDGET_DB, _OF_ECHO_DB = 5.0, 4.0, 7.0
# An antenna taken for fixed may not be, since most are only assumed to be horizontal.
_SWITCHES, _FIXED_SWITCHES = 0.08, 0.0005


def evidence_of(sked: Sked, tracks: list[Track]) -> Evidence:
    readings = [reading for track in tracks for reading in track.readings]
    stations = [track.station for track in tracks for _ in track.readings]
    t, freq_mhz = np.array([(one.t, one.freq_mhz) for one in readings]).T
    link, scale = Link.of(sked, t, Site.of_all(stations)), (sked.freq_mhz / freq_mhz) ** 2
    known, (here, there) = sked.ionosphere, link.looks
    home, far = leg(link, 0, known.home_tec), leg(link, 1, None)
    for station, own_tec in ((sked.dx, known.dx_tec), (sked.home, known.home_tec)):
        rows = np.array([one.is_same(station) for one in stations])
        if own_tec is not None and rows.any():
            own = leg(Link.of(sked.to(station), t[rows]), 1, own_tec)
            far.rotation_deg[rows] = own.rotation_deg
            for ours, theirs in zip(far.errors, own.errors, strict=True):
                ours[rows] = theirs
    faraday_deg = (home.rotation_deg + far.rotation_deg) * scale
    offset_deg = here.polar_offset_deg - there.polar_offset_deg
    twists = iter(np.array([faraday_deg + offset_deg, faraday_deg - offset_deg]).T.tolist())
    paths = Paths.of(link, home.errors, far.errors)
    return Evidence(
        tuple(
            tuple(
                _piece(one, track, next(twists), level)
                for one, level in zip(track.readings, _levels_db(sked, track), strict=True)
            )
            for track in tracks
        ),
        tuple(map(_level_sigma_db, tracks)),
        tuple(track.band != sked.band for track in tracks),
        Evidence.packed(paths._replace(errors_deg=paths.errors_deg * scale)),
    )


def _levels_db(sked: Sked, track: Track) -> list[list[float]]:
    """For each reading, the level to expect toward home and away from it."""
    if all(one.kind == Kind.ANGLE for one in track.readings):
        return [[0.0, 0.0]] * len(track.readings)
    t = np.array([one.t for one in track.readings])
    path = replace(sked, home=track.home, dx=track.station, freq_mhz=track.readings[-1].freq_mhz)
    return list(Link.of(path, t).level_db.T.tolist())


def _level_sigma_db(track: Track) -> float:
    if track.home.rig and track.station.rig:
        return _WITH_BUDGET_DB
    return _OF_ECHO_DB if track.station.is_same(track.home) else _LEVEL_SIGMA_DB


def _piece(
    reading: Reading, track: Track, twists_deg: list[float], levels_db: list[float]
) -> Piece:
    way = int(reading.kind == Kind.REPORT)
    antennas = track.station.antenna, track.home.antenna
    sender, receiver = antennas[way], antennas[1 - way]
    if reading.kind == Kind.PEAK or "circ" in (sender.kind, receiver.kind):
        receiver = Antenna("xpol")
    is_fixed, is_echo = sender.kind == "fixed", track.station.is_same(track.home)
    is_stated = not is_fixed and reading.sent_deg is not None
    sent_deg = sender.angle_deg if is_fixed else reading.sent_deg or 0.0
    if is_fixed:
        switches = 0.0 if way or is_echo else _FIXED_SWITCHES
    else:
        switches = 0.0 if is_stated else _SWITCHES
    steady_db = CIRCULAR_TO_LINEAR_DB * ([one.kind for one in antennas].count("circ") == 1)
    return Piece(
        reading.t,
        reading.kind,
        reading.value,
        sent_deg + twists_deg[way],
        levels_db[way] - steady_db,
        depolarised(receiver, reading.freq_mhz),
        switches,
        is_stated,
        sent_deg,
        is_echo,
    )
