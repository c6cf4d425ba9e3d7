"""Keys that arrive together, as they do over a slow link, must act as if typed one by one."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from textual.app import App
from textual.events import Key, Paste
from textual.widgets import Input

_AT_ONCE = ("ctrl+c", "ctrl+q", "ctrl+t")
_NEED_NO_ANSWER = "jkgGq?/ "
_LONGEST_WAIT_S, _LOOK_EVERY_S = 3.0, 0.002


class TypeAhead:
    """Textual sends each key to whatever has the focus before the key before it has moved it.

    So `b432` and Enter would go to the table. Here a key waits until the last has had its effect.
    """

    def __init__(self, app: App[Any], is_computing: Callable[[], bool]) -> None:
        self._app, self._is_computing = app, is_computing
        self._waiting: deque[Key | Paste] = deque()
        self._since = 0.0

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting)

    def holds_back(self, event: object) -> bool:
        if not isinstance(event, Key | Paste) or event.is_forwarded:
            return False
        if isinstance(event, Key) and event.key in _AT_ONCE:
            return False
        if not self._waiting:
            if self._can_take(event):
                return False
            self._since = time.monotonic()
            self._look_later()
        self._waiting.append(event)
        return True

    def _look_later(self) -> None:
        asyncio.get_running_loop().call_later(_LOOK_EVERY_S, self._app.call_later, self._look)

    async def _look(self) -> None:
        if self._can_take(self._waiting[0]) or time.monotonic() > self._since + _LONGEST_WAIT_S:
            await App.on_event(self._app, self._waiting.popleft())
            self._since = time.monotonic()
        if self._waiting:
            self._look_later()

    def _can_take(self, event: Key | Paste) -> bool:
        """Whatever a key sets off is a message on its way, until it has had its effect."""
        screens = self._app.screen_stack
        nodes = (node for screen in screens for node in screen.walk_children(with_self=True))
        # Textual holds the next message apart from the queue while it handles one.
        mail = (one.message_queue_size or one._pending_message for one in (self._app, *nodes))
        return not any(mail) and not self._needs_the_answer(event)

    def _needs_the_answer(self, event: Key | Paste) -> bool:
        """A reading typed straight after a new band must be stored under that band."""
        return (
            self._is_computing()
            and isinstance(event, Key)
            and event.is_printable
            and str(event.character) not in _NEED_NO_ANSWER
            and not isinstance(self._app.focused, Input)
        )
