"""Ground gain: an antenna that looks at the horizon also sees the Moon mirrored in flat ground."""

from typing import NamedTuple

import numpy as np

from emetui.core.antenna import Antenna
from emetui.core.arrays import Complexes, Floats
from emetui.core.budget.beam import gain_off_axis_dbi
from emetui.core.echo import wavelength_m
from emetui.core.station import Mast


class _Surface(NamedTuple):
    permittivity: float
    conductivity_s_m: float


# The textbook values for average ground and for salt water.
_LAND = _Surface(13, 0.005)
_SEA = _Surface(80, 5.0)

_LOWEST_EL_DEG = 0.05
"""At zero the reflection would cancel the signal exactly, and the gain be minus infinity."""


class GroundGain(NamedTuple):
    """The ground gain at one end of a path."""

    gain_db: Floats
    uneven_fields: Complexes | None
    """[H or V, n]: each field divided by the size of the stronger. None for pure H or V."""


def ground_gain(antenna: Antenna, fields: Complexes) -> GroundGain:
    """An antenna's ground gain, from `ground_fields`. Only pure H or V keeps its polarisation."""
    horizontal, vertical = abs(fields)
    if str(antenna) == "H":
        return GroundGain(20 * np.log10(horizontal), None)
    if str(antenna) == "V":
        return GroundGain(20 * np.log10(vertical), None)
    stronger = np.maximum(horizontal, vertical)
    return GroundGain(20 * np.log10(stronger), fields / stronger)


def ground_fields(freq_mhz: float, mast: Mast, gain_dbi: float, el_deg: Floats) -> Complexes:
    """[H or V, n]: the field toward the Moon, against that of the same antenna aimed at it."""
    length_m = wavelength_m(freq_mhz)
    sin_el = np.sin(np.radians(np.maximum(el_deg, _LOWEST_EL_DEG)))

    # Fresnel's coefficients of reflection.
    surface = _SEA if mast.over_sea else _LAND
    permittivity = surface.permittivity - 60j * surface.conductivity_s_m * length_m
    root = np.sqrt(permittivity - 1 + sin_el**2)
    horizontal = (sin_el - root) / (sin_el + root)
    vertical = (permittivity * sin_el - root) / (permittivity * sin_el + root)

    # The reflected ray goes further by twice the height times sin(elevation).
    delay = np.exp(-4j * np.pi * mast.height_m * sin_el / length_m)
    off_axis = 10 ** ((gain_off_axis_dbi(gain_dbi, el_deg) - gain_dbi) / 20)
    return np.asarray(off_axis * (1 + np.array([horizontal, vertical]) * delay))
