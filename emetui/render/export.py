"""CSV and JSON."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from typing import TypeVar

import numpy as np

from emetui.core.arrays import Ints
from emetui.core.forecast import Forecast
from emetui.render.columns import COLUMNS
from emetui.render.lines import clean

Record = Mapping[str, str | float | None]
Item = TypeVar("Item")
Fields = Mapping[str, Callable[[Item], str | float | None]]
"""Each column of a result, and how it is read from one of its items."""
_ROWS_AT_ONCE = 2000
# One format for a whole row is fast, and safe because every word in it is our own.
_FORMATS = {"utc": "%sZ"} | {
    name: "%s" if column.digits is None else f"%.{column.digits}f"
    for name, column in COLUMNS.items()
}
_PAIRS = [f'"{name}": ' + (f'"{f}"' if "%s" in f else f) for name, f in _FORMATS.items()]


def forecast_text(forecasts: Iterable[Forecast], kind: str, every_row: bool) -> Iterator[str]:
    """In pieces, as they are worked out."""

    def pieces() -> Iterator[str]:
        for forecast in forecasts:
            wanted = np.flatnonzero(forecast.up | every_row)
            for first in range(0, len(wanted), _ROWS_AT_ONCE):
                yield _rows_text(forecast, wanted[first : first + _ROWS_AT_ONCE], kind)

    return chain([_csv_row(_FORMATS)], pieces()) if kind == "csv" else _json_list(pieces())


def _json_list(items: Iterable[str]) -> Iterator[str]:
    yield "["
    for index, item in enumerate(items):
        yield (",\n" if index else "\n") + item
    yield "\n]\n"


def _rows_text(forecast: Forecast, rows: Ints | slice, kind: str) -> str:
    arrays = [forecast.utc[rows].astype(str)]
    for name, column in COLUMNS.items():
        values = getattr(forecast, name)[rows]
        # Adding 0 turns -0 into 0.
        arrays.append(values if column.digits is None else values.round(column.digits) + 0.0)
    cells = zip(*(values.tolist() for values in arrays), strict=True)
    if kind == "csv":
        template = ",".join(_FORMATS.values()) + "\n"
        return "".join(template % row for row in cells).replace(",nan", ",")
    template = "{" + ", ".join(_PAIRS) + "}"
    text = ",\n".join(template % row for row in cells)
    return text.replace(": nan", ": null").replace(': ""', ": null")


def row_text(forecast: Forecast, row: int, more: Record, kind: str, is_first: bool) -> list[str]:
    """One row with `more` after it: a JSON object on a line, or CSV with its header at first."""
    text = _rows_text(forecast, slice(row, row + 1), kind).rstrip()
    if kind == "json":
        return [json.dumps(json.loads(text) | more) + "\n"]
    header = [_csv_row([*_FORMATS, *more])] * is_first
    return [*header, f"{text},{_csv_row(map(_csv_cell, more.values()))}"]


def records_text(records: Iterable[Record], names: Iterable[str], kind: str) -> Iterator[str]:
    """For the smaller results, which may hold the operator's own text."""
    if kind == "json":
        yield from _json_list(json.dumps({k: _value(v) for k, v in one.items()}) for one in records)
    else:
        yield _csv_row(names)
        yield from (_csv_row(map(_csv_cell, one.values())) for one in records)


def _value(value: str | float | None) -> str | float | None:
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, 4) + 0.0
    return None if value == "" else value


def _csv_cell(value: str | float | None) -> str | float | None:
    if not isinstance(value, str):
        return _value(value)
    # A spreadsheet would run it as a formula.
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + clean(value)


def _csv_row(cells: Iterable[object]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerow(cells)
    return out.getvalue()
