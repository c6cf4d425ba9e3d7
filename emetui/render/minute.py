"""One minute in full: `now`, a line of `watch`, and the monitor's figures."""

from collections.abc import Mapping
from datetime import tzinfo

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.forecast import Forecast
from emetui.core.geometry import Look
from emetui.core.span import as_datetime, stamp
from emetui.render import words
from emetui.render.answer import Situation, answer
from emetui.render.guesses import guess_label
from emetui.render.lines import Line, Piece, flowed, indented, text_of, wrapped
from emetui.render.table import row_class


def bearing(forecast: Forecast, look: Look, t: float) -> str:
    """The Moon's azimuth and elevation at the time `t`, in words.

    It is interpolated between the rows, so that it follows the seconds as WSJT-X's does.
    """
    row = forecast.row_at(t) or 0
    rows = slice(row, row + 2)
    unwrapped_az_deg = np.unwrap(look.az_deg[rows], period=360)
    az_deg = np.interp(t, forecast.t[rows], unwrapped_az_deg) % 360
    el_deg = np.interp(t, forecast.t[rows], look.el_deg[rows])
    return words.bearing(az_deg, el_deg)


def echo_figures(forecast: Forecast, t: float) -> dict[str, str]:
    """Doppler, spread and delay at the time `t`, by their labels.

    They are interpolated between the rows, since at 10 GHz Doppler moves by the second.
    """

    def at_t(column: Floats) -> float:
        return float(np.interp(t, forecast.t, column))

    return {
        "Doppler": f"{words.signed(at_t(forecast.doppler_hz))} Hz",
        "own echo": f"{words.signed(at_t(forecast.echo_doppler_hz))} Hz",
        "spread": f"{at_t(forecast.spread_hz):.1f} Hz",
        "delay": f"{at_t(forecast.delay_s):.2f} s",
    }


def figures(pairs: Mapping[str, str]) -> Line:
    """One line of values, each after its dimmed label."""
    line: Line = []
    for label, value in pairs.items():
        gap = "  " if line else ""
        line += [(f"{gap}{label} ", "dim"), (value, "")]
    return line


def now_lines(
    forecast: Forecast, situation: Situation, width: int, zone: tzinfo | None
) -> list[Line]:
    """What `emetui now` prints of the forecast's first row. The later rows give the outlook."""
    t = float(forecast.t[0])
    said = answer(forecast, 0, situation)
    lines: list[Line] = [
        [(words.path_title(forecast.sked) + words.basis(forecast.sked), "strong")],
        [(f"{as_datetime(t):%a %d %b %Y %H:%M} UTC{words.local(t, zone)}", "")],
        [],
    ]
    lines += flowed([said.badge, *([piece] for piece in said.chance_line + said.expected)], width)
    lines += flowed([[piece] for piece in said.advice + said.later], width)
    lines += indented(wrapped(text_of(said.trust).strip(), width - 1, "dim"))
    lines.append([])
    if forecast.up[0]:
        lines += _both_ways(forecast)
        lines.append([])
    bearings = {
        "Moon here": bearing(forecast, forecast.home, t),
        "DX": bearing(forecast, forecast.dx, t),
    }
    lines.append(figures(bearings))
    lines.append(figures(_twist_figures(forecast)))
    lines.append(figures(echo_figures(forecast, t)))
    return lines + conditions(forecast, 0)


def _both_ways(forecast: Forecast) -> list[Line]:
    """How each end hears in the first row: the angle, the loss, its class and the SNR."""
    labels = ["Your echo"] if forecast.sked.is_echo else ["You hear", "DX hears"]
    lines: list[Line] = []
    if guess := guess_label(forecast, 0):
        lines.append([(f"{guess.capitalize()}:", "warn")])
    for end, label in enumerate(labels):
        lines.append([(label.ljust(10), "dim"), _one_way(forecast, end)])
    return lines


def _one_way(forecast: Forecast, end: int) -> Piece:
    angle_deg = forecast.pol_deg[end, 0]
    class_word, role = row_class(forecast, 0, end)
    parts = [f"{forecast.loss_db[end, 0]:4.1f} dB lost  {class_word:4}"]
    if not np.isnan(angle_deg):
        parts.insert(0, f"{words.signed(angle_deg):>3} deg")
    if not np.isnan(forecast.snr_db[end, 0]):
        parts.append(f"SNR {forecast.snr_db[end, 0]:.1f} dB")
    return "  ".join(parts), role


def _twist_figures(forecast: Forecast) -> dict[str, str]:
    """The offset in the first row, and the Faraday rotation if there is a path."""
    twist = {
        "Dpol": f"{forecast.offset_deg[0]:z.1f} deg",
        "MNR": f"{forecast.mnr_db[0]:.1f} dB",
    }
    if forecast.up[0]:
        sigma_deg = forecast.faraday_sigma_deg[0]
        twist["Faraday"] = f"{forecast.faraday_deg[0]:z.0f} +-{sigma_deg:.0f} deg"
    return twist


def conditions(forecast: Forecast, row: int) -> list[Line]:
    """Two lines: where the Moon is, and what that does to the path's loss and noise."""
    moon = {
        "Distance": f"{forecast.distance_km[row]:,.0f} km",
        "declination": f"{forecast.declination_deg[row]:z.1f} deg",
        "Sun": f"{forecast.sun_sep_deg[row]:.0f} deg away",
    }
    path = {
        "Path loss": f"{forecast.path_loss_db[row]:.1f} dB",
        "Tsky": f"{forecast.tsky_k[row]:.0f} K",
        "Dgrd": f"{forecast.degradation_db[row]:z.1f} dB",
    }
    return [figures(moon), figures(path)]


def watch_line(forecast: Forecast, row: int, situation: Situation, zone: tzinfo | None) -> Line:
    """The line that `emetui watch` prints for one minute."""
    sked = forecast.sked
    t = forecast.t[row]
    when = stamp(t) + words.local(t, zone)
    line: Line = [(f"{when} {sked.dx.name} {words.megahertz(sked.freq_mhz)} ", "dim")]
    if not forecast.up[row]:
        return [*line, ("NO MOON", "dim")]
    said = answer(forecast, row, situation)
    line += [(said.headline, said.role), *said.chance_line, *said.advice, *said.expected]
    if sked.is_linear and not forecast.unsure[row]:
        angle = words.signed(forecast.home_pol_deg[row])
        sigma_deg = forecast.faraday_sigma_deg[row]
        locked = " locked" if forecast.locked[row] else ""
        line.append((f" RX {angle} +-{sigma_deg:.0f}{locked}", ""))
    return line
