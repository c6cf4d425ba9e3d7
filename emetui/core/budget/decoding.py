"""The weakest signal that decodes, as libration spreads it over the tones."""

from dataclasses import replace

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.modes import Mode

_A_PRIORI_DB = 3.6
_HOPELESS_DB = 30.0
_EAR_HZ = 50.0


def smear_hz(freq_mhz: float, spread_hz: Floats, echo_kept: Floats | float) -> Floats:
    """The width that holds half the echo's power, which is what WSJT-X's simulator calls spread."""
    return np.asarray(0.58 * (freq_mhz / 1000) ** 0.3 * np.sqrt(echo_kept) * spread_hz)


def threshold_db(mode: Mode, smear_hz: Floats) -> Floats:
    """`mode` has its submode, if it is one that has any."""
    if not mode.submode:
        return np.asarray(mode.threshold_db + 10 * np.log10(1 + smear_hz / _EAR_HZ))
    spacing = 2 ** mode.submodes.index(mode.submode)
    bauds = smear_hz / mode.baud
    tones = bauds / spacing
    if mode.name == "JT65":
        rise = 3.1 * np.log10(1 + bauds / 1.4) + 0.30 * tones
    elif mode.a_priori:
        rise = 3.4 * np.log10(1 + bauds / 1.7 + 1.6 * (spacing - 1)) + 0.21 * tones - _A_PRIORI_DB
    else:
        rise = 3.1 * np.log10(1 + bauds / 1.4 + 0.6 * (spacing - 1)) + 0.30 * tones
    # Smeared over more tones than was seen to decode, it soon does not at any level.
    most_tones = 20 if spacing == 1 and not mode.a_priori else 30
    rise += np.maximum(tones - most_tones, 0) ** 2 / 4
    return np.asarray(np.minimum(mode.threshold_db + rise, _HOPELESS_DB))


def best_submode(mode: Mode, smear_hz: float) -> Mode:
    choices = [replace(mode, submode=letter) for letter in mode.submodes] or [mode]
    return min(choices, key=lambda one: float(threshold_db(one, np.array(smear_hz))))
