"""Everything that a forecast depends on, apart from its times."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from emetui.core.antenna import Planes
from emetui.core.level import Basis
from emetui.core.memory.strength import Strength
from emetui.core.modes import DEFAULT_MODE, Mode, band_name
from emetui.core.polarity import DEFAULT_MARGIN_DB
from emetui.core.reading import Kind, Reading
from emetui.core.span import MINUTE
from emetui.core.station import Station
from emetui.core.tec.flux import BUNDLED_FLUX, Flux
from emetui.core.tec.maps import TecMap
from emetui.core.tec.series import TecSeries

Model = Literal["layers", "shell", "slab"]
"""The shape that the ionosphere is given. docs/reference/model.md describes each."""
DEFAULT_MODEL: Model = "layers"
DEFAULT_MHZ = 144.1
DEFAULT_SLOT_S = 30 * MINUTE
_JUST_WORKED_S = 30 * MINUTE
"""Assumed: after this long, a station may be wanted again."""
_MICROWAVE_MHZ = 2000
"""From 13 cm up, the deepest null is shallower than the default margin."""
OwnTec = float | TecSeries | None
"""The vertical TEC that the operator gives for one end: a number, a series, or none."""

# The rows of an array that is [home or DX, n].
HOME = 0
DX = 1


@dataclass(frozen=True)
class Ionosphere:
    """What is known of the ionosphere, beyond the bundled climate."""

    home_tec: OwnTec = None
    dx_tec: OwnTec = None
    maps: tuple[TecMap, ...] = ()
    flux: Flux = BUNDLED_FLUX


Recall = Callable[[Station, Station, str], Strength | None]
"""Returns the strength with which the first station hears the second, on a band."""


class Memory(NamedTuple):
    """The means to look up the strengths that were learned in earlier passes."""

    recall: Recall
    recall_for_lock: Recall
    """Like `recall`, but without the passes of the sked's readings, which must not count twice."""


class Learned(NamedTuple):
    """A path's learned strength."""

    strength: Strength
    end: int
    """Where it was heard: `HOME`, or `DX` if the stations are swapped."""


@dataclass(frozen=True)
class Sked:
    """Two stations, a band and a mode, with all that is known of the path between them."""

    home: Station
    dx: Station
    freq_mhz: float = DEFAULT_MHZ
    model: Model = DEFAULT_MODEL
    margin_db: float | None = None
    """The polarity loss that a signal can bear, if it was given. It overrules any level."""
    mode: Mode = DEFAULT_MODE
    ionosphere: Ionosphere = field(default_factory=Ionosphere)
    readings: tuple[Reading, ...] = ()
    memory: Memory | None = field(default=None, compare=False)
    saved_margin_db: float | None = None
    """The margin of the operator's settings. It serves until the path's own level is known."""
    slot_s: float = DEFAULT_SLOT_S
    """How long both stations call."""

    def to(self, dx: Station) -> "Sked":
        """This sked with another DX. A TEC that was given for the old one is dropped."""
        if dx == self.dx:
            return self
        return replace(self, dx=dx, ionosphere=replace(self.ionosphere, dx_tec=None))

    @property
    def ends(self) -> tuple[Station, Station]:
        """Home and the DX."""
        return self.home, self.dx

    @property
    def band(self) -> str:
        """The name of the band, as in 2m."""
        return band_name(self.freq_mhz)

    def is_of_dx(self, reading: Reading, kind: Kind) -> bool:
        """Whether a reading is of this DX, on this band, and of that kind."""
        return reading.kind == kind and reading.station == self.dx and reading.band == self.band

    @property
    def submode(self) -> Mode:
        """The mode with its submode, which is the customary one unless one was chosen."""
        return self.mode.on(self.freq_mhz)

    @property
    def is_echo(self) -> bool:
        """Whether home listens to itself."""
        return self.home == self.dx

    @property
    def is_linear(self) -> bool:
        """Whether signals have an angle. With a circular antenna at either end they have none."""
        return not self.home.antenna.is_circular and not self.dx.antenna.is_circular

    @property
    def is_microwave(self) -> bool:
        """Whether Faraday rotation is too slight to matter, and the Moon fills the nulls."""
        return self.freq_mhz >= _MICROWAVE_MHZ

    @property
    def measures_angles(self) -> bool:
        """Whether home's antenna can tell at which angle a signal arrives."""
        return self.is_linear and self.home.antenna.receives is Planes.ANY

    @cached_property
    def learned(self) -> Learned | None:
        """The strength from earlier passes. None if both rigs are known, since they overrule it."""
        if self.memory is None or (self.home.rig and self.dx.rig):
            return None
        if strength := self.memory.recall(self.home, self.dx, self.band):
            return Learned(strength, HOME)
        if strength := self.memory.recall(self.dx, self.home, self.band):
            return Learned(strength, DX)
        return None

    def for_lock(self) -> "Sked":
        """This sked, with its readings' passes left out of the memory so that none counts twice."""
        if self.memory is None or self.memory.recall is self.memory.recall_for_lock:
            return self
        return replace(self, memory=self.memory._replace(recall=self.memory.recall_for_lock))

    @property
    def level_basis(self) -> Basis:
        """What the signal's level rests on, before anything is heard."""
        if self.home.rig and self.dx.rig:
            return Basis.BUDGET
        if self.learned:
            return Basis.LEARNED
        if self.is_linear and not self.is_microwave:
            return Basis.USUAL
        return Basis.NONE

    @property
    def basis(self) -> Basis:
        """What the chances rest on, before anything is heard: a margin, or else the level."""
        if self.margin_db is not None:
            # A circular signal has no loss for a margin to cover.
            return Basis.MARGIN if self.is_linear else Basis.NONE
        if self.saved_margin_db is not None and self.level_basis is Basis.USUAL:
            return Basis.MARGIN
        return self.level_basis

    @property
    def fixed_margin_db(self) -> float:
        """The margin to use where no level sets one: the operator's, or else the default."""
        for margin_db in (self.margin_db, self.saved_margin_db):
            if margin_db is not None:
                return margin_db
        return DEFAULT_MARGIN_DB

    def is_just_worked(self, t: float) -> bool:
        """Whether the contact was complete by the last reading of this path, shortly before `t`."""
        for reading in reversed(self.readings):
            if reading.t <= t - _JUST_WORKED_S:
                break
            has_our_ends = {reading.station, reading.home} == set(self.ends)
            if has_our_ends and reading.band == self.band and reading.t < t + MINUTE:
                return reading.is_worked
        return False
