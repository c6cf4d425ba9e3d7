"""`predict`, and the forecast that it gives: the columns that scripts use."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from emetui.core import echo, polarity
from emetui.core.arrays import Bools, Floats, Ints, Words, scatter
from emetui.core.assessment import Assessment
from emetui.core.budget.link import LinkBudget
from emetui.core.estimate import OnePeriod
from emetui.core.geometry import Site
from emetui.core.polarity import CLASSES, WhoHears
from emetui.core.sked import DX, HOME, Sked
from emetui.core.tec.sources import rounded_age_s


def predict(sked: Sked, t: Floats) -> "Forecast":
    """The forecast at the times `t`, in seconds since 1970 UTC."""
    return Forecast(LinkBudget.of(sked, t))


def predict_to_many(sked: Sked, t: float, places: Site) -> "Forecast":
    """A forecast at one time, with a row for each place. Each has the DX's antenna and rig."""
    return Forecast(LinkBudget.of(sked, np.full(len(places.lat_deg), t), places))


class Forecast(Assessment):
    """A path's forecast: a numpy array for each column of `emetui table`, with a row for each time.

    `emetui.predict` makes one, and `len()` gives its number of rows. A column is worked out when
    it is first read. A number with no meaning is NaN, and a word with none is empty: so it is with
    polarity while either station lacks the Moon. Polarisation angles run clockwise from the
    horizontal, seen from behind the antenna.

    These are the columns. The other attributes serve the program, and may change.

    Geometry  utc, home_az_deg, home_el_deg, dx_az_deg, dx_el_deg, offset_deg, mnr_db,
              distance_km, declination_deg, sun_sep_deg
    Polarity  home_faraday_deg, dx_faraday_deg, faraday_deg, home_pol_deg, dx_pol_deg, tx_pol_deg,
              home_loss_db, dx_loss_db, home_class, dx_class, path
    Trust     faraday_sigma_deg, chance, home_chance, dx_chance, tec_source, mirrored
    Echo      doppler_hz, echo_doppler_hz, spread_hz, delay_s
    Budget    path_loss_db, tsky_k, degradation_db, threshold_db, home_noise_k, dx_noise_k,
              home_snr_db, dx_snr_db
    Contact   contact_chance, dx_sending
    """

    def __repr__(self) -> str:
        return f"<Forecast {self.sked.home.name} to {self.sked.dx.name}, {len(self)} rows>"

    # The columns: geometry

    @cached_property
    def utc(self) -> NDArray[np.datetime64]:
        """The time of each row, in UTC."""
        return self.t.astype(np.int64).astype("datetime64[s]")

    @property
    def home_az_deg(self) -> Floats:
        """The Moon's azimuth at home, from north through east."""
        return self.home.az_deg

    @property
    def home_el_deg(self) -> Floats:
        """The Moon's elevation at home, without refraction."""
        return self.home.el_deg

    @property
    def dx_az_deg(self) -> Floats:
        """The Moon's azimuth at the DX, from north through east."""
        return self.dx.az_deg

    @property
    def dx_el_deg(self) -> Floats:
        """The Moon's elevation at the DX, without refraction."""
        return self.dx.el_deg

    @cached_property
    def mnr_db(self) -> Floats:
        """The maximum non-reciprocity: the most by which the two directions can differ."""
        return polarity.mnr_db(self.offset_deg)

    @property
    def distance_km(self) -> Floats:
        """The distance from home to the Moon's centre."""
        return self.home.range_km

    @cached_property
    def declination_deg(self) -> Floats:
        """The Moon's declination, seen from home."""
        _, _, northward = self.home.direction
        return np.asarray(np.degrees(np.arcsin(northward)))

    @property
    def sun_sep_deg(self) -> Floats:
        """How far the Sun is from the Moon, seen from home."""
        return self.whole.sun_sep_deg

    # The columns: polarity

    @cached_property
    def home_faraday_deg(self) -> Floats:
        """The Faraday rotation above home, with its whole turns."""
        return _of_end(self._legs_deg, HOME)

    @cached_property
    def dx_faraday_deg(self) -> Floats:
        """The Faraday rotation above the DX, with its whole turns."""
        return _of_end(self._legs_deg, DX)

    @property
    def home_pol_deg(self) -> Floats:
        """The angle at which the DX's signal arrives at home, -90 to +90."""
        return _of_end(self.pol_deg, HOME)

    @property
    def dx_pol_deg(self) -> Floats:
        """The angle at which home's signal arrives at the DX, -90 to +90."""
        return _of_end(self.pol_deg, DX)

    @cached_property
    def tx_pol_deg(self) -> Floats:
        """The best angle for home to send at, -90 to +90."""
        return self.ways[DX].best_tx_deg

    @property
    def home_loss_db(self) -> Floats:
        """What the mismatch of polarity costs at home."""
        return _of_end(self.loss_db, HOME)

    @property
    def dx_loss_db(self) -> Floats:
        """What the mismatch of polarity costs at the DX."""
        return _of_end(self.loss_db, DX)

    @cached_property
    def home_class(self) -> Words:
        """The loss at home in a word: good, fair, poor or dead."""
        return self._class_of(self.home_loss_db)

    @cached_property
    def dx_class(self) -> Words:
        """The loss at the DX in a word: good, fair, poor or dead."""
        return self._class_of(self.dx_loss_db)

    @cached_property
    def path(self) -> Words:
        """Who hears: two-way, home-only, dx-only or none; or no-moon."""
        return np.array([path.label for path in WhoHears])[self.one_period.path_codes]

    # The columns: trust

    @property
    def chance(self) -> Floats:
        """The chance that both stations decode in one period, from 0 to 1."""
        return self.one_period.two_way_chance

    @property
    def home_chance(self) -> Floats:
        """The chance that home decodes the DX, from 0 to 1."""
        return _of_end(self.one_period.chances, HOME)

    @property
    def dx_chance(self) -> Floats:
        """The chance that the DX decodes home, from 0 to 1."""
        return _of_end(self.one_period.chances, DX)

    @cached_property
    def tec_source(self) -> NDArray[np.object_]:
        """What the Faraday rotation rests on, such as `climate` or `rapid map + lock`."""
        # The words seldom change, so they are made only once for each run of equal rows.
        inputs: list[Bools | Ints | Floats] = [self.is_sharp[self.up]]
        for one_leg in self.rotation.legs:
            inputs += [one_leg.source, rounded_age_s(one_leg.age_s)]
        starts_a_run = np.diff(inputs, prepend=-1).any(axis=0)
        labels = []
        for row in np.flatnonzero(self.up)[starts_a_run]:
            label = self.sources_at(row)
            if self.is_sharp[row]:
                label += " + lock"
            labels.append(label)
        words = np.full(len(self), "", object)
        words[self.up] = np.array(labels, object)[starts_a_run.cumsum() - 1]
        return words

    @property
    def mirrored(self) -> Ints:
        """1 if home's angles were found to run anticlockwise, and are taken so; else 0."""
        return np.full(len(self), int(self.is_mirrored))

    # The columns: the echo

    @cached_property
    def doppler_hz(self) -> Floats:
        """The Doppler shift of the DX's signal at home."""
        return echo.doppler_hz(self.sked.freq_mhz, (self.home, self.dx), self.whole.moon_km_s)

    @cached_property
    def echo_doppler_hz(self) -> Floats:
        """The Doppler shift of home's own echo."""
        return echo.doppler_hz(self.sked.freq_mhz, (self.home, self.home), self.whole.moon_km_s)

    @property
    def spread_hz(self) -> Floats:
        """How far libration spreads the DX's signal, limb to limb."""
        return self.whole.spread_hz

    @cached_property
    def delay_s(self) -> Floats:
        """How long home's own echo takes."""
        return 2 * self.home.range_km / echo.LIGHT_KM_S

    # The columns: the link budget

    @property
    def path_loss_db(self) -> Floats:
        """The loss by way of the Moon, between isotropic antennas."""
        return self.whole.path_loss_db

    @property
    def tsky_k(self) -> Floats:
        """The noise temperature of the sky behind the Moon."""
        return self.whole.sky_k

    @property
    def degradation_db(self) -> Floats:
        """The degradation by distance and sky noise, as in WSJT-X. More negative is worse."""
        return self.whole.degradation_db

    @property
    def threshold_db(self) -> Floats:
        """The weakest SNR that decodes in this mode, with this spread.

        Once decodes or reports give the level, it is that of Q65 with the DX's call entered.
        """
        return self.one_period.needed_db

    @cached_property
    def home_noise_k(self) -> Floats:
        """The noise temperature of home's whole system, if its rig is known."""
        return self._noise_k(HOME)

    @cached_property
    def dx_noise_k(self) -> Floats:
        """The noise temperature of the DX's whole system, if its rig is known."""
        return self._noise_k(DX)

    @property
    def home_snr_db(self) -> Floats:
        """The SNR to expect at home, in 2500 Hz. It needs a link budget, or decodes."""
        return _of_end(self.snr_db, HOME)

    @property
    def dx_snr_db(self) -> Floats:
        """The SNR to expect at the DX, in 2500 Hz. It needs a link budget, or reports."""
        return _of_end(self.snr_db, DX)

    # The columns: the contact

    @cached_property
    def contact_chance(self) -> Floats:
        """The chance of a whole contact in the slot from this row on, if both call throughout."""
        return self.contacts.chances(np.arange(len(self)))

    @cached_property
    def dx_sending(self) -> Floats:
        """The chance that the DX is still sending, from 0 to 1, where readings tell."""
        sending = np.full(len(self.budget.t), np.nan)
        if lock := self.rotation.lock:
            for rows, belief in lock.served:
                sending[rows] = belief.sending_probability(self.budget.t[rows])
        return scatter(sending, self.up)

    # What the columns are read from

    @cached_property
    def one_period(self) -> OnePeriod:
        """What the `chance` and `path` columns are read from."""
        return OnePeriod(self)

    @cached_property
    def _legs_deg(self) -> Floats:
        """The Faraday rotation above each end."""
        legs_deg = np.array([one_leg.rotation_deg for one_leg in self.rotation.legs])
        if self.rotation.lock:
            # A reading sees only the sum, so the less certain leg takes more of the correction.
            # The tiny term is for two legs with no error at all.
            errors = [one_leg.errors for one_leg in self.rotation.legs]
            variance = np.array([one.weather_deg**2 + one.steady_deg**2 + 1e-12 for one in errors])
            legs_deg += self.correction_deg[self.up] * variance / variance.sum(axis=0)
        return scatter(legs_deg, self.up)

    def _class_of(self, loss_db: Floats) -> Words:
        words = np.array(CLASSES)[polarity.loss_class(loss_db)]
        return np.where(self.up, words, "")

    def _noise_k(self, end: int) -> Floats:
        if self.sked.ends[end].rig is None:
            return np.full(len(self), np.nan)
        return scatter(self.budget.noise_k[end], self.up)


def _of_end(both: Floats, end: int) -> Floats:
    """One end's row of a [home or DX, n] array. Plain indexing would lose the type."""
    return np.asarray(both[end])
