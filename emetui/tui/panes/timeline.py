"""The table and the chart, kept on one minute: the present, or where the operator has moved to."""

from textual.app import ComposeResult
from textual.widget import Widget

from emetui.core.span import MINUTE, whole_minute
from emetui.monitor.state import State
from emetui.monitor.view import View
from emetui.render.charts.chart import USUAL_HEIGHT
from emetui.tui.panes.chart import ChartPane
from emetui.tui.panes.table import TablePane

# The table is given its rows first. The chart has what is left, up to its share of the height.
_TABLE_ROWS = 7
_LIVE_TABLE_ROWS = 5
_CHART_SHARE = 0.45
_FEWEST_CHART_LINES = 6
# With less left over than this, the table needs all the room; f still shows the chart.
_LEAST_ROOM_FOR_CHART = 5


class Timeline(Widget):
    """The table above the chart. With the class `full`, the chart has nearly all of the room."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.table = TablePane(state.query.zone, state.has_feed)
        self.chart = ChartPane()
        self.following = state.query.when.start_s is None
        """Whether the cursor moves on with the clock."""
        self.cursor_s: float | None = None
        """Where the operator has put the cursor, or wants it once the view has come."""

    @property
    def row(self) -> int:
        """The forecast's row that the heading answers for.

        That is the cursor's, unless the cursor has skipped a present or a start with no Moon.
        """
        if self.following:
            return self.chart.row if self.table.now_row is None else self.table.now_row
        view = self.chart.view
        is_unmoved = self.cursor_s is None and self.table.cursor <= 1
        if view and is_unmoved and not view.forecast.up[0]:
            return 0
        return self.chart.row

    def compose(self) -> ComposeResult:
        """The table, and the chart under it."""
        yield self.table
        yield self.chart

    def on_resize(self) -> None:
        """Share the height between table and chart, and hide a chart that has no room."""
        is_full = self.has_class("full")
        border_lines = self.chart.styles.gutter.height
        table_rows = _LIVE_TABLE_ROWS if self._state.live else _TABLE_ROWS
        table_lines = table_rows + TablePane.frame_lines + border_lines
        room = self.size.height - table_lines - border_lines
        if is_full:
            self.chart.styles.height = "1fr"
        else:
            share = max(int(self.size.height * _CHART_SHARE), USUAL_HEIGHT)
            self.chart.styles.height = max(min(room, share), _FEWEST_CHART_LINES) + border_lines
        has_room = is_full or room >= _LEAST_ROOM_FOR_CHART
        self.chart.display = has_room and self._state.query.is_whole
        self.call_after_refresh(self.redraw)

    def show(self, state: State) -> None:
        """Take a new state, and redraw if it matters here. A message or a tick seldom does."""
        before = self._state
        self._state = state
        has_new_view = state.view is not self.chart.view
        if state.is_computing and not has_new_view and state.query != before.query:
            # The view for the new query is on its way.
            return
        if has_new_view and self.chart.view is None and not self.chart.display:
            # The chart was hidden while a station was missing.
            self.on_resize()
        step = 0 if state.query.home.name is None else 1
        has_new_step = step != self.table.first_run_step or state.has_feed != self.table.has_feed
        self.table.first_run_step = step
        self.table.has_feed = state.has_feed
        has_new_decodes = state.journal.periods is not before.journal.periods
        now_row = state.view.forecast.row_at(state.now_s) if state.view else None
        if has_new_view or has_new_step or has_new_decodes or now_row != self.table.now_row:
            self.redraw()

    def redraw(self) -> None:
        """Draw the table and the chart for the present state and cursor."""
        state = self._state
        view = state.view
        if view:
            if view is not self.chart.view:
                self._change_view(view)
            if self.following:
                self.table.go_to(state.now_s)
            self.table.now_row = view.forecast.row_at(state.now_s)
            direct = [decode for decode in state.decodes_of_dx if decode.is_direct]
            decoded = {decode.t // MINUTE: round(decode.snr_db) for decode in direct}
            self.table.heard = view.snr_by_minute | decoded
            self.chart.row = self.table.forecast_row
            self.chart.answered_row = self.row
            self.chart.now_s = whole_minute(state.now_s)
        self.table.redraw()
        self.chart.redraw()

    def _change_view(self, view: View) -> None:
        """Show another forecast, with the cursor on the same time and the same screen line."""
        rows_above = None
        if self.chart.view:
            rows_above = self.table.cursor - self.table.top
        self.table.show(view)
        self.chart.view = view
        self.table.go_to(self.cursor_s or view.span.start_s, rows_above)

    def follow_the_table(self) -> None:
        """Leave the clock, and keep to the row that the operator has moved the cursor to."""
        view = self._state.view
        if view:
            self.following = False
            self.cursor_s = float(view.forecast.t[self.table.forecast_row])
            self.redraw()
