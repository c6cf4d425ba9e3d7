"""Array types and the few numerical helpers that the whole core shares."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Bools = NDArray[np.bool_]
Words = NDArray[np.str_]

DATA = Path(__file__).with_name("data")
"""The folder of the tables that come with the package."""


def fold(angle_deg: Floats) -> Floats:
    """Bring polarisation angles into (-90, +90], since a plane repeats every 180 degrees."""
    return angle_deg - 180.0 * np.ceil(angle_deg / 180.0 - 0.5)


def continuous(angle_deg: Floats) -> Floats:
    """A folded angle with its jumps taken out, and its range as near to zero as can be."""
    unfolded_deg = np.unwrap(angle_deg, period=180)
    middle_deg = (unfolded_deg.min() + unfolded_deg.max()) / 2
    return np.asarray(unfolded_deg - 180 * np.rint(middle_deg / 180))


def dot(a: Floats, b: Floats) -> Floats:
    """Scalar products of vectors held as [3, n]."""
    product: Floats = a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    return product


def norm(vectors: Floats) -> Floats:
    """The lengths of vectors held as [3, n]."""
    return np.sqrt(dot(vectors, vectors))


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """The different values, in order. `np.unique` gives the same, but is slow to import."""
    in_order = np.sort(values, axis=None)
    return in_order[np.diff(in_order, prepend=-np.inf) > 0]


def runs(mask: Bools) -> list[slice]:
    """The unbroken stretches of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def count_leading(mask: Bools) -> int:
    """How many are True before the first that is not."""
    return len(mask) if mask.all() else int(mask.argmin())


def scatter(values: NDArray[Any], mask: Bools) -> NDArray[Any]:
    """Put `values` where `mask` holds along the last axis, in a new array with NaN elsewhere."""
    full = np.full((*values.shape[:-1], len(mask)), np.nan, np.result_type(values, float))
    full[..., mask] = values
    return full
