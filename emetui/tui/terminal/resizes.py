"""The terminal's size, handed to Textual in a way that cannot hang it."""

import asyncio
import os
from typing import Any

from textual.app import App
from textual.events import Resize
from textual.geometry import Size

from emetui.system import LEAST_REAL_CELLS, terminal_size
from emetui.tui.terminal.textual_private import has_messages_waiting

_LOOK_EVERY_S = 0.002


def forget_unreal_size() -> None:
    """Drop a COLUMNS or LINES of 0 or 1, which Rich would take at its word."""
    for name in ("COLUMNS", "LINES"):
        value = os.environ.get(name, "")
        if value.isdecimal() and int(value) < LEAST_REAL_CELLS:
            del os.environ[name]


class Resizes:
    """Passes on the newest size, once every screen has finished with the one before.

    A screen that is laid out for a new size sends itself that size again. So two sizes in its
    queue take turns for ever, and nothing else runs. That happens when a window is dragged on a
    busy machine, and on a terminal with no size, for which Textual guesses first 25 rows, then 24.
    """

    def __init__(self, app: App[Any]) -> None:
        self._app = app
        self._has_begun = False
        self._waiting: Resize | None = None

    async def take(self, event: Resize) -> None:
        """Pass this size to the app, at once or as soon as that is safe."""
        if not self._has_begun:
            self._has_begun = True
            if not self._app.is_headless:
                # The first size is Rich's guess, and a slow link should not be sent two frames.
                event = _as_measured()
            await App.on_event(self._app, event)
            return
        if min(event.size) < LEAST_REAL_CELLS:
            event = _as_measured()
        is_looking = self._waiting is not None
        self._waiting = event
        if not is_looking:
            await self._release_if_ready()

    async def _release_if_ready(self) -> None:
        if any(map(has_messages_waiting, self._app.screen_stack)):
            loop = asyncio.get_running_loop()
            loop.call_later(_LOOK_EVERY_S, self._app.call_later, self._release_if_ready)
            return
        event = self._waiting
        self._waiting = None
        if event:
            # Textual's own handler, since the app's would bring the event back here.
            await App.on_event(self._app, event)


def _as_measured() -> Resize:
    size = Size(*terminal_size())
    return Resize(size, size)
