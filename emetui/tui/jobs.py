"""Work done off the screen's thread, so that it never holds up a key."""

import threading
import time
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Any, TypeVar

from emetui.errors import EmetuiError, Progress

Result = TypeVar("Result")
_REPORT_EVERY_S = 0.25


class _Cancelled(Exception):
    pass


def _reraise(error: Exception) -> None:
    """A bug in a thread must not pass for work that never ends."""
    raise error


class Jobs:
    """Daemon threads, not Textual's workers: quitting must not wait for a stalled download."""

    def __init__(self, later: Callable[[Callable[[], Any]], object]) -> None:
        self._later = later
        self._running: dict[object, Progress] = {}
        self._to_do: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._idle = threading.Semaphore(0)

    def is_running(self, name: object = None) -> bool:
        return bool(self._running) if name is None else name in self._running

    def cancel(self, name: object) -> None:
        self._running.pop(name, None)

    def start(
        self,
        name: object,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object],
        failed: Callable[[EmetuiError], object] = _reraise,
        report: Callable[[str], object] = lambda _: None,
    ) -> None:
        """A newer job cancels one of the same name. The callbacks run on the screen's thread."""
        reported_at = 0.0

        def progress(text: str) -> None:
            nonlocal reported_at
            if self._running.get(name) is not progress:
                raise _Cancelled
            if time.monotonic() - reported_at > _REPORT_EVERY_S:
                reported_at = time.monotonic()
                self._later(partial(tell, report, text, last=False))

        def tell(callback: Callable[[Any], object], value: object, last: bool = True) -> None:
            if self._running.get(name) is progress:
                if last:
                    del self._running[name]
                callback(value)

        def run() -> None:
            try:
                self._later(partial(tell, done, work(progress)))
            except Exception as error:
                self._later(
                    partial(tell, failed if isinstance(error, EmetuiError) else _reraise, error)
                )

        self._running[name] = progress
        self._to_do.put(run)
        if not self._idle.acquire(blocking=False):
            threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        while True:
            self._to_do.get()()
            self._idle.release()
