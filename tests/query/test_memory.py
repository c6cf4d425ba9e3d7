"""A learned strength as the prior: in `now`, the lock, `windows` and `who`."""

import math
from dataclasses import replace
from unittest.mock import patch

import pytest
from support import utc
from support.logs import DAYS, evening
from support.monitor import Bench

import emetui as api
from emetui.core.memory.strength import HeardPass, LevelEstimate, strength_at
from emetui.core.reading import Kind, Reading
from emetui.core.span import DAY, Span
from emetui.query import gather
from emetui.query.profile import Profile
from emetui.query.query import parse_query
from emetui.store import learned

FRIDAY, SATURDAY, SUNDAY = DAYS
LATER = "--start 2026-12-22T23:00Z"
CIRCULAR = "--home-pol circ --dx-pol circ"
RIGS = "--home-power 500 --home-gain 19 --dx-power 500 --dx-gain 19"


def known(call, place, strength_db, day=SATURDAY, band="2m"):
    t = utc(f"{day}T23:00")
    return HeardPass(call, band, "JO22", t, t + 1200, place, 11, LevelEstimate(strength_db, 0.8))


@pytest.fixture(autouse=True)
def at_home(emetui, home):
    emetui("stations home PA0XYZ@JO22xe")


@pytest.fixture
def now(emetui):
    return lambda line: emetui(f"now {line} --format csv").rows[0]


def test_the_snr_is_the_strength_with_that_days_distance_and_sky(now, emetui):
    learned.add(known("K1ABC", "FN42", -12, day) for day in DAYS)
    for start in ("2026-12-22T23:00Z", "2027-01-01T10:00Z"):
        row = now(f"K1ABC {CIRCULAR} --start {start}")
        expected_db = -12 + float(row["degradation_db"])
        assert float(row["home_snr_db"]) == pytest.approx(expected_db, abs=0.3)
        assert row["dx_snr_db"] == ""
    result = emetui(f"now K1ABC {LATER}")
    assert "Learned -12 dB +-1." in " ".join(result.out.split())
    assert (
        "K1ABC's strength is learned: -12 dB +-1 from 33 decodes, last on 2026-12-20." in result.err
    )


def test_windows_and_who_tell_a_giant_from_a_single_yagi_and_agree(emetui, now):
    learned.add([known("K1BIG", "FN42", -8), known("K1WEE", "FN42", -28)])
    emetui("stations add K1NEW FN42")
    rows = emetui(f"who {LATER} --format csv").rows
    assert [(row["call"], row["margin_assumed"]) for row in rows] == [
        ("K1BIG", "0"),
        ("K1NEW", "1"),
        ("K1WEE", "0"),
    ]
    assert float(rows[0]["chance"]) > 0.8 > 0.3 > float(rows[2]["chance"])
    for row in rows:
        alone = now(f"{row['call']} {LATER}")
        for name in ("chance", "contact_chance"):
            assert float(row[name]) == pytest.approx(float(alone[name]), abs=0.006)

    span = f"{LATER} --duration 3d"
    for row in emetui(f"who {span} --format csv").rows:
        windows = emetui(f"windows {row['call']} {span} --format csv").rows
        assert row["chance"] == next(one["chance"] for one in windows if one["rank"] == "1")
    assert "by the learned -9 dB" in emetui(f"windows K1BIG {span}").out
    assert emetui(f"who {LATER}").out.count("learned") == 2


def test_who_finds_the_strongest_of_many_also_among_the_imported(emetui, home):
    learned.add(known(f"K{n}AA", "FN42", -28 + n % 7) for n in range(200))
    learned.add([known("W1TOP", "FN42", -10)])
    (home / "CALL3.TXT").write_text("W1TOP,FN42hn,,,\nW1NOT,FN42hn,,,\n")
    emetui("stations import CALL3.TXT")
    (best,) = emetui(f"who {LATER} --top 1 --format csv").rows
    assert (best["call"], best["place"]) == ("W1TOP", "FN42hn")
    assert best["last_heard_utc"] == "2026-12-19T23:20:00Z"


def test_who_keeps_the_antenna_that_a_station_was_read_with(emetui):
    bench = Bench("K1ABC@FN42 --dx-pol V", utc(f"{SUNDAY}T23:00"))
    sked = bench.sked
    bench.send(Reading(bench.now_s, -20, sked.freq_mhz, sked.dx, sked.home, Kind.SNR))
    with patch("time.time", return_value=bench.now_s + 1.5 * DAY):
        (row,) = emetui("who --duration 1d --format csv").rows
    assert (row["pol"], row["margin_assumed"]) == ("V", "0")


def test_swapping_the_stations_gives_the_same_answer(now):
    learned.add([known("K1ABC", "FN42", -20)])
    ours = now(f"K1ABC {LATER}")
    theirs = now(f"K1ABC PA0XYZ@JO22xe {LATER}")
    assert (theirs["chance"], theirs["dx_snr_db"]) == (ours["chance"], ours["home_snr_db"])


@pytest.mark.parametrize(
    "line",
    [
        f"K1ABC@FN42 {LATER} {RIGS}",
        f"K1ABC@FN42 {LATER} --band 432",
        f"K1ABC@EM12 {LATER}",
        f"JN58 K1ABC@FN42 {LATER}",
        f"K1ABC@FN42 --start {FRIDAY}T23:00Z",
        f"K1ABC@FN42 --start {SATURDAY}T23:10Z",
    ],
)
def test_it_yields_to_rigs_and_is_not_of_another_band_place_home_or_earlier_time(emetui, line):
    before = emetui(f"now {line}")
    learned.add([known("K1ABC", "FN42", -8)])
    assert emetui(f"now {line}") == before


def test_a_script_reads_no_memory():
    def chance():
        return api.predict("JO22xe", "K1ABC@FN42", start="2026-12-22T23:00", duration="1m").chance

    before = chance()
    learned.add([known("K1ABC", "FN42", -28)])
    assert list(chance()) == list(before)
    with pytest.raises(api.InputError):
        api.predict("JO22xe", "K1ABC")


def test_tonights_readings_do_not_count_twice_but_serve_a_plan(emetui, now, home):
    (home / "ALL.TXT").write_text(evening(SUNDAY, [-20, -19, -21, -23]))
    path = "K1ABC@FN42 --readings ALL.TXT --start 2026-12-20T23:30Z"
    before = now(path)
    emetui("stations learn ALL.TXT")
    assert now(path) == before
    week = emetui(f"table {path} --duration 7d --step 1h --format csv").rows
    for column in ("chance", "home_snr_db", "faraday_sigma_deg"):
        assert week[0][column] == before[column]
    assert week[-1]["home_snr_db"]
    assert "is learned" in emetui("now K1ABC --readings ALL.TXT --start 2026-12-21T23:00Z").err


def test_the_lock_takes_a_weak_decode_of_a_known_giant_for_a_fade(now, home):
    (home / "ALL.TXT").write_text(evening(SUNDAY, [-23, -24, -23]))
    path = f"K1ABC@FN42 --readings ALL.TXT --start {SUNDAY}T23:04Z"
    unknown = now(path)
    learned.add([known("K1ABC", "FN42", -9, FRIDAY), known("K1ABC", "FN42", -9)])
    giant = now(path)
    assert float(unknown["home_loss_db"]) < 6 < 9 < float(giant["home_loss_db"])
    assert float(giant["home_snr_db"]) == pytest.approx(-23, abs=2)


def test_a_replay_and_a_profile_of_an_earlier_time_know_nothing_later():
    learned.add([known("K1ABC", "FN42", -8), known("K1ABC", "FN42", -25, SUNDAY)])
    learned.add([known("W5XYZ", "EM12", -8, SUNDAY)])
    then_s = utc(f"{SUNDAY}T23:10")
    replay = Bench(f"K1ABC --replay {SUNDAY}T23:10Z --speed 0 {LATER}", then_s)
    assert replay.sked.learned.strength.heard_passes == 1

    profile = Profile.open()
    query = parse_query({"dx": "K1ABC"}, then_s)
    later = Span(then_s + 3 * DAY, then_s + 3 * DAY)
    earlier = replace(profile, as_of_s=then_s)
    assert gather.sked_of(profile, query, later)[0].learned.strength.heard_passes == 2
    assert gather.sked_of(earlier, query, later)[0].learned.strength.heard_passes == 1
    assert profile.in_book(query, "W5XYZ", "2m")
    assert not earlier.in_book(query, "W5XYZ", "2m")


def test_the_doubt_falls_with_evenings_and_grows_with_age():
    evenings = [known("K1ABC", "FN42", -15, day) for day in DAYS]
    t = evenings[-1].last_s
    fresh = strength_at(t, evenings)
    assert fresh.sigma_db < strength_at(t, evenings[-1:]).sigma_db
    # A random walk of 2 dB a year.
    old = strength_at(t + 4 * 365.25 * DAY, evenings)
    assert old.sigma_db == pytest.approx(math.hypot(fresh.sigma_db, 4), abs=0.01)


def test_a_rebuilt_station_is_soon_followed():
    first = known("K1ABC", "FN42", -24)
    levels_db = [-24] * 20 + [-12] * 2
    evenings = [
        first._replace(last_s=first.last_s + n * DAY, level=LevelEstimate(level_db, 0.8))
        for n, level_db in enumerate(levels_db)
    ]
    assert strength_at(evenings[-1].last_s, evenings).db == pytest.approx(-12, abs=1.5)


def test_a_review_knows_earlier_evenings_and_not_its_own(emetui, home):
    unplaced = evening(SUNDAY, [-20] * 8, "PA0XYZ W5XYZ -20", clock="22:30")
    tonight = evening(SUNDAY, [-20, -19, -21] * 3) + evening(SUNDAY, [-22] * 3, "CQ W5XYZ EM12")
    (home / "ALL.TXT").write_text("".join(sorted((unplaced + tonight).splitlines(keepends=True))))
    review = "review --readings ALL.TXT --format csv"
    before = emetui(review).rows
    emetui("stations learn ALL.TXT")
    assert emetui(review).rows == before

    learned.add([known("K1ABC", "FN42", -12)])
    first_before = next(row for row in before if row["call"] == "K1ABC")
    first = next(row for row in emetui(review).rows if row["call"] == "K1ABC")
    assert first["expected_snr_db"] and not first_before["expected_snr_db"]
