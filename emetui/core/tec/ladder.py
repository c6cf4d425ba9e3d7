"""The best vertical TEC for each minute: the climate, then each better source laid over it."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.span import DAY, HOUR
from emetui.core.tec.climate import expected_tecu, sin_dipole_lat
from emetui.core.tec.flux import Flux
from emetui.core.tec.maps import TecMap
from emetui.core.tec.sources import (
    GUESSED_FLUX_SHARE,
    Source,
    climate_sigma_tecu,
    in_a_storm,
    recent_sigma_tecu,
    sigma_tecu,
)

RECENT_REACH_S = 10 * DAY
"""Assumed: how long a map goes on informing the days after it."""
EDGE_REACH_S = 6 * HOUR
"""Assumed: how long a map takes to fade into the source below it."""
_STILL_NAMED_S = EDGE_REACH_S / 3
"""For so long after its end a fading map has most of the weight, and is named as the source."""
_PERSISTENCE = 0.9
"""Assumed: the share of a day's departure from the climate that recurs on the next."""


class Vtec(NamedTuple):
    """The vertical TEC at some points, with its standard deviation, source and source's age."""

    tecu: Floats
    sigma_tecu: Floats
    source: Ints
    age_s: Floats

    def put(self, rows: Bools, source: Source, tecu: Floats, age_s: Floats | float = 0.0) -> None:
        """Replace some rows with the values of a source, and with that source's uncertainty."""
        self.tecu[rows] = tecu
        self.sigma_tecu[rows] = sigma_tecu(source, tecu)
        self.source[rows] = source
        self.age_s[rows] = age_s


class _Points(NamedTuple):
    """Places, each at a time of its own."""

    t: Floats
    lat_deg: Floats
    lon_deg: Floats

    def part(self, rows: Bools) -> "_Points":
        return _Points(self.t[rows], self.lat_deg[rows], self.lon_deg[rows])


class Ladder(NamedTuple):
    """All the sources of TEC that there are, as rungs above the climate."""

    maps: tuple[TecMap, ...]
    """In order of quality, with the best last."""
    flux: Flux

    def at(self, t: Floats, lat_deg: Floats, lon_deg: Floats) -> Vtec:
        """The TEC from the best source for each point."""
        return self._up_to(len(self.maps), _Points(t, lat_deg, lon_deg))

    def _up_to(self, rungs: int, points: _Points) -> Vtec:
        """The TEC with only the first `rungs` maps laid down."""
        vtec = self._climate(points)
        self._lay_recent_days(vtec, points)
        ap = self.flux.storminess(points.t)
        vtec.sigma_tecu[:] = in_a_storm(vtec.sigma_tecu, vtec.tecu, ap)
        for rung in range(rungs):
            self._lay_map(vtec, points, self.maps[rung])
            self._fade_edges(vtec, points, rung)
        return vtec

    def _climate(self, points: _Points) -> Vtec:
        tecu = expected_tecu(*points, self.flux)
        from_flux_tecu = np.where(self.flux.is_guessed(points.t), GUESSED_FLUX_SHARE * tecu, 0)
        return Vtec(
            tecu=tecu,
            sigma_tecu=np.hypot(_climate_sigma(tecu, points), from_flux_tecu),
            source=np.full(len(tecu), Source.CLIMATE, np.int8),
            age_s=np.zeros(len(tecu)),
        )

    def _lay_map(self, vtec: Vtec, points: _Points, tec_map: TecMap) -> None:
        """Take a map's values, for the times that it covers."""
        rows = tec_map.covers(points.t)
        if not rows.any():
            return
        lead_s = tec_map.lead_days * DAY
        tecu = tec_map.at(*points.part(rows))
        vtec.put(rows, tec_map.source, tecu, lead_s)
        if lead_s:
            # The further ahead a prediction was made, the nearer its error is to the climate's.
            climate_sigma = _climate_sigma(tecu, points.part(rows))
            recency = _recency_weight(np.array(lead_s))
            vtec.sigma_tecu[rows] = _aged_sigma(vtec.sigma_tecu[rows], climate_sigma, recency)
        if not tec_map.source.is_measured:
            ap = self.flux.storminess(points.t[rows])
            vtec.sigma_tecu[rows] = in_a_storm(vtec.sigma_tecu[rows], tecu, ap)

    def _lay_recent_days(self, vtec: Vtec, points: _Points) -> None:
        """Carry over how the last measured day differed from the climate at this hour."""
        days = [tec_map for tec_map in self.maps if tec_map.is_measured_day]
        days.sort(key=lambda day: (day.t[-1], day.source), reverse=True)
        undone = np.ones(len(points.t), bool)
        for day in days:
            since_s = points.t - day.t[-1]
            rows = undone & (since_s >= 0) & (since_s < RECENT_REACH_S)
            if not rows.any():
                continue
            undone &= ~rows
            age_s = since_s[rows]
            recency = _recency_weight(age_s)
            climate_sigma = vtec.sigma_tecu[rows]
            anomaly_tecu = self._repeating_anomaly_tecu(day, points.part(rows))
            tecu = np.maximum(vtec.tecu[rows] + _PERSISTENCE * recency * anomaly_tecu, 0)
            vtec.put(rows, Source.RECENT, tecu, age_s)
            fresh_sigma = recent_sigma_tecu(tecu, self.flux.felt_at(points.t[rows]))
            vtec.sigma_tecu[rows] = _aged_sigma(fresh_sigma, climate_sigma, recency)

    def _repeating_anomaly_tecu(self, day: TecMap, points: _Points) -> Floats:
        """What a map's last 24 hours had over the climate, at these places and times of day."""

        def anomaly_tecu(into_day_s: Floats) -> Floats:
            then = points._replace(t=np.maximum(day.t[-1] - DAY + into_day_s, day.t[0]))
            return day.at(*then) - expected_tecu(*then, self.flux)

        into_day_s = (points.t - day.t[-1]) % DAY
        # The day's end is bent to meet its start, or the angle would jump every 24 hours.
        at_start_tecu = anomaly_tecu(np.zeros_like(into_day_s))
        at_end_tecu = anomaly_tecu(np.full_like(into_day_s, DAY))
        bend = np.clip(1 - (DAY - into_day_s) / EDGE_REACH_S, 0, 1)
        return np.asarray(anomaly_tecu(into_day_s) + (at_start_tecu - at_end_tecu) * bend)

    def _fade_edges(self, vtec: Vtec, points: _Points, rung: int) -> None:
        """Blend a map into the lower rungs just outside its times, so that the TEC does not jump.

        The map's excess over those rungs at its edge is added, fading out over `EDGE_REACH_S`.
        """
        tec_map = self.maps[rung]
        edge_s = np.clip(points.t, tec_map.t[0], tec_map.t[-1])
        away_s = abs(points.t - edge_s)
        rows = (away_s > 0) & (away_s < EDGE_REACH_S)
        if not rows.any():
            return
        at_edge = points._replace(t=edge_s).part(rows)
        mapped_tecu = tec_map.at(*at_edge)
        excess_tecu = mapped_tecu - self._up_to(rung, at_edge).tecu
        weight = (1 - away_s[rows] / EDGE_REACH_S) ** 2
        vtec.tecu[rows] = np.maximum(vtec.tecu[rows] + weight * excess_tecu, 0)
        own_sigma = sigma_tecu(tec_map.source, mapped_tecu)
        vtec.sigma_tecu[rows] = _aged_sigma(own_sigma, vtec.sigma_tecu[rows], weight)
        if tec_map.source.is_measured:
            just_after = (points.t > edge_s) & (away_s < _STILL_NAMED_S)
            vtec.source[just_after] = tec_map.source
            vtec.age_s[just_after] = away_s[just_after]


def _climate_sigma(tecu: Floats, points: _Points) -> Floats:
    return climate_sigma_tecu(tecu, sin_dipole_lat(points.lat_deg, points.lon_deg))


def _recency_weight(age_s: Floats) -> Floats:
    """The weight of a day's departure from the climate: 1 for a day, then 0 by `RECENT_REACH_S`."""
    return np.clip((RECENT_REACH_S - age_s) / (RECENT_REACH_S - DAY), 0, 1)


def _aged_sigma(fresh: Floats, stale: Floats, weight: Floats) -> Floats:
    """A standard deviation that goes from `fresh` at a weight of 1 to `stale` at a weight of 0."""
    return np.sqrt(weight**2 * fresh**2 + (1 - weight**2) * stale**2)
