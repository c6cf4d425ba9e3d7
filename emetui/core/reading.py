"""A reading, which is one piece of evidence about a path, and the kinds of reading."""

from enum import Enum
from functools import cached_property
from typing import Literal, NamedTuple, assert_never

from emetui.core.modes import Mode, band_name
from emetui.core.station import Station

ReadingKey = tuple[float, str, str, str]
"""The time, the station, the band and the kind."""

LOWEST_READING_EL_DEG = -3.0
"""Assumed: a signal can be heard from a Moon just under the geometric horizon, but no lower."""


class Kind(Enum):
    """What a reading measures. The values are the words in the file of stored readings.

    What a kind means is said here and nowhere else. Each property lists every kind, so that mypy
    names each question that a new kind has left unanswered. Other code asks these properties, or
    has its own `match` that ends in `assert_never`.
    """

    ANGLE = "angle"
    """The polarisation angle at which home received the station."""
    SNR = "snr"
    """The SNR at which home decoded the station. If the station is home itself, an echo's."""
    PEAK = "peak"
    """The SNR with matched polarity, which crossed antennas give together with an angle."""
    MISS = "miss"
    """The station is believed to have sent, and nothing decoded. The value is the threshold."""
    REPORT = "report"
    """The SNR at which the station decoded home."""

    @cached_property
    def key_word(self) -> str:
        """The last part of a reading's key. It is cached, since keys are made by the thousand."""
        return self.keyed_as.value

    @property
    def noun(self) -> str:
        """What to call one such reading, as in "Locked by 3 decodes"."""
        match self:
            case Kind.ANGLE:
                return "angle"
            case Kind.SNR | Kind.PEAK:
                return "decode"
            case Kind.MISS:
                return "silence"
            case Kind.REPORT:
                return "report"
            case _:
                assert_never(self)

    @property
    def unit(self) -> Literal["deg", "dB"]:
        """The unit of the value, as it is printed. The SNR chart marks all that are in dB."""
        match self:
            case Kind.ANGLE:
                return "deg"
            case Kind.SNR | Kind.PEAK | Kind.MISS | Kind.REPORT:
                return "dB"
            case _:
                assert_never(self)

    @property
    def is_angle(self) -> bool:
        """Whether the value is a polarisation angle, which a circular signal does not have.

        The lock gives it an angle's noise, and three earn the word "Locked" (`core/lock/lock.py`).
        """
        match self:
            case Kind.ANGLE:
                return True
            case Kind.SNR | Kind.PEAK | Kind.MISS | Kind.REPORT:
                return False
            case _:
                assert_never(self)

    @property
    def is_snr(self) -> bool:
        """Whether the value is a measured SNR, and not a bound on one.

        Only such a value is taken as a number outside the lock: as a station's last SNR
        (`studies/heard.py`), toward its remembered strength (`core/memory/heard_passes.py`), in a
        review's figures (`studies/review.py`), and for the scale of the SNR chart.
        """
        match self:
            case Kind.SNR | Kind.PEAK | Kind.REPORT:
                return True
            case Kind.ANGLE | Kind.MISS:
                return False
            case _:
                assert_never(self)

    @property
    def sets_level(self) -> bool:
        """Whether it says enough of the signal's level for the lock's level to be shown.

        One such reading of the DX puts the learned level and margins in the place of the plain
        forecast's (`core/lock/summary.py`), and may bring up the SNR chart. A
        few earn the word "Locked" (`core/lock/lock.py`). It does not control the likelihood: a
        silence moves the level too, but an absent station would give the same silence.
        """
        match self:
            case Kind.SNR | Kind.PEAK | Kind.REPORT:
                return True
            case Kind.ANGLE | Kind.MISS:
                return False
            case _:
                assert_never(self)

    @property
    def was_heard(self) -> bool:
        """Whether it shows that the station was heard. A report does, since it came by radio.

        It puts the station in the list of those heard (`studies/heard.py`) and, if it is also
        `is_at_home`, gives it a pass in the memory (`core/memory/heard_passes.py`).
        """
        match self:
            case Kind.ANGLE | Kind.SNR | Kind.PEAK | Kind.REPORT:
                return True
            case Kind.MISS:
                return False
            case _:
                assert_never(self)

    @property
    def is_at_home(self) -> bool:
        """Whether it is of the station's signal at home, rather than of home's at the station.

        It chooses the way, and so the sender and the receiver (`core/lock/observations.py`).
        """
        match self:
            case Kind.ANGLE | Kind.SNR | Kind.PEAK | Kind.MISS:
                return True
            case Kind.REPORT:
                return False
            case _:
                assert_never(self)

    @property
    def is_matched(self) -> bool:
        """Whether it is with matched polarity, and so says nothing of the angle.

        Such a reading comes with an angle from the same decode, and is not counted beside it.
        """
        match self:
            case Kind.PEAK:
                return True
            case Kind.ANGLE | Kind.SNR | Kind.MISS | Kind.REPORT:
                return False
            case _:
                assert_never(self)

    @property
    def at_other_end(self) -> "Kind | None":
        """What it becomes when the two stations swap places, or None if no kind says that.

        The lock runs from one end, and leaves out the other end's readings that give None.
        """
        match self:
            case Kind.SNR:
                return Kind.REPORT
            case Kind.REPORT:
                return Kind.SNR
            case Kind.ANGLE | Kind.PEAK | Kind.MISS:
                return None
            case _:
                assert_never(self)

    @property
    def keyed_as(self) -> "Kind":
        """The kind whose key it shares, so that one replaces the other: see `Reading.key`.

        Kinds have no rank. Whichever comes later wins, even if it says less: in the store if
        their times are equal, and in the lock if they are of one minute. A kind that must never
        displace another keeps its own key, and then both count.
        """
        match self:
            case Kind.MISS:
                return Kind.SNR
            case Kind.ANGLE | Kind.SNR | Kind.PEAK | Kind.REPORT:
                return self
            case _:
                assert_never(self)


class Doing(Enum):
    """What a station's message showed it to be doing. The values are those of stored readings."""

    CQ = "cq"
    BUSY = "busy"
    """It was working another station."""
    DONE = "done"
    """It ended a contact, with home or another."""
    CALLS = "calls"
    """It sent home both calls. This and the next two are a contact's first three messages."""
    REPORT = "report"
    ROGER = "roger"
    """It sent a report with an R: it has home's."""


class Reading(NamedTuple):
    """One measurement of the path between `home` and `station`, at `t` seconds since 1970 UTC."""

    t: float
    value: float
    """In the unit of its kind."""
    freq_mhz: float
    station: Station
    """The far end, with its antenna on that band."""
    home: Station
    """The end that made the reading."""
    kind: Kind = Kind.ANGLE
    sent_deg: float | None = None
    """The polarisation that the sender used, if it can choose and that is known."""
    original: "Reading | None" = None
    """The reading as it was stored or read, before its stations were identified."""
    vague_s: float = 0.0
    """The reading may be of any time from this long before `t` up to `t`, as a report may."""
    is_worked: bool = False
    """The contact with the station was complete by then, or just after. The lock ignores this."""
    doing: Doing | None = None
    """What the station's message showed it to be doing, if a message was decoded.

    A silence has this too if its period decoded only by averaging.
    """
    mode: Mode | None = None
    """What the signal was decoded in, where that is known."""

    @property
    def shows_presence(self) -> bool:
        """Whether it shows that the station was sending."""
        return self.kind.was_heard or self.doing is not None

    @property
    def band(self) -> str:
        """The name of the band that holds its frequency."""
        return band_name(self.freq_mhz)

    @property
    def key(self) -> ReadingKey:
        """What identifies the reading.

        A later reading with the same key replaces this one, as a late decode does a miss.
        """
        who = self.station.call or self.station.locator
        return self.t, who, self.band, self.kind.key_word
