"""The per-minute table as text."""

import math
from collections.abc import Iterable, Iterator, Mapping
from datetime import tzinfo
from itertools import groupby
from operator import attrgetter

import numpy as np

from emetui.core.antenna import Planes
from emetui.core.arrays import Ints
from emetui.core.forecast import Forecast
from emetui.core.polarity import CLASSES, loss_class
from emetui.core.sked import DX, HOME
from emetui.core.span import DAY, MINUTE, as_datetime
from emetui.render import columns, words
from emetui.render.column_choice import GAP, choose_columns, short_name
from emetui.render.columns import Column
from emetui.render.guesses import guess_label
from emetui.render.lines import RULE, Line, Piece, rule, text_of, width_of
from emetui.render.words import LIKELY

_HEARD = Column("heard", digits=0, group="Heard", label="dB", width=5)
"""The one column that is not the forecast's."""
_CONTACT = columns.LAST_COLUMNS[0]
_GROUP_NAMES_FOR_AN_ECHO = {columns.HOME: "Your echo", columns.BOTH: "Heard"}
_ENDS = {columns.HOME: HOME, columns.DX: DX}
_PRINTED_RULE_WIDTH = 30


class MinuteTable:
    """A forecast laid out at one width. A row is made only when it is asked for."""

    def __init__(
        self,
        forecast: Forecast,
        width: int,
        zone: tzinfo | None = None,
        *,
        with_heard: bool = False,
        with_contact: bool = False,
    ) -> None:
        self.forecast = forecast
        self.heard: Mapping[float, int] = {}
        """The SNR that the DX was heard at, by minutes since 1970."""
        self._zone = zone
        has_seconds = (forecast.t[:2] % MINUTE).any()
        self._clock_format = "%H:%M:%S" if has_seconds else "%H:%M"
        self._lead_width = 1 + len(self._times(forecast.t[0]))
        """The width of what begins each row: the mark of the present, and the times."""
        always: tuple[Column, ...] = (_CONTACT,) if with_contact else ()
        if with_heard:
            always += (_HEARD,)
        chosen = choose_columns(forecast, width - self._lead_width, always)
        self._groups = [
            (group, list(members)) for group, members in groupby(chosen, attrgetter("group"))
        ]

    def _times(self, t: float) -> str:
        utc = as_datetime(t).strftime(self._clock_format)
        if not self._zone:
            return utc
        return f"{utc} {as_datetime(t, self._zone):%H:%M}"

    def header(self, row: int, *, with_day: bool = True) -> list[Line]:
        """Two lines: a rule with the title and the groups' names, and the columns' labels."""
        local = "local" if self._zone else ""
        labels = " UTC".ljust(self._lead_width - len(local)) + local
        names: Line = []
        title_width = len(labels)
        for group, members in self._groups:
            own_labels = " ".join(column.padded(column.label) for column in members)
            labels += " " * GAP + own_labels
            if group in columns.UNNAMED:
                title_width = len(labels)
                continue
            name = self._group_name(group, len(own_labels))
            after = (" " + RULE * len(own_labels))[: len(own_labels) - len(name)]
            # A name that fills its columns is followed by a space all the same.
            before = " " if names and not names[-1][0] else RULE
            before += RULE * (GAP - 2)
            names += [(before, "frame"), (f" {name}", "title"), (after, "frame")]
        return [self._title(row, with_day, title_width) + names, [(labels, "dim")]]

    def _title(self, row: int, with_day: bool, width: int) -> Line:
        """The table's title: the day, and a label for the angles if they are a guess in `row`."""
        day = f" {as_datetime(self.forecast.t[row]):%d %b}" if with_day else ""
        title: Line = [(day, "strong")]
        if label := guess_label(self.forecast, row):
            text = f": {label}" if with_day else f" {label.capitalize()}"
            title.append((text, "warn"))
            if width_of(title) > width:
                title[-1] = text.partition(",")[0], "warn"
            if width_of(title) > width:
                title = [(" A guess"[:width], "warn")]
        room = width - width_of(title)
        return [*title, ((" " * bool(text_of(title)) + RULE * room)[: max(room, 0)], "frame")]

    def _group_name(self, group: str, room: int) -> str:
        name = group
        if self.forecast.sked.is_echo:
            name = _GROUP_NAMES_FOR_AN_ECHO.get(group, group)
        if len(name) > room:
            return short_name(name)[:room]
        return name

    def row(self, row: int, mark: str = " ") -> Line:
        """One row of the forecast, with the character `mark` before it."""
        line = [(mark + self._times(self.forecast.t[row]), "")]
        for group, members in self._groups:
            class_word, role = self._class_and_role(group, row)
            cells = [column.padded(self._cell(column, row, class_word)) for column in members]
            line.append((" " * GAP + " ".join(cells), role))
        return line

    def _class_and_role(self, group: str, row: int) -> Piece:
        """The word for a group's class, if it has one, and the role of all its cells."""
        forecast = self.forecast
        if group in _ENDS:
            return row_class(forecast, row, _ENDS[group])
        if group == columns.BOTH and forecast.up[row]:
            return "", words.chance_role(forecast.two_way_chance[row]) + " bold"
        if group == columns.CONTACT:
            _, role = words.contact_cell(forecast.contact_chance[row])
            return "", role
        if group in (columns.SEND, _HEARD.group):
            return "", "strong"
        return "", ""

    def _cell(self, column: Column, row: int, class_word: str) -> str:
        forecast = self.forecast
        if column is _HEARD:
            return str(self.heard.get(forecast.t[row] // MINUTE, ""))
        if column.name.endswith("_class"):
            return class_word
        value = getattr(forecast, column.shown_from or column.name)[row]
        if column.digits is not None and math.isnan(value):
            return ""
        if column.group == columns.SEND:
            return self._to_send(row)
        return column.show(value)

    def _to_send(self, row: int) -> str:
        forecast = self.forecast
        if forecast.sked.dx.antenna.receives is not Planes.ONE:
            return "any"
        if forecast.unsure[row]:
            # An antenna is not to be set by a guess.
            return ""
        _, to_dx = forecast.ways
        return words.polarisation(to_dx.tx_deg[row])


def row_class(forecast: Forecast, row: int, end: int) -> Piece:
    """The class of the loss at one end (0 is home, 1 the DX), and its role."""
    if not forecast.up[row]:
        return "", ""
    word = _class_word(forecast.loss_db[end, row], forecast.margins_db[end, row])
    if (
        word == "poor"
        and _has_level_on_microwaves(forecast)
        and forecast.chances[end, row] >= LIKELY
    ):
        word = "fair"
    return word, "dead" if word == "weak" else word


def _has_level_on_microwaves(forecast: Forecast) -> bool:
    """Whether the path is on microwaves, and has its own level.

    There a loss is exact and cannot become a null, so one that the level covers is no threat.
    """
    return forecast.sked.is_microwave and forecast.basis().is_own


def _class_word(loss_db: float, margin_db: float) -> str:
    if margin_db <= 0:
        return "weak"
    if loss_db >= margin_db:
        return "dead"
    by_loss = CLASSES[int(loss_class(np.asarray(loss_db)))]
    # However deep the loss, what the margin covers is not dead.
    return "poor" if by_loss == "dead" else by_loss


def folded_rows(forecast: Forecast) -> Ints:
    """The rows to show: all with the Moon, and the first of each gap to stand for the gap."""
    follows_the_moon = np.concatenate([[True], forecast.up[:-1]])
    return np.flatnonzero(forecast.up | follows_the_moon)


def gap_line(from_s: float, until_s: float | None, width: int) -> Line:
    """The line that stands for a time with no common Moon. `until_s` is None if no end is known."""
    if until_s is None:
        when = f"from {words.day_and_clock(from_s)}"
    else:
        when = f"for {words.duration(until_s - from_s)}, until {words.day_and_clock(until_s)}"
    return rule([(f"No common Moon {when}", "dim")], width)


def table_lines(
    forecasts: Iterable[Forecast],
    step_s: float,
    width: int,
    zone: tzinfo | None,
    every_row: bool,
    with_contact: bool = False,
) -> Iterator[Line]:
    """The whole table for printing, with a title, and a rule at each new day and each gap.

    `forecasts` are the successive parts of one span. The header is printed again if it changes:
    with the columns of a new part, or where the angle becomes a guess or ceases to be one.
    """
    previous_s = None
    printed_header = None
    for forecast in forecasts:
        table = MinuteTable(forecast, width, zone, with_contact=with_contact)
        was_guess = None
        for row in np.flatnonzero(forecast.up | every_row).tolist():
            t = forecast.t[row]
            if previous_s is None:
                yield [(words.path_title(forecast.sked) + words.basis(forecast.sked), "strong")]
            elif t - previous_s > step_s:
                yield rule([("No common Moon", "dim")], _PRINTED_RULE_WIDTH)
            if was_guess is None or (forecast.up[row] and forecast.unsure[row] != was_guess):
                was_guess = forecast.unsure[row]
                header = table.header(row, with_day=False)
                if header != printed_header:
                    yield from header
                    printed_header = header
            if previous_s is None or t // DAY != previous_s // DAY:
                yield rule([(f"{as_datetime(t):%a %d %b %Y}", "dim")], _PRINTED_RULE_WIDTH)
            yield table.row(row)
            previous_s = t
