"""Which of a minute's figures hang on a guessed angle, and so must not be shown as known."""

import math

from emetui.core.forecast import Forecast

_WIDEST_KNOWN_SNR_DB = 10.0
"""Chosen: about twice the range that fading alone gives to eight periods in ten."""


def guess_label(forecast: Forecast, row: int) -> str:
    """What to call the angles of a row if they are a guess; else an empty text."""
    if not forecast.unsure[row]:
        return ""
    is_typical = not forecast.correction_deg[row] and forecast.sources_at(row) == "climate"
    return "a typical day, as an example" if is_typical else "a best guess"


def is_guess(forecast: Forecast, row: int, end: int) -> bool:
    """Whether the loss at one end (0 is home, 1 the DX) hangs on a guessed angle."""
    return bool(forecast.unsure[row] and forecast.angle_counts[end])


def is_snr_known(forecast: Forecast, row: int, end: int) -> bool:
    """Whether one figure can stand for the SNR at one end.

    With a guessed angle it can only where readings have narrowed the SNR itself.
    """
    if math.isnan(forecast.snr_db[end, row]):
        return False
    if not is_guess(forecast, row, end):
        return True
    if not forecast.sked.readings:
        return False
    low_db, high_db = forecast.snr_range_db(end, slice(row, row + 1))
    return bool(high_db[0] - low_db[0] <= _WIDEST_KNOWN_SNR_DB)
