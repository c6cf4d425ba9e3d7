"""Home's passes for a month."""

from textual.binding import Binding

from emetui.core.plan.month import Month, month
from emetui.core.span import DAY, FIRST_S, LAST_S, Span
from emetui.render.lines import Line
from emetui.store.exports import create, fill, free_name
from emetui.studies import moon
from emetui.tui.pages import Context
from emetui.tui.pages.form import Form
from emetui.tui.pages.page import Page

_MONTH_S = 30 * DAY


class MoonPage(Page[float]):
    """Closes with the time of a rise to go to."""

    BINDINGS = [
        Binding("enter", "open"),
        Binding("]", "step(1)"),
        Binding("[", "step(-1)"),
        Binding("e", "export"),
    ]
    bar = "Enter open|] next month|[ the one before|e calendar"

    def __init__(self, at: Context) -> None:
        super().__init__(at)
        (query, self._sked), self._start_s = at.path, at.t
        self._zone, self._found = at.state.profile.zone(query), Month([], None)

    def on_mount(self) -> None:
        self.action_step(0)

    def action_step(self, months: int) -> None:
        start_s = max(min(self._start_s + months * _MONTH_S, LAST_S - _MONTH_S), FIRST_S)
        self._start_s, span = start_s, Span(start_s, start_s + _MONTH_S)

        def done(found: Month) -> None:
            self._found, self.title_text = found, moon.title(self._sked, found)
            self.say("" if found.passes else moon.NEVER, "warn")

        self.load(lambda _: month(self._sked, span, self._zone), done)

    def head(self, width: int) -> list[Line]:
        return [moon.header(width, self._zone)]

    def rows(self, width: int, height: int) -> list[Line]:
        return [moon.line(one, width, self._zone) for one in self._found.passes]

    def foot(self, width: int) -> list[Line]:
        if not self._found.passes:
            return []
        one = self._found.passes[min(self.cursor, len(self._found.passes) - 1)]
        shared = moon.shared_in_full(one)
        lines: list[Line] = [[("; ".join(part), "key")] for part in (shared[:3], shared[3:])]
        return [*lines, *moon.key(width, self._zone)]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action in ("close", "step") or bool(self._found.passes)

    def action_open(self) -> None:
        self.dismiss(self._found.passes[self.cursor].rise_s)

    def action_export(self) -> None:
        def accept(values: dict[str, str]) -> None:
            data = moon.calendar(self._found.passes, self._sked, self.at.state.now_s)
            self.say(fill(create(values["file"]), [data]))

        fields = {"file": (free_name("emetui-moon", ".ics"), "")}
        self.app.push_screen(Form("Save these passes as a calendar file", fields, accept))
