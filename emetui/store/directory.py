"""Imported stations: one sorted line each, searched in place, so that its size costs no time."""

import heapq
import io
import json
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from emetui.errors import InputError
from emetui.formats.tables.entries import Entry
from emetui.formats.text import opened
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, is_blank, replace
from emetui.store.sorted_lines import lines_starting_with

_TITLE = b"# emetui imported stations, format "
_LINES_IN_A_BATCH = 20_000


def directory_path() -> Path:
    """Return the path of the imported stations."""
    return folders.folder("data") / "imported.tsv"


def find(call: str) -> Entry | None:
    """Return the imported entry of a call, if there is one."""
    return next(starting_with(call + "\t"), None)


def starting_with(prefix: str) -> Iterator[Entry]:
    """Yield the entries whose lines begin with `prefix`, in order of call."""
    path = directory_path()
    if is_blank(path):
        return
    wanted = prefix.encode(errors="replace")
    with opened(path) as file:
        version = file.readline().removeprefix(_TITLE).strip()
        check_format(version.decode(errors="replace"), path)
        for line in lines_starting_with(wanted, file):
            try:
                entry = _entry(line)
            except (ValueError, TypeError):
                raise _damaged(path, position=file.tell() - 1) from None
            yield entry


@lru_cache(maxsize=4096)
def _parse_details(text: str) -> Mapping[str, str]:
    """Parse a line's JSON details. It is cached, since many stations have the same ones."""
    return dict(json.loads(text)) if text else {}


def _damaged(path: Path, position: int) -> InputError:
    line_number = path.read_bytes().count(b"\n", 0, position) + 1
    remedy = "mend it, or delete the file and import again"
    return InputError(f"{path} line {line_number} is damaged; {remedy}")


class Added(NamedTuple):
    """How many stations `merge` was given, and how many repeats it skipped."""

    stations: int
    repeats: int
    """How many entries named a call again, with no new band."""


def merge(entries: Iterable[Entry], without: str = "") -> Added:
    """Add entries, in place of any stored with the same calls, and remove the call `without`."""
    # This takes most of the time, so it is done before the lock is taken.
    new_lines, added = _one_per_call(_in_order(entries))
    path = directory_path()
    with changing(path):
        content = io.BytesIO()
        content.write(b"%s%d\n" % (_TITLE, FORMAT))
        # Of the lines of one call, merge returns that of the earlier source first.
        merged = heapq.merge(new_lines, _in_order(starting_with("")), key=_call_of)
        for call, lines in groupby(merged, key=_call_of):
            if call != without.encode():
                content.write(next(lines))
        replace(path, content.getvalue())
    return added


def _in_order(entries: Iterable[Entry]) -> Iterator[bytes]:
    """Return the entries' lines in order of call. Those of one call keep their own order.

    They are sorted a batch at a time and then packed, which takes a tenth of the memory.
    """
    lines = map(_line, entries)
    batches = []
    while batch := sorted(islice(lines, _LINES_IN_A_BATCH), key=_call_of):
        batches.append(io.BytesIO(b"".join(batch)))
    return heapq.merge(*batches, key=_call_of)


def _one_per_call(in_order: Iterable[bytes]) -> tuple[Iterator[bytes], Added]:
    """Return one line for each call, and the counts.

    Of a repeated call the first line counts, as in WSJT-X. A later one may add another band.
    """
    packed = io.BytesIO()
    stations = 0
    repeats = 0
    for _call, lines in groupby(in_order, key=_call_of):
        line = next(lines)
        for later in map(_entry, lines):
            first = _entry(line)
            if set(later.bands) - set(first.bands):
                line = _line(first._replace(details={**later.details, **first.details}))
            else:
                repeats += 1
        packed.write(line)
        stations += 1
    packed.seek(0)
    return packed, Added(stations, repeats)


def _call_of(line: bytes) -> bytes:
    return line[: line.index(b"\t")]


def _entry(line: bytes) -> Entry:
    call, place, details = line.decode().rstrip("\r\n").split("\t")
    return Entry(call, place, _parse_details(details))


def _line(entry: Entry) -> bytes:
    details = json.dumps(entry.details) if entry.details else ""
    return f"{entry.call}\t{entry.place}\t{details}\n".encode()
