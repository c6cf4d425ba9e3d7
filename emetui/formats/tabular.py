"""The one reader of tables, as people and spreadsheets save them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from emetui.errors import InputError, quoted
from emetui.formats.headings import Columns, Header, Heading, find_header, is_comment

MAX_ROWS = 500_000
_GAPS = ("", "-", "--", "---", "?", "na", "n/a", "#n/a", "nan", "null", "unknown")
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]+")
Value = TypeVar("Value")


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    """By column, without the gaps."""
    others: list[tuple[str, str]]
    """The heading and text of each filled cell that is not in `cells`."""
    overflows: bool

    def __call__(self, column: str) -> str:
        return self.cells.get(column, "")


class Table:
    """Read `rows`; then `notes` say whatever was left out or is in doubt."""

    def __init__(self, text: str, name: str, header: Header) -> None:
        limit_rows(text, name)
        self.name, self._text, self._header = name, text, header
        self._unused: dict[str, None] = {}
        self._lost: Counter[str] = Counter()
        self._first_lost: dict[str, str] = {}
        self.doubts: list[str] = []
        meanings = Counter((one.column, one.rank) for one in header.headings if one.column)
        for (column, _), count in meanings.items():
            if count > 1:
                raise InputError(
                    f"{name} line {header.line}: more than one column could be {column}"
                )

    @classmethod
    def find(
        cls, text: str, name: str, columns: Columns, *needs: tuple[str, ...]
    ) -> "Table | None":
        header = find_header(text, columns, needs)
        return cls(text, name, header) if header else None

    def heading(self, column: str) -> Heading | None:
        """The one that stands for this column."""
        own = (one for one in self._header.headings if one.column == column)
        return min(own, key=lambda one: (bool(one.strange_unit), one.rank), default=None)

    def require_known_units(self, *columns: str) -> None:
        for heading in map(self.heading, columns):
            if heading and heading.strange_unit:
                raise InputError(
                    f"{self.name} line {self._header.line}: {quoted(heading.strange_unit)} in "
                    f"{quoted(heading.text)} is not known; give times in UTC and the usual units"
                )

    def rows(self) -> Iterator[Row]:
        """Less comments, empty rows and repeats of the header."""
        header = self._header
        titles = [heading.text.lower() for heading in header.headings]
        best_first = sorted(enumerate(header.headings), key=lambda pair: pair[1].rank)
        body = io.StringIO(self._text[header.body_at :])
        lines = ("\n" if is_comment(line) else line.strip(" \n") + "\n" for line in body)
        reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=False)
        try:
            for raw in reader:
                cells = [cell.strip() for cell in raw]
                if any(cells) and [cell.lower() for cell in cells[: len(titles)]] != titles:
                    yield self._row(header.line + reader.line_num, cells, best_first)
        except csv.Error as error:
            raise InputError(f"{self.name} line {header.line + reader.line_num}: {error}") from None

    def _row(self, line: int, cells: list[str], headings: list[tuple[int, Heading]]) -> Row:
        row = Row(line, {}, [], overflows=any(cells[len(headings) :]))
        for index, heading in headings:
            cell = cells[index] if index < len(cells) else ""
            if cell.lower() in _GAPS:
                continue
            if not heading.column or heading.strange_unit or heading.column in row.cells:
                row.others.append((heading.text, cell))
                self._unused[heading.text or f"column {index + 1}"] = None
            else:
                is_bare = heading.unit and _BARE_NUMBER.fullmatch(cell)
                row.cells[heading.column] = cell + heading.unit if is_bare else cell
        return row

    @contextmanager
    def at(self, row: Row) -> Iterator[None]:
        """Name the file and line in any error about a row."""
        try:
            if row.overflows:
                raise InputError(
                    "more cells than the header has; with decimal commas, separate by semicolons"
                )
            yield
        except InputError as error:
            raise InputError(f"{self.name} line {row.line}: {error}") from None

    def optional(self, row: Row, column: str, parse: Callable[[str], Value]) -> Value | None:
        """A cell that cannot be used costs only itself."""
        try:
            return parse(row(column)) if row(column) else None
        except InputError as error:
            self.leave_out(row, column, str(error))
            return None

    def leave_out(self, row: Row, column: str, why: str) -> None:
        self._lost[column] += 1
        self._first_lost.setdefault(column, f"line {row.line}: {why}")

    @property
    def notes(self) -> list[str]:
        notes = [f"{self.name}: {doubt}" for doubt in self.doubts]
        for column, count in self._lost.items():
            more = f", as are {count - 1:,} more under {column}" * (count > 1)
            notes.append(f"{self.name} {self._first_lost[column]}. That cell is left out{more}.")
        if self._unused:
            notes.append(f"{self.name}: not used: {', '.join(map(quoted, self._unused))}.")
        return notes


def limit_rows(text: str, name: str) -> None:
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} has more lines than the limit of {MAX_ROWS:,}")
