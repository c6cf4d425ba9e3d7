"""The views of a pass that draw the angle, or its loss. They draw a guessed angle too."""

from typing import NamedTuple

import numpy as np

from emetui.core import uncertainty
from emetui.core.antenna import Planes
from emetui.core.arrays import Bools, Floats, continuous, fold
from emetui.core.contact.signs import readings_of_dx
from emetui.core.level import Basis
from emetui.core.polarity import Direction, decode_limit_deg
from emetui.core.sked import DX, HOME
from emetui.render.charts import glyphs
from emetui.render.charts.canvas import ROLES, Canvas, Drawing, mark_reading, with_deaf_key
from emetui.render.charts.plot import BAND_KEY, DECODE, Plot, key, thin_zone
from emetui.render.charts.scales import Scale
from emetui.render.lines import Line
from emetui.render.table import row_class

_NO_ANGLE = "A circular signal has no polarity to draw"
_STEPS_ACROSS_THE_BAND = np.linspace(-uncertainty.SIGMAS, uncertainty.SIGMAS, 15)[:, None]
_ROW_STEPS_DEG = (5, 10, 15, 30, 45, 60, 90)
"""With one of these from row to row, each null has a row of its own."""


class _Trace(NamedTuple):
    """One end's curve."""

    end: int
    values: Floats
    name: str
    fails: Bools | None = None
    """Where that end does not decode."""


def _curves(
    canvas: Canvas, plot: Plot, title: str, traces: list[_Trace], band: uncertainty.Range
) -> Drawing:
    """Draw the curves, and the band around home's. A guess gets no band: it would fill the plot."""
    plot.band(np.where(canvas.is_guess, np.nan, band.low), band.high)
    for trace in traces:
        roles = np.full(len(trace.values), ROLES[trace.end], object)
        if trace.fails is not None:
            roles[trace.fails] = "dead bold"
        plot.curve(trace.values, roles[plot.centres].tolist(), trace.name)
    return Drawing(plot, title, [BAND_KEY] if plot.has_band else [])


def _loss_range_db(canvas: Canvas, way: Direction) -> uncertainty.Range:
    """The least and the greatest loss within the band of the angle."""
    sigma_deg = canvas.part(canvas.forecast.faraday_sigma_deg)
    losses_db = way.loss_db(_STEPS_ACROSS_THE_BAND * sigma_deg)
    return uncertainty.Range(losses_db.min(axis=0), losses_db.max(axis=0))


def _fails(canvas: Canvas, end: int) -> Bools:
    """Where an end is not expected to decode, at the angle that is drawn."""
    forecast = canvas.forecast
    return np.asarray(canvas.part(forecast.loss_db[end] >= forecast.margins_db[end]))


def mismatch(canvas: Canvas) -> Drawing:
    """A lane for each direction, with bars that are tall where the polarity matches.

    Two curves of this would cross twice in every turn, and be hard to follow.
    """
    plot = canvas.plot(Scale(bottom=90, top=0))
    if not canvas.forecast.sked.is_linear:
        return Drawing(plot, _NO_ANGLE, [])
    ends = canvas.ends[::-1]
    # If the rows do not divide evenly, home gets the one left over.
    heights = [len(rows) for rows in np.array_split(range(plot.height), len(ends))]
    fails = False
    for end, height in zip(ends, heights, strict=True):
        fails |= lane(canvas, plot, end, height, canvas.name(end))
    keys = [key((glyphs.no_decode(canvas.in_ascii) * 2, "dead?"), "no decode")] if fails else []
    keys.append([("  taller is better", "dim")])
    return Drawing(plot, "Degrees off the antenna", keys)


def lane(canvas: Canvas, plot: Plot, end: int, height: int, name: str) -> bool:
    """Add one end's bars under those that the plot has, in the table's colours.

    Return whether there is a time at which that end does not decode.
    """
    forecast = canvas.forecast
    first_row, _, _ = canvas.rows.indices(len(forecast))
    roles = np.array([row_class(forecast, first_row + index, end)[1] for index in plot.centres])
    fails = roles == "dead"
    off_deg = _off_antenna_deg(forecast.directions(canvas.rows)[end])[plot.centres]
    bars = glyphs.bars(1 - off_deg / 90, fails, height, canvas.in_ascii)
    plot.paint(len(plot.labels), bars, [f"{role}?" for role in roles])

    labels = [""] * height
    labels[-1] = "90"
    labels[0] = f"{name:3} 0" if len(name) <= 3 else name
    plot.labels += labels
    return bool(fails.any())


def _off_antenna_deg(way: Direction) -> Floats:
    """The mismatch; for an antenna that can choose, the one that would cost what it loses."""
    if way.receiver.receives is Planes.ONE:
        return abs(way.mismatch_deg)
    return _angle_that_costs_deg(way.loss_db())


def _angle_that_costs_deg(loss_db: Floats) -> Floats:
    coupling = np.minimum(10 ** (-loss_db / 20), 1)
    return np.asarray(np.degrees(np.arccos(coupling)))


def polarity(canvas: Canvas) -> Drawing:
    """The angles themselves, for an antenna that can follow them."""
    sked = canvas.forecast.sked
    bottom_deg = -90.0
    if canvas.height % 2 == 0:
        # H must have a row. So the row of -90 goes, which is the same angle as +90.
        bottom_deg += 180 / canvas.height
    plot = canvas.plot(Scale(bottom_deg, top=90))
    plot.period = 180
    if not sked.is_linear:
        return Drawing(plot, _NO_ANGLE, [])

    to_home, to_dx = canvas.forecast.directions(canvas.rows)
    if sked.home.antenna.sends is Planes.ONE:
        arrivals_deg = to_home.arrival_deg, to_dx.arrival_deg
        traces = [_Trace(end, arrivals_deg[end], canvas.name(end)) for end in canvas.ends]
    else:
        traces = [_Trace(HOME, to_home.arrival_deg, "arrives")]
        if sked.dx.antenna.receives is Planes.ONE:
            traces.insert(0, _Trace(DX, to_dx.tx_deg, "send"))
    reach_deg = uncertainty.SIGMAS * canvas.part(canvas.forecast.faraday_sigma_deg)
    band = uncertainty.Range(to_home.arrival_deg - reach_deg, to_home.arrival_deg + reach_deg)
    drawing = _curves(canvas, plot, "Degrees from H", traces, band)
    for reading in readings_of_dx(sked):
        if reading.kind.is_angle:
            angle_deg = canvas.forecast.as_logged_deg(reading.value)
            mark_reading(canvas, drawing, reading, angle_deg, DECODE, "read")
    return drawing


def loss(canvas: Canvas) -> Drawing:
    """The polarity loss at each end, drawn as a negative gain so that the top is best."""
    forecast = canvas.forecast
    to_home, _ = forecast.directions(canvas.rows)
    deepest_db = to_home.receiver.isolation_db
    step_db = deepest_db / (canvas.height - 1)
    if step_db > 1:
        step_db = np.ceil(step_db)
    plot = canvas.plot(Scale(bottom=-step_db * (canvas.height - 1), top=0))
    if forecast.basis(canvas.rows) is not Basis.NONE:
        plot.threshold(-canvas.part(forecast.margins_db).max(axis=0))
    traces = [
        _Trace(end, -canvas.part(forecast.loss_db[end]), canvas.name(end), _fails(canvas, end))
        for end in canvas.ends
    ]
    least_db, most_db = _loss_range_db(canvas, to_home)
    band = uncertainty.Range(-most_db, -least_db)
    return with_deaf_key(_curves(canvas, plot, "Lost to polarity, dB", traces, band))


def rotation(canvas: Canvas) -> Drawing:
    """The total rotation both ways, unfolded, over the zones in which home does not decode."""
    forecast = canvas.forecast
    offset_deg = continuous(canvas.part(forecast.offset_deg))
    faraday_deg = canvas.part(forecast.faraday_deg)
    twists_deg = np.array([faraday_deg + offset_deg, faraday_deg - offset_deg])
    to_home, _ = forecast.directions(canvas.rows)

    scale = _scale_of_nulls(float(twists_deg.min()), float(twists_deg.max()), canvas.height)
    plot = canvas.plot(scale) if scale else canvas.plot_around(twists_deg)
    keys = []
    are_fixed = to_home.sender.is_fixed and to_home.receiver.is_fixed
    if scale and are_fixed and forecast.basis(canvas.rows) is not Basis.NONE:
        keys = _no_decode_zones(plot, to_home)

    reach_deg = uncertainty.SIGMAS * canvas.part(forecast.faraday_sigma_deg)
    band = uncertainty.Range(twists_deg[HOME] - reach_deg, twists_deg[HOME] + reach_deg)
    traces = [
        _Trace(end, twists_deg[end], canvas.name(end), _fails(canvas, end)) for end in canvas.ends
    ]
    drawing = _curves(canvas, plot, "Total rotation, degrees", traces, band)
    return with_deaf_key(drawing._replace(keys=keys + drawing.keys))


def _no_decode_zones(plot: Plot, way: Direction) -> list[Line]:
    """Draw a zone about each null, labelled with its angle. Return any key that the zones need."""
    limit_deg = float(np.median(decode_limit_deg(way.margin_db, way.receiver)))
    off_deg = abs(fold(plot.levels + way.sender.angle_deg - way.receiver.angle_deg))
    if limit_deg >= 90:
        return []
    are_thin = plot.levels[0] - plot.levels[1] > 3 * (90 - limit_deg)
    plot.zones(off_deg >= limit_deg, are_thin=are_thin)
    if np.count_nonzero(off_deg == 90) > 1:
        plot.labels = [f"{level:z.0f}" for level in plot.levels]
        for row in np.flatnonzero(off_deg != 90):
            plot.labels[row] = ""
    mark, role = thin_zone(plot.in_ascii)
    return [key((mark * 2, role), "no decode")] if are_thin else []


def _scale_of_nulls(low_deg: float, high_deg: float, height: int) -> Scale | None:
    """The tightest scale that has a row for every 90 degrees; None if there are too few rows."""
    for step_deg in _ROW_STEPS_DEG:
        bottom_deg = 90 + step_deg * np.floor((low_deg - 90) / step_deg + 0.5)
        top_deg = bottom_deg + step_deg * (height - 1)
        if top_deg + step_deg / 2 >= high_deg:
            spare_deg = step_deg * max((top_deg - high_deg) // step_deg // 2, 0)
            return Scale(float(bottom_deg - spare_deg), float(top_deg - spare_deg))
    return None
