"""`emetui.predict`, for scripts."""

import time
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from os import PathLike

from emetui.core import forecast
from emetui.core.forecast import Forecast
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.services.desk import Desk
from emetui.services.request import Request

__all__ = ["Forecast", "InputError", "Station", "predict"]

_File = str | PathLike[str]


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
    model: str = "shell",
    home_tec: float | _File | None = None,
    dx_tec: float | _File | None = None,
    tec_site: str | None = None,
    flux: float | None = None,
    ionex: _File | Iterable[_File] = (),
    readings: _File | None = None,
) -> Forecast:
    """Forecast a path. The arguments take what the options of `emetui table` take.

    The result has one numpy array for each of that command's columns, with a row for every step,
    Moon or no Moon. A datetime with no zone is UTC. Nothing stored is read: no settings, book,
    readings or cache. Raises InputError for a value or file that cannot be used.
    """
    files = [ionex] if isinstance(ionex, str | PathLike) else ionex
    request = Request(
        home=_text(home),
        dx=_text(dx),
        band=_text(band),
        start=_text(start),
        end=_text(end),
        duration=_text(duration),
        step=_text(step),
        home_pol=_text(home_pol),
        dx_pol=_text(dx_pol),
        min_el=_text(min_el),
        margin=_text(margin),
        isolation=_text(isolation),
        model=model,
        home_tec=_text(home_tec),
        dx_tec=_text(dx_tec),
        tec_site=_text(tec_site),
        flux=_text(flux),
        ionex=tuple(map(_text, files)),
        readings=_text(readings),
    )
    desk, span = Desk(), request.span(time.time())
    sked = desk.path(request)
    sked = replace(
        sked,
        home=_as_given(home, sked.home, home_pol, min_el),
        dx=_as_given(dx, sked.dx, dx_pol, min_el),
    )
    sked = desk.informed(sked, request, span)
    desk.check_coverage(sked, request, span)
    return forecast.predict(sked, span.times())


def _text(value: object) -> str:
    if isinstance(value, Station):
        return value.locator
    if isinstance(value, datetime):
        return (value.astimezone(UTC) if value.tzinfo else value).isoformat()
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f}s"
    return "" if value is None else str(value)


def _as_given(given: str | Station, parsed: Station, pol: object, min_el: object) -> Station:
    """A Station keeps its own place and limits, but for what the arguments overrule."""
    if not isinstance(given, Station):
        return parsed
    antenna = (given if pol is None else parsed).antenna
    return replace(
        given,
        antenna=replace(antenna, isolation_db=parsed.antenna.isolation_db),
        min_el_deg=(given if min_el is None else parsed).min_el_deg,
    )
