"""What the pages share: a titled frame round a head, scrolling rows and a foot."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Generic, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical

from emetui.errors import EmetuiError, Progress
from emetui.monitor.state import Say
from emetui.render.lines import RULE, Line, indented, width_of, wrapped
from emetui.tui.overlay import Overlay
from emetui.tui.pages import Choice, Context
from emetui.tui.widgets.lines_view import LinesView
from emetui.tui.widgets.scroller import Scroller

Result = TypeVar("Result")
Item = TypeVar("Item")
Drawing = Callable[[int, int], list[Line]]
"""Returns the lines to show, for a width and a height."""


class _Body(Scroller):
    """The scrolling part of a page."""

    def __init__(self, rows: Drawing, has_cursor: bool) -> None:
        super().__init__()
        self.has_cursor = has_cursor
        self._draw_rows = rows
        self._rows: list[Line] = []

    def lines(self, width: int, height: int) -> list[Line]:
        self._rows = self._draw_rows(width, height)
        self.count = len(self._rows)
        return super().lines(width, height)

    def row(self, index: int, width: int) -> Line:
        return self._rows[index]


class Page(Overlay[Choice]):
    """A screen over the main one. A subclass gives its `rows`, and may give a `head` and `foot`.

    Its keys must keep to the rule in `keys.py`.
    """

    BINDINGS = [
        ("escape", "dismiss", "back"),
        ("q", "dismiss"),
        Binding("?", "help", "help"),
    ]
    title_text = ""
    has_cursor = True

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.body = _Body(self.rows, self.has_cursor)
        self._notice = Say("")
        self._head = LinesView(self._top_lines)
        self._foot = LinesView(self._bottom_lines)
        self._frame = Vertical(self._head, self.body, self._foot, id="page")

    def head(self, width: int) -> list[Line]:
        """The lines that stand still above the rows."""
        return []

    def rows(self, width: int, height: int) -> list[Line]:
        """All the lines that scroll. `height` is how many are in sight at once."""
        raise NotImplementedError

    def foot(self, width: int) -> list[Line]:
        """The lines that stand still below the rows."""
        return []

    def panes(self) -> ComposeResult:
        self.set_page_title(self._frame, self.title_text)
        yield self._frame

    def on_resize(self) -> None:
        """Redraw, once the new size has been laid out."""
        self.call_after_refresh(self.redraw)

    def footer_labels(self) -> dict[str, str]:
        labels = super().footer_labels()
        if self.body.count > self.body.room and not self.has_cursor:
            labels["down"] = "more"
        if self.context.monitor.rotator:
            labels["space"] = "stop"
        # The page's own keys are listed nowhere else, so help is the first to give way.
        if "question_mark" in labels:
            labels["question_mark"] = labels.pop("question_mark")
        return labels

    def corner(self) -> Line:
        # A replay's clock is long, and in a narrow footer would crowd out the page's keys.
        if self.context.state.is_replay and not self.has_class("wide"):
            return []
        return super().corner()

    def redraw(self) -> None:
        """Ask for the title, the head, the rows and the foot again."""
        self.set_page_title(self._frame, self.title_text)
        # The rows come first, since the head and the foot depend on whether there are any.
        self.body.redraw()
        self._head.redraw()
        self._foot.redraw()
        self.redraw_footer()

    def action_help(self) -> None:
        """Open the help over this page."""
        # Imported here, since the help is a page too.
        from emetui.tui.pages.help import HelpPage

        self.app.push_screen(HelpPage(self.context))

    def on_scroller_moved(self) -> None:
        """Redraw, since the lines round the rows may speak of the cursor's row."""
        self.redraw()

    def say(self, text: str, role: str = "strong") -> None:
        """Show a notice under the rows, until the next one."""
        self._notice = Say(text, role)
        self.redraw()

    def complain(self, error: EmetuiError) -> None:
        """Show an error as the notice."""
        text = str(error)
        self.say(text[:1].upper() + text[1:], "warn")

    def load(self, work: Callable[[Progress], Result], done: Callable[[Result], None]) -> None:
        """Run `work` in the background, showing its progress, and give its result to `done`.

        Closing the page cancels it.
        """

        def report(text: str) -> None:
            self.say(f"Working: {text} (Esc cancels)")

        def finish(result: Result) -> None:
            self._notice = Say("")
            self.body.cursor = 0
            done(result)
            self.redraw()

        self.context.jobs.start(self, work, finish, failed=self.complain, report=report)

    def on_unmount(self) -> None:
        """Cancel the page's jobs."""
        self.context.jobs.cancel(self)

    def _notice_paragraphs(self, width: int) -> list[Line]:
        lines: list[Line] = []
        for paragraph in self._notice.text.split("\n"):
            lines += wrapped(paragraph, width, self._notice.role)
        return lines

    def _top_lines(self, width: int) -> list[Line]:
        # On an empty page the notice is all that there is to read, so it stands at the top.
        notice = self._notice_paragraphs(width - 2)
        if notice and not self.body.count:
            return [[], *indented(notice)]
        return self.head(width)

    def _bottom_lines(self, width: int) -> list[Line]:
        if not self.body.count:
            return []
        lines = [*self._notice_paragraphs(width), *self.foot(width)]
        if lines and self.has_class("wide"):
            return [[(RULE * width, "frame")], *lines]
        return lines


class ListPage(Page, Generic[Item]):
    """A page with an item to a row. The action `open` closes it with the cursor's `choice`."""

    needs_an_item: tuple[str, ...] = ()
    """The actions that are off while the list is empty."""
    items: Sequence[Item] = ()

    def choice(self, item: Item) -> Choice:
        """What the main screen is to go to for this item."""
        raise NotImplementedError

    @property
    def chosen(self) -> Item:
        """The item under the cursor."""
        return self.items[min(self.body.cursor, len(self.items) - 1)]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Whether a key works, as the list stands."""
        if action == "open" or action in self.needs_an_item:
            return bool(self.items)
        return True

    def action_open(self) -> None:
        """Close the page, and go to the item under the cursor."""
        self.dismiss(self.choice(self.chosen))


class TextPage(Page):
    """A page to read. `prepare` runs in the background, and returns the page's `Drawing`."""

    has_cursor = False

    def __init__(self, title: str, prepare: Callable[[Context], Drawing], context: Context) -> None:
        super().__init__(context)
        self.title_text = title
        self._prepare = prepare
        self._draw: Drawing = lambda _width, _height: []

    def on_mount(self) -> None:
        """Show the text."""
        self.prepare()

    def prepare(self) -> None:
        """Prepare the text in the background. The page is empty until it is ready."""
        self._draw = lambda _width, _height: []
        self.load(lambda _progress: self._prepare(self.context), self._prepared)

    def _prepared(self, draw: Drawing) -> None:
        # Scrolling must not draw it all anew.
        self._draw = lru_cache(maxsize=1)(draw)

    def rows(self, width: int, height: int) -> list[Line]:
        lines = self._draw(width, height)
        return _centred(lines, width, height) if self.has_class("wide") else lines


def _centred(lines: list[Line], width: int, height: int) -> list[Line]:
    """The lines as a block in the middle of the room, or a little above it."""
    left = max(width - max(map(width_of, lines), default=0), 0) // 2
    top = max(height - len(lines), 0) // 3
    blank: list[Line] = [[] for _ in range(top)]
    return blank + indented(lines, left)
