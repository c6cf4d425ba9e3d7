"""Choosing which to follow, of the copies of WSJT-X and its kin that report to one port."""

from enum import IntEnum
from typing import NamedTuple

from emetui.core.callsigns import is_call
from emetui.core.modes import DEFAULT_MODE, DIGITAL_FAMILIES, MODES, MOON_MODES, is_in_range
from emetui.core.span import DAY
from emetui.formats import datagrams
from emetui.formats.datagrams import Packet
from emetui.formats.values.places import is_locator, tidy_place

SILENT_S = 40.0
"""A heartbeat comes every 15 s, so after this long two are missing."""
_MOST_INSTANCES = 16
# WSJT-X names a decode's mode by a mark, and MSHV by its name.
_MOON_MARKS = (*(family.decode_mark for family in DIGITAL_FAMILIES), *MOON_MODES)
_NO_SNR_DB = 90


class WsjtxStatus(NamedTuple):
    """What WSJT-X is set to. Whatever is unusable there is empty here."""

    call: str = ""
    grid: str = ""
    band: str = ""
    """The dial, in MHz."""
    mode: str = ""
    """Plain 'Q65' where the period is not told, as by MSHV."""
    own_grid: str = ""
    own_call: str = ""
    submode: str = ""
    dial_hz: int = 0
    """The dial in Hz, without the rounding of `band`."""


def status_of(status: Packet) -> WsjtxStatus:
    """What a status datagram says of the DX, the dial, the mode and the operator."""
    dial_mhz = status.get("dial_hz", 0) / 1e6
    mode = _mode_name(status)
    letter = (status.get("submode") or "").strip().upper()[:1]
    return WsjtxStatus(
        call=_call(status.get("dx_call")),
        grid=_grid(status.get("dx_grid")),
        band=f"{dial_mhz:.3f}" if is_in_range(dial_mhz) else "",
        mode=mode,
        own_grid=_grid(status.get("de_grid")),
        own_call=_call(status.get("de_call")),
        submode=letter if letter in MODES.get(mode, DEFAULT_MODE).submodes else "",
        dial_hz=status["dial_hz"] if is_in_range(dial_mhz) else 0,
    )


def _call(text: str | None) -> str:
    call = (text or "").strip().upper()
    return call if is_call(call) else ""


def _grid(text: str | None) -> str:
    grid = (text or "").strip().upper()
    if is_locator(grid) and grid != "RR73":
        return tidy_place(grid)
    return ""


def _mode_name(status: Packet) -> str:
    for family in DIGITAL_FAMILIES:
        if family.value in (status.get("mode") or ""):
            with_period = f"{family.value}-{status.get('tr_period')}"
            return with_period if with_period in MODES else family.value
    return ""


def _is_in_moon_mode(status: Packet) -> bool:
    return (status.get("mode") or "").startswith(MOON_MODES)


def is_moon_decode(packet: Packet) -> bool:
    """Whether it was just heard in a mode of EME: not from a file, nor sent again on request."""
    return (
        packet["type"] == datagrams.DECODE
        and bool(packet.get("message"))
        and packet["new"]
        and abs(packet["snr"]) < _NO_SNR_DB
        and packet["time_ms"] < 1000 * DAY
        and not packet.get("off_air")
        and (packet["mode"] or "").startswith(_MOON_MARKS)
    )


class _InstanceRank(IntEnum):
    """How likely an instance is to be the one on the Moon."""

    NONE = 0
    BAND_ONLY = 1
    MODE_ONLY = 2
    BAND_AND_MODE = 3


class _SeenInstance(NamedTuple):
    at_s: float
    status: Packet
    """The instance's last status datagram; empty if it has sent none."""


class Instances:
    """The instances heard on the port, and the one that is followed.

    One is followed until it closes, falls silent or leaves the Moon's bands and modes.
    """

    def __init__(self) -> None:
        self._seen: dict[str, _SeenInstance] = {}
        self.followed: str | None = None

    def take(self, packet: Packet, at_s: float) -> None:
        """Note a datagram, and choose whom to follow."""
        name = packet["id"] or ""
        # Taken out and put back, so that the longest silent stands first.
        status = self._seen.pop(name, _SeenInstance(at_s, {})).status
        if packet["type"] == datagrams.STATUS:
            status = packet
        if packet["type"] != datagrams.CLOSE:
            self._seen[name] = _SeenInstance(at_s, status)
        if len(self._seen) > _MOST_INSTANCES:
            del self._seen[next(iter(self._seen))]

        alive = [name for name, seen in self._seen.items() if at_s - seen.at_s <= SILENT_S]
        merits = {name: self._merit(name, packet) for name in alive}
        worthy = [name for name in alive if merits[name]]
        self.followed = max(
            worthy, key=lambda name: (merits[name], name == self.followed), default=None
        )

    def _merit(self, name: str, packet: Packet) -> _InstanceRank:
        status = self._seen[name].status
        if not status:
            # A status comes only on a change, so a late listener knows an instance by its decodes.
            has_decoded = name == packet["id"] and is_moon_decode(packet)
            return (
                _InstanceRank.MODE_ONLY
                if has_decoded or name == self.followed
                else _InstanceRank.NONE
            )
        is_moon_mode = _is_in_moon_mode(status)
        if status_of(status).band:
            return _InstanceRank.BAND_AND_MODE if is_moon_mode else _InstanceRank.BAND_ONLY
        if is_moon_mode and not status.get("dial_hz"):
            return _InstanceRank.MODE_ONLY
        return _InstanceRank.NONE

    @property
    def status(self) -> WsjtxStatus | None:
        """What the followed instance is set to, once it has said so."""
        if self.followed is None:
            return None
        status = self._seen[self.followed].status
        return status_of(status) if status else None

    @property
    def has_moon_mode(self) -> bool:
        """Whether any instance is in a mode of EME, on whatever band."""
        return any(_is_in_moon_mode(seen.status) for seen in self._seen.values())

    @property
    def elsewhere(self) -> str:
        """The instances' dials in MHz, when none is followed."""
        if self.followed is not None:
            return ""
        dials_mhz = [seen.status.get("dial_hz", 0) / 1e6 for seen in self._seen.values()]
        return ", ".join(f"{mhz:.3f}" for mhz in dials_mhz if mhz)
