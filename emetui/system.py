"""All that differs between POSIX and Windows."""

import os
import select
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

LEAST_REAL_CELLS = 2
"""A terminal that reports fewer columns or lines than this does not know how many it has."""
_USUAL_LINES = 24
_TRY_LOCK_EVERY_S = 0.01


def terminal_size(usual_columns: int = 80) -> tuple[int, int]:
    """Return the columns and lines, or the usual ones for a pipe or a serial console."""
    columns, lines = shutil.get_terminal_size((usual_columns, _USUAL_LINES))
    if columns < LEAST_REAL_CELLS:
        columns = usual_columns
    if lines < LEAST_REAL_CELLS:
        lines = _USUAL_LINES
    return columns, lines


def _keep_trying(take_lock: Callable[[], None], timeout_s: float) -> None:
    for _ in range(round(timeout_s / _TRY_LOCK_EVERY_S) + 1):
        # POSIX tells of a lock that is held by the first, and Windows by the second.
        with suppress(BlockingIOError, PermissionError):
            take_lock()
            return
        time.sleep(_TRY_LOCK_EVERY_S)
    raise TimeoutError(0, "another program is holding it")


if sys.platform == "win32":
    import msvcrt

    @contextmanager
    def locked(folder: Path, timeout_s: float) -> Iterator[None]:
        """Hold a folder against other writers."""
        with (folder / ".lock").open("ab") as file:
            _keep_trying(lambda: msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1), timeout_s)
            try:
                yield
            finally:
                msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)

    def on_hangup(descriptor: int, react: Callable[[], object]) -> None:
        """Windows ends a process whose console closes."""

    def group_address(group: str) -> str:
        """What to bind to, to receive a multicast group."""
        return ""

    def stop_until_foreground() -> None:
        """Windows has no job control."""

else:
    import fcntl
    import termios

    @contextmanager
    def locked(folder: Path, timeout_s: float) -> Iterator[None]:
        """Hold a folder against other writers. What is renamed in it is on the disk afterwards."""
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _keep_trying(lambda: fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB), timeout_s)
            yield
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

    def on_hangup(descriptor: int, react: Callable[[], object]) -> None:
        """React, in a thread, when the far end of a terminal or pipe goes away.

        The poll and SIGHUP may both tell of it, so `react` may be called again, but never while
        it is still running.
        """
        reacting = threading.Lock()

        def react_in_turn() -> None:
            with reacting:
                react()

        def watch() -> None:
            # With no events asked for, this sleeps until the hang-up, even with no SIGHUP.
            far_end = select.poll()
            far_end.register(descriptor, 0)
            far_end.poll()
            react_in_turn()

        threading.Thread(target=watch, daemon=True).start()
        # nohup has set the signal to be ignored, and means it.
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, lambda *_: threading.Thread(target=react_in_turn).start())

    def group_address(group: str) -> str:
        """What to bind to, to receive a multicast group."""
        return group

    def stop_until_foreground() -> None:
        """Stop the whole job, and return once the shell has brought it to the foreground.

        Textual's own way stops this process alone, and at any cost. That hangs the terminal under
        a launcher such as `uv run`, and under `ssh -t` with no shell to go back to. The system
        ignores a plain SIGTSTP that nobody could undo, and this then returns at once.
        """
        # With SIGTERM's plain effect, the shell's `kill` can end the stopped job. Textual's
        # handler of SIGCONT could run late, and take over the terminal a second time.
        handlers = {
            number: signal.signal(number, signal.SIG_DFL)
            for number in (signal.SIGTSTP, signal.SIGCONT, signal.SIGTERM)
        }
        try:
            os.killpg(os.getpgrp(), signal.SIGTSTP)
            # After `bg`, this stops the job again until it has the terminal.
            with suppress(termios.error):
                termios.tcdrain(sys.stdin.fileno())
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
