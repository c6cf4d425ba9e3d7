"""The table and the chart, kept on one minute: the present, or where the operator has moved to."""

from textual.app import ComposeResult
from textual.widget import Widget

from emetui.core.span import MINUTE
from emetui.monitor.state import State
from emetui.render.chart import chart_height
from emetui.tui.panes.chart import ChartPane
from emetui.tui.panes.table import TablePane


class Timeline(Widget):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.table, self.chart = TablePane(with_heard="WSJT-X" in state.links), ChartPane()
        self.following = state.query.when.start_s is None
        self.cursor_s: float | None = None
        """Where the operator has put the cursor, or wants it once the view has come."""

    def compose(self) -> ComposeResult:
        yield from (self.table, self.chart)

    def arrange_for(self, screen_height: int) -> None:
        is_full = self.has_class("full")
        height = chart_height(screen_height * 0.45 - 2 * self._state.live, 6)
        self.chart.styles.height = "1fr" if is_full else height
        # In a very low window the table needs the room; f still shows the chart.
        self.chart.display = is_full or screen_height >= 20

    def show(self, state: State) -> None:
        """Most changes are a message or a tick, which leave the table and the chart alone."""
        before, self._state = self._state, state
        if state.view and (
            state.view is not self.chart.view
            or state.view.forecast.row_at(state.now_s) != self.table.now_row
            or state.decodes is not before.decodes
        ):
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
            table.heard = {one.t // MINUTE: round(one.snr_db) for one in state.heard_from_dx}
            self.chart.row = table.forecast_row
        table.redraw()
        self.chart.redraw()

    def on_scroller_moved(self) -> None:
        if view := self._state.view:
            self.following = False
            self.cursor_s = float(view.forecast.t[self.table.forecast_row])
            self.redraw()
