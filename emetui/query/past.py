"""What home heard in a past span, and how much of it was known at each moment."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress
from typing import NamedTuple

from emetui.core.lock.selection import has_moon
from emetui.core.modes import BANDS_MHZ, Mode, band_name
from emetui.core.periods.read_result import ReadResult
from emetui.core.periods.records import periods_of
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import Span
from emetui.core.station import Station
from emetui.errors import counted
from emetui.history.as_of import GivenFiles, is_surely_known
from emetui.history.journal import FACTS_KEPT_S
from emetui.query import evidence, gather
from emetui.query.notes import caveats, settings_in_effect
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.store import periods as stored_periods

_LAST_SILENCES = 5
"""Assumed: after more silences than these, and no decode again, a station had stopped."""


class Sources(NamedTuple):
    """Whose readings are wanted, and where they are: stored, and in the query's files."""

    profile: Profile
    query: Query
    unstored: Sequence[Reading] = ()
    """Readings that were made as the stored ones are, but were not saved, as in a replay."""
    any_band: bool = False
    """The query's band is only the default, and gives way to that of the readings."""


@dataclass(frozen=True)
class Past:
    """What home heard in a span."""

    sources: Sources
    span: Span

    @cached_property
    def path(self) -> Sked:
        """Home, with the DX or else alone."""
        return self.sources.profile.path(self.sources.query)

    @cached_property
    def files(self) -> list[ReadResult]:
        """What each of the query's files holds around the span."""
        return gather.files(self.sources.profile, self.path, self.sources.query, self.span)

    @cached_property
    def _heard(self) -> list[Reading]:
        """The readings of signals that arrived at home in the span, on any band."""
        given = [reading for file in self.files for reading in file.readings]
        span = self.span
        readings = evidence.with_stored(
            self.path, span.start_s, span.end_s, [*self.sources.unstored, *given]
        )
        return [
            reading
            for reading in readings
            if reading.kind.is_at_home
            and reading.home.locator == self.path.home.locator
            and span.start_s <= reading.t <= span.end_s
        ]

    def _wanted_on(self, query: Query) -> list[Reading]:
        """Those of `_heard` that are on a query's band, and of its DX if it has one."""
        profile = self.sources.profile
        path = profile.path(query)
        on_band = [reading for reading in self._heard if reading.band == query.band]
        known = evidence.as_known(on_band, path, partial(profile.in_book, query))
        if query.has_dx:
            return [reading for reading in known if reading.station == path.dx]
        return [reading for reading in known if reading.station != path.home]

    @cached_property
    def _wanted(self) -> list[Reading]:
        query = self.sources.query
        if not self.sources.any_band:
            return self._wanted_on(query)
        readings = []
        for band in {reading.band for reading in self._heard}:
            readings += self._wanted_on(replace(query, freq_mhz=BANDS_MHZ[band]))
        return sorted(readings, key=lambda reading: reading.key)

    @cached_property
    def readings(self) -> list[Reading]:
        """The readings to review, in order of time. One made with no Moon is left out."""
        if not self._wanted:
            return []
        return _while_sending(self._with_moon)

    @cached_property
    def _with_moon(self) -> list[Reading]:
        return list(compress(self._wanted, has_moon(self.path, self._wanted)))

    @property
    def notes(self) -> list[str]:
        """What was left out or assumed. Refuses the operator's TEC files if they miss the pass."""
        profile = self.sources.profile
        query = self.sources.query
        span = Span(self.readings[0].t, self.readings[-1].t)
        profile = replace(profile, as_of_s=span.start_s)
        sked = gather.informed(profile, self.path, query, span)
        notes = caveats(profile, sked, query, span) + settings_in_effect(profile, sked, query)
        for file in self.files:
            notes += file.notes
        if moonless := len(self._wanted) - len(self._with_moon):
            notes.append(f"{counted(moonless, 'reading')} left out: the Moon was down.")
        return notes

    @cached_property
    def _logged_modes(self) -> dict[float, Mode]:
        modes = {}
        for file in self.files:
            for period in file.periods:
                dial_mhz = period.tuning.dial_mhz or self.path.freq_mhz
                if period.tuning.mode and band_name(dial_mhz) == self.path.band:
                    modes[period.t] = period.tuning.mode
        return modes

    def mode_at(self, t: float) -> Mode:
        """The mode of the period that began at `t`: the query's, else a log's, else the usual."""
        query = self.sources.query
        if query.mode or t not in self._logged_modes:
            return self.path.mode
        return replace(self._logged_modes[t], a_priori=query.a_priori)

    def known_at(self, t: float) -> Sked:
        """The path with only what was known once the period that began at `t` was over."""
        profile = replace(self.sources.profile, as_of_s=t)
        query = self.sources.query
        from_files = GivenFiles(self.files, profile.listener(self.path, query)).as_of(t).readings
        unstored = [reading for reading in self.sources.unstored if reading.t <= t]

        path = replace(self.path, readings=(*unstored, *from_files))
        sked = gather.informed(profile, path, query, Span(t, t), until_s=t)
        in_files = {reading.key for reading in from_files}
        kept = [
            one
            for one in sked.readings
            if is_surely_known(one, t, sked.mode) or (one.original or one).key in in_files
        ]
        return replace(sked, readings=tuple(kept))


def _while_sending(readings: list[Reading]) -> list[Reading]:
    """Return the readings without the silences, past the first few, after a station's last sign.

    The station had stopped by then, so they say nothing of the forecast.
    """
    last_heard_s = {(one.station, one.band): one.t for one in readings if one.shows_presence}
    silences: Counter[tuple[Station, str]] = Counter()
    kept = []
    for reading in readings:
        track = reading.station, reading.band
        if reading.t > last_heard_s.get(track, -math.inf):
            silences[track] += 1
        if silences[track] <= _LAST_SILENCES:
            kept.append(reading)
    return kept


def known_by(profile: Profile, query: Query, t: float) -> ReadResult:
    """What the query's files held once the period that began at `t` was over.

    With no files, the records that a monitor has stored stand in for a log's.
    """
    path = profile.path(query)
    if not query.readings:
        facts = stored_periods.load(path.home.locator, t - FACTS_KEPT_S, t)
        return ReadResult([], [], periods_of(facts, path.mode))
    files = gather.files(profile, path, query, Span(t, t))
    return GivenFiles(files, profile.listener(path, query)).as_of(t)
