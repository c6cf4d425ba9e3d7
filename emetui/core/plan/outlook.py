"""What comes next, seen from one minute of a forecast."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools
from emetui.core.forecast import Forecast

_CLEARLY_BETTER = 0.08


class Outlook(NamedTuple):
    """Rows of the forecast, or None where this pass has no such thing in view."""

    moonset: int | None
    closes: int | None
    opens: int | None
    """The next times that a two-way path does."""
    guessed_null: int | None
    """Where the likeliest angle would close it, though the chance stays over half."""
    best: int | None
    """Where the chance is clearly better than now."""
    sure_until: int | None


def outlook(forecast: Forecast, row: int) -> Outlook:
    def first(happens: Bools, before: int | None) -> int | None:
        later = np.flatnonzero(happens[row + 1 : before])
        return row + 1 + int(later[0]) if len(later) else None

    is_open, moonset = forecast.is_open, first(~forecast.up, None)
    flips = np.diff(is_open, prepend=is_open[0])
    ahead = np.nan_to_num(forecast.chance[row:moonset]).round(2)
    return Outlook(
        moonset,
        first(flips & ~is_open, moonset),
        first(flips & is_open, moonset),
        first(~forecast.is_clear, moonset) if forecast.is_clear[row] else None,
        row + int(ahead.argmax()) if ahead.max() > ahead[0] + _CLEARLY_BETTER else None,
        first(forecast.unsure, moonset),
    )
