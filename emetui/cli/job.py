"""From a command's arguments to a sked."""

import time
from argparse import Namespace
from dataclasses import dataclass, fields, replace

from emetui.cli.terminal import Terminal
from emetui.core.rotation import readings_near
from emetui.core.sked import Sked
from emetui.core.span import Span
from emetui.services.desk import Desk
from emetui.services.request import Request


def request_of(args: Namespace) -> Request:
    """One station alone is the DX."""
    given = {field.name: getattr(args, field.name, None) for field in fields(Request)}
    given["ionex"] = tuple(given["ionex"] or ())
    given["home"], given["dx"] = ["", "", *args.words][-2:]
    return Request(**{name: value for name, value in given.items() if value})


@dataclass(frozen=True)
class Job:
    desk: Desk
    request: Request
    sked: Sked
    span: Span
    terminal: Terminal
    notes: list[str]


def prepare(
    args: Namespace, duration: str = "24h", *, home_only: bool = False, piped_width: int = 80
) -> Job:
    """Everything that can be refused is refused here, before any output."""
    desk, request = Desk.open(), request_of(args)
    if home_only:
        request = replace(request, home=request.dx, dx=request.dx or desk.settings.text("home"))
    terminal = Terminal(args, desk.settings, piped_width)
    sked = desk.path(request)
    span = request.span(time.time(), duration)
    sked = desk.informed(sked, request, span)
    notes = desk.check_coverage(sked, request, span) + desk.settings_in_effect(sked, request)
    if request.readings and not readings_near(sked, span.start_s, span.end_s):
        notes.append(f"No reading in {request.readings} is near enough to these times to count.")
    return Job(desk, request, sked, span, terminal, notes)
