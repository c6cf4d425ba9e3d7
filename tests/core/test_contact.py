"""The chance of a contact, against sums by hand and against skeds played one by one."""

from dataclasses import replace
from math import comb

import numpy as np
import pytest
from support import IN_PASS, SKED, utc

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.contact.rhythm import nulls, pass_shares, worth_calling_s
from emetui.core.forecast import predict
from emetui.core.level import Basis
from emetui.core.modes import MODES
from emetui.core.polarity import WhoHears
from emetui.core.reading import Doing, Kind, Reading
from emetui.core.sked import Sked
from emetui.core.station import Rig, Station

ARRIVES = 0.92
"""That a message arrives which is well over the threshold."""
ALWAYS_OPEN = replace(SKED, margin_db=25.0)
MOONSET_S = utc("2026-12-21T04:37")
RIG = Rig(500, 18, 80)


def chance(sked, t=IN_PASS):
    return predict(sked, np.array([t])).contact_chance[0]


def at_least(messages, periods):
    """That so many messages arrive, by turns, within so many periods of the first one's turn.

    A message that is lost costs two periods.
    """
    retries = range((periods - messages) // 2 + 1)
    return sum(comb(messages - 1 + n, n) * ARRIVES**messages * (1 - ARRIVES) ** n for n in retries)


def with_antennas(sked, home, dx):
    ends = (
        replace(sked.home, antenna=Antenna(AntennaKind(home))),
        replace(sked.dx, antenna=Antenna(AntennaKind(dx))),
    )
    return replace(sked, home=ends[0], dx=ends[1])


def heard(minute, doing, snr_db=-18.0):
    return Reading(IN_PASS + 60 * minute, snr_db, 144.1, SKED.dx, SKED.home, Kind.SNR, doing=doing)


@pytest.mark.parametrize("periods", [3, 4, 5, 6, 9])
@pytest.mark.parametrize("mode", ["Q65-15", "Q65-60", "Q65-300", "CW-2.5"])
def test_four_messages_must_arrive_in_turn_in_the_modes_own_periods(mode, periods):
    sked = replace(ALWAYS_OPEN, mode=MODES[mode], slot_s=periods * MODES[mode].period_s)
    # Either end's calls may be the first to arrive; the three answers follow.
    expected = sum(
        (1 - ARRIVES) ** lost * ARRIVES * at_least(3, periods - 1 - lost) for lost in range(periods)
    )
    assert chance(sked) == pytest.approx(0.99 * expected, abs=1e-5)


@pytest.mark.parametrize(("doing", "left"), [(Doing.CALLS, 3), (Doing.REPORT, 2), (Doing.ROGER, 1)])
def test_a_contact_under_way_counts_only_the_messages_that_remain(doing, left):
    sked = replace(ALWAYS_OPEN, slot_s=180, readings=(heard(-1, doing),))
    assert chance(sked) == pytest.approx(0.99 * at_least(left, 3), abs=1e-5)
    # After a long halt it begins anew, and three periods are too few.
    assert chance(sked, IN_PASS + 3000) == 0


def test_an_echo_is_one_way():
    home = replace(SKED.home, rig=RIG)
    forecast = predict(Sked(home, home), IN_PASS + 600 * np.arange(10))
    assert forecast.chance == pytest.approx(forecast.home_chance) and 0.1 < forecast.chance[0] < 0.9
    one_period = replace(ALWAYS_OPEN, dx=SKED.home, slot_s=60)
    assert chance(one_period) == pytest.approx(0.99 * ARRIVES)


def test_the_slot_ends_with_the_moon():
    assert chance(ALWAYS_OPEN, MOONSET_S - 180) == pytest.approx(0.99 * ARRIVES**4, abs=1e-5)
    assert chance(ALWAYS_OPEN, MOONSET_S - 120) == 0
    assert np.isnan(chance(ALWAYS_OPEN, MOONSET_S + 60))


@pytest.mark.parametrize("freq_mhz", [50.2, 144.1, 432.1])
@pytest.mark.parametrize(
    "readings", [(), tuple(heard(m, Doing.CQ, -17 + m / 3) for m in range(-19, 0, 2))]
)
def test_it_is_the_same_in_any_span_and_moves_smoothly(freq_mhz, readings):
    sked = replace(SKED, freq_mhz=freq_mhz, readings=readings)
    by_minute = predict(sked, IN_PASS + 60 * np.arange(90)).contact_chance
    by_quarter = predict(sked, IN_PASS + 900 * np.arange(6)).contact_chance
    assert by_quarter == pytest.approx(by_minute[::15], abs=1e-4)
    assert chance(sked) == pytest.approx(by_minute[0], abs=1e-4)
    assert abs(np.diff(by_minute)).max() < 0.02
    assert abs(np.diff(by_minute, 2)).max() < 0.01


def test_a_known_angle_gives_what_skeds_played_one_by_one_give():
    """On 23 cm the angle is sure, and only the level and the fading are left."""
    ends = (replace(one, rig=Rig(150, 28, 80)) for one in (SKED.home, SKED.dx))
    sked = Sked(*ends, 1296.1)
    forecast = predict(sked, IN_PASS + 60 * np.arange(30))
    random = np.random.default_rng(0)
    error_db = random.normal(0, 3, (20_000, 1, 1)) + random.normal(0, 1, (20_000, 1, 1)) * [
        [1],
        [-1],
    ]
    snr_db = random.normal(forecast.snr_db + error_db, np.hypot(2, 0.7))
    decodes = (snr_db > forecast.needed_db) & (random.random(snr_db.shape) < ARRIVES)
    received = np.zeros((20_000, 2), int)
    for minute in range(30):
        sender, hearer = minute % 2, 1 - minute % 2
        newest = np.maximum(received[:, hearer], received[:, sender] + 1)
        received[:, hearer] = np.where(decodes[:, hearer, minute], newest, received[:, hearer])
    played = np.mean(received.max(axis=1) >= 4)
    assert 0.1 < played < 0.9
    assert forecast.contact_chance[0] == pytest.approx(played, abs=0.025)


def test_with_nothing_known_a_good_day_is_told_from_a_bad_one():
    """JN45 to EM13 at perigee under a cold sky, and with the Moon in the Galaxy's centre."""
    sked = Sked(Station(45.5, 9), Station(33.5, -97))
    good, bad = (
        predict(sked, np.array([utc(t)])) for t in ("2026-12-27T05:12", "2027-01-06T13:30")
    )
    assert good.degradation_db > -0.5 and bad.degradation_db < -12
    assert good.contact_chance > 0.7 > 0.45 > bad.contact_chance
    # The released column still goes by polarity alone.
    assert abs(good.chance - bad.chance) < 0.17 and good.basis() is Basis.USUAL


def test_a_station_that_can_choose_does_so():
    kinds = ("fixed", "HV", "xpol", "rot")
    weak = replace(SKED, margin_db=4.0)
    chances = [chance(with_antennas(weak, kind, "fixed")) for kind in kinds]
    assert chances == sorted(chances) and chances[0] < 0.6 and chances[1] > 0.9


@pytest.mark.parametrize(
    ("sked", "basis"),
    [
        (SKED, Basis.USUAL),
        (replace(SKED, freq_mhz=1296.1), Basis.USUAL),
        (replace(SKED, freq_mhz=10368.1), Basis.NONE),
        (with_antennas(SKED, "circ", "circ"), Basis.NONE),
        (replace(SKED, saved_margin_db=6.0), Basis.MARGIN),
        (replace(SKED, saved_margin_db=6.0, readings=(heard(0, None),)), Basis.HEARD),
        (replace(SKED, margin_db=6.0, readings=(heard(0, None),)), Basis.MARGIN),
        (Sked(replace(SKED.home, rig=RIG), replace(SKED.dx, rig=RIG)), Basis.BUDGET),
    ],
)
def test_what_a_chance_rests_on(sked, basis):
    forecast = predict(sked, np.array([IN_PASS]))
    assert forecast.basis(0) is basis
    assert np.isnan(forecast.contact_chance[0]) == (basis is Basis.NONE)


def test_decodes_tell_a_strong_station_from_a_weak_one_at_either_end():
    strong, weak = (
        tuple(heard(m, None, snr_db) for m in range(-19, 0, 2)) for snr_db in (-10.0, -32.0)
    )
    assert chance(replace(SKED, readings=strong)) > 0.95
    assert chance(replace(SKED, readings=weak)) < chance(SKED)
    from_the_dx = Sked(SKED.dx, SKED.home, readings=weak)
    assert chance(from_the_dx) == pytest.approx(chance(replace(SKED, readings=weak)), abs=0.03)


def test_unanswered_calls_lower_the_chance():
    silences = tuple(heard(m, None)._replace(kind=Kind.MISS, value=-30.8) for m in range(-39, 0, 2))
    assert chance(replace(SKED, readings=silences)) < chance(SKED) - 0.15


def test_the_rhythm_is_that_of_a_steadily_turning_angle():
    """On 6 m the angle turns fast. A margin of 6.02 dB leaves a null of 60 degrees in each 180."""
    sked = replace(SKED, freq_mhz=50.2, margin_db=6.02)
    forecast = predict(sked, IN_PASS + 60 * np.arange(121))
    half_turns = np.mean([abs(np.diff(way.twist_deg)).sum() / 180 for way in forecast.ways])
    found = nulls(forecast, 0)
    assert half_turns > 4
    # The ripple adds a few more.
    assert 0.75 < found.interval_s / (7200 / half_turns) < 1.05
    assert found.length_s / found.interval_s == pytest.approx(1 / 3, abs=0.02)
    assert nulls(predict(ALWAYS_OPEN, forecast.t), 0) is None


def test_a_slow_angle_is_worth_calling_through_for_longer():
    def calling_s(sked):
        return worth_calling_s(predict(sked, np.array([IN_PASS])).contacts, 0, 60)

    on_2m = replace(SKED, margin_db=6.0)
    assert calling_s(ALWAYS_OPEN) == 6 * 60
    assert calling_s(replace(on_2m, freq_mhz=50.2)) < calling_s(on_2m) < 7200


def test_the_papers_share_of_a_pass():
    """IK1UWL and IK3XTV found a contact possible for 66 % of a pass with ZS6OB."""
    sked = Sked(Station(43.8, 7.8), Station(-25.8, 28.3), margin_db=11.74)
    day = predict(sked, utc("2026-12-20T12:00") + 60 * np.arange(1440))
    expected = pass_shares(predict(sked, day.t[day.up]))
    assert expected.shares[WhoHears.TWO_WAY] == pytest.approx(0.66, abs=0.06)
    assert sum(expected.shares.values()) == pytest.approx(1)
