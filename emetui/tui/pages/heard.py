"""The stations heard, kept up to date while the page is open."""

from emetui.core.span import whole_minute
from emetui.errors import Progress
from emetui.render import words
from emetui.render.lines import Line
from emetui.studies import heard
from emetui.tui.pages.page import ListPage


class HeardPage(ListPage[heard.Heard]):
    title_text = "The band: stations heard in the last hour"
    bar = "Enter make DX"
    _advice = ""
    _shown: tuple[object, float] | None = None

    def on_mount(self) -> None:
        self._look()
        self.set_interval(1, self._look)

    def _look(self) -> None:
        view, now_s, jobs = self.at.view, self.at.state.now_s, self.at.jobs
        if self._shown == (view, whole_minute(now_s)) or jobs.is_running(self):
            return
        self._shown = view, whole_minute(now_s)

        def work(progress: Progress) -> list[heard.Heard]:
            return heard.find(view.sked_now, now_s, progress)

        def done(found: list[heard.Heard]) -> None:
            # The cursor stays with its station while the order changes under it.
            chosen = self.items and self.chosen.station
            self.items, self._advice = found, heard.for_a_cq(found, view.sked.home.antenna)
            self.list.cursor = next((i for i, one in enumerate(found) if one.station == chosen), 0)
            self.say("" if found else "Nobody yet. Start with --wsjtx 2237 or --map65 FILE.", "dim")

        jobs.start(self, work, done, self.complain)

    def head(self, width: int) -> list[Line]:
        return [[(self._advice, "key")], heard.HEADER] if self.items else []

    def rows(self, width: int, height: int) -> list[Line]:
        return list(map(heard.line, self.items))

    def choice(self, item: heard.Heard) -> str:
        return words.station(item.station)
