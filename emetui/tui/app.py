"""The Textual app: a view of the monitor, with its look, palette and way in and out."""

import asyncio
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from enum import Enum
from functools import partial
from typing import Any

from rich.console import RenderableType
from textual.actions import SkipAction
from textual.app import App, SuspendNotSupported, SystemCommand
from textual.binding import Binding
from textual.command import CommandPalette
from textual.events import Event, Resize
from textual.filter import LineFilter
from textual.message import Message
from textual.reactive import var
from textual.screen import Screen
from textual.theme import Theme
from textual.widgets import Input

from emetui.monitor import events
from emetui.monitor.monitor import Launch, Monitor
from emetui.monitor.state import Ring, Say, State
from emetui.render.lines import Line, clean
from emetui.render.palette import colour
from emetui.system import on_hangup, stop_until_foreground
from emetui.tui.frame import FramedScreen
from emetui.tui.jobs import Jobs
from emetui.tui.keys import KEYS, WITHOUT_A_KEY
from emetui.tui.main_screen import MainScreen
from emetui.tui.panes import heading
from emetui.tui.terminal.driver import DRIVER
from emetui.tui.terminal.filters import NoColour, SevenBit
from emetui.tui.terminal.resizes import Resizes, forget_unreal_size
from emetui.tui.terminal.type_ahead import TypeAhead
from emetui.tui.updater import Updater

_FAILURE_STATUS = 1
# What a shell reports of a program that SIGHUP or SIGTERM has ended.
_HANGUP_STATUS = 129
_TERMINATED_STATUS = 143
# Assumed: an app that has not obeyed SIGTERM by then is stuck.
_TIME_TO_OBEY_S = 10.0
# How long the screen stands still for a new forecast, before it is drawn without one.
_HOLD_S = 0.15
# A tick comes just after the second turns, so that the countdown keeps pace with WSJT-X's.
_TICK_DELAY_S = 0.01
_SAVE_BEFORE_SUSPENDING_S = 2.0
# Keys as the keyboard and the manual name them, where Textual would draw a symbol.
_KEY_NAMES = {
    "enter": "Enter",
    "escape": "Esc",
    "tab": "Tab",
    "space": "Space",
    "down": "Down",
    "ctrl+q": "Ctrl-Q",
}


def _theme(name: str) -> Theme:
    """A theme that gives Textual's own widgets the colours of ours."""
    return Theme(
        name,
        dark=name == "dark",
        primary=colour("home", name),
        secondary=colour("frame", name),
        error=colour("dead", name),
        surface=colour("field", name),
        foreground=colour("text", name),
        background=colour("ground", name),
        variables={
            "footer-background": colour("ground", name),
            "footer-key-foreground": colour("home", name),
            "footer-description-foreground": colour("dim", name),
        },
    )


class Sequel(Enum):
    """What is to run after an app has ended, if anything is."""

    DEMO = "the demo"
    SET_UP = "the real app, on the page for the operator's station"


class EmetuiApp(App[Sequel]):
    """The full-screen app. The monitor holds the state, and calls `wake`, `work_out` and `show`."""

    TITLE = "emetui"
    CSS_PATH = "app.tcss"
    ALLOW_SELECT = False
    BINDINGS = [
        Binding("ctrl+c", "quit", priority=True),
        Binding("space", "stop_rotator(False)", priority=True),
        Binding("ctrl+t", "stop_rotator(True)", priority=True),
        Binding("ctrl+l", "repaint", priority=True),
        Binding("ctrl+z", "suspend", priority=True),
    ]

    clock: var[Line] = var(list)
    """The time, for each screen's footer."""

    class Woken(Message):
        """The monitor has something to deliver. It comes from another thread."""

    def __init__(self, launch: Launch, *, ascii: bool, in_colour: bool) -> None:
        forget_unreal_size()
        super().__init__(driver_class=DRIVER)
        self._resizes = Resizes(self)
        self._terminal_filters: list[LineFilter] = []
        if ascii:
            self._terminal_filters.append(SevenBit())
        if not in_colour:
            self._terminal_filters.append(NoColour())
        self.animation_level = "none"
        self.jobs = Jobs(self.call_later)
        self.monitor = Monitor(launch, self)
        self.type_ahead = TypeAhead(self, lambda: self.monitor.state.is_computing)
        self._main = self._main_screen(ascii)
        self._updater = Updater(self.monitor, self.jobs, self._main.say)
        self._next_tick: asyncio.TimerHandle | None = None
        self._has_crashed = False
        self._has_ended = False
        self._unsaved: list[str] | None = None
        """What could not be saved, once the monitor is closed."""
        self.first_page = ""
        """The name of a page to open at the start."""
        self.register_theme(_theme("dark"))
        self.register_theme(_theme("light"))
        self.theme = launch.state.profile.settings.value("theme") or "dark"

    def _main_screen(self, ascii: bool) -> MainScreen:
        return MainScreen(self.monitor, self.jobs, ascii)

    def on_mount(self) -> None:
        """Start the monitor and the clock."""
        # The terminal is blank after a suspension, also one by a signal from outside.
        self.app_resume_signal.subscribe(self, lambda _app: self.action_repaint())
        self.monitor.start()
        self._keep_ticking()
        if self.first_page:
            self._main.call_later(self._main.action_page, self.first_page)

    def wake(self) -> None:
        """Have the monitor deliver its news, from any thread."""
        # Once the app has ended there is no loop to take the message.
        with suppress(RuntimeError):
            self.post_message(self.Woken())

    def on_emetui_app_woken(self) -> None:
        """Have the monitor deliver its news, on the screen's thread."""
        self.monitor.deliver()

    def work_out(self, answer: Callable[[], events.Event]) -> None:
        """Compute `answer` in the background, and send it to the monitor.

        Painting is held back for a moment, so that a quick answer is drawn once, with no flicker.
        """
        # Leaving `hold` lets painting go on; leaving it a second time does nothing.
        hold = ExitStack()
        # Textual forgets a paint that fell due meanwhile, if the answer changes nothing in sight.
        hold.callback(lambda: self.screen.check_idle())
        hold.enter_context(self.batch_update())

        def stop_waiting() -> None:
            with hold:
                self._main.show(self.monitor.state)

        def done(event: events.Event) -> None:
            timer.cancel()
            with hold:
                self.monitor.send(event)

        timer = self._call_after(_HOLD_S, stop_waiting)
        self.jobs.start("view", lambda _progress: answer(), done)

    def show(self, state: State, news: list[Say | Ring]) -> None:
        """Put a new state on the screen, with the messages and bells that came with it."""
        # A state that has only just asked for a forecast is shown by `work_out`.
        if state.asked not in state.effects:
            self._main.show(state)
        for item in news:
            if isinstance(item, Say):
                self._main.say(item)
            else:
                self.bell()

    def tick(self) -> None:
        """Do each second's work: read the clock, and update the maps if due."""
        self.monitor.tick()
        self.clock = heading.clock(self.monitor.state, self.monitor.clock.replay_speed)
        self._updater.tick()

    def _keep_ticking(self) -> None:
        self.tick()
        clock = self.monitor.clock
        wait_s = 1.0
        if not clock.is_replay:
            wait_s += _TICK_DELAY_S - clock.now() % 1
        self._next_tick = self._call_after(wait_s, self._keep_ticking)

    def _call_after(self, wait_s: float, callback: Callable[[], None]) -> asyncio.TimerHandle:
        """Run `callback` after a wait, in its turn among the app's messages."""
        return asyncio.get_running_loop().call_later(wait_s, self.call_later, callback)

    async def on_event(self, event: Event) -> None:
        """Pass an event on, unless it is a key or a size that must wait its turn."""
        if isinstance(event, Resize):
            await self._resizes.take(event)
        elif not self.type_ahead.holds_back(event):
            await super().on_event(event)

    def get_default_screen(self) -> MainScreen:
        """The screen that the app opens on."""
        return self._main

    def get_line_filters(self) -> Sequence[LineFilter]:
        """The filters for a terminal with no Unicode or no colour.

        They replace Textual's own, which are for ANSI colours (the themes have none) and greys.
        """
        return self._terminal_filters

    def get_key_display(self, binding: Binding) -> str:
        """A key's name in the footer."""
        return (
            binding.key_display or _KEY_NAMES.get(binding.key) or super().get_key_display(binding)
        )

    def action_command_palette(self) -> None:
        """Open Textual's command palette, which has no footer to say how it is left."""
        if not isinstance(self.screen, CommandPalette):
            hint = "Search for a command. Enter runs it, and Esc cancels."
            self.push_screen(CommandPalette(placeholder=hint))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        """The entries of the command palette: the main screen's commands, and the studies."""
        # Imported here, so that the launch does not wait for every study.
        from emetui.tui.pages.studies import STUDIES

        for shortcut in [*KEYS, *WITHOUT_A_KEY]:
            if shortcut.action != "app.command_palette":
                title = (
                    f"{shortcut.title}  ( {shortcut.keys} )" if shortcut.keys else shortcut.title
                )
                run = partial(self._main.run_action, shortcut.action)
                yield SystemCommand(title, "", partial(self._on_main_screen, run))
        query = self.monitor.state.query
        for study in STUDIES:
            if self.monitor.state.view or (query.home.name and not study.needs_dx):
                open_it = partial(self._main.open_page, study.page)
                title = f"{study.title}  ( v )"
                yield SystemCommand(title, "", partial(self._on_main_screen, open_it))

    async def _on_main_screen(self, command: Callable[[], Any]) -> None:
        while len(self.screen_stack) > 1:
            await self.pop_screen()
        self._main.call_later(command)

    def _answer_key(self, message: Say) -> None:
        """Reply to a key that works on every screen, on the screen that is in sight."""
        screen = self.screen if isinstance(self.screen, FramedScreen) else self._main
        screen.announce(message)

    def action_repaint(self) -> None:
        """Send the whole screen again, over whatever else has been written to the terminal."""
        self.screen.refresh(layout=True)

    def action_suspend(self) -> None:
        """Hand the terminal back to the shell until `fg`, unless the rotator is tracking."""
        rotator = self.monitor.rotator
        if rotator and rotator.tracking:
            refusal = "Not suspended, since the rotator is tracking. Ctrl-T stops it."
            self._answer_key(Say(refusal, "warn"))
        else:
            # A stopped job may be killed, and never get to save.
            self.monitor.writer.flush(_SAVE_BEFORE_SUSPENDING_S)
            with suppress(SuspendNotSupported), self.suspend():
                stop_until_foreground()

    def action_stop_rotator(self, even_while_typing: bool) -> None:
        """Stop the rotator. With none, or for a space typed in a field, the key is passed on."""
        if not self.monitor.rotator:
            raise SkipAction
        if isinstance(self.focused, Input) and not even_while_typing:
            raise SkipAction
        self._answer_key(self.monitor.stop_rotator())

    def action_update(self) -> None:
        """Start an update of the solar flux and the TEC maps, or cancel the one under way."""
        if self.monitor.state.view:
            self._updater.toggle()

    def action_demo(self) -> None:
        """Leave for the demo, unless that would cut off a link that is at work."""
        if any(link.healthy for link in self.monitor.state.links.values()):
            self._answer_key(Say("That would close your links. Quit, and run: emetui demo", "warn"))
        else:
            self.exit(Sequel.DEMO)

    def action_other_theme(self) -> None:
        """Change between dark and light, and remember the choice."""
        self.theme = "light" if self.theme == "dark" else "dark"
        self.monitor.send(events.Remember({("theme",): self.theme}))

    def panic(self, *renderables: RenderableType) -> None:
        """End the app with a traceback."""
        # Textual sets no return code when one of its own threads dies.
        self._has_crashed = True
        super().panic(*renderables)

    def on_unmount(self) -> None:
        """Stop the clock, and close the monitor."""
        if self._next_tick:
            self._next_tick.cancel()
        self._unsaved = self.monitor.close()

    def run_in_terminal(self) -> int:
        """Run the app until it ends, and return the exit status."""
        on_hangup(sys.stdin.fileno(), partial(self._end_at_once, _HANGUP_STATUS))
        try:
            asyncio.run(self._run_until_ended())
        finally:
            if self._unsaved is None:
                self._unsaved = self.monitor.close()
            self._has_ended = True
        for line in self._unsaved:
            print(f"emetui: {clean(line)}", file=sys.stderr)
        exports_are_saved = self._finish_exports()
        if self._has_crashed or not exports_are_saved:
            return _FAILURE_STATUS
        return self.return_code or 0

    def _finish_exports(self) -> bool:
        """Wait for the exports under way, say what became of each, and tell if all are saved."""
        exports = self._main.exports
        with suppress(KeyboardInterrupt):
            for export in exports:
                print(f"Finishing {clean(export.path.name)} (Ctrl-C cancels)", file=sys.stderr)
                export.wait()
        for export in exports:
            export.abandon()
            print(clean(export.report), file=sys.stderr)
        return all(export.is_saved for export in exports)

    async def _run_until_ended(self) -> None:
        loop = asyncio.get_running_loop()
        signal.signal(signal.SIGTERM, lambda *_: self._terminate(loop))
        # The mouse is left to the terminal, so that text can be selected and copied as usual.
        await self.run_async(mouse=False)

    def _terminate(self, loop: asyncio.AbstractEventLoop) -> None:
        """Ask the app to end, and end it by force if it is stuck."""
        by_force = threading.Timer(_TIME_TO_OBEY_S, self._end_at_once, [_TERMINATED_STATUS])
        by_force.daemon = True
        by_force.start()
        loop.call_soon_threadsafe(self.exit)

    def _end_at_once(self, status: int) -> None:
        """Save and leave without Textual, which spins or blocks on a dead terminal."""
        if self._has_ended:
            # Another app runs by now, and must have the time to stop its rotator.
            return
        try:
            self.monitor.close()
            for export in self._main.exports:
                export.abandon()
        finally:
            os._exit(status)
