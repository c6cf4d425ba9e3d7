"""Rows under a cursor. Only those in sight are ever rendered, so their number costs nothing."""

from textual.message import Message

from emetui.render.lines import Line, fit, text_of
from emetui.tui.widgets.lines_view import LinesView


class Scroller(LinesView, can_focus=True):
    snug = False
    BINDINGS = [
        ("up,k", "move(-1)"),
        ("down,j", "move(1)"),
        ("pageup", "page(-1)"),
        ("pagedown", "page(1)"),
        ("home,g", "end(-1)"),
        ("end,G", "end(1)"),
    ]
    frame_lines = 0
    """Lines of its height that are not rows."""
    has_cursor = True

    class Moved(Message):
        """The operator has moved the cursor; whoever hears this redraws."""

    def __init__(self) -> None:
        super().__init__()
        self.count = self.cursor = self.top = 0

    def row(self, index: int, width: int) -> Line:
        raise NotImplementedError

    def watch_has_focus(self, _has_focus: bool) -> None:
        """It looks the same with or without the focus, so the costly restyling is skipped."""

    @property
    def room(self) -> int:
        return max(self.size.height - self.frame_lines, 1)

    def lines(self, width: int, height: int) -> list[Line]:
        if not height:
            return []
        room, last_top = self.room, max(self.count - self.room, 0)
        self.cursor = max(min(self.cursor, self.count - 1 if self.has_cursor else last_top), 0)
        lowest_top = self.cursor - room + 1 if self.has_cursor else self.cursor
        self.top = max(min(max(self.top, lowest_top), self.cursor, last_top), 0)
        lines: list[Line] = []
        for index in range(self.top, self.top + room):
            line = self.row(index, width) if index < self.count else []
            if self.has_cursor and index == self.cursor and line:
                # In one colour: the line's own would make the bar patchy.
                line = [(text_of(fit(line, width)), "home cursor")]
            lines.append(line)
        return lines

    def action_move(self, rows: int) -> None:
        self.cursor = max(min(self.cursor + rows, self.count - 1), 0)
        self.post_message(self.Moved())

    def action_page(self, direction: int) -> None:
        self.top += direction * self.room
        self.action_move(direction * self.room)

    def action_end(self, direction: int) -> None:
        self.action_move(direction * self.count)
