"""The planning questions, as the commands and the app both ask them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from emetui.core.forecast import predict
from emetui.core.modes import band_name
from emetui.core.plan.passes import next_common_moon
from emetui.core.plan.studies import STUDY_BANDS, BandStudy, compare_bands, whole_pass
from emetui.core.plan.windows import Window, Wishes, find_windows
from emetui.core.plan.workable import Workable, workable
from emetui.core.sked import Sked
from emetui.core.span import MINUTE, Span, stamp
from emetui.errors import InputError
from emetui.formats.times import parse_hours, parse_step
from emetui.services.desk import Desk
from emetui.services.request import Request


def parse_wishes(slot: str, hours: str, weekends: bool) -> Wishes:
    return Wishes(parse_step(slot or "30m"), parse_hours(hours) if hours else None, weekends)


def plan_windows(
    sked: Sked, span: Span, wishes: Wishes, progress: Callable[[float], None]
) -> tuple[list[Window], str]:
    """The windows; and why there are none, if there are none."""
    found = find_windows(sked, span, wishes, progress)
    if found and all(window.short for window in found) and wishes.slot_s > MINUTE:
        longest = max(window.end_s - window.start_s for window in found) / MINUTE
        raise InputError(
            f"the slot is longer than any window; the longest has {longest:.0f} minutes"
        )
    if found:
        return found, ""
    next_s = next_common_moon(sked, span.start_s)
    if next_s is not None and next_s <= span.end_s:
        return [], "No window has room for the slot in the hours and days asked for."
    later = "" if next_s is None else f"; the next is at {stamp(next_s)}"
    return [], f"No common Moon from {stamp(span.start_s)} to {stamp(span.end_s)}{later}."


def study_bands(desk: Desk, request: Request, sked: Sked, from_s: float) -> list[BandStudy]:
    """Each band with the antennas and rigs that the book gives for it."""
    skeds = {}
    for band in STUDY_BANDS:
        own = band == band_name(sked.freq_mhz)
        on_band = sked if own else desk.path(desk.edited(request, band=band))
        skeds[band] = replace(on_band, ionosphere=sked.ionosphere, readings=sked.readings)
    return compare_bands(skeds, whole_pass(sked, from_s))


def who_can_i_work(
    desk: Desk, request: Request, sked: Sked, t: float, most: int, progress: Callable[[str], None]
) -> tuple[list[Workable], str]:
    """The best stations, and a line that says what they are or why there are none."""
    here = predict(replace(sked, dx=sked.home, readings=()), np.array([t]))
    if next(desk.book.starting_with(), None) is None:
        raise InputError("the book is empty; fill it with 'emetui stations add' or 'import'")
    if not here.up[0]:
        rise_s = whole_pass(here.sked, t)[0]
        return [], f"The Moon is not up at home at {stamp(t)}; it rises at {stamp(rise_s)}."
    band = band_name(sked.freq_mhz)
    entries = (entry for entry in desk.book.starting_with() if entry.call != sked.home.call)
    stations = (desk.equipped(entry, band, request, {}) for entry in entries)
    found, count = workable(here, stations, most, lambda seen: progress(f"{seen:,} stations"))
    more = f"; best {len(found)}" * (len(found) < count)
    return found, f"{stamp(t)}, {band}: Moon up at {count:,} of the book's stations{more}."
