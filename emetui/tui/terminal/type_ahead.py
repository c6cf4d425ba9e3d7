"""Keys that arrive together, as they do over a slow link, must act as if typed one by one."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from textual.app import App
from textual.events import Key, Paste
from textual.message_pump import MessagePump
from textual.widgets import Input

_AT_ONCE = ("ctrl+c", "ctrl+q", "ctrl+t")
_NEED_NO_ANSWER = "jkgGq?/ "
_LONGEST_WAIT_S = 3.0


class TypeAhead:
    """Textual sends each key to whatever has the focus before the key before it has moved it.

    So `b432` and Enter would go to the table. Here a key waits until the last has had its effect.
    """

    def __init__(self, app: App[Any], is_computing: Callable[[], bool]) -> None:
        self._app, self._is_computing = app, is_computing
        self._waiting: deque[Key | Paste] = deque()
        self._released: Key | Paste | None = None
        self._feeder: asyncio.Task[None] | None = None

    @property
    def is_busy(self) -> bool:
        return self._feeder is not None and not self._feeder.done()

    def holds_back(self, event: object) -> bool:
        if not isinstance(event, Key | Paste) or event.is_forwarded or event is self._released:
            return False
        if isinstance(event, Key) and event.key in _AT_ONCE:
            return False
        self._waiting.append(event)
        if not self.is_busy:
            self._feeder = asyncio.create_task(self._feed())
            self._feeder.add_done_callback(self._raise_any_fault)
        return True

    def _raise_any_fault(self, feeder: asyncio.Task[None]) -> None:
        """A bug here must not pass for a dead keyboard."""
        if not feeder.cancelled() and feeder.exception():
            self._app.call_later(feeder.result)

    def _needs_the_answer(self, event: Key | Paste) -> bool:
        """A reading typed straight after a new band must be stored under that band."""
        return (
            self._is_computing()
            and isinstance(event, Key)
            and event.is_printable
            and str(event.character) not in _NEED_NO_ANSWER
            and not isinstance(self._app.focused, Input)
        )

    async def _feed(self) -> None:
        while self._waiting:
            event = self._waiting.popleft()
            for _ in range(round(_LONGEST_WAIT_S / 0.01)):
                if not self._needs_the_answer(event):
                    break
                await asyncio.sleep(0.01)
            self._released = event
            self._app.post_message(event)
            await self._effects_have_run()

    async def _effects_have_run(self) -> None:
        """Follow the key from the app to the focus and back up, until the focus stays put."""
        app, before = self._app, None
        await self._has_caught_up(app)
        while app.is_running and app.screen_stack and before != (app.screen, app.focused):
            before = app.screen, app.focused
            # A field answers Enter with a message of its own, which takes a second trip.
            for _ in range(1 + isinstance(app.focused, Input)):
                for node in (app.focused or app.screen).ancestors_with_self:
                    await self._has_caught_up(node)

    @staticmethod
    async def _has_caught_up(node: MessagePump) -> None:
        reached = asyncio.Event()
        if node.call_later(reached.set):
            # A widget that is closing never gets to it.
            while node.is_running and not reached.is_set():
                with suppress(TimeoutError):
                    async with asyncio.timeout(0.02):
                        await reached.wait()
