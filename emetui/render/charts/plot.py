"""A plot of values against time, in characters. It knows nothing of forecasts.

    plot = Plot(t, width=80, height=6, scale=threshold_scale(-30, -12, -27, height=6))
    plot.threshold(threshold_db)
    plot.band(low_db, high_db)
    plot.curve(snr_db, "home")
    plot.mark(decode_s, -21, DECODE)
    lines = [plot.title("SNR, dB", [key(DECODE, "decoded")]), *plot.lines(), plot.time_axis()]

Areas lie behind curves and marks. Of those, what is drawn later covers what was there.
"""

from collections.abc import Sequence
from datetime import UTC, tzinfo
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from emetui.core.arrays import Bools, Floats, Ints
from emetui.core.span import DAY, MINUTE, as_datetime
from emetui.render.charts.glyphs import FULL_BLOCK, box_line
from emetui.render.charts.scales import Scale, level_labels, tick_s
from emetui.render.lines import Line, Piece, as_much_as_fits, joined, laid_over, rule
from emetui.render.palette import on

GUTTER = 7
"""The columns at the left that the labels and the axis take."""
DECODE = ("o", "strong")
SILENCE = ("x", "error")
BAND = (":", "band")
DEAF = ("#", "deaf")
"""Where nothing decodes."""

_STROKES = np.array(list("'-._"))
_STROKE_EDGES = np.array([-0.18, 0.14, 0.36])
"""How far below the middle of its row each stroke gives way to the next. Measured on a font."""
_STEEP_ROWS = 0.8
"""A curve that moves further than this in one column is drawn with slashes."""
_THINNEST_BAND_ROWS = 0.1
"""A band that is no broader than a stroke is not drawn."""
_NAME_MARGIN = 3
"""The columns on each side of a curve's name that should belong to that curve too."""
_COST_OF_COVERING = 3
"""In placing a name, one cell of anything else outweighs this many of its own curve."""
_RULE_ENDS_WIDTH = 3
"""What a rule takes besides its title."""


class StripCell(NamedTuple):
    """What a strip under the plot says of one column. Equal neighbours share one label."""

    label: str
    role: str
    texture: Piece
    """The character and the fill around the label."""


class TimeMark(NamedTuple):
    """A time to point out on the time axis."""

    t: float
    label: str
    role: str


def key(sample: Piece, meaning: str) -> Line:
    """One entry of the key in a plot's title."""
    return [("  ", "dim"), sample, (f" {meaning}", "dim")]


def thin_zone(in_ascii: bool) -> Piece:
    """What a zone of no decode is drawn with, where it is thinner than a row."""
    return "=" if in_ascii else "═", "dead?"


# Their samples are doubled, since a lone colon would be read as punctuation.
BAND_KEY = key(("::", "band"), "likely range")
DEAF_KEY = key(("##", "deaf"), "no decode")


class Plot:
    """A grid of characters to draw on.

    The `width` asked for includes the gutter, and the attribute does not. An array to draw has a
    value for each time in `t`, which must rise, and NaN where there is nothing to draw.
    """

    def __init__(
        self, t: Floats, width: int, height: int, scale: Scale, *, in_ascii: bool = True
    ) -> None:
        self.t = t
        self.in_ascii = in_ascii
        """If this is false, a curve is an unbroken line of box-drawing characters."""
        self.width = max(width - GUTTER, 2)
        self.height = max(height, 2)
        self.period: float | None = None
        """Set this for values that go round, like angles, and they wrap from edge to edge."""
        self.labels: list[str] = []
        """Set this to label the rows with other than their values."""
        self._is_solid = False
        """Whether the plot is filled with bars, which would hide a vertical line behind them."""
        self._column_s = np.linspace(t[0], t[-1], self.width)
        self.centres: Ints = np.rint(np.interp(self._column_s, t, np.arange(len(t)))).astype(int)
        """For each column, the index of the time nearest to its middle."""
        self.levels = np.linspace(scale.top, scale.bottom, self.height)
        """The value in the middle of each row, from the top."""
        self._row_step = (scale.top - scale.bottom) / (self.height - 1)
        self._rows: Floats = np.arange(self.height, dtype=float)[:, None]
        shape = (self.height, self.width)
        self._marks = np.full(shape, "")
        self._roles = np.full(shape, "", object)
        self._fills = np.full(shape, "", object)
        self._textures = np.full(shape, " ")
        self._curves = np.zeros(shape, int)
        """The number of the curve that shows in each cell; 0 for none."""
        self._names: list[Piece] = []

    # Places

    @property
    def _duration_s(self) -> float:
        return max(float(self.t[-1] - self.t[0]), 1)

    def column_of(self, t: float) -> int:
        """The column for a time, counted from the end of the gutter."""
        share = float(t - self.t[0]) / self._duration_s
        return min(round(share * (self.width - 1)), self.width - 1)

    def holds(self, t: float) -> bool:
        """Whether a time is within the plot's, whose last minute counts in full."""
        return bool(self.t[0] <= t < self.t[-1] + MINUTE)

    def _depths(self, values: ArrayLike) -> Floats:
        """For each column, how many rows under the middle of the top row the value lies."""
        depths = np.broadcast_to(self._depth_of(np.asarray(values, float)), self.t.shape)
        nearest = depths[self.centres]
        if self.period:
            # Between two times, a value may have gone off one edge and come in at the other.
            is_known = ~np.isnan(depths)
            depths = depths.copy()
            depths[is_known] = np.unwrap(depths[is_known], period=self._period_rows)
        between = np.interp(self._column_s, self.t, depths)
        return np.where(np.isnan(between), nearest, between)

    def _depth_of(self, values: Floats) -> Floats:
        return np.asarray((self.levels[0] - values) / self._row_step)

    @property
    def _period_rows(self) -> float:
        assert self.period
        return abs(self.period / self._row_step)

    def _on_the_plot(self, depths: Floats) -> Floats:
        """The depths, wrapped if they go round, and else held at the edge that they pass."""
        if self.period:
            # The part of the period that has no rows is shared between the two edges.
            overhang = (self._period_rows - (self.height - 1)) / 2
            depths = (depths + overhang) % self._period_rows - overhang
        return np.asarray(np.clip(depths, -0.49, self.height - 0.51))

    def _between(self, one: Floats, other: Floats) -> Bools:
        """The cells whose middles lie between two depths in each column."""
        upper = np.minimum(one, other)
        under_upper = self._rows - upper
        if self.period:
            under_upper = under_upper % self._period_rows
        return np.asarray((under_upper >= 0) & (under_upper <= abs(one - other)))

    # Areas

    def threshold(self, limit: ArrayLike) -> None:
        """Colour the rows under `limit`, where nothing decodes. Draw it before the band."""
        is_under = self._rows > self._depths(limit)
        texture, fill = DEAF
        self._fills[is_under] = fill
        # Without colour, a dashed line along the top is enough.
        is_top = is_under & (is_under.cumsum(axis=0) == 1)
        self._textures[is_top & self._even_columns] = texture

    def zones(self, is_deaf: Bools, *, are_thin: bool) -> None:
        """Mark the rows in which nothing decodes. Zones that `are_thin` get a line, not a fill."""
        if are_thin:
            for row in np.flatnonzero(is_deaf):
                self._put(np.array(row), np.arange(self.width), *thin_zone(self.in_ascii))
            return
        texture, fill = DEAF
        self._fills[is_deaf] = fill
        self._textures[is_deaf[:, None] & self._even_columns] = texture

    def band(self, low: ArrayLike, high: ArrayLike) -> None:
        """Colour the band of uncertainty between two curves."""
        low_depths = self._depths(low)
        # By its breadth, since the two edges may each have been unwrapped in its own way.
        breadth = np.broadcast_to(np.subtract(high, low), self.t.shape)[self.centres]
        breadth_rows = abs(breadth / self._row_step)
        middle_depths = low_depths - breadth / self._row_step / 2
        # A band thinner than a row is given the row that it lies in, or it would be dashes.
        reach_rows = np.maximum(breadth_rows / 2, 0.5)
        is_inside = self._between(middle_depths - reach_rows, middle_depths + reach_rows)
        is_inside &= breadth_rows > _THINNEST_BAND_ROWS
        # Where nothing decodes matters more.
        is_inside &= self._fills == ""
        texture, fill = BAND
        self._fills[is_inside] = fill
        self._textures[is_inside & self._even_columns] = texture

    def area(self, values: Floats) -> None:
        """Tint all that lies under a curve. Without colour it does not show."""
        self._fills[self._rows > self._depths(values) + _STROKE_EDGES[0]] = "area"

    @property
    def has_band(self) -> bool:
        """Whether a band was drawn that is broad enough to show."""
        return bool((self._fills == "band").any())

    @property
    def has_threshold(self) -> bool:
        """Whether any row lies under a threshold."""
        return bool((self._fills == "deaf").any())

    @property
    def _even_columns(self) -> Bools:
        return np.asarray(np.arange(self.width) % 2 == 0)

    # Curves and marks

    def zero_line(self) -> None:
        """Draw a faint dashed line at zero."""
        (row,) = np.rint(self._depth_of(np.zeros(1))).astype(int)
        if 0 <= row < self.height:
            self._put(np.array(row), np.arange(0, self.width, 2), "-", "shade")

    def curve(self, values: Floats, role: str | Sequence[str], name: str = "") -> None:
        """Draw a curve in one role, or in one for each column. Its `name` is written on it."""
        depths = self._depths(values)
        roles = np.broadcast_to(np.array(role, object), depths.shape)
        self._names.append((name, roles[0]))
        number = len(self._names)

        columns = np.flatnonzero(~np.isnan(depths))
        shown = self._on_the_plot(depths[columns])
        rows = np.rint(shown).astype(int)
        if self.in_ascii:
            strokes = _STROKES[_STROKE_EDGES.searchsorted(shown - rows)]
            self._put(rows, columns, strokes, roles[columns], number)
            self._join_steep_parts(depths, roles, number)
            return
        # A curve that goes off one edge and comes in at the other is not joined up.
        most_rows = self._period_rows / 2 if self.period else self.height
        for row, column, glyph in box_line(rows.tolist(), columns.tolist(), most_rows):
            self._put(np.array(row), np.array(column), glyph, roles[column], number)

    def _join_steep_parts(self, depths: Floats, roles: ArrayLike, number: int) -> None:
        """Draw slashes through every row that the curve crosses within one column."""
        if not self.period:
            depths = self._on_the_plot(depths)
        halfway = (depths[:-1] + depths[1:]) / 2
        at_left = np.concatenate([depths[:1], halfway])
        at_right = np.concatenate([halfway, depths[-1:]])
        is_steep = abs(at_right - at_left) > _STEEP_ROWS
        rows, columns = np.nonzero(self._between(at_left, at_right) & is_steep)
        slashes = np.where(at_right > at_left, "\\", "/")
        self._put(rows, columns, slashes[columns], np.asarray(roles)[columns], number)

    def paint(self, first_row: int, marks: ArrayLike, roles: ArrayLike) -> None:
        """Fill rows from `first_row` on with a grid of characters. An empty one leaves a gap."""
        rows = slice(first_row, first_row + len(np.asarray(marks)))
        self._is_solid = True
        self._marks[rows] = marks
        self._roles[rows] = roles

    def mark(self, t: float, value: float | None, mark: Piece) -> None:
        """Draw one character, if the plot holds its time. With no value it goes in the last row."""
        if not self.holds(t):
            return
        row = self.height - 1
        if value is not None:
            row = round(float(self._on_the_plot(self._depth_of(np.array(value)))))
        character, role = mark
        self._put(np.array(row), np.array(self.column_of(t)), character, role)

    def _put(
        self, rows: Ints, columns: Ints, marks: ArrayLike, roles: ArrayLike, number: int = 0
    ) -> None:
        self._marks[rows, columns] = marks
        self._roles[rows, columns] = roles
        self._curves[rows, columns] = number

    def _write(self, row: int, within: slice, text: str, role: str) -> None:
        if len(text) <= _length(within):
            first = within.start + (_length(within) - len(text)) // 2
            self._put(np.array(row), first + np.arange(len(text)), list(text), role)

    def _name_the_curves(self) -> None:
        """Write each name where its curve is most nearly level, and clear of all else."""
        for number, (name, role) in enumerate(self._names, 1):
            is_own = self._curves == number
            room = len(name) + 2 * _NAME_MARGIN
            if not name or room > self.width or is_own.sum() < room:
                continue
            is_other = (self._marks != "") & ~is_own
            merits = is_own.astype(int) - _COST_OF_COVERING * is_other
            by_place = sliding_window_view(merits, room, axis=1).sum(axis=2)
            best_places = np.argwhere(by_place == by_place.max())
            row, first = best_places[len(best_places) // 2].tolist()
            # Within that room, on the curve itself.
            own_columns = first + np.flatnonzero(is_own[row, first : first + room])
            if len(own_columns):
                start = int(own_columns.mean() - (len(name) - 1) / 2)
                start = min(max(start, 0), self.width - len(name))
                self._write(row, slice(start, start + len(name)), name, role)
        self._names = []

    # Lines

    def title(self, title: str, keys: Sequence[Line] = ()) -> Line:
        """The rule to go over the plot, with as many of the entries of its key as fit."""
        width = GUTTER + self.width
        caption: Line = [(title, "title")]
        for entry in keys:
            longer = caption + entry
            if as_much_as_fits(longer, width - _RULE_ENDS_WIDTH) != longer:
                break
            caption = longer
        return rule(caption, width)

    def lines(self) -> list[Line]:
        """The plot from top to bottom, with its labels. Call it when all is drawn."""
        self._name_the_curves()
        labels = self.labels or level_labels(self.levels)
        return [labelled(label, self._cells(row)) for row, label in enumerate(labels)]

    def _cells(self, row: int) -> Line:
        cells = []
        plain_role = "dim"
        grids = (self._marks, self._roles, self._fills, self._textures)
        for mark, role, fill, texture in zip(*(grid[row].tolist() for grid in grids), strict=True):
            if fill:
                cells.append((mark, f"{role} {on(fill)}") if mark else (texture, fill))
                continue
            # A blank takes the role of the mark before it: each change of style costs bytes.
            plain_role = role or plain_role
            cells.append((mark or " ", plain_role))
        return cells

    def with_upright(self, lines: list[Line], t: float, role: str) -> list[Line]:
        """The plot's `lines` with a vertical line at one time, behind its curves and marks."""
        if not self.holds(t):
            return lines
        column = self.column_of(t)
        crossed = []
        for row, line in enumerate(lines):
            mark = self._marks[row, column]
            upright = "|" if self.in_ascii else "│"
            roles = f"{role} {on(self._fills[row, column])}"
            if mark == FULL_BLOCK:
                # In reverse, so that it leaves no gap in a bar.
                roles = f"{self._roles[row, column]} cursor"
            if self._is_solid or not mark:
                line = laid_over(line, GUTTER + column, [(upright, roles)])
            crossed.append(line)
        return crossed

    def strip(self, name: str, stretches: Sequence[StripCell]) -> Line:
        """A line to go under the plot, from a `StripCell` for each column."""
        cells: Line = []
        for stretch, columns in groupby(stretches):
            length = len(list(columns))
            texture, fill = stretch.texture
            label = f" {stretch.label} "
            if len(label) > length:
                label = stretch.label if len(stretch.label) <= length else ""
            before = (length - len(label)) // 2
            after = length - len(label) - before
            cells.append((texture * before, fill))
            cells.append((label, f"{stretch.role} {on(fill)}"))
            cells.append((texture * after, fill))
        return labelled(name, [(text, role) for text, role in cells if text])

    def time_axis(self, zone: tzinfo = UTC, moments: Sequence[TimeMark] = ()) -> Line:
        """The line of times or days to go under the plot. A label's first character marks its time.

        The `moments` take the place of any times in their way; the earlier in the list come first.
        One that lies beyond the plot is named at its right edge.
        """
        placed: dict[int, Piece] = {}
        for moment in moments:
            self._place_moment(placed, moment)
        label_format = "'%H:%M" if self._tick_s < DAY else "'%d %b"
        for t in self._ticks_s():
            label = as_datetime(t, zone).strftime(label_format)
            self._place(placed, self.column_of(t), (label, "dim"))
        name = "UTC" if zone is UTC else "local"
        return self._spaced(name, placed)

    @property
    def _tick_s(self) -> int:
        return tick_s(self._duration_s / (self.width - 1))

    def _ticks_s(self) -> list[float]:
        first_s = np.ceil(self.t[0] / self._tick_s) * self._tick_s
        return list(np.arange(first_s, self.t[-1] + 1, self._tick_s).tolist())

    def _place_moment(self, placed: dict[int, Piece], moment: TimeMark) -> None:
        label = moment.label
        if moment.t < self.t[0]:
            return
        if not self.holds(moment.t):
            self._place(placed, self.width - len(label) - 2, (f"{label} >", moment.role))
            return
        column = self.column_of(moment.t)
        if not self._place(placed, column, (f"^{label}", moment.role)):
            self._place(placed, column - len(label), (f"{label}^", moment.role))

    def _place(self, placed: dict[int, Piece], column: int, label: Piece) -> bool:
        """Add a label at a column if it fits and touches no other, and say whether it did."""
        text, _ = label
        if column < 0 or column + len(text) > self.width:
            return False
        for other_column, (other_text, _) in placed.items():
            if column <= other_column + len(other_text) and other_column <= column + len(text):
                return False
        placed[column] = label
        return True

    @staticmethod
    def _spaced(name: str, placed: dict[int, Piece]) -> Line:
        line = [(name.rjust(GUTTER - 2) + "  ", "dim")]
        end = 0
        for column, (text, role) in sorted(placed.items()):
            line += [(" " * (column - end), "dim"), (text, role)]
            end = column + len(text)
        return joined(line)


def labelled(label: str, cells: Line) -> Line:
    """One line of a plot: the gutter with its label, and a cell for each column."""
    return joined([(label.rjust(GUTTER - 2) + " |", "dim"), *cells])


def _length(columns: slice) -> int:
    return int(columns.stop - columns.start)
