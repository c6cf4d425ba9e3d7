"""`emetui.predict`, for scripts."""

import time
from collections.abc import Iterable
from datetime import datetime, timedelta
from os import PathLike

from emetui.core import forecast
from emetui.core.forecast import Forecast
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.query import gather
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
    slot: str | timedelta | None = None,
    if_: str | Iterable[str] | None = None,
) -> Forecast:
    """The `Forecast` of the path between two stations, with a row for every step, Moon or no Moon.

    Each argument takes what the option of that name takes in `emetui table`; also a number, a path,
    a datetime or a timedelta. Those that start with `home_` have a twin that starts with `dx_`.

    home, dx        A locator, "52.2,5.9", "CALL@PLACE", or a `Station`
    band            MHz, or a name like "70cm"
    start, end      In UTC, unless a datetime has a zone
    duration, step  Like "8h30m". With neither `end` nor `duration`, the span is 24 hours.
    home_pol        "H", "V", an angle, or any kind that `--home-pol` takes, like "xpol"
    min_el          The lowest elevation at both stations, in degrees
    margin          The polarity loss that still decodes, in dB
    isolation       The antennas' cross-polar isolation, in dB
    model           "layers", "shell" or "slab"
    home_tec        Your own vertical TEC: a number of TECU, or a CSV file
    tec_site        Where that file was measured, if elsewhere
    flux            The F10.7 to drive the climate with
    ionex           IONEX or GloTEC maps
    readings        What was heard: CSV files, or logs of WSJT-X, JTDX, MSHV, QMAP or MAP65
    mode            Like "Q65-60C", "JT65" or "CW-2"
    a_priori        Whether the decoder knows both calls and the grid beforehand
    home_power      Watts. With power and gain at both ends there is a link budget.
    home_gain       dBi, "19dBd", or a dish like "3m"
    home_noise      A noise figure in dB, or a temperature like "75K". The default is 1 dB.
    home_horizon    Like "0:5,90:20,180:off"; or a file, or pairs of azimuth and elevation
    home_mast       The height in metres of an antenna that does not elevate
    slot            How long both call, for `contact_chance`. The default is 30 minutes.
    if_             Transverters whose IF stands in the logs, like "28=144", as `--if` takes them

    Nothing stored is read: no settings, book, readings or cache. A value or a file that cannot be
    used raises `InputError`.
    """
    # The arguments have the options' names, so they are parsed as a command line's are.
    arguments = {**locals(), "if": if_}
    now_s = time.time()
    query = parse_query(arguments, now_s)
    span = query.when.span(now_s)
    sked, _ = gather.sked_of(Profile(), query, span)
    return forecast.predict(sked, span.times())
