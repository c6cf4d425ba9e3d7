from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import IN_PASS, SKED, utc

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.callsigns import base_call
from emetui.core.station import Station
from emetui.errors import InputError
from emetui.formats.values import quantities as q
from emetui.formats.values.places import parse_place
from emetui.formats.values.times import parse_duration, parse_hours, parse_time
from emetui.formats.values.typed_reading import parse_typed_reading


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("JO22", (52.5, 5)),
        (" jo22XE ", (52.1875, 5.958333)),
        ("JO22xe45", (52.189583, 5.954167)),
        ("JO22xe45ab", (52.187760, 5.950174)),
        ("AA00aa", (-89.979167, -179.958333)),
        ("-33.9,151.2", (-33.9, 151.2)),
        ("\N{MINUS SIGN}33.9, -70", (-33.9, -70)),
        ("33.9S 70.5W", (-33.9, -70.5)),
        ("52.2n5.9e", (52.2, 5.9)),
        ("S33.9 E151.2", (-33.9, 151.2)),
        ("5.9°E 52.2°N", (52.2, 5.9)),
        ("52,2 5,9", (52.2, 5.9)),
        ("52,2;5,9", (52.2, 5.9)),
        ("52°12'N 5°54'E", (52.2, 5.9)),
        ("52\udcb012'N, 5\xba54\u2032E", (52.2, 5.9)),
        ("33°54'36\"S 70°30,6'W", (-33.91, -70.51)),
        ("N52° 12.6' E5° 54'", (52.21, 5.9)),
        ("-0°30', -5°54'", (-0.5, -5.9)),
        ("52 12 36 N 5 54 E", (52.21, 5.9)),
        ("52 5", (52, 5)),
    ],
)
def test_places(text, place):
    assert parse_place(text) == pytest.approx(place, abs=1e-6)


@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_place_lies_in_its_locator(lat, lon):
    centre = parse_place(Station(lat, lon).locator)
    assert abs(centre[0] - lat) <= 1 / 48 + 1e-9 and abs(centre[1] - lon) <= 1 / 24 + 1e-9


@pytest.mark.parametrize(
    "text",
    ["2026-12-20T18:30:00Z", "2026-12-20 1830", "20.12.2026 18:30", "18:30", "1830z", "18:30 UTC", "-2h30m",
     "2026-12-20T19:30+01:00", "2026-12-21T04:00:00.000+0930", "today 18:30", "20/12/2026 18:30", "12/20/2026 6:30 PM",
     "20-Dec-2026 18:30", "Sun, Dec 20, 2026 18:30", "20261220T1830", "2026/12/20 18.30"],
)  # fmt: skip
def test_times(text):
    assert parse_time(text, IN_PASS + 42) == utc("2026-12-20T18:30")


def test_relative_times():
    assert parse_time("2027-01", IN_PASS) == utc("2027-01-01")
    assert parse_time("Sun 17 Jan 21:44", IN_PASS) == utc("2027-01-17T21:44")
    assert parse_time("tomorrow 6pm", IN_PASS) == utc("2026-12-21T18:00")
    with pytest.raises(InputError, match="in the future"):
        parse_typed_reading("45 22:00", IN_PASS, SKED)
    assert parse_time("tomorrow 18:00", IN_PASS) == utc("2026-12-21T18:00")
    assert parse_time("01:00", IN_PASS, earliest_s=IN_PASS) == utc("2026-12-21T01:00")
    typed = parse_typed_reading("v 23:58 V", utc("2026-12-21T00:03"), SKED)
    assert (*typed[:3], typed.sent_deg) == (
        utc("2026-12-20T23:58"),
        90,
        144.1,
        90,
    )


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (q.parse_band, "144,116", 144.116),
        (q.parse_band, "10.368 GHz", 10368),
        (q.parse_band, "70CM", 432.1),
        (q.parse_band, "10G", 10368.1),
        (q.parse_band, "5.7g", 5760.1),
        (q.parse_band, "47GHz", 47000),
        (parse_duration, "8h30m", 30600),
        (parse_duration, "1,5 hours", 5400),
        (parse_hours, "22:30-6", (81000, 27000)),
        (q.parse_power, "1.5kW", 1500),
        (q.parse_gain, "19dBd", (21.15, 0)),
        (q.parse_noise, "75 K", 75),
        (lambda text: str(q.parse_antenna(text)), "135", "-45"),
        (lambda text: q.parse_mode(text).period_s, "q65-120e", 120),
        (lambda text: q.parse_address(text, 1), "2237", ("127.0.0.1", 2237)),
        (lambda text: q.parse_address(text, 1), "239.255.0.1:22", ("239.255.0.1", 22)),
        (lambda text: q.parse_address(text, 1), "10.0.0.2", ("10.0.0.2", 1)),
        *(
            (base_call, call, "K1A")
            for call in ("VP2V/K1A", "K1A/VP2V", "K1A/QRP", "DL/K1A/P", "K1A-70CM", "K1A/7")
        ),
        (q.parse_band, "144116 kHz", 144.116),
    ],
)
def test_values(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_place, "FN20zz", "characters 5-6 must be A-X"),
        (parse_place, "JO22x", "4, 6, 8 or 10"),
        (parse_place, "1234", "not a locator or coordinates"),
        (parse_place, "52,2,5,9", "not a locator or coordinates"),
        (parse_place, "52°72'N 5°54'E", "not a locator or coordinates"),
        (parse_place, "91,0", "latitude"),
        (parse_place, "-33S 10E", "at odds"),
        (q.parse_band, "14", "outside 50 MHz"),
        (q.parse_band, "nan", "not known"),
        (q.parse_power, "1,500", "ambiguous"),
        (parse_duration, "90", "not a duration"),
        (lambda text: parse_time(text, 0), "03/04/2026", "ambiguous"),
        (lambda text: parse_time(text, 0), "2026-02-30", "not in the calendar"),
        (lambda text: parse_time(text, 0), "25:00", "not a time of day"),
    ],
)
def test_refusals(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [("-21 dB", "snr", -21), ("-21db 20:58", "snr", -21), ("report -17", "report", -17), ("R-17", "report", -17),
     ("echo -20", "snr", -20), ("-16 deg", "angle", -16), ("-16°", "angle", -16), ("45", "angle", 45), ("-60", "angle", -60), ("H", "angle", 0)],
)  # fmt: skip
def test_typed_readings(text, kind, value):
    reading = parse_typed_reading(text, IN_PASS, SKED)
    assert (reading.kind.value, reading.value, reading.station == SKED.home) == (
        kind,
        value,
        "echo" in text,
    )


def test_a_typed_silence_is_at_the_threshold_that_the_table_shows(emetui):
    (row,) = emetui("now JO22xe FN20qi --start 2026-12-20T21:00 --format csv").rows
    reading = parse_typed_reading("none", IN_PASS, SKED)
    assert (reading.kind.value, reading.value) == ("miss", round(float(row["threshold_db"]), 1))


def test_a_bare_number_that_could_be_either_is_asked_about():
    with pytest.raises(InputError, match="Type -16 dB, or -16 deg"):
        parse_typed_reading(
            "-16", IN_PASS, replace(SKED, home=Station(52, 6, antenna=Antenna(AntennaKind.CROSSED)))
        )
    assert parse_typed_reading("-16", IN_PASS, SKED).kind.value == "snr"
    with pytest.raises(InputError, match="minus missing"):
        parse_typed_reading("21 dB", IN_PASS, SKED)


@pytest.mark.parametrize(
    ("text", "today", "meant"),
    [
        ("sat", "2026-12-22", "2026-12-26T00:00"), ("Sat 18:00", "2026-12-26", "2026-12-26T18:00"),
        ("next sat", "2026-12-26", "2027-01-02T00:00"), ("next weekend", "2026-12-20", "2026-12-26T00:00"),
        ("weekend", "2026-12-20", "2026-12-19T00:00"), ("next month", "2026-12-20", "2027-01-01T00:00"),
        ("next week", "2026-12-21", "2026-12-28T00:00"), ("march", "2026-12-20", "2027-03-01T00:00"),
    ],
)  # fmt: skip
def test_named_days(text, today, meant):
    assert parse_time(text, utc(f"{today}T09:00")) == utc(meant)


def test_a_weekday_as_an_end_is_the_first_from_the_start():
    assert parse_time("mon", IN_PASS, utc("2026-12-26T00:00")) == utc("2026-12-28T00:00")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("march 2028", "2028-03-01T00:00"), ("Mar-2028", "2028-03-01T00:00"), ("dec 1999", "1999-12-01T00:00"),
        ("dec 20, 2026", "2026-12-20T00:00"), ("march 15 2028 18:00", "2028-03-15T18:00"),
        ("sat 2026-12-26", "2026-12-26T00:00"), ("sun 17 jan 21:44", "2027-01-17T21:44"),
        ("march 18:00", "2027-03-01T18:00"), ("sat 2000", "2026-12-26T20:00"), ("2030", "2026-12-20T20:30"),
        ("2028z", "2026-12-20T20:28"), ("18.30", "2026-12-20T18:30"), ("213000", "2026-12-20T21:30"),
    ],
)  # fmt: skip
def test_a_typed_date_is_the_one_meant(text, meant):
    assert parse_time(text, IN_PASS) == utc(meant)


@pytest.mark.parametrize(
    "text",
    [
        "2028", "20.12", "20.12.26", "3.2028", "2026.12", "2026-354", "201226", "202612", "sat 20.12",
        "next march 2028", "march 120", "dec 20.26", "weekend 2027", "sat 17 jan", "mon 2026-12-20", "13:00 am",
    ],
)  # fmt: skip
def test_a_typed_date_is_never_taken_for_another(text):
    with pytest.raises(InputError):
        parse_time(text, IN_PASS)


@pytest.mark.parametrize(("text", "meant"), [("17 jan", "2026-01-17"), ("march", "2026-03-01")])
def test_an_end_without_a_year_goes_by_the_start(text, meant):
    assert parse_time(text, IN_PASS, earliest_s=utc("2026-01-10")) == utc(meant)


def test_the_time_of_a_reading_is_no_year():
    assert parse_typed_reading("-21 dB 2026", IN_PASS, SKED).t // 60 == utc("2026-12-20T20:26") / 60
