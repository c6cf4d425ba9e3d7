"""The one reader of tables, as people and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from emetui.errors import InputError
from emetui.formats.times import parse_timestamp

MAX_ROWS = 500_000
_HEADER_WITHIN_LINES = 30
Columns = Mapping[str, tuple[str, ...]]
"""Each column's name, and the other names that it is known by."""
TIME_COLUMNS: Columns = {
    "utc": ("time", "timeutc", "utctime", "datetime", "datetimeutc", "timestamp"),
    "date": ("dateutc", "utcdate"),
}


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    overflows: bool

    def __call__(self, column: str) -> str:
        return self.cells.get(column, "")

    def lacks(self, column: str) -> bool:
        return self(column).lower() in ("", "-", "--", "---", "na", "n/a", "#n/a", "nan", "null")

    def time(self) -> float:
        """From `utc`, with the `date` column if the date stands apart."""
        apart = len(self("utc")) < len("2026-1-1 1:00")
        return parse_timestamp(f"{self('date')} {self('utc')}" if apart else self("utc"))


@contextmanager
def at_row(name: str, row: Row) -> Iterator[None]:
    """Name the file and line in any error about a row."""
    try:
        if row.overflows:
            raise InputError(
                "more cells than the header has; with decimal commas, separate by semicolons"
            )
        yield
    except InputError as error:
        raise InputError(f"{name} line {row.line}: {error}") from None


def has_header(text: str, columns: Columns, required: tuple[str, ...]) -> bool:
    return _find_header(text, columns, required) is not None


def rows(text: str, name: str, columns: Columns, required: tuple[str, ...]) -> Iterator[Row]:
    """The rows under the header, less comments, empty rows and repeats of the header."""
    found = _find_header(text, columns, required)
    if found is None:
        raise InputError(f"{name} has no header line like {','.join(required)}")
    limit_rows(text, name)
    header_line, delimiter, header = found
    if repeated := [column for column in columns if header.count(column) > 1]:
        raise InputError(f"{name} line {header_line}: more than one column could be {repeated[0]}")
    body = io.StringIO(text.split("\n", header_line)[-1] if text.count("\n") >= header_line else "")
    lines = (re.sub(r"^\s*#.*", "", line).strip(" \n") + "\n" for line in body)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=False)
    key_cell = header.index(required[0])
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            key = cells[key_cell] if key_cell < len(cells) else ""
            if any(cells) and _column(key, columns) != required[0]:
                named = dict(zip(header, cells, strict=False))
                yield Row(header_line + reader.line_num, named, any(cells[len(header) :]))
    except csv.Error as error:
        raise InputError(f"{name} line {header_line + reader.line_num}: {error}") from None


def limit_rows(text: str, name: str) -> None:
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} has more lines than the limit of {MAX_ROWS:,}")


def _column(heading: str, columns: Columns) -> str:
    plain = re.sub(r"[\W_]", "", heading).lower()
    for column, others in columns.items():
        if plain == column.replace("_", "") or plain in others:
            return column
    return ""


def _find_header(
    text: str, columns: Columns, required: tuple[str, ...]
) -> tuple[int, str, list[str]] | None:
    for number, line in enumerate(text[:100_000].split("\n")[:_HEADER_WITHIN_LINES], 1):
        for delimiter in ",;\t| ":
            cells = next(csv.reader([line.strip(" #")], delimiter=delimiter, skipinitialspace=True))
            header = [_column(cell, columns) for cell in cells]
            if "utc" not in header and "date" in header:
                header[header.index("date")] = "utc"
            if all(column in header for column in required):
                while not cells[-1].strip():
                    del cells[-1], header[-1]
                return number, delimiter, header
    return None
