"""Judging each row of an estimate for the advice: is its angle trusted, and its path open?"""

from functools import cached_property

import numpy as np

from emetui.core.arrays import Bools, Floats, scatter
from emetui.core.budget.link import SUN_OUT_OF_BEAM_DEG
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.contact.chance import Contacts, ContactsSoFar
from emetui.core.estimate import Estimate
from emetui.core.polarity import WhoHears
from emetui.core.reading import Reading
from emetui.core.sked import DX, HOME
from emetui.core.tec.flux import STORM_AP
from emetui.core.tec.sources import Source

LOCKED_SIGMA_DEG = 30.0
"""Assumed: the largest uncertainty of a lock. It is the mismatch still classed as good."""
_SUN_MATTERS_DB = 3.0
"""The Sun is worth a warning once it doubles the noise."""


class Assessment(Estimate):
    """An estimate, with the program's judgement of each row. None of this is public.

    A property that begins "Where" is an array of booleans, with one for each row.
    """

    # How far to trust the angle

    @cached_property
    def unsure(self) -> Bools:
        """Where the angle is a guess. Circular antennas have no angle to guess."""
        return (self.faraday_sigma_deg > UNSURE_SIGMA_DEG) & self.sked.is_linear

    @cached_property
    def locked(self) -> Bools:
        """Where the angle is sharp, and rests on enough readings."""
        return self.is_sharp & self.has_enough_readings

    @cached_property
    def is_sharp(self) -> Bools:
        """Where readings have corrected the angle, and it is certain enough for a lock."""
        return self.is_corrected & (self.faraday_sigma_deg <= LOCKED_SIGMA_DEG)

    @property
    def is_mirrored(self) -> bool:
        """Whether the lock has found that home's angles run anticlockwise."""
        return bool(self.rotation.lock and self.rotation.lock.is_mirrored)

    def as_logged_deg(self, angle_deg: float) -> float:
        """Return a true angle as home's receiver reads it, or a reading as the true angle."""
        return -angle_deg if self.is_mirrored else angle_deg

    @property
    def verdicts(self) -> dict[Reading, str]:
        """The lock's verdict on each reading that it looked at: see `Lock.verdicts`."""
        return self.rotation.lock.verdicts if self.rotation.lock else {}

    @cached_property
    def stormy(self) -> Bools:
        """Where a magnetic storm is known to be under way."""
        return self.sked.ionosphere.flux.storminess(self.t) >= STORM_AP

    def sources_at(self, row: int) -> str:
        """Name the TEC source of a row that has the Moon, as "home's / DX's" if the two differ."""
        row_of_link = np.count_nonzero(self.up[:row])
        home, dx = (
            Source(one_leg.source[row_of_link]).label(one_leg.age_s[row_of_link])
            for one_leg in self.rotation.legs
        )
        return home if home == dx else f"{home} / {dx}"

    # Whether the path is open

    @cached_property
    def is_clear(self) -> Bools:
        """Where both margins cover the loss at the forecast angle itself."""
        return self.ways[HOME].hears & self.ways[DX].hears

    @cached_property
    def is_open(self) -> Bools:
        """Where a two-way path is more likely than not, and the angle allows one or is a guess."""
        angle_allows = (self.path_codes == WhoHears.TWO_WAY) | self.unsure
        return np.asarray((self.two_way_chance >= 0.5) & angle_allows)

    @property
    def contacts(self) -> Contacts:
        """The chances of a contact, which are worked out only for the rows that are asked about."""
        # Caching this would make a reference cycle, which delays freeing a forecast's megabytes.
        return Contacts(self, self._contacts_so_far)

    @cached_property
    def _contacts_so_far(self) -> ContactsSoFar:
        return ContactsSoFar.of(self)

    # The conditions

    @cached_property
    def conditions_db(self) -> Floats:
        """All that makes one time better than another, apart from polarity."""
        return scatter(self.budget.conditions_db, self.up)

    @cached_property
    def sun_loss_db(self) -> Floats:
        """How much the Sun raises the noise at the worse end. An unknown beam is a usual one."""
        return scatter(self.budget.sun_loss_db.max(axis=0), self.up)

    @cached_property
    def sun_matters(self) -> Bools:
        """Where the Sun's noise is worth a warning."""
        is_near = self.up & (self.whole.sun_sep_deg < SUN_OUT_OF_BEAM_DEG)
        if not is_near.any():
            # The Sun is far off for most of the month, and then its noise need not be worked out.
            return is_near
        return is_near & (self.sun_loss_db > _SUN_MATTERS_DB)
