"""CSV and JSON. Throughout, `kind` is "csv" or "json"."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from emetui.core.arrays import Ints
from emetui.core.forecast import Forecast
from emetui.render.columns import COLUMNS, LAST_COLUMNS, Column
from emetui.render.lines import clean

Cell = str | float | None
Record = Mapping[str, Cell]
"""One row of a result, by the names of its columns."""
Item = TypeVar("Item")
Fields = Mapping[str, Callable[[Item], Cell]]
"""Each column of a result, and how it is read from one of its items."""

_ROWS_AT_ONCE = 2000
_RECORD_DIGITS = 4
_FORMULA_STARTS = ("=", "+", "-", "@")
"""A spreadsheet runs a cell that begins with one of these."""


def _cell_format(column: Column, quote: str) -> str:
    if column.digits is None:
        return f"{quote}%s{quote}"
    return f"%.{column.digits}f"


def _csv_template(columns: Iterable[Column]) -> str:
    cells = [_cell_format(column, quote="") for column in columns]
    return ",".join(["%sZ", *cells]) + "\n"


def _json_template(columns: Iterable[Column]) -> str:
    pairs = ['"utc": "%sZ"']
    for column in columns:
        pairs.append(f'"{column.name}": ' + _cell_format(column, quote='"'))
    return "{" + ", ".join(pairs) + "}"


# A forecast may have millions of rows, and one % format for a whole row is fast. Nothing needs
# escaping, since every word in a forecast is the program's own.
_ALL_COLUMNS = (*COLUMNS.values(), *LAST_COLUMNS)
_CSV_TEMPLATE = _csv_template(_ALL_COLUMNS)
_JSON_TEMPLATE = _json_template(_ALL_COLUMNS)
_FORECAST_NAMES = ("utc", *(column.name for column in _ALL_COLUMNS))


def forecast_text(
    forecasts: Iterable[Forecast], kind: str, every_row: bool, with_contact: bool
) -> Iterator[str]:
    """One file for the successive parts of a span, in pieces as they are worked out.

    Rows with no common Moon are left out, unless `every_row`. The chance of a contact takes longer
    than all the rest, and is left empty unless `with_contact`.
    """
    batches = _batches(forecasts, kind, every_row, with_contact)
    if kind == "csv":
        return chain([_csv_row(_FORECAST_NAMES)], batches)
    return _json_list(batches)


def _batches(
    forecasts: Iterable[Forecast], kind: str, every_row: bool, with_contact: bool
) -> Iterator[str]:
    for forecast in forecasts:
        rows = np.flatnonzero(forecast.up | every_row)
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            yield _rows_text(forecast, rows[first : first + _ROWS_AT_ONCE], kind, with_contact)


def _json_list(items: Iterable[str]) -> Iterator[str]:
    yield "["
    separator = "\n"
    for item in items:
        yield separator + item
        separator = ",\n"
    yield "\n]\n"


def _values(forecast: Forecast, name: str, rows: Ints, with_contact: bool) -> NDArray[Any]:
    if name != "contact_chance":
        return np.asarray(getattr(forecast, name)[rows])
    return forecast.contacts.chances(rows) if with_contact else np.full(len(rows), np.nan)


def _rows_text(forecast: Forecast, rows: Ints, kind: str, with_contact: bool) -> str:
    by_column = [forecast.utc[rows].astype(str).tolist()]
    for column in _ALL_COLUMNS:
        values = _values(forecast, column.name, rows, with_contact)
        if column.digits is not None:
            values = values.round(column.digits) + 0.0  # Adding 0 turns -0 into 0.
        by_column.append(values.tolist())
    by_row = zip(*by_column, strict=True)
    if kind == "csv":
        text = "".join(_CSV_TEMPLATE % row for row in by_row)
        return text.replace(",nan", ",")
    text = ",\n".join(_JSON_TEMPLATE % row for row in by_row)
    return text.replace(": nan", ": null").replace(': ""', ": null")


def row_text(forecast: Forecast, row: int, more: Record, kind: str, is_first: bool) -> list[str]:
    """The lines for one row of a stream. The columns of `more` come before LAST_COLUMNS.

    JSON has an object to a line. CSV has its header before the first row.
    """
    rows = np.array([row])
    text = _rows_text(forecast, rows, kind, with_contact=True).rstrip()
    last_names = [column.name for column in LAST_COLUMNS]
    if kind == "json":
        record = json.loads(text)
        last = {name: record.pop(name) for name in last_names}
        return [json.dumps(record | dict(more) | last) + "\n"]
    first_cells, *last_cells = text.rsplit(",", len(last_names))
    line = ",".join([first_cells, _csv_record(more).rstrip("\n"), *last_cells]) + "\n"
    if is_first:
        return [_csv_row(["utc", *COLUMNS, *more, *last_names]), line]
    return [line]


def records_text(records: Iterable[Record], names: Iterable[str], kind: str) -> Iterator[str]:
    """One file of records, in pieces. They may hold the operator's own text, which is escaped."""
    if kind == "json":
        yield from _json_list(map(_json_record, records))
    else:
        yield _csv_row(names)
        yield from map(_csv_record, records)


def _json_record(record: Record) -> str:
    return json.dumps({name: _tidied(cell) for name, cell in record.items()})


def _csv_record(record: Record) -> str:
    return _csv_row(map(_csv_cell, record.values()))


def _tidied(cell: Cell) -> Cell:
    """A number rounded, and None for NaN or an empty text."""
    if isinstance(cell, float):
        if math.isnan(cell):
            return None
        return round(cell, _RECORD_DIGITS) + 0.0  # Adding 0 turns -0 into 0.
    return None if cell == "" else cell


def _csv_cell(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return _tidied(cell)
    if cell.lstrip().startswith(_FORMULA_STARTS):
        return "'" + clean(cell)
    return clean(cell)


def _csv_row(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()
