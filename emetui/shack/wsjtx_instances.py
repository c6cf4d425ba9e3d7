"""Of the copies of WSJT-X and its kin that report to one port, which one is on the Moon."""

from typing import Any, NamedTuple

from emetui.core.modes import DEFAULT_MODE, MODES, MOON_MODES, is_in_range
from emetui.core.span import DAY
from emetui.formats import wsjtx
from emetui.formats.places import is_call, is_locator, tidy_place

SILENT_S = 40.0
_MOST_INSTANCES = 16
_MOON_MARKS = (":", "#", "$", *MOON_MODES)


class Working(NamedTuple):
    """What WSJT-X is set to. Whatever is unusable there is empty here."""

    call: str = ""
    grid: str = ""
    band: str = ""
    mode: str = ""
    """Plain 'Q65' where the period is not told, as by MSHV."""
    own_square: str = ""
    own_call: str = ""
    submode: str = ""


def working(status: dict[str, Any]) -> Working:
    call, grid = ((status.get(key) or "").strip().upper() for key in ("dx_call", "dx_grid"))
    mhz = status.get("dial_hz", 0) / 1e6
    family = next((name for name in ("Q65", "JT65") if name in (status.get("mode") or "")), "")
    with_period = f"{family}-{status.get('tr_period')}"
    name = with_period if with_period in MODES else family
    letter = (status.get("submode") or "").strip().upper()[:1]
    return Working(
        call if is_call(call) else "",
        tidy_place(grid) if is_locator(grid) and grid != "RR73" else "",
        f"{mhz:.3f}" if is_in_range(mhz) else "",
        name,
        (status.get("de_grid") or "")[:4].upper(),
        (status.get("de_call") or "").upper(),
        letter if letter in MODES.get(name, DEFAULT_MODE).submodes else "",
    )


class Instances:
    """One is followed until it closes, falls silent or leaves the Moon's bands and modes."""

    def __init__(self) -> None:
        self._seen: dict[str, tuple[float, dict[str, Any]]] = {}
        """When each was last heard, and its last status, if any."""
        self.followed: str | None = None

    def take(self, packet: dict[str, Any], at: float) -> None:
        name = packet["id"] or ""
        _, status = self._seen.pop(name, (at, {}))
        if packet["type"] != wsjtx.CLOSE:
            self._seen[name] = at, packet if packet["type"] == wsjtx.STATUS else status
        self._seen = dict(list(self._seen.items())[-_MOST_INSTANCES:])
        alive = [key for key, (heard_at, _) in self._seen.items() if at - heard_at <= SILENT_S]
        merits = {key: self._merit(key, packet) for key in alive}
        best = max(merits, key=lambda key: (merits[key], key == self.followed), default=None)
        self.followed = best if best is not None and merits[best] else None

    def _merit(self, name: str, packet: dict[str, Any]) -> int:
        _, status = self._seen[name]
        if not status:
            # A status comes only on a change, so a late listener knows an instance by its decodes.
            return 2 * (name == self.followed or (name == packet["id"] and is_moon_decode(packet)))
        on_band, dial_hz = bool(working(status).band), status.get("dial_hz")
        if (status.get("mode") or "").startswith(MOON_MODES):
            return 3 if on_band else 2 * (not dial_hz)
        return int(on_band)

    @property
    def working(self) -> Working | None:
        status = None if self.followed is None else self._seen[self.followed][1]
        return working(status) if status else None

    @property
    def elsewhere(self) -> str:
        """Where the instances are, when none is followed."""
        dials = [status.get("dial_hz", 0) / 1e6 for _, status in self._seen.values()]
        return ", ".join(f"{mhz:.3f}" for mhz in dials if mhz) if self.followed is None else ""


def is_moon_decode(packet: dict[str, Any]) -> bool:
    """Just heard, in a mode of EME: not from a played-back file, nor sent again on request."""
    return (
        packet["type"] == wsjtx.DECODE
        and bool(packet.get("message"))
        and packet["new"]
        and abs(packet["snr"]) < 90
        and packet["time_ms"] < 1000 * DAY
        and not packet.get("off_air")
        and (packet["mode"] or "").startswith(_MOON_MARKS)
    )
