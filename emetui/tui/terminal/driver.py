"""Textual's terminal driver, changed so that no input ends the app and no cell is sent twice."""

import codecs
import os
import select
import sys
from collections.abc import Callable

from textual.driver import Driver
from textual.message import Message

from emetui.formats.text import AS_WINDOWS
from emetui.tui.terminal.shadow import Shadow
from emetui.tui.terminal.textual_private import InputParser, input_parser_class

# Both are the figures of Textual's own driver.
_WAIT_FOR_INPUT_S = 0.1
_READ_BYTES = 4096


class _TolerantReader:
    """Turns a terminal's bytes into events, whatever the bytes are."""

    def __init__(self, new_parser: Callable[[], InputParser]) -> None:
        self._new_parser = new_parser
        self._parser = new_parser()
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors=AS_WINDOWS)

    def events(self, data: bytes) -> list[Message]:
        """The events that these bytes complete. No bytes means that there has been a pause."""
        # After a pause, what looked like the start of a UTF-8 letter is a Latin-1 letter.
        text = self._decoder.decode(data, final=not data)
        events: list[Message] = []
        try:
            if text:
                events.extend(self._parser.feed(text))
            events.extend(self._parser.tick())
        except Exception:
            # Broken escape sequences raise errors of many kinds, and leave the parser unusable.
            self._parser = self._new_parser()
        return events


DRIVER: type[Driver] | None = None
"""The driver for the app to use. None leaves the choice to Textual, as on Windows."""

if sys.platform != "win32":
    from textual.drivers.linux_driver import LinuxDriver

    class TolerantDriver(LinuxDriver):
        """Unlike Textual's own, this survives bytes that are not UTF-8, and broken escapes."""

        def start_application_mode(self) -> None:
            """Take over the terminal, at launch or after a suspension. Its screen is blank."""
            self._shadow = Shadow()
            super().start_application_mode()  # type: ignore[no-untyped-call]

        def write(self, data: str) -> None:
            """Send the terminal as much of `data` as it does not show already."""
            super().write(self._shadow.changes(data))

        def run_input_thread(self) -> None:
            """Read the terminal and pass its events on, until the app lets go of it."""
            new_parser = input_parser_class()
            if new_parser is None:
                super().run_input_thread()
                return
            reader = _TolerantReader(new_parser)
            while not self.exit_event.is_set():
                readable, _, _ = select.select([self.fileno], [], [], _WAIT_FOR_INPUT_S)
                data = os.read(self.fileno, _READ_BYTES) if readable else b""
                for event in reader.events(data):
                    self.process_message(event)

    DRIVER = TolerantDriver
