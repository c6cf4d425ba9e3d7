"""Files as people and spreadsheets save them give the clean file's result."""

import re

import pytest
from support import FN20QI, JO22XE, utc
from support.synthetic import MAP65_HEADER, map65_line

from emetui.core.modes import DEFAULT_MODE
from emetui.core.periods.decodes import Listener
from emetui.core.reading import Kind
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.ionosphere.tec_series import parse_tec_series
from emetui.formats.readings import parse_readings
from emetui.formats.tables.entries import StationList
from emetui.formats.text import decode, read_text
from emetui.store import directory

T1, T2 = utc("2026-12-20T21:00"), utc("2026-12-20T21:30")
K1ABC = Station(40, -75, call="K1ABC")


def series(text):
    parsed, _ = parse_tec_series(text, "f")
    return parsed.t.tolist(), parsed.vtec_tecu.tolist(), parsed.slab_km.tolist()


def readings(text, dx=K1ABC, mirror=False):
    found = parse_readings(
        text, "f", Listener(JO22XE, dx, 144.1, DEFAULT_MODE, mirror=mirror), (0, 2e9), T1
    )
    return sorted(one[:3] for one in found.readings if one.kind == Kind.ANGLE)


def stations(text):
    return [(e.call, e.place, e.get("notes").lower()) for e in StationList(text, "f").entries()]


READERS = {
    "series": (series, "utc,vtec_tecu,slab_km\n2026-12-20T21:00:00Z,14.5,187\n2026-12-20T21:30:00Z,9,190\n",
               ([T1, T2], [14.5, 9], [187, 190])),
    "readings": (readings, "utc,pol_deg\n2026-12-20T21:00:00Z,14.5\n2026-12-20T21:30:00Z,-9\n",
                 [(T1, 14.5, 144.1), (T2, -9, 144.1)]),
    "stations": (stations, "call,place,notes\nK1ABC,FN42hn,zoë\nW5UN,EM23,\n",
                 [("K1ABC", "FN42hn", "zoë"), ("W5UN", "EM23", "")]),
}  # fmt: skip
SAVED_AS = {
    "clean": str.encode,
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.encode("utf-16"),
    "UTF-16 unmarked": lambda t: t.encode("utf-16-be"),
    "code page": lambda t: t.encode("cp1252"),
    "a stray byte": lambda t: b"# caf\xe9\n" + t.encode(),
    "CRLF": lambda t: t.replace("\n", "\r\n").encode(),
    "CR": lambda t: t.replace("\n", "\r").encode(),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ",").encode(),
    "tabs": lambda t: t.replace(",", "\t").encode(),
    "upper case": lambda t: t.upper().encode(),
    "spaces": lambda t: t.replace(",", " ,  ").replace("\n", " \n ").encode(),
    "quotes": lambda t: re.sub("[^,\n]+", r'"\g<0>"', t).encode(),
    "empty rows": lambda t: t.replace("\n", "\n\n,,\n").encode(),
    "title": lambda t: f"My log, December\nsep=,\n\n{t}".encode(),
    "trailing commas": lambda t: t.replace("\n", ",,\n").encode(),
    "pasted twice": lambda t: (t + t.partition("\n")[0]).encode(),
    "German dates": lambda t: t.replace("2026-12-20T", "20.12.2026 ").replace(":00Z", "").encode(),
    "a title that names the columns": lambda t: (
        f"# time and TEC, pol, call and place\n{t}".encode()
    ),
    "a long comment": lambda t: ("# 1 comment\n" * 9000 + t).encode(),
    "units": lambda t: (
        t.replace("utc", "Time (UT)").replace("_tecu", " [TECU]").replace("_deg", " (°)").encode()
    ),
    "date apart": lambda t: t.replace("utc", "date,time").replace("20T", "20,").encode(),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("reader", READERS)
def test_variants(reader, saved_as):
    read, clean, expected = READERS[reader]
    assert read(decode(SAVED_AS[saved_as](clean), "f")) == expected


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("03/04/2026 10:00,5", "f line 2: .* ambiguous"),
        ("2026-12-20 10:00,14,5", "f line 2: .*decimal commas"),
        ("2026-12-20 10:00,5\n\n2026-12-20 11:00,lots", "f line 4: TEC 'lots'"),
        ("2026-12-20 10:00,5\n2026-12-20 10:00,6", "f line 3: a second, different"),
        ("10:00,5", "f line 2: .*not a date"),
        ("", "no rows"),
        ("\n" * 500_001, "limit of 500,000"),
    ],
    ids=range(7),
)
def test_the_cause_is_named(rows, cause):
    with pytest.raises(InputError, match=cause):
        series("utc,vtec_tecu\n" + rows)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("date,UT", "2026-12-20,21:00", "2026-12-20,21:30"), ("date,utc", "2026-12-20,2100", "2026-12-20,2130"),
     ("date,utc", "2026-12-20,21", "2026-12-20,21.5"), ("date,UT (h)", "2026-12-20,21.00", "2026-12-20,21.50"),
     ("date,UTC (hh.mm)", "2026-12-20,21.00", "2026-12-20,21.30"), ("year,month,day,hour,minute", "2026,12,20,21,0", "2026,12,20,21,30"),
     ("year,doy,hour", "2026,354,21", "2026,354,21.5"), ("Datum,Zeit", "20.12.2026 00:00:00,21:00", "20.12.2026 00:00:00,21:30")],
)  # fmt: skip
def test_a_time_over_several_columns(header, first, second):
    assert series(f"{header},tec\n{first},5\n{second},6\n")[0] == [T1, T2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("date,clock,tec\n2026-12-20,21:00,5", "no time of day, and 'clock' looks like one"),
     ("Time (local),tec\n2026-12-20 21:00,5", "'local' in 'Time .local.' is not known"),
     ("date,utc,tec\n2026-12-20,21:00,5\n2026-12-21,,5", "line 3: the time of day is missing"),
     ("date,utc,tec\n2026-12-20,0.875,5", "a share of a day")],
)  # fmt: skip
def test_a_doubtful_time_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        series(text)


def test_what_is_assumed_or_unused_is_said():
    assert parse_tec_series("date,tec,site\n2026-12-20,5,Dourbes\n", "f")[1] == [
        "f: its dates have no time of day, so each is taken as 00:00 UTC.",
        "f: not used: 'site'.",
    ]


def test_a_headings_unit_counts_and_a_bad_cell_costs_only_itself():
    found = StationList(
        "Call;Lat;Lon (W);Band;Pol;Power (kW);Gain (dBd);Min el\n"
        "K1ABC;42,5;71,25;2m;V;1,5;19;low\nW5UN;33;95;20m;V;;;\n", "f"
    )  # fmt: skip
    assert list(found.entries()) == [
        ("K1ABC", "42.5,71.25W", {"2m.pol": "V", "2m.power": "1,5kW", "2m.gain": "19dBd"}),
        ("W5UN", "33,95W", {"notes": "20m pol V"}),
    ]
    assert [note[:9] for note in found.notes] == ["f line 2:", "f line 3:"]
    assert stations("K1ABC;42,56;-71,38\n") == [("K1ABC", "42.56;-71.38", "")]


def test_a_huge_or_binary_file_is_refused(home):
    with (home / "huge").open("wb") as file:
        file.truncate(10**9)
    with pytest.raises(InputError, match="huge is larger than the limit of 32 MB"):
        read_text("huge")
    with pytest.raises(InputError, match="not a text file"):
        decode(b"PK\x03\x04\x00\x00workbook", "f")


def test_call3():
    found = StationList(
        "// comment\nK1ABC,FN42HN,EME,,ex K1X,,4 yagis,06/09\nW5UN,em23\nDL/G4XYZ-70CM,JO31,,,\n"
        "K1ABC,FN31,,,\nN0BAD,EN-53W,,,\nG0OD,IO9O,,,\nF1XX,,,,\nZZZZZZ,,,,\n\n",
        "f",
    )
    added = directory.merge(found.entries())
    places = {entry.call: entry.place for entry in directory.starting_with("")}
    assert places == {"K1ABC": "FN42hn", "W5UN": "EM23", "DL/G4XYZ-70CM": "JO31"}
    assert (found.odd_count, added.repeats) == (3, 1)
    assert found.notes[0].startswith("line 6: 'EN-53W'")


LOG = (
    MAP65_HEADER
    + map65_line("2100", 135)
    + map65_line("2101", 20, "K1ABC W5UN RR73")
    + "half a li\n"
    + map65_line("2359", 0, "CQ K1ABC/P FN20")
    + "\nUTC Date: 2026-Dec-21 00:02\n---\n"
    + map65_line("0001", 180, "PA0XYZ K1ABC RR73", mhz=1296.065)
    + "Subprocess m65 terminated normally\n"
)


def test_map65_gives_this_dxs_lines_across_midnight():
    expected = [
        (T1, 135, 144.116),
        (utc("2026-12-20T23:59"), 0, 144.116),
        (utc("2026-12-21T00:01"), 180, 1296.065),
    ]
    assert readings(LOG) == expected
    assert readings(LOG, mirror=True)[0] == (T1, -135, 144.116)
    assert readings(LOG.replace("/P", ""), dx=FN20QI) == expected


@pytest.mark.parametrize(
    ("log", "dx", "cause"),
    [
        (map65_line("2100", 10), K1ABC, "no 'UTC Date:' line"),
        (LOG.replace("FN20", "-21"), Station(83.5, 175), "no decodes from RR73"),
        ("hello", K1ABC, "neither a CSV file"),
    ],
    ids=range(3),
)
def test_a_log_with_no_readings_says_why(log, dx, cause):
    with pytest.raises(InputError, match=cause):
        readings(log, dx)
