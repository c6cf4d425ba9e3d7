"""The side pane of a wide terminal: both stations, the pass, and who has been heard."""

from functools import lru_cache

from emetui.core.forecast import Forecast
from emetui.core.geometry import Look
from emetui.core.plan.passes import summarise
from emetui.core.span import whole_minute
from emetui.core.station import Station
from emetui.monitor.state import State
from emetui.monitor.view import View
from emetui.render import words
from emetui.render.lines import Line, rule, wrapped
from emetui.studies import heard

_ANTENNAS = {
    "HV": "switched H or V",
    "xpol": "crossed yagis",
    "rot": "rotatable",
    "circ": "circular",
}
_HOW = " With --wsjtx 2237, decodes come here and lock the forecast."


def side_lines(state: State, row: int, width: int) -> list[Line]:
    view = state.view
    if view is None:
        return []
    forecast, sked = view.forecast, view.sked
    # The monitor has home's Moon by the second.
    here = None if state.live else forecast.home
    lines = _station(sked.home, here, row, forecast.home_noise_k[row])
    if not sked.is_echo:
        lines += [[], *_station(sked.dx, forecast.dx, row, forecast.dx_noise_k[row])]
    lines += [[], rule([("The path", "title")], width), *_path(forecast, row, state.live)]
    if rows := view.pass_at(row):
        lines += [[], *_pass(forecast, rows.start, rows.stop, width)]
    lines += [[], rule([("Heard lately", "title")], width)]
    nobody = wrapped("Nobody yet." + _HOW * ("WSJT-X" not in state.links), width, "dim")
    return lines + (_heard(view, whole_minute(state.now_s)) or nobody)


def _pair(name: str, value: str) -> Line:
    return [(f"{name:9}", "dim"), (value, "")]


def _station(station: Station, look: Look | None, row: int, noise_k: float) -> list[Line]:
    lines = [[(words.station(station), "strong")]]
    if look is not None:
        lines.append(_pair("Moon", words.bearing(look.az_deg[row], look.el_deg[row])))
    lines.append(_pair("Antenna", _ANTENNAS.get(station.antenna.kind, f"fixed {station.antenna}")))
    if station.rig:
        noise = f" {noise_k:.0f} K" if noise_k > 0 else ""
        power_and_gain = f"{station.rig.power_w:g} W {station.rig.gain_dbi:.0f} dBi"
        lines.append(_pair("Rig", power_and_gain + noise))
    return lines


def _path(forecast: Forecast, row: int, is_live: bool) -> list[Line]:
    # The monitor has these by the second.
    echo = [
        _pair("Doppler", f"{words.signed(forecast.doppler_hz[row])} Hz"),
        _pair("Spread", f"{forecast.spread_hz[row]:.1f} Hz"),
    ]
    twist = _pair("Dpol", f"{forecast.offset_deg[row]:z.1f} deg, MNR {forecast.mnr_db[row]:.1f}")
    return [
        *[twist] * forecast.sked.is_linear,
        *echo * (not is_live),
        _pair("Dgrd", f"{forecast.degradation_db[row]:z.1f} dB, Tsky {forecast.tsky_k[row]:.0f} K"),
        _pair("Sun", f"{forecast.sun_sep_deg[row]:.0f} deg away"),
    ]


@lru_cache(maxsize=1)
def _pass(forecast: Forecast, start: int, stop: int, width: int) -> list[Line]:
    summary = summarise(forecast, slice(start, stop))
    lines = [
        rule([("Part of a pass" if summary.is_part else "The whole pass", "title")], width),
        _pair("Moon", f"{words.clock(summary.start_s)} to {words.clock(summary.end_s)}"),
    ]
    return lines + [_pair("Mean", f"{words.chance(summary.chance)} two-way")] * forecast.has_odds


@lru_cache(maxsize=1)
def _heard(view: View, now_s: float) -> list[Line]:
    lines: list[Line] = []
    for one in heard.lately(view.sked_now, now_s):
        snr = "" if one.snr_db is None else f"{words.signed(one.snr_db)} dB"
        angle = "" if one.pol_deg is None else f"{words.signed(one.pol_deg)} deg"
        who = [(f"{one.station.name:8} ", "strong"), (words.clock(one.last_s), "dim")]
        lines.append([*who, (f" {snr:>6} {angle:>7}", "")])
    return lines and [[("H", "key"), (" shows who hears you", "dim")], *lines]
