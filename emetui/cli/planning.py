"""The commands that plan: each runs one of `studies/`."""

import time
from argparse import Namespace

import numpy as np

from emetui.cli.job import prepare, query_of
from emetui.cli.terminal import Terminal
from emetui.core.plan.month import month
from emetui.core.polarity import DEFAULT_MARGIN_DB
from emetui.core.span import DAY
from emetui.errors import InputError
from emetui.formats.quantities import parse_number
from emetui.query.profile import Profile
from emetui.render import words
from emetui.studies import bands, heard, matrix, moon, rose, who, windows, world


def _top(args: Namespace, default: int) -> int:
    return int(parse_number(args.top, "--top", 1, 100_000)) if args.top else default


def run_windows(args: Namespace) -> None:
    job, top = prepare(args, 30 * DAY), _top(args, 10_000)
    wishes = windows.parse_wishes(args.slot or "", args.hours or "", args.weekends, job.zone)
    if job.zone and not args.tz and (args.hours or args.weekends):
        job.notes.append(f"From settings.toml: tz {job.zone}.")
    sked, out, home_first = job.sked, job.out, not args.second
    with out.progress() as progress:
        found, why_none = windows.plan(sked, job.span, wishes, progress)
    found = [one for one in found if one.rank <= top]
    if args.sort != "time":
        found.sort(key=lambda one: one.rank)
    if args.proposal:
        out.show([(windows.proposal(one, home_first), "")] for one in found[: _top(args, 1)])
    elif out.format == "ics":
        out.write([windows.calendar(found, sked, home_first, time.time()).decode()] * bool(found))
    else:
        title = f"{words.path_title(sked)}{words.basis(sked)}; best {words.duration(wishes.slot_s)}"
        lines = [[(f"{title}, UTC", "strong")], windows.header(sked, job.zone)]
        lines += [*windows.lines(found, out.width, job.zone), windows.key(sked), []]
        lines += windows.month_strip(windows.month(sked, job.span), out.width)
        out.listing(lines, found, windows.FIELDS)
    out.notes([*job.notes, *([] if found else [why_none])])


def run_who(args: Namespace) -> None:
    job = prepare(args, 0, home_only=True)
    span, out = job.span, job.out
    wanted = who.Wanted(span, time.time(), _top(args, 100), args.new)
    with out.progress() as progress:
        found, title = who.find(job.profile, job.query, job.sked, wanted, progress)
    rows = (who.line(one, span, job.zone) for one in found)
    lines = [[(title, "strong")], who.header(span), *rows, who.KEY]
    out.listing(lines, found, who.FIELDS)
    out.notes(job.profile.book.notes + (job.notes if found else [title]))


def run_moon(args: Namespace) -> None:
    job = prepare(args, 30 * DAY, home_only=True)
    found, out = month(job.sked, job.span, job.zone), job.out
    passes, notes = found.passes, job.profile.settings_in_effect(job.sked, job.query)
    if out.format == "ics":
        out.write([moon.calendar(passes, job.sked, time.time()).decode()] * bool(passes))
    else:
        lines = [[(moon.title(job.sked, found), "strong")], moon.header(out.width, job.zone)]
        lines += [moon.line(one, out.width, job.zone) for one in passes]
        lines += moon.key(out.width, job.zone)
        out.result(lines * bool(passes), map(moon.record, passes), moon.FIELDS)
    out.notes(notes if passes else [*notes, moon.NEVER])


def run_map(args: Namespace) -> None:
    job = prepare(args, 0, home_only=len(args.words) < 2)
    out, like = job.out, job.profile.any_dx(job.sked, job.query)
    found = world.world(job.sked, like, job.span.start_s, out.width, out.height - world.FRAME_LINES)
    out.result(world.lines(found, out.width, job.zone), world.records(found), world.FIELDS)
    out.notes(job.notes)


def run_heard(args: Namespace) -> None:
    job = prepare(args, 0, home_only=True)
    with job.out.progress() as progress:
        found = heard.find(job.sked, job.span.start_s, progress)
    advice = heard.for_a_cq(found, job.sked.home.antenna)
    lines = [[(advice, "strong")], heard.HEADER, *map(heard.line, found)]
    job.out.listing(lines, found, heard.FIELDS)
    job.out.notes(job.notes + ["Nobody was heard in the hour before."] * (not found))


def run_bands(args: Namespace) -> None:
    job = prepare(args, 0)
    found, out = bands.compare(job.profile, job.query, job.sked, job.span.start_s), job.out
    out.result(bands.lines(found, out.width, out.height), map(bands.record, found))
    out.notes(job.notes)


def run_rose(args: Namespace) -> None:
    job = prepare(args, 0, home_only=True)
    typed = args.distances.split(",") if args.distances else rose.DISTANCES_KM
    if len(typed) > 5:
        raise InputError("--distances takes up to five, like 1000,3000,6000")
    distances = tuple(parse_number(one, "distance", 10, 19_000, "km") for one in typed)
    found, out = rose.rose(job.sked.home, job.span.start_s, distances), job.out
    out.result(rose.lines(found, out.width, out.height), rose.records(found))
    out.notes(job.notes)


def run_matrix(args: Namespace) -> None:
    profile = Profile.open()
    # The places do not matter here, but a saved home brings its antenna.
    query = profile.with_home(query_of(args, profile, time.time())).with_stand_ins()
    sked, out = profile.path(query), Terminal(args, profile.settings)
    margins_db = np.full(2, sked.fixed_margin_db or DEFAULT_MARGIN_DB)
    grid = matrix.matrix((sked.home.antenna, sked.dx.antenna), margins_db)
    out.result(matrix.lines(grid), matrix.records(grid))
    out.notes(profile.settings_in_effect(sked, query))
