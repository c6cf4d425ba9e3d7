"""The offline climate of vertical TEC: a table made from PyIRI, plus the plasmasphere."""

from functools import cache

import numpy as np

from emetui.core.arrays import DATA, Floats, multilinear, open_axis, wrapped_axis
from emetui.core.span import DAY, HOUR
from emetui.core.tec.flux import Flux

_PLASMASPHERE_TECU = 9.0
_HIGHEST_FITTED_FLUX = 170.0
_POLE_LAT, _POLE_LON = np.radians([79.74, -71.78])
# Noon of the 15th, in days into the year, from last December to next January.
_MID_MONTHS = np.array([-17, 14, 45, 73, 104, 134, 165, 195, 226, 257, 287, 318, 348, 379]) + 0.5


@cache
def _table() -> Floats:
    """TECU as [flux, month, hour, latitude, longitude]."""
    with np.load(DATA / "climate.npz") as bundle:
        table: Floats = np.square(bundle["sqrt_vtec_x20"] / np.float32(20), dtype=np.float32)
    return table


def climate_tecu(t: Floats, lat_deg: Floats, lon_deg: Floats, flux: Floats) -> Floats:
    month = np.interp(t / DAY % 365.2425, _MID_MONTHS, np.arange(-1.0, 13))
    ionosphere = multilinear(
        _table(),
        [
            open_axis((flux - 70) / 60, 3),
            wrapped_axis(month, 12),
            wrapped_axis(t / HOUR, 24),
            open_axis((lat_deg + 90) / 5, 37),
            wrapped_axis((lon_deg + 180) / 15, 24),
        ],
    )
    return np.asarray(np.maximum(ionosphere, 0) + plasmasphere_tecu(lat_deg, lon_deg))


def plasmasphere_tecu(lat_deg: Floats, lon_deg: Floats) -> Floats:
    lat, lon = np.radians(lat_deg), np.radians(lon_deg)
    sin_dipole: Floats = np.sin(lat) * np.sin(_POLE_LAT)
    sin_dipole += np.cos(lat) * np.cos(_POLE_LAT) * np.cos(lon - _POLE_LON)
    return _PLASMASPHERE_TECU * (1 - sin_dipole**2)


def effective_flux(
    t: Floats,
    lat_deg: Floats,
    flux: Floats,
    gain: float = 1.34,
    bias: float = -35.0,
    season: float = 0.33,
) -> Floats:
    """The flux at which the table best matches measured maps: higher in local summer.

    scripts/fit_effective_flux.py gives the constants.
    """
    northern_summer = -np.cos(2 * np.pi * (t / DAY + 10) / 365.2425)
    share = gain - 1 + season * northern_summer * np.sin(np.radians(lat_deg))
    return flux + share * np.minimum(flux, _HIGHEST_FITTED_FLUX) + bias


def expected_tecu(t: Floats, lat_deg: Floats, lon_deg: Floats, flux: Flux) -> Floats:
    """A flux that the operator has fixed drives the table as it stands."""
    driver = flux.at(t) if flux.fixed is not None else effective_flux(t, lat_deg, flux.at(t))
    return climate_tecu(t, lat_deg, lon_deg, driver)
