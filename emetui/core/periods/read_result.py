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
        """What several files hold together."""
        periods = [period for found in files for period in found.periods]
        return cls(
            readings=[reading for found in files for reading in found.readings],
            notes=[note for found in files for note in found.notes],
            periods=sorted(periods, key=lambda period: period.t),
        )
