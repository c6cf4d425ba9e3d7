"""Clear air from sea level: what it absorbs, and the noise that goes with that."""

import numpy as np

from emetui.core.arrays import Floats

_AIR_K = 272.0
"""Fitted: the mean temperature of the air that absorbs."""


def air_loss_db(freq_mhz: float, el_deg: Floats, vapour_g_m3: float = 7.5) -> Floats:
    """What the air absorbs on one way through it. The numbers are fitted to ITU-R P.676."""
    ghz = freq_mhz / 1000
    # Straight up. Oxygen has its lines at 60 GHz, and water vapour one at 22.235.
    dry_db = ghz**2 * (0.0367 / (ghz**2 + 0.21) + 0.05 / (60 - ghz) ** 2)
    wet_db = vapour_g_m3 * ghz**2 * (1e-5 + 0.00105 / ((ghz - 22.235) ** 2 + 12))
    # The path grows as 1 / sin(elevation), until the Earth's curve limits it.
    sin_squared = np.sin(np.radians(np.maximum(el_deg, 0))) ** 2
    slant_dry_db = dry_db / np.sqrt(sin_squared + 0.0009)
    slant_wet_db = wet_db / np.sqrt(sin_squared + 0.0004)
    return np.asarray(slant_dry_db + slant_wet_db)


def air_k(loss_db: Floats) -> Floats:
    """The noise temperature of air that absorbs `loss_db`."""
    return np.asarray(_AIR_K * (1 - 10 ** (-loss_db / 10)))
