"""Where things are kept. The XDG variables are honoured."""

import os
from functools import lru_cache
from pathlib import Path

import platformdirs


def folder(kind: str) -> Path:
    """`kind` is config, data or cache."""
    return _found(kind, os.environ.get(f"XDG_{kind.upper()}_HOME"), os.environ.get("HOME"))


@lru_cache(maxsize=3)
def _found(kind: str, *_settings: str | None) -> Path:
    return Path(getattr(platformdirs, f"user_{kind}_dir")("emetui"))
