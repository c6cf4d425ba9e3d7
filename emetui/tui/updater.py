"""Updating the maps from the app: on a key, or in the background if the settings ask for it."""

import time
from collections.abc import Callable

from emetui.core.span import HOUR
from emetui.errors import EmetuiError, Progress
from emetui.monitor.events import Reload
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Say
from emetui.monitor.view import view_span
from emetui.tui.jobs import Jobs

_EVERY_S = HOUR / 2


class Updater:
    def __init__(self, monitor: Monitor, jobs: Jobs, say: Callable[[Say], None]) -> None:
        self._monitor, self._jobs, self._say = monitor, jobs, say
        self._due = 0.0

    def tick(self) -> None:
        state = self._monitor.state
        is_due = state.view and time.monotonic() >= self._due and not self._jobs.is_running(self)
        if is_due and state.profile.settings.value("auto_update"):
            self._start(quiet=True)

    def toggle(self) -> None:
        if not self._jobs.is_running(self):
            return self._start(quiet=False)
        self._jobs.cancel(self)
        self._say(Say("Update cancelled."))
        self._monitor.send(Reload())

    def _start(self, quiet: bool) -> None:
        state, self._due = self._monitor.state, time.monotonic() + _EVERY_S
        # What has been published goes by the real date, also in a replay.
        now_s = time.time() if state.is_replay else state.now_s

        def work(progress: Progress) -> str:
            from emetui.update import headline, update

            span = view_span(state.query, state.now_s)
            return headline(update(state.profile.settings, span, now_s, progress))

        def report(text: str) -> None:
            if not quiet:
                self._say(Say(f"Updating: {text} (u cancels)", seconds=60))

        def done(text: str) -> None:
            if not quiet:
                self._say(Say(text, seconds=12))
            self._monitor.send(Reload())

        def failed(error: EmetuiError) -> None:
            self._say(Say(f"Update: {error}.", "dim" if quiet else "error"))

        self._jobs.start(self, work, done, failed, report)
