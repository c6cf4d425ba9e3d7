"""A horizon as it is given: pairs, or a CSV file of them."""

import re
from os import PathLike
from pathlib import Path

from emetui.core.horizon import Horizon
from emetui.errors import InputError
from emetui.formats.headings import DEGREES, Spelling, is_comment
from emetui.formats.tabular import Table
from emetui.formats.text import MEGABYTE, read_text

_COLUMNS = {
    "az": Spelling("azimuth az bearing", DEGREES),
    "el": Spelling("elevation el minel horizon altitude alt", DEGREES),
}


def parse_horizon(given: object) -> Horizon:
    is_pairs = isinstance(given, str) and re.match(r"\s*[-+]?[\d.]+\s*(:|$|[,;])", given)
    if is_pairs or not isinstance(given, str | PathLike):
        return Horizon.of(given)
    return parse_horizon_file(read_text(Path(given), MEGABYTE), str(given))


def parse_horizon_file(text: str, name: str) -> Horizon:
    """With a header or without."""
    table = Table.find(text, name, _COLUMNS, ("az",), ("el",))
    pairs = []
    if table:
        table.require_known_units("az", "el")
        for row in table.rows():
            with table.at(row):
                pairs.append([row("az"), row("el")])
    else:
        for line in text.split("\n"):
            if (cells := line.strip(" ,;\t")) and not is_comment(line):
                has_other_marks = re.search(r"[;:\t]|\d \s*[-\do]", line)
                pairs.append(re.split(r"[;:\s]+" if has_other_marks else r"\s*,\s*", cells))
    try:
        return Horizon.of([[cell.strip('"').replace(",", ".") for cell in pair] for pair in pairs])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
