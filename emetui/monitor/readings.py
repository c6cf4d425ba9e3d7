"""Feeding the lock: with what the operator types, and by itself from WSJT-X and MAP65."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from emetui.core.forecast import predict
from emetui.core.reading import LOWEST_READING_EL_DEG, Reading
from emetui.core.span import DAY, HOUR, Span, stamp
from emetui.errors import InputError
from emetui.formats import map65
from emetui.formats.decodes import Decode, Listener, relabelled
from emetui.formats.period_readings import readings_of
from emetui.formats.periods import Fact, Mistimed, Period, periods_of
from emetui.history.changes import SaveReadings
from emetui.monitor.state import Say, State
from emetui.query.query import Query
from emetui.render import words
from emetui.store.readings import Action

# A reading depends on the periods before it. So facts are kept for an hour longer than the
# readings that are still made of them, and none is remade from half of its history.
_FACTS_KEPT_S = 4 * HOUR
_REMADE_FOR_S = 3 * HOUR
_MOST_FACTS = 4000
_HELD_FOR_S = DAY


def entered(state: State, reading: Reading) -> State:
    """Take a reading that the operator has typed."""
    assert state.view
    path = replace(state.view.sked, home=reading.home, dx=reading.station)
    forecast = predict(path, Span(reading.t, reading.t).times())
    if min(forecast.home_el_deg[0], forecast.dx_el_deg[0]) <= LOWEST_READING_EL_DEG:
        raise InputError(f"the Moon was not up at both stations at {stamp(reading.t)}")
    what = words.reading(reading)
    said = Say(f"Noted at {words.clock(reading.t)}: {what}. R lists and deletes.", seconds=2)
    if not state.live and state.view.forecast.row_at(reading.t) is None:
        when = words.day_and_clock(reading.t)
        said = Say(f"Noted at {when}, outside the times shown: {what}. n goes to now.", "warn")
    # What is typed says nothing of the contact, which stays as the messages left it.
    if state.view.sked.is_of_dx(reading, reading.kind):
        reading = reading._replace(is_worked=state.view.sked.is_just_worked(reading.t))
    state = replace(state, forgotten=state.forgotten - {reading.key})
    return _saved(state.then(said), [reading], Action.REVIVE).refreshed()


def forgotten(state: State, readings: list[Reading]) -> State:
    """Delete readings; in a replay, for that run only."""
    originals = [reading.original or reading for reading in readings]
    state = replace(state, forgotten=state.forgotten | {reading.key for reading in originals})
    if not state.is_replay:
        shown = state.view.sked if state.view else None
        state = state.then(SaveReadings(originals, Action.DELETE, shown))
    return state.refreshed()


def with_fact(state: State, fact: Fact) -> State:
    """Keep a fact from WSJT-X until the next tick feeds it to the lock."""
    # Where WSJT-X has not told its dial, the band is the one that the radio is on now.
    if isinstance(fact, Decode):
        fact = fact._replace(freq_mhz=fact.freq_mhz or state.mine.dial_mhz)
    elif fact.tuning.dial_mhz is None:
        fact = fact._replace(tuning=fact.tuning._replace(dial_mhz=state.mine.dial_mhz))
    kept = [old for old in state.facts[-_MOST_FACTS:] if old.t > state.now_s - _FACTS_KEPT_S]
    return replace(state, facts=(*kept, fact), has_unfed_news=True)


def without_mistimed(state: State, mistimed: Mistimed) -> State:
    """Drop the facts that this machine's clock has dated wrongly. Decodes carry their own time."""
    kept = [fact for fact in state.facts if isinstance(fact, Decode) or fact.t < mistimed.since_s]
    return replace(state, facts=tuple(kept))


def fed(state: State) -> State:
    """Turn what the links have brought into readings.

    It is done at a tick, so that a burst of decodes is worked out once.
    """
    if not state.has_unfed_news or state.mine.home.name is None:
        return state
    state = replace(state, has_unfed_news=False)
    if not state.facts and not state.log:
        return state
    listener = _listener(state, state.mine.path(state.query))
    from_wsjtx = periods_of(state.facts, listener.mode)
    logged, band_notes = relabelled(_map65_decodes(state), state.mine.dial_mhz)
    from_map65 = periods_of(logged, listener.mode)

    found = readings_of(from_wsjtx, listener)
    sure = [reading for reading in found.readings if reading.t > state.now_s - _REMADE_FOR_S]
    unsaved = _as_the_screen_has_it(state, from_wsjtx, from_map65)
    if band_notes:
        # Readings whose band is only assumed are not saved; the log has them for next time.
        unsaved = readings_of(from_map65, listener).readings + unsaved
    else:
        sure = readings_of(from_map65, listener).readings + sure

    sure_by_key = {reading.key: reading for reading in sure}
    fresh = [reading for reading in sure_by_key.values() if _is_news(state, reading)]
    unsaved = [reading for reading in unsaved if reading.key not in sure_by_key]
    has_changed = bool(fresh) or tuple(unsaved) != state.unsaved

    periods = sorted([*from_map65, *from_wsjtx], key=lambda period: period.t)
    state = replace(state, periods=periods, unsaved=tuple(unsaved))
    state = state.noting([*found.notes, *(f"MAP65: {note}" for note in band_notes)])
    return _saved(state, fresh).refreshed() if has_changed else state


def restored(state: State, readings: list[Reading]) -> State:
    """Bring back readings that were deleted."""
    originals = [reading.original or reading for reading in readings]
    state = replace(state, forgotten=state.forgotten - {reading.key for reading in originals})
    return _saved(state, originals, Action.REVIVE).refreshed()


def _map65_decodes(state: State) -> list[Decode]:
    """Those since the radio came to its band: the log itself may say 144 MHz on any."""
    decodes = map65.decodes_of(state.log.evenings) if state.log else []
    first_s = max(state.mine.on_band_since_s, state.now_s - _HELD_FOR_S)
    return [decode for decode in decodes if first_s <= decode.t <= state.now_s + HOUR]


def _listener(state: State, query: Query, heard: Iterable[Reading] = ()) -> Listener:
    """The listener for a path. A station of `heard` is placed where that reading has it."""
    if query.dx.name is None:
        query = state.profile.home_alone(query)
    listener = state.profile.listener(state.profile.path(query), query)
    stations = {reading.station.call: reading.station for reading in heard}
    return replace(listener, place_of=lambda call: stations.get(call) or listener.place_of(call))


def _as_the_screen_has_it(state: State, *sources: Sequence[Period]) -> list[Reading]:
    """The readings if the screen's DX is the one being worked, and is where the screen has it."""
    if state.view is None:
        return []
    listener = _listener(state, state.my_query, state.view.sked.readings)
    return [reading for periods in sources for reading in readings_of(periods, listener).readings]


def _is_news(state: State, reading: Reading) -> bool:
    held = state.held.get(reading.key)
    if held is None:
        return True
    # Its stations are left out of this, since stored readings follow later corrections anyway.
    return reading._replace(station=held.station, home=held.home) != held


def _saved(state: State, readings: list[Reading], action: Action = Action.ADD) -> State:
    held = {key: old for key, old in state.held.items() if old.t > state.now_s - _HELD_FOR_S}
    held |= {reading.key: reading for reading in readings}
    state = replace(state, held=held)
    if readings and not state.is_replay:
        return state.then(SaveReadings(readings, action))
    return state
