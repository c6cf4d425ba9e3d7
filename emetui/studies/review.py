"""The review: each period of a past pass, beside what had been expected of it."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

import numpy as np

from emetui.core.antenna import AntennaKind
from emetui.core.arrays import Floats, fold
from emetui.core.forecast import predict
from emetui.core.level import Basis
from emetui.core.lock.selection import FADED_S, REACH_S
from emetui.core.modes import Mode
from emetui.core.reading import Reading
from emetui.core.sked import HOME, Sked
from emetui.core.span import FIRST_S, MINUTE, iso
from emetui.core.station import Station
from emetui.errors import Progress
from emetui.history.shared_readings import SharedReadings
from emetui.query.past import Past
from emetui.render import words
from emetui.render.export import Fields

LEAD_S = 10 * MINUTE
"""How long before each period its forecast is made."""
AVERAGED_DECODES = 3
"""The simple rule that the forecast must beat is the mean of this many decodes."""
FOLLOWS_WITHIN_S = 10 * MINUTE
"""Assumed: this soon after a station's last period, a silence would have been recorded too."""
_LEARNED = "Strengths that were learned in earlier passes count too."
_FEW_READINGS = 20
_RENEWED_EVERY_S = 5 * MINUTE
"""With over `_FEW_READINGS`, the forecast is renewed only this often. Numerical.

One more reading then tells little, and a lock is slow.
"""
_PLENTY_OF_READINGS = 10 * _FEW_READINGS
_MOST_LOCKS = 200
"""A review works out about so many locks at most, which bounds its time. Numerical."""


class ReviewRow(NamedTuple):
    """One period of one station. A number that is not known is NaN."""

    t: float
    station: Station
    call: str
    """The station's call as it was heard, also where the DX is given without one."""
    period_s: int
    is_decoded: bool
    snr_db: float
    pol_deg: float

    # All the rest comes from what was known at least LEAD_S before.
    recent_snr_db: float
    """The mean of the last decodes."""
    recent_pol_deg: float
    """The last angle."""
    expected_snr_db: float = math.nan
    low_snr_db: float = math.nan
    high_snr_db: float = math.nan
    """Eight periods in ten were to fall between these two."""
    threshold_db: float = math.nan
    home_chance: float = math.nan
    has_chance: bool = False
    expected_pol_deg: float = math.nan
    pol_sigma_deg: float = math.nan

    @property
    def name(self) -> str:
        """What to call its station."""
        return self.call or self.station.name


class Review(NamedTuple):
    """A past pass, with a row for each period of evidence in order of time."""

    path: Sked
    has_dx: bool
    rows: list[ReviewRow]
    notes: list[str]

    @property
    def by_station(self) -> dict[str, list[ReviewRow]]:
        """Each station's rows by its name, the station with the most first."""
        rows_of: dict[str, list[ReviewRow]] = {}
        for row in self.rows:
            name = self.path.dx.name if self.has_dx else row.name
            rows_of.setdefault(name, []).append(row)
        return dict(sorted(rows_of.items(), key=lambda item: -len(item[1])))


def column(rows: Sequence[ReviewRow], name: str) -> Floats:
    """The field `name` of each row, as an array of floats."""
    return np.array([getattr(row, name) for row in rows], float)


class _PeriodReadings(NamedTuple):
    """The readings of one station in one period, such as an angle and its SNR."""

    t: float
    readings: list[Reading]


class _ForecastKey(NamedTuple):
    """What periods must have in common to be served by one forecast."""

    station: Station
    mode: Mode
    is_matched: bool
    """Whether the SNRs are with matched polarity."""


def review(past: Past, progress: Progress) -> Review:
    """Forecast each period anew, from what was known at least LEAD_S before it."""
    # These come first, since they may refuse the operator's files.
    notes = past.notes
    last = words.clock(past.readings[-1].t)
    made_s = cache(partial(_when_forecast_is_made, past))
    rows: list[ReviewRow] = []
    has_dx = past.sources.query.has_dx
    forecast_for = _most_heard(past.readings)
    station_count = len({reading.station.key for reading in past.readings})
    if len(forecast_for) < station_count:
        notes.append(
            f"Of {station_count} stations, only the {len(forecast_for)} with the most periods have "
            "a forecast. Review another as the DX."
        )
    for known_s, readings in groupby(past.readings, lambda reading: made_s(reading.t)):
        progress(f"{words.clock(known_s + LEAD_S)}, of a pass until {last}")
        known = past.known_at(known_s)
        shared = SharedReadings(known)
        earlier = _by_station(known)
        for path, periods in _by_path(readings, past).items():
            before = _earlier_readings(periods[0].readings[0], earlier)
            heard = _rows(periods, path, before)
            if path.station.key not in forecast_for:
                rows += heard
                continue
            rows += _with_forecast(heard, _sked_of(path, known, shared, before))
            shared.let_go()
            if not has_dx and known.to(path.station).learned and _LEARNED not in notes:
                notes.append(_LEARNED)
    rows.sort(key=lambda row: (row.t, row.name))
    return Review(past.path, has_dx, rows, notes)


def _most_heard(readings: Sequence[Reading]) -> set[str]:
    """The stations that get a forecast: as many as _MOST_LOCKS allows, and one at least."""
    renewals = {(one.station.key, one.t // _RENEWED_EVERY_S) for one in readings}
    locks = Counter(who for who, _ in renewals)
    periods = Counter(who for who, _ in {(one.station.key, one.t) for one in readings})
    chosen: set[str] = set()
    lock_count = 0
    for who in sorted(periods, key=lambda who: (-periods[who], who)):
        lock_count += locks[who]
        if chosen and lock_count > _MOST_LOCKS:
            break
        chosen.add(who)
    return chosen


def _when_forecast_is_made(past: Past, t: float) -> float:
    """The time of the forecast for the period at `t`."""
    latest_s = max(t - LEAD_S, FIRST_S)
    # Where the pass alone has plenty, there is no need to gather all that was known.
    so_far = bisect_right(past.readings, latest_s, key=lambda reading: reading.t)
    has_plenty = so_far > _PLENTY_OF_READINGS and latest_s - past.readings[0].t < REACH_S
    if not has_plenty and len(past.known_at(latest_s).readings) <= _FEW_READINGS:
        return latest_s
    return latest_s // _RENEWED_EVERY_S * _RENEWED_EVERY_S


def _by_path(readings: Iterable[Reading], past: Past) -> dict[_ForecastKey, list[_PeriodReadings]]:
    periods_of: dict[_ForecastKey, list[_PeriodReadings]] = {}
    for (t, station), group in groupby(readings, lambda reading: (reading.t, reading.station)):
        period = _PeriodReadings(t, list(group))
        is_matched = any(reading.kind.is_matched for reading in period.readings)
        periods_of.setdefault(_ForecastKey(station, past.mode_at(t), is_matched), []).append(period)
    return periods_of


def _rows(
    periods: list[_PeriodReadings], path: _ForecastKey, before: list[Reading]
) -> list[ReviewRow]:
    """The rows of what was heard, given the station's earlier readings."""
    recent_snrs_db = _snrs_db(before)[-AVERAGED_DECODES:]
    recent_snr_db = fmean(recent_snrs_db) if recent_snrs_db else math.nan
    recent_pol_deg = _last(_angles_deg(before))
    rows = []
    for t, readings in periods:
        as_heard = readings[0].original or readings[0]
        row = ReviewRow(
            t=t,
            station=path.station,
            call=path.station.call or as_heard.station.call,
            period_s=path.mode.period_s,
            is_decoded=any(reading.kind.was_heard for reading in readings),
            snr_db=_last(_snrs_db(readings)),
            pol_deg=_last(_angles_deg(readings)),
            recent_snr_db=recent_snr_db,
            recent_pol_deg=recent_pol_deg,
        )
        rows.append(row)
    return rows


def _with_forecast(rows: list[ReviewRow], sked: Sked) -> Iterator[ReviewRow]:
    forecast = predict(sked, np.array([row.t for row in rows]))
    snr_range_db = forecast.snr_range_db(HOME)
    for index, row in enumerate(rows):
        yield row._replace(
            expected_snr_db=float(forecast.home_snr_db[index]),
            low_snr_db=float(snr_range_db.low[index]),
            high_snr_db=float(snr_range_db.high[index]),
            threshold_db=float(forecast.threshold_db[index]),
            home_chance=float(forecast.home_chance[index]),
            has_chance=bool(forecast.up[index]) and forecast.basis(index) is not Basis.NONE,
            expected_pol_deg=forecast.as_logged_deg(float(forecast.home_pol_deg[index])),
            pol_sigma_deg=float(forecast.faraday_sigma_deg[index]),
        )


def _sked_of(
    path: _ForecastKey, known: Sked, shared: SharedReadings, before: list[Reading]
) -> Sked:
    """The sked for a path, given the station's earlier readings."""
    station = path.station
    if before and station != known.dx:
        # A later message may have placed it elsewhere.
        station = before[-1].station
    sked = replace(shared.sked_to(station), mode=path.mode)
    if not path.is_matched:
        return sked
    # A matched SNR shows crossed antennas, even if home was not said to have them.
    antenna = replace(sked.home.antenna, kind=AntennaKind.CROSSED, angle_deg=0.0)
    return replace(sked, home=replace(sked.home, antenna=antenna))


def _by_station(known: Sked) -> dict[str, list[Reading]]:
    """The readings of each station's signal at home."""
    readings_of = defaultdict(list)
    for reading in known.readings:
        if reading.kind.is_at_home and reading.home == known.home:
            readings_of[reading.station.key].append(reading)
    return readings_of


def _earlier_readings(reading: Reading, by_station: dict[str, list[Reading]]) -> list[Reading]:
    """Those of the same station, on the same band and in the same session."""
    return [
        earlier
        for earlier in by_station.get(reading.station.key, [])
        if earlier.band == reading.band and reading.t - earlier.t < FADED_S
    ]


def _snrs_db(readings: list[Reading]) -> list[float]:
    return [float(reading.value) for reading in readings if reading.kind.is_snr]


def _angles_deg(readings: list[Reading]) -> list[float]:
    angles_deg = np.array([reading.value for reading in readings if reading.kind.is_angle], float)
    return [float(angle_deg) for angle_deg in fold(angles_deg)]


def _last(values: list[float]) -> float:
    return values[-1] if values else math.nan


FIELDS: Fields[ReviewRow] = {
    "utc": lambda row: iso(row.t),
    "call": lambda row: row.call,
    "snr_db": lambda row: row.snr_db,
    "expected_snr_db": lambda row: round(row.expected_snr_db, 2),
    "home_chance": lambda row: row.home_chance,
    "place": lambda row: row.station.place or row.station.locator,
    "decoded": lambda row: int(row.is_decoded),
    "low_snr_db": lambda row: round(row.low_snr_db, 2),
    "high_snr_db": lambda row: round(row.high_snr_db, 2),
    "recent_snr_db": lambda row: round(row.recent_snr_db, 2),
    "pol_deg": lambda row: row.pol_deg,
    "expected_pol_deg": lambda row: round(row.expected_pol_deg, 2),
    "faraday_sigma_deg": lambda row: round(row.pol_sigma_deg, 2),
}
