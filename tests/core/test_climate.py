"""The climate's correction, its fit, and the deviations that go with it."""

from dataclasses import replace

import fit_climate
import map_trials
import measured_maps
import numpy as np
import pytest
from support import utc
from support.synthetic import ionex

from emetui.core.tec.climate import climate_tecu, corrected_tecu, expected_tecu
from emetui.core.tec.correction import FITTED, Correction
from emetui.core.tec.flux import Flux
from emetui.core.tec.ladder import Ladder
from emetui.core.tec.maps import join
from emetui.core.tec.sources import Source
from emetui.formats.ionosphere.maps import parse_map

NONE = Correction(0, 0, 0, 0, (0,) * 6, (0,) * 6)
JUNE, DECEMBER = utc("2024-06-21"), utc("2024-12-21")


def one(*values):
    return np.array(values, float)[:, None]


def test_no_correction_leaves_the_table_as_it_is():
    point = one(JUNE, 35, 139, 150)
    assert corrected_tecu(*point, NONE) == pytest.approx(climate_tecu(*point))


def test_the_effective_flux_is_higher_in_local_summer():
    """At 30 degrees, with 30 sfu over the middle: 150 + (2 + 3) +- (20 + 12) / 2."""
    correction = NONE._replace(shift_sfu=2, shift_slope=0.1, summer_sfu=20, summer_slope=0.4)
    for t, lat_deg, flux in [(JUNE, 30, 171), (JUNE, -30, 139), (DECEMBER, -30, 171)]:
        assert correction.effective_flux(*one(t, lat_deg, 150)) == pytest.approx(flux, abs=0.1)


def test_a_regions_factor_follows_the_season_and_fades_with_distance():
    japan = np.array([0, 0, 1, 0, 0, 0])
    correction = NONE._replace(
        region_logs=japan * np.log(0.6), region_june_logs=japan * np.log(1.5)
    )
    assert correction.regional_factor(*one(JUNE, 33, 135)) == pytest.approx(0.9, abs=0.001)
    assert correction.regional_factor(*one(DECEMBER, 33, 135)) == pytest.approx(0.4, abs=0.001)
    assert correction.regional_factor(*one(DECEMBER, 50, 10)) == pytest.approx(1, abs=0.02)


def test_the_climate_has_no_step_round_the_globe_or_the_year():
    steps = np.linspace(0, 1, 3601)
    same = np.ones_like(steps)
    round_the_globe = FITTED.regional_factor(JUNE * same, -30 * same, 720 * steps - 360)
    round_the_year = FITTED.regional_factor(JUNE + 366 * 86400 * steps, -30 * same, -58 * same)
    assert np.ptp(round_the_globe) > 0.1 > 50 * abs(np.diff(round_the_globe)).max()
    assert np.ptp(round_the_year) > 0.1 > 50 * abs(np.diff(round_the_year)).max()


def test_the_ionosphere_feels_a_days_flux_for_three_days():
    day = int(JUNE // 86400)
    flux = Flux(dict.fromkeys(range(day - 90, day + 9), 100.0) | {day: 181.0})
    noons = JUNE + 43200 + 86400 * np.arange(-1.0, 4)
    # The 81 sfu add 27 to the 3-day mean, and 1 to the 81-day mean.
    assert flux.felt_at(noons) == pytest.approx([100, 114, 114, 114, 100.5])


def test_the_climate_is_less_sure_at_the_magnetic_equator():
    """Jicamarca, in Peru, lies on it. The shares are those of docs/reference/accuracy.md."""
    for lat_deg, widening in [(-10.2, 1.8), (45, 1.0)]:
        vtec = Ladder((), Flux(fixed=150)).at(*one(JUNE, lat_deg, -76.9))
        assert vtec.sigma_tecu == pytest.approx(
            widening * np.hypot(0.18 * vtec.tecu, 1.6), rel=0.01
        )


def test_the_day_befores_map_is_less_sure_under_an_active_sun():
    day = replace(parse_map(ionex(tecu=lambda *_: 20), "f"), source=Source.FINAL)
    for flux, widening in [(70, 1.0), (190, 1.4)]:
        vtec = Ladder((day,), Flux(fixed=flux)).at(*one(day.t[-1] + 43200, 50, 10))
        assert vtec.source == Source.RECENT
        assert vtec.sigma_tecu == pytest.approx(widening * np.hypot(0.115 * vtec.tecu, 0.4))


def test_the_fit_finds_a_correction_that_was_put_in():
    random = np.random.default_rng(0)
    lows, highs = [JUNE, -60, -180, 70], [JUNE + 365 * 86400, 60, 180, 190]
    points = random.uniform(lows, highs, (4000, 4)).T
    true = Correction(-8, 0.2, 15, 0.3, (0.1, 0, -0.2, 0, 0.1, -0.3), (0, 0.1, 0, -0.1, 0, 0.2))
    true_tecu = corrected_tecu(*points, true)
    found = fit_climate.fit(fit_climate.Points(*points, true_tecu), np.ones(4000))
    assert corrected_tecu(*points, found) == pytest.approx(true_tecu, rel=0.05)
    assert found.region_logs == pytest.approx(true.region_logs, abs=0.03)
    assert found.region_june_logs == pytest.approx(true.region_june_logs, abs=0.03)


def test_the_bundled_numbers_are_what_the_fit_gives(reference):
    found = fit_climate.fit_to_runs(reference, measured_maps.RUNS)
    assert np.hstack(found) == pytest.approx(np.hstack(FITTED), rel=0.01, abs=0.051)
    assert np.hstack(found[4:]) == pytest.approx(np.hstack(FITTED[4:]), abs=0.006)


def test_a_day_is_judged_by_a_fit_that_never_read_its_run(monkeypatch, tmp_path):
    monkeypatch.setattr(map_trials, "fit_to_runs", lambda _, runs: runs)
    fitted_to = map_trials.blind_to(tmp_path, measured_maps.JUNE_2024[2])
    assert set(measured_maps.RUNS) - set(fitted_to) == {measured_maps.JUNE_2024}


@pytest.mark.parametrize(("lat_deg", "lon_deg"), [(35, 139), (-34, -58), (-26, 28)])
def test_the_regions_halve_the_excess_over_the_maps_of_june(reference, lat_deg, lon_deg):
    """Over Tokyo, Buenos Aires and Johannesburg the table is far too high."""
    truth = join(measured_maps.load(reference, name) for name in measured_maps.JUNE_2024)[0]
    place = truth.t, np.full(len(truth.t), lat_deg), np.full(len(truth.t), lon_deg)
    flux_sfu = Flux().felt_at(truth.t)
    no_regions = FITTED._replace(region_logs=(0,) * 6, region_june_logs=(0,) * 6)
    excess_tecu = np.mean(expected_tecu(*place, Flux()) - truth.at(*place))
    plain_excess_tecu = np.mean(corrected_tecu(*place, flux_sfu, no_regions) - truth.at(*place))
    assert abs(excess_tecu) < plain_excess_tecu / 2
