"""Common Moon windows, the best slot in each, and their ranks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats, runs
from emetui.core.contact.rhythm import CONTACT_S
from emetui.core.forecast import Forecast, predict
from emetui.core.level import Basis
from emetui.core.plan.best_slot import best_slot, running_margin_db, slot_rows
from emetui.core.sked import Sked
from emetui.core.span import DAY, MINUTE, SATURDAY, Span, local_s, weekday
from emetui.errors import Progress

MAX_DAYS = 750
"""The longest search: a little over two years."""
_MINUTES_AT_ONCE = 24_000
"""Over 16 days, which is longer than the Moon stays up even at a pole."""


@dataclass(frozen=True)
class Wishes:
    """When the operator would like to be on the air."""

    hours: tuple[float, float] | None = None
    """The start and length of the part of the day that suits, in seconds."""
    weekends: bool = False
    zone: tzinfo | None = None

    def suits(self, t: Floats) -> Bools:
        """Which of these times suit."""
        suits = np.ones(len(t), bool)
        if self.hours:
            start_s, length_s = self.hours
            suits &= (local_s(t, self.zone) - start_s) % DAY <= length_s
        if self.weekends:
            suits &= weekday(local_s(t, self.zone)) >= SATURDAY
        return suits


@dataclass(frozen=True)
class Window:
    """A stretch of common Moon, and its best slot. The figures are means over that slot."""

    sked: Sked
    start_s: float
    end_s: float
    best_start_s: float
    best_end_s: float
    contact_chance: float
    """NaN where there is no level to give one."""
    basis: Basis
    chance: float
    """That both hear in one period, as the `chance` column has it."""
    spare_db: float
    """The steady margin that would give `chance`."""
    merit_db: float
    """`spare_db`, plus the conditions unless the level is the path's own. It breaks rank ties."""
    off_square_deg: float
    """How far the offset is from 0 or 90."""
    sigma_deg: float
    distance_km: float
    tsky_k: float
    degradation_db: float
    sun_sep_deg: float
    lower_el_deg: float
    """The Moon's elevation at the end where it is lower."""
    sun_loss_db: float
    ground_db: float
    smear_hz: float
    short: bool
    """The slot does not fit, so the whole window stands in for it."""
    rank: int = 0


class _SlotChoice(NamedTuple):
    """A window's best slot, before its figures are worked out."""

    start_s: float
    end_s: float
    slot_t: Floats
    contact_chance: float
    basis: Basis
    short: bool


def find_windows(
    sked: Sked, span: Span, wishes: Wishes, progress: Progress = lambda _: None
) -> list[Window]:
    """The windows in a span that have a slot to suit the wishes: ranked, and in order of time."""
    span.limit_to(MAX_DAYS, "a search for windows")
    windows: list[Window] = []
    for forecast, stretches in _parts(sked, span, progress):
        choices = [_choose_slot(forecast, rows, wishes) for rows in stretches]
        windows += _with_figures(sked, [choice for choice in choices if choice])
    best_first = sorted(windows, key=_rank_key)
    ranks = {window.start_s: rank for rank, window in enumerate(best_first, 1)}
    return [replace(window, rank=ranks[window.start_s]) for window in windows]


def _rank_key(window: Window) -> tuple[bool, float, float]:
    percent = round(100 * np.nan_to_num(window.contact_chance))
    return window.short, -percent, -window.merit_db


def _parts(sked: Sked, span: Span, progress: Progress) -> Iterator[tuple[Forecast, list[slice]]]:
    """The span in parts that take little memory, each with the rows of its whole windows."""
    first_s = span.start_s
    while first_s <= span.end_s:
        progress(f"{(first_s - span.start_s) / (span.end_s - span.start_s + 1):.0%}")
        last_s = min(first_s + (_MINUTES_AT_ONCE - 1) * MINUTE, span.end_s)
        forecast = predict(sked, Span(first_s, last_s).times())
        stretches = runs(forecast.up)
        first_s = last_s + MINUTE
        runs_on = first_s <= span.end_s and forecast.up[-1] and stretches[-1].start > 0
        if runs_on:
            # The next part begins with that window.
            first_s = float(forecast.t[stretches.pop().start])
        yield forecast, stretches


def _choose_slot(forecast: Forecast, window: slice, wishes: Wishes) -> _SlotChoice | None:
    """A window's best slot; None if no slot suits, or the window is too short for a contact.

    A window can be that short because the span cuts it off.
    """
    t = forecast.t[window]
    short = len(t) < slot_rows(forecast)
    if short and t[-1] - t[0] < CONTACT_S:
        return None
    slot = best_slot(forecast, window, wishes.suits(t))
    if slot is None:
        return None
    return _SlotChoice(
        start_s=float(t[0]),
        end_s=float(t[-1]),
        slot_t=forecast.t[slot],
        contact_chance=forecast.contacts.chance(slot.start),
        basis=forecast.basis(slot.start),
        short=short,
    )


def _with_figures(sked: Sked, choices: list[_SlotChoice]) -> Iterator[Window]:
    """The windows, from one forecast of all their slots."""
    if not choices:
        return
    slots = predict(sked, np.concatenate([choice.slot_t for choice in choices]))
    first = 0
    for choice in choices:
        rows = slice(first, first + len(choice.slot_t))
        first = rows.stop
        yield _window(choice, slots, rows)


def _window(choice: _SlotChoice, slots: Forecast, rows: slice) -> Window:
    sked = slots.sked
    budget = slots.budget

    def mean(values: Floats) -> float:
        return float(values[rows].mean())

    def steady_db(margins_db: Floats) -> float:
        return float(running_margin_db(margins_db[rows], len(choice.slot_t), sked.freq_mhz)[0])

    spare_db = slots.one_period.spare_db
    return Window(
        sked=sked,
        start_s=choice.start_s,
        end_s=choice.end_s,
        best_start_s=float(choice.slot_t[0]),
        best_end_s=float(choice.slot_t[-1]),
        contact_chance=choice.contact_chance,
        basis=choice.basis,
        chance=mean(slots.chance),
        spare_db=steady_db(spare_db),
        merit_db=steady_db(spare_db if sked.basis.is_own else spare_db + slots.conditions_db),
        off_square_deg=mean(45 - abs(45 - abs(slots.offset_deg))),
        sigma_deg=mean(slots.faraday_sigma_deg),
        distance_km=mean(slots.distance_km),
        tsky_k=mean(budget.sky_k),
        degradation_db=mean(budget.degradation_db),
        sun_sep_deg=mean(budget.sun_sep_deg),
        lower_el_deg=mean(np.minimum(slots.home_el_deg, slots.dx_el_deg)),
        sun_loss_db=mean(slots.sun_loss_db),
        ground_db=mean(budget.ground_db),
        smear_hz=mean(budget.smear_hz),
        short=choice.short,
    )
