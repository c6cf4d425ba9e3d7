"""The offline climate of vertical TEC: a table made from PyIRI, plus the plasmasphere."""

from functools import cache

import numpy as np

from emetui.core.arrays import DATA, Floats
from emetui.core.interpolation import multilinear, open_axis, wrapped_axis
from emetui.core.span import DAY, DAYS_A_YEAR, HOUR
from emetui.core.tec.correction import FITTED, Correction
from emetui.core.tec.flux import Flux

_PLASMASPHERE_TECU = 9.0
"""Assumed: the plasmasphere's TEC at the magnetic equator. Maps count it, and PyIRI does not."""

# The northern pole of the Earth's magnetic dipole.
_POLE_LAT_RAD = np.radians(79.74)
_POLE_LON_RAD = np.radians(-71.78)

# The table's grid, as scripts/build_climate.py lays it out. It has every month, and every hour.
_LOWEST_FLUX = 70
_FLUX_STEP = 60
_LAT_STEP_DEG = 5
_LON_STEP_DEG = 15
_MID_MONTHS = np.array([-17, 14, 45, 73, 104, 134, 165, 195, 226, 257, 287, 318, 348, 379]) + 0.5
"""Noon of the 15th, in days into the year, from last December to next January."""


@cache
def _table() -> Floats:
    """TECU as [flux, month, hour, latitude, longitude]."""
    with np.load(DATA / "climate.npz") as bundle:
        table: Floats = np.square(bundle["sqrt_vtec_x20"] / np.float32(20), dtype=np.float32)
    return table


def climate_tecu(t: Floats, lat_deg: Floats, lon_deg: Floats, flux: Floats) -> Floats:
    """The table's vertical TEC at this solar flux, with the plasmasphere."""
    table = _table()
    fluxes, months, hours, lats, lons = table.shape
    month = np.interp(t / DAY % DAYS_A_YEAR, _MID_MONTHS, np.arange(-1.0, months + 1))
    axes = [
        open_axis((flux - _LOWEST_FLUX) / _FLUX_STEP, fluxes),
        wrapped_axis(month, months),
        wrapped_axis(t / HOUR, hours),
        open_axis((lat_deg + 90) / _LAT_STEP_DEG, lats),
        wrapped_axis((lon_deg + 180) / _LON_STEP_DEG, lons),
    ]
    # Extrapolated to a very low flux, the table could go under zero.
    ionosphere_tecu = np.maximum(multilinear(table, axes), 0)
    return np.asarray(ionosphere_tecu + plasmasphere_tecu(lat_deg, lon_deg))


def plasmasphere_tecu(lat_deg: Floats, lon_deg: Floats) -> Floats:
    """The TEC above the ionosphere. It goes as the squared cosine of the dipole latitude."""
    return _PLASMASPHERE_TECU * (1 - sin_dipole_lat(lat_deg, lon_deg) ** 2)


def sin_dipole_lat(lat_deg: Floats, lon_deg: Floats) -> Floats:
    """The sine of the latitude, counted from the equator of the Earth's magnetic dipole."""
    lat = np.radians(lat_deg)
    lon = np.radians(lon_deg)
    sine: Floats = np.sin(lat) * np.sin(_POLE_LAT_RAD)
    sine += np.cos(lat) * np.cos(_POLE_LAT_RAD) * np.cos(lon - _POLE_LON_RAD)
    return sine


def corrected_tecu(
    t: Floats, lat_deg: Floats, lon_deg: Floats, flux_sfu: Floats, correction: Correction
) -> Floats:
    """The table's vertical TEC, corrected by season and by region."""
    effective_sfu = correction.effective_flux(t, lat_deg, flux_sfu)
    tecu = climate_tecu(t, lat_deg, lon_deg, effective_sfu)
    return tecu * correction.regional_factor(t, lat_deg, lon_deg)


def expected_tecu(t: Floats, lat_deg: Floats, lon_deg: Floats, flux: Flux) -> Floats:
    """The climate's best guess of the vertical TEC."""
    flux_sfu = flux.felt_at(t)
    # A flux that the operator has fixed drives the table as it stands.
    if flux.fixed is not None:
        return climate_tecu(t, lat_deg, lon_deg, flux_sfu)
    return corrected_tecu(t, lat_deg, lon_deg, flux_sfu, FITTED)
