"""What can be said of a station. The flags, the book, its form and its import all follow this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from emetui.core.horizon import Horizon
from emetui.core.station import Antenna, Mast, Rig, Station
from emetui.formats import quantities
from emetui.formats.headings import DEGREES, Spelling
from emetui.formats.horizons import parse_horizon


class Option(NamedTuple):
    parse: Callable[[Any], Any]
    value: str
    help: str
    headings: Spelling
    group: str = ""
    """Where `--help` lists it as --home-NAME and --dx-NAME; with none, it is for the book only."""
    by_band: bool = False
    unit: str = ""


def _option(*values: Any, **more: Any) -> Any:
    return field(default=None, metadata={"option": Option(*values, **more)})


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


@dataclass(frozen=True)
class StationOptions:
    """None is left to the next source: the book, then the settings, then the default."""

    # fmt: off
    pol: Antenna | None = _option(
        quantities.parse_antenna, "ANTENNA", "H (default), V, an angle, HV, xpol, rot or circ",
        Spelling("pol polarisation polarization polarity", f"{DEGREES} hv"),
        "antennas", by_band=True)
    power: float | None = _option(
        quantities.parse_power, "WATTS", "watts at the antenna",
        Spelling("power pwr txpower", "w watt watts kw=kW"),
        "link budget", by_band=True, unit="W")
    gain: quantities.Gain | None = _option(
        quantities.parse_gain, "DBI", "gain in dBi or like 19dBd, or a dish like 3m",
        Spelling("gain antennagain antgain", "dbi db dbd=dBd m=m"),
        "link budget", by_band=True, unit="dBi")
    noise: float | None = _option(
        quantities.parse_noise, "DB", "noise figure, or like 75K for all noise but the sky's",
        Spelling("noise nf noisefigure", "db k=K"),
        "link budget", by_band=True, unit="dB")
    min_el: float | None = _option(
        quantities.parse_elevation, "DEG", "the lowest elevation (default 0)",
        Spelling("minel minelevation", DEGREES))
    max_el: float | None = _option(
        quantities.parse_elevation, "DEG", "the highest elevation (default 90)",
        Spelling("maxel maxelevation", DEGREES))
    horizon: Horizon | None = _option(
        parse_horizon, "MASK", "azimuth:elevation pairs like 0:5,90:20,180:off, or a CSV file",
        Spelling("horizon mask"), "site")
    mast: Mast | None = _option(
        quantities.parse_mast, "METRES", "height of a non-elevating antenna: 10, or '12 sea'",
        Spelling("mast mastheight", "m"), "site", by_band=True, unit="m up")
    # fmt: on

    @classmethod
    def parse(cls, values: Mapping[str, object], prefix: str = "") -> "StationOptions":
        given = _given(**{name: values.get(prefix + name) for name in OPTIONS})
        return cls(**{name: OPTIONS[name].parse(value) for name, value in given.items()})

    def over(self, fallback: "StationOptions") -> "StationOptions":
        return replace(fallback, **_given(**vars(self)))

    def without_rig(self) -> "StationOptions":
        """What still holds on another band."""
        stale: dict[str, Any] = {name: None for name, one in OPTIONS.items() if one.by_band}
        del stale["pol"]
        return replace(self, **stale)

    @property
    def has_part_of_a_rig(self) -> bool:
        return self.power is not None or self.noise is not None

    def applied_to(self, station: Station, freq_mhz: float) -> Station:
        rig, gain_dbi = None, self.gain.on(freq_mhz) if self.gain else station.gain_dbi
        if self.power is not None and gain_dbi is not None and self.noise is not None:
            rig = Rig(self.power, gain_dbi, self.noise)
        equipment = _given(antenna=self.pol, rig=rig, gain_dbi=gain_dbi, mast=self.mast)
        limits = _given(min_el_deg=self.min_el, max_el_deg=self.max_el, horizon=self.horizon)
        return replace(station, **equipment, **limits)


OPTIONS: dict[str, Option] = {one.name: one.metadata["option"] for one in fields(StationOptions)}
