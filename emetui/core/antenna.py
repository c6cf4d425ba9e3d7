"""The kinds of antenna, as far as polarisation goes.

The rest of the program asks only how an antenna sends and how it receives, and never for its kind.
"""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import assert_never


class Planes(Enum):
    """The polarisations that an antenna can use in one direction."""

    ONE = auto()
    """Linear, at the antenna's own angle."""
    H_OR_V = auto()
    """Whichever of the two is better."""
    ANY = auto()
    """Linear, at the best angle."""
    CIRCULAR = auto()


class AntennaKind(Enum):
    """A kind of antenna. Its value is the word that is typed, shown and stored."""

    FIXED = "fixed"
    SWITCHED = "HV"
    CROSSED = "xpol"
    ROTATABLE = "rot"
    CIRCULAR = "circ"

    @property
    def planes(self) -> tuple[Planes, Planes]:
        """How it sends, and how it receives. It is circular in both or in neither."""
        match self:
            case AntennaKind.FIXED:
                return Planes.ONE, Planes.ONE
            case AntennaKind.SWITCHED:
                return Planes.H_OR_V, Planes.H_OR_V
            case AntennaKind.CROSSED:
                return Planes.H_OR_V, Planes.ANY
            case AntennaKind.ROTATABLE:
                return Planes.ANY, Planes.ANY
            case AntennaKind.CIRCULAR:
                return Planes.CIRCULAR, Planes.CIRCULAR
            case _:
                assert_never(self)

    @property
    def description(self) -> str:
        """A word or two for the screen and the help."""
        match self:
            case AntennaKind.FIXED:
                return "fixed"
            case AntennaKind.SWITCHED:
                return "switched"
            case AntennaKind.CROSSED:
                return "crossed yagis"
            case AntennaKind.ROTATABLE:
                return "rotatable"
            case AntennaKind.CIRCULAR:
                return "circular"
            case _:
                assert_never(self)


@dataclass(frozen=True)
class Antenna:
    """An antenna, as far as polarisation goes."""

    kind: AntennaKind = AntennaKind.FIXED
    angle_deg: float = 0.0
    """The plane of a fixed antenna: 0 is horizontal, 90 vertical. Other kinds keep 0."""
    isolation_db: float = 20.0
    """How far down a signal at right angles is, and so the most that a mismatch can cost."""

    @cached_property
    def sends(self) -> Planes:
        """The polarisations in which it can send."""
        sends, _ = self.kind.planes
        return sends

    @cached_property
    def receives(self) -> Planes:
        """The polarisations in which it can receive."""
        _, receives = self.kind.planes
        return receives

    @property
    def is_fixed(self) -> bool:
        """Whether it is linear, with no choice in either direction."""
        return self.sends is Planes.ONE and self.receives is Planes.ONE

    @property
    def is_circular(self) -> bool:
        """Whether it is circular, so that its signals have no angle."""
        return self.sends is Planes.CIRCULAR

    def __str__(self) -> str:
        if self.kind is not AntennaKind.FIXED:
            return str(self.kind.value)
        if self.angle_deg == 0:
            return "H"
        if self.angle_deg == 90:
            return "V"
        return f"{self.angle_deg:g}"


HORIZONTAL = Antenna()
CROSSED = Antenna(AntennaKind.CROSSED)
"""Crossed antennas, which also stand for any receiver whose SNR does not depend on the angle."""
NAMED_KINDS = tuple(kind for kind in AntennaKind if kind is not AntennaKind.FIXED)
"""The kinds that are given by their word. A fixed one is given by its angle, or as H or V."""
