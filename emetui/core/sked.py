"""Everything that a forecast depends on, apart from its times."""

from dataclasses import dataclass, field, replace
from typing import Literal

from emetui.core.modes import DEFAULT_MODE, Mode, band_name
from emetui.core.polarity import DEFAULT_MARGIN_DB
from emetui.core.reading import Kind, Reading
from emetui.core.station import Station
from emetui.core.tec.flux import BUNDLED_FLUX, Flux
from emetui.core.tec.maps import TecMap
from emetui.core.tec.series import TecSeries

Model = Literal["layers", "shell", "slab"]
DEFAULT_MODEL: Model = "layers"
DEFAULT_MHZ = 144.1
OwnTec = float | TecSeries | None


@dataclass(frozen=True)
class Ionosphere:
    """What is known of the ionosphere, beyond the bundled climate."""

    home_tec: OwnTec = None
    dx_tec: OwnTec = None
    maps: tuple[TecMap, ...] = ()
    flux: Flux = BUNDLED_FLUX


@dataclass(frozen=True)
class Sked:
    home: Station
    dx: Station
    freq_mhz: float = DEFAULT_MHZ
    model: Model = DEFAULT_MODEL
    margin_db: float | None = None
    """None takes it from the link budget where there is one, and else the default."""
    mode: Mode = DEFAULT_MODE
    ionosphere: Ionosphere = field(default_factory=Ionosphere)
    readings: tuple[Reading, ...] = ()

    def to(self, dx: Station) -> "Sked":
        """With another DX, for which this one's own TEC does not hold."""
        if dx == self.dx:
            return self
        return replace(self, dx=dx, ionosphere=replace(self.ionosphere, dx_tec=None))

    @property
    def ends(self) -> tuple[Station, Station]:
        return self.home, self.dx

    @property
    def band(self) -> str:
        return band_name(self.freq_mhz)

    def is_of_dx(self, one: Reading, kind: Kind) -> bool:
        return (one.kind, one.station, one.band) == (kind, self.dx, self.band)

    @property
    def submode(self) -> Mode:
        return self.mode.on(self.freq_mhz)

    @property
    def is_echo(self) -> bool:
        return self.home == self.dx

    @property
    def is_linear(self) -> bool:
        """With a circular antenna at either end, signals have no angle."""
        return "circ" not in (self.home.antenna.kind, self.dx.antenna.kind)

    @property
    def measures_angles(self) -> bool:
        return self.is_linear and self.home.antenna.kind in ("xpol", "rot")

    @property
    def has_budget(self) -> bool:
        return self.home.rig is not None and self.dx.rig is not None

    @property
    def fixed_margin_db(self) -> float | None:
        """None where the link budget sets the margins."""
        if self.margin_db is None and not self.has_budget:
            return DEFAULT_MARGIN_DB
        return self.margin_db
