"""Make the map's land mask, a bit for each square degree, from Natural Earth (public domain).

Usage: build_land.py FILE.shp (the 1:110m countries or land, from naturalearthdata.com)
"""

import sys
from itertools import pairwise

import numpy as np
import shapefile

from emetui.core.arrays import DATA


def inside(shape, lat, lon):
    """Return a [lat, lon] mask of a shape, by the even-odd rule, which also makes the holes."""
    found = np.zeros((len(lat), len(lon)), bool)
    for start, stop in pairwise([*shape.parts, len(shape.points)]):
        for (x0, y0), (x1, y1) in pairwise(shape.points[start:stop]):
            rows = (y0 > lat) != (y1 > lat)
            if rows.any():
                found[rows] ^= lon < (x0 + (lat[rows] - y0) / (y1 - y0) * (x1 - x0))[:, None]
    return found


if __name__ == "__main__":
    lat, lon = np.arange(89.5, -90, -1), np.arange(-179.5, 180)
    land = np.any([inside(one, lat, lon) for one in shapefile.Reader(sys.argv[1]).shapes()], axis=0)
    np.save(DATA / "land.npy", np.packbits(land, axis=1))
    print(f"Land is {np.average(land.mean(axis=1), weights=np.cos(np.radians(lat))):.1%} of it.")
