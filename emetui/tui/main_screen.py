"""The main screen: the panes, and what each key does. Pages are imported when first opened."""

import time

from textual.app import ComposeResult
from textual.binding import Binding
from textual.events import Paste
from textual.geometry import Size
from textual.reactive import Reactive
from textual.screen import Screen
from textual.widget import Widget

from emetui.core.modes import MODES
from emetui.core.plan.passes import neighbouring_pass
from emetui.core.span import DAY, MINUTE, whole_minute
from emetui.errors import InputError
from emetui.monitor import events
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Say, State, complaint
from emetui.monitor.view import View
from emetui.render.lines import Line, indented, spread, width_of, wrapped
from emetui.tui import keys, pages
from emetui.tui.jobs import Jobs
from emetui.tui.panes import heading
from emetui.tui.panes.entry import EntryPane
from emetui.tui.panes.side import side_lines
from emetui.tui.panes.timeline import Timeline
from emetui.tui.widgets.lines_view import LinesView

_WIDE = Size(120, 32)
_MOST_MESSAGE_LINES = 4


class MainScreen(Screen[None]):
    AUTO_FOCUS = ""
    BLANK = True
    """The panes cover it, so there is nothing to paint."""
    BINDINGS = [
        *(Binding("comma" if key.keys == "," else key.keys, key.action) for key in keys.KEYS),
        ("escape", "back"),
    ]

    # Textual would paint the whole screen anew at each change of focus.
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)

    def __init__(self, monitor: Monitor, jobs: Jobs, in_ascii: bool) -> None:
        super().__init__(id="_default")
        self._monitor, self._jobs, self._in_ascii = monitor, jobs, in_ascii
        self._entry, self._timeline = EntryPane(monitor), Timeline(monitor.state)
        self._heading = LinesView(self._heading_lines, "heading", "Can we work?")
        self._side = LinesView(self._side_lines, "side", "At a glance")
        self._side.snug, self._side.styles.height = False, None
        self._bar = LinesView(self._bar_lines)
        self._message, self._message_until = Say(""), 0.0

    def compose(self) -> ComposeResult:
        yield from (self._side, self._entry, self._heading, self._timeline, self._bar)

    def on_mount(self) -> None:
        self.watch(self._entry, "popup", self._timeline.table.pop_up, init=False)
        self._entry.fill()
        self._focus_next(even_if_empty=True)

    def on_resize(self) -> None:
        is_wide = self.size.width >= _WIDE.width and self.size.height >= _WIDE.height
        self.set_class(is_wide, "wide")
        self.call_after_refresh(self._heading.on_resize)

    @property
    def _view(self) -> View:
        assert self._monitor.state.view
        return self._monitor.state.view

    @property
    def _cursor_s(self) -> float:
        return float(self._view.forecast.t[self._timeline.chart.row])

    def show(self, state: State) -> None:
        if state.view and not state.is_computing:
            self._entry.fill()
        self._timeline.show(state)
        self._redraw()

    def say(self, message: Say) -> None:
        self._message, self._message_until = message, time.monotonic() + message.seconds
        self._redraw()

    def _redraw(self) -> None:
        self._heading.redraw()
        self._bar.redraw()
        if self.has_class("wide"):
            self._side.redraw()

    def _side_lines(self, width: int) -> list[Line]:
        return side_lines(self._monitor.state, self._timeline.row, width)

    def _about_the_field(self, width: int) -> list[Line]:
        entry = self._entry
        return wrapped(entry.error, width, "error") or wrapped(entry.hint, width, "key")

    def _heading_lines(self, width: int) -> list[Line]:
        state, speed = self._monitor.state, self._monitor.clock.replay_speed
        if state.live and state.view:
            return heading.in_the_monitor(state, speed, self._in_ascii, width)
        lines = heading.at_the_cursor(state, self._timeline.row, width - 2)
        if said := self._about_the_field(width - 2):
            # It keeps its two lines, so that nothing below it moves.
            lines = said if len(said) > 1 else [*said, [] if state.view else lines[0]]
        return indented(lines + heading.links(state, width - 2))

    def _bar_lines(self, width: int) -> list[Line]:
        """A passing message stands here, where it hides no figure."""
        state, is_live, message = self._monitor.state, self._monitor.state.live, self._message
        said = self._about_the_field(width - 2) if is_live and state.view else []
        if not said and time.monotonic() < self._message_until:
            said = wrapped(message.text, width - 2, message.role)[:_MOST_MESSAGE_LINES]
        if said:
            return indented(said)
        if self._entry.editing:
            return [keys.key_bar(keys.ENTRY_BAR, width)]
        if is_live and not self._timeline.following:
            return [[(" Not following the clock.", "warn"), *keys.key_bar("n follow again", width)]]
        bar = keys.LIVE_BAR if is_live else keys.MAIN_BAR
        if self._monitor.rotator:
            bar = bar.replace("|? help", "|T track|Space stop|? help")
        clock = [] if is_live else heading.clock(state, self._monitor.clock.replay_speed)
        items = keys.key_bar(bar, width - width_of(clock) - 1, keys.MORE_BAR * (width >= 100))
        return [spread(items, clock, width)]

    def on_scroller_moved(self) -> None:
        """All in one go, so that the answer is never painted beside the wrong row."""
        self._timeline.follow_the_table()
        self._redraw()

    def on_entry_pane_changed(self) -> None:
        self.show(self._monitor.state)

    def on_entry_pane_done(self, done: EntryPane.Done) -> None:
        if done.field == "start":
            self._timeline.following = self._monitor.state.query.when.start_s is None
            self._timeline.cursor_s = None
        # Esc leaves even an empty form, or help and quit could not be reached.
        self._focus_next(even_if_empty=bool(done.field))

    def _focus_next(self, even_if_empty: bool) -> None:
        query = self._monitor.state.query
        if query.is_whole or not even_if_empty:
            self.set_focus(self._timeline.table, scroll_visible=False)
        else:
            self.action_edit("dx" if query.home.name else "home")

    def on_paste(self, event: Paste) -> None:
        """With no field in hand, what is pasted is taken for a DX."""
        self.action_edit("dx")
        self._entry.fields["dx"].value = " ".join(event.text.split())[:40]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        state = self._monitor.state
        if action in ("edit", "back") or {"help", "book"} & set(parameters):
            return True
        needs_only_home = {"moon", "world", "who"} & set(parameters)
        return (state.query.home.name if needs_only_home else state.view) is not None

    def _send(self, event: events.Event) -> None:
        try:
            self._monitor.send(event)
        except InputError as error:
            self.say(complaint(error))

    def _start_at(self, start_s: float | None) -> None:
        self._send(self._monitor.state.query.at(start_s=start_s))

    def _go_to(self, t: float, start_s: float | None = None) -> None:
        """Put the cursor on a time, and move the span to `start_s` if it lies outside."""
        self._timeline.following, self._timeline.cursor_s = False, t
        if self._view.forecast.row_at(t) is None:
            earliest_s = t - 0.9 * (self._view.query.when.duration_s or DAY) + MINUTE
            return self._start_at(whole_minute(min(max(start_s or t, earliest_s), t)))
        self._timeline.table.go_to(t)
        self._timeline.redraw()
        self._redraw()

    def action_edit(self, name: str) -> None:
        self.set_focus(self._entry.fields[name], scroll_visible=False)

    def action_back(self) -> None:
        self._entry.revert()
        self.say(Say(""))
        if self._timeline.has_class("full"):
            self.action_full_chart()

    def action_now(self) -> None:
        self._timeline.following = True
        if self._monitor.state.query.when.start_s is not None:
            self._start_at(None)
        self._timeline.redraw()
        self._redraw()

    def action_step_pass(self, step: int) -> None:
        target_s = neighbouring_pass(self._view.sked, self._cursor_s, step)
        if target_s is None:
            return self.say(Say("There is no other pass within 30 days.", "warn"))
        self._go_to(target_s)

    def action_step_day(self, step: int) -> None:
        self._go_to(self._cursor_s + step * DAY, self._view.span.start_s + step * DAY)

    def action_next_view(self) -> None:
        self._timeline.chart.next_kind()

    def action_zoom(self, factor: float) -> None:
        self._timeline.chart.zoom(factor)

    def action_full_chart(self) -> None:
        self._timeline.toggle_class("full")
        self._timeline.on_resize()

    def action_switch(self, switch: str) -> None:
        self._send(events.Toggle(switch))
        if switch == "live" and self._monitor.state.live:
            self.action_now()

    def action_next_mode(self) -> None:
        names, mode = list(MODES), self._monitor.state.query.mode or self._view.sked.mode
        self._send(events.Edit("mode", names[(names.index(mode.name) + 1) % len(names)]))

    def action_track(self) -> None:
        self.say(self._monitor.toggle_tracking())

    def action_page(self, name: str) -> None:
        from emetui.tui.pages.by_name import PAGES

        state = self._monitor.state
        t = self._cursor_s if state.view else state.query.when.span(state.now_s).start_s
        page = PAGES[name](pages.Context(self._monitor, self._jobs, t, self.say))
        self.app.push_screen(page, self._chosen)

    def _chosen(self, choice: pages.Choice) -> None:
        if isinstance(choice, str):
            self._send(events.Edit("dx", choice))
        elif choice and self._monitor.state.view:
            self._go_to(*choice)
        elif choice:
            self._start_at(choice.t)
