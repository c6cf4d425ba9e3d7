"""Forms: a few fields at the foot of the screen, which stay open until their values are right."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from emetui.errors import EmetuiError
from emetui.monitor.state import Say
from emetui.render.lines import Line, indented, wrapped
from emetui.store.exports import Export, free_name
from emetui.tui.overlay import Dialog
from emetui.tui.pages import Choice
from emetui.tui.widgets.field import Field
from emetui.tui.widgets.lines_view import Caption, LinesView


class Prompt(NamedTuple):
    """What a form's field holds at first, and the example that it shows while it is empty."""

    value: str = ""
    example: str = ""


class Form(Dialog[Choice]):
    """A field for each of `prompts`. Enter gives their texts to `accept`, by name.

    If `accept` raises an EmetuiError, the form stays open and shows that in place of `advice`.
    """

    BINDINGS = [
        Binding("enter", "accept", "OK", priority=True),
        ("down", "app.focus_next"),
        ("up", "app.focus_previous"),
    ]

    def __init__(
        self,
        title: str,
        prompts: Mapping[str, Prompt],
        accept: Callable[[dict[str, str]], object],
        advice: str = "",
    ) -> None:
        super().__init__(title)
        self._accept = accept
        self._notice = Say(advice, "dim")
        self.fields = {
            name: Field(name, prompt.value, prompt.example) for name, prompt in prompts.items()
        }
        self._foot = LinesView(self._foot_lines)

    def body(self) -> ComposeResult:
        caption_width = max(map(len, self.fields), default=0)
        for name, field in self.fields.items():
            with Horizontal(classes="row"):
                yield Caption(name.replace("_", " ").capitalize(), caption_width)
                yield field
        yield self._foot

    def _foot_lines(self, width: int) -> list[Line]:
        return indented(wrapped(self._notice.text, width - 2, self._notice.role))

    def footer_labels(self) -> dict[str, str]:
        labels = super().footer_labels()
        if len(self.fields) > 1:
            labels["tab"] = "next field"
        return labels

    def action_accept(self) -> None:
        """Hand over what was typed, and close unless it is refused."""
        values = {name: field.value.strip() for name, field in self.fields.items()}
        try:
            self._accept(values)
        except EmetuiError as error:
            self._notice = Say(str(error), "error")
            self._foot.redraw()
        else:
            self.dismiss()


class Confirmation(Form):
    """A question with no fields. Enter calls `act`."""

    def __init__(self, question: str, act: Callable[[], object]) -> None:
        super().__init__("Are you sure?", {}, lambda _values: act())
        self._notice = Say(question)


def calendar_form(what: str, stem: str, data: bytes, say: Callable[[str], None]) -> Form:
    """A form that asks for a file's name, offering one from `stem`, and saves a calendar there."""

    def accept(values: dict[str, str]) -> None:
        report = Export(values["file"]).write([data])
        say(report)

    prompts = {"file": Prompt(value=free_name(stem, ".ics"))}
    return Form(f"Save {what} as a calendar file", prompts, accept)
