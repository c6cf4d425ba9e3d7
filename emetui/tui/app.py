"""The Textual app: a view of the monitor, with its look, palette and way in and out."""

import asyncio
import os
import signal
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

from rich.console import RenderableType
from textual.actions import SkipAction
from textual.app import App, SystemCommand
from textual.binding import Binding
from textual.events import Event
from textual.filter import LineFilter
from textual.message import Message
from textual.screen import Screen
from textual.theme import Theme
from textual.widgets import Input

from emetui.monitor import events
from emetui.monitor.monitor import Launch, Monitor
from emetui.monitor.state import Ring, Say, State
from emetui.render.palette import colour
from emetui.system import on_hangup
from emetui.tui.jobs import Jobs
from emetui.tui.keys import KEYS
from emetui.tui.main_screen import MainScreen
from emetui.tui.terminal.driver import DRIVER
from emetui.tui.terminal.filters import NoColour, SevenBit
from emetui.tui.terminal.type_ahead import TypeAhead
from emetui.tui.updater import Updater

_HANGUP_STATUS = 129
_HOLD_S = 0.15


def _theme(name: str) -> Theme:
    """For Textual's own widgets, in the colours of ours."""
    roles = {"primary": "home", "secondary": "frame", "error": "dead", "surface": "field"}
    roles |= {"foreground": "text", "background": "ground"}
    colours: dict[str, Any] = {key: colour(role, name) for key, role in roles.items()}
    return Theme(name, dark=name == "dark", **colours)


class EmetuiApp(App[None]):
    TITLE = "emetui"
    CSS_PATH = "app.tcss"
    ALLOW_SELECT = False
    BINDINGS = [
        Binding("ctrl+c", "quit", priority=True),
        Binding("space", "stop_rotator(False)", priority=True),
        Binding("ctrl+t", "stop_rotator(True)", priority=True),
    ]

    class Reported(Message):
        """By a link, from its own thread."""

        def __init__(self, event: events.Event) -> None:
            super().__init__()
            self.event = event

    def __init__(self, launch: Launch, *, ascii: bool, in_colour: bool) -> None:
        self._own_filters: list[LineFilter] = [SevenBit()] if ascii else []
        self._own_filters += [] if in_colour else [NoColour()]
        super().__init__(driver_class=DRIVER)
        self.animation_level = "none"
        self.jobs, self.monitor = Jobs(self.call_later), Monitor(launch, self)
        self.type_ahead = TypeAhead(self, lambda: self.monitor.state.is_computing)
        self._main = MainScreen(self.monitor, self.jobs, ascii)
        self._updater = Updater(self.monitor, self.jobs, self._main.say)
        self._timer: asyncio.TimerHandle | None = None
        for name in ("dark", "light"):
            self.register_theme(_theme(name))
        # Setting `theme` would have the stylesheet parsed and applied a second time.
        self.set_reactive(App.theme, launch.state.profile.settings.value("theme") or "dark")
        self.stylesheet.set_variables(self.get_css_variables())

    def on_mount(self) -> None:
        self.monitor.start()
        self._keep_ticking()

    def post(self, event: events.Event) -> None:
        self.post_message(self.Reported(event))

    def on_emetui_app_reported(self, report: Reported) -> None:
        self.monitor.send(report.event)

    def work_out(self, answer: Callable[[], events.Event]) -> None:
        """If the answer is quick, the screen is drawn once, with it."""
        held = ExitStack()
        # Textual forgets a paint that fell due meanwhile, if the answer changes nothing in sight.
        held.callback(lambda: self.screen.check_idle())
        held.enter_context(self.batch_update())

        def stop_waiting() -> None:
            with held:
                self._main.show(self.monitor.state)

        def done(event: events.Event) -> None:
            timer.cancel()
            with held:
                self.monitor.send(event)

        timer = asyncio.get_running_loop().call_later(_HOLD_S, self.call_later, stop_waiting)
        self.jobs.start("view", lambda _: answer(), done)

    def show(self, state: State, news: list[Say | Ring]) -> None:
        if state.asked not in state.effects:
            self._main.show(state)
        for item in news:
            if isinstance(item, Say):
                self._main.say(item)
            else:
                self.bell()

    def tick(self) -> None:
        self.monitor.tick()
        self._updater.tick()
        if self.monitor.has_unsaved_settings and not self.jobs.is_running("save"):
            self.jobs.start("save", lambda _: self.monitor.save_settings(), self._saved)

    def _saved(self, fault: str) -> None:
        if fault:
            self._main.say(Say(fault, "error"))

    def _keep_ticking(self) -> None:
        self.tick()
        clock = self.monitor.clock
        # Just after the second turns, so that the countdown keeps pace with WSJT-X's.
        wait_s = 1.0 if clock.is_replay else 1.01 - clock.now() % 1
        loop = asyncio.get_running_loop()
        self._timer = loop.call_later(wait_s, self.call_later, self._keep_ticking)

    async def on_event(self, event: Event) -> None:
        if not self.type_ahead.holds_back(event):
            await super().on_event(event)

    def get_default_screen(self) -> MainScreen:
        return self._main

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Textual's own are for ANSI colours, which the themes do not use, and for greys."""
        return self._own_filters

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for key in KEYS:
            if "palette" not in key.action:
                run = partial(self._command, key.action)
                yield SystemCommand(f"{key.title}  ( {key.keys} )", "", run)

    async def _command(self, action: str) -> None:
        while len(self.screen_stack) > 1:
            await self.pop_screen()
        await self.screen.run_action(action)

    def action_stop_rotator(self, even_while_typing: bool) -> None:
        if not self.monitor.rotator or (isinstance(self.focused, Input) and not even_while_typing):
            raise SkipAction
        self._main.say(self.monitor.stop_rotator())

    def action_update(self) -> None:
        if self.monitor.state.view:
            self._updater.toggle()

    def action_other_theme(self) -> None:
        self.theme = "light" if self.theme == "dark" else "dark"
        self.monitor.send(events.Remember({("theme",): self.theme}))

    def panic(self, *renderables: RenderableType) -> None:
        """Textual leaves the status at 0 when one of its own threads dies."""
        self._return_code = 1
        super().panic(*renderables)

    def on_unmount(self) -> None:
        if self._timer:
            self._timer.cancel()
        self.monitor.close()

    def run_in_terminal(self) -> int:
        """The mouse is left to the terminal, so that text can be selected and copied as usual."""

        def end_at_once() -> None:
            """Textual would spin on the dead input, or block on the dead output."""
            try:
                self.monitor.close()
            finally:
                os._exit(_HANGUP_STATUS)

        async def run() -> None:
            loop = asyncio.get_running_loop()
            signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(self.exit))
            await self.run_async(mouse=False)

        on_hangup(sys.stdin.fileno(), end_at_once)
        try:
            asyncio.run(run())
        finally:
            self.monitor.close()
        if self.monitor.unsaved:
            print(f"emetui: {self.monitor.unsaved}", file=sys.stderr)
        return self.return_code or 0
