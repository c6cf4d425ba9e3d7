"""Who hears whom, by offset and Faraday rotation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Floats, Ints, fold
from emetui.core.forecast import Forecast
from emetui.core.polarity import DEFAULT_MARGIN_DB, Direction, Path, Setting, path_codes
from emetui.core.station import Antenna
from emetui.render import words
from emetui.render.export import Record
from emetui.render.lines import Line


@dataclass(frozen=True)
class Matrix:
    """Flat arrays over a square grid: Faraday by row, offset by column."""

    angles_deg: Floats
    offset_deg: Floats
    faraday_deg: Floats
    ways: tuple[Direction, Direction]
    codes: Ints


def matrix(antennas: tuple[Antenna, Antenna], margins_db: Floats) -> Matrix:
    angles = np.linspace(-90, 90, 13)
    offset, faraday = (grid.ravel() for grid in np.meshgrid(angles, angles[::-1]))
    margins = margins_db[:, None].repeat(len(offset), axis=1)
    ways = Setting(antennas, offset, margins).directions(faraday)
    return Matrix(angles, offset, faraday, ways, path_codes(*ways))


def records(matrix: Matrix) -> Iterator[Record]:
    losses = (way.loss_db().tolist() for way in matrix.ways)
    cells = matrix.offset_deg.tolist(), matrix.faraday_deg.tolist(), *losses, matrix.codes.tolist()
    for offset, faraday, home_db, dx_db, code in zip(*cells, strict=True):
        yield {
            "offset_deg": offset,
            "faraday_deg": faraday,
            "home_loss_db": home_db,
            "dx_loss_db": dx_db,
            "path": Path(code).label,
        }


def lines(matrix: Matrix, marked: tuple[float, float] | None = None) -> list[Line]:
    """`marked` is an offset and a Faraday rotation."""
    angles, (to_home, to_dx) = matrix.angles_deg, matrix.ways
    cell = None
    if marked:
        offset, faraday = fold(np.array(marked))
        cell = int(np.hypot(matrix.offset_deg - offset, matrix.faraday_deg - faraday).argmin())
    margins = " / ".join(dict.fromkeys(f"{way.margin_db[0]:.4g}" for way in matrix.ways))
    title = f"Who hears whom: home {to_home.receiver}, DX {to_dx.receiver}, margin {margins} dB"
    drawn: list[Line] = [
        [(title, "strong")],
        [("Faraday".ljust(8) + "Offset, deg".center(5 * len(angles)), "dim")],
        [(" " * 7 + "".join(f"{words.signed(angle):>5}" for angle in angles), "dim")],
    ]
    for row, faraday in enumerate(angles[::-1]):
        line: Line = [(f"{words.signed(faraday):>7} ", "dim")]
        for index in range(row * len(angles), (row + 1) * len(angles)):
            path = Path(matrix.codes[index])
            marks, role = words.PATH_MARKS[path] * 3, words.PATH_ROLES[path]
            line.append((f"[{marks}]", role + " cursor") if index == cell else (f" {marks} ", role))
        drawn.append(line)
    key = [
        (f"{words.PATH_MARKS[p] * 3} {words.PATH_WORDS[p]}   ", words.PATH_ROLES[p])
        for p in list(Path)[3::-1]
    ]
    return [*drawn, [], key]


def lines_at(forecast: Forecast, row: int) -> list[Line]:
    """With that row's minute marked."""
    to_home, to_dx = forecast.ways
    margins_db = np.nan_to_num(forecast.margins_db[:, row], nan=DEFAULT_MARGIN_DB)
    grid = matrix((to_home.receiver, to_dx.receiver), margins_db)
    if not forecast.up[row]:
        return lines(grid)
    marked = float(forecast.offset_deg[row]), float(forecast.faraday_deg[row])
    note = f"[ ] is nearest to {words.day_and_clock(forecast.t[row])}"
    note += "; its column is certain, its row a guess." if forecast.unsure[row] else "."
    return [*lines(grid, marked), [(note, "strong")]]
