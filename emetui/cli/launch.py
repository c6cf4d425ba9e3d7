"""From arguments to a monitor. Whatever is wrong is refused here, before anything is shown."""

from argparse import Namespace
from dataclasses import replace

from emetui.cli.job import query_of
from emetui.core.plan.passes import next_common_moon
from emetui.core.span import DAY, LAST_S, Span
from emetui.errors import InputError
from emetui.formats.quantities import parse_address, parse_number
from emetui.formats.times import parse_time
from emetui.monitor.edits import with_last_path
from emetui.monitor.monitor import Launch
from emetui.monitor.state import State
from emetui.monitor.view import view_span
from emetui.query.profile import Profile
from emetui.shack import rotctld, wsjtx
from emetui.shack.clock import Clock, replay_clock

_REPLAYED_S = 7 * DAY
"""How much further a log is read for a replay."""


def launch_of(args: Namespace, clock: Clock, live: bool) -> Launch:
    if args.speed and not args.replay:
        raise InputError("--speed is for a replay; add --replay TIME")
    now_s = clock.now()
    if args.replay:
        # Not read from its clock, which may be minutes on before the first line is worked out.
        now_s = parse_time(args.replay, now_s)
        Span(now_s, now_s)
        clock = replay_clock(now_s, parse_number(args.speed or "1", "speed", 0, 10_000))
    profile = Profile.open()
    query = with_last_path(query_of(args, profile, now_s), profile, has_band=bool(args.band))
    span = view_span(query, now_s)
    # A station that is still to be asked for must not hide a mistake in the rest.
    sked = profile.path(query.with_stand_ins())
    if query.readings and not query.is_whole:
        raise InputError("--readings belong to one path; give HOME and DX")
    readings, notes = profile.file_readings(
        sked, query, replace(span, end_s=min(span.end_s + _REPLAYED_S * clock.is_replay, LAST_S))
    )
    informed = profile.informed(sked, query, span)
    if query.is_whole and (query.home.tec or query.dx.tec or query.ionex or query.tec_site):
        # A span that rolls on with the clock outruns any file, so only its first Moon is required.
        first_s = next_common_moon(sked, span.start_s) or span.start_s
        profile.caveats(informed, query, span if query.when.start_s else Span(first_s, first_s))
    saved_home = profile.settings.text("home")
    if not args.words and saved_home and query.home.text and not profile.is_home(query.home):
        notes.append(f"This is the last path; your saved home is {saved_home}.")
    state = State(
        profile,
        query,
        now_s,
        clock.is_replay,
        live,
        bell=args.bell or bool(profile.settings.value("bell")),
        home_first=not args.second,
        given=tuple(readings),
    )
    rotator = getattr(args, "rotator", None)
    return Launch(
        state.noting(notes + profile.book.notes[:1]),
        clock,
        parse_address(args.wsjtx, wsjtx.DEFAULT_PORT) if args.wsjtx else None,
        args.map65 or "",
        parse_address(rotator, rotctld.DEFAULT_PORT) if rotator else None,
    )
