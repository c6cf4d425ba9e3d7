"""The link budget: the signal, the noise and the decoding threshold at each end of a path."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from emetui.core import echo, geometry
from emetui.core.arrays import Bools, Complexes, Floats, Ints, dot
from emetui.core.budget import air, beam, decoding, noise, sky
from emetui.core.budget.ground import GroundGain, ground_fields, ground_gain
from emetui.core.chance import budget_error_db
from emetui.core.geometry import Look, Site
from emetui.core.level import Basis, Level, LevelUncertainty
from emetui.core.moon import Moon
from emetui.core.sked import DX, HOME, Sked
from emetui.core.station import Station

_REFLECTIVITY = 0.065
"""Measured by radar: the Moon's cross-section, as a share of its disc."""
_BANDWIDTH_HZ = 2500.0
"""The bandwidth in which WSJT-X gives an SNR."""

# The reference for the degradation, as in WSJT-X: the nearest Moon, and the coldest sky.
_PERIGEE_KM = 356903.0
_COLDEST_AT_408_MHZ_K = 13

# Assumed where a rig is not known: the SNR with matched polarity, and a station's own noise.
_USUAL_LEVEL_DB = -18.0
_USUAL_OWN_K = 80.0

USUAL_LEVEL_SIGMA_DB = 6.0
"""The standard deviation of stations' levels about the usual one. Assumed."""
WAYS_APART_DB = 3.0
"""The standard deviation of the difference between the two ways' levels. Assumed.

The two ways share antennas, but not powers.
"""
BUDGET_WAYS_APART_DB = 2.0
"""`WAYS_APART_DB` where the powers are known, and only each end's noise is not. Assumed."""
MISTAKEN_PROBABILITY = 0.05
"""The probability that given details of the stations, such as a mast, are wrong. Assumed."""
A_PRIORI_SHARE = 0.9
"""The share of the a priori gain that a contact gets, since not every call is entered. Assumed."""
SUN_OUT_OF_BEAM_DEG = 60.0
"""Assumed: further than this from the Moon, the Sun is outside any EME antenna's beam."""


def path_loss_db(freq_mhz: float, home_km: Floats, dx_km: Floats) -> Floats:
    """The loss by way of the Moon between isotropic antennas, from the radar equation."""
    wavelength_km = echo.wavelength_m(freq_mhz) / 1000
    cross_section_km2 = _REFLECTIVITY * np.pi * echo.MOON_RADIUS_KM**2
    loss = (4 * np.pi) ** 3 * (home_km * dx_km / wavelength_km) ** 2 / cross_section_km2
    return 10 * np.log10(loss)


class _End(NamedTuple):
    """One end of a path: its station, and the Moon as seen from there."""

    station: Station
    look: Look
    gain_dbi: float
    """The station's own antenna gain, or a usual one if that is not known."""

    @property
    def own_noise_k(self) -> float:
        return self.station.rig.noise_k if self.station.rig else _USUAL_OWN_K

    @property
    def aim(self) -> Floats:
        """Where the antenna points: at the Moon, or from a mast at the horizon below it."""
        if not self.station.mast:
            return self.look.direction
        up = self.look.site.up
        level = self.look.direction - up * dot(self.look.direction, up)
        # The tiny term is for a Moon straight overhead.
        return np.asarray(level / np.sqrt(dot(level, level) + 1e-12))


@dataclass(frozen=True, eq=False)
class LinkBudget:
    """A path at some times. Arrays are [n], or [home or DX, n] by the end that receives.

    Where a station's gain or noise is not known, a usual one stands in.
    """

    sked: Sked
    moon: Moon
    t: Floats
    looks: tuple[Look, Look]
    """The Moon from home, and from the DX."""

    @classmethod
    def of(cls, sked: Sked, t: Floats, far: Site | None = None) -> "LinkBudget":
        """A sked's budget at the times `t`. `far` puts the DX at another place for each time."""
        moon = Moon(t)
        moon_km = moon.position_km(t)
        from_home = geometry.look(Site.of(sked.home), moon_km)
        from_dx = geometry.look(far or Site.of(sked.dx), moon_km)
        return cls(sked, moon, t, (from_home, from_dx))

    def part(self, rows: Bools | Ints) -> "LinkBudget":
        """The budget at only some of its times."""
        home, dx = self.looks
        return LinkBudget(self.sked, self.moon, self.t[rows], (home.part(rows), dx.part(rows)))

    @cached_property
    def _ends(self) -> list[_End]:
        ends = []
        for station, look in zip(self.sked.ends, self.looks, strict=True):
            gain_dbi = station.known_gain_dbi
            if gain_dbi is None:
                gain_dbi = beam.usual_gain_dbi(self.sked.freq_mhz)
            ends.append(_End(station, look, gain_dbi))
        return ends

    # The signal

    @cached_property
    def path_loss_db(self) -> Floats:
        """The loss between isotropic antennas."""
        home, dx = self.looks
        return path_loss_db(self.sked.freq_mhz, home.range_km, dx.range_km)

    @cached_property
    def _moon_diameter_deg(self) -> Floats:
        home, dx = self.looks
        mean_range_km = (home.range_km + dx.range_km) / 2
        return np.degrees(2 * echo.MOON_RADIUS_KM / mean_range_km)

    @cached_property
    def _echo_kept(self) -> Floats:
        home_deg, dx_deg = (beam.beamwidth_deg(end.gain_dbi) for end in self._ends)
        return beam.echo_kept(self.sked.freq_mhz, self._moon_diameter_deg, (home_deg, dx_deg))

    @cached_property
    def _air_db(self) -> Floats:
        return np.array([air.air_loss_db(self.sked.freq_mhz, look.el_deg) for look in self.looks])

    @cached_property
    def _grounds(self) -> list[GroundGain]:
        return [self._ground_at(end) for end in self._ends]

    def _ground_at(self, end: _End) -> GroundGain:
        if end.station.mast is None:
            return GroundGain(np.zeros(len(self.t)), None)
        fields = ground_fields(self.sked.freq_mhz, end.station.mast, end.gain_dbi, end.look.el_deg)
        return ground_gain(end.station.antenna, fields)

    @property
    def uneven_fields(self) -> list[Complexes | None]:
        """For home and the DX, how unevenly the ground passes H and V: see `GroundGain`."""
        return [ground.uneven_fields for ground in self._grounds]

    @cached_property
    def ground_db(self) -> Floats:
        """The ground gain of both ends together, which is the same both ways."""
        return self._grounds[HOME].gain_db + self._grounds[DX].gain_db

    # The noise

    @cached_property
    def sky_k(self) -> Floats:
        """The temperature of the sky behind the Moon."""
        return sky.sky_k(self.sked.freq_mhz, self.moon.celestial_km(self.t))

    @cached_property
    def _sun_km(self) -> Floats:
        return self.moon.sun_km(self.t)

    @cached_property
    def sun_sep_deg(self) -> Floats:
        """How far the Sun is from the Moon, seen from home."""
        home = self.looks[HOME]
        return _apart_deg(home.site.toward(self._sun_km), home.direction)

    @cached_property
    def _phase_deg(self) -> Floats:
        """The Moon's phase: 0 when new, positive while it waxes, which is east of the Sun."""
        moon_x, moon_y, _ = self.looks[HOME].direction
        sun_x, sun_y, _ = self._sun_km
        return np.asarray(np.copysign(self.sun_sep_deg, sun_x * moon_y - sun_y * moon_x))

    def _sun_k(self, end: _End) -> Floats:
        freq_mhz = self.sked.freq_mhz
        flux_sfu = noise.sun_sfu(freq_mhz, self.sked.ionosphere.flux.at(self.t))
        to_sun = end.look.site.toward(self._sun_km)
        # Its noise comes up over the last degree before its centre rises.
        risen = np.clip(dot(to_sun, end.look.site.up) / np.radians(1) + 1, 0, 1)
        off_deg = _apart_deg(to_sun, end.aim)
        return np.asarray(risen * noise.sun_k(freq_mhz, flux_sfu, end.gain_dbi, off_deg))

    def _moon_k(self, end: _End) -> Floats:
        freq_mhz = self.sked.freq_mhz
        return noise.moon_k(freq_mhz, self._phase_deg, end.gain_dbi, self._moon_diameter_deg)

    @cached_property
    def noise_terms_k(self) -> dict[str, Floats]:
        """Each part of the noise by name (own, sky, sun, moon, air), as [home or DX, n]."""
        through_air = 10 ** (-self._air_db / 10)
        return {
            "own": np.array([np.full(len(self.t), end.own_noise_k) for end in self._ends], float),
            "sky": self.sky_k * through_air,
            "sun": np.array([self._sun_k(end) for end in self._ends]) * through_air,
            "moon": np.array([self._moon_k(end) for end in self._ends]) * through_air,
            "air": air.air_k(self._air_db),
        }

    @cached_property
    def noise_k(self) -> Floats:
        """The noise temperature of each end's whole system."""
        return np.asarray(sum(self.noise_terms_k.values()))

    @cached_property
    def sun_loss_db(self) -> Floats:
        """How much the Sun raises the noise at each end."""
        return np.asarray(-10 * np.log10(1 - self.noise_terms_k["sun"] / self.noise_k))

    # Signal against noise

    @cached_property
    def terms_db(self) -> dict[str, Floats]:
        """The named terms, each [home or DX, n], that add up to the level. It needs both rigs.

        The level is the SNR in 2500 Hz with matched polarity.
        """
        home = self.sked.home.rig
        dx = self.sked.dx.rig
        assert home and dx
        terms = {
            "power": 10 * np.log10([[dx.power_w], [home.power_w]]),
            "tx_gain": np.array([[dx.gain_dbi], [home.gain_dbi]]),
            "path": -self.path_loss_db,
            "beams": 10 * np.log10(self._echo_kept),
            "air": -self._air_db.sum(axis=0),
            "ground": self.ground_db,
            "rx_gain": np.array([[home.gain_dbi], [dx.gain_dbi]]),
            "noise": -10 * np.log10(noise.BOLTZMANN * self.noise_k * _BANDWIDTH_HZ),
        }
        return {name: np.broadcast_to(term, (2, len(self.t))) for name, term in terms.items()}

    @cached_property
    def level(self) -> Level:
        """The SNR with matched polarity, before anything is heard."""
        sked = self.sked
        basis = sked.level_basis
        if basis is Basis.BUDGET:
            sigma_db = budget_error_db(sked.freq_mhz)
            uncertainty = LevelUncertainty(sigma_db, BUDGET_WAYS_APART_DB, MISTAKEN_PROBABILITY)
            return Level(np.asarray(sum(self.terms_db.values())), uncertainty, basis)

        if learned := sked.learned:
            sigma_db = learned.strength.pass_sigma_db
            if learned.end == DX:
                sigma_db = float(np.hypot(sigma_db, WAYS_APART_DB))
            uncertainty = LevelUncertainty(sigma_db, WAYS_APART_DB, MISTAKEN_PROBABILITY)
            level_db = learned.strength.db + self.above_strength_db + self.ground_db
            return Level(level_db, uncertainty, basis)

        # With no rigs and no learned strength, a mast is the only detail that can be mistaken.
        mistaken_probability = MISTAKEN_PROBABILITY if sked.home.mast or sked.dx.mast else 0.0
        uncertainty = LevelUncertainty(USUAL_LEVEL_SIGMA_DB, WAYS_APART_DB, mistaken_probability)
        return Level(self.usual_level_db + self.degradation_db + self.ground_db, uncertainty, basis)

    @property
    def heard_level_db(self) -> Floats:
        """The level to expect once the DX has been heard. It is `level.db` if that is its own.

        A usual station then has no degradation: those that are heard on a bad day are large.
        """
        if self.level.basis.is_own:
            return self.level.db
        return self.usual_level_db + self.ground_db

    @cached_property
    def usual_level_db(self) -> Floats:
        """The level of an unknown station, less the Sun's noise in any beam that is known."""
        return _USUAL_LEVEL_DB - self._known_sun_loss_db

    @property
    def above_strength_db(self) -> Floats:
        """What distance, the sky and the Sun add to a learned strength, without ground gain."""
        home, dx = self.looks
        # The degradation takes home's distance for both legs.
        dx_nearer_db = 20 * np.log10(home.range_km / dx.range_km)
        return np.asarray(self.degradation_db + dx_nearer_db - self._known_sun_loss_db)

    @property
    def _known_sun_loss_db(self) -> Floats:
        loss_db = np.zeros((2, len(self.t)))
        for end, station in enumerate(self.sked.ends):
            if station.known_gain_dbi is not None:
                loss_db[end] = self.sun_loss_db[end]
        return loss_db

    @property
    def guessed_sun_loss_db(self) -> Floats:
        """What the Sun would cost in a usual beam, at each end whose beam is not known."""
        if not (self.sun_sep_deg < SUN_OUT_OF_BEAM_DEG).any():
            # The Sun is far off for most of the month, and then its noise need not be worked out.
            return np.zeros((2, len(self.t)))
        loss_db = self.sun_loss_db - self._known_sun_loss_db
        return np.where(self.sun_sep_deg < SUN_OUT_OF_BEAM_DEG, loss_db, 0.0)

    @cached_property
    def degradation_db(self) -> Floats:
        """The SNR against that at perigee under the coldest sky, as in WSJT-X. Less is worse."""
        coldest_k = _COLDEST_AT_408_MHZ_K * sky.from_408_mhz(self.sked.freq_mhz)
        noisier = (self.sky_k + _USUAL_OWN_K) / (coldest_k + _USUAL_OWN_K)
        further = self.looks[HOME].range_km / _PERIGEE_KM
        return np.asarray(-40 * np.log10(further) - 10 * np.log10(noisier))

    # Decoding

    @cached_property
    def moon_km_s(self) -> Floats:
        """The Moon's velocity."""
        return self.moon.velocity_km_s(self.t)

    @cached_property
    def spread_hz(self) -> Floats:
        """The libration spread, limb to limb."""
        spin_rad_s = self.moon.spin_rad_s(self.t)
        return echo.spread_hz(self.sked.freq_mhz, self.looks, self.moon_km_s, spin_rad_s)

    @cached_property
    def smear_hz(self) -> Floats:
        """The width that holds half the echo's power."""
        return decoding.smear_hz(self.sked.freq_mhz, self.spread_hz, self._echo_kept)

    @cached_property
    def threshold_db(self) -> Floats:
        """The SNR at which half the periods decode."""
        return decoding.threshold_db(self.sked.submode, self.smear_hz)

    @cached_property
    def contact_threshold_db(self) -> Floats:
        """The threshold in a contact. With the other's call entered, Q65 decodes a priori."""
        if self.sked.is_echo:
            return self.threshold_db
        a_priori = replace(self.sked.submode, a_priori=True)
        gain_db = self.threshold_db - decoding.threshold_db(a_priori, self.smear_hz)
        return self.threshold_db - A_PRIORI_SHARE * gain_db

    @property
    def conditions_db(self) -> Floats:
        """All that makes one time better than another, apart from polarity. It needs no rig."""
        sun_db = self.sun_loss_db.max(axis=0)
        air_db = self._air_db.sum(axis=0)
        spread_db = self.threshold_db - decoding.threshold_db(self.sked.submode, np.zeros(1))
        return np.asarray(self.degradation_db + self.ground_db - (sun_db + air_db + spread_db))


def _apart_deg(one: Floats, other: Floats) -> Floats:
    """The angle between unit vectors."""
    return np.degrees(np.arccos(np.clip(dot(one, other), -1, 1)))
