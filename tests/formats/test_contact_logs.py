"""`stations worked`, with logs as loggers and contest programs write them."""

import random
import re

import pytest
from support import DATA, stored
from support.terminal import Terminal

from emetui.formats.contact_logs.reader import parse_log

AT = "--start 2026-12-20T21:00"


def worked(home):
    return stored(home, "data/worked.tsv").read_text().replace("\t", " ").splitlines()[1:]


def contacts_in(text):
    return sorted(f"{band} {call}" for band, call in parse_log([text], "f").contacts())


LOGS = {
    "header": b"My log\r\n<ADIF_VER:5>3.1.0<EOH>\r\n<CALL:5>K1ABC<BAND:2>2M<EOR>\r\n",
    "no header, lower case": b"\n<call:5>k1abc <freq:7>144,120 <eor>",
    "a header that begins with a tag": b"<adif_ver:4>1.00<eoh><call:5:S>K1ABC<freq:6>144120<eor>",
    "length in bytes": "<NAME:7>Jürgen<CALL:5>K1ABC<BAND:2>2m<EOR>".encode(),
    "length in letters": "<NAME:4>Иван<CALL:5>K1ABC<BAND:2>2m<EOR>".encode(),
    "wrong lengths": b"<CALL:4>K1ABC<BAND:5>2m <EOR>",
    "a comment after a value": b"<CALL:5>K1ABC// Fred\n<BAND:2>2m<EOR>",
    "a wsjtx.log from a spreadsheet": b"19.12.2026; 20:01;19.12.2026;20:07; K1ABC;;144,12;Q65",
    "code page": "<NAME:4>Иван<CALL:5>K1ABC<BAND:2>2m<EOR>".encode("cp1251"),
    "UTF-16, no last mark": "<CALL:5>K1ABC<BAND:2>2m".encode("utf-16"),
    "a length that no file has": b"<x:99999999999999999999999>a<CALL:5>K1ABC<BAND:2>2m<EOR>",
    "the call's own length is that": b"<CALL:99999999999999999999999>K1ABC<BAND:2>2m<EOR>",
    "a wrong length that ends at a tag": b"<OPERATOR:20>PA0XYZ <CALL:5>K1ABC <BAND:2>2m<EOR>",
    "tags within a comment": b"<COMMENT:28>not <CALL:4>W5UN <BAND:2>6m.<CALL:5>K1ABC<FREQ:3>144<EOR>",
    "an end within a comment": b"<CALL:5>K1ABC<COMMENT:9>see <eor><BAND:2>2m<EOR>",
    "the call twice": b"<CALL:5>K1ABC<CALL:5>k1abc<BAND:2>2m<EOR>",
    "a hashed call": b"<CALL:7><K1ABC><BAND:2>2m<EOR>",
    "zeros from a crash": b"<CALL:5>K1ABC" + bytes(3) + b"<BAND:2>2m<EOR>\x1a",
    "ADX in UTF-16": '\n<?xml version="1.0" encoding="UTF-16"?><ADX><RECORDS><RECORD><!-- <CALL>W5UN</CALL> --><NAME>Иван</NAME><CALL> <![CDATA[K1ABC]]> </CALL><FREQ>144.12</FREQ></RECORD></RECORDS></ADX>'.encode(
        "utf-16"
    ),
    "EDI with remarks": b"[REG1TEST;1]\nPBand=145 MHz\n[Remarks]\nPBand=432 MHz\n[QSORecords;1]\n261031;0102;K1ABC;2\n[END;x]\n",
    "wsjtx.log": b"2026-12-19,20:01:00,2026-12-19,20:07:00,K1ABC,FN42,144.120000,Q65,-21,-19,500,,,EME,,,\n",
    "an old wsjtx.log": b"2016-Dec-19,20:01,K1ABC,,144.12,JT65,-21,-19\n",
}


@pytest.mark.parametrize("name", LOGS)
def test_logs_as_loggers_write_them(emetui, home, name):
    (home / "log").write_bytes(LOGS[name])
    for station in ("K1ABC FN42", "W5UN EM23"):
        emetui(f"stations add {station}")
    assert "new on their band: 1; skipped: 0" in emetui("stations worked log").out
    kept = stored(home, "data/worked.tsv").read_text()
    assert "new on their band: 0" in emetui("stations worked log").out
    assert kept == stored(home, "data/worked.tsv").read_text()
    for band, calls in (("2m", {"W5UN"}), ("70cm", {"K1ABC", "W5UN"})):
        rows = emetui(f"who JO22xe {AT} --new --band {band} --format csv").rows
        assert {row["call"] for row in rows} == calls


def test_what_is_skipped_is_counted(emetui, home):
    (home / "log").write_text(
        "<CALL:4>W5UN<BAND:3>20m<FREQ:5>10136<EOR><CALL:4>W5UN<FREQ:6>14.074<EOR><CALL:4>W5UN<EOR>"
        "<BAND:2>2m<EOR><CALL:4>W5UN<CALL:4>W6UN<EOR><CALL:4>W5UN<BAND:6>1.25cm<EOR>"
    )
    said = emetui("stations worked log").out
    assert (
        "read: 1;" in said
        and "2 on other bands, 1 with no band, 1 with no call, 1 unreadable" in said
    )
    assert "With no band: line 1 'W5UN'\nWith no call: line 1\n" in said
    assert (
        stored(home, "data/worked.tsv").read_text()
        == "# emetui worked stations, format 1\n1.2cm\tW5UN\n"
    )
    (home / "other").write_text("call,place\nK1ABC,FN42\n")
    assert emetui("stations worked other").refuses("has no contacts")
    stored(home, "data/worked.tsv", "# emetui worked stations, format 9\n")
    assert emetui("stations worked log").refuses("upgrade")


@pytest.mark.parametrize(
    ("name", "contacts"),
    [
        ("adif-crlf-address.adi", ["2m K1ABC"]),
        ("adif-repeated-field.adi", ["2m K1ABC"]),
        ("adif-long-length.adi", ["2m K1ABC"]),
        ("adif.adx", ["2m K1ABC"]),
        ("contest.cbr", ["23cm DL1XYZ", "2m K1ABC"]),
        ("contest.edi", ["2m DL1XYZ"]),
    ],
)
def test_logs_from_bug_reports(emetui, home, name, contacts):
    assert emetui("stations worked", DATA / "faults" / name).out.endswith("skipped: 0.\n")
    assert worked(home) == contacts


@pytest.mark.parametrize(
    ("frequency", "band"),
    [
        ("76032.100000", None), ("122250", None), ("47088.1", "6mm"), ("70.2", "4m"), ("70200", "4m"),
        ("144120000", "2m"), ("1296065", "23cm"), ("2424", "13cm"), ("10450.1", "3cm"), ("3400", "9cm"),
        ("3573", None), ("5357", None), ("10136", None), ("24915", None), ("136", None), ("472", None),
        ("1.2G", "23cm"), ("1,3 GHz", "23cm"), ("5.7G", "6cm"), ("10G", "3cm"), ("75G", None),
        ("76 GHz", None), ("435 MHz", "70cm"), ("902", "33cm"), ("222", "1.25m"),
    ],
)  # fmt: skip
def test_a_frequency_is_never_taken_for_another_band(frequency, band):
    expected = [f"{band} K1ABC"] if band else []
    assert contacts_in(f"2026-12-19;20:01;K1ABC;FN42;{frequency};Q65") == expected
    assert contacts_in(f"[REG1TEST;1]\nPBand={frequency}\n[QSORecords;1]\n1;2;K1ABC") == expected


@pytest.mark.parametrize(
    ("words", "call"),
    [
        ("PA0XYZ K1ABC", "K1ABC"),
        ("PA0XYZ JO22 K1ABC FN42", "K1ABC"),
        ("PA0XYZ 5NN 001 JO22XE 4X4AB/P 5NN 017 KM72AB 1", "4X4AB/P"),
        ("PA0XYZ JO22XE K1ABC", "K1ABC"),
        ("PA0XYZ K1ABC R-19 FN42AB", "K1ABC"),
        ("PA0XYZ JO22XE DL88AB JO40AB", "DL88AB"),
        ("PA0XYZ 599 W5UN K1ABC 599 G4XYZ", "K1ABC"),
        ("PA0XYZ 599 JO22XE FN42AB", None),
        ("PA0XYZ JO22 FN42 599", None),
        ("0", None),
    ],
)
def test_the_call_is_found_in_any_contests_exchange(words, call):
    expected = [f"2m {call}"] if call else []
    assert contacts_in(f"QSO: 144 DG 2026-10-31 0102 {words}") == expected


def test_no_wrong_length_in_an_unused_field_loses_a_contact():
    calls = ["K1ABC", "W5UN", "G4XYZ"]
    for length in range(150):
        note = f"<NOTES:{length}>hello "
        for form in ("{0}<CALL:5>{1} <BAND:2>2m <EOR>\n", "<CALL:5>{1} <BAND:2>2m {0}<EOR>\n"):
            text = "".join(form.format(note, call) for call in calls)
            assert contacts_in(text) == sorted(f"2m {call}" for call in calls), length


def test_where_the_pieces_end_makes_no_difference():
    record = "<NOTES:17>a\nb <CALL:4>W5UN.<QSLMSG:7>..<eor><CALL:6>K{}A<BAND:2>2m<EOR>\n"
    text = "".join(record.format(number) for number in range(1000, 3000)) + "<CALL:4>W5UN<EOR>"
    cuts = sorted(random.Random(1).sample(range(100, len(text)), 300))
    pieces = [text[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    log = parse_log(pieces, "f")
    assert {call for _, call in log.contacts()} == {f"K{n}A" for n in range(1000, 3000)}
    assert (log.count, log.first_skipped["with no band"][0].line) == (2000, 4001)


def test_only_the_first_few_skipped_records_are_named(emetui, home):
    (home / "log").write_text("<EOH>\n" + "<CALL:4>W5UN\n<BAND:3>20m<EOR>\n" * 9)
    assert emetui("stations worked log").out.splitlines() == [
        "Contacts read: 0; new on their band: 0; skipped: 9 on other bands.",
        "On other bands: line 2 'W5UN', line 4 'W5UN', line 6 'W5UN', ...",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<ADX>\n<RECORD><NAME>A & B</NAME></RECORD></ADX>", "line 2 is not valid ADX"),
        ("<ADX>\n\n<RECORD><CALL>K1A", "line 3 is not valid ADX"),
        ('<!DOCTYPE ADX [<!ENTITY a "b">]><ADX>&a;</ADX>', "declares an entity"),
    ],
)
def test_damaged_adx_is_refused_with_its_line(emetui, home, text, cause):
    (home / "log").write_text(text)
    assert emetui("stations worked log").refuses(cause)


def test_a_log_of_over_32_mb_is_read_with_a_progress_bar(emetui, home):
    record = "<CALL:6>K{}A<BAND:2>2m<NOTES:5000>" + "é" * 5000 + "<EOR>\r\n"
    with (home / "log").open("w", encoding="utf-8") as file:
        file.writelines(record.format(number) for number in range(1000, 4400))
    with Terminal("stations worked log") as terminal:
        assert terminal.ends() == 0
        assert terminal.text.strip().startswith("Contacts read: 3,400; new on their band: 3,400;")
        assert re.search(rb"\[#{10}\.{10}\]  5\d% Reading log", terminal.raw)
    assert emetui("stations worked log").err == ""


@pytest.mark.parametrize(
    ("field", "value", "is_worked"),
    [
        ("SWL", "Y", False),
        ("swl", "y", False),
        ("SWL", "N", True),
        ("QSO_COMPLETE", "NIL", False),
        ("QSO_COMPLETE", "N", False),
        ("qso_complete", "nil", False),
        ("QSO_COMPLETE", "Y", True),
        ("QSO_COMPLETE", "?", True),
        ("QSO_COMPLETE", "", True),
    ],
)
def test_a_report_or_a_failed_attempt_is_not_worked(field, value, is_worked):
    adi = f"<{field}:{len(value)}>{value}<call:5>K1ABC<band:2>2m<eor><call:4>W5UN<band:2>2m<eor>"
    adx = (
        f"<ADX><RECORDS><RECORD><CALL>K1ABC</CALL><BAND>2m</BAND><{field}>{value}</{field}></RECORD>"
        "<RECORD><CALL>W5UN</CALL><BAND>2m</BAND></RECORD></RECORDS></ADX>"
    )
    for text in (adi, adx):
        calls = {call for _band, call in parse_log([text], "f").contacts()}
        assert calls == ({"K1ABC", "W5UN"} if is_worked else {"W5UN"})


def test_what_was_no_contact_is_counted_and_named(emetui, home):
    (home / "log.adi").write_text(
        "<call:5>K1ABC<band:2>2m<swl:1>Y<eor>\n<call:4>W5UN<band:2>2m<qso_complete:3>NIL<eor>\n"
    )
    said = " ".join(emetui("stations worked log.adi").out.split())
    assert "Contacts read: 0" in said and "1 only heard, 1 not completed" in said
    assert "Not completed: line 2 'W5UN'" in said
