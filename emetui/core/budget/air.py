"""Clear air from sea level: what it absorbs, and the noise that goes with that."""

import numpy as np

from emetui.core.arrays import Floats

_AIR_K = 272.0


def air_loss_db(freq_mhz: float, el_deg: Floats, vapour_g_m3: float = 7.5) -> Floats:
    ghz, sin2 = freq_mhz / 1000, np.sin(np.radians(np.maximum(el_deg, 0))) ** 2
    dry = ghz**2 * (0.0367 / (ghz**2 + 0.21) + 0.05 / (60 - ghz) ** 2)
    wet = vapour_g_m3 * ghz**2 * (1e-5 + 0.00105 / ((ghz - 22.235) ** 2 + 12))
    return np.asarray(dry / np.sqrt(sin2 + 0.0009) + wet / np.sqrt(sin2 + 0.0004))


def air_k(loss_db: Floats) -> Floats:
    return np.asarray(_AIR_K * (1 - 10 ** (-loss_db / 10)))
