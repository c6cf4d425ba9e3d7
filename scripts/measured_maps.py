"""The measured TEC maps that the climate is fitted to and judged on, and where stations are."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emetui.core.station import Station
from emetui.core.tec.maps import TecMap
from emetui.formats.ionosphere.maps import parse_map

Run = tuple[str, ...]
"""The files of days that follow one another. They share their weather, so they stay together."""


def igs_2024(*days: int) -> Run:
    """The IGS's final maps of these days of 2024."""
    return tuple(f"IGS0OPSFIN_2024{day:03}0000_01D_02H_GIM.INX.gz" for day in days)


def igs_2019(*days: int) -> Run:
    """The IGS's final maps of these days of 2019."""
    return tuple(f"igsg{day}0.19i.gz" for day in days)


NOVEMBER = tuple(f"CODG{day}0.12I.gz" for day in range(323, 327))
WINTERS = [
    ("igrg3380.10i.gz", "igrg3390.10i.gz"),
    ("CODG3400.11I.gz", "CODG3410.11I.gz"),
    ("CODG0440.12I.gz",),
    NOVEMBER,
    ("igsg3410.12i.gz",),
    ("igsg0460.14i.gz",),
    igs_2024(35),
    igs_2024(349),
]
MINIMUM = [
    igs_2019(334, 335),
    igs_2019(340, 341),
    igs_2019(347, 348),
    igs_2019(354, 355),
    ("codg0080.20i.Z", "codg0090.20i.Z"),
]
EQUINOXES = [
    ("codg2930.11i.gz",),
    ("igsg3000.14i.gz",),
    ("uqrg1150.19i.Z", "uqrg1160.19i.Z"),
    igs_2019(244),
]
MAY_2024 = [igs_2024(129, 130), igs_2024(137, 138, 139, 140), igs_2024(145, 146, 147)]
JUNE_2024 = igs_2024(153, 154, 155, 156, 157, 158)
SUMMERS = [("CODG1400.04I.gz",), *MAY_2024, JUNE_2024]
RUNS = [*WINTERS, *MINIMUM, *EQUINOXES, *SUMMERS]
"""All that the climate is fitted to. A severe storm is no climate, and is not among them."""


class Area(NamedTuple):
    """A part of the world with EME stations, and its share of the stations that are drawn."""

    share: float
    south_deg: float
    north_deg: float
    west_deg: float
    east_deg: float


AREAS = [
    Area(0.35, 37, 63, -9, 40),  # Europe
    Area(0.25, 28, 52, -123, -70),  # North America
    Area(0.10, 31, 44, 130, 143),  # Japan
    Area(0.15, -44, -25, 115, 177),  # Australia and New Zealand
    Area(0.07, -34, -24, 18, 32),  # southern Africa
    Area(0.08, -40, -20, -72, -45),  # South America
]
LOWEST_EL_DEG = 5


def random_place(random: np.random.Generator) -> tuple[float, float]:
    """The latitude and longitude of a place where an EME station might be."""
    area = AREAS[random.choice(len(AREAS), p=[area.share for area in AREAS])]
    lat_deg = random.uniform(area.south_deg, area.north_deg)
    return lat_deg, random.uniform(area.west_deg, area.east_deg)


def random_station(random: np.random.Generator) -> Station:
    """A station at such a place."""
    return Station(*random_place(random), min_el_deg=LOWEST_EL_DEG)


def random_for(name: str) -> np.random.Generator:
    """Random numbers that depend only on a file's name, so a day always has the same draws."""
    return np.random.default_rng(list(name.encode()))


@cache
def load(folder: Path, name: str) -> TecMap:
    """The map of this name, from ionex/ or ionex-more/ in the folder."""
    for path in folder.glob(f"ionex*/{name}"):
        return parse_map(path.read_bytes(), name)
    raise SystemExit(f"{name} is in neither ionex/ nor ionex-more/ of {folder}")
