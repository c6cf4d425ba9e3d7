"""What decodes, live or logged, come to as readings."""

import pytest
from support import IN_PASS
from support.monitor import Bench

from emetui.core.modes import MODES
from emetui.core.periods.decodes import Decode
from emetui.core.periods.records import Listened, Sent, Tuning
from emetui.core.span import as_datetime
from emetui.monitor.events import Edit, Forget, Tick

PATH = "PA0XYZ@JO22xe K1ABC@FN42hn"
NOW = f"now {PATH} --start 2026-12-20T21:30 --format csv"


def listed(bench, call="K1ABC"):
    return " ".join(
        f"{(one.t - IN_PASS) / 60:.0f}:{one.kind.value}"
        for one in bench.sked.readings
        if one.station.call == call
    )


TUNING = Tuning(144.1, MODES["Q65-60"], "")


def hear(bench, minute, message="CQ K1ABC FN42", snr=-20, **more):
    bench.set_clock(IN_PASS + 60 * minute + 55)
    bench.send(Decode(IN_PASS + 60 * minute, snr, message, mode=TUNING.mode, **more))
    bench.set_clock(bench.now_s + 1)


def listen(bench, *minutes, tuning=TUNING):
    for minute in minutes:
        bench.send(Listened(IN_PASS + 60 * minute, tuning))
        bench.set_clock(IN_PASS + 60 * minute + 58)


def test_a_silence_counts_only_in_its_own_periods_while_home_listens_and_not_for_long():
    bench = Bench(PATH)
    hear(bench, 1)
    listen(bench, 2, 3, 4, 5, 6)
    hear(bench, 9)
    assert listed(bench) == "1:snr 3:miss 5:miss 9:snr"
    bench.set_clock(IN_PASS + 900)
    assert listed(bench).endswith("9:snr")
    listen(bench, *range(15, 60))
    assert listed(bench).endswith("9:snr " + " ".join(f"{m}:miss" for m in range(15, 54, 2)))


def test_no_silence_in_a_period_in_which_home_sent_or_was_tuned_otherwise():
    bench = Bench(PATH)
    hear(bench, 1)
    bench.send(Sent(IN_PASS + 200, TUNING, "K1ABC PA0XYZ JO22"))
    listen(bench, 3)
    listen(bench, 5, tuning=TUNING._replace(dial_mhz=144.135))
    listen(bench, 7, tuning=TUNING._replace(mode=MODES["JT65"]))
    listen(bench, 9, tuning=TUNING._replace(dial_mhz=144.1005))
    assert listed(bench) == "1:snr 9:miss"


def test_a_late_decode_replaces_its_miss_and_a_farewell_ends_the_misses():
    bench = Bench(PATH)
    hear(bench, 1)
    listen(bench, 3)
    assert listed(bench) == "1:snr 3:miss"
    hear(bench, 3, "PA0XYZ K1ABC 73")
    listen(bench, 5, 7)
    assert listed(bench) == "1:snr 3:snr" == listed(Bench(PATH, IN_PASS + 900))


def test_a_report_counts_once_and_only_if_it_is_for_home():
    bench = Bench(PATH)
    for minute, message in (
        (1, "DL1XYZ K1ABC -10"),
        (3, "PA0XYZ K1ABC -17"),
        (5, "PA0XYZ K1ABC R-17"),
    ):
        hear(bench, minute, message)
    assert listed(bench) == "1:snr 2:report 3:snr 5:snr"


def test_others_are_placed_by_their_message_or_the_book_but_tropo_is_not_the_moon(emetui):
    emetui("stations add W5UN EM23mg")
    bench = Bench(PATH)
    hear(bench, 1, "K1ABC W5UN -21")
    hear(bench, 1, "K1ABC N2NEW -21")
    hear(bench, 1, "CQ DL1NEAR JO31", delay_s=0.1)
    assert [one.station.place for one in bench.sked.readings] == ["EM23mg"]
    hear(bench, 3, "CQ N2NEW FN30")
    assert listed(bench, "N2NEW") == "1:snr 3:snr"


def test_a_deleted_decode_stays_deleted():
    bench = Bench(PATH)
    hear(bench, 1)
    bench.send(Forget(list(bench.sked.readings)))
    hear(bench, 3)
    assert listed(bench) == "3:snr" == listed(Bench(PATH, bench.now_s))


def test_a_change_of_band_does_not_reread_old_angles_with_the_new_antenna(emetui, home):
    emetui("stations add K1ABC FN42hn --band 70cm --pol V")
    (home / "heard").write_text(
        "utc,pol_deg\n" + "".join(f"2026-12-20 20:{m},30\n" for m in range(50, 60))
    )
    bench = Bench(f"{PATH} --band 432 --readings heard")
    bench.send(Edit("band", "2m"))
    assert (
        {str(one.station.antenna) for one in bench.sked.readings}
        == {"V"}
        != {str(bench.sked.dx.antenna)}
    )


SKED = [(1, -14), (3, -15), (5, -19), (7, -23), (13, -24), (15, -20), (17, -17), (19, -15)]


def stamp(minute):
    return f"{as_datetime(IN_PASS + 60 * minute):%y%m%d_%H%M%S}"


LOGS = {
    "ALL.TXT": "".join(
        f"{stamp(m)}   144.100 Rx Q65-60A {db}  2.6 1012 CQ K1ABC FN42   q0\n{stamp(m)}    14.074 Rx FT8  -3  0.1 1012 CQ K1ABC FN42\n"
        for m, db in SKED
    ),
    "old ALL.TXT": "2026-Dec-20 20:58  144.1 MHz  Q65\n" + "".join(f"21{m:02} {db}  2.6 1012 :  CQ K1ABC FN42\n" for m, db in SKED),
    "QMAP": "".join(f"{stamp(m)}    71.512   70.0   2.60  {db}  60A  CQ K1ABC FN42\n" for m, db in SKED),
}  # fmt: skip


@pytest.mark.parametrize("log", LOGS)
def test_a_log_gives_what_the_same_sked_gives_as_a_table(emetui, home, log):
    """A period with no line is no silence: nothing shows that home was listening."""
    (home / "table").write_text(
        "utc,snr_db\n" + "".join(f"2026-12-20 21:{m:02},{db}\n" for m, db in SKED)
    )
    (home / "log").write_text("junk\n" + LOGS[log])
    (from_log,), (from_table,) = (emetui(NOW, "--readings", name).rows for name in ("log", "table"))
    # Only the log shows that it calls CQ, and such a station leaves sooner.
    assert float(from_log.pop("dx_sending")) < float(from_table.pop("dx_sending"))
    assert from_log == from_table and from_log["home_snr_db"]


def test_a_replay_does_not_know_what_comes_later(home):
    (home / "log").write_text(LOGS["ALL.TXT"])
    bench = Bench(f"{PATH} --readings log --replay 2026-12-20T21:04 --speed 0")
    assert listed(bench) == "1:snr 3:snr"
    bench.send(Tick(IN_PASS + 330))
    assert listed(bench) == "1:snr 3:snr 5:snr"


def test_who_and_heard_use_the_same_lock_as_now(emetui, home):
    (home / "log").write_text(LOGS["ALL.TXT"])
    for station in ("K1ABC FN42hn", "W1NEAR FN41", "W5FAR EM23"):
        emetui(f"stations add {station}")
    options = "--start 2026-12-20T21:20 --readings log --format csv"
    now = {
        call: emetui(f"now JO22xe {call} {options}").rows[0]
        for call in ("K1ABC", "W1NEAR", "W5FAR")
    }
    who = {row["call"]: float(row["chance"]) for row in emetui(f"who JO22xe {options}").rows}
    assert who == pytest.approx({call: float(row["chance"]) for call, row in now.items()}, abs=0.01)
    (heard,) = emetui(f"heard JO22xe {options}").rows
    assert (heard["call"], heard["snr_db"], float(heard["dx_chance"])) == (
        "K1ABC",
        "-15.0",
        float(now["K1ABC"]["dx_chance"]),
    )


def test_the_band_says_what_to_send(emetui, home):
    """The signal arrives vertical, so by the sign rule the best to send is twice the offset, less 90."""
    (home / "log").write_text(
        "utc,pol_deg,call,place\n"
        + "".join(f"2026-12-20 21:0{m},90,G4XYZ,IO91\n" for m in (0, 2, 4))
    )
    out = emetui("heard JO22xe --home-pol xpol --start 2026-12-20T21:04 --readings log").out
    assert "For a CQ send V: about 1 of 1" in out
    headings, row = out.splitlines()[2:4]
    assert row[headings.index("Send") :].split()[0] == "V"
