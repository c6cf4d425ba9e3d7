"""The bands and operating modes of EME, and whose turn it is to send."""

from dataclasses import dataclass, replace
from functools import lru_cache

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


def is_in_range(freq_mhz: float) -> bool:
    return 50 <= freq_mhz <= 47_200


@lru_cache(maxsize=256)
def band_name(freq_mhz: float) -> str:
    """The amateur band nearest to a frequency."""
    return min(BANDS_MHZ, key=lambda b: max(BANDS_MHZ[b] / freq_mhz, freq_mhz / BANDS_MHZ[b]))


@dataclass(frozen=True)
class Mode:
    name: str
    period_s: int
    threshold_db: float
    """The weakest signal that decodes, in 2500 Hz, with no spread and no a priori knowledge."""
    baud: float = 0.0
    submodes: str = ""
    submode: str = ""
    """Empty for the band's custom."""
    a_priori: bool = False

    @property
    def label(self) -> str:
        return self.name + self.submode

    def on(self, freq_mhz: float) -> "Mode":
        """With its submode: the band's custom, unless it has one."""
        if self.submode or not self.submodes:
            return self
        steps = (100, 1000) if self.name == "JT65" else (300, 1000, 3000, 20_000)
        custom = sum(freq_mhz > step for step in steps)
        return replace(self, submode=self.submodes[min(custom, len(self.submodes) - 1)])

    def turn(self, t: float, home_first: bool) -> tuple[bool, int]:
        """Whether home sends at `t`, and the seconds left of that period."""
        period, into = divmod(int(t % DAY), self.period_s)
        return (period % 2 == 0) == home_first, self.period_s - into


MODES = {
    mode.name: mode
    for mode in (
        Mode("Q65-15", 15, -22.2, 6.667, "ABC"),
        Mode("Q65-30", 30, -24.8, 3.333, "ABCD"),
        Mode("Q65-60", 60, -27.6, 1.667, "ABCDE"),
        Mode("Q65-120", 120, -30.8, 0.75, "ABCDE"),
        Mode("Q65-300", 300, -33.8, 0.289, "ABCDE"),
        Mode("JT65", 60, -25.0, 2.692, "ABC"),
        Mode("CW-2", 120, -15.0),
        Mode("CW-2.5", 150, -15.0),
    )
}
MOON_MODES = ("Q65", "JT65", "JT4", "QRA")
"""How the names of the digital modes of EME begin."""
DEFAULT_MODE = MODES["Q65-60"]
