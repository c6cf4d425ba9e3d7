"""The station entry pane."""

from functools import partial
from itertools import islice

from textual.app import ComposeResult
from textual.binding import Binding
from textual.events import DescendantBlur, DescendantFocus
from textual.message import Message
from textual.widget import Widget

from emetui.core.callsigns import is_call
from emetui.core.modes import DEFAULT_MODE
from emetui.core.span import DAY
from emetui.errors import InputError
from emetui.formats.values.places import is_locator, tidy_place
from emetui.monitor.events import Edit
from emetui.monitor.monitor import Monitor
from emetui.monitor.state import State
from emetui.query.look_up import typed_form
from emetui.render import words
from emetui.render.lines import Line
from emetui.tui.panes.entry_layout import SLOTS, Extent, backdrop, lay_out
from emetui.tui.panes.suggestions import Suggestions
from emetui.tui.widgets.field import Field
from emetui.tui.widgets.lines_view import LinesView

_MOST_SUGGESTED = 6


def _tidy(name: str) -> str:
    """A station's name in the usual capitals. A leading @ stays: it says that a call follows."""
    parts = name.replace("@", " ").split() or [""]
    tidied = [tidy_place(part) for part in parts]
    if name.startswith("@"):
        tidied[0] = "@" + parts[0].upper()
    return " ".join(tidied)


def _field_texts(state: State) -> dict[str, str]:
    """The text for each field: the query, with what the book and the defaults add to it."""
    query = state.query
    if state.view:
        sked = state.view.sked
        home_antenna = str(sked.home.antenna)
        dx_antenna = str(sked.dx.antenna)
        submode = sked.submode
    else:
        home_antenna = str(query.home.options.pol or "H")
        dx_antenna = str(query.dx.options.pol or "H")
        submode = (query.mode or DEFAULT_MODE).on(query.freq_mhz)
    duration_s = DAY if query.when.duration_s is None else query.when.duration_s
    return {
        "home": _tidy(query.home.text),
        "home_pol": home_antenna,
        "dx": _tidy(query.dx.text),
        "dx_pol": dx_antenna,
        "band": words.megahertz(query.freq_mhz),
        "mode": submode.label,
        "start": words.typed_time(query.when.start_s, state.now_s),
        "duration": words.typed_duration(duration_s),
    }


class EntryPane(Widget):
    """The row of fields for the stations, the band, the mode and the times.

    A field applies on Enter or on leaving it. A wrong one is marked, and changes nothing.
    """

    BINDINGS = [
        Binding("enter", "submit", priority=True),
        ("escape", "leave"),
        ("down", "choose(1)"),
        ("up", "choose(-1)"),
    ]

    class Changed(Message):
        """The pane's hint or its error may have changed."""

    class Done(Message):
        """The operator has applied `field` with Enter, or if that is empty has left with Esc."""

        def __init__(self, field: str) -> None:
            super().__init__()
            self.field = field

    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        self.border_title = "Stations"
        self.fields = {name: Field(name) for name in SLOTS}
        self._monitor = monitor
        self._filled_from: tuple[object, object] | None = None
        """The query and the view that the fields were last filled from."""
        self._applied: dict[str, str] = {}
        """The text in force for each field, which Esc goes back to."""
        self._errors: dict[str, str] = {}
        self._suggestions: list[str] = []
        self._place_of_call: dict[str, str] = {}
        self._extents: dict[str, Extent] = {}
        self._backdrop = LinesView(self._backdrop_lines)
        self.popup = Suggestions()
        """The list under the DX field. It lies over other panes, so the screen places it."""

    def compose(self) -> ComposeResult:
        """The backdrop, and the fields over it."""
        yield self._backdrop
        yield from self.fields.values()

    def on_mount(self) -> None:
        """Follow what is typed in each field."""
        for name, field in self.fields.items():
            self.watch(field, "typed", partial(self._typed, name), init=False)

    @property
    def editing(self) -> str:
        """The name of the field that has the focus, or nothing."""
        for name, field in self.fields.items():
            if field.has_focus:
                return name
        return ""

    @property
    def error(self) -> str:
        """What is wrong with the field being edited, or else with any other."""
        if self.editing in self._errors:
            return self._errors[self.editing]
        return next(iter(self._errors.values()), "")

    @property
    def hint(self) -> str:
        """What may be typed in the field being edited."""
        return SLOTS[self.editing].hint if self.editing else ""

    def applied(self, name: str) -> str:
        """The text in force for a field."""
        return self._applied.get(name, "")

    def fill(self) -> None:
        """Show the monitor's query, in every field that the operator has not typed over."""
        state = self._monitor.state
        source = (state.query, state.view)
        if source == self._filled_from:
            return
        self._filled_from = source
        for name, text in _field_texts(state).items():
            field = self.fields[name]
            if field.value == self._applied.get(name, ""):
                field.put(text)
            self._applied[name] = text
        self._backdrop.redraw()

    def revert(self) -> None:
        """Drop whatever was typed and not applied."""
        for name, field in self.fields.items():
            field.put(self._applied[name])
            self._set_error(name, "")
        self._backdrop.redraw()

    def _backdrop_lines(self, width: int) -> list[Line]:
        """Move the fields to where their texts fit, and return their labels and brackets."""
        values = {name: field.value for name, field in self.fields.items()}
        extents = lay_out(values, self.editing, width)
        for name, extent in extents.items():
            if extent != self._extents.get(name):
                self.fields[name].styles.offset = (extent.x, 1)
                self.fields[name].styles.width = extent.width
        self._extents = extents
        self._show_suggestions()
        state = self._monitor.state
        is_my_station = state.mine.home.name is None or state.looks_from_my_station
        is_boxed = self.screen.has_class("wide")
        return backdrop(extents, values, self.editing, width, is_boxed, is_my_station)

    def _show_suggestions(self) -> None:
        if self.editing != "dx" or not self._suggestions:
            self.popup.display = False
            return
        places = {station: self._place_of_call.get(station, "") for station in self._suggestions}
        text_column = self.styles.gutter.left + self._extents["dx"].x
        self.popup.offer(places, self.fields["dx"].value, text_column)

    def _changed(self) -> None:
        self.set_class(bool(self.editing) and self.screen.has_class("wide"), "in-hand")
        # A view on its way redraws everything anyway.
        if self._monitor.state.is_computing:
            self._show_suggestions()
        else:
            self._backdrop.redraw()
            self.post_message(self.Changed())

    def on_descendant_focus(self, _event: DescendantFocus) -> None:
        """Suggest recent stations, unless a new DX is being typed."""
        if self.fields["dx"].value == self._applied["dx"]:
            # The most recent station is the one in the field.
            earlier = self._monitor.state.profile.settings.recent[1:]
            self._suggestions = earlier[:_MOST_SUGGESTED]
        self._changed()

    def on_descendant_blur(self, event: DescendantBlur) -> None:
        """Apply the field that is left."""
        event.stop()
        # The terminal's own loss of focus is no reason to apply half a word.
        if event.widget.id and self.app.app_focus:
            self._apply(event.widget.id)
        self._changed()

    def _typed(self, name: str, text: str) -> None:
        self._set_error(name, "")
        if name == "dx":
            self._suggest(text.strip().upper())
        self._changed()

    def _suggest(self, prefix: str) -> None:
        """Suggest the stations that begin so: recent ones first, then the book's."""
        profile = self._monitor.state.profile
        try:
            booked = list(islice(profile.book.starting_with(prefix), _MOST_SUGGESTED))
        except InputError:
            booked = []
        self._place_of_call = {typed_form(entry.call): entry.place for entry in booked}
        stations = []
        for station in profile.settings.recent:
            if station.upper().startswith(prefix):
                is_plain_call = is_call(station) and not is_locator(station)
                stations.append(station.upper() if is_plain_call else station)
        if prefix:
            stations.extend(self._place_of_call)
        each_once = list(dict.fromkeys(stations))
        self._suggestions = each_once[:_MOST_SUGGESTED]

    def action_submit(self) -> None:
        """Apply the field being edited, and leave it unless it is wrong."""
        name = self.editing
        if name == "dx":
            self._complete_dx()
        if self._apply(name):
            self._suggestions = []
            self.post_message(self.Done(name))
        else:
            self._changed()

    def _complete_dx(self) -> None:
        """Finish a call that has been begun, if only one station is suggested for it."""
        typed = self.fields["dx"].value.strip()
        prefix = typed.upper().lstrip("@")
        if len(self._suggestions) != 1 or not prefix or is_locator(typed):
            return
        station = self._suggestions[0]
        # Until something is typed, the suggestions are recent stations and complete nothing.
        if station.upper().lstrip("@").startswith(prefix):
            self.fields["dx"].put(station)

    def action_choose(self, step: int) -> None:
        """Put the next suggested station (1), or the one before (-1), in the DX field."""
        field = self.fields["dx"]
        if not field.has_focus or not self._suggestions:
            return
        if field.value in self._suggestions:
            index = self._suggestions.index(field.value) + step
        else:
            index = 0 if step > 0 else -1
        field.put(self._suggestions[index % len(self._suggestions)])
        self._set_error("dx", "")
        self._changed()

    def action_leave(self) -> None:
        """Leave the pane, with nothing applied."""
        self.revert()
        self.post_message(self.Done(""))

    def _apply(self, name: str) -> bool:
        """Send a field's text to the monitor if it is new, and tell whether it is accepted."""
        text = self.fields[name].value.strip()
        if text != self._applied[name]:
            try:
                self._monitor.send(Edit(name, text))
            except InputError as error:
                self._set_error(name, str(error))
                return False
            self._filled_from = None
        self._set_error(name, "")
        self._applied[name] = self.fields[name].value
        return True

    def _set_error(self, name: str, error: str) -> None:
        self._errors.pop(name, None)
        if error:
            self._errors[name] = error
        self.fields[name].set_class(bool(error), "wrong")
