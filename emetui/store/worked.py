"""The calls that have been worked: a band and a call to a line."""

from collections.abc import Iterable
from pathlib import Path

from emetui.formats.contacts import Contact
from emetui.formats.text import read_text
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, replace

_TITLE = "# emetui worked stations, format "


def _path() -> Path:
    return folders.folder("data") / "worked.tsv"


def _lines() -> list[str]:
    if not _path().exists():
        return []
    title, *lines = read_text(_path()).split("\n")
    check_format(title.removeprefix(_TITLE).strip(), _path())
    return [line for line in lines if line.strip()]


def calls(band: str) -> set[str]:
    rows = (line.upper().split() for line in _lines())
    return {row[1] for row in rows if len(row) > 1 and row[0] == band.upper()}


def add(contacts: Iterable[Contact]) -> int:
    """How many were new. Lines that are not understood stay as they are."""
    with changing(_path()):
        lines = _lines()
        new = sorted({f"{one.band}\t{one.call}" for one in contacts} - set(lines))
        if new:
            replace(_path(), "\n".join([f"{_TITLE}{FORMAT}", *lines, *new, ""]).encode())
    return len(new)
