"""The operator's TEC, as a CSV file of utc,vtec_tecu[,slab_km]."""

from array import array
from typing import NamedTuple

import numpy as np

from emetui.core.span import stamp
from emetui.core.tec.series import DEFAULT_SLAB_KM, TecSeries
from emetui.errors import InputError
from emetui.formats.tables.headings import Spelling
from emetui.formats.tables.reader import Row, Table
from emetui.formats.tables.time_columns import SOME_TIME, TIME_COLUMNS, timed_rows
from emetui.formats.values.quantities import is_number, parse_slab, parse_tecu

_COLUMNS = {
    **TIME_COLUMNS,
    "vtec_tecu": Spelling("vtec tec tecu itec", "tecu 1016m2 1016elm2"),
    "slab_km": Spelling("slab slabthickness", "km"),
}


class _TecValue(NamedTuple):
    vtec_tecu: float
    slab_km: float
    """NaN where the row has none."""


def parse_tec_series(text: str, name: str) -> tuple[TecSeries, list[str]]:
    """Return the TEC in a file, in order of time, and notes on what was left out.

    A row with no value, or with a number that no TEC can be, is bridged by its neighbours.
    """
    table = Table.find(text, name, _COLUMNS, ("vtec_tecu",), SOME_TIME)
    if table is None:
        raise InputError(f"{name} has no header line like utc,vtec_tecu")
    table.require_known_units("vtec_tecu")

    tecu_at: dict[float, float] = {}
    slabs_km = array("d")
    for t, row in timed_rows(table):
        with table.at(row):
            sample = _sample_of(table, row)
            if sample is None:
                continue
            if t not in tecu_at:
                tecu_at[t] = sample.vtec_tecu
                slabs_km.append(sample.slab_km)
            elif tecu_at[t] != sample.vtec_tecu:
                raise InputError(f"a second, different TEC for {stamp(t)}")
    if not tecu_at:
        cause = f" ({table.notes[0]})" if table.notes else ""
        raise InputError(f"{name} has no rows of TEC under its header{cause}")

    times, in_order = np.unique(np.fromiter(tecu_at, float), return_index=True)
    vtec_tecu = np.fromiter(tecu_at.values(), float)[in_order]
    slab_km = np.array(slabs_km)[in_order]
    has_slab = ~np.isnan(slab_km)
    if has_slab.any():
        slab_km = np.interp(times, times[has_slab], slab_km[has_slab])
    else:
        slab_km = np.full(len(times), DEFAULT_SLAB_KM)
    return TecSeries(name, times, vtec_tecu, slab_km), table.notes


def _sample_of(table: Table, row: Row) -> _TecValue | None:
    cell = row("vtec_tecu")
    if cell and not is_number(cell):
        # A bare number out of range is taken for a fill value. Any other bad cell is an error.
        parse_tecu(cell)
    vtec_tecu = table.optional(row, "vtec_tecu", parse_tecu)
    if vtec_tecu is None:
        return None
    slab_km = table.optional(row, "slab_km", parse_slab)
    return _TecValue(vtec_tecu, np.nan if slab_km is None else slab_km)
