"""What WSJT-X told of each period, for a restart: a file for each home and UTC day.

Lines are only ever added, so a busy pass costs a flash card little. One that a power cut has
left unfinished is passed over.
"""

import csv
import io
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import assert_never

from emetui.core.callsigns import is_call
from emetui.core.modes import is_in_range
from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Fact, Listened, LoggedContact, Mistimed, Sent, Tuning
from emetui.core.span import iso
from emetui.errors import InputError
from emetui.formats.logs.all_txt_line import NO_SNR_DB, mode_named
from emetui.formats.text import opened
from emetui.formats.values.places import is_locator
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, check_format, is_blank, replace

_TITLE = "# emetui periods, format "
_HEADER = "utc,what,dial_mhz,mode,dx_call,dx_square,own_call,text,snr_db,dt_s,audio_hz,doubtful"
_COLUMNS = _HEADER.split(",")


def load(home: str, first_s: float, last_s: float) -> list[Fact]:
    """The facts of these times, each once. A file that cannot be read has none."""
    facts: dict[Fact, None] = {}
    for path in sorted(_folder(home).glob("*.csv")):
        if not _date(first_s) <= path.stem <= _date(last_s):
            continue
        with suppress(InputError):
            for entry in _entries(path, first_s):
                if isinstance(entry, Mistimed):
                    facts = dict.fromkeys(filter(entry.spares, facts))
                elif first_s <= entry.t <= last_s:
                    facts[entry] = None
    return list(facts)


def append(home: str, entries: Sequence[Fact | Mistimed]) -> None:
    """Add to the files. `home` is a six-character locator."""
    for date, of_the_day in groupby(entries, lambda entry: _date(entry[0])):
        path = _folder(home) / f"{date}.csv"
        with changing(path):
            if is_blank(path):
                replace(path, f"{_TITLE}{FORMAT}\n{_HEADER}\n".encode())
            with path.open("r+b") as file:
                _check_title(file.readline(), path)
                file.seek(-1, os.SEEK_END)
                if file.read(1) != b"\n":
                    file.write(b"\n")
                file.write(_lines(of_the_day))
                file.flush()
                os.fsync(file.fileno())


def _folder(home: str) -> Path:
    return folders.folder("data") / "periods" / home


def _date(t: float) -> str:
    return iso(t)[:10]


def _check_title(line: bytes, path: Path) -> None:
    title = line.decode("utf-8-sig", errors="replace")
    check_format(title.removeprefix(_TITLE).strip(" ,\r\n"), path)


def _lines(entries: Iterable[Fact | Mistimed]) -> bytes:
    out = io.StringIO()
    writer = csv.DictWriter(out, _COLUMNS, lineterminator="\n")
    writer.writerows({"utc": iso(entry[0] // 1), **_cells(entry)} for entry in entries)
    return out.getvalue().encode(errors="replace")


def _cells(entry: Fact | Mistimed) -> dict[str, object]:
    match entry:
        case Mistimed():
            return {"what": "mistimed"}
        case Sent():
            return {"what": "sent", **_tuning_cells(entry.tuning), "text": entry.text}
        case Listened():
            return {"what": "listened", **_tuning_cells(entry.tuning)}
        case LoggedContact():
            return {"what": "logged", **_tuning_cells(entry.tuning), "text": entry.call}
        case Decode():
            return {
                "what": "decode",
                **_tuning_cells(Tuning(entry.freq_mhz, entry.mode)),
                "text": entry.text,
                "snr_db": f"{entry.snr_db:g}",
                "dt_s": "" if entry.delay_s is None else f"{entry.delay_s:.2f}",
                "audio_hz": "" if entry.audio_hz is None else f"{entry.audio_hz:g}",
                "doubtful": "yes" if entry.is_low_confidence else "",
            }
        case _:
            assert_never(entry)


def _tuning_cells(tuning: Tuning) -> dict[str, object]:
    return {**tuning._asdict(), "mode": tuning.mode.label if tuning.mode else ""}


def _entries(path: Path, first_s: float) -> Iterator[Fact | Mistimed]:
    # Times sort as text, so the day's earlier lines need not be parsed.
    earliest = iso(first_s // 1).encode()
    with opened(path) as file:
        _check_title(file.readline(), path)
        for line in file:
            if line >= earliest:
                with suppress(ValueError, csv.Error):
                    cells = next(csv.reader([line.decode()]))
                    yield _parsed(dict(zip(_COLUMNS, cells, strict=True)))


def _parsed(row: dict[str, str]) -> Fact | Mistimed:
    """Raises ValueError for a line that is damaged."""
    when = datetime.fromisoformat(row["utc"])
    if when.tzinfo is None:
        raise ValueError("a time with no zone")
    t = when.timestamp()
    tuning = _tuning(row)
    match row["what"]:
        case "mistimed":
            return Mistimed(t)
        case "sent":
            return Sent(t, tuning, row["text"])
        case "listened":
            return Listened(t, tuning)
        case "logged":
            return LoggedContact(t, tuning, row["text"])
        case "decode" if abs(float(row["snr_db"])) < NO_SNR_DB:
            return Decode(
                t,
                float(row["snr_db"]),
                row["text"],
                freq_mhz=tuning.dial_mhz,
                delay_s=_number(row["dt_s"]),
                mode=tuning.mode,
                audio_hz=_number(row["audio_hz"]),
                is_low_confidence=bool(row["doubtful"]),
            )
    raise ValueError("no such fact")


def _tuning(row: dict[str, str]) -> Tuning:
    dial_mhz = _number(row["dial_mhz"])
    if dial_mhz is not None and not is_in_range(dial_mhz):
        raise ValueError("a dial on no band")
    if row["dx_square"] and not is_locator(row["dx_square"]):
        raise ValueError("no locator")
    if row["dx_call"] and not is_call(row["dx_call"]):
        raise ValueError("no call")
    return Tuning(dial_mhz, _mode(row["mode"]), row["dx_call"], row["dx_square"], row["own_call"])


_mode = lru_cache(maxsize=64)(mode_named)
"""`mode_named`, cached so that a day's lines share their few modes."""


def _number(cell: str) -> float | None:
    number = float(cell) if cell else None
    return number if number is None or math.isfinite(number) else None
