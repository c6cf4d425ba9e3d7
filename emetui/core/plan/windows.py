"""Common Moon windows, the best slot in each, and their order of merit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import tzinfo
from typing import Any

import numpy as np

from emetui.core.arrays import Bools, Floats
from emetui.core.chance import LOGISTIC, budget_doubt_db
from emetui.core.forecast import Forecast, predict
from emetui.core.sked import Sked
from emetui.core.span import DAY, MINUTE, Span, local_s, weekday
from emetui.errors import Progress

MAX_DAYS = 750


_Minutes = dict[str, Floats]
"""The times, and the figures of `Window` at each; it has their means over its slot."""


@dataclass(frozen=True)
class Wishes:
    slot_s: float = 30 * MINUTE
    hours: tuple[float, float] | None = None
    """The start and length of the part of the day that suits."""
    weekends: bool = False
    zone: tzinfo | None = None

    def suits(self, t: Floats) -> Bools:
        suits = np.ones(len(t), bool)
        if self.hours:
            suits &= (local_s(t, self.zone) - self.hours[0]) % DAY <= self.hours[1]
        if self.weekends:
            suits &= weekday(local_s(t, self.zone)) >= 5
        return suits


@dataclass(frozen=True)
class Window:
    sked: Sked
    start_s: float
    end_s: float
    best_start_s: float
    best_end_s: float
    chance: float
    spare_db: float
    """The steady margin that would give the slot's chance."""
    merit_db: float
    """What it is ranked by: that margin, plus the conditions if a link budget has not got them."""
    off_square_deg: float
    """How far the offset is from 0 or 90."""
    sigma_deg: float
    distance_km: float
    tsky_k: float
    degradation_db: float
    sun_sep_deg: float
    lower_el_deg: float
    sun_loss_db: float
    ground_db: float
    smear_hz: float
    has_odds: bool
    short: bool
    """The slot does not fit, so the whole window stands in for it."""
    rank: int = 0


def find_windows(
    sked: Sked, span: Span, wishes: Wishes, progress: Progress = lambda _: None
) -> list[Window]:
    """In order of time."""
    span.limit_to(MAX_DAYS, "a search for windows")
    found = (_window(sked, minutes, wishes) for minutes in _minutes_by_window(sked, span, progress))
    windows = [window for window in found if window]
    merit = sorted(windows, key=lambda w: (w.short, -w.merit_db))
    ranks = {window.start_s: rank for rank, window in enumerate(merit, 1)}
    return [replace(window, rank=ranks[window.start_s]) for window in windows]


def _minutes_by_window(sked: Sked, span: Span, progress: Progress) -> Iterator[_Minutes]:
    """A window may run on into the next chunk."""
    unfinished: list[Floats] = []
    for t in span.chunks():
        progress(f"{(t[0] - span.start_s) / (span.end_s - span.start_s + 1):.0%}")
        figures = _figures(predict(sked, t))
        rows = np.hstack([*unfinished, np.array([*figures.values()])])
        windows = np.split(rows, np.flatnonzero(np.diff(rows[0]) > span.step_s) + 1, axis=1)
        unfinished = [windows.pop()] if t[-1] + span.step_s <= span.end_s else []
        yield from (dict(zip(figures, one, strict=True)) for one in windows)


def _figures(forecast: Forecast) -> _Minutes:
    up, link, spare_db = forecast.up, forecast.link, forecast.spare_db[forecast.up]
    home, dx = link.looks
    return {
        "t": link.t,
        "chance": forecast.chance[up],
        "spare_db": spare_db,
        "merit_db": spare_db + (0 if forecast.sked.fixed_margin_db is None else link.conditions_db),
        "off_square_deg": 45 - abs(45 - abs(forecast.offset_deg[up])),
        "sigma_deg": forecast.faraday_sigma_deg[up],
        "distance_km": home.range_km,
        "tsky_k": link.sky_k,
        "degradation_db": link.degradation_db,
        "sun_sep_deg": link.sun_sep_deg,
        "lower_el_deg": np.minimum(home.el_deg, dx.el_deg),
        "sun_loss_db": link.sun_loss_db.max(axis=0),
        "ground_db": link.ground_db,
        "smear_hz": link.smear_hz,
        "has_odds": np.full(len(link.t), float(forecast.has_odds)),
    }


def _window(sked: Sked, minutes: _Minutes, wishes: Wishes) -> Window | None:
    t, scale_db = minutes.pop("t"), budget_doubt_db(sked.freq_mhz) / LOGISTIC
    if not len(t):
        return None
    wanted = int(np.ceil(wishes.slot_s / MINUTE)) + 1
    size = min(wanted, len(t))

    def slot_means(values: Floats | Bools) -> Floats:
        return np.convolve(values, np.ones(size), "valid") / size

    def as_one_margin(margins_db: Floats) -> Floats:
        """Averaged as odds, so that it is above zero just where the slot's chance is over half."""
        against = np.exp(-np.clip(margins_db / scale_db, -40, 40))
        works, fails = slot_means(1 / (1 + against)), slot_means(against / (1 + against))
        return scale_db * np.log(works / fails)

    allowed = slot_means(wishes.suits(t)) == 1
    if not allowed.any():
        return None
    merit_db = np.where(allowed, as_one_margin(minutes["merit_db"]), -np.inf)
    # Of slots that are as good as each other, the one with the Moon highest.
    is_as_good = merit_db >= merit_db.max() - 0.02
    best = int(np.where(is_as_good, slot_means(minutes["lower_el_deg"]), -np.inf).argmax())
    slot = slice(best, best + size)
    means: dict[str, Any] = {name: float(one[slot].mean()) for name, one in minutes.items()}
    means["merit_db"], means["has_odds"] = float(merit_db[best]), means["has_odds"] == 1
    means["spare_db"] = float(as_one_margin(minutes["spare_db"][slot])[0])
    start_s, end_s, best_start_s, best_end_s = t[[0, -1, best, best + size - 1]].tolist()
    return Window(sked, start_s, end_s, best_start_s, best_end_s, short=size < wanted, **means)
