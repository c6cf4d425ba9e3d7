"""The calls that have been worked: a band and a call to a line."""

from collections.abc import Iterable
from pathlib import Path

from emetui.core.callsigns import station_call
from emetui.formats.contact_logs.reader import Contact
from emetui.formats.text import read_text
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, is_blank, replace

_TITLE = "# emetui worked stations, format "


def _path() -> Path:
    return folders.folder("data") / "worked.tsv"


def _lines() -> list[str]:
    path = _path()
    if is_blank(path):
        return []
    title, *lines = read_text(path).split("\n")
    check_format(title.removeprefix(_TITLE).strip(), path)
    return [line for line in lines if line.strip()]


def calls(band: str) -> set[str]:
    """Return the calls that have been worked on a band."""
    worked_calls = set()
    for line in _lines():
        match line.upper().split():
            case [line_band, call, *_] if line_band == band.upper():
                worked_calls.add(station_call(call))
    return worked_calls


def bands_by_call() -> dict[str, str]:
    """Return the bands on which each call has been worked, as text like "2m 70cm"."""
    bands: dict[str, str] = {}
    for line in _lines():
        match line.split():
            case [band, call, *_]:
                bands[call.upper()] = f"{bands.get(call.upper(), '')} {band.lower()}".strip()
    return bands


def add(contacts: Iterable[Contact]) -> int:
    """Store contacts, and return how many were new. Lines that are not understood are kept."""
    path = _path()
    with changing(path):
        lines = _lines()
        new_lines = _not_among(lines, contacts)
        if new_lines:
            text = "\n".join([f"{_TITLE}{FORMAT}", *lines, *new_lines]) + "\n"
            replace(path, text.encode())
    return len(new_lines)


def _not_among(lines: list[str], contacts: Iterable[Contact]) -> list[str]:
    known = set(lines)
    given = (f"{contact.band}\t{contact.call}" for contact in contacts)
    return sorted({line for line in given if line not in known})
