"""Reading between the entries of a table, and between the samples of a slow function."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emetui.core.arrays import Floats, Ints, distinct


class Bracket(NamedTuple):
    """Where points lie along one axis of a table: between two indices, and how far along."""

    below: Ints
    above: Ints
    fraction: Floats


def wrapped_axis(position: Floats, size: int) -> Bracket:
    """The bracket on an axis that goes round, such as longitude. `position` is in steps."""
    below = np.floor(position).astype(np.intp)
    return Bracket(below % size, (below + 1) % size, position - below)


def open_axis(position: Floats, size: int) -> Bracket:
    """The bracket on an axis that is extrapolated beyond its ends. `position` is in steps."""
    last_cell = max(size - 2, 0)
    below = np.clip(np.floor(position), 0, last_cell).astype(np.intp)
    return Bracket(below, np.minimum(below + 1, size - 1), position - below)


def multilinear(table: NDArray[Any], axes: list[Bracket]) -> Floats:
    """The table's value at each point, interpolated linearly along every axis."""
    # Both loops work in place: for a month of minutes, fresh arrays cost more than the arithmetic.
    point_count = len(axes[0].below)

    # The flat index of each corner of each point's cell. Every axis doubles the corners.
    index: Ints = np.zeros((2 ** len(axes), point_count), np.intp)
    corner_count = 1
    for size, axis in zip(table.shape, axes, strict=True):
        so_far = index[:corner_count]
        so_far *= size
        np.add(so_far, axis.above, out=index[corner_count : 2 * corner_count])
        so_far += axis.below
        corner_count *= 2

    # Interpolating along an axis halves them again.
    corners: Floats = table.take(index)
    for axis in reversed(axes):
        corner_count //= 2
        rise = corners[corner_count:]
        corners = corners[:corner_count]
        rise -= corners
        rise *= axis.fraction.astype(corners.dtype)
        corners += rise
    return np.asarray(corners[0].astype(float))


class Knots:
    """The times near `t` at which to compute a slow function, and the way to read between them.

    They lie every `step_s` at fixed clock times, so a minute gets the same value in every span.
    `spare` adds knots on both sides, for reading a little away from `t`.
    """

    def __init__(self, t: Floats, step_s: float, spare: int = 0) -> None:
        cells = distinct(np.floor(t / step_s))
        self._step_s = step_s
        self._steps = distinct(cells[:, None] + np.arange(-1 - spare, 3 + spare))
        self.t: Floats = self._steps * step_s

    def interpolate(self, values: Floats, t: Floats) -> Floats:
        """The function at `t`, by a cubic through its `values`. Their last axis is the knots."""
        cell = np.floor(t / self._step_s)
        x = t / self._step_s - cell
        at = np.searchsorted(self._steps, cell)
        # Lagrange's polynomial through the knots at x = -1, 0, 1 and 2.
        outer = x * (x - 1) / 6
        inner = (x + 1) * (x - 2) / 2
        result: Floats = values.take(at - 1, axis=-1) * (outer * (2 - x))
        result += values.take(at, axis=-1) * (inner * (x - 1))
        result -= values.take(at + 1, axis=-1) * (inner * x)
        result += values.take(at + 2, axis=-1) * (outer * (x + 1))
        return result
