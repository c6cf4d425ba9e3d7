"""Choosing the table's columns, by the stations' antennas and the room that there is."""

from collections import Counter
from functools import lru_cache

import numpy as np

from emetui.core.antenna import Planes
from emetui.core.forecast import Forecast
from emetui.core.level import Basis
from emetui.core.sked import Sked
from emetui.render.columns import COLUMNS, EXTRAS, NEEDS, SCREEN_ORDER, TWIST, UNNAMED, Column

GAP = 3
"""The spaces between two groups of columns."""
_OF_THE_DX = {name for name in COLUMNS if name.startswith("dx_")}
_OF_THE_TWIST = {name for name, column in COLUMNS.items() if column.group == TWIST}
_USELESS_FOR_AN_ECHO = _OF_THE_DX | {"doppler_hz", "offset_deg", "mnr_db"}
_USELESS_FOR_CIRCULAR = _OF_THE_TWIST | {"mnr_db", "tec_source"}
_USELESS_ON_MICROWAVES = _USELESS_FOR_CIRCULAR - {"offset_deg"}


def choose_columns(forecast: Forecast, width: int, always: tuple[Column, ...]) -> list[Column]:
    """The most useful columns that fit in `width`, from left to right, and then `always`."""
    return _columns_that_fit(_station_kind(forecast.sked), _useless(forecast), width, always)


def short_name(group: str) -> str:
    """A group's name without its unit."""
    name, _, _unit = group.partition(",")
    return name


def _station_kind(sked: Sked) -> str:
    """The key into NEEDS."""
    if not sked.is_linear:
        return "circular"
    if sked.is_microwave:
        return "microwave"
    return "fixed" if sked.home.antenna.is_fixed else "switched"


def _useless(forecast: Forecast) -> frozenset[str]:
    """The names of the columns that would be empty, or say nothing of this path."""
    useless = set()
    home_level_db, dx_level_db = forecast.level_db
    if np.isnan(home_level_db).all():
        useless.add("home_snr_db")
    if np.isnan(dx_level_db).all():
        useless.add("dx_snr_db")
    is_all_a_guess = forecast.unsure[forecast.up].all()
    if forecast.basis() is Basis.NONE or is_all_a_guess:
        useless.add("chance")
    if forecast.sked.is_echo:
        useless |= _USELESS_FOR_AN_ECHO
    if not forecast.sked.is_linear:
        useless |= _USELESS_FOR_CIRCULAR
    if forecast.sked.is_microwave:
        useless |= _USELESS_ON_MICROWAVES
    if forecast.sked.home.antenna.sends is Planes.ONE or is_all_a_guess:
        useless.add("tx_pol_deg")
    return frozenset(useless)


@lru_cache(maxsize=8)
def _columns_that_fit(
    station_kind: str, useless: frozenset[str], width: int, always: tuple[Column, ...]
) -> list[Column]:
    """The columns of as many `NEEDS` as fit in `width`, less the `useless`, and then `always`.

    A need that is too wide is skipped for a later one, but the first of `EXTRAS` that is too wide
    ends the choice.
    """
    chosen: list[Column] = []
    for need in NEEDS[station_kind]:
        names = {column.name for column in chosen}
        names |= set(need) - useless
        trial = [column for column in SCREEN_ORDER if column.name in names]
        trial = _with_room_for_groups([*trial, *always])
        if not chosen or _width_of(trial) <= width:
            chosen = trial
        elif need in EXTRAS:
            break
    return chosen


def _with_room_for_groups(columns: list[Column]) -> list[Column]:
    """The columns, with any that is alone in its group made as wide as the group's name."""
    group_sizes = Counter(column.group for column in columns)
    widened = []
    for column in columns:
        name_width = len(short_name(column.group))
        if (
            group_sizes[column.group] == 1
            and column.group not in UNNAMED
            and name_width > column.width
        ):
            column = column._replace(width=name_width)
        widened.append(column)
    return widened


def _width_of(columns: list[Column]) -> int:
    """The width of these columns, with a space between two and a gap before each group."""
    groups = {column.group for column in columns}
    return sum(column.width + 1 for column in columns) + (GAP - 1) * len(groups)
