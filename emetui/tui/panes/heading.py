"""The answer above the table: for the cursor's minute, or in the monitor for the present one."""

from functools import lru_cache

from emetui.core.forecast import Forecast
from emetui.core.span import DAY, as_datetime
from emetui.monitor.state import State
from emetui.monitor.view import View
from emetui.render import minute, words
from emetui.render.answer import Answer, answer
from emetui.render.big_digits import big_digits
from emetui.render.lines import Line, as_much_as_fits, flowed, indented, rule, width_of

_GAP = " ", ""


@lru_cache(maxsize=2)
def _answer(view: View, forecast: Forecast, row: int, moon_at: str = "") -> Answer:
    how = (
        "press r, and type the angle."
        if view.sked.measures_angles
        else "press r, and type each SNR."
    )
    next_s = None if forecast.up[row] else view.moon_after(float(forecast.t[row]))
    return answer(forecast, row, next_s, how, moon_at)


def _replay(speed: float | None) -> Line:
    return [] if speed is None else [(f"REPLAY x{speed:g} ", "warn")]


def clock(state: State, speed: float | None) -> Line:
    return [*_replay(speed), (f"{words.clock(state.now_s)}Z ", "dim")]


def at_the_cursor(state: State, row: int, width: int) -> list[Line]:
    if state.view is None:
        return [[("emetui: who hears whom off the Moon, minute by minute.", "strong")], []]
    forecast = state.view.forecast
    t, said = float(forecast.t[row]), _answer(state.view, forecast, row)
    when = words.clock(t) if 0 < t - state.now_s < DAY / 2 else words.day_and_clock(t)
    when = "Now" if row == forecast.row_at(state.now_s) else when
    # What to do matters more than the long form of the chance.
    full, brief = ([(when + " ", "strong"), *said.badge, *now] for now in (said.now, said.brief))
    lines = full if width_of(full) <= width else brief, said.later + said.trust
    return [as_much_as_fits(line, width) for line in lines]


def in_the_monitor(state: State, speed: float | None, in_ascii: bool, width: int) -> list[Line]:
    view, now_s = state.view, state.now_s
    title = [(f"{as_datetime(now_s):%H:%M:%S}Z ", "strong"), *_replay(speed)]
    if view is None or state.present is None:
        return [rule(title, width), [(" Catching up with the clock.", "dim")], [], []]
    present, row = state.present
    moon_at = minute.bearing(present, present.home, now_s)
    echo = minute.echo_figures(present, now_s)
    for name in ("Moon", "Doppler", "spread", "own echo", "delay"):
        more = [(f" {name} ", "dim"), (echo.get(name, moon_at) + " ", "")]
        title += more * (width_of(title + more) <= width - 2)
    said, turn = _answer(view, present, row, moon_at), _turn(state, present, row, in_ascii)
    room = width - width_of(turn[0]) - 1
    beside = said.badge + said.now[:1], [*said.now[1:], _GAP, *said.later], [_GAP, *said.trust]
    pairs = zip(turn, beside, strict=True)
    lines = [[*left, _GAP, *as_much_as_fits(right, room)] for left, right in pairs]
    return [rule(title, width), *lines, *indented(links(state, width - 1))]


def _turn(state: State, present: Forecast, row: int, in_ascii: bool) -> list[Line]:
    mode = present.sked.mode
    sending, left_s = mode.turn(state.now_s, state.home_first)
    name, role = ("SEND", "dead badge") if sending else ("LISTEN", "good badge")
    # Where the answer is to wait, it must name the period and give no order.
    if not present.up[row]:
        name, role = "your Tx" if sending else "DX's Tx", "dim"
    elif sending and present.has_odds and present.chance[row] < 0.5:
        name, role = "your Tx", "strong badge"
    digits = big_digits(f"{left_s:{len(str(mode.period_s))}}", in_ascii)
    labels = name, f"you {'1st' if state.home_first else '2nd'}", "bell" * state.bell
    return [
        [(f" {label:7} ", role), (f" {part}", role.removesuffix(" badge"))]
        for label, part in zip(labels, digits, strict=True)
    ]


def links(state: State, width: int) -> list[Line]:
    roles = {True: "good", False: "warn"}
    parts = [[(f"{name}: ", "dim"), (text, roles[ok])] for name, text, ok in state.links.values()]
    lines = flowed(parts, width, "  ")
    if lines and (heard := state.heard_from_dx):
        t, snr_db, message = heard[-1][:3]
        last = [*lines[-1], ("  Heard ", "dim"), (f"{words.clock(t)} {snr_db:.0f} dB", "strong")]
        if width_of(last) <= width:
            lines[-1] = as_much_as_fits([*last, (f" {message}", "")], width)
    return lines
