"""Entering what was heard, and the list of the readings entered."""

from emetui.core.antenna import Planes
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import as_datetime
from emetui.errors import counted
from emetui.formats.values.typed_reading import parse_typed_reading
from emetui.monitor.events import Forget, Restore
from emetui.render import words
from emetui.render.lines import Line
from emetui.tui.pages import Context
from emetui.tui.pages.form import Confirmation, Form, Prompt
from emetui.tui.pages.page import Page

_MOST_LISTED = 1000
_LOOK_EVERY_S = 0.1
_HEADER = " UTC                 Station     Heard                MHz  In the lock"
_NONE = " None for these days. On the main screen, r enters one."
# What the lock made of a reading, in the list's words.
_VERDICTS = {
    "used": "used",
    "far off": "used, far off",
    "wild": "does not fit",
    "no Moon": "no common Moon",
}


def reading_form(context: Context) -> Form:
    """The form that asks what was heard, and sends it to the monitor as a reading."""
    monitor = context.monitor
    sked = context.state.my_sked

    def accept(values: dict[str, str]) -> None:
        reading = parse_typed_reading(
            values["heard"], monitor.clock.now(), sked, monitor.state.dx_sent_s
        )
        monitor.send(reading)

    whose = "of your echo" if sked.is_echo else f"from {sked.dx.name}"
    if context.state.looks_elsewhere:
        whose += f" at {sked.home.name} on {sked.band}"
    return Form(f"What did you hear {whose}?", {"heard": Prompt()}, accept, _advice(sked))


def _advice(sked: Sked) -> str:
    """What may be typed as a reading, with the kind that suits these stations first."""
    if sked.measures_angles:
        advice = (
            "The angle, clockwise from horizontal: 45, -30 deg, H or V. Or -21 dB, none, "
            "report -17."
        )
    else:
        advice = (
            "The SNR that you decoded, like -21 dB; none if it sent and nothing decoded; "
            "report -17 for what it gave you."
        )
        if sked.is_linear:
            advice += " An angle will do too: 45 deg."
    advice += " Heard earlier? Add the time: 18:42."
    if sked.dx.antenna.sends is not Planes.ONE and sked.is_linear:
        advice += " End with H or V if you know what the DX sent."
    return advice


class ReadingsPage(Page):
    """The readings for this path, newest first, and what the lock made of each."""

    BINDINGS = [
        ("d", "delete", "delete or restore"),
        ("delete", "delete"),
        ("Z", "delete_all", "delete all"),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        sked = context.view.sked
        self.title_text = f"Readings: {words.path_title(sked)}"
        self._readings = list(reversed(sked.readings))
        self._deleted: set[Reading] = set()
        """The readings deleted here. They stay listed while the page is open, to be restored."""

    def head(self, width: int) -> list[Line]:
        if self._readings:
            return [[(_HEADER, "strong")]]
        return [[(_NONE, "dim")]]

    def rows(self, width: int, height: int) -> list[Line]:
        return [self._line(reading) for reading in self._readings[:_MOST_LISTED]]

    def _line(self, reading: Reading) -> Line:
        verdict = self.context.view.forecast.verdicts.get(reading, "")
        fate = (_VERDICTS.get(verdict, "not needed"), "dim")
        if reading in self._deleted:
            fate = "deleted", "warn"
        return [
            (f" {as_datetime(reading.t):%Y-%m-%d %H:%M:%S} {reading.station.name:11.11}", ""),
            (f" {words.reading(reading):13}", "strong"),
            (f" {words.megahertz(reading.freq_mhz):>10}  ", ""),
            fate,
        ]

    def action_delete(self) -> None:
        """Delete the reading under the cursor, or restore it if it has just been deleted."""
        if not self._readings:
            return
        reading = self._readings[self.body.cursor]
        if reading in self._deleted:
            self._deleted.remove(reading)
            self.context.monitor.send(Restore([reading]))
            self._redraw_until_answered()
        else:
            self._delete([reading])

    def action_delete_all(self) -> None:
        """Delete every reading, if the operator confirms it."""
        kept = [reading for reading in self._readings if reading not in self._deleted]
        if kept:
            question = f"Delete all {counted(len(kept), 'reading')}?"
            self.app.push_screen(Confirmation(question, lambda: self._delete(kept)))

    def _delete(self, readings: list[Reading]) -> None:
        self.context.monitor.send(Forget(readings))
        self._deleted.update(readings)
        self._redraw_until_answered()

    def _redraw_until_answered(self) -> None:
        """Redraw until the new forecast has come, since it may judge the others differently."""
        self.redraw()
        if self.context.state.is_computing:
            self.set_timer(_LOOK_EVERY_S, self._redraw_until_answered)
