"""Places on the globe, and the Moon as it is seen from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints, dot, norm
from emetui.core.station import Station

EARTH_RADIUS_KM = 6371.0
"""The Earth's mean radius."""

# The WGS 84 ellipsoid: its radius at the equator, and its eccentricity squared.
_WGS84_A_KM = 6378.137
_WGS84_E2 = 6.69437999014e-3


class Site:
    """One place or many at sea level, with the local axes as Earth-fixed vectors [3, places]."""

    def __init__(self, lat_deg: float | Floats, lon_deg: float | Floats) -> None:
        self.lat_deg: Floats = np.atleast_1d(np.asarray(lat_deg, float))
        self.lon_deg: Floats = np.atleast_1d(np.asarray(lon_deg, float))
        sin_lat = np.sin(np.radians(self.lat_deg))
        cos_lat = np.cos(np.radians(self.lat_deg))
        sin_lon = np.sin(np.radians(self.lon_deg))
        cos_lon = np.cos(np.radians(self.lon_deg))
        self.up: Floats = np.array([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat])
        self.north: Floats = np.array([-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat])
        self.east: Floats = np.array([-sin_lon, cos_lon, np.zeros_like(cos_lon)])
        self.position_km: Floats = self.up * _WGS84_A_KM / np.sqrt(1 - _WGS84_E2 * sin_lat**2)
        self.position_km[2] *= 1 - _WGS84_E2

    @classmethod
    def of(cls, station: Station) -> "Site":
        """The place of one station."""
        return cls(station.lat_deg, station.lon_deg)

    @classmethod
    def of_all(cls, stations: Sequence[Station]) -> "Site":
        """The places of many."""
        lat_deg = np.array([station.lat_deg for station in stations])
        lon_deg = np.array([station.lon_deg for station in stations])
        return cls(lat_deg, lon_deg)

    @property
    def is_many(self) -> bool:
        """Whether it has a place for each row, rather than one that serves for all."""
        return len(self.lat_deg) != 1

    def part(self, rows: Bools | Ints) -> "Site":
        """The places of these rows."""
        return Site(self.lat_deg[rows], self.lon_deg[rows]) if self.is_many else self

    def distance_km(self, other: "Site") -> Floats:
        """The distance along the great circle."""
        return EARTH_RADIUS_KM * np.arccos(np.clip(dot(self.up, other.up), -1, 1))

    def toward(self, target_km: Floats) -> Floats:
        """The unit vector from here to an Earth-fixed position."""
        line_km = target_km - self.position_km
        return line_km / norm(line_km)


def lat_lon_deg(vectors: Floats) -> tuple[Floats, Floats]:
    """The geocentric latitude and longitude of vectors [3, n]."""
    x, y, z = vectors
    lat_deg = np.degrees(np.arctan2(z, np.sqrt(x * x + y * y)))
    lon_deg = np.degrees(np.arctan2(y, x))
    return lat_deg, lon_deg


@dataclass(frozen=True)
class Look:
    """The Moon from a site: topocentric and unrefracted."""

    site: Site
    direction: Floats
    """Earth-fixed unit vectors [3, n]."""
    range_km: Floats
    az_deg: Floats
    el_deg: Floats
    polar_offset_deg: Floats
    """The angle between the site's horizontal and the Earth's axis, looking at the Moon."""

    def within_limits(self, station: Station) -> Bools:
        """Where a station can point at the Moon: it is clear, and not too high."""
        return self.is_clear(station) & (self.el_deg <= station.max_el_deg)

    def is_clear(self, station: Station) -> Bools:
        """Where the Moon is above a station's lowest elevation and its horizon."""
        clear = self.el_deg >= station.min_el_deg
        if station.horizon:
            clear &= self.el_deg >= station.horizon.el_deg(self.az_deg)
        return clear

    def part(self, rows: Bools | Ints) -> "Look":
        """Only these rows."""
        return Look(
            site=self.site.part(rows),
            direction=self.direction[:, rows],
            range_km=self.range_km[rows],
            az_deg=self.az_deg[rows],
            el_deg=self.el_deg[rows],
            polar_offset_deg=self.polar_offset_deg[rows],
        )


def look(site: Site, moon_km: Floats) -> Look:
    """How the Moon, at Earth-fixed positions, is seen from a site."""
    line_km = moon_km - site.position_km
    range_km = norm(line_km)
    direction = line_km / range_km
    east = dot(site.east, direction)
    north = dot(site.north, direction)
    up = dot(site.up, direction)
    az_deg = np.degrees(np.arctan2(-east, -north)) + 180
    el_deg = np.degrees(np.arcsin(np.clip(up, -1, 1)))

    # The KL7WE/N1BUG formula, with both arguments multiplied by cos(elevation).
    sin_lat = site.up[2]
    cos_lat = site.north[2]
    polar_rad = np.arctan2(sin_lat * (1 - up * up) - cos_lat * north * up, cos_lat * east)
    return Look(site, direction, range_km, az_deg, el_deg, np.degrees(polar_rad))
