"""The band: the stations heard lately, whether each hears home, and what to send it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from emetui.core.chance import one_way_chance
from emetui.core.forecast import Forecast, predict
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import HOUR, MINUTE, day_from, iso, whole_minute
from emetui.core.station import Antenna, Station
from emetui.errors import Progress
from emetui.render import words
from emetui.render.export import Fields
from emetui.render.lines import Line

LATELY_S = HOUR
_AHEAD_MIN, _MOST = 90, 60
_NO_MOON = "  no Moon", "dim"
HEADER: Line = [("Call        Place   Heard   SNR Angle  Hears you  Send  Changes", "strong")]


@dataclass(frozen=True)
class Heard:
    station: Station
    last_s: float
    snr_db: float | None
    pol_deg: float | None
    sked: Sked
    now_s: float

    @cached_property
    def forecast(self) -> Forecast:
        return predict(self.sked.to(self.station), day_from(whole_minute(self.now_s))[:_AHEAD_MIN])

    @property
    def is_sure(self) -> bool:
        return bool(self.forecast.up[0] and not self.forecast.unsure[0])

    @property
    def change(self) -> tuple[float, str] | None:
        """The next, as far as the lock can see."""
        forecast = self.forecast
        hears, upright = forecast.dx_chance > 0.5, abs(forecast.ways[1].tx_deg) > 45
        for row in range(1, len(forecast) * self.is_sure):
            if not forecast.up[row]:
                return forecast.t[row], "Moon sets"
            if forecast.unsure[row]:
                break
            if hears[row] != hears[0]:
                return forecast.t[row], "hears you" if hears[row] else "loses you"
            if upright[row] != upright[0] and forecast.sked.home.antenna.kind in ("HV", "xpol"):
                return forecast.t[row], f"send {'V' if upright[row] else 'H'}"
        return None


def lately(sked: Sked, now_s: float) -> list[Heard]:
    """The latest first."""
    by_station: dict[Station, list[Reading]] = {}
    for one in sked.readings:
        is_here = one.home == sked.home != one.station and one.band == sked.band
        is_recent = -MINUTE < now_s - one.t <= LATELY_S
        if is_here and is_recent and one.kind != Kind.MISS:
            by_station.setdefault(one.station, []).append(one)
    found = []
    for station, own in sorted(by_station.items(), key=lambda pair: -pair[1][-1].t)[:_MOST]:
        snr_db = next((r.value for r in own[::-1] if r.kind in (Kind.SNR, Kind.PEAK)), None)
        pol_deg = next((r.value for r in own[::-1] if r.kind == Kind.ANGLE), None)
        found.append(Heard(station, own[-1].t, snr_db, pol_deg, sked, now_s))
    return found


def find(sked: Sked, now_s: float, progress: Progress) -> list[Heard]:
    found = lately(sked, now_s)
    for one in found:
        progress(one.station.name)
        # Worked out here, so that the screen's thread need not.
        _ = one.forecast.dx_chance
    return found


def for_a_cq(found: list[Heard], home: Antenna) -> str:
    """Which polarisation reaches the most, of those that the antenna has."""
    angles = {"rot": range(-75, 91, 15), "HV": (0, 90), "xpol": (0, 90)}.get(home.kind)
    up = [one.forecast for one in found if one.forecast.up[0]]
    if angles is None:
        return (
            f"A CQ reaches about {sum(one.dx_chance[0] for one in up):.0f} of {len(found)} heard."
        )

    def reached(angle_deg: float) -> float:
        total = 0.0
        for forecast in up:
            to_dx = replace(forecast.directions(slice(1))[1], sent_deg=np.array([angle_deg]))
            total += one_way_chance(to_dx, forecast.faraday_sigma_deg[:1])[0]
        return total

    counts = {angle: reached(angle) for angle in angles}
    best = max(counts, key=lambda angle: round(counts[angle], 2))
    matters = counts[best] - min(counts.values()) >= 0.25
    advice = f"send {words.polarisation(best)}" if matters else "any polarisation will do"
    return f"For a CQ {advice}: about {counts[best]:.0f} of {len(found)} hear it."


def line(one: Heard) -> Line:
    forecast, change = one.forecast, one.change
    snr, angle = (
        "" if value is None else words.signed(value) for value in (one.snr_db, one.pol_deg)
    )
    can_choose = one.is_sure and forecast.sked.home.antenna.kind not in ("fixed", "circ")
    send = words.polarisation(forecast.ways[1].tx_deg[0]) if can_choose else ""
    if can_choose and one.station.antenna.kind != "fixed":
        send = "any"
    return [
        (f"{one.station.call:11} ", "strong"),
        (f"{one.station.place[:7]:7} {words.clock(one.last_s)} {snr:>5} {angle:>5}  ", ""),
        words.chance_cell(forecast.dx_chance[0], forecast.has_odds, 9)
        if forecast.up[0]
        else _NO_MOON,
        (f"  {send:>4}  ", "strong"),
        (f"{words.clock(change[0])} {change[1]}" if change else "", ""),
    ]


FIELDS: Fields[Heard] = {
    "call": lambda one: one.station.call,
    "place": lambda one: one.station.place,
    "heard_utc": lambda one: iso(one.last_s),
    "snr_db": lambda one: one.snr_db,
    "pol_deg": lambda one: one.pol_deg,
    "dx_chance": lambda one: float(one.forecast.dx_chance[0]),
    "tx_pol_deg": lambda one: float(one.forecast.tx_pol_deg[0]),
    "change_utc": lambda one: one.change and iso(one.change[0]),
}
