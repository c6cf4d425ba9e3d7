"""Solar flux (F10.7) and the geomagnetic Ap, as CelesTrak, GFZ and NOAA SWPC publish them."""

import csv
import json
from collections.abc import Iterator
from datetime import UTC, date, datetime
from typing import NamedTuple

from emetui.core.tec.flux import Flux
from emetui.errors import InputError
from emetui.formats.text import MALFORMED, decode

# Assumed bounds of a real measurement. Outside them lie fill values, like -1, and radio bursts.
_LOWEST_FLUX_SFU = 40
_HIGHEST_FLUX_SFU = 1000
_HIGHEST_AP = 400  # The top of the index's scale.

# Where the values stand among the fields of a line.
_GFZ_FIELD_COUNT = 28
_GFZ_OBSERVED_FLUX = 25
_GFZ_THREE_HOURLY_AP = slice(15, 23)
_CELESTRAK_FIELD_COUNT = 32  # Monthly predictions have fewer, and no Ap.
_CELESTRAK_OBSERVED_FLUX = -3
_CELESTRAK_DAILY_AP = 22

_EPOCH = date(1970, 1, 1)


class _DayValue(NamedTuple):
    """What a file says of one day, not yet checked."""

    day: str
    """Like 2026-12-20."""
    is_observed: bool
    flux: str | float | None = None
    ap: str | float | None = None


def is_plausible_flux(flux_sfu: float) -> bool:
    """Tell whether a number can be a day's F10.7."""
    return _LOWEST_FLUX_SFU <= flux_sfu <= _HIGHEST_FLUX_SFU


def is_plausible_ap(ap: float) -> bool:
    """Tell whether a number can be a day's Ap."""
    return 0 <= ap <= _HIGHEST_AP


def parse_flux(data: bytes, name: str) -> Flux:
    """Return the daily flux and Ap in a file of any of the services, told by its content."""
    text = decode(data, name).strip()
    if text.startswith("<"):
        raise InputError(f"{name} is a web page, not solar flux")
    observed: dict[int, float] = {}
    predicted: dict[int, float] = {}
    ap: dict[int, float] = {}
    try:
        for sample in _samples(text):
            day = (date.fromisoformat(sample.day) - _EPOCH).days
            if sample.flux is not None and is_plausible_flux(float(sample.flux)):
                fluxes = observed if sample.is_observed else predicted
                fluxes[day] = float(sample.flux)
            if sample.ap is not None and is_plausible_ap(float(sample.ap)):
                ap[day] = float(sample.ap)
    except (*MALFORMED, csv.Error):
        raise InputError(f"{name} is cut short, or is not solar flux") from None
    if not observed and not predicted:
        raise InputError(f"{name} has no solar flux in it")
    return Flux(observed, predicted, ap=ap)


def _samples(text: str) -> Iterator[_DayValue]:
    if text.startswith(("[", "{")):
        return _swpc(text)
    if "F10.7_OBS" in text[:1000].upper():
        return _celestrak_csv(text)
    if "BEGIN OBS" in text:
        return _celestrak(text)
    return _gfz(text)


def _day_of(fields: list[str]) -> str:
    """Join the year, month and day with which a line begins."""
    return "-".join(fields[:3])


def _celestrak(text: str) -> Iterator[_DayValue]:
    """Read CelesTrak's text, whose days stand in sections like BEGIN OBSERVED ... END OBSERVED."""
    section = ""
    for line in text.split("\n"):
        fields = line.split()
        if not fields:
            continue
        if fields[0] == "BEGIN":
            section = fields[1]
        elif fields[0] == "END":
            section = ""
        elif section:
            has_ap = len(fields) >= _CELESTRAK_FIELD_COUNT
            yield _DayValue(
                _day_of(fields),
                is_observed=section == "OBSERVED",
                flux=fields[_CELESTRAK_OBSERVED_FLUX],
                ap=fields[_CELESTRAK_DAILY_AP] if has_ap else None,
            )
    if section:
        raise ValueError("a section has no end")


def _celestrak_csv(text: str) -> Iterator[_DayValue]:
    for row in csv.DictReader(text.upper().split("\n")):
        if None in row.values():
            raise ValueError("a row is shorter than the header")
        # INT is a gap that CelesTrak has bridged; PRD and PRM are predictions.
        data_type = row["F10.7_DATA_TYPE"].strip()
        if data_type not in ("OBS", "INT", "PRD", "PRM"):
            raise ValueError("a day is neither observed nor predicted")
        yield _DayValue(
            row["DATE"],
            is_observed=data_type in ("OBS", "INT"),
            flux=row["F10.7_OBS"] or None,
            ap=row.get("AP_AVG") or None,
        )


def _gfz(text: str) -> Iterator[_DayValue]:
    for line in text.split("\n"):
        fields = line.split()
        if not fields or fields[0].startswith("#"):
            continue
        if len(fields) != _GFZ_FIELD_COUNT:
            raise ValueError("a line has the wrong number of fields")
        # Today has no daily Ap yet, but has the three-hourly ones so far. The rest are -1.
        three_hourly = [float(field) for field in fields[_GFZ_THREE_HOURLY_AP]]
        known = [ap for ap in three_hourly if ap >= 0]
        mean_ap = sum(known) / len(known) if known else None
        yield _DayValue(
            _day_of(fields), is_observed=True, flux=fields[_GFZ_OBSERVED_FLUX], ap=mean_ap
        )


def _swpc(text: str) -> Iterator[_DayValue]:
    """Read SWPC's 45-day forecast, its monthly forecast, or its daily measurements."""
    document = json.loads(text)
    rows = document["data"] if isinstance(document, dict) else document
    for row in rows:
        if row.get("metric") == "f107":
            yield _DayValue(_date_part(row["time"]), is_observed=False, flux=row["value"])
        elif row.get("metric") == "ap":
            yield _DayValue(_date_part(row["time"]), is_observed=False, ap=row["value"])
        elif "metric" in row:
            raise ValueError("a value is of neither flux nor Ap")
        elif "predicted_f10.7" in row:
            mid_month = row["time-tag"] + "-15"
            yield _DayValue(mid_month, is_observed=False, flux=row["predicted_f10.7"])
        elif "flux" in row and row.get("reporting_schedule", "Noon") == "Noon":
            # Of a day's measurements, the one at noon is the day's F10.7.
            yield _DayValue(_date_part(row["time_tag"]), is_observed=True, flux=row["flux"])


def _date_part(timestamp: str) -> str:
    """The UTC date of an ISO time. One with no zone is in UTC."""
    when = datetime.fromisoformat(timestamp)
    if when.tzinfo:
        when = when.astimezone(UTC)
    return when.date().isoformat()
