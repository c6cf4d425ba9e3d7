"""The chart of the pass under the table's cursor."""

from emetui.monitor.view import View
from emetui.render.chart import VIEWS, Chart, chart
from emetui.render.lines import Line, rule, with_cursor
from emetui.render.plot import GUTTER
from emetui.tui.widgets.lines_view import LinesView

_FEWEST_ROWS, _MOST_ROWS = 30, 1440


class ChartPane(LinesView):
    snug = False

    def __init__(self) -> None:
        super().__init__()
        self.view: View | None = None
        self.row = 0
        self.kind = next(iter(VIEWS))
        self._magnified = 1.0
        self._drawn: tuple[tuple[object, ...], Chart] | None = None

    def next_kind(self) -> None:
        kinds = list(VIEWS)
        self.kind = kinds[(kinds.index(self.kind) + 1) % len(kinds)]
        self.redraw()

    def zoom(self, factor: float) -> None:
        self._magnified = min(max(self._magnified * factor, 1), 16)
        self.redraw()

    def _rows_in_sight(self, whole: slice) -> slice:
        """Zoomed in, it moves on by half its width at a time, so that it is seldom drawn anew."""
        length = whole.stop - whole.start
        size = min(max(int(min(length, _MOST_ROWS) / self._magnified), _FEWEST_ROWS), length)
        half = max(size // 2, 1)
        start = (self.row - whole.start - half // 2) // half * half
        start = whole.start + max(min(start, length - size), 0)
        return slice(start, start + size)

    def lines(self, width: int, height: int) -> list[Line]:
        if self.view is None:
            return []
        whole, forecast = self.view.pass_at(self.row), self.view.forecast
        if whole is None:
            return [rule([("Nothing to chart: the Moon is never up at both", "dim")], width)]
        rows = self._rows_in_sight(whole)
        key = forecast, rows, self.kind, width, height
        if self._drawn is None or self._drawn[0] != key:
            self._drawn = key, chart(forecast, rows, self.kind, width, height)
        drawn = self._drawn[1]
        if not rows.start <= self.row < rows.stop:
            return drawn.lines
        title, *body, axis = drawn.lines
        column = GUTTER + drawn.plot.column_of(float(forecast.t[self.row]))
        return [title, *(with_cursor(line, column) for line in body), axis]
