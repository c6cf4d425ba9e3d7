"""The noise of the Sun, of the Moon itself, and of the station."""

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.budget.beam import beamwidth_deg, filled, gain_off_axis_dbi
from emetui.core.echo import wavelength_m

BOLTZMANN = 1.380649e-23
_GROUND_K, _SUN_DEG = 40.0, 0.533


def own_noise_k(noise_figure_db: float) -> float:
    """A receiver's noise temperature, with a typical antenna's pick-up of the ground."""
    return float(290 * (10 ** (noise_figure_db / 10) - 1) + _GROUND_K)


def sun_sfu(freq_mhz: float, f107_sfu: Floats) -> Floats:
    """The quiet Sun, and the active regions that F10.7 tells of. Bursts are left out."""
    if freq_mhz <= 350:
        quiet = 1.94e-4 * freq_mhz**1.992
    else:
        quiet = 0.845 * freq_mhz**0.5617 if freq_mhz <= 6000 else 2.79e-5 * freq_mhz**1.748
    from_peak = np.log(freq_mhz / 3000) / (1.15 if freq_mhz < 3000 else 0.85)
    return np.asarray(quiet + np.maximum(f107_sfu - 70, 0) * np.exp(-0.5 * from_peak**2))


def sun_k(freq_mhz: float, flux_sfu: Floats, gain_dbi: float, off_deg: Floats) -> Floats:
    gain = 10 ** (gain_off_axis_dbi(gain_dbi, off_deg) / 10)
    per_sfu = 1e-22 * wavelength_m(freq_mhz) ** 2 / (8 * np.pi * BOLTZMANN)
    return np.asarray(flux_sfu * per_sfu * gain * filled(_SUN_DEG, beamwidth_deg(gain_dbi)))


def moon_k(freq_mhz: float, phase_deg: Floats, gain_dbi: float, moon_deg: Floats) -> Floats:
    """The phase is 0 at new Moon; the ground below its surface warms late."""
    brightness_k = 230 - 14 * (freq_mhz / 9400) ** 0.75 * np.cos(np.radians(phase_deg - 40))
    share = 10 ** (gain_dbi / 10) * np.radians(moon_deg) ** 2 / 16
    return np.asarray(brightness_k * share * filled(moon_deg, beamwidth_deg(gain_dbi)))
