"""`stations`."""

from argparse import Namespace
from functools import partial
from itertools import chain, starmap

from emetui.cli.terminal import Terminal
from emetui.errors import InputError
from emetui.formats.entries import DETAILS, parse_entry
from emetui.formats.places import parse_station_name
from emetui.formats.text import read_bytes, read_text
from emetui.query.profile import Profile
from emetui.query.stations import import_stations, import_worked, look_up, remove_station
from emetui.store.book import add_entry, load_book
from emetui.store.settings import save_settings
from emetui.studies import book as shown


def stations(args: Namespace) -> None:
    profile = Profile.open()
    out = Terminal(args, profile.settings)
    details = {key: getattr(args, key) or "" for key in ("band", *DETAILS)}
    if any(details.values()) and args.words[:1] != ["add"]:
        raise InputError("antennas, limits and notes go with 'emetui stations add CALL PLACE'")
    said = []
    match args.words or ["list"]:
        case ["add", call, *place] if place or profile.book.find(call):
            known = profile.book.find(call)
            entry = parse_entry(call, " ".join(place) or (known.place if known else ""), details)
            add_entry(entry)
            out.show([shown.entry_line(*load_book().own[entry.call])])
        case ["list", *prefix] if len(prefix) < 2:
            _list(profile, "".join(prefix), out)
        case ["remove", call]:
            remove_station(call, profile.settings)
            said = [f"Removed {call.upper()}."]
        case ["home"]:
            said = [profile.settings.text("home") or "No home is saved; try: stations home JO22xe"]
        case ["home", *station]:
            text = " ".join(station).strip()
            entry = look_up(parse_station_name(text), profile.book)
            save_settings({("home",): text, ("last", "home"): None})
            said = [f"Home is {entry.call} {entry.place}.".replace("  ", " ")]
        case ["import", path]:
            said = import_stations(read_bytes(path), path)
        case ["worked", *paths] if paths:
            said = [import_worked(read_text(path), path) for path in paths]
        case _:
            raise InputError(
                f"'stations {' '.join(args.words)}' is not understood; use add CALL PLACE, "
                "list [PREFIX], remove CALL, home [STATION], import FILE or worked FILE"
            )
    out.show([(text, "")] for text in said)


def _list(profile: Profile, prefix: str, out: Terminal) -> None:
    out.notes(profile.book.notes)
    entries = partial(profile.book.starting_with, prefix)
    if not any(entries()):
        empty = "The book is empty; try 'emetui stations add K1ABC FN42hn'."
        out.notes([f"No call in the book starts with {prefix.upper()}." if prefix else empty])
        if out.format == "text":
            return
    lines = chain([shown.HEADER], starmap(shown.entry_line, entries()))
    records = chain.from_iterable(starmap(shown.entry_records, entries()))
    out.result(lines, records, shown.FIELDS)
