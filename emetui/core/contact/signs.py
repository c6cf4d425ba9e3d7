"""What was last heard of the DX: its message, and the silences since."""

from bisect import bisect_left
from typing import NamedTuple

from emetui.core.contact.exchange import MESSAGES
from emetui.core.lock.belief import PRESENCE_TELLS_FOR_S
from emetui.core.reading import Doing, Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import MINUTE

STOPPED_UNDER = 0.15
"""A silent DX that is less likely than this to be sending is said to have probably stopped."""
_UNDER_WAY_S = 30 * MINUTE
"""Assumed: a contact that has stood still for this long is begun anew."""
_STILL_DOING_S = 10 * MINUTE
"""Assumed: for this long after a decode, a station is doing what it said."""
_MESSAGES_LEFT = {Doing.CALLS: 3, Doing.REPORT: 2, Doing.ROGER: 1}


class Signs(NamedTuple):
    """How things stand with the DX in one minute."""

    messages_left: int
    """How many messages of the contact with home have still to arrive."""
    doing: Doing | None
    """What its last message showed, if that came a short while ago."""
    sends_first: bool | None
    """Whether that message came in a first (even) period."""
    was_heard: bool
    silences: int
    """The DX's periods without a decode since it was last heard, or in all if it never was."""


def readings_of_dx(sked: Sked) -> list[Reading]:
    """What home has read of the DX on this band, in order of time."""
    own = [
        reading
        for reading in sked.readings
        if reading.station == sked.dx and reading.home == sked.home and reading.band == sked.band
    ]
    return sorted(own, key=lambda reading: reading.t)


def signs_at(sked: Sked, readings: list[Reading], t: float) -> Signs:
    """The signs by the end of the minute from `t`. `readings` are `readings_of_dx`."""
    first = bisect_left(readings, t - PRESENCE_TELLS_FOR_S, key=lambda reading: reading.t)
    stop = bisect_left(readings, t + MINUTE, key=lambda reading: reading.t)
    recent = readings[first:stop]

    silences = 0
    said = None
    for reading in recent:
        silences = 0 if reading.shows_presence else silences + 1
        if reading.doing is not None or reading.kind is Kind.REPORT:
            said = reading
    was_heard = silences < len(recent)
    if said is None or sked.is_echo:
        return Signs(MESSAGES, None, None, was_heard, silences)

    # A report that was typed has no message with it.
    doing = said.doing or Doing.REPORT
    messages_left = MESSAGES
    if t - said.t <= _UNDER_WAY_S and not recent[-1].is_worked:
        messages_left = _MESSAGES_LEFT.get(doing, MESSAGES)
    if said.doing is None or t - said.t > _STILL_DOING_S:
        return Signs(messages_left, None, None, was_heard, silences)
    if said.mode and said.mode.period_s != sked.mode.period_s:
        # First and second of one length of period say nothing of another's.
        return Signs(messages_left, doing, None, was_heard, silences)
    sends_first, _ = sked.mode.turn(said.t, home_first=True)
    return Signs(messages_left, doing, sends_first, was_heard, silences)
