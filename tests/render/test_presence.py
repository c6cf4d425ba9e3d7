"""Is the DX there? What `now`, `watch` and `heard` make of its messages and its silences."""

import re

import pytest
from support import DATA, IN_PASS, logs

from emetui.core.span import as_datetime

GONE = f"PA0XYZ@JO22xe UA3XYZ@KO85 --mode Q65-30 --readings {DATA}/faults/gone-ALL.TXT"
PATH = "PA0XYZ@JO22xe K1ABC@FN42 --readings log"
CALLS = "K1ABC PA0XYZ JO22"


def line(minute, text, snr_db=None):
    """A line of ALL.TXT: a decode, or with no SNR a transmission."""
    if snr_db is None:
        return logs.line(IN_PASS + 60 * minute, 0, text, delay_s=0, way="Tx")
    return logs.line(IN_PASS + 60 * minute, snr_db, text)


@pytest.fixture
def now(emetui, home):
    def run(minute, lines, *options):
        (home / "log").write_text("".join(sorted(lines)))
        start = f"{as_datetime(IN_PASS + 60 * minute):%FT%R}"
        return emetui(f"now {PATH} --start {start}", *options)

    return run


@pytest.mark.parametrize(("clock", "periods"), [("17:12", 7), ("17:28", 23)])
def test_a_strong_dx_that_switched_off_has_probably_stopped(emetui, clock, periods):
    command = f"now {GONE} --start 2026-12-24T{clock}Z"
    out = emetui(command).out
    assert f"PROBABLY STOPPED  Nothing for {periods} periods, and polarity does not" in out
    assert not re.search("Go ahead|Worth calling", out)
    assert float(emetui(command, "--format", "csv").rows[0]["dx_sending"]) < 0.1


def test_heard_says_so_too(emetui):
    command = f"heard {GONE.replace(' UA3XYZ@KO85', '')} --start 2026-12-24T17:14Z"
    (row,) = emetui(command, "--format", "csv").rows
    assert float(row["dx_sending"]) < 0.15 < float(row["contact_chance"])
    assert "stopped?" in emetui(command).out and "Call UA3XYZ" not in emetui(command).out


def test_a_fade_into_silence_is_a_null(now):
    fade = [-15, -15, -16, -16, -17, -18, -19, -20, -22, -24, -26, -29]
    lines = [line(2 * n + 1, "CQ K1ABC FN42", snr_db) for n, snr_db in enumerate(fade)]
    lines += [line(minute, CALLS) for minute in range(0, 32, 2)]
    assert re.search(r"A null, as expected; back near 2\d:\d\d", now(30, lines).out)
    assert float(now(30, lines, "--format", "csv").rows[0]["dx_sending"]) > 0.7


def test_calls_to_a_station_never_heard_count(now):
    lines = [line(minute, CALLS) for minute in range(0, 26, 2)]
    assert re.search(r"Nothing for 12 periods: \d\d% that K1ABC is on the air", now(24, lines).out)
    before, after = (now(24, log, "--format", "csv").rows[0] for log in (lines[:1], lines))
    assert before["dx_sending"] == "" and 0 < float(after["dx_sending"]) < 0.9
    assert float(after["contact_chance"]) < float(before["contact_chance"]) - 0.1


def test_a_dx_who_has_answered_another_is_busy_until_its_73(now):
    lines = [line(1, "CQ K1ABC FN42", -15), line(2, CALLS), line(3, "SM2XYZ K1ABC -20", -15)]
    assert re.search(r"BUSY  K1ABC is working another.*\n Wait for the 73", now(4, lines).out)
    assert "BUSY" not in now(6, [*lines, line(5, "SM2XYZ K1ABC RR73", -15)]).out


def test_a_dx_who_sends_in_homes_period_cannot_hear_it(now):
    lines = [line(0, "CQ K1ABC FN42", -15), line(2, CALLS), line(4, CALLS), line(6, CALLS)]
    out = now(6, lines).out
    assert "WRONG PERIOD  K1ABC sends when you do" in out and "Send 2nd." in out
    assert "silence" not in out
    assert "WRONG" not in now(7, [lines[0], line(7, CALLS)]).out


@pytest.mark.parametrize(
    ("message", "to_go"),
    [
        ("FN42", "3 messages"),
        ("-20", "2 messages"),
        ("FN42 OOO", "2 messages"),
        ("R-20", "1 message"),
    ],
)
def test_a_contact_under_way_says_what_is_left(now, message, to_go):
    lines = [line(0, CALLS), line(1, f"PA0XYZ K1ABC {message}", -20)]
    assert f"; {to_go} to go." in now(2, lines).out


def test_a_station_leaves_sooner_after_a_73_than_in_a_contact(now):
    sending = [
        float(now(11, [line(1, text, -20)], "--format", "csv").rows[0]["dx_sending"])
        for text in ("SM2XYZ K1ABC 73", "CQ K1ABC FN42", "PA0XYZ K1ABC -20")
    ]
    assert sending[0] < 0.5 < sending[1] < 0.9 < sending[2]


def test_the_slot_is_an_option_of_now_and_table(emetui):
    path = "JO22xe FN20qi --start 2026-12-20T21:00"
    chances = [
        float(emetui(f"now {path} {slot} --format csv").rows[0]["contact_chance"])
        for slot in ("--slot 10m", "", "--slot 2h")
    ]
    assert chances == sorted(set(chances))
    assert "to complete in 2 h" in emetui(f"now {path} --slot 2h").out
    table = f"table {path} --duration 0m --format csv"
    assert emetui(table).rows[0]["contact_chance"] == ""
    assert float(emetui(table, "--slot", "30m").rows[0]["contact_chance"]) == chances[1]
    assert "Contact" in emetui(f"table {path} --duration 2m --slot 1h").out
    assert emetui(f"now {path} --slot 0m").refuses("no time at all")
