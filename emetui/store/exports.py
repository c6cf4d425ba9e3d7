"""Files that the app exports. They never replace one that is there."""

import os
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import BinaryIO

from emetui.errors import EmetuiError, InputError


def free_name(stem: str, suffix: str) -> str:
    names = (f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def create(name: str) -> BinaryIO:
    try:
        return Path(name).expanduser().absolute().open("xb")
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot write {name}: {reason}; try another name") from None


def fill(file: BinaryIO, pieces: Iterable[bytes]) -> str:
    """Write and close what `create` gave, and say so."""
    try:
        with file:
            file.writelines(pieces)
    except OSError as error:
        raise EmetuiError(f"{file.name} is incomplete: {error.strerror}") from None
    return f"Saved {file.name}"
