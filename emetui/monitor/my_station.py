"""The operator's own station and its links to the shack, apart from the path on the screen."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from emetui.core.modes import Mode, band_name
from emetui.core.sked import DEFAULT_MHZ
from emetui.query.profile import Profile
from emetui.query.query import End, Query


@dataclass(frozen=True)
class MyStation:
    """Where the radio is, and what it is set to.

    It alone decides where decodes are filed and where the rotator points. Looking at another path
    does not change it.
    """

    home: End = field(default_factory=End)
    """The place and call, with the antenna and rig that this run was given."""
    dial_mhz: float = DEFAULT_MHZ
    mode: Mode | None = None
    dx: End = field(default_factory=End)
    """The station that the run began with, or that WSJT-X is set to."""
    on_band_since_s: float = -math.inf
    is_assumed: bool = False
    """`home` is only the one last looked from, so WSJT-X's own call and grid may replace it."""

    @property
    def band(self) -> str:
        """The name of the dial's band."""
        return band_name(self.dial_mhz)

    def path(self, query: Query) -> Query:
        """`query`, with the radio's stations, dial and mode in place of its own."""
        query = query.with_ends(self.home, self.dx)
        return replace(query, freq_mhz=self.dial_mhz, mode=self.mode)

    def tuned(self, dial_mhz: float, profile: Profile, since_s: float) -> "MyStation":
        """Return the station on another dial. A change of band drops the old band's equipment.

        `since_s` is when it came to the new band.
        """
        if band_name(dial_mhz) == self.band:
            return replace(self, dial_mhz=dial_mhz)
        moved = profile.on_band(self.path(Query()), dial_mhz)
        return replace(
            self, home=moved.home, dx=moved.dx, dial_mhz=dial_mhz, on_band_since_s=since_s
        )


class ChosenLinks(NamedTuple):
    """Each link's address as the operator wrote it, or empty where it is off."""

    wsjtx: str = ""
    map65: str = ""
    rotator: str = ""

    @property
    def has_feed(self) -> bool:
        """Whether a link that brings decodes is on: WSJT-X or MAP65."""
        return bool(self.wsjtx or self.map65)


LINK_NAMES = {"wsjtx": "WSJT-X", "map65": "MAP65", "rotator": "Rotator"}
"""Each link's name as shown, by its field in `ChosenLinks`."""
