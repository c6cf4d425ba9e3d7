"""Writing that loses nothing: one writer at a time, and a whole file or none."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
from pathlib import Path

from emetui.errors import EmetuiError, InputError
from emetui.system import locked, move_over

FORMAT = 1
"""The version of every stored file but the readings, which have their own."""
_lock_timeout_s = ContextVar("lock_timeout_s", default=60.0)


def check_format(version: object, path: Path, newest: int = FORMAT) -> None:
    """Refuse a file whose format is not stated, or is newer than this program reads."""
    if not str(version).isdecimal():
        raise InputError(f"{path} does not say its format; it should be {newest}")
    if float(str(version)) > newest:
        raise InputError(
            f"{path} has format {version}, and this emetui reads up to {newest}; upgrade emetui"
        )


def is_zero_filled(path: Path) -> bool:
    """Whether a file holds only zero bytes, as a power cut can leave one."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(1) == b"\0" and not file.read().strip(b"\0")
    return False


def is_blank(path: Path) -> bool:
    """Whether a file is missing, empty or zero-filled, and so is read as holding nothing."""
    return not path.exists() or path.stat().st_size == 0 or is_zero_filled(path)


def damage_notes(*paths: Path) -> list[str]:
    """A note for each of these files that is zero-filled."""
    return [
        f"{path} is damaged: it holds only zeros, as after a power cut. It is taken as empty, "
        f"and the next save sets it aside as {_name_aside(path).name}."
        for path in paths
        if is_zero_filled(path)
    ]


def _name_aside(path: Path) -> Path:
    names = (path.with_name(f"{path.name}.damaged{number or ''}") for number in count())
    return next(name for name in names if not name.exists())


@contextmanager
def waiting_at_most(timeout_s: float) -> Iterator[None]:
    """Let this thread's saves fail sooner where another program holds the lock."""
    before = _lock_timeout_s.set(timeout_s)
    try:
        yield
    finally:
        _lock_timeout_s.reset(before)


@contextmanager
def changing(path: Path) -> Iterator[None]:
    """Lock a file's folder against other instances, and turn a failure to save into one line.

    Hold it from reading the file to replacing it, or another instance's change is lost.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with locked(path.parent, _lock_timeout_s.get()):
            yield
    except OSError as error:
        raise EmetuiError(f"cannot save {path}: {error.strerror}; it is unchanged") from None


def replace(path: Path, data: bytes) -> None:
    """Replace a file's content, whole or not at all. Call it inside `changing`.

    A symbolic link and the file's permissions are kept. A zero-filled file is set aside.
    """
    path = path.resolve()
    # The name is fixed, so that what a killed writer left is reused and never piles up.
    draft = path.with_name(f".{path.name}.new")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            mode = path.stat().st_mode
            if not mode & stat.S_IWUSR:
                raise PermissionError(0, "it is read-only")
            draft.chmod(mode)
        if is_zero_filled(path):
            move_over(path, _name_aside(path))
        move_over(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()
