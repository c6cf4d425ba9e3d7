"""The table and the chart, kept on one minute: the present, or where the operator has moved to."""

from textual.app import ComposeResult
from textual.widget import Widget

from emetui.core.span import MINUTE
from emetui.monitor.state import State
from emetui.render.chart import chart_height
from emetui.tui.panes.chart import ChartPane
from emetui.tui.panes.table import TablePane

_ROWS, _LIVE_ROWS = 10, 8


class Timeline(Widget):
    BLANK = True

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.table = TablePane(state.query.zone, "WSJT-X" in state.links)
        self.chart = ChartPane()
        self.following = state.query.when.start_s is None
        self.cursor_s: float | None = None
        """Where the operator has put the cursor, or wants it once the view has come."""

    @property
    def row(self) -> int:
        """The one to answer for. The cursor passes over a present or a start with no Moon."""
        if self.following and self.table.now_row is not None:
            return self.table.now_row
        view, is_unmoved = self.chart.view, self.cursor_s is None and self.table.cursor <= 1
        if view and is_unmoved and not self.following and not view.forecast.up[0]:
            return 0
        return self.chart.row

    def compose(self) -> ComposeResult:
        yield from (self.table, self.chart)

    def on_resize(self) -> None:
        """The table's rows come first; the chart has what is left, up to a little under half."""
        is_full, frame = self.has_class("full"), self.chart.styles.gutter.height
        table_lines = (_LIVE_ROWS if self._state.live else _ROWS) + TablePane.frame_lines
        room = self.size.height - 2 * frame - table_lines
        height = chart_height(min(room, self.size.height * 0.45), 6)
        self.chart.styles.height = "1fr" if is_full else height + frame
        # In a very low window the table needs the room; f still shows the chart.
        self.chart.display = is_full or room >= 3
        self.call_after_refresh(self.redraw)

    def show(self, state: State) -> None:
        """Most changes are a message or a tick, which leave the table and the chart alone."""
        before, self._state, table = self._state, state, self.table
        if state.is_computing and state.view is self.chart.view and state.query != before.query:
            return
        step = int(state.query.home.name is not None)
        is_stale = table.step != step or state.decodes is not before.decodes
        table.step = step
        now_row = state.view.forecast.row_at(state.now_s) if state.view else None
        if is_stale or state.view is not self.chart.view or now_row != table.now_row:
            self.redraw()

    def redraw(self) -> None:
        state, view, table = self._state, self._state.view, self.table
        if view:
            if view is not self.chart.view:
                from_top = table.cursor - table.top if self.chart.view else None
                table.show(view)
                self.chart.view = view
                table.go_to(self.cursor_s or view.span.start_s, from_top)
            if self.following:
                table.go_to(state.now_s)
            table.now_row = view.forecast.row_at(state.now_s)
            decoded = {one.t // MINUTE: round(one.snr_db) for one in state.heard_from_dx}
            table.heard = view.snr_by_minute | decoded
            self.chart.row = table.forecast_row
        table.redraw()
        self.chart.redraw()

    def follow_the_table(self) -> None:
        if view := self._state.view:
            self.following = False
            self.cursor_s = float(view.forecast.t[self.table.forecast_row])
            self.redraw()
