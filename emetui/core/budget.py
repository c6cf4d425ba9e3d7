"""The link budget: path loss, degradation and signal-to-noise ratio."""

from dataclasses import astuple

import numpy as np

from emetui.core import sky
from emetui.core.arrays import Floats
from emetui.core.echo import LIGHT_KM_S, MOON_RADIUS_KM
from emetui.core.geometry import Look
from emetui.core.moon import Moon
from emetui.core.sked import Sked
from emetui.core.sky import from_408_mhz

_REFLECTIVITY = 0.065
_PERIGEE_KM = 356903.0
_BOLTZMANN = 1.380649e-23
_BANDWIDTH_HZ = 2500.0
_GROUND_K = 40.0
_USUAL_LEVEL_DB = -18.0


def noise_k(noise_figure_db: float) -> float:
    """A receiver's noise temperature, with a typical antenna's pick-up of the ground."""
    return float(290 * (10 ** (noise_figure_db / 10) - 1) + _GROUND_K)


def path_loss_db(freq_mhz: float, home_km: Floats, dx_km: Floats) -> Floats:
    """The radar equation, between isotropic antennas."""
    wavelength_km = LIGHT_KM_S / (freq_mhz * 1e6)
    cross_section_km2 = _REFLECTIVITY * np.pi * MOON_RADIUS_KM**2
    loss = (4 * np.pi) ** 3 * (home_km * dx_km / wavelength_km) ** 2 / cross_section_km2
    return 10 * np.log10(loss)


def degradation_db(freq_mhz: float, range_km: Floats, sky_k: Floats) -> Floats:
    """Against perigee under the coldest sky, as WSJT-X has it; negative is worse."""
    coldest_k = 13 * from_408_mhz(freq_mhz)
    return np.asarray(
        -40 * np.log10(range_km / _PERIGEE_KM) - 10 * np.log10((sky_k + 80) / (coldest_k + 80))
    )


def snr_terms_db(sked: Sked, loss_db: Floats, sky_k: Floats) -> dict[str, Floats]:
    """What adds up to the SNR in 2500 Hz before polarisation loss, each as [home or DX, n].

    All are NaN unless both stations have a rig.
    """
    rigs = [astuple(rig) for rig in (sked.home.rig, sked.dx.rig) if rig]
    figures = np.array(rigs) if len(rigs) == 2 else np.full((2, 3), np.nan)
    power_w, gain_dbi, own_noise_k = figures.T[:, :, None].repeat(len(loss_db), axis=2)
    return {
        "power": 10 * np.log10(power_w[::-1]),
        "tx_gain": gain_dbi[::-1],
        "path": np.broadcast_to(-loss_db, gain_dbi.shape),
        "rx_gain": gain_dbi,
        "noise": -10 * np.log10(_BOLTZMANN * (sky_k + own_noise_k) * _BANDWIDTH_HZ),
    }


def matched_snr_db(sked: Sked, loss_db: Floats, sky_k: Floats) -> Floats:
    return np.asarray(np.sum(list(snr_terms_db(sked, loss_db, sky_k).values()), axis=0))


def expected_level_db(sked: Sked, moon: Moon, t: Floats, home: Look, dx: Look) -> Floats:
    """The SNR with matched polarity as [home or DX, n]; with no link budget, a usual one."""
    if not sked.has_budget:
        return np.full((2, len(t)), _USUAL_LEVEL_DB)
    loss_db = path_loss_db(sked.freq_mhz, home.range_km, dx.range_km)
    return matched_snr_db(sked, loss_db, sky.sky_k(sked.freq_mhz, moon.celestial_km(t)))
