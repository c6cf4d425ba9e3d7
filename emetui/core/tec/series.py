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
    site: Station | None = None
    """Where it was measured, if not above the station that uses it."""

    def lead_s(self, lon_deg: float) -> float:
        """How much later the measuring site has the local time that `lon_deg` has now."""
        if self.site is None:
            return 0.0
        return ((lon_deg - self.site.lon_deg + 180) % 360 - 180) / 360 * DAY

    def covers(self, t: Floats, lon_deg: float) -> Bools:
        """Between the first row and the last, but not inside a gap of more than a day."""
        there = t + self.lead_s(lon_deg)
        before = np.searchsorted(self.t, there, "right") - 1
        after = np.searchsorted(self.t, there, "left")
        gap = self.t.take(after, mode="clip") - self.t.take(before, mode="clip")
        return (before >= 0) & (after < len(self.t)) & (gap <= DAY)

    def thickness_km(self, t: Floats, lon_deg: float) -> Floats:
        return np.asarray(np.interp(t + self.lead_s(lon_deg), self.t, self.slab_km))

    def above(self, t: Floats, lat_deg: float, lon_deg: float, flux: Flux) -> Floats:
        there = t + self.lead_s(lon_deg)
        vtec: Floats = np.interp(there, self.t, self.vtec_tecu)
        if self.site is None:
            return vtec
        each = np.ones(len(t))
        at_station = expected_tecu(t, lat_deg * each, lon_deg * each, flux)
        at_site = expected_tecu(there, self.site.lat_deg * each, self.site.lon_deg * each, flux)
        return vtec * at_station / np.maximum(at_site, 0.1)
