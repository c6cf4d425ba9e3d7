"""Who can I work?"""

from textual.binding import Binding

from emetui.core.plan.workable import Workable
from emetui.core.span import Span, stamp
from emetui.render import studies as drawn
from emetui.render.lines import Line
from emetui.services.request import Request
from emetui.services.stations import typed_form
from emetui.services.studies import who_can_i_work
from emetui.tui.jobs import Job
from emetui.tui.pages.form import Form
from emetui.tui.pages.page import Page
from emetui.tui.session import Session

_MOST_LISTED = 300


class WhoPage(Page):
    BINDINGS = [Binding("enter", "open"), Binding("t", "time")]
    title_text = "Who can I work?"
    bar = "Enter make DX|t time"

    def __init__(self, session: Session, row: int) -> None:
        super().__init__(session)
        assert session.view
        self._view, self._t = session.view, float(session.view.forecast.t[row])
        self._found: list[Workable] = []
        self._title = ""

    def on_mount(self) -> None:
        self._search()

    def _search(self) -> None:
        desk, view, t = self.session.desk, self._view, self._t
        self._found = []

        def work(job: Job) -> tuple[list[Workable], str]:
            sked = desk.informed(view.sked, view.request, Span(t, t))
            return who_can_i_work(desk, view.request, sked, t, _MOST_LISTED, job.progress)

        def done(result: tuple[list[Workable], str]) -> None:
            self._found, self._title = result
            self.say("" if self._found else self._title, "warn")

        self.load(work, done)

    def head(self, width: int) -> list[Line]:
        return [[(self._title, "")], drawn.WHO_HEADER] if self._found else []

    def rows(self, width: int, height: int) -> list[Line]:
        return [drawn.who_line(one) for one in self._found]

    def action_open(self) -> None:
        if self._found:
            self.dismiss(typed_form(self._found[self.cursor].station.call))

    def action_time(self) -> None:
        def accept(values: dict[str, str]) -> None:
            self._t = Request(start=values["time"]).span(self.session.clock.now(), "0m").start_s
            self._search()

        self.app.push_screen(Form("At what time? (UTC)", {"time": (stamp(self._t), "now")}, accept))
