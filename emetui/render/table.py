"""The per-minute table as text, with the columns that this station needs."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import tzinfo
from functools import lru_cache
from itertools import groupby

import numpy as np

from emetui.core.arrays import Ints
from emetui.core.forecast import Forecast
from emetui.core.polarity import CLASSES, loss_class
from emetui.core.span import DAY, MINUTE, as_datetime
from emetui.render import columns, words
from emetui.render.columns import COLUMNS, Column
from emetui.render.lines import RULE, Line, rule

_HEARD = Column("heard", 0, "Heard", "dB", 5)
_OF_AN_ECHO = {columns.HOME: "Your echo", columns.BOTH: "Heard"}
_NOT_OF_AN_ECHO = {"doppler_hz", "offset_deg", "mnr_db", *(n for n in COLUMNS if n[:3] == "dx_")}
_NOT_OF_CIRCULAR = {
    "mnr_db",
    "tec_source",
    *(n for n in COLUMNS if COLUMNS[n].group == columns.TWIST),
}


class Table:
    def __init__(
        self,
        forecast: Forecast,
        width: int,
        zone: tzinfo | None = None,
        *,
        with_heard: bool = False,
    ) -> None:
        self.forecast, self._zone = forecast, zone
        self.heard: Mapping[float, int] = {}
        """The SNR that the DX was heard at, by minute."""
        self._clock = "%H:%M:%S" if (forecast.t[:2] % MINUTE).any() else "%H:%M"
        self._lead = 1 + len(self._times(forecast.t[0]))
        chosen = _columns_for(forecast, width - self._lead, (_HEARD,) * with_heard)
        self._groups = [(name, list(own)) for name, own in groupby(chosen, lambda one: one.group)]

    def _times(self, t: float) -> str:
        local = f" {as_datetime(t, self._zone):%H:%M}" if self._zone else ""
        return as_datetime(t).strftime(self._clock) + local

    def header(self, t: float | None = None) -> list[Line]:
        """The groups, in a rule that begins with the day of `t`; and the columns."""
        day = f" {as_datetime(t):%d %b}" if t is not None else ""
        groups: Line = [(day, "strong"), (RULE * (self._lead - len(day)), "frame")]
        labels = " UTC".ljust(self._lead - 5 * bool(self._zone)) + "local" * bool(self._zone)
        at = max(self._lead, len(day))
        for name, own in self._groups:
            labels += "  " + " ".join(column.padded(column.label) for column in own)
            name = _OF_AN_ECHO.get(name, name) if self.forecast.sked.is_echo else name
            room = len(labels) - at - 2
            name = name if len(name) <= room else name.partition(",")[0][:room]
            groups += [(" " if at > self._lead else RULE, "frame"), (f" {name}", "title")]
            groups.append(((" " + RULE * room)[: room - len(name)], "frame"))
            at = len(labels)
        return [groups, [(labels, "dim")]]

    def row(self, row: int, mark: str = " ") -> Line:
        forecast, line = self.forecast, [(mark + self._times(self.forecast.t[row]), "")]
        for name, own in self._groups:
            word, role = "", "strong" * (name in (columns.SEND, _HEARD.group))
            if name in (columns.HOME, columns.DX):
                word, role = row_class(forecast, row, int(name == columns.DX))
            elif name == columns.BOTH and forecast.up[row]:
                role = words.chance_role(forecast.chance[row]) + " bold"
            cells = [column.padded(self._cell(column, row, word)) for column in own]
            line.append(("  " + " ".join(cells), role))
        return line

    def _cell(self, column: Column, row: int, class_word: str) -> str:
        forecast, is_guess = self.forecast, self.forecast.unsure[row]
        if column is _HEARD:
            return str(self.heard.get(forecast.t[row] // MINUTE, ""))
        if column.name.endswith("_class"):
            return class_word
        value = getattr(forecast, column.name)[row]
        if column.digits is not None and math.isnan(value):
            return ""
        # Elsewhere the class's own ? marks the guess.
        can_choose = forecast.sked.home.antenna.kind != "fixed"
        if is_guess and column.label == "deg" and (can_choose or "?" not in class_word):
            return "?"
        if is_guess and column.label == "dB":
            return f"{value:.0f}"
        if column.group != columns.SEND:
            return column.show(value)
        if forecast.sked.dx.antenna.kind != "fixed":
            return "any"
        return "?" if is_guess else words.polarisation(forecast.ways[1].tx_deg[row])


def row_class(forecast: Forecast, row: int, end: int) -> tuple[str, str]:
    """The word and role of one direction. It goes by the loss, but never against the chance."""
    if not forecast.up[row]:
        return "", ""
    loss_db, chance = forecast.loss_db[end, row], forecast.chances[end, row]
    role = word = CLASSES[int(loss_class(loss_db))]
    is_covered = loss_db < forecast.margins_db[end, row]
    is_guess = forecast.unsure[row] and forecast.angle_counts[end]
    if chance < 0.5 and not (is_guess and is_covered):
        role, word = "dead", "weak" if forecast.margins_db[end, row] <= 0 else "dead"
        if is_covered:
            role = word = "poor"
    elif not is_covered:
        role, word = "dead", "null" if loss_db > 1 else "weak"
        if word == "null" and (is_guess or chance >= 0.8):
            role = word = "poor"
    elif word == "dead":
        role = word = "poor"
    is_open_question = is_guess or 0.2 < chance < 0.8 or (chance >= 0.5) != is_covered
    return word + "?" * bool(is_open_question), role + "?" * bool(is_guess)


def _columns_for(forecast: Forecast, width: int, always: tuple[Column, ...]) -> list[Column]:
    sked = forecast.sked
    no_home_snr, no_dx_snr = (bool(np.isnan(end).all()) for end in forecast.level_db)
    lacking = {"home_snr_db": no_home_snr, "dx_snr_db": no_dx_snr, "chance": not forecast.has_odds}
    useless = {name for name, lacks in lacking.items() if lacks}
    kind = "fixed" if sked.home.antenna.kind == "fixed" else "switched"
    if sked.is_echo:
        useless |= _NOT_OF_AN_ECHO
    if not sked.is_linear:
        kind, useless = "circular", useless | _NOT_OF_CIRCULAR
    return _that_fit(columns.NEEDS[kind], frozenset(useless), width, always)


@lru_cache(maxsize=8)
def _that_fit(
    needs: str, useless: frozenset[str], width: int, always: tuple[Column, ...]
) -> list[Column]:
    chosen: list[Column] = []
    for need in needs.split():
        names = {column.name for column in chosen} | set(need.split("+")) - useless
        trial = [*(column for column in columns.SCREEN_ORDER if column.name in names), *always]
        groups = Counter(column.group for column in trial)
        trial = [_widened(one) if groups[one.group] == 1 else one for one in trial]
        if sum(one.width + 1 for one in trial) + len(groups) <= width or not chosen:
            chosen = trial
    return chosen


def _widened(column: Column) -> Column:
    """Alone in its group, it must be as wide as the group's name."""
    name = column.group.partition(",")[0]
    return column._replace(width=len(name)) if len(name) > column.width else column


def folded_rows(forecast: Forecast) -> Ints:
    """The rows to show: all with the Moon, and the first of each gap to stand for the gap."""
    return np.flatnonzero(forecast.up | np.concatenate([[True], forecast.up[:-1]]))


def gap_line(from_s: float, until_s: float | None, width: int) -> Line:
    when = f"from {words.day_and_clock(from_s)}"
    if until_s is not None:
        when = f"for {words.duration(until_s - from_s)}, until {words.day_and_clock(until_s)}"
    return rule([(f"No common Moon {when}", "dim")], width)


def table_lines(
    forecasts: Iterable[Forecast], step_s: float, width: int, zone: tzinfo | None, every_row: bool
) -> Iterator[Line]:
    """For printing: a header, and a line for each new day and each gap."""
    last_s, header = None, None
    for forecast in forecasts:
        table = Table(forecast, width, zone)
        for row in np.flatnonzero(forecast.up | every_row).tolist():
            t = forecast.t[row]
            if last_s is None:
                yield [(words.path_title(forecast.sked) + words.basis(forecast.sked), "strong")]
            elif t - last_s > step_s:
                yield rule([("No common Moon", "dim")], 30)
            if last_s is None or t // DAY != last_s // DAY:
                if header != table.header():
                    yield from (header := table.header())
                yield rule([(f"{as_datetime(t):%a %d %b %Y}", "dim")], 30)
            yield table.row(row)
            last_s = t
