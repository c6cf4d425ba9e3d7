"""Round numbers and round times for a plot's axes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.span import DAY, MINUTE

_TICKS_MIN = (1, 2, 5, 10, 20, 30, 60, 120, 180, 360, 720, 1440)
_COLUMNS_PER_TICK = 9
"""The fewest columns between ticks: room for a label like '21:30 or '20 Dec, and a gap."""
_ROWS_PER_LABEL = 2.4
"""The fewest rows between labels that go on the nearest row, or they would be unevenly spaced."""
_MOST_ROWS_ALL_LABELLED = 7
_ROUNDING = 1e-6
"""A level this near to a whole number is that number."""


class Scale(NamedTuple):
    """The values in the middle of a plot's bottom row and of its top row."""

    bottom: float
    top: float


def round_scale(low: float, high: float, height: int, *, from_low: bool = False) -> Scale:
    """The tightest scale around `low` and `high` that puts a round number on every row.

    Rows to spare are shared between top and bottom; with `from_low` they all go on top.
    """
    for step in _round_steps():
        # A row stands for the values within half a step of its own.
        bottom = np.floor(low / step + 0.5) * step
        if bottom + step * (height - 0.5) >= high:
            extent = step * (height - 1)
            if not from_low:
                spare_rows = (bottom + extent - high) // step
                bottom -= max(spare_rows // 2, 0) * step
            return Scale(float(bottom), float(bottom + extent))
    return Scale(low, high)


def threshold_scale(low: float, high: float, threshold: float, height: int) -> Scale:
    """A scale of whole numbers from `low` to `high`, with `threshold` between two of its rows.

    So whatever is over the threshold is drawn over it. At least one row lies on each side.
    """
    for step in _round_steps():
        just_under = round(threshold - step / 2)
        rows_under = max(np.ceil((threshold - low) / step), 1)
        rows_over = max(np.ceil((high - threshold) / step), 1)
        spare_rows = height - rows_under - rows_over
        if spare_rows >= 0:
            # Most of those go under the threshold, where they show how deep a null is.
            rows_under += spare_rows - spare_rows // 3
            bottom = just_under - (rows_under - 1) * step
            return Scale(float(bottom), float(bottom + step * (height - 1)))
    return Scale(low, high)


def _round_steps() -> Iterator[float]:
    """1, 2, 3, 4, 5, 6, 8, 10, 15, 20 and so on."""
    for power in range(6):
        for size in (1, 1.5, 2, 3, 4, 5, 6, 8):
            step = size * 10**power
            if step % 1 == 0:
                yield step


def level_labels(levels: Floats) -> list[str]:
    """A label or a blank for each row, given the rows' evenly spaced values."""
    row_step = abs(levels[1] - levels[0])
    is_whole = (abs(levels - levels.round()) < _ROUNDING).all()
    is_round = round(row_step) in _round_steps()
    if is_whole and (is_round or len(levels) <= _MOST_ROWS_ALL_LABELLED):
        return _exact_labels(levels)
    # The rows fall between round numbers, so each of those goes on the nearest row.
    tick = next(step for step in _ticks() if step >= _ROWS_PER_LABEL * row_step)
    labels = [""] * len(levels)
    first = np.ceil(levels.min() / tick - _ROUNDING) * tick
    for value in np.arange(first, levels.max() + _ROUNDING, tick):
        labels[int(abs(levels - value).argmin())] = f"{value:z.0f}"
    return labels


def _ticks() -> Iterator[float]:
    """Steps that suit both percentages and right angles."""
    yield from (1, 2, 5, 10, 15, 30, 45, 90)
    yield from (step for step in _round_steps() if step > 90)


def _exact_labels(levels: Floats) -> list[str]:
    """Label every row of a low plot, and every other row of a taller one, with zero among them."""
    spacing = 1 if len(levels) <= _MOST_ROWS_ALL_LABELLED else 2
    nearest_zero = int(abs(levels).argmin())
    return [
        f"{level:z.0f}" if (row - nearest_zero) % spacing == 0 else ""
        for row, level in enumerate(levels)
    ]


def tick_s(column_s: float) -> int:
    """The shortest round time between labels that leaves them room, with columns this long."""
    for minutes in _TICKS_MIN:
        if minutes * MINUTE >= _COLUMNS_PER_TICK * column_s:
            return minutes * MINUTE
    return 7 * DAY
