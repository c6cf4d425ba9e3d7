"""One minute in full: `emetui now`, the live monitor and the link budget."""

import numpy as np

from emetui.core.forecast import Forecast
from emetui.core.plan.outlook import Outlook, outlook
from emetui.core.polarity import Path
from emetui.core.sked import Sked
from emetui.core.span import as_datetime, stamp
from emetui.render import status, words
from emetui.render.lines import Line, spread, text_of, wrapped


def moon_line(forecast: Forecast, row: int, ahead: Outlook, t: float) -> Line:
    """At the time `t` within the row's minute, so that it reads as WSJT-X's does."""
    rows = slice(row, row + 2)
    line: Line = [("Moon", "dim")]
    for name, look in (("here", forecast.home), ("DX", forecast.dx)):
        az = np.interp(t, forecast.t[rows], np.unwrap(look.az_deg[rows], period=360)) % 360
        el = np.interp(t, forecast.t[rows], look.el_deg[rows])
        line += [(f"  {name} ", "dim"), (f"az {az:.1f} el {el:z.1f}", "")]
    if forecast.up[row] and ahead.moonset:
        sets_s = forecast.t[ahead.moonset]
        line += [("  sets ", "dim"), (f"{words.clock(sets_s)}", "")]
        line += [(f" in {words.duration(sets_s - forecast.t[row])}", "")]
    return line


def echo_line(forecast: Forecast, t: float) -> Line:
    """Between the rows, since at 10 GHz Doppler moves by the second."""

    def at(name: str) -> float:
        return float(np.interp(t, forecast.t, getattr(forecast, name)))

    return _figures(
        ("Doppler", f"{words.signed(at('doppler_hz'))} Hz"),
        ("own echo", f"{words.signed(at('echo_doppler_hz'))} Hz"),
        ("spread", f"{at('spread_hz'):.1f} Hz"),
        ("delay", f"{at('delay_s'):.2f} s"),
    )


def change_line(forecast: Forecast, row: int, ahead: Outlook) -> Line:
    if forecast.unsure[row]:
        return []
    if ahead.change is None:
        return [("Steady to moonset" if ahead.moonset else "No change in sight", "dim")]
    then, at_s = Path(forecast.path_codes[ahead.change]), forecast.t[ahead.change]
    mark = "?" if forecast.unsure[ahead.change] else ""
    wait = f"In {words.duration(at_s - forecast.t[row])}: "
    return [(wait, "dim"), (words.PATH_WORDS[then] + mark, words.PATH_ROLES[then])]


def turn_line(
    sked: Sked, now_s: float, home_first: bool, has_moon: bool, replay: str, bell: str, width: int
) -> Line:
    sending, left_s = sked.mode.turn(now_s, home_first)
    turn = (" MY TURN: SEND ", "dead cursor") if sending else (" DX SENDS: LISTEN ", "good cursor")
    if not has_moon:
        turn = "my period" if sending else "DX's period", "dim"
    period = f"{sked.submode.label}, I go {'1st' if home_first else '2nd'}"
    left: Line = [(f"{as_datetime(now_s):%H:%M:%S} UTC  ", "strong"), turn]
    left += [(f" {left_s:3} s left", "strong"), (f"  {replay}", "warn")]
    return spread(left, [(bell + period, "dim")], width)


def _figures(*pairs: tuple[str, str]) -> Line:
    line: Line = []
    for name, value in pairs:
        line += [("  " * bool(line) + name + " ", "dim"), (value, "")]
    return line


def now_lines(forecast: Forecast, next_s: float | None, width: int) -> list[Line]:
    """For the first row; the others give the outlook."""
    ahead, t = outlook(forecast, 0), float(forecast.t[0])
    lines: list[Line] = [
        [(words.path_title(forecast.sked) + words.basis(forecast.sked), "strong")],
        [(f"{as_datetime(t):%a %d %b %Y %H:%M} UTC", "")],
        [],
    ]
    if forecast.up[0]:
        trust = status.trust(forecast, 0, ahead, "lock with --readings, or r in the app.")
        lines += [status.verdict(forecast, 0), *wrapped(text_of(trust), width, trust[0][1]), []]
        lines += [*_both_ways(forecast), []]
    else:
        lines += [[(status.no_moon(next_s, t), "warn")], []]
    twist = [("Offset (Dpol)", f"{forecast.offset_deg[0]:z.1f} deg")]
    twist += [("MNR", f"{forecast.mnr_db[0]:.1f} dB")]
    if forecast.up[0]:
        twist += [("Faraday", f"{forecast.faraday_deg[0]:z.0f} deg")]
    return [
        *lines,
        moon_line(forecast, 0, ahead, t),
        _figures(*twist),
        echo_line(forecast, t),
        *conditions(forecast, 0),
    ]


def _both_ways(forecast: Forecast) -> list[Line]:
    lines = []
    for name, side in (("I hear", "home"), ("DX hears", "dx")):
        angle, loss, kind, snr = (
            getattr(forecast, f"{side}_{what}")[0]
            for what in ("pol_deg", "loss_db", "class", "snr_db")
        )
        text = "" if np.isnan(angle) else f"{words.signed(angle):>3} deg  "
        text += f"{loss:4.1f} dB lost  {kind}" + "?" * bool(forecast.unsure[0])
        text += "" if np.isnan(snr) else f"  SNR {snr:.1f} dB"
        lines.append([(name.ljust(10), "dim"), (text, str(kind))])
    return lines


def conditions(forecast: Forecast, row: int) -> list[Line]:
    return [
        _figures(
            ("Distance", f"{forecast.distance_km[row]:,.0f} km"),
            ("declination", f"{forecast.declination_deg[row]:z.1f} deg"),
            ("Sun", f"{forecast.sun_sep_deg[row]:.0f} deg away"),
        ),
        _figures(
            ("Path loss", f"{forecast.path_loss_db[row]:.1f} dB"),
            ("sky", f"{forecast.tsky_k[row]:.0f} K"),
            ("degradation", f"{forecast.degradation_db[row]:z.1f} dB"),
        ),
    ]


def watch_line(forecast: Forecast, row: int) -> Line:
    sked, t = forecast.sked, forecast.t[row]
    line: Line = [(f"{stamp(t)} {sked.dx.name} {words.megahertz(sked.freq_mhz)} ", "dim")]
    if not forecast.up[row]:
        return [*line, ("No common Moon.", "dim")]
    line += status.verdict(forecast, row, terse=True)
    if sked.is_linear and not forecast.unsure[row]:
        angle, sigma = words.signed(forecast.home_pol_deg[row]), forecast.faraday_sigma_deg[row]
        line.append((f" RX {angle} +-{sigma:.0f}" + " locked" * bool(forecast.locked[row]), ""))
    return line
