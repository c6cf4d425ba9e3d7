"""From one WSJT-X's datagrams to facts about its periods: we sent, we listened, we heard this."""

import math

from emetui.core.modes import DEFAULT_MODE
from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Fact, Listened, LoggedContact, Mistimed, Sent, Tuning
from emetui.core.span import DAY
from emetui.formats import datagrams
from emetui.formats.datagrams import Packet
from emetui.formats.logs.all_txt_line import mode_named
from emetui.shack.clock_check import DECODER_STARTS_AFTER, FAR_OFF_S, ClockCheck
from emetui.shack.wsjtx_instances import is_moon_decode, status_of

_LEAD_S = 2.0
"""This clock may be a little behind, and a key that goes down belongs to the period to come."""
_LONGEST_TEXT = 60


class PeriodFollower:
    """Follows one instance. It reads no clock, so a capture can be played through it."""

    def __init__(self, *, check_clock: bool = True) -> None:
        self.clock_check = ClockCheck()
        self._checks_clock = check_clock
        self._status: Packet = {}
        self._tuning = Tuning(None, None)
        self._disturbed_s = -math.inf
        """When the dial or the mode was last changed, or the key was last down."""
        self._active_s = -math.inf
        """The start of the last period in which WSJT-X sent or received."""
        self._decoding: Listened | None = None
        """The period that the decoder is at work on, if all of it was received."""

    def take(self, packet: Packet, now_s: float) -> list[Fact | Mistimed]:
        """The facts that a datagram shows, given its time of arrival."""
        if is_moon_decode(packet):
            return self._from_decode(packet, now_s)
        facts: list[Fact | Mistimed] = []
        if packet["type"] == datagrams.STATUS:
            facts += self._from_status(packet, now_s)
        elif packet["type"] == datagrams.LOGGED and packet.get("dx_call"):
            facts.append(LoggedContact(now_s, self._tuning, packet["dx_call"].strip().upper()))
        return [] if self.clock_check.is_in_doubt else facts

    def _from_status(self, status: Packet, now_s: float) -> list[Fact]:
        before = self._status
        self._status = status
        tuning = _tuning_of(status)
        # Even a move of 1 Hz makes WSJT-X 3 withhold the period's decodes.
        is_retuned = (tuning.dial_mhz, tuning.mode) != (self._tuning.dial_mhz, self._tuning.mode)
        self._tuning = tuning
        if is_retuned:
            self._decoding = None
        if (before and is_retuned) or status.get("transmitting") or before.get("transmitting"):
            self._disturbed_s = now_s

        facts: list[Fact] = []
        if status.get("transmitting"):
            facts += self._transmission(status, before, now_s)
        if status.get("decoding") and not before.get("decoding"):
            self._decoding = self._whole_period(now_s)
        # Only when the decoder has finished is it known that a station did not decode.
        if self._decoding and not status.get("decoding"):
            facts.append(self._decoding)
            self._decoding = None
        return facts

    def _transmission(self, status: Packet, before: Packet, now_s: float) -> list[Fact]:
        text = " ".join((status.get("tx_message") or "").split())[:_LONGEST_TEXT]
        if text == "TUNE" or not status_of(status).mode:
            return []
        is_key_down = not before.get("transmitting")
        if not is_key_down and status.get("tx_message") == before.get("tx_message"):
            return []
        mode = self._tuning.mode
        if is_key_down and mode:
            self._active_s = (now_s + _LEAD_S) // mode.period_s * mode.period_s
            if self._checks_clock:
                self.clock_check.key_went_down(now_s, mode.period_s)
        return [Sent(now_s + _LEAD_S, self._tuning, text)]

    def _whole_period(self, now_s: float) -> Listened | None:
        """The period for which the decoder has just started, if all of it was received."""
        mode = self._tuning.mode
        if mode is None:
            return None
        if self._checks_clock:
            self.clock_check.decoder_started(now_s, mode.period_s)
        start_s = (now_s - _LEAD_S) // mode.period_s * mode.period_s
        if now_s - start_s < DECODER_STARTS_AFTER * mode.period_s:
            # The operator pressed Decode, or opened a file.
            return None
        # After a pause, Monitor may have been pressed at any time in the period.
        was_running = start_s - self._active_s == mode.period_s
        self._active_s = start_s
        if was_running and self._disturbed_s < start_s + _LEAD_S:
            return Listened(start_s, self._tuning)
        return None

    def _from_decode(self, packet: Packet, now_s: float) -> list[Fact | Mistimed]:
        # A decode has no date: it is of the day that puts it nearest to now.
        time_of_day_s = packet["time_ms"] // 1000
        t = time_of_day_s + DAY * round((now_s - time_of_day_s) / DAY)
        decode = Decode(
            t,
            packet["snr"],
            " ".join(packet["message"].split())[:_LONGEST_TEXT],
            freq_mhz=self._tuning.dial_mhz,
            delay_s=packet["dt"],
            mode=self._tuning.mode,
            audio_hz=packet["df"],
            is_low_confidence=bool(packet.get("low_confidence")),
        )
        # Where the period is not told, the decode's time tells nothing finer than the hour.
        if not self._checks_clock or (decode.mode is None and abs(now_s - t) < FAR_OFF_S):
            return [decode]
        period_s = (decode.mode or DEFAULT_MODE).period_s
        offset_s = self.clock_check.decode_came(now_s, time_of_day_s, period_s)
        if abs(offset_s) > FAR_OFF_S:
            return []
        if offset_s:
            return [Mistimed(t), decode]
        return [decode]


def _tuning_of(status: Packet) -> Tuning:
    setting = status_of(status)
    return Tuning(
        dial_mhz=setting.dial_hz / 1e6 if setting.band else None,
        mode=mode_named(setting.mode + setting.submode) if setting.mode else None,
        dx_call=setting.call,
        dx_square=setting.grid,
        own_call=setting.own_call,
    )
