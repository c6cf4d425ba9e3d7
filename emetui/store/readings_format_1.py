"""Readings as format 1 kept them: angles only, in a file for each path.

They are read where they lie until a new reading is saved. Then they are copied to today's format,
and the old files go to the folder `format-1`.
"""

from functools import lru_cache
from itertools import count
from pathlib import Path

from emetui.core.reading import Reading
from emetui.core.station import Antenna, Station
from emetui.errors import InputError
from emetui.formats.places import parse_place
from emetui.formats.quantities import parse_angle, parse_band
from emetui.formats.tabular import Table
from emetui.formats.text import changed, read_text
from emetui.store.safe import check_format

Marked = list[tuple[Reading, bool]]
"""Each reading, and whether it was deleted."""


def read(folder: Path, home: str) -> tuple[dict[Path, Marked], list[str]]:
    """The files that can be read, and a note of each that cannot."""
    found, notes = {}, []
    for path in sorted(folder.glob(f"{home}-*.csv")):
        try:
            found[path] = _read(path, changed(path))
        except InputError as error:
            notes.append(f"Readings are left out: {error}.")
    return found, notes


def retire(path: Path) -> None:
    folder = path.with_name("format-1")
    folder.mkdir(exist_ok=True)
    names = (folder / f"{path.name}{f'.{n}' if n else ''}" for n in count())
    path.rename(next(name for name in names if not name.exists()))


@lru_cache(maxsize=256)
def _read(path: Path, _changed: object) -> Marked:
    from emetui.formats.readings import COLUMNS
    from emetui.formats.time_columns import timed_rows

    text = read_text(path)
    check_format(text.partition("\n")[0].rpartition("format")[2].strip(" ,"), path)
    table = Table.find(text, str(path), COLUMNS, ("pol_deg",), ("utc",))
    if table is None:
        raise InputError(f"{path} has no header line")
    # Its antennas were not kept. One that can choose lets `sent_deg` count, as it did.
    home, dx = (
        Station(*parse_place(place), place=place, antenna=Antenna("HV"))
        for place in path.stem.split("-", 1)
    )
    marked = []
    for t, row in timed_rows(table):
        with table.at(row):
            angle, freq_mhz = parse_angle(row("pol_deg")), parse_band(row("freq_mhz"))
            sent_deg = parse_angle(row("sent_deg") or "0") or None
            reading = Reading(t, angle, freq_mhz, dx, home, sent_deg=sent_deg)
            marked.append((reading, bool(row("deleted"))))
    return marked
