"""The pane that lists who is being heard, in place of the table, while there is no DX."""

from collections.abc import Callable

from emetui.monitor.monitor import Monitor
from emetui.monitor.state import Say, State, complaint
from emetui.render.lines import Line, indented, rule, wrapped
from emetui.studies import heard, heard_lines
from emetui.tui.heard_list import NOBODY, HeardList
from emetui.tui.jobs import Jobs
from emetui.tui.widgets.lines_view import LinesView

_TITLE = "Heard in the last hour"


def is_wanted(state: State) -> bool:
    """Whether the radio is linked, and there is a home but no DX yet."""
    return state.has_feed and state.query.home.name is not None and not state.query.is_whole


class BandPane(LinesView):
    """The stations heard, with callers first. It is out of sight once there is a DX."""

    def __init__(self, monitor: Monitor, jobs: Jobs, say: Callable[[Say], None]) -> None:
        super().__init__(id="heard", title=_TITLE, snug=False)
        self.display = False
        self.found: list[heard.HeardStation] = []
        self._unplaced_dx = ""
        self._list = HeardList(monitor, jobs, self, self._take, lambda error: say(complaint(error)))

    def show(self, state: State) -> None:
        """Come into sight or leave it, and keep the list fresh."""
        self.display = is_wanted(state)
        if state.unplaced_dx != self._unplaced_dx:
            self._unplaced_dx = state.unplaced_dx
            self.redraw()
        if self.display:
            self._list.refresh()

    def _take(self, found: list[heard.HeardStation]) -> None:
        self.found = found
        self.redraw()

    def lines(self, width: int, height: int) -> list[Line]:
        top = [] if self.screen.has_class("wide") else [rule([(_TITLE, "title")], width)]
        if self._unplaced_dx:
            question = f"{self._unplaced_dx} is the DX, but where? Press / and type the locator."
            top += indented(wrapped(question, width - 2, "warn"))
        if not self.found:
            return [*top, [], *indented(wrapped(NOBODY, width - 2, "dim"))]
        key = heard_lines.key(self.found, width - 1)
        table = heard_lines.table(self.found, width - 1)
        room = height - len(top) - len(key)
        if len(table) > room:
            more: Line = [("H", "key"), (f" shows all {len(self.found)}", "dim")]
            table = [*table[: room - 1], more]
        return top + indented(table + key)
