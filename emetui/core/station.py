"""A station: where it is, and what it listens and sends with."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from emetui.core.antenna import HORIZONTAL, Antenna
from emetui.core.callsigns import base_call, station_call
from emetui.core.horizon import Horizon
from emetui.core.locators import locator_of
from emetui.errors import InputError


@dataclass(frozen=True)
class Rig:
    """What a link budget needs of a station, on one band."""

    power_w: float
    gain_dbi: float
    noise_k: float
    """The station's own: receiver, feed and ground."""


@dataclass(frozen=True)
class Mast:
    """The mast of an antenna that does not elevate, and so has ground gain."""

    height_m: float
    over_sea: bool = False


@dataclass(frozen=True)
class Station:
    """A place on the globe, in degrees north and east.

    It has the Moon from `min_el_deg` up to `max_el_deg`, and above its `horizon`. That is text
    like "0:5,90:20,180:off", or pairs of azimuth and elevation. `call` is its call sign.
    The other fields are not public.
    """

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
    """It may be given in any form that `Horizon.of` takes."""
    mast: Mast | None = None
    gain_dbi: float | None = None
    """The antenna's gain, where it is known without the rest of a rig."""

    def __post_init__(self) -> None:
        if self.horizon is not None:
            # The class is frozen, so plain assignment would be refused.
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

    def __hash__(self) -> int:
        # Every reading's stations are looked up, and hashing all the fields would be slow.
        return hash((self.lat_deg, self.lon_deg, self.call))

    @property
    def known_gain_dbi(self) -> float | None:
        """The antenna's gain, whether it was given with a rig or alone."""
        return self.rig.gain_dbi if self.rig else self.gain_dbi

    def is_same(self, other: "Station") -> bool:
        """Whether they are one station: by operator and square, or with no call by locator."""
        if self.call and other.call:
            return (
                base_call(self.call) == base_call(other.call)
                and self.locator[:4] == other.locator[:4]
            )
        return self.locator == other.locator

    @cached_property
    def key(self) -> str:
        """What to file it under: its call, or its locator if it has none."""
        return station_call(self.call) or self.locator

    @cached_property
    def locator(self) -> str:
        """The six-character Maidenhead locator."""
        return locator_of(self.lat_deg, self.lon_deg)

    @property
    def name(self) -> str:
        """What to call it on the screen."""
        return self.call or self.place or self.locator
