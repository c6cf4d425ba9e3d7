"""Entries of the station book, as text and as records."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from emetui.core.span import as_datetime, iso
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.tables.entries import Entry
from emetui.formats.values.horizons import parse_horizon
from emetui.formats.values.places import parse_place
from emetui.formats.values.station_options import OPTIONS
from emetui.query.memory import Remembered, remembered
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.render.export import Cell, Record
from emetui.render.lines import Line
from emetui.store import learned, worked

HEADER: Line = [("Call          Place        Antennas, limits and notes", "strong")]
_RIG_UNITS = {name: option.unit for name, option in OPTIONS.items() if option.by_band}
"""The options that may differ from band to band, with their units."""
_LONGEST_HORIZON_SHOWN = 60
_LIMITS = ("min_el", "max_el")
# Scripts may count columns, so a new option goes after those that were there first.
_FIRST = ("call", "place", "band", "pol", "power", "gain", "noise", "min_el", "max_el", "notes")
_TYPED_FIELDS = tuple(dict.fromkeys([*_FIRST, *OPTIONS]))
_LEARNED_FIELDS = ("strength_db", "strength_sigma_db", "evenings", "decodes", "last_heard_utc")
FIELDS = (*_TYPED_FIELDS, *_LEARNED_FIELDS, "worked")
KEY: Line = [
    ("Strength is learned: SNR with matched polarity, at perigee under a cold sky.", "dim")
]


class Listed(NamedTuple):
    """An entry of the book, with what was learned of the station and the bands it was worked on."""

    entry: Entry
    memories: Sequence[Remembered] = ()
    worked_bands: str = ""


def listed(entries: Iterable[Entry], profile: Profile, now_s: float) -> Iterator[Listed]:
    """The entries, each with what has been learned of it and the bands that it is worked on."""
    home = None
    with suppress(InputError):
        home = profile.path(profile.home_alone(Query())).home
    # An imported list is long, and few of its calls have been heard.
    learned_calls = learned.calls()
    worked_bands = worked.bands_by_call()
    for entry in entries:
        memories = []
        if entry.call in learned_calls:
            station = Station(*parse_place(entry.place), call=entry.call)
            memories = remembered(station, home, now_s)
        yield Listed(entry, memories, worked_bands.get(entry.call, ""))


def _rigs(details: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """The antenna and rig by band; the band '' stands for any."""
    rigs: dict[str, dict[str, str]] = {}
    for name, value in details.items():
        band, _, option = name.rpartition(".")
        if option in _RIG_UNITS:
            rigs.setdefault(band, {})[option] = value
    return rigs


def _rig_text(band: str, rig: Mapping[str, str]) -> str:
    """The band and its values, each with its unit unless it was typed with one."""
    text = band
    for option, unit in _RIG_UNITS.items():
        if option in rig:
            text += f" {rig[option]}"
            if rig[option][-1:].isdigit():
                text += unit
    return text.strip()


def _in_brief(option: str, text: str) -> str:
    """A value as it is listed. A horizon from a file can have thousands of points."""
    if option == "horizon" and len(text) > _LONGEST_HORIZON_SHOWN:
        return parse_horizon(text).brief()
    return text


def _memory_text(memory: Remembered) -> str:
    heard = f"heard {as_datetime(memory.last_heard_s):%Y-%m-%d}"
    if memory.strength is None:
        return f"{memory.band} {heard}"
    return f"{memory.band} {memory.strength}, {heard}"


def entry_line(item: Listed) -> Line:
    """One entry, to go under HEADER."""
    call, place, details = item.entry
    parts = [_rig_text(band, rig) for band, rig in _rigs(details).items()]
    if any(limit in details for limit in _LIMITS):
        parts.append(f"el {details.get('min_el', 0)} to {details.get('max_el', 90)}")
    for option in OPTIONS:
        if option in details and option not in _RIG_UNITS and option not in _LIMITS:
            parts.append(f"{option} {_in_brief(option, details[option])}")
    options = "; ".join(parts) + "  " if parts else ""
    line = [(f"{call:13} ", "strong"), (f"{place:12} {options}", "")]
    if details.get("notes"):
        line.append((f"{details['notes']}  ", "dim"))
    if item.memories:
        line.append(("; ".join(map(_memory_text, item.memories)) + "  ", ""))
    if item.worked_bands:
        line.append((f"worked {item.worked_bands}", "good"))
    return line


def entry_records(item: Listed) -> Iterator[Record]:
    """A record for each of an entry's bands, in the form that `stations import` reads."""
    call, place, details = item.entry
    memories = {memory.band: memory for memory in item.memories}
    rigs = _rigs(details)
    for band in memories:
        rigs.setdefault(band, {})
    for band, rig in (rigs or {"": {}}).items():
        values = {**details, "call": call, "place": place, "band": band}
        for option in _RIG_UNITS:
            values[option] = rig.get(option, "")
        typed = {name: values.get(name, "") for name in _TYPED_FIELDS}
        yield {**typed, **_learned_cells(memories.get(band)), "worked": item.worked_bands}


def _learned_cells(memory: Remembered | None) -> Record:
    cells: dict[str, Cell] = dict.fromkeys(_LEARNED_FIELDS, "")
    if memory:
        cells["last_heard_utc"] = iso(memory.last_heard_s)
    if memory and memory.strength:
        cells["strength_db"] = round(memory.strength.db, 1)
        cells["strength_sigma_db"] = round(memory.strength.sigma_db, 1)
        cells["evenings"] = memory.strength.heard_passes
        cells["decodes"] = memory.strength.decodes
    return cells
