"""Entries of the station book, as text and as records."""

from collections.abc import Iterator, Mapping

from emetui.formats.station_options import OPTIONS
from emetui.render.export import Record
from emetui.render.lines import Line

HEADER: Line = [("Call          Place        Antennas, limits and notes", "strong")]
_BY_BAND = {name: option.unit for name, option in OPTIONS.items() if option.by_band}
# Scripts may count columns, so a new option goes after those that were there first.
_FIRST = ("call", "place", "band", "pol", "power", "gain", "noise", "min_el", "max_el", "notes")
FIELDS = tuple(dict.fromkeys([*_FIRST, *OPTIONS]))


def _bands(details: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """The antenna and rig by band; the band '' stands for any."""
    bands: dict[str, dict[str, str]] = {}
    for name, value in details.items():
        band, _, key = name.rpartition(".")
        if key in _BY_BAND:
            bands.setdefault(band, {})[key] = value
    return bands


def entry_line(call: str, place: str, details: Mapping[str, str]) -> Line:
    parts = []
    for band, rig in _bands(details).items():
        values = (rig[k] + unit * rig[k][-1:].isdigit() for k, unit in _BY_BAND.items() if k in rig)
        parts.append(" ".join([band, *values]).strip())
    if "min_el" in details or "max_el" in details:
        parts.append(f"el {details.get('min_el', 0)} to {details.get('max_el', 90)}")
    parts += [
        f"{key} {details[key]}"
        for key in OPTIONS
        if key in details and key not in (*_BY_BAND, "min_el", "max_el")
    ]
    rigs = "; ".join(parts) + "  " * bool(parts)
    return [
        (f"{call:13} ", "strong"),
        (f"{place:12} {rigs}", ""),
        (details.get("notes", ""), "dim"),
    ]


def entry_records(call: str, place: str, details: Mapping[str, str]) -> Iterator[Record]:
    """One for each band, in the form that `stations import` reads."""
    for band, rig in (_bands(details) or {"": {}}).items():
        own = {"call": call, "place": place, "band": band, **dict.fromkeys(_BY_BAND, ""), **rig}
        yield {key: own.get(key, details.get(key, "")) for key in FIELDS}
