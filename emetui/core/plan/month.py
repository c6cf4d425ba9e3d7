"""One station's passes, what each shares with the continents, and the best weekend or week."""

from collections.abc import Sequence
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
from emetui.core.span import DAY, HOUR, MINUTE, SATURDAY, Span, local_s, weekday, whole_minute


class Continent(NamedTuple):
    """A continent, with one square to stand for it: where most of its moonbouncers are."""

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


class Interval(NamedTuple):
    """A run of minutes."""

    first_s: float
    last_s: float

    @property
    def length_s(self) -> float:
        """How long it lasts. Its last minute counts in full."""
        return self.last_s - self.first_s + MINUTE


class MoonPass(NamedTuple):
    """One pass of the Moon over home. The conditions are those when it is highest."""

    rise_s: float
    set_s: float
    max_el_deg: float
    declination_deg: float
    distance_km: float
    degradation_db: float
    sun_sep_deg: float
    sun_loss_db: float
    shared: list[list[Interval]]
    """For each of CONTINENTS, when it has the Moon too."""
    in_best_weekend: bool
    rise_az_deg: float = 0.0
    set_az_deg: float = 0.0
    in_best_week: bool = False


class Week(NamedTuple):
    """Seven days of passes, and what they share with the regions that were named."""

    passes: slice
    shared_s: dict[Continent, float]


class Month(NamedTuple):
    """The passes of a span, which is usually a month."""

    passes: list[MoonPass]
    saturday_s: float | None
    """The start of the best weekend, by the zone's calendar."""
    week: Week | None = None
    """The best week, if regions were named and any has the Moon with home."""


def month(sked: Sked, span: Span, zone: tzinfo | None, regions: Sequence[Continent] = ()) -> Month:
    """Home's passes in a span, the best weekend, and the best week for `regions`.

    A pass that the span cuts is given whole.
    """
    span.limit_to(MAX_DAYS, "a list of passes")
    echo = sked.to(sked.home)
    span = Span(whole_minute(span.start_s), span.end_s)
    saturday_s = _best_weekend(echo, span, zone)
    up = np.concatenate([predict(echo, t).up for t in span.chunks()])
    passes = []
    for rows in runs(up):
        rise_s = span.start_s + MINUTE * rows.start
        set_s = span.start_s + MINUTE * (rows.stop - 1)
        if rows.start == 0:
            last_down_s = first_minute(echo, rise_s, -MINUTE, up=False)
            if last_down_s is not None:
                rise_s = last_down_s + MINUTE
        if rows.stop == len(up):
            set_s = pass_end(echo, set_s) or set_s
        passes.append(_pass(echo, np.arange(rise_s, set_s + 1, MINUTE), saturday_s, zone))
    week = _best_week(passes, regions)
    if week:
        passes[week.passes] = [one._replace(in_best_week=True) for one in passes[week.passes]]
    return Month(passes, saturday_s, week)


def _pass(echo: Sked, t: Floats, saturday_s: float | None, zone: tzinfo | None) -> MoonPass:
    moon_km = Moon(t).position_km(t)
    from_home = look(Site.of(echo.home), moon_km)
    highest = predict(echo, t[[from_home.el_deg.argmax()]])
    return MoonPass(
        rise_s=float(t[0]),
        set_s=float(t[-1]),
        max_el_deg=float(highest.home_el_deg[0]),
        declination_deg=float(highest.declination_deg[0]),
        distance_km=float(highest.distance_km[0]),
        degradation_db=float(highest.degradation_db[0]),
        sun_sep_deg=float(highest.sun_sep_deg[0]),
        sun_loss_db=float(highest.sun_loss_db[0]),
        shared=[_shared_with(continent, t, moon_km) for continent in CONTINENTS],
        in_best_weekend=_is_in_weekend(t, saturday_s, zone),
        rise_az_deg=float(from_home.az_deg[0]),
        set_az_deg=float(from_home.az_deg[-1]),
    )


def _shared_with(continent: Continent, t: Floats, moon_km: Floats) -> list[Interval]:
    """The parts of a pass in which a continent has the Moon too."""
    is_up = look(Site(continent.lat_deg, continent.lon_deg), moon_km).el_deg >= 0
    return [Interval(float(t[rows][0]), float(t[rows][-1])) for rows in runs(is_up)]


def _is_in_weekend(t: Floats, saturday_s: float | None, zone: tzinfo | None) -> bool:
    """Whether a third of a pass lies in a weekend; or a whole day, where the Moon stays up."""
    if saturday_s is None:
        return False
    into_s = local_s(t, zone) - saturday_s
    minutes_inside = np.count_nonzero((into_s >= 0) & (into_s < 2 * DAY))
    return bool(minutes_inside >= min(len(t) / 3, DAY / MINUTE))


def _best_weekend(echo: Sked, span: Span, zone: tzinfo | None) -> float | None:
    """The start of the weekend with the most Moon, or None if none has any.

    Each half hour counts by the share of the signal that distance, the sky and the Sun leave.
    """
    t = np.arange(span.start_s, span.end_s + 1, HOUR / 2)
    t = t[weekday(local_s(t, zone)) >= SATURDAY]
    if len(t) == 0:
        return None
    forecast = predict(echo, t)
    # The Sun's loss is NaN with the Moon down, and such a time is worth nothing.
    worth = np.nan_to_num(10 ** ((forecast.degradation_db - forecast.sun_loss_db) / 10))
    local = local_s(t, zone)
    saturdays = (local // DAY - weekday(local) + SATURDAY).astype(int)
    totals = np.bincount(saturdays - saturdays[0], worth)
    if not totals.any():
        return None
    return float((saturdays[0] + totals.argmax()) * DAY)


def _best_week(passes: list[MoonPass], regions: Sequence[Continent]) -> Week | None:
    """The seven days that give these regions the most Moon, or None if none gives any.

    An hour counts as in `_best_weekend`. The square roots of the regions' hours are added, so
    that one with few hours is not given up for more of one that has plenty.
    """
    if not regions or not passes:
        return None
    # These are [pass, region].
    shared_s = np.array([[_shared_s(one, region) for region in regions] for one in passes])
    share_left = np.array([[10 ** ((one.degradation_db - one.sun_loss_db) / 10)] for one in passes])
    worth_s = shared_s * np.nan_to_num(share_left)

    rises_s = np.array([one.rise_s for one in passes])
    weeks = [
        slice(first, int(np.searchsorted(rises_s, rise_s + 7 * DAY)))
        for first, rise_s in enumerate(rises_s)
    ]
    best = max(weeks, key=lambda week: float(np.sqrt(worth_s[week].sum(axis=0)).sum()))
    if not shared_s[best].any():
        return None
    return Week(best, dict(zip(regions, shared_s[best].sum(axis=0).tolist(), strict=True)))


def _shared_s(moon_pass: MoonPass, region: Continent) -> float:
    return sum(stretch.length_s for stretch in moon_pass.shared[CONTINENTS.index(region)])
