"""The per-minute table as text."""

from collections.abc import Iterable, Iterator

import numpy as np

from emetui.core.arrays import Ints
from emetui.core.forecast import Forecast
from emetui.core.polarity import CLASS_LIMITS_DB, CLASSES, Path
from emetui.core.span import DAY, MINUTE, as_datetime
from emetui.render import words
from emetui.render.columns import columns_for
from emetui.render.lines import Line, first_that_fits, rule


class Table:
    def __init__(self, forecast: Forecast, width: int) -> None:
        self.forecast = forecast
        with_seconds = bool((forecast.t[:2] % MINUTE).any())
        self._clock = "%H:%M:%S" if with_seconds else "%H:%M"
        self._clock_width = 8 if with_seconds else 5
        self.columns = columns_for(
            width - self._clock_width - 1, not np.isnan(forecast.level_db).all()
        )
        self.width = 1 + self._clock_width + sum(column.width + 1 for column in self.columns)
        self._arrays = [getattr(forecast, column.name) for column in self.columns]
        # Where the loss is the same at any angle, the class is sure even if the angle is not.
        self._angle_counts = [way.steady_loss_db is None for way in forecast.directions(slice(0))]

    def header(self) -> Line:
        text, at = " UTC", self._clock_width + 1
        for column in self.columns:
            if column.heading:
                left = column.digits is None or len(column.heading) > column.width
                start = at + 1 + (len(column.heading) > column.width)
                text = text.ljust(start if left else at + 1 + column.width - len(column.heading))
                text += column.heading
            at += column.width + 1
        return [(text, "strong")]

    def row(self, row: int, mark: str = " ") -> Line:
        forecast = self.forecast
        path = Path(forecast.path_codes[row])
        roles = dict.fromkeys(
            ["home_pol_deg", "home_loss_db", "home_class"], forecast.home_class[row]
        )
        roles |= dict.fromkeys(["dx_pol_deg", "dx_loss_db", "dx_class"], forecast.dx_class[row])
        roles["path"] = words.PATH_ROLES[path]
        guessed = {}
        if forecast.unsure[row]:
            home, dx = self._angle_counts
            guessed = {"home_class": home, "dx_class": dx, "path": home or dx}
            roles["chance"] = "strong"
        line = [(mark + as_datetime(forecast.t[row]).strftime(self._clock), "")]
        for column, array in zip(self.columns, self._arrays, strict=True):
            value = array[row]
            if column.digits is None:
                text = " " + (value + "?" * guessed.get(column.name, 0)).ljust(column.width)
            else:
                text = " " + ("" if np.isnan(value) else column.show(value)).rjust(column.width)
            role = str(roles.get(column.name, ""))
            # 'home-only?' borrows a space from the next column.
            if line[-1][0].endswith("-only?") and len(line[-1][0]) > 10:
                text = text[1:]
            if role == line[-1][1]:
                text = line.pop()[0] + text
            line.append((text, role))
        return line


def folded_rows(forecast: Forecast) -> Ints:
    """The rows to show: all with the Moon, and the first of each gap to stand for the gap."""
    return np.flatnonzero(forecast.up | np.concatenate([[True], forecast.up[:-1]]))


def gap_line(from_s: float, until_s: float | None, width: int) -> Line:
    if until_s is None:
        return rule([(f"No common Moon from {words.day_and_clock(from_s)}", "dim")], width)
    wait = words.duration(until_s - from_s)
    return rule(
        [(f"No common Moon for {wait}, until {words.day_and_clock(until_s)}", "dim")], width
    )


def legend(width: int) -> Line:
    limits = [f"<{limit:.3g}" for limit in np.round(CLASS_LIMITS_DB, 2)]
    classes: Line = []
    for name, limit in zip(CLASSES, [*limits, ""], strict=True):
        classes += [(" " + name, name), (f" {limit} " if limit else " ", "dim")]
    short = [(" Angle, dB lost:", "dim"), *classes, (" ? a guess", "dim")]
    return first_that_fits(width, [*short, ("  > now", "dim")], short, classes)


def table_lines(
    forecasts: Iterable[Forecast], step_s: float, width: int, every_row: bool
) -> Iterator[Line]:
    """For printing: a header, and a line for each new day and each gap."""
    last_s = None
    for forecast in forecasts:
        table = Table(forecast, width)
        for row in np.flatnonzero(forecast.up | every_row).tolist():
            t = forecast.t[row]
            if last_s is None:
                yield [(words.path_title(forecast.sked) + words.basis(forecast.sked), "strong")]
                yield legend(min(width, 75))
                yield table.header()
            elif t - last_s > step_s:
                yield rule([("No common Moon", "dim")], 30)
            if last_s is None or t // DAY != last_s // DAY:
                yield rule([(f"{as_datetime(t):%a %d %b %Y}", "dim")], 30)
            yield table.row(row)
            last_s = t
