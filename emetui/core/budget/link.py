"""Adding it up: the signal and the noise at each end."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emetui.core import echo, geometry
from emetui.core.arrays import Bools, Complexes, Floats, Ints, dot
from emetui.core.budget import air, beam, decoding, noise, sky
from emetui.core.budget.ground import ground_fields
from emetui.core.geometry import Look, Site
from emetui.core.moon import Moon
from emetui.core.sked import Sked
from emetui.core.station import Station

_REFLECTIVITY = 0.065
_PERIGEE_KM = 356903.0
_BANDWIDTH_HZ = 2500.0
_USUAL_LEVEL_DB, _USUAL_OWN_K = -18.0, 80.0


def path_loss_db(freq_mhz: float, home_km: Floats, dx_km: Floats) -> Floats:
    """The radar equation, between isotropic antennas."""
    wavelength_km = echo.wavelength_m(freq_mhz) / 1000
    cross_section_km2 = _REFLECTIVITY * np.pi * echo.MOON_RADIUS_KM**2
    loss = (4 * np.pi) ** 3 * (home_km * dx_km / wavelength_km) ** 2 / cross_section_km2
    return 10 * np.log10(loss)


@dataclass(frozen=True, eq=False)
class Link:
    """A path at some times. Arrays are [n], or [home or DX, n] by the end that receives.

    Where a station's gain or noise is not known, a usual one stands in; `sked.has_budget` tells.
    """

    sked: Sked
    moon: Moon
    t: Floats
    looks: tuple[Look, Look]

    @classmethod
    def of(cls, sked: Sked, t: Floats, far: Site | None = None) -> "Link":
        """`far` puts the DX at another place for each time."""
        moon = Moon(t)
        moon_km, ends = moon.position_km(t), (Site.of(sked.home), far or Site.of(sked.dx))
        home, dx = (geometry.look(site, moon_km) for site in ends)
        return cls(sked, moon, t, (home, dx))

    def part(self, rows: Bools | Ints) -> "Link":
        home, dx = self.looks
        return Link(self.sked, self.moon, self.t[rows], (home.part(rows), dx.part(rows)))

    @property
    def _ends(self) -> list[tuple[Station, Look, float]]:
        usual_dbi = beam.usual_gain_dbi(self.sked.freq_mhz)
        return [
            (station, look, usual_dbi if station.known_gain_dbi is None else station.known_gain_dbi)
            for station, look in zip(self.sked.ends, self.looks, strict=True)
        ]

    @cached_property
    def _moon_deg(self) -> Floats:
        return np.degrees(
            4 * echo.MOON_RADIUS_KM / (self.looks[0].range_km + self.looks[1].range_km)
        )

    @cached_property
    def _air_db(self) -> Floats:
        return np.array([air.air_loss_db(self.sked.freq_mhz, look.el_deg) for look in self.looks])

    @cached_property
    def sky_k(self) -> Floats:
        return sky.sky_k(self.sked.freq_mhz, self.moon.celestial_km(self.t))

    @cached_property
    def degradation_db(self) -> Floats:
        """Against perigee under the coldest sky, as WSJT-X has it; negative is worse."""
        coldest_k = 13 * sky.from_408_mhz(self.sked.freq_mhz)
        noisier = (self.sky_k + _USUAL_OWN_K) / (coldest_k + _USUAL_OWN_K)
        further = self.looks[0].range_km / _PERIGEE_KM
        return np.asarray(-40 * np.log10(further) - 10 * np.log10(noisier))

    @cached_property
    def path_loss_db(self) -> Floats:
        return path_loss_db(self.sked.freq_mhz, *(look.range_km for look in self.looks))

    @cached_property
    def _sun_km(self) -> Floats:
        return self.moon.sun_km(self.t)

    @cached_property
    def sun_sep_deg(self) -> Floats:
        return _apart_deg(self.looks[0].site.toward(self._sun_km), self.looks[0].direction)

    @cached_property
    def noise_terms_k(self) -> dict[str, Floats]:
        freq_mhz, clear = self.sked.freq_mhz, 10 ** (-self._air_db / 10)
        flux_sfu = noise.sun_sfu(freq_mhz, self.sked.ionosphere.flux.at(self.t))
        (moon_x, moon_y, _), (sun_x, sun_y, _) = self.looks[0].direction, self._sun_km
        phase_deg = np.copysign(self.sun_sep_deg, sun_x * moon_y - sun_y * moon_x)
        own, sun, moon = np.empty((3, *clear.shape))
        for end, (station, look, gain_dbi) in enumerate(self._ends):
            to_sun, aim = look.site.toward(self._sun_km), look.direction
            if station.mast:
                aim = aim - look.site.up * dot(aim, look.site.up)
                aim = aim / np.sqrt(dot(aim, aim) + 1e-12)
            risen = np.clip(dot(to_sun, look.site.up) / np.radians(1) + 1, 0, 1)
            own[end] = station.rig.noise_k if station.rig else _USUAL_OWN_K
            sun[end] = risen * noise.sun_k(freq_mhz, flux_sfu, gain_dbi, _apart_deg(to_sun, aim))
            moon[end] = noise.moon_k(freq_mhz, phase_deg, gain_dbi, self._moon_deg)
        outside = {"sky": self.sky_k * clear, "sun": sun * clear, "moon": moon * clear}
        return {"own": own, **outside, "air": air.air_k(self._air_db)}

    @cached_property
    def noise_k(self) -> Floats:
        return np.asarray(sum(self.noise_terms_k.values()))

    @cached_property
    def sun_loss_db(self) -> Floats:
        return np.asarray(-10 * np.log10(1 - self.noise_terms_k["sun"] / self.noise_k))

    @cached_property
    def _echo_kept(self) -> Floats:
        home, dx = (beam.beamwidth_deg(gain_dbi) for _, _, gain_dbi in self._ends)
        return beam.echo_kept(self.sked.freq_mhz, self._moon_deg, (home, dx))

    @cached_property
    def _ground(self) -> list[tuple[Floats, Complexes | None]]:
        """For each end the gain; and unless it is all in that, what is left for H and for V."""
        found: list[tuple[Floats, Complexes | None]] = []
        for station, look, gain_dbi in self._ends:
            if station.mast is None:
                found.append((np.zeros(len(self.t)), None))
                continue
            fields = ground_fields(self.sked.freq_mhz, station.mast, gain_dbi, look.el_deg)
            pure = {"H": 0, "V": 1}.get(str(station.antenna))
            best = abs(fields).max(axis=0) if pure is None else abs(fields[pure])
            found.append((20 * np.log10(best), fields / best if pure is None else None))
        return found

    @property
    def uneven_fields(self) -> list[Complexes | None]:
        return [fields for _, fields in self._ground]

    @cached_property
    def ground_db(self) -> Floats:
        """Of both ends together, which is the same both ways."""
        return self._ground[0][0] + self._ground[1][0]

    @cached_property
    def terms_db(self) -> dict[str, Floats]:
        """What adds up to the SNR in 2500 Hz with matched polarity."""
        home, dx = self.sked.home.rig, self.sked.dx.rig
        assert home and dx
        gains_dbi = np.array([[home.gain_dbi], [dx.gain_dbi]])
        terms = {
            "power": 10 * np.log10([[dx.power_w], [home.power_w]]),
            "tx_gain": gains_dbi[::-1],
            "path": -self.path_loss_db,
            "beams": 10 * np.log10(self._echo_kept),
            "air": -self._air_db.sum(axis=0),
            "ground": self.ground_db,
            "rx_gain": gains_dbi,
            "noise": -10 * np.log10(noise.BOLTZMANN * self.noise_k * _BANDWIDTH_HZ),
        }
        return {name: np.broadcast_to(term, (2, len(self.t))) for name, term in terms.items()}

    @cached_property
    def level_db(self) -> Floats:
        """With no link budget, a usual level with the changes that are known all the same."""
        if self.sked.has_budget:
            return np.asarray(sum(self.terms_db.values()))
        level_db = np.tile(_USUAL_LEVEL_DB + self.ground_db, (2, 1))
        for end, station in enumerate(self.sked.ends):
            if station.known_gain_dbi is not None:
                level_db[end] -= self.sun_loss_db[end]
        return level_db

    @cached_property
    def moon_km_s(self) -> Floats:
        return self.moon.velocity_km_s(self.t)

    @cached_property
    def spread_hz(self) -> Floats:
        spin = self.moon.spin_rad_s(self.t)
        return echo.spread_hz(self.sked.freq_mhz, self.looks, self.moon_km_s, spin)

    @cached_property
    def smear_hz(self) -> Floats:
        return decoding.smear_hz(self.sked.freq_mhz, self.spread_hz, self._echo_kept)

    @cached_property
    def threshold_db(self) -> Floats:
        return decoding.threshold_db(self.sked.submode, self.smear_hz)

    @property
    def conditions_db(self) -> Floats:
        """All that makes one time better than another, but for polarity; with no rig needed."""
        spread_db = self.threshold_db - decoding.threshold_db(self.sked.submode, np.zeros(1))
        losses_db = self.sun_loss_db.max(axis=0) + self._air_db.sum(axis=0) + spread_db
        return np.asarray(self.degradation_db + self.ground_db - losses_db)


def _apart_deg(one: Floats, other: Floats) -> Floats:
    return np.degrees(np.arccos(np.clip(dot(one, other), -1, 1)))
