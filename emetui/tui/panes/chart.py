"""The chart of the pass under the table's cursor."""

from functools import lru_cache

from emetui.core.forecast import Forecast
from emetui.core.span import DAY, MINUTE
from emetui.monitor.view import View
from emetui.render.charts.chart import Chart, chart, suitable_views
from emetui.render.charts.plot import GUTTER
from emetui.render.lines import Line, rule
from emetui.tui.widgets.lines_view import LinesView, has_unicode

_FEWEST_ROWS = 30
_MOST_ROWS = DAY // MINUTE
_MOST_MAGNIFIED = 16
_FAST_BELOW_MHZ = 300
"""Below this the chart opens zoomed in: a null passes within the hour, and would be hidden."""
_FASTEST_BELOW_MHZ = 100
_VIEWS_OF_NULLS = ("snr", "mismatch", "polarity", "loss")
_CLOSE_COLUMN_S = 2 * MINUTE
"""The time per column when zoomed in, so that each of the DX's usual periods has one."""
_STEPS_ACROSS = 5
"""A magnified chart moves on by this part of its width at a time, so it is seldom drawn anew."""


# A slice cannot be a key, so these two take its ends.
@lru_cache(maxsize=1)
def _chart(
    forecast: Forecast, start: int, stop: int, kind: str, width: int, height: int, in_ascii: bool
) -> Chart:
    return chart(forecast, slice(start, stop), kind, width, height, in_ascii)


@lru_cache(maxsize=1)
def _suitable_views(forecast: Forecast, start: int, stop: int) -> list[str]:
    return suitable_views(forecast, slice(start, stop))


class ChartPane(LinesView):
    """The chart under the table. It opens on the view that suits what is known at the cursor."""

    def __init__(self) -> None:
        super().__init__(snug=False)
        self.border_title = "The pass"
        self.view: View | None = None
        self.row = 0
        """The forecast's row under the table's cursor."""
        self.answered_row = 0
        """The row that the heading answers for."""
        self.now_s = 0.0
        self._chosen_kind: str | None = None
        self._chosen_zoom: float | None = None

    @property
    def _kinds(self) -> list[str]:
        assert self.view
        return _suitable_views(self.view.forecast, self.row, self.row + 1)

    @property
    def kind(self) -> str:
        """The name of the view that is shown: the one chosen, as long as that suits."""
        kinds = self._kinds
        return self._chosen_kind if self._chosen_kind in kinds else kinds[0]

    def next_kind(self) -> None:
        """Show the next of the views that suit the stations."""
        kinds = self._kinds
        following = (kinds.index(self.kind) + 1) % len(kinds)
        # Back at the first, the chart again follows what is known.
        self._chosen_kind = kinds[following] if following else None
        self._chosen_zoom = None
        self.redraw()

    def zoom(self, factor: float) -> None:
        """Magnify the time axis."""
        whole = self.view.pass_at(self.row) if self.view else None
        if whole:
            magnified = self._magnification(whole) * factor
            self._chosen_zoom = min(max(magnified, 1), _MOST_MAGNIFIED)
            self.redraw()

    def _magnification(self, whole: slice) -> float:
        assert self.view
        if self._chosen_zoom:
            return self._chosen_zoom
        if self.view.sked.freq_mhz >= _FAST_BELOW_MHZ or self.kind not in _VIEWS_OF_NULLS:
            return 1
        is_typical_day = self.view.forecast.unsure[self.row] and not self.view.sked.readings
        if is_typical_day and self.view.sked.freq_mhz >= _FASTEST_BELOW_MHZ:
            # Its rhythm is what it has to show, and that takes the whole pass.
            return 1
        columns = max(self.size.width - GUTTER, 2)
        close_rows = (columns - 1) * _CLOSE_COLUMN_S / self.view.forecast.step_s + 1
        return max(min(whole.stop - whole.start, _MOST_ROWS) / close_rows, 1)

    def _rows_in_sight(self, whole: slice) -> slice:
        """The pass, or a part of it with the cursor a little left of its middle."""
        length = whole.stop - whole.start
        size = round(min(length, _MOST_ROWS) / self._magnification(whole))
        size = min(max(size, _FEWEST_ROWS), length)
        step = max(size // _STEPS_ACROSS, 1)
        # By the clock, so that the chart stays put when the forecast's first row moves on.
        assert self.view
        first_step = round(self.view.forecast.t[0] / self.view.forecast.step_s)
        start = self.row - (first_step + self.row) % step - size // 3
        start = max(min(start, whole.stop - size), whole.start)
        return slice(start, start + size)

    def lines(self, width: int, height: int) -> list[Line]:
        if self.view is None or not height:
            return []
        whole = self.view.pass_at(self.row)
        if whole is None:
            return [rule([("Nothing to chart: the Moon is never up at both", "dim")], width)]
        rows = self._rows_in_sight(whole)
        in_ascii = not has_unicode(self)
        drawn = _chart(
            self.view.forecast, rows.start, rows.stop, self.kind, width, height, in_ascii
        )
        return drawn.lines(self.answered_row, self.now_s)
