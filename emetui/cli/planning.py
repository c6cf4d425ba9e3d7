"""`windows`, `who`, `bands`, `rose` and `matrix`."""

import time
from argparse import Namespace
from dataclasses import replace

import numpy as np

from emetui.cli.job import prepare, request_of
from emetui.cli.terminal import Terminal
from emetui.core.plan import studies
from emetui.errors import InputError
from emetui.formats.quantities import parse_number
from emetui.render import studies as drawn
from emetui.render import windows as shown
from emetui.render import words
from emetui.services.desk import Desk
from emetui.services.studies import parse_wishes, plan_windows, study_bands, who_can_i_work


def _top(args: Namespace, default: int) -> int:
    return int(parse_number(args.top, "--top", 1, 100_000)) if args.top else default


def windows(args: Namespace) -> None:
    wishes, top = parse_wishes(args.slot or "", args.hours or "", args.weekends), _top(args, 10_000)
    job = prepare(args, "30d")
    sked, out, home_first = job.sked, job.terminal, not args.second
    with out.progress() as progress:
        found, why_none = plan_windows(sked, job.span, wishes, lambda done: progress(f"{done:.0%}"))
    best = sorted(found, key=lambda window: window.rank)[:top]
    found = sorted(best, key=lambda window: window.start_s) if args.sort == "time" else best
    if args.proposal:
        out.show([(shown.proposal(w, sked, home_first), "")] for w in found[: _top(args, 1)])
    elif out.format == "ics":
        out.write([shown.calendar(found, sked, home_first, time.time()).decode()] if found else [])
    elif out.format != "text":
        out.result([], (shown.window_record(window, sked) for window in found), shown.FIELDS)
    elif found:
        title = words.path_title(sked) + words.basis(sked)
        title += f"; best {words.duration(wishes.slot_s)}, UTC"
        out.show([[(title, "strong")], shown.HEADER])
        out.show(shown.window_line(window, sked, out.width) for window in found)
        out.show([[(shown.KEY, "dim")], []])
        out.show(shown.month_strip(studies.month(sked, job.span), out.width))
    out.notes([*job.notes, *([] if found else [why_none])])


def who(args: Namespace) -> None:
    job = prepare(args, "0m", home_only=True)
    t, out = job.span.start_s, job.terminal
    with out.progress() as progress:
        found, title = who_can_i_work(job.desk, job.request, job.sked, t, _top(args, 100), progress)
    lines = [[(title, "strong")], drawn.WHO_HEADER, *map(drawn.who_line, found)]
    out.result(lines if found else [], map(drawn.who_record, found), drawn.WHO_FIELDS)
    out.notes(job.desk.book.notes + (job.notes if found else [title]))


def bands(args: Namespace) -> None:
    job = prepare(args, "0m")
    found, out = study_bands(job.desk, job.request, job.sked, job.span.start_s), job.terminal
    out.result(drawn.bands_lines(found, out.width, out.height), map(drawn.band_record, found))
    out.notes(job.notes)


def rose(args: Namespace) -> None:
    job = prepare(args, "0m", home_only=True)
    distances: tuple[float, ...] = studies.ROSE_DISTANCES_KM
    if args.distances:
        typed = args.distances.split(",")
        distances = tuple(parse_number(one, "distance", 10, 19_000, "km") for one in typed)
        if len(distances) > 5:
            raise InputError("--distances takes up to five, like 1000,3000,6000")
    home, out = job.sked.home, job.terminal
    t, petals = studies.rose(home, job.span.start_s, distances)
    out.result(
        drawn.rose_lines(home, t, petals, out.width, out.height), drawn.rose_records(t, petals)
    )
    out.notes(job.notes)


def matrix(args: Namespace) -> None:
    desk = Desk.open()
    # The places do not matter here, but a saved home brings its antenna.
    request = replace(request_of(args), home=desk.settings.text("home")).with_stand_ins()
    sked = desk.path(request)
    grid = studies.matrix(sked.home, sked.dx, np.full(2, sked.fixed_margin_db))
    out = Terminal(args, desk.settings)
    out.result(drawn.matrix_lines(grid), drawn.matrix_records(grid))
    out.notes(desk.settings_in_effect(sked, request))
