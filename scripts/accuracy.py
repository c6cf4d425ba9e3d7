"""Simulate the forecast's errors, with measured TEC maps standing in for the truth.

Usage: accuracy.py FOLDER_OF_IONEX_FILES [--tuning]

Exits with 1 if a target is missed. --tuning shows the days that the constants were chosen on.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from emetui.core.arrays import fold, runs
from emetui.core.forecast import predict
from emetui.core.sked import Ionosphere, Reading, Sked
from emetui.core.station import Station
from emetui.formats.maps import parse_map

TUNING = {
    "days": "casg0010.99i.Z no_end_of_file_label.01i.gz codg2930.11i.gz CODG3230.12I.gz "
    "CODG3240.12I.gz CODG3250.12I.gz CODG3260.12I.gz uqrg1150.19i.Z uqrg1160.19i.Z",
    "next day": "CODG3230.12I.gz>CODG3240.12I.gz CODG3240.12I.gz>CODG3250.12I.gz "
    "CODG3250.12I.gz>CODG3260.12I.gz uqrg1150.19i.Z>uqrg1160.19i.Z",
    "other centre": "esag0080.20i.Z>codg0080.20i.Z",
}
HELD_OUT = {
    "days": "ionex_file.00i.gz igrg3380.10i.gz igrg3390.10i.gz CODG3400.11I.gz CODG3410.11I.gz "
    "CODG0440.12I.gz codg0080.20i.Z codg0090.20i.Z esag0100.20i.Z "
    "COD0OPSFIN_20250010000_01D_01H_GIM.INX.gz",
    "next day": "igrg3380.10i.gz>igrg3390.10i.gz CODG3400.11I.gz>CODG3410.11I.gz "
    "codg0080.20i.Z>codg0090.20i.Z esag0090.20i.Z>esag0100.20i.Z",
    "other centre": "esag0090.20i.Z>codg0090.20i.Z",
}
# Where EME stations are: share of the draws, then south, north, west and east edges.
REGIONS = [
    (0.35, 37, 63, -9, 40),  # Europe
    (0.25, 28, 52, -123, -70),  # North America
    (0.10, 31, 44, 130, 143),  # Japan
    (0.15, -44, -25, 115, 177),  # Australia and New Zealand
    (0.07, -34, -24, 18, 32),  # southern Africa
    (0.08, -40, -20, -72, -45),  # South America
]
PATHS_A_DAY = 150
LOCK_MINUTES, AHEAD = 30, np.array([10, 30, 60])


def random_station(random):
    _, south, north, west, east = REGIONS[random.choice(len(REGIONS), p=[r[0] for r in REGIONS])]
    return Station(random.uniform(south, north), random.uniform(west, east), min_el_deg=5)


def trials(truth, random):
    """Random paths, each with 91 minutes of common Moon inside the map and their true forecast."""
    day = np.arange(truth.t[0], truth.t[-1], 60.0)
    found = 0
    while found < PATHS_A_DAY:
        sked = Sked(random_station(random), random_station(random))
        passes = [run for run in runs(predict(sked, day).up) if run.stop - run.start > 91]
        if passes:
            found += 1
            run = passes[random.integers(len(passes))]
            t = day[random.integers(run.start, run.stop - 91) :][:91]
            yield sked, predict(replace(sked, ionosphere=Ionosphere(maps=(truth,))), t)


def open_loop(sked, true, maps=()):
    """The error at 432 MHz and its stated deviation, at one minute of a trial."""
    forecast = predict(replace(sked, ionosphere=Ionosphere(maps=maps)), true.t[45:46])
    to_432 = (sked.freq_mhz / 432.1) ** 2
    error = abs(forecast.faraday_deg[0] - true.faraday_deg[45])
    return error * to_432, forecast.faraday_sigma_deg[0] * to_432


def lock_trial(sked, true, random):
    """Errors AHEAD of the last reading by each method, and the lock's stated deviation."""
    read, later = np.arange(0, LOCK_MINUTES + 1, 2), LOCK_MINUTES + AHEAD
    heard = fold(true.home_pol_deg[read] + random.normal(0, 5, len(read)))
    readings = tuple(Reading(*one, sked.freq_mhz) for one in zip(true.t[read], heard, strict=True))
    locked = predict(replace(sked, readings=readings), true.t[later])
    guesses = [
        predict(sked, true.t[later]).home_pol_deg,
        np.full(len(later), heard[-1]),
        np.polyval(np.polyfit(read, np.unwrap(heard, period=180), 1), later),
        locked.home_pol_deg,
    ]
    return [*abs(fold(np.array(guesses) - true.home_pol_deg[later])), locked.faraday_sigma_deg]


def report(name, results):
    error, sigma = np.array(results).T
    median, within = np.median(error), 100 * np.mean(error <= sigma)
    print(f"| {name} | {len(error)} | {median:.1f} | {9 * median:.0f} | {within:.0f} % |")
    return median, within


def main(folder, files):
    def load(name):
        return parse_map((folder / name).read_bytes(), name)

    random = np.random.default_rng(1)
    climate, southern, locks, stale = [], [], [], []
    for truth in map(load, files["days"].split()):
        for sked, true in trials(truth, random):
            climate.append(open_loop(sked, true))
            southern.append(min(sked.home.lat_deg, sked.dx.lat_deg) < 0)
            locks.append(lock_trial(sked, true, random))
            known = truth.t <= true.t[45] - 1800
            if known.any() and true.t[45] - truth.t[known][-1] <= 5400:
                so_far = replace(truth, t=truth.t[known], vtec_tecu=truth.vtec_tecu[known])
                stale.append(open_loop(sked, true, (so_far,)))

    print("| Source | Paths | Median error, 432 MHz | 144 MHz | Within one deviation |")
    print("|---|---|---|---|---|")
    median, within = report("Climate", climate)
    report("Climate, both stations north", np.array(climate)[~np.array(southern)])
    report("Climate, one or both south", np.array(climate)[southern])
    for kind, name in (("next day", "The day before's map"), ("other centre", "ESA's map")):
        pairs = [[load(name) for name in pair.split(">")] for pair in files[kind].split()]
        report(
            name,
            [open_loop(*one, (have,)) for have, truth in pairs for one in trials(truth, random)],
        )
    report("A map that ends 30 to 90 min before", stale)

    locks = np.array(locks)
    medians = np.median(locks, axis=0)
    print("\n| Method | +10 min | +30 min | +60 min |\n|---|---|---|---|")
    methods = ("No readings", "Hold the last reading", "Straight line", "Lock")
    for name, errors in zip(methods, medians, strict=False):
        print(f"| {name} | " + " | ".join(f"{error:.1f}" for error in errors) + " |")
    covered = np.mean(locks[:, 3] <= locks[:, 4], axis=0)
    print(
        "| Lock, within one deviation | " + " | ".join(f"{100 * c:.0f} %" for c in covered) + " |"
    )
    return median <= 16 and 60 <= within <= 80 and medians[3, 0] <= 5.5 and medians[3, 1] <= 14


if __name__ == "__main__":
    met = main(Path(sys.argv[1]), TUNING if "--tuning" in sys.argv else HELD_OUT)
    print("\nSimulated. Targets " + ("met." if met else "MISSED."))
    sys.exit(not met)
