"""The answer above the table: for the cursor's minute, or in the monitor for the present one."""

from functools import lru_cache

from emetui.core.arrays import runs
from emetui.core.forecast import Forecast
from emetui.core.modes import DEFAULT_MODE, Mode
from emetui.core.span import DAY, as_datetime
from emetui.monitor.state import State
from emetui.monitor.view import View
from emetui.render import minute, status, words
from emetui.render.answer import Answer, Situation, answer
from emetui.render.big_digits import big_digits
from emetui.render.lines import Line, as_much_as_fits, flowed, indented, rule, width_of

TURN_WIDTH = 23
"""The most columns that the turn and its countdown take."""
LINES = 3
"""The answer's height in lines: the verdict, what to do, and how far to trust it."""


@lru_cache(maxsize=2)
def _answer(
    view: View, forecast: Forecast, row: int, has_feed: bool, situation: Situation
) -> Answer:
    if has_feed:
        how_to_lock = "Decodes will lock it."
    elif view.sked.measures_angles:
        how_to_lock = "Type an angle with r."
    else:
        how_to_lock = "Type each SNR with r."
    next_moon_s = None if forecast.up[row] else view.moon_after(float(forecast.t[row]))
    said = answer(
        forecast, row, situation._replace(how_to_lock=how_to_lock, next_moon_s=next_moon_s)
    )
    if forecast.up[row]:
        return said
    said = said._replace(expected=[(" D", "key"), (" plays a demo.", "dim")])
    return _with_coming_pass(said, forecast, row)


def _with_coming_pass(said: Answer, forecast: Forecast, row: int) -> Answer:
    """The answer for a row with no Moon, with how good the pass in the table will be."""
    coming = next((rows for rows in runs(forecast.up) if rows.start > row), None)
    if coming is None:
        return said
    best = status.best_of_the_pass(forecast, coming)
    if not best:
        return said
    # The best time takes the second line, and the Moon's bearings move down to the third.
    second_line = [(f" {text}", role) for text, role in best]
    third_line = said.later
    if forecast.unsure[coming].any():
        third_line = [*third_line, (" Polarity below is a guess.", "dim")]
    return said._replace(later=second_line, trust=third_line)


def _three_lines(lead: Line, said: Answer, width: int) -> list[Line]:
    first = lead + said.badge
    first += (
        said.chance_line if width_of(first + said.chance_line) <= width else said.brief_chance_line
    )
    lines = [first + said.expected, said.advice + said.later, said.trust]
    return [as_much_as_fits(line, width) for line in lines]


def _replay(state: State, speed: float | None) -> Line:
    if state.is_demo:
        return [("SIMULATED ", "warn")]
    return [] if speed is None else [(f"REPLAY x{speed:g} ", "warn")]


def clock(state: State, speed: float | None) -> Line:
    """The time of day, marked if it is a replay's."""
    return [*_replay(state, speed), (f"{words.clock(state.now_s)}Z ", "dim")]


def at_the_cursor(state: State, row: int, width: int) -> list[Line]:
    """The answer for a row of the table, in `LINES` lines."""
    if state.view is None:
        return [[(" emetui: who hears whom off the Moon, minute by minute.", "strong")], [], []]
    forecast = state.view.forecast
    t = float(forecast.t[row])
    is_now = row == forecast.row_at(state.now_s)
    if is_now:
        when = "Now"
    elif 0 < t - state.now_s < DAY / 2:
        when = words.clock(t)
    else:
        # The table's title has the date.
        when = f"{as_datetime(t):%a %H:%M}"
    situation = state.situation if is_now else Situation(is_now=False)
    said = _answer(state.view, forecast, row, state.has_feed, situation)
    return _three_lines([(f" {when} ", "strong")], said, width)


def in_the_monitor(state: State, speed: float | None, in_ascii: bool, width: int) -> list[Line]:
    """The monitor: the time and the Moon, the turn beside the answer, and the links."""
    title = [(f"{as_datetime(state.now_s):%H:%M:%S}Z ", "strong"), *_replay(state, speed)]
    if state.view is None or state.present is None:
        return [rule(title, width), [(" Catching up with the clock.", "dim")], [], []]
    present, row = state.present
    moon_at = minute.bearing(present, present.home, state.now_s)
    figures = {"Moon": moon_at, **minute.echo_figures(present, state.now_s)}
    for name in ("Moon", "Doppler", "spread", "own echo", "delay"):
        figure = [(f" {name} ", "dim"), (figures[name] + " ", "")]
        if width_of(title + figure) <= width - 2:
            title += figure

    # Only an answer that names the bearing is made anew each second.
    situation = state.situation
    if not present.sked.is_linear or present.sked.is_microwave:
        situation = situation._replace(moon_at=moon_at)
    said = _answer(state.view, present, row, state.has_feed, situation)
    # With no common Moon there is no turn to take.
    turn: list[Line] = [[], [], []]
    if present.up[row]:
        turn = _turn(state, present.sked.mode, said.says_to_call, in_ascii)
    beside = _three_lines([], said, width - width_of(turn[0]) - 1)
    lines = [rule(title, width)]
    for left, right in zip(turn, beside, strict=True):
        lines.append([*left, (" ", ""), *right])
    return lines + indented(links(state, width - 1))


def with_no_dx(
    state: State, speed: float | None, advice: list[Line], in_ascii: bool, width: int
) -> list[Line]:
    """The monitor before there is a DX: the turn, beside whom to call."""
    title = [(f"{as_datetime(state.now_s):%H:%M:%S}Z ", "strong"), *_replay(state, speed)]
    mode = state.query.mode or state.profile.settings.value("mode") or DEFAULT_MODE
    how: Line = [("Pick a station in WSJT-X, or with ", "dim"), ("H", "key"), (".", "dim")]
    beside = [*advice[: LINES - 1], how, [], []]
    lines = [rule(title, width)]
    for left, right in zip(
        _turn(state, mode, says_to_call=False, in_ascii=in_ascii), beside, strict=False
    ):
        lines.append([*left, (" ", ""), *right])
    return lines + indented(links(state, width - 1))


def _turn(state: State, mode: Mode, says_to_call: bool, in_ascii: bool) -> list[Line]:
    """Whose period it is, with its seconds left in large figures."""
    is_sending, left_s = mode.turn(state.now_s, state.home_first)
    if not is_sending:
        name = "LISTEN"
        role = "good badge"
    elif not says_to_call:
        # Where the answer is not to call, this must name the period and give no order.
        name = "your Tx"
        role = "strong badge"
    else:
        name = "SEND"
        role = "home badge"
    labels = [name, "you 1st" if state.home_first else "you 2nd", "bell" if state.bell else ""]
    digits = big_digits(str(left_s).rjust(len(str(mode.period_s))), in_ascii)
    return [
        [(f" {label:7} ", role), (f" {part}", role.removesuffix(" badge"))]
        for label, part in zip(labels, digits, strict=True)
    ]


def links(state: State, width: int) -> list[Line]:
    """The state of each link, and after it the DX's last decode if there is room."""
    parts = [
        [(f"{link.link}: ", "dim"), (link.text, "good" if link.healthy else "warn")]
        for link in state.links.values()
    ]
    if parts and state.looks_elsewhere:
        radio = f"{state.mine.home.text} on {state.mine.band}"
        parts.append(
            [(f"The radio stays at {radio}.", "warn"), (" Esc", "key"), (" returns", "dim")]
        )
    lines = flowed(parts, width, "  ")
    heard = state.decodes_of_dx
    if lines and heard:
        last = heard[-1]
        line = [*lines[-1], ("  Heard ", "dim"), (f"{words.clock(last.t)} ", "strong")]
        if last.is_doubtful:
            line.append(("doubtful:", "warn"))
        elif last.flags.is_averaged:
            line.append(("only by averaging:", "warn"))
        else:
            line.append((f"{last.snr_db:.0f} dB", "strong"))
        if width_of(line) <= width:
            lines[-1] = as_much_as_fits([*line, (f" {last.text}", "")], width)
    return lines
