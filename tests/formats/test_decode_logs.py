"""ALL.TXT as JTDX, MSHV and old WSJT-X write it, and finding an evening in a long one."""

import io
import json
from datetime import date, timedelta

import pytest
from support import DATA, IN_PASS, JO22XE, SKED, utc
from support.synthetic import map65_line

from emetui.core.periods.decodes import Decode, Listener
from emetui.core.periods.records import Listened, Sent
from emetui.core.station import Station
from emetui.formats.logs import excerpt, wsjtx_logs
from emetui.formats.readings import read_readings

NOW = "now PA0XYZ@JO22xe K1ABC@FN20qi --start 2026-12-20T21:08Z --readings"
K1ABC = Station(40.354167, -74.625, call="K1ABC", place="FN20qi")
AROUND = (IN_PASS - 25 * 3600, IN_PASS + 25 * 3600)


def read(path):
    return read_readings(str(path), Listener(JO22XE, K1ABC, 144.1, SKED.mode), AROUND, IN_PASS)


def heard(path):
    """K1ABC's signal reports, by minutes from 21:00."""
    readings = [one for one in read(path).readings if one.kind.value == "snr"]
    assert all(one.station.call == "K1ABC" for one in readings)
    return [((one.t - IN_PASS) / 60, one.value) for one in readings]


def facts(text, kind):
    return [fact for fact in wsjtx_logs.parse_log(text, *AROUND).facts if isinstance(fact, kind)]


@pytest.mark.parametrize(
    ("name", "reports"),
    [
        ("all-jtdx.txt", [(0, -21), (2, -23)]),
        ("mshv-ALL_2026_12.TXT", [(0, -21), (2, -23)]),
        ("all-old-french.txt", [(0, -21)]),
    ],
)
def test_logs_of_other_programs(emetui, name, reports):
    path = DATA / "faults" / name
    assert heard(path) == reports
    assert {one.freq_mhz for one in read(path).readings} == {144.125}
    result = emetui(NOW, path)
    assert result.status == 0 and "near enough" not in result.err
    assert result.out != emetui(NOW.removesuffix(" --readings")).out


JTDX = """\
20261220_200000  14.076 MHz  JT65
20261220_2001 -11  0.1 1500 # CQ K1ABC FN20
20261220_205900  144.125 MHz  JT9+JT65 JTDX v2.2.159
20261220_2100 -21  2.6 1500 # CQ K1ABC FN20             *
20261220_2100  -9  0.1 2700 @ CQ G4XYZ IO91
20261220_210100.739(-0.22)  Transmitting 144.125 MHz + 1500Hz  JT65:  K1ABC PA0XYZ JO22
20261220_210300.102(0)  Transmitting 144.125 MHz + 1500Hz  JT65:  K1ABC PA0XYZ JO22
20261220_235700.102(0)  QSO logged: K1ABC
20261221_2359 -25  2.6 1500 # CQ K1ABC FN20
"""


def test_jtdx_gives_its_band_its_transmissions_and_the_days_last_period():
    assert [(one.t, one.text, one.mode.name) for one in facts(JTDX, Decode)] == [
        (IN_PASS, "CQ K1ABC FN20", "JT65"),
        (utc("2026-12-20T23:59"), "CQ K1ABC FN20", "JT65"),
    ]
    assert [one.text for one in facts(JTDX, Sent)] == ["K1ABC PA0XYZ JO22"] * 2
    assert utc("2026-12-20T21:02") in [one.t for one in facts(JTDX, Listened)]


def test_jtdx_decodes_with_no_band_are_named(emetui, home):
    (home / "log").write_text("20261220_2100 -21  2.6 1500 # CQ K1ABC FN20\n")
    assert "no line with MHz tells their band" in emetui(NOW, "log").err


def test_mshvs_columns_differ_by_mode():
    log = (
        "UTC Date: 2026 12 20\n"
        "20|RX 144125 JT65B|210000|4|-24|2.5|-12|3|CQ K1ABC FN20|#*|d1 ?|1258\n"
        "20|RX 144125 JT65B|210200|2|-19|2.5|-12|3|73||f|1258\n"
        "20|RX 432065 Q65B|210400|-31|2.6|0|CQ K1ABC FN20|q34|1.0|1500\n"
        "20|RX 14074 FT8|210415|-3|0.1|0|CQ K1ABC FN20|0|1.0|1500\n"
    )
    doubtful, shorthand, averaged = facts(log, Decode)
    assert (doubtful.snr_db, doubtful.delay_s, doubtful.is_doubtful) == (-24, 2.5, True)
    assert (shorthand.snr_db, shorthand.message.is_shorthand) == (-19, True)
    assert (averaged.freq_mhz, averaged.flags.is_averaged) == (432.065, True)


def old_log(month):
    return f"2026-{month}-20 20:59  144.125 MHz  JT65\n2100 -21  2.6 1500 #* CQ K1ABC FN20\n"


@pytest.mark.parametrize(
    ("month", "encoding"),
    [("déc.", "cp1252"), ("Dez.", "ascii"), ("дек.", "utf-8"), ("Дек", "cp1251"), ("Δεκ", "utf-8"),
     ("Δεκ", "cp1253"), ("12月", "utf-8"), ("12월", "cp949"), ("thg 12", "ascii"), ("joulu", "ascii")],
)  # fmt: skip
def test_an_old_header_in_any_language(home, month, encoding):
    (home / "log").write_bytes((old_log("Nov") + old_log(month)).encode(encoding))
    assert (heard("log"), read("log").notes) == ([(0, -21)], [])


@pytest.mark.parametrize("month", ["нояб.", "Νοε", "mars", "1月"])
def test_another_month_is_not_taken_for_this_one(home, month):
    (home / "log").write_text(old_log(month), "utf-8")
    assert heard("log") == []


def test_a_month_that_is_not_known_is_assumed_aloud(home):
    (home / "log").write_text(old_log("ธ.ค."), "utf-8")
    assert heard("log") == [(0, -21)]
    assert "is not known, and is taken for December" in read("log").notes[0]


def test_old_headers_in_each_of_qts_locales():
    for line in (DATA / "faults/map65-date-headers.jsonl").read_text("utf-8").splitlines():
        _locale, _version, headers = json.loads(line)
        month = headers[-1].split("-")[1]
        assert [one.t for one in facts(old_log(month), Decode)] == [IN_PASS], month


def ft8(day, count):
    return f"{day:%y%m%d}_120000    14.074 Rx FT8    -12  0.1 1518 CQ G4XYZ IO91\n" * count


def evening(*minutes):
    line = "261220_21{:02}00   144.120 Rx Q65-60A -21  2.6 1012 CQ K1ABC FN20   q0\n"
    return "".join(map(line.format, minutes))


def days(first, count, lines=1500):
    return "".join(ft8(first + timedelta(number), lines) for number in range(count))


BEFORE = date(2026, 10, 21)
AFTER = date(2026, 12, 21)
LONG_AGO = date(2019, 5, 1)
PLAYED_BACK = {
    "at the end": lambda: days(BEFORE, 60) + evening(0, 2) + ft8(LONG_AGO, 120_000),
    "in a short log": lambda: evening(0, 2) + ft8(LONG_AGO, 9000),
    "within the evening": lambda: (
        days(BEFORE, 60) + evening(0) + ft8(LONG_AGO, 9000) + evening(2) + days(AFTER, 60)
    ),
    "only the evening": lambda: days(BEFORE, 40) + days(date(2027, 2, 1), 30) + evening(0, 2),
    "under a wrong clock": lambda: ft8(date(2036, 1, 1), 120_000) + evening(0, 2) + days(AFTER, 9),
}


@pytest.mark.parametrize("case", PLAYED_BACK)
def test_recordings_that_were_played_back_do_not_hide_an_evening(home, case):
    (home / "log").write_text(PLAYED_BACK[case]())
    assert heard("log") == [(0, -21), (2, -21)]


def test_a_long_log_that_is_in_order_is_read_only_where_it_matters():
    class Counting(io.BytesIO):
        count = 0

        def read(self, size):
            self.count += size
            return super().read(size)

    log = days(date(2026, 6, 3), 200) + evening(0) + days(AFTER, 100)
    file = Counting(log.encode())
    found = excerpt.gathered(file, *AROUND, wsjtx_logs.dates, wsjtx_logs.thinned)
    assert evening(0).encode() in found.data and file.count < len(log) / 6


def test_ft8_does_not_count_to_the_limit_and_a_cut_is_named(emetui, home, monkeypatch):
    monkeypatch.setattr(excerpt, "MOST_LINES", 3000)
    (home / "log").write_text(evening(0) + ft8(AFTER, 30_000))
    assert (heard("log"), read("log").notes) == ([(0, -21)], [])

    next_day = evening(0).replace("261220", "261221").replace("K1ABC FN20", "W5UN")
    map65_log = "UTC Date: 2026-Dec-20 20:50\n" + map65_line("2100", 40) * 6000
    for log in (evening(0) + next_day * 6000, map65_log):
        (home / "log").write_text(log)
        said = emetui(NOW, "log").err
        assert "only their last lines are read" in said and "near enough" not in said


ECHOES = (DATA / "faults" / "echo-dgrd.txt").read_text()


@pytest.mark.parametrize("message", ["", "  PA0XYZ", "  73 599"])
def test_echoes_with_a_dgrd_column(home, message):
    (home / "log").write_text(ECHOES.replace("\n", message + "\n"))
    found = read("log")
    # The last line has the mean of all ten, whose middle is at 21:00:27.
    assert [(one.t - IN_PASS, one.value) for one in found.readings] == [(27, -14.2)]
    assert found.notes == []


WHOLE_LOGS = [
    "faults/all-jtdx.txt",
    "faults/all-old-french.txt",
    "faults/echo-dgrd.txt",
    "faults/map65-german-month.log",
    "faults/mshv-ALL_2026_12.TXT",
    "wsjtx-evening/ALL.TXT",
    "wsjtx-evening/all_echo.txt",
    "wsjtx-pile-up/ALL.TXT",
]


@pytest.mark.parametrize("name", WHOLE_LOGS)
def test_lines_that_cannot_be_read_are_counted_in_one_note(emetui, home, name):
    whole = (DATA / name).read_bytes()
    heard = "heard PA0XYZ@JO22xe --start 2026-12-20T21:08Z --readings log"
    (home / "log").write_bytes(whole)
    assert "could not be read" not in emetui(heard).err

    damaged = b"261220_210100  21.0167  55.10 *****\n\n2101 -21  2\n261320_210000 144.120 Rx JT65 -9 2.5 900\n"
    (home / "log").write_bytes(whole + damaged)
    for command in (heard, "now PA0XYZ@JO22xe JO22xe --start 2026-12-20T21:08Z --readings log"):
        said = " ".join(emetui(command).err.split())
        assert said.count("3 lines could not be read, such as '261220_210100 21.0167") == 1
