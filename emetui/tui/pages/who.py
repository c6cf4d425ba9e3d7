"""The page "Who can I work?", which lists the known stations that share the Moon with home."""

from emetui.core.plan.workable import Workable
from emetui.core.span import Span, stamp
from emetui.errors import Progress
from emetui.query import gather
from emetui.query.look_up import typed_form
from emetui.query.query import parse_when
from emetui.render import words
from emetui.render.lines import Line
from emetui.studies import who
from emetui.tui.pages import Context
from emetui.tui.pages.form import Form, Prompt
from emetui.tui.pages.page import ListPage

_MOST_LISTED = 100


class WhoPage(ListPage[Workable]):
    """The stations that share the Moon with home, at the cursor's time or in a span."""

    BINDINGS = [
        ("enter", "open", "make DX"),
        ("t", "time", "time or span"),
        ("U", "only_unworked", "unworked or all"),
    ]
    title_text = "Who can I work?"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        one_minute = Span(context.t, context.t)
        self._wanted = who.Wanted(one_minute, context.state.now_s, _MOST_LISTED, only_new=False)
        self._summary = ""

    def on_mount(self) -> None:
        """Start the search."""
        self._search()

    def _search(self) -> None:
        profile = self.context.state.profile
        query, sked = self.context.path
        wanted = self._wanted
        self.items = []

        def work(progress: Progress) -> tuple[list[Workable], str]:
            informed = gather.informed(profile, sked, query, wanted.span)
            return who.find(profile, query, informed, wanted, progress)

        def done(result: tuple[list[Workable], str]) -> None:
            self.items, self._summary = result
            if not self.items:
                self.say(self._summary, "warn")

        self.load(work, done)

    def head(self, width: int) -> list[Line]:
        if not self.items:
            return []
        return [[(self._summary, "")], who.header(self._wanted.span)]

    def rows(self, width: int, height: int) -> list[Line]:
        return [who.line(item, self._wanted.span, self.context.zone) for item in self.items]

    def foot(self, width: int) -> list[Line]:
        return [who.key(self.context.path[1])] if self.items else []

    def choice(self, item: Workable) -> str:
        call = item.station.call
        if call and self.context.state.profile.book.find(call):
            return typed_form(call)
        return words.station(item.station)

    def action_only_unworked(self) -> None:
        """Leave out the stations that have been worked, or bring them back."""
        self._wanted = self._wanted._replace(only_new=not self._wanted.only_new)
        self._search()

    def action_time(self) -> None:
        """Ask for another time or span, and search it."""

        def accept(values: dict[str, str]) -> None:
            now_s = self.context.state.now_s
            when = parse_when({"start": values["from"], "duration": values["for"]}, now_s)
            self._wanted = self._wanted._replace(span=when.span(now_s, 0))
            self._search()

        span = self._wanted.span
        length = words.typed_duration(span.end_s - span.start_s) if len(span) > 1 else ""
        prompts = {
            "from": Prompt(stamp(span.start_s), "now"),
            "for": Prompt(length, "one minute, or like 48h"),
        }
        self.app.push_screen(Form("When? (UTC)", prompts, accept))
