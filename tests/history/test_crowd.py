"""A crowded band: nobody is dropped, and the work is bounded."""

import numpy as np
import pytest
from support import IN_PASS
from support.logs import line
from support.monitor import Bench
from support.pilot import running

from emetui.core.forecast import predict
from emetui.core.modes import MODES
from emetui.core.periods.decodes import Decode
from emetui.history import journal, shared_readings
from emetui.history.shared_readings import SharedReadings
from emetui.store import readings as store
from emetui.studies import heard, review
from emetui.tui import heard_list

HOME = "PA0XYZ@JO22xe"


def cq(number):
    return f"CQ K{number % 10}A{chr(ord('A') + number // 10)} FN{number:02}"


def decode(minute, text, snr_db=-20):
    return Decode(IN_PASS + 60 * minute, snr_db, text, 144.12, 2.6, mode=MODES["Q65-60"])


def hear(bench, minute, texts):
    bench.now_s = IN_PASS + 60 * minute + 55
    for text in texts:
        bench.send(decode(minute, text))
    bench.set_clock(bench.now_s)


def test_the_one_who_calls_home_is_first_of_a_crowd(emetui, home, monkeypatch):
    monkeypatch.setattr(heard, "MOST_PATHS", 5)
    lines = [line(IN_PASS, -20, "PA0XYZ W5UN EM23")]
    lines += [line(IN_PASS + 60, -20, cq(number)) for number in range(75)]
    (home / "log").write_text("".join(lines))
    command = f"heard {HOME} --start 2026-12-20T21:02 --readings log"
    rows = emetui(command, "--format", "csv").rows
    assert (len(rows), rows[0]["call"]) == (76, "W5UN")
    assert sum(bool(row["contact_chance"]) for row in rows) == 5 and rows[0]["contact_chance"]
    assert "no chance is worked out for 71 of them" in emetui(command).out


def test_a_crowds_paths_are_renewed_in_turn_and_a_new_caller_first(monkeypatch):
    monkeypatch.setattr(heard, "PATHS_A_MINUTE", 2)
    bench = Bench(f"{HOME} --wsjtx 2237")
    hear(bench, 0, map(cq, range(5)))
    found = []
    renewed = []
    for minute, texts in enumerate([[], ["PA0XYZ W5UN EM23"], [], []]):
        hear(bench, minute, texts)
        for _ in range(2):
            found = heard_list._find(bench.state, found, lambda _text: None)
        renewed.append({one.call for one in found if one.path.made_s == bench.now_s})
    assert [len(calls) for calls in renewed] == [5, 2, 2, 2]
    assert "W5UN" in renewed[1] and len(set.union(*renewed[1:])) == 6


def test_a_lock_from_the_shared_readings_is_the_lock_from_all(home):
    lines = [
        line(IN_PASS + 120 * cycle, -25 + (number + cycle) % 9, cq(number))
        for cycle in range(40)
        for number in range(30)
    ]
    (home / "log").write_text("".join(lines))
    sked = Bench(f"{HOME} K0AA@FN00 --readings log", IN_PASS + 4800).sked
    station = sked.readings[-1].station
    shared = SharedReadings(sked).sked_to(station)
    assert len(shared.readings) == 40 + 29 * 18
    t = np.array([IN_PASS + 4800, IN_PASS + 5400])
    assert predict(shared, t).home_snr_db == pytest.approx(predict(sked.to(station), t).home_snr_db)


def test_a_journal_that_is_thinned_loses_no_decode_and_no_contact(monkeypatch):
    monkeypatch.setattr(journal, "_MOST_FACTS", 20)
    bench = Bench(f"{HOME} --wsjtx 2237")
    hear(bench, 0, ["PA0XYZ W5UN RR73"])
    for minute in range(2, 62, 4):
        hear(bench, minute, map(cq, range(4)))
    assert len(bench.state.journal.facts) < 30
    assert len(bench.state.journal.held) < 30
    assert len(store.load("JO22xe", 0, 2e9).readings) == 15 * 4
    assert bench.state.journal.facts[0].text == "PA0XYZ W5UN RR73"


def test_a_review_of_a_crowd_has_every_period_and_says_who_has_a_forecast(
    emetui, home, monkeypatch
):
    monkeypatch.setattr(review, "_MOST_LOCKS", 10)
    lines = [
        line(IN_PASS + 120 * cycle, -20, cq(number)) for cycle in range(10) for number in range(4)
    ]
    (home / "log").write_text("".join(lines))
    result = emetui(f"review {HOME} --readings log --format csv")
    assert len(result.rows) == 40
    assert len({row["call"] for row in result.rows if row["expected_snr_db"]}) == 2
    assert "Of 4 stations, only the 2 with the most periods have a forecast" in result.err


async def test_the_side_pane_lists_a_caller_with_no_locator():
    async with running(f"live {HOME} K1ABC@FN42", IN_PASS + 55, size=(160, 50)) as operator:
        operator.app.monitor.send(decode(0, "<PA0XYZ> UN7/DL1XYZ"))
        await operator.set_clock(IN_PASS + 56)
        assert "UN7/DL1XYZ 21:00 -20 dB" in operator.text and "Nobody yet" not in operator.text


def test_a_monitor_thins_a_contest_and_its_answer_stays_the_same(home, monkeypatch):
    lines = [
        line(IN_PASS + 120 * cycle, -25 + (number + cycle) % 9, cq(number))
        for cycle in range(40)
        for number in range(30)
    ]
    (home / "log").write_text("".join(lines))
    command = f"{HOME} K0AA@FN00 --readings log"
    whole = Bench(command, IN_PASS + 4800)
    monkeypatch.setattr(shared_readings, "_CONTEST_READINGS", 100)
    thinned = Bench(command, IN_PASS + 4800)
    assert (len(whole.sked.readings), len(thinned.sked.readings)) == (30 * 40, 40 + 29 * 18)
    for column in "home_snr_db", "home_pol_deg", "dx_sending":
        assert thinned.now(column) == pytest.approx(whole.now(column))
