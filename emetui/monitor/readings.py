"""Feeding the lock."""

from dataclasses import replace

from emetui.core.forecast import predict
from emetui.core.rotation import LOWEST_READING_EL_DEG
from emetui.core.sked import Reading
from emetui.core.span import Span, stamp
from emetui.errors import InputError
from emetui.formats.readings import Wanted, log_readings
from emetui.monitor.state import SaveReadings, Say, State
from emetui.render import words
from emetui.store.readings import path_key


def entered(state: State, reading: Reading) -> State:
    assert state.view
    if not state.view.sked.is_linear:
        raise InputError("a circular signal has no angle, so readings cannot be used")
    forecast = predict(state.view.sked, Span(reading.t, reading.t).times())
    if min(forecast.home_el_deg[0], forecast.dx_el_deg[0]) <= LOWEST_READING_EL_DEG:
        raise InputError(f"the Moon was not up at both stations at {stamp(reading.t)}")
    said = f"Read {words.signed(reading.pol_deg)} deg at {words.clock(reading.t)}."
    return _added(state.then(Say(said, seconds=2)), [reading], revive=True)


def from_log(state: State) -> State:
    if not (state.log and state.view and state.view.sked.is_linear):
        return state
    sked, mirror = state.view.sked, state.profile.mirrors(state.query)
    found, notes = log_readings(state.log.evenings, Wanted(sked.dx, sked.freq_mhz, mirror, 0, 0))
    fresh = sorted(set(found) - set(state.held.get(path_key(sked), ())))
    state = state.noting([f"MAP65: {note}" for note in notes])
    return _added(state, fresh, keep=not notes) if fresh else state


def _added(state: State, fresh: list[Reading], *, revive: bool = False, keep: bool = True) -> State:
    assert state.view
    path = path_key(state.view.sked)
    state = replace(state, held={**state.held, path: (*state.held.get(path, ()), *fresh)})
    if keep and not state.is_replay:
        state = state.then(SaveReadings(path, fresh, revive))
    return state.refreshed()


def forgotten(state: State, readings: list[Reading]) -> State:
    assert state.view
    path = path_key(state.view.sked)
    held = state.held.get(path, ())
    if not state.is_replay:
        return state.then(SaveReadings(path, readings, delete=True)).refreshed()
    if set(readings) - set(held):
        raise InputError("a replay changes nothing that is saved")
    return replace(state, held={**state.held, path: tuple(set(held) - set(readings))}).refreshed()
