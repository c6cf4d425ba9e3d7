"""Times, durations and states in a few words."""

from datetime import tzinfo

from emetui.core.polarity import Path
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Sked
from emetui.core.span import DAY, HOUR, MINUTE, as_datetime, stamp
from emetui.core.station import Station

# Mark, role and name.
PATHS = {
    Path.TWO_WAY: ("=", "good", "Both hear"),
    Path.DX_ONLY: (">", "fair", "Only DX hears"),
    Path.HOME_ONLY: ("<", "fair", "Only you hear"),
    Path.NONE: ("x", "dead", "Neither hears"),
}


def clock(t: float) -> str:
    return f"{as_datetime(t):%H:%M}"


def day(t: float) -> str:
    return f"{as_datetime(t):%a %d %b}"


def day_and_clock(t: float) -> str:
    return f"{day(t)} {clock(t)}"


def duration(seconds: float) -> str:
    whole = -int(-seconds // MINUTE) * MINUTE
    if whole >= 2 * DAY:
        return f"{whole // DAY}d {whole % DAY // HOUR}h"
    hours, minutes = divmod(whole // MINUTE, 60)
    return f"{hours}h{minutes:02}m" if hours else f"{minutes}m"


def typed_time(t: float | None, now_s: float) -> str:
    """As one would type it; within a few months the year goes without saying."""
    if t is None:
        return "now"
    return f"{as_datetime(t):%d %b %H:%M}" if abs(t - now_s) < 150 * DAY else stamp(t)


def typed_duration(seconds: float) -> str:
    """As one would type it, and exact."""
    for unit, size_s in (("d", DAY), ("h", HOUR), ("m", MINUTE)):
        if seconds % size_s == 0 and (seconds > DAY or unit != "d"):
            return f"{seconds // size_s:.0f}{unit}"
    return f"{seconds:.0f}s"


def chance(share: float) -> str:
    """Nothing is certain."""
    return ">99%" if share >= 0.995 else "<1%" if share < 0.005 else f"{share:.0%}"


def tenths(share: float) -> str:
    """A chance in one character."""
    return str(min(round(10 * share), 9))


def signed(value: float) -> str:
    return "0" if abs(value) <= 0.5 else f"{value:+.0f}"


def bearing(az_deg: float, el_deg: float) -> str:
    return f"az {az_deg:.1f} el {el_deg:z.1f}"


def megahertz(freq_mhz: float) -> str:
    return f"{freq_mhz:.9g}"


def station(one: Station) -> str:
    return f"{one.call} {one.place or one.locator}".strip()


def path_title(sked: Sked) -> str:
    ends = (f"{station(one)} ({one.antenna})" for one in sked.ends)
    return " to ".join(ends) + f", {megahertz(sked.freq_mhz)} MHz"


def basis(sked: Sked) -> str:
    """What decides whether a signal decodes, where that is not the default margin."""
    if sked.fixed_margin_db is None:
        return f" in {sked.submode.label}"
    return "" if sked.margin_db is None else f" with {sked.margin_db:g} dB margin"


def chance_role(chance: float) -> str:
    if chance >= 0.5:
        return "good" if chance >= 0.8 else "fair"
    return "poor" if chance >= 0.2 else "dead"


def chance_cell(share: float, has_odds: bool, width: int) -> tuple[str, str]:
    text, role = (chance(share), chance_role(share)) if has_odds else ("-", "dim")
    return text.rjust(width), role


def polarisation(angle_deg: float) -> str:
    return {0: "H", 90: "V", -90: "V"}.get(round(angle_deg), signed(angle_deg))


def reading(one: Reading) -> str:
    if one.kind == Kind.MISS:
        return "no decode"
    said = f"{signed(one.value)} {'deg' if one.kind == Kind.ANGLE else 'dB'}"
    return f"report {said}" if one.kind == Kind.REPORT else said


def source(tec_source: str) -> str:
    """The `tec_source` column in plain words."""
    return tec_source.replace("climate", "a typical day").replace("operator", "your own TEC")


def local(t: float, zone: tzinfo | None) -> str:
    return f" ({as_datetime(t, zone):%H:%M %Z})" if zone else ""
