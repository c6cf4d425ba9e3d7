"""A station's horizon: how high the Moon must stand at each azimuth."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from emetui.core.arrays import Floats
from emetui.errors import InputError, quoted

_FORM = "try azimuth:elevation pairs like 0:5,90:20,180:off"
# So high that the whole stretch to each neighbour is closed.
_OFF_DEG = 1e9


@dataclass(frozen=True)
class Horizon:
    """Straight lines between its points, and round through north."""

    points: tuple[tuple[float, float], ...]

    @classmethod
    def of(cls, given: Any) -> "Horizon":
        """From text, or from pairs or a mapping of azimuth and elevation (or 'off')."""
        if isinstance(given, Horizon):
            return given
        if isinstance(given, str):
            words = re.split(r"[\s,;]+", re.sub(r"\s*:\s*", ":", given.strip(" ,;")))
            given = [word.split(":") for word in words]
        points = tuple(map(_point, given.items() if hasattr(given, "items") else given))
        if not points:
            raise InputError(f"the horizon is empty; {_FORM}")
        for (before, _), (after, _) in pairwise(points):
            if after <= before:
                raise InputError(
                    f"the horizon is out of order: azimuth {after:g} follows {before:g}"
                )
        return cls(points)

    def __str__(self) -> str:
        return ",".join(
            f"{az:g}:{'off' if el == _OFF_DEG else f'{el:g}'}" for az, el in self.points
        )

    def el_deg(self, az_deg: Floats) -> Floats:
        first, last = self.points[0], self.points[-1]
        before = [(last[0] - 360, last[1])] * (first[0] > 0)
        after = [(first[0] + 360, first[1])] * (last[0] < 360)
        azimuths, elevations = np.array([*before, *self.points, *after]).T
        return np.asarray(np.interp(az_deg % 360, azimuths, elevations))


def _point(pair: Any) -> tuple[float, float]:
    try:
        az, el = pair
        is_off = str(el).strip().lower() == "off"
        az_deg, el_deg = float(az), _OFF_DEG if is_off else float(el)
    except (TypeError, ValueError):
        said = ":".join(map(str, pair)) if isinstance(pair, list | tuple) else pair
        raise InputError(f"{quoted(said)} is not a point of a horizon; {_FORM}") from None
    if not 0 <= az_deg <= 360:
        raise InputError(f"the horizon's azimuth {az_deg:g} is out of range; use 0 to 360")
    if math.isnan(el_deg) or not (is_off or -5 <= el_deg <= 90):
        raise InputError(
            f"the horizon's elevation {el_deg:g} is out of range; use -5 to 90, or off"
        )
    return az_deg, el_deg
