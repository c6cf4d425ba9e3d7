"""The bands and operating modes of EME, and whose turn it is to send."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from typing import assert_never

from emetui.core.span import DAY

BANDS_MHZ = {
    "6m": 50.2,
    "4m": 70.2,
    "2m": 144.1,
    "1.25m": 222.1,
    "70cm": 432.1,
    "33cm": 902.1,
    "23cm": 1296.1,
    "13cm": 2304.1,
    "9cm": 3400.1,
    "6cm": 5760.1,
    "3cm": 10368.1,
    "1.2cm": 24048.1,
    "6mm": 47088.1,
}
"""Each band's name, and the frequency that stands for it."""


def is_in_range(freq_mhz: float) -> bool:
    """Whether a frequency lies between the bottom of the 6 m band and the top of the 6 mm band."""
    return 50 <= freq_mhz <= 47_200


@lru_cache(maxsize=256)
def band_name(freq_mhz: float) -> str:
    """The amateur band nearest to a frequency, by ratio."""
    return min(BANDS_MHZ, key=lambda band: abs(math.log(BANDS_MHZ[band] / freq_mhz)))


class Family(Enum):
    """Modes that share a code and a decoder. Its value begins their names, here and in WSJT-X."""

    Q65 = "Q65"
    JT65 = "JT65"
    JT4 = "JT4"
    CW = "CW"

    @property
    def spacings(self) -> tuple[int, ...]:
        """For submode A, B and so on: the distance between the tones, in units of the baud rate."""
        match self:
            case Family.Q65 | Family.JT65:
                return 1, 2, 4, 8, 16, 32
            case Family.JT4:
                return 1, 2, 4, 9, 18, 36, 72
            case Family.CW:
                return ()
            case _:
                assert_never(self)

    @property
    def widens_above_mhz(self) -> tuple[float, ...]:
        """Operators' custom: above each of these frequencies they use the next wider submode."""
        match self:
            case Family.Q65:
                return 300, 1000, 3000, 20_000
            case Family.JT65:
                return 100, 1000
            case Family.JT4:
                # WSJT-X's guide names F for 5.7 and 10 GHz. The rest is assumed.
                return 100, 1000, 2000, 3000, 5000, 20_000
            case Family.CW:
                return ()
            case _:
                assert_never(self)

    @property
    def gains_from_a_priori(self) -> bool:
        """Whether its threshold is taken to fall once the decoder knows both calls."""
        match self:
            case Family.Q65:
                return True
            case Family.JT65 | Family.JT4 | Family.CW:
                return False
            case _:
                assert_never(self)

    @property
    def shortens_compound_calls(self) -> bool:
        """Whether most of its messages give PJ4/K1ABC as K1ABC, and not as a hash or in full."""
        match self:
            case Family.JT65 | Family.JT4:
                return True
            case Family.Q65 | Family.CW:
                return False
            case _:
                assert_never(self)

    @property
    def decode_mark(self) -> str:
        """The character by which WSJT-X names it in a decode; empty if it is decoded by ear."""
        match self:
            case Family.Q65:
                return ":"
            case Family.JT65:
                return "#"
            case Family.JT4:
                return "$"
            case Family.CW:
                return ""
            case _:
                assert_never(self)


@dataclass(frozen=True)
class Mode:
    """A way of sending, such as Q65-60, and how it is being used."""

    family: Family
    name: str
    period_s: int
    """How long each station sends before the other takes its turn."""
    threshold_db: float
    """The weakest signal that decodes, in 2500 Hz, with no spread and no a priori knowledge."""
    baud: float = 0.0
    submodes: str = ""
    """The letters that it can have, from the narrowest spacing of the tones to the widest."""
    submode: str = ""
    """The letter that was chosen, or empty for the one that is customary on the band."""
    a_priori: bool = False
    """Whether the decoder knows both calls beforehand, which lowers the threshold."""

    @property
    def label(self) -> str:
        """The name with the submode, as in Q65-60C."""
        return self.name + self.submode

    @property
    def spacing(self) -> int:
        """The distance between the tones, in units of the baud rate. It must have a submode."""
        return self.family.spacings[self.submodes.index(self.submode)]

    def on(self, freq_mhz: float) -> "Mode":
        """This mode with the submode that is customary on a band, unless one was chosen."""
        if self.submode or not self.submodes:
            return self
        customary = bisect_left(self.family.widens_above_mhz, freq_mhz)
        widest = len(self.submodes) - 1
        return replace(self, submode=self.submodes[min(customary, widest)])

    def turn(self, t: float, home_first: bool) -> tuple[bool, int]:
        """Whether home sends at `t`, and the seconds left of that period."""
        period, into_s = divmod(int(t % DAY), self.period_s)
        is_first = period % 2 == 0
        return is_first == home_first, self.period_s - into_s


# The thresholds of the digital modes are those that WSJT-X publishes. That of CW is assumed.
MODES = {
    mode.name: mode
    for mode in (
        Mode(Family.Q65, "Q65-15", period_s=15, threshold_db=-22.2, baud=6.667, submodes="ABC"),
        Mode(Family.Q65, "Q65-30", period_s=30, threshold_db=-24.8, baud=3.333, submodes="ABCD"),
        Mode(Family.Q65, "Q65-60", period_s=60, threshold_db=-27.6, baud=1.667, submodes="ABCDE"),
        Mode(Family.Q65, "Q65-120", period_s=120, threshold_db=-30.8, baud=0.75, submodes="ABCDEF"),
        Mode(Family.Q65, "Q65-300", period_s=300, threshold_db=-33.8, baud=0.289, submodes="ABCDE"),
        Mode(Family.JT65, "JT65", period_s=60, threshold_db=-25.0, baud=2.692, submodes="ABC"),
        Mode(Family.JT4, "JT4", period_s=60, threshold_db=-23.0, baud=4.375, submodes="ABCDEFG"),
        Mode(Family.CW, "CW-2", period_s=120, threshold_db=-15.0),
        Mode(Family.CW, "CW-2.5", period_s=150, threshold_db=-15.0),
    )
}
DEFAULT_MODE = MODES["Q65-60"]
DIGITAL_FAMILIES = tuple(family for family in Family if family.decode_mark)
MOON_MODES = (*(family.value for family in DIGITAL_FAMILIES), "QRA")
"""How the names of the digital modes of EME begin. QRA64 is read in old logs, but has no model."""
