"""A station's horizon: how high the Moon must stand at each azimuth."""

import re
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.errors import InputError, counted, quoted

_FORM = "try azimuth:elevation pairs like 0:5,90:20,180:off"
# So high that the whole stretch to each neighbour is closed.
_OFF_DEG = 1e9
# Assumed: an outline traced from a photograph goes back this far at most, round a tree or an eave.
_LARGEST_STEP_BACK_DEG = 5.0


class Point(NamedTuple):
    """The height of the horizon in one direction."""

    az_deg: float
    el_deg: float


class PointError(InputError):
    """A point cannot be used. `index` is its place among those given, from 0."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True)
class Horizon:
    """An outline of straight lines between points, which closes through north."""

    points: tuple[Point, ...]
    """Clockwise from north. Points with the same azimuth make a wall."""

    @classmethod
    def of(cls, given: Any) -> "Horizon":
        """Make a horizon from text, or from pairs or a mapping of azimuth and elevation.

        An elevation may be 'off'. The points may begin anywhere, and go round either way.
        """
        if isinstance(given, Horizon):
            return given
        if isinstance(given, str):
            text = ":".join(part.strip() for part in given.strip(" ,;").split(":"))
            pairs = [word.split(":") for word in re.split(r"[\s,;]+", text)]
        elif hasattr(given, "items"):
            pairs = given.items()
        else:
            pairs = given
        points = [_point(pair, index) for index, pair in enumerate(pairs)]
        if not points:
            raise InputError(f"the horizon is empty; {_FORM}")
        return cls(_from_north(points))

    def __str__(self) -> str:
        return ",".join(f"{az_deg:g}:{_el_text(el_deg)}" for az_deg, el_deg in self.points)

    def brief(self) -> str:
        """Describe the horizon in brief, like "of 12 points, el 0 to 20"."""
        elevations = [point.el_deg for point in self.points]
        lowest = _el_text(round(min(elevations), 1))
        highest = _el_text(round(max(elevations), 1))
        return f"of {counted(len(self.points), 'point')}, el {lowest} to {highest}"

    def el_deg(self, az_deg: Floats) -> Floats:
        """Return the horizon's elevation at each azimuth."""
        first = self.points[0]
        last = self.points[-1]
        before_north = Point(last.az_deg - 360, last.el_deg)
        after_north = Point(first.az_deg + 360, first.el_deg)
        azimuths, elevations = np.array([before_north, *self.points, after_north]).T
        return np.asarray(np.interp(az_deg % 360, azimuths, elevations))


def _el_text(el_deg: float) -> str:
    return "off" if el_deg == _OFF_DEG else f"{el_deg:g}"


def _point(pair: Any, index: int) -> Point:
    try:
        az, el = pair
        is_off = str(el).strip().lower() == "off"
        point = Point(float(az), _OFF_DEG if is_off else float(el))
    except (TypeError, ValueError):
        said = ":".join(map(str, pair)) if isinstance(pair, list | tuple) else pair
        raise PointError(f"{quoted(said)} is not a point of a horizon; {_FORM}", index) from None
    if not 0 <= point.az_deg <= 360:
        raise PointError(
            f"the horizon's azimuth {point.az_deg:g} is out of range; use 0 to 360", index
        )
    if not is_off and not -5 <= point.el_deg <= 90:
        raise PointError(
            f"the horizon's elevation {point.el_deg:g} is out of range; use -5 to 90, or off", index
        )
    return point


class _Turn(NamedTuple):
    """As much of a list of points as makes one clockwise turn."""

    points: list[Point]
    """Clockwise from north."""
    moved_deg: float
    """How far, in all, points were moved to take out the steps back."""


def _from_north(points: list[Point]) -> tuple[Point, ...]:
    """Put points that go round once, either way, in clockwise order from north."""
    as_given = _clockwise_turn(points)
    backward = _clockwise_turn(points[::-1])
    whole_turns = [turn for turn in (as_given, backward) if len(turn.points) == len(points)]
    if not whole_turns:
        raise _out_of_order(points)
    best = min(whole_turns, key=lambda turn: turn.moved_deg)
    # An outline often ends with the point that it began with.
    return tuple(point for point, _repeats in groupby(best.points))


def _clockwise_turn(points: list[Point]) -> _Turn:
    """Follow points for as long as they go clockwise. A small step back is made a wall."""
    start_deg = points[0].az_deg
    reached_deg = start_deg
    before_north: list[Point] = []
    after_north: list[Point] = []
    moved_deg = 0.0
    for point in points:
        back_deg = reached_deg - point.az_deg
        if after_north:
            back_deg %= 360
        if 0 <= back_deg <= _LARGEST_STEP_BACK_DEG:
            moved_deg += back_deg
            has_passed_north = bool(after_north)
        elif after_north and point.az_deg < reached_deg:
            break
        else:
            has_passed_north = bool(after_north) or point.az_deg < reached_deg
            reached_deg = point.az_deg

        if has_passed_north:
            overlap_deg = max(reached_deg - start_deg, 0)
            if overlap_deg > _LARGEST_STEP_BACK_DEG:
                break
            moved_deg += overlap_deg
            reached_deg = min(reached_deg, start_deg)
            after_north.append(Point(reached_deg, point.el_deg))
        else:
            before_north.append(Point(reached_deg, point.el_deg))
    return _Turn(after_north + before_north, moved_deg)


def _out_of_order(points: list[Point]) -> PointError:
    """Make the error for the first point that goes against the direction of most of them."""
    steps_deg = np.diff([point.az_deg for point in points])
    # Each step is taken the short way round.
    steps_deg = (steps_deg + 180) % 360 - 180
    if np.sum(steps_deg < 0) > np.sum(steps_deg > 0):
        steps_deg = -steps_deg
    goes_back = steps_deg < -_LARGEST_STEP_BACK_DEG
    begins_second_turn = np.cumsum(steps_deg) > 360 + _LARGEST_STEP_BACK_DEG
    index = int(np.argmax(goes_back | begins_second_turn)) + 1
    return PointError(
        f"the horizon is out of order: azimuth {points[index].az_deg:g} follows "
        f"{points[index - 1].az_deg:g}; go round once, in one direction",
        index,
    )
