"""What a session's angles say of the receiver that measured them: is it mirrored, does it stick?

Crossed antennas give the angle only if their two channels are in phase. With one channel reversed,
the angles run anticlockwise. About a quarter of a cycle out, they keep to 0 and 90 degrees.

Each fault is judged by a likelihood ratio over all the stations alike, and with no sampling. So
the answer is the same for any DX.
"""

import math
from collections import defaultdict
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, fold
from emetui.core.lock import selection
from emetui.core.lock.error_model import covariances
from emetui.core.lock.observations import TO_HOME, ReceiverFaults, plain_forecast
from emetui.core.lock.regimes import CALM, DISTURBED, NOISY_ANGLES, ROUGH
from emetui.core.lock.selection import Track
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE

SURE_RATIO = 20.0
"""A fault is found once the angles are this much likelier with it than without. Assumed."""

STEP_GAP_S = 10 * MINUTE
STEP_GAP_MHZ = 144.0
"""A turn is followed over gaps up to `STEP_GAP_S` from this frequency up, less below. Assumed."""
WIDEST_STEP_DEG = 45.0
"""A wider step may be a switch or a wild angle, and is not followed. Assumed."""
LONGEST_STRETCH_S = HOUR
MOST_STRETCHES = 48
"""Only so many of the longest stretches are used, which bounds the cost. Numerical."""

NEAR_AXIS_DEG = 10.0
STUCK_SHARE = 0.65
"""A receiver that sticks has this share of its angles within `NEAR_AXIS_DEG` of 0 or 90.

Measured: 52 to 76 % at three receivers on LiveCQ.
"""
LOOK_S = 10 * MINUTE
"""A station's angles within this time count as one *look*, since they are much alike. Assumed."""
ANY_ANGLE_MHZ = 300.0
"""Above this, Faraday rotation is too small to make every angle as likely. Assumed."""


def receiver_of(sked: Sked, readings: list[Reading]) -> ReceiverFaults:
    """Judge the receiver at the sked's home by the angles that it made, among these readings."""
    home_locator = sked.home.locator
    angles = [
        reading
        for reading in readings
        if reading.kind.is_angle
        and reading.home.locator == home_locator
        and not selection.is_angle_of_circular(reading)
    ]
    if not angles:
        return ReceiverFaults()
    tracks = selection.tracks_of(angles)
    # What was given of the DX's ionosphere is dropped, so that no DX counts for more.
    alone = sked.to(sked.home)
    return ReceiverFaults(
        is_mirrored=mirror_log_ratio(alone, tracks) > math.log(SURE_RATIO),
        is_sticking=sticking_log_ratio(tracks) > math.log(SURE_RATIO),
    )


# Mirrored


class _Stretch(NamedTuple):
    """Some angles of one station, so close together that their turn can be followed."""

    ends: Track
    """The track with only the first and the last of these angles."""
    turn_deg: float

    @property
    def duration_s(self) -> float:
        first, last = self.ends.readings
        return last.t - first.t


def mirror_log_ratio(sked: Sked, tracks: list[Track]) -> float:
    """The log of how much likelier the angles' turns are, if they are taken the other way round.

    The turns are jointly normal about the forecast's, so what stations share counts only once.
    """
    stretches = _longest_stretches(sked, tracks)
    if not stretches:
        return 0.0
    paths, twists_deg = plain_forecast(sked, [stretch.ends for stretch in stretches])
    # The offset is known only within a half turn, but it changes by less.
    offset_deg = twists_deg[TO_HOME] - paths.rotation_deg
    expected_deg = _change(paths.rotation_deg) + fold(_change(offset_deg))
    parts = _change(_change(covariances(paths, paths)).swapaxes(1, 2))

    turns_deg = np.array([stretch.turn_deg for stretch in stretches])
    errors_deg = np.array([turns_deg - expected_deg, -turns_deg - expected_deg])
    as_logged, as_mirrored = _log_likelihoods(errors_deg, parts)
    return float(as_mirrored - as_logged)


def _change(at_ends: Floats) -> Floats:
    """Each stretch's last value less its first. They lie in pairs along the last axis."""
    return at_ends[..., 1::2] - at_ends[..., ::2]


def _log_likelihoods(errors_deg: Floats, parts: Floats) -> Floats:
    """The log likelihood, but for a constant, of each row of `errors_deg`, over the regimes.

    `errors_deg` is [hypothesis, stretch], and `parts` the covariances of the stretches' turns.
    """
    by_regime = []
    for regime in CALM, ROUGH, DISTURBED, NOISY_ANGLES:
        noise_of_both_ends = 2 * regime.angle_noise_deg**2 * np.eye(errors_deg.shape[1])
        cholesky = np.linalg.cholesky(regime.combine(parts) + noise_of_both_ends)
        whitened = np.linalg.solve(cholesky, errors_deg.T)
        log_density = -0.5 * (whitened**2).sum(axis=0) - np.log(cholesky.diagonal()).sum()
        by_regime.append(math.log(regime.prior) + log_density)
    return np.asarray(np.logaddexp.reduce(by_regime))


def _longest_stretches(sked: Sked, tracks: list[Track]) -> list[_Stretch]:
    """The longest stretches, but none that begins or ends with no Moon."""
    stretches = [stretch for track in tracks for stretch in _stretches(track)]
    stretches.sort(key=lambda stretch: stretch.duration_s, reverse=True)
    longest = stretches[:MOST_STRETCHES]
    if not longest:
        return []
    ends = [reading for stretch in longest for reading in stretch.ends.readings]
    has_moon = selection.has_moon(sked, ends)
    return list(compress(longest, has_moon[::2] & has_moon[1::2]))


def _stretches(track: Track) -> list[_Stretch]:
    """A track's angles, cut wherever the turn cannot be followed. A mirror cuts them alike."""
    runs = [[track.readings[0]]]
    for before, angle in pairwise(track.readings):
        if _follows(before, angle) and angle.t - runs[-1][0].t <= LONGEST_STRETCH_S:
            runs[-1].append(angle)
        else:
            runs.append([angle])
    stretches = []
    for run in runs:
        if len(run) > 1:
            turn_deg = sum(_step_deg(before, angle) for before, angle in pairwise(run))
            stretches.append(_Stretch(track._replace(readings=(run[0], run[-1])), turn_deg))
    return stretches


def _follows(before: Reading, angle: Reading) -> bool:
    # Faraday rotation turns faster as the inverse square of the frequency.
    longest_gap_s = STEP_GAP_S * min(angle.freq_mhz / STEP_GAP_MHZ, 1) ** 2
    if angle.t - before.t > longest_gap_s or angle.sent_deg != before.sent_deg:
        return False
    return abs(_step_deg(before, angle)) <= WIDEST_STEP_DEG


def _step_deg(before: Reading, angle: Reading) -> float:
    return math.remainder(angle.value - before.value, 180)


# Sticking


def sticking_log_ratio(tracks: list[Track]) -> float:
    """The log of how much likelier the angles are if they stick, than if every angle is alike."""
    by_chance = 4 * NEAR_AXIS_DEG / 180
    if_near = math.log(STUCK_SHARE / by_chance)
    if_away = math.log((1 - STUCK_SHARE) / (1 - by_chance))
    log_ratio = 0.0
    for track in tracks:
        for share in _shares_near_an_axis(track):
            log_ratio += share * if_near + (1 - share) * if_away
    return log_ratio


def _shares_near_an_axis(track: Track) -> list[float]:
    """For each look at a station, the share of its angles that lie near 0 or 90 degrees."""
    first = track.readings[0]
    if first.freq_mhz > ANY_ANGLE_MHZ:
        return []
    by_look = defaultdict(list)
    for angle in track.readings:
        is_near = abs(math.remainder(angle.value, 90)) <= NEAR_AXIS_DEG
        by_look[(angle.t - first.t) // LOOK_S].append(is_near)
    return [sum(are_near) / len(are_near) for are_near in by_look.values()]
