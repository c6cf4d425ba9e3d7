"""Hamlib's real rotctld, with its dummy rotator; and an imitation that can misbehave."""

import shutil
import socket
import socketserver
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

import pytest

from support import eventually

# One connection to each daemon is kept: rotctld now and then resets one that is opened just as
# another closes.
_lines = {}


def ask(port, command, replies=1):
    _lines[port].write(command + "\n")
    _lines[port].flush()
    return [_lines[port].readline() for _ in range(replies)]


def position(port):
    return tuple(map(float, ask(port, "p", 2)))


def is_still(port):
    before = position(port)
    time.sleep(0.4)
    return position(port) == before


@contextmanager
def rotctld(port, *options):
    if not shutil.which("rotctld"):
        pytest.skip("needs rotctld, from Hamlib (Debian's libhamlib-utils)")

    def connection():
        with suppress(ConnectionRefusedError):
            return socket.create_connection(("127.0.0.1", port), 10)

    command = ["rotctld", "-m", "1", "-T", "127.0.0.1", "-t", str(port), *options]
    with subprocess.Popen(command) as daemon:
        try:
            with eventually(connection) as line, line.makefile("rw") as _lines[port]:
                yield
        finally:
            daemon.kill()


HAMLIB_4_0 = "1\n1\n-180.000000\n450.000000\n0.000000\n90.000000\n0\n"


class Imitation(socketserver.ThreadingTCPServer):
    """A rotator stuck at az 300, el 10.

    An answer is text, a list of texts and pauses, or None to hang up. `once` answers the third `p`.
    """

    daemon_threads = True

    def __init__(self, **answers):
        super().__init__(("127.0.0.1", 0), _Conversation)
        usual = {"dump_state": HAMLIB_4_0, "p": "300.00\n10.00\n", "P": "RPRT 0\n", "S": "RPRT 0\n"}
        self.answers, self.asked, self.moves = usual | answers, [], []
        self.port = self.server_address[1]
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Conversation(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        server = self.server
        with suppress(OSError):
            for line in self.rfile:
                command, *values = line.decode().lstrip("\\").split()
                server.asked.append(command)
                if command == "P":
                    server.moves.append(tuple(map(float, values)))
                answer = server.answers[command]
                if command == "p" and server.asked.count("p") == 3:
                    answer = server.answers.get("once", answer)
                if answer is None:
                    return
                for part in [answer] if isinstance(answer, str) else answer:
                    self.wfile.write(part.encode()) if isinstance(part, str) else time.sleep(part)
