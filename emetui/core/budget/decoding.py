"""Each mode's decoder: the weakest signal that it decodes, and the SNR that it reports."""

from dataclasses import replace
from typing import assert_never

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.modes import MODES, Family, Mode

_A_PRIORI_DB = 3.6
"""Measured with WSJT-X's simulator: what Q65 gains from knowing both calls and the grid."""
_HOPELESS_DB = 30.0
"""The highest threshold that is given. It stands for no decode at any level."""
_JT4_MOST_TONES = 2
"""Assumed: JT4 has only four tones, and was not measured with a smear of more than this many."""
_EAR_HZ = 50.0
"""Assumed: the bandwidth in which an operator hears CW."""

# Measured on WSJT-X's Q65-60A decoder, and rounded: true SNRs, and the mean and scatter of what it
# reports for them. The last of each, where the decoder stalls, is assumed.
_MEASURED_MODE = MODES["Q65-60"]
_TRUE_DB = (-30, -27, -24, -22, -10, -5, 10)
_READS_DB = (-29.5, -28, -24.2, -22.1, -10.3, -6.2, 0)
_SCATTER_DB = (2.1, 2.0, 0.9, 0.6, 0.6, 0.9, 3)
# The other way round, from a report to the true SNR. The scatter makes the two differ: a report
# far under the threshold is mostly of a signal that was not so weak. The first pair is assumed.
_REPORTED_DB = (-40, -30.5, -27, -10, -6.7)
_UNBIASED_DB = (-37, -28.5, -27, -10, -5)
_STALLS_DB = -5
_FAINT_DB = -28
FAINT_SCATTER_DB = 2.0
"""The further standard deviation of a faint report. From the same measurements."""
THRESHOLD_SIGMA_DB = 0.9
"""How gradually the share of periods that decode rises at the threshold. Measured as above."""


def smear_hz(freq_mhz: float, spread_hz: Floats, echo_kept: Floats | float) -> Floats:
    """The width that holds half the echo's power, which is what WSJT-X's simulator calls spread.

    `spread_hz` is from limb to limb. The factor is fitted to how the Moon scatters, and has not
    been checked on the air.
    """
    return np.asarray(0.58 * (freq_mhz / 1000) ** 0.3 * np.sqrt(echo_kept) * spread_hz)


def threshold_db(mode: Mode, smear_hz: Floats) -> Floats:
    """The SNR at which half the periods decode. A mode that has submodes must come with one."""
    match mode.family:
        case Family.Q65:
            rise_db = _q65_rise_db(mode, smear_hz)
        case Family.JT65:
            rise_db = _rise_db(mode, smear_hz, most_tones=20 if mode.spacing == 1 else 30)
        case Family.JT4:
            rise_db = _rise_db(mode, smear_hz, most_tones=_JT4_MOST_TONES)
        case Family.CW:
            rise_db = 10 * np.log10(1 + smear_hz / _EAR_HZ)
        case _:
            assert_never(mode.family)
    if mode.a_priori and mode.family.gains_from_a_priori:
        rise_db = rise_db - _A_PRIORI_DB
    return np.asarray(np.minimum(mode.threshold_db + rise_db, _HOPELESS_DB))


def _q65_rise_db(mode: Mode, smear_hz: Floats) -> Floats:
    """What spread and a wide submode cost Q65. It is fitted to WSJT-X's simulator, to 0.3 dB."""
    bauds = smear_hz / mode.baud
    tones = bauds / mode.spacing
    if mode.a_priori:
        rise_db = 3.4 * np.log10(1 + bauds / 1.7 + 1.6 * (mode.spacing - 1)) + 0.21 * tones
    else:
        rise_db = 3.1 * np.log10(1 + bauds / 1.4 + 0.6 * (mode.spacing - 1)) + 0.30 * tones
    most_tones = 20 if mode.spacing == 1 and not mode.a_priori else 30
    return np.asarray(rise_db + _overspill_db(tones, most_tones))


def _rise_db(mode: Mode, smear_hz: Floats, most_tones: float) -> Floats:
    """What spread costs JT65 and JT4. It agrees with WSJT-X's simulators to about 1 dB."""
    bauds = smear_hz / mode.baud
    tones = bauds / mode.spacing
    rise_db = 3.1 * np.log10(1 + bauds / 1.4) + 0.30 * tones
    return np.asarray(rise_db + _overspill_db(tones, most_tones))


def _overspill_db(tones: Floats, most_tones: float) -> Floats:
    """The further rise in threshold where a signal is smeared over more than `most_tones`.

    No such signal was ever seen to decode, so it is assumed to fail fast.
    """
    return np.asarray(np.maximum(tones - most_tones, 0) ** 2 / 4)


def reads_db(mode: Mode, true_db: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of the reported SNR, for a true one that decodes."""
    shift_db = _shift_db(mode)
    mean_db = np.interp(true_db - shift_db, _TRUE_DB, _READS_DB) + shift_db
    return np.asarray(mean_db), np.asarray(np.interp(true_db - shift_db, _TRUE_DB, _SCATTER_DB))


def unbiased_db(mode: Mode, reported_db: float) -> float:
    """The true SNR that a reported one stands for."""
    shift_db = _shift_db(mode)
    if reported_db - shift_db < min(_REPORTED_DB):
        return reported_db
    return float(np.interp(reported_db - shift_db, _REPORTED_DB, _UNBIASED_DB)) + shift_db


def is_faint(mode: Mode, reported_db: float) -> bool:
    """Whether a report is so near the threshold that it scatters more than others."""
    return reported_db - _shift_db(mode) < _FAINT_DB


def has_stalled(mode: Mode, reported_db: float) -> bool:
    """Whether a report is so strong that it says only that the SNR is at least this."""
    return reported_db - _shift_db(mode) >= _STALLS_DB


def _shift_db(mode: Mode) -> float:
    """Every mode is assumed to err as the measured one, at the same height over its threshold."""
    return mode.threshold_db - _MEASURED_MODE.threshold_db


def best_submode(mode: Mode, smear_hz: float) -> Mode:
    """The mode with the submode that has the lowest threshold at this smear."""
    if not mode.submodes:
        return mode
    choices = [replace(mode, submode=letter) for letter in mode.submodes]
    return min(choices, key=lambda choice: float(threshold_db(choice, np.array(smear_hz))))
