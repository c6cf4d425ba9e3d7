"""A question as the operator typed it."""

from dataclasses import dataclass, fields, replace
from typing import Any

from emetui.core.modes import band_name
from emetui.core.span import MINUTE, Span
from emetui.errors import InputError
from emetui.formats.entries import RIG_FIELDS
from emetui.formats.quantities import parse_band
from emetui.formats.times import parse_duration, parse_step, parse_time

DEFAULT_BAND = "144.1"


def _band(text: str) -> str:
    return band_name(parse_band(text or DEFAULT_BAND))


@dataclass(frozen=True)
class Request:
    """The fields have the options' names. An empty one is left to the book and the settings."""

    home: str = ""
    dx: str = ""
    band: str = ""
    start: str = ""
    end: str = ""
    duration: str = ""
    step: str = ""
    home_pol: str = ""
    dx_pol: str = ""
    min_el: str = ""
    margin: str = ""
    isolation: str = ""
    model: str = ""
    mode: str = ""
    home_tec: str = ""
    dx_tec: str = ""
    tec_site: str = ""
    flux: str = ""
    ionex: tuple[str, ...] = ()
    readings: str = ""
    map65_mirror: bool = False
    home_power: str = ""
    home_gain: str = ""
    home_noise: str = ""
    dx_power: str = ""
    dx_gain: str = ""
    dx_noise: str = ""

    @property
    def is_rolling(self) -> bool:
        """It starts now, and so moves on with the clock."""
        return self.start.strip().lower() in ("", "now") and not self.end

    def span(self, now_s: float, default_duration: str = "24h") -> Span:
        start_s = parse_time(self.start or "now", now_s)
        Span(start_s, start_s)
        if self.end and self.duration:
            raise InputError("--end and --duration both set the end; give one of them")
        if self.end:
            end_s = parse_time(self.end, now_s, start_s)
        else:
            end_s = start_s + parse_duration(self.duration or default_duration)
        return Span(start_s, end_s, parse_step(self.step) if self.step else MINUTE)

    def edited(self, **changes: str) -> "Request":
        """What was given for one station or band does not pass to the next."""
        stale = ["end"] if "duration" in changes else []
        for side in ("home", "dx"):
            if side in changes:
                stale += [f"{side}_{name}" for name in ("pol", "tec", *RIG_FIELDS)]
            if "band" in changes and _band(changes["band"]) != _band(self.band):
                stale += [f"{side}_{name}" for name in RIG_FIELDS]
        values: dict[str, Any] = {**dict.fromkeys(stale, ""), **changes}
        edited = replace(self, **values)
        return edited if edited.home_tec or edited.dx_tec else replace(edited, tec_site="")

    def with_stand_ins(self) -> "Request":
        """Any place for a station not yet given, so that the rest can be checked and used."""
        return replace(self, home=self.home or "JJ00", dx=self.dx or "JJ00")

    def swapped(self) -> "Request":
        changes: dict[str, Any] = {}
        for home in (field.name for field in fields(self) if field.name.startswith("home")):
            dx = home.replace("home", "dx")
            changes |= {home: getattr(self, dx), dx: getattr(self, home)}
        return replace(self, **changes)
