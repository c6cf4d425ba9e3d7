"""The `stations` command: the station book, the home, and the calls worked and learned."""

import time
from argparse import Namespace
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import chain
from pathlib import Path

from emetui.cli.progress import progress_bar
from emetui.cli.terminal import Terminal
from emetui.core.periods.transverters import NO_TRANSVERTERS
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.tables.entries import DETAILS, parse_entry
from emetui.formats.text import read_bytes
from emetui.formats.values.places import parse_station_name
from emetui.query.look_up import look_up
from emetui.query.notes import wiped_files
from emetui.query.profile import Profile, placed
from emetui.query.query import Query, parse_query
from emetui.query.stations import forget_station, import_stations, import_worked, remove_station
from emetui.store import learned
from emetui.store.book import Book, add_entry, load_book
from emetui.store.settings import load_settings, save_settings
from emetui.studies.book import FIELDS, HEADER, KEY, Listed, entry_line, entry_records, listed


def stations(args: Namespace) -> None:
    """Do what the words after `stations` ask."""
    profile = Profile.open()
    out = Terminal(args, profile.settings)
    words = args.words or ["list"]
    details = {name: getattr(args, name) or "" for name in ("band", *DETAILS)}
    if words[0] == "learn":
        details["band"] = ""
    if any(details.values()) and words[0] != "add":
        raise InputError("antennas, limits and notes go with 'emetui stations add CALL PLACE'")
    if getattr(args, "if") and words[0] not in ("learn", "worked"):
        raise InputError("--if goes with 'emetui stations learn FILE' or 'worked FILE'")
    out.notes(wiped_files(profile))
    match words:
        case ["add", call, *place] if place or profile.book.find(call):
            _add(call, " ".join(place), details, profile.book, out)
        case ["list"]:
            _list("", profile, out)
        case ["list", prefix]:
            _list(prefix, profile, out)
        case ["remove", call]:
            remove_station(call, profile.settings)
            _say([f"Removed {call.upper()}."], out)
            if learned.passes_of(call.upper()):
                _say(["What was learned of it stays; 'emetui stations forget' drops that."], out)
        case ["learn", *paths] if paths:
            _learn(paths, _query_of_logs(args), profile, out)
        case ["forget", call]:
            _say([forget_station(call, profile.settings, profile.book)], out)
        case ["home"]:
            profile.check_home()
            home = profile.settings.home
            _say([home.text if home else "No home is saved; try: stations home JO22xe"], out)
        case ["home", *station]:
            _set_home(" ".join(station).strip(), profile.book, out)
        case ["import", path]:
            _say(import_stations(read_bytes(path), path), out)
        case ["worked", *paths] if paths:
            _mark_as_worked(paths, _query_of_logs(args), out)
        case _:
            raise InputError(
                f"'stations {' '.join(words)}' is not understood; use add CALL PLACE, "
                "list [PREFIX], remove CALL, home [STATION], import FILE, worked FILE, "
                "learn FILE or forget CALL"
            )


def _say(sentences: Iterable[str], out: Terminal) -> None:
    out.show([(text, "")] for text in sentences)


def _add(call: str, place: str, details: Mapping[str, str], book: Book, out: Terminal) -> None:
    known = book.find(call)
    if known and not place:
        place = known.place
    entry = parse_entry(call, place, details)
    add_entry(entry)
    saved = load_book().own[entry.call]
    out.show([entry_line(Listed(saved))])


def _set_home(text: str, book: Book, out: Terminal) -> None:
    entry = look_up(parse_station_name(text), book)
    if not entry.call and (call := _saved_call_at(placed(entry), book)):
        # A locator alone says where home is, and must not cost the operator their call.
        entry = entry._replace(call=call)
        text = f"{call} {entry.place}"
    save_settings({("home",): text, ("last", "home"): None})
    name = f"{entry.call} {entry.place}".strip()
    _say([f"Home is {name}."], out)


def _saved_call_at(place: Station, book: Book) -> str:
    """Return the call of the saved home if that is in this place's square, or else ''."""
    with suppress(InputError):
        if saved := load_settings().home:
            entry = look_up(saved, book)
            if placed(entry).locator[:4] == place.locator[:4]:
                return entry.call
    return ""


def _query_of_logs(args: Namespace) -> Query:
    return parse_query({"band": args.band, "if": getattr(args, "if")}, time.time())


def _mark_as_worked(paths: list[str], query: Query, out: Terminal) -> None:
    # The saved transverters do not count: a logbook's contacts on 10 m are mostly just that.
    transverters = query.transverters or NO_TRANSVERTERS
    for path in paths:
        with progress_bar(f"Reading {Path(path).name}", out) as on_share:
            report = import_worked(path, on_share, transverters)
        _say(report, out)


def _learn(paths: list[str], query: Query, profile: Profile, out: Terminal) -> None:
    # Imported late, since no other word needs the readers of logs.
    from emetui.query.learning import learn_file

    now_s = time.time()
    for path in paths:
        with progress_bar(f"Learning {Path(path).name}", out) as on_share:
            report = learn_file(path, profile, query, now_s, on_share)
        _say(report, out)


def _list(prefix: str, profile: Profile, out: Terminal) -> None:
    book = profile.book
    out.notes(book.notes + learned.notes(of_lines=True))
    if not any(book.starting_with(prefix)):
        if prefix:
            out.notes([f"No call in the book starts with {prefix.upper()}."])
        else:
            out.notes(["The book is empty; try 'emetui stations add K1ABC FN42hn'."])
        if out.format == "text":
            return
    items = listed(book.starting_with(prefix), profile, time.time())
    key = [KEY] if any(learned.stations(prefix.upper())) else []
    # Both are lazy, so only the one that is printed reads the book.
    lines = chain([HEADER], map(entry_line, items), key)
    records = chain.from_iterable(map(entry_records, items))
    out.result(lines, records, FIELDS)
