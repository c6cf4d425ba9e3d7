"""The chart of a pass, in its several views."""

from dataclasses import dataclass

import numpy as np

from emetui.core.arrays import Floats, continuous
from emetui.core.forecast import Forecast
from emetui.core.modes import band_name
from emetui.core.polarity import Path, decode_limit_deg
from emetui.core.reading import Kind
from emetui.render import words
from emetui.render.lines import Line, as_much_as_fits, rule
from emetui.render.plot import Plot, round_range

FRAME_LINES = 3
"""Title, path strip and time axis."""
STRIP_KEY = "path: = both hear  < only you  > only DX  x neither  0-9 the chance, in tenths"
_BOTH_WAYS: Line = [("  * you hear", "home"), ("  o DX hears", "dx")]
_STRIP_KEYS = ("= both hear", "< you > DX x neither"), ("= heard", "x not")
_DOUBT: Line = [("  . how far it may be off", "dim")]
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
    return max(height for height in (6, 7, 10, 13, 16, 22) if height <= max(room, least))


def usual_view(forecast: Forecast) -> str:
    """What this station most wants to see."""
    if forecast.sked.is_linear:
        return "mismatch" if forecast.sked.home.antenna.kind == "fixed" else "polarity"
    return "snr" if forecast.has_level else "spread"


def chart(forecast: Forecast, rows: slice, view: str, width: int, height: int) -> Chart:
    """`height` is of the whole chart."""
    canvas = _Canvas(
        forecast.t[rows], width, max(height - FRAME_LINES, 3) + (not forecast.has_odds)
    )
    plot, title, key = VIEWS[view](forecast, rows, canvas)
    if view in ("mismatch", "polarity", "loss", "snr") and forecast.unsure[rows].mean() > 0.5:
        title += ", in part a guess" if forecast.locked[rows].any() else ", a guess"
    if forecast.sked.is_echo:
        key = [
            ("  * your echo", "home") if one == _BOTH_WAYS[0] else one
            for one in key
            if one != _BOTH_WAYS[1]
        ]
    known = forecast.chance, forecast.path_codes, forecast.unsure
    strip = list(map(_strip_mark, *(values[rows][plot.centres].tolist() for values in known)))
    strips = [plot.labelled("path", strip)] * forecast.has_odds
    if strips and any(mark.isdigit() for mark, _ in strip):
        key = [*key[:2], ("  7 = 70% two-way", "dim"), *key[2:]]
    elif strips:
        key = key + [("  " + text, "dim") for text in _STRIP_KEYS[forecast.sked.is_echo]]
    heading = rule(as_much_as_fits([(title, "title"), *key], width - 3), width)
    return Chart(plot, [heading, *plot.lines(), *strips, plot.time_axis()])


def _strip_mark(chance: float, code: int, is_guess: bool) -> tuple[str, str]:
    """Who hears whom where that is clear, and else the chance."""
    is_clear = chance >= 0.8 if code == Path.TWO_WAY else chance < 0.5
    if chance < 0.95 and (is_guess or not is_clear):
        return words.tenths(chance), words.chance_role(chance)
    path = Path.TWO_WAY if chance >= 0.95 else Path(code)
    return words.PATH_MARKS[path], words.PATH_ROLES[path]


def _both_ways(plot: Plot, forecast: Forecast, rows: slice, home: Floats, dx: Floats) -> None:
    guessed = forecast.unsure[rows]
    if not forecast.sked.is_echo:
        plot.trace(dx, "o", "dx", muted=guessed)
    plot.trace(home, "*", "home", muted=guessed)


def _mismatch(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    """With no sign, so that the curves do not jump from edge to edge: the top is best."""
    plot, ways = canvas.between(90, 0), forecast.directions(rows)
    if not forecast.sked.is_linear:
        return plot, "Circular polarisation has no angle to draw", []
    home, dx = (
        np.degrees(np.arccos(10 ** (-way.loss_db() / 20)))
        if way.receiver.kind != "fixed"
        else abs(way.mismatch_deg)
        for way in ways
    )
    limits = [decode_limit_deg(way.margin_db, way.receiver) for way in ways]
    plot.shade_beyond(np.max(limits, axis=0), ":")
    _both_ways(plot, forecast, rows, home, dx)
    return plot, "Degrees off the antenna", _BOTH_WAYS + _NO_DECODE


def _polarity(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    # H must have a row. -90 is the same as +90, so with an even number it can go.
    plot = canvas.between(-90 + (0 if canvas.height % 2 else 180 / canvas.height), 90)
    plot.period, ways = 180, forecast.directions(rows)
    if not forecast.sked.is_linear:
        return plot, "Circular polarisation has no angle to draw", []
    if forecast.sked.home.antenna.kind == "fixed":
        _both_ways(plot, forecast, rows, ways[0].arrival_deg, ways[1].arrival_deg)
        key = list(_BOTH_WAYS)
    else:
        _both_ways(plot, forecast, rows, ways[0].arrival_deg, ways[1].tx_deg)
        key = [_BOTH_WAYS[0], ("  o best to send", "dx")]
    band = band_name(forecast.sked.freq_mhz)
    verdicts = {
        one: verdict
        for one, verdict in forecast.verdicts.items()
        if one.kind == Kind.ANGLE
        and one.station == forecast.sked.dx
        and band_name(one.freq_mhz) == band
    }
    for reading, verdict in verdicts.items():
        plot.point(reading.t, reading.value, "!" if verdict == "wild" else "R", "warn")
    if verdicts:
        key.insert(2, ("  R reading", "warn"))
    return plot, "Degrees from H", key


def _rotation(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    offset_deg, faraday_deg = continuous(forecast.offset_deg[rows]), forecast.faraday_deg[rows]
    sigma_deg = forecast.faraday_sigma_deg[rows]
    to_home, to_dx = faraday_deg + offset_deg, faraday_deg - offset_deg
    plot = canvas.around(to_home - sigma_deg, to_home + sigma_deg, to_dx)
    plot.doubt(to_home, sigma_deg)
    _both_ways(plot, forecast, rows, to_home, to_dx)
    return plot, "Total rotation, deg", _BOTH_WAYS + _DOUBT


def _offset(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    offset_deg = continuous(forecast.offset_deg[rows])
    plot = canvas.around(offset_deg)
    plot.zero_line()
    plot.trace(offset_deg, "*", "home")
    return plot, "Dpol, deg", [("  best near 0 and 90, worst near 45", "dim")]


def _loss(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    deepest_db = forecast.sked.home.antenna.isolation_db
    plot = canvas.between(-deepest_db, 0)
    plot.shade_beyond(forecast.margins_db[:, rows].min(axis=0), ":", both_signs=False)
    _both_ways(plot, forecast, rows, -forecast.home_loss_db[rows], -forecast.dx_loss_db[rows])
    return plot, "Loss, dB", _BOTH_WAYS + _NO_DECODE


def _elevation(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    both: Floats = np.array([forecast.home_el_deg[rows], forecast.dx_el_deg[rows]])
    plot = canvas.between(
        0, np.ceil(max(both.max(), 1) / (canvas.height - 1)) * (canvas.height - 1)
    )
    plot.trace(both[1], "o", "dx")
    plot.trace(both[0], "*", "home")
    return plot, "Elevation, deg", [("  * home", "home"), ("  o DX", "dx")]


def _chance(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    plot = canvas.between(0, 100)
    if not forecast.has_odds:
        return plot, "No chance to give: that needs a link budget, or decodes", []
    plot.trace(100 * forecast.chance[rows], "*", "home")
    return plot, "Chance of two-way, %", []


def _snr(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    both, limit_db = (
        np.array([forecast.home_snr_db[rows], forecast.dx_snr_db[rows]]),
        forecast.threshold_db[rows],
    )
    if np.isnan(both).all():
        return canvas.between(-30, 0), "No SNR: that needs a link budget, or decodes", []
    plot = canvas.around(np.array([np.nanmin(both), np.nanmax(both), limit_db.min()]))
    plot.shade_beyond(-limit_db, ":", both_signs=False)
    _both_ways(plot, forecast, rows, *both)
    drawn = [key for key, snrs in zip(_BOTH_WAYS, both, strict=True) if not np.isnan(snrs).all()]
    return plot, "SNR, dB", drawn + _NO_DECODE


def _spread(forecast: Forecast, rows: slice, canvas: _Canvas) -> tuple[Plot, str, Line]:
    plot = canvas.between(
        *round_range(0, float(forecast.spread_hz[rows].max()), canvas.height, from_low=True)
    )
    plot.trace(forecast.spread_hz[rows], "*", "home")
    return plot, "Spread, Hz", [("  lowest is best", "dim")]


VIEWS = {
    "mismatch": _mismatch,
    "polarity": _polarity,
    "rotation": _rotation,
    "offset": _offset,
    "loss": _loss,
    "elevation": _elevation,
    "chance": _chance,
    "snr": _snr,
    "spread": _spread,
}
