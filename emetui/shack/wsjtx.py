"""Listening to WSJT-X. Nothing is ever sent to it."""

import errno
import ipaddress
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from emetui.core.modes import HIGHEST_MHZ, LOWEST_MHZ, MODES
from emetui.core.span import DAY, HOUR
from emetui.errors import InputError
from emetui.formats import wsjtx
from emetui.formats.places import is_call, is_locator, tidy_place
from emetui.shack.clock import Clock
from emetui.shack.link import Link

DEFAULT_PORT = 2237
_SILENT_S = 40.0


class Working(NamedTuple):
    """What WSJT-X is set to. Whatever is unusable there is empty here."""

    call: str
    grid: str
    band: str
    mode: str
    own_square: str


class Heard(NamedTuple):
    t: float
    snr_db: int
    message: str


def working(status: dict[str, Any]) -> Working:
    call, grid = ((status.get(key) or "").strip().upper() for key in ("dx_call", "dx_grid"))
    mhz = status.get("dial_hz", 0) / 1e6
    mode = f"Q65-{status.get('tr_period')}" if status.get("mode") == "Q65" else status.get("mode")
    return Working(
        call if is_call(call) else "",
        tidy_place(grid) if is_locator(grid) and grid != "RR73" else "",
        f"{mhz:.3f}" if LOWEST_MHZ <= mhz <= HIGHEST_MHZ else "",
        mode if mode in MODES else "",
        (status.get("de_grid") or "")[:4].upper(),
    )


class WsjtxLink(Link):
    name = "WSJT-X"
    settle_s = 0.8
    """WSJT-X sends a status for every key typed in DX Call."""

    def __init__(self, address: tuple[str, int], clock: Clock, post: Callable[[object], None]):
        super().__init__(post)
        self._host, self._port = address
        self._clock = clock
        # By instance, so that two copies of WSJT-X do not pull the DX to and fro.
        self._latest: dict[str, Working] = {}
        self._pending: tuple[float, Working] | None = None

    def _failed(self, error: OSError) -> str:
        if error.errno == errno.EADDRINUSE:
            return f"port {self._port} is in use (share it by multicast)"
        return f"cannot listen on {self._host}: {super()._failed(error)}"

    def _run(self) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as listener:
            self._bind(listener)
            listener.settimeout(self.settle_s / 2)
            self._say(f"waiting on port {self._port}", healthy=False)
            heard_at = None
            while not self._closing.is_set():
                try:
                    self._take(wsjtx.parse_datagram(listener.recv(65536)))
                    heard_at = time.monotonic()
                except InputError as error:
                    self._say(f"ignored {error}", healthy=False)
                except TimeoutError:
                    if heard_at and time.monotonic() - heard_at > _SILENT_S:
                        self._say("silent; waiting", healthy=False)
                if self._pending and time.monotonic() >= self._pending[0]:
                    self._post(self._pending[1])
                    self._pending = None

    def _bind(self, listener: socket.socket) -> None:
        host = socket.gethostbyname(self._host)
        if not ipaddress.ip_address(host).is_multicast:
            listener.bind((host, self._port))
            return

        def join(interface: str) -> None:
            request = socket.inet_aton(host) + socket.inet_aton(interface)
            listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)

        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, self._port))
        join("127.0.0.1")
        # WSJT-X may be on another machine in the shack; with no network there is no route.
        with suppress(OSError):
            join("0.0.0.0")

    def _take(self, packet: dict[str, Any]) -> None:
        if packet["type"] == wsjtx.CLOSE:
            self._latest.pop(packet["id"], None)
            self._say("closed; waiting", healthy=False)
            return
        self._say("connected", healthy=True)
        if packet["type"] == wsjtx.STATUS:
            now_working = working(packet)
            if self._latest.get(packet["id"]) != now_working:
                if len(self._latest) > 16:
                    self._latest.clear()
                self._latest[packet["id"]] = now_working
                self._pending = time.monotonic() + self.settle_s, now_working
        elif packet["type"] == wsjtx.DECODE and packet.get("message"):
            # A decode has no date: it is the last such time of day, give or take a slow clock.
            earliest_s = self._clock.now() // 1 + HOUR - DAY
            t = earliest_s + (packet["time_ms"] // 1000 - earliest_s) % DAY
            self._post(Heard(t, packet["snr"], " ".join(packet["message"].split())[:60]))
