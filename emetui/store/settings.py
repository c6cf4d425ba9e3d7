"""settings.toml: the home station, preferences, and the path last looked at."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from emetui.core.modes import BANDS_MHZ
from emetui.errors import InputError, quoted
from emetui.formats import quantities
from emetui.formats.times import parse_duration
from emetui.store.folders import config_folder
from emetui.store.toml_file import Keys, TomlFile, save

PRODUCTS = ("flux", "flux_forecast", "final", "rapid", "predicted", "realtime")
_CHECKS: dict[Keys, Callable[[str], object]] = {
    ("home",): str,
    ("model",): quantities.parse_model,
    ("margin",): quantities.parse_margin,
    ("min_el",): quantities.parse_elevation,
    ("isolation",): quantities.parse_isolation,
    ("mode",): quantities.parse_mode,
    ("theme",): lambda text: quantities.parse_choice(text, "theme", ("dark", "light")),
    ("ascii",): quantities.parse_switch,
    ("bell",): quantities.parse_switch,
    ("auto_update",): quantities.parse_switch,
    ("map65_mirror",): quantities.parse_switch,
    ("last", "home"): str,
    ("last", "dx"): str,
    ("last", "dx_pol"): quantities.parse_antenna,
    ("last", "band"): quantities.parse_band,
    ("last", "duration"): parse_duration,
    **{("home_pol", band): quantities.parse_antenna for band in BANDS_MHZ},
}
_LISTS = {("last", "recent"), *(("sources", product) for product in PRODUCTS)}


@dataclass(frozen=True)
class Settings:
    """Values stay as text, and go through the same parsers as typed ones."""

    values: Mapping[Keys, Any] = field(default_factory=dict)

    def text(self, *keys: str) -> str:
        return str(self.values.get(keys, ""))

    def switch(self, key: str) -> bool:
        return quantities.parse_switch(self.text(key) or "off")

    def texts(self, *keys: str) -> list[str] | None:
        value = self.values.get(keys)
        return [value] if isinstance(value, str) else value


def settings_path() -> Path:
    return config_folder() / "settings.toml"


def load_settings() -> Settings:
    return _checked(TomlFile(settings_path()))


def save_settings(changes: Mapping[Keys, Any]) -> None:
    def change(file: TomlFile) -> Mapping[Keys, Any]:
        _checked(file)
        return changes

    save(settings_path(), change)


def _checked(file: TomlFile) -> Settings:
    for keys, value in file.values.items():
        with file.at(keys):
            if keys in _LISTS:
                continue
            if keys not in _CHECKS:
                known = [k[-1] for k in [*_CHECKS, *sorted(_LISTS)] if k[:-1] == keys[:-1]]
                there = f"; known there: {', '.join(known)}" if known else ""
                raise InputError(f"{quoted('.'.join(keys))} is not a setting{there}")
            if isinstance(value, list):
                raise InputError(f"{keys[-1]} takes one value, not a list")
            if value:
                _CHECKS[keys](value)
    return Settings(file.values)
