"""Everyone that might be worked, in tiers, without making a station of each."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from emetui.core.plan.workable import Crowd
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import DAY
from emetui.core.station import Station
from emetui.formats.entries import Entry
from emetui.formats.places import parse_places
from emetui.query import evidence
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.store import directory

HEARD, KNOWN, REST = range(3)
LATELY_S = 2 * DAY
_FLAG = re.compile(r"\bEME\b", re.I)


def tiers(
    profile: Profile, query: Query, sked: Sked, until_s: float, left_out: Collection[str]
) -> list[list[Crowd]]:
    """Those heard lately; those of the own book, flagged EME or with a rig; and the rest."""
    heard, book = _heard(profile, query, sked, until_s), profile.book
    skipped = {sked.home.call, *left_out}
    own = [entry for call, entry in book.own.items() if call not in skipped and call not in heard]
    found = [
        [Crowd.of(station) for call, station in heard.items() if call not in skipped],
        [Crowd.of(profile.booked(entry, query)) for entry in own],
        [],
    ]
    skipped |= {*heard, *book.own, *book.broken}
    alike: dict[tuple[int, tuple[tuple[str, str], ...]], list[Entry]] = defaultdict(list)
    for entry in directory.starting_with(""):
        if entry.call not in skipped:
            alike[_kind(entry.details) if entry.details else (REST, ())].append(entry)
    for (tier, options), entries in alike.items():
        # With no call and a place where nobody is, it takes on nothing learned of another.
        like = profile.booked(Entry("", "-90,0", dict(options)), query)
        calls, places = [one.call for one in entries], [one.place for one in entries]
        found[tier].append(Crowd(like, calls, places, *parse_places(places)))
    return found


def _kind(details: Mapping[str, str]) -> tuple[int, tuple[tuple[str, str], ...]]:
    options = tuple(pair for pair in details.items() if pair[0] != "notes")
    return KNOWN if options or _FLAG.search(details["notes"]) else REST, options


def _heard(profile: Profile, query: Query, sked: Sked, until_s: float) -> dict[str, Station]:
    def stations(readings: Iterable[Reading]) -> list[Station]:
        found = {
            one.station
            for one in readings
            if one.kind != Kind.MISS
            if one.home.locator == sked.home.locator != one.station.locator
            if (one.station.call or one.station == sked.dx) and one.band == query.band
        }
        return sorted(found, key=lambda one: (one.call, one.place))

    stored = evidence.with_stored(sked, until_s - LATELY_S, until_s)
    earlier = [
        profile.in_book(query, one.call, query.band) or one for one in stations(stored) if one.call
    ]
    # The lock's own come last, since they are the stations as it knows them.
    return {one.name: one for one in (*earlier, *stations(sked.readings))}
