"""A pile-up with the real WSJT-X, from its datagrams and from its ALL.TXT.

What is right follows from what was played into it: see `played.txt` beside them.
"""

import json

import pytest
from support import DATA, stored, utc
from support.monitor import Bench
from support.pilot import running

from emetui.core.span import as_datetime
from emetui.render.answer import answer
from emetui.shack.wsjtx_instances import WsjtxStatus
from emetui.store import periods as stored_periods
from emetui.store import readings as store
from emetui.studies import heard
from emetui.tui import heard_list
from emetui.tui.panes import band

HOME = "PA0XYZ@JO22xe"
FOLDER = DATA / "wsjtx-pile-up"
LOG = FOLDER / "ALL.TXT"
DATAGRAMS = [
    (utc(line["utc"].removesuffix("Z")), bytes.fromhex(line["hex"]))
    for line in map(json.loads, (FOLDER / "datagrams.jsonl").read_text().splitlines())
]
RESTARTS = ("17:17:45", "17:47:10")


def at(clock):
    return utc(f"2026-12-24T{clock}")


def clocks(readings, kind, call):
    return sorted(
        f"{as_datetime(one.t):%H:%M:%S}"
        for one in readings
        if one.kind.value == kind and one.station.call == call
    )


def saved():
    return list(store.load("JO22xe", 0, 2e9).readings.values())


class Evening:
    """The monitor through the evening. It is restarted where it was when this was recorded."""

    def __init__(self, emetui):
        emetui(f"stations home {HOME}")
        self.bench = Bench("--wsjtx 2237", DATAGRAMS[0][0] - 1)

    def until(self, clock):
        for restart in RESTARTS:
            if self.bench.now_s < at(restart) <= at(clock):
                self._play_until(restart)
                self.restart()
        self._play_until(clock)
        return self.bench.state

    def _play_until(self, clock):
        self.bench.receive([one for one in DATAGRAMS if self.bench.now_s < one[0] <= at(clock)])
        self.bench.set_clock(at(clock))

    def restart(self):
        assert self.bench.monitor.close() == []
        self.bench = Bench("--wsjtx 2237", self.bench.now_s)
        self.bench.settle()

    @property
    def listed(self):
        found = heard_list._find(self.bench.state, [], lambda _text: None)
        return {one.call: {name: cell(one) for name, cell in heard.FIELDS.items()} for one in found}

    @property
    def answer(self):
        state = self.bench.state
        return " ".join(map(str, answer(*state.present, state.situation)))


def test_from_its_datagrams(emetui):
    evening = Evening(emetui)
    state = evening.until("17:02:05")
    callers = {call for call, row in evening.listed.items() if row["calls_me"]}
    assert band.is_wanted(state) and callers == {"R9XYZ/P", "JA1XYZ", "UN7/DL1XYZ", "VK2XYZ"}

    state = evening.until("17:07:25")
    assert (state.unplaced_dx, state.view) == ("UN7/DL1XYZ", None)
    state = evening.until("17:09:05")
    assert evening.listed["UN7/DL1XYZ"]["worked"] == 1
    assert clocks(saved(), "snr", "R9XYZ/P")[-1] == "17:07:30"

    evening.until("17:21:10")
    assert clocks(saved(), "miss", "JA1XYZ")[-2:] == ["17:15:30", "17:20:30"]
    evening.until("17:21:31")
    assert clocks(saved(), "miss", "JA1XYZ")[-1] == "17:15:30"
    assert clocks(evening.bench.sked.readings, "miss", "JA1XYZ")[-1] == "17:15:30"
    assert "WRONG PERIOD" in evening.answer

    evening.until("17:32:40")
    assert len(clocks(saved(), "miss", "BY1XYZ")) == 6
    assert "for 6 periods" in evening.answer and "Keep calling" not in evening.answer

    state = evening.until("17:36:31")
    assert state.links["WSJT-X"].healthy and "BUSY" in evening.answer
    evening.until("17:38:35")
    row = evening.listed["UA3XYZ"]
    assert (row["freq_mhz"], row["audio_hz"]) == (144.1204, 1099)
    evening.until("17:41:05")
    assert "17:40:00" not in clocks(saved(), "miss", "UA3XYZ")
    assert "WRONG PERIOD" in evening.answer

    evening.until("17:43:05")
    assert evening.listed["UN7/DL1XYZ"]["worked"] == 1
    before = evening.until("17:47:09")
    listed_before = evening.listed
    state = evening.until("17:47:10")
    assert state.mine.mode.label == "Q65-30A"
    assert (state.first_by_radio, state.unplaced_dx) == (before.first_by_radio, "JT1/K9XYZ")
    assert state.first_by_radio is not None
    for column in ("calls_me", "worked", "message"):
        now = {call: row[column] for call, row in evening.listed.items()}
        assert now == {call: row[column] for call, row in listed_before.items()}
    assert not clocks(saved(), "miss", "R9XYZ/P")

    # Nothing of him was lost while nobody knew where he was, which was until 17:42.
    decoded = {
        line[7:13] for line in LOG.read_text().splitlines() if " Rx " in line and "UN7" in line
    }
    assert [clock.replace(":", "") for clock in clocks(saved(), "snr", "UN7/DL1XYZ")] == sorted(
        decoded
    )


def from_the_log(dx, clock):
    line = f"{HOME} {dx} --mode Q65-30 --readings {LOG} --replay 2026-12-24T{clock}Z --speed 0"
    evening = Evening(lambda _line: None)
    evening.bench = Bench(line, at(clock))
    return evening


def test_from_its_log():
    listed = from_the_log("R9XYZ/P@NO14", "17:02:05").listed
    assert {call for call, row in listed.items() if row["calls_me"]} == {
        "R9XYZ/P", "JA1XYZ", "UN7/DL1XYZ", "VK2XYZ"
    }  # fmt: skip
    evening = from_the_log("R9XYZ/P@NO14", "17:43:05")
    readings = evening.bench.sked.readings
    assert evening.listed["UN7/DL1XYZ"]["worked"] == 1
    assert clocks(readings, "snr", "R9XYZ/P")[-1] == "17:07:30"
    assert not clocks(readings, "miss", "R9XYZ/P")
    silences = clocks(readings, "miss", "JA1XYZ")
    assert "17:15:30" in silences and "17:20:30" not in silences
    assert "17:40:00" not in clocks(readings, "miss", "UA3XYZ")

    assert "WRONG PERIOD" in from_the_log("JA1XYZ@PM95", "17:21:29").answer
    evening = from_the_log("BY1XYZ@OM89", "17:32:40")
    assert len(clocks(evening.bench.sked.readings, "miss", "BY1XYZ")) == 6
    assert "for 6 periods" in evening.answer and "Keep calling" not in evening.answer
    assert "BUSY" in from_the_log("UA3XYZ@KO85", "17:36:31").answer


def test_live_and_the_log_agree_wherever_both_know_of_the_period(emetui):
    Evening(emetui).until("17:47:00")
    live = {one.key: (one.kind, one.value) for one in saved()}
    log = from_the_log("BY1XYZ@OM89", "17:47:00").bench
    logged = {one.key: (one.kind, one.value) for one in log.sked.readings}
    differences = {
        (
            f"{as_datetime(key[0]):%H:%M:%S}",
            key[1],
            key in live,
            (live.get(key) or logged[key])[0].value,
        )
        for key, _ in set(live.items()) ^ set(logged.items())
    }
    # WSJT-X logs no Tune, and a monitor that has just begun cannot vouch for the period.
    assert sorted(differences) == [
        ("17:16:30", "JA1XYZ", False, "miss"),
        ("17:17:30", "JA1XYZ", False, "miss"),
    ]


@pytest.mark.parametrize("size", [(80, 24), (160, 45)])
async def test_the_screen_asks_where_the_dx_is_until_it_is_told(size):
    async with running(f"live {HOME} R9XYZ/P@NO14 --map65 none", at("17:07:18"), size) as operator:
        operator.app.monitor.send(WsjtxStatus("UN7/DL1XYZ", "", "144.120", "Q65-30"))
        await operator.set_clock(at("17:09:00"))
        assert "UN7/DL1XYZ is the DX, but where?" in operator.text
        assert "R9XYZ" not in operator.text
        await operator.enter("/", "MN69")
        assert "UN7/DL1XYZ MN69" in operator.text and "but where" not in operator.text


def test_who_calls_and_who_was_worked_outlive_a_restart(emetui):
    evening = Evening(emetui)
    evening.until("17:07:25")
    evening.restart()
    assert (evening.bench.state.unplaced_dx, evening.bench.state.view) == ("UN7/DL1XYZ", None)
    assert evening.bench.state.first_by_radio is True
    evening.until("17:09:05")
    evening.restart()
    rows = emetui("heard --start 2026-12-24T17:09 --format csv").rows
    in_command = {row["call"]: (int(row["calls_me"]), int(row["worked"])) for row in rows}
    in_app = {call: (row["calls_me"], row["worked"]) for call, row in evening.listed.items()}
    assert in_app == in_command
    assert (in_app["JA1XYZ"], in_app["UN7/DL1XYZ"], in_app["VK2XYZ"]) == ((1, 0), (0, 1), (0, 1))


def test_stored_periods_outlive_a_line_that_a_power_cut_left_unfinished(home):
    sample = (DATA / "format-4/periods/JO22xe/2026-12-24.csv").read_text()
    path = stored(home, "data/periods/JO22xe/2026-12-24.csv", sample)
    facts = stored_periods.load("JO22xe", 0, 2e9)
    assert [type(fact).__name__ for fact in facts] == [
        "Sent",
        "Decode",
        "Listened",
        "LoggedContact",
    ]
    assert facts[1][:4] == (at("17:14:30"), -23, "PA0XYZ JA1XYZ -23 q3", 144.1204)
    path.unlink()
    stored_periods.append("JO22xe", facts)
    assert path.read_text() == sample

    path.write_bytes(sample.encode()[:-40] + bytes(100))
    stored_periods.append("JO22xe", facts[1:])
    assert stored_periods.load("JO22xe", 0, 2e9) == facts


def test_a_replay_takes_the_logs_mode_and_so_its_periods():
    line = f"{HOME} JA1XYZ@PM95 --readings {LOG} --replay 2026-12-24T17:17Z --speed 0"
    for option, label in ("", "Q65-30A"), ("--mode Q65-60", "Q65-60A"):
        evening = Evening(lambda _line: None)
        evening.bench = Bench(f"{line} {option}", at("17:17:00"))
        assert evening.bench.sked.submode.label == label
        assert "WRONG PERIOD" not in evening.answer
