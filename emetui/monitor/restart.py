"""Taking up where the last run left off, from what it stored of WSJT-X's periods."""

from dataclasses import replace

from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Fact, Tuning
from emetui.core.span import MINUTE
from emetui.history.journal import FACTS_KEPT_S
from emetui.monitor.events import Event, Tick
from emetui.monitor.state import State
from emetui.query.query import Query
from emetui.shack.wsjtx_instances import WsjtxStatus
from emetui.store import periods

_SETTING_HOLDS_S = 15 * MINUTE
"""Assumed: for this long, WSJT-X is still set as it was. It says so itself within a period."""


def resumed(state: State, typed: Query, has_band: bool) -> tuple[State, tuple[Event, ...]]:
    """The state with the stored facts, and the events that bring it up to date with them.

    What the command line gives goes before WSJT-X's last setting.
    """
    if state.is_replay or not state.chosen_links.wsjtx or state.mine.home.name is None:
        return state, ()
    home = state.profile.station(state.mine.home, state.query)
    # A transmission is dated a moment ahead.
    facts = periods.load(home.locator, state.now_s - FACTS_KEPT_S, state.now_s + MINUTE)
    if not facts:
        return state, ()
    journal = replace(state.journal, facts=tuple(facts)).trimmed(state.now_s, home.call)
    state = replace(state, journal=journal, has_unfed_news=True)

    tuning = _last_tuning([fact for fact in facts if state.now_s - fact.t <= _SETTING_HOLDS_S])
    if tuning is None or not state.looks_from_my_station:
        return state, (Tick(state.now_s),)
    status = WsjtxStatus(own_call=tuning.own_call)
    if tuning.dial_mhz and not has_band:
        dial_hz = round(tuning.dial_mhz * 1e6)
        status = status._replace(band=f"{tuning.dial_mhz:.3f}", dial_hz=dial_hz)
    if tuning.mode and not typed.mode:
        status = status._replace(mode=tuning.mode.name, submode=tuning.mode.submode)
    if typed.dx.name is None:
        status = status._replace(call=tuning.dx_call or "", grid=tuning.dx_square)
    return state, (status, Tick(state.now_s))


def _last_tuning(facts: list[Fact]) -> Tuning | None:
    """Return WSJT-X's setting after these facts, or None. A decode updates only dial and mode."""
    tuning = None
    for fact in facts:
        if not isinstance(fact, Decode):
            tuning = fact.tuning
        elif fact.mode:
            earlier = tuning or Tuning(None, None)
            tuning = earlier._replace(dial_mhz=fact.freq_mhz, mode=fact.mode)
    return tuning
