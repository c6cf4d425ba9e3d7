"""The lock on simulated passes: measured maps times measured ripple, on 144 MHz, both ends H.

Usage: trials.py [FOLDER]     (default: tests/data/trials)

Exits with 1 if a target is missed.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from emetui.core.arrays import fold
from emetui.core.chance import two_way_chance
from emetui.core.forecast import predict
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.station import Station
from emetui.formats.places import parse_place
from emetui.formats.times import parse_timestamp

MHZ, THRESHOLD_DB, MARGIN_DB = 144.1, -27.6, 6.02
missed = []


def report(what, value, least=-np.inf, most=np.inf, form=".1f"):
    met = least <= value <= most
    limits = [
        f"{word} {limit:g}"
        for word, limit in (("at least", least), ("at most", most))
        if abs(limit) < np.inf
    ]
    print(f"| {what} | {value:{form}} | {', '.join(limits)}{'' if met else ' MISSED'} |")
    missed.extend([what] * (not met))


def station(place, call=""):
    return Station(*parse_place(place), call=call)


def cases(folder, name):
    for line in (folder / f"{name}.jsonl").read_text().splitlines():
        case = json.loads(line)
        yield case, parse_timestamp(case["start"])


def forecast(case, start_s, heard, **more):
    """`heard` has the minute, value and kind of each reading."""
    home, dx = station(case["home"]), station(case["dx"])
    readings = (Reading(start_s + 60 * m, value, MHZ, dx, home, kind) for m, value, kind in heard)
    sked = Sked(home, dx, MHZ, readings=tuple(readings), **more)
    return predict(sked, start_s + 60.0 * np.array([int(minute) for minute in case["truth"]]))


def angles(folder):
    errors, sigmas = [], []
    for case, start_s in cases(folder, "angles"):
        found = forecast(case, start_s, ((m, a, Kind.ANGLE) for m, a in case["readings"]))
        errors.append(abs(fold(found.home_pol_deg - list(case["truth"].values()))))
        sigmas.append(found.faraday_sigma_deg)
    medians, within = (
        np.median(errors, axis=0),
        100 * np.mean(np.less_equal(errors, sigmas), axis=0),
    )
    for at, (ahead, most) in enumerate(((10, 8.5), (30, 20), (60, np.inf))):
        report(f"Angles, +{ahead} min: median error, deg", medians[at], most=most)
        report("... within one deviation, %", within[at], *(58, 82) * (ahead < 60), form=".0f")


def snr(folder):
    rows = []
    for case, start_s in cases(folder, "snr"):
        readings = [
            (minute, THRESHOLD_DB, Kind.MISS) if db is None else (minute, db, Kind.SNR)
            for minute, db in case["readings"]
        ]
        found = forecast(case, start_s, readings, margin_db=MARGIN_DB)
        home, dx, snr_db = np.array(
            [
                [one[key] for key in ("home_pol_deg", "dx_pol_deg", "snr_db")]
                for one in case["truth"].values()
            ]
        ).T
        unknown = two_way_chance(*found.ways, np.full(3, 1e4))
        is_open = np.maximum(abs(home), abs(dx)) < 60
        rows.append(
            [
                abs(fold(found.home_pol_deg - home)),
                found.faraday_sigma_deg,
                found.chance,
                unknown,
                is_open,
                abs(found.home_snr_db - snr_db),
            ]
        )
    error, sigma, chance, unknown, is_open, snr_error = np.array(rows).transpose(1, 2, 0)
    skill = 1 - np.mean((chance - is_open) ** 2, axis=1) / np.mean((unknown - is_open) ** 2, axis=1)
    for at, (ahead, most, least) in enumerate(
        ((0, 15, 0.42), (10, 19, 0.25), (30, np.inf, -np.inf))
    ):
        report(f"SNRs, +{ahead} min: median error, deg", np.median(error[at]), most=most)
        report("... within one deviation, %", 100 * np.mean(error[at] <= sigma[at]), form=".0f")
        report("... Brier skill of two-way", skill[at], least, form=".2f")
        report("... median error of the SNR, dB", np.nanmedian(snr_error[at]))
    is_sure = abs(chance - 0.5) > 0.35
    report(
        "Chances over 85 % or under 15 % that are right, %",
        100 * np.mean(((chance > 0.5) == is_open)[is_sure]),
        85,
        form=".0f",
    )


def band(folder):
    rows = []
    for case, start_s in cases(folder, "band"):
        readings = tuple(
            Reading(start_s + 60 * m, a, MHZ, station(place, call), station(case["home"]))
            for m, call, place, a in case["readings"]
        )
        sked = Sked(station(case["home"]), station(case["home"]), MHZ, readings=readings)
        for truth in case["truth"]:
            found = predict(
                replace(sked, dx=station(truth["dx"])), np.array([start_s + 60.0 * truth["minute"]])
            )
            rows.append(
                [
                    abs(fold(found.home_pol_deg[0] - truth["home_pol_deg"])),
                    found.faraday_sigma_deg[0],
                    truth["nearest_km"],
                ]
            )
    error, sigma, nearest_km = np.array(rows).T
    report(
        "Other stations, one within 800 km: median error, deg",
        np.median(error[nearest_km <= 800]),
        most=21,
    )
    report(
        "Other stations, all further away: median error, deg", np.median(error[nearest_km > 800])
    )
    report("... of all, within one deviation, %", 100 * np.mean(error <= sigma), 58, form=".0f")


if __name__ == "__main__":
    print("| Evidence | Simulated | Target |\n|---|---|---|")
    for trial in (angles, snr, band):
        trial(
            Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "tests/data/trials"
        )
    sys.exit(bool(missed))
