"""One station's passes, what each shares with the continents, and the best weekend."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, runs
from emetui.core.forecast import predict
from emetui.core.geometry import Site, look
from emetui.core.moon import Moon
from emetui.core.plan.passes import first_minute, pass_end
from emetui.core.plan.windows import MAX_DAYS
from emetui.core.sked import Sked
from emetui.core.span import DAY, HOUR, MINUTE, Span, local_s, weekday, whole_minute


class Continent(NamedTuple):
    """One square stands for it: where most of its moonbouncers are."""

    code: str
    name: str
    square: str
    lat_deg: float
    lon_deg: float


CONTINENTS = (
    Continent("EU", "Europe", "JO40", 50.5, 9),
    Continent("NA", "North America", "EM48", 38.5, -91),
    Continent("SA", "South America", "GG66", -23.5, -47),
    Continent("AF", "Africa", "KG44", -25.5, 29),
    Continent("AS", "Asia", "PM95", 35.5, 139),
    Continent("OC", "Oceania", "QF56", -33.5, 151),
)
Stretch = tuple[float, float]
"""A first and a last minute."""


class MoonPass(NamedTuple):
    """The conditions are those at its highest."""

    rise_s: float
    set_s: float
    max_el_deg: float
    declination_deg: float
    distance_km: float
    degradation_db: float
    sun_sep_deg: float
    sun_loss_db: float
    shared: list[list[Stretch]]
    """For each of CONTINENTS."""
    in_best_weekend: bool


class Month(NamedTuple):
    passes: list[MoonPass]
    saturday_s: float | None
    """The start of the best weekend, by the zone's calendar."""


def month(sked: Sked, span: Span, zone: tzinfo | None) -> Month:
    """A pass that the span cuts is given whole."""
    span.limit_to(MAX_DAYS, "a list of passes")
    echo, span = sked.to(sked.home), Span(whole_minute(span.start_s), span.end_s)
    up = np.concatenate([predict(echo, t).up for t in span.chunks()])
    saturday_s, passes = _best_weekend(echo, span, zone), []
    for rows in runs(up):
        rise_s, set_s = (span.start_s + MINUTE * row for row in (rows.start, rows.stop - 1))
        if rows.start == 0:
            rise_s = (first_minute(echo, rise_s, -MINUTE, up=False) or rise_s - MINUTE) + MINUTE
        if rows.stop == len(up):
            set_s = pass_end(echo, set_s) or set_s
        passes.append(_pass(echo, np.arange(rise_s, set_s + 1, MINUTE), saturday_s, zone))
    return Month(passes, saturday_s)


def _pass(echo: Sked, t: Floats, saturday_s: float | None, zone: tzinfo | None) -> MoonPass:
    moon_km = Moon(t).position_km(t)
    highest = predict(echo, t[[look(Site.of(echo.home), moon_km).el_deg.argmax()]])
    shared = [
        [(float(t[rows][0]), float(t[rows][-1])) for rows in runs(there.el_deg >= 0)]
        for there in (look(Site(one.lat_deg, one.lon_deg), moon_km) for one in CONTINENTS)
    ]
    into_s = local_s(t, zone) - (saturday_s or np.inf)
    in_weekend = ((into_s >= 0) & (into_s < 2 * DAY)).sum()
    return MoonPass(
        float(t[0]),
        float(t[-1]),
        float(highest.home_el_deg[0]),
        float(highest.declination_deg[0]),
        float(highest.distance_km[0]),
        float(highest.degradation_db[0]),
        float(highest.sun_sep_deg[0]),
        float(highest.sun_loss_db[0]),
        shared,
        bool(in_weekend >= min(len(t) / 3, DAY / MINUTE)),
    )


def _best_weekend(echo: Sked, span: Span, zone: tzinfo | None) -> float | None:
    """By its hours of Moon, each counted for the signal that distance, sky and Sun leave."""
    t = np.arange(span.start_s, span.end_s + 1, HOUR / 2)
    t = t[weekday(local_s(t, zone)) >= 5]
    if not len(t):
        return None
    local, sky = local_s(t, zone), predict(echo, t)
    worth = np.nan_to_num(10 ** ((sky.degradation_db - sky.sun_loss_db) / 10))
    saturdays = (local // DAY - weekday(local) + 5).astype(int)
    totals = np.bincount(saturdays - saturdays[0], worth)
    return float((saturdays[0] + totals.argmax()) * DAY) if totals.any() else None
