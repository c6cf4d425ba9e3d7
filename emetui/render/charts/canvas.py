"""What every view of a pass starts from, and the marks of readings that several draw."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Bools, Floats
from emetui.core.forecast import Forecast
from emetui.core.reading import Reading
from emetui.core.sked import DX, HOME
from emetui.render.charts.plot import DEAF_KEY, Plot, key
from emetui.render.charts.scales import Scale, round_scale
from emetui.render.lines import Line, Piece

ROLES = {HOME: "home bold", DX: "text"}
"""The role of each end's curve."""
_SET_ASIDE = ("!", "warn")


class Drawing(NamedTuple):
    """A view's result: its plot, with the title and the entries of the key."""

    plot: Plot
    title: str
    keys: list[Line]
    """The most needed first, since those at the end are dropped where room is short."""


class Canvas(NamedTuple):
    """The rows of a forecast that a view is to draw, and the size of its plot."""

    forecast: Forecast
    rows: slice
    width: int
    height: int
    in_ascii: bool = True

    def part(self, column: Floats) -> Floats:
        """These rows of one of the forecast's arrays."""
        return column[..., self.rows]

    @property
    def is_guess(self) -> Bools:
        """Where the angle is a guess."""
        return self.forecast.unsure[self.rows]

    @property
    def ends(self) -> tuple[int, ...]:
        """The ends to draw a curve for, with home's last so that it lies on top."""
        return (HOME,) if self.forecast.sked.is_echo else (DX, HOME)

    def name(self, end: int) -> str:
        """What to write on an end's curve."""
        if self.forecast.sked.is_echo:
            return ""
        return "you" if end == HOME else "DX"

    def plot(self, scale: Scale) -> Plot:
        """An empty plot."""
        return Plot(
            self.part(self.forecast.t), self.width, self.height, scale, in_ascii=self.in_ascii
        )

    def plot_around(self, *values: Floats) -> Plot:
        """An empty plot with a round scale that holds all the values."""
        return self.plot(round_scale(float(np.min(values)), float(np.max(values)), self.height))


def mark_reading(
    canvas: Canvas,
    drawing: Drawing,
    reading: Reading,
    value: float | None,
    mark: Piece,
    meaning: str,
) -> None:
    """Draw a reading if its time is in sight, and see that the key explains its mark."""
    if not drawing.plot.holds(reading.t):
        return
    if reading.kind.was_heard and canvas.forecast.verdicts.get(reading) == "wild":
        mark = _SET_ASIDE
        meaning = "set aside"
    drawing.plot.mark(reading.t, value, mark)
    if key(mark, meaning) not in drawing.keys:
        drawing.keys.append(key(mark, meaning))


def with_deaf_key(drawing: Drawing) -> Drawing:
    """The drawing, with the key to its no-decode zone if it has one."""
    if drawing.plot.has_threshold:
        drawing.keys.append(DEAF_KEY)
    return drawing
