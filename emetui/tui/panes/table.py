"""The per-minute table."""

from datetime import tzinfo
from functools import lru_cache

import numpy as np

from emetui.monitor.view import View
from emetui.render.lines import RULE, Line, hanging, indented, laid_over, width_of, wrapped
from emetui.render.table import Table, folded_rows, gap_line
from emetui.tui.widgets.scroller import Scroller

_table = lru_cache(maxsize=1)(Table)
_ROWS_ABOVE = 2
_STEPS = (
    "Type your own locator, like JO22xe, and press Enter.",
    "Type the other station's, like FN20qi, and press Enter.",
    "Read the answer at the top. Down moves through the pass; w finds the best time.",
)


class TablePane(Scroller):
    BINDINGS = [("left", "move(-10)"), ("right", "move(10)")]
    frame_lines = 2

    def __init__(self, zone: tzinfo | None, with_heard: bool) -> None:
        super().__init__()
        self._zone, self._with_heard = zone, with_heard
        self._view: View | None = None
        self._rows = np.zeros(0, int)
        self._table: Table | None = None
        self.border_title = "Minute by minute"
        self.now_row: int | None = None
        self.heard: dict[float, int] = {}
        self.step = 0
        """Of a first run, while there is no path."""
        self._popup: tuple[int, list[Line]] = 0, []
        self._beneath: list[Line] = []

    def show(self, view: View) -> None:
        self._view = view
        self._rows = folded_rows(view.forecast)
        self.count = len(self._rows)

    def on_resize(self) -> None:
        self.top = min(self.top, self.cursor - _ROWS_ABOVE)

    @property
    def forecast_row(self) -> int:
        return int(self._rows[min(self.cursor, self.count - 1)])

    def go_to(self, t: float, from_top: int | None = None) -> None:
        """To the row of this time, or if it has no Moon to the next that has."""
        assert self._view
        forecast = self._view.forecast
        row = max(int(np.searchsorted(forecast.t, t, "right")) - 1, 0)
        self.cursor = min(int(np.searchsorted(self._rows, row)), self.count - 1)
        if not forecast.up[self.forecast_row] and self.cursor + 1 < self.count:
            self.cursor += 1
        self.top = self.cursor - (_ROWS_ABOVE if from_top is None else from_top)

    def lines(self, width: int, height: int) -> list[Line]:
        view = self._view
        self._beneath = self._of(view, width, height) if view else self._first_run(width)
        return self._with_popup()

    def pop_up(self, popup: tuple[int, list[Line]]) -> None:
        if popup != self._popup:
            edge = max(x + width_of(lines[0]) for x, lines in (popup, self._popup) if lines)
            # Under a full chart it makes room for the list, and for its own frame.
            self._popup, needed = popup, len(popup[1]) + 2
            if self.styles.min_height or needed > self.outer_size.height:
                self.styles.min_height = needed if popup[1] else None
            self.put(self._with_popup(), edge)

    def _with_popup(self) -> list[Line]:
        column, popup = self._popup
        lines = self._beneath + [[]] * (len(popup) - len(self._beneath))
        for y, over in enumerate(popup):
            lines[y] = laid_over(lines[y], column, over)
        return lines

    def _first_run(self, width: int) -> list[Line]:
        lines: list[Line] = [[]]
        for index, text in enumerate(_STEPS):
            mark, role = (">", "key") if index == self.step else (" ", "dim")
            lines += hanging((f" {mark} {index + 1}. ", role), text, min(width, 80) - 2, role)
        more = "No DX in mind? Press Esc, then p for your passes or W for the world map."
        said = more if self.step else "Your home is remembered, and no network is needed."
        return [*lines, [], *indented(wrapped(said, width - 3, "dim"), 3)]

    def _of(self, view: View, width: int, height: int) -> list[Line]:
        self._table = _table(view.forecast, width, self._zone, with_heard=self._with_heard)
        self._table.heard = self.heard
        rows = super().lines(width, height)
        groups, labels = self._table.header(view.forecast.t[self.forecast_row])
        return [[*groups, (RULE * (width - width_of(groups)), "frame")], labels, *rows]

    def row(self, index: int, width: int) -> Line:
        assert self._view and self._table
        forecast, row = self._view.forecast, int(self._rows[index])
        t = float(forecast.t[row])
        if not forecast.up[row]:
            return gap_line(t, self._view.moon_after(t), width)
        return self._table.row(row, ">" if row == self.now_row else " ")
