"""An entry of the station book, and the lists that entries are imported from."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from emetui.core.modes import band_name
from emetui.errors import InputError
from emetui.formats.tables.headings import BAND, DEGREES, Spelling, is_comment
from emetui.formats.tables.reader import Row, Table, limit_rows
from emetui.formats.text import lines_in
from emetui.formats.values import quantities
from emetui.formats.values.places import is_locator, parse_call, parse_place, tidy_place
from emetui.formats.values.station_options import OPTIONS, StationOptions

DETAILS = {**{name: option.parse for name, option in OPTIONS.items()}, "notes": str}
"""The parser of each detail that an entry can have."""
BY_BAND = [name for name, option in OPTIONS.items() if option.by_band]
"""The details that can differ from band to band."""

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
# 500, 500 W or 1.5kW
_PLAIN_POWER = re.compile(r"(?i)[\d.,]+ ?(k?w)?")
_MOST_NOTED_ROWS = 5

_FIRST_DELIMITER_OF_LINE = re.compile(r"(?m)^[^,;\t\n]*([,;\t])")
_CALL3_SAMPLE_CHARACTERS = 100_000
_MOST_CALL3_LINES = 2_000_000
_CALL3_END_MARK = "ZZZZZZ"


class Entry(NamedTuple):
    """A station in the book, with its values as they were typed."""

    call: str
    place: str
    details: Mapping[str, str]
    """By name, like 'pol'. A detail of one band has a key like '2m.pol'."""

    def get(self, key: str, band: str = "") -> str:
        """Return the band's own value of a detail, or else the one for all bands, or else ''."""
        return self.details.get(f"{band}.{key}") or self.details.get(key, "")

    def options(self, band: str) -> StationOptions:
        """Parse the details that hold on a band."""
        return StationOptions.parse({name: self.get(name, band) for name in OPTIONS})

    @property
    def bands(self) -> list[str]:
        """The bands that have details of their own."""
        bands = []
        for key in self.details:
            band, dot, _name = key.rpartition(".")
            if dot and band not in bands:
                bands.append(band)
        return bands


def parse_entry(call: str, place: str, values: Mapping[str, str]) -> Entry:
    """Check what was typed for a station, and make an entry of it.

    `values` may have a `band`, to which the antenna and rig then belong.
    """
    call = parse_call(call)
    parse_place(place)
    band = ""
    if values.get("band"):
        band = band_name(quantities.parse_band(values["band"]))
    details = {}
    for name in DETAILS:
        if text := values.get(name, "").strip():
            key = f"{band}.{name}" if band and name in BY_BAND else name
            details[key] = _checked_detail(name, text)
    return check_limits(Entry(call, tidy_place(place), details))


def _checked_detail(name: str, text: str) -> str:
    """Check a detail's value, and return the text to store for it."""
    value = DETAILS[name](text)
    # A polarisation has many spellings, and a horizon may name a file that will not last.
    if name in ("pol", "horizon"):
        return str(value)
    if name == "power" and not _PLAIN_POWER.fullmatch(text):
        return f"{value:g}"
    return text


def check_limits(entry: Entry) -> Entry:
    """Return the entry unchanged. Raises InputError unless its min_el is under its max_el."""
    if entry.get("max_el"):
        low_deg = quantities.parse_elevation(entry.get("min_el") or "0")
        high_deg = quantities.parse_elevation(entry.get("max_el"))
        if low_deg >= high_deg:
            raise InputError(f"{entry.call}: min_el {low_deg:g} is not under max_el {high_deg:g}")
    return entry


class StationList:
    """WSJT's CALL3.TXT, or a CSV file with a header.

    Read its `entries` first; `odd_count` and `notes` then say what was left out.
    """

    def __init__(self, text: str, name: str) -> None:
        self._text = text
        self._name = name
        self.odd_count = 0
        """How many rows could not be read."""
        self.notes: list[str] = []

    def entries(self) -> Iterator[Entry]:
        """Return an entry for each row, one at a time, since there may be a million."""
        table = Table.find(self._text, self._name, _COLUMNS, ("call",), ("place", "lat"))
        rows = table.rows() if table else _call3_rows(self._text, self._name)
        has_entries = False
        for row in rows:
            try:
                entry = _entry_of(row, table)
            except InputError as error:
                self.odd_count += 1
                if len(self.notes) < _MOST_NOTED_ROWS:
                    self.notes.append(f"line {row.line}: {error}")
            else:
                has_entries = True
                yield entry
        if not has_entries:
            cause = f" ({self.notes[0]})" if self.notes else ""
            raise InputError(
                f"{self._name} has no stations{cause}; give CALL3.TXT, or CSV with call,place"
            )
        if table:
            self.notes += table.notes


def _entry_of(row: Row, table: Table | None) -> Entry:
    if row.overflows:
        raise InputError("more cells than the header has")
    place = _place_of(row)
    details = _usable_details(table, row) if table else row.cells
    return parse_entry(row("call"), place, details)


def _without_formula_guard(cell: str) -> str:
    """Drop the leading apostrophe that keeps a spreadsheet from taking text for a formula."""
    return re.sub(r"^'(?=[-+=@])", "", cell)


def _place_of(row: Row) -> str:
    # Coordinates are preferred to anything but a locator, since a QTH may be a town.
    if row("lat") and row("lon") and not is_locator(row("place")):
        lat = _without_formula_guard(row("lat")).replace(",", ".")
        lon = _without_formula_guard(row("lon")).replace(",", ".")
        return f"{lat},{lon}"
    return _without_formula_guard(row("place"))


def _usable_details(table: Table, row: Row) -> dict[str, str]:
    """Return the optional cells that can be used. What only describes a station becomes a note."""
    row = row._replace(cells=_tidied_cells(row))
    usable = {}
    for name, parse in {"band": quantities.parse_band, **DETAILS}.items():
        if table.optional(row, name, parse) is not None:
            usable[name] = row(name)

    if row("band") and "band" not in usable:
        # Without their band, the antenna and rig would stand for every band.
        words = [row("band")]
        for name in BY_BAND:
            if name in usable:
                words += [name, usable.pop(name)]
        usable["notes"] = _with_note(row("notes"), " ".join(words))

    try:
        check_limits(Entry(row("call"), place="", details=usable))
    except InputError as error:
        table.leave_out(row, "max_el", str(error))
        del usable["max_el"]
    return usable


def _tidied_cells(row: Row) -> dict[str, str]:
    """Return a row's cells, with its antenna turned into a polarisation or a note."""
    cells = {column: _without_formula_guard(cell) for column, cell in row.cells.items()}
    if antenna := cells.pop("antenna", ""):
        if quantities.names_a_polarisation(antenna) and "pol" not in cells:
            cells["pol"] = antenna
        else:
            cells["notes"] = _with_note(cells.get("notes", ""), f"antenna {antenna}")
    return cells


def _with_note(notes: str, note: str) -> str:
    return f"{notes}; {note}".lstrip("; ")


def _call3_rows(text: str, name: str) -> Iterator[Row]:
    """Yield the lines of CALL3.TXT, like `K1ABC,FN42HN,EME,,note`, as rows."""
    limit_rows(text, name, _MOST_CALL3_LINES)
    # Only the delimiter after the call counts: decimal commas may outnumber the semicolons.
    after_calls = _FIRST_DELIMITER_OF_LINE.findall(text[:_CALL3_SAMPLE_CHARACTERS])
    delimiter = max(",;\t", key=after_calls.count)
    for number, line in enumerate(lines_in(text), 1):
        cells = [cell.strip(' "\N{NO-BREAK SPACE}\t') for cell in line.split(delimiter)]
        if len(cells) == 1:
            cells.append("")
        call, place, *rest = cells
        if not call and not place:
            continue
        if is_comment(call) or call.upper() == _CALL3_END_MARK:
            continue
        if rest and quantities.is_number(place) and quantities.is_number(rest[0]):
            # A latitude and a longitude, each in its own cell.
            lon = rest.pop(0)
            place = f"{place};{lon}".replace(",", ".")
        notes = " ".join(cell for cell in rest if cell)
        columns = {"call": call, "place": place, "notes": notes}
        yield Row(number, columns, others=[], overflows=False)
