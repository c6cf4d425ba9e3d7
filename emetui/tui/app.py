"""The Textual app: its look, its command palette, and its way in and out."""

import asyncio
import signal
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from rich.console import RenderableType
from textual.app import App, SystemCommand
from textual.binding import Binding
from textual.events import Event
from textual.filter import LineFilter
from textual.screen import Screen
from textual.theme import Theme
from textual.widgets import Input

from emetui.services.desk import Desk
from emetui.shack.clock import Clock
from emetui.tui.filters import NoColour, SevenBit
from emetui.tui.hangup import end_on_hangup
from emetui.tui.jobs import Jobs
from emetui.tui.keyboard import TolerantDriver
from emetui.tui.keys import KEYS
from emetui.tui.launch import Launch
from emetui.tui.main_screen import MainScreen
from emetui.tui.session import Session
from emetui.tui.shack import Shack
from emetui.tui.type_ahead import TypeAhead

# Plain black and white grounds keep their contrast when cut down to 16 colours.
_THEMES = (
    Theme("dark", "#00d7ff", error="#ff5f5f", foreground="#d0d0d0", background="#000000"),
    Theme(
        "light", "#0030d0", error="#c80000", foreground="#101010", background="#ffffff", dark=False
    ),
)


class EmetuiApp(App[None]):
    TITLE = "emetui"
    CSS_PATH = "app.tcss"
    ALLOW_SELECT = False
    BINDINGS = [
        Binding("ctrl+c", "quit", priority=True),
        Binding("space", "stop_rotator(False)", priority=True),
        Binding("ctrl+t", "stop_rotator(True)", priority=True),
    ]

    def __init__(self, desk: Desk, clock: Clock, launch: Launch) -> None:
        self._own_filters: list[LineFilter] = [SevenBit()] if launch.ascii else []
        self._own_filters += [] if launch.colour else [NoColour()]
        super().__init__(driver_class=TolerantDriver)
        self.animation_level = "none"
        self.session = Session(desk, clock, launch, Jobs(self.call_later))
        self.shack = Shack(self.session, launch, self.call_later)
        self.type_ahead = TypeAhead(self, partial(self.session.jobs.is_running, "view"))
        for theme in _THEMES:
            self.register_theme(theme)
        self.theme = desk.settings.text("theme").lower() or "dark"

    async def on_event(self, event: Event) -> None:
        if not self.type_ahead.holds_back(event):
            await super().on_event(event)

    def get_default_screen(self) -> MainScreen:
        return MainScreen(self.session, self.shack)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for key in KEYS:
            if "palette" not in key.action:
                yield SystemCommand(
                    f"{key.title}  ( {key.keys} )", "", partial(self._command, key.action)
                )

    async def _command(self, action: str) -> None:
        while len(self.screen_stack) > 1:
            await self.pop_screen()
        await self.screen.run_action(action)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action != "stop_rotator":
            return True
        (even_while_typing,) = parameters
        typing = isinstance(self.focused, Input)
        return self.shack.has_rotator and bool(even_while_typing or not typing)

    def action_stop_rotator(self, _even_while_typing: bool) -> None:
        self.shack.stop_rotator()

    def action_other_theme(self) -> None:
        self.theme = "light" if self.theme == "dark" else "dark"
        self.session.remember({("theme",): self.theme})

    def panic(self, *renderables: RenderableType) -> None:
        """Textual leaves the status at 0 when one of its own threads dies."""
        self._return_code = 1
        super().panic(*renderables)

    def on_unmount(self) -> None:
        self._last_duties()

    def _last_duties(self) -> None:
        self.shack.close()
        self.session.save_now()

    def run_in_terminal(self) -> int:
        """The mouse is left to the terminal, so that text can be selected and copied as usual."""

        async def run() -> None:
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self.exit)
            await self.run_async(mouse=False)

        end_on_hangup(self._last_duties)
        try:
            asyncio.run(run())
        finally:
            self._last_duties()
        if self.session.unsaved:
            print(f"emetui: {self.session.unsaved}", file=sys.stderr)
        return self.return_code or 0
