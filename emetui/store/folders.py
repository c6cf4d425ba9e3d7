"""Where things are kept. The XDG variables are honoured."""

from pathlib import Path
from typing import Literal, assert_never

import platformdirs

_APP = "emetui"


def folder(kind: Literal["config", "data", "cache"]) -> Path:
    """Return emetui's folder for one kind of file. It may not exist yet."""
    match kind:
        case "config":
            return platformdirs.user_config_path(_APP)
        case "data":
            return platformdirs.user_data_path(_APP)
        case "cache":
            return platformdirs.user_cache_path(_APP)
        case _:
            assert_never(kind)
