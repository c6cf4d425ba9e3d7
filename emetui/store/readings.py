"""The readings of each path, in a CSV file of its own."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from emetui.core.sked import Reading, Sked
from emetui.core.span import iso
from emetui.errors import InputError
from emetui.formats.quantities import parse_angle, parse_band
from emetui.formats.readings import COLUMNS
from emetui.formats.tabular import Table
from emetui.formats.text import read_text
from emetui.formats.time_columns import timed_rows
from emetui.store.folders import data_folder
from emetui.store.safe import FORMAT, changing, check_format, replace

_TITLE = "# emetui readings, format "
_HEADER = ("utc", "pol_deg", "freq_mhz", "sent_deg", "deleted")


PathKey = tuple[str, str]


def path_key(sked: Sked) -> PathKey:
    return sked.home.locator, sked.dx.locator


class _Stored(NamedTuple):
    reading: Reading
    line: int
    deleted: bool


def _key(reading: Reading) -> tuple[float, float]:
    """The same signal, read again with another mirror setting, replaces its first reading."""
    return reading.t, reading.freq_mhz


class PathReadings:
    """A deleted reading stays in the file, marked, so that a log does not bring it back."""

    def __init__(self, path: PathKey) -> None:
        self.path: Path = data_folder() / "readings" / f"{path[0]}-{path[1]}.csv"

    def load(self, others: Iterable[Reading] = ()) -> tuple[Reading, ...]:
        """Those stored and the `others`, less the deleted ones."""
        stored = self._read()[1]
        every = {key: one.reading for key, one in stored.items()} | {_key(r): r for r in others}
        deleted = {key for key, one in stored.items() if one.deleted}
        return tuple(sorted(reading for key, reading in every.items() if key not in deleted))

    def add(self, readings: Iterable[Reading], *, revive: bool) -> None:
        self._mark(readings, deleted=False, overrule=revive)

    def delete(self, readings: Iterable[Reading]) -> None:
        self._mark(readings, deleted=True, overrule=True)

    def _mark(self, readings: Iterable[Reading], *, deleted: bool, overrule: bool) -> None:
        with changing(self.path):
            lines, known = self._read()
            before = list(lines)
            for reading in dict.fromkeys(readings):
                line = ",".join([iso(reading.t), *map(repr, reading[1:]), "yes" * deleted])
                if (stored := known.get(_key(reading))) is None:
                    lines.append(line)
                elif overrule or not stored.deleted:
                    lines[stored.line - 1] = line
            if lines != before:
                replace(self.path, "\n".join([*lines, ""]).encode())

    def _read(self) -> tuple[list[str], dict[tuple[float, float], _Stored]]:
        header = ",".join(_HEADER)
        text = read_text(self.path) if self.path.exists() else f"{_TITLE}{FORMAT}\n{header}"
        lines = text.rstrip("\n").split("\n")
        check_format(lines[0].removeprefix(_TITLE).strip(" ,"), self.path)
        table = Table.find(text, str(self.path), COLUMNS, ("pol_deg",), ("utc",))
        if header not in lines or table is None:
            raise InputError(f"{self.path} line 2: the header must be {header}")
        known = {}
        for t, row in timed_rows(table):
            with table.at(row):
                if not row("freq_mhz"):
                    raise InputError("the frequency is missing")
                reading = Reading(
                    t,
                    parse_angle(row("pol_deg")),
                    parse_band(row("freq_mhz")),
                    parse_angle(row("sent_deg") or "0"),
                )
                known[_key(reading)] = _Stored(reading, row.line, bool(row("deleted")))
        return lines, known
