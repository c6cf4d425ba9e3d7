"""The per-minute table."""

import numpy as np
from textual.binding import Binding

from emetui.core.span import MINUTE
from emetui.monitor.view import View
from emetui.render.lines import Line, fit, wrapped
from emetui.render.table import Table, folded_rows, gap_line, legend
from emetui.tui.widgets.scroller import Scroller

_HEARD_WIDTH = 6
_ROWS_ABOVE = 2
_INTRODUCTION = (
    "Give your own station and the other one (the DX) in the line above. You will see, for every "
    "minute of the Moon pass, at what angle each signal arrives and who hears whom. Your home is "
    "remembered, and no network is needed."
)


class TablePane(Scroller):
    BINDINGS = [Binding("left", "move(-10)"), Binding("right", "move(10)")]
    frame_lines = 2

    def __init__(self, with_heard: bool) -> None:
        super().__init__()
        self._with_heard = with_heard
        self._view: View | None = None
        self._rows = np.zeros(0, int)
        self._table: tuple[int, Table] | None = None
        self.now_row: int | None = None
        self.heard: dict[float, int] = {}
        """The SNR of the DX's decodes, by minute."""

    def show(self, view: View) -> None:
        self._view, self._table = view, None
        self._rows = folded_rows(view.forecast)
        self.count = len(self._rows)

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
        if self._view is None:
            return [
                [(" ", ""), *line] for line in wrapped(_INTRODUCTION, min(width - 2, 72), "dim")
            ]
        own_width = width - _HEARD_WIDTH * self._with_heard
        if self._table is None or self._table[0] != own_width:
            self._table = own_width, Table(self._view.forecast, own_width)
        header = self._with(self._table[1].header(), "Heard")
        return [header, *super().lines(width, height), legend(width)]

    def row(self, index: int, width: int) -> Line:
        assert self._view and self._table
        forecast, row = self._view.forecast, int(self._rows[index])
        t = float(forecast.t[row])
        if not forecast.up[row]:
            return gap_line(t, self._view.moon_after(t), width)
        snr_db = self.heard.get(t // MINUTE)
        line = self._table[1].row(row, ">" if row == self.now_row else " ")
        return self._with(line, "" if snr_db is None else f"{snr_db}dB")

    def _with(self, line: Line, heard: str) -> Line:
        if not self._with_heard or not self._table:
            return line
        return [*fit(line, self._table[1].width), (heard.rjust(_HEARD_WIDTH), "strong")]
