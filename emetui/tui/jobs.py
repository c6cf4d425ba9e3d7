"""Work done off the screen's thread, so that it never holds up a key."""

import threading
import time
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

from emetui.errors import EmetuiError

Result = TypeVar("Result")
_REPORT_EVERY_S = 0.25


class _Cancelled(Exception):
    pass


class Job:
    def __init__(self, report: Callable[[str], None]) -> None:
        self.cancelled = False
        self._report, self._reported_at = report, 0.0

    def progress(self, text: str) -> None:
        """Called by the work, which ends here if it has been cancelled."""
        if self.cancelled:
            raise _Cancelled
        if time.monotonic() - self._reported_at > _REPORT_EVERY_S:
            self._reported_at = time.monotonic()
            self._report(text)


class Jobs:
    """Daemon threads, not Textual's workers: quitting must not wait for a stalled download."""

    def __init__(self, later: Callable[[Callable[[], Any]], object]) -> None:
        self._later = later
        self._running: dict[object, Job] = {}
        self._to_do: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._idle = threading.Semaphore(0)

    def is_running(self, name: object = None) -> bool:
        return bool(self._running) if name is None else name in self._running

    def cancel(self, name: object) -> None:
        if job := self._running.pop(name, None):
            job.cancelled = True

    def start(
        self,
        name: object,
        work: Callable[[Job], Result],
        done: Callable[[Result], object],
        failed: Callable[[EmetuiError], object] | None = None,
        report: Callable[[str], object] = lambda _: None,
    ) -> None:
        """A newer job cancels one of the same name. The callbacks run on the screen's thread."""
        self.cancel(name)

        def tell(callback: Callable[[Any], object], value: object, last: bool) -> None:
            def unless_cancelled() -> None:
                if not job.cancelled:
                    if last:
                        del self._running[name]
                    callback(value)

            self._later(unless_cancelled)

        def run() -> None:
            try:
                tell(done, work(job), last=True)
            except _Cancelled:
                pass
            except EmetuiError as error:
                tell(failed or _reraise, error, last=True)
            except Exception as error:
                tell(_reraise, error, last=True)

        job = self._running[name] = Job(partial(tell, report, last=False))
        self._to_do.put(run)
        if not self._idle.acquire(blocking=False):
            threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        while True:
            self._to_do.get()()
            self._idle.release()


def _reraise(error: Exception) -> None:
    """A bug in a thread must not pass for work that never ends."""
    raise error
