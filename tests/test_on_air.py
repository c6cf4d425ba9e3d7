"""The scripts that score the forecast on what was measured."""

import csv

import meerkat
import numpy as np
import on_air
import pytest
from support import DATA, utc

from emetui.formats.logs.livecq import Spotter

HEADER = (DATA / "livecq.csv").read_text().splitlines(keepends=True)[0]
HOME = Spotter("PA0XYZ", "JO22xe")


def export(angles_by_minute, call="K1ABC", grid="FN42", spotter=HOME):
    return "".join(
        f"144.120,0,{angle_deg % 180},2.5,-15,CQ,{call},{grid},JT65B,2026-12-20 21:{minute:02}:00,"
        f"{spotter.call},{spotter.locator},H,MAP65,144,\n"
        for minute, angle_deg in angles_by_minute.items()
    )


def outcomes(rows, lead_minutes):
    found = on_air.outcomes_of(HEADER + rows, HOME)
    return [outcome for outcome in found if outcome.lead.minutes == lead_minutes]


def test_the_rivals_on_an_angle_that_turns_evenly_through_the_fold():
    rows = export({minute: 160 + 2 * minute for minute in range(1, 18, 2)})
    found = outcomes(rows, 10)
    assert [outcome.angles_known for outcome in found] == [1, 2, 3, 4]
    assert [outcome.last_angle_deg for outcome in found] == pytest.approx([20] * 4)
    assert [outcome.line_deg for outcome in found] == pytest.approx([20, 0, 0, 0], abs=1e-6)
    assert [outcome.line_deg for outcome in outcomes(rows, 2)][1:] == pytest.approx(
        [0] * 7, abs=1e-6
    )


def test_an_angle_is_scored_only_at_the_leads_that_its_gap_allows():
    found = on_air.outcomes_of(HEADER + export({1: 10, 7: 20, 41: 30}), HOME)
    assert [(outcome.t, outcome.lead.minutes) for outcome in found] == [
        (utc("2026-12-20T21:41"), 30)
    ]


def test_nothing_later_and_nobody_elses_spots_enter_a_forecast():
    known = export({1: 10, 3: 14, 13: 30})
    too_late = export({5: 100, 15: 120}) + export({4: 70}, "W2XYZ", "FN41")
    elsewhere = export({2: 80}, spotter=Spotter("DL1XYZ", "JO40aa"))
    in_time = export({2: 70}, "W2XYZ", "FN41")

    def at_2113(rows):
        (outcome,) = [one for one in outcomes(rows, 10) if one.t == utc("2026-12-20T21:13")]
        return outcome

    assert at_2113(known + too_late + elsewhere) == at_2113(known)
    assert at_2113(known + in_time).lock_deg != at_2113(known).lock_deg


def test_the_table_has_all_and_each_receiver(tmp_path, capsys):
    path = tmp_path / "spots.csv"
    other = Spotter("DL1XYZ", "JO40aa")
    path.write_text(HEADER + export({1: 10, 3: 12}) + export({1: 50, 3: 56}, spotter=other))
    on_air.report(path)
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines()[2:5]]
    assert [(cells[0], cells[2], cells[4]) for cells in rows] == [
        ("| All", "2, 2", "4.0° (4°)"),
        ("| DL1XYZ", "1, 1", "6.0° (6°)"),
        ("| PA0XYZ", "1, 1", "2.0° (2°)"),
    ]


def test_meerkats_rivals_use_only_earlier_days():
    last, line = meerkat.rivals(np.array([0.0, 1, 3, 4]), np.array([1.0, 2, 8, 100]))
    assert (last.tolist(), line.tolist()) == ([2, 8], [4, 11])


def test_the_quasar_stands_where_meerkat_saw_it(reference):
    with (reference / meerkat.MEASUREMENTS).open() as file:
        rows = list(csv.DictReader(file))
    t = np.array([utc(row["utc"].removesuffix("Z")) for row in rows])
    el_deg = meerkat.link_to_quasar(t).looks[0].el_deg
    assert el_deg == pytest.approx([float(row["el_deg"]) for row in rows], abs=0.2)
