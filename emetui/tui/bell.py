"""When to ring."""

from emetui.core.forecast import Forecast
from emetui.core.polarity import Path


class PathWatch:
    """Notices the path opening and closing. While the angle is a guess, only the Moon counts."""

    def __init__(self) -> None:
        self._last: tuple[object, bool, bool] | None = None

    def has_changed(self, present: Forecast, now_s: float) -> bool:
        row = present.row_at(now_s)
        if row is None:
            return False
        sked, up = present.sked, bool(present.up[row])
        path = sked.home, sked.dx, round(sked.freq_mhz)
        before = self._last if self._last and self._last[0] == path else None
        is_open = bool(present.path_codes[row] == Path.TWO_WAY)
        if present.unsure[row]:
            is_open = before[2] if before and before[1] else True
        self._last = path, up, is_open
        return before is not None and before[2] != is_open
