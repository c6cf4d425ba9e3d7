"""Keys that arrive together, as they do over a slow link, must act as if typed one by one."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from textual.app import App
from textual.events import Key, Paste
from textual.widgets import Input

from emetui.tui.terminal.textual_private import has_messages_waiting

# Quitting and stopping the rotator wait for nothing.
_URGENT_KEYS = ("ctrl+c", "ctrl+q", "ctrl+t")
# These only move, open or leave, so they do not wait for a forecast that is being computed.
_KEYS_THAT_NEED_NO_FORECAST = "jkgGq?/ "
# After this long a key goes through whatever is under way, so that the app cannot seem dead.
_LONGEST_WAIT_S = 3.0
_LOOK_EVERY_S = 0.002


class TypeAhead:
    """A queue in which each key waits until the one before it has had its effect.

    Textual sends a key to whatever has the focus, even if the key before it is about to move the
    focus. So in a burst of `b432` and Enter, the digits would go to the table and not to the field.
    """

    def __init__(self, app: App[Any], is_computing: Callable[[], bool]) -> None:
        self._app = app
        self._is_computing = is_computing
        self._waiting: deque[Key | Paste] = deque()
        self._first_in_line_since_s = 0.0

    @property
    def is_busy(self) -> bool:
        """Whether any key is waiting."""
        return bool(self._waiting)

    def holds_back(self, event: object) -> bool:
        """Whether this event has to wait. If so it is kept, and given to the app in its turn."""
        if not isinstance(event, Key | Paste) or event.is_forwarded:
            return False
        if isinstance(event, Key) and event.key in _URGENT_KEYS:
            return False
        if not self._waiting:
            if self._app_is_ready_for(event):
                return False
            self._first_in_line_since_s = time.monotonic()
            self._look_later()
        self._waiting.append(event)
        return True

    def _look_later(self) -> None:
        loop = asyncio.get_running_loop()
        loop.call_later(_LOOK_EVERY_S, self._app.call_later, self._release_one_if_ready)

    async def _release_one_if_ready(self) -> None:
        waited_s = time.monotonic() - self._first_in_line_since_s
        if self._app_is_ready_for(self._waiting[0]) or waited_s > _LONGEST_WAIT_S:
            # Textual's own handler, since the app's would hold the key back again.
            await App.on_event(self._app, self._waiting.popleft())
            self._first_in_line_since_s = time.monotonic()
        if self._waiting:
            self._look_later()

    def _app_is_ready_for(self, event: Key | Paste) -> bool:
        return not self._has_messages_on_their_way() and not self._waits_for_a_forecast(event)

    def _has_messages_on_their_way(self) -> bool:
        """Whatever a key sets off is a message in some queue, until it has had its effect."""
        if has_messages_waiting(self._app):
            return True
        for screen in self._app.screen_stack:
            if any(map(has_messages_waiting, screen.walk_children(with_self=True))):
                return True
        return False

    def _waits_for_a_forecast(self, event: Key | Paste) -> bool:
        """Whether a key must wait for the forecast that is being computed.

        A reading typed straight after a new band, for one, must be stored under that band.
        """
        if not self._is_computing() or isinstance(self._app.focused, Input):
            return False
        if not isinstance(event, Key) or not event.is_printable:
            return False
        return str(event.character) not in _KEYS_THAT_NEED_NO_FORECAST
