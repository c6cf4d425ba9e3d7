"""Rows under a cursor. Only those in sight are ever rendered, so their number costs nothing."""

from textual.geometry import clamp
from textual.message import Message

from emetui.render.lines import Line, fit, text_of
from emetui.tui.widgets.lines_view import LinesView


class Scroller(LinesView, can_focus=True):
    """A scrolling list of `count` rows, each drawn by `row`. The first in sight is `top`."""

    BINDINGS = [
        ("up,k", "move(-1)"),
        ("down,j", "move(1)"),
        ("pageup", "page(-1)"),
        ("pagedown", "page(1)"),
        ("home,g", "end(-1)"),
        ("end,G", "end(1)"),
    ]
    frame_lines = 0
    """How many of the widget's lines are not rows, such as a header's."""
    has_cursor = True
    """With no cursor, the keys scroll the text, and `cursor` is the top row."""

    class Moved(Message):
        """The operator has moved the cursor; whoever hears this redraws."""

    def __init__(self) -> None:
        super().__init__(snug=False)
        self.count = 0
        self.cursor = 0
        self.top = 0

    def row(self, index: int, width: int) -> Line:
        """The line for one row."""
        raise NotImplementedError

    @property
    def room(self) -> int:
        """How many rows are in sight at once."""
        return max(self.size.height - self.frame_lines, 1)

    @property
    def _last_row(self) -> int:
        return max(self.count - 1, 0)

    def lines(self, width: int, height: int) -> list[Line]:
        if not height:
            return []
        self._scroll_to_the_cursor()
        lines: list[Line] = []
        for index in range(self.top, self.top + self.room):
            line = self.row(index, width) if index < self.count else []
            if self.has_cursor and index == self.cursor and line:
                # In one colour: the line's own would make the bar patchy.
                line = [(text_of(fit(line, width)), "home cursor")]
            lines.append(line)
        return lines

    def _scroll_to_the_cursor(self) -> None:
        """Scroll as little as brings the cursor into sight, and never past the last row."""
        last_top = max(self.count - self.room, 0)
        if self.has_cursor:
            self.cursor = clamp(self.cursor, 0, self._last_row)
            top = clamp(self.top, self.cursor - self.room + 1, self.cursor)
            self.top = clamp(top, 0, last_top)
        else:
            self.cursor = clamp(self.cursor, 0, last_top)
            self.top = self.cursor

    def action_move(self, rows: int) -> None:
        """Move the cursor down by some rows, or up if they are negative."""
        self.cursor = clamp(self.cursor + rows, 0, self._last_row)
        self.post_message(self.Moved())

    def action_page(self, direction: int) -> None:
        """Move a page down (1) or up (-1)."""
        self.top += direction * self.room
        self.action_move(direction * self.room)

    def action_end(self, direction: int) -> None:
        """Move to the last row (1) or the first (-1)."""
        self.action_move(direction * self.count)
