"""Fit the climate's correction to measured maps, and print it for emetui/core/tec/correction.py.

Usage: fit_climate.py FOLDER     (which holds ionex/ and ionex-more/)
"""

import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measured_maps import RUNS, Run, load, random_for, random_place

from emetui.core.arrays import Floats
from emetui.core.tec.climate import corrected_tecu
from emetui.core.tec.correction import REGIONS, Correction
from emetui.core.tec.flux import Flux

POINTS_A_DAY = 600
"""Half are near stations, and half anywhere, so that the rest of the world is not made worse."""
HIGHEST_LAT_DEG = 65
PIERCE_SCATTER_DEG = 6
"""About how far from its station a ray to the Moon crosses the ionosphere."""
ERROR_SHARE = 0.2
ERROR_FLOOR_TECU = 2.7
"""A misfit is counted in units of the hypotenuse of this share of the TEC, and this floor."""

SIZES = np.array([30, 0.5, 30, 0.5, *[0.3] * 2 * len(REGIONS)])
"""Assumed: how large each of the correction's numbers might be."""
RIDGE = 1e-3
"""How hard the numbers are drawn toward 0, so that one which the maps cannot tell stays small."""
STEPS = 4


class Points(NamedTuple):
    """Samples of maps."""

    t: Floats
    lat_deg: Floats
    lon_deg: Floats
    flux_sfu: Floats
    true_tecu: Floats


@cache
def points_of_day(folder: Path, name: str) -> Points:
    """Random samples of one day's map."""
    truth = load(folder, name)
    random = random_for(f"fit {name}")
    half = POINTS_A_DAY // 2
    stations = np.array([random_place(random) for _ in range(half)])
    near_lat_deg, near_lon_deg = random.normal(stations, PIERCE_SCATTER_DEG).T
    highest_sine = np.sin(np.radians(HIGHEST_LAT_DEG))
    any_lat_deg = np.degrees(np.arcsin(random.uniform(-highest_sine, highest_sine, half)))
    lat_deg = np.concatenate([near_lat_deg, any_lat_deg])
    lon_deg = np.concatenate([near_lon_deg, random.uniform(-180, 180, half)])
    t = random.uniform(truth.t[0], truth.t[-1], len(lat_deg))
    return Points(t, lat_deg, lon_deg, Flux().felt_at(t), truth.at(t, lat_deg, lon_deg))


def as_correction(numbers: Floats) -> Correction:
    """The correction of these numbers, which are in units of `SIZES`."""
    values = numbers * SIZES
    logs, june_logs = values[4:].reshape(2, len(REGIONS)).tolist()
    return Correction(*values[:4].tolist(), tuple(logs), tuple(june_logs))


def fit(points: Points, weights: Floats) -> Correction:
    """The correction that suits these points best, by Gauss-Newton steps with a soft L1 loss."""

    def tecu(numbers: Floats) -> Floats:
        t, lat_deg, lon_deg, flux_sfu, _ = points
        return corrected_tecu(t, lat_deg, lon_deg, flux_sfu, as_correction(numbers))

    count = len(SIZES)
    nudge = 1e-2
    numbers = np.zeros(count)
    for _ in range(STEPS):
        now_tecu = tecu(numbers)
        unit_tecu = np.hypot(ERROR_SHARE * now_tecu, ERROR_FLOOR_TECU)
        misfit = (points.true_tecu - now_tecu) / unit_tecu
        nudged_tecu = np.array([tecu(nudged) for nudged in numbers + nudge * np.eye(count)])
        slopes = (nudged_tecu - now_tecu) / nudge / unit_tecu
        # A disturbed day lies far out, and should not drag the climate after it.
        weighted_slopes = slopes * weights / weights.sum() / np.hypot(1, misfit)
        normal = weighted_slopes @ slopes.T + RIDGE * np.eye(count)
        numbers += np.linalg.solve(normal, weighted_slopes @ misfit - RIDGE * numbers)
    return as_correction(numbers)


def fit_to_runs(folder: Path, runs: list[Run]) -> Correction:
    """The correction that suits these runs of days best."""
    days = []
    weights = []
    for run in runs:
        for name in run:
            days.append(points_of_day(folder, name))
            # Days that follow one another are alike, so four of them count as two.
            weights.append(np.full(POINTS_A_DAY, len(run) ** -0.5))
    return fit(Points(*np.concatenate(days, axis=1)), np.concatenate(weights))


def as_source(correction: Correction) -> str:
    """The lines that stand in correction.py."""
    logs = ", ".join(f"{log:z.2f}" for log in correction.region_logs)
    june_logs = ", ".join(f"{log:z.2f}" for log in correction.region_june_logs)
    return (
        "FITTED = Correction(\n"
        f"    shift_sfu={correction.shift_sfu:.1f},\n"
        f"    shift_slope={correction.shift_slope:.2f},\n"
        f"    summer_sfu={correction.summer_sfu:.1f},\n"
        f"    summer_slope={correction.summer_slope:.2f},\n"
        f"    region_logs=({logs}),\n"
        f"    region_june_logs=({june_logs}),\n"
        ")"
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(as_source(fit_to_runs(Path(sys.argv[1]), RUNS)))
