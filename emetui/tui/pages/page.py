"""What the pages share: a head, scrolling rows, a foot and a key bar."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Generic, TypeVar

from textual.app import ComposeResult
from textual.screen import Screen

from emetui.errors import EmetuiError, Progress
from emetui.render.lines import Line, rule, wrapped
from emetui.tui.keys import key_bar
from emetui.tui.pages import Choice, Context
from emetui.tui.widgets.lines_view import LinesView
from emetui.tui.widgets.scroller import Scroller

Result = TypeVar("Result")
Item = TypeVar("Item")


class _Rows(Scroller):
    def __init__(self, page: "Page") -> None:
        super().__init__()
        self._page, self.has_cursor = page, page.has_cursor
        self._all: list[Line] = []

    def lines(self, width: int, height: int) -> list[Line]:
        self._all = self._page.rows(width, height)
        self.count = len(self._all)
        return super().lines(width, height)

    def row(self, index: int, width: int) -> Line:
        return self._all[index]


class Page(Screen[Choice]):
    BINDINGS = [("escape,q", "dismiss")]
    title_text = ""
    bar = ""
    has_cursor = True

    def __init__(self, at: Context) -> None:
        super().__init__()
        self.at = at
        self._notice = "", ""
        self.list = _Rows(self)
        self._panes = LinesView(self._head), self.list, LinesView(self._foot)

    def head(self, width: int) -> list[Line]:
        return []

    def rows(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def foot(self, width: int) -> list[Line]:
        return []

    def compose(self) -> ComposeResult:
        yield from self._panes

    def redraw(self) -> None:
        for pane in self._panes:
            pane.redraw()

    def on_scroller_moved(self) -> None:
        self.redraw()

    def say(self, text: str, role: str = "strong") -> None:
        self._notice = text, role
        self.redraw()

    def complain(self, error: EmetuiError) -> None:
        self.say(str(error)[:1].upper() + str(error)[1:], "warn")

    def load(self, work: Callable[[Progress], Result], done: Callable[[Result], None]) -> None:
        """In the background, with progress; closing the page cancels it."""

        def report(text: str) -> None:
            self.say(f"Working: {text} (Esc cancels)")

        def finish(result: Result) -> None:
            self._notice, self.list.cursor = ("", ""), 0
            done(result)
            self.redraw()

        self.at.jobs.start(self, work, finish, self.complain, report)

    def on_unmount(self) -> None:
        self.at.jobs.cancel(self)

    def _head(self, width: int) -> list[Line]:
        return [rule([(self.title_text, "strong")], width), *self.head(width)]

    def _foot(self, width: int) -> list[Line]:
        text, role = self._notice
        notice = [line for part in text.split("\n") for line in wrapped(part, width, role)]
        more = "Up/Down scroll|" * (self.list.count > self.list.room and not self.has_cursor)
        bar = key_bar(f"{self.bar}|{more}Esc back".lstrip("|"), width)
        return [*notice, *self.foot(width), bar]


class ListPage(Page, Generic[Item]):
    """An item to a row. Enter closes it with the `choice` of the one under the cursor."""

    BINDINGS = [("enter", "open")]
    needs_an_item: tuple[str, ...] = ()
    """The actions that are off while the list is empty."""
    items: Sequence[Item] = ()

    def choice(self, item: Item) -> Choice:
        raise NotImplementedError

    @property
    def chosen(self) -> Item:
        return self.items[min(self.list.cursor, len(self.items) - 1)]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self.items) or action not in ("open", *self.needs_an_item)

    def action_open(self) -> None:
        self.dismiss(self.choice(self.chosen))


Drawing = Callable[[int, int], list[Line]]


class TextPage(Page):
    """Something to read. `prepare` runs in the background, and gives what draws it at any size."""

    has_cursor = False

    def __init__(self, title: str, prepare: Callable[[Context], Drawing], at: Context) -> None:
        super().__init__(at)
        self.title_text, self._prepare = title, prepare
        self._draw: Drawing = lambda width, height: []

    def on_mount(self) -> None:
        self.load(lambda _: self._prepare(self.at), self._prepared)

    def _prepared(self, draw: Drawing) -> None:
        self._draw = lru_cache(maxsize=1)(draw)

    def rows(self, width: int, height: int) -> list[Line]:
        return self._draw(width, height)
