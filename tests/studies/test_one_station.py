"""`moon`, `map`, `who` over a span, and local time."""

import random
from datetime import UTC, datetime

import icalendar
import numpy as np
import pytest
from skyfield.api import wgs84
from skyfield.searchlib import find_discrete
from support import stored, utc

from emetui.core.moon import ephemeris
from emetui.formats.values.places import parse_place, parse_places

AT = "--start 2026-12-20T21:00"


def skyfields_events(lat, lon, lowest_deg, first_s, last_s):
    timescale, kernel = ephemeris()
    place = kernel["earth"] + wgs84.latlon(lat, lon)

    def is_up(t):
        return place.at(t).observe(kernel["moon"]).apparent().altaz()[0].degrees >= lowest_deg

    is_up.step_days = 0.02
    ends = (timescale.from_datetime(datetime.fromtimestamp(t, UTC)) for t in (first_s, last_s))
    return [t.utc_datetime().timestamp() for t in find_discrete(*ends, is_up, epsilon=1e-5)[0]]


@pytest.mark.parametrize(
    ("lat", "lon", "lowest_deg"),
    [(52.2, 5.9, 0), (-33.9, 151.2, 10), (69.7, 19, 0), (78.2, 15.6, 0), (-89.9, 0, 0)],
)
def test_rises_and_sets_agree_with_skyfield(emetui, lat, lon, lowest_deg):
    rows = emetui(f"moon {lat},{lon} --start 2027-03-01 --min-el {lowest_deg} --format csv").rows
    ours = [utc(row[key]) for row in rows for key in ("rise_utc", "set_utc")]
    theirs = skyfields_events(lat, lon, lowest_deg, ours[0] - 600, ours[-1] + 600)
    assert ours == pytest.approx(theirs, abs=60) and len(ours) >= 2
    assert ours[0] < utc("2027-03-16") < ours[-1]


def test_a_pass_keeps_to_the_horizon_and_agrees_with_windows_and_the_table(emetui):
    options = "--start 2027-01-20T10:00 --duration 1d --home-horizon 0:12,180:3 --format csv"
    (one,) = emetui(f"moon JO22xe {options}").rows
    own = emetui(f"table JO22xe JO22xe {options}").rows
    assert (one["rise_utc"], one["set_utc"]) == (own[0]["utc"], own[-1]["utc"])
    highest = max(own, key=lambda row: float(row["home_el_deg"]))
    assert float(one["max_el_deg"]) == pytest.approx(float(highest["home_el_deg"]), abs=1e-3)
    for name in ("declination_deg", "distance_km", "degradation_db"):
        assert float(one[name]) == pytest.approx(float(highest[name]), rel=1e-3)
    for name, square in [("europe", "JO40"), ("north_america", "EM48"), ("south_america", "GG66"),
                         ("africa", "KG44"), ("asia", "PM95"), ("oceania", "QF56")]:  # fmt: skip
        (window,) = emetui(f"windows JO22xe {square} {options}").rows
        edges = [one[f"{name}_start_utc"], one[f"{name}_end_utc"]]
        assert edges == [window["start_utc"], window["end_utc"]]
        assert 60 * float(one[f"{name}_hours"]) == pytest.approx(
            (utc(edges[1]) - utc(edges[0])) / 60 + 1, abs=0.01
        )


def test_the_best_weekend_has_a_high_moon_near_perigee(emetui):
    """Perigee is on 21 January 2027, with the Moon far north; two weeks away it is far south."""
    line = "moon JO22xe --start 2027-01-01"
    text = emetui(line).out
    assert "best weekend: 23-24 Jan" in text and max(map(len, text.split("\n"))) <= 80
    events = icalendar.Calendar.from_ical(emetui(f"{line} --format ics").out).walk("VEVENT")
    rows = emetui(f"{line} --format csv").rows
    assert [one["DTSTART"].dt.timestamp() for one in events] == [utc(r["rise_utc"]) for r in rows]
    assert {r["set_utc"][:10] for r in rows if r["best_weekend"] == "1"} <= {
        "2027-01-23",
        "2027-01-24",
        "2027-01-25",
    }
    never = emetui("moon 80,0 --min-el 60")
    assert never.status == 0 and "never" in never.err


@pytest.mark.parametrize("options", ["", "--band 432 --home-pol V --dx-pol HV", "--readings log"])
def test_the_maps_chances_are_those_of_now(emetui, home, options):
    (home / "log").write_text("utc,pol_deg,call,place\n2026-12-20 20:58,60,K1ABC,FN20\n")
    rows = emetui(f"map JO22xe {AT} {options} --format csv").rows
    near = [r for r in rows if abs(float(r["lat_deg"]) - 42) + abs(float(r["lon_deg"]) + 82) < 8]
    for row in [*random.Random(0).sample(rows, 6), *near]:
        (now,) = emetui(
            f"now JO22xe {row['lat_deg']},{row['lon_deg']} {AT} {options} --format csv"
        ).rows
        for name in ("chance", "home_chance", "dx_chance", "dx_el_deg"):
            assert float(row[name]) == pytest.approx(float(now[name]), abs=0.01), (name, row)


def test_the_map_shows_land_the_stations_and_one_way_zones(emetui):
    title, *rows, _ = emetui(
        f"map JO22xe FN20qi {AT} --band 432 --width 72 --height 20"
    ).out.splitlines()

    def at(lat, lon):
        return rows[int((80 - lat) / 152 * len(rows))].ljust(72)[(lon + 180) // 5]

    assert "D FN20qi" in title and at(52, 5) + at(40, -75) == "HD"
    # Australia and the Pacific have no Moon; the Sahara and the Atlantic have.
    assert at(-25, 135) + at(0, -150) + at(0, -145) == ":  " and at(22, 20) in "#+x<>"
    assert {at(-30, lon) for lon in range(-25, 0)} == {" ", "~"}
    assert "<" in "".join(rows) and ">" in "".join(rows)
    assert "JO22xe has no Moon" in emetui("map JO22xe --start 2026-12-20T10:00").out


def test_many_places_at_once_are_those_of_each():
    texts = ["JO22", "JO22xe", "RR99xx", "AA00aa", "jo22XE", "JO22xe45", "52.2,5.9"]
    assert pytest.approx(np.array([*map(parse_place, texts)])) == np.array(parse_places(texts)).T


def test_who_lists_the_heard_then_the_known_then_the_rest(emetui, home):
    (home / "c3").write_text("PA1AA,JO22,,,\nW5UN,EM23,EME,,\nVK2XYZ,QF56,EME,,\nN2X,FN20,,,\n")
    (home / "log").write_text("utc,snr_db,call\n2026-12-20 20:58,-27,N2X\n")
    emetui("stations import c3")
    emetui("stations add K1ABC FN42")
    calls = [row["call"] for row in emetui(f"who JO22xe {AT} --readings log --format csv").rows]
    assert (calls[0], set(calls[1:3]), calls[3:]) == ("N2X", {"K1ABC", "W5UN"}, ["PA1AA"])
    assert "% usual" in emetui(f"who JO22xe {AT}").out

    span = f"{AT} --duration 48h --format csv"
    rows = emetui(f"who JO22xe {span}").rows
    assert len(rows) == 5
    for row in rows:
        best = emetui(f"windows JO22xe {row['call']} {span}").rows[0]
        assert (row["best_start_utc"], row["chance"]) == (best["best_start_utc"], best["chance"])


def test_screening_a_large_book_finds_nearly_the_best(emetui, home):
    noise = random.Random(0)
    squares = [noise.choice(["EM", "FN", "JN", "PM", "QF"]) + f"{n % 100:02}" for n in range(150)]
    (home / "c3").write_text("".join(f"K{n}A,{square},,,\n" for n, square in enumerate(squares)))
    emetui("stations import c3")
    line = f"who JO22xe {AT} --duration 12h --format csv --top"
    few, everyone = (
        [float(row["chance"]) for row in emetui(f"{line} {n}").rows] for n in (10, 150)
    )
    assert few == pytest.approx(everyone[:10], abs=0.02)


def test_local_time_is_right_across_a_change_of_daylight_saving(emetui, home):
    """Europe's clocks go from 02:00 to 03:00 at 01:00 UTC on 28 March 2027."""
    line = "table JO22xe JO33 --start 2027-03-28T00:59 --duration 1m --all"
    text = emetui(f"{line} --tz europe/amsterdam").out
    assert " 00:59 01:59 " in text and " 01:00 03:00 " in text
    assert emetui(f"{line} --tz Europe/Amsterdam --format csv") == emetui(f"{line} --format csv")
    stored(home, "config/settings.toml", "tz = 'Europe/Amsterdam'")
    assert emetui(line).out == text
    line = "windows JO22xe JO33 --start 2027-03-26 --duration 3d --hours 04:00-04:30 --sort time"
    starts = [row["best_start_utc"][8:16] for row in emetui(f"{line} --format csv").rows]
    assert starts == ["26T03:00", "27T03:00", "28T02:00"]
    rows = emetui(f"{line} --duration 4d --hours 20-23 --weekends --tz UTC-7 --format csv").rows
    assert [row["best_start_utc"][8:10] for row in rows] == ["28", "29"]


@pytest.mark.parametrize("zone", ["Mars/Olympus", "../../etc/passwd", "Europe", "UTC+25"])
def test_an_unknown_zone_gets_one_line(emetui, zone):
    assert emetui(f"moon JO22xe --tz {zone}").refuses("is not known")
