"""A station is who it says it is, and a decode is what the decoder's flags say."""

import pytest
from support import DATA, IN_PASS, utc
from support.logs import line
from support.monitor import Bench
from support.synthetic import status

import emetui as api
from emetui.core.periods.messages import split_flags
from emetui.core.periods.records import Listened
from emetui.formats.datagrams import parse_datagram
from emetui.shack.wsjtx_periods import PeriodFollower
from emetui.store import learned

FAULTS = DATA / "faults"
HOME = "PA0XYZ@JO22xe"


def kinds(log, dx, now):
    bench = Bench(f"{HOME} {dx} --readings {log}", utc(now))
    return [one.kind.value for one in bench.sked.readings if one.station == bench.sked.dx]


def test_deep_search_decodes_are_decodes(emetui):
    rows = emetui(
        f"review {HOME} --format csv --readings", FAULTS / "jt65-deep-search-ALL.TXT"
    ).rows
    assert [float(row["snr_db"]) for row in rows] == [-24, -27, -27, -27, -24, -27]


@pytest.mark.parametrize(
    ("flag", "is_averaged", "is_doubtful"),
    [
        ("f", False, False),
        ("f3", True, False),
        ("d*", False, False),
        ("d3", False, False),
        ("d2", False, True),
        ("d74", True, False),
        ("d*3", True, False),
        ("a3", False, False),
        ("q34", True, False),
    ],
)
def test_the_decoders_flags(flag, is_averaged, is_doubtful):
    message, flags = split_flags(f"PA0XYZ K1ABC FN42 OOO   {flag}")
    assert message == "PA0XYZ K1ABC FN42 OOO"
    assert (flags.is_averaged, flags.is_doubtful) == (is_averaged, is_doubtful)


@pytest.mark.parametrize("call", ["PJ4/K1ABC", "K1ABC/P"])
def test_a_compound_call_is_not_placed_at_its_operators_home(emetui, home, call):
    text = (FAULTS / "compound-call-ALL.TXT").read_text()
    (home / "log").write_text(text.replace("PJ4/K1ABC", call))
    emetui(f"stations home {HOME}")
    emetui("stations add K1ABC FN42")
    (row,) = emetui("heard --start 2026-12-23T23:05 --readings log --format csv").rows
    assert (row["call"], row["place"]) == (call, "")
    assert "3 decodes from calls with no locator" in emetui("stations learn log").out
    assert not list(learned.stations())
    assert kinds(home / "log", f"{call}@FK52", "2026-12-23T23:05").count("snr") == 3
    assert emetui("now K1ABC --start 2026-12-23T23:05 --readings log").refuses(
        "no decodes from K1ABC"
    )


def test_jt65s_short_form_of_a_compound_call_stays_with_it(emetui, home):
    texts = ["CQ PJ4/K1ABC FK52", "PA0XYZ K1ABC -20"]
    start_s = utc("2026-12-23T23:00")
    (home / "log").write_text(
        "".join(line(start_s + 120 * n, -22, text, mode="JT65") for n, text in enumerate(texts))
    )
    emetui("stations add K1ABC FN42")
    (row,) = emetui(f"heard {HOME} --start 2026-12-23T23:03 --readings log --format csv").rows
    assert (row["call"], row["place"], row["calls_me"]) == ("PJ4/K1ABC", "FK52", "1")


def test_a_hashed_sender_is_nobody_that_was_heard(emetui):
    log = FAULTS / "hashed-ALL.TXT"
    emetui(f"stations home {HOME}")
    (row,) = emetui("heard --start 2026-12-24T17:04 --format csv --readings", log).rows
    assert (row["call"], row["snr_db"], row["worked"]) == ("JA1XYZ", "-27.0", "0")
    emetui("stations learn", log)
    (evening,) = learned.passes_of("JA1XYZ")
    assert evening.decodes == 1


def test_another_callers_a_priori_decode_does_not_change_the_dx():
    log = FAULTS / "pileup-q3-ALL.TXT"
    bench = Bench(f"{HOME} W5UN@EM23 --readings {log}", utc("2026-12-23T23:07"))
    assert {period.dx_call for period in bench.state.recent_periods} == {"K1ABC"}
    assert kinds(log, "K1ABC@FN42", "2026-12-23T23:07") == ["snr", "miss", "miss", "miss"]


@pytest.mark.parametrize(
    ("logged", "is_worked"), [("K1ABC", True), ("K1ABC/QRP", True), ("K1ABC/P", False)]
)
def test_heard_and_who_agree_on_who_was_worked(emetui, home, logged, is_worked):
    (home / "log.adi").write_text(f"<CALL:{len(logged)}>{logged} <BAND:2>2m <EOR>")
    (home / "log").write_text(line(IN_PASS, -20, "CQ K1ABC FN42"))
    emetui("stations add K1ABC FN42")
    emetui("stations add W1XYZ FN31")
    emetui("stations worked log.adi")
    options = "JO22xe --start 2026-12-20T21:01 --format csv"
    (heard,) = emetui(f"heard {options} --readings log").rows
    new = [row["call"] for row in emetui(f"who {options} --new").rows]
    assert (heard["worked"] == "1", "K1ABC" not in new) == (is_worked, is_worked)


def test_home_by_two_names_is_an_echo():
    assert api.predict(HOME, "JO22xe", duration="0m").sked.is_echo
    assert not api.predict(HOME, "PA3ABC@JO22xe", duration="0m").sked.is_echo


@pytest.mark.parametrize(("moved_hz", "listened"), [(0, 2), (1, 1)])
def test_a_period_in_which_the_dial_moved_at_all_is_no_silence(moved_hz, listened):
    follower = PeriodFollower(check_clock=False)
    facts = []
    for second, is_decoding in [(52, 1), (54, 0), (112, 1), (114, 0), (150, 0), (172, 1), (174, 0)]:
        packet = parse_datagram(status(mhz=144.12 + (second >= 150) * moved_hz / 1e6))
        facts += follower.take({**packet, "decoding": is_decoding}, IN_PASS + second)
    assert [type(fact) for fact in facts] == [Listened] * listened


def test_a_period_with_a_tune_in_the_log_is_no_silence(home):
    lines = [line(IN_PASS + 60 * minute, 0, "K1ABC PA0XYZ JO22", way="Tx") for minute in (0, 2, 4)]
    lines += [line(IN_PASS + 190, 0, "TUNE", way="Tx"), line(IN_PASS + 180, -20, "CQ W5UN EM23")]
    (home / "log").write_text("".join(lines))
    assert kinds(home / "log", "K1ABC@FN42", "2026-12-20T21:05") == ["miss"]


def test_learning_goes_by_each_modes_own_decoder(emetui, home):
    """Ten periods in a row, each well over its threshold, show the same level in any mode."""
    emetui("stations home JO22xe")
    start_s = utc("2026-12-20T22:00")
    modes = {"K1AA": ("Q65-60C", 120), "K1BB": ("Q65-120D", 240), "K1CC": ("Q65-30B", 60)}
    (home / "log").write_text(
        "".join(
            line(start_s + cycle_s * n, -14, f"CQ {call} FN42", mhz=1296.1, mode=mode)
            for call, (mode, cycle_s) in modes.items()
            for n in range(10)
        )
    )
    emetui("stations learn log")
    levels_db = [learned.passes_of(call)[0].level.db for call in modes]
    assert max(levels_db) - min(levels_db) < 1


def test_ten_decodes_at_one_snr_teach_a_like_strength_in_two_modes(emetui, home):
    emetui("stations home JO22xe")
    start_s = utc("2026-12-20T22:00")
    lines = [line(start_s + 120 * n, -24, "CQ K1AA FN42", mode="Q65-60A") for n in range(10)]
    lines += [line(start_s + 600 * n, -24, "CQ K1BB FN42", mode="Q65-300A") for n in range(10)]
    (home / "log").write_text("".join(lines))
    emetui("stations learn log")
    short, long = (learned.passes_of(call)[0].level for call in ("K1AA", "K1BB"))
    assert abs(short.db - long.db) < 2
