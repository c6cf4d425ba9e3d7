"""The thread that takes what the links send, so that none of it waits for the screen."""

import queue
import threading
import time
from collections.abc import Callable
from typing import Any

# A period's decodes come in a burst, which is worked out once: after a pause, or if it goes on.
_PAUSE_S = 0.3
_LONGEST_BURST_S = 3.0
_IDLE_S = 5.0


class Inbox:
    """Calls `take` with each event in order, and `settle` after each burst and now and then."""

    def __init__(self, take: Callable[[Any], None], settle: Callable[[], None]) -> None:
        self._take = take
        self._settle = settle
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, daemon=True, name="receiver")
        self._starting = threading.Lock()

    def post(self, event: Any) -> None:
        """Hand over an event, from any thread. The first one starts this thread."""
        self._inbox.put(event)
        with self._starting:
            if self._thread.ident is None:
                self._thread.start()

    def close(self, timeout_s: float) -> None:
        """Take what has been posted so far, and end the thread."""
        if self._thread.is_alive():
            self._inbox.put(None)
            self._thread.join(timeout_s)

    def _run(self) -> None:
        burst_began_s: float | None = None
        while True:
            try:
                event = self._inbox.get(timeout=_IDLE_S if burst_began_s is None else _PAUSE_S)
            except queue.Empty:
                pass
            else:
                if event is None:
                    return
                self._take(event)
                burst_began_s = burst_began_s or time.monotonic()
                if time.monotonic() - burst_began_s < _LONGEST_BURST_S:
                    continue
            self._settle()
            burst_began_s = None
