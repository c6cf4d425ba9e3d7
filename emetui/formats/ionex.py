"""IONEX, the format of the GNSS services' TEC maps."""

import re
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.span import HOUR, MINUTE, utc_s
from emetui.core.tec.maps import TecMap, fill_gaps
from emetui.core.tec.sources import Source
from emetui.errors import InputError

_MISSING = 9999
_LABELS = ("LAT/LON1/LON2/DLON/H", "COMMENT")
_MAX_CELLS = 100_000


def parse_ionex(text: str, name: str, growing: bool = False) -> TecMap:
    """A `growing` file, as real-time ones are, may hold fewer maps than its header promises."""
    head, found, body = text.upper().partition("END OF HEADER")
    if not found or "END OF" not in body.rstrip().rpartition("\n")[2]:
        raise InputError(f"{name} is cut short: it does not end with a whole map")
    try:
        return _parse(head, body, name, growing)
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError, ZeroDivisionError):
        raise InputError(f"{name} is damaged: its maps do not fit its IONEX header") from None


def _parse(head: str, body: str, name: str, growing: bool) -> TecMap:
    def header(label: str, default: str = "") -> str:
        line = next((line for line in head.split("\n") if line[60:].strip() == label), default)
        if not line:
            raise InputError(f"{name} has no {label} line in its IONEX header")
        return line[:60]

    first_lat, last_lat, lat_step = _triple(header("LAT1 / LAT2 / DLAT"))
    first_lon, last_lon, lon_step = _triple(header("LON1 / LON2 / DLON"))
    if float(header("MAP DIMENSION", "2")) != 2:
        raise InputError(f"{name} holds 3-D maps; only maps of one shell are read")
    lats = round((last_lat - first_lat) / lat_step) + 1
    lons, round_globe = round((last_lon - first_lon) / lon_step) + 1, round(360 / lon_step)
    if lons - round_globe not in (0, 1) or round_globe < 2 or abs(last_lat - first_lat) < 150:
        raise InputError(f"{name} is a regional map; only global maps are read")
    radius_km = float(header("BASE RADIUS", "6371")) + _triple(header("HGT1 / HGT2 / DHGT"))[0]
    if not 6500 <= radius_km <= 8500 or not 0 < lats * lons <= _MAX_CELLS:
        raise ValueError

    blocks = body.split("START OF TEC MAP")[1:]
    promised = float(header("# OF MAPS IN FILE", "1"))
    if len(blocks) < promised and not growing:
        raise InputError(f"{name} is cut short: it has {len(blocks)} of its {promised:g} maps")
    exponent = float(header("EXPONENT", "-1"))
    maps = {}
    for block in blocks:
        epoch, grid, exponent = _map(block, exponent)
        maps[epoch] = grid.reshape(lats, lons)
    t = sorted(epoch for epoch, grid in maps.items() if np.isnan(grid).mean() < 0.9)
    if not t:
        raise InputError(f"{name} has no TEC values")
    vtec = fill_gaps(np.array([maps[epoch] for epoch in t]))
    if lons > round_globe:
        # The date line stands twice, and not always with one value.
        vtec[:, :, 0] = (vtec[:, :, 0] + vtec[:, :, -1]) / 2
    vtec = np.ascontiguousarray(vtec[:, :: 1 if lat_step > 0 else -1, :round_globe])
    source, lead_days = _kind(head, name)
    south = min(first_lat, last_lat)
    return TecMap(source, np.array(t), vtec, south, abs(lat_step), first_lon, radius_km, lead_days)


def _triple(line: str) -> list[float]:
    """Sliced, not split: the numbers can touch."""
    values = [float(line[at : at + 6]) for at in (2, 8, 14)]
    if not all(abs(value) < 1e4 for value in values):
        raise ValueError
    return values


def _map(block: str, exponent: float) -> tuple[float, Floats, float]:
    """Its time, its values, and the exponent after it: an EXPONENT line holds until the next."""
    lines = block[: block.index("END OF TEC MAP")].split("\n")[1:-1]
    year, month, day, hour, minute, second = map(float, lines[0][:60].split())
    if not (0 <= hour <= 24 and 0 <= minute <= 60 and 0 <= second <= 60):
        raise ValueError
    midnight = utc_s(int(year), int(month), int(day))
    parts = []
    for is_exponent, group in groupby(lines[1:], key=lambda line: "EXPONENT" in line):
        if is_exponent:
            exponent = float(list(group)[-1][:60])
        else:
            parts.append(_values(group, exponent))
    # It may also stand between two maps.
    for line in block.partition("END OF TEC MAP")[2].partition("START OF")[0].split("\n"):
        if "EXPONENT" in line:
            exponent = float(line[:60])
    return midnight + hour * HOUR + minute * MINUTE + second, np.concatenate(parts), exponent


def _values(lines: Iterable[str], exponent: float) -> Floats:
    if not -4 <= exponent <= 1:
        raise ValueError
    digits = "".join(line.rstrip() for line in lines if line[60:].strip() not in _LABELS)
    digits = re.sub(r"[ -]{2}(NAN|INF)|\*{5}", f"{_MISSING:5}", digits)
    values = np.frombuffer(digits.encode("ascii"), "S5").astype(int)
    return np.where(values == _MISSING, np.nan, values * 10.0**exponent)


def _kind(head: str, name: str) -> tuple[Source, int]:
    title = head[:1000]
    if predicted := re.search(r"(?:(\d)-DAY )?PREDICTED", title):
        return Source.PREDICTED, int(predicted[1] or 1)
    if "KLOBUCHAR" in title:
        return Source.MODEL, 0
    if "OPSFIN" in name.upper():
        return Source.FINAL, 0
    return Source.RAPID if "OPSRAP" in name.upper() else Source.MEASURED, 0
