"""The figures of the papers on polarity, one after another."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from textual.binding import Binding

from emetui.studies import bands, matrix, published, rose
from emetui.tui.pages import Context
from emetui.tui.pages.page import Drawing, TextPage
from emetui.tui.widgets.lines_view import has_unicode


def _published(_context: Context, in_ascii: bool) -> Drawing:
    published.forecast()
    return partial(published.lines, in_ascii=in_ascii)


def _bands(context: Context, in_ascii: bool) -> Drawing:
    view = context.view
    # The figure compares polarity, so an antenna that was not given is linear on every band.
    query = replace(view.query, dishes_are_circular=False)
    comparison = bands.compare(context.state.profile, query, view.sked, context.t)
    return partial(bands.lines, comparison, in_ascii=in_ascii)


def _rose(context: Context, _in_ascii: bool) -> Drawing:
    _, sked = context.path
    return partial(rose.lines, rose.rose(sked.home, context.t))


def _matrix(context: Context, _in_ascii: bool) -> Drawing:
    return lambda _width, _height: matrix.lines_at(context.view.forecast, context.row)


class _Figure(NamedTuple):
    title: str
    prepare: Callable[[Context, bool], Drawing]
    needs_dx: bool


_FIGURES = (
    _Figure("The published pass", _published, needs_dx=False),
    _Figure("This pass on four bands", _bands, needs_dx=True),
    _Figure("Dpol by direction and distance", _rose, needs_dx=False),
    _Figure("Who hears whom, by Dpol and Faraday", _matrix, needs_dx=True),
)


class FiguresPage(TextPage):
    """Left and Right go through the figures. With no DX, those that need one are left out."""

    BINDINGS = [
        Binding("right", "step(1)", "next figure", key_display="Left/Right", priority=True),
        Binding("left", "step(-1)", priority=True),
    ]

    def __init__(self, context: Context) -> None:
        has_dx = context.state.view is not None
        self._figures = [figure for figure in _FIGURES if has_dx or not figure.needs_dx]
        self._index = 0
        super().__init__(self._title, self._prepare_figure, context)

    @property
    def _title(self) -> str:
        figure = self._figures[self._index]
        return f"Figure {self._index + 1} of {len(self._figures)}: {figure.title}"

    def _prepare_figure(self, context: Context) -> Drawing:
        return self._figures[self._index].prepare(context, not has_unicode(self))

    def action_step(self, step: int) -> None:
        """Show the next figure (1), or the one before (-1)."""
        self._index = (self._index + step) % len(self._figures)
        self.title_text = self._title
        self.prepare()
