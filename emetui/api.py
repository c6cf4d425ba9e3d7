"""`emetui.predict`, for scripts."""

import time
from collections.abc import Iterable
from datetime import datetime, timedelta
from os import PathLike

from emetui.core import forecast
from emetui.core.forecast import Forecast
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.query.profile import Profile
from emetui.query.query import parse_query

__all__ = ["Forecast", "InputError", "Station", "predict"]

_File = str | PathLike[str]
_Horizon = _File | Iterable[tuple[float, float | str]]


def predict(
    home: str | Station,
    dx: str | Station,
    band: str | float = 144.1,
    *,
    start: str | datetime = "now",
    end: str | datetime | None = None,
    duration: str | timedelta | None = None,
    step: str | timedelta = "1m",
    home_pol: str | float | None = None,
    dx_pol: str | float | None = None,
    min_el: float | None = None,
    margin: float | None = None,
    isolation: float | None = None,
    model: str = "layers",
    home_tec: float | _File | None = None,
    dx_tec: float | _File | None = None,
    tec_site: str | None = None,
    flux: float | None = None,
    ionex: _File | Iterable[_File] = (),
    readings: _File | Iterable[_File] | None = None,
    mode: str | None = None,
    a_priori: bool = False,
    home_power: str | float | None = None,
    dx_power: str | float | None = None,
    home_gain: str | float | None = None,
    dx_gain: str | float | None = None,
    home_noise: str | float | None = None,
    dx_noise: str | float | None = None,
    home_horizon: _Horizon | None = None,
    dx_horizon: _Horizon | None = None,
    home_mast: str | float | None = None,
    dx_mast: str | float | None = None,
) -> Forecast:
    """Forecast a path. The arguments take what the options of `emetui table` take.

    The result has one numpy array for each of that command's columns, with a row for every step,
    Moon or no Moon. A datetime with no zone is UTC. Nothing stored is read: no settings, book,
    readings or cache. Raises InputError for a value or file that cannot be used.
    """
    now_s = time.time()
    # The arguments have the options' names.
    query = parse_query(locals(), now_s)
    span = query.when.span(now_s)
    sked, _ = Profile().sked(query, span)
    return forecast.predict(sked, span.times())
