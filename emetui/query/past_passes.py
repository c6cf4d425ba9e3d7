"""Finding the past pass that a review is of."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

from emetui.core.modes import BANDS_MHZ
from emetui.core.plan.passes import pass_end, pass_start
from emetui.core.reading import LOWEST_READING_EL_DEG, Reading
from emetui.core.sked import Sked
from emetui.core.span import DAY, FIRST_S, LAST_S, MINUTE, Span, whole_minute
from emetui.core.station import Station
from emetui.errors import InputError, Progress
from emetui.formats.readings import cuts_backward
from emetui.query.past import Past, Sources

_MOST_DOUBLINGS = 13
"""Stored readings are searched back a day, then two, then four, and so on this many times."""


def in_span(sources: Sources, span: Span) -> Past | None:
    """What was heard in a span; None if nothing was."""
    readings = Past(sources, span).readings
    if not readings:
        return None
    return _on_band_of(readings[-1], sources, span)


def first_pass(sources: Sources, from_s: float) -> Past | None:
    """Return what was heard from `from_s` to the end of the first pass with readings.

    None if there is no reading within a day of `from_s`.
    """
    readings = Past(sources, _span(from_s, from_s + DAY)).readings
    if not readings:
        return None
    whole = _pass_of(readings[0])
    return _on_band_of(readings[0], sources, _span(from_s, whole.end_s))


def last_pass(sources: Sources, until_s: float, progress: Progress) -> Past | None:
    """The last pass that has readings, up to a time: in the files if any are given, else stored."""
    if sources.query.readings:
        names = sources.query.readings
        last_of_each = [_last_in_file(sources, name, until_s, progress) for name in names]
        last = max(filter(None, last_of_each), key=lambda reading: reading.t, default=None)
    else:
        last = _last_stored(sources, until_s)
    if last is None:
        return None
    whole = _pass_of(last)
    return _on_band_of(last, sources, _span(whole.start_s, min(whole.end_s, until_s)))


def notes_on_files(sources: Sources, span: Span | None, until_s: float) -> list[str]:
    """Return what was left out of the files: in a span, or else in the last part of each."""
    notes = []
    for name in sources.query.readings:
        alone = sources._replace(query=replace(sources.query, readings=(name,)))
        part = span or next(_spans_backward(until_s, cuts_backward(name)))
        for file in Past(alone, part).files:
            notes += file.notes
    return notes


def _last_stored(sources: Sources, until_s: float) -> Reading | None:
    from_s = min(until_s, time.time())
    cuts_s = (from_s - DAY * 2**doublings for doublings in range(_MOST_DOUBLINGS))
    for span in _spans_backward(until_s, cuts_s):
        if readings := Past(sources, span).readings:
            return readings[-1]
    return None


def _last_in_file(
    sources: Sources, name: str, until_s: float, progress: Progress
) -> Reading | None:
    """Return the last reading to review in one file, up to `until_s`; None if it has none.

    A log is searched from its end, a part at a time, since it may be of many years.
    """
    alone = sources._replace(query=replace(sources.query, readings=(name,)))
    refusal = None
    for span in _spans_backward(until_s, cuts_backward(name)):
        progress(f"searching {name}")
        past = Past(alone, span)
        try:
            keys = {reading.key for file in past.files for reading in file.readings}
        except InputError as error:
            # That one part of a log is of no use says nothing of the rest.
            refusal = refusal or error
            continue
        in_file = [one for one in past.readings if (one.original or one).key in keys]
        if in_file:
            return in_file[-1]
    if refusal:
        raise refusal
    return None


def _spans_backward(until_s: float, cuts_s: Iterator[float]) -> Iterator[Span]:
    """Yield spans that cover all time up to `until_s`, the latest first, split at `cuts_s`.

    `cuts_s` should be in descending order; one that is not is skipped.
    """
    last_s = min(until_s, LAST_S)
    for cut_s in cuts_s:
        if FIRST_S < cut_s < last_s:
            yield _span(cut_s, last_s)
            last_s = cut_s
    yield _span(FIRST_S, last_s)


def _span(first_s: float, last_s: float) -> Span:
    """Return a span of which only the ends matter. Its step of a day allows any length."""
    return Span(first_s, min(last_s, LAST_S), step_s=DAY)


def _pass_of(reading: Reading) -> Span:
    """Home's pass that holds a reading, whatever its horizon; a day each way at most."""
    home = Station(reading.home.lat_deg, reading.home.lon_deg, min_el_deg=LOWEST_READING_EL_DEG)
    alone = Sked(home, home)
    last_minute_s = pass_end(alone, reading.t) or math.inf
    end_s = min(last_minute_s + MINUTE, reading.t + DAY)
    return _span(pass_start(alone, whole_minute(reading.t)), max(end_s, reading.t))


def _on_band_of(reading: Reading, sources: Sources, span: Span) -> Past:
    query = sources.query
    if reading.band != query.band:
        query = replace(query, freq_mhz=BANDS_MHZ[reading.band])
    return Past(sources._replace(query=query, any_band=False), span)
