"""The clock that everything else is handed: the real one, or a replay."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from emetui.core.span import DAY

REPLAYED_S = 7 * DAY
"""How much further a log is read for a replay."""


class Clock(NamedTuple):
    """A source of the time, in seconds since 1970."""

    now: Callable[[], float] = time.time
    replay_speed: float | None = None
    """How many times faster than real time a replay runs. At 0 it stands still."""

    @property
    def is_replay(self) -> bool:
        """Whether this is any clock but the real one."""
        return self.replay_speed is not None

    def wait_s(self, until_s: float) -> float:
        """Return the real seconds until this clock shows `until_s`."""
        speed = 1.0 if self.replay_speed is None else self.replay_speed
        if speed == 0:
            return math.inf
        return max(until_s - self.now(), 0) / speed


def replay_clock(start_s: float, speed: float) -> Clock:
    """Make a clock that shows `start_s` now, and runs `speed` times as fast as the real one."""
    began = time.monotonic()
    return Clock(lambda: start_s + (time.monotonic() - began) * speed, speed)
