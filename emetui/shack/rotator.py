"""Showing where the antenna points and, only when asked, keeping it on the Moon."""

import threading
from collections.abc import Callable
from contextlib import closing, suppress
from typing import NamedTuple

from emetui.core.plan.tracking import Limits, aim, is_off_target, moon_bearing
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.shack.clock import Clock
from emetui.shack.link import Link
from emetui.shack.rotctld import Refused, Rotctld


class TrackingEnded(NamedTuple):
    why: str


class RotatorLink(Link):
    """It works out the Moon from the clock itself: no time on the screen can reach it."""

    name = "Rotator"
    poll_s = 2.0
    timeout_s = 3.0

    def __init__(self, address: tuple[str, int], clock: Clock, post: Callable[[object], None]):
        super().__init__(post)
        self._address, self._clock = address, clock
        self._wake = threading.Event()
        self._stop_owed = False
        self._sent: tuple[float, float] | None = None
        self.tracking: Station | None = None

    def track(self, home: Station) -> None:
        if self._clock.is_replay:
            raise InputError("The rotator is never moved during a replay.")
        if not home.min_el_deg <= moon_bearing(home, self._clock.now())[1]:
            raise InputError("The Moon is down here, so there is nothing to track.")
        self.tracking, self._sent = home, None
        self._wake.set()

    def stop(self) -> None:
        self.tracking, self._stop_owed = None, True
        self._wake.set()

    def close(self) -> None:
        """Waits for a moving antenna to be told to stop."""
        if self.tracking:
            self.stop()
        super().close()
        self._wake.set()
        if self._stop_owed:
            self._thread.join(self.timeout_s)

    def _failed(self, error: OSError) -> str:
        cause = "no answer" if isinstance(error, TimeoutError) else super()._failed(error).lower()
        return f"{cause}; trying again"

    def _keep_trying(self) -> None:
        super()._keep_trying()
        if self._stop_owed:
            with suppress(OSError), closing(Rotctld(self._address, self.timeout_s)) as rotator:
                rotator.stop()

    def _run(self) -> None:
        with closing(Rotctld(self._address, self.timeout_s)) as rotator:
            limits, self._sent = rotator.limits(), None
            while True:
                self._wake.clear()
                if self._stop_owed:
                    self._stop_owed = False
                    self._send_stop(rotator)
                if self._closing.is_set():
                    return
                position = rotator.position()
                if home := self.tracking:
                    self._follow(rotator, limits, position, home)
                doing = ", TRACKING" if self.tracking else ""
                self._say(f"az {position[0]:.1f} el {position[1]:.1f}{doing}", healthy=True)
                self._wake.wait(self.poll_s)

    def _send_stop(self, rotator: Rotctld) -> None:
        try:
            rotator.stop()
        except Refused as error:
            self._post(TrackingEnded(f"the stop command was {error}"))
        except OSError:
            self._stop_owed = True
            raise

    def _follow(
        self, rotator: Rotctld, limits: Limits, position: tuple[float, float], home: Station
    ) -> None:
        az_deg, el_deg = moon_bearing(home, self._clock.now())
        target = aim(limits, home, az_deg, el_deg, (self._sent or position)[0])
        if el_deg < home.min_el_deg:
            self._end("the Moon has set")
        elif target is None:
            self._end("the Moon is outside the rotator's range")
        # The key may have been pressed while the Moon was being worked out.
        elif is_off_target(self._sent, target) and self.tracking is home:
            try:
                rotator.point(*target)
                self._sent = target
            except Refused as error:
                self._end(str(error))

    def _end(self, why: str) -> None:
        self.stop()
        self._post(TrackingEnded(why))
