"""A horizon as it is given: pairs of azimuth and elevation, or a file of them."""

import re
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from emetui.core.horizon import Horizon, PointError
from emetui.errors import InputError
from emetui.formats.tables.headings import DEGREES, Spelling, is_comment
from emetui.formats.tables.reader import Table
from emetui.formats.text import MEGABYTE, read_text
from emetui.formats.values.quantities import is_number, parse_number, plain

_MOST_POINTS = 10_000

_COLUMNS = {
    "az": Spelling("azimuth azimut az azi bearing", DEGREES),
    "el": Spelling("elevation el elev minel horizon altitude alt", DEGREES),
}
_PVGIS_COLUMNS = {"az": Spelling("a", DEGREES), "el": Spelling("hhor", DEGREES)}
# A: Azimuth (0 = S, 90 = W, -90 = E) (degree)
_PVGIS_LEGEND = re.compile(r"(?i)a\s*:")

# Pairs begin with a number, as in 0:5,90:20. A file's name, like 2m.csv, goes on with letters.
_START_OF_PAIRS = re.compile(r"\s*[-+]?[\d.]+\s*(:|$|[,;])")
# In `90;2,5` or `90 2,5` or `90 off` something else parts the cells, so a comma is a decimal one.
_OTHER_SEPARATOR = re.compile(r'[;:\t|]|[\d"] ["\-+\do]')
_TRAILING_COMMENT = re.compile(r"\s(#\s|//)")


class _PointCells(NamedTuple):
    """The cells that should be an azimuth and an elevation."""

    line: int
    cells: list[str]


def parse_horizon(given: object) -> Horizon:
    """Return the horizon from text like 0:5,90:20, from a script's pairs, or from a file's path."""
    if isinstance(given, str) and _START_OF_PAIRS.match(given):
        return Horizon.of(given)
    if isinstance(given, str | PathLike):
        text = read_text(Path(given), limit=MEGABYTE)
        return parse_horizon_file(text, str(given))
    return Horizon.of(given)


def parse_horizon_file(text: str, name: str) -> Horizon:
    """Return the horizon in a file of azimuths and elevations, with a header or without."""
    pairs = _pairs(text, name)
    if not pairs:
        raise InputError(f"{name} has no horizon; give an azimuth and an elevation on each line")
    if len(pairs) > _MOST_POINTS:
        raise InputError(f"{name} has more points than the limit of {_MOST_POINTS:,}")
    try:
        return Horizon.of([_tidied(cell) for cell in pair.cells] for pair in pairs)
    except PointError as error:
        raise InputError(f"{name} line {pairs[error.index].line}: {error}") from None


def _tidied(cell: str) -> str:
    return plain(cell).strip('"').removesuffix("°").replace(",", ".")


def _pairs(text: str, name: str) -> list[_PointCells]:
    if pvgis := Table.find(text, name, _PVGIS_COLUMNS, ("az",), ("el",)):
        return list(_pairs_of_pvgis(pvgis))
    table = Table.find(text, name, _COLUMNS, ("az",), ("el",))
    bare_pairs = list(_pairs_of_lines(text))
    if not table:
        return bare_pairs

    # A comment above bare pairs may be prose, or be laid out otherwise than they are.
    header_line = text.split("\n")[table.header.line - 1]
    if is_comment(header_line) and bare_pairs and len(bare_pairs[0].cells) == 2:
        table.require_known_units("az", "el")
        columns = [heading.column for heading in table.header.headings if heading.text]
        if columns == ["el", "az"]:
            return [_PointCells(pair.line, pair.cells[::-1]) for pair in bare_pairs]
        return bare_pairs
    return list(_pairs_of_table(table))


def _pairs_of_table(table: Table) -> Iterator[_PointCells]:
    table.require_known_units("az", "el")
    for row in table.rows():
        with table.at(row):
            pair = _PointCells(row.line, [row("az"), row("el")])
        yield pair


def _pairs_of_pvgis(table: Table) -> Iterator[_PointCells]:
    """Yield the pairs of the EU's solar calculator PVGIS, whose azimuth 0 is south."""
    for row in table.rows():
        if _PVGIS_LEGEND.match(row("az")):
            return
        with table.at(row):
            from_south_deg = parse_number(row("az"), "azimuth", -180, 180)
        # Its last point, at 180, is north again.
        az_deg = (from_south_deg + 180) % 360
        yield _PointCells(row.line, [str(az_deg), row("el")])


def _pairs_of_lines(text: str) -> Iterator[_PointCells]:
    """Yield the cells of each line, but for comments and any titles above the first pair."""
    has_begun = False
    for number, line in enumerate(text.split("\n"), 1):
        content = _TRAILING_COMMENT.split(line)[0].strip(' ,;\t"')
        if not content or is_comment(line):
            continue
        cells = _cells(content)
        if not has_begun and _is_title(cells):
            continue
        has_begun = True
        yield _PointCells(number, cells)


def _cells(line: str) -> list[str]:
    line = re.sub(r"[^\S\t]+", " ", line)
    if _OTHER_SEPARATOR.search(line):
        return re.split(r"[;:|\s]+", line)
    if '","' in line:
        return line.split('","')
    return line.split(",")


def _is_title(cells: list[str]) -> bool:
    """Tell a line of words from a pair whose azimuth is mistyped, like `O,5`."""
    begins_with_a_word = cells[0][:1].isalpha()
    return begins_with_a_word and not (len(cells) == 2 and is_number(cells[1]))
