"""An antenna's beam, from its gain alone, and what a narrow one misses of the Moon."""

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.echo import wavelength_m

# For a station whose gain is not known.
_USUAL_MHZ, _USUAL_DBI = (50, 144, 432, 1296, 10368, 47088), (14, 20, 24, 31, 43, 52)
_DIFFUSE_GHZ, _DIFFUSE_SHARES = (0.44, 1.3, 8, 35), (0.20, 0.25, 0.35, 0.85)


def dish_gain_dbi(diameter_m: float, freq_mhz: float) -> float:
    efficiency = 0.45 if freq_mhz > 40_000 else 0.6
    return float(10 * np.log10(efficiency * (np.pi * diameter_m / wavelength_m(freq_mhz)) ** 2))


def usual_gain_dbi(freq_mhz: float) -> float:
    return float(np.interp(np.log(freq_mhz), np.log(_USUAL_MHZ), _USUAL_DBI))


def beamwidth_deg(gain_dbi: float) -> float:
    return float(np.sqrt((38_000 if gain_dbi < 18 else 28_000) / 10 ** (gain_dbi / 10)))


def gain_off_axis_dbi(gain_dbi: float, off_deg: Floats) -> Floats:
    """The main lobe, the mean of the side lobes, or the back."""
    widths = abs(off_deg) / beamwidth_deg(gain_dbi)
    side_lobes = gain_dbi - 13 - 25 * np.log10(np.maximum(widths, 1.6))
    return np.asarray(np.maximum(np.maximum(gain_dbi - 12 * widths**2, side_lobes), -10))


def filled(disc_deg: Floats | float, beam_deg: float) -> Floats:
    """The mean gain over a disc in the beam's centre, as a share of the peak."""
    x = np.log(2) * (disc_deg / beam_deg) ** 2
    return np.asarray(-np.expm1(-x) / x)


def echo_kept(freq_mhz: float, moon_deg: Floats, beams_deg: tuple[float, float]) -> Floats:
    """The share of the whole Moon's echo that both beams take in."""
    ghz, both_deg = freq_mhz / 1000, (beams_deg[0] ** -2 + beams_deg[1] ** -2) ** -0.5
    diffuse = np.interp(np.log(ghz), np.log(_DIFFUSE_GHZ), _DIFFUSE_SHARES)
    glint = 1 / np.sqrt(1 + 0.1 * ghz**0.55 * np.log(2) * (moon_deg / both_deg) ** 2)
    return np.asarray((1 - diffuse) * glint + diffuse * filled(moon_deg, both_deg))
