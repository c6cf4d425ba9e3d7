"""Rebuild the bundled climate table of vertical TEC from PyIRI (some minutes)."""

from pathlib import Path

import numpy as np
from PyIRI.sh_library import IRI_density_1day

TARGET = Path(__file__).parents[1] / "emetui/core/data/climate.npz"
FLUXES = (70, 130, 190)
HOURS = np.arange(24.0)
LATS = np.arange(-90.0, 91, 5)
LONS = np.arange(-180.0, 180, 15)
# Fine steps through the F layer, where nearly all of the content is.
HEIGHTS_KM = np.r_[80:700:10, 700:2000:50, 2000:20001:500].astype(float)


def month_of_vtec(month, flux):
    """VTEC in TECU on the 15th, as [hour, lat, lon]."""
    lon, lat = np.meshgrid(LONS, LATS)
    *_, density = IRI_density_1day(
        2025, month, 15, HOURS, lon.ravel(), lat.ravel(), HEIGHTS_KM, flux, old_output=False
    )
    tecu = np.trapezoid(density, HEIGHTS_KM * 1e3, axis=1) / 1e16
    return tecu.reshape(len(HOURS), len(LATS), len(LONS))


if __name__ == "__main__":
    vtec = np.array([[month_of_vtec(month, flux) for month in range(1, 13)] for flux in FLUXES])
    packed = np.rint(20 * np.sqrt(vtec)).clip(0, 255).astype(np.uint8)
    np.savez_compressed(TARGET, sqrt_vtec_x20=packed)
    print(f"{TARGET.name}: {packed.shape}, {TARGET.stat().st_size} bytes")
