"""The Moon's month at one station, as text, records and a calendar."""

import re
from collections.abc import Sequence
from datetime import tzinfo
from typing import NamedTuple

from emetui.core.plan.month import CONTINENTS, Continent, Interval, Month, MoonPass
from emetui.core.sked import Sked
from emetui.core.span import DAY, HOUR, as_datetime, iso
from emetui.errors import InputError, quoted
from emetui.render import words
from emetui.render.calendar import Appointment, calendar_bytes
from emetui.render.export import Record
from emetui.render.lines import Line, wrapped
from emetui.studies.windows import SUN_MATTERS_DB

_FIGURES = ("max_el_deg", "declination_deg", "distance_km", "degradation_db", "sun_sep_deg")
_OF_EACH_CONTINENT = ("hours", "start_utc", "end_utc")
FIELDS = (
    "rise_utc",
    "set_utc",
    *_FIGURES,
    "best_weekend",
    *(
        f"{continent.name.lower().replace(' ', '_')}_{figure}"
        for continent in CONTINENTS
        for figure in _OF_EACH_CONTINENT
    ),
    "rise_az_deg",
    "set_az_deg",
    "best_week",
)
NEVER = "The Moon is never within the station's limits in that time."
_LOCAL_WIDTH = 12
_WIDTH_FOR_AZIMUTHS = 80
_WIDTH_FOR_FIGURES = 88
_WIDTH_FOR_MINUTES = 124
"""From this width, what is shared with each continent is given to the minute."""
_MOST_STRETCHES_NAMED = 3
_BLANK_PASS = MoonPass(0, 0, 0, 0, 0, 0, 0, 0, [[] for _ in CONTINENTS], False)
"""A dummy pass from which to get the headings, which are the same for any pass."""


class _Cell(NamedTuple):
    heading: str
    """As wide as the column."""
    text: str
    role: str = ""
    after: str = " "


def parse_regions(text: str) -> list[Continent]:
    """The continents in text like EU,NA. A whole name, like Europe, will do too."""
    by_name = {name.upper(): one for one in CONTINENTS for name in (one.code, one.name)}
    regions = []
    for name in re.findall(r"(?:NORTH |SOUTH )?[^\s,;]+", text.upper()):
        if name not in by_name:
            codes = ", ".join(one.code for one in CONTINENTS)
            raise InputError(f"region {quoted(name)} is not known; use any of {codes}")
        regions.append(by_name[name])
    return list(dict.fromkeys(regions))


def title(sked: Sked) -> str:
    """The station and band."""
    return f"The Moon at {words.station(sked.home)}, {words.megahertz(sked.freq_mhz)} MHz"


def the_best(found: Month, regions: Sequence[Continent]) -> str:
    """A sentence on what the star marks: the regions' best week, or else the best weekend."""
    if found.week:
        passes = found.passes[found.week.passes]
        days = f"{words.day(passes[0].rise_s)} to {words.day(passes[-1].set_s)}"
        shared = [f"{one.code} {s / HOUR:.0f} h" for one, s in found.week.shared_s.items()]
        return f"* The best week: {days}, with {', '.join(shared)}."
    if regions:
        return f"No pass shares the Moon with {', '.join(one.code for one in regions)}."
    if found.saturday_s is None:
        return ""
    days = f"{as_datetime(found.saturday_s):%d}-{as_datetime(found.saturday_s + DAY):%d %b}"
    return f"* The best weekend: {days}."


def _has_figures(width: int, zone: tzinfo | None) -> bool:
    """Whether there is room for declination and distance."""
    return width >= _WIDTH_FOR_FIGURES + (_LOCAL_WIDTH if zone else 0)


def _cells(moon_pass: MoonPass, width: int, zone: tzinfo | None) -> list[_Cell]:
    days = (moon_pass.set_s - moon_pass.rise_s) // DAY
    sets = f"+{days:.0f}d" if days else words.clock(moon_pass.set_s)
    room = width - _LOCAL_WIDTH if zone else width
    has_azimuths = room >= _WIDTH_FOR_AZIMUTHS
    cells = [_Cell("Day, UTC  ", words.day(moon_pass.rise_s), "strong")]
    for heading, when, az_deg in (
        (" Rise", words.clock(moon_pass.rise_s), moon_pass.rise_az_deg),
        ("  Set", sets, moon_pass.set_az_deg),
    ):
        cells.append(_Cell(heading, when))
        if has_azimuths:
            cells.append(_Cell(" az", f"{az_deg:.0f}", "dim"))
    if zone:
        local_rise = f"{as_datetime(moon_pass.rise_s, zone):%H:%M}"
        local_set = sets if days else f"{as_datetime(moon_pass.set_s, zone):%H:%M}"
        cells.append(_Cell("      Local", f"{local_rise}-{local_set}"))
    if has_azimuths:
        cells.append(_Cell("El", f"{moon_pass.max_el_deg:z.0f}"))
    if _has_figures(width, zone):
        cells.append(_Cell("Dec", words.signed(moon_pass.declination_deg)))
        cells.append(_Cell(" km", f"{moon_pass.distance_km / 1000:.0f}"))

    # From -10 down there is no room for a decimal.
    digits = 1 if moon_pass.degradation_db > -9.95 else 0
    cells.append(_Cell("Dgrd", f"{moon_pass.degradation_db:z.{digits}f}"))
    sun_role = "warn" if moon_pass.sun_loss_db > SUN_MATTERS_DB else ""
    cells.append(_Cell("Sun", f"{moon_pass.sun_sep_deg:.0f}", sun_role))

    by_minute = room >= _WIDTH_FOR_MINUTES
    for continent, stretches in zip(CONTINENTS, moon_pass.shared, strict=True):
        heading = continent.code.rjust(len("00:00-00:00") if by_minute else len("00-00"))
        text = _when(_longest(stretches), by_minute) if stretches else "-"
        cells.append(_Cell(heading, text, after="+" if len(stretches) > 1 else " "))
    return cells


def _longest(stretches: list[Interval]) -> Interval:
    return max(stretches, key=lambda stretch: stretch.length_s)


def _when(stretch: Interval, by_minute: bool) -> str:
    """A stretch as 18:10-23:40, or to the nearest hours as 18-00; a long one in days."""
    if stretch.length_s > DAY:
        return f"{stretch.length_s / DAY:.0f}d"
    first_s, last_s = stretch
    if by_minute:
        return f"{words.clock(first_s)}-{words.clock(last_s)}"
    first_hour = f"{as_datetime(first_s + HOUR / 2):%H}"
    last_hour = f"{as_datetime(last_s + HOUR / 2):%H}"
    return first_hour if first_hour == last_hour else f"{first_hour}-{last_hour}"


def header(width: int, zone: tzinfo | None) -> Line:
    """The headings of the columns that fit."""
    headings = [cell.heading for cell in _cells(_BLANK_PASS, width, zone)]
    return [(" " + " ".join(headings), "strong")]


def lines(found: Month, width: int, zone: tzinfo | None) -> list[Line]:
    """A line for each pass, to go under `header`."""
    shown = []
    for moon_pass in found.passes:
        is_best = moon_pass.in_best_week if found.week else moon_pass.in_best_weekend
        day, *others = _cells(moon_pass, width, zone)
        line = [(f"*{day.text} ", "good") if is_best else (f" {day.text} ", day.role)]
        for cell in others:
            line += [(cell.text.rjust(len(cell.heading)), cell.role), (cell.after, "warn")]
        shown.append(line)
    return shown


def key(width: int, zone: tzinfo | None) -> list[Line]:
    """What the columns mean."""
    text = f"Local is {zone}. " if zone else ""
    text += "At its highest: El, Dgrd, degrees to the Sun"
    if _has_figures(width, zone):
        text += ", Dec, 1000 km"
    places = ", ".join(f"{continent.code}={continent.square}" for continent in CONTINENTS)
    text += f". Then the UTC hours shared with {places}; + marks a second stretch."
    return wrapped(text, width, "dim")


def rise_and_set(moon_pass: MoonPass) -> str:
    """A sentence on when and where home's Moon rises and sets."""
    rises = f"{as_datetime(moon_pass.rise_s):%a %H:%M} at az {moon_pass.rise_az_deg:.0f}"
    sets = f"{words.clock(moon_pass.set_s)} at az {moon_pass.set_az_deg:.0f}"
    return f"Your Moon rises {rises}, and sets {sets}."


def shared_in_full(moon_pass: MoonPass) -> list[str]:
    """For each continent that shares any of the pass, its name and the times."""
    texts = []
    for continent, stretches in zip(CONTINENTS, moon_pass.shared, strict=True):
        if not stretches:
            continue
        named = stretches[:_MOST_STRETCHES_NAMED]
        times = ", ".join(_when(stretch, by_minute=True) for stretch in named)
        if len(named) < len(stretches):
            times += f" and {len(stretches) - len(named)} more"
        texts.append(f"{continent.name} {times}")
    return texts


def record(moon_pass: MoonPass) -> Record:
    """One pass, with FIELDS as its keys."""
    values: list[str | float | None] = [iso(moon_pass.rise_s), iso(moon_pass.set_s)]
    values += [getattr(moon_pass, name) for name in _FIGURES]
    values.append(int(moon_pass.in_best_weekend))
    for stretches in moon_pass.shared:
        values.append(sum(stretch.length_s for stretch in stretches) / HOUR)
        values += map(iso, _longest(stretches)) if stretches else [None, None]
    values += [moon_pass.rise_az_deg, moon_pass.set_az_deg, int(moon_pass.in_best_week)]
    return dict(zip(FIELDS, values, strict=True))


def calendar(passes: list[MoonPass], sked: Sked, now_s: float) -> bytes:
    """An iCalendar file with an event for each pass."""
    return calendar_bytes([_appointment(moon_pass, sked) for moon_pass in passes], now_s)


def _appointment(moon_pass: MoonPass, sked: Sked) -> Appointment:
    summary = f"Moon at {sked.home.name}"
    if moon_pass.in_best_weekend:
        summary += " (best weekend)"
    figures = (
        f"Up to {moon_pass.max_el_deg:.0f} deg; Dgrd {moon_pass.degradation_db:z.1f} dB; "
        f"Sun {moon_pass.sun_sep_deg:.0f} deg away. Shared, in UTC:"
    )
    return Appointment(
        f"Moon {sked.home.locator} {moon_pass.set_s}",
        moon_pass.rise_s,
        moon_pass.set_s,
        summary,
        [figures, *shared_in_full(moon_pass)],
    )
