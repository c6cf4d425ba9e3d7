"""A signal's level: its SNR with matched polarity, how sure that is, and what it rests on."""

from enum import Enum, auto
from typing import NamedTuple

from emetui.core.arrays import Floats


class Basis(Enum):
    """What a chance rests on: where the signal's level, or its margin, comes from."""

    NONE = auto()
    """No level is known. Stations with dishes differ too much for a usual one to stand in."""
    USUAL = auto()
    """A usual station's level, with the day's degradation."""
    MARGIN = auto()
    """A margin that the operator gave: the polarity loss that still decodes."""
    LEARNED = auto()
    """The strength that earlier passes showed."""
    BUDGET = auto()
    """The link budget of both rigs."""
    HEARD = auto()
    """The decodes and reports of this pass."""

    @property
    def is_own(self) -> bool:
        """Whether it gives this path's own level, and does not merely assume one."""
        return self in (Basis.LEARNED, Basis.BUDGET, Basis.HEARD)


class LevelUncertainty(NamedTuple):
    """How far to trust a level."""

    sigma_db: float
    """The standard deviation of the level at home."""
    ways_apart_db: float
    """The standard deviation of the level's error at the DX from that at home."""
    mistaken_probability: float
    """The probability that the level is no guide at all, and a usual station's is as good."""


class Level(NamedTuple):
    """What is known of a path's level before anything is heard. It is the lock's prior."""

    db: Floats
    """[home or DX, n], by the end that receives."""
    uncertainty: LevelUncertainty
    basis: Basis
