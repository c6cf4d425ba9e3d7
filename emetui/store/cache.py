"""Parsed maps and solar flux. Anything here can be fetched again, so a damaged file is dropped."""

import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emetui.core.span import DAY
from emetui.core.tec.flux import Flux
from emetui.core.tec.maps import TecMap
from emetui.core.tec.sources import Source
from emetui.errors import EmetuiError
from emetui.formats.text import MALFORMED, MEGABYTE
from emetui.store import folders
from emetui.store.safe import FORMAT, changing, replace

MAX_BYTES = 50 * MEGABYTE


class CachedMap(NamedTuple):
    source: Source
    lead_days: int
    start_s: int
    path: Path


def _folder() -> Path:
    """Each format has a folder of its own, so that two versions never spoil each other's."""
    return folders.folder("cache") / f"v{FORMAT}"


def downloaded_maps(first_s: float, last_s: float) -> Iterator[CachedMap]:
    """Those that begin between a day before `first_s` and `last_s`."""
    for path in sorted(_folder().glob("map_*.npz")):
        name = re.fullmatch(r"map_([A-Z]+)_(\d)_(\d+)", path.stem)
        if name and name[1] in Source.__members__ and first_s - DAY <= int(name[3]) <= last_s:
            yield CachedMap(Source[name[1]], int(name[2]), int(name[3]), path)


def sound_maps_of(day: int) -> list[CachedMap]:
    near = downloaded_maps(day * DAY, (day + 1) * DAY)
    return [one for one in near if one.start_s // DAY == day and load_map(one.path)]


def store_download(tec_map: TecMap) -> None:
    name = f"map_{tec_map.source.name}_{tec_map.lead_days}_{tec_map.t[0]:.0f}.npz"
    _store_map(_folder() / name, tec_map)


def parsed_file(data: bytes, name: str) -> TecMap:
    """The operator's own map file, parsed only the first time that it is seen."""
    import hashlib

    from emetui.formats.maps import parse_map

    digest = hashlib.sha256(data + Path(name).name.encode(errors="replace")).hexdigest()
    path = _folder() / f"file_{digest[:32]}.npz"
    tec_map = load_map(path)
    if tec_map is None:
        tec_map = parse_map(data, name)
        # With a full or read-only disk it is only slower next time.
        with suppress(EmetuiError):
            _store_map(path, tec_map)
    return tec_map


def load_map(path: Path) -> TecMap | None:
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            values = {key: arrays[key] for key in arrays}
        values = {key: value if value.ndim else value.item() for key, value in values.items()}
        return TecMap(Source[values.pop("source")], **values)
    except Exception:  # numpy and zipfile have a dozen ways to say "damaged"
        with suppress(OSError):
            path.unlink()
        return None


def _store_map(path: Path, tec_map: TecMap) -> None:
    values = {field.name: getattr(tec_map, field.name) for field in fields(tec_map)}
    packed = io.BytesIO()
    values["source"] = tec_map.source.name
    np.savez(packed, **values)
    with changing(path):
        replace(path, packed.getvalue())
        total = 0
        for file in sorted(path.parent.glob("*.npz"), key=lambda f: -f.stat().st_mtime_ns):
            total += file.stat().st_size
            if total > MAX_BYTES and file != path:
                file.unlink()


def flux_path() -> Path:
    return _folder() / "flux.json"


def load_flux() -> Flux:
    try:
        stored = json.loads(flux_path().read_bytes())
        observed, predicted = (
            {int(day): float(flux) for day, flux in stored[kind].items() if 40 <= flux <= 1000}
            for kind in ("observed", "predicted")
        )
        ap = {int(day): float(ap) for day, ap in stored.get("ap", {}).items() if 0 <= ap <= 400}
    except (OSError, *MALFORMED):
        return Flux()
    return Flux(observed, predicted, ap=ap)


def store_flux(newer: Flux) -> None:
    path = flux_path()
    with changing(path):
        older = load_flux()
        predicted = {**older.predicted, **newer.predicted}
        if newer.predicted:
            # A monthly forecast is spread over the days between its points.
            days, values = np.array(sorted(newer.predicted.items())).T
            every = np.arange(int(days[0]), min(int(days[-1]), int(days[0]) + 10_000) + 1)
            fluxes = np.interp(every, days, values).round(1)
            predicted.update(zip(every.tolist(), fluxes, strict=True))
        stored = {"observed": {**older.observed, **newer.observed}, "predicted": predicted}
        # A forecast, fetched after the measurements, must not replace them.
        settled = 0 if newer.observed else max(older.observed, default=0) + 1
        ap = {day: value for day, value in newer.ap.items() if day > settled or day not in older.ap}
        stored["ap"] = {**older.ap, **ap}
        replace(path, json.dumps(stored).encode())


class Pause(NamedTuple):
    """An address that is not to be asked for a while."""

    since_s: float
    until_s: float
    refusal: str


def load_pauses(now_s: float) -> dict[str, Pause]:
    try:
        stored = json.loads((_folder() / "pauses.json").read_bytes())
        pauses = {url: Pause(*values) for url, values in stored.items()}
        return {url: one for url, one in pauses.items() if one.since_s - DAY <= now_s < one.until_s}
    except (OSError, *MALFORMED):
        return {}


def store_pause(url: str, pause: Pause) -> None:
    path = _folder() / "pauses.json"
    with changing(path):
        replace(path, json.dumps({**load_pauses(pause.since_s), url: pause}).encode())
