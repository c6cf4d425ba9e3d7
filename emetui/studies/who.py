"""Who can be worked, at one time or in a span."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from emetui.core.forecast import predict
from emetui.core.plan.passes import whole_pass
from emetui.core.plan.workable import Workable, workable
from emetui.core.sked import Sked
from emetui.core.span import Span, iso, stamp
from emetui.errors import InputError, Progress
from emetui.query import crowds
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.render import words
from emetui.render.export import Fields
from emetui.render.lines import Line
from emetui.store import worked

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
}
KEY: Line = [("Margin: dB to spare; ? is assumed, with no rigs or decodes to go by.", "dim")]


class Wanted(NamedTuple):
    span: Span
    now_s: float
    most: int
    only_new: bool


def find(
    profile: Profile, query: Query, sked: Sked, wanted: Wanted, progress: Progress
) -> tuple[list[Workable], str]:
    """The best stations, and a line that says what they are or why there are none."""
    span, echo = wanted.span, sked.to(sked.home)
    left_out = worked.calls(query.band) if wanted.only_new else set()
    tiers = crowds.tiers(profile, query, sked, min(span.start_s, wanted.now_s), left_out)
    if not any(tiers) and not any(profile.book.starting_with()):
        raise InputError("the book is empty; fill it with 'emetui stations add' or 'import'")
    found, count = workable(sked, span, tiers, wanted.most, progress)
    when = stamp(span.start_s) + words.local(span.start_s, query.zone)
    if not found and not predict(echo, np.array([span.start_s])).up[0]:
        rise_s = whole_pass(echo, span.start_s)[0]
        if rise_s > span.end_s:
            return [], f"The Moon is not up at home at {when}; it rises at {stamp(rise_s)}."
    when += f" for {words.duration(span.end_s - span.start_s)}" * (len(span) > 1)
    more = f"; best {len(found)}" * (len(found) < count)
    whose = "the stations not yet worked" if wanted.only_new else "the stations known"
    return found, f"{when}, {query.band}: Moon up at {count:,} of {whose}{more}."


def header(span: Span) -> Line:
    slot = "  Best 30m from, UTC" * (len(span) > 1)
    return [(f"Call        Place        Ant  Chance Margin  DX el  Dpol{slot}", "strong")]


def line(one: Workable, span: Span, zone: tzinfo | None) -> Line:
    station, place = one.station, one.station.place
    slot = f"  {words.day_and_clock(one.start_s)}" * (len(span) > 1)
    if slot and zone:
        slot = slot[:8] + slot[12:] + words.local(one.start_s, zone)
    return [
        (f"{station.name:11} ", "strong"),
        (f"{place if len(place) <= 12 else station.locator:12} {station.antenna!s:4} ", ""),
        words.chance_cell(one.chance, one.has_odds, 6),
        (f" {one.spare_db:+z6.1f}{'?' if one.is_assumed else ' '}", ""),
        (f" {one.dx_el_deg:z5.1f} {one.offset_deg:z5.1f}", ""),
        (slot, "strong"),
        (" heard" * (one.tier == crowds.HEARD and not (slot and zone)), "dim"),
    ]
