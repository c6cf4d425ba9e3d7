"""All that differs between POSIX and Windows."""

import errno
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

IS_WINDOWS = sys.platform == "win32"
LEAST_REAL_CELLS = 2
"""A terminal that reports fewer columns or lines than this does not know how many it has."""
_USUAL_LINES = 24
_TRY_LOCK_EVERY_S = 0.01
# Assumed: two seconds in all is long enough for a virus scanner, or another emetui, to read a file.
_RENAME_TRIES = 40
_TRY_RENAME_EVERY_S = 0.05


def terminal_size(usual_columns: int = 80) -> tuple[int, int]:
    """Return the columns and lines, or the usual ones for a pipe or a serial console."""
    columns, lines = shutil.get_terminal_size((usual_columns, _USUAL_LINES))
    if columns < LEAST_REAL_CELLS:
        columns = usual_columns
    if lines < LEAST_REAL_CELLS:
        lines = _USUAL_LINES
    return columns, lines


def output_is_unicode() -> bool:
    """Tell whether standard output is known to take UTF-8."""
    if IS_WINDOWS:
        # There is no LANG. A console takes UTF-8, and a file or a pipe the local code page.
        return "utf" in (sys.stdout.encoding or "").lower()
    ctype = os.environ.get("LC_CTYPE")
    # Python itself sets this in a C locale, and then it says nothing of the terminal.
    if ctype == "C.UTF-8" and sys.flags.utf8_mode:
        ctype = None
    locale = os.environ.get("LC_ALL") or ctype or os.environ.get("LANG", "")
    return "utf" in locale.lower()


def is_closed_pipe(error: OSError) -> bool:
    """Tell whether an error means that the output's reader has gone, as `head` does."""
    if isinstance(error, BrokenPipeError):
        return True
    # With a file's name, the same number means that Windows does not allow that name.
    return IS_WINDOWS and error.errno == errno.EINVAL and error.filename is None


def move_over(source: Path, target: Path) -> None:
    """Rename a file, replacing any that has the new name.

    Windows refuses while anyone has either file open, even to read it. That seldom lasts.
    """
    for _ in range(_RENAME_TRIES):
        try:
            source.replace(target)
        except PermissionError:
            if not IS_WINDOWS:
                raise
            time.sleep(_TRY_RENAME_EVERY_S)
        else:
            return
    raise PermissionError(errno.EACCES, "another program has it open")


def how_to_set_the_clock() -> str:
    """Return a sentence that says how this machine's clock is set."""
    if IS_WINDOWS:
        return "Set it in Settings, under Time & language, Date & time"
    return "Set it with: sudo date -us 'YYYY-MM-DD HH:MM:SS'"


def _keep_trying(take_lock: Callable[[], None], timeout_s: float) -> None:
    for _ in range(round(timeout_s / _TRY_LOCK_EVERY_S) + 1):
        # A lock that is held raises BlockingIOError on POSIX, and PermissionError on Windows.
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
        """Do nothing: Windows ends a process whose console closes."""

    def group_address(group: str) -> str:
        """What to bind to, to receive a multicast group."""
        return ""

    def stop_until_foreground() -> None:
        """Do nothing: Windows has no job control."""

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
