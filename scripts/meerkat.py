"""Score the climate on the Faraday rotation that MeerKAT measured toward the quasar 3C286.

Usage: meerkat.py FOLDER     (which holds on-air/meerkat-3c286.csv)

There is one value a day, with days between, so this judges the forecast with nothing heard and not
the lock. Exits with 1 if the sign is ever wrong, or the uncertainty is too narrow.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from skyfield.api import Star
from skyfield.framelib import itrs

from emetui.core.arrays import Floats
from emetui.core.budget.link import LinkBudget
from emetui.core.echo import wavelength_m
from emetui.core.faraday import leg
from emetui.core.geometry import Site, look
from emetui.core.moon import Moon, ephemeris
from emetui.core.sked import HOME, Sked
from emetui.core.span import DAY
from emetui.core.station import Station
from emetui.formats.values.timestamps import parse_timestamp

MEASUREMENTS = "on-air/meerkat-3c286.csv"
MEERKAT = Station(-30.7111, 21.4439)
QUASAR = Star(ra_hours=202.7845 / 15, dec_degrees=30.5092)
FREQ_MHZ = 432.1
DEG_PER_RM = float(np.degrees(wavelength_m(FREQ_MHZ) ** 2))
"""The rotation for a rotation measure of 1 rad/m2."""
FITS = {"rm_through_zero": "Through zero", "rm_free_slope": "Free slope"}
"""The two ways in which a rotation measure was fitted to each day's spectrum."""
LEAST_WITHIN = 50
"""The share of the errors that must lie within one standard deviation, in per cent."""


class Quasar(Moon):
    """3C286 in the Moon's place, so that the forecast's own code follows a ray to it."""

    def position_km(self, t: Floats) -> Floats:
        """Where it is, on Earth-fixed axes."""
        timescale, kernel = ephemeris()
        days, seconds = np.divmod(t, DAY)
        time = timescale.utc(1970, 1, 1 + days.astype(int), 0, 0, seconds)
        return kernel["earth"].at(time).observe(QUASAR).frame_xyz(itrs).km


def link_to_quasar(t: Floats) -> LinkBudget:
    """The ray from MeerKAT, at these times."""
    quasar = Quasar(t)
    seen = look(Site.of(MEERKAT), quasar.position_km(t))
    return LinkBudget(Sked(MEERKAT, MEERKAT, FREQ_MHZ), quasar, t, (seen, seen))


def forecast_rm(t: Floats) -> tuple[Floats, Floats]:
    """The climate's rotation measure in rad/m2, and its standard deviation."""
    ours = leg(link_to_quasar(t), HOME, None)
    sigma_deg = np.sqrt(sum(part_deg**2 for part_deg in ours.errors))
    # Astronomers take the field toward the telescope, and we take it away from the station.
    return -ours.rotation_deg / DEG_PER_RM, sigma_deg / DEG_PER_RM


def rivals(t: Floats, measured_rm: Floats) -> tuple[Floats, Floats]:
    """For the third day on: the last value, and a straight line through the last two."""
    last_rm = measured_rm[1:-1]
    slope = np.diff(measured_rm[:-1]) / np.diff(t[:-1])
    return last_rm, last_rm + slope * np.diff(t[1:])


def mean_and_median(errors_rm: Floats) -> str:
    """A cell of the table: the size of these errors, in degrees."""
    errors_deg = abs(errors_rm) * DEG_PER_RM
    return f"{errors_deg.mean():.0f}° ({np.median(errors_deg):.0f}°)"


def report(folder: Path) -> bool:
    """Print the table, and tell whether the targets are met."""
    with (folder / MEASUREMENTS).open() as file:
        rows = list(csv.DictReader(file))
    t = np.array([parse_timestamp(row["utc"]) for row in rows])
    map_rm = np.array([float(row["spinifex_map_rm"]) for row in rows])
    climate_rm, sigma_rm = forecast_rm(t)

    print(
        "| Fit | Days | Climate | Its bias | Within the ± "
        "| Last value | Straight line | That day's map |"
    )
    print("|---" * 8 + "|")
    all_met = True
    # The straight line needs two earlier days, and all are judged on the same days.
    judged = slice(2, None)
    for column, name in FITS.items():
        measured_rm = np.array([float(row[column]) for row in rows])
        last_rm, line_rm = rivals(t, measured_rm)
        true_rm = measured_rm[judged]
        error_rm = climate_rm[judged] - true_rm
        within = 100 * np.mean(abs(error_rm) <= sigma_rm[judged])
        too_much_deg = np.mean(error_rm * np.sign(true_rm)) * DEG_PER_RM
        is_met = within >= LEAST_WITHIN and bool(np.all(climate_rm * measured_rm > 0))
        all_met = all_met and is_met
        cells = [
            name,
            str(len(true_rm)),
            mean_and_median(error_rm),
            f"{too_much_deg:+.0f}°",
            f"{within:.0f} %" + ("" if is_met else " MISSED"),
            mean_and_median(last_rm - true_rm),
            mean_and_median(line_rm - true_rm),
            mean_and_median(map_rm[judged] - true_rm),
        ]
        print(f"| {' | '.join(cells)} |")
    return all_met


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(0 if report(Path(sys.argv[1])) else 1)
