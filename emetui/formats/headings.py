"""What a table's headings mean, and which line holds them."""

import csv
import re
from collections.abc import Mapping
from typing import NamedTuple

_DELIMITERS = ",;\t| "
_COMMENT = re.compile(r"\s*(#|//|%|!)")
_MOST_CANDIDATES = 2000


class Spelling(NamedTuple):
    names: str
    """With spaces between. Of two columns that could be meant, the earlier name wins."""
    units: str = ""
    """What may follow a name. With `kw=kW`, a bare number in that column is taken as kW."""


DEGREES = "deg degrees"
BAND = Spelling("band freq frequency qrg mhz", "mhz khz=kHz ghz=GHz")
Columns = Mapping[str, Spelling]


class Heading(NamedTuple):
    text: str
    column: str = ""
    rank: int = 0
    unit: str = ""
    strange_unit: str = ""
    """What stands in brackets after a known name, and is not known."""


class Header(NamedTuple):
    line: int
    delimiter: str
    headings: list[Heading]
    body_at: int


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text).lower()


def heading_of(text: str, columns: Columns) -> Heading:
    """`Time (UT)`, `gain_dBd` and `Pol [deg]` are a name and a unit."""
    text = text.strip()
    name, *remark = re.split(r"\s*[([]", text, maxsplit=1)
    unit = re.sub(r"^in ", "", "".join(remark).rstrip(")] "))
    # Digits alone, as in (0-180), say nothing new; so does a pattern like hh:mm.
    if re.fullmatch(r"(?i)[\W\d]*|([dhmsy]{2,}\W*)+(ut|utc)?", unit):
        unit = ""
    whole, strange = _squeezed(name + unit), Heading(text)
    for column, spelling in columns.items():
        for rank, known in enumerate(spelling.names.split()):
            for spelled in ["", *spelling.units.split()] if whole.startswith(known) else ():
                written, _, meant = spelled.partition("=")
                if whole == known + written:
                    return Heading(text, column, rank, meant)
            if unit and _squeezed(name) == known:
                strange = Heading(text, column, rank, strange_unit=unit)
    return strange


def split_cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []
    while cells and not cells[-1].strip():
        del cells[-1]
    return cells


def find_header(text: str, columns: Columns, needs: tuple[tuple[str, ...], ...]) -> Header | None:
    """`needs` are groups of columns, and a header has one of each group.

    A title or comment can name the same things, so of the lines above the first data the one that
    fits those data best is taken.
    """
    found: list[Header] = []
    names = "|".join(name[:3] for column in needs[0] for name in columns[column].names.split())
    could_be, tried, first_data = re.compile(names), 0, ""
    for number, match in enumerate(re.finditer(r"(.*)\n?", text), 1):
        line, at = match[1], match.end()
        is_candidate = len(line) < 5000 and could_be.search(line.lower())
        if is_candidate and (header := _as_header(line, number, at, columns, needs)):
            found.append(header)
        elif not is_comment(line) and re.search(r"\d", line):
            tried += 1
            if found or tried >= _MOST_CANDIDATES:
                first_data = line
                break

    def fit(header: Header) -> tuple[bool, bool, int]:
        cells = split_cells(first_data, header.delimiter)
        return len(cells) > 1, len(cells) == len(header.headings), header.line

    return max(found, key=fit, default=None)


def _as_header(
    line: str, number: int, body_at: int, columns: Columns, needs: tuple[tuple[str, ...], ...]
) -> Header | None:
    line = line.lstrip(" #/%!")
    for delimiter in _DELIMITERS:
        joined = re.sub(r" +(?=[([])", "", line) if delimiter == " " else line
        headings = [heading_of(cell, columns) for cell in split_cells(joined, delimiter)]
        present = {heading.column for heading in headings}
        if all(present.intersection(group) for group in needs):
            return Header(number, delimiter, headings, body_at)
    return None
