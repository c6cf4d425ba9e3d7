"""A station's options, defined once for the flags, the book, its form and its import."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from emetui.core.antenna import Antenna
from emetui.core.horizon import Horizon
from emetui.core.station import Mast, Rig, Station
from emetui.formats.tables.headings import DEGREES, Spelling
from emetui.formats.values import quantities
from emetui.formats.values.horizons import parse_horizon

USUAL_NOISE_FIGURE_DB = 1.0
"""Assumed, where none is given: a preamplifier at the mast, with a relay and a feed before it."""


class StationOption(NamedTuple):
    """One option of a station: how it is parsed, and how it is explained."""

    parse: Callable[[Any], Any]
    value: str
    """What stands for its value in `--help`."""
    help: str
    headings: Spelling
    """How a CSV file may head its column."""
    group: str = ""
    """Where `--help` lists it as --home-NAME and --dx-NAME; with none, it is for the book only."""
    by_band: bool = False
    unit: str = ""


def _option(*values: Any, **more: Any) -> Any:
    """A field of `StationOptions`, which carries its `StationOption`."""
    return field(default=None, metadata={"option": StationOption(*values, **more)})


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


@dataclass(frozen=True)
class StationOptions:
    """The options given for one station. None is left to the book, the settings or the default."""

    # fmt: off
    pol: Antenna | None = _option(
        quantities.parse_antenna, "ANTENNA",
        f"H (default), V, an angle, {quantities.ANTENNA_WORDS}",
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
        quantities.parse_noise, "DB",
        f"noise figure (default {USUAL_NOISE_FIGURE_DB:g}), or like 75K, without the sky's noise",
        Spelling("noise nf noisefigure", "db k=K"),
        "link budget", by_band=True, unit="dB")
    min_el: float | None = _option(
        quantities.parse_elevation, "DEG", "the lowest elevation (default 0)",
        Spelling("minel minelevation", DEGREES))
    max_el: float | None = _option(
        quantities.parse_elevation, "DEG", "the highest elevation (default 90)",
        Spelling("maxel maxelevation", DEGREES))
    horizon: Horizon | None = _option(
        parse_horizon, "MASK", "azimuth:elevation pairs like 0:5,90:20,180:off, or a file",
        Spelling("horizon mask"), "site")
    mast: Mast | None = _option(
        quantities.parse_mast, "METRES", "height of a non-elevating antenna: 10, or '12 sea'",
        Spelling("mast mastheight", "m"), "site", by_band=True, unit="m up")
    # fmt: on

    @classmethod
    def parse(cls, values: Mapping[str, object], prefix: str = "") -> "StationOptions":
        """Read the options from `values`, where each name has `prefix` before it."""
        given = _given(**{name: values.get(prefix + name) for name in OPTIONS})
        return cls(**{name: OPTIONS[name].parse(value) for name, value in given.items()})

    def over(self, fallback: "StationOptions") -> "StationOptions":
        """These options, with `fallback`'s wherever these say nothing."""
        return replace(fallback, **_given(**vars(self)))

    def without_rig(self) -> "StationOptions":
        """Return the options without those that depend on the band. The polarisation is kept."""
        stale: dict[str, Any] = {name: None for name in OPTIONS if OPTIONS[name].by_band}
        del stale["pol"]
        return replace(self, **stale)

    @property
    def has_part_of_a_rig(self) -> bool:
        """Whether anything is given that only a link budget has a use for."""
        return self.power is not None or self.noise is not None

    def applied_to(self, station: Station, freq_mhz: float) -> Station:
        """The station with these options. It has a rig if its power and its gain are known."""
        gain_dbi = self.gain.on(freq_mhz) if self.gain else station.gain_dbi
        rig = None
        if self.power is not None and gain_dbi is not None:
            noise_k = self.noise or quantities.parse_noise(USUAL_NOISE_FIGURE_DB)
            rig = Rig(self.power, gain_dbi, noise_k)
        equipment = _given(antenna=self.pol, rig=rig, gain_dbi=gain_dbi, mast=self.mast)
        limits = _given(min_el_deg=self.min_el, max_el_deg=self.max_el, horizon=self.horizon)
        return replace(station, **equipment, **limits)


OPTIONS: dict[str, StationOption] = {
    one.name: one.metadata["option"] for one in fields(StationOptions)
}
"""Each option, by its name."""

_QUANTITY = re.compile(r"([\d.,]+\s*(kw|w|cm|m|dbi|dbd))\b", re.IGNORECASE)


def parse_equipment(text: str) -> StationOptions:
    """Return the antenna, gain and power in text like `circ 1.8m 100W`. Any may be left out."""
    values = {}
    for quantity, unit in _QUANTITY.findall(text):
        values["power" if unit.lower().endswith("w") else "gain"] = quantity
    values["pol"] = _QUANTITY.sub("", text).replace("dish", "").strip(" ,")
    return StationOptions.parse(values)
