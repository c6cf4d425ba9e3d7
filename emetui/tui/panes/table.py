"""The per-minute table."""

from datetime import tzinfo
from functools import lru_cache

import numpy as np

from emetui.monitor.view import View
from emetui.render.lines import RULE, Line, hanging, indented, text_of, width_of, wrapped
from emetui.render.table import MinuteTable, folded_rows, gap_line
from emetui.tui.widgets.lines_view import typeset
from emetui.tui.widgets.scroller import Scroller

# The columns are chosen once for a forecast and a width, and not at every move of the cursor.
_cached_table = lru_cache(maxsize=1)(MinuteTable)
# How many earlier rows stay in sight when the cursor jumps.
_ROWS_ABOVE = 2
_WIDEST_STEPS = 80
_FIRST_RUN_OFFERS = (
    "New here? Esc, then D plays a simulated sked in a minute.",
    "With WSJT-X: Esc, then S links it, and it names the DX for you.",
)
_FIRST_RUN_STEPS = (
    "Type your own locator, like JO22xe, and press Enter.",
    "Type the other station's, like FN20qi, and press Enter.",
    "Read the answer at the top. Down moves through the pass; w finds when is best.",
)


class TablePane(Scroller):
    """A row for each minute, and one for each spell of no Moon. With no path, first-run steps."""

    BINDINGS = [("left", "move(-10)"), ("right", "move(10)")]
    frame_lines = 2

    def __init__(self, zone: tzinfo | None, has_feed: bool) -> None:
        super().__init__()
        self.border_title = "Minute by minute"
        self.now_row: int | None = None
        """The forecast's row for the present minute, if it has one."""
        self.heard: dict[float, int] = {}
        """The SNR in dB at which the DX was heard, by minute."""
        self.first_run_step = 0
        """Which step of a first run to point at, while there is no path."""
        self._zone = zone
        self.has_feed = has_feed
        """Whether decodes arrive by themselves."""
        self._view: View | None = None
        self._forecast_rows = np.zeros(0, int)
        """The forecast's row for each of the table's."""
        self._table: MinuteTable | None = None

    def show(self, view: View) -> None:
        """Take the rows of another forecast."""
        self._view = view
        self._forecast_rows = folded_rows(view.forecast)
        self.count = len(self._forecast_rows)

    def on_resize(self) -> None:
        """Keep some rows in view above the cursor."""
        self.top = min(self.top, self.cursor - _ROWS_ABOVE)

    @property
    def forecast_row(self) -> int:
        """The forecast's row under the cursor."""
        return int(self._forecast_rows[min(self.cursor, self.count - 1)])

    def go_to(self, t: float, rows_above: int | None = None) -> None:
        """Move the cursor to the row of this time, or if that has no Moon to the next that has."""
        assert self._view
        forecast = self._view.forecast
        rows_begun = int(np.searchsorted(forecast.t, t, side="right"))
        forecast_row = max(rows_begun - 1, 0)
        table_row = int(np.searchsorted(self._forecast_rows, forecast_row))
        self.cursor = min(table_row, self.count - 1)
        if not forecast.up[self.forecast_row] and self.cursor + 1 < self.count:
            self.cursor += 1
        if rows_above is None:
            rows_above = _ROWS_ABOVE
        self.top = self.cursor - rows_above

    def lines(self, width: int, height: int) -> list[Line]:
        if self._view:
            return self._table_lines(self._view, width, height)
        return self._first_run_lines(width)

    def _first_run_lines(self, width: int) -> list[Line]:
        lines: list[Line] = [[]]
        steps = list(_FIRST_RUN_STEPS)
        if self.has_feed:
            steps[1] = "Pick a station in WSJT-X; or press /, and type its locator."
        for step, text in enumerate(steps):
            is_next = step == self.first_run_step
            mark = ">" if is_next else " "
            role = "key" if is_next else "dim"
            lead = (f" {mark} {step + 1}. ", role)
            lines += hanging(lead, text, min(width, _WIDEST_STEPS) - 2, role)
        if self.first_run_step == 0:
            note = "Your station is remembered, and no network is needed."
        else:
            note = "No DX in mind? Press Esc, then w for your Moon's passes or W for the world map."
        notes = [note, *_FIRST_RUN_OFFERS]
        if self.has_feed:
            notes = ["Esc shows who is being heard."]
        for text in notes:
            lines += [[], *indented(wrapped(text, width - 3, "dim"), 3)]
        return lines

    def _table_lines(self, view: View, width: int, height: int) -> list[Line]:
        self._table = _cached_table(view.forecast, width, self._zone, with_heard=self.has_feed)
        self._table.heard = self.heard
        rows = super().lines(width, height)
        groups, labels = self._table.header(self.forecast_row)
        gap = "" if text_of(groups).endswith((RULE, " ")) else " "
        rest_of_rule = ((gap + RULE * width)[: max(width - width_of(groups), 0)], "frame")
        return [[*groups, rest_of_rule], *typeset(self, [labels]), *rows]

    def row(self, index: int, width: int) -> Line:
        assert self._view and self._table
        forecast = self._view.forecast
        row = int(self._forecast_rows[index])
        if not forecast.up[row]:
            t = float(forecast.t[row])
            return gap_line(t, self._view.moon_after(t), width)
        mark = ">" if row == self.now_row else " "
        return self._table.row(row, mark)
