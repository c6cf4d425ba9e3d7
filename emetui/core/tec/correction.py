"""What measured maps add to the climate table, by season and by region.

scripts/fit_climate.py fits the numbers, and scripts/accuracy.py judges them on days left out.
"""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.span import DAY, DAYS_A_YEAR

REGIONS = {
    "Europe": (48, 15),
    "North America": (40, -97),
    "Japan": (33, 135),
    "Australia": (-35, 148),
    "Southern Africa": (-28, 25),
    "South America": (-28, -58),
}
"""The latitude and longitude of each region's middle. Maps have many receivers only over land."""
_REGION_RADIUS_RAD = np.radians(25)
"""Assumed: about half a continent. This far from its middle, a region has 60 % of its weight."""

_MIDDLE_FLUX = 120.0
_HIGHEST_FITTED_FLUX = 170.0
"""The correction of the flux stops growing here. Above, there are few days to fit it to."""
_SOLSTICE_TO_NEW_YEAR_DAYS = 10


class Correction(NamedTuple):
    """The fitted numbers. With all of them 0 the table stands as it is."""

    shift_sfu: float
    shift_slope: float
    """What is added to the middle flux all year, and how much more to each unit above that."""
    summer_sfu: float
    summer_slope: float
    """The shift and slope at a pole's midsummer.

    They go as the sine of the latitude, and change sign in winter.
    """
    region_logs: tuple[float, ...]
    """The natural logarithm of the factor in the middle of each of the `REGIONS`."""
    region_june_logs: tuple[float, ...]
    """What each of `region_logs` gains at the June solstice, and loses at December's."""

    def effective_flux(self, t: Floats, lat_deg: Floats, flux_sfu: Floats) -> Floats:
        """The flux at which the table best matches measured maps."""
        local_summer = _northern_summer(t) * np.sin(np.radians(lat_deg))
        above_middle_sfu = np.minimum(flux_sfu, _HIGHEST_FITTED_FLUX) - _MIDDLE_FLUX
        all_year_sfu = self.shift_sfu + self.shift_slope * above_middle_sfu
        in_summer_sfu = self.summer_sfu + self.summer_slope * above_middle_sfu
        return np.asarray(flux_sfu + all_year_sfu + local_summer * in_summer_sfu)

    def regional_factor(self, t: Floats, lat_deg: Floats, lon_deg: Floats) -> Floats:
        """What the TEC is multiplied by. It fades smoothly to 1 away from the regions."""
        middles = _unit_vectors(*np.array(list(REGIONS.values()), float).T)
        cos_apart = _unit_vectors(lat_deg, lon_deg) @ middles.T
        # This is the equivalent, on a sphere, of a bell curve of the distance.
        nearness = np.exp((cos_apart - 1) / _REGION_RADIUS_RAD**2)
        all_year = nearness @ np.array(self.region_logs)
        in_june = nearness @ np.array(self.region_june_logs)
        return np.asarray(np.exp(all_year + _northern_summer(t) * in_june))


FITTED = Correction(
    shift_sfu=0.3,
    shift_slope=0.33,
    summer_sfu=17.0,
    summer_slope=0.48,
    region_logs=(0.00, 0.12, -0.20, 0.05, -0.06, -0.20),
    region_june_logs=(0.04, 0.06, 0.09, -0.07, -0.14, -0.15),
)


def _northern_summer(t: Floats) -> Floats:
    """From -1 at the December solstice to 1 at June's."""
    since_solstice_days = t / DAY + _SOLSTICE_TO_NEW_YEAR_DAYS
    return np.asarray(-np.cos(2 * np.pi * since_solstice_days / DAYS_A_YEAR))


def _unit_vectors(lat_deg: Floats, lon_deg: Floats) -> Floats:
    """From the Earth's centre toward these places, as [n, 3]."""
    lat = np.radians(lat_deg)
    lon = np.radians(lon_deg)
    cos_lat = np.cos(lat)
    return np.stack([cos_lat * np.cos(lon), cos_lat * np.sin(lon), np.sin(lat)], axis=-1)
