"""The kinds of TEC source, and how far each can be trusted."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, Ints
from emetui.core.span import DAY, HOUR, MINUTE


class Source(IntEnum):
    """Where a TEC value comes from, worst first."""

    CLIMATE = 0
    RECENT = 1
    """The climate, corrected by the last measured day."""
    MODEL = 2
    """A map drawn from a model, like the one that GPS broadcasts."""
    PREDICTED = 3
    REALTIME = 4
    RAPID = 5
    MEASURED = 6
    """A measured map that does not say whether it is rapid or final."""
    FINAL = 7
    OPERATOR = 8

    @property
    def is_measured(self) -> bool:
        """Whether it saw the ionosphere at the time, and so would see a storm."""
        return self >= Source.REALTIME

    def label(self, age_s: float) -> str:
        """The words of the `tec_source` column."""
        name = self.name.lower()
        if self in (Source.CLIMATE, Source.OPERATOR):
            return name
        if age_s < MINUTE:
            return f"{name} map"
        if age_s < HOUR:
            return f"{name} map {age_s // MINUTE:.0f}m old"
        if age_s < DAY:
            return f"{name} map {age_s // HOUR:.0f}h old"
        return f"{name} map {age_s // DAY:.0f}d old"


def rounded_age_s(age_s: Floats) -> Floats:
    """Ages rounded down as `Source.label` rounds them."""
    unit_s = np.select([age_s < HOUR, age_s < DAY], [MINUTE, HOUR], DAY)
    return np.asarray(age_s // unit_s * unit_s)


class _Error(NamedTuple):
    """One standard deviation of a source is the hypotenuse of a share of the TEC, and a floor."""

    share: float
    floor_tecu: float


# docs/reference/accuracy.md has the calibration against measured maps.
_ERRORS = {
    Source.CLIMATE: _Error(0.18, 1.6),  # Calibrated.
    Source.RECENT: _Error(0.115, 0.4),  # Calibrated, for the next day under a quiet Sun.
    Source.MODEL: _Error(0.35, 3.0),  # Assumed.
    Source.PREDICTED: _Error(0.12, 1.0),  # Calibrated, on three days.
    Source.REALTIME: _Error(0.12, 2.0),  # Assumed.
    Source.RAPID: _Error(0.05, 1.0),  # These three: one centre's maps against another's.
    Source.MEASURED: _Error(0.05, 1.0),
    Source.FINAL: _Error(0.05, 1.0),
    Source.OPERATOR: _Error(0.12, 1.0),  # Assumed.
}
GUESSED_FLUX_SHARE = 0.15
"""Assumed: the further share by which the climate errs, when its flux is itself a forecast."""

# Calibrated. Near the magnetic equator, electric fields that differ from day to day lift the plasma
# and pour it out to each side. The climate's standard deviation is larger there by this share, in a
# bell curve of this width in the sine of the dipole latitude (20 degrees).
_EQUATOR_SHARE = 0.8
_EQUATOR_WIDTH = 0.34

# Calibrated. An active Sun changes more from one day to the next, and so does the ionosphere. A
# recent day's standard deviation is multiplied by these factors at these fluxes.
_QUIET_AND_ACTIVE_SFU = (70.0, 190.0)
_QUIET_AND_ACTIVE_FACTORS = (1.0, 1.4)

# Calibrated on one storm. It adds an error that grows as the root of Ap's excess over quiet, and
# at an excess of 100 is this share of the hypotenuse of the TEC and this floor.
_QUIET_AP = 15.0
_STORM_SHARE = 0.4
_STORM_FLOOR_TECU = 10.0


def sigma_tecu(source: Source, vtec_tecu: Floats) -> Floats:
    """One standard deviation of a source's values, on a quiet day."""
    error = _ERRORS[source]
    return np.sqrt((error.share * vtec_tecu) ** 2 + error.floor_tecu**2)


def climate_sigma_tecu(vtec_tecu: Floats, sin_dipole_lat: Floats) -> Floats:
    """One standard deviation of the climate on a quiet day: larger near the magnetic equator."""
    nearness = np.exp(-((sin_dipole_lat / _EQUATOR_WIDTH) ** 2))
    return np.asarray(sigma_tecu(Source.CLIMATE, vtec_tecu) * (1 + _EQUATOR_SHARE * nearness))


def recent_sigma_tecu(vtec_tecu: Floats, flux_sfu: Floats) -> Floats:
    """One standard deviation of a measured day carried over to the next. It grows with the flux."""
    factor = np.interp(flux_sfu, _QUIET_AND_ACTIVE_SFU, _QUIET_AND_ACTIVE_FACTORS)
    return np.asarray(sigma_tecu(Source.RECENT, vtec_tecu) * factor)


def floor_tecu(sources: Ints) -> Floats:
    """For each of these sources, the part of its uncertainty that does not grow with the TEC."""
    return np.array([_ERRORS[source].floor_tecu for source in Source])[sources]


def in_a_storm(sigma_tecu: Floats, vtec_tecu: Floats, ap: Floats) -> Floats:
    """The standard deviation of a source that cannot see the storm, for this daily Ap index."""
    share = _STORM_SHARE * np.sqrt(np.maximum(ap - _QUIET_AP, 0) / 100)
    storm_variance = share**2 * (vtec_tecu**2 + _STORM_FLOOR_TECU**2)
    return np.asarray(np.sqrt(sigma_tecu**2 + storm_variance))
