"""Faraday rotation on one leg of the path, between a station and the Moon.

docs/reference/model.md gives the formula, and describes the three models: `layers`, `shell` and
`slab`.
"""

from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats, Ints, distinct, dot, norm
from emetui.core.budget.link import LinkBudget
from emetui.core.field import field_nt
from emetui.core.geometry import EARTH_RADIUS_KM, Look, Site, lat_lon_deg
from emetui.core.interpolation import Knots
from emetui.core.lock.error_model import GEOMETRY_SHARE, RIPPLE_SHARE, LegErrors
from emetui.core.moon import Moon
from emetui.core.sked import OwnTec
from emetui.core.span import MINUTE
from emetui.core.tec.climate import plasmasphere_tecu
from emetui.core.tec.ladder import Ladder, Vtec
from emetui.core.tec.maps import SHELL_RADIUS_KM, TecMap
from emetui.core.tec.series import DEFAULT_SLAB_KM, TecSeries
from emetui.core.tec.sources import Source, floor_tecu

_FARADAY_CONSTANT = 2.3648e4
"""In SI units: radians, times hertz squared, for each tesla and electron per square metre."""
_NANOTESLA = 1e-9
_TECU = 1e16

# As in the spreadsheet of IK1UWL and IK3XTV: where the slab starts, and where its field is taken.
_SLAB_FLOOR_KM = 100.0
_SLAB_FIELD_KM = 250.0

_PLASMASPHERE_RADIUS_KM = EARTH_RADIUS_KM + 4000
"""Assumed: the one shell that stands for the plasmasphere."""
_MOST_IN_PLASMASPHERE = 0.7
"""Assumed: the largest share of a TEC value that is put there."""
_PLASMASPHERE_FIELD_DEGREE = 4
"""So far out, the finer terms of the field have died away."""

_TRACK_KNOT_S = 20 * MINUTE
"""How often the field is worked out along the track of a ray. Numerical."""
_FIXED_KNOT_S = 1e6
"""The time between knots where the field is taken at a fixed place: about 12 days.

Numerical, and far from critical. IGRF is linear in time between its five-yearly epochs, so the
interpolation is exact except within two knots of one. There it errs by under a nanotesla.
"""


def degrees_per_nt_tecu(freq_mhz: float) -> float:
    """The rotation for a field of one nanotesla along the ray, and one TECU along it."""
    return float(np.degrees(_FARADAY_CONSTANT / (freq_mhz * 1e6) ** 2 * _NANOTESLA * _TECU))


class Leg(NamedTuple):
    """The rotation between one station and the Moon, and what it rests on."""

    rotation_deg: Floats
    errors: LegErrors
    source: Ints
    """The `Source` of the TEC."""
    age_s: Floats
    """The age of that source."""


class _Crossing(NamedTuple):
    """Where a ray crosses the ionosphere."""

    lat_deg: Floats
    lon_deg: Floats
    slant: Floats
    """The ray's length through the layer, against the layer's thickness."""
    field_nt: Floats
    plasmasphere_nt_tecu: Floats
    """The plasmasphere's slant TEC, times its field along the ray. A slab has none."""


def leg(budget: LinkBudget, end: int, own_tec: OwnTec) -> Leg:
    """The leg of `HOME` or the `DX`. That end has one site, or one for each time."""
    sked = budget.sked
    t = budget.t
    look = budget.looks[end]
    if len(t) == 0:
        empty = np.empty(0)
        return Leg(empty, LegErrors(empty, empty, empty, empty), np.empty(0, int), empty)

    if sked.model == "slab":
        crossing = _cross_slab(look, t, _slab_km(own_tec, t))
    else:
        maps = sked.ionosphere.maps if own_tec is None else ()
        crossing = _cross_shell(look, budget.moon, t, _shell_radius_km(maps, t))

    ladder = Ladder(sked.ionosphere.maps, sked.ionosphere.flux)
    vtec = ladder.at(t, crossing.lat_deg, crossing.lon_deg)
    _lay_own_tec(vtec, own_tec, t, ladder)

    per_nt_tecu_deg = degrees_per_nt_tecu(sked.freq_mhz) * crossing.slant
    per_tecu_deg = per_nt_tecu_deg * dot(crossing.field_nt, look.direction)
    rotation_deg = per_tecu_deg * vtec.tecu
    if sked.model == "layers":
        rotation_deg += _raising_plasmasphere_deg(sked.freq_mhz, crossing, vtec, per_tecu_deg)

    steady_tecu = np.minimum(floor_tecu(vtec.source), vtec.sigma_tecu)
    weather_tecu = np.sqrt(vtec.sigma_tecu**2 - steady_tecu**2)
    along_the_field_deg = per_nt_tecu_deg * norm(crossing.field_nt) * vtec.tecu
    errors = LegErrors(
        weather_deg=per_tecu_deg * weather_tecu,
        steady_deg=per_tecu_deg * steady_tecu,
        geometry_deg=GEOMETRY_SHARE * along_the_field_deg,
        ripple_deg=RIPPLE_SHARE * rotation_deg,
    )
    return Leg(rotation_deg, errors, vtec.source, vtec.age_s)


def _lay_own_tec(vtec: Vtec, own_tec: OwnTec, t: Floats, ladder: Ladder) -> None:
    """Put the operator's own TEC into `vtec`, for the times that it covers."""
    if isinstance(own_tec, TecSeries):
        rows = own_tec.covers(t)
        vtec.put(rows, Source.OPERATOR, own_tec.above(t[rows], ladder.flux))
    elif own_tec is not None:
        vtec.put(np.ones(len(t), bool), Source.OPERATOR, np.full(len(t), own_tec))


def _raising_plasmasphere_deg(
    freq_mhz: float, crossing: _Crossing, vtec: Vtec, per_tecu_deg: Floats
) -> Floats:
    """The change in rotation from moving the plasmasphere's part of the TEC up to its own shell."""
    counted_tecu = plasmasphere_tecu(crossing.lat_deg, crossing.lon_deg)
    share = np.minimum(1, _MOST_IN_PLASMASPHERE * vtec.tecu / np.maximum(counted_tecu, 1e-6))
    # An operator's own TEC is all ionosphere, as an ionosonde's is.
    share[vtec.source == Source.OPERATOR] = 0
    up_there_deg = degrees_per_nt_tecu(freq_mhz) * crossing.plasmasphere_nt_tecu
    down_here_deg = per_tecu_deg * counted_tecu
    return np.asarray(share * (up_there_deg - down_here_deg))


# A thin shell


def _shell_radius_km(maps: tuple[TecMap, ...], t: Floats) -> Floats:
    """At each time, the radius that the best map was made for, or else the usual one."""
    radius_km = np.full(len(t), SHELL_RADIUS_KM)
    for tec_map in maps:
        radius_km[tec_map.covers(t)] = tec_map.shell_radius_km
    return radius_km


def _cross_shell(look: Look, moon: Moon, t: Floats, radius_km: Floats) -> _Crossing:
    pierce_km = _pierce_km(look.site, look.direction, radius_km)
    lat_deg, lon_deg = lat_lon_deg(pierce_km)
    slant = radius_km / dot(pierce_km, look.direction)
    if look.site.is_many:
        at_shell_nt = field_nt(pierce_km, t)
        plasmasphere_nt_tecu = _plasmasphere_nt_tecu(look.site, look.direction, t)
    else:
        # The field is the slowest part to compute, and changes slowly as the Moon moves.
        knots = Knots(t, _TRACK_KNOT_S)
        knot_rays = look.site.toward(moon.position_km(knots.t))
        at_shell_nt = _interpolated_field_nt(look.site, knot_rays, knots, t, radius_km)
        at_knots_nt_tecu = _plasmasphere_nt_tecu(look.site, knot_rays, knots.t)
        plasmasphere_nt_tecu = knots.interpolate(at_knots_nt_tecu, t)
    return _Crossing(lat_deg, lon_deg, slant, at_shell_nt, plasmasphere_nt_tecu)


def _pierce_km(site: Site, ray: Floats, radius_km: Floats | float) -> Floats:
    """Where a ray from a site meets a sphere about the Earth's centre."""
    start_km = site.position_km
    along_km = dot(start_km, ray)
    length_km = np.sqrt(along_km**2 - dot(start_km, start_km) + radius_km**2) - along_km
    return start_km + ray * length_km


def _plasmasphere_nt_tecu(site: Site, ray: Floats, t: Floats) -> Floats:
    """The plasmasphere's slant TEC, times its field along the ray."""
    high_km = _pierce_km(site, ray, _PLASMASPHERE_RADIUS_KM)
    vertical_tecu = plasmasphere_tecu(*lat_lon_deg(high_km))
    slant_tecu = vertical_tecu * _PLASMASPHERE_RADIUS_KM / dot(high_km, ray)
    along_ray_nt = dot(field_nt(high_km, t, _PLASMASPHERE_FIELD_DEGREE), ray)
    return along_ray_nt * slant_tecu


def _interpolated_field_nt(
    site: Site, knot_rays: Floats, knots: Knots, t: Floats, radius_km: Floats
) -> Floats:
    """The field at the shell, as [3, n], from the rays at the knots.

    The radius steps where one map gives way to another, so each radius is interpolated by itself.
    """
    at_shell_nt = np.empty((3, len(t)))
    for one_radius_km in distinct(radius_km):
        rows = radius_km == one_radius_km
        at_knots_nt = field_nt(_pierce_km(site, knot_rays, one_radius_km), knots.t)
        at_shell_nt[:, rows] = knots.interpolate(at_knots_nt, t[rows])
    return at_shell_nt


# A slab


def _slab_km(own_tec: OwnTec, t: Floats) -> Floats | float:
    """The slab's thickness: from the operator's series, or else the usual one."""
    if not isinstance(own_tec, TecSeries):
        return DEFAULT_SLAB_KM
    return np.where(own_tec.covers(t), own_tec.thickness_km(t), DEFAULT_SLAB_KM)


def _cross_slab(look: Look, t: Floats, slab_km: Floats | float) -> _Crossing:
    """The ray's crossing of a slab, which takes its TEC and field straight above the station."""
    site = look.site
    cos_el_squared = 1 - dot(site.up, look.direction) ** 2

    def half_chord_km(height_km: Floats | float) -> Floats:
        return np.sqrt((EARTH_RADIUS_KM + height_km) ** 2 - EARTH_RADIUS_KM**2 * cos_el_squared)

    inside_km = half_chord_km(_SLAB_FLOOR_KM + slab_km) - half_chord_km(_SLAB_FLOOR_KM)
    return _Crossing(
        lat_deg=np.broadcast_to(site.lat_deg, len(t)),
        lon_deg=np.broadcast_to(site.lon_deg, len(t)),
        slant=inside_km / slab_km,
        field_nt=_field_above(site, t),
        plasmasphere_nt_tecu=np.zeros(len(t)),
    )


def _field_above(site: Site, t: Floats) -> Floats:
    above_km = site.position_km + _SLAB_FIELD_KM * site.up
    if site.is_many:
        return field_nt(above_km, t)
    knots = Knots(t, _FIXED_KNOT_S)
    at_knots_nt = field_nt(above_km.repeat(len(knots.t), axis=1), knots.t)
    return knots.interpolate(at_knots_nt, t)
