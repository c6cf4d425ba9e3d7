"""Listening to WSJT-X. Nothing is ever sent to it."""

import errno
import ipaddress
import socket
import sys
import time
from contextlib import suppress

from emetui.core.periods.transverters import NO_TRANSVERTERS, Transverters
from emetui.errors import InputError
from emetui.formats import datagrams
from emetui.formats.contact_logs.reader import Contact, contact, parse_log
from emetui.formats.datagrams import Packet
from emetui.formats.values.places import parse_call
from emetui.shack.clock import Clock
from emetui.shack.clock_check import ClockCheck, clock_hint
from emetui.shack.link import News, Post, ShackLink, fault_text
from emetui.shack.wsjtx_instances import SILENT_S, Instances, WsjtxStatus
from emetui.shack.wsjtx_periods import PeriodFollower
from emetui.system import group_address

_LARGEST_DATAGRAM = 65536
_CLOCK_WAS_SET_S = 1.0
_HIGHEST_AUDIO_HZ = 10_000
_HF_HINT = (
    "Only a WSJT-X on 50 MHz or higher is followed. "
    "If its dial is a transverter's IF, give an option like --if 28=144."
)


class WsjtxLink(ShackLink):
    """Posts what WSJT-X is set to, the facts of each period, and the contacts that it logs."""

    name = "WSJT-X"
    settle_s = 0.8
    """How long a setting must stand. WSJT-X sends a status for every key typed in DX Call."""

    def __init__(
        self,
        address: tuple[str, int],
        clock: Clock,
        post: Post,
        transverters: Transverters = NO_TRANSVERTERS,
    ):
        super().__init__(clock, post)
        self._transverters = transverters
        self._has_told_of_hf = False
        self._host, self._port = address
        self._instances = Instances()
        self._follower = self._new_follower()
        self._unsettled: WsjtxStatus | None = None
        self._settles_at_s = 0.0
        self._heard_at_s: float | None = None
        self._booted_at_s = 0.0
        """The clock's time less the monotonic time. A change in it shows that the clock was set."""

    def _new_follower(self) -> PeriodFollower:
        # A replay's clock is not meant to agree with anything.
        return PeriodFollower(check_clock=not self._clock.is_replay)

    def _failed(self, error: OSError) -> str:
        if error.errno == errno.EADDRINUSE:
            return f"port {self._port} is in use (share it by multicast)"
        return f"cannot listen on {self._host}: {super()._failed(error)}"

    def _hint(self, error: OSError) -> str:
        if error.errno == errno.EADDRINUSE:
            return "Give every program the UDP server 239.255.0.1, and here 239.255.0.1:2237."
        return "Give an address of this machine, or 0.0.0.0 for all of them."

    @property
    def _silence_hint(self) -> str:
        hint = f"In WSJT-X, see Settings, Reporting, UDP Server: the port must be {self._port}."
        if self._host in ("127.0.0.1", "localhost"):
            hint += f" If it runs on another machine, give 0.0.0.0:{self._port} here."
        return hint

    def _run(self) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as listener:
            self._bind(listener)
            listener.settimeout(self.settle_s / 2)
            self._say(f"waiting on port {self._port}", healthy=False, hint=self._silence_hint)
            while not self._closing.is_set():
                try:
                    self.receive(listener.recv(_LARGEST_DATAGRAM))
                except TimeoutError:
                    if self._heard_at_s and time.monotonic() - self._heard_at_s > SILENT_S:
                        self._say("silent; waiting", healthy=False, hint=self._silence_hint)
                self.post_what_has_settled()

    def _bind(self, listener: socket.socket) -> None:
        host = socket.gethostbyname(self._host)
        if not ipaddress.ip_address(host).is_multicast:
            _refuse_a_port_in_use(self._port)
            listener.bind((host, self._port))
            return

        def join(interface: str) -> None:
            request = socket.inet_aton(host) + socket.inet_aton(interface)
            listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)

        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((group_address(host), self._port))
        join("127.0.0.1")
        # WSJT-X may be on another machine in the shack; with no network there is no route.
        with suppress(OSError):
            join("0.0.0.0")

    def receive(self, datagram: bytes) -> None:
        """Take one datagram. Whatever goes wrong costs only that one, and is reported."""
        try:
            self._take(self._on_the_air(datagrams.parse_datagram(datagram)))
        except InputError as error:
            self._say(f"ignored {error}", healthy=self._heard_at_s is not None)
        except Exception as error:
            self._post(News(f"WSJT-X: a datagram was lost to a fault ({fault_text(error)})."))

    def _on_the_air(self, packet: Packet) -> Packet:
        """Return the packet with the RF in place of a transverter's IF."""
        for name in packet.keys() & {"dial_hz", "freq_hz"}:
            packet[name] = round(self._transverters.rf_mhz(packet[name] / 1e6) * 1e6)
        return packet

    def post_what_has_settled(self) -> None:
        """Post WSJT-X's new setting, once it has stood for a moment."""
        if self._unsettled and time.monotonic() >= self._settles_at_s:
            self._post(self._unsettled)
            self._unsettled = None

    def _take(self, packet: Packet) -> None:
        instances = self._instances
        followed = instances.followed
        status = instances.status
        self._heard_at_s = time.monotonic()
        instances.take(packet, self._heard_at_s)
        if instances.followed != followed:
            self._follower = self._new_follower()
        if instances.status != status:
            self._unsettled = instances.status
            self._settles_at_s = self._heard_at_s + self.settle_s

        if (packet["id"] or "") == instances.followed:
            self._follow(packet)
        self._report(packet)
        for logged in self._contacts_in(packet):
            self._post(logged)

    def _follow(self, packet: Packet) -> None:
        now_s = self._clock.now()
        booted_at_s = now_s - time.monotonic()
        if abs(booted_at_s - self._booted_at_s) > _CLOCK_WAS_SET_S:
            self._booted_at_s = booted_at_s
            self._follower.clock_check = ClockCheck()
        did_disagree = bool(self._follower.clock_check.disagreement)
        for fact in self._follower.take(packet, now_s):
            self._post(fact)
        if self._follower.clock_check.disagreement and not did_disagree:
            self._post(News(clock_hint()))

    def _report(self, packet: Packet) -> None:
        instances = self._instances
        if instances.elsewhere:
            text = f"on {instances.elsewhere} MHz, which is not followed"
            self._say(text, healthy=False, hint=_HF_HINT)
            # `watch` shows no hints, so where a transverter is likely this is news too.
            if instances.has_moon_mode and not self._has_told_of_hf:
                self._has_told_of_hf = True
                self._post(News(_HF_HINT))
        elif packet["type"] == datagrams.CLOSE and instances.followed is None:
            self._say("closed; waiting", healthy=False)
        elif disagreement := self._follower.clock_check.disagreement:
            self._say(f"connected, but {disagreement}", healthy=False, hint=clock_hint())
        else:
            self._say("connected", healthy=True)

    def _contacts_in(self, packet: Packet) -> list[Contact]:
        if packet["type"] == datagrams.LOGGED:
            # A contact on a band that has no EME is nothing to complain of.
            with suppress(InputError):
                return [_logged_contact(packet)]
        if packet["type"] == datagrams.LOGGED_ADIF:
            log = parse_log([packet.get("adif") or ""], "a logged contact", self._transverters)
            return list(log.contacts())
        return []


def _logged_contact(packet: Packet) -> Contact:
    """Return the contact. With a dial of 0 only the audio is logged, and its band is empty."""
    call = packet.get("dx_call") or ""
    if packet.get("freq_hz", 0) < _HIGHEST_AUDIO_HZ:
        return Contact(band="", call=parse_call(call.strip("<> ")))
    return contact(call, "", str(packet["freq_hz"] / 1e6))


def _refuse_a_port_in_use(port: int) -> None:
    """Raise EADDRINUSE if another program has the port on all addresses.

    Windows would let us bind one address beside it and take its datagrams, so that a logger lost
    its contacts. Only a second bind to all addresses fails there.
    """
    if sys.platform == "win32":
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("0.0.0.0", port))
