"""NOAA SWPC's GloTEC: one real-time TEC map, as GeoJSON points."""

import json

import numpy as np

from emetui.core.tec.maps import TecMap, fill_gaps
from emetui.core.tec.sources import Source
from emetui.errors import InputError
from emetui.formats.text import MALFORMED, MEGABYTE, too_large
from emetui.formats.values.timestamps import parse_timestamp

# GloTEC's grid. The points are the centres of its cells.
_SOUTH_DEG = -88.75
_LAT_STEP_DEG = 2.5
_ROWS = 72
_WEST_DEG = -177.5
_LON_STEP_DEG = 5.0
_COLUMNS = 72

# Assumed: a larger number is a fill value.
_HIGHEST_TECU = 1000
# Lower than the limit for other maps, since JSON takes many times its size in memory.
_MAX_BYTES = 10 * MEGABYTE


def parse_glotec(text: str, name: str) -> TecMap:
    """Return the map in a GloTEC file, which must have at least half of its cells.

    A cell with no observations still has NOAA's background model, and is kept.
    """
    if len(text) > _MAX_BYTES:
        raise too_large(name, _MAX_BYTES)
    grid = np.full((_ROWS, _COLUMNS), np.nan)
    try:
        document = json.loads(text)
        t = parse_timestamp(document["time_tag"])
        for point in document["features"]:
            lon_deg, lat_deg = point["geometry"]["coordinates"][:2]
            tecu = point["properties"].get("tec")
            if tecu is not None and 0 <= tecu <= _HIGHEST_TECU and abs(lat_deg) < 90:
                row = round((lat_deg - _SOUTH_DEG) / _LAT_STEP_DEG)
                column = round((lon_deg - _WEST_DEG) / _LON_STEP_DEG) % _COLUMNS
                grid[row, column] = tecu
    except MALFORMED:
        raise InputError(f"{name} is cut short, or is not a GloTEC map") from None
    known_cells = np.count_nonzero(~np.isnan(grid))
    if known_cells < grid.size / 2:
        raise InputError(f"{name} has only {known_cells} of GloTEC's {grid.size} cells")
    return TecMap(
        source=Source.REALTIME,
        t=np.array([t]),
        vtec_tecu=fill_gaps(grid[np.newaxis]),
        south_deg=_SOUTH_DEG,
        lat_step_deg=_LAT_STEP_DEG,
        west_deg=_WEST_DEG,
    )
