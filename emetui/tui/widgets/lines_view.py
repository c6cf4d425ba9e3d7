"""A widget that shows rendered lines, and repaints only those that have changed."""

from collections.abc import Callable

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from emetui.render.lines import Line, fit, with_symbols
from emetui.render.palette import style
from emetui.tui.terminal.filters import NoColour, SevenBit


def has_unicode(widget: Widget) -> bool:
    """Whether the terminal is sent more than ASCII."""
    return not any(isinstance(one, SevenBit) for one in widget.app.get_line_filters())


def has_colour(widget: Widget) -> bool:
    """Whether the terminal is sent any colour."""
    return not any(isinstance(one, NoColour) for one in widget.app.get_line_filters())


def typeset(widget: Widget, lines: list[Line]) -> list[Line]:
    """The program's own lines, with symbols for degrees if the terminal has them."""
    return with_symbols(lines) if has_unicode(widget) else lines


class LinesView(Widget):
    """A widget of styled lines. Give it a `source` of lines for a width, or override `lines`.

    With `snug`, it is as tall as its lines; else the stylesheet or its owner sets its height.
    """

    def __init__(
        self,
        source: Callable[[int], list[Line]] = lambda _width: [],
        *,
        id: str | None = None,
        title: str = "",
        snug: bool = True,
    ) -> None:
        super().__init__(id=id)
        self.border_title = title
        self._source = source
        self._is_snug = snug
        self._lines: list[Line] = []
        if snug:
            self.styles.height = 1

    def lines(self, width: int, height: int) -> list[Line]:
        """What to show at this size."""
        return self._source(width)

    def on_mount(self) -> None:
        """Repaint whenever the theme changes."""
        # The lines take their colours from the palette, which the stylesheet knows nothing of.
        self.app.theme_changed_signal.subscribe(self, lambda _theme: self.refresh())

    def on_resize(self) -> None:
        """Lay the lines out for the new size."""
        self.redraw()
        self._fit_height()

    def redraw(self) -> None:
        """Ask for the lines again, and show them. Under a page, that waits until it closes."""
        if self._is_covered:
            return
        # Until it is laid out, a widget has no size.
        width = self.size.width or self.app.size.width
        self.put(self.lines(width, self.size.height))

    @property
    def _is_covered(self) -> bool:
        """Whether another screen hides this one. A dialog lets it show through."""
        if not self.is_attached or self.screen.is_active or not self.app.screen_stack:
            return False
        return self.app.screen.styles.background.a == 1

    def put(self, lines: list[Line]) -> None:
        """Show these lines."""
        before = self._lines
        self._lines = lines
        if len(lines) != len(before):
            self._fit_height()
            self.refresh()
            return
        changed = [y for y, line in enumerate(lines) if line != before[y]]
        if changed:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def _fit_height(self) -> None:
        if self._is_snug:
            self.styles.height = len(self._lines) + self.styles.gutter.height

    def render_line(self, y: int) -> Strip:
        """One line in the theme's colours, as Textual asks for it."""
        line = self._lines[y] if y < len(self._lines) else []
        width = self.size.width
        theme = self.app.theme
        colours = self.app.console.color_system
        pieces = fit(line, width)
        segments = [Segment(text, style(role, theme, colours)) for text, role in pieces if text]
        return Strip(segments, width)


class Caption(LinesView):
    """The name beside a form's field, at least `width` wide."""

    def __init__(self, text: str, width: int = 0) -> None:
        super().__init__(lambda _width: [[(text, "dim")]])
        # The stylesheet pads it by a column on each side.
        self.styles.width = max(len(text), width) + 2
