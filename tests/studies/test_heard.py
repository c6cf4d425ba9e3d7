"""The band's list: whom to call."""

import json
import re

import pytest
from support import DATA
from support.synthetic import MAP65_HEADER, map65_line

ME = "PA0XYZ@JO22xe"
EVENING = DATA / "wsjtx-evening/ALL.TXT"


def line(clock, snr, message, hz=1500, dt=2.6, way="Rx", mhz=144.12):
    return f"261220_{clock}00 {mhz:9.3f} {way} Q65-60A {snr:3} {dt:4.1f} {hz:4} {message}\n"


@pytest.fixture
def heard(emetui, home):
    def run(*lines, options="--format csv", at="21:10"):
        (home / "log").write_text("".join(sorted(lines)))
        return emetui(f"heard {ME} --start 2026-12-20T{at} --readings log {options}")

    return run


def column(result, name):
    return {row["call"]: row[name] for row in result.rows}


BAND = [
    line("2030", -15, "CQ K1OLD FN42", 700),
    line("2104", -12, "CQ K1DONE FN31", 900),
    line("2104", -14, "DL1XYZ K1BUSY FN20", 1100),
    line("2106", -20, "PA0XYZ K1ME FN30", 1300),
    line("2107", -26, "CQ G4WEAK IO91", 1500),
    line("2107", -15, "CQ DX G4LOUD IO92", 1700),
    line("2108", -19, "DL1XYZ W5LOST -15", 1900),
    line("2108", -19, "CQ VK2DOWN QF56", 2100),
]


def test_the_best_call_comes_first(heard, emetui, home):
    (home / "log.adi").write_text("<CALL:6>K1DONE <BAND:2>2m <PROP_MODE:3>EME <EOR>")
    emetui("stations worked log.adi")
    result = heard(*BAND)
    order = "K1ME G4LOUD G4WEAK K1BUSY W5LOST K1OLD K1DONE VK2DOWN"
    assert list(column(result, "call")) == order.split()
    for name, calls in {
        "calls_me": "K1ME",
        "calls_cq": "G4LOUD G4WEAK K1OLD K1DONE VK2DOWN",
        "worked": "K1DONE",
    }.items():
        assert [call for call, cell in column(result, name).items() if cell == "1"] == calls.split()
    first = result.rows[0]
    assert (first["freq_mhz"], first["audio_hz"], first["period"]) == ("144.12", "1300.0", "first")
    assert column(result, "period")["G4LOUD"] == "second"


@pytest.mark.parametrize("width", [40, 60, 80, 140])
def test_the_text_names_the_call_and_fits(heard, width):
    lines = heard(*BAND, options=f"--width {width}").out.splitlines()
    assert "K1ME calls you: 144.120 MHz, 1300 Hz, send 2nd." in " ".join(lines)
    assert max(map(len, lines)) <= width
    assert any("K1BUSY" in text and "to DL1XYZ" in text for text in lines)


def test_a_station_with_no_locator_is_listed_with_no_chance(heard):
    (row,) = heard(line("2108", -19, "PA0XYZ W5LOST -15")).rows
    assert (row["call"], row["snr_db"], row["calls_me"]) == ("W5LOST", "-19.0", "1")
    assert row["place"] == row["chance"] == row["dx_chance"] == ""
    assert "%" not in heard(line("2108", -19, "PA0XYZ W5LOST -15"), options="").out


def test_what_did_not_come_by_the_moon_is_not_listed(heard):
    result = heard(
        line("2100", -20, "CQ K1ABC FN42"),
        line("2102", -5, "CQ DL1NEAR JO31", dt=0.1),
        line("2102", -5, "G4XYZ DL1LOST -10", dt=0.1),
        line("2104", -28, "CQ K1FALSE FN42  ? q3"),
        line("2104", -10, "CQ K1UHF FN42", mhz=432.07),
        line("2112", -10, "CQ K1LATER FN42"),
        line("2000", -10, "CQ K1EARLY FN42"),
    )
    assert list(column(result, "call")) == ["K1ABC"]


def test_an_unknown_hash_is_no_cq(heard):
    assert column(heard(line("2108", -19, "<...> K1ABC FN42")), "calls_cq") == {"K1ABC": "0"}


def test_a_chance_with_no_snr_behind_it_is_marked(heard):
    """A decode of several periods' average gives no SNR to go by."""
    lines = [line("2108", -29, "CQ K1ABC FN42  q03"), line("2108", -22, "CQ K1XYZ FN20", 900)]
    assert column(heard(*lines), "margin_assumed") == {"K1XYZ": "0", "K1ABC": "1"}
    assert heard(*lines, options="").out.count("%?") == 2


@pytest.mark.parametrize(
    ("ending", "calls_me", "worked"),
    [
        ([], "1", "0"),
        ([line("2105", 0, "K1ABC PA0XYZ RR73", way="Tx")], "0", "1"),
        ([line("2105", 0, "K1ABC PA0XYZ RR73", way="Tx"), line("2106", -20, "TNX GL")], "0", "1"),
        # It missed the RR73, and must be sent it again.
        ([line("2105", 0, "K1ABC PA0XYZ RR73", way="Tx"), line("2106", -20, "PA0XYZ K1ABC R-18")], "1", "1"),
    ],
)  # fmt: skip
def test_the_end_of_a_contact(heard, ending, calls_me, worked):
    contact = [line("2102", -20, "PA0XYZ K1ABC FN42"), line("2104", -20, "PA0XYZ K1ABC R-18")]
    (row,) = heard(*contact, *ending).rows
    assert (row["calls_me"], row["worked"]) == (calls_me, worked)


@pytest.mark.parametrize(
    ("clock", "advice"),
    [
        ("17:41", "Call "),
        ("17:47", "UA3XYZ calls you: 144.120 MHz, 1500 Hz, send 2nd."),
        ("17:59", "JA1XYZ calls you"),
        ("18:11", "You have worked all"),
    ],
)
def test_the_evening_with_the_real_wsjtx(emetui, clock, advice):
    """Home's call is not given, and is learned from its transmissions."""
    out = emetui(f"heard JO22xe --start 2026-12-21T{clock} --readings", EVENING).out
    assert out.startswith(advice)


def test_map65_gives_the_angle_and_the_frequency(heard):
    (row,) = heard(MAP65_HEADER, map65_line("2104", 40)).rows
    assert (row["pol_deg"], row["freq_mhz"], row["audio_hz"]) == ("40.0", "144.116", "-120.0")


def test_readings_alone_say_nothing_of_messages(emetui, home):
    (home / "table").write_text("utc,call,place,snr_db\n2026-12-20 21:04,K1ABC,FN42,-20\n")
    command = "heard JO22xe --start 2026-12-20T21:10 --readings table"
    (record,) = json.loads(emetui(f"{command} --format json").out)
    unknown = ("freq_mhz", "audio_hz", "period", "calls_cq", "calls_me", "message")
    assert [record[name] for name in unknown] == [None] * len(unknown)
    assert emetui(command).out.startswith("Try K1ABC.\n")


def test_a_weak_station_is_not_sure_to_hear_you(heard):
    """Both antennas serve both ways, so the weaker it is here, the less likely it hears."""
    chances = [
        float(heard(line("2108", snr, "CQ K1ABC FN42")).rows[0]["dx_chance"])
        for snr in (-26, -19, -12)
    ]
    assert chances == sorted(chances) and chances[0] < 0.8 < chances[2]


def test_the_count_for_a_cq_agrees_with_the_chances(heard):
    """Every station is at one place, so the best polarisation for a CQ is the best for each."""
    lines = [
        map65_line(f"21{minute:02}", 5, f"CQ K1A{letter} FN42").replace(" -21 ", " -30 ")
        for minute in (4, 6, 8)
        for letter in "ABCDEFGHIJ"
    ]
    rows = heard(MAP65_HEADER, *lines, options="--home-pol xpol --format csv").rows
    expected = sum(float(row["dx_chance"]) for row in rows)
    text = heard(MAP65_HEADER, *lines, options="--home-pol xpol").out
    (count,) = re.findall(r"about (\d+) of 10", text)
    assert expected < 7 and int(count) == pytest.approx(expected, abs=1)
