"""Learning stations from the readings that the monitor stores."""

import math
from collections import defaultdict
from itertools import compress

from emetui.core.lock.selection import has_moon
from emetui.core.memory.heard_passes import is_of_a_station, passes_in
from emetui.core.memory.strength import HeardPass
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import MINUTE
from emetui.core.station import Station
from emetui.formats.text import changed
from emetui.history.changes import SaveReadings
from emetui.store import learned
from emetui.store import readings as stored_readings
from emetui.store.learned import PassKey
from emetui.store.readings import Action

_LEARN_EVERY_S = 10 * MINUTE
"""Each time rewrites a file, so more decodes of a station wait this long, to spare a flash card."""


class Learner:
    """Keeps what is learned in step with the stored readings, of which it is told."""

    def __init__(self) -> None:
        self._changed: dict[PassKey, Reading] = {}
        """The evenings to work out again, each with a reading that has its stations in full."""
        self._changed_from_s: dict[PassKey, float] = {}
        """The time of each one's earliest reading that has changed."""
        self._with_deletions: set[PassKey] = set()
        """Those of them that have lost readings, and so may shrink or go."""
        self._kept: set[PassKey] = set()
        """The evenings that this run has learned."""
        self._file_version: object = None
        self._is_urgent = False
        self._last_learned_s = -math.inf

    def take(self, saved: SaveReadings) -> None:
        """Take note of readings that have been stored or deleted."""
        is_deletion = saved.action is Action.DELETE
        for reading in filter(is_of_a_station, saved.readings):
            slot = _slot_of(reading)
            # A new call can be typed at once, and what the operator does shows at once.
            is_new = slot not in self._kept and slot not in self._changed
            if is_new or saved.action is not Action.ADD:
                self._is_urgent = True
            self._changed[slot] = _equipped(reading, saved.shown) if is_deletion else reading
            self._changed_from_s[slot] = min(reading.t, self._changed_from_s.get(slot, math.inf))
            if is_deletion:
                self._with_deletions.add(slot)

    def drop_the_forgotten(self) -> None:
        """Do not bring back an evening that has left the file, as by `stations forget`."""
        version = changed(learned.learned_path())
        if version == self._file_version:
            return
        self._file_version = version
        for slot in [slot for slot in self._kept if _pass_in(slot) is None]:
            self._kept.remove(slot)
            self._changed.pop(slot, None)
            self._changed_from_s.pop(slot, None)
            self._with_deletions.discard(slot)

    def is_due(self, now_s: float, within_s: float) -> bool:
        """Whether there is something to learn that has waited its time, or else `within_s`."""
        has_waited = abs(now_s - self._last_learned_s) >= min(_LEARN_EVERY_S, within_s)
        return bool(self._changed) and (self._is_urgent or has_waited)

    def learn(self, now_s: float) -> None:
        """Work out the evenings that have changed. After a failure they wait their time again."""
        self._is_urgent = False
        self._last_learned_s = now_s
        heard_passes = []
        dropped = set()
        for (slot, home), readings in self._stored_readings().items():
            old = _pass_in(slot)
            # What was stored before the evening's first reading has been forgotten.
            from_s = min(self._changed_from_s[slot], old.first_s if old else math.inf)
            kept = [one for one, is_deleted in readings if not is_deleted and one.t >= from_s]
            if kept:
                # Each reading brings its own far end, so any path from home will do.
                kept = list(compress(kept, has_moon(Sked(home, home), kept)))
            heard_passes += passes_in(kept, home)
            if slot in self._with_deletions and _rests_on(old, [one for one, _ in readings]):
                dropped.add(slot)
        learned.add(heard_passes, dropped)
        self._file_version = changed(learned.learned_path())
        self._kept = (self._kept - dropped) | set(map(PassKey.of, heard_passes))
        self._changed = {}
        self._changed_from_s = {}
        self._with_deletions = set()

    def _stored_readings(self) -> dict[tuple[PassKey, Station], list[tuple[Reading, bool]]]:
        """Of each changed evening, with its home: the readings, and whether each is deleted."""
        found: dict[tuple[PassKey, Station], list[tuple[Reading, bool]]] = {}
        by_pass: dict[tuple[PassKey, Station], dict[str, Station]] = defaultdict(dict)
        for slot, reading in self._changed.items():
            found[slot, reading.home] = []
            # With its call left out, a slot names the pass, the band and the home.
            by_pass[slot._replace(call=""), reading.home][slot.call] = reading.station
        for (of_pass, home), stations in by_pass.items():
            stored = stored_readings.load(home.locator, of_pass.start_s, of_pass.end_s)
            for key, reading in stored.readings.items():
                call = reading.station.call
                slot = of_pass._replace(call=call)
                if call in stations and _slot_of(reading) == slot and is_of_a_station(reading):
                    equipped = reading._replace(station=stations[call])
                    found[slot, home].append((equipped, key in stored.deleted))
        return found


def _slot_of(reading: Reading) -> PassKey:
    return PassKey.at(reading.t, reading.station.call, reading.band, reading.home.locator[:4])


def _pass_in(slot: PassKey) -> HeardPass | None:
    return next((one for one in learned.passes_of(slot.call) if PassKey.of(one) == slot), None)


def _rests_on(heard_pass: HeardPass | None, readings: list[Reading]) -> bool:
    """Whether an evening can be worked out again from these. A log may have known more."""
    if heard_pass is None or not heard_pass.is_from_log:
        return True
    times_s = {one.t for one in readings if heard_pass.first_s <= one.t <= heard_pass.last_s}
    return bool(times_s) and len(times_s) >= heard_pass.decodes


def _equipped(reading: Reading, shown: Sked | None) -> Reading:
    """A reading from the store, which keeps no masts, with the sked's stations if they are its."""
    if shown is None or reading.band != shown.band or not reading.home.is_same(shown.home):
        return reading
    if reading.station.call == shown.dx.call:
        return reading._replace(home=shown.home, station=shown.dx)
    return reading._replace(home=shown.home)
