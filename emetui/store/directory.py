"""Imported stations: one sorted line each, searched in place, so that its size costs no time."""

import json
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import takewhile
from pathlib import Path

from emetui.errors import InputError
from emetui.formats.entries import Entry
from emetui.formats.text import opened
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, replace

_TITLE = b"# emetui imported stations, format "


def directory_path() -> Path:
    return folders.folder("data") / "imported.tsv"


def starting_with(prefix: str) -> Iterator[Entry]:
    """In order of call."""
    path, wanted = directory_path(), prefix.encode(errors="replace")
    if not path.exists() or not (size := path.stat().st_size):
        return
    with opened(path) as file:

        def line_after(position: int) -> bytes:
            file.seek(position)
            file.readline()
            return file.readline() or wanted

        check_format(file.readline().removeprefix(_TITLE).strip().decode(errors="replace"), path)
        file.seek(bisect_left(range(size), wanted, key=line_after))
        file.readline()
        details_of = cache(lambda text: dict(json.loads(text)) if text else {})
        for line in takewhile(lambda line: line.startswith(wanted), file):
            try:
                call, place, details = line.decode().rstrip("\r\n").split("\t")
                yield Entry(call, place, details_of(details))
            except (ValueError, TypeError):
                number = path.read_bytes().count(b"\n", 0, file.tell() - 1) + 1
                remedy = "mend it, or delete the file and import again"
                raise InputError(f"{path} line {number} is damaged; {remedy}") from None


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
