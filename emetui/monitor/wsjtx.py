"""How the operator's station follows WSJT-X's settings, and the screen follows the station."""

from dataclasses import replace

from emetui.core.callsigns import station_call
from emetui.core.modes import DEFAULT_MODE
from emetui.core.periods.transverters import advice, may_be_if_of
from emetui.errors import InputError
from emetui.formats.values.places import StationName
from emetui.formats.values.quantities import parse_band, parse_mode
from emetui.monitor.setup import with_home
from emetui.monitor.state import Say, State, complaint
from emetui.query.query import End
from emetui.shack.wsjtx_instances import WsjtxStatus


def followed(state: State, status: WsjtxStatus) -> State:
    """Take over what has changed in WSJT-X, and only that, so that the operator can look around."""
    before = state.wsjtx_status
    state = replace(state, wsjtx_status=status, has_unfed_news=True)
    moved = state
    try:
        if status.own_grid not in ("", before.own_grid):
            moved = _follow_own_place(moved, status)
        if status.band not in ("", before.band):
            moved = _follow_dial(moved, parse_band(status.band), is_first_report=not before.band)
        if status.mode and (status.mode, status.submode) != (before.mode, before.submode):
            moved = _follow_mode(moved, status)
        if (status.call, status.grid) not in (("", ""), (before.call, before.grid)):
            moved = _follow_dx(moved, status)
        elif not status.call:
            moved = replace(moved, unplaced_dx="")
        return moved if moved.query == state.query else moved.asking(moved.query)
    except InputError as error:
        return state.then(complaint(error))


def with_dx_placed(state: State) -> State:
    """Show WSJT-X's DX as soon as its place is known: from a message, or from the book."""
    try:
        if not state.unplaced_dx or not _place_of(state, state.wsjtx_status):
            return state
        placed = _follow_dx(state, state.wsjtx_status)
        return replace(placed, has_unfed_news=True).asking(placed.query)
    except InputError:
        # The book's entry is broken, as was said when the book was read.
        return state


def _follow_own_place(state: State, status: WsjtxStatus) -> State:
    """Take WSJT-X's own call and grid for home, unless the operator has given one.

    If the operator's home is in another square than WSJT-X's, only warn.
    """
    mine = state.mine
    text = f"{status.own_call} {status.own_grid}".strip()
    if mine.home.name is not None:
        home = state.profile.station(mine.home, state.query)
        if home.locator[:4] == status.own_grid[:4]:
            return state
        if not mine.is_assumed:
            said = (
                f"WSJT-X is in {status.own_grid[:4]}, but your station here is in {home.locator}."
            )
            if state.in_app:
                said += " S changes it."
            return state.then(Say(said, "warn", seconds=15))
    return with_home(state, text).then(Say(f"Your station is {text}, as in WSJT-X."))


def _follow_dial(state: State, dial_mhz: float, *, is_first_report: bool) -> State:
    before = state.mine
    # The first report tells where the radio has been all along.
    since_s = before.on_band_since_s if is_first_report else state.now_s
    mine = before.tuned(dial_mhz, state.profile, since_s)
    query = state.query
    # A few kilohertz do not end a glance at another band.
    if is_first_report or mine.band != before.band or query.band == mine.band:
        query = state.profile.on_band(query, dial_mhz)
    has_transverters = bool(state.profile.transverters(query))
    if is_first_report and not has_transverters and may_be_if_of(dial_mhz, before.dial_mhz):
        said = f"WSJT-X is on {mine.band}, not {before.band}. {advice(dial_mhz, before.dial_mhz)}"
        state = state.noting([said])
    return replace(state, mine=mine, query=query)


def _follow_mode(state: State, status: WsjtxStatus) -> State:
    mode = state.mine.mode or state.profile.settings.value("mode") or DEFAULT_MODE
    # Plain Q65 leaves the period to the operator.
    if not mode.name.startswith(status.mode):
        mode = parse_mode(status.mode)
    mode = replace(mode, submode=status.submode if status.submode in mode.submodes else "")
    return replace(
        state, mine=replace(state.mine, mode=mode), query=replace(state.query, mode=mode)
    )


def _follow_dx(state: State, status: WsjtxStatus) -> State:
    state = replace(state, unplaced_dx="")
    dx = state.mine.dx
    if not _is_the_dx(state, dx, status):
        if place := _place_of(state, status):
            dx = End(StationName(status.call, place, f"{status.call} {place}".strip()))
        elif _is_the_dx(state, state.my_query.dx, status):
            dx = state.my_query.dx
        else:
            return _with_unplaced_dx(state, status.call)
        state = replace(state, mine=replace(state.mine, dx=dx), first_by_key=None)
    query = state.my_query
    # The screen may have that station already, with a finer locator or with its antenna.
    if not _is_the_dx(state, query.dx, status):
        query = query.with_ends(dx=dx)
    return replace(state, query=query)


def _with_unplaced_dx(state: State, call: str) -> State:
    """Clear the screen's DX, since WSJT-X has turned to `call`, whose place is not known.

    The last DX must not stay on the screen, or its forecast would pass for this one's.
    """
    said = f"WSJT-X has {call} but no grid, and the book has none."
    if not state.in_app:
        said += f" Give it with: emetui stations add {call} LOCATOR"
    state = replace(
        state,
        unplaced_dx=call,
        mine=replace(state.mine, dx=End()),
        query=state.my_query.with_ends(dx=End()),
        first_by_key=None,
        asked=None,
        view=None,
    )
    return state.then(Say(said, "warn"))


def _is_the_dx(state: State, end: End, status: WsjtxStatus) -> bool:
    if end.name is None:
        return False
    station = state.profile.station(end, state.query)
    is_that_call = station_call(station.call) == station_call(status.call)
    return is_that_call and station.locator.startswith(status.grid)


def _place_of(state: State, status: WsjtxStatus) -> str:
    """Return the place of WSJT-X's DX, or '' if none is known.

    That is WSJT-X's grid, unless the book has a finer one. With no grid it is the book's place, or
    else where the station was last heard from.
    """
    if not status.call:
        return status.grid
    entry = state.profile.book.find(status.call)
    if entry and entry.place.startswith(status.grid):
        return entry.place
    if not status.grid:
        for reading in reversed(list(state.journal.held.values())):
            if reading.station.key == station_call(status.call):
                return reading.station.place
    return status.grid
