import json
import re
import time
from datetime import datetime

import pytest
from icalendar import Calendar

MONTH = "JO22xe FN20qi --start 2027-01-01"
AT = "--start 2026-12-20T21:00"


def test_the_calendar_reads_back(emetui):
    rows = emetui(f"windows {MONTH} --format csv").rows
    text = emetui(f"windows {MONTH} --format ics").out
    events = Calendar.from_ical(text).walk("VEVENT")
    assert len({str(event["uid"]) for event in events}) == len(rows) > 25
    assert all(line.endswith("\r") and len(line) <= 76 for line in text.split("\n")[:-1])
    for event, row in zip(events, rows, strict=True):
        assert event["dtstart"].dt == datetime.fromisoformat(row["best_start_utc"])
        assert event["dtend"].dt == datetime.fromisoformat(row["best_end_utc"])


def test_a_calendar_entry_whose_slot_has_moved_is_an_update(emetui, monkeypatch):
    def exported(now_s, hours):
        monkeypatch.setattr(time, "time", lambda: now_s)
        line = f"windows JO22xe FN20qi {AT} --duration 3h --hours {hours} --format ics"
        (event,) = Calendar.from_ical(emetui(line).out).walk("VEVENT")
        return event

    old = exported(1_797_000_000, "21-22")
    new = exported(1_797_000_005, "23-24")
    assert old["uid"] == new["uid"] and old["dtstart"].dt < new["dtstart"].dt
    assert 0 <= old["sequence"] < new["sequence"] < 2**31
    assert old["last-modified"].dt < new["last-modified"].dt == new["dtstamp"].dt


def test_a_calendar_entry_keeps_its_uid_when_the_span_changes(emetui):
    def uid(span):
        (event,) = Calendar.from_ical(
            emetui(f"windows JO22xe FN20qi {span} --format ics").out
        ).walk("VEVENT")
        return event["uid"]

    assert uid(f"{AT} --duration 2h") == uid("--start 2026-12-20T12:00:30 --duration 20h")
    assert uid(f"{AT} --duration 2h") != uid("--start 2026-12-21T21:00 --duration 2h")


@pytest.mark.parametrize(
    "command", ["windows", "windows --proposal", "windows --format ics", "bands"]
)
def test_a_circular_antenna_is_given_a_chance_only_with_a_level(emetui, command):
    line = f"{command} JO22xe FN20qi {AT} --band 23cm --home-pol circ --dx-pol circ"
    rigs = "".join(
        f" --{end}-power 500 --{end}-gain 6m --{end}-noise 0.3" for end in ("home", "dx")
    )
    unknown = emetui(line).out
    assert "%" not in unknown and "polarity fits" not in unknown
    assert "%" in emetui(line + rigs).out


def test_the_proposal_has_what_the_other_station_needs(emetui):
    line = "windows PA0XYZ@JO22xe K1ABC@52.2,-70.5 --start 2027-01-01 --dx-pol V --band 432"
    best = emetui(line, "--format", "csv").rows[0]
    text = emetui(line, "--proposal", "--second").out
    slot = f"{best['best_start_utc'][8:10]} Jan 2027 {best['best_start_utc'][11:16]}-{best['best_end_utc'][11:16]} UTC"
    assert text.count("\n") == 1
    assert all(part in text for part in (slot, "432 MHz", "I send second", "JO22xe, pol H"))
    assert text.startswith("K1ABC de PA0XYZ") and re.search(r":(00|15|30|45)-", text)
    # Nothing is known of the rigs, so nothing is promised.
    assert "%" not in text
    event = Calendar.from_ical(emetui(line, "--format", "ics").out).walk("VEVENT")[0]
    assert "K1ABC de PA0XYZ" in event["description"]


def test_the_sun_is_warned_of(emetui):
    """There is a new Moon on 7 January 2027."""
    rows = emetui(f"windows {MONTH} --sort time --format csv").rows
    warned = [row["best_start_utc"][8:10] for row in rows if "SUN" in row["reason"]]
    assert "07" in warned and set(warned) <= {"06", "07", "08"}


def test_when_there_is_nothing_to_plan(emetui):
    assert emetui(f"windows {MONTH} --slot 20h").refuses("longer than any window")
    assert emetui(f"windows {MONTH} --duration 900d").refuses("750 days")
    assert "hours and days" in emetui(f"windows {MONTH} --duration 2d --hours 20-21").err
    antipodes = emetui("windows 50,0 -50,180 --format json")
    assert json.loads(antipodes.out) == [] and "No common Moon" in antipodes.err
    assert emetui("bands 50,0 -50,180").refuses("no common Moon")


def test_bands_scale_with_the_square_of_the_wavelength(emetui):
    rows = emetui(f"bands JO22xe FN20qi {AT} --format csv").rows
    assert [row["band"] for row in rows] == ["6m", "2m", "70cm", "23cm"]
    scaled = [float(row["peak_rate_deg_h"]) * float(row["freq_mhz"]) ** 2 for row in rows]
    assert scaled == pytest.approx([scaled[0]] * 4, rel=0.001)
    # On 2 m the angle could be anything, so the share to expect is the mean chance.
    assert float(rows[1]["two_way_share"]) == pytest.approx(float(rows[1]["chance"]), abs=0.02)
    assert int(rows[0]["openings"]) > int(rows[1]["openings"]) > 1


def test_the_matrix_follows_antennas_and_margin(emetui):
    def cell(options, offset, faraday):
        rows = emetui(f"matrix {options} --format csv").rows
        return next(
            r["path"]
            for r in rows
            if (float(r["offset_deg"]), float(r["faraday_deg"])) == (offset, faraday)
        )

    assert [cell("", 45, 45), cell("--dx-pol V", 45, 45), cell("--home-pol xpol", 45, 45)] == [
        "dx-only",
        "home-only",
        "two-way",
    ]
    assert [cell("", 0, 60), cell("--margin 3", 0, 60)] == ["two-way", "none"]


def test_the_rose_is_the_tables_offset(emetui):
    row = emetui(f"rose JO22xe {AT} --distances 3000 --format csv").rows[-100]
    same = emetui(f"now JO22xe {row['dx']} --start {row['utc']} --format csv").rows[0]
    assert float(row["offset_deg"]) == pytest.approx(float(same["offset_deg"]), abs=0.2)


def test_who_can_i_work(emetui):
    assert emetui(f"who JO22xe {AT}").refuses("book is empty")
    for station in ("K1ABC FN42", "K2XP FN20 --pol xpol", "VK2XYZ QF56", "K3LOW FN20 --max-el 10"):
        emetui(f"stations add {station}")
    assert [row["call"] for row in emetui(f"who JO22xe {AT} --format csv").rows] == [
        "K2XP",
        "K1ABC",
    ]
    down = emetui("who JO22xe --start 2026-12-20T10:00 --format csv")
    assert down.rows == [] and "not up for you" in down.err


def test_the_last_minute_of_a_pass_is_not_offered_as_a_slot(emetui):
    # This pass ends at 04:37.
    rows = emetui("windows JO22xe FN20qi --start 2026-12-21T04:37 --duration 2d --format csv").rows
    assert rows[0]["rank"] == "1" and min(row["start_utc"] for row in rows) > "2026-12-21T19"


def test_merit_and_spare_are_columns_and_not_on_the_screen(emetui):
    path = (
        "JO22xe FN20qi --band 432 --home-power 400 --home-gain 26 --home-noise 0.4 "
        "--dx-power 100 --dx-gain 23 --dx-noise 1 --start 2026-12-20T22:00"
    )
    (window,) = emetui(f"windows {path} --duration 2m --slot 2m --format csv").rows
    assert float(window["margin_db"]) == float(window["merit_db"])
    assert "Spare" not in emetui(f"budget {path}").out
    assert not re.search("Spare|Merit", emetui(f"windows {path} --duration 1d").out)
