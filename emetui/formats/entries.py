"""An entry of the station book, and the lists that entries are imported from."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from emetui.core.modes import band_name
from emetui.errors import InputError
from emetui.formats import quantities
from emetui.formats.headings import BAND, DEGREES, Spelling
from emetui.formats.places import is_locator, parse_call, parse_place, tidy_place
from emetui.formats.station_options import OPTIONS, StationOptions
from emetui.formats.tabular import Row, Table, limit_rows

DETAILS = {**{name: option.parse for name, option in OPTIONS.items()}, "notes": str}
BY_BAND = [name for name, option in OPTIONS.items() if option.by_band]
_COLUMNS = {
    "call": Spelling("call callsign station rufzeichen indicatif"),
    "place": Spelling("place locator qthlocator qthloc maidenhead gridsquare grid wwl loc qra qth"),
    "lat": Spelling("lat latitude", f"{DEGREES} n degn s=S"),
    "lon": Spelling("lon long lng longitude", f"{DEGREES} e dege w=W degw=W"),
    "band": BAND,
    "notes": Spelling("notes note comment comments remarks remark"),
    "antenna": Spelling("antenna ant antennas antenne"),
    **{name: option.headings for name, option in OPTIONS.items()},
}


class Entry(NamedTuple):
    """Values stay as they were typed. A band's own have keys like '2m.pol'."""

    call: str
    place: str
    details: Mapping[str, str]

    def get(self, key: str, band: str = "") -> str:
        return self.details.get(f"{band}.{key}") or self.details.get(key, "")

    def options(self, band: str) -> StationOptions:
        return StationOptions.parse({name: self.get(name, band) for name in OPTIONS})

    @property
    def bands(self) -> list[str]:
        return list(dict.fromkeys(key.rpartition(".")[0] for key in self.details if "." in key))


def parse_entry(call: str, place: str, values: Mapping[str, str]) -> Entry:
    """`values` may have a `band`, to which its antenna and rig then belong."""
    call = parse_call(call)
    parse_place(place)
    band = band_name(quantities.parse_band(values["band"])) if values.get("band") else ""
    details = {}
    for key, parse in DETAILS.items():
        if value := values.get(key, "").strip():
            parsed = parse(value)
            if key in ("pol", "horizon"):
                value = str(parsed)
            elif key == "power" and not re.fullmatch(r"(?i)[\d.,]+ ?(k?w)?", value):
                value = f"{parsed:g}"
            details[f"{band}.{key}" if band and key in BY_BAND else key] = value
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
    notes: list[str] = field(default_factory=list)


def parse_station_list(text: str, name: str) -> StationList:
    """CALL3.TXT, or CSV with a header. Of a repeated call the first counts, as in WSJT-X."""
    found = StationList()
    table = Table.find(text, name, _COLUMNS, ("call",), ("place", "lat"))
    for row in table.rows() if table else _call3_rows(text, name):
        try:
            if row.overflows:
                raise InputError("more cells than the header has")
            place = _place(row)
            entry = parse_entry(row("call"), place, _details(table, row) if table else row.cells)
        except InputError as error:
            found.odd_count += 1
            if len(found.notes) < 5:
                found.notes.append(f"line {row.line}: {error}")
            continue
        if (first := found.entries.get(entry.call)) is None:
            found.entries[entry.call] = entry
        elif set(entry.bands) - set(first.bands):
            found.entries[entry.call] = first._replace(details={**entry.details, **first.details})
        else:
            found.repeats += 1
    if not found.entries:
        cause = f" ({found.notes[0]})" if found.notes else ""
        raise InputError(f"{name} has no stations{cause}; give CALL3.TXT, or CSV with call,place")
    found.notes += table.notes if table else []
    return found


def _unguarded(cell: str) -> str:
    """The apostrophe is what keeps a spreadsheet from taking text for a formula."""
    return re.sub(r"^'(?=[-+=@])", "", cell)


def _place(row: Row) -> str:
    """Coordinates go before anything but a locator, since a QTH may be a town."""
    if row("lat") and row("lon") and not is_locator(row("place")):
        return ",".join(_unguarded(row(axis)).replace(",", ".") for axis in ("lat", "lon"))
    return _unguarded(row("place"))


def _details(table: Table, row: Row) -> dict[str, str]:
    """The optional cells that can be used. What only describes the station becomes a note."""
    cells = row.cells
    cells.update({key: _unguarded(cell) for key, cell in cells.items()})
    if antenna := cells.pop("antenna", ""):
        if quantities.names_a_polarisation(antenna) and "pol" not in cells:
            cells["pol"] = antenna
        else:
            cells["notes"] = f"{row('notes')}; antenna {antenna}".lstrip("; ")
    checks = {"band": quantities.parse_band, **DETAILS}
    parsed = {key: table.optional(row, key, parse) for key, parse in checks.items()}
    usable = {key: row(key) for key, value in parsed.items() if value is not None}
    if row("band") and "band" not in usable:
        # With no band, its antenna and rig would stand for every band.
        rig = [f"{key} {usable.pop(key)}" for key in BY_BAND if key in usable]
        usable["notes"] = f"{row('notes')}; {' '.join([row('band'), *rig])}".lstrip("; ")
    try:
        check_limits(Entry(row("call"), "", usable))
    except InputError as error:
        table.leave_out(row, "max_el", str(error))
        del usable["max_el"]
    return usable


def _call3_rows(text: str, name: str) -> Iterator[Row]:
    limit_rows(text, name)
    # The one that follows the call: decimal commas may outnumber the semicolons between cells.
    delimiter = max(",;\t", key=re.findall(r"(?m)^[^,;\t\n]*([,;\t])", text[:100_000]).count)
    for number, line in enumerate(text.split("\n"), 1):
        call, place, *rest = (cell.strip(' "\xa0\t') for cell in [*line.split(delimiter), ""])
        if (call or place) and not call.startswith(("//", "#")) and call.upper() != "ZZZZZZ":
            if rest and all(map(quantities.is_number, (place, rest[0]))):
                place = f"{place};{rest.pop(0)}".replace(",", ".")
            notes = " ".join(filter(None, rest))
            yield Row(number, {"call": call, "place": place, "notes": notes}, [], overflows=False)
