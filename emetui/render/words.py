"""Times, durations and states in a few words. Times are UTC unless a zone is given."""

import math
from datetime import tzinfo
from typing import NamedTuple, assert_never

from emetui.core.level import Basis
from emetui.core.polarity import WhoHears
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import DAY, HOUR, MINUTE, as_datetime, stamp
from emetui.core.station import Station
from emetui.render.lines import Piece

# The chances at which the wording and the colour change.
LIKELY = 0.8
EVEN = 0.5
UNLIKELY = 0.2
_GOOD_CONTACT = 0.7
"""A usual station gives this on a good day, so the chance of a contact is good from here up."""

_YEAR_IS_PLAIN_S = 150 * DAY
"""A date this near to now is written with no year. It is well under half a year, to be clear."""


class PathLegend(NamedTuple):
    """How one outcome of who hears whom is drawn and named."""

    mark: str
    role: str
    name: str


PATHS = {
    WhoHears.TWO_WAY: PathLegend("=", "good", "Both hear"),
    WhoHears.DX_ONLY: PathLegend(">", "poor", "Only DX"),
    WhoHears.HOME_ONLY: PathLegend("<", "poor", "Only you"),
    WhoHears.NONE: PathLegend("x", "dead", "Neither"),
}


def clock(t: float) -> str:
    """The time of day, like 21:30."""
    return f"{as_datetime(t):%H:%M}"


def day(t: float) -> str:
    """The day, like Sun 20 Dec."""
    return f"{as_datetime(t):%a %d %b}"


def day_and_clock(t: float) -> str:
    """The day and time, like Sun 20 Dec 21:30."""
    return f"{day(t)} {clock(t)}"


def duration(seconds: float) -> str:
    """A length of time, rounded up to a minute, like 45m, 1h05m or 3d 4h."""
    whole_s = math.ceil(seconds / MINUTE) * MINUTE
    if whole_s >= 2 * DAY:
        days, rest_s = divmod(whole_s, DAY)
        return f"{days}d {rest_s // HOUR}h"
    hours, rest_s = divmod(whole_s, HOUR)
    minutes = rest_s // MINUTE
    if hours:
        return f"{hours}h{minutes:02}m"
    return f"{minutes}m"


def minutes(seconds: float) -> str:
    """A length of time in a sentence, like 45 min or 2 h."""
    if seconds < MINUTE:
        return f"{seconds:.0f} s"
    whole = round(seconds / MINUTE)
    if seconds < 2 * HOUR:
        return f"{whole} min"
    hours, rest = divmod(whole, HOUR // MINUTE)
    return f"{hours} h {rest} min" if rest else f"{hours} h"


def typed_time(t: float | None, now_s: float) -> str:
    """A time as one would type it, with the year only if it is months away. None is now."""
    if t is None:
        return "now"
    if abs(t - now_s) < _YEAR_IS_PLAIN_S:
        return f"{as_datetime(t):%d %b %H:%M}"
    return stamp(t)


def typed_duration(seconds: float) -> str:
    """A length of time as one would type it, in the largest unit that is exact. A day is 24h."""
    if seconds % DAY == 0 and seconds > DAY:
        return f"{seconds // DAY:.0f}d"
    if seconds % HOUR == 0:
        return f"{seconds // HOUR:.0f}h"
    if seconds % MINUTE == 0:
        return f"{seconds // MINUTE:.0f}m"
    return f"{seconds:.0f}s"


def chance(share: float) -> str:
    """A chance as a percentage. It is never 0% or 100%, since nothing is certain."""
    if share >= 0.995:
        return ">99%"
    if share < 0.005:
        return "<1%"
    return f"{share:.0%}"


def tenths(share: float) -> str:
    """A chance in one character, from 0 to 9."""
    return str(min(round(10 * share), 9))


def signed(value: float) -> str:
    """A whole number with its sign; zero has none."""
    return "0" if abs(value) <= 0.5 else f"{value:+.0f}"


def bearing(az_deg: float, el_deg: float) -> str:
    """Where to point, like az 123.4 el 56.7."""
    return f"az {az_deg:.1f} el {el_deg:z.1f}"


def megahertz(freq_mhz: float) -> str:
    """A frequency with no trailing zeros, and no unit."""
    return f"{freq_mhz:.9g}"


def station(end: Station) -> str:
    """A station's call, if it has one, and its place."""
    return f"{end.call} {end.place or end.locator}".strip()


def path_title(sked: Sked) -> str:
    """Both stations and the frequency, like JO22xe (H) to K1ABC FN42hn (V), 144.1 MHz."""
    ends = " to ".join(f"{station(end)} ({end.antenna})" for end in sked.ends)
    return f"{ends}, {megahertz(sked.freq_mhz)} MHz"


def basis(sked: Sked) -> str:
    """What decides whether a signal decodes, to follow a title: a margin, or else the mode."""
    if sked.basis is Basis.MARGIN:
        return f" with {sked.fixed_margin_db:g} dB in hand"
    return "" if sked.basis is Basis.NONE else f" in {sked.submode.label}"


def assumption(rests_on: Basis, sked: Sked) -> str:
    """What a chance assumes of the level, to follow it. Empty if the level is the path's own."""
    if rests_on is Basis.USUAL:
        return " with a usual station"
    if rests_on is Basis.MARGIN:
        return f" with {sked.fixed_margin_db:g} dB in hand"
    return ""


def chance_role(chance: float) -> str:
    """The role that colours the chance of one period."""
    if chance >= LIKELY:
        return "good"
    if chance >= EVEN:
        return "fair"
    if chance >= UNLIKELY:
        return "poor"
    return "dead"


def contact_verdict(contact_chance: float) -> Piece:
    """The word for the chance of a contact, and its role. It goes by the figure as printed."""
    printed = round(contact_chance, 2)
    if printed >= _GOOD_CONTACT:
        return "GOOD", "good"
    if printed >= EVEN:
        return "FAIR", "fair"
    if printed >= UNLIKELY:
        return "POOR", "poor"
    return "UNLIKELY", "dead"


def contact_cell(contact_chance: float, width: int = 0) -> Piece:
    """The chance of a contact in its colour, for a column of a list; a dash if there is none."""
    if math.isnan(contact_chance):
        return "-".rjust(width), "dim"
    _, role = contact_verdict(contact_chance)
    return chance(contact_chance).rjust(width), role


def polarisation(angle_deg: float) -> str:
    """H, V, or else the angle."""
    whole_deg = round(angle_deg)
    if whole_deg == 0:
        return "H"
    if abs(whole_deg) == 90:
        return "V"
    return signed(angle_deg)


def reading(measured: Reading) -> str:
    """What a reading says, like +20 deg, report -19 dB or no decode."""
    value = f"{signed(measured.value)} {measured.kind.unit}"
    match measured.kind:
        case Kind.ANGLE | Kind.SNR | Kind.PEAK:
            return value
        case Kind.REPORT:
            return f"report {value}"
        case Kind.MISS:
            return "no decode"
        case _:
            assert_never(measured.kind)


def source(tec_source: str) -> str:
    """The `tec_source` column in plain words."""
    return tec_source.replace("climate", "a typical day").replace("operator", "your own TEC")


def local(t: float, zone: tzinfo | None) -> str:
    """The zone's time in brackets, to follow one in UTC. Empty with no zone."""
    if not zone:
        return ""
    return f" ({as_datetime(t, zone):%H:%M %Z})"
