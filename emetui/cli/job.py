"""From a command's arguments to a sked."""

import math
import time
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from datetime import tzinfo
from typing import TYPE_CHECKING, NamedTuple

from emetui.cli.terminal import Terminal
from emetui.core.level import Basis
from emetui.core.periods.read_result import ReadResult
from emetui.core.sked import Sked
from emetui.core.span import DAY, MINUTE, Span
from emetui.query import gather
from emetui.query.notes import notes_on_rigs, settings_in_effect
from emetui.query.profile import Profile
from emetui.query.query import Query, parse_query

if TYPE_CHECKING:
    from emetui.core.periods.records import Period


def query_of(args: Namespace, profile: Profile, now_s: float) -> Query:
    """Return the query that the arguments ask. If only one station is named, it is the DX."""
    home = args.words[-2] if len(args.words) > 1 else ""
    dx = args.words[-1] if args.words else ""
    query = parse_query({**vars(args), "home": home, "dx": dx}, now_s)
    mirror = query.map65_mirror or bool(profile.settings.value("map65_mirror"))
    zone = query.zone or profile.settings.value("tz")
    if str(zone) == "UTC":
        zone = None
    return replace(query, zone=zone, map65_mirror=mirror)


class Job(NamedTuple):
    """All that a command needs in order to print its result."""

    profile: Profile
    query: Query
    sked: Sked
    span: Span
    out: Terminal
    notes: list[str]
    periods: "Sequence[Period]"
    """The T/R periods read from the logs that were given, in order of time."""

    @property
    def zone(self) -> tzinfo | None:
        """The time zone to show beside UTC, if any."""
        return self.query.zone

    @property
    def notes_without_snr(self) -> list[str]:
        """The notes without those on rigs and assumed noise, for a result that shows no SNR."""
        if self.sked.level_basis is not Basis.BUDGET:
            return self.notes
        on_rigs = notes_on_rigs(self.profile, self.sked, self.query)
        return [note for note in self.notes if note not in on_rigs]


def prepare(
    args: Namespace,
    duration_s: float = DAY,
    *,
    home_only: bool = False,
    piped_width: int = 80,
    hindsight: bool = True,
) -> Job:
    """Read the arguments and the files into a `Job`. Bad input is refused here, before any output.

    `duration_s` is the span's length if the arguments give none. With `home_only`, the one station
    named is home and there is no DX. Without `hindsight`, nothing counts that was heard after the
    span's first minute.
    """
    profile = Profile.open()
    now_s = time.time()
    query = query_of(args, profile, now_s)
    if home_only:
        query = profile.home_alone(query.named(home=query.dx.name))
    out = Terminal(args, profile.settings, piped_width)
    span = query.when.span(now_s, duration_s)
    if hindsight:
        until_s = math.inf
        read_result = ReadResult.joined(gather.files(profile, profile.path(query), query, span))
    else:
        # Imported late, since `now` should start quickly.
        from emetui.query.past import known_by

        until_s = span.start_s + MINUTE - 1
        read_result = known_by(profile, query, until_s)
    sked, notes = gather.sked_with(profile, read_result, query, span, until_s)
    notes += settings_in_effect(profile, sked, query)
    return Job(profile, query, sked, span, out, notes, read_result.periods)
