"""Gathering all that is known of a path: its ionosphere, its readings and what was learned."""

import math
import time
from dataclasses import replace
from functools import partial

from emetui.core.lock.selection import FADED_S
from emetui.core.periods.read_result import ReadResult
from emetui.core.sked import Sked
from emetui.core.span import Span
from emetui.errors import InputError
from emetui.history.shared_readings import thinned
from emetui.query import evidence, ionosphere, memory
from emetui.query.evidence import reach
from emetui.query.look_up import look_up
from emetui.query.notes import caveats
from emetui.query.profile import Profile, placed
from emetui.query.query import Query


def sked_of(profile: Profile, query: Query, span: Span) -> tuple[Sked, list[str]]:
    """The sked with all that is known of it, and notes for the operator."""
    read_result = ReadResult.joined(files(profile, profile.path(query), query, span))
    return sked_with(profile, read_result, query, span)


def sked_with(
    profile: Profile, found: ReadResult, query: Query, span: Span, until_s: float = math.inf
) -> tuple[Sked, list[str]]:
    """The same as `sked_of`, where the query's files have been read already."""
    path = profile.path(query)
    sked = informed(profile, replace(path, readings=tuple(found.readings)), query, span, until_s)
    notes = caveats(profile, sked, query, span) + found.notes
    # Where the files gave nothing and have said why, there is no more to say.
    is_explained = bool(found.notes) and not found.readings
    if query.readings and not is_explained and not _has_a_reading_near(sked, span):
        names = " or ".join(query.readings)
        notes.append(f"No reading in {names} is near enough to these times to count.")
    return sked, notes


def informed(
    profile: Profile,
    sked: Sked,
    query: Query,
    span: Span,
    until_s: float = math.inf,
    *,
    may_thin: bool = False,
) -> Sked:
    """The sked with its ionosphere, its memory, and the stored readings up to `until_s`.

    The memory has only the passes that were over by then, and by the span's start. A monitor,
    which asks again at every decode, gives `may_thin` to leave out a contest's older readings.
    """
    site = placed(look_up(query.tec_site, profile.book)) if query.tec_site else None
    readings = list(sked.readings)
    if profile.stored:
        first_s, last_s = reach(span)
        readings = evidence.with_stored(sked, first_s, min(last_s, until_s), readings)
    if may_thin:
        readings = thinned(readings, sked)
    sked = replace(
        sked,
        ionosphere=ionosphere.gather(
            sked, query, span, site, cached=profile.stored, as_of_s=profile.as_of_s
        ),
        readings=evidence.as_known(readings, sked, partial(profile.in_book, query)),
    )
    if not profile.stored:
        return sked
    return replace(sked, memory=memory.of(sked.readings, span, min(until_s, profile.as_of_s)))


def files(profile: Profile, sked: Sked, query: Query, span: Span) -> list[ReadResult]:
    """What each of the query's files of readings holds around the span."""
    if not query.readings:
        return []
    # Imported late, since it brings the reader of every log, and few commands are given one.
    from emetui.formats.readings import read_readings

    read_results = []
    for path in query.readings:
        read_result = read_readings(path, profile.listener(sked, query), reach(span), time.time())
        has_only_angles = all(reading.kind.is_angle for reading in read_result.readings)
        if read_result.readings and has_only_angles and not sked.is_linear:
            raise InputError("a circular signal has no angle, so these readings cannot be used")
        read_results.append(read_result)
    return read_results


def _has_a_reading_near(sked: Sked, span: Span) -> bool:
    first_s = span.start_s - FADED_S
    last_s = span.end_s + FADED_S
    return any(first_s < reading.t < last_s for reading in sked.readings)
