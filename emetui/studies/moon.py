"""The Moon's month at one station, as text, records and a calendar."""

from datetime import tzinfo

from emetui.core.plan.month import CONTINENTS, Month, MoonPass, Stretch
from emetui.core.sked import Sked
from emetui.core.span import DAY, HOUR, MINUTE, as_datetime, iso
from emetui.render import words
from emetui.render.calendar import Appointment, calendar_bytes
from emetui.render.export import Record
from emetui.render.lines import Line, wrapped
from emetui.studies.windows import SUN_MATTERS_DB

_FIGURES = ("max_el_deg", "declination_deg", "distance_km", "degradation_db", "sun_sep_deg")
FIELDS = (
    "rise_utc",
    "set_utc",
    *_FIGURES,
    "best_weekend",
    *(
        f"{one.name.lower().replace(' ', '_')}_{what}"
        for one in CONTINENTS
        for what in ("hours", "start_utc", "end_utc")
    ),
)
NEVER = "The Moon is never within the station's limits in that time."
_ROOM_FOR_BOTH, _ROOM_FOR_MINUTES = 92, 116


def title(sked: Sked, found: Month) -> str:
    said = f"The Moon at {words.station(sked.home)}, {words.megahertz(sked.freq_mhz)} MHz."
    if found.saturday_s is None:
        return said
    days = f"{as_datetime(found.saturday_s):%d}-{as_datetime(found.saturday_s + DAY):%d %b}"
    return f"{said} * is up in the best weekend, {days}."


def _cells(one: MoonPass | None, width: int, zone: tzinfo | None) -> list[tuple[str, str]]:
    """Each column's heading, as wide as the column, and its value in `one`."""
    one = one or MoonPass(0, 0, 0, 0, 0, 0, 0, 0, [[]] * len(CONTINENTS), False)
    days = (one.set_s - one.rise_s) // DAY
    sets = f"+{days:.0f}d" if days else words.clock(one.set_s)
    cells = [("Day, UTC  ", words.day(one.rise_s)), (" Rise", words.clock(one.rise_s))]
    cells.append(("  Set", sets))
    if zone:
        rise, end = (f"{as_datetime(t, zone):%H:%M}" for t in (one.rise_s, one.set_s))
        cells.append(("      Local", f"{rise}-{sets if days else end}"))
    if not zone or width >= _ROOM_FOR_BOTH:
        cells += [("El", f"{one.max_el_deg:z.0f}"), ("Dec", words.signed(one.declination_deg))]
        cells.append((" km", f"{one.distance_km / 1000:.0f}"))
    digits = int(one.degradation_db > -9.95)
    cells += [("Dgrd", f"{one.degradation_db:z.{digits}f}"), ("Sun", f"{one.sun_sep_deg:.0f}")]
    by_minute = width >= _ROOM_FOR_MINUTES + 12 * bool(zone)
    for continent, stretches in zip(CONTINENTS, one.shared, strict=True):
        heading = continent.code.rjust(11 if by_minute else 5)
        cells.append((heading, _when(_longest(stretches), by_minute) if stretches else "-"))
    return cells


def _longest(stretches: list[Stretch]) -> Stretch:
    return max(stretches, key=lambda one: one[1] - one[0])


def _when(stretch: Stretch, by_minute: bool) -> str:
    if stretch[1] - stretch[0] >= DAY:
        return f"{(stretch[1] - stretch[0]) / DAY:.0f}d"
    if by_minute:
        return "-".join(map(words.clock, stretch))
    return "-".join(dict.fromkeys(words.clock(t + HOUR / 2)[:2] for t in stretch))


def header(width: int, zone: tzinfo | None) -> Line:
    return [(" " + " ".join(heading for heading, _ in _cells(None, width, zone)), "strong")]


def line(one: MoonPass, width: int, zone: tzinfo | None) -> Line:
    role = "good" if one.in_best_weekend else "strong"
    roles = {"Day, UTC  ": role, "Sun": "warn" * (one.sun_loss_db > SUN_MATTERS_DB)}
    pieces: Line = [("*" if one.in_best_weekend else " ", role)]
    for heading, text in _cells(one, width, zone):
        pieces.append((text.rjust(len(heading)) + " ", roles.get(heading, "")))
    return pieces


def key(width: int, zone: tzinfo | None) -> list[Line]:
    places = ", ".join(f"{one.code}={one.square}" for one in CONTINENTS)
    said = "At its highest: El, Dec and the Sun's distance in degrees, km in thousands, Dgrd in dB."
    if zone:
        said = f"Local is {zone}. " + (
            said if width >= _ROOM_FOR_BOTH else "Dgrd in dB; the Sun's distance in degrees."
        )
    return wrapped(f"{said} Then the UTC hours shared with {places}.", width, "dim")


def shared_in_full(one: MoonPass) -> list[str]:
    return [
        f"{continent.name} "
        + ", ".join(_when(part, True) for part in stretches[:3])
        + f" and {len(stretches) - 3} more" * (len(stretches) > 3)
        for continent, stretches in zip(CONTINENTS, one.shared, strict=True)
        if stretches
    ]


def record(one: MoonPass) -> Record:
    values: list[str | float | None] = [iso(one.rise_s), iso(one.set_s)]
    values += [*(getattr(one, name) for name in _FIGURES), int(one.in_best_weekend)]
    for stretches in one.shared:
        values.append(sum(last - first + MINUTE for first, last in stretches) / HOUR)
        values += map(iso, _longest(stretches)) if stretches else [None, None]
    return dict(zip(FIELDS, values, strict=True))


def calendar(passes: list[MoonPass], sked: Sked, now_s: float) -> bytes:
    def appointment(one: MoonPass) -> Appointment:
        figures = f"Up to {one.max_el_deg:.0f} deg; Dgrd {one.degradation_db:z.1f} dB; "
        return Appointment(
            f"Moon {sked.home.locator} {one.set_s}",
            one.rise_s,
            one.set_s,
            f"Moon at {sked.home.name}" + " (best weekend)" * one.in_best_weekend,
            [f"{figures}Sun {one.sun_sep_deg:.0f} deg away. Shared, in UTC:", *shared_in_full(one)],
        )

    return calendar_bytes(map(appointment, passes), now_s)
