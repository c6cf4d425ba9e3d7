"""The truth here is the forecast for a much more active Sun, which the lock knows nothing of."""

import re
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from support import IN_PASS, SKED, folded, utc

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.forecast import predict
from emetui.core.lock.lock import forget_posteriors
from emetui.core.plan.outlook import outlook
from emetui.core.reading import Kind, Reading
from emetui.core.sked import Ionosphere
from emetui.core.station import Mast, Rig, Station
from emetui.core.tec.flux import Flux
from emetui.formats.values.places import parse_place
from emetui.render.status import caveats, trust_at, trust_line


def minutes(values):
    """The times this many minutes into the pass."""
    return IN_PASS + 60 * np.array(values, float)


def truth(sked, at):
    """What really happens at these minutes."""
    return predict(replace(sked, ionosphere=Ionosphere(flux=Flux(fixed=150))), minutes(at))


def heard(sked, at, noise=5, seed=0):
    """Readings of the true angle, with noise."""
    angles = truth(sked, at).home_pol_deg + np.random.default_rng(seed).normal(0, noise, len(at))
    return [
        Reading(t, folded(a) % 180, sked.freq_mhz, sked.dx, sked.home)
        for t, a in zip(minutes(at), angles, strict=True)
    ]


def exact(sked, at):
    """Readings of the very angle that the plain forecast gives."""
    angles = predict(sked, minutes(at)).home_pol_deg
    return [
        Reading(t, angle, sked.freq_mhz, sked.dx, sked.home)
        for t, angle in zip(minutes(at), angles, strict=True)
    ]


def locked(sked, readings, at):
    """The forecast with these readings."""
    return predict(replace(sked, readings=tuple(readings)), minutes(at))


def error_deg(sked, readings, at, name="home_pol_deg"):
    """How far a column of the locked forecast is from the truth, in degrees."""
    return abs(folded(getattr(locked(sked, readings, at), name) - getattr(truth(sked, at), name)))


def test_unlocked_it_is_a_guess():
    assert locked(SKED, [], [40]).unsure.all()
    assert error_deg(SKED, [], [30, 40]).min() > 25


def test_one_reading_fixes_the_angle_and_then_wears_off():
    forecast = locked(SKED, heard(SKED, [0], noise=0), [0, 10, 30, 300])
    assert error_deg(SKED, heard(SKED, [0], noise=0), [0]) < 1
    assert forecast.faraday_sigma_deg[0] == pytest.approx(5, abs=0.5)
    assert (np.diff(forecast.faraday_sigma_deg) > 0).all()
    assert forecast.is_corrected.tolist() == [True] * 3 + [False]
    assert forecast.faraday_sigma_deg[-1] > 0.85 * locked(SKED, [], [300]).faraday_sigma_deg[0]


@pytest.mark.parametrize(("count", "is_locked"), [(1, False), (2, False), (3, True)])
def test_the_third_angle_earns_a_lock(count, is_locked):
    forecast = locked(SKED, heard(SKED, [0, 2, 4][-count:], noise=0), [6])
    assert forecast.locked.tolist() == [is_locked]


def test_the_next_days_pass_is_unlocked():
    readings = heard(SKED, range(0, 31, 2))
    assert locked(SKED, readings, [1500]).faraday_deg == pytest.approx(
        locked(SKED, [], [1500]).faraday_deg
    )


def test_a_lock_outlasts_the_lowest_point_of_a_moon_that_does_not_set():
    sked = replace(SKED, home=Station(*parse_place("JP99")), dx=Station(*parse_place("CN87")))
    t = utc("2026-12-23T09:50") + 60.0 * np.arange(40)
    angles_deg = predict(sked, t).home_pol_deg + 50
    readings = [Reading(t[i], angles_deg[i], 144.1, sked.dx, sked.home) for i in range(0, 24, 2)]
    forecast = predict(replace(sked, readings=tuple(readings)), t)
    assert forecast.locked.all()
    assert abs(np.diff(forecast.faraday_sigma_deg)).max() < 2


@pytest.mark.parametrize("freq_mhz", [144.1, 432.1])
@pytest.mark.parametrize("hours_apart", [7, 9, 20])
def test_evidence_fades_with_no_step(freq_mhz, hours_apart):
    """Both stations have the Moon all day. A weak DX is heard twice, some hours apart."""
    sked = replace(SKED, home=Station(80, 10), dx=Station(80, -120), freq_mhz=freq_mhz)
    start_s = utc("2026-12-22T12:00")
    readings = [
        Reading(start_s + 3600 * hours + 120 * period, -27, freq_mhz, sked.dx, sked.home, Kind.SNR)
        for hours in (0, hours_apart)
        for period in range(5)
    ]
    t = start_s + 60.0 * np.arange(-9 * 60, (hours_apart + 9) * 60)
    plain = predict(sked, t)
    forecast = predict(replace(sked, readings=tuple(readings)), t)
    is_near_a_reading = abs(t[1:, None] - [one.t for one in readings]).min(axis=1) < 2 * 3600
    learned = forecast.chance - plain.chance
    assert plain.up.all() and abs(learned).max() > 0.1
    assert abs(np.diff(learned))[~is_near_a_reading].max() < 0.03
    assert learned[[0, -1]].tolist() == [0, 0]


@pytest.mark.parametrize("name", ["home_pol_deg", "dx_pol_deg", "tx_pol_deg"])
def test_readings_correct_both_directions(name):
    assert error_deg(SKED, heard(SKED, range(0, 31, 2), noise=0), [30, 40], name).max() < 5.5


def test_half_turns_make_no_difference():
    readings = heard(SKED, range(0, 31, 2))
    turned = [one._replace(value=one.value - 180 * (i % 2)) for i, one in enumerate(readings)]
    assert locked(SKED, turned, [50]).faraday_deg == pytest.approx(
        locked(SKED, readings, [50]).faraday_deg
    )


@pytest.mark.parametrize("which", [0, 1, 7, 14, 15])
def test_a_wild_reading_is_set_aside(which):
    readings = heard(SKED, range(0, 31, 2))
    others = readings[:which] + readings[which + 1 :]
    readings[which] = readings[which]._replace(value=readings[which].value + 75)
    verdicts = locked(SKED, readings, [40]).verdicts
    assert [one for one, verdict in verdicts.items() if verdict != "used"] == [
        readings[which]._replace(station=SKED.dx, home=SKED.home)
    ]
    assert error_deg(SKED, readings, [0, 14, 40]) == pytest.approx(
        error_deg(SKED, others, [0, 14, 40]), abs=2
    )


def test_a_lasting_jump_is_followed():
    readings = [
        r._replace(value=r.value + 70 * (r.t > IN_PASS + 1300))
        for r in heard(SKED, range(0, 31, 2))
    ]
    assert error_deg(SKED, readings, [30]) == pytest.approx(70, abs=8)


@pytest.mark.parametrize("gap", [20, 90, 240])
def test_gaps(gap):
    at = [0, 2, 4, 6, 6 + gap, 8 + gap, 10 + gap]
    assert error_deg(SKED, heard(SKED, at), [3, 10 + gap]).max() < 8


@pytest.mark.parametrize("seed", range(5))
def test_six_metres(seed):
    six = replace(SKED, freq_mhz=50.2)
    at = range(0, 31, 2)
    assert abs(np.diff(truth(six, [0, 30]).faraday_deg)) > 180
    assert error_deg(six, heard(six, at, seed=seed), [15, 30, 33]).max() < 15


def test_sparse_readings_on_six_metres_claim_nothing_between_them():
    six = replace(SKED, freq_mhz=50.2)
    assert locked(six, heard(six, [0, 20, 40]), [20, 30, 50]).unsure.tolist() == [False, True, True]


def test_three_hundred_readings():
    at = list(range(300))
    assert error_deg(SKED, heard(SKED, at), [*at, 305]).max() < 8


def test_a_lock_carries_to_another_band_only_as_far_as_it_can():
    seventy = replace(SKED, freq_mhz=432.1)
    down = locked(SKED, heard(seventy, [0]), [0])
    assert down.unsure.all()
    # An angle on 2 m leaves choices 20 degrees apart on 70 cm. Only on average is the doubt as it was.
    (reading,) = heard(SKED, [0])
    ups = [locked(seventy, [reading._replace(value=deg)], [0]) for deg in range(0, 180, 15)]
    mean_sigma_deg = np.sqrt(np.mean([up.faraday_sigma_deg**2 for up in ups]))
    assert mean_sigma_deg == pytest.approx(locked(seventy, [], [0]).faraday_sigma_deg[0], rel=0.1)
    many = heard(seventy, range(0, 31, 1))
    assert error_deg(SKED, many, [15]) < locked(SKED, many, [15]).faraday_sigma_deg < 40
    assert error_deg(replace(SKED, freq_mhz=144.15), heard(SKED, [0], noise=0), [0]) < 1


def test_what_the_dx_sent_counts():
    vertical = replace(SKED, dx=replace(SKED.dx, antenna=Antenna(AntennaKind.FIXED, 90)))
    switched = replace(SKED, dx=replace(SKED.dx, antenna=Antenna(AntennaKind.SWITCHED)))
    (reading,) = heard(vertical, [0], noise=0)
    for sked in (vertical, switched):
        assert error_deg(sked, [reading._replace(sent_deg=90)], [0], "faraday_deg") < 1


def test_a_reading_with_the_moon_down_is_not_used():
    forecast = locked(SKED, [Reading(IN_PASS - 6 * 3600, 45, 144.1, SKED.dx, SKED.home)], [0])
    assert list(forecast.verdicts.values()) == ["no Moon"]
    assert forecast.faraday_deg == pytest.approx(locked(SKED, [], [0]).faraday_deg)


def test_two_readings_that_agree_on_a_jump_rule_the_future():
    readings = heard(SKED, range(0, 29, 2), noise=0)
    readings[-2:] = [one._replace(value=one.value + 80) for one in readings[-2:]]
    forecast = locked(SKED, readings, range(28, 90))
    assert abs(folded(np.diff(forecast.faraday_deg))).max() < 3
    assert abs(folded(forecast.home_pol_deg[0] - readings[-1].value)) < 12


@pytest.mark.parametrize("freq_mhz", [432.1, 1296.1])
def test_a_sure_forecast_outweighs_one_reading_but_not_three(freq_mhz):
    sked = replace(SKED, freq_mhz=freq_mhz)
    readings = [one._replace(value=one.value + 90) for one in exact(sked, [0, 2, 4])]
    assert list(locked(sked, readings[:1], [0]).verdicts.values()) == ["wild"]
    forecast = locked(sked, readings, [4, 120])
    assert set(forecast.verdicts.values()) == {"far off"}
    assert forecast.tec_source.tolist() == ["climate + lock"] * 2
    assert abs(folded(forecast.home_pol_deg[0] - readings[-1].value)) < 2
    assert any("far from the forecast" in note for note in caveats(forecast))


def test_rough_readings_are_trusted_as_far_as_they_deserve():
    trials = [heard(SKED, range(0, 31, 2), noise=18, seed=seed) for seed in range(30)]
    errors = np.array([error_deg(SKED, readings, [30])[0] for readings in trials])
    sigmas = np.array([locked(SKED, readings, [30]).faraday_sigma_deg[0] for readings in trials])
    assert np.median(errors) < 10 and np.mean(errors < 2 * sigmas) > 0.8


def test_random_angles_do_not_lock():
    trials = [heard(SKED, range(0, 31, 2), noise=1e4, seed=seed) for seed in range(30)]
    assert sum(locked(SKED, readings, [30]).locked[0] for readings in trials) <= 3


def decoded(sked, at, level=-14, kind=Kind.SNR):
    """Readings as a fixed H antenna gives them: the textbook loss, 2 dB of fading, a threshold."""
    true = truth(sked, at)
    angles = true.home_pol_deg if kind.is_at_home else true.dx_pol_deg
    snrs = true_snr(angles, level) + np.random.default_rng(0).normal(0, 2, len(at))
    readings = []
    for t, snr in zip(minutes(at), snrs, strict=True):
        if snr > -27.6:
            readings.append(Reading(t, round(snr), sked.freq_mhz, sked.dx, sked.home, kind))
        elif kind.is_at_home:
            readings.append(Reading(t, -28, sked.freq_mhz, sked.dx, sked.home, Kind.MISS))
    return readings


def true_snr(angle, level=-14):
    return level + 20 * np.log10(np.maximum(abs(np.cos(np.radians(angle))), 0.1))


THROUGH_A_NULL = range(60, 181, 2)


def test_signal_reports_alone_lock_and_give_the_level():
    at = [180, 190]
    assert abs(truth(SKED, THROUGH_A_NULL).home_pol_deg).max() > 88
    forecast = locked(SKED, decoded(SKED, THROUGH_A_NULL), at)
    assert forecast.locked.all() and error_deg(SKED, decoded(SKED, THROUGH_A_NULL), at).max() < 20
    assert forecast.home_snr_db == pytest.approx(true_snr(truth(SKED, at).home_pol_deg), abs=2)
    assert np.isnan(forecast.dx_snr_db).all()


def test_the_dxs_reports_give_the_level_there():
    reports = decoded(SKED, range(61, 181, 6), -19, Kind.REPORT)
    forecast = locked(SKED, decoded(SKED, THROUGH_A_NULL) + reports, [180])
    assert forecast.dx_snr_db == pytest.approx(true_snr(truth(SKED, [180]).dx_pol_deg, -19), abs=3)


def steady(sked, snr_db, count, kind=Kind.SNR):
    """The same SNR in each period up to minute 114."""
    times = minutes(range(116 - 2 * count, 116, 2))
    return [Reading(t, snr_db, sked.freq_mhz, sked.dx, sked.home, kind) for t in times]


CROSSED = replace(
    SKED,
    home=replace(SKED.home, antenna=Antenna(AntennaKind.CROSSED)),
    dx=replace(SKED.dx, antenna=Antenna(AntennaKind.CROSSED)),
)
RIG = Rig(1000, 21, 80)


@pytest.mark.parametrize("snr_db", [-27, -24, -12])
def test_the_way_to_the_dx_follows_the_level_at_home(snr_db):
    """With no polarity loss, the DX's SNR is home's, give or take 3 dB and 2 dB of fading."""
    forecast = locked(CROSSED, steady(CROSSED, snr_db, 10), [116])
    expected = NormalDist(snr_db, np.hypot(3, 2)).cdf(-30.1)
    assert forecast.dx_chance == pytest.approx(1 - expected, abs=0.05)
    assert forecast.threshold_db == pytest.approx(-30.1, abs=0.5)
    assert np.isnan(forecast.dx_snr_db).all()


def test_reports_outrank_the_tie_between_the_ways():
    readings = steady(CROSSED, -20, 10)
    reports = steady(CROSSED, -27, 12, Kind.REPORT)
    forecast = locked(CROSSED, readings + reports, [116])
    # The tie has a variance of 9, and a report one of 8.
    expected_db = np.average([-20, -27], weights=[1 / 9, 12 / 8])
    assert forecast.dx_snr_db == pytest.approx(expected_db, abs=0.5)


@pytest.mark.parametrize("rig", [RIG, None])
def test_what_is_heard_outranks_a_wrong_mast(rig):
    """The Moon is 47 degrees up, far above the beam of an antenna that does not elevate."""
    home = replace(SKED.home, rig=rig, mast=Mast(10))
    sked = replace(SKED, home=home, dx=replace(SKED.dx, rig=rig))
    assert locked(sked, [], [116]).budget.level.db.max() < -40
    forecast = locked(sked, steady(sked, -21, 8), [116, 126])
    assert forecast.chance.min() > 0.8 and forecast.path.tolist() == ["two-way"] * 2
    assert forecast.home_snr_db == pytest.approx([-21, -21], abs=1.5)
    assert set(forecast.verdicts.values()) == {"used"}


def test_a_mast_that_the_decodes_bear_out_still_shapes_the_forecast():
    home = replace(CROSSED.home, rig=RIG, mast=Mast(10))
    sked = replace(CROSSED, home=home, dx=replace(CROSSED.dx, rig=RIG))
    low = locked(sked, [], range(380, 440, 4))
    readings = [
        Reading(t, snr_db, 144.1, sked.dx, sked.home, Kind.SNR)
        for t, snr_db in zip(low.t, low.home_snr_db, strict=True)
        if snr_db > -28
    ]
    high = locked(sked, [], [180])
    assert len(readings) >= 8 and high.level_db.max() < -30
    forecast = locked(sked, readings, [180])
    assert forecast.level_db == pytest.approx(high.level_db, abs=2)
    assert forecast.chance < 0.1


@pytest.mark.parametrize("snr_db", [-26, -18, -8, -3])
@pytest.mark.parametrize("rig", [RIG, None])
def test_one_decode_is_never_a_lock(snr_db, rig):
    sked = replace(SKED, home=replace(SKED.home, rig=rig), dx=replace(SKED.dx, rig=rig))
    forecast = locked(sked, steady(sked, snr_db, 1), range(114, 130))
    said = "".join(
        text for text, _ in trust_line(forecast, 0, trust_at(forecast, 0), outlook(forecast, 0), "")
    )
    assert not forecast.locked.any()
    assert "after 1 decode" in said and "Locked" not in said


def test_a_frozen_report_is_not_taken_for_the_signal_of_its_date():
    """The angle is known. The DX heard us well, and says so when we are in its null."""
    sked = SKED
    at = np.arange(60, 181, 2)
    loss_db = -true_snr(truth(sked, at).dx_pol_deg, 0)
    null, peak = at[loss_db.argmax()], at[loss_db.argmin()]
    start = null - 40
    made = [m for m in range(start, null, 2) if m > 0]
    best_db = true_snr(truth(sked, made).dx_pol_deg, -16).max()
    assert best_db > -21
    report = Reading(minutes(null).item(), best_db, 144.1, sked.dx, sked.home, Kind.REPORT)
    angles = heard(sked, at, noise=0)
    as_dated = locked(sked, [*angles, report], [peak]).dx_snr_db[0]
    as_vague = locked(sked, [*angles, report._replace(vague_s=40 * 60)], [peak]).dx_snr_db[0]
    assert as_dated > -12
    assert as_vague == pytest.approx(-16, abs=3)


def test_a_vague_report_says_less_of_the_angle():
    reports = decoded(SKED, range(61, 181, 6), -19, Kind.REPORT)
    vague = [report._replace(vague_s=60 * 60) for report in reports]
    as_dated = locked(SKED, reports, range(100, 181)).faraday_sigma_deg
    as_vague = locked(SKED, vague, range(100, 181)).faraday_sigma_deg
    assert np.median(as_vague) > 1.5 * np.median(as_dated)


def test_a_vague_report_is_not_of_a_time_with_no_moon():
    moonrise = np.flatnonzero(predict(SKED, minutes(range(-600, 0))).up)[0] - 600
    report = Reading(minutes(moonrise).item(), -20, 144.1, SKED.dx, SKED.home, Kind.REPORT)
    as_dated = locked(SKED, [report], [moonrise])
    as_vague = locked(SKED, [report._replace(vague_s=7 * 3600)], [moonrise])
    assert as_vague.dx_snr_db == as_dated.dx_snr_db


def test_a_neighbours_signal_reports_lock_a_station_never_heard():
    neighbour = replace(SKED, dx=Station(41, -74, call="K2NB"))
    readings = decoded(neighbour, THROUGH_A_NULL)
    forecast = locked(SKED, readings, [180])
    assert (
        forecast.locked and error_deg(SKED, readings, [180]) < 25 and np.isnan(forecast.home_snr_db)
    )


def test_own_echoes_lock_a_path_to_a_neighbour():
    echo = replace(SKED, dx=SKED.home)
    near = replace(SKED, dx=Station(52.5, 7))
    readings = [one._replace(station=SKED.home) for one in heard(echo, range(0, 21, 2))]
    assert locked(near, readings, [20]).locked and error_deg(near, readings, [20]) < 15


def test_a_dx_that_has_left_is_not_a_null():
    sked = replace(SKED, freq_mhz=432.1)
    gone = [
        Reading(t, -27.6, 432.1, sked.dx, sked.home, Kind.MISS) for t in minutes(range(22, 60, 2))
    ]
    assert true_snr(truth(sked, [60]).home_pol_deg) > -18
    assert locked(sked, decoded(sked, range(0, 21, 2)) + gone, [60]).home_chance > 0.8


def test_a_dx_that_switches_is_followed_and_faraday_stays():
    sked = replace(SKED, dx=replace(SKED.dx, antenna=Antenna(AntennaKind.SWITCHED)))
    readings = [
        r._replace(value=r.value + 90 * (r.t > IN_PASS + 900)) for r in heard(SKED, range(0, 31, 2))
    ]
    assert error_deg(sked, readings, [30], "faraday_deg") < 8
    assert abs(folded(locked(sked, readings, [30]).home_pol_deg - readings[-1].value)) < 12


def test_an_explicit_margin_keeps_the_chance_one_of_polarity():
    sked = replace(SKED, freq_mhz=1296.1)
    weak = decoded(sked, range(0, 21, 2), level=-24)
    assert locked(sked, weak, [20]).home_chance < 0.9
    assert locked(replace(sked, margin_db=11.74), weak, [20]).home_chance > 0.99


@pytest.mark.parametrize("with_one_made_there", [False, True])
def test_a_swap_keeps_the_lock(with_one_made_there):
    readings = [
        one._replace(station=SKED.dx, home=SKED.home) for one in decoded(SKED, THROUGH_A_NULL)
    ]
    theirs = Reading(IN_PASS + 60 * 181, -20, SKED.freq_mhz, SKED.home, SKED.dx, Kind.SNR)
    if with_one_made_there:
        readings.append(theirs)
    there = locked(SKED, readings, [185])
    back = locked(replace(SKED, home=SKED.dx, dx=SKED.home), readings, [185])
    for ours, theirs in (
        ("home_pol_deg", "dx_pol_deg"),
        ("home_chance", "dx_chance"),
        ("home_snr_db", "dx_snr_db"),
    ):
        assert getattr(there, ours) == pytest.approx(getattr(back, theirs), abs=0.01)
    assert set(there.verdicts) == set(back.verdicts) and readings[-1] in there.verdicts
    if with_one_made_there:
        assert there.dx_snr_db == pytest.approx(-20, abs=3)


def test_any_span_and_any_order_give_one_table():
    readings = decoded(SKED, range(0, 301, 2))
    whole = locked(SKED, readings, range(-1500, 1500))
    forget_posteriors()
    for minute in (10, 150, 310):
        one = locked(SKED, readings[::-1], [minute])
        for name in ("faraday_deg", "faraday_sigma_deg", "chance", "home_snr_db"):
            assert getattr(one, name)[0] == pytest.approx(
                getattr(whole, name)[1500 + minute], abs=0.01
            )


def test_readings_are_set_against_the_operators_own_tec():
    sked = replace(SKED, freq_mhz=432.1, ionosphere=Ionosphere(20.0, 60.0))
    plain = predict(sked, minutes([20]))
    typical = predict(replace(SKED, freq_mhz=432.1), minutes([20]))
    assert abs(folded(plain.faraday_deg - typical.faraday_deg)) > 20
    forecast = locked(sked, exact(sked, range(0, 21, 2)), [20])
    assert forecast.faraday_deg == pytest.approx(plain.faraday_deg, abs=2)


ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/reference/lock.md").read_text()
SOURCE = "".join(path.read_text() for path in ROOT.glob("emetui/core/lock/*.py"))


def ahead_of(minute_of_each, chances):
    """The outlook of an unlocked forecast whose chance runs straight between these."""
    forecast = locked(SKED, [], range(300))
    forecast.two_way_chance = np.interp(range(300), minute_of_each, chances)
    return outlook(forecast, 0)


def test_a_drift_past_one_half_is_no_fade_and_no_opening():
    assert ahead_of([0, 299], [0.51, 0.49]).closes is None
    assert ahead_of([0, 60, 299], [0.9, 0.47, 0.47]).closes is None
    assert ahead_of([0, 299], [0.49, 0.51]).opens is None


def test_a_likely_fade_is_named_where_the_chance_passes_one_half():
    ahead = ahead_of([0, 100, 200], [0.905, 0.105, 0.905])
    assert (ahead.closes, ahead.opens) == (51, 150)
    assert ahead_of([0, 100], [0.095, 0.895]).opens == 51


@pytest.mark.parametrize("level", [0.52, 0.505, 0.495, 0.48, 0.45])
def test_the_time_of_a_fade_does_not_hang_on_a_hair(level):
    ahead = ahead_of([0, 200, 220], [0.52, level, 0.1])
    assert 185 <= ahead.closes <= 202


def test_the_manual_names_every_constant():
    constants = set(re.findall(r"^([A-Z][A-Z_]+) = ", SOURCE, re.M)) - {"TO_HOME", "TO_DX"}
    assert [name for name in sorted(constants) if f"`{name}`" not in PAGE] == []


def test_the_functions_beside_the_manuals_equations_exist():
    functions = re.findall(r"  \[(\w+)\]$", PAGE, re.M)
    assert functions
    assert [name for name in functions if f"def {name}(" not in SOURCE] == []


@pytest.mark.parametrize("kind", Kind)
def test_a_kind_turned_round_twice_is_itself(kind):
    if kind.at_other_end is not None:
        assert kind.at_other_end.is_at_home != kind.is_at_home
        assert kind.at_other_end.at_other_end == kind
