"""Score the lock and the contact on simulated passes: measured maps times measured ripple.

Usage: trials.py [FOLDER]     (default: tests/data/trials)

Prints the table of docs/reference/accuracy.md, and exits with 1 if a target is missed.
Each line of a trial's file is one pass, with its readings and the truth. Its times are minutes
from its start. Both ends are H, and on 144 MHz unless a band is named.
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from contact_trials import score_heard_contacts, score_presence, score_unheard_contacts
from receiver_trials import score_faults_found, score_few_angles
from trial_tools import (
    FADING_DB,
    FREQ_MHZ,
    ISOLATION_DB,
    STRENGTHS_DB,
    USUAL_LEVELS_DB,
    WAYS_APART_DB,
    Decoder,
    Score,
    band_angles,
    cases,
    percentage,
    station,
    time_s,
)

from emetui.core.arrays import fold
from emetui.core.chance import two_way_chance
from emetui.core.forecast import predict
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked

DEFAULT_FOLDER = Path(__file__).parents[1] / "tests/data/trials"
THRESHOLD_DB = -27.6
"""Under this, the simulation gave a silence."""
MARGIN_DB = 6.02
OPEN_WITHIN_DEG = 60
"""The mismatch whose loss is `MARGIN_DB`."""
UNKNOWN_SIGMA_DEG = 1e4
"""An uncertainty at which the Faraday rotation is wholly unknown."""
NEAR_KM = 800

DRAWS_A_PASS = 2
AHEAD_PERIODS = 5
"""How far ahead the forecast is scored, in the DX's periods, which are 2 minutes apart."""


def locked_forecast(case, heard, minutes, margin_db=None):
    """The forecast at these minutes. `heard` has each reading's minute, value and kind."""
    home = station(case["home"])
    dx = station(case["dx"])
    readings = tuple(
        Reading(time_s(case, minute), value, FREQ_MHZ, dx, home, kind)
        for minute, value, kind in heard
    )
    sked = Sked(home, dx, FREQ_MHZ, margin_db=margin_db, readings=readings)
    return predict(sked, np.array([time_s(case, int(minute)) for minute in minutes]))


def score_angles(folder):
    """The scores with an angle every 2 minutes for 30 minutes."""
    errors_deg = []
    sigmas_deg = []
    for case in cases(folder / "angles.jsonl"):
        heard = [(minute, angle_deg, Kind.ANGLE) for minute, angle_deg in case["readings"]]
        forecast = locked_forecast(case, heard, case["truth"])
        errors_deg.append(abs(fold(forecast.home_pol_deg - list(case["truth"].values()))))
        sigmas_deg.append(forecast.faraday_sigma_deg)
    median_deg = np.median(errors_deg, axis=0)
    is_within = np.less_equal(errors_deg, sigmas_deg)

    # The minutes ahead, the most error, and the least and the most within one deviation.
    targets = (10, 8.5, 58, 82), (30, 20, 58, 82), (60, None, None, None)
    for column, (ahead, most_deg, least, most) in enumerate(targets):
        yield Score(f"Angles, +{ahead} min: median error, deg", median_deg[column], most=most_deg)
        yield percentage("... within the ±, %", is_within[:, column], least, most)


class SnrOutcome(NamedTuple):
    """How a lock from SNRs did, at each time of the truth."""

    error_deg: np.ndarray
    sigma_deg: np.ndarray
    chance: np.ndarray
    unlocked_chance: np.ndarray
    """The chance that is forecast with the Faraday rotation unknown."""
    is_open: np.ndarray
    snr_error_db: np.ndarray


def snr_outcome(case):
    """Lock one pass from its SNRs and silences, and set it against the truth."""
    heard = []
    for minute, snr_db in case["readings"]:
        if snr_db is None:
            heard.append((minute, THRESHOLD_DB, Kind.MISS))
        else:
            heard.append((minute, snr_db, Kind.SNR))
    forecast = locked_forecast(case, heard, case["truth"], MARGIN_DB)

    truths = case["truth"].values()
    home_pol_deg = np.array([truth["home_pol_deg"] for truth in truths])
    dx_pol_deg = np.array([truth["dx_pol_deg"] for truth in truths])
    snr_db = np.array([truth["snr_db"] for truth in truths])
    return SnrOutcome(
        error_deg=abs(fold(forecast.home_pol_deg - home_pol_deg)),
        sigma_deg=forecast.faraday_sigma_deg,
        chance=forecast.chance,
        unlocked_chance=two_way_chance(*forecast.ways, np.full(len(truths), UNKNOWN_SIGMA_DEG)),
        is_open=np.maximum(abs(home_pol_deg), abs(dx_pol_deg)) < OPEN_WITHIN_DEG,
        snr_error_db=abs(forecast.home_snr_db - snr_db),
    )


def score_snrs(folder):
    """The scores with an SNR or a silence every 2 minutes for 40 minutes."""
    outcomes = np.array([snr_outcome(case) for case in cases(folder / "snr.jsonl")])
    # Each field becomes [time ahead, pass].
    outcome = SnrOutcome(*outcomes.transpose(1, 2, 0))
    median_deg = np.median(outcome.error_deg, axis=1)
    median_db = np.nanmedian(outcome.snr_error_db, axis=1)
    is_within = outcome.error_deg <= outcome.sigma_deg
    brier = np.mean((outcome.chance - outcome.is_open) ** 2, axis=1)
    unlocked_brier = np.mean((outcome.unlocked_chance - outcome.is_open) ** 2, axis=1)
    skill = 1 - brier / unlocked_brier

    # The minutes ahead, the most error, and the least skill.
    targets = (0, 15, 0.42), (10, 19, 0.25), (30, None, None)
    for row, (ahead, most_deg, least_skill) in enumerate(targets):
        yield Score(f"SNRs, +{ahead} min: median error, deg", median_deg[row], most=most_deg)
        yield percentage("... within the ±, %", is_within[row])
        yield Score("... Brier skill of two-way", skill[row], least=least_skill, decimals=2)
        yield Score("... median error of the SNR, dB", median_db[row])

    is_sure = abs(outcome.chance - 0.5) > 0.35
    is_right = (outcome.chance > 0.5) == outcome.is_open
    what = "Chances over 85 % or under 15 % that are right, %"
    yield percentage(what, is_right[is_sure], least=85)


def mean_snr_db(level_db, pol_deg):
    """The SNR on a horizontal antenna, before fading."""
    loss_db = -20 * np.log10(abs(np.cos(np.radians(pol_deg))))
    return level_db - min(loss_db, ISOLATION_DB)


class DecoderOutcome(NamedTuple):
    """How a lock from the real decoder's readings did, 10 minutes after the last."""

    decodes: int
    chance: float
    true_chance: float
    error_deg: float
    sigma_deg: float
    is_locked: bool


def decoder_outcome(case, strength_db, decoder, random):
    """Hear 1 to 21 of the DX's periods in a pass. None if nothing decodes: no level is known."""
    home_level_db = random.uniform(*USUAL_LEVELS_DB) + strength_db
    dx_level_db = random.normal(home_level_db, WAYS_APART_DB)
    periods = random.integers(1, len(case["home_pol_deg"]) - AHEAD_PERIODS + 1)
    heard = []
    for period, pol_deg in enumerate(case["home_pol_deg"][:periods]):
        snr_db = random.normal(mean_snr_db(home_level_db, pol_deg), FADING_DB)
        read_db = decoder.read(snr_db, random)
        if read_db is None:
            heard.append((2 * period, THRESHOLD_DB, Kind.MISS))
        else:
            heard.append((2 * period, read_db, Kind.SNR))
    decodes = sum(kind.was_heard for _, _, kind in heard)
    if not decodes:
        return None

    then = periods - 1 + AHEAD_PERIODS
    forecast = locked_forecast(case, heard, [2 * then])
    home_odds = decoder.probability(mean_snr_db(home_level_db, case["home_pol_deg"][then]))
    dx_odds = decoder.probability(mean_snr_db(dx_level_db, case["dx_pol_deg"][then]))
    return DecoderOutcome(
        decodes=decodes,
        chance=forecast.chance[0],
        true_chance=home_odds * dx_odds,
        error_deg=abs(fold(forecast.home_pol_deg[0] - case["home_pol_deg"][then])),
        sigma_deg=forecast.faraday_sigma_deg[0],
        is_locked=forecast.locked[0],
    )


def score_strengths(folder):
    """The scores with the real decoder, for weak, usual and strong stations."""
    decoder = Decoder(folder / "decoder_q65.csv")
    random = np.random.default_rng(0)
    of_all = []
    for name, strength_db in STRENGTHS_DB.items():
        outcomes = [
            decoder_outcome(case, strength_db, decoder, random)
            for case in cases(folder / "passes.jsonl")
            for _ in range(DRAWS_A_PASS)
        ]
        outcomes = [outcome for outcome in outcomes if outcome is not None]
        of_all += outcomes
        outcome = DecoderOutcome(*np.transpose(outcomes))
        excess = 100 * np.mean(outcome.chance - outcome.true_chance)
        yield percentage(f"{name} stations, +10 min: true two-way chance, %", outcome.true_chance)
        yield Score("... mean chance less that, points", excess, least=-5, most=5)

    outcome = DecoderOutcome(*np.transpose(of_all))
    is_locked = outcome.is_locked.astype(bool)
    squared_error = np.mean((outcome.chance - outcome.true_chance) ** 2)
    skill = 1 - squared_error / np.var(outcome.true_chance)
    is_within = outcome.error_deg <= outcome.sigma_deg
    yield Score("All three: skill of the chance over a constant", skill, least=0.25, decimals=2)
    yield Score("... median error, deg", np.median(outcome.error_deg))
    yield percentage("... within the ±, %", is_within, least=58, most=82)
    yield percentage('... said to be "Locked", %', is_locked)
    yield Score("... median error of those, deg", np.median(outcome.error_deg[is_locked]), most=20)


def score_other_stations(folder):
    """The scores for stations never heard, with the angles of ten others."""
    rows = []
    for case in cases(folder / "band.jsonl"):
        home = station(case["home"])
        sked = Sked(home, home, FREQ_MHZ, readings=band_angles(case))
        for truth in case["truth"]:
            t = np.array([time_s(case, truth["minute"])])
            forecast = predict(replace(sked, dx=station(truth["dx"])), t)
            error_deg = abs(fold(forecast.home_pol_deg[0] - truth["home_pol_deg"]))
            rows.append([error_deg, forecast.faraday_sigma_deg[0], truth["nearest_km"]])
    errors_deg, sigmas_deg, nearest_km = np.array(rows).T

    near_deg = np.median(errors_deg[nearest_km <= NEAR_KM])
    far_deg = np.median(errors_deg[nearest_km > NEAR_KM])
    yield Score(f"Other stations, one within {NEAR_KM} km: median error, deg", near_deg, most=21)
    yield Score("Other stations, all further away: median error, deg", far_deg)
    yield percentage("... of all, within the ±, %", errors_deg <= sigmas_deg, least=58)


TRIALS = (
    score_angles,
    score_snrs,
    score_strengths,
    score_other_stations,
    score_faults_found,
    score_few_angles,
    score_unheard_contacts,
    score_heard_contacts,
    score_presence,
)


def main():
    """Print the table, and return the exit status."""
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_FOLDER
    print("| Evidence | Simulated | Target |")
    print("|---|---|---|")
    status = 0
    for trial in TRIALS:
        for score in trial(folder):
            print(score)
            if not score.is_met:
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
