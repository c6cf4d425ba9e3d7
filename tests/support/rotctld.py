"""Hamlib's real rotctld, with its dummy rotator."""

import shutil
import socket
import subprocess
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
