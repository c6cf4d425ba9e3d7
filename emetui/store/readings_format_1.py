"""Readings as format 1 kept them: angles only, in a file for each path.

They are read where they lie until a new reading is saved. Then they are copied to today's format,
and the old files go to the folder `format-1`.
"""

from functools import lru_cache
from pathlib import Path

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.reading import Reading
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.tables.reader import Table
from emetui.formats.text import changed, read_text
from emetui.formats.values.places import parse_place
from emetui.formats.values.quantities import parse_angle, parse_band
from emetui.store.safe import check_format

Marked = list[tuple[Reading, bool]]
"""Each reading, and whether it was deleted."""


def read(folder: Path, home: str) -> tuple[dict[Path, Marked], list[str]]:
    """Return the readings in each of a home's files, and a note of each that cannot be read."""
    by_path = {}
    notes = []
    for path in sorted(folder.glob(f"{home}-*.csv")):
        try:
            by_path[path] = _read(path, changed(path))
        except InputError as error:
            notes.append(f"Readings are left out: {error}.")
    return by_path, notes


def retire(path: Path) -> None:
    """Move a file to the folder `format-1`, without replacing one that is there."""
    folder = path.with_name("format-1")
    folder.mkdir(exist_ok=True)
    target = folder / path.name
    number = 0
    while target.exists():
        number += 1
        target = folder / f"{path.name}.{number}"
    path.rename(target)


@lru_cache(maxsize=256)
def _read(path: Path, _changed: object) -> Marked:
    from emetui.formats.readings import COLUMNS
    from emetui.formats.tables.time_columns import timed_rows

    text = read_text(path)
    title, _, _ = text.partition("\n")
    _, _, version = title.rpartition("format")
    check_format(version.strip(" ,"), path)
    table = Table.find(text, str(path), COLUMNS, ("pol_deg",), ("utc",))
    if table is None:
        raise InputError(f"{path} has no header line")
    home_place, dx_place = path.stem.split("-", 1)
    home = _station(home_place)
    dx = _station(dx_place)
    marked = []
    for t, row in timed_rows(table):
        with table.at(row):
            angle_deg = parse_angle(row("pol_deg"))
            freq_mhz = parse_band(row("freq_mhz"))
            sent_deg = parse_angle(row("sent_deg") or "0") or None
            reading = Reading(t, angle_deg, freq_mhz, dx, home, sent_deg=sent_deg)
            marked.append((reading, bool(row("deleted"))))
    return marked


def _station(place: str) -> Station:
    # Format 1 kept no antennas. With one that can choose its polarisation, `sent_deg` counts.
    return Station(*parse_place(place), place=place, antenna=Antenna(AntennaKind.SWITCHED))
