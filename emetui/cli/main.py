"""The `emetui` command: choose what to run, and turn every failure into one line."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import NoReturn, TextIO

from emetui.errors import EmetuiError
from emetui.render.lines import clean
from emetui.system import is_closed_pipe

_OBJECTS_BETWEEN_COLLECTIONS = 5000
"""Python's own 700 would have the collector run many times while one page is drawn."""
_CANCELLED_STATUS = 130
"""What a shell reports for Ctrl-C."""


def main(argv: list[str]) -> int:
    """Run the command in these arguments, and return its exit status."""
    try:
        # Imported late, so that each command pays only for what it uses.
        with _lasting_objects():
            from emetui.cli.arguments import parse

            command, args = parse(argv)
            module, _, function = command.runs.partition(":")
            work = getattr(import_module(f"emetui.cli.{module}"), function)
        status: int | None = work(args)
        sys.stdout.flush()
    except EmetuiError as error:
        return _fail(str(error), error.exit_status)
    except KeyboardInterrupt:
        return _fail("cancelled", _CANCELLED_STATUS)
    except OSError as error:
        _discard(sys.stdout)
        if is_closed_pipe(error):
            # After 2>&1, the notes go to the same pipe.
            _discard(sys.stderr)
            return 0
        return _fail(f"{error.filename or 'output'}: {error.strerror or error}", 1)
    return status or 0


def _discard(stream: TextIO) -> None:
    """Redirect a dead stream to the null device, so that Python's flush at exit cannot fail."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _lasting_objects() -> Iterator[None]:
    """Exempt what is made in this block from garbage collection: imports live to the end anyway."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        gc.enable()


def _fail(message: str, status: int) -> int:
    print(f"emetui: {clean(message)}", file=sys.stderr)
    return status


def run() -> NoReturn:
    """The entry point of the `emetui` command."""
    # The matrices here are tiny: BLAS's threads would only cost start-up time and memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(main(sys.argv[1:]))
