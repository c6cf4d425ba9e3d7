"""What the periods of a log are evidence of, and what they are not."""

import pytest
from support import DATA, IN_PASS

from emetui.core.periods.messages import Message, parse_message, split_flags
from emetui.core.span import Span
from emetui.query import gather
from emetui.query.profile import Profile
from emetui.query.query import parse_query

NOW = "now PA0XYZ@JO22xe K1ABC@FN42 --start 2026-12-20T21:15Z"


def log(name):
    return next((DATA / "periods").glob(f"{name}-*"))


def readings(name, dx="K1ABC@FN42", **options):
    query = parse_query({"home": "PA0XYZ@JO22xe", "dx": dx, "readings": log(name), **options}, 0)
    return gather.sked_of(Profile(), query, Span(IN_PASS, IN_PASS + 900))[0].readings


def listed(name, call="K1ABC", **options):
    return " ".join(
        f"{(one.t - IN_PASS) / 60:.0f}:{one.value:.0f}" if one.kind.value == "snr" else f"{(one.t - IN_PASS) / 60:.0f}:{one.kind.value}"
        for one in readings(name, **options)
        if one.station.call == call
    )  # fmt: skip


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("jt65-shorthand", "0:-20 2:-20 4:-19 6:-19"),
        ("q65-free-text-73", "0:-20 1:report 2:-20 4:-19 6:-19"),
        ("q65-averaged", "0:-27 8:miss"),
        ("qsy-to-20m", "0:-18 2:-18"),
        ("tuned-away-and-back", "0:-18 2:-18 18:-18"),
        ("jt65-doubtful", ""),
    ],
)
def test_what_each_period_gives(name, expected):
    assert listed(name) == expected


@pytest.mark.parametrize(
    ("name", "mode"), [("jt65-shorthand", "JT65"), ("q65-free-text-73", "Q65-60")]
)
def test_a_finished_contact_is_called_so(emetui, name, mode):
    out = emetui(f"{NOW} --mode {mode} --readings {log(name)}").out
    assert "Contact complete." in out
    assert not any(word in out for word in ("silence", "UNLIKELY", "Keep calling"))


@pytest.mark.parametrize(
    ("name", "command", "note"),
    [
        ("jt65-doubtful", f"{NOW} --mode JT65", "1 decode left out, marked as doubtful"),
        ("6m-ionoscatter", NOW.replace("K1ABC@FN42", "SM2XYZ@KP03") + " --band 6m --mode Q65-30", "4 decodes left out: too early for the Moon"),
    ],
)  # fmt: skip
def test_what_is_no_evidence_changes_nothing_and_is_counted(emetui, name, command, note):
    result = emetui(f"{command} --format csv --readings {log(name)}")
    assert result.rows == emetui(f"{command} --format csv").rows
    assert note in result.err and result.err.count("\n") == 1


def test_a_report_may_be_of_any_period_since_home_began_to_call():
    (report,) = (one for one in readings("old-report") if one.kind.value == "report")
    assert (report.value, report.t - report.vague_s, report.t) == (-15, IN_PASS, IN_PASS + 22 * 60)


def test_a_contests_exchange_places_its_sender():
    places = {one.station.call: one.station.place for one in readings("eu-vhf-contest")}
    assert places == {"SM2XYZ": "KP03ab", "K1ABC": "FN42"}


def test_a_steady_echo_is_read_as_steady(emetui):
    snrs = [one.value for one in readings("echo-steady", dx="PA0XYZ@JO22xe")]
    logged = [float(line.split()[8]) for line in log("echo-steady").read_text().splitlines()]
    assert len(snrs) == 30 and set(snrs) <= set(logged)
    assert sum(snrs) / len(snrs) == pytest.approx(-20, abs=0.5)
    command = NOW.replace("K1ABC@FN42", "PA0XYZ@JO22xe")
    (row,) = emetui(f"{command} --format csv --readings {log('echo-steady')}").rows
    assert float(row["home_snr_db"]) == pytest.approx(-20, abs=1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("PA0XYZ K1ABC RR73", Message("K1ABC", "PA0XYZ", done_with=("PA0XYZ",))),
        ("CQ DX <K1ABC> FN42", Message("K1ABC", square="FN42", is_cq=True)),
        ("PA0XYZ K1ABC R-21", Message("K1ABC", "PA0XYZ", reports=(("PA0XYZ", -21),), gives_report=True, is_roger=True)),
        ("DL1XYZ RR73; PA0XYZ <K1ABC> -17", Message("K1ABC", "PA0XYZ", "", (("PA0XYZ", -17),), ("DL1XYZ",), gives_report=True)),
        ("K1ABC RR73", Message(addressee="K1ABC", done_with=("K1ABC",))),
        ("CQ FN42", Message()),
        ("RO", Message(is_shorthand=True, is_roger=True)),
        ("TNX 100W 4EL", Message()),
    ],
)  # fmt: skip
def test_messages(text, expected):
    assert parse_message(text) == expected


@pytest.mark.parametrize(
    ("flags", "is_averaged", "is_doubtful"),
    [("q0", False, False), ("q3", False, False), ("q02", True, False), ("q34", True, False), ("f", False, False),
     ("f2", True, False), ("d3", False, False), ("? d1", False, True), ("a3", False, False), ("", False, False)],
)  # fmt: skip
def test_the_decoders_flags(flags, is_averaged, is_doubtful):
    message, found = split_flags(f"CQ K1ABC FN42     {flags}")
    assert (message, found.is_averaged, found.is_doubtful) == (
        "CQ K1ABC FN42",
        is_averaged,
        is_doubtful,
    )
