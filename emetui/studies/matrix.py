"""Who hears whom, by offset and Faraday rotation."""

from collections.abc import Iterator

import numpy as np

from emetui.core.antenna import Antenna
from emetui.core.arrays import Floats, fold
from emetui.core.forecast import Forecast
from emetui.core.polarity import DEFAULT_MARGIN_DB, AntennaPair, Ways, WhoHears, path_codes
from emetui.render import words
from emetui.render.export import Record
from emetui.render.lines import Line

_ANGLES_DEG = np.linspace(-90, 90, 13)
# The cells in reading order: Faraday falls from row to row, and the offset rises along each.
_OFFSET_DEG = np.tile(_ANGLES_DEG, len(_ANGLES_DEG))
_FARADAY_DEG = np.repeat(_ANGLES_DEG[::-1], len(_ANGLES_DEG))
_CELL_WIDTH = 5
_HALF_POWER_DB = 3.0
_WEAKER = words.PathLegend("-", "fair", "Both, 3 dB down")
"""N1BUG's class for a two-way path on which either end loses half the signal or more."""


def matrix(antennas: tuple[Antenna, Antenna], margins_db: Floats) -> Ways:
    """The two directions in every cell. Antennas and margins are home's and then the DX's."""
    margins_by_cell_db = margins_db[:, None].repeat(len(_OFFSET_DEG), axis=1)
    return AntennaPair(antennas, _OFFSET_DEG, margins_by_cell_db).directions(_FARADAY_DEG)


def records(ways: Ways) -> Iterator[Record]:
    """A record for each cell."""
    to_home, to_dx = ways
    home_loss_db = to_home.loss_db()
    dx_loss_db = to_dx.loss_db()
    for cell, code in enumerate(path_codes(to_home, to_dx)):
        yield {
            "offset_deg": float(_OFFSET_DEG[cell]),
            "faraday_deg": float(_FARADAY_DEG[cell]),
            "home_loss_db": float(home_loss_db[cell]),
            "dx_loss_db": float(dx_loss_db[cell]),
            "path": WhoHears(code).label,
        }


def lines(ways: Ways, marked_cell: int | None = None) -> list[Line]:
    """The matrix with its title and key, and brackets around one cell if that is given."""
    to_home, to_dx = ways
    codes = path_codes(to_home, to_dx)
    worse_loss_db = np.maximum(to_home.loss_db(), to_dx.loss_db())
    margins = " / ".join(dict.fromkeys(f"{round(way.margin_db[0], 1):g}" for way in ways))
    title = f"Who hears whom: you {to_home.receiver}, DX {to_dx.receiver}, {margins} dB in hand"
    size = len(_ANGLES_DEG)
    offsets = "".join(words.signed(angle_deg).rjust(_CELL_WIDTH) for angle_deg in _ANGLES_DEG)
    drawn: list[Line] = [
        [(title, "strong")],
        [("Faraday " + "Dpol, deg".center(_CELL_WIDTH * size), "dim")],
        [(f"{'':7}{offsets}", "dim")],
    ]
    for first in range(0, len(codes), size):
        line: Line = [(f"{words.signed(_FARADAY_DEG[first]):>7} ", "dim")]
        for cell in range(first, first + size):
            legend = words.PATHS[WhoHears(codes[cell])]
            if codes[cell] == WhoHears.TWO_WAY and worse_loss_db[cell] >= _HALF_POWER_DB:
                legend = _WEAKER
            if cell == marked_cell:
                line.append((f"[{legend.mark * 3}]", f"{legend.role} cursor"))
            else:
                line.append((f" {legend.mark * 3} ", legend.role))
        drawn.append(line)
    both, *others = words.PATHS.values()
    key = [(f"{one.mark * 3} {one.name}  ", one.role) for one in (both, _WEAKER, *others)]
    return [*drawn, [], key]


def lines_at(forecast: Forecast, row: int) -> list[Line]:
    """The matrix for a forecast's antennas and margins, with one row's minute marked."""
    to_home, to_dx = forecast.ways
    margins_db = np.nan_to_num(forecast.margins_db[:, row], nan=DEFAULT_MARGIN_DB)
    grid = matrix((to_home.receiver, to_dx.receiver), margins_db)
    if not forecast.up[row]:
        return lines(grid)
    offset_deg = fold(forecast.offset_deg[row])
    faraday_deg = fold(forecast.faraday_deg[row])
    nearest = int(np.hypot(_OFFSET_DEG - offset_deg, _FARADAY_DEG - faraday_deg).argmin())
    note = f"[ ] is nearest to {words.day_and_clock(forecast.t[row])}"
    note += "; its column is certain, its row a guess." if forecast.unsure[row] else "."
    return [*lines(grid, nearest), [(note, "strong")]]
