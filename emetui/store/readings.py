"""The readings made at one home: a CSV file for each UTC day, so that only those days are read."""

import csv
import io
import threading
from collections import defaultdict
from datetime import datetime
from enum import Enum, auto
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from emetui.core.reading import Doing, Kind, Reading, ReadingKey
from emetui.core.span import DAY, iso
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.text import decode, read_bytes
from emetui.formats.values.places import parse_place
from emetui.formats.values.quantities import parse_antenna, parse_mode
from emetui.store import folders, readings_format_1
from emetui.store.readings_format_1 import Marked
from emetui.store.safe import changing, check_format, damage_notes, is_blank, replace

FORMAT = 4
_TITLE = "# emetui readings, format "
_HEADER = (
    "utc,kind,value,freq_mhz,call,place,pol,home_pol,sent_deg,deleted,vague_s,worked,doing,mode"
)
_COLUMNS = _HEADER.split(",")
_COLUMNS_IN_EARLIER_FORMATS = (10, 12)
"""The column counts of formats 2 and 3. Columns were only added, so such lines still read."""


class Action(Enum):
    """What is done to a stored reading."""

    ADD = auto()
    """The reading replaces any stored with its key, unless that one is marked as deleted."""
    REVIVE = auto()
    """As ADD, but it also replaces one that is marked as deleted."""
    DELETE = auto()
    """It is marked as deleted."""
    WITHDRAW = auto()
    """The reading has proved false. Its line is removed, and does not block a later one."""


class Stored(NamedTuple):
    """Readings as they are on the disk, with notes of what could not be read."""

    readings: dict[ReadingKey, Reading]
    deleted: set[ReadingKey]
    """The keys of deleted readings. They stay in the file, so that a log cannot bring them back."""
    notes: list[str]

    def add(self, reading: Reading, is_deleted: bool) -> ReadingKey:
        """Put a reading in the place of any with its key, and return that key."""
        key = reading.key
        self.readings[key] = reading
        if is_deleted:
            self.deleted.add(key)
        else:
            self.deleted.discard(key)
        return key


class _Day(NamedTuple):
    lines: dict[ReadingKey | str, str]
    """The file's lines, by reading key. One that cannot be read is its own key, and is kept."""
    stored: Stored

    def put(self, line: str, reading: Reading, is_deleted: bool) -> None:
        key = self.stored.add(reading, is_deleted)
        self.lines[key] = line

    def copy(self) -> "_Day":
        """Return a copy to change, since other threads may be reading this day."""
        readings, deleted, notes = self.stored
        return _Day(dict(self.lines), Stored(dict(readings), set(deleted), list(notes)))


_DAYS_KEPT = 3
_known_days: dict[Path, tuple[int, _Day]] = {}
"""The days last looked at, the latest last, each with the hash of its file."""
_known_days_lock = threading.RLock()


def load(home: str, first_s: float, last_s: float) -> Stored:
    """The readings of the days that hold these times. `home` is a six-character locator."""
    stored = Stored({}, set(), [])
    if not _folder().is_dir():
        return stored
    old_files, notes = readings_format_1.read(_folder(), home)
    stored.notes.extend(notes)
    for marked in old_files.values():
        for reading, is_deleted in marked:
            stored.add(reading, is_deleted)
    first_day = _date(first_s)
    last_day = _date(last_s)
    for path in sorted((_folder() / home).glob("*.csv")):
        if not first_day <= path.stem <= last_day:
            continue
        try:
            day = _day_in(path).stored
        except InputError as error:
            stored.notes.append(f"Readings are left out: {error}.")
            continue
        stored.readings.update(day.readings)
        stored.deleted.difference_update(day.readings)
        stored.deleted.update(day.deleted)
        stored.notes.extend(day.notes)
    return stored


def save(readings: list[Reading], action: Action = Action.ADD) -> list[Reading]:
    """Apply an `Action` to readings on the disk, and return those whose lines changed."""
    altered = []
    for home in {reading.home.locator for reading in readings}:
        is_deleted = action is Action.DELETE
        marked = [(reading, is_deleted) for reading in readings if reading.home.locator == home]
        with changing(_folder() / home / "*.csv"):
            old_files, _ = readings_format_1.read(_folder(), home)
            for path, old in old_files.items():
                _write(home, old, Action.ADD, only_new=True)
                readings_format_1.retire(path)
            altered += _write(home, marked, action)
    return altered


def _folder() -> Path:
    return folders.folder("data") / "readings"


def _date(t: float) -> str:
    return iso(t)[:10]


def _write(home: str, marked: Marked, action: Action, only_new: bool = False) -> list[Reading]:
    by_date: dict[str, Marked] = defaultdict(list)
    for reading, is_deleted in marked:
        by_date[_date(reading.t)].append((reading, is_deleted))
    altered = []
    for date, of_the_day in by_date.items():
        path = _folder() / home / f"{date}.csv"
        before = _day_in(path)
        untouchable = before.lines if only_new else before.stored.deleted
        day = before.copy()
        for reading, is_deleted in of_the_day:
            key = reading.key
            if key in untouchable and action in (Action.ADD, Action.WITHDRAW):
                continue
            if action is not Action.WITHDRAW:
                line = _line(reading, is_deleted)
                day.put(line, *_parsed(line, home))
            elif key in day.stored.readings and day.stored.readings[key].kind is reading.kind:
                del day.lines[key]
                del day.stored.readings[key]
            if day.lines.get(key) != before.lines.get(key):
                altered.append(reading)
        if day.lines != before.lines:
            data = "\n".join([f"{_TITLE}{FORMAT}", _HEADER, *day.lines.values(), ""]).encode()
            replace(path, data)
            # A day with notes is parsed anew, since they may hold no more.
            if not day.stored.notes:
                _remember(path, data, day)
    return altered


def _line(reading: Reading, is_deleted: bool) -> str:
    cells = [
        iso(reading.t),
        reading.kind.value,
        float(reading.value),
        reading.freq_mhz,
        reading.station.call,
        reading.station.place or reading.station.locator,
        reading.station.antenna,
        reading.home.antenna,
        reading.sent_deg,
        "yes" if is_deleted else "",
        round(reading.vague_s) or "",
        "yes" if reading.is_worked else "",
        reading.doing.value if reading.doing else "",
        reading.mode.label if reading.mode else "",
    ]
    out = io.StringIO()
    csv.writer(out, lineterminator="").writerow(cells)
    return out.getvalue()


def _day_in(path: Path) -> _Day:
    """A day's file as it now is. It is parsed only if it is not as last read or written."""
    if is_blank(path):
        return _Day({}, Stored({}, set(), damage_notes(path)))
    data = read_bytes(path)
    with _known_days_lock:
        version, day = _known_days.get(path, (None, None))
        if day is None or version != hash(data):
            day = _parsed_day(decode(data, str(path)), path)
        _remember(path, data, day)
        return day


def _remember(path: Path, data: bytes, day: _Day) -> None:
    with _known_days_lock:
        _known_days.pop(path, None)
        _known_days[path] = hash(data), day
        if len(_known_days) > _DAYS_KEPT:
            del _known_days[next(iter(_known_days))]


def _parsed_day(text: str, path: Path) -> _Day:
    day = _Day({}, Stored({}, set(), []))
    title, *lines = text.split("\n")
    # A spreadsheet pads the title with commas.
    check_format(title.removeprefix(_TITLE).strip(" ,"), path, FORMAT)
    for number, line in enumerate(lines, 2):
        if not line.strip(" ,") or line.startswith("utc,kind,"):
            continue
        try:
            reading, is_deleted = _parsed(line, home=path.parent.name)
        except (ValueError, csv.Error):
            day.lines[line] = line
            day.stored.notes[:] = [f"{path} line {number} cannot be read, and is left out."]
            continue
        day.put(line, reading, is_deleted)
    return day


def _parsed(line: str, home: str) -> tuple[Reading, bool]:
    """The reading on a line, and whether it is marked as deleted. Raises ValueError."""
    cells = next(csv.reader([line]))
    if len(cells) in _COLUMNS_IN_EARLIER_FORMATS:
        cells += [""] * (len(_COLUMNS) - len(cells))
    row = dict(zip(_COLUMNS, cells, strict=True))
    reading = Reading(
        _time_s(row["utc"]),
        _number(row["value"], -360, 360),
        _number(row["freq_mhz"], 1, 1e6),
        _station(row["call"], row["place"], row["pol"]),
        _station("", home, row["home_pol"]),
        Kind(row["kind"]),
        sent_deg=_number(row["sent_deg"], -360, 360) if row["sent_deg"] else None,
        vague_s=_number(row["vague_s"] or "0", 0, DAY),
        is_worked=bool(row["worked"]),
        doing=Doing(row["doing"]) if row["doing"] else None,
        mode=_mode(row["mode"]) if row["mode"] else None,
    )
    return reading, bool(row["deleted"])


# A day's lines repeat their times and values, so these caches save both time and memory.


@lru_cache(maxsize=256)
def _time_s(cell: str) -> float:
    when = datetime.fromisoformat(cell)
    if when.tzinfo is None:
        raise ValueError("a time with no zone")
    return when.timestamp()


@lru_cache(maxsize=256)
def _number(cell: str, least: float, most: float) -> float:
    number = float(cell)
    if not least <= number <= most:
        raise ValueError("a number out of range")
    return number


_mode = lru_cache(maxsize=64)(parse_mode)


@lru_cache(maxsize=512)
def _station(call: str, place: str, pol: str) -> Station:
    return Station(*parse_place(place), call=call, place=place, antenna=parse_antenna(pol))
