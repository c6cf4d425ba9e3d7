"""Listening to WSJT-X beside a logger that has the same port."""

import errno
from types import SimpleNamespace

from support import eventually

from emetui.shack import wsjtx
from emetui.shack.clock import Clock


class WindowsSocket:
    """Binds as Microsoft documents it, while a logger of the same user has 0.0.0.0:2237."""

    def __init__(self, *_kind):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        pass

    def bind(self, address):
        if address == ("0.0.0.0", 2237):
            raise OSError(errno.EADDRINUSE, "in use")


def test_windows_does_not_take_a_loggers_datagrams(monkeypatch):
    stand_in = SimpleNamespace(socket=WindowsSocket, gethostbyname=str, AF_INET=2, SOCK_DGRAM=2)
    monkeypatch.setattr(wsjtx, "socket", stand_in)
    monkeypatch.setattr(wsjtx, "sys", SimpleNamespace(platform="win32"))
    reports = []
    link = wsjtx.WsjtxLink(("127.0.0.1", 2237), Clock(), reports.append)
    link.start()
    try:
        assert eventually(lambda: reports)[0].text.startswith("port 2237 is in use")
    finally:
        link.close()
