"""How WSJT-X is followed: its DX, band and period, and its decodes."""

from dataclasses import replace

from emetui.core.span import HOUR
from emetui.errors import InputError
from emetui.formats.decodes import Decode
from emetui.formats.places import StationName
from emetui.formats.quantities import parse_band, parse_mode
from emetui.monitor.state import Say, State, complaint
from emetui.query.query import End
from emetui.shack.wsjtx_instances import Working

_DECODES_KEPT, _KEPT_S = 2000, 3 * HOUR


def followed(state: State, working: Working) -> State:
    """Only what has changed in WSJT-X is taken over, so the operator can still look around."""
    before, query = state.working, state.query
    state, sked = replace(state, working=working), state.view.sked if state.view else None
    if sked and working.own_square not in ("", before.own_square, sked.home.locator[:4]):
        said = f"WSJT-X is in {working.own_square}, but Home here is not."
        state = state.then(Say(said, "warn", 15))
    try:
        if working.band not in ("", before.band):
            query = state.profile.on_band(query, parse_band(working.band))
        if working.mode and (working.mode, working.submode) != (before.mode, before.submode):
            # Plain Q65 leaves the period to the operator.
            is_same = sked and sked.mode.name.startswith(working.mode)
            mode = sked.mode if sked and is_same else parse_mode(working.mode)
            letter = working.submode if working.submode in mode.submodes else ""
            query = replace(query, mode=replace(mode, submode=letter))
        call, grid = working.call, working.grid
        is_known = sked and sked.dx.call == call and sked.dx.locator.startswith(grid)
        if (call, grid) not in (("", ""), (before.call, before.grid)) and not is_known:
            # A finer locator that is already known goes before WSJT-X's.
            entry = state.profile.book.find(call) if call else None
            place = entry.place if entry and entry.place.startswith(grid) else grid
            if place:
                query = query.with_ends(dx=End(StationName(call, place, f"{call} {place}".strip())))
            else:
                said = f"WSJT-X has {call} but no grid, and the book has none."
                state = state.then(Say(said, "warn"))
        return state if query == state.query else state.asking(query)
    except InputError as error:
        return state.then(complaint(error))


def heard(state: State, decode: Decode) -> State:
    recent = (one for one in state.decodes[-_DECODES_KEPT:] if one.t > state.now_s - _KEPT_S)
    # The band is that of its arrival, whatever is browsed later.
    decode = decode._replace(freq_mhz=decode.freq_mhz or state.query.freq_mhz)
    return replace(state, decodes=(*recent, decode), fed_in=None)


def listened(state: State) -> State:
    link = state.links.get("WSJT-X")
    return deaf(state, state.now_s) if link and not link.healthy and state.decodes else state


def deaf(state: State, t: float) -> State:
    """A silence says nothing at this time."""
    if state.deaf_s and 0 <= t - state.deaf_s[-1] < 10:
        return state
    return replace(state, deaf_s=(*(one for one in state.deaf_s if abs(t - one) < _KEPT_S), t))
