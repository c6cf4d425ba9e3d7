"""One path turned over in the hand: on other bands, in other directions, at other twists."""

from dataclasses import dataclass, replace

import numpy as np

from emetui.core.arrays import Floats, Ints, fold, runs, scatter
from emetui.core.forecast import Forecast, predict, sight
from emetui.core.geometry import EARTH_RADIUS_KM
from emetui.core.modes import BANDS_MHZ
from emetui.core.moon import Moon
from emetui.core.plan.passes import PassSummary, next_common_moon, pass_start, summarise
from emetui.core.polarity import Direction, directions, path_codes
from emetui.core.sked import Sked
from emetui.core.span import DAY, HOUR, MINUTE, Span, stamp
from emetui.core.station import Station
from emetui.errors import InputError

STUDY_BANDS = ("6m", "2m", "70cm", "23cm")
DIRECTIONS = {"north": (1, 0), "south": (-1, 0), "east": (0, 1), "west": (0, -1)}
ROSE_DISTANCES_KM = (1000.0, 2500.0, 5000.0)


def whole_pass(sked: Sked, from_s: float) -> Floats:
    """The minutes of the pass under way at `from_s`, or of the next; a day at most."""
    first_s = next_common_moon(sked, from_s)
    if first_s is None:
        raise InputError(f"there is no common Moon in the 30 days from {stamp(from_s)}")
    t = max(pass_start(sked, first_s), first_s - DAY + MINUTE) + np.arange(
        0, DAY, MINUTE, dtype=float
    )
    return t[runs(sight(sked, Moon(t), t)[2])[0]]


def continuous(angle_deg: Floats) -> Floats:
    """A folded angle with its jumps taken out, and its range as near to zero as can be."""
    line = np.unwrap(angle_deg, period=180)
    return np.asarray(line - 180 * np.rint((line.min() + line.max()) / 360))


@dataclass(frozen=True)
class BandStudy:
    band: str
    forecast: Forecast
    summary: PassSummary
    peak_rate_deg_h: float


def compare_bands(skeds: dict[str, Sked], t: Floats) -> list[BandStudy]:
    studies = []
    for band, sked in skeds.items():
        forecast = predict(replace(sked, freq_mhz=BANDS_MHZ[band]), t)
        rates = abs(np.diff(forecast.faraday_deg)) * HOUR / MINUTE
        summary = summarise(forecast, slice(None))
        studies.append(BandStudy(band, forecast, summary, float(rates.max(initial=0))))
    return studies


@dataclass(frozen=True)
class Petal:
    direction: str
    distance_km: float
    dx: Station
    offset_deg: Floats
    """Continuous, and NaN where the Moon is not up at both."""


def _due(home: Station, direction: str, distance_km: float) -> Station:
    """Along the meridian or the parallel: a great circle that sets out east soon bends south."""
    north, east = np.degrees(distance_km / EARTH_RADIUS_KM) * np.array(DIRECTIONS[direction])
    lat = home.lat_deg + north
    lon = home.lon_deg + east / np.cos(np.radians(home.lat_deg))
    if abs(lat) > 90:
        lat, lon = np.copysign(180, lat) - lat, lon + 180
    return Station(float(lat), float((lon + 180) % 360 - 180))


def rose(
    home: Station, from_s: float, distances_km: tuple[float, ...]
) -> tuple[Floats, list[Petal]]:
    """The minutes of a pass at home, and the offset through it to stations all round."""
    t = whole_pass(Sked(home, home), from_s)
    moon, petals = Moon(t), []
    for direction in DIRECTIONS:
        for distance_km in distances_km:
            dx = _due(home, direction, distance_km)
            here, there, up = sight(Sked(home, dx), moon, t)
            offset_deg = scatter(fold(here.polar_offset_deg - there.polar_offset_deg)[up], up)
            for run in runs(up):
                offset_deg[run] = continuous(offset_deg[run])
            petals.append(Petal(direction, distance_km, dx, offset_deg))
    return t, petals


@dataclass(frozen=True)
class Matrix:
    """Flat arrays over a square grid: Faraday by row, offset by column."""

    angles_deg: Floats
    offset_deg: Floats
    faraday_deg: Floats
    ways: tuple[Direction, Direction]
    codes: Ints


def matrix(home: Station, dx: Station, margins_db: Floats) -> Matrix:
    angles = np.linspace(-90, 90, 13)
    offset, faraday = (grid.ravel() for grid in np.meshgrid(angles, angles[::-1]))
    margins = margins_db[:, None].repeat(len(offset), axis=1)
    ways = directions(home.antenna, dx.antenna, faraday, offset, margins)
    return Matrix(angles, offset, faraday, ways, path_codes(*ways))


def month(sked: Sked, span: Span) -> Forecast:
    """One row for each of the span's days, at noon."""
    days = np.arange(span.start_s // DAY, span.end_s // DAY + 1)
    return predict(sked, (days + 0.5) * DAY)
