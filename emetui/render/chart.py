"""The chart of a pass, in its several views."""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, continuous
from emetui.core.forecast import Forecast
from emetui.core.polarity import Direction, Path, decode_limit_deg
from emetui.core.reading import Kind
from emetui.render import words
from emetui.render.lines import Line, as_much_as_fits, rule
from emetui.render.plot import Plot, round_range

FRAME_LINES = 3
"""Title, path strip and time axis."""
STRIP_KEY = "path: = both hear  < only you  > only DX  x neither  0-9 the chance, in tenths"
BOTH_WAYS: Line = [("  * you hear", "home"), ("  o DX hears", "dx")]
_STRIP_KEYS = ("= both hear", "< only you", "> only DX", "x neither"), ("= heard", "x not")
_DOUBT: Line = [("  . how far it may be off", "dim")]
_NO_DECODE: Line = [("  : no decode", "dim")]
_READING = "  R reading", "warn"
_NO_ANGLE = "Circular polarisation has no angle to draw"


class Chart(NamedTuple):
    plot: Plot
    lines: list[Line]


class _Canvas(NamedTuple):
    forecast: Forecast
    rows: slice
    width: int
    height: int

    def of(self, column: str) -> Floats:
        return np.asarray(getattr(self.forecast, column)[..., self.rows])

    def between(self, low: float, high: float) -> Plot:
        return Plot(self.of("t"), self.width, self.height, low, high)

    def around(self, *values: Floats) -> Plot:
        return self.between(*round_range(float(np.min(values)), float(np.max(values)), self.height))

    def trace_both(self, plot: Plot, home: Floats, dx: Floats) -> Line:
        """Gives their key."""
        is_echo, guessed = self.forecast.sked.is_echo, self.forecast.unsure[self.rows]
        if not is_echo:
            plot.trace(dx, "o", "dx", muted=guessed)
        plot.trace(home, "*", "home", muted=guessed)
        keys = [("  * your echo", "home")] if is_echo else BOTH_WAYS
        return [key for key, one in zip(keys, (home, dx), strict=False) if not np.isnan(one).all()]


_Drawn = tuple[Plot, str, Line]
"""With its title and key."""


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
    # Where no chance can be given there is no path strip, and the plot has its line.
    plot_height = max(height - FRAME_LINES, 3) + (not forecast.has_odds)
    plot, title, key = VIEWS[view](_Canvas(forecast, rows, width, plot_height))
    if view in ("mismatch", "polarity", "loss", "snr") and forecast.unsure[rows].mean() > 0.5:
        title += ", in part a guess" if forecast.locked[rows].any() else ", a guess"
    known = forecast.chance, forecast.path_codes, forecast.unsure
    strip = list(map(_strip_mark, *(values[rows][plot.centres].tolist() for values in known)))
    strips = [plot.labelled("path", strip)] * forecast.has_odds
    if strips and any(mark.isdigit() for mark, _ in strip):
        key = [*key[:2], ("  7 = 70% two-way", "dim"), *key[2:]]
    elif strips:
        marks, texts = {mark for mark, _ in strip}, _STRIP_KEYS[forecast.sked.is_echo]
        key = key + [("  " + text, "dim") for text in texts if text[0] in marks]
    heading = rule(as_much_as_fits([(title, "title"), *key], width - 3), width)
    return Chart(plot, [heading, *plot.lines(), *strips, plot.time_axis()])


def _strip_mark(chance: float, code: int, is_guess: bool) -> tuple[str, str]:
    """Who hears whom where that is clear, and else the chance."""
    if chance >= 0.95:
        return words.PATHS[Path.TWO_WAY][:2]
    if is_guess or (chance < 0.8 if code == Path.TWO_WAY else chance >= 0.5):
        return words.tenths(chance), words.chance_role(chance)
    return words.PATHS[Path(code)][:2]


def _mismatch(on: _Canvas) -> _Drawn:
    """With no sign, so that the curves do not jump from edge to edge: the top is best."""
    plot, ways = on.between(90, 0), on.forecast.directions(on.rows)
    if not on.forecast.sked.is_linear:
        return plot, _NO_ANGLE, []
    limits = [decode_limit_deg(way.margin_db, way.receiver) for way in ways]
    plot.shade_beyond(np.max(limits, axis=0))
    return plot, "Degrees off the antenna", on.trace_both(plot, *map(_off_deg, ways)) + _NO_DECODE


def _off_deg(way: Direction) -> Floats:
    if way.receiver.kind == "fixed":
        return abs(way.mismatch_deg)
    return np.degrees(np.arccos(10 ** (-way.loss_db() / 20)))


def _polarity(on: _Canvas) -> _Drawn:
    # H must have a row. -90 is the same as +90, so with an even number it can go.
    plot, sked = on.between(-90 + (0 if on.height % 2 else 180 / on.height), 90), on.forecast.sked
    plot.period, (to_home, to_dx) = 180, on.forecast.directions(on.rows)
    if not sked.is_linear:
        return plot, _NO_ANGLE, []
    is_fixed = sked.home.antenna.kind == "fixed"
    key = on.trace_both(plot, to_home.arrival_deg, to_dx.arrival_deg if is_fixed else to_dx.tx_deg)
    if not is_fixed and not sked.is_echo:
        key[1] = "  o best to send", "dx"
    for one, verdict in on.forecast.verdicts.items():
        if sked.is_of_dx(one, Kind.ANGLE):
            plot.point(one.t, one.value, "!" if verdict == "wild" else "R", "warn")
            key += [_READING] * (_READING not in key)
    return plot, "Degrees from H", key


def _rotation(on: _Canvas) -> _Drawn:
    offset_deg, sigma_deg = continuous(on.of("offset_deg")), on.of("faraday_sigma_deg")
    to_home, to_dx = on.of("faraday_deg") + offset_deg, on.of("faraday_deg") - offset_deg
    plot = on.around(to_home - sigma_deg, to_home + sigma_deg, to_dx)
    plot.doubt(to_home, sigma_deg)
    return plot, "Total rotation, deg", on.trace_both(plot, to_home, to_dx) + _DOUBT


def _offset(on: _Canvas) -> _Drawn:
    offset_deg = continuous(on.of("offset_deg"))
    plot = on.around(offset_deg)
    plot.zero_line()
    plot.trace(offset_deg, "*", "home")
    return plot, "Dpol, deg", [("  best near 0 and 90, worst near 45", "dim")]


def _loss(on: _Canvas) -> _Drawn:
    plot = on.between(-on.forecast.sked.home.antenna.isolation_db, 0)
    plot.shade_beyond(on.of("margins_db").min(axis=0), both_signs=False)
    return plot, "Loss, dB", on.trace_both(plot, *-on.of("loss_db")) + _NO_DECODE


def _elevation(on: _Canvas) -> _Drawn:
    home, dx, steps = on.of("home_el_deg"), on.of("dx_el_deg"), on.height - 1
    plot = on.between(0, np.ceil(max(home.max(), dx.max(), 1) / steps) * steps)
    plot.trace(dx, "o", "dx")
    plot.trace(home, "*", "home")
    return plot, "Elevation, deg", [("  * home", "home"), ("  o DX", "dx")]


def _chance(on: _Canvas) -> _Drawn:
    plot = on.between(0, 100)
    if not on.forecast.has_odds:
        return plot, "No chance to give: that needs a link budget, or decodes", []
    plot.trace(100 * on.of("chance"), "*", "home")
    return plot, "Chance of two-way, %", []


def _snr(on: _Canvas) -> _Drawn:
    both, limit_db = on.of("snr_db"), on.of("threshold_db")
    if np.isnan(both).all():
        return on.between(-30, 0), "No SNR: that needs a link budget, or decodes", []
    plot = on.around(np.array([np.nanmin(both), np.nanmax(both), limit_db.min()]))
    plot.shade_beyond(-limit_db, both_signs=False)
    return plot, "SNR, dB", on.trace_both(plot, *both) + _NO_DECODE


def _spread(on: _Canvas) -> _Drawn:
    plot = on.between(*round_range(0, float(on.of("spread_hz").max()), on.height, from_low=True))
    plot.trace(on.of("spread_hz"), "*", "home")
    return plot, "Spread, Hz", [("  lowest is best", "dim")]


_VIEWS = _mismatch, _polarity, _rotation, _offset, _loss, _elevation, _chance, _snr, _spread
VIEWS = {draw.__name__.lstrip("_"): draw for draw in _VIEWS}
