"""Imported stations: one sorted line each, searched in place, so that its size costs no time."""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from pathlib import Path

from emetui.errors import InputError
from emetui.formats.tables.entries import Entry
from emetui.formats.text import opened
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, is_blank, replace
from emetui.store.sorted_lines import lines_starting_with

_TITLE = b"# emetui imported stations, format "


def directory_path() -> Path:
    """Give the path of the imported stations."""
    return folders.folder("data") / "imported.tsv"


def find(call: str) -> Entry | None:
    """Give the imported entry of a call, if there is one."""
    return next(starting_with(call + "\t"), None)


def starting_with(prefix: str) -> Iterator[Entry]:
    """Give the entries whose lines begin with `prefix`, in order of call."""
    path = directory_path()
    if is_blank(path):
        return
    wanted = prefix.encode(errors="replace")
    # Many stations have the same details, which are then parsed once.
    details_of = cache(_parse_details)
    with opened(path) as file:
        version = file.readline().removeprefix(_TITLE).strip()
        check_format(version.decode(errors="replace"), path)
        for line in lines_starting_with(wanted, file):
            try:
                call, place, details = line.decode().rstrip("\r\n").split("\t")
                entry = Entry(call, place, details_of(details))
            except (ValueError, TypeError):
                raise _damaged(path, position=file.tell() - 1) from None
            yield entry


def _parse_details(text: str) -> dict[str, str]:
    return dict(json.loads(text)) if text else {}


def _damaged(path: Path, position: int) -> InputError:
    line_number = path.read_bytes().count(b"\n", 0, position) + 1
    remedy = "mend it, or delete the file and import again"
    return InputError(f"{path} line {line_number} is damaged; {remedy}")


def merge(entries: Iterable[Entry], without: str = "") -> None:
    """Add entries, in place of any with the same calls, and remove the call `without`."""
    path = directory_path()
    with changing(path):
        lines_by_call = {}
        for entry in chain(starting_with(""), entries):
            lines_by_call[entry.call] = _line(entry)
        lines_by_call.pop(without, None)
        title = b"%s%d\n" % (_TITLE, FORMAT)
        replace(path, title + b"".join(sorted(lines_by_call.values())))


def _line(entry: Entry) -> bytes:
    details = json.dumps(entry.details) if entry.details else ""
    return f"{entry.call}\t{entry.place}\t{details}\n".encode()
