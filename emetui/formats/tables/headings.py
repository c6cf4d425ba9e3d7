"""What a table's headings mean, and which line holds them."""

import csv
import re
from collections.abc import Mapping
from typing import NamedTuple

_DELIMITERS = ",;\t| "
_COMMENT = re.compile(r"\s*(#|//|%|!)")
# What a spreadsheet puts in a cell that failed, in any language: #REF!, #¿NOMBRE?, #N/A or ####.
_FAILED_CELL = re.compile(
    r"\s*#([^\sa-z#,;]{2,12}[!?]|N/[ABD]|NV|#{2,}(?=[,;\t] ?[-\d]))([\s,;]|$)"
)
_LINE = re.compile(r"(?P<text>.*)\n?")
_OPENING_BRACKET = re.compile(r"\s*[([]")
_SPACE_BEFORE_BRACKET = re.compile(r" +(?=[([])")
# A remark that names no unit: a range like 0-180, or a pattern like hh:mm UTC.
_NOT_A_UNIT = re.compile(r"(?i)[\W\d]*|([dhmsy]{2,}\W*)+(ut|utc)?")

# These keep the search short in a large file that has no header.
_MOST_DATA_LINES_SEARCHED = 2000
_LONGEST_HEADER = 5000


class Spelling(NamedTuple):
    """The ways in which a column may be headed: in lower case, without punctuation."""

    names: str
    """The names, separated by spaces. If two columns could be meant, the earlier name wins."""
    units: str = ""
    """What may follow a name. With `kw=kW`, a bare number in that column is taken as kW."""

    def unit_after(self, name: str, heading: str) -> str | None:
        """Return the unit to append to bare numbers under a heading, which is mostly ''.

        The answer is None unless the heading is this name, alone or with one of `units`.
        """
        if heading == name:
            return ""
        if heading.startswith(name):
            for unit in self.units.split():
                written, _, meant = unit.partition("=")
                if heading == name + written:
                    return meant
        return None


DEGREES = "deg degrees"
BAND = Spelling("band freq frequency qrg mhz", "mhz khz=kHz ghz=GHz")

Columns = Mapping[str, Spelling]
"""The columns that a kind of table can have, by our own name for each."""
Needs = tuple[tuple[str, ...], ...]
"""Groups of columns. A header must have at least one column of each group."""


class Heading(NamedTuple):
    """One cell of a header, and what it means."""

    text: str
    column: str = ""
    """Our own name for the column, or '' if the heading is not known."""
    rank: int = 0
    """The place of its name among the column's spellings; 0 is the best."""
    unit: str = ""
    """What to append to a bare number in this column."""
    strange_unit: str = ""
    """What stands in brackets after a known name, and is not known."""


class Header(NamedTuple):
    """The line that names a table's columns."""

    line: int
    """The line's number, from 1."""
    delimiter: str
    headings: list[Heading]
    body_at: int
    """The index in the text at which the line after the header begins."""


def is_comment(line: str) -> bool:
    """Tell whether a line begins with #, //, % or !, and not with a spreadsheet's error."""
    return _COMMENT.match(line) is not None and not _FAILED_CELL.match(line)


def heading_of(text: str, columns: Columns) -> Heading:
    """Find which column a heading stands for.

    `Time (UT)`, `gain_dBd` and `Pol [deg]` are each a name and a unit.
    """
    text = text.strip()
    name, unit = _name_and_bracketed_unit(text)
    bare_name = _letters_and_digits(name)
    name_with_unit = _letters_and_digits(name + unit)
    fallback = Heading(text)
    for column, spelling in columns.items():
        for rank, known_name in enumerate(spelling.names.split()):
            known_unit = spelling.unit_after(known_name, name_with_unit)
            if known_unit is not None:
                return Heading(text, column, rank, unit=known_unit)
            if unit and bare_name == known_name:
                fallback = Heading(text, column, rank, strange_unit=unit)
    return fallback


def _name_and_bracketed_unit(text: str) -> tuple[str, str]:
    bracket = _OPENING_BRACKET.search(text)
    if not bracket:
        return text, ""
    name = text[: bracket.start()]
    remark = text[bracket.end() :].rstrip(")] ").removeprefix("in ")
    if _NOT_A_UNIT.fullmatch(remark):
        return name, ""
    return name, remark


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text).lower()


def split_cells(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line of CSV, less the empty ones at its end."""
    reader = csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True)
    try:
        cells = next(reader, [])
    except csv.Error:
        return []
    while cells and not cells[-1].strip():
        del cells[-1]
    return cells


def find_header(text: str, columns: Columns, needs: Needs) -> Header | None:
    """Find the line that names the needed columns.

    A title or comment can name the same things. So of the lines above the first data, the one that
    fits those data best is taken.
    """
    hint = _hint_of(columns, needs[0])
    candidates: list[Header] = []
    data_lines = 0
    first_data = ""
    for number, match in enumerate(_LINE.finditer(text), 1):
        line = match["text"]
        header = None
        if len(line) < _LONGEST_HEADER and hint.search(line.lower()):
            header = _as_header(line, number, match.end(), columns, needs)
        if header:
            candidates.append(header)
            # In "#<tab>utc" the mark may head a column of numbers, or only begin a comment.
            if is_comment(line) and not header.headings[0].text:
                candidates.append(header._replace(headings=header.headings[1:]))
        elif _looks_like_data(line):
            data_lines += 1
            if candidates or data_lines >= _MOST_DATA_LINES_SEARCHED:
                first_data = line
                break

    def fit(header: Header) -> tuple[bool, bool, int]:
        cells = split_cells(first_data, header.delimiter)
        splits_the_data = len(cells) > 1
        has_as_many_cells = len(cells) == len(header.headings)
        return splits_the_data, has_as_many_cells, header.line

    return max(candidates, key=fit, default=None)


def _hint_of(columns: Columns, wanted: tuple[str, ...]) -> re.Pattern[str]:
    """Make a quick test for a possible header: the first letters of any of these columns' names."""
    beginnings = []
    for column in wanted:
        beginnings += [name[:3] for name in columns[column].names.split()]
    return re.compile("|".join(beginnings))


def _looks_like_data(line: str) -> bool:
    return not is_comment(line) and re.search(r"\d", line) is not None


def _as_header(
    line: str, number: int, body_at: int, columns: Columns, needs: Needs
) -> Header | None:
    """Read a line as a header, with the first delimiter that gives the needed columns."""
    line = line.lstrip(" #/%!")
    for delimiter in _DELIMITERS:
        if delimiter == " ":
            # Keep `Time (UT)` in one cell.
            cells = split_cells(_SPACE_BEFORE_BRACKET.sub("", line), delimiter)
        else:
            cells = split_cells(line, delimiter)
        headings = [heading_of(cell, columns) for cell in cells]
        present = {heading.column for heading in headings}
        if all(present.intersection(group) for group in needs):
            return Header(number, delimiter, headings, body_at)
    return None
