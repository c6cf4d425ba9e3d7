"""Entering a received angle, and the list of those entered."""

from textual.binding import Binding

from emetui.core.sked import Reading
from emetui.core.span import as_datetime
from emetui.errors import EmetuiError
from emetui.formats.readings import parse_typed_reading
from emetui.monitor.events import Forget, Read
from emetui.render import words
from emetui.render.lines import Line
from emetui.tui.pages import Context
from emetui.tui.pages.form import Confirmation, Form
from emetui.tui.pages.page import Page

_MOST_LISTED = 1000


def reading_form(at: Context) -> Form:
    sked = at.view.sked
    advice = "Clockwise from horizontal, or H or V. Heard earlier? Add the time: 45 18:42"
    if sked.dx.antenna.kind != "fixed":
        advice += ". End with V if the DX sent vertical."

    def accept(values: dict[str, str]) -> None:
        at.monitor.send(
            Read(parse_typed_reading(values["angle"], at.monitor.clock.now(), sked.freq_mhz))
        )

    return Form(f"The angle received from {sked.dx.name}", {"angle": ("", "")}, accept, advice)


class ReadingsPage(Page[None]):
    BINDINGS = [Binding("d,delete", "delete"), Binding("X", "delete_all")]
    bar = "d delete|X delete all"

    def __init__(self, at: Context) -> None:
        super().__init__(at)
        self.title_text = f"Readings: {words.path_title(at.view.sked)}"
        self._readings = sorted(at.view.sked.readings, reverse=True)
        self._verdicts = at.view.forecast.rotation.verdicts

    def head(self, width: int) -> list[Line]:
        if not self._readings:
            return [[(" None for this path. On the main screen, r enters one.", "dim")]]
        return [[(" UTC                  Angle        MHz  In the times shown", "strong")]]

    def rows(self, width: int, height: int) -> list[Line]:
        return [
            [
                (f" {as_datetime(one.t):%Y-%m-%d %H:%M:%S} {words.signed(one.pol_deg):>6}", ""),
                (f" {words.megahertz(one.freq_mhz):>10}  ", ""),
                (self._verdicts.get(one, "too far off to count"), "dim"),
            ]
            for one in self._readings[:_MOST_LISTED]
        ]

    def action_delete(self) -> None:
        self._delete(self._readings[self.cursor : self.cursor + 1])

    def action_delete_all(self) -> None:
        title = f"Delete all {words.counted(len(self._readings), 'reading')}?"
        self.app.push_screen(Confirmation(title, lambda: self._delete(self._readings)))

    def _delete(self, readings: list[Reading]) -> None:
        try:
            self.at.monitor.send(Forget(readings))
        except EmetuiError as error:
            return self.complain(error)
        self._readings = sorted(set(self._readings) - set(readings), reverse=True)
        self.redraw()
