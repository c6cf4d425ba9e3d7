"""What every screen has in common: frames that suit the terminal's size, and the footer."""

from collections.abc import Mapping
from typing import TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalGroup
from textual.content import Content
from textual.geometry import Size
from textual.screen import Screen
from textual.timer import Timer
from textual.widget import Widget

from emetui.monitor.state import Say
from emetui.render.lines import Line, clean, indented, spread, width_of, wrapped
from emetui.tui.widgets.lines_view import LinesView

Result = TypeVar("Result")

# From this size on a screen has the class "wide", and the stylesheet boxes its panes.
_WIDE = Size(120, 32)
_MOST_MESSAGE_LINES = 4
# These stand at the footer's end, in this order.
_LAST_KEYS = ("question_mark", "escape", "q", "ctrl+q")
# As in the stylesheet: what comes before the footer's first key, and between two keys.
_INDENT = " "
_GAP = "  "


def set_title(pane: Widget, title: str) -> None:
    """Put a title in a pane's frame. It may hold a user's text, so it is not read as markup."""
    content = Content(clean(title))
    # Setting it repaints the whole pane.
    if pane.border_title != content.markup:
        pane.border_title = content


class FramedScreen(Screen[Result]):
    """A screen with a footer: keys at the left and the clock at the right, or else a message.

    A subclass gives its `panes` and its `footer_labels`. The footer is drawn as one line, which
    suits the main screen: its keys change with every field entered and left, and rebuilding
    Textual's Footer each time would more than double the cost of a change of DX.
    """

    always_offered: tuple[str, ...] = ("escape",)
    """The keys that stay in the footer, however little room there is."""

    def __init__(self) -> None:
        super().__init__()
        self.clock: Line = []
        self.footer = LinesView(self.footer_lines)
        self._message = Say("")
        self._message_timer: Timer | None = None

    def panes(self) -> ComposeResult:
        """The widgets above the footer."""
        raise NotImplementedError

    def footer_labels(self) -> Mapping[str, str]:
        """The keys for the footer and a word or two for each, with the most wanted first."""
        raise NotImplementedError

    def footer_parts(self) -> ComposeResult:
        """The widgets of the footer."""
        yield self.footer

    def on_screen_resume(self) -> None:
        """Catch up with what happened while another screen covered this one."""
        for pane in self.query(LinesView):
            pane.redraw()

    def compose(self) -> ComposeResult:
        """The screen's own panes, and the footer under them."""
        self.set_class(self._is_wide, "wide")
        yield from self.panes()
        with VerticalGroup(id="footer"):
            yield from self.footer_parts()

    def on_mount(self) -> None:
        """Follow the app's clock."""
        self.watch(self.app, "clock", self._show_clock)

    def on_resize(self) -> None:
        """Choose the wide or the narrow layout, and fit the footer to it."""
        self.set_class(self._is_wide, "wide")
        self.redraw_footer()

    @property
    def _is_wide(self) -> bool:
        return self.app.size.width >= _WIDE.width and self.app.size.height >= _WIDE.height

    def _show_clock(self, clock: Line) -> None:
        self.clock = clock
        self.redraw_footer()

    def corner(self) -> Line:
        """What stands at the footer's right end."""
        return self.clock

    def notice(self, width: int) -> list[Line]:
        """What stands in place of the footer's keys, if anything does."""
        return wrapped(self._message.text, width, self._message.role)[:_MOST_MESSAGE_LINES]

    def announce(self, message: Say) -> None:
        """Show a passing message in place of the footer's keys."""
        self._message = message
        if self._message_timer:
            self._message_timer.stop()
        if message.text:
            self._message_timer = self.set_timer(message.seconds, lambda: self.announce(Say("")))
        self.redraw_footer()

    def redraw_footer(self) -> None:
        """Bring the footer up to date."""
        self.footer.redraw()

    def that_fit(self, labels: Mapping[str, str], names: Mapping[str, str]) -> dict[str, str]:
        """Return the labels, by key, of as many keys as fit in the footer, from left to right.

        `labels` has the most wanted first, and `names` has each key as it is displayed.
        """
        labels = dict(labels)
        widths = {key: len(f"{names[key]} {labels[key]}{_GAP}") for key in labels}
        # The last key needs no gap, but only one column between it and the corner.
        room = self.app.size.width - len(_INDENT) - width_of(self.corner()) + len(_GAP) - 1
        may_go = [key for key in labels if key not in self.always_offered]
        while may_go and sum(widths[key] for key in labels) > room:
            del labels[may_go.pop()]
        for key in _LAST_KEYS:
            if key in labels:
                labels[key] = labels.pop(key)
        return labels

    def footer_lines(self, width: int) -> list[Line]:
        """The notice, or else the keys and the corner."""
        notice = self.notice(width - 2)
        if notice:
            return indented(notice)
        labels = self.footer_labels()
        names = {key: self.app.get_key_display(Binding(key, action="")) for key in labels}
        keys: Line = []
        for key, label in self.that_fit(labels, names).items():
            before = _GAP if keys else _INDENT
            keys += [(before, ""), (names[key], "key"), (" " + label, "dim")]
        return [spread(keys, self.corner(), width)]
