"""A widget that shows rendered lines, and repaints only those that have changed."""

import re
from collections.abc import Callable
from functools import lru_cache

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from emetui.render.lines import Line, fit
from emetui.render.palette import style


@lru_cache(maxsize=256)
def _style(role: str, ground: Style, dark: bool) -> Style:
    return ground + style(role, "dark" if dark else "light")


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
        self._look = 0, Style(), True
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
        width = width or self.app.size.width
        before, self._lines = self._lines, self.lines(width, height)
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
        self._look = self.size.width, self.rich_style, self.app.current_theme.dark
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        width, ground, dark = self._look
        line = _merged(fit(self._lines[y] if y < len(self._lines) else [], width))
        return Strip(
            [Segment(text, _style(role, ground, dark)) for text, role in line if text], width
        )


def _merged(line: Line) -> Line:
    """Each change of style costs some 25 bytes over SSH, so blanks join their neighbours."""
    merged: Line = []
    for text, role in line:
        before, before_role = merged[-1] if merged else ("", "cursor")
        if merged and role == before_role:
            merged[-1] = before + text, role
        elif re.search("cursor|badge", role + before_role) or (text.strip() and before.strip()):
            merged.append((text, role))
        else:
            merged[-1] = before + text, role if text.strip() else before_role
    return merged


class Caption(LinesView):
    def __init__(self, text: str, width: int = 0) -> None:
        super().__init__(lambda _: [[(text, "dim")]])
        self.styles.width = max(len(text), width) + 2
