"""The clock that everything else is handed: the real one, or a replay."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple


class Clock(NamedTuple):
    now: Callable[[], float] = time.time
    replay_speed: float | None = None

    @property
    def is_replay(self) -> bool:
        return self.replay_speed is not None

    def wait_s(self, until_s: float) -> float:
        """In real seconds."""
        speed = 1.0 if self.replay_speed is None else self.replay_speed
        return max(until_s - self.now(), 0) / speed if speed else math.inf


def replay_clock(start_s: float, speed: float) -> Clock:
    began = time.monotonic()
    return Clock(lambda: start_s + (time.monotonic() - began) * speed, speed)
