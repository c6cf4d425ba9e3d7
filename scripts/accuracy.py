"""Simulate the plain forecast's errors, with measured TEC maps standing in for the truth.

Usage: accuracy.py FOLDER     (which holds ionex/ and ionex-more/)

Both sides use `shell`, so that only the TEC is judged. Exits with 1 if a target is missed.
"""

import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from emetui.core.forecast import predict
from emetui.core.sked import Ionosphere, Sked
from emetui.core.station import Station
from emetui.formats.maps import parse_map


def igs_2024(*days):
    return [f"IGS0OPSFIN_2024{day:03}0000_01D_02H_GIM.INX.gz" for day in days]


def igs_2019(*days):
    return [f"igsg{day}0.19i.gz" for day in days]


def pairs(earlier, later):
    return list(zip(earlier, later, strict=True))


MAY = igs_2024(129, 130, 137, 138, 139, 140, 145, 146, 147)
NOVEMBER = [f"CODG{day}0.12I.gz" for day in range(323, 327)]
WINTERS = ["igrg3380.10i.gz", "CODG3400.11I.gz", "CODG0440.12I.gz", *NOVEMBER, *igs_2024(35, 349)]
MINIMUM = [*igs_2019(334, 335, 340, 341, 347, 348, 354, 355), "codg0080.20i.Z", "codg0090.20i.Z"]
EQUINOXES = ["codg2930.11i.gz", "igsg3000.14i.gz", "uqrg1150.19i.Z", *igs_2019(244)]
SEASON, STORM, ANY = (55, 85), (50, 100), (0, 100)
# The name; each day's map with the one that the forecast has, if any; the share to lie within.
GROUPS = [
    ("Climate, November to February, 2010 to 2024", [(None, day) for day in WINTERS], SEASON),
    ("Climate, the same at solar minimum", [(None, day) for day in MINIMUM], SEASON),
    ("Climate, April, September and October", [(None, day) for day in EQUINOXES], SEASON),
    ("Climate, May", [(None, day) for day in [*MAY, "CODG1400.04I.gz"]], SEASON),
    ("Climate, the storm of 2024-05-11", [(None, *igs_2024(132))] * 4, STORM),
    ("The day before's map, November 2012", pairs(NOVEMBER[:-1], NOVEMBER[1:]), SEASON),
    ("The day before's map, solar minimum", pairs(MINIMUM[::2], MINIMUM[1::2]), SEASON),
    (
        "The day before's map, May 2024",
        pairs(igs_2024(129, 137, 138, 139, 145, 146), igs_2024(130, 138, 139, 140, 146, 147)),
        SEASON,
    ),
    ("The day before's map, the storm", [igs_2024(131, 132)] * 4, STORM),
    (
        "CODE's one-day prediction",
        [(f"c1pg{day}i.gz", f"igsg{day}i.gz") for day in ("0460.14", "3000.14", "2440.19")],
        SEASON,
    ),
    (
        "Another centre's map of the day",
        [
            ("esag0090.20i.Z", "codg0090.20i.Z"),
            ("esrg0460.14i.gz", "igsg0460.14i.gz"),
            ("jprg0460.14i.gz", "igsg0460.14i.gz"),
        ],
        ANY,
    ),
]
# Where EME stations are: share of the draws, then south, north, west and east edges.
REGIONS = [
    (0.35, 37, 63, -9, 40),  # Europe
    (0.25, 28, 52, -123, -70),  # North America
    (0.10, 31, 44, 130, 143),  # Japan
    (0.15, -44, -25, 115, 177),  # Australia and New Zealand
    (0.07, -34, -24, 18, 32),  # southern Africa
    (0.08, -40, -20, -72, -45),  # South America
]
PATHS_A_DAY = 100


def random_station(random):
    _, south, north, west, east = REGIONS[random.choice(len(REGIONS), p=[r[0] for r in REGIONS])]
    return Station(random.uniform(south, north), random.uniform(west, east), min_el_deg=5)


@cache
def load(name):
    (path,) = Path(sys.argv[1]).glob(f"ionex*/{name}")
    return parse_map(path.read_bytes(), name)


def errors(known, truth, random):
    """The error at 432 MHz and its stated deviation, on random paths at random times."""
    found = []
    while len(found) < PATHS_A_DAY:
        sked = Sked(random_station(random), random_station(random), 432.1, "shell")
        t = random.uniform(truth.t[0], truth.t[-1], 1)
        ours, true = (
            predict(replace(sked, ionosphere=Ionosphere(maps=maps)), t)
            for maps in (known, (truth,))
        )
        if ours.up[0]:
            found.append(
                (abs(ours.faraday_deg[0] - true.faraday_deg[0]), ours.faraday_sigma_deg[0])
            )
    return found


if __name__ == "__main__":
    random, missed = np.random.default_rng(1), False
    print("| Source | Paths | Median error, 432 MHz | Within one deviation |\n|---|---|---|---|")
    for name, days, (least, most) in GROUPS:
        found = [
            one
            for known, day in days
            for one in errors((load(known),) if known else (), load(day), random)
        ]
        error, sigma = np.array(found).T
        within = 100 * np.mean(error <= sigma)
        met = least <= within <= most
        print(
            f"| {name} | {len(error)} | {np.median(error):.0f}° | {within:.0f} "
            f"%{'' if met else ' MISSED'} |"
        )
        missed |= not met
    sys.exit(missed)
