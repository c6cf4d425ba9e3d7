"""The commands that plan: each runs one of `studies/`."""

import math
import os
import time
from argparse import Namespace

import numpy as np

from emetui.cli.job import Job, prepare, query_of
from emetui.cli.terminal import Terminal
from emetui.core.plan.month import month
from emetui.core.plan.windows import Window
from emetui.core.span import DAY, stamp
from emetui.errors import InputError
from emetui.formats.values.quantities import parse_number
from emetui.formats.values.times import named_length_s
from emetui.query import past_passes
from emetui.query.notes import settings_in_effect
from emetui.query.past import Sources
from emetui.query.profile import Profile
from emetui.render import status, words
from emetui.render.lines import Line, wrapped
from emetui.studies import bands, heard, heard_lines, matrix, moon, rose, who, windows, world

_MONTH_S = 30 * DAY


def _top(args: Namespace, default: int) -> int:
    """Return the value of --top: how many of the best results to list."""
    return int(parse_number(args.top, "--top", 1, 100_000)) if args.top else default


def run_windows(args: Namespace) -> None:
    """Print the common Moon windows: as a list, a calendar, or proposals for a chat."""
    job = prepare(args, _MONTH_S)
    out = job.out
    top = _top(args, default=10_000)
    wishes = windows.parse_wishes(args.hours or "", args.weekends, job.zone)
    if job.zone and not args.tz and (args.hours or args.weekends):
        job.notes.append(f"From settings.toml: tz {job.zone}.")

    job.notes.extend(_note_on_span(args))

    with out.progress() as progress:
        ranked, why_none = windows.plan(job.sked, job.span, wishes, progress)
    ranked = [window for window in ranked if window.rank <= top]
    if args.sort != "time":
        ranked.sort(key=lambda window: window.rank)

    home_first = not args.second
    if args.proposal:
        for window in ranked[: _top(args, default=1)]:
            out.show([[(windows.proposal(window, home_first), "")]])
    elif out.format != "ics":
        out.listing(_window_lines(job, ranked), ranked, windows.FIELDS)
    elif ranked:
        out.write([windows.calendar(ranked, job.sked, home_first, time.time()).decode()])
    if not ranked:
        job.notes.append(why_none)
    out.notes(job.notes)


def _note_on_span(args: Namespace) -> list[str]:
    """Return a note where a start like `this weekend` may have been meant as the whole span."""
    length_s = named_length_s(args.start or "")
    if length_s is None or args.end or args.duration:
        return []
    return [f"That searched 30 days from then. Add --duration {length_s / DAY:.0f}d to keep to it."]


def _window_lines(job: Job, ranked: list[Window]) -> list[Line]:
    sked = job.sked
    title = f"{words.path_title(sked)}{words.basis(sked)}; best {words.minutes(sked.slot_s)}"
    return [
        [(f"{title}, UTC", "strong")],
        *windows.header(job.zone),
        *windows.lines(ranked, job.out.width, job.zone),
        windows.key(sked),
        [],
        *windows.month_strip(windows.month(sked, job.span), job.out.width),
    ]


def run_who(args: Namespace) -> None:
    """Print the stations that share the Moon with home, best first."""
    job = prepare(args, duration_s=0, home_only=True)
    out = job.out
    wanted = who.Wanted(job.span, time.time(), most=_top(args, default=100), only_new=args.new)
    with out.progress() as progress:
        workables, title = who.find(job.profile, job.query, job.sked, wanted, progress)
    rows = [who.line(workable, job.span, job.zone) for workable in workables]
    lines = [[(title, "strong")], who.header(job.span), *rows, who.key(job.sked)]
    out.listing(lines, workables, who.FIELDS)
    # With nobody found, the title says why.
    hindsight = status.hindsight(job.sked.readings, job.span.end_s)
    notes = job.notes + hindsight if workables else [title]
    out.notes(job.profile.book.notes + notes)


def run_moon(args: Namespace) -> None:
    """Print home's passes, as a list or a calendar."""
    job = prepare(args, _MONTH_S, home_only=True)
    out = job.out
    regions = moon.parse_regions(args.regions or "")
    moon_month = month(job.sked, job.span, job.zone, regions)
    passes = moon_month.passes
    notes = settings_in_effect(job.profile, job.sked, job.query)
    if out.format != "ics":
        title = f"{moon.title(job.sked)}. {moon.the_best(moon_month, regions)}"
        lines = [*wrapped(title, out.width, "strong"), moon.header(out.width, job.zone)]
        lines += moon.lines(moon_month, out.width, job.zone)
        lines += moon.key(out.width, job.zone)
        out.result(lines if passes else [], map(moon.record, passes), moon.FIELDS)
    elif passes:
        out.write([moon.calendar(passes, job.sked, time.time()).decode()])
    if not passes:
        notes.append(moon.NEVER)
    out.notes(notes)


def run_map(args: Namespace) -> None:
    """Print the map of the world."""
    job = prepare(args, duration_s=0, home_only=len(args.words) < 2)
    out = job.out
    like = job.profile.any_dx(job.sked, job.query)
    world_map = world.world(
        job.sked, like, job.span.start_s, out.width, out.height - world.FRAME_LINES
    )
    lines = world.lines(world_map, out.width, job.zone, in_blocks=out.has_colour and not out.ascii)
    out.result(lines, world.records(world_map), world.FIELDS)
    out.notes(job.notes_without_snr)


def run_heard(args: Namespace) -> None:
    """Print the stations heard in the last hour, the best to call first."""
    job = prepare(args, duration_s=0, home_only=True, hindsight=False)
    with job.out.progress() as progress:
        listener = job.profile.listener(job.sked, job.query)
        stations = heard.find(job.sked, job.periods, listener, job.span.start_s, progress)
    width = job.out.width
    lines = [
        *heard_lines.advice(stations, width),
        *heard_lines.table(stations, width),
        *heard_lines.key(stations, width),
    ]
    job.out.listing(lines, stations, heard.FIELDS)
    if not stations:
        job.notes.append("Nobody was heard in the hour before.")
        job.notes.extend(_last_pass(job))
    job.out.notes(job.notes_without_snr)


def _last_pass(job: Job) -> list[str]:
    """A note of when a station was last heard, in the given files or else in stored readings."""
    if not all(map(os.path.isfile, job.query.readings)):
        return []  # A pipe cannot be read again.
    with job.out.progress() as progress:
        last_pass = past_passes.last_pass(Sources(job.profile, job.query), math.inf, progress)
    readings = last_pass.readings if last_pass else []
    heard_s = [reading.t for reading in readings if reading.kind.was_heard]
    if not heard_s:
        return []
    last_s = heard_s[-1]
    return [f"The last evening on record is {words.day(last_s)}; try --start '{stamp(last_s)}'."]


def run_bands(args: Namespace) -> None:
    """Print one pass on four bands."""
    job = prepare(args, duration_s=0)
    out = job.out
    studies = bands.compare(job.profile, job.query, job.sked, job.span.start_s)
    out.result(bands.lines(studies, out.width, out.height, out.ascii), map(bands.record, studies))
    out.notes(job.notes_without_snr)


def run_rose(args: Namespace) -> None:
    """Print the offset through a pass, to stations all round home."""
    job = prepare(args, duration_s=0, home_only=True)
    out = job.out
    typed = args.distances.split(",") if args.distances else rose.DISTANCES_KM
    if len(typed) > rose.MOST_DISTANCES:
        raise InputError("--distances takes up to five, like 1000,3000,6000")
    distances_km = tuple(parse_number(text, "distance", 10, 19_000, "km") for text in typed)
    offsets = rose.rose(job.sked.home, job.span.start_s, distances_km)
    out.result(rose.lines(offsets, out.width, out.height), rose.records(offsets))
    out.notes(job.notes_without_snr)


def run_matrix(args: Namespace) -> None:
    """Print who hears whom, by offset and Faraday rotation."""
    profile = Profile.open()
    # The places do not matter here, but a saved home brings its antenna.
    query = profile.with_home(query_of(args, profile, time.time())).with_stand_ins()
    sked = profile.path(query)
    out = Terminal(args, profile.settings)
    margins_db = np.full(2, sked.fixed_margin_db)
    grid = matrix.matrix((sked.home.antenna, sked.dx.antenna), margins_db)
    out.result(matrix.lines(grid), matrix.records(grid))
    out.notes(settings_in_effect(profile, sked, query))
