"""The operator's own TEC, as a time series."""

from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Bools, Floats
from emetui.core.span import DAY
from emetui.core.station import Station
from emetui.core.tec.climate import expected_tecu
from emetui.core.tec.flux import Flux

DEFAULT_SLAB_KM = 300.0
"""Assumed: the thickness of the `slab` model's layer, where a series gives none."""
_LEAST_TECU = 0.1
"""The least TEC to divide by."""


@dataclass(frozen=True, eq=False)
class TecSeries:
    """Vertical TEC by time, as an ionosonde or a GNSS receiver gives it for one site."""

    name: str
    t: Floats
    vtec_tecu: Floats
    slab_km: Floats
    moved: tuple[Station, Station] | None = None
    """Where it was measured and where it is used, if those differ."""

    @property
    def lead_s(self) -> float:
        """How much later the measuring site has the same local time."""
        if self.moved is None:
            return 0.0
        site, station = self.moved
        east_deg = (station.lon_deg - site.lon_deg + 180) % 360 - 180
        return east_deg / 360 * DAY

    def covers(self, t: Floats) -> Bools:
        """Which times lie between its first row and its last, and in no gap of over a day."""
        t_there = t + self.lead_s
        before = np.searchsorted(self.t, t_there, "right") - 1
        after = np.searchsorted(self.t, t_there, "left")
        gap_s = self.t.take(after, mode="clip") - self.t.take(before, mode="clip")
        return (before >= 0) & (after < len(self.t)) & (gap_s <= DAY)

    def thickness_km(self, t: Floats) -> Floats:
        """The slab's thickness above the station."""
        return np.asarray(np.interp(t + self.lead_s, self.t, self.slab_km))

    def above(self, t: Floats, flux: Flux) -> Floats:
        """The TEC above the station. From another site it is scaled by the climate's ratio."""
        t_there = t + self.lead_s
        measured_tecu: Floats = np.interp(t_there, self.t, self.vtec_tecu)
        if self.moved is None:
            return measured_tecu
        site, station = self.moved
        at_station_tecu = _climate_above(station, t, flux)
        at_site_tecu = _climate_above(site, t_there, flux)
        return measured_tecu * at_station_tecu / np.maximum(at_site_tecu, _LEAST_TECU)


def _climate_above(place: Station, t: Floats, flux: Flux) -> Floats:
    lat_deg = np.full(len(t), place.lat_deg)
    lon_deg = np.full(len(t), place.lon_deg)
    return expected_tecu(t, lat_deg, lon_deg, flux)
