"""The terminal: no input can end the app, and no output is sent twice."""

import codecs
import os
import select
import sys
from functools import cached_property

from textual._xterm_parser import XTermParser
from textual.driver import Driver
from textual.message import Message

from emetui.formats.text import AS_WINDOWS
from emetui.tui.terminal.shadow import Shadow

DRIVER: type[Driver] | None = None
if sys.platform != "win32":
    from textual.drivers.linux_driver import LinuxDriver

    class TolerantDriver(LinuxDriver):
        """Textual's own dies of a byte that is not UTF-8, and of some broken escape sequences."""

        @cached_property
        def _shadow(self) -> Shadow:
            return Shadow()

        def write(self, data: str) -> None:
            super().write(self._shadow.changes(data))

        def run_input_thread(self) -> None:
            parser, decoder = XTermParser(), codecs.getincrementaldecoder("utf-8")(AS_WINDOWS)
            while not self.exit_event.is_set():
                is_ready = select.select([self.fileno], [], [], 0.1)[0]
                data = os.read(self.fileno, 4096) if is_ready else b""
                # After a pause, the first byte of a UTF-8 letter is a Latin-1 letter of its own.
                text = decoder.decode(data, final=not is_ready)
                events: list[Message] = []
                try:
                    events += parser.feed(text) if text else []
                    events += parser.tick()
                except Exception:
                    parser = XTermParser()
                for event in events:
                    self.process_message(event)

    DRIVER = TolerantDriver
