"""Feeding the lock: with what the operator types, and by itself from WSJT-X and MAP65."""

from dataclasses import replace

from emetui.core.forecast import predict
from emetui.core.lock.selection import REACH_S
from emetui.core.reading import LOWEST_READING_EL_DEG, Reading
from emetui.core.span import Span, stamp
from emetui.errors import InputError
from emetui.formats import map65
from emetui.formats.decodes import Listener, Listening, readings_of, relabelled
from emetui.monitor.state import SaveReadings, Say, State
from emetui.render import words

_DECODED_WITHIN_S = 20
"""After the end of its period, on a slow machine."""


def entered(state: State, reading: Reading) -> State:
    assert state.view
    path = replace(state.view.sked, dx=reading.station)
    forecast = predict(path, Span(reading.t, reading.t).times())
    if min(forecast.home_el_deg[0], forecast.dx_el_deg[0]) <= LOWEST_READING_EL_DEG:
        raise InputError(f"the Moon was not up at both stations at {stamp(reading.t)}")
    what = words.reading(reading)
    said = Say(f"Noted at {words.clock(reading.t)}: {what}. R lists and deletes.", seconds=2)
    if not state.live and state.view.forecast.row_at(reading.t) is None:
        when = words.day_and_clock(reading.t)
        said = Say(f"Noted at {when}, outside the times shown: {what}. n goes to now.", "warn")
    return _added(state.then(said), [reading], [reading], revive=True)


def fed(state: State) -> State:
    """At a tick, so that a burst of decodes is worked out once: after news, and each period."""
    if not (state.view and (state.decodes or state.log)) or state.is_computing:
        return state
    sked, until_s = state.view.sked, state.now_s - _DECODED_WITHIN_S
    turn = until_s // sked.mode.period_s
    if state.fed_in == turn:
        return state
    state, listener = replace(state, fed_in=turn), _listener(state)
    dial_mhz = float(state.working.band) if state.working.band else None
    listening = Listening(until_s, state.deaf_s, dial_mhz, [state.working.own_call])
    sure = readings_of(state.decodes, listener, listening)
    evenings = state.log.evenings if state.log else []
    logged, notes = relabelled(map65.decodes_of(evenings), sked.freq_mhz)
    # Readings whose band is only assumed are not saved; the log has them for next time.
    assumed = readings_of(logged, listener, None)
    if not notes:
        sure, assumed = list({one.key: one for one in assumed + sure}.values()), []
    sure, assumed = ([one for one in some if _is_news(state, one)] for some in (sure, assumed))
    state = state.noting([f"MAP65: {note}" for note in notes])
    return _added(state, sure + assumed, sure) if sure or assumed else state


def _listener(state: State) -> Listener:
    assert state.view
    listener = state.profile.listener(state.view.sked, state.query)
    heard = {one.station.call: one.station for one in state.view.sked.readings}
    return replace(listener, place_of=lambda call: heard.get(call) or listener.place_of(call))


def _is_news(state: State, reading: Reading) -> bool:
    held = state.held.get(reading.key)
    is_recent = reading.t > state.now_s - REACH_S
    return is_recent and (held is None or (held.kind, held.value) != (reading.kind, reading.value))


def _added(
    state: State, fresh: list[Reading], to_save: list[Reading], *, revive: bool = False
) -> State:
    held = {key: one for key, one in state.held.items() if one.t > state.now_s - REACH_S}
    forgotten = state.forgotten - {one.key for one in fresh if revive}
    state = replace(state, held=held | {one.key: one for one in fresh}, forgotten=forgotten)
    if to_save and not state.is_replay:
        state = state.then(SaveReadings(to_save, revive=revive))
    return state.refreshed()


def forgotten(state: State, readings: list[Reading]) -> State:
    """In a replay, for that run only."""
    readings = [one.original or one for one in readings]
    state = replace(state, forgotten=state.forgotten | {one.key for one in readings})
    wishes = [] if state.is_replay else [SaveReadings(readings, delete=True)]
    return state.then(*wishes).refreshed()
