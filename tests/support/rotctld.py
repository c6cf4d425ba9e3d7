"""Hamlib's real rotctld, with its dummy rotator."""

import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest

from support import eventually


def ask(port, command):
    with socket.create_connection(("127.0.0.1", port), 5) as line:
        line.sendall(f"{command}\nq\n".encode())
        return line.makefile().read().split()


def position(port):
    return tuple(float(value) for value in ask(port, "p")[:2])


def is_still(port):
    before = position(port)
    time.sleep(0.4)
    return position(port) == before


@contextmanager
def rotctld(port, *options):
    if not shutil.which("rotctld"):
        pytest.skip("needs rotctld, from Hamlib (Debian's libhamlib-utils)")

    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(
        ["rotctld", "-m", "1", "-T", "127.0.0.1", "-t", str(port), *options]
    ) as daemon:
        try:
            eventually(listening)
            yield
        finally:
            daemon.kill()
