"""A plot of values against time, in plain characters."""

import math
from datetime import UTC, tzinfo

import numpy as np

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.span import DAY, MINUTE, as_datetime
from emetui.render.lines import Line, joined

GUTTER = 7
_TICKS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


def round_range(
    low: float, high: float, height: int, *, from_low: bool = False
) -> tuple[float, float]:
    """The tightest range around the values that puts a round number on every row."""
    steps = (size * 10**power for power in range(6) for size in (1, 1.5, 2, 3, 4, 5, 6, 8))
    for step in (step for step in steps if step % 1 == 0):
        floor = np.floor(low / step + 0.5) * step
        if floor + step * (height - 0.5) >= high:
            spare_rows = (floor + step * (height - 1) - high) // step
            floor -= 0 if from_low else max(spare_rows // 2, 0) * step
            return float(floor), float(floor + step * (height - 1))
    return low, high


class Plot:
    def __init__(self, t: Floats, width: int, height: int, low: float, high: float) -> None:
        self.t, self.width, self.height = t, max(width - GUTTER, 2), max(height, 2)
        self._levels = np.linspace(high, low, self.height)
        self._row_step = (high - low) / (self.height - 1)
        self._marks = np.full((self.height, self.width), " ")
        self._roles = np.full((self.height, self.width), "", object)
        self._drawn = np.zeros((self.height, self.width), bool)
        self.period: float | None = None
        """Of values that go round, like angles."""
        self.centres = np.rint(np.linspace(0, len(t) - 1, self.width)).astype(int)
        """The sample in the middle of each column."""

    def column_of(self, t: float) -> int:
        return round(float((t - self.t[0]) / max(self.t[-1] - self.t[0], 1) * (self.width - 1)))

    def shade_beyond(self, limit: Floats, *, both_signs: bool = True) -> None:
        levels = abs(self._levels) if both_signs else -self._levels
        beyond = levels[:, None] > limit[self.centres]
        self._marks[beyond], self._roles[beyond] = ":", "shade"

    def zero_line(self) -> None:
        on_zero = abs(self._levels) < 1e-6
        self._marks[on_zero], self._roles[on_zero] = "-", "shade"

    def doubt(self, values: Floats, sigma: Floats) -> None:
        """Dots one deviation above and below the values."""
        for edge in (values - sigma, values + sigma):
            at = self._row_of(edge[self.centres])[::2], np.arange(self.width)[::2]
            self._marks[at], self._roles[at] = ".", "dim"

    def trace(self, values: Floats, mark: str, role: str, muted: Bools | None = None) -> None:
        """One mark to a column. Where it meets an earlier trace they take turns, so both show."""
        columns = np.flatnonzero(~np.isnan(values[self.centres]))
        rows = self._row_of(values[self.centres][columns])
        shown = ~self._drawn[rows, columns] | (columns % 2 == 0)
        at = rows[shown], columns[shown]
        self._marks[at], self._drawn[at] = mark, True
        self._roles[at] = (
            role if muted is None else np.where(muted[self.centres][at[1]], f"{role}?", role)
        )

    def point(self, t: float, value: float, mark: str, role: str) -> None:
        if self.t[0] <= t <= self.t[-1] + MINUTE:
            at = self._row_of(np.array([value]))[0], min(self.column_of(t), self.width - 1)
            self._marks[at], self._roles[at] = mark, role

    def _row_of(self, values: Floats) -> Ints:
        below_top = self._levels[0] - values
        if self.period:
            spare = (self.period - (self._levels[0] - self._levels[-1])) / 2
            below_top = (below_top + spare) % self.period - spare
        rows = np.rint(below_top / self._row_step)
        return np.asarray(np.clip(rows, 0, self.height - 1).astype(np.intp))

    def lines(self) -> list[Line]:
        # Evenly spaced labels that fall on both ends, and on zero.
        gaps = math.gcd(self.height - 1, *np.flatnonzero(abs(self._levels) < 1e-6).tolist())
        every = next(n for n in (2, 3, 1) if gaps % n == 0) if self.height >= 9 else 1
        lines = []
        for row, level in enumerate(self._levels):
            label = f"{level:z.0f}" if row % every == 0 and abs(level - round(level)) < 1e-6 else ""
            # A blank takes the role before it: each change of style costs bytes over SSH.
            drawn = np.maximum.accumulate(np.arange(self.width) * (self._marks[row] != " "))
            cells = zip(self._marks[row].tolist(), self._roles[row, drawn].tolist(), strict=True)
            lines.append(self.labelled(label, list(cells)))
        return lines

    @staticmethod
    def labelled(label: str, cells: Line) -> Line:
        return [(label.rjust(GUTTER - 1) + "|", "dim"), *joined(cells)]

    def time_axis(self, zone: tzinfo = UTC) -> Line:
        per_column_s = max(self.t[-1] - self.t[0], 1) / (self.width - 1)
        tick_s = next((m * MINUTE for m in _TICKS_MIN if m * MINUTE >= 8 * per_column_s), 7 * DAY)
        text = ""
        for t in np.arange(np.ceil(self.t[0] / tick_s) * tick_s, self.t[-1] + 1, tick_s):
            label = "'" + as_datetime(t, zone).strftime("%H:%M" if tick_s < DAY else "%d %b")
            if self.column_of(t) + len(label) <= self.width:
                text = text.ljust(self.column_of(t)) + label
        return [(("UTC" if zone is UTC else "local").rjust(GUTTER - 1) + " " + text, "dim")]
