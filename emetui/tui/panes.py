"""The three panes, kept in step with each other and the clock."""

import asyncio

from textual.app import ComposeResult
from textual.screen import Screen

from emetui.core.span import MINUTE, stamp
from emetui.errors import InputError
from emetui.formats.times import parse_duration
from emetui.render.chart import chart_height
from emetui.render.lines import Line
from emetui.services.request import Request
from emetui.services.view import View
from emetui.tui import keys
from emetui.tui.bell import PathWatch
from emetui.tui.heading import heading
from emetui.tui.session import Session
from emetui.tui.shack import Shack
from emetui.tui.updater import Updater
from emetui.tui.widgets.chart import ChartPane
from emetui.tui.widgets.entry import EntryPane
from emetui.tui.widgets.lines_view import LinesView
from emetui.tui.widgets.table import TablePane


class Panes(Screen[None]):
    AUTO_FOCUS = ""

    def __init__(self, session: Session, shack: Shack) -> None:
        super().__init__(id="_default")
        self.session, self._shack = session, shack
        self._updater, self._watch = Updater(session), PathWatch()
        self.entry = EntryPane(session, self._entered)
        self.table = TablePane(self._cursor_moved, shack.has_wsjtx)
        self.chart = ChartPane()
        self._heading = LinesView(self._heading_lines)
        self._bar = LinesView(self._bar_lines)
        self.following = session.request.is_rolling
        self._cursor_s: float | None = None
        """Where the operator has put the cursor, or wants it once the view has come."""

    def compose(self) -> ComposeResult:
        yield from (self.entry, self._heading, self.table, self.chart, self._bar)

    def on_mount(self) -> None:
        self.session.on_change = self._session_changed
        self.session.ask(self.session.request)
        self.entry.fill()
        self._entered("")
        self._shack.start()
        self._keep_ticking()

    def on_resize(self) -> None:
        height = chart_height(self.size.height * 0.45 - 2 * self.session.live, 6)
        self.chart.styles.height = "1fr" if self.has_class("full") else height
        # In a very low window the table needs the room; f still shows the chart.
        self.chart.display = self.has_class("full") or self.size.height >= 20
        self.call_after_refresh(self._redraw)

    def _show(self, view: View) -> None:
        from_top = self.table.cursor - self.table.top if self.chart.view else None
        self.table.show(view)
        self.chart.view = view
        if not self.following:
            self.table.go_to(self._cursor_s or view.span.start_s, from_top)

    def tick(self) -> None:
        session = self.session
        session.tick()
        self._updater.tick()
        present = session.view.present if session.view else None
        if present and self._watch.has_changed(present, session.clock.now()) and session.bell:
            self.app.bell()
        self._session_changed()

    def _keep_ticking(self) -> None:
        self.tick()
        clock = self.session.clock
        # Just after the second turns, so that the countdown keeps pace with WSJT-X's.
        wait_s = 1.0 if clock.is_replay else 1.01 - clock.now() % 1
        loop = asyncio.get_running_loop()
        self._timer = loop.call_later(wait_s, self.call_later, self._keep_ticking)

    def on_unmount(self) -> None:
        self._timer.cancel()

    def _session_changed(self) -> None:
        """Most changes are a message or a tick, which leave the table and the chart alone."""
        view = self.session.view
        if view and view.request is self.session.request:
            self.entry.fill()
        if view and (
            view is not self.chart.view
            or view.forecast.row_at(self.session.clock.now()) != self.table.now_row
            or self._heard(view) != self.table.heard
        ):
            return self._redraw()
        self._heading.redraw()
        self._bar.redraw()

    def _heard(self, view: View) -> dict[float, int]:
        return {one.t // MINUTE: one.snr_db for one in self._shack.heard_from(view.sked.dx)}

    def _redraw(self) -> None:
        view, now_s = self.session.view, self.session.clock.now()
        if view:
            if view is not self.chart.view:
                self._show(view)
            if self.following:
                self.table.go_to(now_s)
            self.table.now_row = view.forecast.row_at(now_s)
            self.table.heard = self._heard(view)
            self.chart.row = self.table.forecast_row
        for pane in (self._heading, self.table, self.chart, self._bar):
            pane.redraw()

    def _heading_lines(self, width: int) -> list[Line]:
        error = self.entry.error
        notice = [(error, "error")] if error else self.entry.hint() or self.session.message
        return heading(self.session, self._shack, self.chart.row, notice, width)

    def _bar_lines(self, width: int) -> list[Line]:
        if self.entry.editing:
            return [keys.key_bar(keys.ENTRY_BAR, width)]
        bar = keys.LIVE_BAR if self.session.live else keys.MAIN_BAR
        if self.session.live and not self.following:
            return [[(" Not following the clock.", "warn"), *keys.key_bar("n follow again", width)]]
        if self.session.live and self._shack.has_rotator:
            bar = bar.replace("! bell", "T track|Space stop")
        return [keys.key_bar(bar, width, keys.MORE_BAR)]

    def _cursor_moved(self) -> None:
        if view := self.session.view:
            self.following = False
            self._cursor_s = float(view.forecast.t[self.table.forecast_row])
            self._redraw()

    def _entered(self, name: str) -> None:
        request = self.session.request
        if name == "start":
            self.following, self._cursor_s = request.is_rolling, None
        missing = next((side for side in ("home", "dx") if not getattr(request, side)), "")
        # Esc leaves even an empty form, or help and quit could not be reached.
        first_time = self.focused is None
        self.set_focus(
            self.entry.fields[missing] if missing and (name or first_time) else self.table,
            scroll_visible=False,
        )

    def _ask(self, request: Request) -> None:
        try:
            self.session.ask(request)
        except InputError as error:
            self.session.complain(error)

    def go_to(self, t: float, start_s: float | None = None) -> None:
        """Put the cursor on a time, and move the span to `start_s` if it lies outside."""
        view = self.session.view
        self.following, self._cursor_s = False, t
        if view and view.forecast.row_at(t) is not None:
            self.table.go_to(t)
            self._redraw()
        else:
            request = self.session.request
            earliest_s = t - parse_duration(request.duration or "24h") * 0.9
            start = stamp(min(max(start_s or t, earliest_s + MINUTE), t))
            self._ask(request.edited(start=start, duration=request.duration))
