"""An evening with the real WSJT-X 2.6.1, from its datagrams and from its logs.

What each period is evidence of follows from what was played into it; see tests/data/README.md.
"""

import struct

import pytest
from support import DATA, utc
from support.monitor import EVENING, Bench
from support.synthetic import decode, status

from emetui.core.span import as_datetime
from emetui.formats.datagrams import LOGGED_ADIF
from emetui.formats.values.typed_reading import parse_typed_reading
from emetui.monitor.events import Toggle
from emetui.render.answer import answer
from emetui.store import readings as store

HOME = "PA0XYZ@JO22xe"
LOGS = DATA / "wsjtx-evening"
HEARD = {
    "UA3XYZ": {"17:40": -20, "17:42": -22, "17:46": -27, "17:52": -24, "17:54": -22, "18:08": -19, "18:10": -19},
    "JA1XYZ": {"17:56": -19, "17:58": -21, "18:00": -18, "18:02": -18, "18:04": -18},
}  # fmt: skip


def at(clock):
    return utc(f"2026-12-21T{clock}")


def until(clock, since="17:00"):
    return [(t, datagram) for t, datagram in EVENING if at(since) <= t < at(clock)]


def of_kind(readings, kind, call):
    return {
        f"{as_datetime(one.t):%H:%M}": one
        for one in readings
        if one.kind.value == kind and one.station.call == call
    }


def saved():
    return list(store.load("JO22xe", 0, 2e9).readings.values())


def listening():
    return Bench(f"{HOME} --wsjtx 2237", at("17:35"))


def advice(bench):
    present, row = bench.state.present
    said = answer(present, row, bench.state.situation)
    return "".join(text for text, _ in said.chance_line + said.advice)


def from_datagrams():
    listening().receive(EVENING)
    return saved()


def from_all_txt():
    return Bench(f"{HOME} UA3XYZ@KO85 --readings {LOGS}/ALL.TXT", at("18:20")).sked.readings


@pytest.mark.parametrize("source", [from_datagrams, from_all_txt])
def test_every_period_is_evidence_of_what_was_played(emetui, source):
    readings = source()
    for call, snrs in HEARD.items():
        assert {when: one.value for when, one in of_kind(readings, "snr", call).items()} == snrs
    silences = of_kind(readings, "miss", "UA3XYZ")
    assert list(silences) == ["17:44", "17:48", "17:50"]
    (row,) = emetui("now JO22xe KO85 --start 2026-12-21T17:48 --a-priori --format csv").rows
    assert {one.value for one in silences.values()} == {round(float(row["threshold_db"]), 1)}
    # Home called at 17:41, 17:43 and 17:45, and the report came at 17:46.
    (report,) = of_kind(readings, "report", "UA3XYZ").values()
    assert (report.value, report.t - report.vague_s, report.t) == (-21, at("17:41"), at("17:45"))
    assert len(readings) == 7 + 5 + 3 + 1

    worked = {
        (one.station.call, f"{as_datetime(one.t):%H:%M}") for one in readings if one.is_worked
    }
    assert {when for call, when in worked if call == "JA1XYZ"} == {"18:02", "18:04"}
    assert {when for call, when in worked if call == "UA3XYZ"} >= {"17:52", "17:54"}
    assert min(when for _, when in worked) == "17:52"


def test_echoes_that_were_not_found_are_no_evidence(emetui):
    plain = emetui("now JO22xe JO22xe --start 2026-12-21T18:19 --format csv")
    with_log = emetui(
        f"now JO22xe JO22xe --start 2026-12-21T18:19 --format csv --readings {LOGS}/all_echo.txt"
    )
    assert with_log.rows == plain.rows
    assert with_log.err.endswith(
        "all_echo.txt: WSJT-X found no echo, so there is nothing to go by.\n"
    )


def test_the_monitor_follows_the_turn_and_the_end_of_each_contact():
    bench = listening()
    bench.receive(until("17:41:05"))
    assert (bench.sked.dx.call, bench.state.home_first) == ("UA3XYZ", False)
    bench.receive(until("17:51:30", since="17:41:05"))
    assert not bench.state.home_first and "Contact complete" not in advice(bench)
    bench.receive(until("17:55:00", since="17:51:30"))
    assert "Contact complete." in advice(bench) and "calling" not in advice(bench)
    bench.receive(until("18:00", since="17:55:00"))
    assert (bench.sked.dx.call, bench.sked.mode.label) == ("JA1XYZ", "JT65B")
    assert "Contact complete" not in advice(bench)
    bench.receive(until("18:05:20", since="18:00"))
    assert "Contact complete." in advice(bench)
    assert not any("clock" in text for text in bench.said)


def test_the_key_overrules_the_radio_until_the_dx_changes():
    bench = listening()
    bench.receive(until("17:43:30"))
    bench.send(Toggle("home_first"))
    bench.receive(until("17:55", since="17:43:30"))
    assert bench.state.home_first
    bench.receive(until("17:57", since="17:55"))
    assert not bench.state.home_first


def test_a_typed_snr_is_of_the_dxs_last_period_and_does_not_reopen_the_contact():
    bench = Bench(
        f"{HOME} UA3XYZ@KO85 --readings {LOGS}/ALL.TXT --replay 2026-12-21T17:55:20 --speed 0"
    )
    before = list(of_kind(bench.sked.readings, "snr", "UA3XYZ"))
    bench.send(parse_typed_reading("-23", bench.state.now_s, bench.sked, bench.state.dx_sent_s))
    after = of_kind(bench.sked.readings, "snr", "UA3XYZ")
    assert list(after) == before and after["17:54"].value == -23
    assert "Contact complete." in advice(bench)


def test_a_log_tells_the_turn_too():
    bench = Bench(f"{HOME} UA3XYZ@KO85 --readings {LOGS}/ALL.TXT", at("17:50"))
    assert not bench.state.home_first


@pytest.mark.parametrize(
    ("ahead_s", "said"),
    [(-20, "out of step"), (7, "out of step"), (-120, "2 min behind"), (600, "9 min ahead"), (-5 * 3600, "5 h behind")],
)  # fmt: skip
def test_a_wrong_clock_is_said_and_makes_no_silence_where_there_was_none(ahead_s, said):
    bench = listening()
    bench.receive(until("17:55"), ahead_s)
    assert said in bench.state.links["WSJT-X"].text
    assert any("clock disagrees with WSJT-X's" in text for text in bench.said)
    assert set(of_kind(saved(), "miss", "UA3XYZ")) <= {"17:44", "17:48", "17:50"}
    assert set(of_kind(saved(), "snr", "UA3XYZ")) <= set(HEARD["UA3XYZ"])


@pytest.mark.parametrize("ahead_s", [-1, 1.5])
def test_a_clock_that_is_nearly_right_changes_nothing(ahead_s):
    bench = listening()
    bench.receive(until("17:55"), ahead_s)
    assert bench.state.links["WSJT-X"].text == "connected"
    assert list(of_kind(saved(), "miss", "UA3XYZ")) == ["17:44", "17:48", "17:50"]


def test_a_fault_costs_one_datagram_and_is_reported(monkeypatch):
    bench = listening()
    bench.receive(until("17:41:05"))
    text = b"<x:99999999999999999999999>"
    bad = struct.pack(">IIII6sI", 0xADBCCBDA, 3, LOGGED_ADIF, 6, b"WSJT-X", len(text)) + text
    bench.receive([(bench.now_s, bad)])
    assert "ignored a logged contact" in bench.state.links["WSJT-X"].text

    for name in (
        "emetui.shack.wsjtx_periods.Decode",
        "emetui.monitor.readings.told",
        "emetui.monitor.readings.periods_of",
    ):
        with monkeypatch.context() as broken:
            broken.setattr(name, lambda *_, **__: 1 / 0)
            bench.receive([(at("17:40:57"), decode(at("17:40"), -1, "CQ UA3XYZ KO85"))])
        assert "lost to a fault (ZeroDivisionError: division by zero)" in bench.said.pop()
    bench.receive(until("17:47", since="17:41:05"))
    assert {when: one.value for when, one in of_kind(saved(), "snr", "UA3XYZ").items()} == {
        "17:40": -20,
        "17:42": -22,
        "17:46": -27,
    }


def test_with_no_home_wsjtx_gives_it_and_otherwise_is_only_compared():
    bench = Bench("--wsjtx 2237", at("17:35"))
    bench.receive(until("17:41:05"))
    assert (bench.sked.home.call, bench.sked.home.locator) == ("PA0XYZ", "JO22xe")
    bench.receive([(bench.now_s, status("UA3XYZ", "KO85", home="IO91"))])
    assert bench.sked.home.locator == "JO22xe" and "WSJT-X is in IO91" in bench.said[-1]
