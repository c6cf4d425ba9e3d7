"""A few fields at the foot of the screen. It stays open, with the cause, until they are right."""

from collections.abc import Callable, Mapping

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen

from emetui.errors import EmetuiError
from emetui.render.lines import Line, indented, rule, wrapped
from emetui.store.exports import create, fill, free_name
from emetui.tui.keys import key_bar
from emetui.tui.pages import Choice
from emetui.tui.widgets.field import Field
from emetui.tui.widgets.lines_view import Caption, LinesView


class Form(ModalScreen[Choice]):
    BINDINGS = [
        Binding("enter", "accept", priority=True),
        ("escape", "dismiss"),
        ("down", "app.focus_next"),
        ("up", "app.focus_previous"),
    ]

    def __init__(
        self,
        title: str,
        fields: Mapping[str, tuple[str, str]],
        accept: Callable[[dict[str, str]], object],
        advice: str = "",
    ) -> None:
        """`fields` gives each name's first value and example."""
        super().__init__()
        self._title, self._accept, self._notice = title, accept, (advice, "dim")
        self.fields = {name: Field(name, *texts) for name, texts in fields.items()}
        self._foot = LinesView(self._foot_lines)

    def compose(self) -> ComposeResult:
        with Vertical():
            yield LinesView(lambda width: [rule([(self._title, "strong")], width)])
            for name, field in self.fields.items():
                with Horizontal(classes="row"):
                    yield Caption(name.replace("_", " ").capitalize(), max(map(len, self.fields)))
                    yield field
            yield self._foot

    def _foot_lines(self, width: int) -> list[Line]:
        bar = "Enter OK|" + "Tab next field|" * (len(self.fields) > 1) + "Esc cancel"
        notice = wrapped(self._notice[0], width - 2, self._notice[1])
        return [*indented(notice), key_bar(bar, width)]

    def action_accept(self) -> None:
        try:
            self._accept({name: field.value.strip() for name, field in self.fields.items()})
        except EmetuiError as error:
            self._notice = str(error), "error"
            self._foot.redraw()
        else:
            self.dismiss()


class Confirmation(Form):
    BINDINGS = [("y", "accept"), ("n", "dismiss")]

    def __init__(self, question: str, act: Callable[[], object]) -> None:
        super().__init__(question, {}, lambda _: act())


def calendar_form(
    what: str, stem: str, data: Callable[[], bytes], say: Callable[[str], None]
) -> Form:
    title, fields = f"Save {what} as a calendar file", {"file": (free_name(stem, ".ics"), "")}
    return Form(title, fields, lambda values: say(fill(create(values["file"]), [data()])))
