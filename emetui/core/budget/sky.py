"""The noise of the sky behind the Moon."""

from functools import cache

import numpy as np

from emetui.core.arrays import DATA, Floats
from emetui.core.geometry import lat_lon_deg

ICRS_TO_GALACTIC = np.array(
    [
        [-0.0548755604, -0.8734370902, -0.4838350155],
        [+0.4941094279, -0.4448296300, +0.7469822445],
        [-0.8676661490, -0.1980763734, +0.4559837762],
    ]
)
_BACKGROUND_K = 2.7


@cache
def _fitted_patches() -> Floats:
    return np.loadtxt((DATA / "sky.txt").read_text().splitlines())


def patches_k(patches: Floats, lat_deg: Floats, lon_deg: Floats) -> Floats:
    """A sum of bell-shaped patches in galactic coordinates: peak, centre and widths of each."""
    peak_k, lat, lon, lat_width, lon_width = patches.T[:, :, None]
    across, along = (lat_deg - lat) / lat_width, ((lon_deg - lon + 180) % 360 - 180) / lon_width
    return np.asarray((peak_k * np.exp(-0.5 * (across**2 + along**2))).sum(axis=0))


def from_408_mhz(freq_mhz: float) -> float:
    """How much brighter the Galaxy is on this frequency."""
    return float((408 / freq_mhz) ** 2.6)


def sky_k(freq_mhz: float, celestial: Floats) -> Floats:
    """Fitted only to the strip of sky that the Moon can reach."""
    t408 = patches_k(_fitted_patches(), *lat_lon_deg(ICRS_TO_GALACTIC @ celestial))
    return (t408 - _BACKGROUND_K) * from_408_mhz(freq_mhz) + _BACKGROUND_K
