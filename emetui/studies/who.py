"""Who can be worked, at one time or in a span."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from emetui.core.forecast import predict
from emetui.core.level import Basis
from emetui.core.plan.passes import whole_pass
from emetui.core.plan.workable import Workable, workable
from emetui.core.sked import Sked
from emetui.core.span import Span, as_datetime, iso, stamp
from emetui.errors import InputError, Progress
from emetui.query import crowds
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.render import words
from emetui.render.export import Fields
from emetui.render.lines import Line
from emetui.store import worked

_PLACE_WIDTH = 12
FIELDS: Fields[Workable] = {
    "call": lambda one: one.station.call,
    "place": lambda one: one.station.place,
    "pol": lambda one: str(one.station.antenna),
    "chance": lambda one: one.chance,
    "margin_db": lambda one: one.spare_db,
    "dx_el_deg": lambda one: one.dx_el_deg,
    "offset_deg": lambda one: one.offset_deg,
    "faraday_sigma_deg": lambda one: one.sigma_deg,
    "best_start_utc": lambda one: iso(one.start_s),
    "margin_assumed": lambda one: int(one.is_assumed),
    "strength_db": lambda one: round(one.strength.db, 1) if one.strength else None,
    "last_heard_utc": lambda one: iso(one.strength.last_heard_s) if one.strength else None,
    "contact_chance": lambda one: one.contact_chance,
}
_RESTS_ON = {
    Basis.NONE: "",
    Basis.USUAL: "usual",
    Basis.MARGIN: "given",
    Basis.LEARNED: "learned",
    Basis.BUDGET: "rigs",
    Basis.HEARD: "decodes",
}


class Wanted(NamedTuple):
    """When to look, and for how many stations."""

    span: Span
    now_s: float
    most: int
    only_new: bool
    """Leave out those already worked on the band."""


def find(
    profile: Profile, query: Query, sked: Sked, wanted: Wanted, progress: Progress
) -> tuple[list[Workable], str]:
    """The best stations, and a line that says what they are or why there are none."""
    span = wanted.span
    left_out = worked.calls(query.band) if wanted.only_new else set()
    tiers = crowds.tiers(profile, query, sked, min(span.start_s, wanted.now_s), left_out)
    if not any(tiers) and not any(profile.book.starting_with()):
        raise InputError(
            "the book is empty; fill it with 'emetui stations add', 'import' or 'learn'"
        )
    found, count = workable(sked, span, tiers, wanted.most, progress)

    when = stamp(span.start_s) + words.local(span.start_s, query.zone)
    echo = sked.to(sked.home)
    if not found and not predict(echo, np.array([span.start_s])).up[0]:
        rise_s = whole_pass(echo, span.start_s)[0]
        if rise_s > span.end_s:
            return [], f"The Moon is not up for you at {when}; it rises at {stamp(rise_s)}."
    if len(span) > 1:
        when += f" for {words.duration(span.end_s - span.start_s)}"
    more = f"; best {len(found)}" if len(found) < count else ""
    whose = "the stations not yet worked" if wanted.only_new else "the stations known"
    return found, f"{when}, {query.band}: Moon up at {count:,} of {whose}{more}."


def header(span: Span) -> Line:
    """The columns' headings. A span has one more than a single time, for the best slot."""
    slot = "  Best slot, UTC" if len(span) > 1 else ""
    return [(f"Call        Place        Ant  Contact SNR by  DX el  Dpol{slot}", "strong")]


def line(path: Workable, span: Span, zone: tzinfo | None) -> Line:
    """One station, to go under `header`."""
    station = path.station
    place = station.place if len(station.place) <= _PLACE_WIDTH else station.locator
    slot = _slot(path.start_s, zone) if len(span) > 1 else ""
    has_room = not (slot and zone)
    return [
        (f"{station.name:11} ", "strong"),
        (f"{place:{_PLACE_WIDTH}} {station.antenna!s:4} ", ""),
        words.contact_cell(path.contact_chance, 7),
        (f" {_RESTS_ON[path.basis]:7}", "" if path.basis.is_own else "dim"),
        (f" {path.dx_el_deg:z5.1f} {path.offset_deg:z5.1f}", ""),
        (slot, "strong"),
        (" heard" if path.tier == crowds.HEARD and has_room else "", "dim"),
    ]


def key(sked: Sked) -> Line:
    """What the chance and the word beside it mean."""
    within = words.minutes(sked.slot_s)
    return [(f"Contact: the chance to complete in {within}. SNR by: what that rests on.", "dim")]


def _slot(start_s: float, zone: tzinfo | None) -> str:
    if zone:
        # The month gives way to the local time.
        return f"  {as_datetime(start_s):%a %d %H:%M}{words.local(start_s, zone)}"
    return f"  {words.day_and_clock(start_s)}"
