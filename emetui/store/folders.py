"""Where things are kept. The XDG variables are honoured."""

from pathlib import Path

import platformdirs


def config_folder() -> Path:
    return platformdirs.user_config_path("emetui")


def data_folder() -> Path:
    return platformdirs.user_data_path("emetui")


def cache_folder() -> Path:
    return platformdirs.user_cache_path("emetui")
