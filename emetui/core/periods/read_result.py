"""The result of reading a file of readings. It stands apart, so that it loads no reader."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from emetui.core.reading import Reading

if TYPE_CHECKING:
    from emetui.core.periods.records import Period


class ReadResult(NamedTuple):
    """The readings in a file, or from the live links, with notes of what was left out."""

    readings: list[Reading]
    notes: list[str]
    periods: "Sequence[Period]" = ()
    """In order of time. Only a log or a link has them."""
    unplaced: Sequence[str] = ()
    """The calls that were heard, but whose place is not known."""

    @classmethod
    def joined(cls, files: Sequence["ReadResult"]) -> "ReadResult":
        """Merge the results of several files into one. `unplaced` is not carried over."""
        periods = [period for file in files for period in file.periods]
        return cls(
            readings=[reading for file in files for reading in file.readings],
            notes=[note for file in files for note in file.notes],
            periods=sorted(periods, key=lambda period: period.t),
        )
