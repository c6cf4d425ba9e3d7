"""The computation's timings, each in a process of its own so that its memory can be seen."""

import sys
import time
from dataclasses import replace
from statistics import median

import numpy as np
from skyfield.api import wgs84

from emetui.core.forecast import predict
from emetui.core.moon import ephemeris, sample_ephemeris
from emetui.core.sked import Reading, Sked
from emetui.core.station import Station

SKED = Sked(Station(52.19, 5.96), Station(40.35, -74.63))
START_S = 1797724800.0


def cpu_s(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def forecast(sked, days):
    sample_ephemeris.cache_clear()
    result = predict(sked, START_S + 60.0 * np.arange(1440 * days))
    return result.home_class, result.dx_class, result.tx_pol_deg, result.path, result.chance


def month():
    return median(cpu_s(lambda: forecast(SKED, 30)) for _ in range(7))


def skyfield():
    timescale, kernel = ephemeris()

    def work():
        t = timescale.utc(2026, 12, 20, 0, np.arange(1440 * 30))
        for station in (SKED.home, SKED.dx):
            place = kernel["earth"] + wgs84.latlon(station.lat_deg, station.lon_deg)
            place.at(t).observe(kernel["moon"]).apparent().altaz()

    return cpu_s(work)


def relock():
    truth = predict(SKED, START_S + 18.6 * 3600 + 60.0 * np.arange(300))
    angles = (
        truth.home_pol_deg + 0.2 * truth.faraday_deg + np.random.default_rng(0).normal(0, 5, 300)
    )
    readings = tuple(
        Reading(t, a, 144.1) for t, a in zip(truth.t.tolist(), angles.tolist(), strict=True)
    )
    locked = replace(SKED, readings=readings)
    return median(
        cpu_s(lambda: forecast(locked, 1)) / cpu_s(lambda: forecast(SKED, 1)) for _ in range(31)
    )


print({"month": month, "skyfield": skyfield, "relock": relock}[sys.argv[1]]())
