"""The installed command in a real pseudo-terminal."""

import contextlib
import os
import select
import shlex
import signal
import subprocess
import termios

import pyte

from support import COMMAND, eventually


class Terminal:
    def __init__(self, line, command=(COMMAND,), size=(24, 80), **environment):
        self._master, slave = os.openpty()
        termios.tcsetwinsize(slave, size)
        self.screen, self.raw = pyte.Screen(80, 24), b""
        self._stream = pyte.ByteStream(self.screen)
        # In a session of its own it has no controlling terminal, so no SIGHUP will help it.
        self.process = subprocess.Popen(
            [*command, *shlex.split(line)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env={**os.environ, **environment},
            start_new_session=True,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    @property
    def text(self):
        with contextlib.suppress(OSError):
            while select.select([self._master], [], [], 0.05)[0]:
                data = os.read(self._master, 65536)
                self.raw += data
                self._stream.feed(data)
        return "\n".join(self.screen.display)

    def sees(self, text):
        return eventually(lambda: text in self.text)

    def type(self, keys):
        os.write(self._master, keys if isinstance(keys, bytes) else keys.encode())

    def resize(self, rows, columns):
        """Change the size that the terminal reports. What it shows stays 80 by 24."""
        termios.tcsetwinsize(self._master, (rows, columns))
        self.process.send_signal(signal.SIGWINCH)

    def ends(self):
        eventually(lambda: self.text and self.process.poll() is not None)
        return self.process.returncode

    def hang_up(self):
        if self._master is not None:
            os.close(self._master)
            self._master = None
