"""The chart of a pass: which view suits it, and the strip and time axis around the view's plot."""

from datetime import UTC
from typing import NamedTuple

import numpy as np

from emetui.core.contact.signs import readings_of_dx
from emetui.core.forecast import Forecast
from emetui.core.level import Basis
from emetui.core.polarity import WhoHears
from emetui.core.sked import HOME
from emetui.render import words
from emetui.render.charts.canvas import Canvas
from emetui.render.charts.plot import Plot, StripCell, TimeMark
from emetui.render.charts.views import VIEWS
from emetui.render.later import next_change
from emetui.render.lines import Line

LEAST_PLOT_ROWS = 6
"""With fewer than this, a line under the plot gives up its place."""
_TITLE_AND_AXIS = 2
USUAL_HEIGHT = LEAST_PLOT_ROWS + _TITLE_AND_AXIS + 1
_SPREAD_MATTERS_MHZ = 1000
_WHO_HEARS = {
    WhoHears.TWO_WAY: StripCell("both hear", "strong", ("=", "good-strip")),
    WhoHears.HOME_ONLY: StripCell("only you", "strong", ("<", "poor-strip")),
    WhoHears.DX_ONLY: StripCell("only DX", "strong", (">", "poor-strip")),
    WhoHears.NONE: StripCell("neither", "strong", ("x", "dead-strip")),
    WhoHears.NO_MOON: StripCell("", "", (" ", "")),
}
_FOR_AN_ECHO = {"both hear": "heard", "neither": "no echo"}


class Chart(NamedTuple):
    """A drawn chart, to which the present and the cursor can be added at little cost."""

    forecast: Forecast
    plot: Plot
    title: Line
    body: list[Line]
    under: list[Line]
    """What lies between the plot and its time axis."""

    def lines(self, row: int | None = None, now_s: float | None = None) -> list[Line]:
        """The chart, with the present marked, and a cursor on the forecast's `row`.

        The axis points out the change that the answer for that row names.
        """
        body = self.body
        moments = []
        if row is not None and (change := next_change(self.forecast, row)):
            t = float(self.forecast.t[change.row])
            moments.append(TimeMark(t, f"{change.word} {words.clock(t)}", change.role))
        if now_s is not None and self.plot.holds(now_s):
            body = self.plot.with_upright(body, now_s, "shade")
            moments.append(TimeMark(now_s, "now", "strong"))
        if row is not None and self.forecast.up[row]:
            body = self.plot.with_upright(body, float(self.forecast.t[row]), "text")
        return [self.title, *body, *self.under, self.plot.time_axis(UTC, moments)]


def chart(
    forecast: Forecast, rows: slice, view: str, width: int, height: int, in_ascii: bool = True
) -> Chart:
    """The chart of these rows in one of VIEWS. `height` includes the lines around the plot."""
    room = max(height - _TITLE_AND_AXIS, 2)
    has_strip = forecast.basis(rows) is not Basis.NONE and room > LEAST_PLOT_ROWS
    plot_height = room - 1 if has_strip else room
    drawing = VIEWS[view](Canvas(forecast, rows, width, plot_height, in_ascii))
    plot = drawing.plot
    under = []
    if has_strip:
        under.append(plot.strip("path", who_hears(forecast, rows, plot)))
    return Chart(forecast, plot, plot.title(drawing.title, drawing.keys), plot.lines(), under)


def who_hears(forecast: Forecast, rows: slice, plot: Plot) -> list[StripCell]:
    """For each column of the plot, who hears whom at the angle that is drawn."""
    stretches = [_WHO_HEARS[code] for code in forecast.path_codes[rows][plot.centres].tolist()]
    if forecast.sked.is_echo:
        return [one._replace(label=_FOR_AN_ECHO.get(one.label, "")) for one in stretches]
    return stretches


def suitable_views(forecast: Forecast, rows: slice) -> list[str]:
    """The views that say something of these rows. The first is the one to open on."""
    sked = forecast.sked
    is_angle_known = sked.is_linear and not forecast.unsure[rows].all()
    kinds = {reading.kind for reading in readings_of_dx(sked)}
    has_snr = not np.isnan(forecast.level_db[HOME, rows]).all()

    views = []
    if sked.is_linear:
        views = ["mismatch", "polarity", "loss"]
        if is_angle_known and not sked.home.antenna.is_fixed:
            views = ["polarity", "mismatch", "loss"]
        if not sked.is_microwave:
            views.append("rotation")
    if has_snr:
        has_no_nulls = not sked.is_linear or sked.is_microwave
        has_decodes = any(kind.sets_level for kind in kinds)
        follows_angles = is_angle_known and any(kind.is_angle for kind in kinds)
        is_first = has_no_nulls or (has_decodes and not follows_angles)
        views.insert(0 if is_first else 1, "snr")
    if forecast.basis(rows) is not Basis.NONE:
        views.append("chance")
    if sked.is_linear and not sked.is_echo:
        views.append("offset")
    if sked.freq_mhz >= _SPREAD_MATTERS_MHZ or not sked.is_linear:
        views.append("spread")
    return [*views, "elevation"]
