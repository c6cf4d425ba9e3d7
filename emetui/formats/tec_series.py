"""The operator's TEC, as a CSV file of utc,vtec_tecu[,slab_km]."""

import numpy as np

from emetui.core.span import stamp
from emetui.core.tec.series import DEFAULT_SLAB_KM, TecSeries
from emetui.errors import InputError
from emetui.formats.headings import Spelling
from emetui.formats.quantities import is_number, parse_slab, parse_tecu
from emetui.formats.tabular import Table
from emetui.formats.time_columns import SOME_TIME, TIME_COLUMNS, timed_rows

_COLUMNS = {
    **TIME_COLUMNS,
    "vtec_tecu": Spelling("vtec tec tecu itec", "tecu 1016m2 1016elm2"),
    "slab_km": Spelling("slab slabthickness", "km"),
}


def parse_tec_series(text: str, name: str) -> tuple[TecSeries, list[str]]:
    """With notes. A row with no value, or with a number that no TEC can be, is bridged."""
    table = Table.find(text, name, _COLUMNS, ("vtec_tecu",), SOME_TIME)
    if table is None:
        raise InputError(f"{name} has no header line like utc,vtec_tecu")
    table.require_known_units("vtec_tecu")
    samples: dict[float, tuple[float, float]] = {}
    for t, row in timed_rows(table):
        with table.at(row):
            if row("vtec_tecu") and not is_number(row("vtec_tecu")):
                parse_tecu(row("vtec_tecu"))
            vtec = table.optional(row, "vtec_tecu", parse_tecu)
            if vtec is None:
                continue
            slab = table.optional(row, "slab_km", parse_slab) or np.nan
            if samples.setdefault(t, (vtec, slab))[0] != vtec:
                raise InputError(f"a second, different TEC for {stamp(t)}")
    if not samples:
        cause = "".join(f" ({note})" for note in table.notes[:1])
        raise InputError(f"{name} has no rows of TEC under its header{cause}")
    times, vtecs, slabs = np.array([(t, *samples[t]) for t in sorted(samples)]).T
    known = ~np.isnan(slabs)
    if known.any():
        slabs = np.interp(times, times[known], slabs[known])
    else:
        slabs = np.full(len(times), DEFAULT_SLAB_KM)
    return TecSeries(name, times, vtecs, slabs), table.notes
