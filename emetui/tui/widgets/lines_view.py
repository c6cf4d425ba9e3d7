"""A widget that shows rendered lines, and repaints only those that have changed."""

from collections.abc import Callable

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from emetui.render.lines import Line, fit
from emetui.render.palette import style
from emetui.tui.terminal.filters import filtered


class LinesView(Widget):
    """Give it a `source` of lines for a width, or override `lines`.

    With `snug`, it is as tall as its lines; else the stylesheet or its owner sets its height.
    """

    snug = True

    def __init__(
        self,
        source: Callable[[int], list[Line]] = lambda _: [],
        id: str | None = None,
        title: str = "",
    ) -> None:
        super().__init__(id=id)
        self.border_title = title
        self._source = source
        self._lines: list[Line] = []
        self._look = 0, ""
        self._painted: dict[int, tuple[Line, Strip]] = {}
        if self.snug:
            self.styles.height = 1

    def lines(self, width: int, height: int) -> list[Line]:
        return self._source(width)

    def on_resize(self) -> None:
        self.redraw()
        if self.snug:
            self._fit_height()

    def redraw(self) -> None:
        width, height = self.size
        self.put(self.lines(width or self.app.size.width, height), width)

    def put(self, lines: list[Line], width: int) -> None:
        """Nothing has changed to the right of `width`."""
        before, self._lines = self._lines, lines
        if len(before) != len(self._lines):
            if self.snug:
                self._fit_height()
            self.refresh()
            return
        pairs = enumerate(zip(before, self._lines, strict=True))
        if changed := [Region(0, y, width, 1) for y, (old, new) in pairs if old != new]:
            self.refresh(*changed)

    def _fit_height(self) -> None:
        self.styles.height = len(self._lines) + self.styles.gutter.height

    def render_lines(self, crop: Region) -> list[Strip]:
        look = self.content_size.width, self.app.theme
        if look != self._look:
            self._look, self._painted = look, {}
        if self.styles.gutter or crop.width != look[0]:
            return super().render_lines(crop)
        # With no frame to draw, Textual's own way costs more than the lines themselves.
        return [self.render_line(y) for y in crop.line_range]

    def render_line(self, y: int) -> Strip:
        line, (width, theme) = self._lines[y] if y < len(self._lines) else [], self._look
        if y not in self._painted or self._painted[y][0] != line:
            pieces = fit(line, width)
            segments = [Segment(text, style(role, theme)) for text, role in pieces if text]
            self._painted[y] = line, Strip(filtered(segments, self), width)
        return self._painted[y][1]


class Caption(LinesView):
    def __init__(self, text: str, width: int = 0) -> None:
        super().__init__(lambda _: [[(text, "dim")]])
        self.styles.width = max(len(text), width) + 2
