from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import IN_PASS, JO22XE, SKED, utc

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.forecast import predict
from emetui.core.modes import MODES
from emetui.core.plan.outlook import outlook
from emetui.core.plan.passes import neighbouring_pass, next_common_moon
from emetui.core.plan.tracking import Mount, plan_course
from emetui.core.plan.windows import Wishes, find_windows
from emetui.core.plan.workable import StationGroup, workable
from emetui.core.sked import Sked
from emetui.core.span import Span
from emetui.core.station import Rig, Station
from emetui.studies.rose import rose

MONTH = Span(utc("2027-01-01"), utc("2027-01-31"))
stations = st.builds(
    Station,
    st.floats(-90, 90),
    st.floats(-180, 180),
    min_el_deg=st.sampled_from([-2, 0, 10]),
    max_el_deg=st.sampled_from([30, 90]),
)


@settings(max_examples=30)
@given(stations, stations, st.integers(0, 500_000), st.integers(0, 25_000))
@example(Station(-17, 179.9), Station(-14, -179.9), 0, 5000)
@example(Station(85, 15), Station(82, -60), 0, 45_000)
@example(Station(40, -4), Station(-39, 174), 0, 45_000)
@example(Station(52, 6), Station(40, -75), 1260, 1500)
def test_windows_are_the_minute_tables(home, dx, first, length):
    start_s = utc("2026-12-20") + 60 * first
    sked, span = Sked(home, dx), Span(start_s, start_s + 60 * length)
    table = predict(sked, span.times())
    groups = groupby(zip(table.t, table.path, strict=True), lambda row: row[1] != "no-moon")
    passes = [[t for t, _ in rows] for up, rows in groups if up]
    # Less than six minutes is no time for a contact.
    passes = [one for one in passes if one[-1] - one[0] >= 360]
    windows = find_windows(sked, span, Wishes())
    assert [(w.start_s, w.end_s) for w in windows] == [(one[0], one[-1]) for one in passes]
    for w in windows:
        assert w.start_s <= w.best_start_s <= w.best_end_s <= w.end_s
        assert w.best_end_s - w.best_start_s == min(1800, w.end_s - w.start_s)
        slot = (table.t >= w.best_start_s) & (table.t <= w.best_end_s)
        assert w.chance == pytest.approx(table.chance[slot].mean())


def test_no_round_slot_in_a_window_has_a_clearly_better_chance():
    ends = (replace(one, rig=Rig(200, 23, 70)) for one in (SKED.home, SKED.dx))
    sked = Sked(*ends, 432.1, slot_s=3600)
    for window in find_windows(sked, Span(MONTH.start_s, MONTH.start_s + 8 * 86400), Wishes()):
        if window.end_s - window.start_s > 3600 + 900:
            starts = np.arange(np.ceil(window.start_s / 900) * 900, window.end_s - 3599, 900)
            chances = dict(zip(starts, predict(sked, starts).contact_chance, strict=True))
            assert chances[window.best_start_s] == pytest.approx(window.contact_chance, abs=1e-3)
            assert max(chances.values()) < window.contact_chance + 0.021


def test_the_rank_is_by_the_contact_and_then_by_the_conditions():
    sked = Sked(*(replace(one, rig=Rig(400, 17, 70)) for one in (SKED.home, SKED.dx)))
    by_rank = [
        w for w in sorted(find_windows(sked, MONTH, Wishes()), key=lambda w: w.rank) if not w.short
    ]
    figures = [(round(100 * w.contact_chance), w.merit_db) for w in by_rank]
    assert figures == sorted(figures, reverse=True) and figures[0][0] > 80 > 50 > figures[-1][0]
    assert all((w.spare_db > 0) == (w.chance > 0.495) for w in by_rank)


def test_without_one_the_rank_still_knows_distance_and_sky():
    circular = Sked(
        *(replace(one, antenna=Antenna(AntennaKind.CIRCULAR)) for one in (SKED.home, SKED.dx))
    )
    windows = [w for w in find_windows(circular, MONTH, Wishes()) if not w.short]
    assert np.corrcoef([[w.merit_db, w.degradation_db] for w in windows], rowvar=False)[0, 1] > 0.95


def test_filters():
    windows = find_windows(SKED, MONTH, Wishes((22 * 3600, 4 * 3600), weekends=True))
    assert windows
    for t in [t for w in windows for t in (w.best_start_s, w.best_end_s)]:
        when = np.datetime64(int(t), "s").item()
        assert when.strftime("%a") in ("Sat", "Sun")
        assert when.strftime("%H%M") >= "2200" or when.strftime("%H%M") <= "0200"


def test_a_search_can_be_cancelled():
    def progress(done):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        find_windows(SKED, MONTH, Wishes(), progress)


def test_neighbouring_passes():
    starts = [
        w.start_s for w in find_windows(SKED, Span(IN_PASS - 180_000, IN_PASS + 180_000), Wishes())
    ]
    own = starts.index(utc("2026-12-20T18:29"))
    assert [neighbouring_pass(SKED, IN_PASS, way) for way in (-1, 1)] == [
        starts[own - 1],
        starts[own + 1],
    ]
    assert next_common_moon(Sked(Station(50, 0), Station(-50, 180)), IN_PASS) is None


def test_the_outlook_is_counted_from_the_table():
    sked = replace(SKED, freq_mhz=432.0, margin_db=11.74)
    forecast = predict(sked, Span(IN_PASS, IN_PASS + 36_000).times())
    paths = forecast.path.tolist()
    ahead = outlook(forecast, 0)
    assert (ahead.moonset, ahead.guessed_null) == (paths.index("no-moon"), paths.index("home-only"))
    likely = (forecast.chance >= 0.5) & (forecast.path == "two-way")
    assert ahead.closes == likely.tolist().index(False)
    assert ahead.opens == likely.tolist().index(True, ahead.closes)


def test_the_rose_has_s_curves_and_humps():
    petals = rose(JO22XE, IN_PASS, (1000.0,)).petals
    curves = {p.direction: p.offset_deg[~np.isnan(p.offset_deg)] for p in petals}
    for curve in (curves["north"], curves["south"]):
        (crossing,) = np.flatnonzero(np.diff(np.sign(curve)))
        assert crossing / len(curve) == pytest.approx(0.5, abs=0.05)
    for curve, sign in ((curves["east"], -1), (curves["west"], 1)):
        # Toward moonrise and moonset the Moon's tilt turns back, and the hump dips past zero.
        assert (sign * curve[len(curve) // 4 : -len(curve) // 4] > 0).all()
        assert (sign * curve).argmax() / len(curve) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("model", ["layers", "shell", "slab"])
def test_many_stations_at_once_match_each_alone(model):
    random, rig = np.random.default_rng(3), Rig(500, 25, 60)
    kinds = [Antenna(), Antenna(AntennaKind.FIXED, 90), Antenna(AntennaKind.CROSSED)]
    many = [
        Station(
            random.uniform(-60, 70),
            random.uniform(-180, 180),
            antenna=kinds[i % 3],
            rig=rig if i % 2 else None,
        )
        for i in range(40)
    ]
    sked, t = Sked(replace(JO22XE, rig=rig), JO22XE, 432.1, model), np.array([IN_PASS])
    crowds = [
        StationGroup(
            replace(alike[0], lat_deg=0),
            [""] * len(alike),
            [""] * len(alike),
            *np.array([(one.lat_deg, one.lon_deg) for one in alike]).T,
        )
        for alike in (many[first::6] for first in range(6))
    ]
    found, count = workable(sked, Span(IN_PASS, IN_PASS), [crowds], 100, lambda _: None)
    alone = {dx: predict(replace(sked, dx=dx), t).chance[0] for dx in many}
    expected = {dx: chance for dx, chance in alone.items() if chance == chance}
    assert {one.station: one.chance for one in found} == pytest.approx(expected, abs=0.002)
    assert count == len(expected) > 10
    contacts = {dx: predict(replace(sked, dx=dx), t).contact_chance[0] for dx in expected}
    assert {one.station: one.contact_chance for one in found} == pytest.approx(contacts, abs=0.005)


@pytest.mark.parametrize(
    ("mode", "clock", "turn"),
    [("Q65-60", "00:02:10", (True, 50)), ("JT65", "23:59:59", (False, 1)), ("Q65-15", "10:00:15", (False, 15)),
     ("Q65-300", "10:11:00", (True, 240)), ("CW-2", "07:02:00", (False, 120)), ("CW-2.5", "07:05:10", (True, 140))],
)  # fmt: skip
def test_whose_turn(mode, clock, turn):
    assert MODES[mode].turn(utc(f"2026-12-20T{clock}"), home_first=True) == turn


@pytest.mark.parametrize(
    ("limits", "first", "last", "ending"),
    [((-180, 450), 420, 300, None), ((-180, 180), 60, -60, None), ((0, 360), 60, 0, "turns_s"), ((20, 300), 60, 20, "leaves_s")],
)  # fmt: skip
def test_a_rotators_course_through_north(limits, first, last, ending):
    """From Sydney the Moon rises in the north-east, and sets in the north-west."""
    course = plan_course(Mount(*limits), Station(-33.5, 151), utc("2026-12-20T06:40"))
    assert course.az_deg[[0, -1]] == pytest.approx([first, last], abs=8)
    assert [name for name in ("turns_s", "leaves_s") if getattr(course, name)] == [ending] * bool(
        ending
    )


def test_a_rotator_keeps_to_its_limits():
    assert plan_course(Mount(max_el=40), JO22XE, IN_PASS).target(IN_PASS) == pytest.approx(
        (197.8, 40), abs=0.05
    )
    assert plan_course(Mount(0, 90), JO22XE, IN_PASS) is None
