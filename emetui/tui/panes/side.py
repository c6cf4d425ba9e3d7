"""The side pane of a wide terminal: both stations, the path, the pass, and who was heard."""

from collections.abc import Callable

import numpy as np

from emetui.core.forecast import Forecast, predict
from emetui.core.geometry import Look
from emetui.core.span import whole_minute
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import State
from emetui.monitor.view import View
from emetui.render import words
from emetui.render.lines import Line, rule, wrapped
from emetui.studies import heard
from emetui.tui.heard_list import listener_of
from emetui.tui.panes.moon_graph import FRAME_LINES, moon_graph
from emetui.tui.widgets.lines_view import LinesView, has_unicode, typeset

# The lines that each station's bars may take in the graph of the Moon's height.
_FEWEST_BAR_LINES = 2
_MOST_BAR_LINES = 6


class SidePane(LinesView):
    """What the narrow screen has no room for. Its graph grows with the height."""

    def __init__(self, monitor: Monitor, cursor_row: Callable[[], int]) -> None:
        super().__init__(id="side", title="At a glance", snug=False)
        self._monitor = monitor
        self._cursor_row = cursor_row
        self._listed_for: object = None
        self._listed: list[Line] = []

    def lines(self, width: int, height: int) -> list[Line]:
        state = self._monitor.state
        if state.view:
            return typeset(self, self._for_the_path(state, state.view, width, height))
        if state.query.home.name:
            return typeset(self, self._for_home_alone(state, width))
        return []

    def _for_the_path(self, state: State, view: View, width: int, height: int) -> list[Line]:
        """Return the lines for a path. When live, figures that the heading has are left out."""
        forecast = view.forecast
        sked = view.sked
        row = self._cursor_row()
        home_look = None if state.live else forecast.home
        above = _station(sked.home, home_look, row, forecast.home_noise_k[row])
        if not sked.is_echo:
            above += [[], *_station(sked.dx, forecast.dx, row, forecast.dx_noise_k[row])]
        above += _section("The path", _path(forecast, row, state.live), width)
        senders = self._senders(state, view) or _nobody_heard(state, width)
        below = _section("Heard lately", senders, width)

        pass_rows = view.pass_at(row)
        if pass_rows:
            t = forecast.t[pass_rows]
            times = _labelled("Moon", f"{words.clock(t[0])} to {words.clock(t[-1])}")
            above += _section("This pass", [times], width)
            spare = height - len(above) - len(below) - FRAME_LINES
            bar_lines = min(spare // 2, _MOST_BAR_LINES)
            if bar_lines >= _FEWEST_BAR_LINES:
                above += moon_graph(
                    forecast, pass_rows, row, width, bar_lines, not has_unicode(self)
                )
        return above + below

    def _senders(self, state: State, view: View) -> list[Line]:
        """Return the lines of the stations heard; cached, as the pane is drawn every second."""
        news = view, state.journal.periods, whole_minute(state.now_s)
        if news != self._listed_for:
            self._listed_for = news
            self._listed = _heard(state, view)
        return self._listed

    def _for_home_alone(self, state: State, width: int) -> list[Line]:
        try:
            sked = state.profile.path(state.profile.home_alone(state.query))
            now = predict(sked, np.array([whole_minute(state.now_s)]))
        except InputError as error:
            return wrapped(str(error), width, "dim")
        when: Line = [("w", "key"), (" shows when it is up", "dim")]
        return [*_station(sked.home, now.home, 0, noise_k=0), [], when]


def _section(title: str, lines: list[Line], width: int) -> list[Line]:
    return [[], rule([(title, "title")], width), *lines]


def _labelled(name: str, value: str) -> Line:
    return [(f"{name:9}", "dim"), (value, "")]


def _station(station: Station, look: Look | None, row: int, noise_k: float) -> list[Line]:
    lines = [[(words.station(station), "strong")]]
    if look is not None:
        lines.append(_labelled("Moon", words.bearing(look.az_deg[row], look.el_deg[row])))
    antenna = station.antenna.kind.description
    if station.antenna.is_fixed:
        antenna += f" {station.antenna}"
    lines.append(_labelled("Antenna", antenna))
    if station.rig:
        rig = f"{station.rig.power_w:g} W {station.rig.gain_dbi:.0f} dBi"
        if noise_k > 0:
            rig += f" {noise_k:.0f} K"
        lines.append(_labelled("Rig", rig))
    return lines


def _path(forecast: Forecast, row: int, is_live: bool) -> list[Line]:
    lines = []
    if forecast.sked.is_linear:
        offset = f"{forecast.offset_deg[row]:z.1f} deg, MNR {forecast.mnr_db[row]:.1f}"
        lines.append(_labelled("Dpol", offset))
    if not is_live:
        lines.append(_labelled("Doppler", f"{words.signed(forecast.doppler_hz[row])} Hz"))
        lines.append(_labelled("Spread", f"{forecast.spread_hz[row]:.1f} Hz"))
    degradation = f"{forecast.degradation_db[row]:z.1f} dB, Tsky {forecast.tsky_k[row]:.0f} K"
    lines.append(_labelled("Dgrd", degradation))
    lines.append(_labelled("Sun", f"{forecast.sun_sep_deg[row]:.0f} deg away"))
    return lines


def _heard(state: State, view: View) -> list[Line]:
    now_s = whole_minute(state.now_s)
    sked = view.sked_now
    periods = [] if state.looks_elsewhere else state.periods_since(now_s - heard.LATELY_S)
    lines: list[Line] = []
    for sender in heard.lately(sked, periods, listener_of(state, sked), state.now_s):
        snr = "" if sender.snr_db is None else f"{words.signed(sender.snr_db)} dB"
        angle = "" if sender.pol_deg is None else f"{words.signed(sender.pol_deg)} deg"
        name = (f"{sender.name:8} ", "strong")
        when = (words.clock(sender.last_s), "dim")
        lines.append([name, when, (f" {snr:>6} {angle:>7}", "")])
    if lines:
        lines.insert(0, [("H", "key"), (" shows whom to call", "dim")])
    return lines


def _nobody_heard(state: State, width: int) -> list[Line]:
    text = "Nobody yet."
    if "WSJT-X" not in state.links:
        text += " With --wsjtx 2237, decodes come here and lock the forecast."
    return wrapped(text, width, "dim")
