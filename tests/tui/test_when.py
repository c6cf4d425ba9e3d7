"""The one page for "when", the papers' figures, and the DX's antenna."""

import re

import pytest
from support import table, utc
from support.pilot import running

import emetui
from emetui.studies import published

THURSDAY = utc("2026-12-24T18:00")
SUNDAY = utc("2026-12-27T12:00")


@pytest.mark.parametrize(("now_s", "days"), [(THURSDAY, "Sat 26|Sun 27"), (SUNDAY, "Sun 27")])
async def test_this_weekend_is_proposed_for_this_weekend(now_s, days):
    async with running("PA0XYZ@JO22xe VK2XYZ@QF56", now_s) as me:
        await me.press("w")
        await me.enter("t", "this weekend")
        await me.press("P")
        text = " ".join(me.text.split())
        proposal = rf"VK2XYZ de PA0XYZ: EME sked\? ({days}) Dec 2026 (\d\d:(00|15|30|45))-"
        assert re.search(proposal, text), me.text
        assert len(re.findall(r"\d (?:Sat|Sun|Mon) \d\d \w+ ", text)) <= 3
        assert "Forecast" not in text
        if now_s == SUNDAY:
            assert re.search(proposal, text)[2] >= "12:00"


async def test_it_gives_the_azimuths_of_rise_and_set():
    sky = emetui.predict("JO22xe", "JO22xe", start="2026-12-26 12:00", duration="1d")
    up = sky.home_el_deg >= 0
    rise_deg, set_deg = sky.home_az_deg[up][[0, -1]]
    async with running("JO22xe FN20qi --start 2026-12-26T12:00 --duration 24h") as me:
        await me.press("w")
        assert re.search(f"rises .* at az {rise_deg:.0f}, and sets .* at az {set_deg:.0f}", me.text)
        assert "Sat 26 Dec to Sun 27 Dec" in me.text


def test_the_best_week_has_the_most_of_the_region_named(emetui):
    """From AH45pq, Europe shares the Moon only while it is far north."""
    command = "moon AH45pq --start 2027-03-01 --regions EU"
    rows = emetui(command, "--format", "csv").rows
    week = [row for row in rows if row["best_week"] == "1"]
    weekend = [row for row in rows if row["best_weekend"] == "1"]

    def hours(passes):
        return [float(row["europe_hours"]) for row in passes]

    assert len(week) == 7 and max(hours(week)) == max(hours(rows)) > 2 * max(hours(weekend))
    out = emetui(command).out
    assert f"EU {sum(hours(week)):.0f} h" in out and len(re.findall(r"(?m)^\*\w", out)) == 7
    assert re.search(r"\d\+", out)
    assert emetui("moon AH45pq --regions Mars").refuses("region 'MARS' is not known")


async def test_regions_can_be_named_with_or_without_a_dx():
    async with running("AH45pq JO22xe") as me:
        await me.press("w", "t", *"1 March", "up")
        await me.enter("", "europe, NA")
        assert re.search(r"The best week: .* Mar, with EU \d+ h, NA \d+ h", me.text)


def test_the_installed_pass_is_the_published_one():
    forecast = published.forecast()
    for sheet in table("published-pass/expected.csv")[:7]:
        total_deg = (forecast.faraday_deg + forecast.offset_deg)[forecast.row_at(utc(sheet["utc"]))]
        assert total_deg == pytest.approx(float(sheet["total_deg"]), abs=10)


async def test_the_published_figure_has_its_zones_both_ways_and_its_credit():
    async with running() as me:
        await me.press("v", "3")
        zones = [int(label) for label in re.findall(r"(?m)^ *(-\d+) \|.*═", me.text)]
        assert zones == list(range(-270, -1200, -180))
        assert all(text in me.text for text in ("you", "DX", "IK1UWL and IK3XTV"))


async def test_dishes_start_circular_and_the_dx_keeps_what_was_typed_for_it():
    async with running("JO22xe FN20qi --band 23cm --home-power 200 --home-gain 3m") as me:
        assert me.fields[1:4:2] == ["circ", "circ"] and "PATH OPEN" in me.text
        await me.enter("A", "1.8m")
        assert "give the DX's power too" in me.text
        await me.enter("A", "V 100W")
        assert "to complete" in me.text and "Expect" in me.text
        await me.enter("/", "EM12")
        assert me.fields[3] == "circ" and "to complete" not in me.text
        await me.enter("/", "fn20qi")
        assert me.fields[3] == "V" and "to complete" in me.text
        await me.enter("A", "1.8m big")
        assert "antenna 'big' is not known" in me.text
