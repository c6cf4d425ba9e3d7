"""Setting up the operator's own station. All that is set here is remembered."""

from dataclasses import replace

from emetui.errors import InputError
from emetui.formats.tables.entries import BY_BAND, parse_entry
from emetui.formats.values.links import parse_link
from emetui.formats.values.places import StationName, parse_call, parse_station_name
from emetui.formats.values.quantities import parse_band, parse_switch
from emetui.formats.values.station_options import OPTIONS
from emetui.history.changes import SaveEntry
from emetui.monitor.my_station import LINK_NAMES, ChosenLinks
from emetui.monitor.state import State
from emetui.query.look_up import look_up
from emetui.query.query import End, Query
from emetui.render import words
from emetui.shack.link import LinkState
from emetui.store.toml_file import KeyPath

FIELDS = ("place", "call", "band", *BY_BAND, *ChosenLinks._fields, "mirror")
"""What can be set. The antenna and the rig are those of the dial's band."""


def texts(state: State) -> dict[str, str]:
    """Return the stored text for each of `FIELDS`. Options given for one run are left out."""
    mine = state.mine
    by_field = dict.fromkeys(FIELDS, "")
    by_field["band"] = words.megahertz(mine.dial_mhz)
    by_field |= state.chosen_links._asdict()
    by_field["mirror"] = "yes" if state.query.map65_mirror else ""
    if isinstance(mine.home.name, StationName):
        entry = look_up(mine.home.name, state.profile.book)
        by_field["place"] = entry.place
        by_field["call"] = entry.call
        is_saved = state.profile.is_home(mine.home)
        for name in BY_BAND:
            saved = state.profile.settings.text(f"home_{name}", mine.band) if is_saved else ""
            by_field[name] = entry.get(name, mine.band) or saved
    return by_field


def set_up(state: State, field: str, text: str) -> State:
    """Set one of `FIELDS`, or 'home' for the call and the place at once."""
    text = text.strip()
    if field in ChosenLinks._fields:
        return _with_link(state, field, text)
    if field == "band":
        state = _with_dial(state, text)
    elif field == "mirror":
        state = _with_mirror(state, bool(text) and parse_switch(text))
    elif field in BY_BAND:
        state = _with_equipment(state, field, text)
    else:
        state = with_home(state, _home_text(state, field, text))
    return state.asking(state.query)


def _home_text(state: State, field: str, text: str) -> str:
    current = texts(state)
    if field == "call":
        if not current["place"]:
            raise InputError("give the place first, like JO22xe")
        call = parse_call(text) if text else ""
        return f"{call} {current['place']}".strip()
    if not text:
        raise InputError("the place is empty; type a locator like JO22xe, or coordinates")
    if field == "place" and not parse_station_name(text).call:
        return f"{current['call']} {text}".strip()
    return text


def with_home(state: State, text: str) -> State:
    """Return the state with the station named by `text` as the operator's own, and as home."""
    home = End(parse_station_name(text))
    # Options that were given before any home was are meant for this one.
    if state.mine.home.name is None or state.profile.is_same(home, state.mine.home):
        home = replace(state.mine.home, name=home.name)
    # This refuses a call that is not known.
    state.profile.station(home, state.query)
    state = replace(state, query=_looking_from(state, home), has_unfed_news=True)
    state = replace(state, mine=replace(state.mine, home=home, is_assumed=False))
    if not state.in_app:
        return state
    changes: dict[KeyPath, str] = {("home",): text, ("last", "home"): text}
    if home.options.pol:
        changes["home_pol", state.mine.band] = str(home.options.pol)
    return state.remembering(changes)


def _looking_from(state: State, home: End) -> Query:
    return state.my_query.with_ends(home=home)


def _with_dial(state: State, text: str) -> State:
    if not text:
        raise InputError("the band is empty; type one like 2m, or the dial in MHz")
    mine = state.mine.tuned(parse_band(text), state.profile, state.now_s)
    state = replace(state, mine=mine, has_unfed_news=True)
    state = replace(state, query=state.my_query)
    return state.remembering({("last", "band"): words.megahertz(mine.dial_mhz)})


def _with_mirror(state: State, is_mirrored: bool) -> State:
    # The log's angles are made into readings again, so that those of both senses do not mix.
    query = replace(state.query, map65_mirror=is_mirrored)
    state = replace(state, query=query, has_unfed_news=True, has_set_mirror=True)
    return state.remembering({("map65_mirror",): is_mirrored})


def _with_equipment(state: State, name: str, text: str) -> State:
    """Set the antenna or a part of the rig for the dial's band. Empty text takes it away."""
    home = state.mine.home
    if home.name is None:
        raise InputError("give the place first, like JO22xe")
    value = OPTIONS[name].parse(text) if text else None
    # Whoever describes a station is at it, even if it only came from the command line.
    if not state.profile.settings.text("home"):
        state = with_home(state, home.text)
    state = remembering_equipment(state, home, name, state.mine.band, text)
    # As an option too, since one from the command line would go before what is stored.
    home = replace(home, options=replace(home.options, **{name: value}))
    state = replace(state, query=_looking_from(state, home))
    return replace(state, mine=replace(state.mine, home=home))


def remembering_equipment(state: State, home: End, name: str, band: str, text: str) -> State:
    """Save one option of the operator's station, like its gain, for a band.

    It goes to the book too if the station's entry has a value, which would overrule the setting.
    """
    if state.profile.is_home(home):
        state = state.remembering({(f"home_{name}", band): text})
    book = state.profile.book
    call = home.name.call if isinstance(home.name, StationName) else ""
    entry = book.find(call) if call else None
    if entry is None or not entry.get(name, band) or state.is_replay:
        return state
    change = parse_entry(entry.call, entry.place, {"band": band, name: text})
    forget = () if text else (name, f"{band}.{name}")
    details = {key: value for key, value in entry.details.items() if key not in forget}
    entry = entry._replace(details={**details, **change.details})
    profile = replace(state.profile, book=replace(book, own={**book.own, entry.call: entry}))
    return replace(state, profile=profile).then(SaveEntry(change, forget))


def _with_link(state: State, link: str, text: str) -> State:
    text = parse_link(link, text)
    if text == getattr(state.chosen_links, link):
        return state.remembering({("links", link): text})
    name = LINK_NAMES[link]
    links = {other: report for other, report in state.links.items() if other != name}
    if text:
        links[name] = LinkState.starting(name)
    state = replace(state, chosen_links=state.chosen_links._replace(**{link: text}), links=links)
    if link == "map65":
        state = replace(state, journal=replace(state.journal, map65=()))
    return state.remembering({("links", link): text})
