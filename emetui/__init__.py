"""Polarity forecasts for moonbounce. The names in `__all__` are the whole public face."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from emetui.version import __version__

if TYPE_CHECKING:
    from emetui.api import Forecast, InputError, Station, predict

__all__ = ["Forecast", "InputError", "Station", "__version__", "predict"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command can set numpy up before importing it.
    if name in __all__:
        return getattr(import_module("emetui.api"), name)
    raise AttributeError(f"module 'emetui' has no attribute {name!r}")
