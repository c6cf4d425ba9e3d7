"""Whether this machine's clock agrees with WSJT-X's, which must be right if it decodes at all.

No datagram tells the time. But WSJT-X keys the transmitter, starts its decoder and reports a
decode at known points of a period, so the time at which each arrives shows an offset.
"""

from typing import NamedTuple

from emetui.core.span import DAY, HOUR, MINUTE
from emetui.system import how_to_set_the_clock

# Measured on WSJT-X 2.6.1: the key goes down 0.1 s into a period, and the decoder starts at 86 %
# of it in JT65 and at 94 % in Q65. The slack around these is assumed.
_KEY_DOWN_SLACK_S = 2.0
DECODER_STARTS_AFTER = 0.75
"""The share of a period that has passed before the decoder can start."""
_DECODER_SLACK_S = 2.0
_SLOWEST_DECODE_S = 45.0
"""How long after the end of its period a decode may still arrive."""
_SAME_PHASE_S = 1.5
_SAME_LAG_S = 20.0
FAR_OFF_S = HOUR
"""With the clocks further apart than this, not even the date of a decode is known."""


def clock_hint() -> str:
    """Return what to tell the operator when the clocks disagree."""
    return (
        "This machine's clock disagrees with WSJT-X's, so the Moon and the turns shown are off. "
        + how_to_set_the_clock()
    )


class _Sign(NamedTuple):
    """One sign of the offset, which is positive where this machine's clock is ahead."""

    at_s: float
    offset_s: float
    """The least offset that explains it; 0 if it came on time."""
    is_confirmed: bool


class ClockCheck:
    """Collects signs of a clock offset. One proves little: Tx or Decode may have been pressed."""

    def __init__(self) -> None:
        self._last: dict[str, _Sign] = {}

    def key_went_down(self, now_s: float, period_s: int) -> None:
        """Note the start of a transmission."""
        offset_s = _outside(now_s, -_KEY_DOWN_SLACK_S, _KEY_DOWN_SLACK_S, period_s)
        self._note("key", now_s, offset_s, period_s, _SAME_PHASE_S)

    def decoder_started(self, now_s: float, period_s: int) -> None:
        """Note the start of a run of the decoder."""
        earliest_s = DECODER_STARTS_AFTER * period_s
        offset_s = _outside(now_s, earliest_s, period_s + _DECODER_SLACK_S, period_s)
        self._note("decoder", now_s, offset_s, period_s, _SAME_PHASE_S)

    def decode_came(self, now_s: float, time_of_day_s: float, period_s: int) -> float:
        """Note a decode of the period that began at this time of day, and return its offset."""
        earliest_s = DECODER_STARTS_AFTER * period_s
        offset_s = _outside(now_s - time_of_day_s, earliest_s, period_s + _SLOWEST_DECODE_S, DAY)
        self._note("decode", now_s, offset_s, period_s, _SAME_LAG_S)
        # No key of the operator's brings a decode early, or an hour late.
        if offset_s < 0 or offset_s > FAR_OFF_S:
            self._last["decode"] = _Sign(now_s, offset_s, is_confirmed=True)
        return offset_s

    def _note(self, kind: str, now_s: float, offset_s: float, period_s: int, same_s: float) -> None:
        last = self._last.get(kind, _Sign(now_s, 0, is_confirmed=False))
        is_alike = bool(last.offset_s and offset_s) and abs(offset_s - last.offset_s) <= same_s
        is_another_period = now_s - last.at_s > period_s / 2
        self._last[kind] = _Sign(
            now_s, offset_s, is_alike and (is_another_period or last.is_confirmed)
        )

    @property
    def is_in_doubt(self) -> bool:
        """Whether the period in which a datagram arrives may not be the one that WSJT-X is in."""
        decode = self._last.get("decode")
        return bool(self.disagreement or (decode and decode.offset_s))

    @property
    def disagreement(self) -> str:
        """How the clocks differ, like 'clock 12 min behind'; empty if they are not known to."""
        decode = self._last.get("decode")
        if decode and decode.is_confirmed and abs(decode.offset_s) >= MINUTE:
            minutes = round(abs(decode.offset_s) / MINUTE)
            amount = f"{minutes} min" if minutes < 100 else f"{minutes / 60:.0f} h"
            return f"this clock is {amount} {'ahead' if decode.offset_s > 0 else 'behind'}"
        if any(sign.is_confirmed for sign in self._last.values()):
            return "this clock is out of step"
        return ""


def _outside(t: float, first_s: float, last_s: float, cycle_s: float) -> float:
    """How far `t` lies after a window that comes once in each cycle; negative if before it."""
    middle_s = (first_s + last_s) / 2
    from_middle_s = (t - middle_s + cycle_s / 2) % cycle_s - cycle_s / 2
    half_width_s = last_s - middle_s
    if from_middle_s > half_width_s:
        return from_middle_s - half_width_s
    if from_middle_s < -half_width_s:
        return from_middle_s + half_width_s
    return 0.0
