"""The readings as they stood at a past time, with no hindsight: for a replay, `heard`, `review`."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from emetui.core.lock.selection import REACH_S
from emetui.core.modes import Mode, band_name
from emetui.core.periods.decodes import Listener
from emetui.core.periods.inference import readings_of
from emetui.core.periods.one_station import CALLING_PAUSE_S
from emetui.core.periods.read_result import ReadResult
from emetui.core.periods.records import Period
from emetui.core.reading import Reading


class GivenFiles(NamedTuple):
    """The files of readings that were given, and the listener for whom they were read."""

    files: Sequence[ReadResult]
    listener: Listener

    def as_of(self, t: float) -> ReadResult:
        """What the files held once the period that began at `t` was over."""
        return ReadResult.joined([self._file_as_of(found, t) for found in self.files])

    def mode_near(self, t: float) -> Mode | None:
        """The mode that the logs were in nearest to `t`, on the listener's band, if they tell."""
        band = band_name(self.listener.freq_mhz)
        periods = [period for found in self.files for period in found.periods]
        telling = [period for period in periods if _tells_the_mode_on(band, period)]
        if not telling:
            return None
        nearest = min(telling, key=lambda period: abs(period.t - t))
        return nearest.tuning.mode

    def _file_as_of(self, found: ReadResult, t: float) -> ReadResult:
        periods = periods_between(found.periods, t - REACH_S, t)
        return ReadResult(readings_by(found, self.listener, t), found.notes, periods)


def _tells_the_mode_on(band: str, period: Period) -> bool:
    tuning = period.tuning
    if not tuning.dial_mhz or band_name(tuning.dial_mhz) != band:
        return False
    # MAP65's decodes have no submode, and their mode is only assumed.
    return tuning.mode is not None and bool(tuning.mode.submode)


def readings_by(found: ReadResult, listener: Listener, t: float) -> list[Reading]:
    """The readings that one file gave once the period that began at `t` was over."""
    if not found.periods:
        return [reading for reading in found.readings if t - REACH_S < reading.t <= t]
    # A log is read anew as far as it then went, since its later lines tell of earlier periods:
    # which were silences, what report they got, and where a station is.
    return readings_of(periods_between(found.periods, t - REACH_S, t), listener).readings


def is_surely_known(reading: Reading, t: float, mode: Mode) -> bool:
    """Whether a stored reading of before `t` cannot have been made later.

    A stored reading does not record when it was made, and a report is dated at a period of home's
    before it came.
    """
    return reading.kind.is_at_home or t - reading.t >= CALLING_PAUSE_S + 2 * mode.period_s


def periods_between(periods: Sequence[Period], after_s: float, last_s: float) -> Sequence[Period]:
    """The periods that start after `after_s` and up to `last_s`. They must be in order of time."""
    first = bisect_right(periods, after_s, key=lambda period: period.t)
    return periods[first : bisect_right(periods, last_s, key=lambda period: period.t)]
