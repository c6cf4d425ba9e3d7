"""Turning readings into observations, by setting each against the plain forecast of its own path.

An observation holds all that its likelihood needs, so the filter knows nothing of stations.
"""

from dataclasses import replace
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from emetui.core.antenna import CROSSED, Antenna, Planes
from emetui.core.arrays import Floats, Ints
from emetui.core.budget.link import LinkBudget
from emetui.core.faraday import Leg, leg
from emetui.core.geometry import Site
from emetui.core.level import LevelUncertainty
from emetui.core.lock import presence
from emetui.core.lock.error_model import Paths
from emetui.core.lock.selection import Track, has_moon
from emetui.core.modes import DEFAULT_MODE, Mode
from emetui.core.polarity import CIRCULAR_TO_LINEAR_DB, depolarised
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import MINUTE
from emetui.core.station import Station

TO_HOME = 0
TO_DX = 1
"""The two ways along a path. They index arrays that are [way, ...]."""

SWITCH_PROBABILITY = 0.08
"""The probability that a sender with a choice turns by 90 degrees between readings. Assumed."""
FIXED_SWITCH_PROBABILITY = 0.0005
"""`SWITCH_PROBABILITY` for a far antenna taken for fixed, as most are only by guess. Assumed."""

MOST_MOMENTS = 8
"""How many times stand for all those that a vague reading may be of. Numerical."""


class Expectation(NamedTuple):
    """What the plain forecast expects at one time that a reading may be of."""

    arrival_deg: float
    """The angle at which the signal should arrive, if it was sent at `Observation.sent_deg`."""
    level_db: float
    """The SNR to expect with matched polarity."""
    usual_level_db: float
    """A usual station's level, for the case that what was given of the stations is mistaken."""


class Turnover(NamedTuple):
    """How a station may have come or gone since its last observation."""

    leave_probability: float
    return_probability: float
    stay_s: float
    """How long it stays from this observation on, on average."""


class Observation(NamedTuple):
    """A reading, with what the plain forecast expected of it."""

    t: float
    kind: Kind
    value: float
    moments: tuple[Expectation, ...]
    """The expectation at each time that the reading may be of, all equally likely.

    There is just one, unless the reading is vague.
    """
    receiver: Antenna
    sent_deg: float
    """The polarisation that the sender is taken to have used."""
    is_sent_stated: bool
    """Whether the sender can choose, and the reading says what it chose."""
    switch_probability: float
    """The probability that the sender has turned by 90 degrees since its last reading."""
    is_echo: bool
    shows_presence: bool
    turnover: Turnover
    mode: Mode = DEFAULT_MODE
    """The mode whose decoder gave the value."""

    @property
    def way(self) -> int:
        """The way that the signal went: `TO_HOME` or `TO_DX`."""
        return _way_of(self.kind)


class ObservedTrack(NamedTuple):
    """The observations of one station on one band, in order of time."""

    observations: tuple[Observation, ...]
    level_uncertainty: LevelUncertainty
    is_off_band: bool
    """Whether it is on another band than the one to forecast."""


class FrozenPaths(NamedTuple):
    """`Paths` as bytes, which unlike arrays can be compared and hashed."""

    t: bytes
    up: bytes
    errors_deg: bytes

    @classmethod
    def of(cls, paths: Paths) -> "FrozenPaths":
        """Freeze paths that have their ends given for every row."""
        return cls(paths.t.tobytes(), paths.up.tobytes(), paths.errors_deg.tobytes())

    def thawed(self) -> Paths:
        """The paths as arrays again."""
        return Paths(
            t=np.frombuffer(self.t),
            up=np.frombuffer(self.up).reshape(2, 3, -1),
            errors_deg=np.frombuffer(self.errors_deg).reshape(2, 4, -1),
        )


class Evidence(NamedTuple):
    """All that the filter is given. It is hashable, so that a posterior is worked out only once."""

    tracks: tuple[ObservedTrack, ...]
    """In the order in which the filter takes them: the one that matters most is last."""
    paths: FrozenPaths
    """A row for each moment of each observation, with amplitudes at the reading's frequency."""
    is_sticking: bool
    """Whether the receiver's angles stick near 0 and 90 degrees."""

    @property
    def observations(self) -> list[Observation]:
        """The observations of all the tracks, one track after another."""
        return [observation for track in self.tracks for observation in track.observations]

    @property
    def track_of(self) -> Ints:
        """For each observation, the index of its track."""
        lengths = [len(track.observations) for track in self.tracks]
        return np.repeat(np.arange(len(self.tracks)), lengths)

    @property
    def observation_of(self) -> Ints:
        """For each row of `paths`, the index of its observation."""
        lengths = [len(observation.moments) for observation in self.observations]
        return np.repeat(np.arange(len(lengths)), lengths)


class ReceiverFaults(NamedTuple):
    """What has been found wrong with the receiver that measured the angles."""

    is_mirrored: bool = False
    """Its angles run anticlockwise."""
    is_sticking: bool = False
    """They stick near 0 and 90 degrees."""


def evidence_of(sked: Sked, tracks: list[Track], receiver: ReceiverFaults) -> Evidence:
    """The readings of these tracks, as the filter takes them."""
    if receiver.is_mirrored:
        tracks = [_with_angles_negated(track) for track in tracks]
    observed = []
    times_s = [[_possible_times_s(sked, each) for each in track.readings] for track in tracks]
    redated = [_redated(track, times) for track, times in zip(tracks, times_s, strict=True)]
    paths, twists_deg = plain_forecast(sked, redated)
    for index, rows in enumerate(_runs([len(track.readings) for track in redated])):
        track = tracks[index]
        levels_db, level_uncertainty = _level_prior(sked, redated[index])
        observations = _observations(track, times_s[index], twists_deg[:, rows], levels_db)
        is_off_band = track.band != sked.band
        observed.append(ObservedTrack(observations, level_uncertainty, is_off_band))
    return Evidence(tuple(observed), FrozenPaths.of(paths), receiver.is_sticking)


def _with_angles_negated(track: Track) -> Track:
    readings = [
        reading._replace(value=-reading.value) if reading.kind.is_angle else reading
        for reading in track.readings
    ]
    return track._replace(readings=tuple(readings))


def _possible_times_s(sked: Sked, reading: Reading) -> list[float]:
    """The times that a reading may be of, ending with its own.

    A vague one may be of the sender's earlier periods with the Moon: up to `MOST_MOMENTS` in all.
    """
    cycle_s = 2 * sked.mode.period_s
    earlier_periods = int(reading.vague_s // cycle_s)
    if earlier_periods < 1:
        return [reading.t]
    lags = np.linspace(earlier_periods, 0, min(earlier_periods + 1, MOST_MOMENTS)).round()
    earlier_s = (reading.t - cycle_s * lags[:-1]).tolist()
    had_moon = has_moon(sked, [reading._replace(t=t) for t in earlier_s])
    return [*compress(earlier_s, had_moon), reading.t]


def _redated(track: Track, times_s: list[list[float]]) -> Track:
    """The track with a copy of each reading at each of its possible times."""
    copies = []
    for reading, possible_s in zip(track.readings, times_s, strict=True):
        copies += [reading._replace(t=t) for t in possible_s]
    return track._replace(readings=tuple(copies))


def _runs(lengths: list[int]) -> list[Ints]:
    """The indices from 0 on, cut into runs of these lengths."""
    stops = np.cumsum(lengths)
    return np.split(np.arange(stops[-1]), stops[:-1])


def plain_forecast(sked: Sked, tracks: list[Track]) -> tuple[Paths, Floats]:
    """Each reading's path, and as [way, reading] the angle by which it should turn a signal."""
    readings = [reading for track in tracks for reading in track.readings]
    stations = [track.station for track in tracks for _ in track.readings]
    t = np.array([reading.t for reading in readings], float)
    freq_mhz = np.array([reading.freq_mhz for reading in readings], float)

    budget = LinkBudget.of(sked, t, Site.of_all(stations))
    home_leg = leg(budget, 0, sked.ionosphere.home_tec)
    far_leg = _far_leg(budget, stations)
    # The legs are at the sked's frequency, and Faraday rotation goes as its inverse square.
    to_own_frequency = (sked.freq_mhz / freq_mhz) ** 2
    faraday_deg = (home_leg.rotation_deg + far_leg.rotation_deg) * to_own_frequency
    home_look, far_look = budget.looks
    offset_deg = home_look.polar_offset_deg - far_look.polar_offset_deg
    twists_deg = np.array([faraday_deg + offset_deg, faraday_deg - offset_deg])

    paths = Paths.of(budget, home_leg.errors, far_leg.errors)
    return paths._replace(errors_deg=paths.errors_deg * to_own_frequency), twists_deg


def _far_leg(budget: LinkBudget, stations: list[Station]) -> Leg:
    """The leg of each row's station, with the operator's own TEC where that is the DX or home."""
    sked = budget.sked
    far_leg = leg(budget, 1, None)
    own_tecs = (sked.dx, sked.ionosphere.dx_tec), (sked.home, sked.ionosphere.home_tec)
    for end, own_tec in own_tecs:
        rows = np.array([station.is_same(end) for station in stations])
        if own_tec is None or not rows.any():
            continue
        own_leg = leg(LinkBudget.of(sked.to(end), budget.t[rows]), 1, own_tec)
        far_leg.rotation_deg[rows] = own_leg.rotation_deg
        for part_deg, own_part_deg in zip(far_leg.errors, own_leg.errors, strict=True):
            part_deg[rows] = own_part_deg
    return far_leg


def _observations(
    track: Track, times_s: list[list[float]], twists_deg: Floats, levels_db: Floats
) -> tuple[Observation, ...]:
    """A track's readings as observations. The twists are [way, possible time]."""
    observations = []
    runs = _runs([len(possible_s) for possible_s in times_s])
    for reading, turnover, rows in zip(track.readings, _turnovers(track), runs, strict=True):
        way = _way_of(reading.kind)
        observations.append(
            _observation(reading, track, turnover, twists_deg[way, rows], levels_db[:, way, rows])
        )
    return tuple(observations)


def _turnovers(track: Track) -> list[Turnover]:
    """A `Turnover` for each reading. A station stays as long as its last message suggests."""
    stay_s = presence.mean_stay_s(track.readings[0].doing)
    turnovers = [Turnover(presence.NEVER_CAME_PROBABILITY, 0.0, stay_s)]
    quiet_since_s = track.readings[0].t
    for before, reading in pairwise(track.readings):
        # Two readings of one decode are given a minute, so that no particle is ruled out.
        gap_s = max(reading.t - before.t, MINUTE)
        leave_probability = float(presence.probability_within(gap_s, stay_s))
        if before.shows_presence:
            quiet_since_s = before.t
        away_s = presence.AWAY_S + before.t - quiet_since_s
        return_probability = float(presence.probability_within(gap_s, away_s))
        if reading.doing is not None:
            stay_s = presence.mean_stay_s(reading.doing)
        turnovers.append(Turnover(leave_probability, return_probability, stay_s))
    return turnovers


def _level_prior(sked: Sked, track: Track) -> tuple[Floats, LevelUncertainty]:
    """The track's level as [expected or usual, way, reading], and its uncertainty."""
    if all(reading.kind.is_angle for reading in track.readings):
        # Angles have no use for a level, and a budget for each of many tracks takes time.
        return np.zeros((2, 2, len(track.readings))), LevelUncertainty(0.0, 0.0, 0.0)
    t = np.array([reading.t for reading in track.readings])
    freq_mhz = track.readings[-1].freq_mhz
    budget = LinkBudget.of(replace(sked, home=track.home, dx=track.station, freq_mhz=freq_mhz), t)
    is_heard = any(reading.kind.sets_level for reading in track.readings)
    level_db = budget.heard_level_db if is_heard else budget.level.db
    return np.array([level_db, budget.usual_level_db]), budget.level.uncertainty


def _way_of(kind: Kind) -> int:
    return TO_HOME if kind.is_at_home else TO_DX


def _observation(
    reading: Reading, track: Track, turnover: Turnover, twist_deg: Floats, levels_db: Floats
) -> Observation:
    if reading.kind.is_at_home:
        sender = track.station.antenna
        receiver = track.home.antenna
    else:
        sender = track.home.antenna
        receiver = track.station.antenna

    circular_ends = sender.is_circular + receiver.is_circular
    if circular_ends == 1:
        levels_db = levels_db - CIRCULAR_TO_LINEAR_DB
    if circular_ends or reading.kind.is_matched:
        # The loss does not depend on the angle, which is how crossed antennas receive.
        receiver = CROSSED

    is_sent_stated = False
    if sender.sends is Planes.ONE:
        sent_deg = sender.angle_deg
        is_sent_by_home = track.is_echo or not reading.kind.is_at_home
        switch_probability = 0.0 if is_sent_by_home else FIXED_SWITCH_PROBABILITY
    elif reading.sent_deg is None:
        sent_deg = 0.0
        switch_probability = SWITCH_PROBABILITY
    else:
        is_sent_stated = True
        sent_deg = reading.sent_deg
        switch_probability = 0.0

    return Observation(
        t=reading.t,
        kind=reading.kind,
        value=reading.value,
        moments=tuple(map(Expectation, (sent_deg + twist_deg).tolist(), *levels_db.tolist())),
        receiver=depolarised(receiver, reading.freq_mhz),
        sent_deg=sent_deg,
        is_sent_stated=is_sent_stated,
        switch_probability=switch_probability,
        is_echo=track.is_echo,
        shows_presence=reading.shows_presence,
        turnover=turnover,
        mode=reading.mode or DEFAULT_MODE,
    )
