"""Everything that is shown of one query, worked out in one go."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from emetui.core.arrays import runs
from emetui.core.forecast import Forecast, predict
from emetui.core.plan.passes import next_common_moon, pass_end, pass_start
from emetui.core.reading import Kind
from emetui.core.sked import Sked
from emetui.core.span import DAY, MINUTE, Span, whole_minute
from emetui.errors import InputError
from emetui.history.journal import Journal
from emetui.query import evidence, gather
from emetui.query.notes import caveats
from emetui.query.profile import Profile
from emetui.query.query import Query, When

MAX_DAYS = 62


@dataclass(frozen=True, eq=False)
class Question:
    """All that a view is worked out from, so that it can be done on another thread."""

    profile: Profile
    query: Query
    now_s: float
    live: bool
    journal: Journal
    """What was heard, besides what is stored."""
    is_replay: bool

    def informed(self, path: Sked, span: Span) -> Sked:
        """The path with its ionosphere and its readings."""
        # A replay must not know what comes later.
        until_s = self.now_s if self.is_replay else math.inf
        path = replace(path, readings=tuple(self.journal.readings(until_s)))
        sked = gather.informed(self.profile, path, self.query, span, until_s, may_thin=True)
        kept = (one for one in sked.readings if not self.journal.is_left_out(one))
        return replace(sked, readings=tuple(kept))


@dataclass(frozen=True, eq=False)
class View:
    """The forecast, passes and notes that were worked out for a `Question`."""

    question: Question
    span: Span
    forecast: Forecast
    passes: list[slice]
    """The forecast's rows in which both stations have the Moon."""
    notes: list[str]
    present: Forecast | None
    """The next day by the minute, for the monitor, whatever time is being browsed."""
    next_reading_s: float
    """In a replay, when the next stored reading is made."""

    @property
    def sked(self) -> Sked:
        """The stations, with the readings and maps of the span."""
        return self.forecast.sked

    @property
    def query(self) -> Query:
        """What was asked."""
        return self.question.query

    @cached_property
    def sked_now(self) -> Sked:
        """The sked with the readings and maps of the present, whatever time is being browsed."""
        now_s = self.question.now_s
        with suppress(InputError):
            if not self.present and self.forecast.row_at(now_s) is None:
                return self.question.informed(self.sked, Span(now_s, now_s))
        return (self.present or self.forecast).sked

    @cached_property
    def next_moon_s(self) -> float | None:
        """The first common Moon from the end of the span on."""
        return next_common_moon(self.sked, float(self.forecast.t[-1]))

    @cached_property
    def snr_by_minute(self) -> dict[float, int]:
        """The DX's SNRs on this band from any source, in whole dB, by the minute since 1970."""
        heard = (one for one in self.sked.readings if self.sked.is_of_dx(one, Kind.SNR))
        return {one.t // MINUTE: round(one.value) for one in heard}

    def moon_after(self, t: float) -> float | None:
        """The start of the first pass from `t` on."""
        for rows in self.passes:
            start_s = float(self.forecast.t[rows.start])
            if start_s >= t:
                return start_s
        return self.next_moon_s

    def pass_at(self, row: int) -> slice | None:
        """The pass that holds this row, else the next, else the last."""
        last = self.passes[-1] if self.passes else None
        return next((rows for rows in self.passes if row < rows.stop), last)


def view_span(query: Query, now_s: float) -> Span:
    """The times that a query asks for. Refuses more than the app can show."""
    span = query.when.span(now_s)
    span.limit_to(MAX_DAYS, "the app")
    if len(span) > MAX_DAYS * DAY // MINUTE + 1:
        raise InputError("that is too many rows for the app; use a longer --step")
    return span


def build_view(question: Question) -> View:
    """Work out the answer. It reads stored files, and may take a while."""
    query = question.query
    now_s = question.now_s
    path = question.profile.path(query)
    asked = view_span(query, now_s)
    span = _with_whole_passes(asked, path, query.when)
    forecast = _forecast(question, path, span)
    try:
        notes = caveats(question.profile, forecast.sked, query, asked)
    except InputError as error:
        # The app rolls on past any file's end; the next best source takes over, and is shown.
        notes = [str(error)]

    present = None
    if question.live and query.when == When():
        present = forecast
    elif question.live:
        present = _forecast(question, path, Span(whole_minute(now_s), now_s + DAY))

    next_reading_s = math.inf
    if question.is_replay:
        coming = evidence.with_stored(path, now_s, now_s + DAY)
        next_reading_s = min((one.t for one in coming if one.t > now_s), default=math.inf)
    return View(question, span, forecast, runs(forecast.up), notes, present, next_reading_s)


def _with_whole_passes(span: Span, path: Sked, when: When) -> Span:
    """A span from now, widened to the start of this pass and the end of its last."""
    if when.start_s is not None or span.step_s != MINUTE:
        return span
    span = replace(span, start_s=pass_start(path, span.start_s))
    if when.duration_s is not None:
        return span
    last_s = pass_end(path, span.end_s) or span.end_s
    return replace(span, end_s=min(max(last_s, span.end_s), span.end_s + DAY))


def _forecast(question: Question, path: Sked, span: Span) -> Forecast:
    forecast = predict(question.informed(path, span), span.times())
    # Worked out here, so that the screen's thread need not.
    _ = forecast.is_open, forecast.is_clear, forecast.chances, forecast.sun_matters
    return forecast
