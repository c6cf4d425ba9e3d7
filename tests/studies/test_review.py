"""`review`: it finds the pass, uses no hindsight, and says what it can and cannot judge."""

import json
import os

import pytest
from support import DATA, IN_PASS, JO22XE, utc
from support.logs import evening, line
from support.synthetic import MAP65_HEADER, ionex, map65_line

from emetui.core.reading import Kind, Reading
from emetui.core.span import iso
from emetui.core.station import Station
from emetui.formats.ionosphere import maps
from emetui.store import cache
from emetui.store import readings as store

EVENING = DATA / "wsjtx-evening/ALL.TXT"
PATH = "JO22xe K1ABC@FN42"
K1ABC = Station(42.5, -71, call="K1ABC", place="FN42")
FADE = [-15, -16, -15, -17, -18, -20, -22, -25, None, None, None, -26, -23, -20, -18, -17]
FORECAST = ("expected_snr_db", "home_chance", "low_snr_db", "high_snr_db", "recent_snr_db")


def at(minute):
    return IN_PASS + 60 * minute


def table(home, snrs_db, name="table"):
    """An SNR or a silence every two minutes."""
    rows = [f"{iso(at(2 * n))},{'none' if db is None else db}\n" for n, db in enumerate(snrs_db)]
    (home / name).write_text("utc,snr_db\n" + "".join(rows))
    return f"--readings {name}"


def readings(snrs_db, from_s=IN_PASS, station=K1ABC, freq_mhz=144.12):
    return [
        Reading(
            from_s + 120 * n, db or -30, freq_mhz, station, JO22XE, Kind.SNR if db else Kind.MISS
        )
        for n, db in enumerate(snrs_db)
    ]


def log(messages):
    """Home calls K1ABC in every other period. `messages` has an SNR and a text by the minute."""
    text = ""
    for minute in range(0, max(messages) + 1, 2):
        if minute in messages:
            text += line(at(minute), *messages[minute])
        text += line(at(minute + 1), 0, "K1ABC PA0XYZ JO22", way="Tx")
    return text


def forecasts(result, before_minute):
    """What had been expected of each period before a time."""
    rows = [row for row in result.rows if row["utc"] < iso(at(before_minute))]
    return {row["utc"]: [row[name] for name in FORECAST] for row in rows}


def said(result):
    assert result.status == 0, result.err
    return " ".join(result.out.split())


# The rows


def test_each_row_is_what_now_said_ten_minutes_before(emetui, home):
    rows = emetui(f"review {PATH} {table(home, FADE)} --format csv").rows
    assert [row["utc"] for row in rows] == [iso(at(2 * n)) for n in range(len(FADE))]
    assert [float(row["snr_db"]) if row["snr_db"] else None for row in rows] == FADE
    assert {row["call"] for row in rows} == {"K1ABC"}
    assert [row["expected_snr_db"] for row in rows[:5]] == [""] * 5
    for n in (0, 5, 10, 15):
        so_far = table(home, FADE[: n - 4], "so-far") if n else ""
        (then,) = emetui(f"now {PATH} --start {rows[n]['utc']} {so_far} --format csv").rows
        assert float(rows[n]["home_chance"]) == pytest.approx(float(then["home_chance"]), abs=1e-3)
        assert float(rows[n]["expected_snr_db"] or 0) == pytest.approx(
            float(then["home_snr_db"] or 0), abs=0.06
        )
    # The last three decodes up to minute 20 were those before the silences.
    assert float(rows[15]["recent_snr_db"]) == pytest.approx((-20 - 22 - 25) / 3, abs=0.01)


def test_a_row_does_not_depend_on_the_span(emetui, home):
    command = f"review {PATH} {table(home, FADE * 2)} --format csv"
    part = emetui(f"{command} --start {iso(at(54))} --end 21:58").rows
    assert len(part) == 3 and part == emetui(command).rows[27:30]


def test_the_evening_with_the_real_wsjtx(emetui):
    rows = json.loads(emetui("review JO22xe --format json --readings", EVENING).out)
    heard = {row["utc"][11:16]: row["snr_db"] for row in rows if row["call"] == "UA3XYZ"}
    assert heard == {
        "17:40": -20, "17:42": -22, "17:44": None, "17:46": -27, "17:48": None, "17:50": None,
        "17:52": -24, "17:54": -22, "18:08": -19, "18:10": -19,
    }  # fmt: skip
    assert sum(row["call"] == "JA1XYZ" for row in rows) == 5
    assert "Over 4 decodes" in (text := said(emetui("review JO22xe --readings", EVENING)))
    assert "Too few to judge" in text

    for dx in ("UA3XYZ@KO85", "KO85"):
        rows = emetui(f"review JO22xe {dx} --format csv --readings", EVENING).rows
        assert [row["call"] for row in rows] == ["UA3XYZ"] * 10


def test_crossed_antennas_are_judged_by_their_angles_and_matched_snrs(emetui, home):
    lines = [map65_line(f"21{minute:02}", 40) for minute in range(0, 40, 2)]
    (home / "log").write_text(MAP65_HEADER + "".join(lines))
    command = "review JO22xe --band 144 --readings log"
    rows = emetui(f"{command} --format csv").rows
    assert len(rows) == 20 and (rows[-1]["pol_deg"], rows[-1]["snr_db"]) == ("40.0", "-21.0")
    assert float(rows[-1]["expected_snr_db"]) == pytest.approx(-21, abs=0.5)
    assert "keeping the last angle erred by 0 deg" in said(emetui(command))


# No hindsight


@pytest.mark.parametrize("count", [8, 26])
def test_later_readings_change_no_earlier_row(emetui, home, count):
    """The second count is beyond that at which each row has a forecast of its own."""
    shared = (FADE * 2)[:count]
    results = [
        emetui(f"review {PATH} {table(home, shared + later)} --format csv")
        for later in ([None] * 7 + [-28], [-8] * 8)
    ]
    known_from = 2 * count + 10
    assert len(forecasts(results[0], known_from)) == count + 5
    assert forecasts(results[0], known_from) == forecasts(results[1], known_from)
    assert forecasts(results[0], 999) != forecasts(results[1], 999)


def test_later_stored_readings_change_no_earlier_row(emetui):
    store.save(readings(FADE))
    before = emetui(f"review {PATH} --format csv")
    store.save(readings([-8] * 8, at(16)))
    after = emetui(f"review {PATH} --format csv")
    assert forecasts(before, 26) == forecasts(after, 26) and len(forecasts(after, 26)) == 13
    assert forecasts(before, 28) != forecasts(after, 28)


def test_a_later_line_of_a_log_changes_no_earlier_row(emetui, home):
    """K1ABC's return moves it, and makes silences of the periods since it was given up."""
    messages = dict.fromkeys((0, 2, 4), (-20, "CQ K1ABC FN42"))
    messages[38] = (-20, "CQ W1NEAR FN41")
    (home / "gone").write_text(log(messages))
    (home / "back").write_text(log({**messages, 40: (-20, "CQ K1ABC FN43")}))
    gone = emetui("review JO22xe --readings gone --format csv")
    back = emetui("review JO22xe --readings back --format csv")
    assert (len(gone.rows), len(back.rows)) == (9, 22)
    rows = {(row["utc"], row["call"]): row for row in back.rows}
    for row in gone.rows[5:]:
        for name in (*FORECAST, "faraday_sigma_deg"):
            assert row[name] == rows[row["utc"], row["call"]][name]


def test_a_report_counts_from_when_it_came(emetui, home):
    """It came at minute 12, and is dated at home's period before that."""
    results = []
    for report in ("-10", "-30"):
        messages = dict.fromkeys(range(0, 26, 2), (-20, "CQ K1ABC FN42"))
        messages[12] = (-20, f"PA0XYZ K1ABC {report}")
        text = log(messages) + line(at(21), -20, "CQ K1XYZ FN42")
        (home / "log").write_text(text)
        results.append(emetui("review JO22xe --readings log --format csv"))
    assert iso(at(21)) in forecasts(results[0], 22)
    assert forecasts(results[0], 22) == forecasts(results[1], 22)
    assert forecasts(results[0], 24) != forecasts(results[1], 24)


def test_what_may_have_been_stored_later_does_not_count(emetui):
    """A report may have come minutes after its date."""
    store.save(readings([-20] * 3 + [None] * 5) + readings([-20], at(34)))
    before = emetui(f"review {PATH} --format csv").rows[-1]
    report = Reading(at(21), -10, 144.12, K1ABC, JO22XE, Kind.REPORT)
    store.save([report])
    assert emetui(f"review {PATH} --format csv").rows[-1] == before


def test_what_is_learned_of_the_pass_or_later_changes_no_row(emetui, home):
    emetui("stations home JO22xe")
    unplaced = evening("2026-12-19", [-12] * 8, "W1AW K1ABC -10", "22:44")
    later = evening("2026-12-19", [-12] * 8) + evening("2026-12-20", [-26] * 8)
    (home / "log").write_text(unplaced + later)
    command = "review --readings log --start 2026-12-19T22:00 --format csv"
    before = emetui(command).rows
    assert emetui("stations learn log").status == 0
    assert len(before) == 16 and emetui(command).rows == before


def test_a_map_counts_only_if_it_had_been_downloaded(emetui):
    store.save(readings(FADE[:2], freq_mhz=432.07))
    command = f"review {PATH} --format csv"
    without = emetui(command).rows
    cache.store_download(maps.parse_map(ionex(), "map"))
    (download,) = cache.downloaded_maps(IN_PASS, IN_PASS)
    os.utime(download.path, (at(-9), at(-9)))
    rows = emetui(command).rows
    assert rows[0] == without[0] and rows[1]["home_chance"] != without[1]["home_chance"]


# Which pass


def first_and_last(result):
    return result.rows[0]["utc"][5:16], result.rows[-1]["utc"][5:16]


def test_the_last_pass_with_stored_readings(emetui):
    emetui("stations home JO22xe")
    w5xyz = Station(33.5, -95, call="W5XYZ", place="EM23")
    store.save(readings([-20], utc("2019-03-17T21:00"), w5xyz))
    store.save(readings([-20, -21], utc("2026-12-18T23:00")))
    # One pass, across midnight.
    store.save(readings([-20], utc("2026-12-19T22:00")) + readings([-20], utc("2026-12-20T02:00")))
    # With no Moon.
    store.save(readings([-20], utc("2026-12-21T10:00")))
    for options, times in {
        "": ("12-19T22:00", "12-20T02:00"),
        "JO22xe": ("12-19T22:00", "12-20T02:00"),
        "W5XYZ@EM23": ("03-17T21:00", "03-17T21:00"),
        "--end 2026-12-19T12:00": ("12-18T23:00", "12-18T23:02"),
        "--start 2026-12-18T22:30": ("12-18T23:00", "12-18T23:02"),
        "--start 2026-12-18 --duration 2d": ("12-18T23:00", "12-19T22:00"),
        "--end 2026-12-20T03:00 --duration 2h": ("12-20T02:00", "12-20T02:00"),
    }.items():
        assert first_and_last(emetui(f"review {options} --format csv")) == times, options


def test_the_band_is_that_last_heard_on(emetui):
    store.save(readings([-20], utc("2026-12-18T23:00")) + readings([-21], freq_mhz=1296.07))
    assert "23cm, 2026-12-20" in emetui("review JO22xe").out
    assert "2m, 2026-12-18" in emetui("review JO22xe --band 2m").out


def test_the_last_pass_in_a_long_log_however_old(emetui, home):
    store.save(readings(FADE))
    old = evening("2019-03-16", [-20] * 3, clock="21:00") + evening("2019-03-17", [-21] * 3)
    day_s = utc("2019-04-01")
    since = (line(day_s + 3600 * n, -5, "DL1AB G4XYZ -10", 50.2, "JT65") for n in range(12_000))
    (home / "log").write_text(old + "".join(since))
    for stations in ("JO22xe", PATH):
        result = emetui(f"review {stations} --readings log --format csv")
        assert first_and_last(result) == ("03-17T23:00", "03-17T23:04")


def test_with_nothing_to_review_it_says_so(emetui, home):
    result = emetui("review JO22xe --format csv")
    assert result.out.startswith("utc,call,snr_db,expected_snr_db,home_chance,") and not result.rows
    assert "Nothing to review" in result.err and "--readings" in result.err
    assert emetui("review JO22xe --format json").out.split() == ["[", "]"]
    result = emetui(f"review {PATH} {table(home, FADE)} --start 2026-11-01")
    assert result.out == "" and "in the day from 2026-11-01" in result.err


def test_bad_input(emetui, home):
    (home / "junk").write_text("hello\n")
    assert emetui("review").refuses("no home is saved")
    assert emetui("review JO22xe --readings nowhere").refuses("cannot read nowhere")
    assert emetui("review JO22xe --readings junk").refuses("junk is neither")
    assert emetui("review JO22xe --duration 100d").refuses("at most 62 days")
    assert emetui("review JO22xe --start 2099-01-01").refuses("ephemeris")
    assert emetui("review JO22xe --end 1800-01-01").refuses("1800")
    assert emetui("review JO22xe --start 2026-12-20 --end 2026-12-19").refuses("before the start")
    assert emetui("review JO22xe K1NOT").refuses("K1NOT")


# The verdicts


def test_a_forecast_that_did_badly_is_called_so(emetui, home):
    """A strong station that stops for good every 20 minutes cannot be foreseen."""
    circular = f"review {PATH} --band 1296 --home-pol circ --dx-pol circ"
    text = said(emetui(circular, *table(home, ([-10] * 5 + [None] * 5) * 4).split()))
    assert "Clearly too hopeful" in text
    text = said(emetui(circular, *table(home, [-8] * 20 + [-22] * 20).split()))
    assert "did worse than averaging" in text and "weaker than expected" in text


def test_a_steady_signal_bears_the_chances_out(emetui, home):
    steady = table(home, [-15, -17, -13, -16, -14] * 5)
    text = said(emetui(f"review {PATH} --band 1296 --home-pol circ --dx-pol circ {steady}"))
    assert "20 of 20 decoded (100%). That held, within ten points." in text


def test_decodes_alone_cannot_judge_a_chance(emetui, home):
    """Nothing in this log shows whether home listened between them."""
    lines = [line(at(minute), -20, "CQ K1ABC FN42") for minute in range(0, 60, 4)]
    (home / "log").write_text("".join(lines))
    text = said(emetui("review JO22xe --readings log"))
    assert "The chances cannot be judged" in text and "held" not in text


# The chart


def test_the_chart_marks_each_period_at_its_level(emetui, home):
    lines = emetui(f"review {PATH} {table(home, FADE)}").out.splitlines()
    assert len(lines) <= 22 and max(map(len, lines)) <= 80
    assert "expected 10 min before" in lines[1]
    plot = [text[7:] for text in lines[2:] if text[6:7] == "|" and "said" not in text]
    assert plot[-1].count("x") == FADE.count(None)
    marks = sorted(
        (x, y) for y, text in enumerate(plot) for x, mark in enumerate(text) if mark == "o"
    )
    decodes = [db for db in FADE if db]
    assert len(marks) == len(decodes)
    rows_by_level = [y for _, (_, y) in sorted(zip(decodes, marks, strict=True))]
    assert rows_by_level == sorted(rows_by_level, reverse=True)
    # Nothing was expected of the first ten minutes, which are a third of the width.
    assert set("".join(text[:22] for text in plot)) <= set(" o#")


@pytest.mark.parametrize("snrs_db", [[-20], [None], [None] * 7, [30, -45] * 4])
@pytest.mark.parametrize(
    "options", ["--width 40 --height 6", "--width 200 --height 60", "--min-el 80"]
)
def test_any_pass_is_charted_at_any_size(emetui, home, snrs_db, options):
    out = emetui(f"review {PATH} {table(home, snrs_db)} {options}").out
    width = int(options.split()[1])
    assert max(map(len, out.splitlines())) <= width
    assert "UTC  '21:00" in out and "nan" not in out


def test_an_earlier_pass_does_give_a_strength(emetui, home):
    emetui("stations home JO22xe")
    (home / "log").write_text(evening("2026-12-18", [-12] * 8) + evening("2026-12-20", [-26] * 2))
    emetui("stations learn log")
    # Crossed antennas lose nothing, so the expected SNR is the strength, whatever the angle.
    result = emetui("review --home-pol xpol --readings log --format csv")
    assert -20 < float(result.rows[0]["expected_snr_db"]) < -10 and "learned" in result.err
