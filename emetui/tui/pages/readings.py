"""Entering a received angle, and the list of those entered."""

from emetui.core.reading import Reading
from emetui.core.span import stamp
from emetui.errors import counted
from emetui.formats.typed_reading import parse_typed_reading
from emetui.monitor.events import Forget
from emetui.render import words
from emetui.render.lines import Line
from emetui.tui.pages import Context
from emetui.tui.pages.form import Confirmation, Form
from emetui.tui.pages.page import Page

_MOST_LISTED = 1000
_HEADER = " UTC              Station     Heard                MHz  In the times shown"
_NONE = " None for these days. On the main screen, r enters one."
_VERDICTS = {
    "used": "used",
    "far off": "used, far off",
    "wild": "does not fit",
    "no Moon": "no common Moon",
}


def reading_form(at: Context) -> Form:
    sked = at.view.sked
    if sked.measures_angles:
        advice = (
            "The angle, clockwise from horizontal: 45, -30 deg, H or V. Or -21 dB, none, "
            "report -17."
        )
    else:
        advice = (
            "The SNR that you decoded, like -21 dB; none if it sent and nothing decoded; "
            "report -17 for what it gave you."
        ) + " An angle will do too: 45 deg." * sked.is_linear
    advice += " Heard earlier? Add the time: 18:42."
    if sked.dx.antenna.kind != "fixed" and sked.is_linear:
        advice += " End with H or V if you know what the DX sent."

    def accept(values: dict[str, str]) -> None:
        at.monitor.send(parse_typed_reading(values["heard"], at.monitor.clock.now(), sked))

    whose = "of your echo" if sked.is_echo else f"from {sked.dx.name}"
    return Form(f"What did you hear {whose}?", {"heard": ("", "")}, accept, advice)


class ReadingsPage(Page):
    BINDINGS = [("d,delete", "delete"), ("X", "delete_all")]
    bar = "d delete|X delete all"

    def __init__(self, at: Context) -> None:
        super().__init__(at)
        self.title_text = f"Readings: {words.path_title(at.view.sked)}"
        self._readings = list(reversed(at.view.sked.readings))

    def head(self, width: int) -> list[Line]:
        return [[(_HEADER, "strong") if self._readings else (_NONE, "dim")]]

    def rows(self, width: int, height: int) -> list[Line]:
        return list(map(self._line, self._readings[:_MOST_LISTED]))

    def _line(self, one: Reading) -> Line:
        return [
            (f" {stamp(one.t)} {one.station.name:11.11}", ""),
            (f" {words.reading(one):13}", "strong"),
            (f" {words.megahertz(one.freq_mhz):>10}  ", ""),
            (_VERDICTS.get(self.at.view.forecast.verdicts.get(one, ""), "not needed"), "dim"),
        ]

    def action_delete(self) -> None:
        self._delete(self._readings[self.list.cursor :][:1])

    def action_delete_all(self) -> None:
        title = f"Delete all {counted(len(self._readings), 'reading')}?"
        if self._readings:
            self.app.push_screen(Confirmation(title, lambda: self._delete(self._readings)))

    def _delete(self, readings: list[Reading]) -> None:
        self.at.monitor.send(Forget(readings))
        gone = set(readings)
        self._readings = [one for one in self._readings if one not in gone]
        self._redraw_until_answered()

    def _redraw_until_answered(self) -> None:
        """What became of the others may change."""
        self.redraw()
        if self.at.state.is_computing:
            self.set_timer(0.1, self._redraw_until_answered)
