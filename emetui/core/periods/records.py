"""One record for each T/R period: we sent; we listened on this dial and heard this; or unknown.

Datagrams and logs are both turned into the same few facts, and the records are built from those.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, assert_never

from emetui.core.callsigns import base_call, is_short_for, station_call
from emetui.core.modes import Mode
from emetui.core.periods.decodes import Decode
from emetui.core.periods.messages import Message, parse_message
from emetui.core.span import MINUTE

# The figures here are assumed, from how EME contacts usually go.
_SAME_SIGNAL_HZ = 50.0
"""A station's audio frequency moves less than this between its decodes."""
_SAME_CONTACT_S = 20 * MINUTE
"""For this long after a station's last decode, shorthand in its place is taken for its own."""
_DX_CALL_STAYS_S = 45 * MINUTE
"""For this long after a sign of it, a call is taken to stand in WSJT-X's DX Call box."""
_TURN_HOLDS_S = 10 * MINUTE
_CALLING_PERIODS = 3
"""For this long after a call to a station, home is still waiting for its answer."""


class Tuning(NamedTuple):
    """How the radio and its program were set. What the source does not tell is None or empty."""

    dial_mhz: float | None
    mode: Mode | None
    dx_call: str | None = None
    """What stood in the DX Call box, which may be nothing."""
    dx_square: str = ""
    own_call: str = ""


class Sent(NamedTuple):
    """Home transmitted in the period that holds `t`."""

    t: float
    tuning: Tuning
    text: str = ""


class Listened(NamedTuple):
    """Home received all of the period that holds `t`, and the decoder has run on it."""

    t: float
    tuning: Tuning


class LoggedContact(NamedTuple):
    """The operator logged a contact with `call` at `t`."""

    t: float
    tuning: Tuning
    call: str


class Mistimed(NamedTuple):
    """A notice that the clock was wrong: facts from `since_s` on are void, except for decodes."""

    since_s: float

    def spares(self, fact: "Fact") -> bool:
        """Whether a fact that came before this notice still holds. A decode has its own time."""
        return isinstance(fact, Decode) or fact.t < self.since_s


Fact = Sent | Listened | LoggedContact | Decode


class Activity(Enum):
    """What home did in a period. A period that has no record is unknown too."""

    SENT = "sent"
    LISTENED = "listened"
    UNKNOWN = "unknown"
    """Something may have been decoded, but nothing shows that the whole period was received."""


@dataclass
class Period:
    """What is known of one period on one dial. It does not change once it is built."""

    t: float
    """Its start."""
    length_s: int
    tuning: Tuning
    activity: Activity = Activity.UNKNOWN
    sent_text: str = ""
    decodes: list[Decode] = field(default_factory=list)
    logged_calls: list[str] = field(default_factory=list)

    @property
    def dx_call(self) -> str:
        """The station that home was working, as `station_call` has it."""
        return station_call(self.tuning.dx_call or "")

    @property
    def sent_message(self) -> Message:
        """What home sent. Shorthand and free text are taken to be for the DX."""
        message = parse_message(self.sent_text)
        if is_short_for(message.addressee, self.dx_call):
            return _addressed(message, self.dx_call)
        if message.sender or message.addressee:
            return message
        return _addressed(message, self.dx_call)

    @property
    def is_first(self) -> bool:
        """Whether it is one of the first (even) periods."""
        return self.t // self.length_s % 2 == 0

    def is_in_step_with(self, other: "Period") -> bool:
        """Whether a station that sends in one of the two also sends in the other."""
        return self.length_s == other.length_s and self.is_first == other.is_first


def periods_of(facts: Iterable[Fact], usual_mode: Mode) -> list[Period]:
    """The record of each period that has a fact, in order of time.

    `usual_mode` gives the length of a period whose facts do not tell it.
    """
    records: dict[tuple[float, float], Period] = {}
    for fact in facts:
        tuning = Tuning(fact.freq_mhz, fact.mode) if isinstance(fact, Decode) else fact.tuning
        length_s = (tuning.mode or usual_mode).period_s
        # A decode comes with its period's start; other facts may fall anywhere in it.
        start_s = fact.t if isinstance(fact, Decode) else fact.t // length_s * length_s
        key = start_s, round(tuning.dial_mhz or 0, 3)
        if key not in records:
            records[key] = Period(start_s, length_s, tuning)
        _enter(fact, records[key])
    periods = [records[key] for key in sorted(records)]
    _infer_dx_calls(periods)
    _spell_out_senders(periods)
    _attribute_unsigned(periods)
    return periods


def _enter(fact: Fact, period: Period) -> None:
    match fact:
        case Sent():
            period.activity = Activity.SENT
            period.tuning = fact.tuning
            period.sent_text = fact.text
        case Listened():
            if period.activity is not Activity.SENT:
                period.activity = Activity.LISTENED
                period.tuning = fact.tuning
        case LoggedContact():
            period.logged_calls.append(station_call(fact.call))
        case Decode():
            period.decodes.append(fact)
            # The decoder turns to the average only when it has failed on the period alone.
            if fact.flags.is_averaged and period.activity is Activity.UNKNOWN:
                period.activity = Activity.LISTENED
        case _:
            assert_never(fact)


def _infer_dx_calls(periods: list[Period]) -> None:
    """Fill in each period's DX Call, which a log lacks, from whom we call and a priori decodes."""
    call = ""
    seen_s = 0.0
    calling_until_s = 0.0
    for period in periods:
        sent = parse_message(period.sent_text)
        shown = period.tuning.dx_call
        if shown is None and sent.sender:
            shown = call if is_short_for(sent.addressee, call) else sent.addressee
            calling_until_s = 0.0
            if shown and not sent.signs_off:
                calling_until_s = period.t + _CALLING_PERIODS * period.length_s
        # In a contest the decoder knows every caller, so whom we call is the better sign.
        if shown is None and period.t > calling_until_s:
            shown = _decoded_a_priori(period, call)
        if shown is not None:
            call = shown
            seen_s = period.t
        if period.t - seen_s > _DX_CALL_STAYS_S:
            call = ""
        period.tuning = period.tuning._replace(dx_call=call)


def _decoded_a_priori(period: Period, dx_call: str) -> str | None:
    """Return the sender of an a priori decode in the period, or None. `dx_call` is preferred."""
    senders = [
        decode.sender
        for decode in period.decodes
        if decode.flags.used_dx_call and decode.sender and not decode.is_doubtful
    ]
    return dx_call if dx_call in senders else next(iter(senders), None)


def _spell_out_senders(periods: list[Period]) -> None:
    """Restore the prefix or suffix that most JT65 messages drop, from the call as lately heard."""
    compounds: dict[str, tuple[str, float]] = {}
    for period in periods:
        if "/" in period.dx_call:
            compounds[base_call(period.dx_call)] = period.dx_call, period.t
        for index, decode in enumerate(period.decodes):
            sender = decode.sender
            if "/" in sender:
                compounds[base_call(sender)] = sender, period.t
            if sender not in compounds or not _may_shorten_calls(decode.mode):
                continue
            compound, seen_s = compounds[sender]
            if period.t - seen_s <= _SAME_CONTACT_S:
                compounds[sender] = compound, period.t
                message = decode.message._replace(sender=compound)
                period.decodes[index] = decode._replace(taken_for=message)


def _may_shorten_calls(mode: Mode | None) -> bool:
    # MAP65's decodes, which may be of JT65 or of Q65, have no submode.
    return mode is None or not mode.submode or mode.family.shortens_compound_calls


class _LastHeard(NamedTuple):
    period: Period
    decode: Decode


def _attribute_unsigned(periods: list[Period]) -> None:
    """Attribute shorthand and free text to whoever was last heard in that turn and frequency."""
    last_heard: dict[str, _LastHeard] = {}
    for period in periods:
        for index, decode in enumerate(period.decodes):
            if not decode.sender and not decode.message.is_from_unknown_hash:
                decode = _attributed(decode, period, last_heard.values())
                period.decodes[index] = decode
            if decode.sender and not decode.is_doubtful:
                last_heard[decode.sender] = _LastHeard(period, decode)


def _attributed(decode: Decode, period: Period, last_heard: Iterable[_LastHeard]) -> Decode:
    candidates = [
        last
        for last in last_heard
        if 0 < period.t - last.period.t <= _SAME_CONTACT_S
        and period.is_in_step_with(last.period)
        and decode.mode == last.decode.mode
        and abs(_signal_hz(decode) - _signal_hz(last.decode)) <= _SAME_SIGNAL_HZ
    ]
    if not candidates:
        return decode
    # Where several have used the frequency, it is the one that we are working, else the latest.
    worked = [
        last
        for last in candidates
        if last.decode.sender == period.dx_call and not last.decode.message.signs_off
    ]
    best = max(worked or candidates, key=lambda last: last.period.t)
    before = best.decode.message
    message = _addressed(decode.message, decode.message.addressee or before.addressee)
    return decode._replace(taken_for=message._replace(sender=before.sender))


def _addressed(message: Message, addressee: str) -> Message:
    done_with = (addressee,) if message.signs_off else ()
    return message._replace(addressee=addressee, done_with=done_with)


def _signal_hz(decode: Decode) -> float:
    return (decode.freq_mhz or 0) * 1e6 + (decode.audio_hz or 0)


def sends_first(periods: Sequence[Period], dx_call: str) -> bool | None:
    """Whether home has the first period: by its transmissions, else by the DX's; or None."""
    latest_first = periods[::-1]
    last_sent = next((one for one in latest_first if one.activity is Activity.SENT), None)
    last_heard = next((one for one in latest_first if _was_heard_in(one, dx_call)), None)
    if last_heard is None:
        return last_sent.is_first if last_sent else None
    if last_sent is None:
        return not last_heard.is_first
    # A transmission to another station, or of long ago, says nothing of this contact.
    is_for_another = last_sent.dx_call not in ("", dx_call)
    if is_for_another or last_heard.t - last_sent.t > _TURN_HOLDS_S:
        return not last_heard.is_first
    return last_sent.is_first


def _was_heard_in(period: Period, call: str) -> bool:
    return bool(call) and any(one.sender == call and one.is_direct for one in period.decodes)
