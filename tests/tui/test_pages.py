import csv
import re

from icalendar import Calendar
from support import DATA, IN_PASS, stored
from support.pilot import running
from support.server import point_sources, serving
from support.synthetic import ionex

from emetui.store.book import load_book


async def test_a_reading_counts_survives_a_restart_and_can_be_deleted():
    async with running("JO22xe FN20qi") as me:
        assert "is a guess" in me.text and "Type each SNR with r" in me.text
        await me.enter("r", "400")
        assert "out of range" in me.text
        await me.press("escape")
        await me.enter("r", "50 12:00")
        assert "Moon was not up" in me.text
        await me.press("escape")
        await me.enter("r", "-20 deg")
    async with running("") as me:
        assert "Polarity ±5° after 1 angle" in me.text
        assert me.cursor_line.split()[6:9:2] == ["-20", "good"]
        await me.enter("/", "EM12")
        assert "1 angle" not in me.text
        await me.enter("/", "FN20qi")
        await me.press("R", "d")
        assert "21:00:00" in me.cursor_line and "deleted" in me.cursor_line
        await me.press("d", "escape")
    async with running("") as me:
        assert "after 1 angle" in me.text
        await me.press("R", "d", "escape")
        assert "is a guess" in me.text


async def test_a_files_readings_stay_with_their_path_and_band(home):
    (home / "heard.csv").write_text("utc,pol_deg\n2026-12-20 21:00,-20\n")
    async with running("JO22xe FN20qi --readings heard.csv") as me:
        assert "after 1 angle" in me.text
        await me.enter("b", "6m")
        assert "is a guess" in me.text
        await me.enter("b", "2m")
        await me.enter("/", "EM12")
        assert "1 angle" not in me.text


async def test_windows_filter_export_and_open(home, emetui):
    best = emetui(
        "windows JO22xe FN20qi --band 432 --start 2027-01-01 --slot 1h --format csv"
    ).rows[0]
    async with running() as me:
        await me.press("w", "t", *"2027-01-01", "tab", "tab")
        await me.enter("", "1h")
        await me.press("P")
        assert "EME sked?" in me.text
        await me.press("x", "enter", "x", *"emetui-sked.ics", "enter")
        assert "File exists" in me.text
        await me.press("escape", "enter")
        assert me.cursor_line.startswith(" " + best["best_start_utc"][11:16])
    (event,) = Calendar.from_ical((home / "emetui-sked.ics").read_bytes()).walk("VEVENT")
    assert f"{event['dtstart'].dt:%FT%TZ}" == best["best_start_utc"]


async def test_the_table_exports(home):
    async with running() as me:
        await me.press("x", "enter")
    with (home / "emetui-table.csv").open() as file:
        assert next(csv.DictReader(file))["utc"] == "2026-12-20T18:29:00Z"


async def test_the_book_and_who_can_i_work(home):
    (home / "c3").write_text("W5UN,EM23,,,\nVK2XYZ,QF56,,,\nbad\n")
    async with running() as me:
        await me.press(
            "s", "N", *"k1abc", "tab", *"fn42", "tab", *"2m", "tab", "v", "up", "up", "up", "up"
        )
        await me.enter("", "[b]hi")
        assert "2m V  [b]hi" in me.text
        await me.press("C", "tab", "tab", "tab", "backspace", "enter")
        assert load_book().find("K1ABC").details == {"notes": "[b]hi"}
        await me.enter("i", "c3")
        assert "Imported 2 stations; skipped 1 odd" in me.text
        await me.press("C", *"k1abd", "enter")
        assert (load_book().find("K1ABC"), load_book().find("K1ABD").get("notes")) == (
            None,
            "[b]hi",
        )
        await me.enter("i", "nofile")
        assert "cannot read nofile" in me.text and "Enter OK" in me.text
        await me.press("escape", "d", "enter", "escape", "v", "1")
        assert "up at 1 of" in me.text and load_book().find("K1ABD") is None
        await me.press("enter")
        assert me.fields[2] == "W5UN"


async def test_update_by_key_and_in_the_background(home):
    with serving(home) as server:
        server.files["/p0/2026354"] = ionex()
        async with running(size=(160, 24)) as me:
            await me.set_clock(IN_PASS)
            assert server.asked == []
            await me.press("u")
            assert "Updated: 1 of" in me.text
            await me.press("escape")
            assert "from predicted map" in me.text
        point_sources(home, server.base, "auto_update = true")
        server.files["/p1/2026355"] = ionex("2026-12-21")
        async with running(size=(160, 24)) as me:
            await me.set_clock(IN_PASS + 4 * 3600)
            assert "from predicted map 1d old" in me.text


async def test_with_no_dx_the_world_still_takes_the_antenna_given_for_one():
    async with running("--dx-pol V") as me:
        await me.enter("", "JO22xe")
        await me.press("escape", "W")
        assert "144.1 MHz to V" in me.text


async def test_the_moon_and_the_world_need_no_dx(home):
    async with running("") as me:
        await me.enter("", "JO22xe")
        await me.press("escape", "w")
        assert "best weekend: 26-27 Dec" in me.text and "North America 19:41-04:37" in me.text
        await me.press("X", "enter", "escape", "W")
        assert "BEGIN:VEVENT" in (home / "emetui-moon.ics").read_text()
        assert "Sun 20 Dec 21:00Z" in me.text
        await me.press("right", "]", ".")
        assert "Mon 21 Dec 22:15Z" in me.text
        await me.press("enter")
        await me.enter("", "FN20qi")
        assert me.cursor_line.startswith(" 22:15")


async def test_the_book_finds_calls_and_sets_home(emetui):
    for call, place in (("K1ABC", "FN42hn"), ("PA0XYZ", "JO21"), ("W5UN", "EM23")):
        emetui(f"stations add {call} {place}")
    async with running() as me:
        await me.press("s")
        await me.enter("/", "pa")
        assert "PA0XYZ" in me.text and "K1ABC" not in me.text
        await me.press("h")
        await me.enter("/", "w")
        await me.press("enter")
        assert (me.fields[0], me.fields[2]) == ("PA0XYZ", "W5UN")


async def test_the_book_shows_and_forgets_what_was_learned(emetui):
    emetui("stations home JO22xe")
    emetui("stations learn", DATA / "wsjtx-evening/ALL.TXT")
    async with running() as me:
        await me.press("s")
        assert "JA1XYZ        PM95         2m -15 dB +-3, heard 2026-12-21" in me.text
        await me.press("d")
        assert "Forget what was learned of JA1XYZ?" in me.text
        await me.press("enter", "enter")
        assert (me.fields[2], load_book().find("JA1XYZ")) == ("UA3XYZ", None)


async def test_who_takes_a_span_and_hides_those_worked(home, emetui):
    emetui("stations add W5UN EM23")
    emetui("stations add VK2XYZ QF56")
    (home / "log.adi").write_text("<call:4>W5UN<band:4>70cm<eor>")
    emetui("stations worked log.adi")
    async with running() as me:
        await me.press("v", "enter")
        assert "W5UN" in me.text and "VK2XYZ" not in me.text
        await me.press("t", "tab")
        await me.enter("", "48h")
        assert "W5UN" in me.text and "VK2XYZ" in me.text
        await me.press("U")
        assert "W5UN" not in me.text and "VK2XYZ" in me.text


async def test_the_windows_page_lists_what_the_command_prints_in_either_order(emetui):
    line = "windows JO22xe FN20qi --band 432 --start 2026-12-20T21:00 --sort"
    printed = [emetui(line, order).out for order in ("rank", "time")]
    async with running() as me:
        for key, text in zip("wo", printed, strict=True):
            await me.press(key)
            assert me.text.split("\n")[1:10] == text.split("\n")[1:10]


async def test_all_readings_are_deleted_only_when_there_are_some_and_after_asking():
    async with running() as me:
        await me.press("R", "Z")
        assert "Delete all" not in me.text
        await me.press("escape")
        await me.enter("r", "-21 dB")
        await me.enter("r", "-23 dB 20:50")
        await me.press("R", "Z")
        assert "Delete all 2 readings?" in me.text
        await me.press("escape")
        assert "-23 dB" in me.text
        await me.press("Z", "enter")
    async with running() as me:
        await me.press("R")
        assert "None for these days" in me.text


async def test_another_band_in_the_form_brings_its_own_values(emetui):
    emetui("stations add K1ABC FN42 --band 2m --pol V --power 500 --gain 19")
    emetui("stations add K1ABC --band 70cm --pol rot --power 1000")
    before = load_book().find("K1ABC").details
    async with running("JO22xe FN20qi") as me:
        await me.press("s", "C", "tab", "tab", *"432", "tab", "tab", *"900", "enter")
        assert "values for 70cm" in me.text and load_book().find("K1ABC").details == before
        await me.press("enter")
    assert load_book().find("K1ABC").details == {**before, "70cm.power": "900"}


async def test_those_heard_are_listed_whatever_time_is_browsed():
    async with running("JO22xe K1ABC@FN20qi") as me:
        await me.enter("r", "-21 dB")
        await me.enter("t", "2027-01-22 22:00")
        await me.press("H")
        assert "K1ABC  FN20qi  21:00  -21" in me.text


async def test_the_list_of_readings_follows_the_lock_after_a_delete():
    async with running() as me:
        await me.enter("r", "30 deg 20:58")
    async with running("FN20qi JO22xe --band 432") as me:
        for text in ("40 deg 20:59", "41 deg"):
            await me.enter("r", text)
        await me.press("R")
        assert "not needed" in me.text
        await me.press("d", "d")
        await me.sees("432  used")


async def test_with_no_dx_a_pass_opens_on_the_map():
    async with running("") as me:
        await me.enter("", "JO22xe")
        await me.press("escape", "w", "j")
        assert re.search(r"Mon 21 Dec 12:48 +\d+ 06:06 +3\d\d", me.cursor_line)
        await me.press("enter")
        assert "The world" in me.text and "Mon 21 Dec 21:27Z" in me.text


async def test_with_no_dx_a_station_heard_can_be_made_the_dx(home):
    async with running("JO22xe K1ABC@FN20qi") as me:
        await me.enter("r", "-21 dB")
    stored(home, "config/settings.toml", 'home = "JO22xe"')
    async with running("") as me:
        assert me.fields[2] == ""
        await me.press("escape", "H")
        assert "K1ABC  FN20qi  21:00  -21" in me.text
        await me.press("enter")
        assert me.fields[2] == "K1ABC FN20qi"
