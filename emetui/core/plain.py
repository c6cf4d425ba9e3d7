"""The plain forecast, which is the one with no readings. It has only the rows with the Moon."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from emetui.core.arrays import Floats, Ints
from emetui.core.budget.link import LinkBudget
from emetui.core.faraday import Leg, leg
from emetui.core.level import LevelUncertainty
from emetui.core.lock.error_model import Paths, sigma_deg
from emetui.core.polarity import AntennaPair
from emetui.core.sked import DX, HOME

if TYPE_CHECKING:
    from emetui.core.lock.lock import Lock


class Rotation:
    """A path's Faraday rotation, and what the readings say of its error. No margin plays a part."""

    def __init__(self, budget: LinkBudget) -> None:
        self.budget = budget

    @cached_property
    def legs(self) -> tuple[Leg, Leg]:
        """Home's leg, and the DX's."""
        ionosphere = self.budget.sked.ionosphere
        return leg(self.budget, HOME, ionosphere.home_tec), leg(self.budget, DX, ionosphere.dx_tec)

    @cached_property
    def faraday_deg(self) -> Floats:
        """The rotation of both legs together."""
        return self.legs[HOME].rotation_deg + self.legs[DX].rotation_deg

    @cached_property
    def paths(self) -> Paths:
        """The rows, as the error model takes them."""
        return Paths.of(self.budget, self.legs[HOME].errors, self.legs[DX].errors)

    @cached_property
    def sigma_deg(self) -> Floats:
        """The standard deviation of `faraday_deg`."""
        return sigma_deg(self.paths)

    @cached_property
    def budget_for_lock(self) -> LinkBudget:
        """The budget with a memory that leaves out the readings' passes: see `Sked.for_lock`."""
        sked = self.budget.sked.for_lock()
        return self.budget if sked is self.budget.sked else replace(self.budget, sked=sked)

    @cached_property
    def lock(self) -> "Lock | None":
        """The lock from the sked's readings; None if there are none near these times."""
        if not self.budget.sked.readings or not len(self.budget.t):
            return None
        # Imported late, since a quick lookup has no readings and need not load the filter.
        from emetui.core.lock.lock import lock

        return lock(self.budget_for_lock.sked, self.paths)


class Plain(NamedTuple):
    """The rotation with the antennas and the level: what the lock corrects."""

    paths: Paths
    faraday_deg: Floats
    setting: AntennaPair
    level_db: Floats
    """[way, n]: the SNR with matched polarity that the lock expects of a station it has heard."""
    usual_level_db: Floats
    """[way, n]: a usual station's level, in case what was given of the stations is mistaken."""
    contact_threshold_db: Floats
    level_uncertainty: LevelUncertainty
    margin_sigma_db: float
    """The standard deviation of a margin in one period: the level's, with fading."""
    is_margin_fixed: bool
    """Whether the margins are a fixed number, taken as exact, and do not follow from a level."""

    def part(self, rows: Ints) -> "Plain":
        """Only these rows."""
        return self._replace(
            paths=self.paths.part(rows),
            faraday_deg=self.faraday_deg[rows],
            setting=self.setting.part(rows),
            level_db=self.level_db[:, rows],
            usual_level_db=self.usual_level_db[:, rows],
            contact_threshold_db=self.contact_threshold_db[rows],
        )

    def swapped(self) -> "Plain":
        """The same forecast, seen from the DX."""
        return self._replace(
            paths=self.paths.swapped(),
            setting=self.setting.swapped(),
            level_db=self.level_db[::-1],
            usual_level_db=self.usual_level_db[::-1],
        )
