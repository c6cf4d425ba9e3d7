"""One minute in full: `now`, a line of `watch`, and the monitor's figures."""

from collections.abc import Mapping
from datetime import tzinfo

import numpy as np

from emetui.core.forecast import Forecast
from emetui.core.geometry import Look
from emetui.core.span import as_datetime, stamp
from emetui.render import words
from emetui.render.answer import answer
from emetui.render.lines import Line, flowed, text_of, wrapped
from emetui.render.table import row_class


def bearing(forecast: Forecast, look: Look, t: float) -> str:
    """At a time between the rows, so that it reads as WSJT-X's does."""
    row = forecast.row_at(t) or 0
    rows = slice(row, row + 2)
    az = np.interp(t, forecast.t[rows], np.unwrap(look.az_deg[rows], period=360)) % 360
    return words.bearing(az, np.interp(t, forecast.t[rows], look.el_deg[rows]))


def echo_figures(forecast: Forecast, t: float) -> dict[str, str]:
    """Between the rows, since at 10 GHz Doppler moves by the second."""

    def at(name: str) -> float:
        return float(np.interp(t, forecast.t, getattr(forecast, name)))

    return {
        "Doppler": f"{words.signed(at('doppler_hz'))} Hz",
        "own echo": f"{words.signed(at('echo_doppler_hz'))} Hz",
        "spread": f"{at('spread_hz'):.1f} Hz",
        "delay": f"{at('delay_s'):.2f} s",
    }


def figures(pairs: Mapping[str, str]) -> Line:
    line: Line = []
    for name, value in pairs.items():
        line += [("  " * bool(line) + name + " ", "dim"), (value, "")]
    return line


def now_lines(
    forecast: Forecast, next_s: float | None, width: int, zone: tzinfo | None
) -> list[Line]:
    """For the first row; the others give the outlook."""
    t, said = float(forecast.t[0]), answer(forecast, 0, next_s, "lock it with --readings.")
    lines: list[Line] = [
        [(words.path_title(forecast.sked) + words.basis(forecast.sked), "strong")],
        [(f"{as_datetime(t):%a %d %b %Y %H:%M} UTC{words.local(t, zone)}", "")],
        [],
    ]
    lines += flowed([said.badge, *([piece] for piece in said.now)], width)
    lines += [*wrapped(text_of(said.later), width), *wrapped(text_of(said.trust), width, "dim"), []]
    twist = {"Dpol": f"{forecast.offset_deg[0]:z.1f} deg", "MNR": f"{forecast.mnr_db[0]:.1f} dB"}
    if forecast.up[0]:
        lines += [*_both_ways(forecast), []]
        within = f"+-{forecast.faraday_sigma_deg[0]:.0f}"
        twist["Faraday"] = f"{forecast.faraday_deg[0]:z.0f} {within} deg"
    here, there = (bearing(forecast, look, t) for look in (forecast.home, forecast.dx))
    lines += map(figures, [{"Moon here": here, "DX": there}, twist, echo_figures(forecast, t)])
    return lines + conditions(forecast, 0)


def _both_ways(forecast: Forecast) -> list[Line]:
    lines = []
    names = ["Your echo"] if forecast.sked.is_echo else ["You hear", "DX hears"]
    for end, name in enumerate(names):
        angle, loss, snr = (
            forecast.pol_deg[end, 0],
            forecast.loss_db[end, 0],
            forecast.snr_db[end, 0],
        )
        word, role = row_class(forecast, 0, end)
        text = "" if np.isnan(angle) else f"{words.signed(angle):>3} deg  "
        text += f"{loss:4.1f} dB lost  {word:5}" + ("" if np.isnan(snr) else f"  SNR {snr:.1f} dB")
        lines.append([(name.ljust(10), "dim"), (text, role)])
    return lines


def conditions(forecast: Forecast, row: int) -> list[Line]:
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


def watch_line(forecast: Forecast, row: int, zone: tzinfo | None) -> Line:
    sked, t = forecast.sked, forecast.t[row]
    when = stamp(t) + words.local(t, zone)
    line: Line = [(f"{when} {sked.dx.name} {words.megahertz(sked.freq_mhz)} ", "dim")]
    if not forecast.up[row]:
        return [*line, ("NO MOON", "dim")]
    said = answer(forecast, row, None, "")
    line += [(said.headline, said.role), *said.now]
    if sked.is_linear and not forecast.unsure[row]:
        angle, sigma = words.signed(forecast.home_pol_deg[row]), forecast.faraday_sigma_deg[row]
        line.append((f" RX {angle} +-{sigma:.0f}" + " locked" * bool(forecast.locked[row]), ""))
    return line
