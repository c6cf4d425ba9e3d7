"""The main screen: what each key does to the panes and the session."""

from dataclasses import replace
from importlib import import_module

from textual.binding import Binding
from textual.events import Paste

from emetui.core.modes import MODES
from emetui.core.plan.passes import neighbouring_pass
from emetui.core.span import DAY
from emetui.errors import InputError
from emetui.formats.quantities import parse_mode
from emetui.tui import keys
from emetui.tui.panes import Panes

# Page: its module in emetui.tui.pages, and what makes it from the session and the cursor's row.
_PAGES = {
    "help": "help:help_page",
    "book": "book:BookPage",
    "reading": "readings:reading_form",
    "readings": "readings:ReadingsPage",
    "export": "export:export_form",
    "windows": "windows:WindowsPage",
    "who": "who:WhoPage",
    **{name: f"studies:{name}_page" for name in ("budget", "bands", "rose", "matrix")},
}


class MainScreen(Panes):
    BINDINGS = [
        *(Binding("comma" if key.keys == "," else key.keys, key.action) for key in keys.KEYS),
        Binding("escape", "back"),
    ]

    def on_paste(self, event: Paste) -> None:
        """With no field in hand, what is pasted is taken for a DX."""
        self.action_edit("dx")
        self.entry.fields["dx"].value = " ".join(event.text.split())[:40]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        needs_no_path = action in ("edit", "back") or parameters in (("help",), ("book",))
        return needs_no_path or self.session.view is not None

    def action_edit(self, name: str) -> None:
        self.set_focus(self.entry.fields[name])

    def action_back(self) -> None:
        self.entry.revert()
        self.session.say("")
        if self.has_class("full"):
            self.action_full_chart()

    def action_swap(self) -> None:
        self.session.swapped = not self.session.swapped
        self._ask(self.session.request.swapped())

    def action_now(self) -> None:
        self.following, request = True, self.session.request
        if not request.is_rolling:
            self._ask(request.edited(start="", duration=request.duration))
        self._redraw()

    def action_step_pass(self, step: int) -> None:
        view = self.session.view
        assert view
        t = float(view.forecast.t[self.table.forecast_row])
        target_s = neighbouring_pass(view.sked, t, step)
        if target_s is None:
            self.session.say("There is no other pass within 30 days.", "warn")
        else:
            self.go_to(target_s)

    def action_step_day(self, step: int) -> None:
        view = self.session.view
        assert view
        t = float(view.forecast.t[self.table.forecast_row])
        self.go_to(t + step * DAY, view.span.start_s + step * DAY)

    def action_next_view(self) -> None:
        self.chart.next_kind()

    def action_zoom(self, factor: float) -> None:
        self.chart.zoom(factor)

    def action_full_chart(self) -> None:
        self.toggle_class("full")
        self.on_resize()

    def action_live(self) -> None:
        self.session.live = not self.session.live
        self.on_resize()
        self.session.refresh()
        if self.session.live:
            self.action_now()

    def action_next_mode(self) -> None:
        assert self.session.view
        names = list(MODES)
        name = self.session.request.mode or self.session.view.sked.mode.name
        name = names[(names.index(parse_mode(name).name) + 1) % len(names)]
        self._ask(replace(self.session.request, mode=name))
        self.session.remember({("last", "mode"): name})
        self.session.say(f"Mode {name}.", seconds=2)

    def action_other_period(self) -> None:
        self.session.home_first = not self.session.home_first
        self.session.say(f"You send {'first' if self.session.home_first else 'second'}.", seconds=2)

    def action_bell(self) -> None:
        self.session.bell = not self.session.bell
        self.session.remember({("bell",): self.session.bell})
        self.session.say(
            f"The monitor's bell is {'on' if self.session.bell else 'off'}.", seconds=2
        )

    def action_track(self) -> None:
        try:
            self._shack.track()
        except InputError as error:
            self.session.complain(error)

    def action_update(self) -> None:
        self._updater.toggle()

    def action_page(self, name: str) -> None:
        module, _, maker = _PAGES[name].partition(":")
        make = getattr(import_module(f"emetui.tui.pages.{module}"), maker)
        self.app.push_screen(make(self.session, self.chart.row), self._page_closed)

    def _page_closed(self, chosen: object) -> None:
        """A page may close on a DX to look at, or on a time and the start of its pass."""
        if isinstance(chosen, str):
            self._ask(self.session.request.edited(dx=chosen))
            self.entry.fill()
        elif isinstance(chosen, tuple):
            self.go_to(*chosen)
