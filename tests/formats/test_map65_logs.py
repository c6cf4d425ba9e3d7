"""MAP65's log as it really comes: in any language, cut short, and years long."""

import io
import json
import random
from datetime import date, timedelta

import pytest
from support import DATA, utc
from support.synthetic import map65_line

from emetui.formats.logs import map65
from emetui.formats.logs.excerpt import stretch

FAULTS = DATA / "faults"
EVENING = "now JO22xe K1ABC@FN42 --start 2026-12-19T20:05 --format csv"


def times_in(text, first="2026-01-01", last="2026-12-31T23:00"):
    log = map65.parse_log(text, utc(first), utc(last), utc("2027-01-01"))
    return [line.t for evening in log.sessions for line in evening]


@pytest.mark.parametrize(
    ("name", "command", "angle"),
    [
        ("readings-date-ut.csv", "now JO22xe FN20qi --start 2026-12-20T02:35Z", 42),
        ("map65-german-month.log", "now FN20qi W1XYZ@FN43gc --start 2026-10-31T07:52", 68),
        ("map65-french-month.log", "now FN20qi W1XYZ@FN43gc --start 2026-11-01T07:52", 68),
        ("map65-header-cut-short.log", EVENING, 43),
        ("map65-replayed-file.log", EVENING, 44),
        ("map65-432-logged-as-144.log", f"{EVENING} --band 432", 60),
    ],
)
def test_readings_lock(emetui, name, command, angle):
    result = emetui(command, "--format", "csv", "--readings", FAULTS / name)
    assert result.rows[0]["tec_source"] == "climate + lock"
    assert float(result.rows[0]["home_pol_deg"]) == pytest.approx(angle, abs=5)
    assert ("taken for 432 MHz" in result.err) == ("432" in name)


def test_what_is_no_angle_of_this_dx_is_not_taken(emetui):
    single = emetui(
        EVENING, "--band", "432", "--readings", FAULTS / "map65-single-pol-after-xpol.log"
    )
    assert "no angles" in single.err and float(single.rows[0]["faraday_sigma_deg"]) > 10
    other = "now FN20qi VP2V/K1A@FK78 --start 2026-10-31T07:52 --readings"
    assert emetui(other, FAULTS / "map65-other-call-same-prefix.log").refuses(
        "no decodes from VP2V/K1A"
    )


@pytest.mark.parametrize(
    ("name", "at", "angle"), [("fast-drift", "21:12", -5.5), ("6-deg-a-minute", "21:28", 57.5)]
)
def test_a_sky_that_turns_fast_is_followed(emetui, name, at, angle):
    result = emetui(
        f"now JO22xe FN20qi --band 144.116 --start 2026-12-20T{at} --format csv --readings",
        FAULTS / f"readings-{name}.csv",
    )
    error, sigma = (
        float(result.rows[0]["home_pol_deg"]) - angle,
        float(result.rows[0]["faraday_sigma_deg"]),
    )
    assert abs(error) < 2 * sigma < 20 and result.err == ""


@pytest.mark.parametrize(
    "locale",
    (FAULTS / "map65-date-headers.jsonl").read_text().splitlines(),
    ids=lambda line: line[2:7],
)
def test_date_headers_in_any_language(locale):
    headers = json.loads(locale)[2]
    evenings = [f"\nUTC Date: {header}\n---\n{map65_line('1829', 40)}" for header in headers]
    expected = [utc(f"2026-{month:02}-20T18:29") for month in range(1, 13)]
    year = "".join(evening.replace("-20 ", "-05 ") + evening for evening in evenings)
    assert times_in(year)[1::2] == expected
    for month, evening in enumerate(evenings, 1):
        day = f"2026-{month:02}-20"
        assert times_in(evening, day, f"{day}T23:00") == [expected[month - 1]]
        assert times_in(year, day, f"{day}T23:00") == [expected[month - 1]]


@pytest.mark.parametrize(
    ("clocks", "kept"),
    [("2001 0412 0414 0416 2003", "2001 2003"), ("2001 2230 2232 2234 2003", "2001 2003"), ("2001 2003 1930", "2001 2003"),
     ("2001 2020 2040 2100 2005 2102", "2001 2020 2040 2100 2102"), ("2001 2330", "2001 2330")],
)  # fmt: skip
def test_decodes_of_saved_files_are_left_out(clocks, kept):
    text = "UTC Date: 2026-Dec-19 20:00\n" + "".join(map65_line(one, 40) for one in clocks.split())
    assert times_in(text) == [utc(f"2026-12-19T{one}") for one in kept.split()]


@pytest.mark.parametrize("day", ["2019-01-01", "2022-06-15", "2026-12-19"])
def test_a_log_of_years_is_read_only_where_it_matters(day):
    class Counting(io.BytesIO):
        count = 0

        def read(self, size):
            self.count += size
            return super().read(size)

    evening = "".join(map65_line(f"20{minute:02}", 40) for minute in range(60))
    days = (date(2019, 1, 1) + timedelta(n) for n in range(2910))
    file = Counting(
        "".join(f"\nUTC Date: {one:%Y-%b-%d} 20:00\n{evening}" for one in days).encode()
    )
    text = stretch(file, utc(f"{day}T02:00"), utc(f"{day}T23:00"), map65.dating).data.decode()
    assert times_in(text, f"{day}T21:00", f"{day}T23:00") == [
        utc(f"{day}T20:00") + 60 * n for n in range(60)
    ]
    assert file.count < len(file.getvalue()) / 6


@pytest.mark.parametrize("seed", range(20))
def test_no_line_of_the_wanted_days_is_lost_however_sparse_the_dates(seed):
    dice = random.Random(seed)
    days = [date(2026, 1, 1) + timedelta(5 * n) for n in range(12)]
    lines = {day: f"{day}\n" * dice.choice([1, 50, 6000, 30_000]) for day in days}
    log = "".join(f"UTC Date: {day:%Y-%b-%d} 20:00\n{lines[day]}" for day in days)
    day = dice.choice(days)
    text = stretch(io.BytesIO(log.encode()), utc(f"{day}T21:00"), utc(f"{day}T22:00"), map65.dating)
    assert f"UTC Date: {day:%Y-%b-%d} 20:00\n{lines[day]}" in text.data.decode()
