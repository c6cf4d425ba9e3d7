"""Showing where the antenna points and, only when asked, keeping it on the Moon."""

import math
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from typing import NamedTuple

from emetui.core.plan.tracking import Bearing, Mount, RotatorPlan, plan_course, why_hidden
from emetui.core.span import MINUTE, as_datetime
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.shack.clock import Clock
from emetui.shack.link import News, Post, ShackLink
from emetui.shack.rotctld import Refused, Rotctld

# All assumed, from common rotators: how far off is off, what counts as moving, and a whole turn.
_OFF_TARGET_DEG = 3.0
_MOVED_DEG = 0.5
_LONGEST_TURN_S = 6 * MINUTE
# rotctld reports each limit plus its own offset, and accepts the limit minus it. So a true limit
# may lie twice the offset from the reported one. Offsets up to half of these are coped with.
_AZ_LIMIT_ERROR_DEG = 180
_EL_LIMIT_ERROR_DEG = 20


class _Move(NamedTuple):
    """Where the rotator should have been sent, and the nearest that rotctld accepted."""

    wanted: Bearing
    sent: Bearing


class _SeenPosition(NamedTuple):
    position: Bearing
    at_s: float


class RotatorLink(ShackLink):
    """The link to rotctld. It takes its time from the clock, and never from the screen."""

    name = "Rotator"
    poll_s = 2.0
    timeout_s = 8.0
    patience_s = 15.0
    """How long the antenna may stand off its target before that is said."""

    def __init__(
        self, address: tuple[str, int], settings: Mapping[str, float], clock: Clock, post: Post
    ) -> None:
        """`settings` are the operator's values for fields of `Mount`, in degrees."""
        super().__init__(clock, post)
        self._address = address
        self._settings = settings
        self._wake = threading.Event()
        self._is_stop_owed = False
        self._course: RotatorPlan | None = None
        self._last_move: _Move | None = None
        self._last_moving: _SeenPosition | None = None
        self._on_target_at_s = 0.0
        self.tracking: Station | None = None
        """The station whose Moon is being followed."""

    def track(self, home: Station) -> None:
        """Begin to follow the Moon as `home` sees it."""
        if self._clock.is_replay:
            raise InputError("The rotator is never moved during a replay.")
        if why := why_hidden(home, self._clock.now()):
            raise InputError(f"There is nothing to track: {why}.")
        self._course = None
        self._last_move = None
        self._last_moving = None
        self.tracking = home
        self._wake.set()

    def stop(self) -> None:
        """End the tracking, and have the rotator told to stop."""
        self.tracking = None
        self._is_stop_owed = True
        self._wake.set()

    def close(self) -> None:
        """End the link, but wait for a moving antenna to be told to stop."""
        if self.tracking:
            self.stop()
        super().close()
        self._wake.set()
        if self._is_stop_owed and self._thread.is_alive():
            self._thread.join(2 * self.timeout_s)

    def _failed(self, error: OSError) -> str:
        cause = "no answer" if isinstance(error, TimeoutError) else super()._failed(error)
        return f"{cause[:1].lower()}{cause[1:]}; trying again"

    def _hint(self, error: OSError) -> str:
        _, port = self._address
        return f"Is rotctld running? Start it like: rotctld -m MODEL -r /dev/ttyUSB0 -t {port}"

    def _keep_trying(self) -> None:
        super()._keep_trying()
        with suppress(OSError), closing(Rotctld(self._address, self.timeout_s)) as rotator:
            self._stop_if_owed(rotator)

    def _run(self) -> None:
        with closing(Rotctld(self._address, self.timeout_s)) as rotator:
            self._stop_if_owed(rotator)
            mount = self._mount(rotator)
            self._last_move = None
            while True:
                self._wake.clear()
                self._stop_if_owed(rotator)
                if self._closing.is_set():
                    return
                position = rotator.position()
                if home := self.tracking:
                    self._follow(rotator, mount, home)
                self._report(mount, position)
                self._wake.wait(self.poll_s)

    def _mount(self, rotator: Rotctld) -> Mount:
        """The rotator's limits. The settings narrow what rotctld allows; they cannot widen it."""
        reported = rotator.limits()
        values = {**reported, **self._settings}
        for name, limit in reported.items():
            if name.startswith("min"):
                values[name] = max(limit, values[name])
            else:
                values[name] = min(limit, values[name])
        if rotator.is_south_zero:
            values["az_offset"] = values.get("az_offset", 0) - 180
        return Mount(**values)

    def _stop_if_owed(self, rotator: Rotctld) -> None:
        if not self._is_stop_owed:
            return
        self._is_stop_owed = False
        try:
            rotator.stop()
        except OSError as error:
            if not isinstance(error, Refused) or error.may_pass:
                self._is_stop_owed = True
                raise
            self._post(News(f"The rotator may still be turning; it was not stopped: {error}."))

    def _follow(self, rotator: Rotctld, mount: Mount, home: Station) -> None:
        now_s = self._clock.now()
        if why := why_hidden(home, now_s):
            self._end(why)
            return
        target = self._target(mount, home, now_s)
        if target is None:
            self._end("the Moon is outside the rotator's range")
            return
        if self._last_move and mount.apart_deg(self._last_move.wanted, target) < mount.dead_band:
            return
        try:
            self._point(rotator, mount, target, home)
        except Refused as refusal:
            if refusal.may_pass:
                raise
            self._end(f"{refusal} (az {target.az_deg:.0f} el {target.el_deg:.0f})")

    def _point(self, rotator: Rotctld, mount: Mount, target: Bearing, home: Station) -> None:
        """Send the rotator to the target, or as near as rotctld's own offsets allow."""
        refusal = None
        for bearing in self._bearings_for(target, mount):
            # The key to stop may have been pressed meanwhile.
            if self.tracking is not home:
                return
            try:
                rotator.point(bearing)
            except Refused as error:
                if not error.is_out_of_range:
                    raise
                refusal = error
            else:
                self._last_move = _Move(target, bearing)
                return
        assert refusal
        raise refusal

    def _bearings_for(self, target: Bearing, mount: Mount) -> Iterator[Bearing]:
        """Yield the bearings to try, starting with the target.

        After it come its azimuth 360 degrees round, and then elevations further from a limit.
        """
        azimuths_deg = [target.az_deg]
        lowest_deg = self._settings.get("min_az", mount.min_az - _AZ_LIMIT_ERROR_DEG)
        highest_deg = self._settings.get("max_az", mount.max_az + _AZ_LIMIT_ERROR_DEG)
        for az_deg in (target.az_deg - 360, target.az_deg + 360):
            if lowest_deg <= az_deg <= highest_deg:
                azimuths_deg.append(az_deg)

        elevations_deg = [target.el_deg]
        from_middle_deg = target.el_deg - (mount.min_el + mount.max_el) / 2
        from_limit_deg = min(target.el_deg - mount.min_el, mount.max_el - target.el_deg)
        room_deg = min(_EL_LIMIT_ERROR_DEG - from_limit_deg, abs(from_middle_deg))
        for step_deg in range(1, int(room_deg) + 1):
            elevations_deg.append(target.el_deg - math.copysign(step_deg, from_middle_deg))

        for el_deg in elevations_deg:
            for az_deg in azimuths_deg:
                yield Bearing(az_deg, el_deg)

    def _target(self, mount: Mount, home: Station, now_s: float) -> Bearing | None:
        """Where the rotator should be now. A new course is planned if the old one has run out."""
        if self._course and self._course.mount == mount:
            target = self._course.target(now_s)
            if target:
                return target
        course = plan_course(mount, home, now_s)
        self._course = course
        if course is None:
            return None
        is_past_north = course.az_deg.min() < 0 or course.az_deg.max() > 360
        if course.turns_s or course.leaves_s:
            self._post(News(f"Tracking, but the rotator {_outlook(course)} UTC."))
        elif is_past_north:
            ends = f"az {course.az_deg[0]:.0f} to {course.az_deg[-1]:.0f}"
            advice = "If the rotator cannot, give its limits in settings.toml."
            self._post(News(f"Tracking past the rotator's zero, from {ends}. {advice}"))
        return course.target(now_s)

    def _end(self, why: str) -> None:
        self.stop()
        self._post(News(f"Tracking is off: {why}."))

    def _report(self, mount: Mount, position: Bearing | None) -> None:
        text = "reports no position"
        if position:
            text = f"az {position.az_deg - mount.az_offset:z.1f}"
            if mount.elevates:
                text += f" el {position.el_deg - mount.el_offset:z.1f}"
        course = self._course
        move = self._last_move
        if not (self.tracking and course and move):
            self._say(text, healthy=True)
        elif position and self._is_stuck(mount, position, move.sent):
            self._say(f"{text}, NOT FOLLOWING the Moon", healthy=False)
        else:
            self._say(", ".join(filter(None, [text, "TRACKING", _outlook(course)])), healthy=True)

    def _is_stuck(self, mount: Mount, position: Bearing, sent: Bearing) -> bool:
        """Whether the antenna is off target, and has stood still or been turning for too long."""
        now_s = time.monotonic()
        if self._last_moving is None or mount.apart_deg(position, sent) <= _OFF_TARGET_DEG:
            self._last_moving = _SeenPosition(position, now_s)
            self._on_target_at_s = now_s
        elif mount.apart_deg(position, self._last_moving.position) >= _MOVED_DEG:
            self._last_moving = _SeenPosition(position, now_s)
        still_for_s = now_s - self._last_moving.at_s
        off_for_s = now_s - self._on_target_at_s
        return still_for_s > self.patience_s or off_for_s > _LONGEST_TURN_S


def _outlook(course: RotatorPlan) -> str:
    if course.turns_s:
        return f"turns right round at {as_datetime(course.turns_s):%H:%M}"
    if course.leaves_s:
        return f"loses the Moon at {as_datetime(course.leaves_s):%H:%M}"
    return ""
