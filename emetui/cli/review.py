"""`review`: a past pass, against what had been expected of it."""

import math
import time
from argparse import Namespace
from dataclasses import replace

from emetui.cli.job import query_of
from emetui.cli.terminal import Terminal
from emetui.core.span import DAY, Span, stamp
from emetui.errors import InputError, Progress
from emetui.formats.logs.livecq import HeardByTheDx
from emetui.formats.text import opened
from emetui.formats.values.times import parse_duration, parse_time
from emetui.query import past_passes
from emetui.query.past import Past, Sources
from emetui.query.profile import Profile
from emetui.query.query import Query, parse_when
from emetui.studies import review, review_lines

_MOST_DAYS = 62


def run(args: Namespace) -> None:
    """Print a chart of what was heard and expected, and how the forecast did."""
    profile = Profile.open()
    now_s = time.time()
    out = Terminal(args, profile.settings)
    if not args.words and not args.readings and profile.settings.home is None:
        raise InputError("no home is saved; to review a log, give HOME --readings FILE")
    sources = Sources(profile, _query(args, profile, now_s), any_band=not args.band)
    for name in sources.query.readings:
        if _is_a_pipe(name):
            raise InputError(f"{name} is a pipe, and a review reads it twice; save it as a file")
    with out.progress() as progress:
        try:
            chosen = _past_to_review(args, sources, now_s, progress)
        except HeardByTheDx:
            if len(args.words) != 1:
                raise
            # The one station that is named can only be meant as the receiver.
            query = sources.query
            sources = sources._replace(query=profile.home_alone(query.named(home=query.dx.name)))
            chosen = _past_to_review(args, sources, now_s, progress)
        reviewed = review.review(chosen, progress) if chosen else None
    if reviewed is None:
        out.listing([], [], review.FIELDS)
        out.notes([_nothing_to_review(args, sources, now_s), *_left_out(args, sources, now_s)])
        return
    out.listing(review_lines.report(reviewed, out.width, out.height), reviewed.rows, review.FIELDS)
    out.notes(reviewed.notes)


def _is_a_pipe(name: str) -> bool:
    with opened(name) as file:
        return not file.seekable()


def _query(args: Namespace, profile: Profile, now_s: float) -> Query:
    """Return the query of a review, without its times.

    A single station in the arguments is home, unless another home is saved: then it is the DX, as
    in the other commands.
    """
    # The times are read apart, since here they look back from the end.
    timeless = Namespace(**{**vars(args), "start": None, "end": None, "duration": None})
    query = query_of(timeless, profile, now_s)
    is_lone = query.home.name is None
    if is_lone and (profile.settings.home is None or profile.is_home(query.dx)):
        return profile.home_alone(query.named(home=query.dx.name))
    if query.dx.name is None:
        return profile.home_alone(query)
    return profile.with_home(query)


def _given_span(args: Namespace, now_s: float) -> Span | None:
    """The span, if the arguments give both of its ends."""
    if args.start and (args.end or args.duration):
        span = replace(parse_when(vars(args), now_s), step_s=DAY).span(now_s)
    elif args.duration:
        end_s = parse_time(args.end or "now", now_s)
        span = Span(end_s - parse_duration(args.duration), end_s, DAY)
    else:
        return None
    span.limit_to(_MOST_DAYS, "a review")
    return span


def _past_to_review(
    args: Namespace, sources: Sources, now_s: float, progress: Progress
) -> Past | None:
    if span := _given_span(args, now_s):
        return past_passes.in_span(sources, span)
    if args.start:
        return past_passes.first_pass(sources, parse_time(args.start, now_s))
    return past_passes.last_pass(sources, _until_s(args, now_s), progress)


def _until_s(args: Namespace, now_s: float) -> float:
    return parse_time(args.end, now_s) if args.end else math.inf


def _left_out(args: Namespace, sources: Sources, now_s: float) -> list[str]:
    """Return the files' notes, which may tell why there is nothing to review."""
    span = _given_span(args, now_s)
    if span is None and args.start:
        start_s = parse_time(args.start, now_s)
        span = Span(start_s, start_s)
    return past_passes.notes_on_files(sources, span, _until_s(args, now_s))


def _nothing_to_review(args: Namespace, sources: Sources, now_s: float) -> str:
    when = ""
    if span := _given_span(args, now_s):
        when = f" from {stamp(span.start_s)} to {stamp(span.end_s)}"
    elif args.start:
        when = f" in the day from {stamp(parse_time(args.start, now_s))}"
    elif args.end:
        when = f" before {stamp(parse_time(args.end, now_s))}"
    return review_lines.nothing(sources, when)
