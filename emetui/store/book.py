"""The station book: the operator's own entries in stations.toml, over the imported ones."""

import heapq
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from emetui.core.modes import band_name
from emetui.errors import InputError, quoted
from emetui.formats.entries import BAND_FIELDS, STATION_FIELDS, Entry, check_limits
from emetui.formats.places import parse_call, parse_place, tidy_place
from emetui.formats.quantities import parse_band
from emetui.store import directory
from emetui.store.folders import config_folder
from emetui.store.toml_file import Keys, TomlFile, save


@dataclass(frozen=True)
class Book:
    own: Mapping[str, Entry] = field(default_factory=dict)

    def find(self, call: str) -> Entry | None:
        call = call.upper()
        return self.own.get(call) or next(directory.starting_with(call + "\t"), None)

    def starting_with(self, prefix: str = "") -> Iterator[Entry]:
        """In order of call."""
        prefix = prefix.upper()
        own = [self.own[call] for call in sorted(self.own) if call.startswith(prefix)]
        imported = (e for e in directory.starting_with(prefix) if e.call not in self.own)
        return heapq.merge(own, imported, key=lambda entry: entry.call)


class NoBook(Book):
    def find(self, call: str) -> Entry | None:
        return None


def book_path() -> Path:
    return config_folder() / "stations.toml"


def load_book() -> Book:
    return _checked(TomlFile(book_path()))


def add_entry(entry: Entry, forget: Collection[str] = ()) -> None:
    """What the new entry leaves unsaid stays as it was, but for the details to `forget`."""

    def change(file: TomlFile) -> Mapping[Keys, Any]:
        book = _checked(file)
        before = book.find(entry.call)
        old = before.details if before else {}
        details = {key: value for key, value in old.items() if key not in forget}
        details |= entry.details
        check_limits(entry._replace(details=details))
        spelled = {
            _detail_name(keys): keys for keys in file.values if keys[0] == entry.call.lower()
        }
        changes: dict[Keys, Any] = {(entry.call, "place"): entry.place}
        for name in {**old, **details}:
            if name not in spelled or details.get(name) != old.get(name):
                keys = spelled.get(name) or (entry.call, *name.rsplit(".", 1))
                changes[keys] = details.get(name)
        return changes

    save(book_path(), change)


def remove_entry(call: str) -> None:
    call, book = parse_call(call), load_book()
    if book.find(call) is None:
        raise InputError(f"{quoted(call)} is not in the book; see 'emetui stations list'")
    if Book().find(call):
        directory.merge([], without=call)
    if call in book.own:
        save(book_path(), lambda _: {(call,): None})


def _detail_name(keys: Keys) -> str:
    """A band may be spelled any way: [K1ABC.144] is [K1ABC.2m]."""
    band = ".".join(keys[1:-1])
    return f"{band_name(parse_band(band))}.{keys[-1]}" if band else keys[-1]


def _checked(file: TomlFile) -> Book:
    details: dict[str, dict[str, str]] = {}
    for keys, value in file.values.items():
        with file.at(keys):
            band, key = ".".join(keys[1:-1]), keys[-1]
            known = BAND_FIELDS if band else {"place": parse_place, **STATION_FIELDS, **BAND_FIELDS}
            if len(keys) < 2 or key not in known or isinstance(value, list):
                raise InputError(
                    f"{quoted(key)} is not known there; under [CALL] use one value each of "
                    + ", ".join(known)
                )
            if value or key == "place":
                known[key](value)
            details.setdefault(parse_call(keys[0]), {})[_detail_name(keys)] = value
    own = {}
    for call, values in details.items():
        with file.at((call.lower(),)):
            if "place" not in values:
                raise InputError(f'{call} has no place; add a line like place = "JO22xe"')
            own[call] = check_limits(Entry(call, tidy_place(values.pop("place")), values))
    return Book(own)
