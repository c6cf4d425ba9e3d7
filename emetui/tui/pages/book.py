"""The station book."""

from itertools import islice

from emetui.core.modes import band_name
from emetui.errors import EmetuiError, InputError
from emetui.formats.entries import BY_BAND, DETAILS, Entry, parse_entry
from emetui.formats.places import StationName
from emetui.formats.quantities import parse_band
from emetui.formats.station_options import OPTIONS
from emetui.formats.text import read_bytes
from emetui.monitor.events import Edit, Reload
from emetui.query.stations import import_stations, remove_station, typed_form
from emetui.render.lines import Line
from emetui.store.book import add_entry, load_book
from emetui.studies import book as shown
from emetui.tui.pages.form import Confirmation, Form
from emetui.tui.pages.page import ListPage

_MOST_LISTED = 300
_EXAMPLES = {
    "call": "like K1ABC",
    "place": "like FN42hn",
    "band": "all, or the band that the next four are for",
    **{name: option.help for name, option in OPTIONS.items()},
    "notes": "",
}


def _turn_to_band(form: Form, before: dict[str, str], entry: Entry, band: str) -> None:
    """What stands untouched is another band's. If this one has values, they are shown first."""
    stored = {key: entry.details.get(f"{band}.{key}" if band else key, "") for key in BY_BAND}
    if any(stored.values()):
        for key, value in stored.items():
            if form.fields[key].value.strip() == before[key]:
                form.fields[key].put(value)
        before.update(stored, band=band)
        raise InputError(f"These are now its values for {band or 'all bands'}; Enter saves")


class BookPage(ListPage[Entry]):
    BINDINGS = [
        ("slash", "find"),
        ("a", "add"),
        ("e", "edit"),
        ("d,delete", "delete"),
        ("h", "home"),
        ("i", "import"),
    ]
    title_text = "Station book"
    bar = "Enter DX|/ find|a add|e edit|d delete|h home|i import"
    needs_an_item = ("edit", "delete", "home")
    _prefix = ""

    def on_mount(self) -> None:
        self._list()

    def _list(self, report: str = "") -> None:
        """The operator's own entries come first, unless calls are being searched for."""
        try:
            self.at.monitor.send(Reload(load_book()))
            book = self.at.state.profile.book
            found = list(islice(book.starting_with(self._prefix), _MOST_LISTED))
        except EmetuiError as error:
            return self.complain(error)
        own = [] if self._prefix else [book.own[call] for call in sorted(book.own)]
        self.items = own + [entry for entry in found if entry not in own]
        report = "\n".join(filter(None, [report, *book.notes[:2]]))
        if len(found) == _MOST_LISTED:
            report = report or "There are more: / finds calls by their first letters."
        self.say(report or ("" if found else "No stations. Press a to add one, or i to import."))

    def head(self, width: int) -> list[Line]:
        return [shown.HEADER]

    def rows(self, width: int, height: int) -> list[Line]:
        return [shown.entry_line(*item) for item in self.items]

    def choice(self, item: Entry) -> str:
        return typed_form(item.call)

    def action_find(self) -> None:
        def accept(values: dict[str, str]) -> None:
            self._prefix, self.list.cursor = values["call"], 0
            self._list()

        self.app.push_screen(Form("Find", {"call": ("", "its first letters")}, accept))

    def action_add(self) -> None:
        self._fill_in(dict.fromkeys(_EXAMPLES, ""))

    def action_edit(self) -> None:
        entry, now_on = self.chosen, self.at.state.query.band
        band = now_on if now_on in entry.bands else next(iter(entry.bands), "")
        values = {key: entry.get(key, band) for key in _EXAMPLES}
        self._fill_in(values | {"call": entry.call, "place": entry.place, "band": band})

    def _fill_in(self, before: dict[str, str]) -> None:
        def accept(values: dict[str, str]) -> None:
            entry = parse_entry(values["call"], values["place"], values)
            band = values["band"] and band_name(parse_band(values["band"]))
            prefix, book = f"{band}." * bool(band), self.at.state.profile.book
            known = before["call"] and book.find(before["call"])
            if known and band != before["band"]:
                _turn_to_band(form, before, known, band)
            emptied = [key for key in DETAILS if before[key] and not values[key]]
            forget = [prefix + key if key in BY_BAND else key for key in emptied]
            renamed = before["call"] != entry.call and known
            if renamed and book.find(entry.call):
                raise InputError(f"{entry.call} is in the book already")
            if renamed:
                kept = {key: value for key, value in renamed.details.items() if key not in forget}
                entry = entry._replace(details={**kept, **entry.details})
            add_entry(entry, forget)
            if renamed:
                self._remove(renamed.call)
            self._list(f"Saved {entry.call}.")

        fields = {key: (before[key], example) for key, example in _EXAMPLES.items()}
        form = Form("Station", fields, accept)
        self.app.push_screen(form)

    def action_delete(self) -> None:
        call = self.chosen.call

        def delete() -> None:
            self._remove(call)
            self._list(f"Removed {call}.")

        self.app.push_screen(Confirmation(f"Remove {call} from the book?", delete))

    def _remove(self, call: str) -> None:
        """A station on the main screen stays there, by its place."""
        profile, query = self.at.state.profile, self.at.state.query
        entry = profile.book.find(call)
        remove_station(call, profile.settings)
        for side, end in (("home", query.home), ("dx", query.dx)):
            if entry and end.text.upper() == typed_form(call):
                name = StationName(call, entry.place, f"{call} {entry.place}")
                query = query.named(**{side: name})
                self.at.monitor.send(query)

    def action_home(self) -> None:
        call = typed_form(self.chosen.call)
        try:
            self.at.monitor.send(Edit("home", call))
        except InputError as error:
            return self.complain(error)
        self.say(f"Home is now {call}.")

    def action_import(self) -> None:
        def accept(values: dict[str, str]) -> None:
            name, data = values["file"], read_bytes(values["file"])
            self.say(f"Importing {name}")
            self.load(lambda _: import_stations(data, name), lambda r: self._list("\n".join(r)))

        self.app.push_screen(Form("Import CALL3.TXT or a CSV file", {"file": ("", "")}, accept))
