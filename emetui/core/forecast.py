"""`predict`, and the forecast that it gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from emetui.core import budget, echo, polarity
from emetui.core.arrays import Bools, Floats, Ints, Words, dot, fold, scatter
from emetui.core.chance import UNSURE_SIGMA_DEG, two_way_chance
from emetui.core.geometry import Look, Site, look
from emetui.core.moon import Moon
from emetui.core.polarity import CLASSES, Direction, Path
from emetui.core.rotation import Rotation, readings_near, rotation
from emetui.core.sked import Sked
from emetui.core.sky import sky_k
from emetui.core.span import DAY, HOUR, MINUTE
from emetui.core.tec.sources import Source


def predict(sked: Sked, t: Floats) -> "Forecast":
    """The forecast at the times `t`, in seconds since 1970 UTC."""
    readings = readings_near(sked, t.min(), t.max())
    moon = Moon(np.concatenate([t, [reading.t for reading in readings]]))
    home, dx, up = sight(sked, moon, t)
    return Forecast(sked, t, moon, home, dx, up, rotation(sked, moon, t[up], readings))


def sight(sked: Sked, moon: Moon, t: Floats) -> tuple[Look, Look, Bools]:
    """The Moon from both ends, and when both can point at it."""
    moon_km = moon.position_km(t)
    home, dx = look(Site.of(sked.home), moon_km), look(Site.of(sked.dx), moon_km)
    return home, dx, home.within_limits(sked.home) & dx.within_limits(sked.dx)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """One array for each column of `emetui table`, worked out when it is first read.

    A number with no meaning is NaN, and a word with none is empty.
    """

    sked: Sked
    t: Floats
    moon: Moon
    home: Look
    dx: Look
    up: Bools
    rotation: Rotation
    """For the rows where the Moon is `up` only."""

    def __len__(self) -> int:
        return len(self.t)

    def __repr__(self) -> str:
        return f"<Forecast {self.sked.home.name} to {self.sked.dx.name}, {len(self)} rows>"

    def row_at(self, t: float) -> int | None:
        """The row whose step holds the time `t`."""
        row = int(np.searchsorted(self.t, t, "right")) - 1
        return row if row >= 0 and t < self.t[row] + self.step_s else None

    @property
    def step_s(self) -> float:
        return float(self.t[1] - self.t[0]) if len(self) > 1 else MINUTE

    # Geometry

    @cached_property
    def utc(self) -> NDArray[np.datetime64]:
        return self.t.astype(np.int64).astype("datetime64[s]")

    @property
    def home_az_deg(self) -> Floats:
        return self.home.az_deg

    @property
    def home_el_deg(self) -> Floats:
        return self.home.el_deg

    @property
    def dx_az_deg(self) -> Floats:
        return self.dx.az_deg

    @property
    def dx_el_deg(self) -> Floats:
        return self.dx.el_deg

    @cached_property
    def offset_deg(self) -> Floats:
        return fold(self.home.polar_offset_deg - self.dx.polar_offset_deg)

    @cached_property
    def mnr_db(self) -> Floats:
        return polarity.mnr_db(self.offset_deg)

    # Polarity

    @cached_property
    def home_faraday_deg(self) -> Floats:
        return scatter(self.rotation.legs_deg[0], self.up)

    @cached_property
    def dx_faraday_deg(self) -> Floats:
        return scatter(self.rotation.legs_deg[1], self.up)

    @cached_property
    def faraday_deg(self) -> Floats:
        return self.home_faraday_deg + self.dx_faraday_deg

    @cached_property
    def margins_db(self) -> Floats:
        """[home or DX, n]"""
        if self.sked.fixed_margin_db is None:
            return budget.margins_db(self.sked, self.path_loss_db, self.tsky_k)
        return np.broadcast_to(self.sked.fixed_margin_db, (2, len(self)))

    def directions(self, rows: Bools | slice = slice(None)) -> tuple[Direction, Direction]:
        """Toward home, and toward the DX."""
        antennas = self.sked.home.antenna, self.sked.dx.antenna
        return polarity.directions(
            *antennas, self.faraday_deg[rows], self.offset_deg[rows], self.margins_db[:, rows]
        )

    @cached_property
    def home_pol_deg(self) -> Floats:
        return self.directions()[0].arrival_deg

    @cached_property
    def dx_pol_deg(self) -> Floats:
        return self.directions()[1].arrival_deg

    @cached_property
    def tx_pol_deg(self) -> Floats:
        return self.directions()[1].best_tx_deg

    @cached_property
    def home_loss_db(self) -> Floats:
        return self.directions()[0].loss_db()

    @cached_property
    def dx_loss_db(self) -> Floats:
        return self.directions()[1].loss_db()

    @cached_property
    def home_class(self) -> Words:
        return self._class_of(self.home_loss_db)

    @cached_property
    def dx_class(self) -> Words:
        return self._class_of(self.dx_loss_db)

    def _class_of(self, loss_db: Floats) -> Words:
        return np.array([*CLASSES, ""])[np.where(self.up, polarity.loss_class(loss_db), -1)]

    @cached_property
    def path_codes(self) -> Ints:
        return polarity.path_codes(*self.directions())

    @cached_property
    def path(self) -> Words:
        return np.array([path.label for path in Path])[self.path_codes]

    # Trust

    @cached_property
    def faraday_sigma_deg(self) -> Floats:
        return scatter(self.rotation.sigma_deg, self.up)

    @cached_property
    def chance(self) -> Floats:
        return scatter(two_way_chance(*self.directions(self.up), self.rotation.sigma_deg), self.up)

    @cached_property
    def unsure(self) -> Bools:
        """Where the angle is a guess. Circular antennas have no angle to guess."""
        return (self.faraday_sigma_deg > UNSURE_SIGMA_DEG) & self.sked.is_linear

    @cached_property
    def locked(self) -> Bools:
        """Where the angle is usable, and readings have clearly sharpened or moved it."""
        sigma, before = self.rotation.sigma_deg, self.rotation.unlocked_sigma_deg
        locked = self.up.copy()
        moved = abs(self.rotation.correction_deg) > before / 2
        locked[self.up] = ((sigma < 0.8 * before) | moved) & (sigma <= UNSURE_SIGMA_DEG)
        return locked

    @cached_property
    def tec_source(self) -> NDArray[np.object_]:
        age_s = self.rotation.age_s
        unit_s = np.select([age_s < HOUR, age_s < DAY], [MINUTE, HOUR], DAY)
        keys = np.array([*self.rotation.source, *(age_s // unit_s * unit_s), self.locked[self.up]])
        changes = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
        labels = []
        for home, dx, home_age_s, dx_age_s, locked in keys[:, changes].T.tolist():
            names = dict.fromkeys([Source(home).label(home_age_s), Source(dx).label(dx_age_s)])
            labels.append(" / ".join(names) + (" + lock" if locked else ""))
        words = np.full(len(self), "", object)
        words[self.up] = np.array(labels, object).repeat(np.diff(changes, append=keys.shape[1]))
        return words

    # The rest of the path

    @cached_property
    def _moon_km_s(self) -> Floats:
        return self.moon.velocity_km_s(self.t)

    @cached_property
    def doppler_hz(self) -> Floats:
        return echo.doppler_hz(self.sked.freq_mhz, (self.home, self.dx), self._moon_km_s)

    @cached_property
    def echo_doppler_hz(self) -> Floats:
        return echo.doppler_hz(self.sked.freq_mhz, (self.home, self.home), self._moon_km_s)

    @cached_property
    def spread_hz(self) -> Floats:
        spin = self.moon.spin_rad_s(self.t)
        return echo.spread_hz(self.sked.freq_mhz, (self.home, self.dx), self._moon_km_s, spin)

    @cached_property
    def delay_s(self) -> Floats:
        return 2 * self.home.range_km / echo.LIGHT_KM_S

    @property
    def distance_km(self) -> Floats:
        return self.home.range_km

    @cached_property
    def declination_deg(self) -> Floats:
        return np.asarray(np.degrees(np.arcsin(self.home.direction[2])))

    @cached_property
    def sun_sep_deg(self) -> Floats:
        sun = self.home.site.toward(self.moon.sun_km(self.t))
        return np.degrees(np.arccos(np.clip(dot(sun, self.home.direction), -1, 1)))

    @cached_property
    def path_loss_db(self) -> Floats:
        return budget.path_loss_db(self.sked.freq_mhz, self.home.range_km, self.dx.range_km)

    @cached_property
    def tsky_k(self) -> Floats:
        return sky_k(self.sked.freq_mhz, self.moon.celestial_km(self.t))

    @cached_property
    def degradation_db(self) -> Floats:
        return budget.degradation_db(self.sked.freq_mhz, self.home.range_km, self.tsky_k)

    @cached_property
    def _matched_snr_db(self) -> Floats:
        return budget.matched_snr_db(self.sked, self.path_loss_db, self.tsky_k)

    @cached_property
    def home_snr_db(self) -> Floats:
        return np.asarray(self._matched_snr_db[0] - self.home_loss_db)

    @cached_property
    def dx_snr_db(self) -> Floats:
        return np.asarray(self._matched_snr_db[1] - self.dx_loss_db)
