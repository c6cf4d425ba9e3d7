"""Feeding the lock: with what the operator types, and by itself from WSJT-X and MAP65."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from emetui.core.forecast import predict
from emetui.core.periods.decodes import Decode, Listener, relabelled
from emetui.core.periods.inference import readings_of
from emetui.core.periods.records import Fact, Mistimed, Period, periods_of
from emetui.core.reading import LOWEST_READING_EL_DEG, Reading
from emetui.core.span import HOUR, Span, stamp
from emetui.errors import InputError
from emetui.history.changes import SaveFacts, SaveReadings
from emetui.history.journal import HELD_FOR_S
from emetui.monitor.state import Say, State
from emetui.query.query import Query
from emetui.render import words
from emetui.store.readings import Action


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
    reading = reading._replace(mode=reading.mode or state.view.sked.mode)
    # What is typed says nothing of the contact, which stays as the messages left it.
    if state.view.sked.is_of_dx(reading, reading.kind):
        reading = reading._replace(is_worked=state.view.sked.is_just_worked(reading.t))
    return _revived(state.then(said), [reading])


def forgotten(state: State, readings: list[Reading]) -> State:
    """Delete readings; in a replay, for that run only."""
    originals = [reading.original or reading for reading in readings]
    state = replace(state, journal=state.journal.deleting(originals))
    shown = state.view.sked if state.view else None
    return _saving(state, SaveReadings(originals, Action.DELETE, shown)).refreshed()


def restored(state: State, readings: list[Reading]) -> State:
    """Bring back readings that were deleted."""
    return _revived(state, [reading.original or reading for reading in readings])


def _revived(state: State, readings: list[Reading]) -> State:
    state = replace(state, journal=state.journal.reviving(readings).adding(readings, state.now_s))
    return _saving(state, SaveReadings(readings, Action.REVIVE)).refreshed()


def told(state: State, entry: Fact | Mistimed) -> State:
    """Add a fact from WSJT-X to the journal. The next tick feeds it to the lock."""
    # Where WSJT-X has not told its dial, the band is the one that the radio is on now.
    if isinstance(entry, Decode):
        entry = entry._replace(freq_mhz=entry.freq_mhz or state.mine.dial_mhz)
    elif not isinstance(entry, Mistimed) and entry.tuning.dial_mhz is None:
        entry = entry._replace(tuning=entry.tuning._replace(dial_mhz=state.mine.dial_mhz))
    return replace(state, journal=state.journal.told(entry), has_unfed_news=True)


def fed(state: State) -> State:
    """Turn what the links have brought into readings.

    It is done at a tick, so that a burst of decodes is worked out once.
    """
    if state.mine.home.name is None:
        return replace(state, journal=state.journal.trimmed(state.now_s, own_call=""))
    state = replace(state, has_unfed_news=False)
    before = state.journal
    if not before.facts and not before.map65:
        return state
    listener = _listener(state, state.mine.path(state.query))
    from_wsjtx = periods_of(before.facts, listener.mode)
    logged, band_notes = relabelled(_map65_decodes(state), state.mine.dial_mhz)
    from_map65 = periods_of(logged, listener.mode)

    wsjtx_result = readings_of(from_wsjtx, listener)
    after_s = before.remade_after_s(state.now_s)
    sure = [reading for reading in wsjtx_result.readings if reading.t > after_s]
    assumed = _assuming_the_screens_dx(
        state, bool(wsjtx_result.unplaced or logged), from_wsjtx, from_map65
    )
    assumed = [one for one in assumed if one.t > before.thinned_until_s or one.kind.was_heard]
    if band_notes:
        # Readings whose band is only assumed are not saved; the log has them for next time.
        assumed = readings_of(from_map65, listener).readings + assumed
    else:
        sure = readings_of(from_map65, listener).readings + sure

    sure_by_key = {reading.key: reading for reading in sure}
    fresh = [reading for reading in sure_by_key.values() if before.is_news(reading)]
    disproved = before.disproved_by(sure, after_s)
    journal = replace(
        before.withdrawing(disproved).adding(fresh, state.now_s),
        unsaved=(),
        periods=sorted([*from_map65, *from_wsjtx], key=lambda period: period.t),
        silences=tuple(reading for reading in sure if not reading.kind.was_heard),
        assumed=tuple(reading for reading in assumed if reading.key not in sure_by_key),
    )
    if not state.is_replay:
        journal = journal.leaving_old_to_the_store()
    state = replace(state, journal=journal.trimmed(state.now_s, listener.home.call))
    state = state.noting([*wsjtx_result.notes, *(f"MAP65: {note}" for note in band_notes)])
    if before.unsaved and not state.is_replay:
        state = state.then(SaveFacts(listener.home.locator, before.unsaved))
    state = _saving(state, SaveReadings(disproved, Action.WITHDRAW))
    state = _saving(state, SaveReadings(fresh))
    has_changed = fresh or disproved or journal.assumed != before.assumed
    return state.refreshed() if has_changed else state


def _saving(state: State, change: SaveReadings) -> State:
    return state.then(change) if change.readings and not state.is_replay else state


def _map65_decodes(state: State) -> list[Decode]:
    """Return MAP65's decodes since the radio came to its band: its log may say 144 MHz on any."""
    first_s = max(state.mine.on_band_since_s, state.now_s - HELD_FOR_S)
    return [decode for decode in state.journal.map65 if first_s <= decode.t <= state.now_s + HOUR]


def _listener(state: State, query: Query, heard: Iterable[Reading] = ()) -> Listener:
    """The listener for a path. A station of `heard` is placed where that reading has it."""
    if query.dx.name is None:
        query = state.profile.home_alone(query)
    listener = state.profile.listener(state.profile.path(query), query)
    stations = {reading.station.call: reading.station for reading in heard}
    return replace(listener, place_of=lambda call: stations.get(call) or listener.place_of(call))


def _assuming_the_screens_dx(
    state: State, has_unplaced: bool, *sources: Sequence[Period]
) -> list[Reading]:
    """Return the readings made on the assumption that the screen's DX is the one being worked.

    That DX is placed where the screen has it. The list is empty if there is no view, or if the DX
    is the radio's anyway and `has_unplaced` is false.
    """
    is_the_radios_dx = state.my_query.dx == state.mine.dx
    if state.view is None or (is_the_radios_dx and not has_unplaced):
        return []
    listener = _listener(state, state.my_query, state.view.sked.readings)
    return [reading for periods in sources for reading in readings_of(periods, listener).readings]
