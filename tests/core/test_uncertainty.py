"""The band of doubt holds eight outcomes in ten."""

from dataclasses import replace

import numpy as np
import pytest
from support import IN_PASS, SKED

from emetui.core import uncertainty
from emetui.core.forecast import predict
from emetui.core.reading import Kind, Reading
from emetui.core.sked import HOME, Ionosphere
from emetui.core.station import Rig
from emetui.core.tec.flux import Flux


@pytest.mark.parametrize("count", [64, 512])
def test_two_errors_add_as_they_do_in_random_draws(count):
    random = np.random.default_rng(0)
    even = np.linspace(-6, 6, count)[:, None]
    drawn = random.uniform(-6, 6, 100_000) + random.normal(0, 3, 100_000)
    found = uncertainty.of_samples(even, 3.0)
    assert np.ravel(found) == pytest.approx(np.percentile(drawn, [10, 90]), abs=0.4)


def test_a_budgets_range_is_that_of_random_skies_and_levels():
    rig = Rig(500, 24, 80)
    home, dx = (replace(end, rig=rig) for end in SKED.ends)
    forecast = predict(replace(SKED, home=home, dx=dx, freq_mhz=432), np.array([IN_PASS]))
    random = np.random.default_rng(0)
    off_deg = random.normal(forecast.home_pol_deg, forecast.faraday_sigma_deg, 100_000)
    loss_db = np.minimum(-20 * np.log10(abs(np.cos(np.radians(off_deg)))), 20)
    snr_db = forecast.level_db[HOME] - loss_db + random.normal(0, np.hypot(2, 3), 100_000)
    found = forecast.snr_range_db(HOME)
    assert np.ravel(found) == pytest.approx(np.percentile(snr_db, [10, 90]), abs=0.6)


def test_most_of_the_next_half_hours_periods_fall_in_a_locks_range():
    t = IN_PASS + 120 * np.arange(45)
    inside = []
    for seed, flux in enumerate(range(90, 190, 10)):
        sky = predict(replace(SKED, ionosphere=Ionosphere(flux=Flux(fixed=flux))), t)
        snr_db = -14 - sky.home_loss_db + np.random.default_rng(seed).normal(0, 2, len(t))
        readings = [
            Reading(at, max(snr, -27), SKED.freq_mhz, SKED.dx, SKED.home, kind)
            for at, snr in zip(t[:30], snr_db, strict=False)
            for kind in [Kind.SNR if snr > -27 else Kind.MISS]
        ]
        low, high = predict(replace(SKED, readings=tuple(readings)), t).snr_range_db(HOME)
        inside += list(((low <= snr_db) & (snr_db <= high))[30:])
    assert 0.7 < np.mean(inside) < 0.92
