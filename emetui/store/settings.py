"""settings.toml: the operator's station and links, preferences, and the path last looked at."""

import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from emetui.core.modes import BANDS_MHZ, Mode
from emetui.errors import InputError, quoted
from emetui.formats.tables.entries import BY_BAND
from emetui.formats.values import quantities
from emetui.formats.values.links import parse_link
from emetui.formats.values.places import StationName, parse_station_name
from emetui.formats.values.quantities import number_parser
from emetui.formats.values.station_options import OPTIONS, StationOptions
from emetui.formats.values.times import parse_duration, parse_zone
from emetui.store import folders
from emetui.store.toml_file import KeyPath, TomlFile, save

if TYPE_CHECKING:
    from emetui.core.periods.transverters import Transverters

PRODUCTS = ("flux", "flux_forecast", "final", "rapid", "predicted", "realtime")
"""What `update` downloads, by the names under [sources]."""
ROTATOR_RANGES = {
    "min_az": (-360, 360),
    "max_az": (0, 720),
    "min_el": (-20, 90),
    "max_el": (0, 210),
    "az_offset": (-180, 180),
    "el_offset": (-45, 45),
    "dead_band": (0.01, 30),
}
"""What can be set under [rotator], with the least and the most degrees of each."""


def _saved_mode(text: str) -> Mode:
    """Parse a saved mode. Format 1 took any submode letter, and ignored it."""
    try:
        return quantities.parse_mode(text)
    except InputError:
        return quantities.parse_mode(re.sub(r"(?i)(?<=\d)[a-e]$", "", text))


_CHECKS: dict[KeyPath, Callable[[str], object]] = {
    ("home",): parse_station_name,
    ("model",): quantities.parse_model,
    ("margin",): quantities.parse_margin,
    ("min_el",): quantities.parse_elevation,
    ("isolation",): quantities.parse_isolation,
    ("mode",): _saved_mode,
    ("theme",): lambda text: quantities.parse_choice(text, "theme", ("dark", "light")),
    ("tz",): parse_zone,
    ("ascii",): quantities.parse_switch,
    ("bell",): quantities.parse_switch,
    ("auto_update",): quantities.parse_switch,
    ("map65_mirror",): quantities.parse_switch,
    ("last", "home"): parse_station_name,
    ("last", "dx"): parse_station_name,
    ("last", "dx_pol"): quantities.parse_antenna,
    ("last", "band"): quantities.parse_band,
    ("last", "mode"): quantities.parse_mode,
    ("last", "duration"): parse_duration,
    **{(f"home_{name}", band): OPTIONS[name].parse for name in BY_BAND for band in BANDS_MHZ},
    **{("links", link): partial(parse_link, link) for link in ("wsjtx", "map65", "rotator")},
    **{
        ("rotator", name): number_parser(name, least, most, "deg")
        for name, (least, most) in ROTATOR_RANGES.items()
    },
}
"""The parser of each setting that takes one value."""
_LISTS = {("if",), ("last", "recent"), *(("sources", product) for product in PRODUCTS)}


@dataclass(frozen=True)
class Settings:
    """The settings as text, by their keys. The text tells what has changed when saving."""

    values: Mapping[KeyPath, Any] = field(default_factory=dict)
    file: TomlFile | None = field(default=None, compare=False)
    """Where they were read from."""

    def at(self, keys: KeyPath) -> AbstractContextManager[None]:
        """Name the file and line in any error about a setting."""
        return self.file.at(keys) if self.file else nullcontext()

    def text(self, *keys: str) -> str:
        """A setting as it is written; empty where it is not set."""
        return str(self.values.get(keys, ""))

    def value(self, *keys: str) -> Any:
        """A setting, parsed; None where it is not set."""
        text = self.text(*keys)
        with self.at(keys):
            return _CHECKS[keys](text) if text else None

    @property
    def home_keys(self) -> KeyPath:
        """The setting that `home` is taken from."""
        return ("home",) if self.text("home") else ("last", "home")

    @property
    def home(self) -> StationName | None:
        """The operator's own station. Until one is set, it is the home last looked from."""
        name: StationName | None = self.value(*self.home_keys)
        return name

    def home_options(self, band: str) -> StationOptions:
        """The antenna and the rig of the operator's own station on a band."""
        return StationOptions(**{name: self.value(f"home_{name}", band) for name in BY_BAND})

    @property
    def recent(self) -> list[str]:
        """The DXs last looked up, the latest first."""
        return self.texts("last", "recent") or []

    def texts(self, *keys: str) -> list[str] | None:
        """A setting that takes a list, or one value in its place; None where it is not set."""
        value = self.values.get(keys)
        return [value] if isinstance(value, str) else value

    @property
    def transverters(self) -> "Transverters":
        """What is set as `if`, which may be none."""
        # Imported late, since most commands read no dial.
        from emetui.formats.values.transverters import parse_transverters

        with self.at(("if",)):
            return parse_transverters(self.texts("if") or [])

    @property
    def rotator(self) -> dict[str, float]:
        """What is set under [rotator], in degrees."""
        given = (name for name in ROTATOR_RANGES if self.text("rotator", name))
        return {name: self.value("rotator", name) for name in given}


def settings_path() -> Path:
    """Where the settings are kept."""
    return folders.folder("config") / "settings.toml"


def load_settings() -> Settings:
    """Read the settings. A mistake in them is refused, with its line."""
    return _checked(TomlFile(settings_path()))


def save_settings(changes: Mapping[KeyPath, Any]) -> None:
    """Write these settings into the file, and leave the rest of it as it is. None removes one."""
    save(settings_path(), changes, _checked)


def _checked(file: TomlFile) -> Settings:
    for keys, value in file.values.items():
        with file.at(keys):
            if keys not in _LISTS:
                _check(keys, value)
    settings = Settings(file.values, file)
    with file.at(("rotator",)):
        limits = settings.rotator
        for low, high in (("min_az", "max_az"), ("min_el", "max_el")):
            if low in limits and high in limits and limits[low] > limits[high]:
                raise InputError(f"the rotator's {low} is over its {high}")
    return settings


def _check(keys: KeyPath, value: Any) -> None:
    if keys not in _CHECKS:
        table = keys[:-1]
        known = [other[-1] for other in [*_CHECKS, *sorted(_LISTS)] if other[:-1] == table]
        there = f"; known there: {', '.join(known)}" if known else ""
        raise InputError(f"{quoted('.'.join(keys))} is not a setting{there}")
    if isinstance(value, list):
        raise InputError(f"{keys[-1]} takes one value, not a list")
    # A station that is no longer understood is asked for again, and stops nothing else.
    if value and _CHECKS[keys] is not parse_station_name:
        _CHECKS[keys](value)
