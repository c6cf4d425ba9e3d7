"""The prior of whether a station is still sending: it leaves and returns at steady rates."""

from typing import assert_never

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.reading import Doing
from emetui.core.span import MINUTE

SKED_STAY_S = 400 * MINUTE
"""The mean time until a station leaves that has a sked with home, or is working it. Assumed."""
CQ_STAY_S = 45 * MINUTE
"""The mean stay of a station that calls CQ or works others. Assumed, with a measurement as a guide.

Stations spotted on LiveCQ were heard for 16 minutes on end, on average; but a null ends such a
stretch as surely as leaving does.
"""
DONE_STAY_S = 10 * MINUTE
"""The mean stay of a station that has just ended a contact. Assumed."""
AWAY_S = 20 * MINUTE
"""The mean time until a station that has just left comes back. Assumed.

It grows by the time that the station has been silent: a long break is more often for good.
"""
NEVER_CAME_PROBABILITY = 0.1
"""The probability that a station which is called, and not yet heard, is off the air. Assumed."""


def mean_stay_s(doing: Doing | None) -> float:
    """How long a station goes on sending, on average, by what it was last doing."""
    match doing:
        case None | Doing.CALLS | Doing.REPORT | Doing.ROGER:
            return SKED_STAY_S
        case Doing.CQ | Doing.BUSY:
            return CQ_STAY_S
        case Doing.DONE:
            return DONE_STAY_S
        case _:
            assert_never(doing)


def probability_within(gap_s: Floats | float, mean_s: float) -> Floats:
    """The probability that something which takes `mean_s` on average happens within `gap_s`."""
    return np.asarray(1 - np.exp(-gap_s / mean_s))
