"""All the stations that might be worked, in groups by tier, without a `Station` for each."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emetui.core.callsigns import station_call
from emetui.core.memory.strength import Strength
from emetui.core.plan.workable import StationGroup
from emetui.core.reading import Reading
from emetui.core.sked import Sked
from emetui.core.span import DAY
from emetui.core.station import Station
from emetui.formats.tables.entries import Entry
from emetui.formats.values.places import parse_place, parse_places
from emetui.history.stations import senders
from emetui.query import evidence, memory
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.store import directory

# The tiers, best first.
HEARD = 0
KNOWN = 1
REST = 2

LATELY_S = 2 * DAY
"""Assumed: a station heard within a weekend's length is still on the air."""
_EME_FLAG = re.compile(r"\bEME\b", re.I)
_NOWHERE = "-90,0"


class _Likeness(NamedTuple):
    """What the stations of one `StationGroup` have in common."""

    tier: int
    options: tuple[tuple[str, str], ...]
    is_learned: bool = False


def tiers(
    profile: Profile, query: Query, sked: Sked, until_s: float, left_out: Collection[str]
) -> list[list[StationGroup]]:
    """Return a list of groups for each tier, without home and the calls in `left_out`.

    HEARD has those heard lately. KNOWN has the operator's own entries, those with a learned
    strength, and the imported ones that are flagged EME or have a rig. REST has all others.
    """
    heard = _heard_lately(profile, query, sked, until_s)
    book = profile.book
    groups: list[list[StationGroup]] = [[], [], []]

    skipped = {sked.home.call}
    for call, station in heard.items():
        if call not in skipped and station_call(call) not in left_out:
            groups[HEARD].append(StationGroup.of(station))

    skipped.update(heard)
    for call, entry in book.own.items():
        if call not in skipped and station_call(call) not in left_out:
            groups[KNOWN].append(StationGroup.of(profile.booked(entry, query)))

    skipped.update(book.own, book.broken)
    alike: dict[_Likeness, list[Entry]] = defaultdict(list)
    strengths_db = {}
    for entry, strength in _imported_and_learned(sked, until_s):
        if entry.call in skipped or (left_out and station_call(entry.call) in left_out):
            continue
        likeness = _likeness(entry.details)
        if strength:
            strengths_db[entry.call] = strength.db
            tier = HEARD if until_s - strength.last_heard_s < LATELY_S else KNOWN
            likeness = _Likeness(tier, likeness.options, is_learned=True)
        alike[likeness].append(entry)
    for likeness, entries in alike.items():
        # With no call and a place where nobody is, it takes on nothing learned of another.
        like = profile.booked(Entry("", _NOWHERE, dict(likeness.options)), query)
        calls = [entry.call for entry in entries]
        places = [entry.place for entry in entries]
        group = StationGroup(like, calls, places, *parse_places(places))
        if likeness.is_learned:
            group = group._replace(strength_db=np.array([strengths_db[call] for call in calls]))
        groups[likeness.tier].append(group)
    return groups


def _imported_and_learned(sked: Sked, until_s: float) -> Iterator[tuple[Entry, Strength | None]]:
    """Yield each imported or learned station once, with its strength before `until_s`, or None."""
    heard = memory.everyone(sked.home, sked.band, until_s)
    for entry in directory.starting_with(""):
        if known := heard.pop(entry.call, None):
            square = Station(*parse_place(entry.place)).locator[:4]
            yield entry, known.strength_by_square.get(square)
        else:
            yield entry, None
    for call, known in heard.items():
        yield Entry(call, known.place, {}), known.strength_by_square.get(known.place[:4])


_PLAIN = _Likeness(REST, ())


def _likeness(details: Mapping[str, str]) -> _Likeness:
    if not details:
        return _PLAIN
    options = tuple((name, value) for name, value in details.items() if name != "notes")
    if options or _EME_FLAG.search(details["notes"]):
        return _Likeness(KNOWN, options)
    return _PLAIN


def _heard_lately(profile: Profile, query: Query, sked: Sked, until_s: float) -> dict[str, Station]:
    """The stations in the stored readings and the sked's, by name."""

    def stations_in(readings: Iterable[Reading]) -> list[Station]:
        heard_senders = senders(readings, {}, sked.home, query.band, (-math.inf, math.inf))
        stations = [sender.station for sender in heard_senders if sender.station]
        return sorted(stations, key=lambda station: (station.call, station.place))

    heard = {}
    # A reading knows more of a station than its learned place does: the antenna too.
    entered = replace(profile, book=profile.book.without_learned())
    for station in stations_in(evidence.with_stored(sked, until_s - LATELY_S, until_s)):
        if station.call:
            latest = entered.in_book(query, station.call, query.band) or station
            heard[latest.name] = latest
    # The lock's own come last, since they are the stations as it knows them.
    for station in stations_in(sked.readings):
        if station.call or station == sked.dx:
            heard[station.name] = station
    return heard
