"""The Earth's magnetic field, from IAGA's IGRF-14 coefficients."""

from functools import cache

import numpy as np

from emetui.core.arrays import DATA, Floats, norm, open_axis
from emetui.core.span import DAY

FIELD_ENDS_S = 1893456000.0
"""2030. From then on the last field is held."""
_DEGREE = 13
_REFERENCE_KM = 6371.2


@cache
def _coefficients() -> tuple[Floats, Floats]:
    """The epochs in years, and the Gauss coefficients as [g or h, n, m, epoch]."""
    lines = (DATA / "IGRF14.shc").read_text().splitlines()
    _, years, *rows = (line.split() for line in lines if not line.startswith("#"))
    table = np.array(rows, float)
    n, m = table[:, :2].astype(int).T
    gauss = np.zeros((2, _DEGREE + 1, _DEGREE + 1, len(years)))
    gauss[(m < 0).astype(int), n, abs(m)] = table[:, 2:]
    return np.array(years, float), gauss


def field_nt(position_km: Floats, t: Floats, degree: int = _DEGREE) -> Floats:
    """The field at Earth-fixed positions [3, n], on the same axes."""
    years, gauss = _coefficients()
    year = np.clip(1970 + t / (365.2425 * DAY), years[0], years[-1])
    before, after, fraction = open_axis((year - years[0]) / 5, len(years))
    if (before == before[0]).all():
        before, after = before[:1], after[:1]

    radius = norm(position_km)
    x, y, cos = position_km / radius
    sin = np.maximum(np.hypot(x, y), 1e-9)
    lon = np.arctan2(y, x)
    orders = np.arange(degree + 1.0)[:, None]
    cos_m, sin_m = np.cos(orders * lon), np.sin(orders * lon)

    up, south, east = np.zeros((3, len(radius)))
    # Schmidt's Legendre functions of the last two degrees, for every order at once.
    last, older = np.zeros((2, degree + 1, len(radius)))
    last[0] = 1
    ratio = _REFERENCE_KM / radius
    scale = ratio * ratio
    for n in range(1, degree + 1):
        m = orders[: n + 1]
        root = np.sqrt(n * n - m * m)
        older[:n] = (
            (2 * n - 1) * cos * last[:n] - np.sqrt((n - 1) ** 2 - m[:n] ** 2) * older[:n]
        ) / root[:n]
        older[n] = last[n - 1] * sin * (np.sqrt(1 - 0.5 / n) if n > 1 else 1)
        last, older = older, last
        legendre = last[: n + 1]
        slope_x_sin = n * cos * legendre - root * older[: n + 1]
        early, late = gauss[:, n, : n + 1][..., before], gauss[:, n, : n + 1][..., after]
        g, h = early + (late - early) * fraction
        in_phase = g * cos_m[: n + 1] + h * sin_m[: n + 1]
        quadrature = g * sin_m[: n + 1] - h * cos_m[: n + 1]
        scale = scale * ratio
        up += (n + 1) * scale * (in_phase * legendre).sum(axis=0)
        south -= scale * (in_phase * slope_x_sin).sum(axis=0)
        east += scale * (m * quadrature * legendre).sum(axis=0)
    south, east = south / sin, east / sin

    outward = up * sin + south * cos
    cos_lon, sin_lon = cos_m[1], sin_m[1]
    return np.array(
        [
            outward * cos_lon - east * sin_lon,
            outward * sin_lon + east * cos_lon,
            up * cos - south * sin,
        ]
    )
