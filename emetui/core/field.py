"""The Earth's magnetic field, from IAGA's IGRF-14 coefficients.

The field is minus the gradient of a sum of spherical harmonics. With (x, y, z) the unit vector
toward a point, a the reference radius and r the point's own, the term of degree n and order m is

    a (a/r)^(n+1) Q(z) Re[(g - ih) (x + iy)^m]

where Q is a polynomial. In that form the gradient is a few products of matrices, and the poles are
no special case.
"""

from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import DATA, Floats, distinct, dot, norm
from emetui.core.interpolation import open_axis
from emetui.core.span import DAY, DAYS_A_YEAR

FIELD_ENDS_S = 1893456000.0
"""The start of 2030, where IGRF-14 ends. From then on the last field is held."""
_DEGREE = 13
_REFERENCE_KM = 6371.2
_YEARS_BETWEEN_EPOCHS = 5


class _Coefficients(NamedTuple):
    """Gauss's coefficients in nanotesla, as [n, m, epoch]."""

    years: Floats
    """The year of each epoch."""
    g: Floats
    h: Floats


@cache
def _coefficients() -> _Coefficients:
    lines = (DATA / "IGRF14.shc").read_text().splitlines()
    _header, years, *rows = (line.split() for line in lines if not line.startswith("#"))
    g = np.zeros((_DEGREE + 1, _DEGREE + 1, len(years)))
    h = np.zeros_like(g)
    for row in np.array(rows, float):
        n = int(row[0])
        m = int(row[1])
        # The file marks h by a negative order.
        if m < 0:
            h[n, -m] = row[2:]
        else:
            g[n, m] = row[2:]
    return _Coefficients(np.array(years, float), g, h)


@cache
def _legendre_polynomials() -> Floats:
    """Q as [n, m, power of z]: Schmidt's functions, without their factor cos(latitude)^m."""
    table = np.zeros((_DEGREE + 1, _DEGREE + 1, _DEGREE + 1))
    for n in range(1, _DEGREE + 1):
        # Order 0 is Legendre's polynomial, and each further order a derivative of the last.
        for j in range(n // 2 + 1):
            table[n, 0, n - 2 * j] = (-1) ** j * comb(n, j) * comb(2 * n - 2 * j, n) / 2**n
        for m in range(1, n + 1):
            table[n, m] = _derivative(table[n, m - 1]) / np.sqrt((n + m) * (n - m + 1))
    table[:, 1:] *= np.sqrt(2)
    return table


def _derivative(polynomials: Floats) -> Floats:
    """Differentiate polynomials whose coefficients lie along the last axis, lowest power first."""
    powers = np.arange(polynomials.shape[-1])
    return np.roll(polynomials * powers, -1, axis=-1)


def field_nt(position_km: Floats, t: Floats, degree: int = _DEGREE) -> Floats:
    """The field at Earth-fixed positions [3, n], on the same axes, with terms up to `degree`."""
    years = _coefficients().years
    year = np.clip(1970 + t / (DAYS_A_YEAR * DAY), years[0], years[-1])
    between = open_axis((year - years[0]) / _YEARS_BETWEEN_EPOCHS, len(years))
    field = np.empty_like(position_km)
    for epoch in distinct(between.below):
        rows = between.below == epoch
        early, late = _at_two_epochs(position_km[:, rows], int(epoch), degree + 1)
        field[:, rows] = early + (late - early) * between.fraction[rows]
    return field


def _at_two_epochs(position_km: Floats, epoch: int, size: int) -> Floats:
    """The field as [this epoch or the next, 3, point], from the degrees under `size`."""
    radius_km = norm(position_km)
    up = position_km / radius_km
    x, y, z = up

    # Sum over the degree and the power of z, which leaves [point, epoch and derivative, m].
    falls_off = _powers(_REFERENCE_KM / radius_km, size + 2)[:, 2:]
    terms = falls_off[:, :, None] * _powers(z, size)[:, None, :]
    real_and_imaginary = terms.reshape(len(z), size * size) @ _weights(epoch, size)
    by_order = real_and_imaginary.view(complex).reshape(len(z), 2 * 3, size)

    # Sum over the order, which leaves each derivative as [epoch, point].
    sums = by_order @ _powers(x + 1j * y, size)[:, :, None]
    by_xy, by_z, by_radius = sums.reshape(len(z), 2, 3).T

    # Only the part of that gradient which lies across the radius counts, since x, y and z are
    # held to the unit sphere.
    gradient = np.array([by_xy.real, -by_xy.imag, by_z.real])
    field = up[:, None] * (dot(gradient, up) + by_radius.real) - gradient
    return np.asarray(field.swapaxes(0, 1))


def _powers(values: Floats, count: int) -> Floats:
    """[value, power], from the power 0 up."""
    return np.vander(values, count, increasing=True)


@cache
def _weights(epoch: int, size: int) -> Floats:
    """The matrix that gives the potential's derivatives: by x + iy, by z, and inward by the radius.

    Its rows are [n, power of z], and its columns [epoch, derivative, m, real or imaginary].
    """
    gauss = _coefficients()
    g = gauss.g[:size, :size, epoch : epoch + 2, None]
    h = gauss.h[:size, :size, epoch : epoch + 2, None]
    # [n, m, epoch, power of z]. It is a polynomial in x + iy too, along m.
    potential = (g - 1j * h) * _legendre_polynomials()[:size, :size, None, :size]
    by_xy = _derivative(potential.swapaxes(1, 3)).swapaxes(1, 3)
    by_z = _derivative(potential)
    n_plus_one = np.arange(1, size + 1)[:, None, None, None]
    by_radius = potential * n_plus_one
    weights = np.array([by_xy, by_z, by_radius]).transpose(1, 4, 3, 0, 2)
    return weights.reshape(size * size, -1).view(float)
