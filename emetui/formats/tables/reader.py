"""The one reader of tables, as people and spreadsheets save them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from emetui.errors import InputError, quoted
from emetui.formats.tables.headings import Columns, Header, Heading, find_header, is_comment
from emetui.formats.text import lines_in

MAX_ROWS = 500_000
# What people write in a cell that has no value.
_GAPS = ("", "-", "--", "---", "?", "na", "n/a", "#n/a", "nan", "null", "unknown")
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]+")
Value = TypeVar("Value")


class Row(NamedTuple):
    """One row of a table. `row("call")` returns the text in that column, or ''."""

    line: int
    cells: dict[str, str]
    """The text by column, without cells that are empty or say "n/a" or the like."""
    others: list[tuple[str, str]]
    """The heading and text of each filled cell that is not in `cells`."""
    overflows: bool
    """Whether it has a filled cell beyond the header's last."""

    def __call__(self, column: str) -> str:
        return self.cells.get(column, "")


class Table:
    """A file's text, with the header that was found in it.

    Read its `rows` first; its `notes` then say whatever was left out or assumed.
    """

    def __init__(self, text: str, name: str, header: Header) -> None:
        limit_rows(text, name)
        self.name = name
        self.uncertainties: list[str] = []
        """What the reader of the rows had to assume, for the notes."""
        self._text = text
        self.header = header
        self._unused_headings: dict[str, None] = {}  # A set that keeps its order.
        self._left_out_counts: Counter[str] = Counter()
        self._first_left_out: dict[str, str] = {}
        self._refuse_repeated_headings()

    def _refuse_repeated_headings(self) -> None:
        known = [heading for heading in self.header.headings if heading.column]
        counts = Counter((heading.column, heading.rank) for heading in known)
        for (column, _rank), count in counts.items():
            if count > 1:
                raise self._error_at(self.header.line, f"more than one column could be {column}")

    def _error_at(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.name} line {line}: {cause}")

    @classmethod
    def find(
        cls, text: str, name: str, columns: Columns, *needs: tuple[str, ...]
    ) -> "Table | None":
        """Return the table whose header has a column of each group in `needs`, if there is one."""
        header = find_header(text, columns, needs)
        return cls(text, name, header) if header else None

    def heading(self, column: str) -> Heading | None:
        """Return the heading that stands for a column: one with a known unit, by the best name."""

        def preference(heading: Heading) -> tuple[bool, int]:
            return bool(heading.strange_unit), heading.rank

        candidates = [heading for heading in self.header.headings if heading.column == column]
        return min(candidates, key=preference, default=None)

    def require_known_units(self, *columns: str) -> None:
        """Refuse the table if one of these columns is in an unknown unit, like `Time (CET)`."""
        for column in columns:
            heading = self.heading(column)
            if heading and heading.strange_unit:
                raise self._error_at(
                    self.header.line,
                    f"{quoted(heading.strange_unit)} in {quoted(heading.text)} is not known; "
                    "give times in UTC and the usual units",
                )

    def rows(self) -> Iterator[Row]:
        """Yield the rows under the header, less comments, empty rows and repeats of the header."""
        header = self.header
        titles = [heading.text.lower() for heading in header.headings]
        # Where two headings mean one column, the better name gets the first chance to fill it.
        best_first = sorted(range(len(titles)), key=lambda index: header.headings[index].rank)
        reader = csv.reader(
            self._body_lines(), delimiter=header.delimiter, skipinitialspace=True, strict=False
        )
        try:
            for raw_cells in reader:
                cells = [cell.strip() for cell in raw_cells]
                repeats_header = [cell.lower() for cell in cells[: len(titles)]] == titles
                if any(cells) and not repeats_header:
                    yield self._row(header.line + reader.line_num, cells, best_first)
        except csv.Error as error:
            raise self._error_at(header.line + reader.line_num, error) from None

    def _body_lines(self) -> Iterator[str]:
        for line in lines_in(self._text, self.header.body_at):
            if is_comment(line):
                # An empty line in its place keeps the lines' numbers right.
                yield "\n"
            else:
                yield line.strip(" ") + "\n"

    def _row(self, line: int, cells: list[str], order: list[int]) -> Row:
        headings = self.header.headings
        by_column: dict[str, str] = {}
        others = []
        for index in order:
            heading = headings[index]
            cell = cells[index] if index < len(cells) else ""
            if cell.lower() in _GAPS:
                continue
            if not heading.column or heading.strange_unit or heading.column in by_column:
                others.append((heading.text, cell))
                self._unused_headings[heading.text or f"column {index + 1}"] = None
            elif heading.unit and _BARE_NUMBER.fullmatch(cell):
                by_column[heading.column] = cell + heading.unit
            else:
                by_column[heading.column] = cell
        return Row(line, by_column, others, overflows=any(cells[len(headings) :]))

    @contextmanager
    def at(self, row: Row) -> Iterator[None]:
        """Name the file and line in any error about a row, and refuse a row that overflows."""
        if row.overflows:
            raise self._error_at(
                row.line,
                "more cells than the header has; with decimal commas, separate by semicolons",
            )
        try:
            yield
        except InputError as error:
            raise self._error_at(row.line, error) from None

    def optional(self, row: Row, column: str, parse: Callable[[str], Value]) -> Value | None:
        """Parse a cell that the row can do without; return None if it is empty or unusable."""
        if not row(column):
            return None
        try:
            return parse(row(column))
        except InputError as error:
            self.leave_out(row, column, str(error))
            return None

    def leave_out(self, row: Row, column: str, why: str) -> None:
        """Record, for the notes, that a cell was not used."""
        self._left_out_counts[column] += 1
        self._first_left_out.setdefault(column, f"line {row.line}: {why}")

    @property
    def notes(self) -> list[str]:
        """Sentences for the operator on assumptions, the cells left out and the unused columns."""
        notes = [f"{self.name}: {uncertainty}" for uncertainty in self.uncertainties]
        for column, count in self._left_out_counts.items():
            note = f"{self.name} {self._first_left_out[column]}. That cell is left out"
            if count > 1:
                note += f", as are {count - 1:,} more under {column}"
            notes.append(note + ".")
        if self._unused_headings:
            unused = ", ".join(quoted(heading) for heading in self._unused_headings)
            notes.append(f"{self.name}: not used: {unused}.")
        return notes


def limit_rows(text: str, name: str, limit: int = MAX_ROWS) -> None:
    """Refuse text with more than `limit` lines."""
    if text.count("\n") > limit:
        raise InputError(f"{name} has more lines than the limit of {limit:,}")
