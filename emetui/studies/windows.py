"""Windows as text, records, a calendar and a proposal for a chat."""

from collections.abc import Sequence
from datetime import tzinfo

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.budget.decoding import best_submode, threshold_db
from emetui.core.budget.sky import from_408_mhz
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.forecast import Forecast, predict
from emetui.core.level import Basis
from emetui.core.plan.passes import next_common_moon, pass_end
from emetui.core.plan.windows import Window, Wishes, find_windows
from emetui.core.sked import Sked
from emetui.core.span import DAY, MINUTE, Span, as_datetime, iso, stamp
from emetui.errors import InputError, Progress
from emetui.formats.values.times import parse_hours
from emetui.render import words
from emetui.render.calendar import Appointment, calendar_bytes
from emetui.render.export import Fields
from emetui.render.lines import Line, clean

SUN_MATTERS_DB = 1.0
"""The Sun is worth a warning once it costs this much."""
_MOST_REASONS = 3
_WIDTH_BEFORE_REASONS = 55
FIELDS: Fields[Window] = {
    "start_utc": lambda one: iso(one.start_s),
    "end_utc": lambda one: iso(one.end_s),
    "best_start_utc": lambda one: iso(one.best_start_s),
    "best_end_utc": lambda one: iso(one.best_end_s),
    "chance": lambda one: one.chance,
    "rank": lambda one: one.rank,
    "margin_db": lambda one: one.spare_db,
    "faraday_sigma_deg": lambda one: one.sigma_deg,
    "distance_km": lambda one: one.distance_km,
    "tsky_k": lambda one: one.tsky_k,
    "degradation_db": lambda one: one.degradation_db,
    "sun_sep_deg": lambda one: one.sun_sep_deg,
    "reason": lambda one: reason(one),
    "merit_db": lambda one: one.merit_db,
    "mode": lambda one: one.sked.submode.label,
    "contact_chance": lambda one: one.contact_chance,
}


def parse_wishes(hours: str, weekends: bool, zone: tzinfo | None) -> Wishes:
    """The operator's wishes, from the text of the options."""
    return Wishes(parse_hours(hours) if hours else None, weekends, zone)


def plan(sked: Sked, span: Span, wishes: Wishes, progress: Progress) -> tuple[list[Window], str]:
    """The windows; and why there are none, if there are none."""
    found = find_windows(sked, span, wishes, progress)
    if found and all(window.short for window in found) and sked.slot_s > MINUTE:
        longest = max(window.end_s - window.start_s for window in found) / MINUTE
        raise InputError(
            f"the slot is longer than any window; the longest has {longest:.0f} minutes"
        )
    if found:
        return found, ""
    next_s = next_common_moon(sked, span.start_s)
    if next_s is not None and next_s <= span.end_s:
        return [], "No common Moon has room for the slot in the hours and days asked for."
    later = "" if next_s is None else f"; the next is at {stamp(next_s)}"
    return [], f"No common Moon from {stamp(span.start_s)} to {stamp(span.end_s)}{later}."


def reason(window: Window) -> str:
    """A few words on a window's best slot: warnings first, then what speaks for it."""
    reasons = [text for text, holds in _findings(window).items() if holds]
    return ", ".join(reasons[:_MOST_REASONS]) or "average"


def _findings(window: Window) -> dict[str, bool]:
    """All that might be said, in order of weight, and whether it holds.

    The limits are assumed. They only choose the words, and play no part in the ranking.
    """
    sked = window.sked
    is_likely = window.contact_chance >= 0.9
    may_be_one_way = not is_likely and not sked.is_microwave
    are_fixed = sked.home.antenna.is_fixed and sked.dx.antenna.is_fixed
    # In the units of 408 MHz, so that one limit serves all the bands where the sky matters.
    sky_408_k = window.tsky_k / from_408_mhz(sked.freq_mhz) if sked.freq_mhz < 900 else np.nan
    smear_hz = np.array(window.smear_hz)
    best_mode = best_submode(sked.submode, window.smear_hz)
    mode_gain_db = float(threshold_db(sked.submode, smear_hz) - threshold_db(best_mode, smear_hz))
    return {
        f"SUN {window.sun_sep_deg:.0f} deg away": window.sun_loss_db > SUN_MATTERS_DB,
        f"try {best_mode.label}": mode_gain_db > 1,
        "ground gain": window.ground_db > 2,
        "short": window.short,
        "low Moon": window.lower_el_deg < 5,
        "noisy sky": sky_408_k > 45,
        "one-way risk": are_fixed and window.off_square_deg > 30 and may_be_one_way,
        "apogee": window.distance_km > 396_000,
        "good Dpol": are_fixed and window.off_square_deg < 10,
        "low spread": window.smear_hz < 10 and sked.freq_mhz > 5000,
        "perigee": window.distance_km < 370_000,
        "quiet sky": sky_408_k < 25,
        "polarity fits": sked.is_linear and is_likely and window.sigma_deg <= UNSURE_SIGMA_DEG,
    }


def header(zone: tzinfo | None) -> list[Line]:
    """The columns' headings."""
    local = " Local    " if zone else ""
    return [[(f"  # Best slot             {local} Common Moon Contact  Dgrd  Why", "strong")]]


def key(sked: Sked) -> Line:
    """What the chance means, and what it rests on."""
    if sked.basis is Basis.NONE:
        return [("A chance needs both rigs, or decodes. These are in order of conditions.", "dim")]
    text = f"Contact: the chance to complete in the slot{words.assumption(sked.basis, sked)}"
    if sked.basis is Basis.LEARNED and sked.learned:
        text += f", by the learned {sked.learned.strength}"
    return [(f"{text}.", "dim")]


def lines(windows: Sequence[Window], width: int, zone: tzinfo | None) -> list[Line]:
    """A line for each window, to go under `header`."""
    return [_line(window, width, zone) for window in windows]


def _line(window: Window, width: int, zone: tzinfo | None) -> Line:
    length_s = window.end_s - window.start_s
    if length_s >= DAY:
        edges = f"{words.duration(length_s)} long"
    else:
        edges = f"{words.clock(window.start_s)}-{words.clock(window.end_s)}"
    slot = f"{words.clock(window.best_start_s)}-{words.clock(window.best_end_s)}"
    local = f" {as_datetime(window.best_start_s, zone):%a %H:%M}" if zone else ""

    why = reason(window)
    while len(why) > width - _WIDTH_BEFORE_REASONS - len(local) and "," in why:
        why, _, _last = why.rpartition(",")

    return [
        (f"{window.rank:3} ", ""),
        (f"{words.day(window.best_start_s)} {slot}", "strong"),
        (f"{local} {edges:11}", ""),
        words.contact_cell(window.contact_chance, 8),
        (f" {window.degradation_db:z5.1f}  ", ""),
        (why, "warn" if window.sun_loss_db > SUN_MATTERS_DB else "dim"),
    ]


def proposal(window: Window, home_first: bool) -> str:
    """One line that proposes the window's best slot, to paste into a chat."""
    sked = window.sked
    home, dx = sked.ends
    calls = f"{dx.call} de {home.call}: " if dx.call and home.call else ""
    turn = "first" if home_first else "second"
    # Only what home knows of itself is stated: the DX's antenna is most often just assumed.
    text = (
        f"{calls}EME sked? {as_datetime(window.best_start_s):%a %d %b %Y %H:%M}-"
        f"{words.clock(window.best_end_s)} UTC, {words.megahertz(sked.freq_mhz)} MHz "
        f"{sked.submode.label}. I send {turn}, from {words.station(home)}, pol {home.antenna}."
    )
    # A chance that assumes a level is no promise to make to a stranger.
    if window.basis.is_own:
        text += f" Forecast: {words.chance(window.contact_chance)} to complete."
    return clean(text)


def calendar(windows: list[Window], sked: Sked, home_first: bool, now_s: float) -> bytes:
    """An iCalendar file with an event for the best slot of each window."""
    return calendar_bytes([_appointment(window, sked, home_first) for window in windows], now_s)


def _appointment(window: Window, sked: Sked, home_first: bool) -> Appointment:
    # The pass's end identifies the event, so that a later export replaces it though the slot moves.
    end_s = pass_end(sked, window.best_start_s + MINUTE - 1) or window.best_start_s // DAY
    moon = f"{words.day_and_clock(window.start_s)} to {words.day_and_clock(window.end_s)} UTC"
    rank = f"Rank {window.rank}: {reason(window)}."
    return Appointment(
        f"{sked.home.locator} {sked.dx.locator} {sked.freq_mhz} {end_s}",
        window.best_start_s,
        window.best_end_s,
        f"EME {sked.dx.name} {words.megahertz(sked.freq_mhz)} MHz",
        [proposal(window, home_first), f"Common Moon {moon}.", rank],
    )


# The month's strip

_STRIP_NAME_WIDTH = 17
_DAY_WIDTH = 2
_BARS = (("_", "dead"), (".", "poor"), ("-", "fair"), ("=", "good"), ("#", "good"))
_GREATEST_DECLINATION_DEG = 29
_APOGEE_KM = 407_000
_PERIGEE_KM = 356_000
_MILDEST_WORST_DGRD_DB = -2.5
"""The Dgrd bars span at least this, which is what distance alone can cost.

So a month of slight changes does not look like a wild one.
"""


def month(sked: Sked, span: Span) -> Forecast:
    """A forecast with one row for each of the span's days, at noon."""
    days = np.arange(span.start_s // DAY, span.end_s // DAY + 1)
    return predict(sked, (days + 0.5) * DAY)


def month_strip(days: Forecast, width: int, from_s: float = 0) -> list[Line]:
    """Declination, distance and degradation by day, as bars; the higher the better.

    If not all the days fit, those around `from_s` are shown.
    """
    room = (width - _STRIP_NAME_WIDTH - 1) // _DAY_WIDTH
    centred = (days.row_at(from_s) or 0) - room // 2
    first = max(min(centred, len(days) - room), 0)
    rows = slice(first, first + room)

    worst_db = min(float(days.degradation_db.min()), _MILDEST_WORST_DGRD_DB)
    above_lowest_deg = days.declination_deg[rows] + _GREATEST_DECLINATION_DEG
    shares = {
        "High declination": above_lowest_deg / (2 * _GREATEST_DECLINATION_DEG),
        "Near perigee": (_APOGEE_KM - days.distance_km[rows]) / (_APOGEE_KM - _PERIGEE_KM),
        "Low Dgrd": 1 - days.degradation_db[rows] / worst_db,
    }
    strip = [_dates(days.t[rows])]
    for name, share in shares.items():
        strip.append([(name.ljust(_STRIP_NAME_WIDTH), "dim"), *_bars(share)])
    marks = " ".join(mark for mark, _ in _BARS)
    strip.append([(" " * _STRIP_NAME_WIDTH + f"By day, from worst to best: {marks}", "dim")])
    return strip


def _dates(t: Floats) -> Line:
    """Every other day's number, and the name of each new month."""
    first, *later = [as_datetime(noon_s) for noon_s in t[::2]]
    text = f"{first:%b %Y}".ljust(_STRIP_NAME_WIDTH) + f"{first.day:<4}"
    for date in later:
        text += f"{date:%b} " if date.day <= 2 else f"{date.day:<4}"
    return [(text, "dim")]


def _bars(shares: Floats) -> Line:
    """A bar for each share, from 0 for the worst to 1 for the best."""
    levels = np.clip(shares * len(_BARS), 0, len(_BARS) - 1).astype(int)
    bars = [_BARS[level] for level in levels]
    return [(mark * _DAY_WIDTH, role) for mark, role in bars]
