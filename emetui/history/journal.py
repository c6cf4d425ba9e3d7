"""The journal: all that a monitor has heard in its run. It is immutable; a change makes a copy."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from emetui.core.callsigns import base_call
from emetui.core.modes import band_name
from emetui.core.periods.decodes import Decode
from emetui.core.periods.read_result import ReadResult
from emetui.core.periods.records import Fact, Listened, Mistimed, Period
from emetui.core.reading import Reading, ReadingKey
from emetui.core.span import DAY, HOUR, MINUTE
from emetui.history.as_of import GivenFiles, periods_between

# A reading depends on the periods before it. So facts are kept for longer than the readings that
# are still made of them, and none is remade from half of its history.
FACTS_KEPT_S = 4 * HOUR
_REMADE_FOR_S = 3 * HOUR
_MOST_FACTS = 2500
_LEAST_HISTORY_S = 10 * MINUTE
"""On a busy band only `_MOST_FACTS` facts are kept.

Their first `_LEAST_HISTORY_S` serve only as history: no readings are remade from them.
"""
HELD_FOR_S = DAY


@dataclass(frozen=True, eq=False)
class Journal:
    """The facts that the links brought, the readings made of them, and the files given."""

    facts: tuple[Fact, ...] = ()
    """What WSJT-X has told of its periods in the last hours, also from before a restart."""
    unsaved: tuple[Fact | Mistimed, ...] = ()
    """What WSJT-X has told since the readings were last made."""
    thinned_until_s: float = -math.inf
    """Up to this time, facts have been dropped because there were too many."""
    map65: Sequence[Decode] = ()
    periods: Sequence[Period] = ()
    """The periods of WSJT-X and MAP65 when the readings were last made, in order of time."""

    held: Mapping[ReadingKey, Reading] = field(default_factory=dict)
    """The readings that this run has saved, or in a replay would have."""
    silences: tuple[Reading, ...] = ()
    """The silences that were last inferred from the facts, as against typed."""
    assumed: tuple[Reading, ...] = ()
    """Readings that rest on an assumed band or on the screen's DX: shown, but never saved."""
    deleted: frozenset[ReadingKey] = frozenset()
    withdrawn: frozenset[ReadingKey] = frozenset()
    given: GivenFiles | None = None

    # Facts

    def told(self, entry: Fact | Mistimed) -> "Journal":
        """A copy with one more fact. A `Mistimed` instead removes the facts that it disproves."""
        if isinstance(entry, Mistimed):
            facts = tuple(filter(entry.spares, self.facts))
        else:
            facts = (*self.facts, entry)
        return replace(self, facts=facts, unsaved=(*self.unsaved[-_MOST_FACTS:], entry))

    def trimmed(self, now_s: float, own_call: str) -> "Journal":
        """A copy without old facts.

        If there are too many, the earliest go too, but not those of home's contacts.
        """
        facts = [fact for fact in self.facts if fact.t > now_s - FACTS_KEPT_S]
        tunings = {fact.tuning for fact in facts if not isinstance(fact, Decode)}
        calls = {own_call}.union(*({tuning.own_call, tuning.dx_call or ""} for tuning in tunings))
        ours = {base_call(call) for call in calls if call}
        until_s = self.thinned_until_s
        if len(facts) > _MOST_FACTS:
            # Keep the facts of the last periods, which may not have been made into readings yet.
            until_s = min(facts[-_MOST_FACTS].t, now_s - 2 * _LEAST_HISTORY_S)
            facts = [fact for fact in facts if fact.t > until_s or _is_of_home_contact(fact, ours)]
        return replace(self, facts=tuple(facts), thinned_until_s=max(until_s, self.thinned_until_s))

    def remade_after_s(self, now_s: float) -> float:
        """The time after which the facts are whole enough to make readings of."""
        return max(now_s - _REMADE_FOR_S, self.thinned_until_s + _LEAST_HISTORY_S)

    def periods_on(self, dial_mhz: float, after_s: float, last_s: float) -> list[Period]:
        """The links' and the files' periods on the band of `dial_mhz`, oldest first.

        They start after `after_s`, and up to `last_s`.
        """
        sources = [self.periods, *(found.periods for found in self._files)]
        periods = [one for source in sources for one in periods_between(source, after_s, last_s)]
        band = band_name(dial_mhz)
        on_band = [one for one in periods if band_name(one.tuning.dial_mhz or dial_mhz) == band]
        return sorted(on_band, key=lambda period: period.t)

    # Readings

    def is_news(self, reading: Reading) -> bool:
        """Whether a reading is new, or differs from the held one with its key."""
        held = self.held.get(reading.key)
        if held is None:
            return True
        # Its stations are left out of this, since stored readings follow later corrections anyway.
        return reading._replace(station=held.station, home=held.home) != held

    def disproved_by(self, readings: Sequence[Reading], after_s: float) -> list[Reading]:
        """The silences after `after_s` that the newly made `readings` show to be false.

        Such a silence is not among `readings`, and its station was decoded later.
        """
        keys = {reading.key for reading in readings}
        heard_s: dict[str, float] = {}
        for reading in readings:
            if reading.shows_presence:
                who = reading.station.key
                heard_s[who] = max(reading.t, heard_s.get(who, -math.inf))
        return [
            silence
            for silence in self.silences
            if after_s < silence.t < heard_s.get(silence.station.key, -math.inf)
            and silence.key not in keys
        ]

    def adding(self, readings: Sequence[Reading], now_s: float) -> "Journal":
        """A copy that holds these readings, in place of any with their keys, and drops old ones."""
        held = {key: old for key, old in self.held.items() if old.t > now_s - HELD_FOR_S}
        held.update((reading.key, reading) for reading in readings)
        return replace(self, held=held)

    def leaving_old_to_the_store(self) -> "Journal":
        """Without the held readings whose facts have been dropped for their number.

        Nothing makes those again, and a contest has thousands. MAP65's are made again, so with
        that link all stay.
        """
        if self.map65 or self.thinned_until_s == -math.inf:
            return self
        held = {key: one for key, one in self.held.items() if one.t > self.thinned_until_s}
        return replace(self, held=held)

    def withdrawing(self, silences: Sequence[Reading]) -> "Journal":
        """A copy without these silences, which have proved false."""
        keys = {silence.key for silence in silences}
        held = {key: one for key, one in self.held.items() if key not in keys}
        return replace(self, held=held, withdrawn=self.withdrawn | keys)

    def deleting(self, readings: Sequence[Reading]) -> "Journal":
        """A copy with these readings marked as deleted, wherever they come from."""
        return replace(self, deleted=self.deleted | {reading.key for reading in readings})

    def reviving(self, readings: Sequence[Reading]) -> "Journal":
        """A copy in which these readings are not marked as deleted."""
        return replace(self, deleted=self.deleted - {reading.key for reading in readings})

    @property
    def of_this_run(self) -> list[Reading]:
        """The readings that the links and the operator have made."""
        return [one for one in (*self.assumed, *self.held.values()) if not self.is_left_out(one)]

    def readings(self, as_of_s: float) -> list[Reading]:
        """The given files' readings as they stood at `as_of_s`, and then this run's.

        `as_of_s` may be infinity. Deleted readings are included: see `is_left_out`.
        """
        given = ReadResult.joined(self._files)
        if self.given and as_of_s < math.inf:
            given = self.given.as_of(as_of_s)
        return [*given.readings, *self.assumed, *self.held.values()]

    def is_left_out(self, reading: Reading) -> bool:
        """Whether this run has deleted or withdrawn a reading. The store may not know that yet."""
        if not self.deleted and not self.withdrawn:
            return False
        key = (reading.original or reading).key
        return key in self.deleted or (key in self.withdrawn and key not in self.held)

    def has_given_between(self, after_s: float, last_s: float) -> bool:
        """Whether a given file has a reading of these times."""
        return any(after_s < one.t <= last_s for found in self._files for one in found.readings)

    @property
    def _files(self) -> Sequence[ReadResult]:
        return self.given.files if self.given else ()


def _is_of_home_contact(fact: Fact, calls: set[str]) -> bool:
    """Whether a fact is of home's own doing, or a message to or from one of `calls`."""
    if isinstance(fact, Decode):
        return base_call(fact.message.addressee) in calls or base_call(fact.sender) in calls
    return not isinstance(fact, Listened)
