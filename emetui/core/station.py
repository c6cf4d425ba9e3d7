"""A station: where it is, and what it listens and sends with."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal

from emetui.core.horizon import Horizon
from emetui.errors import InputError

AntennaKind = Literal["fixed", "HV", "xpol", "rot", "circ"]


@dataclass(frozen=True)
class Antenna:
    kind: AntennaKind = "fixed"
    angle_deg: float = 0.0
    """Of a fixed antenna: 0 is horizontal, 90 vertical. The others keep 0."""
    isolation_db: float = 20.0

    def __str__(self) -> str:
        if self.kind != "fixed":
            return self.kind
        return {0.0: "H", 90.0: "V"}.get(self.angle_deg, f"{self.angle_deg:g}")


HORIZONTAL = Antenna()


@dataclass(frozen=True)
class Rig:
    """What a link budget needs of a station, on one band."""

    power_w: float
    gain_dbi: float
    noise_k: float
    """The station's own: receiver, feed and ground."""


@dataclass(frozen=True)
class Mast:
    """Of an antenna that does not elevate."""

    height_m: float
    over_sea: bool = False


@dataclass(frozen=True)
class Station:
    """A place on the globe, in degrees north and east."""

    lat_deg: float
    lon_deg: float
    _: KW_ONLY
    min_el_deg: float = 0.0
    max_el_deg: float = 90.0
    call: str = ""
    antenna: Antenna = HORIZONTAL
    rig: Rig | None = None
    place: str = ""
    """The place as the operator wrote it."""
    horizon: Horizon | None = None
    """Also taken as `Horizon.of` takes it."""
    mast: Mast | None = None
    gain_dbi: float | None = None
    """Where it is known without the rest of a rig."""

    def __post_init__(self) -> None:
        if self.horizon is not None:
            object.__setattr__(self, "horizon", Horizon.of(self.horizon))
        if not -90 <= self.lat_deg <= 90:
            raise InputError(f"latitude {self.lat_deg:g} is not between -90 and 90")
        if not -180 <= self.lon_deg <= 180:
            raise InputError(f"longitude {self.lon_deg:g} is not between -180 and 180")
        if not self.min_el_deg < self.max_el_deg:
            raise InputError(
                f"the lowest elevation, {self.min_el_deg:g}, "
                f"is not under the highest, {self.max_el_deg:g}"
            )

    @property
    def known_gain_dbi(self) -> float | None:
        return self.rig.gain_dbi if self.rig else self.gain_dbi

    def is_same(self, other: "Station") -> bool:
        """By call where both have one, else by place."""
        if self.call and other.call:
            return (self.call, self.locator[:4]) == (other.call, other.locator[:4])
        return self.locator == other.locator

    @cached_property
    def locator(self) -> str:
        """The six-character Maidenhead locator."""
        east = min(int((self.lon_deg + 180) * 12), 4319)
        north = min(int((self.lat_deg + 90) * 24), 4319)
        field = chr(65 + east // 240) + chr(65 + north // 240)
        square = f"{east // 24 % 10}{north // 24 % 10}"
        return field + square + chr(97 + east % 24) + chr(97 + north % 24)

    @property
    def name(self) -> str:
        return self.call or self.place or self.locator
