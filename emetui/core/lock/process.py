"""How the error of a Faraday forecast wanders in time."""

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.span import MINUTE

# A Matern-3/2 process; its length was chosen on the accuracy script's tuning days.
RATE_PER_S = 3**0.5 / (300.0 * MINUTE)
"""The deviation of the error's rate, as a share of the error's own deviation."""
ROUGHNESS_PER_S3 = 4 * RATE_PER_S**3
"""How fast the variance of that rate grows."""
# Travelling disturbances are too quick for the maps, so their size is assumed, not fitted.
_RIPPLE_SHARE, _RIPPLE_S = 0.03, 10.0 * MINUTE


def correlation(lag_s: Floats) -> Floats:
    scaled: Floats = abs(lag_s) * RATE_PER_S
    return (1 + scaled) * np.exp(-scaled)


def ripple_variance(sigma_deg: Floats, since_reading_s: Floats) -> Floats:
    """Room for travelling disturbances, which no reading foretells."""
    return np.asarray(
        2 * (_RIPPLE_SHARE * sigma_deg) ** 2 * (1 - np.exp(-((since_reading_s / _RIPPLE_S) ** 2)))
    )
