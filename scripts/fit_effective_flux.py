"""Fit the constants of emetui.core.tec.climate.effective_flux, on nine days.

Usage: fit_effective_flux.py FOLDER_OF_IONEX_FILES
"""

import sys
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from emetui.core.tec.climate import climate_tecu, effective_flux
from emetui.core.tec.flux import Flux
from emetui.core.tec.sources import Source, sigma_tecu
from emetui.formats.maps import parse_map

DAYS = """casg0010.99i.Z no_end_of_file_label.01i.gz codg2930.11i.gz CODG3230.12I.gz CODG3240.12I.gz
CODG3250.12I.gz CODG3260.12I.gz uqrg1150.19i.Z uqrg1160.19i.Z"""

if __name__ == "__main__":
    random, samples, count = np.random.default_rng(0), [], 5000
    for name in DAYS.split():
        truth = parse_map((Path(sys.argv[1]) / name).read_bytes(), name)
        t = random.uniform(truth.t[0], truth.t[-1], count)
        lat = random.uniform(20, 60, count) * random.choice([-1, 1], count)
        lon = random.uniform(-180, 180, count)
        samples.append([t, lat, lon, truth.at(t, lat, lon)])
    t, lat, lon, true_tecu = np.concatenate(samples, axis=1)
    flux = Flux().at(t)
    sigma = sigma_tecu(Source.CLIMATE, climate_tecu(t, lat, lon, flux))

    def misfit(constants):
        return (
            climate_tecu(t, lat, lon, effective_flux(t, lat, flux, *constants)) - true_tecu
        ) / sigma

    gain, bias, season = least_squares(misfit, [1, -5, 0.1], loss="soft_l1", diff_step=1e-3).x
    print(f"gain {gain:.2f}, bias {bias:.0f}, season {season:.2f}")
