"""What comes next, seen from one minute of a forecast."""

from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Bools
from emetui.core.forecast import Forecast
from emetui.core.polarity import Path


@dataclass(frozen=True)
class Outlook:
    """Rows of the forecast, or None where this pass has no such thing in view."""

    moonset: int | None
    change: int | None
    null: int | None
    """When a two-way path next closes."""
    opening: int | None
    lock_ends: int | None


def outlook(forecast: Forecast, row: int) -> Outlook:
    def first(happens: Bools, before: int | None) -> int | None:
        later = np.flatnonzero(happens[row + 1 : before])
        return row + 1 + int(later[0]) if len(later) else None

    codes = forecast.path_codes
    two_way = codes == Path.TWO_WAY
    flips = np.diff(two_way, prepend=two_way[0])
    moonset = first(~forecast.up, None)
    return Outlook(
        moonset,
        first(codes != codes[row], moonset),
        first(flips & ~two_way, moonset),
        first(flips & two_way, moonset),
        first(~forecast.locked, moonset) if forecast.locked[row] else None,
    )
