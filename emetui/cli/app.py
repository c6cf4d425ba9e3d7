"""Starting the full-screen app."""

import sys
from argparse import Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from emetui.cli.job import request_of
from emetui.cli.startup import lasting_objects
from emetui.cli.terminal import ascii_is_wanted, colour_is_wanted
from emetui.core.plan.passes import next_common_moon
from emetui.core.span import Span
from emetui.errors import InputError
from emetui.formats.quantities import parse_address, parse_number
from emetui.formats.times import parse_time
from emetui.services.desk import Desk
from emetui.services.request import Request
from emetui.services.view import path_key, view_span
from emetui.shack import rotctld, wsjtx
from emetui.shack.clock import Clock, replay_clock

if TYPE_CHECKING:
    from emetui.tui.app import EmetuiApp


def app(args: Namespace, live: bool = False) -> int:
    with lasting_objects():
        built = build_app(args, Clock(), live)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            "the app needs a terminal (ssh -t); for a pipe use 'emetui table' or 'now'"
        )
    return built.run_in_terminal()


def live(args: Namespace) -> int:
    return app(args, live=True)


def build_app(args: Namespace, clock: Clock, live: bool) -> "EmetuiApp":
    """Whatever is wrong on the command line is refused here, before the screen is taken."""
    from emetui.tui.app import EmetuiApp
    from emetui.tui.launch import Launch

    if args.speed and not args.replay:
        raise InputError("--speed is for a replay; add --replay TIME")
    if args.replay:
        start_s = parse_time(args.replay, clock.now())
        Span(start_s, start_s)
        clock = replay_clock(start_s, parse_number(args.speed or "1", "speed", 0, 10_000))
    desk = Desk.open()
    request = _completed(request_of(args), desk)
    span = view_span(request, clock.now())
    # A station that is still to be asked for must not hide a mistake in the rest.
    whole = request.with_stand_ins()
    sked = desk.path(whole)
    if request.readings and whole != request:
        raise InputError("--readings belong to one path; give HOME and DX")
    readings, notes = desk.file_readings(sked, request, span)
    held, notes = {path_key(sked): tuple(readings)}, list(notes)
    request, whole = replace(request, readings=""), replace(whole, readings="")
    informed = desk.informed(sked, whole, span)
    if whole == request and (
        request.home_tec or request.dx_tec or request.ionex or request.tec_site
    ):
        # A span that rolls on with the clock outruns any file, so only its first Moon is required.
        first_s = next_common_moon(sked, span.start_s) or span.start_s
        desk.check_coverage(informed, whole, Span(first_s, first_s) if request.is_rolling else span)
    notes += desk.book.notes[:1]
    saved_home = desk.settings.text("home")
    if not args.words and saved_home and request.home.upper() != saved_home.upper():
        notes.append(f"This is the last path; your saved home is {saved_home}. x swaps, h changes.")
    launch = Launch(
        request,
        held,
        notes,
        live=live,
        ascii=ascii_is_wanted(args, desk.settings),
        colour=colour_is_wanted(),
        bell=args.bell or desk.settings.switch("bell"),
        home_first=not args.second,
        wsjtx=parse_address(args.wsjtx, wsjtx.DEFAULT_PORT) if args.wsjtx else None,
        map65=args.map65 or "",
        rotator=parse_address(args.rotator, rotctld.DEFAULT_PORT) if args.rotator else None,
    )
    return EmetuiApp(desk, clock, launch)


def _completed(request: Request, desk: Desk) -> Request:
    """Fill in from the last run what the command line leaves out."""

    def last(key: str) -> str:
        return desk.settings.text("last", key)

    def still_known(station: str) -> str:
        try:
            desk.station(Request(dx=station), "dx", "")
        except InputError:
            return ""
        return station

    request = replace(request, band=request.band or last("band"), mode=request.mode or last("mode"))
    if request.dx:
        return replace(request, home=request.home or still_known(desk.settings.text("home")))
    dx = still_known(last("dx"))
    before = Request(dx=dx, dx_pol=last("dx_pol"), band=last("band"))
    return replace(
        request,
        home=still_known(last("home")) or still_known(desk.settings.text("home")),
        dx=dx,
        dx_pol=request.dx_pol or desk.edited(before, band=request.band).dx_pol,
        duration=request.duration or ("" if request.end else last("duration")),
    )
