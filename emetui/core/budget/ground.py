"""Ground gain: an antenna that looks at the horizon also sees the Moon mirrored in flat ground."""

import numpy as np

from emetui.core.arrays import Complexes, Floats
from emetui.core.budget.beam import gain_off_axis_dbi
from emetui.core.echo import wavelength_m
from emetui.core.station import Mast

# Permittivity, and conductivity in S/m.
_LAND, _SEA = (13, 0.005), (80, 5.0)


def ground_fields(freq_mhz: float, mast: Mast, gain_dbi: float, el_deg: Floats) -> Complexes:
    """[H or V, n]: the field toward the Moon, against that of the same antenna aimed at it."""
    length_m, sin = wavelength_m(freq_mhz), np.sin(np.radians(np.maximum(el_deg, 0.05)))
    permittivity, conductivity = _SEA if mast.over_sea else _LAND
    ground = permittivity - 60j * conductivity * length_m
    root = np.sqrt(ground - 1 + sin**2)
    mirrored = np.array(
        [(sin - root) / (sin + root), (ground * sin - root) / (ground * sin + root)]
    )
    beam = 10 ** ((gain_off_axis_dbi(gain_dbi, el_deg) - gain_dbi) / 20)
    return np.asarray(beam * (1 + mirrored * np.exp(-4j * np.pi * mast.height_m * sin / length_m)))
