"""The stations heard, kept up to date while the page is open."""

from textual.binding import Binding

from emetui.core.span import whole_minute
from emetui.render import words
from emetui.render.lines import Line
from emetui.studies import heard
from emetui.tui.pages import Context
from emetui.tui.pages.page import Page


class HeardPage(Page[str]):
    BINDINGS = [Binding("enter", "open")]
    title_text = "The band: stations heard in the last hour"
    bar = "Enter make DX"

    def __init__(self, at: Context) -> None:
        super().__init__(at)
        self._found: list[heard.Heard] = []
        self._advice = ""
        self._shown: tuple[object, float] | None = None

    def on_mount(self) -> None:
        self._look()
        self.set_interval(1, self._look)

    def _look(self) -> None:
        view, now_s = self.at.view, self.at.state.now_s
        if self._shown == (view, whole_minute(now_s)) or self.at.jobs.is_running(self):
            return
        self._shown, sked = (view, whole_minute(now_s)), (view.present or view.forecast).sked

        def done(found: list[heard.Heard]) -> None:
            # The cursor stays with its station while the order changes under it.
            chosen = [one.station for one in self._found[self.cursor : self.cursor + 1]]
            self._found, self._advice = found, heard.for_a_cq(found, sked.home.antenna)
            self.cursor = next((at for at, one in enumerate(found) if one.station in chosen), 0)
            self.say("" if found else "Nobody yet. Start with --wsjtx 2237 or --map65 FILE.", "dim")

        self.at.jobs.start(
            self, lambda job: heard.find(sked, now_s, job.progress), done, self.complain
        )

    def head(self, width: int) -> list[Line]:
        return [[(self._advice, "key")], heard.HEADER] if self._found else []

    def rows(self, width: int, height: int) -> list[Line]:
        return [heard.line(one) for one in self._found]

    def action_open(self) -> None:
        if self._found:
            self.dismiss(words.station(self._found[self.cursor].station))
