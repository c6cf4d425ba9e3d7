"""The clock that everything else is handed: the real one, or a replay."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Clock:
    now: Callable[[], float] = time.time
    replay_speed: float | None = None

    @property
    def is_replay(self) -> bool:
        return self.replay_speed is not None


def replay_clock(start_s: float, speed: float) -> Clock:
    began = time.monotonic()
    return Clock(lambda: start_s + (time.monotonic() - began) * speed, speed)
