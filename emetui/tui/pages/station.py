"""The page for the operator's own station: where it is, what it has, and its links to the shack."""

from functools import partial
from typing import NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.events import DescendantBlur, DescendantFocus

from emetui.errors import EmetuiError
from emetui.formats.values.station_options import USUAL_NOISE_FIGURE_DB
from emetui.monitor import setup
from emetui.monitor.events import SetUp
from emetui.monitor.my_station import LINK_NAMES
from emetui.monitor.state import Say
from emetui.render.lines import Line, indented, wrapped
from emetui.tui.overlay import Overlay
from emetui.tui.pages import Choice, Context
from emetui.tui.panes.entry_layout import ANTENNAS
from emetui.tui.widgets.field import Field
from emetui.tui.widgets.lines_view import Caption, LinesView

_LOOK_EVERY_S = 0.5
_CAPTION_WIDTH = 9
_WIDEST_TEXT = 76


class _Row(NamedTuple):
    caption: str
    unit: str
    """What stands after the field."""
    advice: str
    """What stands below all the fields while this one has the focus."""
    default: str = ""


# fmt: off
_ROWS = {
    "place": _Row("Place", "", "Your locator, like JO22xe, or coordinates, like 52.2,5.9."),
    "call": _Row("Call", "", "With your call, the reports that you are given count as well."),
    "band": _Row(
        "Band", "MHz",
        "The band that the radio is on, like 2m or 432.065. WSJT-X sets it when it is linked. "
        "The antenna and the rig below are kept for each band."),
    "pol": _Row(
        "Antenna", "",
        f"{ANTENNAS}. Crossed yagis receive both planes at once.", "H"),
    "power": _Row(
        "Power", "W at the antenna",
        "Power and gain are not needed for polarity. With them, and the DX's, you get SNRs."),
    "gain": _Row("Gain", "dBi", "Of the whole array: like 21 or 19dBd, or a dish like 3m."),
    "noise": _Row(
        "Noise", "dB noise figure",
        "The receiver's noise figure; or like 75K for all of your noise but the sky's.",
        f"{USUAL_NOISE_FIGURE_DB:g}"),
    "mast": _Row(
        "Mast", "m, if the antenna does not elevate",
        "Its height, like 10, or '12 sea' over water. Leave it empty if you can elevate."),
    "wsjtx": _Row(
        "WSJT-X", "",
        "Type 2237 if WSJT-X runs on this machine, 0.0.0.0:2237 if on another, or its multicast "
        "group, like 239.255.0.1:2237. Its decodes then lock the forecast.", "off"),
    "map65": _Row(
        "MAP65", "", "The path of map65_rx.log. Its angles then lock the forecast.", "off"),
    "mirror": _Row(
        "Mirror", "",
        "Type yes if your wiring makes MAP65's angles run anticlockwise. If you do not know, leave "
        "it: emetui finds that out from an hour of several stations, and says so.", "no"),
    "rotator": _Row(
        "Rotator", "",
        "The address of Hamlib's rotctld, like 127.0.0.1:4533. Nothing moves until you press T "
        "on the main screen.", "off"),
}
# fmt: on
_STARTS_A_GROUP = ("band", "wsjtx")


class StationPage(Overlay[Choice]):
    """The form for the operator's station. A field is applied and saved on Enter or on leaving."""

    BINDINGS = [
        Binding("enter", "apply", "apply", priority=True),
        Binding("down", "app.focus_next", "next field"),
        ("up", "app.focus_previous"),
        ("escape", "leave", "back"),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._monitor = context.monitor
        self._applied = setup.texts(context.state)
        """The text in force for each field."""
        self._say = context.say
        self._has_applied = False
        self._errors: dict[str, str] = {}
        self.fields = {
            name: Field(name, self._applied[name], row.default) for name, row in _ROWS.items()
        }
        self._beside = {name: LinesView(partial(self._beside_lines, name)) for name in _ROWS}
        self._foot = LinesView(self._foot_lines, id="advice")

    def panes(self) -> ComposeResult:
        with Vertical(id="page") as frame:
            self.set_page_title(frame, "My station")
            for name, row in _ROWS.items():
                with Horizontal(classes="row group" if name in _STARTS_A_GROUP else "row"):
                    yield Caption(row.caption, _CAPTION_WIDTH)
                    yield self.fields[name]
                    yield self._beside[name]
            yield self._foot

    def on_mount(self) -> None:
        """Keep the page fresh."""
        # The links report, and WSJT-X may change the band, while the page is open.
        self.set_interval(_LOOK_EVERY_S, self._redraw)

    def _redraw(self) -> None:
        for name, text in setup.texts(self._monitor.state).items():
            if self.fields[name].value == self._applied[name]:
                self.fields[name].put(text)
            self._applied[name] = text
            self.fields[name].set_class(name in self._errors, "wrong")
            self._beside[name].redraw()
        self._foot.redraw()

    def _beside_lines(self, name: str, _width: int) -> list[Line]:
        state = self._monitor.state
        if link := state.links.get(LINK_NAMES.get(name, "")):
            return [[(f" {link.text}", "good" if link.healthy else "warn")]]
        text = _ROWS[name].unit
        # Like 19dBd or 75K, it may have a unit of its own.
        if any(map(str.isalpha, self._applied[name])):
            text = ""
        if name == "band":
            text += f", so what follows is for {state.mine.band}"
        return [[(f" {text}", "dim")]]

    def _foot_lines(self, width: int) -> list[Line]:
        width = min(width - 2, _WIDEST_TEXT)
        name = self._editing
        if name in self._errors:
            lines = wrapped(self._errors[name], width, "error")
        else:
            lines = wrapped(_ROWS[name].advice, width, "key")
        for other, error in self._errors.items():
            if other != name:
                lines += wrapped(f"{_ROWS[other].caption} is not applied: {error}", width, "error")
        # A small screen may not have room for all, so the link being edited comes first.
        links = self._monitor.state.links.values()
        for link in sorted(links, key=lambda link: link.link != _ROWS[name].caption):
            if link.hint:
                lines += wrapped(f"{link.link}: {link.hint}", width, "warn")
        return indented(lines)

    @property
    def _editing(self) -> str:
        return self.focused.id if self.focused and self.focused.id else "place"

    def on_descendant_focus(self, _event: DescendantFocus) -> None:
        """Redraw for the field that now has the focus."""
        self._redraw()

    def on_descendant_blur(self, event: DescendantBlur) -> None:
        """Apply a field that is left with a change in it."""
        name = event.widget.id
        # The terminal's own loss of focus is no reason to apply half a word.
        if name and self.app.app_focus and self._is_changed(name):
            self._apply(name)

    def _is_changed(self, name: str) -> bool:
        return self.fields[name].value.strip() != self._applied[name]

    def action_apply(self) -> None:
        """Apply the field, and go to the next. It also confirms what only this run was given."""
        name = self._editing
        is_confirmed = name in ("place", *LINK_NAMES) and self._applied[name]
        self._errors.pop(name, None)
        if self._is_changed(name) or is_confirmed:
            self._apply(name)
        if name not in self._errors:
            self.focus_next()

    def _apply(self, name: str) -> None:
        text = self.fields[name].value.strip()
        self._errors.pop(name, None)
        try:
            self._monitor.send(SetUp(name, text))
        except EmetuiError as error:
            self._errors[name] = str(error)
        else:
            self._has_applied = True
            # So that the field takes the text as it is now stored.
            self._applied[name] = self.fields[name].value
        self._redraw()

    def action_leave(self) -> None:
        """Undo what is typed and not applied; with nothing to undo, close the page."""
        unapplied = [name for name in self.fields if self._is_changed(name)]
        if not unapplied:
            if self._has_applied and not self._monitor.state.is_replay:
                self._say(Say("Your station is saved. Next time, just run: emetui live"))
            self.dismiss()
            return
        for name in unapplied:
            self.fields[name].put(self._applied[name])
        self._errors.clear()
        self._redraw()
        self.announce(Say("That was not applied; Enter applies. Esc again goes back.", "warn", 3))
