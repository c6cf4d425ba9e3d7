"""The station book."""

from collections.abc import Sequence
from itertools import islice

from emetui.core.modes import band_name
from emetui.errors import EmetuiError, InputError
from emetui.formats.tables.entries import BY_BAND, DETAILS, Entry, parse_entry
from emetui.formats.text import read_bytes
from emetui.formats.values.places import StationName
from emetui.formats.values.quantities import parse_band
from emetui.formats.values.station_options import OPTIONS
from emetui.monitor.events import Reload, SetUp
from emetui.query.look_up import typed_form
from emetui.query.stations import import_stations, remove_station
from emetui.render.lines import Line
from emetui.store import learned
from emetui.store.book import add_entry, load_book
from emetui.store.safe import waiting_at_most
from emetui.studies import book as study
from emetui.tui.pages.form import Confirmation, Form, Prompt
from emetui.tui.pages.page import ListPage

# A form needs its answer at once, so these saves are made on the screen's thread.
_LOCK_TIMEOUT_S = 0.5
_MOST_LISTED = 300
_MOST_NOTES = 2
# The fields of a station's form, and what each shows while it is empty.
_EXAMPLES = {
    "call": "like K1ABC",
    "place": "like FN42hn",
    "band": "all, or the band that the next four are for",
    **{name: option.help for name, option in OPTIONS.items()},
    "notes": "",
}


def _stored_key(key: str, band: str) -> str:
    """The name under which the book keeps a detail: with the band before it, if it has one."""
    if band and key in BY_BAND:
        return f"{band}.{key}"
    return key


def _turn_to_band(form: Form, before: dict[str, str], entry: Entry, band: str) -> None:
    """Show the values that a station has for another band, if any, before they are saved over.

    The fields that the operator has not touched still hold the first band's values. They are
    filled anew, `before` is brought up to date, and an InputError keeps the form open.
    """
    stored = {key: entry.details.get(_stored_key(key, band), "") for key in BY_BAND}
    if not any(stored.values()):
        return
    for key, value in stored.items():
        field = form.fields[key]
        if field.value.strip() == before[key]:
            field.put(value)
    before.update(stored, band=band)
    raise InputError(f"These are now its values for {band or 'all bands'}; Enter saves")


class BookPage(ListPage[Entry]):
    """The list of stations, with forms to find, add, edit, delete and import them."""

    BINDINGS = [
        ("enter", "open", "DX"),
        ("/", "find", "find"),
        ("N", "add", "new"),
        ("C", "edit", "change"),
        ("d", "delete", "delete"),
        ("delete", "delete"),
        ("h", "home", "home"),
        ("i", "import", "import"),
    ]
    title_text = "Station book"
    needs_an_item = ("edit", "delete", "home")
    _prefix = ""
    """The first letters of the calls being searched for."""
    _listed: Sequence[study.Listed] = ()
    """The items, with what is learned and worked."""

    def on_mount(self) -> None:
        """List the stations."""
        self._list()

    def _list(self, report: str = "") -> None:
        """Read the book again and list it, with a report of what has just been done."""
        try:
            self.context.monitor.send(Reload(load_book()))
            state = self.context.state
            book = state.profile.book
            matches = list(islice(book.starting_with(self._prefix), _MOST_LISTED))
            # The operator's own entries come first, unless calls are being searched for.
            own = [] if self._prefix else [book.own[call] for call in sorted(book.own)]
            entries = own + [entry for entry in matches if entry not in own]
            self._listed = list(study.listed(entries, state.profile, state.now_s))
        except EmetuiError as error:
            self.complain(error)
            return
        self.items = entries
        notices = [text for text in (report, *book.notes[:_MOST_NOTES]) if text]
        if notices:
            self.say("\n".join(notices))
        elif len(matches) == _MOST_LISTED:
            self.say("There are more: / finds calls by their first letters.")
        elif not matches:
            self.say("No stations. Press N for a new one, or i to import.")
        else:
            self.say("")

    def head(self, width: int) -> list[Line]:
        return [study.HEADER]

    def rows(self, width: int, height: int) -> list[Line]:
        return [study.entry_line(item) for item in self._listed]

    def foot(self, width: int) -> list[Line]:
        return [study.KEY] if any(item.memories for item in self._listed) else []

    def choice(self, item: Entry) -> str:
        return typed_form(item.call)

    def action_find(self) -> None:
        """Ask for the first letters of a call, and list those that begin so."""

        def accept(values: dict[str, str]) -> None:
            self._prefix = values["call"]
            self.body.cursor = 0
            self._list()

        self.app.push_screen(Form("Find", {"call": Prompt(example="its first letters")}, accept))

    def action_add(self) -> None:
        """Open an empty form for a station."""
        self._open_form(dict.fromkeys(_EXAMPLES, ""))

    def action_edit(self) -> None:
        """Open the form for the cursor's station: on the band in use, or else on its first."""
        entry = self.chosen
        band = self.context.state.query.band
        if band not in entry.bands:
            band = next(iter(entry.bands), "")
        values = {key: entry.get(key, band) for key in _EXAMPLES}
        values.update(call=entry.call, place=entry.place, band=band)
        self._open_form(values)

    def _open_form(self, before: dict[str, str]) -> None:
        """Open a station's form, with these texts in its fields."""

        def accept(values: dict[str, str]) -> None:
            self._save(form, before, values)

        prompts = {key: Prompt(before[key], example) for key, example in _EXAMPLES.items()}
        form = Form("Station", prompts, accept)
        self.app.push_screen(form)

    @waiting_at_most(_LOCK_TIMEOUT_S)
    def _save(self, form: Form, before: dict[str, str], values: dict[str, str]) -> None:
        """Store what the form holds. A field that was emptied is forgotten."""
        entry = parse_entry(values["call"], values["place"], values)
        band = band_name(parse_band(values["band"])) if values["band"] else ""
        book = self.context.state.profile.book
        old_entry = book.find(before["call"]) if before["call"] else None
        if old_entry and band != before["band"]:
            _turn_to_band(form, before, old_entry, band)
        emptied = [key for key in DETAILS if before[key] and not values[key]]
        forget = [_stored_key(key, band) for key in emptied]
        if old_entry and entry.call != before["call"]:
            self._rename(old_entry, entry, forget)
        else:
            add_entry(entry, forget)
        self._list(f"Saved {entry.call}.")

    def _rename(self, old_entry: Entry, entry: Entry, forget: list[str]) -> None:
        """Store a station under a new call, with the details that it had under the old one."""
        entered = self.context.state.profile.book.without_learned()
        if entered.find(entry.call):
            raise InputError(f"{entry.call} is in the book already")
        kept = {key: value for key, value in old_entry.details.items() if key not in forget}
        add_entry(entry._replace(details={**kept, **entry.details}), forget)
        if entered.find(old_entry.call):
            self._remove(old_entry.call)

    def action_delete(self) -> None:
        """Remove the cursor's station, if the operator confirms it."""
        call = self.chosen.call

        def delete() -> None:
            self._remove(call)
            stays = " What was learned stays; d forgets it." if learned.passes_of(call) else ""
            self._list(f"Removed {call}.{stays}")

        question = f"Remove {call} from the book?"
        if self.context.state.profile.book.without_learned().find(call) is None:
            question = f"Forget what was learned of {call}?"
        self.app.push_screen(Confirmation(question, delete))

    @waiting_at_most(_LOCK_TIMEOUT_S)
    def _remove(self, call: str) -> None:
        """Take a station out of the book. If the main screen has it, it stays, by its place."""
        profile = self.context.state.profile
        query = self.context.state.query
        entry = profile.book.find(call)
        remove_station(call, profile.settings)
        if entry is None:
            return
        name = StationName(call, entry.place, f"{call} {entry.place}")
        if query.home.text.upper() == typed_form(call):
            query = query.named(home=name)
            self.context.monitor.send(query)
        if query.dx.text.upper() == typed_form(call):
            query = query.named(dx=name)
            self.context.monitor.send(query)

    def action_home(self) -> None:
        """Make the cursor's station home."""
        call = typed_form(self.chosen.call)
        try:
            self.context.monitor.send(SetUp("home", call))
        except InputError as error:
            self.complain(error)
        else:
            self.say(f"Home is now {call}.")

    def action_import(self) -> None:
        """Ask for a file of stations, and import it in the background."""

        def accept(values: dict[str, str]) -> None:
            name = values["file"]
            data = read_bytes(name)
            self.say(f"Importing {name}")
            self.load(
                work=lambda _progress: import_stations(data, name),
                done=lambda report: self._list("\n".join(report)),
            )

        self.app.push_screen(Form("Import CALL3.TXT or a CSV file", {"file": Prompt()}, accept))
