"""What each event does to the state. Nothing here writes, waits or reads a clock."""

from dataclasses import replace

from emetui.core.reading import Reading
from emetui.core.span import MINUTE
from emetui.errors import EmetuiError
from emetui.formats.contacts import Contact
from emetui.formats.decodes import Decode
from emetui.monitor import edits, readings, wsjtx
from emetui.monitor import events as e
from emetui.monitor.state import Ring, Say, State, complaint
from emetui.monitor.view import View
from emetui.query.query import Query
from emetui.render import status
from emetui.shack.link import LinkState, News
from emetui.shack.map65 import Logged
from emetui.shack.wsjtx import Sending
from emetui.shack.wsjtx_instances import Working

_ROLL_EVERY_S = 30 * MINUTE


def step(state: State, event: e.Event) -> State:
    """Raises InputError for a mistake of the operator's, and then nothing has changed."""
    state = replace(state, effects=()) if state.effects else state
    match event:
        case e.Tick(now_s):
            return _rung(_rolled(readings.fed(wsjtx.listened(replace(state, now_s=now_s)))))
        case e.Edit(field, text):
            return edits.edited(state, field, text)
        case Query():
            return state.asking(event)
        case e.Toggle(switch):
            return edits.toggled(state, switch)
        case e.Remember(settings):
            return state.remembering(settings)
        case Reading():
            return readings.entered(state, event)
        case e.Forget():
            return readings.forgotten(state, event.readings)
        case e.Reload(book):
            profile = replace(state.profile, book=book or state.profile.book)
            return replace(state, profile=profile).refreshed()
        case View():
            return _answered(state, event)
        case EmetuiError():
            # One path must not be named above the table of another.
            asked = state.view.question if state.view else None
            query = asked.query if asked else state.query
            state = replace(state, query=query, asked=asked, retry_s=state.now_s + MINUTE)
            return state.then(complaint(event))
        case LinkState():
            return replace(state, links={**state.links, event.link: event})
        case News(text):
            return state.then(Say(text, "warn", 60))
        case Working():
            return wsjtx.followed(state, event)
        case Sending(t):
            return wsjtx.deaf(state, t)
        case Decode():
            return wsjtx.heard(state, event)
        case Contact():
            return state if state.is_replay else state.then(event)
        case Logged():
            return replace(state, log=event, fed_in=None)


def _answered(state: State, view: View) -> State:
    if view.question is not state.asked:
        return state
    if state.view is None or state.view.query != view.query:
        # Another DX may place a station that could not be placed before.
        state = edits.path_remembered(replace(state, fed_in=None))
    notes = view.notes + status.caveats(view.forecast) + _custom(view, state.in_app)
    return replace(state, view=view).noting(notes + _other_antenna(state, view))


def _other_antenna(state: State, view: View) -> list[str]:
    before = state.view
    if before is None or before.query.band == view.query.band:
        return []
    antenna = view.sked.home.antenna
    said = f"Your antenna is kept by band: on {view.query.band} it is {antenna}."
    return [said + " a changes it." * state.in_app] * (antenna != before.sked.home.antenna)


def _custom(view: View, in_app: bool) -> list[str]:
    """The antennas' default suits the low bands only."""
    is_assumed = view.query.dx.options.pol is None and view.sked.dx.antenna.kind == "fixed"
    how = "a and A" if in_app else "--home-pol and --dx-pol"
    said = f"From 23 cm up most stations are circular (linear from 3 cm): {how} set the antennas."
    return [said] if is_assumed and view.sked.freq_mhz > 1000 and view.sked.is_linear else []


def _rolled(state: State) -> State:
    """Move on with the clock, also when it jumps."""
    rolls = state.live or state.query.when.start_s is None
    must_wait = state.is_computing or 0 < state.retry_s - state.now_s <= MINUTE
    if not rolls or must_wait or state.asked is None:
        return state
    asked_s, now_s = state.asked.now_s, state.now_s
    has_news = state.is_replay and any(asked_s < one.t <= now_s for one in state.given)
    has_news |= state.view is not None and state.view.next_reading_s <= now_s
    return state if -1 < now_s - asked_s < _ROLL_EVERY_S and not has_news else state.refreshed()


def _rung(state: State) -> State:
    """When the path opens or closes. While the angle is a guess, only the Moon counts."""
    if not state.present:
        return state
    present, row = state.present
    path = present.sked.home, present.sked.dx, round(present.sked.freq_mhz)
    last_path, was_up, was_open = state.opening or (None, False, False)
    is_open = bool(present.is_open[row])
    if present.unsure[row]:
        is_open = was_open if path == last_path and was_up else True
    state = replace(state, opening=(path, bool(present.up[row]), is_open))
    return state.then(Ring()) if state.bell and path == last_path and is_open != was_open else state
