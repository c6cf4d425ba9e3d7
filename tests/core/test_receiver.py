"""Receivers that are mirrored, or that stick. The truth is the forecast for a more active Sun."""

from dataclasses import replace

import numpy as np
import on_air
import pytest
from support import IN_PASS, SKED, folded

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.forecast import predict
from emetui.core.lock.receiver import receiver_of
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Ionosphere
from emetui.core.station import Station
from emetui.core.tec.flux import Flux

OTHERS = (
    Station(42.5, -71.5, call="K1ABC"),
    Station(34, -84, call="W4XYZ"),
    Station(40, -4, call="EA4XYZ"),
    Station(55, 37, call="UA3XYZ"),
)
NEVER_HEARD = Station(45, -80, call="VE3XYZ")


def minutes(values):
    return IN_PASS + 60 * np.array(values, float)


def truth(dx, at):
    return predict(replace(SKED, dx=dx, ionosphere=Ionosphere(flux=Flux(fixed=130))), minutes(at))


def angles(dx, at, logged=lambda deg: deg):
    """The true angles, as a receiver logs them."""
    return [
        Reading(t, float(logged(deg)) % 180, SKED.freq_mhz, dx, SKED.home)
        for t, deg in zip(minutes(at), truth(dx, at).home_pol_deg, strict=True)
    ]


def evening(logged=lambda deg: deg):
    """An hour of the DX and four others."""
    return [one for dx in (SKED.dx, *OTHERS) for one in angles(dx, range(0, 61, 2), logged)]


def mirrored(deg):
    return -deg


def stuck(deg):
    """With the channels 78 degrees out of phase, a fifth of Stokes U is left."""
    doubled = np.radians(2 * deg)
    return np.degrees(np.arctan2(0.2 * np.sin(doubled), np.cos(doubled))) / 2


def locked(readings, at, sked=SKED):
    return predict(replace(sked, readings=tuple(readings)), minutes(at))


def is_mirrored(readings, sked=SKED):
    return locked(readings, [60], sked).rotation.lock.is_mirrored


def test_a_sound_receiver_has_no_fault():
    assert receiver_of(SKED, evening()) == (False, False)


@pytest.mark.parametrize("name", ["home_pol_deg", "dx_pol_deg", "tx_pol_deg"])
def test_a_mirror_is_found_and_its_angles_are_taken_rightly(name):
    readings = evening(mirrored)
    forecast = locked(readings, [60, 66])
    assert forecast.rotation.lock.is_mirrored
    error_deg = folded(getattr(forecast, name) - getattr(truth(SKED.dx, [60, 66]), name))
    assert abs(error_deg).max() < 5
    # The verdicts are of the readings as they were given.
    assert set(forecast.verdicts) <= set(readings)
    assert set(forecast.verdicts.values()) == {"used"}


@pytest.mark.parametrize("logged", [mirrored, abs, lambda deg: deg])
def test_the_finding_is_the_same_for_any_dx_or_none(logged):
    readings = evening(logged)
    skeds = [replace(SKED, dx=dx) for dx in (*OTHERS, NEVER_HEARD, SKED.home)]
    skeds.append(replace(SKED, freq_mhz=432.1))
    skeds.append(replace(SKED, ionosphere=Ionosphere(dx_tec=90.0)))
    assert {is_mirrored(readings, sked) for sked in skeds} == {is_mirrored(readings)}


def test_a_mirror_belongs_to_the_end_that_made_the_angles():
    back = replace(SKED, home=SKED.dx, dx=SKED.home)
    readings = evening(mirrored)
    assert not is_mirrored(readings, back)
    error_deg = locked(readings, [60], back).dx_pol_deg - truth(SKED.dx, [60]).home_pol_deg
    assert abs(folded(error_deg)) < 5

    # It is still home's mirror when the lock runs from the DX, which has made more readings.
    theirs = [Reading(t, -20, 144.1, SKED.home, SKED.dx, Kind.SNR) for t in minutes(range(200))]
    assert is_mirrored(readings + theirs)


def test_a_mirror_is_not_carried_to_the_next_day():
    next_day = angles(SKED.dx, range(1500, 1531, 2))
    forecast = locked(evening(mirrored) + next_day, [1530])
    assert not forecast.rotation.lock.is_mirrored
    assert abs(folded(forecast.home_pol_deg - truth(SKED.dx, [1530]).home_pol_deg)) < 5


def test_two_angles_do_not_show_a_mirror():
    assert not is_mirrored(angles(SKED.dx, [58, 60], mirrored))


def test_switches_and_wild_angles_neither_hide_a_mirror_nor_make_one():
    def spoiled(readings):
        switched = [r._replace(value=r.value + 90 * (r.t > IN_PASS + 1500)) for r in readings]
        return [r._replace(value=r.value + 70 * (i % 13 == 0)) for i, r in enumerate(switched)]

    assert is_mirrored(spoiled(evening(mirrored)))
    assert not is_mirrored(spoiled(evening()))


def test_a_fast_turn_on_six_metres_is_not_taken_for_a_slow_one_backwards():
    six = replace(SKED, freq_mhz=50.2, ionosphere=Ionosphere(flux=Flux(fixed=250)))
    t = minutes(range(-60, 181, 7))
    plain = predict(six, t)
    steps_deg = np.diff(plain.faraday_deg)
    assert np.mean(np.sign(folded(steps_deg)) != np.sign(steps_deg)) > 0.5
    readings = [
        Reading(at, deg, 50.2, six.dx, six.home)
        for at, deg in zip(t, plain.home_pol_deg, strict=True)
    ]
    assert not is_mirrored(readings, six)


def test_angles_that_mean_nothing_show_no_fault():
    circular = Antenna(AntennaKind.CIRCULAR)
    readings = [
        one._replace(station=replace(one.station, antenna=circular))
        for one in evening(lambda deg: stuck(-deg))
    ]
    assert receiver_of(SKED, readings) == (False, False)


def test_a_receiver_that_sticks_is_trusted_no_further_than_it_deserves():
    assert receiver_of(SKED, evening(stuck)) == (False, True)
    at = range(0, 61, 2)
    errors_deg = []
    sigmas_deg = []
    for dx in SKED.dx, *OTHERS:
        forecast = locked(evening(stuck), at, replace(SKED, dx=dx))
        errors_deg.append(abs(folded(forecast.home_pol_deg - truth(dx, at).home_pol_deg)))
        sigmas_deg.append(forecast.faraday_sigma_deg)
    assert np.median(errors_deg) > 8
    assert np.mean(np.less(errors_deg, 2 * np.array(sigmas_deg))) > 0.85


def test_angles_near_zero_are_no_fault_where_faraday_rotation_is_small():
    level = [Reading(t, 2, 144.1, dx, SKED.home) for dx in OTHERS for t in minutes(range(30))]
    assert receiver_of(SKED, level).is_sticking
    assert not receiver_of(SKED, [one._replace(freq_mhz=1296.1) for one in level]).is_sticking


def test_one_angle_falls_back_toward_itself_until_more_bear_out_the_trend():
    plain = predict(SKED, minutes(range(0, 51, 2)))
    exact = [
        Reading(t, deg, 144.1, SKED.dx, SKED.home)
        for t, deg in zip(plain.t, plain.home_pol_deg, strict=True)
    ]

    def share_of_the_trend(readings):
        turn_deg = np.diff(locked(readings, [40, 50]).faraday_deg).item()
        return turn_deg / (plain.faraday_deg[25] - plain.faraday_deg[20])

    assert 0.5 < share_of_the_trend(exact[20:21]) < 0.85
    assert share_of_the_trend(exact[:21]) > 0.9


@pytest.mark.parametrize("readings", [evening(stuck), angles(SKED.dx, [56, 58, 60], mirrored)])
@pytest.mark.parametrize("is_last_track", [True, False])
def test_whole_courses_have_the_means_and_deviations_of_single_rows(readings, is_last_track):
    forecast = locked(readings, range(50, 110, 5))
    ((_, belief),) = forecast.rotation.lock.served
    paths = forecast.rotation.paths
    means_deg, sigmas_deg = belief.posterior.predict_error(paths, is_last_track)
    assert any(group.regime.trend_error for group in belief.posterior.by_regime)
    two_slots = paths.part(np.arange(12).reshape(2, 6))
    for samples, means, covariance in belief.posterior.error_processes(two_slots, is_last_track):
        assert abs(means.reshape(12, -1).T - means_deg[samples]).max() < 0.05
        variances = covariance.diagonal(axis1=1, axis2=2).ravel()
        assert np.sqrt(variances) == pytest.approx(sigmas_deg[samples[0]], abs=0.05)


def test_the_scorer_turns_a_forecast_back_to_the_receivers_own_sense(reference):
    """I3MEK heard K3SK turn one way, while the forecast and another receiver had the other."""
    path = reference / on_air.SPOTS
    found = on_air.all_outcomes(path, only=["I3MEK"], mirrored=[])
    by_hand = on_air.all_outcomes(path, only=["I3MEK"], mirrored=["I3MEK"])
    pairs = [(one, other) for one, other in zip(found, by_hand, strict=True) if one.is_mirrored]
    assert len(pairs) > len(found) / 3
    assert not any(other.is_mirrored for other in by_hand)
    assert [one.lock_deg for one, _ in pairs] == pytest.approx([o.lock_deg for _, o in pairs])


def test_the_scorers_standard_error_counts_each_path_once():
    def outcome(call, lock_deg):
        return on_air.Outcome("PA0XYZ", call, "2m", 0, on_air.LEADS[0], 1, lock_deg, 5, 0, 0, 0, 0)

    # The paths' excesses are 1 and 5: their mean is 3, and its standard error 2.
    outcomes = [outcome("K1ABC", 6), outcome("W4XYZ", 10)]
    assert on_air.excess_deg(outcomes * 10) == pytest.approx((3, 2))
