"""The operator's TEC, as a CSV file of utc,vtec_tecu[,slab_km]."""

import numpy as np

from emetui.core.span import stamp
from emetui.core.tec.series import DEFAULT_SLAB_KM, TecSeries
from emetui.errors import InputError
from emetui.formats.quantities import parse_number
from emetui.formats.tabular import TIME_COLUMNS, at_row, rows

_COLUMNS = {**TIME_COLUMNS, "vtec_tecu": ("vtec", "tec", "tecu", "tectecu"), "slab_km": ("slab",)}


def parse_tecu(text: str) -> float:
    return parse_number(text, "TEC", 0, 300, "TECU")


def parse_tec_series(text: str, name: str) -> TecSeries:
    """A row with no value, as an ionosonde leaves them, is bridged."""
    samples: dict[float, tuple[float, float]] = {}
    for row in rows(text, name, _COLUMNS, ("utc", "vtec_tecu")):
        with at_row(name, row):
            t = row.time()
            if row.lacks("vtec_tecu"):
                continue
            vtec, slab = parse_tecu(row("vtec_tecu")), np.nan
            if not row.lacks("slab_km"):
                slab = parse_number(row("slab_km"), "slab thickness", 20, 2000, "km")
            if samples.setdefault(t, (vtec, slab))[0] != vtec:
                raise InputError(f"a second, different TEC for {stamp(t)}")
    if not samples:
        raise InputError(f"{name} has no rows of TEC under its header")
    times, vtecs, slabs = np.array([(t, *samples[t]) for t in sorted(samples)]).T
    known = ~np.isnan(slabs)
    slabs = (
        np.interp(times, times[known], slabs[known]) if known.any() else 0 * times + DEFAULT_SLAB_KM
    )
    return TecSeries(name, times, vtecs, slabs)
