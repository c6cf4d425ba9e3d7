"""NOAA SWPC's GloTEC: one real-time TEC map, as GeoJSON points."""

import json

import numpy as np

from emetui.core.tec.maps import TecMap, fill_gaps
from emetui.core.tec.sources import Source
from emetui.errors import InputError
from emetui.formats.text import MALFORMED, MEGABYTE, too_large
from emetui.formats.times import parse_timestamp

_SOUTH, _LAT_STEP, _WEST, _LON_STEP, _SIDE = -88.75, 2.5, -177.5, 5.0, 72
# JSON takes many times its size in memory.
_MAX_BYTES = 10 * MEGABYTE


def parse_glotec(text: str, name: str) -> TecMap:
    """A cell with no observations still has NOAA's background model, and is kept."""
    if len(text) > _MAX_BYTES:
        raise too_large(name, _MAX_BYTES)
    grid = np.full((1, _SIDE, _SIDE), np.nan)
    try:
        document = json.loads(text)
        t = parse_timestamp(document["time_tag"])
        for point in document["features"]:
            lon, lat = point["geometry"]["coordinates"][:2]
            tec = point["properties"].get("tec")
            if tec is not None and 0 <= tec <= 1000 and abs(lat) < 90:
                row, column = round((lat - _SOUTH) / _LAT_STEP), round((lon - _WEST) / _LON_STEP)
                grid[0, row, column % _SIDE] = tec
    except MALFORMED:
        raise InputError(f"{name} is cut short, or is not a GloTEC map") from None
    known = int((~np.isnan(grid)).sum())
    if known < grid.size / 2:
        raise InputError(f"{name} has only {known} of GloTEC's {grid.size} cells")
    return TecMap(Source.REALTIME, np.array([t]), fill_gaps(grid), _SOUTH, _LAT_STEP, _WEST)
