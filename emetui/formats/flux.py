"""F10.7 and Ap as CelesTrak, GFZ and NOAA SWPC publish it."""

import csv
import json
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from emetui.core.tec.flux import Flux
from emetui.errors import InputError
from emetui.formats.text import MALFORMED, decode

_GFZ_FIELDS, _GFZ_OBSERVED, _GFZ_AP = 28, 25, slice(15, 23)
_CELESTRAK_FIELDS, _CELESTRAK_AP = 32, 22


class _Sample(NamedTuple):
    is_observed: bool
    day: str
    flux: Any
    ap: Any = None


def parse_flux(data: bytes, name: str) -> Flux:
    text = decode(data, name).strip()
    if text.startswith("<"):
        raise InputError(f"{name} is a web page, not solar flux")
    read = _celestrak if "BEGIN OBS" in text else _gfz
    if text.startswith(("[", "{")):
        read = _swpc
    elif "F10.7_OBS" in text[:1000].upper():
        read = _celestrak_csv
    days: dict[bool, dict[int, float]] = {True: {}, False: {}}
    ap: dict[int, float] = {}
    try:
        for sample in read(text):
            day = (date.fromisoformat(sample.day) - date(1970, 1, 1)).days
            if sample.flux is not None and 40 <= float(sample.flux) <= 1000:
                days[sample.is_observed][day] = float(sample.flux)
            if sample.ap is not None and 0 <= float(sample.ap) <= 400:
                ap[day] = float(sample.ap)
    except (*MALFORMED, csv.Error):
        raise InputError(f"{name} is cut short, or is not solar flux") from None
    if not days[True] and not days[False]:
        raise InputError(f"{name} has no solar flux in it")
    return Flux(days[True], days[False], ap=ap)


def _celestrak(text: str) -> Iterator[_Sample]:
    section = ""
    for fields in map(str.split, text.split("\n")):
        if fields[:1] == ["BEGIN"]:
            section = fields[1]
        elif fields[:1] == ["END"]:
            section = ""
        elif section and fields:
            ap = fields[_CELESTRAK_AP] if len(fields) >= _CELESTRAK_FIELDS else None
            yield _Sample(section == "OBSERVED", "-".join(fields[:3]), fields[-3], ap)
    if section:
        raise ValueError


def _celestrak_csv(text: str) -> Iterator[_Sample]:
    for row in csv.DictReader(text.upper().split("\n")):
        if None in row.values():
            raise ValueError
        # INT is a gap that CelesTrak has bridged; PRD and PRM are predictions.
        is_observed = row["F10.7_DATA_TYPE"] in ("OBS", "INT")
        yield _Sample(is_observed, row["DATE"], row["F10.7_OBS"] or None, row.get("AP_AVG") or None)


def _gfz(text: str) -> Iterator[_Sample]:
    for fields in map(str.split, text.split("\n")):
        if fields and not fields[0].startswith("#"):
            if len(fields) != _GFZ_FIELDS:
                raise ValueError
            # Today has no daily Ap yet, but has the three-hourly ones so far.
            known = [float(ap) for ap in fields[_GFZ_AP] if float(ap) >= 0]
            ap = sum(known) / len(known) if known else None
            yield _Sample(True, "-".join(fields[:3]), fields[_GFZ_OBSERVED], ap)


def _swpc(text: str) -> Iterator[_Sample]:
    document = json.loads(text)
    for row in document["data"] if isinstance(document, dict) else document:
        if row.get("metric") == "f107":
            yield _Sample(False, row["time"][:10], row["value"])
        elif row.get("metric") == "ap":
            yield _Sample(False, row["time"][:10], None, row["value"])
        elif "predicted_f10.7" in row:
            yield _Sample(False, row["time-tag"] + "-15", row["predicted_f10.7"])
        elif "flux" in row and row.get("reporting_schedule", "Noon") == "Noon":
            yield _Sample(True, row["time_tag"][:10], row["flux"])
