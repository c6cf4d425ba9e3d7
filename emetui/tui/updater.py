"""Updating the maps from the app: on a key, or in the background if the settings ask for it."""

import time
from typing import TYPE_CHECKING

from emetui.core.span import HOUR
from emetui.errors import EmetuiError
from emetui.services.view import view_span
from emetui.tui.jobs import Job
from emetui.tui.session import Session

if TYPE_CHECKING:
    from emetui.services.update import Report

_EVERY_S = HOUR / 2


class Updater:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._due = 0.0

    def tick(self) -> None:
        session = self._session
        wanted = session.view and session.desk.settings.switch("auto_update")
        if wanted and time.monotonic() >= self._due and not session.jobs.is_running("update"):
            self._start(quiet=True)

    def toggle(self) -> None:
        if self._session.jobs.is_running("update"):
            self._session.jobs.cancel("update")
            self._session.say("Update cancelled.")
            self._session.refresh()
        else:
            self._start(quiet=False)

    def _start(self, quiet: bool) -> None:
        session = self._session
        self._due = time.monotonic() + _EVERY_S
        settings, request, view_s = session.desk.settings, session.request, session.clock.now()
        # What has been published goes by the real date, also in a replay.
        now_s = time.time() if session.clock.is_replay else view_s

        def work(job: Job) -> "Report":
            from emetui.services.update import update

            return update(settings, view_span(request, view_s), now_s, job.progress)

        def report(text: str) -> None:
            if not quiet:
                session.say(f"Updating: {text} (u cancels)", seconds=60)

        def done(result: "Report") -> None:
            if not quiet:
                session.say(result.headline, seconds=12)
            session.refresh()

        def failed(error: EmetuiError) -> None:
            session.say(f"Update: {error}.", "dim" if quiet else "error")

        session.jobs.start("update", work, done, failed, report)
