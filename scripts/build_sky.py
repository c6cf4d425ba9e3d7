"""Fit the bundled sky temperature to the 408 MHz survey of Haslam et al.

Usage: build_sky.py haslam408.dat (180 x 360 little-endian int16 in 0.1 K, as WSJT shipped it)
"""

import sys

import numpy as np
from scipy.optimize import least_squares

from emetui.core.arrays import DATA
from emetui.core.budget.sky import ICRS_TO_GALACTIC, patches_k
from emetui.core.geometry import Site, lat_lon_deg

BEAM_DEG = 12.0
# Peak K, latitude, longitude and their widths: a floor, the two crossings of the Milky Way, haloes.
FIRST_GUESS = [
    [15, 0, 0, 500, 500],
    [200, 0, 5, 6, 30],
    [40, 0, 5, 18, 40],
    [15, 20, 0, 35, 50],
    [20, 0, 185, 8, 40],
    [8, -10, 185, 25, 40],
    [5, 60, 290, 15, 30],
]


def moon_strip():
    """Galactic unit vectors within 6 degrees of the ecliptic."""
    lat, lon = np.meshgrid(np.arange(-6.0, 7, 2), np.arange(0.0, 360, 2))
    x, y, z = Site(lat.ravel(), lon.ravel()).up
    cos, sin = np.cos(np.radians(23.439)), np.sin(np.radians(23.439))
    return ICRS_TO_GALACTIC @ np.array([x, cos * y - sin * z, sin * y + cos * z])


def smoothed_k(survey_k, directions):
    lat, lon = np.meshgrid(np.arange(-90.0, 90), np.arange(360.0), indexing="ij")
    cells, area = Site(lat.ravel(), lon.ravel()).up, np.cos(np.radians(lat.ravel()))
    sharpness = (2.355 / np.radians(BEAM_DEG)) ** 2
    beams = (area * np.exp(sharpness * (direction @ cells - 1)) for direction in directions.T)
    return np.array([np.average(survey_k, weights=beam) for beam in beams])


if __name__ == "__main__":
    strip = moon_strip()
    truth_k = smoothed_k(np.fromfile(sys.argv[1], "<i2") / 10, strip)

    def error_db(flat):
        return 10 * np.log10(patches_k(flat.reshape(-1, 5), *lat_lon_deg(strip)) / truth_k)

    bounds = [
        np.tile(b, len(FIRST_GUESS)) for b in ([0, -90, -360, 3, 3], [2e3, 90, 360, 1e3, 1e3])
    ]
    fit = least_squares(error_db, np.ravel(FIRST_GUESS), bounds=bounds, x_scale="jac")
    header = (
        "Fitted to the 408 MHz survey of Haslam et al. (1982) by scripts/build_sky.py\n"
        "peak K, galactic latitude, longitude, width in latitude, in longitude"
    )
    np.savetxt(DATA / "sky.txt", fit.x.reshape(-1, 5), "%9.3f", header=header)
    print(f"rms {np.sqrt(np.mean(fit.fun**2)):.2f} dB, worst {abs(fit.fun).max():.2f} dB")
