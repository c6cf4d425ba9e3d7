"""Who can I work?"""

from textual.binding import Binding

from emetui.core.plan.workable import Workable
from emetui.core.span import Span, stamp
from emetui.query.query import parse_when
from emetui.query.stations import typed_form
from emetui.render.lines import Line
from emetui.studies import who
from emetui.tui.jobs import Job
from emetui.tui.pages import Context
from emetui.tui.pages.form import Form
from emetui.tui.pages.page import Page

_MOST_LISTED = 300


class WhoPage(Page[str]):
    BINDINGS = [Binding("enter", "open"), Binding("t", "time")]
    title_text = "Who can I work?"
    bar = "Enter make DX|t time"

    def __init__(self, at: Context) -> None:
        super().__init__(at)
        self._view, self._t = at.view, at.t
        self._found: list[Workable] = []
        self._title = ""

    def on_mount(self) -> None:
        self._search()

    def _search(self) -> None:
        profile, view, t = self.at.state.profile, self._view, self._t
        self._found = []

        def work(job: Job) -> tuple[list[Workable], str]:
            sked = profile.informed(view.sked, view.query, Span(t, t), view.sked.readings)
            return who.find(profile, view.query, sked, t, _MOST_LISTED, job.progress)

        def done(result: tuple[list[Workable], str]) -> None:
            self._found, self._title = result
            self.say("" if self._found else self._title, "warn")

        self.load(work, done)

    def head(self, width: int) -> list[Line]:
        return [[(self._title, "")], who.HEADER] if self._found else []

    def rows(self, width: int, height: int) -> list[Line]:
        return [who.line(one) for one in self._found]

    def action_open(self) -> None:
        if self._found:
            self.dismiss(typed_form(self._found[self.cursor].station.call))

    def action_time(self) -> None:
        def accept(values: dict[str, str]) -> None:
            now_s = self.at.state.now_s
            self._t = parse_when({"start": values["time"]}, now_s).span(now_s, 0).start_s
            self._search()

        self.app.push_screen(Form("At what time? (UTC)", {"time": (stamp(self._t), "now")}, accept))
