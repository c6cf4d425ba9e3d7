"""What the periods show of one station: its signals, its reports, its silences and a contact."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from emetui.core.callsigns import base_call, station_call
from emetui.core.modes import Mode
from emetui.core.periods.decodes import Decode, Listener, silences_at
from emetui.core.periods.messages import parse_line
from emetui.core.periods.records import Activity, Period
from emetui.core.reading import Kind, Reading
from emetui.core.span import HOUR, MINUTE
from emetui.core.station import Station

# All the figures here are assumed, from how EME contacts usually go.
# A station that has gone to bed is not in a null. The DX's silences count for this long after a
# decode, and the lock weighs whether it has stopped. Another's count only between two decodes that
# are this near.
_DX_GAP_S = 45 * MINUTE
_OTHERS_GAP_S = 10 * MINUTE
# The audio frequencies at which a signal can be decoded, and where one usually is.
_PASSBAND_HZ = (200.0, 3000.0)
_USUAL_AUDIO_HZ = 1500.0
# A report may be of any period since we began to call: without a longer pause than this, and
# for an hour at most. Where our transmissions are not on record, a usual length stands in.
CALLING_PAUSE_S = 10 * MINUTE
_LONGEST_CALLING_S = HOUR
USUAL_CALLING_S = 10 * MINUTE


class Sighting(NamedTuple):
    """A decode of one station, with the record of its period."""

    period: Period
    decode: Decode


@dataclass(frozen=True)
class HomeActivity:
    """Home's own sending, listening and logging, indexed once for use with every station."""

    listener: Listener
    own_calls: set[str]
    sent: list[Period]
    listened: list[Period]
    logged_s: dict[str, list[float]]
    """When a contact with each call was logged."""
    dx_squares: dict[str, str]
    """The square that stood beside each call in WSJT-X."""
    calls_to: dict[str, list[Period]]
    """The periods in which home sent each station a message that asks for an answer."""

    @classmethod
    def of(cls, periods: Sequence[Period], listener: Listener) -> "HomeActivity":
        home = cls(listener, {base_call(listener.home.call)}, [], [], defaultdict(list), {}, {})
        for period in periods:
            home.own_calls.add(base_call(period.tuning.own_call))
            if period.activity is Activity.SENT:
                message = period.sent_message
                home.own_calls.add(base_call(message.sender))
                home.sent.append(period)
                if message.sender and message.addressee and not message.signs_off:
                    home.calls_to.setdefault(station_call(message.addressee), []).append(period)
            if period.activity is Activity.LISTENED:
                home.listened.append(period)
            for call in period.logged_calls:
                home.logged_s[call].append(period.t)
            if period.tuning.dx_square:
                home.dx_squares[period.dx_call] = period.tuning.dx_square
        home.own_calls.discard("")
        return home


def _between(periods: list[Period], after_s: float, before_s: float) -> list[Period]:
    """Return the periods that start strictly between two times. `periods` must be in order."""
    first = bisect_right(periods, after_s, key=lambda period: period.t)
    return periods[first : bisect_left(periods, before_s, key=lambda period: period.t)]


@dataclass(frozen=True)
class StationHeard:
    """One station, and what was heard of it by the Moon."""

    home: HomeActivity
    call: str
    station: Station
    sightings: list[Sighting]
    unclear_s: set[float]
    """The starts of periods whose decode of this station proves neither a signal nor a silence."""

    def readings(self) -> list[Reading]:
        """Return all this station's readings: reports, silences, SNRs and angles."""
        direct = [seen for seen in self.sightings if seen.decode.is_direct]
        signals = [reading for seen in direct for reading in self._signal(seen.decode)]
        at_home = self._with_doing([*self._silences(direct), *signals])
        return self._marked_as_worked([*self._reports(), *at_home])

    def _with_doing(self, readings: list[Reading]) -> list[Reading]:
        """Return the readings with `doing` set from the station's message in the same period."""
        own_calls = self.home.own_calls
        doing_at = {seen.period.t: seen.decode.message.doing(own_calls) for seen in self.sightings}
        return [reading._replace(doing=doing_at.get(reading.t)) for reading in readings]

    def _reading(self, t: float, value: float, kind: Kind, decode: Decode) -> Reading:
        listener = self.home.listener
        freq_mhz = decode.freq_mhz or listener.freq_mhz
        return Reading(t, value, freq_mhz, self.station, listener.home, kind, mode=decode.mode)

    def _signal(self, decode: Decode) -> Iterator[Reading]:
        if decode.pol_deg is None:
            yield self._reading(decode.t, decode.snr_db, Kind.SNR, decode)
            return
        angle_deg = -decode.pol_deg if self.home.listener.mirror else decode.pol_deg
        yield self._reading(decode.t, decode.snr_db, Kind.PEAK, decode)
        yield self._reading(decode.t, float(angle_deg), Kind.ANGLE, decode)

    # Reports

    def _reports(self) -> Iterator[Reading]:
        """Yield each report that the station gave home. One that is repeated counts once."""
        last_db = None
        came_s = -math.inf
        repeated_s = -math.inf
        for period, decode in self.sightings:
            for addressee, report_db in decode.message.reports:
                if base_call(addressee) not in self.home.own_calls:
                    continue
                if report_db != last_db or period.t - repeated_s > _LONGEST_CALLING_S:
                    first_s, last_s = self._calling_before(period, came_s)
                    reading = self._reading(last_s, report_db, Kind.REPORT, decode)
                    yield reading._replace(vague_s=last_s - first_s)
                    came_s = period.t
                last_db = report_db
                repeated_s = period.t

    def _calling_before(self, period: Period, since_s: float) -> tuple[float, float]:
        """Return the starts of home's first and last periods that a report in `period` may be of.

        `since_s` is when the previous report came; no earlier period counts.
        """
        earliest_s = max(since_s, period.t - _LONGEST_CALLING_S)
        calling_s = [period.t]
        for ours in reversed(_between(self.home.sent, earliest_s, period.t)):
            is_for_another = station_call(ours.sent_message.addressee) not in ("", self.call)
            if is_for_another or calling_s[-1] - ours.t > CALLING_PAUSE_S + 2 * ours.length_s:
                break
            calling_s.append(ours.t)
        if len(calling_s) > 1:
            return calling_s[-1], calling_s[1]
        last_s = period.t - period.length_s
        first_s = max(last_s - USUAL_CALLING_S, since_s + period.length_s)
        return min(first_s, last_s), last_s

    # Silences

    def _silences(self, direct: list[Sighting]) -> list[Reading]:
        """Return a silence for each period in which the station was due, and home heard nothing."""
        silent = {period.t: period for period in self._after_our_calls(direct)}
        for before, after in pairwise([*direct, None]):
            assert before
            silent |= {period.t: period for period in self._silent_periods(before, after)}

        listener = self.home.listener
        times_by_tuning: dict[tuple[float, Mode], list[float]] = defaultdict(list)
        for t, period in sorted(silent.items()):
            assert period.tuning.mode
            is_told = listener.mode.a_priori and self._is_the_listeners_dx
            mode = replace(period.tuning.mode, a_priori=is_told or period.dx_call == self.call)
            times_by_tuning[period.tuning.dial_mhz or listener.freq_mhz, mode].append(t)
        readings = []
        for (freq_mhz, mode), times in times_by_tuning.items():
            readings += silences_at(times, self.station, listener.home, freq_mhz, mode)
        return readings

    def _silent_periods(self, before: Sighting, after: Sighting | None) -> Iterator[Period]:
        """Yield the periods that count as silences between the decodes `before` and `after`.

        `after` is None if the station was not decoded again.
        """
        heard_s = before.period.t
        next_s = after.period.t if after else math.inf
        if after and not after.period.is_in_step_with(before.period):
            # It changed periods at some time between, and no period is known to be its own.
            return
        if next_s - heard_s <= 2 * before.period.length_s:
            # It was decoded in its very next period.
            return
        ends_s = [t for t in self._signed_off_s if t >= heard_s]
        until_s = min(next_s, heard_s + _DX_GAP_S, *ends_s)
        is_awaited = self._is_the_listeners_dx
        for period in _between(self.home.listened, heard_s, until_s):
            if period.dx_call not in ("", self.call):
                # Home has turned to another station.
                is_awaited = False
            if period.t in self.unclear_s or not _would_have_heard(period, before):
                continue
            is_the_dx = period.dx_call == self.call or is_awaited
            if is_the_dx or next_s - heard_s <= _OTHERS_GAP_S:
                yield period

    def _after_our_calls(self, direct: list[Sighting]) -> Iterator[Period]:
        """Yield the periods in which home listened in vain for an answer to its call.

        They count even if the station has never been heard.
        """
        heard_s = [seen.period.t for seen in direct]
        for ours in self.home.calls_to.get(self.call, []):
            answer_s = ours.t + ours.length_s
            so_far = bisect_right(heard_s, answer_s)
            last = direct[so_far - 1].period if so_far else None
            if answer_s in self.unclear_s or (last and last.t == answer_s):
                continue
            around = [seen.period for seen in direct[max(so_far - 1, 0) : so_far + 1]]
            if any(_sends_with_us(period, ours) for period in around):
                # Before or since, it sent when we did, so the period between was none of its own.
                continue
            for period in _between(self.home.listened, ours.t, answer_s + 1):
                if period.tuning.mode and period.tuning.mode == ours.tuning.mode:
                    yield period

    @property
    def _is_the_listeners_dx(self) -> bool:
        dx = self.home.listener.dx
        if not self.home.listener.has_dx:
            return False
        if dx.call:
            return self.station is dx
        return self.station.locator[:4] == dx.locator[:4]

    # The end of a contact

    @cached_property
    def _signed_off_s(self) -> list[float]:
        """The times at which the station signed off with anyone, or its contact with home ended."""
        theirs = [seen.period.t for seen in self.sightings if seen.decode.message.signs_off]
        return theirs + [t for t, is_over in self._contact if is_over]

    @cached_property
    def _contact(self) -> list[tuple[float, bool]]:
        return signs_of_contact(self.call, self.sightings, self.home)

    def _marked_as_worked(self, readings: list[Reading]) -> list[Reading]:
        """Mark the readings by which the contact was complete.

        The last reading also stands for what came after it, such as home's own 73.
        """
        if not self._contact:
            return readings
        last_s = max((reading.t for reading in readings), default=0)
        marked = []
        for reading in readings:
            until_s = math.inf if reading.t == last_s else reading.t
            so_far = [is_over for t, is_over in self._contact if t <= until_s]
            marked.append(reading._replace(is_worked=bool(so_far) and so_far[-1]))
        return marked


def signs_of_contact(
    call: str, sightings: list[Sighting], home: HomeActivity
) -> list[tuple[float, bool]]:
    """Return (time, is the contact over) for each message or log entry between home and `call`.

    They are in order of time.
    """
    signs = [(t, True) for t in home.logged_s.get(call, [])]
    for period, decode in sightings:
        message = decode.message
        if home.own_calls & set(map(base_call, message.done_with)):
            signs.append((period.t, True))
            continue
        # Free text after the contact is a farewell too, and does not reopen it.
        is_for_home = base_call(message.addressee) in home.own_calls
        is_signed = bool(parse_line(decode.text)[0].sender)
        if is_for_home and decode.is_direct and is_signed:
            signs.append((period.t, False))
    for period in home.sent:
        message = period.sent_message
        if station_call(message.addressee) == call and (message.sender or message.signs_off):
            # Home's RRR is repeated until the 73 comes, so it ends nothing.
            signs.append((period.t, message.signs_off and "73" in period.sent_text))
    return sorted(signs)


def _sends_with_us(theirs: Period, ours: Period) -> bool:
    return abs(theirs.t - ours.t) <= _DX_GAP_S and theirs.is_in_step_with(ours)


def _would_have_heard(period: Period, last: Sighting) -> bool:
    """Whether home was set to decode the station as it was `last` heard."""
    now = period.tuning
    then = last.period.tuning
    if now.mode is None or now.mode != then.mode or not period.is_in_step_with(last.period):
        return False
    if now.dial_mhz is None or then.dial_mhz is None:
        # QMAP names no dial, and hears the whole band.
        return now.dial_mhz == then.dial_mhz
    audio_hz = last.decode.audio_hz or _USUAL_AUDIO_HZ
    audio_hz += (then.dial_mhz - now.dial_mhz) * 1e6
    return now.dial_mhz == then.dial_mhz or _PASSBAND_HZ[0] <= audio_hz <= _PASSBAND_HZ[1]
