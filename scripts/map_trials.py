"""Simulate the plain forecast's errors, with measured TEC maps standing in for the truth.

Usage: map_trials.py FOLDER     (which holds ionex/ and ionex-more/)

Both sides use `shell`, so that only the TEC is judged. Each day is forecast with a climate that
was fitted without its run of days. Exits with 1 if a target is missed.
"""

import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import measured_maps as maps
import numpy as np
from fit_climate import fit_to_runs
from measured_maps import (
    LOWEST_EL_DEG,
    Run,
    igs_2024,
    load,
    random_for,
    random_place,
    random_station,
)

from emetui.core.arrays import Floats
from emetui.core.forecast import predict
from emetui.core.sked import Ionosphere, Sked
from emetui.core.station import Station
from emetui.core.tec import climate
from emetui.core.tec.correction import FITTED, Correction

FREQ_MHZ = 432.1
PATHS_A_DAY = 300
TIMES_A_PAIR = 12
"""Each pair of stations is tried at this many times, of which about three have a Moon."""
TROPICS_SINE = np.sin(np.radians(15))

# The least and the most of the errors that should lie within one deviation, in per cent.
HONEST = (55, 85)
NOT_TOO_SURE = (50, 100)
ANY = (0, 100)

Place = Callable[[np.random.Generator], tuple[float, float]]


class Day(NamedTuple):
    """The map that stands for the truth, and the one that the forecast has, if any."""

    truth: str
    known: str | None = None


class Trial(NamedTuple):
    """A row of the table, with its targets."""

    name: str
    days: list[Day]
    within: tuple[int, int] = HONEST
    most_deg: float = np.inf
    """The largest median error."""
    dx_place: Place = random_place


def alone(runs: Iterable[Run]) -> list[Day]:
    """Each day of these runs, with no map known."""
    return [Day(name) for run in runs for name in run]


def after_a_day(runs: Iterable[Run]) -> list[Day]:
    """Each day of these runs but the first, with the map of the day before."""
    return [Day(later, earlier) for run in runs for earlier, later in pairwise(run)]


def tropical_place(random: np.random.Generator) -> tuple[float, float]:
    """A place within 15 degrees of the magnetic equator."""
    while True:
        lat_deg = random.uniform(-30, 30, 1)
        lon_deg = random.uniform(-180, 180, 1)
        if abs(climate.sin_dipole_lat(lat_deg, lon_deg)[0]) < TROPICS_SINE:
            return lat_deg[0], lon_deg[0]


PREDICTED = [Day(f"igsg{day}i.gz", f"c1pg{day}i.gz") for day in ("0460.14", "3000.14", "2440.19")]
OTHER_CENTRES = [
    Day("codg0090.20i.Z", "esag0090.20i.Z"),
    Day("igsg0460.14i.gz", "esrg0460.14i.gz"),
    Day("igsg0460.14i.gz", "jprg0460.14i.gz"),
]
# The limits on the medians hold what has been reached, so that no season slips back.
TRIALS = [
    Trial("Climate, November to February, 2010 to 2024", alone(maps.WINTERS), most_deg=12.1),
    Trial("Climate, the same at solar minimum", alone(maps.MINIMUM), most_deg=6.5),
    Trial("Climate, April, September and October", alone(maps.EQUINOXES), most_deg=10.2),
    Trial("Climate, May and June", alone(maps.SUMMERS), most_deg=17.5),
    Trial(
        "Climate, with one station near the magnetic equator",
        alone(run[:1] for run in maps.RUNS),
        dx_place=tropical_place,
    ),
    Trial("Climate, the storm of 2024-05-11", alone([igs_2024(132)]), NOT_TOO_SURE),
    Trial("The day before's map, November 2012", after_a_day([maps.NOVEMBER])),
    Trial("The day before's map, solar minimum", after_a_day(maps.MINIMUM)),
    Trial("The day before's map, May 2024", after_a_day(maps.MAY_2024)),
    Trial("The day before's map, June 2024", after_a_day([maps.JUNE_2024])),
    Trial("The day before's map, the storm", after_a_day([igs_2024(131, 132)]), NOT_TOO_SURE),
    Trial("CODE's one-day prediction", PREDICTED),
    Trial("Another centre's map of the day", OTHER_CENTRES, ANY),
]


@cache
def fitted_without(folder: Path, run: Run) -> Correction:
    """The climate's correction, fitted to all the other runs of days."""
    return fit_to_runs(folder, [other for other in maps.RUNS if other != run])


def blind_to(folder: Path, name: str) -> Correction:
    """A correction that has seen neither this day nor its neighbours."""
    for run in maps.RUNS:
        if name in run:
            return fitted_without(folder, run)
    return FITTED


def errors_of_day(folder: Path, day: Day, dx_place: Place) -> Floats:
    """On random paths at random times, the size of the error and the stated uncertainty."""
    truth = load(folder, day.truth)
    known = Ionosphere(maps=(load(folder, day.known),) if day.known else ())
    random = random_for(day.truth)
    found: list[tuple[float, float]] = []
    while len(found) < PATHS_A_DAY:
        home = random_station(random)
        dx = Station(*dx_place(random), min_el_deg=LOWEST_EL_DEG)
        t = np.sort(random.uniform(truth.t[0], truth.t[-1], TIMES_A_PAIR))
        sked = Sked(home, dx, FREQ_MHZ, "shell", ionosphere=known)
        ours = predict(sked, t)
        if not ours.up.any():
            continue
        true = predict(replace(sked, ionosphere=Ionosphere(maps=(truth,))), t)
        error_deg = abs(ours.faraday_deg - true.faraday_deg)
        found += zip(error_deg[ours.up], ours.faraday_sigma_deg[ours.up], strict=True)
    return np.array(found[:PATHS_A_DAY])


def errors_of_trial(folder: Path, trial: Trial) -> Floats:
    """The errors and the uncertainties of all a trial's days, as [error or uncertainty, path]."""
    found = []
    for day in trial.days:
        with mock.patch.object(climate, "FITTED", blind_to(folder, day.truth)):
            found.append(errors_of_day(folder, day, trial.dx_place))
    return np.concatenate(found).T


def report(folder: Path) -> bool:
    """Print the table, and tell whether every target is met."""
    print("| Source | Days | Median error, 432 MHz | Within the ± |")
    print("|---|---|---|---|")
    all_met = True
    for trial in TRIALS:
        error_deg, sigma_deg = errors_of_trial(folder, trial)
        median_deg = np.median(error_deg)
        within = 100 * np.mean(error_deg <= sigma_deg)
        least, most = trial.within
        is_met = least <= within <= most and median_deg <= trial.most_deg
        all_met = all_met and is_met
        mark = "" if is_met else " MISSED"
        print(f"| {trial.name} | {len(trial.days)} | {median_deg:.1f}° | {within:.0f} %{mark} |")
    return all_met


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(0 if report(Path(sys.argv[1])) else 1)
