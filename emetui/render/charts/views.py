"""The views of a pass: what each one draws on its plot. Those of the angle are in `angle_views`."""

from collections.abc import Callable

import numpy as np

from emetui.core.arrays import Floats, continuous
from emetui.core.contact.signs import readings_of_dx
from emetui.core.level import Basis
from emetui.core.reading import Reading
from emetui.core.sked import DX, HOME
from emetui.render import words
from emetui.render.charts import angle_views
from emetui.render.charts.canvas import ROLES, Canvas, Drawing, mark_reading, with_deaf_key
from emetui.render.charts.plot import BAND_KEY, DECODE, SILENCE, Plot
from emetui.render.charts.scales import Scale, round_scale, threshold_scale
from emetui.render.lines import Line

_REPORT = ("r", "dx")
_DPOL_KEY: Line = [("  best near 0 and 90, worst near 45", "dim")]
_HEADROOM_DB = 2
"""What a plot of the SNR shows beyond the strongest signal, and beyond the threshold."""


def _snr(canvas: Canvas) -> Drawing:
    forecast = canvas.forecast
    sked = forecast.sked
    snr_db = canvas.part(forecast.snr_db)
    if np.isnan(snr_db).all():
        return Drawing(canvas.plot(Scale(-30, 0)), "No SNR: that needs both rigs, or decodes", [])
    readings = [reading for reading in readings_of_dx(sked) if reading.kind.unit == "dB"]
    band = forecast.snr_range_db(HOME, canvas.rows)

    plot = canvas.plot(_snr_scale(canvas, readings))
    plot.threshold(_threshold_db(canvas))
    plot.band(*band)
    for end in canvas.ends:
        if not np.isnan(snr_db[end]).all():
            _snr_curve(canvas, plot, end)

    whose = "Your echo" if sked.is_echo else f"{sked.dx.name} here"
    drawing = Drawing(plot, f"{whose}, dB", [])
    for reading in readings:
        if not reading.kind.is_at_home:
            mark_reading(canvas, drawing, reading, reading.value, _REPORT, "report")
        elif not reading.kind.was_heard:
            mark_reading(canvas, drawing, reading, None, SILENCE, "silent")
        else:
            mark_reading(canvas, drawing, reading, reading.value, DECODE, "decoded")
    if plot.has_band:
        drawing.keys.append(BAND_KEY)
    return with_deaf_key(drawing)


def _threshold_db(canvas: Canvas) -> Floats:
    """The threshold to draw. NaN if the operator gave a margin, since the answer goes by that."""
    threshold_db = canvas.part(canvas.forecast.needed_db)
    if canvas.forecast.sked.margin_db is not None:
        return np.full_like(threshold_db, np.nan)
    return threshold_db


def _snr_scale(canvas: Canvas, readings: list[Reading]) -> Scale:
    """A scale that holds the threshold and all above it. A null's depth matters little."""
    t = canvas.part(canvas.forecast.t)
    snr_db = canvas.part(canvas.forecast.snr_db)
    threshold_db = float(np.median(canvas.part(canvas.forecast.needed_db)))
    heard_db = [
        reading.value
        for reading in readings
        if reading.kind.is_snr
        and t[0] <= reading.t <= t[-1]
        and canvas.forecast.verdicts.get(reading) != "wild"
    ]
    strongest_db = float(np.nanmax(snr_db))
    high_db = max([strongest_db + _HEADROOM_DB, *heard_db])
    low_db = threshold_db - _HEADROOM_DB
    if strongest_db < threshold_db or canvas.forecast.sked.is_microwave:
        # Then what lies under the threshold is no passing null, but the signal itself.
        low_db = min(low_db, float(np.nanmin(snr_db)))
    return threshold_scale(low_db, high_db, threshold_db, canvas.height)


def _snr_curve(canvas: Canvas, plot: Plot, end: int) -> None:
    snr_db = canvas.part(canvas.forecast.snr_db[end])
    roles = np.full(len(snr_db), ROLES[end], object)
    roles[snr_db < _threshold_db(canvas)] = "dead bold"
    # Home's needs no name, since the title has it.
    plot.curve(snr_db, roles[plot.centres].tolist(), "at DX" if end == DX else "")


def _chance(canvas: Canvas) -> Drawing:
    forecast = canvas.forecast
    if forecast.basis(canvas.rows) is Basis.NONE:
        return Drawing(
            canvas.plot(Scale(0, 100)), "No chance: that needs both rigs, or decodes", []
        )
    chance = canvas.part(forecast.two_way_chance)
    plot = canvas.plot(Scale(bottom=50 if chance.min() >= words.EVEN else 0, top=100))
    roles = [words.chance_role(share) for share in chance[plot.centres].tolist()]
    plot.area(100 * chance)
    plot.curve(100 * chance, [f"{role} bold" for role in roles])
    if forecast.sked.is_echo:
        return Drawing(plot, "Chance of an echo, %", [])
    return Drawing(plot, "Both hear in one period, %", [])


def _offset(canvas: Canvas) -> Drawing:
    offset_deg = continuous(canvas.part(canvas.forecast.offset_deg))
    plot = canvas.plot_around(offset_deg)
    plot.zero_line()
    plot.curve(offset_deg, ROLES[HOME])
    return Drawing(plot, "Dpol, degrees", [_DPOL_KEY])


def _elevation(canvas: Canvas) -> Drawing:
    forecast = canvas.forecast
    el_deg = canvas.part(np.array([forecast.home_el_deg, forecast.dx_el_deg]))
    plot = canvas.plot(round_scale(0, float(el_deg.max()), canvas.height, from_low=True))
    for end in canvas.ends:
        plot.curve(el_deg[end], ROLES[end], canvas.name(end))
    return Drawing(plot, "The Moon's elevation, degrees", [])


def _spread(canvas: Canvas) -> Drawing:
    spread_hz = canvas.part(canvas.forecast.spread_hz)
    plot = canvas.plot(round_scale(0, float(spread_hz.max()), canvas.height, from_low=True))
    plot.area(spread_hz)
    plot.curve(spread_hz, ROLES[HOME])
    return Drawing(plot, "Spread, Hz", [[("  lowest is best", "dim")]])


VIEWS: dict[str, Callable[[Canvas], Drawing]] = {
    "mismatch": angle_views.mismatch,
    "polarity": angle_views.polarity,
    "rotation": angle_views.rotation,
    "offset": _offset,
    "loss": angle_views.loss,
    "elevation": _elevation,
    "chance": _chance,
    "snr": _snr,
    "spread": _spread,
}
