"""The station entry pane."""

from functools import partial
from itertools import islice

from textual.app import ComposeResult
from textual.binding import Binding
from textual.events import DescendantBlur, DescendantFocus
from textual.message import Message
from textual.reactive import var
from textual.widget import Widget

from emetui.core.modes import DEFAULT_MODE
from emetui.core.span import DAY
from emetui.errors import InputError
from emetui.formats.places import is_call, is_locator, tidy_place
from emetui.monitor.events import Edit
from emetui.monitor.monitor import Monitor
from emetui.query.stations import typed_form
from emetui.render import words
from emetui.render.lines import Line, boxed
from emetui.tui.panes.entry_layout import SLOTS, Places, backdrop, places
from emetui.tui.widgets.field import Field
from emetui.tui.widgets.lines_view import LinesView

_SUGGESTED = 6


def _tidy(name: str) -> str:
    """A leading @ stays: it says that what follows is a call."""
    call, *place = name.removeprefix("@").replace("@", " ").split() or [""]
    first = "@" + call.upper() if name.startswith("@") else tidy_place(call)
    return " ".join([first, *map(tidy_place, place)])


class EntryPane(Widget):
    """A field applies on Enter or on leaving it. A wrong one is marked, and changes nothing."""

    BINDINGS = [
        Binding("enter", "submit", priority=True),
        ("escape", "leave"),
        ("down", "choose(1)"),
        ("up", "choose(-1)"),
    ]

    popup: var[tuple[int, list[Line]]] = var((0, []))
    """The column of the DX field, and the stations that complete it as a list."""

    class Changed(Message):
        """Its hint or its error may have."""

    class Done(Message):
        def __init__(self, field: str) -> None:
            """No field means that it was left with Esc."""
            super().__init__()
            self.field = field

    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        self._monitor = monitor
        self._filled_from: tuple[object, object] | None = None
        self.fields = {name: Field(name) for name in SLOTS}
        self._shown: dict[str, str] = {}
        self._errors: dict[str, str] = {}
        self._choices: list[str] = []
        self._places_of: dict[str, str] = {}
        self._places: Places = {}
        self._backdrop = LinesView(self._backdrop_lines)
        self.border_title = "Stations"

    def compose(self) -> ComposeResult:
        yield self._backdrop
        yield from self.fields.values()

    def on_mount(self) -> None:
        for name, field in self.fields.items():
            self.watch(field, "typed", partial(self._typed, name), init=False)

    @property
    def editing(self) -> str:
        return next((name for name, field in self.fields.items() if field.has_focus), "")

    @property
    def error(self) -> str:
        return self._errors.get(self.editing) or next(iter(self._errors.values()), "")

    @property
    def hint(self) -> str:
        return SLOTS[self.editing].hint if self.editing else ""

    def _listed(self) -> tuple[int, list[Line]]:
        if self.editing != "dx" or not self._choices:
            return 0, []
        lines: list[Line] = []
        for choice in self._choices:
            is_chosen = choice == self.fields["dx"].value
            text = f"{'>' if is_chosen else ' '}{choice:14} {self._places_of.get(choice, ''):7}"
            lines.append([(text, "key cursor" if is_chosen else "key")])
        return self._places["dx"][0] - 2, boxed(lines, "Up/Down")

    def fill(self) -> None:
        """Show the query, with what the book and the defaults add to it."""
        query, view = self._monitor.state.query, self._monitor.state.view
        if self._filled_from == (query, view):
            return
        self._filled_from, when = (query, view), query.when
        mode = view.sked.submode if view else (query.mode or DEFAULT_MODE).on(query.freq_mhz)
        values = {
            "home": _tidy(query.home.text),
            "home_pol": str(view.sked.home.antenna if view else query.home.options.pol or "H"),
            "dx": _tidy(query.dx.text),
            "dx_pol": str(view.sked.dx.antenna if view else query.dx.options.pol or "H"),
            "band": words.megahertz(query.freq_mhz),
            "mode": mode.label,
            "start": words.typed_time(when.start_s, self._monitor.state.now_s),
            "duration": words.typed_duration(DAY if when.duration_s is None else when.duration_s),
        }
        for name, text in values.items():
            field = self.fields[name]
            if field.value == self._shown.get(name, ""):
                field.put(text)
            self._shown[name] = text
        self._backdrop.redraw()

    def _backdrop_lines(self, width: int) -> list[Line]:
        values = {name: field.value for name, field in self.fields.items()}
        found = places(values, self.editing, width)
        for name, (x, own) in found.items():
            if self._places.get(name) != (x, own):
                self.fields[name].styles.offset, self.fields[name].styles.width = (x, 1), own
        self._places = found
        self.popup = self._listed()
        return backdrop(found, values, self.editing, width)

    def _changed(self) -> None:
        self.set_class(bool(self.editing) and self.screen.has_class("wide"), "in-hand")
        # A view on its way redraws everything anyway.
        if self._monitor.state.is_computing:
            self.popup = self._listed()
        else:
            self._backdrop.redraw()
            self.post_message(self.Changed())

    def on_descendant_focus(self, _: DescendantFocus) -> None:
        if self.fields["dx"].value == self._shown["dx"]:
            self._choices = self._monitor.state.profile.settings.recent[1 : 1 + _SUGGESTED]
        self._changed()

    def on_descendant_blur(self, event: DescendantBlur) -> None:
        event.stop()
        # The terminal's own loss of focus is no reason to apply half a word.
        if event.widget.id and self.app.app_focus:
            self._apply(event.widget.id)
        self._changed()

    def _typed(self, name: str, text: str) -> None:
        self._mark(name, "")
        if name == "dx":
            self._choices = self._completions(text.strip().upper())
        self._changed()

    def action_submit(self) -> None:
        name = self.editing
        typed = self.fields[name].value.strip()
        # Until something is typed, the choices are recent stations and complete nothing.
        only = self._choices[0] if name == "dx" and len(self._choices) == 1 else ""
        begun = typed.upper().lstrip("@")
        if begun and not is_locator(typed) and only.upper().lstrip("@").startswith(begun):
            self.fields[name].put(only)
        if self._apply(name):
            self._choices = []
            self.post_message(self.Done(name))
        else:
            self._changed()

    def _completions(self, typed: str) -> list[str]:
        """Recent stations first, then the book's."""
        profile = self._monitor.state.profile
        recent = [one for one in profile.settings.recent if one.upper().startswith(typed)]
        try:
            booked = list(islice(profile.book.starting_with(typed), _SUGGESTED))
        except InputError:
            booked = []
        self._places_of = {typed_form(entry.call): entry.place for entry in booked}
        names = [one.upper() if is_call(one) and not is_locator(one) else one for one in recent]
        return list(dict.fromkeys([*names, *(self._places_of if typed else ())]))[:_SUGGESTED]

    def action_choose(self, step: int) -> None:
        field = self.fields["dx"]
        if field.has_focus and self._choices:
            is_listed = field.value in self._choices
            at = self._choices.index(field.value) + step if is_listed else min(step, 0)
            field.put(self._choices[at % len(self._choices)])
            self._mark("dx", "")
            self._changed()

    def action_leave(self) -> None:
        self.revert()
        self.post_message(self.Done(""))

    def revert(self) -> None:
        for name, field in self.fields.items():
            field.put(self._shown[name])
            self._mark(name, "")
        self._backdrop.redraw()

    def _apply(self, name: str) -> bool:
        text = self.fields[name].value.strip()
        try:
            if text != self._shown[name]:
                self._monitor.send(Edit(name, text))
                self._filled_from = None
        except InputError as error:
            self._mark(name, str(error))
            return False
        self._mark(name, "")
        self._shown[name] = self.fields[name].value
        return True

    def _mark(self, name: str, error: str) -> None:
        self._errors.pop(name, None)
        if error:
            self._errors[name] = error
        self.fields[name].set_class(bool(error), "wrong")
