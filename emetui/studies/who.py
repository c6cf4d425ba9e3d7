"""Who in the book can be worked at one time."""

from collections.abc import Callable

import numpy as np

from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.forecast import predict
from emetui.core.modes import band_name
from emetui.core.plan.passes import whole_pass
from emetui.core.plan.workable import Workable, workable
from emetui.core.sked import Sked
from emetui.core.span import stamp
from emetui.errors import InputError
from emetui.query.profile import Profile
from emetui.query.query import Query
from emetui.render.export import Record
from emetui.render.lines import Line

FIELDS = (
    "call",
    "place",
    "pol",
    "chance",
    "margin_db",
    "dx_el_deg",
    "offset_deg",
    "faraday_sigma_deg",
)
HEADER: Line = [
    ("Call          Place        Pol  Chance  Spare  dxEl  Offset  Faraday doubt", "strong")
]


def find(
    profile: Profile, query: Query, sked: Sked, t: float, most: int, progress: Callable[[str], None]
) -> tuple[list[Workable], str]:
    """The best stations, and a line that says what they are or why there are none."""
    here = predict(sked.to(sked.home), np.array([t]))
    if next(profile.book.starting_with(), None) is None:
        raise InputError("the book is empty; fill it with 'emetui stations add' or 'import'")
    if not here.up[0]:
        rise_s = whole_pass(here.sked, t)[0]
        return [], f"The Moon is not up at home at {stamp(t)}; it rises at {stamp(rise_s)}."
    band = band_name(sked.freq_mhz)
    entries = (entry for entry in profile.book.starting_with() if entry.call != sked.home.call)
    stations = (profile.booked(entry, query) for entry in entries)
    found, count = workable(here, stations, most, lambda seen: progress(f"{seen:,} stations"))
    more = f"; best {len(found)}" * (len(found) < count)
    return found, f"{stamp(t)}, {band}: Moon up at {count:,} of the book's stations{more}."


def record(one: Workable) -> Record:
    who = one.station.call, one.station.place, str(one.station.antenna)
    figures = one.chance, one.spare_db, one.dx_el_deg, one.offset_deg, one.sigma_deg
    return dict(zip(FIELDS, (*who, *figures), strict=True))


def line(one: Workable) -> Line:
    station = one.station
    guess = " (a guess)" * (one.sigma_deg > UNSURE_SIGMA_DEG)
    return [
        (f"{station.call:13} ", "strong"),
        (
            f"{station.place[:12]:12} {station.antenna!s:4} {one.chance:6.0%}",
            "",
        ),
        (f" {one.spare_db:+z6.1f} {one.dx_el_deg:z5.1f} {one.offset_deg:z7.1f}", ""),
        (f"  +-{one.sigma_deg:.0f}{guess}", "dim"),
    ]
