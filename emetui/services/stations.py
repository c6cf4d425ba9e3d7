"""From a typed word to a station."""

import re
from collections.abc import Mapping
from dataclasses import replace

from emetui.core.station import Rig, Station
from emetui.errors import InputError, quoted
from emetui.formats import quantities
from emetui.formats.entries import RIG_FIELDS, Entry, parse_station_list
from emetui.formats.places import is_call, is_locator, parse_call, parse_place, tidy_place
from emetui.formats.text import code_page_is_guessed, decode
from emetui.store import directory
from emetui.store.book import Book, remove_entry
from emetui.store.settings import Settings


def look_up(text: str, book: Book) -> Entry:
    """A place, a call in the book, or CALL@PLACE.

    A word that is a valid locator is read as one; @WORD asks for the call.
    """
    text = text.strip()
    if text.startswith("@"):
        return _booked(text[1:], book)
    call, *place = re.split(r"\s*@\s*|\s+", text, maxsplit=1)
    if place and (
        "@" in text or (is_call(call) and not re.fullmatch(r"(?i)\d+[ns]|[ns]\d+", call))
    ):
        parse_place(place[0])
        call = parse_call(call)
        known = book.find(call)
        return Entry(call, tidy_place(place[0]), known.details if known else {})
    if is_call(text) and not is_locator(text):
        return _booked(text, book)
    parse_place(text)
    return Entry("", tidy_place(text), {})


def _booked(call: str, book: Book) -> Entry:
    if entry := book.find(parse_call(call)):
        return entry
    if re.match(r"[A-Za-z]{2}\d\d|[A-Za-z]{2}\d$", call) and not is_locator(call):
        try:
            parse_place(call)
        except InputError as error:
            raise InputError(
                str(error).replace("not a locator", "no known call or locator")
            ) from None
    raise InputError(f"{quoted(call)} is not in the book; write {call.upper()}@ and its locator")


def typed_form(call: str) -> str:
    return f"@{call}" if is_locator(call) else call


def station_of(
    entry: Entry, band: str, given: Mapping[str, str], defaults: Mapping[str, str]
) -> Station:
    """What is `given` goes before the book, and the book before the `defaults`."""

    def value(key: str) -> str:
        return given.get(key) or entry.get(key, band) or defaults.get(key, "")

    antenna = quantities.parse_antenna(value("pol") or "H")
    if value("isolation"):
        antenna = replace(antenna, isolation_db=quantities.parse_isolation(value("isolation")))
    figures = [parse(value(key)) for key, parse in RIG_FIELDS.items() if value(key)]
    return Station(
        *parse_place(entry.place),
        min_el_deg=quantities.parse_elevation(value("min_el") or "0"),
        max_el_deg=quantities.parse_elevation(value("max_el")) if value("max_el") else 90.0,
        call=entry.call,
        antenna=antenna,
        rig=Rig(*figures) if len(figures) == len(RIG_FIELDS) else None,
        place=entry.place,
    )


def remove_station(call: str, settings: Settings) -> None:
    if call.upper() == settings.text("home").upper().lstrip("@"):
        raise InputError(f"{call.upper()} is your home station; set another one first")
    remove_entry(call)


def import_stations(data: bytes, name: str) -> list[str]:
    """Returns a report. The operator's own entries go on standing before imported ones."""
    found = parse_station_list(decode(data, name), name)
    directory.merge(found.entries.values())
    report = (
        f"Imported {len(found.entries):,} stations; "
        f"skipped {found.odd_count:,} odd lines and {found.repeats:,} repeated calls."
    )
    guess = "It is not UTF-8, so was read as Windows-1252; if notes look wrong, save it as UTF-8."
    return [report, *found.odd_examples, *found.notes, *[guess] * code_page_is_guessed(data)]
