"""The operator's changes to what the screen looks at, and what is remembered of them."""

from dataclasses import replace
from typing import Any

from emetui.core.sked import DEFAULT_MHZ
from emetui.errors import InputError
from emetui.formats.values.places import parse_station_name
from emetui.formats.values.quantities import parse_antenna, parse_band, parse_mode
from emetui.formats.values.station_options import StationOptions, parse_equipment
from emetui.monitor import setup
from emetui.monitor.state import Say, State
from emetui.query.profile import Profile
from emetui.query.query import End, Query, parse_when
from emetui.render import words
from emetui.store.toml_file import KeyPath

_RECENT_KEPT = 12


def edited(state: State, field: str, text: str) -> State:
    """Return the state after text is entered in a field of the main screen.

    The options that were given for one station do not pass to the next.
    """
    query = state.query
    if field in ("home", "dx") and not text:
        raise InputError("The station is empty; type a locator, or Esc to go back")
    match field:
        case "home":
            return _home_edited(state, text)
        case "dx" if query.dx.name is None and state.unplaced_dx:
            return _unplaced_dx_edited(state, text)
        case "dx" if query.dx.name is None:
            return state.asking(query.named(dx=parse_station_name(text)))
        case "dx":
            name = parse_station_name(text)
            options = state.typed_for_dx.get((name.text.upper(), query.band), StationOptions())
            return state.asking(query.with_ends(dx=End(name, options)))
        case "home_pol":
            return _home_antenna_edited(state, text)
        case "dx_pol":
            return _dx_antenna_edited(state, text)
        case "mode":
            mode = parse_mode(text) if text else None
            state = replace(state, mine=replace(state.mine, mode=mode))
            state = state.asking(replace(query, mode=mode))
            return state.remembering({("last", "mode"): mode.label if mode else ""})
        case "band":
            freq_mhz = parse_band(text) if text else DEFAULT_MHZ
            return state.asking(state.profile.on_band(query, freq_mhz))
        case "start":
            return state.asking(query.at(start_s=parse_when({field: text}, state.now_s).start_s))
        case _:
            duration_s = parse_when({field: text}, state.now_s).duration_s
            return state.asking(query.at(duration_s=duration_s))


def _home_edited(state: State, text: str) -> State:
    """Change the screen's home. The first one typed becomes the operator's own station.

    Any later one only changes the place that the screen looks from.
    """
    if not state.profile.settings.text("home") and not _is_on_the_air(state):
        state = setup.with_home(state, text)
        return state.asking(state.query)
    home = End(parse_station_name(text))
    if state.profile.is_same(home, state.mine.home):
        return state.asking(state.query.with_ends(home=replace(state.mine.home, name=home.name)))
    said = Say(f"Only looking from there. Your station stays {state.mine.home.text}; S changes it.")
    return state.asking(state.query.with_ends(home=home)).then(said)


def _unplaced_dx_edited(state: State, text: str) -> State:
    """Set the DX while WSJT-X's DX has no place. A bare place is taken as that station's."""
    name = parse_station_name(text)
    if not name.call:
        name = parse_station_name(f"{state.unplaced_dx} {text}")
    query = state.query.named(dx=name)
    if name.call == state.unplaced_dx:
        mine = replace(state.mine, dx=query.dx)
        state = replace(state, mine=mine, unplaced_dx="", has_unfed_news=True)
    return state.asking(query)


def _is_on_the_air(state: State) -> bool:
    """Whether a link is chosen, and home was given for this run and not only assumed."""
    has_home = state.mine.home.name is not None and not state.mine.is_assumed
    return has_home and any(state.chosen_links)


def _home_antenna_edited(state: State, text: str) -> State:
    query = state.query.with_ends(home=_with_antenna(state.query.home, text))
    if not state.looks_from_my_station:
        return state.asking(query)
    if state.profile.is_home(query.home):
        state = setup.remembering_equipment(state, query.home, "pol", query.band, text)
    if query.band == state.mine.band:
        state = replace(state, mine=replace(state.mine, home=query.home))
    return state.asking(query)


def _dx_antenna_edited(state: State, text: str) -> State:
    """Set the DX's antenna, and any gain and power typed with it. They last for this run."""
    query = state.query
    options = parse_equipment(text).over(query.dx.options) if text else StationOptions()
    dx = replace(query.dx, options=options)
    typed_for_dx = {**state.typed_for_dx, (dx.text.upper(), query.band): options}
    state = replace(state, typed_for_dx=typed_for_dx).asking(query.with_ends(dx=dx))
    if dx.name and options.gain and state.profile.station(dx, query).rig is None:
        return state.then(Say("For an SNR, give the DX's power too, like 1.8m 100W.", "warn"))
    return state


def _with_antenna(end: End, text: str) -> End:
    antenna = parse_antenna(text) if text else None
    return replace(end, options=replace(end.options, pol=antenna))


def toggled(state: State, switch: str) -> State:
    """Return the state with a switch flipped: live, swapped, bell or home_first."""
    if switch == "live":
        return replace(state, live=not state.live).refreshed()
    if switch == "swapped":
        return state.asking(state.query.swapped())
    if switch == "bell":
        bell = not state.bell
        said = Say(f"The monitor's bell is {'on' if bell else 'off'}.", seconds=2)
        return replace(state, bell=bell).remembering({("bell",): bell}).then(said)
    return _other_period(state)


def _other_period(state: State) -> State:
    first = not state.home_first
    said = Say(f"You send {'first' if first else 'second'}.", seconds=2)
    by_radio = state.first_by_radio
    if by_radio is None or by_radio == first:
        # Nothing is overruled, so the radio still has the last word when it has one.
        return replace(state, first_by_default=first, first_by_key=None).then(said)
    return replace(state, first_by_key=first).then(said)


def back_to_my_station(state: State) -> State:
    """Look from the operator's own station again, on the radio's band."""
    return state.asking(state.my_query) if state.looks_elsewhere else state


def path_remembered(state: State) -> State:
    """Keep the path for the next run, if it is from the operator's own station."""
    if not state.in_app or not state.looks_from_my_station:
        return state
    query = state.query
    settings = state.profile.settings
    duration_s = query.when.duration_s
    last: dict[str, Any] = {
        "home": query.home.text,
        "dx": query.dx.text,
        "dx_pol": str(query.dx.options.pol or ""),
        # The dial, and not a band that is only glanced at: tomorrow's feeds are filed under it.
        "band": words.megahertz(state.mine.dial_mhz),
        "duration": "" if duration_s is None else words.typed_duration(duration_s),
        "recent": list(dict.fromkeys([query.dx.text, *settings.recent]))[:_RECENT_KEPT],
    }
    changes: dict[KeyPath, Any] = {("last", key): value for key, value in last.items()}
    # Until a station is set up, the antenna on the command line is the best that is known of it.
    antenna = state.mine.home.options.pol
    if antenna and not settings.text("home"):
        changes["home_pol", state.mine.band] = str(antenna)
    return state.remembering(changes)


def with_last_path(query: Query, profile: Profile, has_band: bool) -> Query:
    """Fill in from the last run what the command line leaves out."""
    settings = profile.settings
    last_mhz = settings.value("last", "band") or DEFAULT_MHZ
    freq_mhz = query.freq_mhz if has_band else last_mhz
    if query.dx.name is None:
        last_dx = _still_known(profile, query, "last", "dx") or End()
        last_dx = _with_antenna(last_dx, settings.text("last", "dx_pol"))
        last_dx = profile.on_band(Query(dx=last_dx, freq_mhz=last_mhz), freq_mhz).dx
        dx = replace(query.dx, name=last_dx.name, options=query.dx.options.over(last_dx.options))
        query = replace(query, dx=dx)
        if query.when.duration_s is None:
            query = query.at(duration_s=settings.value("last", "duration"))
    if query.home.name is None:
        query = query.named(home=saved_home(profile, query).name)
    return replace(query, freq_mhz=freq_mhz, mode=query.mode or settings.value("last", "mode"))


def saved_home(profile: Profile, query: Query) -> End:
    """The operator's own station, else the home last looked from; with no name if neither."""
    own = _still_known(profile, query, "home")
    return own or _still_known(profile, query, "last", "home") or End()


def _still_known(profile: Profile, query: Query, *keys: str) -> End | None:
    """The station that a setting names, unless it has since left the book."""
    try:
        end = End(profile.settings.value(*keys))
        profile.station(end, query)
    except InputError:
        return None
    return end
