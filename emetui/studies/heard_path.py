"""The path to one station in the band's list, boiled down to the few figures that are shown."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emetui.core.antenna import Planes
from emetui.core.budget.link import WAYS_APART_DB
from emetui.core.chance import FADING_DB, chances_with_fading, one_way_chance
from emetui.core.forecast import Forecast, predict
from emetui.core.level import Basis
from emetui.core.sked import DX, Sked
from emetui.core.span import day_from, whole_minute
from emetui.render import words
from emetui.render.presence import has_stopped

_AHEAD_MIN = 90
"""How far to look for a change. A lock has faded by then."""
_ANGLES_TO_SEND_DEG = {Planes.ANY: range(-75, 91, 15), Planes.H_OR_V: (0, 90)}
"""The angles to try, by the planes in which home's antenna can send."""
_SIGMA_AT_DX_DB = float(np.hypot(FADING_DB, WAYS_APART_DB))
"""The standard deviation of home's SNR at the DX in one period, if only home's level is known."""
_COLUMNS = ("dx_chance", "tx_pol_deg", "chance", "dx_sending")


class PathChange(NamedTuple):
    """Something that is about to happen to a path."""

    t: float
    text: str


class PathSummary(NamedTuple):
    """How a path stood at `made_s`. What cannot be told of it is None or empty."""

    made_s: float
    lacks_the_moon: bool = False
    contact_chance: float | None = None
    """The chance to complete a contact in the slot from then on."""
    hears_home_chance: float | None = None
    """The chance that the station decodes home in that period."""
    is_chance_assumed: bool = False
    """The chance rests on an assumed strength, for want of a rig or an SNR."""
    has_stopped: bool = False
    """Its silences show that it has probably stopped sending."""
    hears_by_angle: Mapping[int, float] = {}
    """The chance that it would hear each polarisation that home can choose."""
    to_send: str = ""
    change: PathChange | None = None
    """The next change, as far as the lock can see."""
    is_learned: bool = False
    is_margin_assumed: bool | None = None
    columns: Mapping[str, float] = {}
    """Some of the forecast's columns, for CSV and JSON."""


def path_of(sked: Sked, now_s: float) -> PathSummary:
    """Lock the sked's path, and keep only the figures: a forecast takes megabytes."""
    forecast = predict(sked, day_from(whole_minute(now_s))[:_AHEAD_MIN])
    path = PathSummary(
        now_s,
        is_learned=bool(sked.learned),
        is_margin_assumed=not forecast.basis().is_own,
        columns={name: float(getattr(forecast, name)[0]) for name in _COLUMNS},
    )
    if not forecast.up[0]:
        return path._replace(lacks_the_moon=True)
    path = path._replace(has_stopped=has_stopped(forecast, 0, forecast.contacts.signs(0)))
    if not forecast.unsure[0]:
        path = path._replace(to_send=_to_send(forecast), change=_change(forecast))
    if forecast.basis(0) is Basis.NONE:
        return path
    return path._replace(
        contact_chance=forecast.contacts.chance(0),
        hears_home_chance=float(forecast.chances[DX, 0]),
        is_chance_assumed=not forecast.basis(0).is_own and sked.margin_db is None,
        hears_by_angle=_hears_by_angle(forecast),
    )


def _to_send(forecast: Forecast) -> str:
    if forecast.sked.home.antenna.sends not in _ANGLES_TO_SEND_DEG:
        return ""
    if forecast.sked.dx.antenna.receives is not Planes.ONE:
        return "any"
    _, to_dx = forecast.ways
    return words.polarisation(to_dx.tx_deg[0])


def _change(forecast: Forecast) -> PathChange | None:
    _, to_dx = forecast.ways
    hears_home_now = forecast.chances[DX, 0] > words.EVEN
    sends_v = abs(to_dx.tx_deg) > 45
    can_switch = forecast.sked.home.antenna.sends is Planes.H_OR_V
    for row in range(1, len(forecast)):
        t = forecast.t[row]
        if not forecast.up[row]:
            return PathChange(t, "Moon sets")
        if forecast.unsure[row]:
            break
        # A drift across an even chance is no news, so the change itself must be likely.
        if hears_home_now and forecast.chances[DX, row] < words.UNLIKELY:
            return PathChange(t, "loses you")
        if not hears_home_now and forecast.chances[DX, row] >= words.LIKELY:
            return PathChange(t, "hears you")
        if can_switch and sends_v[row] != sends_v[0]:
            return PathChange(t, "send V" if sends_v[row] else "send H")
    return None


def _hears_by_angle(forecast: Forecast) -> dict[int, float]:
    to_home, to_dx = forecast.directions(slice(1))
    sigma_deg = forecast.faraday_sigma_deg[:1]
    level_sigma_db = _SIGMA_AT_DX_DB
    if forecast.basis(0) is Basis.USUAL:
        level_sigma_db = forecast.plain.margin_sigma_db
    chances = {}
    for angle_deg in _ANGLES_TO_SEND_DEG.get(forecast.sked.home.antenna.sends, ()):
        sent = replace(to_dx, sent_deg=np.array([angle_deg]))
        if forecast.basis(0) is Basis.MARGIN:
            (chance,) = one_way_chance(sent, sigma_deg)
        else:
            (chance,) = chances_with_fading(to_home, sent, sigma_deg, level_sigma_db).one_way[DX]
        chances[angle_deg] = float(chance)
    return chances
