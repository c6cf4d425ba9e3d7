"""The chart of a pass, in its several views."""

from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Floats, continuous, fold
from emetui.core.forecast import Forecast
from emetui.core.modes import band_name
from emetui.core.polarity import Path, decode_limit_deg
from emetui.core.reading import Kind
from emetui.render import words
from emetui.render.lines import Line, first_that_fits, rule
from emetui.render.plot import Plot, round_range

FRAME_LINES = 3
"""Title, path strip and time axis."""
STRIP_KEY = "path: = both hear  < only I hear  > only DX hears  x neither"
_BOTH_WAYS: Line = [("  * I hear", "home"), ("  o DX hears", "dx"), ("  # both", "dim")]
_DOUBT: Line = [("  . doubt", "dim")]
_NO_DECODE: Line = [("  : no decode", "dim")]


@dataclass(frozen=True)
class Chart:
    plot: Plot
    lines: list[Line]


@dataclass(frozen=True)
class _Canvas:
    t: Floats
    width: int
    height: int

    def between(self, low: float, high: float) -> Plot:
        return Plot(self.t, self.width, self.height, low, high)

    def around(self, *values: Floats) -> Plot:
        return self.between(*round_range(float(np.min(values)), float(np.max(values)), self.height))


def chart_height(room: float, least: int) -> int:
    """The tallest chart within `room` whose rows fall on round angles."""
    return max(height for height in (6, 8, 10, 12, 16, 22, 28) if height <= max(room, least))


def chart(forecast: Forecast, rows: slice, view: str, width: int, height: int) -> Chart:
    """`height` is of the whole chart. The plot gets an odd number of rows, to have a middle."""
    plot_height = max(height - FRAME_LINES, 3)
    plot_height -= 1 - plot_height % 2

    canvas = _Canvas(forecast.t[rows], width, plot_height)
    plot, title, key = VIEWS[view](forecast, rows, canvas)
    if view in ("polarity", "loss") and forecast.unsure[rows].mean() > 0.5:
        title += " (part guess)" if forecast.locked[rows].any() else " (a guess)"
    name: Line = [(title, "strong")]
    strip_key: Line = [("    " + STRIP_KEY, "dim")]
    choices = ([*name, *(key + strip_key)[:count]] for count in range(len(key) + 1, -1, -1))
    heading = rule(first_that_fits(width - 3, *choices), width)
    paths = [Path(code) for code in forecast.path_codes[rows][plot.centres]]
    strip = plot.labelled("path", [(words.PATH_MARKS[p], words.PATH_ROLES[p]) for p in paths])
    return Chart(plot, [heading, *plot.lines(), strip, plot.time_axis()])


def _polarity(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    """Each angle is drawn against its own receiving antenna, so that one shading serves both."""
    plot, ways = canvas.between(-90, 90), forecast.directions(rows)
    if np.isnan(ways[0].mismatch_deg).all():
        return plot, "Circular polarisation has no angle to draw", []
    fixed = [way for way in ways if way.receiver.kind == "fixed"]
    if fixed:
        limits = [decode_limit_deg(way.margin_db, way.receiver) for way in fixed]
        plot.shade_beyond(np.min(limits, axis=0), ":")
    plot.doubt(ways[0].mismatch_deg, forecast.faraday_sigma_deg[rows], wraps=True)
    plot.trace(ways[1].mismatch_deg, "o", "dx")
    plot.trace(ways[0].mismatch_deg, "*", "home", overlap="#")
    key = [*_BOTH_WAYS[:2], *(_NO_DECODE if fixed else []), *_DOUBT, _BOTH_WAYS[2]]
    if len(fixed) == 1:
        key[2] = ("  : " + ("I miss" if fixed[0] is ways[0] else "DX misses"), "dim")
    band = band_name(forecast.sked.freq_mhz)
    verdicts = {
        one: verdict
        for one, verdict in forecast.verdicts.items()
        if one.kind == Kind.ANGLE
        and one.station == forecast.sked.dx
        and band_name(one.freq_mhz) == band
    }
    for reading, verdict in verdicts.items():
        angle = fold(np.array(reading.value - ways[0].receiver.angle_deg))
        plot.point(reading.t, float(angle), "!" if verdict == "wild" else "R", "warn")
    if verdicts:
        key.insert(2, ("  R reading", "warn"))
    tilted = any(way.receiver.angle_deg for way in ways)
    return plot, "Angle off antenna" if tilted else "Polarity", key


def _rotation(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    offset_deg, faraday_deg = continuous(forecast.offset_deg[rows]), forecast.faraday_deg[rows]
    sigma_deg = forecast.faraday_sigma_deg[rows]
    to_home, to_dx = faraday_deg + offset_deg, faraday_deg - offset_deg
    plot = canvas.around(to_home - sigma_deg, to_home + sigma_deg, to_dx)
    plot.doubt(to_home, sigma_deg, wraps=False)
    plot.trace(to_dx, "o", "dx")
    plot.trace(to_home, "*", "home", overlap="#")
    return plot, "Total rotation, deg", _BOTH_WAYS + _DOUBT


def _offset(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    offset_deg = continuous(forecast.offset_deg[rows])
    plot = canvas.around(offset_deg)
    plot.zero_line()
    plot.trace(offset_deg, "*", "home")
    return plot, "Spatial offset, deg", [("  best near 0 and 90, worst near 45", "dim")]


def _loss(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    deepest_db = forecast.sked.home.antenna.isolation_db
    plot = canvas.between(-deepest_db, 0)
    plot.shade_beyond(forecast.margins_db[:, rows].min(axis=0), ":", both_signs=False)
    plot.trace(-forecast.dx_loss_db[rows], "o", "dx")
    plot.trace(-forecast.home_loss_db[rows], "*", "home", overlap="#")
    return plot, "Loss, dB", _BOTH_WAYS + _NO_DECODE


def _elevation(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    both: Floats = np.array([forecast.home_el_deg[rows], forecast.dx_el_deg[rows]])
    plot = canvas.between(
        0, np.ceil(max(both.max(), 1) / (canvas.height - 1)) * (canvas.height - 1)
    )
    plot.trace(both[1], "o", "dx")
    plot.trace(both[0], "*", "home", overlap="#")
    return plot, "Elevation, deg", [("  * home", "home"), ("  o DX", "dx"), _BOTH_WAYS[2]]


def _chance(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    plot = canvas.between(0, 100)
    plot.trace(100 * forecast.chance[rows], "*", "home")
    return plot, "Chance of two-way, %", []


VIEWS = {
    "polarity": _polarity,
    "rotation": _rotation,
    "offset": _offset,
    "loss": _loss,
    "elevation": _elevation,
    "chance": _chance,
}
