import pytest
from support.synthetic import PACKETS, packet

from emetui.errors import InputError
from emetui.formats.datagrams import parse_datagram
from emetui.formats.logs.wsjtx_logs import parse_log
from emetui.shack.wsjtx_instances import status_of


@pytest.mark.parametrize("captured", PACKETS, ids=lambda one: one["note"])
def test_every_captured_packet(captured):
    expected = {
        key: {k: v for k, v in value.items() if k != "iso"} if isinstance(value, dict) else value
        for key, value in captured["expect"].items()
    }
    assert parse_datagram(bytes.fromhex(captured["hex"])) == expected


def test_older_and_newer_senders():
    whole = packet("Q65-60A")
    assert parse_datagram(whole + b"more") == parse_datagram(whole)
    assert "tx_message" not in parse_datagram(whole[:-4])
    with pytest.raises(InputError, match="cut short"):
        parse_datagram(whole[:-2])


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("first status", ("", "", "", "")),
        ("Q65-30A", ("VK2XYZ", "QF56od", "144.116", "Q65-30")),
        ("period not applicable", ("VK2XYZ", "QF56od", "144.120", "JT65")),
        ("half typed", ("", "", "144.120", "JT65")),
    ],
)
def test_what_is_followed(note, expected):
    assert status_of(parse_datagram(packet(note)))[:6] == (*expected, "FN42hn", "K1ABC")


def test_rr73_is_no_grid():
    assert status_of({"dx_call": "K1ABC", "dx_grid": "RR73"}).grid == ""


def test_q65_120f_is_known_in_a_status_and_in_a_log():
    now = status_of({"mode": "Q65", "tr_period": 120, "submode": "F"})
    assert (now.mode, now.submode) == ("Q65-120", "F")
    line = "261219_200200 10368.200 Rx Q65-120F -21  2.6 1012 CQ K1ABC FN42\n"
    _listened, decode = parse_log(line, 0, 2e9).facts
    assert decode.mode.period_s == 120
