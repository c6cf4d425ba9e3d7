"""The station entry pane."""

from itertools import islice

from textual.app import ComposeResult
from textual.binding import Binding
from textual.events import DescendantBlur, DescendantFocus
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input

from emetui.core.span import DAY, stamp
from emetui.errors import InputError
from emetui.formats.places import is_call, is_locator, tidy_place
from emetui.monitor.events import Edit
from emetui.monitor.monitor import Monitor
from emetui.query.stations import typed_form
from emetui.render import words
from emetui.render.lines import Line
from emetui.tui.widgets.field import Field
from emetui.tui.widgets.lines_view import Caption

_ANTENNAS = "H, V, an angle, HV (switched), xpol (adaptive), rot (turns) or circ"
FIELDS = {
    "home": ("Home", "Your locator (JO22xe), coordinates (52.2,5.9) or call, then Enter"),
    "home_pol": ("", f"Yours: {_ANTENNAS}"),
    "dx": ("DX", "The DX: a locator (FN20qi), a call in the book, or CALL LOCATOR; then Enter"),
    "dx_pol": ("", f"The DX's: {_ANTENNAS}"),
    "band": ("Band", "MHz like 144.116 or 432, 10.368GHz, or a name from 6m to 3cm"),
    "start": ("From", "UTC: now, 18:30, +2h, tomorrow 18:00 or 2026-12-24 18:30"),
    "duration": ("For", "90m, 8h30m or 30d"),
}
_LEAST_WIDTHS = {"home": 7, "dx": 9, "home_pol": 2, "dx_pol": 2, "start": 4, "duration": 4}
_SUGGESTED = 6


class EntryPane(Widget):
    """A field applies on Enter or on leaving it. A wrong one is marked, and changes nothing."""

    BINDINGS = [
        Binding("escape", "leave"),
        Binding("down", "choose(1)"),
        Binding("up", "choose(-1)"),
    ]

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
        self.fields = {name: Field(name) for name in FIELDS}
        self._shown: dict[str, str] = {}
        self._errors: dict[str, str] = {}
        self._choices: list[str] = []
        self._needs: dict[str, int] = {}

    def compose(self) -> ComposeResult:
        for name, (caption, _) in FIELDS.items():
            if caption:
                yield Caption(caption)
            yield self.fields[name]

    @property
    def editing(self) -> str:
        return next((name for name, field in self.fields.items() if field.has_focus), "")

    @property
    def error(self) -> str:
        return self._errors.get(self.editing) or next(iter(self._errors.values()), "")

    def hint(self) -> Line:
        """What the field in hand takes, or the calls that complete it."""
        if not self.editing:
            return []
        if self.editing != "dx" or not self._choices:
            return [(FIELDS[self.editing][1], "key")]
        line: Line = [("Up/Down: ", "dim")]
        for choice in self._choices:
            line += [
                (choice, "key cursor" if choice == self.fields["dx"].value else "key"),
                ("  ", ""),
            ]
        return line

    def fill(self) -> None:
        """Show the query, with what the book and the defaults add to it."""
        query, view = self._monitor.state.query, self._monitor.state.view
        if self._filled_from == (query, view):
            return
        self._filled_from, when = (query, view), query.when
        home, dx = (
            " ".join(map(tidy_place, end.text.replace("@", " @").split())).replace(" @", " ")
            for end in (query.home, query.dx)
        )
        values = {
            "home": home,
            "home_pol": str(view.sked.home.antenna if view else query.home.options.pol or "H"),
            "dx": dx,
            "dx_pol": str(view.sked.dx.antenna if view else query.dx.options.pol or "H"),
            "band": words.megahertz(query.freq_mhz),
            "start": "now" if when.start_s is None else stamp(when.start_s),
            "duration": words.typed_duration(DAY if when.duration_s is None else when.duration_s),
        }
        for name, text in values.items():
            field = self.fields[name]
            if field.value == self._shown.get(name, ""):
                field.put(text)
            self._shown[name] = text
        self._share_width()

    def _share_width(self) -> None:
        """By need: 80 columns cannot hold the longest value of every field at once."""
        for name, field in self.fields.items():
            need = max(len(field.value) + 1, _LEAST_WIDTHS.get(name, 6))
            if self._needs.get(name) != need:
                self._needs[name] = need
                field.styles.width, field.styles.max_width = f"{need}fr", need + 4

    def on_descendant_focus(self, _: DescendantFocus) -> None:
        self._choices = self._monitor.state.profile.settings.recent[1 : 1 + _SUGGESTED]
        self.post_message(self.Changed())

    def on_descendant_blur(self, event: DescendantBlur) -> None:
        # The terminal's own loss of focus is no reason to apply half a word.
        if event.widget.id and self.app.app_focus:
            self._apply(event.widget.id)
        self.post_message(self.Changed())

    def on_input_changed(self, event: Input.Changed) -> None:
        name = event.input.id or ""
        self._share_width()
        if event.input.has_focus:
            self._mark(name, "")
            if name == "dx":
                self._choices = self._completions(event.value.strip().upper())
            self.post_message(self.Changed())

    def on_input_submitted(self, event: Input.Submitted) -> None:
        name, typed = event.input.id or "", event.value.strip()
        # Until something is typed, the choices are recent stations and complete nothing.
        only = self._choices[0] if name == "dx" and len(self._choices) == 1 else ""
        begun = typed.upper().lstrip("@")
        if begun and not is_locator(typed) and only.upper().lstrip("@").startswith(begun):
            event.input.value = only
        if self._apply(name):
            self.post_message(self.Done(name))
        self.post_message(self.Changed())

    def _completions(self, typed: str) -> list[str]:
        """Recent stations first, then the book's."""
        recent = [
            one
            for one in self._monitor.state.profile.settings.recent
            if one.upper().startswith(typed)
        ]
        try:
            booked = list(islice(self._monitor.state.profile.book.starting_with(typed), _SUGGESTED))
        except InputError:
            booked = []
        calls = [typed_form(entry.call) for entry in booked if typed]
        calls = [
            one.upper() if is_call(one) and not is_locator(one) else one for one in recent
        ] + calls
        return list(dict.fromkeys(calls))[:_SUGGESTED]

    def action_choose(self, step: int) -> None:
        field = self.fields["dx"]
        if field.has_focus and self._choices:
            at = (
                self._choices.index(field.value) + step
                if field.value in self._choices
                else min(step, 0)
            )
            field.put(self._choices[at % len(self._choices)])
            self._share_width()
            self._mark("dx", "")
            self.post_message(self.Changed())

    def action_leave(self) -> None:
        self.revert()
        self.post_message(self.Done(""))

    def revert(self) -> None:
        for name, field in self.fields.items():
            field.put(self._shown[name])
            self._mark(name, "")
        self._share_width()

    def _apply(self, name: str) -> bool:
        text = self.fields[name].value.strip()
        try:
            if text != self._shown[name]:
                self._monitor.send(Edit(name, text))
        except InputError as error:
            self._mark(name, str(error))
            return False
        self._mark(name, "")
        self._shown[name], self._filled_from = self.fields[name].value, None
        return True

    def _mark(self, name: str, error: str) -> None:
        self._errors.pop(name, None)
        if error:
            self._errors[name] = error
        self.fields[name].set_class(bool(error), "wrong")
