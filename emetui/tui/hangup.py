"""Ending cleanly when the terminal goes away, as it does when SSH drops."""

import os
import select
import signal
import sys
import threading
from collections.abc import Callable


def end_on_hangup(last_duties: Callable[[], None]) -> None:
    """Textual would spin on the dead input, or block on the dead output, so it is not asked."""
    once = threading.Lock()

    def end() -> None:
        with once:
            try:
                last_duties()
            finally:
                os._exit(128 + signal.SIGHUP)

    def watch() -> None:
        # With no events asked for, this sleeps until the hang-up, even where SIGHUP never comes.
        terminal = select.poll()
        terminal.register(sys.__stdin__ or 0, 0)
        terminal.poll()
        end()

    threading.Thread(target=watch, daemon=True).start()
    signal.signal(signal.SIGHUP, lambda *_: threading.Thread(target=end).start())
