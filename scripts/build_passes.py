"""Rebuild the simulated passes in tests/data/trials: passes.jsonl and contacts.jsonl.

Usage: build_passes.py FOLDER     (which holds ionex/, ionex-more/ and slant-tec/)

Each leg's rotation is that of a measured map, times a stretch of measured ripple. A line is one
pass on 144 MHz. passes.jsonl has the angle that arrives at each end every 2 minutes, with both ends
H. contacts.jsonl has the whole Faraday rotation by the minute, which scales to any band. The trials
make the signals.
"""

import csv
import gzip
import json
import sys
from pathlib import Path

import numpy as np
from accuracy import random_station

from emetui.core.arrays import fold
from emetui.core.forecast import predict
from emetui.core.sked import Ionosphere, Sked
from emetui.core.span import MINUTE, iso
from emetui.core.station import Station
from emetui.formats.ionosphere.maps import parse_map
from emetui.formats.values.places import parse_place

OUTPUT = Path(__file__).parents[1] / "tests/data/trials"
MAPS = (
    "igrg3380.10i.gz",
    "CODG3400.11I.gz",
    "CODG3250.12I.gz",
    "igsg0460.14i.gz",
    "jplg0010.17i.gz",
    "igsg3540.19i.gz",
    "codg0080.20i.Z",
    "IGS0OPSFIN_20241290000_01D_02H_GIM.INX.gz",
    "IGS0OPSFIN_20241450000_01D_02H_GIM.INX.gz",
    "IGS0OPSFIN_20243490000_01D_02H_GIM.INX.gz",
)
"""Days that the other trials do not use."""
PASSES_A_DAY = 20
MINUTES = np.arange(0, 51, 2)
CONTACT_MINUTES = np.arange(51)
LOWEST_EL_DEG = 5


def ripple_arcs(folder):
    """The ripple of each arc that is long enough, by the minute, as a share of the slant TEC."""
    by_arc = {}
    with gzip.open(folder / "slant-tec/ripple.csv.gz", "rt") as file:
        for row in csv.DictReader(file):
            by_arc.setdefault(row["arc"], []).append(float(row["share"]))
    return [np.array(shares) for shares in by_arc.values() if len(shares) > MINUTES[-1]]


def random_ripple(arcs, minutes, random):
    """A stretch of one arc, at these minutes."""
    arc = arcs[random.integers(len(arcs))]
    return arc[random.integers(len(arc) - minutes[-1]) + minutes]


def random_end(random):
    """A station in the middle of its locator's square, since only the locator is written."""
    return Station(*parse_place(random_station(random).locator), min_el_deg=LOWEST_EL_DEG)


def random_pass(tec_map, arcs, minutes, random):
    """A pass on the map's day with the Moon throughout: its forecast by the map, and its ripple."""
    while True:
        sked = Sked(random_end(random), random_end(random), ionosphere=Ionosphere(maps=(tec_map,)))
        latest_s = tec_map.t[-1] - MINUTE * minutes[-1]
        start_s = random.uniform(tec_map.t[0], latest_s) // MINUTE * MINUTE
        smooth = predict(sked, start_s + MINUTE * minutes)
        if smooth.up.all():
            break
    ripple_deg = smooth.home_faraday_deg * random_ripple(arcs, minutes, random)
    ripple_deg += smooth.dx_faraday_deg * random_ripple(arcs, minutes, random)
    return smooth, ripple_deg


def where_and_when(smooth):
    """What begins a line of either file."""
    sked = smooth.sked
    return {"home": sked.home.locator, "dx": sked.dx.locator, "start": iso(smooth.t[0])}


def with_angles(tec_map, arcs, random):
    """A line of passes.jsonl."""
    smooth, ripple_deg = random_pass(tec_map, arcs, MINUTES, random)
    return where_and_when(smooth) | {
        "home_pol_deg": fold(smooth.home_pol_deg + ripple_deg).round(1).tolist(),
        "dx_pol_deg": fold(smooth.dx_pol_deg + ripple_deg).round(1).tolist(),
    }


def with_rotation(tec_map, arcs, random):
    """A line of contacts.jsonl."""
    smooth, ripple_deg = random_pass(tec_map, arcs, CONTACT_MINUTES, random)
    faraday_deg = smooth.faraday_deg + ripple_deg
    return where_and_when(smooth) | {"faraday_deg": faraday_deg.round(1).tolist()}


def main():
    """Write the files."""
    folder = Path(sys.argv[1])
    arcs = ripple_arcs(folder)
    maps = [parse_map(next(folder.glob(f"ionex*/{name}")).read_bytes(), name) for name in MAPS]
    for seed, (name, line_of) in enumerate(
        {"passes": with_angles, "contacts": with_rotation}.items()
    ):
        random = np.random.default_rng(seed)
        passes = [line_of(tec_map, arcs, random) for tec_map in maps for _ in range(PASSES_A_DAY)]
        lines = [json.dumps(one, separators=(",", ":")) + "\n" for one in passes]
        (OUTPUT / f"{name}.jsonl").write_text("".join(lines))


if __name__ == "__main__":
    main()
