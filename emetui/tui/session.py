"""The app's state: what is asked, the last good answer, and the message of the moment."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from emetui.core.modes import band_name
from emetui.core.sked import Reading
from emetui.core.span import MINUTE, stamp
from emetui.errors import EmetuiError, InputError
from emetui.render import status
from emetui.render.lines import Line
from emetui.services.desk import Desk
from emetui.services.request import Request
from emetui.services.view import View, build_view, path_key, view_span
from emetui.shack.clock import Clock
from emetui.store.book import load_book
from emetui.store.readings import PathReadings
from emetui.store.settings import Settings, save_settings
from emetui.store.toml_file import Keys
from emetui.tui.jobs import Jobs
from emetui.tui.launch import Launch

_MESSAGE_S = 6.0
_ROLL_EVERY_S = 30 * MINUTE
_RECENT_KEPT = 12


class Session:
    def __init__(self, desk: Desk, clock: Clock, launch: Launch, jobs: Jobs) -> None:
        self.desk, self.clock, self.jobs = desk, clock, jobs
        self.request = launch.request
        self.view: View | None = None
        self.live, self.bell, self.home_first = launch.live, launch.bell, launch.home_first
        self.unsaved = ""
        self.swapped = False
        """Home is the DX for now, which must not outlast the run."""
        self.window_filter: dict[str, str] = {}
        self.on_view: Callable[[View], None] = lambda _: None
        self.on_change: Callable[[], None] = lambda: None
        self._held = dict(launch.held)
        self._asked_s = clock.now()
        self._message: tuple[Line, float] = [], 0.0
        self._notes_given: set[str] = set()
        self._launch_notes = launch.notes
        self._to_save: dict[Keys, Any] = {}
        self._saving = threading.Lock()

    # Messages

    def say(self, text: str, role: str = "strong", seconds: float = _MESSAGE_S) -> None:
        self._message = [(text, role)] if text else [], time.monotonic() + seconds
        self.on_change()

    def complain(self, error: EmetuiError) -> None:
        self.say(str(error), "error", 2 * _MESSAGE_S)

    @property
    def message(self) -> Line:
        line, until = self._message
        return line if time.monotonic() < until else []

    # Asking

    def ask(self, request: Request) -> None:
        """Raises InputError for a mistake, and then nothing has changed."""
        now_s = self.clock.now()
        span = view_span(request, now_s)
        self.desk.path(request.with_stand_ins())
        if not request.is_rolling and span.start_s % MINUTE == 0:
            # '+2h' and '18:30' must not slide as the clock goes on.
            request = replace(request, start=stamp(span.start_s))
        self.request = request
        self.refresh()

    def refresh(self) -> None:
        self._asked_s = now_s = self.clock.now()
        desk, request, held, live = self.desk, self.request, dict(self._held), self.live
        if request.home and request.dx:
            self.jobs.start(
                "view",
                lambda _: build_view(desk, request, now_s, held, live=live),
                self._show,
                self._fall_back,
            )

    def tick(self) -> None:
        """Move on with the clock, also when it jumps, and save what is waiting."""
        moved_s = self.clock.now() - self._asked_s
        rolls = self.live or self.request.is_rolling
        if rolls and not -1 < moved_s < _ROLL_EVERY_S and not self.jobs.is_running("view"):
            self.refresh()
        if self._to_save and not self.jobs.is_running("save"):
            self.jobs.start("save", lambda _: self.save_now(), self._saved, self.complain)

    def _show(self, view: View) -> None:
        self.view = view
        self._remember_path(view)
        notes = [*self._launch_notes, *view.notes, *status.caveats(view.forecast)]
        if fresh := [note for note in notes if note not in self._notes_given]:
            self._notes_given.update(fresh)
            self.say(" ".join(fresh), "warn")
        self.on_view(view)
        self.on_change()

    def _fall_back(self, error: EmetuiError) -> None:
        """The fields must not name one path above the table of another."""
        if self.view:
            self.request = self.view.request
        self.complain(error)

    def reload_book(self) -> None:
        self.desk = replace(self.desk, book=load_book())
        self.refresh()

    # Settings

    def remember(self, changes: Mapping[Keys, Any]) -> None:
        """In effect at once, and saved within a second or on the way out; but not in a replay."""
        values = self.desk.settings.values
        changes = {keys: value for keys, value in changes.items() if values.get(keys, "") != value}
        if not self.clock.is_replay:
            self._to_save = {**self._to_save, **changes}
        self.desk = replace(self.desk, settings=Settings({**values, **changes}))

    def remember_antenna(self) -> None:
        """The home antenna, for this band."""
        request = self.request
        if request.home.upper() == self.desk.settings.text("home").upper() and self.view:
            self.remember({("home_pol", band_name(self.view.sked.freq_mhz)): request.home_pol})

    def _remember_path(self, view: View) -> None:
        request = view.request
        if self.swapped:
            return
        last: dict[str, Any] = {
            key: getattr(request, key).strip()
            for key in ("home", "dx", "dx_pol", "band", "duration")
        }
        last["recent"] = list(dict.fromkeys([last["dx"], *self.recent]))[:_RECENT_KEPT]
        self.remember({("last", key): value for key, value in last.items()})
        if not self.desk.settings.text("home"):
            self.remember({("home",): last["home"]})

    @property
    def recent(self) -> list[str]:
        return self.desk.settings.texts("last", "recent") or []

    def save_now(self) -> None:
        """From any thread. What cannot be saved is said once, and stays in effect."""
        with self._saving:
            changes, self._to_save = self._to_save, {}
            try:
                if changes:
                    save_settings(changes)
            except EmetuiError as error:
                self.unsaved = str(error)

    def _saved(self, _: None) -> None:
        if self.unsaved and self.unsaved not in self._notes_given:
            self._notes_given.add(self.unsaved)
            self.say(self.unsaved, "error")

    # Readings

    def add_readings(self, readings: list[Reading], *, revive: bool, keep: bool = True) -> None:
        """Saved at once. A replay's, and those that cannot be saved, are only held."""
        assert self.view
        sked = self.view.sked
        try:
            if keep and not self.clock.is_replay:
                PathReadings(sked.home, sked.dx).add(readings, revive=revive)
                readings = []
        except EmetuiError as error:
            self.complain(error)
        self._held[path_key(sked)] = (*self._held.get(path_key(sked), ()), *readings)
        self.refresh()

    def delete_readings(self, readings: list[Reading]) -> None:
        assert self.view
        sked = self.view.sked
        held = self._held.get(path_key(sked), ())
        self._held[path_key(sked)] = tuple(set(held) - set(readings))
        if not self.clock.is_replay:
            PathReadings(sked.home, sked.dx).delete(sorted(readings))
        elif set(readings) - set(held):
            self.refresh()
            raise InputError("a replay changes nothing that is saved")
        self.refresh()
