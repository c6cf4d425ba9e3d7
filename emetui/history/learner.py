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
"""Learning rewrites a file, so more decodes of a station wait this long, to spare a flash card."""


class Learner:
    """Keeps the learned passes in step with the stored readings. `take` tells it of each change."""

    def __init__(self) -> None:
        self._changed: dict[PassKey, Reading] = {}
        """The passes to work out again, each with a reading that has its stations in full."""
        self._changed_from_s: dict[PassKey, float] = {}
        """For each changed pass, the time of its earliest reading that has changed."""
        self._with_deletions: set[PassKey] = set()
        """The changed passes that have lost readings, and so may shrink or go."""
        self._learned_keys: set[PassKey] = set()
        """The passes that this run has learned."""
        self._file_version: object = None
        self._is_urgent = False
        self._last_learned_s = -math.inf

    def take(self, saved: SaveReadings) -> None:
        """Take note of readings that have been stored or deleted."""
        is_deletion = saved.action is Action.DELETE
        for reading in filter(is_of_a_station, saved.readings):
            pass_key = _pass_key_of(reading)
            # Learn at once if the call is new, so that it can be typed, or if the operator acted.
            is_new = pass_key not in self._learned_keys and pass_key not in self._changed
            if is_new or saved.action is not Action.ADD:
                self._is_urgent = True
            self._changed[pass_key] = _equipped(reading, saved.shown) if is_deletion else reading
            self._changed_from_s[pass_key] = min(
                reading.t, self._changed_from_s.get(pass_key, math.inf)
            )
            if is_deletion:
                self._with_deletions.add(pass_key)

    def drop_the_forgotten(self) -> None:
        """Drop the passes that have left the file, as by `stations forget`, so none returns."""
        version = changed(learned.learned_path())
        if version == self._file_version:
            return
        self._file_version = version
        for pass_key in [
            pass_key for pass_key in self._learned_keys if _learned_pass(pass_key) is None
        ]:
            self._learned_keys.remove(pass_key)
            self._changed.pop(pass_key, None)
            self._changed_from_s.pop(pass_key, None)
            self._with_deletions.discard(pass_key)

    def is_due(self, now_s: float, within_s: float) -> bool:
        """Whether a pass has changed, and is urgent or has waited long enough since `learn`.

        The wait is `_LEARN_EVERY_S`, or `within_s` if that is shorter.
        """
        has_waited = abs(now_s - self._last_learned_s) >= min(_LEARN_EVERY_S, within_s)
        return bool(self._changed) and (self._is_urgent or has_waited)

    def learn(self, now_s: float) -> None:
        """Work out and save the passes that have changed. After a failure they wait again."""
        self._is_urgent = False
        self._last_learned_s = now_s
        heard_passes = []
        dropped = set()
        for (pass_key, home), readings in self._stored_readings().items():
            old = _learned_pass(pass_key)
            # What was stored before the pass's first reading has been forgotten.
            from_s = min(self._changed_from_s[pass_key], old.first_s if old else math.inf)
            kept = [one for one, is_deleted in readings if not is_deleted and one.t >= from_s]
            # The store keeps no masts, so the station is taken from a reading that has it in full.
            station = self._changed[pass_key].station
            kept = [one._replace(station=station) for one in kept]
            if kept:
                # Each reading brings its own far end, so any path from home will do.
                kept = list(compress(kept, has_moon(Sked(home, home), kept)))
            heard_passes += passes_in(kept, home)
            stored = [one for one, _ in readings]
            if pass_key in self._with_deletions and _can_be_relearned(old, stored):
                dropped.add(pass_key)
        learned.add(heard_passes, dropped)
        self._file_version = changed(learned.learned_path())
        self._learned_keys = (self._learned_keys - dropped) | set(map(PassKey.of, heard_passes))
        self._changed = {}
        self._changed_from_s = {}
        self._with_deletions = set()

    def _stored_readings(self) -> dict[tuple[PassKey, Station], list[tuple[Reading, bool]]]:
        """For each changed pass and its home: the stored readings, and whether each is deleted."""
        found: dict[tuple[PassKey, Station], list[tuple[Reading, bool]]] = {}
        calls_by_pass: dict[tuple[PassKey, Station], set[str]] = defaultdict(set)
        for pass_key, reading in self._changed.items():
            found[pass_key, reading.home] = []
            # With its call left out, a key names the pass, the band and the home.
            calls_by_pass[pass_key._replace(call=""), reading.home].add(pass_key.call)
        for (of_pass, home), calls in calls_by_pass.items():
            stored = stored_readings.load(home.locator, of_pass.start_s, of_pass.end_s)
            for key, reading in stored.readings.items():
                pass_key = of_pass._replace(call=reading.station.call)
                is_wanted = pass_key.call in calls and _pass_key_of(reading) == pass_key
                if is_wanted and is_of_a_station(reading):
                    found[pass_key, home].append((reading, key in stored.deleted))
        return found


def _pass_key_of(reading: Reading) -> PassKey:
    return PassKey.at(reading.t, reading.station.call, reading.band, reading.home.locator[:4])


def _learned_pass(pass_key: PassKey) -> HeardPass | None:
    return next(
        (one for one in learned.passes_of(pass_key.call) if PassKey.of(one) == pass_key), None
    )


def _can_be_relearned(heard_pass: HeardPass | None, readings: list[Reading]) -> bool:
    """Whether a learned pass can be worked out again from `readings`. A log may have had more."""
    if heard_pass is None or not heard_pass.is_from_log:
        return True
    times_s = {one.t for one in readings if heard_pass.first_s <= one.t <= heard_pass.last_s}
    return bool(times_s) and len(times_s) >= heard_pass.decodes


def _equipped(reading: Reading, shown: Sked | None) -> Reading:
    """A stored reading with the shown sked's home and DX in place of its own, where they match.

    The store keeps no masts, and the sked's stations have them.
    """
    if shown is None or reading.band != shown.band or not reading.home.is_same(shown.home):
        return reading
    if reading.station.call == shown.dx.call:
        return reading._replace(home=shown.home, station=shown.dx)
    return reading._replace(home=shown.home)
