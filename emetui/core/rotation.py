"""The Faraday rotation of a whole path: both legs, their deviation, and the lock."""

from dataclasses import dataclass, field

import numpy as np

from emetui.core.arrays import Floats, Ints, norm
from emetui.core.faraday import Leg, error_parts_deg, leg
from emetui.core.geometry import Site, look
from emetui.core.lock.condition import REACH_S, Residuals, lock
from emetui.core.moon import Moon
from emetui.core.sked import Reading, Sked

# A signal can be heard from a Moon just under the geometric horizon, but not from further down.
LOWEST_READING_EL_DEG = -3.0


@dataclass(frozen=True)
class Rotation:
    legs_deg: Floats
    """[home or DX, n], as are `source` and `age_s`."""
    sigma_deg: Floats
    unlocked_sigma_deg: Floats
    correction_deg: Floats
    source: Ints
    age_s: Floats
    verdicts: dict[Reading, str] = field(default_factory=dict)
    """For the readings near enough to count: 'used', 'far off' (but used), 'wild' or 'no Moon'."""


def readings_near(sked: Sked, first_s: float, last_s: float) -> list[Reading]:
    if not sked.readings or not sked.is_linear:
        return []
    # Twice the reach, so that a chain is seen whole whichever span is asked for.
    first, last = first_s - 2 * REACH_S, last_s + 2 * REACH_S
    return sorted({reading for reading in sked.readings if first <= reading.t <= last})


def rotation(sked: Sked, moon: Moon, t: Floats, readings: list[Reading]) -> Rotation:
    if not len(t):
        none = np.empty((2, 0))
        return Rotation(none, none[0], none[0], none[0], none.astype(int), none)
    home_site, dx_site = Site.of(sked.home), Site.of(sked.dx)
    heard = np.array(readings, float).reshape(-1, 4)
    both_t = np.concatenate([t, heard[:, 0]])
    asked, read = slice(len(t)), slice(len(t), None)
    moon_km = moon.position_km(both_t)
    home = leg(sked, home_site, sked.ionosphere.home_tec, moon, both_t, home_site.toward(moon_km))
    dx = leg(sked, dx_site, sked.ionosphere.dx_tec, moon, both_t, dx_site.toward(moon_km))
    legs_deg = np.array([home.rotation_deg, dx.rotation_deg])
    parts = error_parts_deg(home, dx, home_site.distance_km(dx_site))
    sigma_deg = unlocked_sigma_deg = norm(parts[:, asked])
    correction_deg: Floats = np.zeros(len(t))
    verdicts = dict.fromkeys(readings, "no Moon")

    if readings:
        ends = look(home_site, moon_km[:, read]), look(dx_site, moon_km[:, read])
        up = np.flatnonzero(np.minimum(ends[0].el_deg, ends[1].el_deg) > LOWEST_READING_EL_DEG)
        read_t, pol_deg, freq_mhz, sent_deg = heard.T
        if sked.dx.antenna.kind == "fixed":
            sent_deg = sked.dx.antenna.angle_deg
        scale = (freq_mhz / sked.freq_mhz) ** 2
        offset_deg = ends[0].polar_offset_deg - ends[1].polar_offset_deg
        residual = pol_deg - sent_deg - offset_deg - legs_deg[:, read].sum(axis=0) / scale
        residuals = Residuals(read_t[up], residual[up], (parts[:, read] / scale)[:, up], scale[up])
        locked = lock(t, parts[:, asked], residuals)
        legs_deg[:, asked] += locked.correction_deg * _blame(home, dx)[:, asked]
        sigma_deg, correction_deg = locked.sigma_deg, locked.correction_deg
        said = np.select([~locked.used, locked.far_off], ["wild", "far off"], "used")
        verdicts.update(zip((readings[row] for row in up), said.tolist(), strict=True))

    return Rotation(
        legs_deg[:, asked],
        sigma_deg,
        unlocked_sigma_deg,
        correction_deg,
        np.array([home.source, dx.source])[:, asked],
        np.array([home.age_s, dx.age_s])[:, asked],
        verdicts,
    )


def _blame(home: Leg, dx: Leg) -> Floats:
    """A reading sees only the sum; the less certain leg takes more of the correction."""
    variance = np.array([one.tec_error_deg**2 + 1e-12 for one in (home, dx)])
    return np.asarray(variance / variance.sum(axis=0))
