"""What has been learned of stations: a line for each station, band, home and Moon pass.

The lines are sorted, and searched in place. Passes are kept apart so that one can be learned again
without counting twice, and so that what was known at any earlier time can be told.
"""

import io
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import BinaryIO, NamedTuple

from emetui.core.callsigns import is_call
from emetui.core.memory.strength import HeardPass, LevelEstimate, moon_day, moon_day_start_s
from emetui.core.modes import BANDS_MHZ
from emetui.core.span import iso
from emetui.errors import InputError
from emetui.formats.text import opened
from emetui.formats.values.places import is_locator, parse_place
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, is_blank, replace
from emetui.store.sorted_lines import lines_starting_with

_TITLE = b"# emetui learned stations, format "
_FROM_LOG = "log"
_FROM_MONITOR = "live"
_MOST_DB = 1000
"""No level or uncertainty is this large."""


class PassKey(NamedTuple):
    """What identifies a `HeardPass`. The file has at most one line for each key."""

    call: str
    band: str
    home: str
    moon_day: int

    @classmethod
    def at(cls, t: float, call: str, band: str, home: str) -> "PassKey":
        """Return the key of the pass that holds the time `t`. `home` is a four-character square."""
        return cls(call, band, home, moon_day(t, _longitude_deg(home)))

    @classmethod
    def of(cls, heard_pass: HeardPass) -> "PassKey":
        """Return the key of a pass."""
        return cls.at(heard_pass.first_s, heard_pass.call, heard_pass.band, heard_pass.home)

    @property
    def start_s(self) -> float:
        """The start of the key's Moon day."""
        return moon_day_start_s(self.moon_day, _longitude_deg(self.home))

    @property
    def end_s(self) -> float:
        """The start of the next Moon day."""
        return moon_day_start_s(self.moon_day + 1, _longitude_deg(self.home))


def learned_path() -> Path:
    """Return the path of learned.tsv."""
    return folders.folder("data") / "learned.tsv"


# Reading. A file that cannot be read knows no station, so that it stops no forecast.


def passes_of(call: str) -> list[HeardPass]:
    """Return a call's passes, on all bands and from all homes, in order of time."""
    return next(stations(call + "\t"), [])


def stations(prefix: str = "") -> Iterator[list[HeardPass]]:
    """Yield a list of passes for each call that begins with `prefix`, in order of call."""
    if is_blank(learned_path()):
        return
    with suppress(InputError), opened(learned_path()) as file:
        _check_title(file)
        lines = lines_starting_with(prefix.encode(errors="replace"), file)
        heard_passes = filter(None, map(_parsed, lines))
        for _call, of_one in groupby(heard_passes, key=lambda heard_pass: heard_pass.call):
            yield sorted(of_one, key=lambda heard_pass: heard_pass.last_s)


def calls() -> set[str]:
    """Return every call that has a line."""
    if is_blank(learned_path()):
        return set()
    with suppress(InputError), opened(learned_path()) as file:
        return {line.partition(b"\t")[0].decode(errors="replace") for line in file}
    return set()


def place_in(heard_passes: Sequence[HeardPass]) -> str:
    """Return where a station was last, as finely as any of its passes has it."""
    last = heard_passes[-1].place
    finer = (
        heard_pass.place
        for heard_pass in reversed(heard_passes)
        if heard_pass.place.startswith(last)
    )
    return max(finer, key=len)


def notes(*, of_lines: bool = False) -> list[str]:
    """Return a note if the file cannot be read; and with `of_lines`, if a line of it cannot."""
    if is_blank(learned_path()):
        return []
    try:
        with opened(learned_path()) as file:
            _check_title(file)
            for number, line in enumerate(file if of_lines else (), 2):
                if line.strip() and _parsed(line) is None:
                    return [f"{learned_path()} line {number} cannot be read, and is left out."]
    except InputError as error:
        return [f"What was learned is left out: {error}."]
    return []


def _check_title(file: BinaryIO) -> None:
    if title := file.readline():
        version = title.decode("utf-8-sig", errors="replace").removeprefix(_TITLE.decode())
        check_format(version.strip(), learned_path())


def _parsed(line: bytes) -> HeardPass | None:
    try:
        cells = line.decode().rstrip("\r\n").split("\t")
        call, band, home, first, last, place, decodes, level_db, sigma_db, source = cells
        _longitude_deg(home)
        _longitude_deg(place)
        level = LevelEstimate(float(level_db), float(sigma_db)) if level_db else None
        heard_pass = HeardPass(
            call, band, home, _time_s(first), _time_s(last), place, int(decodes), level
        )
    except ValueError:
        return None
    if level and not (abs(level.db) < _MOST_DB and 0 < level.sigma_db < _MOST_DB):
        return None
    if band not in BANDS_MHZ or not is_call(call) or not is_locator(place):
        return None
    return heard_pass._replace(is_from_log=source == _FROM_LOG)


@lru_cache(maxsize=1024)
def _longitude_deg(place: str) -> float:
    _lat_deg, lon_deg = parse_place(place)
    return lon_deg


def _time_s(text: str) -> float:
    when = datetime.fromisoformat(text)
    if when.tzinfo is None:
        raise ValueError("a time with no zone")
    return when.timestamp()


# Writing


def check_writable() -> None:
    """Refuse a file that this program must leave alone, before any long work is done for it."""
    _lines()


def add(heard_passes: Iterable[HeardPass], dropped: Iterable[PassKey] = ()) -> int:
    """Store passes, each unless its key has a better one; return how many lines changed.

    The lines of the keys in `dropped` are removed first.
    """
    new: dict[PassKey, HeardPass | None] = dict.fromkeys(dropped)
    emptied = set(new)
    for heard_pass in heard_passes:
        key = PassKey.of(heard_pass)
        if _is_better(heard_pass, new.get(key)):
            new[key] = heard_pass
    changed_count = 0

    def change(lines: list[bytes]) -> list[bytes]:
        nonlocal changed_count
        outdated = set()
        added = []
        for key, heard_pass in new.items():
            old_line = _line_in(key, lines)
            old = None if key in emptied else _parsed(old_line)
            if heard_pass and not _is_better(heard_pass, old):
                continue
            line = _line(heard_pass) if heard_pass else b""
            if line != old_line:
                outdated.add(old_line)
                added.append(line)
        changed_count = len(added)
        return [line for line in lines if line not in outdated] + list(filter(None, added))

    if new:
        _rewrite(change)
    return changed_count


def forget(call: str) -> None:
    """Drop all the passes of a call."""
    start = f"{call}\t".encode()
    _rewrite(lambda lines: [line for line in lines if not line.startswith(start)])


def _is_better(heard_pass: HeardPass, old: HeardPass | None) -> bool:
    """Whether a pass should replace `old`: it has more decodes, or as many from the same source."""
    if old is None or heard_pass.decodes > old.decodes:
        return True
    return heard_pass.decodes == old.decodes and heard_pass.is_from_log == old.is_from_log


def _line_in(key: PassKey, lines: list[bytes]) -> bytes:
    """Return the stored line of a key, or b"". Times sort as text, so it is found by bisection."""
    start = f"{key.call}\t{key.band}\t{key.home}\t{iso(key.start_s)}".encode()
    index = bisect_left(lines, start)
    # The start is rounded to a second, so the previous pass's line may still come first.
    for line in lines[index : index + 2]:
        heard_pass = _parsed(line)
        if heard_pass and PassKey.of(heard_pass) == key:
            return line
    return b""


def _line(heard_pass: HeardPass) -> bytes:
    cells = [
        heard_pass.call,
        heard_pass.band,
        heard_pass.home,
        iso(heard_pass.first_s),
        iso(heard_pass.last_s),
        heard_pass.place,
        str(heard_pass.decodes),
        f"{heard_pass.level.db:.1f}" if heard_pass.level else "",
        f"{heard_pass.level.sigma_db:.1f}" if heard_pass.level else "",
        _FROM_LOG if heard_pass.is_from_log else _FROM_MONITOR,
    ]
    return "\t".join(cells).encode()


def _lines() -> list[bytes]:
    """All the lines after the title, sorted and without their ends, even those that are damaged."""
    if is_blank(learned_path()):
        return []
    with opened(learned_path()) as file:
        _check_title(file)
        return sorted(line.rstrip(b"\r\n") for line in file if line.strip())


def _rewrite(change: Callable[[list[bytes]], list[bytes]]) -> None:
    with changing(learned_path()):
        lines = _lines()
        new_lines = sorted(change(lines))
        if new_lines == lines:
            return
        # With very many lines, `join` would take twice the memory.
        data = io.BytesIO()
        data.write(b"%s%d\n" % (_TITLE, FORMAT))
        data.writelines(line + b"\n" for line in new_lines)
        replace(learned_path(), data.getvalue())
