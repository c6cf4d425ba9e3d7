"""Places on the globe, and the Moon as it is seen from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints, dot, norm
from emetui.core.station import Station

EARTH_RADIUS_KM = 6371.0
_WGS84_A_KM, _WGS84_E2 = 6378.137, 6.69437999014e-3


class Site:
    """One place or many, with the local axes as Earth-fixed vectors [3, places]."""

    def __init__(self, lat_deg: float | Floats, lon_deg: float | Floats) -> None:
        self.lat_deg: Floats = np.atleast_1d(np.asarray(lat_deg, float))
        self.lon_deg: Floats = np.atleast_1d(np.asarray(lon_deg, float))
        lat, lon = np.radians(self.lat_deg), np.radians(self.lon_deg)
        sin, cos = np.sin(lat), np.cos(lat)
        self.up: Floats = np.array([cos * np.cos(lon), cos * np.sin(lon), sin])
        self.north: Floats = np.array([-sin * np.cos(lon), -sin * np.sin(lon), cos])
        self.east: Floats = np.array([-np.sin(lon), np.cos(lon), np.zeros_like(lon)])
        self.position_km: Floats = self.up * _WGS84_A_KM / np.sqrt(1 - _WGS84_E2 * sin**2)
        self.position_km[2] *= 1 - _WGS84_E2

    @classmethod
    def of(cls, station: Station) -> "Site":
        return cls(station.lat_deg, station.lon_deg)

    @classmethod
    def of_all(cls, stations: Sequence[Station]) -> "Site":
        return cls(*np.array([(one.lat_deg, one.lon_deg) for one in stations]).T)

    def part(self, rows: Bools | Ints) -> "Site":
        """One place stays itself."""
        return self if len(self.lat_deg) == 1 else Site(self.lat_deg[rows], self.lon_deg[rows])

    def distance_km(self, other: "Site") -> Floats:
        return EARTH_RADIUS_KM * np.arccos(np.clip(dot(self.up, other.up), -1, 1))

    def toward(self, target_km: Floats) -> Floats:
        line = target_km - self.position_km
        return line / norm(line)


def lat_lon_deg(vectors: Floats) -> tuple[Floats, Floats]:
    """Geocentric latitude and longitude."""
    x, y, z = vectors
    return np.degrees(np.arctan2(z, np.sqrt(x * x + y * y))), np.degrees(np.arctan2(y, x))


@dataclass(frozen=True)
class Look:
    """The Moon from a site: topocentric and unrefracted."""

    site: Site
    direction: Floats
    range_km: Floats
    az_deg: Floats
    el_deg: Floats
    polar_offset_deg: Floats

    def within_limits(self, station: Station) -> Bools:
        return self.is_clear(station) & (self.el_deg <= station.max_el_deg)

    def is_clear(self, station: Station) -> Bools:
        """Above its lowest elevation and its horizon."""
        clear = self.el_deg >= station.min_el_deg
        if station.horizon:
            clear &= self.el_deg >= station.horizon.el_deg(self.az_deg)
        return clear

    def part(self, rows: Bools | Ints) -> "Look":
        arrays = self.direction, self.range_km, self.az_deg, self.el_deg, self.polar_offset_deg
        return Look(self.site.part(rows), *(values[..., rows] for values in arrays))


def look(site: Site, moon_km: Floats) -> Look:
    line = moon_km - site.position_km
    range_km = norm(line)
    direction = line / range_km
    east, north, up = (dot(axis, direction) for axis in (site.east, site.north, site.up))
    sin_lat, cos_lat = site.up[2], site.north[2]
    # The KL7WE/N1BUG formula, with both arguments multiplied by cos(elevation).
    polar = np.arctan2(sin_lat * (1 - up * up) - cos_lat * north * up, cos_lat * east)
    az_deg = np.degrees(np.arctan2(-east, -north)) + 180
    el_deg = np.degrees(np.arcsin(np.clip(up, -1, 1)))
    return Look(site, direction, range_km, az_deg, el_deg, np.degrees(polar))
