"""The Moon's height at both stations through a pass: home's above the time axis, the DX's below."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.forecast import Forecast
from emetui.render import words
from emetui.render.lines import RULE, Line, joined
from emetui.render.palette import inked

FRAME_LINES = 2
"""The lines that the graph takes besides its bars: the title and the time axis."""

_ZENITH_DEG = 90
_LABEL_WIDTH = 4


class _Look(NamedTuple):
    """How bars are drawn."""

    glyphs: str
    """For a cell that a bar leaves empty, fills by half, and fills."""
    role: str


_RISING = _Look(" \N{LOWER HALF BLOCK}\N{FULL BLOCK}", inked("band"))
_HANGING = _Look(" \N{UPPER HALF BLOCK}\N{FULL BLOCK}", inked("dark-land"))
_RISING_IN_ASCII = _Look(" .:", "home?")
_HANGING_IN_ASCII = _Look(" ':", "dim")


def moon_graph(
    forecast: Forecast, rows: slice, cursor_row: int, width: int, bar_lines: int, in_ascii: bool
) -> list[Line]:
    """The graph of these rows. A bar of `bar_lines` lines stands for a Moon overhead."""
    columns = width - _LABEL_WIDTH
    sampled = np.linspace(rows.start, rows.stop - 1, columns).round().astype(int)
    cursor = None
    if rows.start <= cursor_row < rows.stop:
        cursor = int(abs(sampled - cursor_row).argmin())

    rising = _RISING_IN_ASCII if in_ascii else _RISING
    home = _bars(forecast.home.el_deg[sampled], bar_lines, cursor, rising, "you")
    lines = [[("The Moon's height, deg", "dim")], *reversed(home), _axis(forecast.t[sampled])]
    if not forecast.sked.is_echo:
        hanging = _HANGING_IN_ASCII if in_ascii else _HANGING
        lines += _bars(forecast.dx.el_deg[sampled], bar_lines, cursor, hanging, "DX")
    return lines


def _bars(el_deg: Floats, height: int, cursor: int | None, look: _Look, label: str) -> list[Line]:
    """A bar to a column, in lines from the horizon outwards."""
    half_cells = np.ceil(el_deg / _ZENITH_DEG * 2 * height).astype(int)
    lines = []
    for level in range(height):
        if level == 0:
            name = label
        elif level == height - 1:
            name = str(_ZENITH_DEG)
        else:
            name = ""
        line: Line = [(name.ljust(_LABEL_WIDTH), "dim")]
        for column, filled in enumerate(np.clip(half_cells - 2 * level, 0, 2)):
            line.append(("|", "strong") if column == cursor else (look.glyphs[filled], look.role))
        lines.append(joined(line))
    return lines


def _axis(t: Floats) -> Line:
    first = words.clock(t[0])
    last = words.clock(t[-1])
    between = f" {RULE * (len(t) - len(first) - len(last) - 2)} "
    return [(" " * _LABEL_WIDTH + first, ""), (between, "frame"), (last, "")]
