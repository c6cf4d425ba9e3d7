"""Score the lock on simulated receivers that are mirrored, or that stick near 0 and 90 degrees.

Both faults are made by a wrong phase between the two channels. trials.py runs these with its own.
"""

from typing import NamedTuple

import numpy as np
from trial_tools import FREQ_MHZ, Score, band_angles, cases, percentage, station, time_s

from emetui.core.arrays import fold
from emetui.core.forecast import predict
from emetui.core.lock.receiver import receiver_of
from emetui.core.reading import Reading
from emetui.core.sked import Sked

STICKING_PHASES_DEG = (70, 81)
"""These put 52 to 76 % of the angles within 10 degrees of H or V, as was seen on the air."""
NOISE_DEG = 5.0
MOST_ANGLES = 10
AHEAD_PERIODS = 5
"""How far ahead the forecast is scored, in the DX's periods, which are 2 minutes apart."""


def sound_phase_deg(_random):
    """The phase of a sound receiver."""
    return 0.0


def mirrored_phase_deg(_random):
    """The phase of a receiver with one channel reversed."""
    return 180.0


def sticking_phase_deg(random):
    """The phase of a receiver that sticks."""
    return random.uniform(*STICKING_PHASES_DEG)


def as_logged_deg(angle_deg, phase_deg):
    """The angle that a receiver logs, if its two channels are so far out of phase.

    The phase leaves Stokes Q as it is, and scales U by its cosine.
    """
    doubled = np.radians(2 * angle_deg)
    stokes_u = np.sin(doubled) * np.cos(np.radians(phase_deg))
    return np.round(np.degrees(np.arctan2(stokes_u, np.cos(doubled))) / 2)


def through(angles, phase_deg):
    """The readings as such a receiver logs them."""
    return [one._replace(value=float(as_logged_deg(one.value, phase_deg))) for one in angles]


def faults_found(folder, phase_of):
    """For each hour of ten stations: whether it is found mirrored, and whether sticking."""
    random = np.random.default_rng(0)
    found = []
    for case in cases(folder / "band.jsonl"):
        home = station(case["home"])
        angles = through(band_angles(case), phase_of(random))
        receiver = receiver_of(Sked(home, home, FREQ_MHZ), angles)
        found.append((receiver.is_mirrored, receiver.is_sticking))
    return np.transpose(found)


def score_faults_found(folder):
    """How often an hour of ten stations shows each fault, rightly and wrongly."""
    is_mirrored, _ = faults_found(folder, mirrored_phase_deg)
    yield percentage("An hour of ten stations: a mirror is found, %", is_mirrored, least=60)
    is_mirrored, is_sticking = faults_found(folder, sound_phase_deg)
    yield percentage("... a sound receiver is called mirrored, %", is_mirrored, most=5)
    yield percentage("... or sticking, %", is_sticking, most=5)
    is_mirrored, is_sticking = faults_found(folder, sticking_phase_deg)
    yield percentage("... one that sticks is found, %", is_sticking, least=60)
    yield percentage("... or is called mirrored, %", is_mirrored, most=5)


class Outcome(NamedTuple):
    """How a lock from a few angles did, 10 minutes after the last."""

    error_deg: float
    last_angle_error_deg: float
    sigma_deg: float


def few_angles_outcome(case, phase_deg, random):
    """Hear 1 to 10 angles of one station, and set the forecast against the true angle."""
    home = station(case["home"])
    dx = station(case["dx"])
    count = random.integers(1, MOST_ANGLES + 1)
    true_deg = np.array(case["home_pol_deg"])
    noisy_deg = random.normal(true_deg, NOISE_DEG)
    angles = [Reading(time_s(case, 2 * n), noisy_deg[n], FREQ_MHZ, dx, home) for n in range(count)]
    angles = through(angles, phase_deg)

    then = count - 1 + AHEAD_PERIODS
    sked = Sked(home, dx, FREQ_MHZ, readings=tuple(angles))
    forecast = predict(sked, np.array([time_s(case, 2 * then)]))
    # Each is judged in its own sense, since no forecast can undo a mirror that it has not found.
    logged_truth_deg = true_deg[then] * np.sign(np.cos(np.radians(phase_deg)))
    is_mirrored = forecast.rotation.lock.is_mirrored
    forecast_deg = -forecast.home_pol_deg[0] if is_mirrored else forecast.home_pol_deg[0]
    return Outcome(
        error_deg=abs(fold(forecast_deg - logged_truth_deg)),
        last_angle_error_deg=abs(fold(angles[-1].value - logged_truth_deg)),
        sigma_deg=forecast.faraday_sigma_deg[0],
    )


def score_few_angles(folder):
    """The scores with few angles, for each kind of receiver, beside keeping the last angle."""
    receivers = {
        "sound": sound_phase_deg,
        "mirrored": mirrored_phase_deg,
        "sticking": sticking_phase_deg,
    }
    for name, phase_of in receivers.items():
        random = np.random.default_rng(0)
        outcomes = [
            few_angles_outcome(case, phase_of(random), random)
            for case in cases(folder / "passes.jsonl")
        ]
        outcome = Outcome(*np.transpose(outcomes))
        gain_deg = np.mean(outcome.last_angle_error_deg - outcome.error_deg)
        what = f"Few angles, {name} receiver, +10 min: mean error, deg"
        yield Score(what, np.mean(outcome.error_deg))
        yield Score("... better than the last angle by, deg", gain_deg, least=0)
        yield percentage("... within the ±, %", outcome.error_deg <= outcome.sigma_deg)
