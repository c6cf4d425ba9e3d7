"""Which of many stations can be worked at one time, and with what chance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from emetui.core.arrays import fold, norm
from emetui.core.budget import margins_db, path_loss_db
from emetui.core.chance import expected_spare_db, two_way_chance
from emetui.core.faraday import error_parts_deg, leg
from emetui.core.forecast import Forecast
from emetui.core.geometry import Site, look
from emetui.core.polarity import directions
from emetui.core.station import Station

_AT_ONCE = 2000


@dataclass(frozen=True)
class Workable:
    station: Station
    chance: float
    spare_db: float
    dx_el_deg: float
    offset_deg: float
    sigma_deg: float


def workable(
    here: Forecast, stations: Iterator[Station], most: int, progress: Callable[[int], None]
) -> tuple[list[Workable], int]:
    """The best `most` of the stations that have the Moon, and how many have it.

    `here` is a one-row forecast that gives the home, the time, the band and the ionosphere.
    """
    best: list[Workable] = []
    seen = count = 0
    while batch := [station for _, station in zip(range(_AT_ONCE), stations, strict=False)]:
        found = _batch(here, batch)
        seen, count = seen + len(batch), count + len(found)
        best = sorted([*best, *found], key=lambda w: (-round(w.chance, 2), -w.spare_db))[:most]
        progress(seen)
    return best, count


def _batch(here: Forecast, stations: list[Station]) -> list[Workable]:
    sked, moon, home_site = here.sked, here.moon, here.home.site
    lat, lon, low, high = np.array(
        [(s.lat_deg, s.lon_deg, s.min_el_deg, s.max_el_deg) for s in stations]
    ).T
    moon_km = moon.position_km(here.t)
    el_deg = look(Site(lat, lon), moon_km).el_deg
    up = np.flatnonzero((el_deg >= low) & (el_deg <= high))
    if not len(up):
        return []
    there = look(Site(lat[up], lon[up]), moon_km)
    home = leg(sked, home_site, sked.ionosphere.home_tec, moon, here.t, here.home.direction)
    dx = leg(sked, there.site, None, moon, here.t.repeat(len(up)), there.direction)
    faraday_deg = home.rotation_deg + dx.rotation_deg
    sigma_deg = norm(error_parts_deg(home, dx, home_site.distance_km(there.site)))
    offset_deg = fold(here.home.polar_offset_deg - there.polar_offset_deg)

    alike: dict[object, list[int]] = {}
    for row, index in enumerate(up.tolist()):
        alike.setdefault((stations[index].antenna, stations[index].rig), []).append(row)
    found = []
    for rows in alike.values():
        sample = stations[up[rows[0]]]
        loss_db = path_loss_db(sked.freq_mhz, here.home.range_km, there.range_km[rows])
        margins = margins_db(replace(sked, dx=sample), loss_db, here.tsky_k)
        ways = directions(
            sked.home.antenna, sample.antenna, faraday_deg[rows], offset_deg[rows], margins
        )
        figures = [
            two_way_chance(*ways, sigma_deg[rows]),
            expected_spare_db(*ways, sigma_deg[rows]),
            there.el_deg[rows],
            offset_deg[rows],
            sigma_deg[rows],
        ]
        for index, values in zip(up[rows].tolist(), np.array(figures).T.tolist(), strict=True):
            found.append(Workable(stations[index], *values))
    return found
