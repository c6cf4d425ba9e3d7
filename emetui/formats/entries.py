"""An entry of the station book, and the lists that entries are imported from."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from emetui.core.modes import band_name
from emetui.errors import InputError
from emetui.formats import quantities
from emetui.formats.places import parse_call, parse_place, tidy_place
from emetui.formats.tabular import has_header, limit_rows, rows

STATION_FIELDS: dict[str, Callable[[str], object]] = {
    "min_el": quantities.parse_elevation,
    "max_el": quantities.parse_elevation,
    "notes": str,
}
RIG_FIELDS = {
    "power": quantities.parse_power,
    "gain": quantities.parse_gain,
    "noise": quantities.parse_noise,
}
BAND_FIELDS: dict[str, Callable[[str], object]] = {"pol": quantities.parse_antenna, **RIG_FIELDS}
_COLUMNS = {
    "call": ("callsign", "station"),
    "place": ("locator", "grid", "gridsquare", "loc", "qth"),
    "band": ("freq", "freqmhz"),
    "min_el": ("mineldeg",),
    "max_el": ("maxeldeg",),
    "notes": ("note", "comment", "comments"),
    "pol": ("antenna",),
    "power": ("powerw",),
    "gain": ("gaindbi",),
    "noise": ("nf", "nfdb"),
}


class Entry(NamedTuple):
    """Values stay as they were typed. A band's own have keys like '2m.pol'."""

    call: str
    place: str
    details: Mapping[str, str]

    def get(self, key: str, band: str = "") -> str:
        return self.details.get(f"{band}.{key}") or self.details.get(key, "")

    @property
    def bands(self) -> list[str]:
        return list(dict.fromkeys(key.rpartition(".")[0] for key in self.details if "." in key))

    def updated(self, newer: "Entry") -> "Entry":
        return Entry(self.call, newer.place, {**self.details, **newer.details})


def parse_entry(call: str, place: str, values: Mapping[str, str]) -> Entry:
    """`values` may have a `band`, to which its antenna and rig then belong."""
    call = parse_call(call)
    parse_place(place)
    band = band_name(quantities.parse_band(values["band"])) if values.get("band") else ""
    details = {}
    for key, parse in (STATION_FIELDS | BAND_FIELDS).items():
        if value := values.get(key, "").strip():
            parsed = parse(value)
            value = str(parsed) if key == "pol" else value
            details[f"{band}.{key}" if band and key in BAND_FIELDS else key] = value
    return check_limits(Entry(call, tidy_place(place), details))


def check_limits(entry: Entry) -> Entry:
    if entry.get("max_el"):
        low, high = (quantities.parse_elevation(entry.get(k) or "0") for k in ("min_el", "max_el"))
        if low >= high:
            raise InputError(f"{entry.call}: min_el {low:g} is not under max_el {high:g}")
    return entry


@dataclass
class StationList:
    entries: dict[str, Entry] = field(default_factory=dict)
    repeats: int = 0
    odd_count: int = 0
    odd_examples: list[str] = field(default_factory=list)


def parse_station_list(text: str, name: str) -> StationList:
    """CALL3.TXT, or CSV with a header. Of a repeated call the first counts, as in WSJT-X."""
    found = StationList()
    if has_header(text, _COLUMNS, ("call", "place")):
        lines = _csv_lines(text, name)
    else:
        lines = _call3_lines(text, name)
    for number, cells in lines:
        try:
            if cells is None:
                raise InputError("more cells than the header has")
            entry = parse_entry(cells.get("call", ""), cells.get("place", ""), cells)
        except InputError as error:
            found.odd_count += 1
            if len(found.odd_examples) < 5:
                found.odd_examples.append(f"line {number}: {error}")
            continue
        if (first := found.entries.get(entry.call)) is None:
            found.entries[entry.call] = entry
        elif set(entry.bands) - set(first.bands):
            found.entries[entry.call] = entry.updated(first)
        else:
            found.repeats += 1
    if not found.entries:
        cause = f" ({found.odd_examples[0]})" if found.odd_examples else ""
        raise InputError(f"{name} has no stations{cause}; give CALL3.TXT, or CSV with call,place")
    return found


def _csv_lines(text: str, name: str) -> Iterator[tuple[int, dict[str, str] | None]]:
    for row in rows(text, name, _COLUMNS, ("call", "place")):
        # The apostrophe is what keeps a spreadsheet from taking text for a formula.
        cells = {key: re.sub(r"^'(?=[-+=@])", "", cell) for key, cell in row.cells.items()}
        yield row.line, None if row.overflows else cells


def _call3_lines(text: str, name: str) -> Iterator[tuple[int, dict[str, str] | None]]:
    limit_rows(text, name)
    delimiter = max(",;\t", key=text.count)
    for number, line in enumerate(text.split("\n"), 1):
        call, place, *rest = (cell.strip(' "\xa0\t') for cell in [*line.split(delimiter), ""])
        if (call or place) and not call.startswith(("//", "#")) and call.upper() != "ZZZZZZ":
            yield number, {"call": call, "place": place, "notes": " ".join(filter(None, rest))}
