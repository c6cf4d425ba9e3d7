"""The main screen: the panes, and what each key does."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.events import Paste
from textual.screen import Screen

from emetui.core.plan.passes import neighbouring_pass
from emetui.core.span import DAY, MINUTE, whole_minute
from emetui.errors import InputError
from emetui.monitor import events
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Say, State, complaint
from emetui.monitor.view import View
from emetui.render.lines import Line, indented, wrapped
from emetui.store.exports import Export
from emetui.studies import heard_lines
from emetui.tui import keys, pages
from emetui.tui.frame import FramedScreen
from emetui.tui.jobs import Jobs
from emetui.tui.panes import band, heading
from emetui.tui.panes.entry import EntryPane
from emetui.tui.panes.side import SidePane
from emetui.tui.panes.timeline import Timeline
from emetui.tui.widgets.lines_view import LinesView, typeset

_LONGEST_PASTED_DX = 40
# When the span moves to take in the cursor, the cursor lies within this much of it.
_FURTHEST_INTO_SPAN = 0.9
_PAGES_FOR_NO_STATION = ("help", "book", "station")
_PAGES_FOR_HOME_ALONE = ("when", "world", "heard", "studies")


class MainScreen(FramedScreen[None]):
    """The stations, the answer, the table, the chart and the footer, from top to bottom."""

    AUTO_FOCUS = ""
    always_offered = ("question_mark", "escape", "q", "ctrl+q")
    BINDINGS = [*((shortcut.keys, shortcut.action) for shortcut in keys.KEYS), ("escape", "back")]

    def __init__(self, monitor: Monitor, jobs: Jobs, in_ascii: bool) -> None:
        super().__init__()
        self._monitor = monitor
        self._jobs = jobs
        self.exports: list[Export] = []
        self._in_ascii = in_ascii
        self._entry = EntryPane(monitor)
        self._timeline = Timeline(monitor.state)
        self._heading = LinesView(self._heading_lines, id="heading", title="Can we work?")
        self._band = band.BandPane(monitor, jobs, self.say)
        self._side = SidePane(monitor, lambda: self._timeline.row)

    def panes(self) -> ComposeResult:
        yield self._side
        yield self._entry
        yield self._heading
        yield self._band
        # Over the table, the list of stations leaves the field's hint or error in sight.
        with self._timeline:
            yield self._entry.popup

    def on_mount(self) -> None:
        """Fill in the fields, and put the focus where it is needed first."""
        self._entry.fill()
        self._focus_what_is_next()

    def on_resize(self) -> None:
        """Fit the heading to the new size."""
        # The heading's frame may have come or gone, and its height must follow.
        self.call_after_refresh(self._heading.on_resize)

    @property
    def _view(self) -> View:
        assert self._monitor.state.view
        return self._monitor.state.view

    @property
    def _cursor_s(self) -> float:
        return float(self._view.forecast.t[self._timeline.chart.row])

    def show(self, state: State) -> None:
        """Bring every pane up to date."""
        if self._entry.is_mounted and not state.is_computing:
            self._fill_the_entry()
        self._band.show(state)
        # The list of stations under the DX field lies in the timeline.
        self._band.display &= not self._entry.editing
        self._timeline.set_class(self._band.display, "aside")
        self._timeline.show(state)
        self._redraw()

    def _fill_the_entry(self) -> None:
        """Show the query. If WSJT-X has named the station that was being asked for, move on."""
        asked_for = self._entry.editing
        is_waiting = asked_for in ("home", "dx") and not self._entry.fields[asked_for].value
        before = self._entry.applied(asked_for)
        self._entry.fill()
        if is_waiting and not before and self._entry.applied(asked_for):
            self._focus_what_is_next()

    def say(self, message: Say) -> None:
        """Show a passing message in the footer."""
        self.announce(message)
        self._redraw()

    def _redraw(self) -> None:
        self.set_class(self._monitor.state.query.home.name is None, "no-home")
        self._heading.redraw()
        self.redraw_footer()
        if self.has_class("wide"):
            self._side.redraw()

    def _about_the_field(self, width: int) -> list[Line]:
        """What is wrong in the entry pane, or else the hint for the field being edited."""
        error = wrapped(self._entry.error, width, "error")
        return error or wrapped(self._entry.hint, width, "key")

    def _heading_lines(self, width: int) -> list[Line]:
        state = self._monitor.state
        if state.live and state.view:
            speed = self._monitor.clock.replay_speed
            return typeset(self, heading.in_the_monitor(state, speed, self._in_ascii, width))
        if band.is_wanted(state) and not self._entry.editing:
            speed = self._monitor.clock.replay_speed
            advice = heard_lines.advice(self._band.found, width - heading.TURN_WIDTH)
            return typeset(self, heading.with_no_dx(state, speed, advice, self._in_ascii, width))
        room = width - 2
        lines = typeset(self, heading.at_the_cursor(state, self._timeline.row, width - 1))
        if about := indented(self._about_the_field(room)):
            # The heading keeps its height, so that nothing below it moves.
            below = lines if state.view else [[]] * heading.LINES
            lines = about + below[: max(heading.LINES - len(about), 0)]
        return lines + indented(heading.links(state, room))

    def notice(self, width: int) -> list[Line]:
        state = self._monitor.state
        # The live monitor's heading has no room for a field's hint.
        if state.live and state.view:
            return self._about_the_field(width) or super().notice(width)
        return super().notice(width)

    def corner(self) -> Line:
        state = self._monitor.state
        if not (state.live and state.view):
            return self.clock
        # The live monitor's heading has the clock.
        return [] if self._timeline.following else [("Not following the clock ", "warn")]

    def footer_labels(self) -> dict[str, str]:
        state = self._monitor.state
        if self._entry.editing:
            return keys.ENTRY_FOOTER
        if not state.query.home.name:
            return keys.NO_HOME_FOOTER
        if not state.query.is_whole:
            return keys.BAND_FOOTER if state.has_feed else keys.NO_DX_FOOTER
        urgent = {}
        if state.live and not self._timeline.following:
            urgent["n"] = "now"
        if self._monitor.rotator:
            urgent.update(keys.ROTATOR_FOOTER)
        usual = keys.LIVE_FOOTER if state.live else keys.PLANNING_FOOTER
        return urgent | usual

    def on_scroller_moved(self) -> None:
        """Bring the other panes to the table's cursor."""
        # All in one go, so that the answer is never painted beside the wrong row.
        self._timeline.follow_the_table()
        self._redraw()

    def on_entry_pane_changed(self) -> None:
        """Redraw after a change in the fields."""
        self.show(self._monitor.state)

    def on_entry_pane_done(self, done: EntryPane.Done) -> None:
        """Move the focus on from a field that has been entered or left."""
        if done.field == "start":
            self._timeline.following = self._monitor.state.query.when.start_s is None
            self._timeline.cursor_s = None
        if done.field:
            self._focus_what_is_next()
        else:
            # Esc leaves even an empty form, or help and quit could not be reached.
            self._focus_the_table()

    def _focus_what_is_next(self) -> None:
        """Go to the first station that is missing, or with both given to the table."""
        query = self._monitor.state.query
        # The radio will show whom to work, and until then the keys should work.
        if query.is_whole or (query.home.name and self._monitor.state.has_feed):
            self._focus_the_table()
        elif query.home.name:
            self.action_edit("dx")
        else:
            self.action_edit("home")

    def _focus_the_table(self) -> None:
        self.set_focus(self._timeline.table, scroll_visible=False)

    def on_paste(self, event: Paste) -> None:
        """Take what is pasted for a DX, when no field is being edited."""
        self.action_edit("dx")
        one_line = " ".join(event.text.split())
        self._entry.fields["dx"].value = one_line[:_LONGEST_PASTED_DX]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Whether a key works yet. Most need a forecast, and so both stations."""
        state = self._monitor.state
        if action in ("edit", "back"):
            return True
        if action == "switch" and parameters[0] == "home_first" and band.is_wanted(state):
            return True
        if action == "track":
            return state.mine.home.name is not None
        page = parameters[0] if action == "page" else None
        if page in _PAGES_FOR_NO_STATION:
            return True
        if page in _PAGES_FOR_HOME_ALONE:
            return state.query.home.name is not None
        return state.view is not None

    def _send(self, event: events.Event) -> None:
        try:
            self._monitor.send(event)
        except InputError as error:
            self.say(complaint(error))

    def _start_at(self, start_s: float | None) -> None:
        self._send(self._monitor.state.query.at(start_s=start_s))

    def _go_to(self, t: float, start_s: float | None = None) -> None:
        """Put the cursor on a time. If that is outside the span, move the span to `start_s`."""
        self._timeline.following = False
        self._timeline.cursor_s = t
        if self._view.forecast.row_at(t) is None:
            duration_s = self._view.query.when.duration_s or DAY
            earliest_s = t - _FURTHEST_INTO_SPAN * duration_s + MINUTE
            start_s = max(start_s or t, earliest_s)
            self._start_at(whole_minute(min(start_s, t)))
        else:
            self._timeline.table.go_to(t)
            self._timeline.redraw()
            self._redraw()

    def action_edit(self, name: str) -> None:
        """Go to a field of the entry pane."""
        self.set_focus(self._entry.fields[name], scroll_visible=False)

    def action_back(self) -> None:
        """Undo a wrong entry, clear the message, and leave the full chart or a glance elsewhere."""
        self._entry.revert()
        self.say(Say(""))
        if self._timeline.has_class("full"):
            self.action_full_chart()
        elif self._monitor.state.links:
            self._send(events.BackToMyStation())

    def action_now(self) -> None:
        """Go to the present, and follow the clock."""
        self._timeline.following = True
        if self._monitor.state.query.when.start_s is not None:
            self._start_at(None)
        self._timeline.redraw()
        self._redraw()

    def action_step_pass(self, step: int) -> None:
        """Go to the next pass (1) or the one before (-1)."""
        target_s = neighbouring_pass(self._view.sked, self._cursor_s, step)
        if target_s is None:
            self.say(Say("There is no other pass within 30 days.", "warn"))
        else:
            self._go_to(target_s)

    def action_next_view(self) -> None:
        """Show the next kind of chart."""
        self._timeline.chart.next_kind()

    def action_zoom(self, factor: float) -> None:
        """Magnify the chart's time axis."""
        self._timeline.chart.zoom(factor)

    def action_full_chart(self) -> None:
        """Fill the screen with the chart, or go back."""
        self._timeline.toggle_class("full")
        self._timeline.on_resize()

    def action_switch(self, switch: str) -> None:
        """Turn one of the monitor's switches on or off."""
        self._send(events.Toggle(switch))
        if switch == "live" and self._monitor.state.live:
            self.action_now()

    def action_track(self) -> None:
        """Start or stop tracking the Moon with the rotator."""
        self.say(self._monitor.toggle_tracking())

    def action_page(self, name: str) -> None:
        """Open a page over the main screen, for the cursor's time."""
        # Imported here, so that the launch does not wait for every page and study.
        from emetui.tui.pages.by_name import PAGES

        self.open_page(PAGES[name])

    def open_page(
        self, page: Callable[[pages.Context], Screen[pages.Choice]], t: float | None = None
    ) -> None:
        """Open a page over the main screen, for a time or else for the cursor's."""
        state = self._monitor.state
        if t is None:
            t = self._cursor_s if state.view else state.query.when.span(state.now_s).start_s
        context = pages.Context(self._monitor, self._jobs, t, self.say, self.exports)
        self.app.push_screen(page(context), self._page_closed)

    def _page_closed(self, choice: pages.Choice) -> None:
        match choice:
            case None if not self._monitor.state.query.is_whole and self._entry.editing:
                # The page for the operator's station may have supplied what was being asked for.
                self._focus_what_is_next()
            case str():
                self._send(events.Edit("dx", choice))
            case pages.Open():
                self.open_page(choice.page, choice.t)
            case pages.GoToTime() if self._monitor.state.view:
                self._go_to(choice.t, choice.start_s)
            case pages.GoToTime():
                # The time is kept for the DX that is still to be named.
                self._start_at(choice.t)
                self.action_edit("dx")
