"""The shack links as the app uses them: what each report does to the session."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from emetui.core.sked import Reading
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.messages import parse_message
from emetui.formats.places import base_call
from emetui.formats.readings import Wanted, log_readings
from emetui.services.view import View
from emetui.shack.instances import Working
from emetui.shack.link import Link, LinkState
from emetui.shack.map65 import Logged, Map65Link
from emetui.shack.rotator import RotatorLink, RotatorNews
from emetui.shack.wsjtx import Heard, WsjtxLink
from emetui.tui.launch import Launch
from emetui.tui.session import Session


class Shack:
    def __init__(
        self, session: Session, launch: Launch, later: Callable[[Callable[[], Any]], object]
    ) -> None:
        def post(report: object) -> None:
            later(partial(self._take, report))

        self._session, clock = session, session.clock
        mount = session.desk.settings.rotator
        self._rotator = RotatorLink(launch.rotator, mount, clock, post) if launch.rotator else None
        links = [
            WsjtxLink(launch.wsjtx, clock, post) if launch.wsjtx else None,
            Map65Link(launch.map65, clock, post) if launch.map65 else None,
            self._rotator,
        ]
        self._links: list[Link] = [link for link in links if link]
        self.states = {link.name: LinkState(link.name, "starting", False) for link in self._links}
        self.has_wsjtx, self.has_rotator = bool(launch.wsjtx), bool(launch.rotator)
        self._decodes: deque[tuple[str, Heard]] = deque(maxlen=500)
        self._working = Working("", "", "", "", "")
        self._log: Logged | None = None
        self._fed: tuple[Station | None, set[Reading]] = None, set()
        session.on_view = self._view_changed

    def start(self) -> None:
        for link in self._links:
            link.start()

    def close(self) -> None:
        for link in self._links:
            link.close()

    def heard_from(self, dx: Station) -> list[Heard]:
        wanted = base_call(dx.call) or None
        return [one for sender, one in self._decodes if sender == wanted]

    def _take(self, report: object) -> None:
        match report:
            case LinkState():
                self.states[report.link] = report
            case Working():
                self._follow(report)
            case Heard():
                self._decodes.append((base_call(parse_message(report.message).sender), report))
            case Logged():
                self._log = report
                self._feed_lock()
            case RotatorNews():
                self._session.say(report.text, "warn", 60)
        self._session.on_change()

    def _view_changed(self, view: View) -> None:
        self._feed_lock()
        tracked = self._rotator.tracking if self._rotator else None
        if tracked and tracked.locator != view.sked.home.locator:
            self.stop_rotator("Tracking is off: the home station has changed.")

    def _follow(self, working: Working) -> None:
        """Only what has changed in WSJT-X is taken over, so the operator can still look around."""
        session, before, self._working = self._session, self._working, working
        request, own = session.request, working.own_square
        if (
            own not in ("", before.own_square)
            and session.view
            and own != session.view.sked.home.locator[:4]
        ):
            session.say(f"WSJT-X is in {own}, but Home here is not; h changes it.", "warn", 15)
        try:
            if working.band and working.band != before.band:
                request = session.desk.edited(request, band=working.band)
            # Plain Q65 leaves the period to the operator.
            in_use = session.view.sked.mode.name if session.view else ""
            if working.mode != before.mode and not in_use.startswith(working.mode):
                request = replace(request, mode=working.mode)
            if working[:2] != before[:2] and (dx := self._dx_of(working)):
                request = request.edited(dx=dx)
            if request != session.request:
                session.ask(request)
        except InputError as error:
            session.complain(error)

    def _dx_of(self, working: Working) -> str:
        """Empty if the DX stays. A finer locator that is already known goes before WSJT-X's."""
        session, (call, grid) = self._session, working[:2]
        now = session.view.sked.dx if session.view else None
        if now and now.call == call and now.locator.startswith(grid):
            return ""
        entry = session.desk.book.find(call) if call else None
        if entry and entry.place.startswith(grid):
            grid = entry.place
        if call and not grid:
            session.say(f"WSJT-X has {call} but no grid, and the book has none.", "warn")
            return ""
        return f"{call} {grid}".strip()

    def _feed_lock(self) -> None:
        session = self._session
        if not (self._log and session.view and session.view.sked.is_linear):
            return
        sked, mirror = session.view.sked, session.desk.mirrors(session.request)
        found, notes = log_readings(
            self._log.evenings, Wanted(sked.dx, sked.freq_mhz, mirror, 0, 0)
        )
        readings = set(found)
        fresh = readings - self._fed[1] if self._fed[0] == sked.dx else readings
        self._fed = sked.dx, readings
        if fresh:
            if notes:
                session.say(f"MAP65: {notes[0]}", "warn")
            session.add_readings(sorted(fresh), revive=False, keep=not notes)

    def track(self) -> None:
        if not self._rotator or not self._session.view:
            raise InputError("There is no rotator; start with --rotator 127.0.0.1:4533.")
        if self._rotator.tracking:
            return self.stop_rotator()
        if not self.states[self._rotator.name].healthy:
            raise InputError("The rotator is not answering, so tracking stays off.")
        home = self._session.view.sked.home
        self._rotator.track(home)
        self._session.say(f"Tracking the Moon from {home.name}. Space stops.")

    def stop_rotator(self, why: str = "Rotator stopped; tracking is off.") -> None:
        if self._rotator and not self._session.clock.is_replay:
            self._rotator.stop()
            self._session.say(why, "warn")
