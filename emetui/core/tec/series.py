"""The operator's own TEC, as a time series."""

from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Bools, Floats
from emetui.core.span import DAY
from emetui.core.station import Station
from emetui.core.tec.climate import expected_tecu
from emetui.core.tec.flux import Flux

DEFAULT_SLAB_KM = 300.0


@dataclass(frozen=True, eq=False)
class TecSeries:
    name: str
    t: Floats
    vtec_tecu: Floats
    slab_km: Floats
    moved: tuple[Station, Station] | None = None
    """Where it was measured and where it is used, if those differ."""

    @property
    def lead_s(self) -> float:
        """How much later the measuring site has the same local time."""
        east_deg = self.moved[1].lon_deg - self.moved[0].lon_deg if self.moved else 0
        return ((east_deg + 180) % 360 - 180) / 360 * DAY

    def covers(self, t: Floats) -> Bools:
        """Between the first row and the last, but not inside a gap of more than a day."""
        there = t + self.lead_s
        before = np.searchsorted(self.t, there, "right") - 1
        after = np.searchsorted(self.t, there, "left")
        gap = self.t.take(after, mode="clip") - self.t.take(before, mode="clip")
        return (before >= 0) & (after < len(self.t)) & (gap <= DAY)

    def thickness_km(self, t: Floats) -> Floats:
        return np.asarray(np.interp(t + self.lead_s, self.t, self.slab_km))

    def above(self, t: Floats, flux: Flux) -> Floats:
        there = t + self.lead_s
        vtec: Floats = np.interp(there, self.t, self.vtec_tecu)
        if self.moved is None:
            return vtec
        (site, station), each = self.moved, np.ones(len(t))
        at_station = expected_tecu(t, station.lat_deg * each, station.lon_deg * each, flux)
        at_site = expected_tecu(there, site.lat_deg * each, site.lon_deg * each, flux)
        return vtec * at_station / np.maximum(at_site, 0.1)
