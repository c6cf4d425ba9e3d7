"""Files that the app exports. Each is whole or absent, and never replaces one that is there."""

import errno
import os
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from emetui.errors import EmetuiError, InputError
from emetui.system import move_over


def free_name(stem: str, suffix: str) -> str:
    """Return a name that no file has yet: stem.csv, or else stem-2.csv, and so on."""
    name = stem + suffix
    number = 1
    while os.path.lexists(name):
        number += 1
        name = f"{stem}-{number}{suffix}"
    return name


class Export:
    """A file that is written under a hidden name, and takes its own only when it is whole."""

    def __init__(self, name: str) -> None:
        """Open the draft. A name that cannot be used is an InputError."""
        try:
            self.path = Path(name).expanduser().absolute()
            self._refuse_if_taken()
            self._draft = self.path.with_name(f".emetui-{os.urandom(4).hex()}.part")
            self._file = self._draft.open("xb")
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(f"cannot write {name}: {reason}; try another name") from None
        self.is_saved = False
        self.report = f"{self.path} was not saved: the export was interrupted"
        """Whether the file was saved, and if not why, in a line for the operator."""
        self._has_ended = threading.Event()

    def _refuse_if_taken(self) -> None:
        # Any other failure, as for a name that is too long, is also a reason to refuse.
        with suppress(FileNotFoundError):
            self.path.lstat()
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))

    def write(self, pieces: Iterable[bytes]) -> str:
        """Write the whole content, on any thread, and return `report`.

        A failure raises an EmetuiError with the report as its text.
        """
        try:
            with self._file as file:
                file.writelines(pieces)
                file.flush()
                os.fsync(file.fileno())
            self._refuse_if_taken()
            move_over(self._draft, self.path)
            self.is_saved = True
            self.report = f"Saved {self.path}"
        except OSError as error:
            self.report = f"{self.path} was not saved: {error.strerror}"
            raise EmetuiError(self.report) from None
        finally:
            self.abandon()
            self._has_ended.set()
        return self.report

    def wait(self) -> None:
        """Wait until another thread's `write` has ended."""
        self._has_ended.wait()

    def abandon(self) -> None:
        """Remove what has been written, unless the file is saved already."""
        with suppress(OSError):
            self._draft.unlink()
