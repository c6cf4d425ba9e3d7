"""Which of many stations can be worked at one time, and with what chance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from emetui.core.forecast import Forecast, predict_to_many
from emetui.core.geometry import Site, look
from emetui.core.station import Station

_AT_ONCE = 2000


@dataclass(frozen=True)
class Workable:
    station: Station
    is_assumed: bool
    """Its margin is the default one, for lack of a link budget or decodes."""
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
        best = sorted(
            [*best, *found], key=lambda w: (w.is_assumed, -round(w.chance, 2), -w.spare_db)
        )[:most]
        progress(seen)
    return best, count


def _batch(here: Forecast, stations: list[Station]) -> list[Workable]:
    sked, moon = here.sked, here.moon
    lat, lon, low, high = np.array(
        [(s.lat_deg, s.lon_deg, s.min_el_deg, s.max_el_deg) for s in stations]
    ).T
    moon_km = moon.position_km(here.t)
    el_deg = look(Site(lat, lon), moon_km).el_deg
    up = np.flatnonzero((el_deg >= low) & (el_deg <= high))
    if not len(up):
        return []
    # A station that has been heard has a lock of its own; the rest are worked out together.
    heard = {one.station.locator[:4] for one in sked.readings if one.station}
    alike: dict[object, list[Station]] = {}
    for station in (stations[index] for index in up.tolist()):
        is_heard = (
            heard
            and station.locator[:4] in heard
            and any(one.station and one.station.is_same(station) for one in sked.readings)
        )
        kind = replace(station, lat_deg=0, lon_deg=0, call="", place="")
        alike.setdefault(station if is_heard else kind, []).append(station)
    found = []
    for group in alike.values():
        path = predict_to_many(sked.to(group[0]), float(here.t[0]), Site.of_all(group))
        figures = (
            path.chance,
            path.spare_db,
            path.dx_el_deg,
            path.offset_deg,
            path.faraday_sigma_deg,
        )
        is_assumed = bool(np.isnan(path.level_db).all())
        for station, values in zip(group, np.array(figures).T.tolist(), strict=True):
            if not np.isnan(values[0]):
                found.append(Workable(station, is_assumed, *values))
    return found
