"""IONEX, the format of the GNSS services' TEC maps.

A line has its values in the first 60 columns, and its label after them. Only the lines of TEC
itself have no label: they are integers, five columns each, in units of 10**exponent TECU.
"""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.span import HOUR, MINUTE, utc_s
from emetui.core.tec.maps import TecMap, fill_gaps
from emetui.core.tec.sources import Source
from emetui.errors import InputError

_LABEL_COLUMN = 60
_LABELS_INSIDE_A_MAP = ("LAT/LON1/LON2/DLON/H", "COMMENT")
_MISSING = 9999
# What a Fortran or C program prints in five columns when it has no number that fits.
_NOT_A_NUMBER = re.compile(r"[ -]{2}(NAN|INF)|\*{5}")
_PREDICTED = re.compile(r"(?:(?P<days>[1-9])-DAY )?PREDICTED")
_TITLE_CHARACTERS = 1000
_ASSUMED_LEAD_DAYS = 1

# Assumed bounds of a sound global map.
_LEAST_LAT_SPAN_DEG = 150
_LOWEST_SHELL_RADIUS_KM = 6500
_HIGHEST_SHELL_RADIUS_KM = 8500
_LOWEST_EXPONENT = -4
_HIGHEST_EXPONENT = 1
_MOST_CELLS = 100_000
_MOST_MISSING_SHARE = 0.9


class _Axis(NamedTuple):
    """The latitudes, longitudes or heights of the grid."""

    first: float
    last: float
    step: float

    @property
    def size(self) -> int:
        return round((self.last - self.first) / self.step) + 1


class _Header:
    def __init__(self, text: str, name: str) -> None:
        self._lines = text.split("\n")
        self._name = name

    def number(self, label: str, default: float) -> float:
        values = self._values_of(label)
        return default if values is None else float(values)

    def axis(self, label: str) -> _Axis:
        values = self._values_of(label)
        if values is None:
            raise InputError(f"{self._name} has no {label} line in its IONEX header")
        # They are cut out by column, since they can touch, as in "  80.0-180.0".
        axis = _Axis(first=float(values[2:8]), last=float(values[8:14]), step=float(values[14:20]))
        if not all(abs(value) < 10_000 for value in axis):
            raise ValueError("a number does not fit its six columns")
        return axis

    def _values_of(self, label: str) -> str | None:
        for line in self._lines:
            if _label_of(line) == label:
                return line[:_LABEL_COLUMN]
        return None


def parse_ionex(text: str, name: str, growing: bool = False) -> TecMap:
    """Return the global TEC maps in an IONEX file.

    A `growing` file, as real-time ones are, may hold fewer maps than its header promises.
    """
    head, end_of_header, body = text.upper().partition("END OF HEADER")
    last_line = body.rstrip().rpartition("\n")[-1]
    if not end_of_header or "END OF" not in last_line:
        raise InputError(f"{name} is cut short: it does not end with a whole map")
    try:
        return _parse(head, body, name, growing)
    except InputError:
        # It is a ValueError too, but has its own message.
        raise
    except (ValueError, IndexError, OverflowError, ZeroDivisionError):
        raise InputError(f"{name} is damaged: its maps do not fit its IONEX header") from None


def _parse(head: str, body: str, name: str, growing: bool) -> TecMap:
    header = _Header(head, name)
    lats = header.axis("LAT1 / LAT2 / DLAT")
    lons = header.axis("LON1 / LON2 / DLON")
    if header.number("MAP DIMENSION", default=2) != 2:
        raise InputError(f"{name} holds 3-D maps; only maps of one shell are read")
    shape = (lats.size, lons.size)
    if not _is_global(lats, lons):
        raise InputError(f"{name} is a regional map; only global maps are read")
    earth_radius_km = header.number("BASE RADIUS", default=6371)
    shell_radius_km = earth_radius_km + header.axis("HGT1 / HGT2 / DHGT").first
    if not _LOWEST_SHELL_RADIUS_KM <= shell_radius_km <= _HIGHEST_SHELL_RADIUS_KM:
        raise ValueError("the shell is not in the ionosphere")
    if not 0 < lats.size * lons.size <= _MOST_CELLS:
        raise ValueError("the grid is empty or huge")

    blocks = body.split("START OF TEC MAP")[1:]
    promised = header.number("# OF MAPS IN FILE", default=1)
    if len(blocks) < promised and not growing:
        raise InputError(f"{name} is cut short: it has {len(blocks)} of its {promised:g} maps")
    grids = _grids_by_epoch(blocks, shape, exponent=header.number("EXPONENT", default=-1))
    epochs = [t for t in sorted(grids) if np.isnan(grids[t]).mean() < _MOST_MISSING_SHARE]
    if not epochs:
        raise InputError(f"{name} has no TEC values")
    vtec_tecu = fill_gaps(np.array([grids[t] for t in epochs]))

    if lons.size > _steps_round_globe(lons):
        # The date line stands twice, and not always with one value.
        vtec_tecu[:, :, 0] = (vtec_tecu[:, :, 0] + vtec_tecu[:, :, -1]) / 2
        vtec_tecu = vtec_tecu[:, :, :-1]
    if lats.step < 0:
        # A TecMap runs from south to north.
        vtec_tecu = np.flip(vtec_tecu, axis=1)

    source, lead_days = _source_and_lead_days(head, name)
    return TecMap(
        source=source,
        t=np.array(epochs),
        vtec_tecu=np.ascontiguousarray(vtec_tecu),
        south_deg=min(lats.first, lats.last),
        lat_step_deg=abs(lats.step),
        west_deg=lons.first,
        shell_radius_km=shell_radius_km,
        lead_days=lead_days,
    )


def _label_of(line: str) -> str:
    return line[_LABEL_COLUMN:].strip()


def _steps_round_globe(lons: _Axis) -> int:
    return round(360 / lons.step)


def _is_global(lats: _Axis, lons: _Axis) -> bool:
    steps = _steps_round_globe(lons)
    goes_round = steps >= 2 and lons.size in (steps, steps + 1)
    return goes_round and abs(lats.last - lats.first) >= _LEAST_LAT_SPAN_DEG


def _grids_by_epoch(
    blocks: list[str], shape: tuple[int, int], exponent: float
) -> dict[float, Floats]:
    """Read the maps, each from the text that follows its START OF TEC MAP.

    An EXPONENT line holds until the next. It may stand inside a map, or between two.
    """
    grids = {}
    for block in blocks:
        inside, end_of_map, after = block.partition("END OF TEC MAP")
        if not end_of_map:
            raise ValueError("a map has no end")
        # The first and last pieces belong to the lines that start and end the map.
        epoch_line, *lines = inside.split("\n")[1:-1]
        epoch = _epoch(epoch_line)

        runs = []
        for is_exponent, run in groupby(lines, key=_is_exponent_line):
            if is_exponent:
                last_line = list(run)[-1]
                exponent = float(last_line[:_LABEL_COLUMN])
            else:
                runs.append(_tec_values(run, exponent))
        grids[epoch] = np.concatenate(runs).reshape(shape)

        # An RMS map may start here, and its exponent is its own.
        between_maps, _, _ = after.partition("START OF")
        for line in between_maps.split("\n"):
            if _is_exponent_line(line):
                exponent = float(line[:_LABEL_COLUMN])
    return grids


def _is_exponent_line(line: str) -> bool:
    return "EXPONENT" in line


def _epoch(line: str) -> float:
    year, month, day, hour, minute, second = map(float, line[:_LABEL_COLUMN].split())
    if not (0 <= hour <= 24 and 0 <= minute <= 60 and 0 <= second <= 60):
        raise ValueError("not a time of day")
    midnight_s = utc_s(int(year), int(month), int(day))
    return midnight_s + hour * HOUR + minute * MINUTE + second


def _tec_values(lines: Iterable[str], exponent: float) -> Floats:
    """Return the values on these lines in TECU, with NaN for the missing ones."""
    if not _LOWEST_EXPONENT <= exponent <= _HIGHEST_EXPONENT:
        raise ValueError("the exponent is out of range")
    value_lines = [line.rstrip() for line in lines if _label_of(line) not in _LABELS_INSIDE_A_MAP]
    digits = _NOT_A_NUMBER.sub(f"{_MISSING:5}", "".join(value_lines))
    integers = np.frombuffer(digits.encode("ascii"), dtype="S5").astype(int)
    return np.where(integers == _MISSING, np.nan, integers * 10.0**exponent)


def _source_and_lead_days(head: str, name: str) -> tuple[Source, int]:
    """Tell the kind of map from the top of its header, or else from the file's name."""
    title = head[:_TITLE_CHARACTERS]
    if predicted := _PREDICTED.search(title):
        if not predicted["days"]:
            return Source.PREDICTED, _ASSUMED_LEAD_DAYS
        # CODE counts the day of making too: its "1-day" map is made on the morning of that day.
        return Source.PREDICTED, int(predicted["days"]) - 1
    if "KLOBUCHAR" in title:
        return Source.MODEL, 0
    if "OPSFIN" in name.upper():
        return Source.FINAL, 0
    if "OPSRAP" in name.upper():
        return Source.RAPID, 0
    return Source.MEASURED, 0
