"""The best VTEC for each minute: the climate, then each better source laid over it."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.span import DAY, HOUR
from emetui.core.tec.climate import expected_tecu
from emetui.core.tec.flux import Flux
from emetui.core.tec.maps import TecMap
from emetui.core.tec.sources import GUESSED_FLUX_SHARE, Source, in_a_storm, sigma_tecu

RECENT_REACH_S = 10 * DAY
"""How long a map goes on informing the days after it."""
EDGE_REACH_S = 6 * HOUR
"""How long a map takes to fade into the source below it."""


class Vtec(NamedTuple):
    tecu: Floats
    sigma_tecu: Floats
    source: Ints
    age_s: Floats

    def put(self, rows: Bools, source: Source, tecu: Floats, age_s: Floats | float = 0.0) -> None:
        self.tecu[rows], self.sigma_tecu[rows] = tecu, sigma_tecu(source, tecu)
        self.source[rows], self.age_s[rows] = source, age_s


class Ladder(NamedTuple):
    maps: tuple[TecMap, ...]
    """Best last."""
    flux: Flux

    def at(self, t: Floats, lat_deg: Floats, lon_deg: Floats) -> Vtec:
        return self._up_to(len(self.maps), np.array([t, lat_deg, lon_deg]))

    def _climate(self, points: Floats) -> Floats:
        t, lat_deg, lon_deg = points
        return expected_tecu(t, lat_deg, lon_deg, self.flux)

    def _up_to(self, rungs: int, points: Floats) -> Vtec:
        """From the first `rungs` maps only. `points` is [time, latitude or longitude, n]."""
        t = points[0]
        tecu = self._climate(points)
        sigma = sigma_tecu(Source.CLIMATE, tecu)
        sigma = np.sqrt(sigma**2 + self.flux.is_guessed(t) * (GUESSED_FLUX_SHARE * tecu) ** 2)
        vtec = Vtec(tecu, sigma, np.zeros(len(t), np.int8), np.zeros(len(t)))
        self._lay_recent_days(vtec, points)
        vtec.sigma_tecu[:] = in_a_storm(vtec.sigma_tecu, vtec.tecu, self.flux.storminess(t))
        for rung, tec_map in enumerate(self.maps[:rungs]):
            inside = tec_map.covers(t)
            if inside.any():
                self._lay_map(vtec, points, tec_map, inside)
            self._fade_edges(vtec, points, rung)
        return vtec

    def _lay_map(self, vtec: Vtec, points: Floats, tec_map: TecMap, inside: Bools) -> None:
        lead_s = tec_map.lead_days * DAY
        vtec.put(inside, tec_map.source, tec_map.at(*points[:, inside]), lead_s)
        if lead_s:
            vtec.sigma_tecu[inside] = _aged_sigma(
                vtec.sigma_tecu[inside],
                sigma_tecu(Source.CLIMATE, vtec.tecu[inside]),
                _memory(np.array(lead_s)),
            )
        if not tec_map.source.is_measured:
            ap = self.flux.storminess(points[0, inside])
            vtec.sigma_tecu[inside] = in_a_storm(vtec.sigma_tecu[inside], vtec.tecu[inside], ap)

    def _lay_recent_days(self, vtec: Vtec, points: Floats) -> None:
        """Carry over how the last measured day differed from the climate at this hour."""
        days = [m for m in self.maps if m.is_measured_day]
        free = np.ones(points.shape[1], bool)
        for day in sorted(days, key=lambda m: (m.t[-1], m.source), reverse=True):
            age_s = points[0] - day.t[-1]
            rows = free & (age_s >= 0) & (age_s < RECENT_REACH_S)
            if not rows.any():
                continue
            free &= ~rows
            age_s, climate_sigma = age_s[rows], vtec.sigma_tecu[rows]
            memory = _memory(age_s)
            anomaly = self._repeating_anomaly(day, age_s % DAY, points[1:, rows])
            tecu = np.maximum(vtec.tecu[rows] + 0.9 * memory * anomaly, 0)
            vtec.put(rows, Source.RECENT, tecu, age_s)
            vtec.sigma_tecu[rows] = _aged_sigma(vtec.sigma_tecu[rows], climate_sigma, memory)

    def _repeating_anomaly(self, day: TecMap, into_s: Floats, places: Floats) -> Floats:
        def anomaly(into_s: Floats) -> Floats:
            t = np.maximum(day.t[-1] - DAY + into_s, day.t[0])
            points = np.array([t, *places])
            return day.at(*points) - self._climate(points)

        # The day's end is bent to meet its start, or the angle would jump every 24 hours.
        seam = anomaly(np.zeros_like(into_s)) - anomaly(np.full_like(into_s, DAY))
        return anomaly(into_s) + seam * np.clip(1 - (DAY - into_s) / EDGE_REACH_S, 0, 1)

    def _fade_edges(self, vtec: Vtec, points: Floats, rung: int) -> None:
        """Just outside a map, what it saw at its edge still holds, and then fades."""
        tec_map, t = self.maps[rung], points[0]
        edge = np.clip(t, tec_map.t[0], tec_map.t[-1])
        away_s = abs(t - edge)
        rows = (away_s > 0) & (away_s < EDGE_REACH_S)
        if not rows.any():
            return
        at_edge = np.array([edge[rows], *points[1:, rows]])
        seen = tec_map.at(*at_edge)
        weight = (1 - away_s[rows] / EDGE_REACH_S) ** 2
        surprise = seen - self._up_to(rung, at_edge).tecu
        vtec.tecu[rows] = np.maximum(vtec.tecu[rows] + weight * surprise, 0)
        own_sigma = sigma_tecu(tec_map.source, seen)
        vtec.sigma_tecu[rows] = _aged_sigma(own_sigma, vtec.sigma_tecu[rows], weight)
        if tec_map.source.is_measured:
            mostly = rows & (away_s < EDGE_REACH_S / 3) & (t > edge)
            vtec.source[mostly], vtec.age_s[mostly] = tec_map.source, away_s[mostly]


def _memory(age_s: Floats) -> Floats:
    """How much of a day's weather is left: all for a day, none at the end of its reach."""
    return np.clip((RECENT_REACH_S - age_s) / (RECENT_REACH_S - DAY), 0, 1)


def _aged_sigma(fresh: Floats, stale: Floats, weight: Floats) -> Floats:
    return np.sqrt(weight**2 * fresh**2 + (1 - weight**2) * stale**2)
