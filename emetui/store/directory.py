"""Imported stations: one sorted line each, searched in place, so that its size costs no time."""

import json
import mmap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import takewhile
from pathlib import Path

from emetui.errors import InputError
from emetui.formats.entries import Entry
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, replace

_TITLE = b"# emetui imported stations, format "


def directory_path() -> Path:
    return folders.folder("data") / "imported.tsv"


def starting_with(prefix: str) -> Iterator[Entry]:
    """In order of call."""
    wanted = prefix.encode(errors="replace")
    with _opened() as lines:
        if lines is None:
            return
        low, high = lines.tell(), len(lines)
        while low < high:
            start = max(lines.rfind(b"\n", 0, (low + high) // 2) + 1, low)
            lines.seek(start)
            if lines.readline() < wanted:
                low = lines.tell()
            else:
                high = start
        lines.seek(low)
        details_of = cache(lambda text: dict(json.loads(text)) if text else {})
        for line in takewhile(lambda line: line.startswith(wanted), iter(lines.readline, b"")):
            try:
                call, place, details = line.decode().rstrip("\r\n").split("\t")
                yield Entry(call, place, details_of(details))
            except (ValueError, TypeError):
                number = lines[: lines.tell() - 1].count(b"\n") + 1
                remedy = "mend it, or delete the file and import again"
                raise InputError(f"{directory_path()} line {number} is damaged; {remedy}") from None


def merge(entries: Iterable[Entry], without: str = "") -> None:
    path = directory_path()
    with changing(path):
        lines = {entry.call: _line(entry) for entry in starting_with("")}
        lines.update((entry.call, _line(entry)) for entry in entries)
        lines.pop(without, None)
        replace(path, b"%s%d\n" % (_TITLE, FORMAT) + b"".join(sorted(lines.values())))


def _line(entry: Entry) -> bytes:
    details = json.dumps(entry.details) if entry.details else ""
    return f"{entry.call}\t{entry.place}\t{details}\n".encode()


@contextmanager
def _opened() -> Iterator[mmap.mmap | None]:
    """The file, just past its title line."""
    path = directory_path()
    try:
        with path.open("rb") as file:
            lines = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        yield None
        return
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    with lines:
        check_format(lines.readline().removeprefix(_TITLE).strip().decode(errors="replace"), path)
        yield lines
