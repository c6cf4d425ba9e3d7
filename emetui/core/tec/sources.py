"""The kinds of TEC source, and how far each can be trusted."""

from enum import IntEnum

import numpy as np

from emetui.core.arrays import Floats, Ints
from emetui.core.span import DAY, HOUR, MINUTE


class Source(IntEnum):
    """Worst first."""

    CLIMATE = 0
    RECENT = 1
    MODEL = 2
    PREDICTED = 3
    REALTIME = 4
    RAPID = 5
    MEASURED = 6
    FINAL = 7
    OPERATOR = 8

    @property
    def is_measured(self) -> bool:
        return self >= Source.REALTIME

    def label(self, age_s: float) -> str:
        """The words of the `tec_source` column."""
        name = self.name.lower()
        if self in (Source.CLIMATE, Source.OPERATOR):
            return name
        if age_s < MINUTE:
            return f"{name} map"
        unit_s, unit = (MINUTE, "m") if age_s < HOUR else (HOUR, "h") if age_s < DAY else (DAY, "d")
        return f"{name} map {age_s // unit_s:.0f}{unit} old"


def rounded_age_s(age_s: Floats) -> Floats:
    """As `Source.label` gives it."""
    unit_s = np.select([age_s < HOUR, age_s < DAY], [MINUTE, HOUR], DAY)
    return np.asarray(age_s // unit_s * unit_s)


# One deviation is hypot(share of VTEC, TECU). docs/accuracy.md says which of these are calibrated.
_ERRORS = {
    Source.CLIMATE: (0.2, 2.7),
    Source.RECENT: (0.115, 0.4),
    Source.MODEL: (0.35, 3.0),
    Source.PREDICTED: (0.12, 1.0),
    Source.REALTIME: (0.12, 2.0),
    Source.RAPID: (0.05, 1.0),
    Source.MEASURED: (0.05, 1.0),
    Source.FINAL: (0.05, 1.0),
    Source.OPERATOR: (0.12, 1.0),
}
_QUIET_AP, _STORM_SHARE, _STORM_FLOOR_TECU = 15.0, 0.4, 10.0
GUESSED_FLUX_SHARE = 0.15
"""What the climate errs by on top, when its flux is itself a forecast."""


def sigma_tecu(source: Source, vtec_tecu: Floats) -> Floats:
    share, floor = _ERRORS[source]
    return np.sqrt((share * vtec_tecu) ** 2 + floor**2)


def floor_tecu(sources: Ints) -> Floats:
    return np.array([_ERRORS[source][1] for source in Source])[sources]


def in_a_storm(sigma_tecu: Floats, vtec_tecu: Floats, ap: Floats) -> Floats:
    """The deviation of a source that cannot see the storm, for this daily Ap index."""
    share = _STORM_SHARE * np.sqrt(np.maximum(ap - _QUIET_AP, 0) / 100)
    return np.asarray(np.sqrt(sigma_tecu**2 + share**2 * (vtec_tecu**2 + _STORM_FLOOR_TECU**2)))
