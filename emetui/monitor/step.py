"""What each event does to the state. Nothing here writes, waits or reads a clock."""

from dataclasses import replace
from typing import assert_never

from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Listened, LoggedContact, Mistimed, Sent
from emetui.core.reading import Reading
from emetui.core.span import MINUTE
from emetui.errors import EmetuiError
from emetui.formats.contact_logs.reader import Contact
from emetui.formats.logs import map65
from emetui.monitor import edits, events, readings, setup, wsjtx
from emetui.monitor.state import Opening, Ring, Say, State, complaint
from emetui.monitor.view import View
from emetui.query.query import Query
from emetui.render import status
from emetui.shack.link import LinkState, News
from emetui.shack.map65 import Map65Decodes
from emetui.shack.wsjtx_instances import WsjtxStatus

_ROLL_EVERY_S = 30 * MINUTE
_RETRY_AFTER_S = MINUTE
_CIRCULAR_FROM_MHZ = 1000


def step(state: State, event: events.Event) -> State:
    """The state after an event, with the effects that it calls for.

    Raises InputError for a mistake of the operator's, and then nothing has changed.
    """
    if state.effects:
        state = replace(state, effects=())
    match event:
        case events.Tick(now_s):
            state = replace(state, now_s=now_s)
            if state.has_unfed_news:
                state = wsjtx.with_dx_placed(readings.fed(state))
            return _with_bell(_with_trust(_moved_with_clock(state)))
        case events.Reload(book):
            profile = replace(state.profile, book=book or state.profile.book)
            return replace(state, profile=profile, has_unfed_news=True).refreshed()
        case View():
            return _answered(state, event)
        case EmetuiError():
            return _unanswered(state, event)

        # From the operator
        case events.Edit(field, text):
            return edits.edited(state, field, text)
        case events.SetUp(field, text):
            return setup.set_up(state, field, text)
        case Query():
            return state.asking(event)
        case events.Toggle(switch):
            return edits.toggled(state, switch)
        case events.BackToMyStation():
            return edits.back_to_my_station(state)
        case events.Remember(settings):
            return state.remembering(settings)
        case Reading():
            return readings.entered(state, event)
        case events.Forget():
            return readings.forgotten(state, event.readings)
        case events.Restore():
            return readings.restored(state, event.readings)

        # From a link
        case LinkState():
            # A link that has just been turned off may have had a last word on its way.
            if event.link not in state.links:
                return state
            state = replace(state, links={**state.links, event.link: event})
            # The app shows each link's state, and `watch` tells of its changes.
            return state if state.in_app else state.then(Say(f"{event.link}: {event.text}"))
        case News(text):
            return state.then(Say(text, "warn", seconds=60))
        case WsjtxStatus():
            return wsjtx.followed(state, event)
        case Sent() | Listened() | LoggedContact() | Decode() | Mistimed():
            return readings.told(state, event)
        case Map65Decodes(sessions):
            journal = replace(state.journal, map65=map65.decodes_of(sessions))
            return replace(state, journal=journal, has_unfed_news=True)
        case Contact():
            # With a dial of 0, WSJT-X names no band.
            contact = event._replace(band=event.band or state.mine.band)
            return state if state.is_replay else state.then(contact)
        case _:
            assert_never(event)


def _answered(state: State, view: View) -> State:
    if view.question is not state.asked:
        return state
    if state.view is None or state.view.query != view.query:
        # Another DX may place a station that could not be placed before.
        state = edits.path_remembered(replace(state, has_unfed_news=True, trust=None))
    notes = [
        *view.notes,
        *status.caveats(view.forecast),
        *_note_on_mirror(state, view),
        *_note_on_circular(view, state.in_app),
        *_note_on_antenna(state, view),
    ]
    return _with_trust(replace(state, view=view)).noting(notes)


def _unanswered(state: State, error: EmetuiError) -> State:
    """Report a failed forecast, and go back to the last query that had an answer.

    Otherwise one path's names would stand above another's table.
    """
    asked = state.view.question if state.view else None
    query = asked.query if asked else state.query
    state = replace(state, query=query, asked=asked, retry_s=state.now_s + _RETRY_AFTER_S)
    return state.then(complaint(error))


def _note_on_mirror(state: State, view: View) -> list[str]:
    if state.has_set_mirror:
        return []
    forecast = view.present or view.forecast
    return status.note_on_mirror(forecast, view.query.map65_mirror, state.in_app)


def _note_on_antenna(state: State, view: View) -> list[str]:
    """Return a note if a change of band has changed home's antenna."""
    before = state.view
    if before is None or before.query.band == view.query.band:
        return []
    antenna = view.sked.home.antenna
    if antenna == before.sked.home.antenna:
        return []
    note = f"Your antenna is kept by band: on {view.query.band} it is {antenna}."
    if state.in_app:
        note += " a changes it."
    return [note]


def _note_on_circular(view: View, in_app: bool) -> list[str]:
    """Return a note if the default linear antennas are in use on a band above 1 GHz."""
    sked = view.sked
    is_assumed = view.query.dx.options.pol is None and sked.dx.antenna.is_fixed
    if not is_assumed or sked.freq_mhz <= _CIRCULAR_FROM_MHZ or not sked.is_linear:
        return []
    how = "a and A" if in_app else "--home-pol and --dx-pol"
    return [f"Most are circular from 23 cm, linear from 3 cm: {how} set the antennas."]


def _moved_with_clock(state: State) -> State:
    """Move the view on with the clock, also when that jumps."""
    follows_the_clock = state.live or state.query.when.start_s is None
    if not follows_the_clock or state.asked is None or state.is_computing:
        return state
    if 0 < state.retry_s - state.now_s <= _RETRY_AFTER_S:
        return state
    age_s = state.now_s - state.asked.now_s
    is_stale = not -1 < age_s < _ROLL_EVERY_S
    if is_stale or _has_a_reading_fallen_due(state, state.asked.now_s):
        return state.refreshed()
    return state


def _has_a_reading_fallen_due(state: State, since_s: float) -> bool:
    """Whether a replay's clock has passed a reading that was still in the future at `since_s`."""
    if state.view and state.view.next_reading_s <= state.now_s:
        return True
    return state.is_replay and state.journal.has_given_between(since_s, state.now_s)


def _with_trust(state: State) -> State:
    """Update `trust` for the present minute from the one held, so that it does not flicker."""
    if not state.present:
        return state
    trust = status.trust_at(*state.present, held=state.trust)
    return state if trust is state.trust else replace(state, trust=trust)


def _with_bell(state: State) -> State:
    """Ring when the path opens or closes. While the angle is a guess, only the Moon counts."""
    if not state.present:
        return state
    present, row = state.present
    path = present.sked.home, present.sked.dx, round(present.sked.freq_mhz)
    last = state.opening
    if last and last.path != path:
        last = None
    is_open = bool(present.is_open[row])
    if present.unsure[row]:
        is_open = last.is_open if last and last.has_moon else True
    state = replace(state, opening=Opening(path, bool(present.up[row]), is_open))
    if state.bell and last and is_open != last.is_open:
        return state.then(Ring())
    return state
