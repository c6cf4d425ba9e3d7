"""Windows as text, records, a calendar and a proposal for a chat."""

from collections.abc import Sequence
from datetime import tzinfo

import numpy as np

from emetui.core.budget.decoding import best_submode, threshold_db
from emetui.core.budget.sky import from_408_mhz
from emetui.core.chance import UNSURE_SIGMA_DEG
from emetui.core.forecast import Forecast, predict
from emetui.core.plan.passes import next_common_moon, pass_end
from emetui.core.plan.windows import Window, Wishes, find_windows
from emetui.core.sked import Sked
from emetui.core.span import DAY, MINUTE, Span, as_datetime, iso, stamp
from emetui.errors import InputError, Progress
from emetui.formats.times import parse_hours, parse_step
from emetui.render import words
from emetui.render.calendar import Appointment, calendar_bytes
from emetui.render.export import Fields
from emetui.render.lines import Line, clean

SUN_MATTERS_DB = 1.0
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
}


def parse_wishes(slot: str, hours: str, weekends: bool, zone: tzinfo | None) -> Wishes:
    return Wishes(parse_step(slot or "30m"), parse_hours(hours) if hours else None, weekends, zone)


def plan(sked: Sked, span: Span, wishes: Wishes, progress: Progress) -> tuple[list[Window], str]:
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


def month(sked: Sked, span: Span) -> Forecast:
    """One row for each of the span's days, at noon."""
    days = np.arange(span.start_s // DAY, span.end_s // DAY + 1)
    return predict(sked, (days + 0.5) * DAY)


def reason(window: Window) -> str:
    """Warnings first, then what speaks for the slot."""
    sked, smear_hz, is_likely = window.sked, np.array(window.smear_hz), window.chance >= 0.9
    linear = sked.home.antenna.kind == sked.dx.antenna.kind == "fixed"
    # In the units of 408 MHz, so that one threshold serves all the bands where the sky matters.
    sky_408_k = window.tsky_k / from_408_mhz(sked.freq_mhz) if sked.freq_mhz < 900 else np.nan
    best = best_submode(sked.submode, window.smear_hz)
    gain_db = threshold_db(sked.submode, smear_hz) - threshold_db(best, smear_hz)
    findings = {
        f"SUN {window.sun_sep_deg:.0f} deg away": window.sun_loss_db > SUN_MATTERS_DB,
        f"try {best.label}": gain_db > 1,
        "ground gain": window.ground_db > 2,
        "short": window.short,
        "low Moon": window.lower_el_deg < 5,
        "noisy sky": sky_408_k > 45,
        "one-way risk": linear and window.off_square_deg > 30 and not is_likely,
        "apogee": window.distance_km > 396_000,
        "good Dpol": linear and window.off_square_deg < 10,
        "low spread": window.smear_hz < 10 and sked.freq_mhz > 5000,
        "perigee": window.distance_km < 370_000,
        "quiet sky": sky_408_k < 25,
        "polarity fits": sked.is_linear and is_likely and window.sigma_deg <= UNSURE_SIGMA_DEG,
    }
    return ", ".join([text for text, holds in findings.items() if holds][:3]) or "average"


def header(sked: Sked, zone: tzinfo | None) -> Line:
    figure = "Margin" if sked.fixed_margin_db is None else " Merit"
    local = " Local    " * bool(zone)
    return [(f"  # Best slot             {local} Window      Chance {figure} Why", "strong")]


def key(sked: Sked) -> Line:
    text = "Chance is of polarity alone. Merit: dB from the best, with sky, Sun and spread."
    if sked.fixed_margin_db is None:
        text = "Margin: dB to spare, with polarity, fading and the budget's errors counted."
    elif not sked.is_linear:
        text = "A chance needs both rigs, or decodes. Merit: dB from the best slot."
    return [(text, "dim")]


def lines(windows: Sequence[Window], width: int, zone: tzinfo | None) -> list[Line]:
    best_db = next((one.merit_db for one in windows if one.rank == 1), 0)
    return [_line(one, best_db, width, zone) for one in windows]


def _line(window: Window, best_db: float, width: int, zone: tzinfo | None) -> Line:
    edges = f"{words.clock(window.start_s)}-{words.clock(window.end_s)}"
    if window.end_s - window.start_s >= DAY:
        edges = words.duration(window.end_s - window.start_s) + " long"
    slot = f"{words.clock(window.best_start_s)}-{words.clock(window.best_end_s)}"
    why = reason(window)
    local = f" {as_datetime(window.best_start_s, zone):%a %H:%M}" if zone else ""
    while len(why) > width - 53 - len(local) and "," in why:
        why = why.rpartition(",")[0]
    figure_db = window.merit_db - (0 if window.sked.fixed_margin_db is None else best_db)
    return [
        (f"{window.rank:3} ", ""),
        (f"{words.day(window.best_start_s)} {slot}", "strong"),
        (f"{local} {edges:11}", ""),
        words.chance_cell(window.chance, window.has_odds, 7),
        (f" {figure_db:+z6.1f} ", ""),
        (why, "warn" if window.sun_loss_db > SUN_MATTERS_DB else "dim"),
    ]


def proposal(window: Window, home_first: bool) -> str:
    sked, home, dx = window.sked, window.sked.home, window.sked.dx
    first, second = (home, dx) if home_first else (dx, home)
    return clean(
        f"EME sked? {words.station(home)} - {words.station(dx)}, "
        f"{as_datetime(window.best_start_s):%a %Y-%m-%d %H:%M}-"
        f"{words.clock(window.best_end_s)} UTC, "
        f"{words.megahertz(sked.freq_mhz)} MHz {sked.submode.label}. {first.name} sends first, "
        f"{second.name} second. Pol: {home.name} {home.antenna}, {dx.name} {dx.antenna}."
        + f" Forecast two-way chance {words.chance(window.chance)}."
        * window.has_odds
    )


def calendar(windows: list[Window], sked: Sked, home_first: bool, now_s: float) -> bytes:
    """One event for the best slot of each window."""

    def appointment(window: Window) -> Appointment:
        end_s = pass_end(sked, window.best_start_s + 59) or window.best_start_s // DAY
        moon = f"{words.day_and_clock(window.start_s)} to {words.day_and_clock(window.end_s)} UTC"
        rank = f"Rank {window.rank}: {reason(window)}."
        return Appointment(
            f"{sked.home.locator} {sked.dx.locator} {sked.freq_mhz} {end_s}",
            window.best_start_s,
            window.best_end_s,
            f"EME {sked.dx.name} {words.megahertz(sked.freq_mhz)} MHz",
            [proposal(window, home_first), f"Common Moon {moon}.", rank],
        )

    return calendar_bytes(map(appointment, windows), now_s)


def month_strip(days: Forecast, width: int, from_s: float = 0) -> list[Line]:
    """Declination, distance and degradation by day, as bars; the higher the better."""
    room = (width - 18) // 2
    first = min(max((days.row_at(from_s) or 0) - room // 2, 0), max(len(days) - room, 0))
    rows = slice(first, first + room)
    labelled = [as_datetime(t) for t in days.t[rows][::2]]
    dates = "".join(
        f"{d:%b} " if i and d.day <= 2 else f"{d.day:<4}" for i, d in enumerate(labelled)
    )
    lines: list[Line] = [[(f"{as_datetime(days.t[first]):%b %Y}".ljust(17) + dates, "dim")]]
    worst_db = min(float(days.degradation_db.min()), -2.5)
    for name, height in (
        ("High declination", (days.declination_deg[rows] + 29) / 58),
        ("Near perigee", (407_000 - days.distance_km[rows]) / 51_000),
        ("Low Dgrd", 1 - days.degradation_db[rows] / worst_db),
    ):
        levels = np.clip(height * 5, 0, 4).astype(int).tolist()
        roles = ("dead", "poor", "fair", "good", "good")
        lines.append([(name.ljust(17), "dim"), *(("_.-=#"[n] * 2, roles[n]) for n in levels)])
    return [*lines, [(" " * 17 + "By day, from worst to best: _ . - = #", "dim")]]
