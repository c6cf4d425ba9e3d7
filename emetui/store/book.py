"""The station book: the operator's own entries, over the imported ones, over learned places."""

import heapq
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from emetui.core.modes import band_name
from emetui.errors import InputError, quoted
from emetui.formats.tables.entries import BY_BAND, DETAILS, Entry, check_limits
from emetui.formats.values.places import parse_call, parse_place, tidy_place
from emetui.formats.values.quantities import parse_band
from emetui.store import directory, folders, learned
from emetui.store.toml_file import KeyPath, TomlFile, save

_PARSERS: dict[str, Callable[[str], object]] = {"place": parse_place, **DETAILS}
_WHOLE_FILE = ""


@dataclass(frozen=True)
class Book:
    """The stations that are known by call. Imported and learned ones are looked up on the disk."""

    own: Mapping[str, Entry] = field(default_factory=dict)
    """The entries of stations.toml, by call."""
    broken: Mapping[str, str] = field(default_factory=dict)
    """What is wrong with an entry, by its call. Under '' is what is wrong with the whole file."""
    learned_until_s: float = math.inf
    """A call with no entry is placed where it was last heard from, up to this time."""

    def as_of(self, t: float) -> "Book":
        """The book without the places that were learned after `t`."""
        return replace(self, learned_until_s=min(t, self.learned_until_s))

    def without_learned(self) -> "Book":
        """The book of only what the operator has entered or imported."""
        return self.as_of(-math.inf)

    def find(self, call: str) -> Entry | None:
        """Return a call's entry, if there is one. A mistake in it is an InputError."""
        call = call.upper()
        if fault := self.broken.get(call) or self.broken.get(_WHOLE_FILE):
            raise InputError(fault)
        entry = self.own.get(call) or directory.find(call)
        return entry or next(self._learned(call + "\t"), None)

    def starting_with(self, prefix: str = "") -> Iterator[Entry]:
        """Yield the entries whose calls begin with `prefix`, in order of call."""
        prefix = prefix.upper()
        own = [self.own[call] for call in sorted(self.own) if call.startswith(prefix)]
        sources = own, directory.starting_with(prefix), self._learned(prefix)
        # Of the entries of one call, merge gives that of the earliest source first.
        merged = heapq.merge(*sources, key=lambda entry: entry.call)
        for call, entries in groupby(merged, key=lambda entry: entry.call):
            if call not in self.broken:
                yield next(entries)

    def _learned(self, prefix: str) -> Iterator[Entry]:
        if self.learned_until_s == -math.inf:
            return
        for heard_passes in learned.stations(prefix):
            if earlier := [one for one in heard_passes if one.last_s <= self.learned_until_s]:
                yield Entry(earlier[0].call, learned.place_in(earlier), {})

    @property
    def notes(self) -> list[str]:
        """A line for each mistake in stations.toml."""
        notes = []
        for call, fault in self.broken.items():
            what = "Your own book" if call == _WHOLE_FILE else call
            notes.append(f"{what} is left out: {fault}")
        return notes


class NoBook(Book):
    """A book that knows no call, for work that must not read the operator's files."""

    def find(self, call: str) -> Entry | None:
        """None, whatever the call."""
        return None


def book_path() -> Path:
    """Return the path of stations.toml."""
    return folders.folder("config") / "stations.toml"


def load_book() -> Book:
    """Read the book. A mistake stops only what needs the entry that it is in."""
    try:
        return _checked(TomlFile(book_path(), by_table=True))
    except InputError as error:
        return Book(broken={_WHOLE_FILE: str(error)})


def add_entry(entry: Entry, forget: Collection[str] = ()) -> None:
    """Add a station to stations.toml, or change it.

    Details that `entry` does not have stay as they were, but for those named in `forget`.
    """
    save(book_path(), lambda file: _changes_for(entry, forget, file))


def _changes_for(entry: Entry, forget: Collection[str], file: TomlFile) -> dict[KeyPath, Any]:
    """Return the keys to set or remove, so that the file holds an entry."""
    known = _checked(file).find(entry.call)
    old_details = known.details if known else {}
    details = {name: value for name, value in old_details.items() if name not in forget}
    details.update(entry.details)
    check_limits(entry._replace(details=details))

    keys_in_file = {}
    for keys in file.values:
        if keys[0] == entry.call.lower():
            keys_in_file[_detail_name(keys)] = keys

    changes: dict[KeyPath, Any] = {(entry.call, "place"): entry.place}
    for name in {**old_details, **details}:
        if name not in keys_in_file:
            # The last dot parts the band from the key: 1.25m.gain.
            changes[(entry.call, *name.rsplit(".", 1))] = details.get(name)
        elif details.get(name) != old_details.get(name):
            changes[keys_in_file[name]] = details.get(name)
    return changes


def remove_entry(call: str) -> None:
    """Remove a station's own and imported entries. With neither, drop what was learned of it."""
    call = parse_call(call)
    book = load_book()
    if call not in book.broken and book.without_learned().find(call) is None:
        if book.find(call) is None:
            raise InputError(f"{quoted(call)} is not in the book; see 'emetui stations list'")
        learned.forget(call)
    if directory.find(call):
        directory.merge([], without=call)
    if call in book.own or call in book.broken:
        save(book_path(), {(call,): None})


def _band_as_written(keys: KeyPath) -> str:
    # TOML takes [K1ABC.1.25m] for a table "25m" within a table "1".
    return ".".join(keys[1:-1])


def _detail_name(keys: KeyPath) -> str:
    """Return a detail's name, like 2m.pol. A band may be spelled any way: 144 is 2m."""
    key = keys[-1]
    if band := _band_as_written(keys):
        return f"{band_name(parse_band(band))}.{key}"
    return key


def _checked(file: TomlFile) -> Book:
    """Make the book from the file, and set aside each entry that has a mistake."""
    values_by_table: dict[str, dict[KeyPath, Any]] = {}
    for keys, value in file.values.items():
        values_by_table.setdefault(keys[0], {})[keys] = value

    own = {}
    broken = {table.upper(): str(error) for table, error in file.broken.items()}
    for table, values in values_by_table.items():
        if table.upper() in broken:
            continue
        try:
            entry = _entry(file, table, values)
        except InputError as error:
            broken[table.upper()] = str(error)
        else:
            own[entry.call] = entry
    return Book(own, broken)


def _entry(file: TomlFile, table: str, values: Mapping[KeyPath, Any]) -> Entry:
    details = {}
    for keys, value in values.items():
        with file.at(keys):
            _check_value(keys, value)
            details[_detail_name(keys)] = value
    with file.at((table,)):
        call = parse_call(table)
        if "place" not in details:
            raise InputError(f'{call} has no place; add a line like place = "JO22xe"')
        place = tidy_place(details.pop("place"))
        return check_limits(Entry(call, place, details))


def _check_value(keys: KeyPath, value: Any) -> None:
    key = keys[-1]
    known_keys = BY_BAND if _band_as_written(keys) else list(_PARSERS)
    is_in_a_table = len(keys) > 1
    if not is_in_a_table or key not in known_keys or isinstance(value, list):
        raise InputError(
            f"{quoted(key)} is not known there; under [CALL] use one value each of "
            + ", ".join(known_keys)
        )
    if value or key == "place":
        _PARSERS[key](value)
