"""The lines above the table: the cursor's minute, or in the monitor the present one."""

from functools import lru_cache

from emetui.core.forecast import Forecast
from emetui.core.plan.outlook import outlook
from emetui.core.plan.passes import next_common_moon, summarise
from emetui.core.span import DAY, as_datetime
from emetui.monitor.state import State
from emetui.monitor.view import View
from emetui.render import minute, status, words
from emetui.render.lines import Line, first_that_fits, spread, width_of, wrapped

_HOW_TO_LOCK = "press r and type what you hear.", "r locks."
_WELCOME = "emetui: who hears whom off the Moon, minute by minute."
# Each line that changes is sent whole, which adds up over SSH.
_DOPPLER_EVERY_S, _MOON_EVERY_S = 2, 5
_outlook = lru_cache(maxsize=2)(outlook)


@lru_cache(maxsize=1)
def _summary(forecast: Forecast, start: int, stop: int, width: int) -> Line:
    return status.summary_line(summarise(forecast, slice(start, stop)), forecast.sked, width)


def heading(state: State, speed: float | None, row: int, notice: Line, width: int) -> list[Line]:
    """A `notice` takes the place of the lines that matter least."""
    now_s, view = state.now_s, state.view
    replay = "" if speed is None else f"REPLAY x{speed:g}"
    clock: Line = [
        (f" {replay} " * bool(replay), "warn"),
        (f"{as_datetime(now_s):%H:%M:%S}Z", "dim"),
    ]
    if view is None:
        lines = [spread([(_WELCOME, "strong")], clock, width - 1), [], []]
    elif state.live:
        lines = _monitor(state, view, replay, width - 1)
    else:
        first, trust = _cursor_lines(view, row, now_s, width - 1, width - 2 - width_of(clock))
        rows = view.pass_at(row)
        summary = _summary(view.forecast, rows.start, rows.stop, width - 1) if rows else []
        lines = [spread(first, clock, width - 1), trust, summary]
    if notice:
        long = width_of(notice) >= width and len(notice) == 1
        shown = wrapped(notice[0][0], width - 1, notice[0][1])[:3] if long else [notice]
        at = 3 if state.live and view else 1
        lines[at : at + len(shown)] = shown
    if view and state.live and "WSJT-X" in state.links:
        lines.append(_last_decode(view, state))
    return [[(" ", ""), *line] for line in lines + _link_lines(state, width - 1)]


def _cursor_lines(view: View, row: int, now_s: float, width: int, room: int) -> tuple[Line, Line]:
    forecast = view.forecast
    t = float(forecast.t[row])
    if not forecast.up[row]:
        next_s = view.moon_after(t)
        hint = "Press ] to go there." if next_s else "Press / for another DX."
        return [(status.no_moon(next_s, t), "warn")], [(hint, "dim")]
    verdict, when = status.verdict(forecast, row), words.day_and_clock(t)
    if row == forecast.row_at(now_s):
        when = "Now"
    elif 0 < t - now_s < DAY:
        when = f"In {words.duration(t - now_s)}"
    if len(when) + 2 + width_of(verdict) > room:
        verdict = status.verdict(forecast, row, terse=True)
    trust = _trust(forecast, row, width, is_now=when == "Now")
    return [(f"{when}: ", ""), *verdict], trust


def _trust(forecast: Forecast, row: int, width: int, is_now: bool) -> Line:
    ahead = _outlook(forecast, row)
    return first_that_fits(
        width, *(status.trust(forecast, row, ahead, how, is_now) for how in _HOW_TO_LOCK)
    )


def _monitor(state: State, view: View, replay: str, width: int) -> list[Line]:
    now_s, present = state.now_s, view.present
    bell = "bell " * state.bell
    row = present.row_at(now_s) if present else None
    has_moon = present is None or row is None or bool(present.up[row])
    turn = minute.turn_line(view.sked, now_s, state.home_first, has_moon, replay, bell, width)
    if present is None or row is None:
        return [turn, [("Catching up with the clock.", "dim")], [], [], []]
    ahead = _outlook(present, row)
    if present.up[row]:
        change = minute.change_line(present, row, ahead)
        said = status.verdict(present, row)
        if width_of(said + change) >= width:
            said = status.verdict(present, row, terse=True)
        verdict = spread(said, change, width)
        trust = _trust(present, row, width, is_now=True)
    else:
        rises = present.t[row:][present.up[row:]]
        next_s = float(rises[0]) if len(rises) else _later_moon(present)
        verdict, trust = [(status.no_moon(next_s, float(present.t[row])), "warn")], []
    return [
        turn,
        verdict,
        trust,
        minute.echo_line(present, now_s - now_s % _DOPPLER_EVERY_S),
        minute.moon_line(present, row, ahead, now_s - now_s % _MOON_EVERY_S),
    ]


@lru_cache(maxsize=1)
def _later_moon(present: Forecast) -> float | None:
    return next_common_moon(present.sked, float(present.t[-1]))


def _last_decode(view: View, state: State) -> Line:
    heard = state.heard_from_dx
    if not heard:
        whom = view.sked.dx.call or "the DX, whose call is not known"
        return [(f"Nothing decoded from {whom}.", "dim")]
    t, snr_db, message = heard[-1][:3]
    return [("Heard ", "dim"), (f"{words.clock(t)} {snr_db} dB ", "strong"), (message, "")]


def _link_lines(state: State, width: int) -> list[Line]:
    lines: list[Line] = []
    for link in state.links.values():
        line = [(f"{link.link}: ", "dim"), (link.text, "good" if link.healthy else "warn")]
        if lines and width_of(lines[-1]) + width_of(line) + 2 <= width:
            lines[-1] += [("  ", ""), *line]
        else:
            lines.append(line)
    return lines
