"""Parsed maps and solar flux. Anything here can be fetched again, so a damaged file is dropped."""

import hashlib
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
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

_NAME_OF_DOWNLOAD = re.compile(r"map_(?P<source>[A-Z]+)_(?P<lead_days>\d)_(?P<start_s>\d+)")
# Values outside these come of damage. Ap cannot pass 400; the limits of the flux are assumed.
_LOWEST_FLUX_SFU = 40
_HIGHEST_FLUX_SFU = 1000
_HIGHEST_AP = 400
# A wild date in a forecast must not fill the memory with the days up to it.
_LONGEST_FORECAST_DAYS = 10_000
_PARSER_EDITION = b"2"
"""Change it when a file would be read differently, so that what was parsed before is not used."""


class CachedMap(NamedTuple):
    """A downloaded map, as far as its file's name tells."""

    source: Source
    lead_days: int
    start_s: int
    path: Path

    @property
    def fetched_s(self) -> float:
        """When it was downloaded, by the date of its file; infinity if the file has gone."""
        try:
            return self.path.stat().st_mtime
        except OSError:
            return math.inf


def _folder() -> Path:
    """Return the folder of this format, so that two versions never spoil each other's files."""
    return folders.folder("cache") / f"v{FORMAT}"


def downloaded_maps(first_s: float, last_s: float) -> Iterator[CachedMap]:
    """Return the downloaded maps that begin from a day before `first_s` up to `last_s`."""
    for path in sorted(_folder().glob("map_*.npz")):
        name = _NAME_OF_DOWNLOAD.fullmatch(path.stem)
        if not name or name["source"] not in Source.__members__:
            continue
        start_s = int(name["start_s"])
        if first_s - DAY <= start_s <= last_s:
            yield CachedMap(Source[name["source"]], int(name["lead_days"]), start_s, path)


def sound_maps_of(day: int) -> list[CachedMap]:
    """Return the undamaged downloaded maps that begin on a day since 1970."""
    near = downloaded_maps(day * DAY, (day + 1) * DAY)
    return [one for one in near if one.start_s // DAY == day and load_map(one.path)]


def store_download(tec_map: TecMap) -> None:
    """Keep a map that has been downloaded."""
    name = f"map_{tec_map.source.name}_{tec_map.lead_days}_{tec_map.t[0]:.0f}.npz"
    _store_map(_folder() / name, tec_map)


def parsed_file(data: bytes, name: str) -> TecMap:
    """Return the map in an operator's file, which is parsed only the first time that it is seen."""
    from emetui.formats.ionosphere.maps import parse_map

    file_name = Path(name).name.encode(errors="replace")
    digest = hashlib.sha256(data + file_name + _PARSER_EDITION).hexdigest()
    path = _folder() / f"file_{digest[:32]}.npz"
    tec_map = load_map(path)
    if tec_map is None:
        tec_map = parse_map(data, name)
        # With a full or read-only disk it is only slower next time.
        with suppress(EmetuiError):
            _store_map(path, tec_map)
    return tec_map


def load_map(path: Path) -> TecMap | None:
    """Return a cached map, or None if it is missing or damaged. A damaged one is deleted."""
    try:
        values = {}
        with path.open("rb") as file, np.load(file) as arrays:
            for name, array in arrays.items():
                values[name] = array if array.ndim else array.item()
        source = Source[values.pop("source")]
        return TecMap(source, **values)
    except PermissionError:
        # Windows refuses to open a file while it is being replaced, and that is no damage.
        return None
    except Exception:  # numpy and zipfile have a dozen ways to say "damaged"
        with suppress(OSError):
            path.unlink()
        return None


def _store_map(path: Path, tec_map: TecMap) -> None:
    values = {field.name: getattr(tec_map, field.name) for field in fields(tec_map)}
    values["source"] = tec_map.source.name
    packed = io.BytesIO()
    np.savez(packed, **values)
    with changing(path):
        replace(path, packed.getvalue())
        _drop_oldest_maps(keep=path)


def _drop_oldest_maps(keep: Path) -> None:
    """Bring the maps under MAX_BYTES."""
    paths = _folder().glob("*.npz")
    newest_first = sorted(paths, key=lambda path: path.stat().st_mtime_ns, reverse=True)
    total_bytes = 0
    for path in newest_first:
        total_bytes += path.stat().st_size
        if total_bytes > MAX_BYTES and path != keep:
            # On Windows, one that is being read stays until the next time.
            with suppress(PermissionError):
                path.unlink()


def flux_path() -> Path:
    """Return the path of the downloaded solar flux."""
    return _folder() / "flux.json"


def load_flux() -> Flux:
    """Return the downloaded solar flux, laid over the bundled one."""
    try:
        stored = json.loads(flux_path().read_bytes())
        observed = _by_day(stored["observed"], _LOWEST_FLUX_SFU, _HIGHEST_FLUX_SFU)
        predicted = _by_day(stored["predicted"], _LOWEST_FLUX_SFU, _HIGHEST_FLUX_SFU)
        ap = _by_day(stored.get("ap", {}), 0, _HIGHEST_AP)
    except (OSError, *MALFORMED):
        return Flux()
    return Flux(observed, predicted, ap=ap)


def _by_day(stored: Mapping[str, float], low: float, high: float) -> dict[int, float]:
    return {int(day): float(value) for day, value in stored.items() if low <= value <= high}


def store_flux(newer: Flux) -> None:
    """Lay newly downloaded values over those that are kept."""
    path = flux_path()
    with changing(path):
        older = load_flux()
        stored = {
            "observed": {**older.observed, **newer.observed},
            "predicted": {**older.predicted, **_for_every_day(newer.predicted)},
            "ap": _merged_ap(older, newer),
        }
        replace(path, json.dumps(stored).encode())


def _for_every_day(forecast: Mapping[int, float]) -> dict[int, float]:
    """Fill in the days between the points of a forecast, which may be a month apart."""
    if not forecast:
        return {}
    days = sorted(forecast)
    last_day = min(days[-1], days[0] + _LONGEST_FORECAST_DAYS)
    every_day = range(days[0], last_day + 1)
    fluxes = np.interp(every_day, days, [forecast[day] for day in days]).round(1)
    return {**forecast, **dict(zip(every_day, fluxes, strict=True))}


def _merged_ap(older: Flux, newer: Flux) -> dict[int, float]:
    """Return Ap by day. A forecast that is fetched after a measurement does not replace it."""
    if newer.observed:
        return {**older.ap, **newer.ap}
    # The measured Ap can reach a day further than the measured flux.
    last_measured_day = max(older.observed, default=0) + 1
    merged = dict(older.ap)
    for day, ap in newer.ap.items():
        if day > last_measured_day or day not in merged:
            merged[day] = ap
    return merged


class Pause(NamedTuple):
    """An address that is not to be asked for a while."""

    since_s: float
    until_s: float
    refusal: str
    """What the server said, or '' if it answered well."""


def _pauses_path() -> Path:
    return _folder() / "pauses.json"


def load_pauses(now_s: float) -> dict[str, Pause]:
    """Return the pauses that hold now, by address."""
    pauses = {}
    try:
        for url, values in json.loads(_pauses_path().read_bytes()).items():
            pause = Pause(*values)
            # One that begins far in the future was made under a wrong clock.
            if pause.since_s - DAY <= now_s < pause.until_s:
                pauses[url] = pause
    except (OSError, *MALFORMED):
        return {}
    return pauses


def store_pause(url: str, pause: Pause) -> None:
    """Keep a pause, and forget those that are over."""
    path = _pauses_path()
    with changing(path):
        pauses = load_pauses(pause.since_s)
        pauses[url] = pause
        replace(path, json.dumps(pauses).encode())
