import re
import threading

import pytest
from support import IN_PASS, stored, utc
from support.pilot import running
from textual.events import Paste

from emetui.monitor import monitor
from emetui.monitor.state import Say
from emetui.store.settings import load_settings
from emetui.tui.keys import KEYS


async def test_the_first_run_asks_and_the_next_reopens():
    async with running("") as me:
        assert "Your locator" in me.text
        await me.enter("", "jo22xe")
        await me.enter("", "fn20qi")
        await me.enter("b", "70cm")
        await me.enter("a", "v")
        await me.enter("A", "xpol")
        before = me.text
    assert load_settings().text("home") == "jo22xe" and ">21:00" in before
    async with running("") as me:
        assert me.text.split("\n")[2:] == before.split("\n")[2:]
        await me.enter("b", "2m")
        assert me.app.monitor.state.view.sked.home.antenna.angle_deg == 0
    async with running("EM12") as me:
        assert me.fields[:3] == ["JO22xe", "H", "EM12"]


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [("/", "FN20zz", "must be A-X"), ("h", "99,0", "latitude"), ("b", "7", "outside 50 MHz"), ("a", "[/x]", "'[/x]'"),
     ("t", "2099-01-01", "ephemeris"), ("m", "FT8", "FT8"), ("t tab", "400d", "62 days")],
)  # fmt: skip
async def test_a_wrong_field_keeps_the_table_and_the_settings(key, text, cause):
    async with running() as me:
        good = me.text
        await me.press(*key.split())
        await me.enter("", text)
        assert cause in me.text
        assert me.text.split("\n")[8:-2] == good.split("\n")[8:-2]
        await me.press("escape")
        assert me.text == good
    assert [
        load_settings().text(*keys) for keys in (["last", "home"], ["last", "dx"], ["last", "band"])
    ] == ["JO22xe", "FN20qi", "432"]


async def test_the_table_shows_the_commands_numbers_in_their_colours(emetui):
    row = emetui(
        "now JO22xe FN20qi --band 432 --model shell --start 2026-12-20T21:01 --format csv"
    ).rows[0]
    async with running("JO22xe FN20qi --band 432 --model shell") as me:
        strip = next(strip for strip in me.strips if strip.text.startswith(" 21:01"))
        cells = strip.text.split()
        assert [float(cells[i]) for i in (4, 7, 10)] == [
            round(float(row[k]), 1) for k in ("offset_deg", "home_loss_db", "dx_loss_db")
        ]
        colours = {word: s.style.color.triplet.hex for s in strip for word in s.text.split()}
        assert (colours["good"], colours["fair"]) == ("#5fd700", "#ffd700")
        await me.command("Dark or light")
        strip = next(strip for strip in me.strips if strip.text.startswith(" 21:01"))
        assert {s.style.bgcolor.triplet.hex for s in strip} == {"#ffffff"}


async def test_moving():
    async with running() as me:
        for keys, time in (
            ("j j k", "21:01"), ("pagedown", "21:08"), ("left", "20:58"), ("home", "18:29"), ("end", "06:06"),
            ("n", ">21:00"), ("]", "19:10"), ("]", "20:03"), ("[ [", "18:29"),
        ):  # fmt: skip
            await me.press(*keys.split())
            assert me.cursor_line.split()[0] == time, keys
        assert "Sun 18:29" in me.text and "20 Dec" in me.text


async def test_the_charts_cursor_follows_and_gaps_are_one_line():
    async with running() as me:
        await me.press("home")
        assert me.text.split("\n")[15][7] == "│"
        await me.press("]", "k", "k")
        assert me.cursor_line.startswith(" 04:37")
        assert "No common Moon for 14h32m, until Mon 21 Dec 19:10" in me.text


async def test_no_common_moon():
    async with running("JO22xe FN20qi --duration 1h", utc("2026-12-20T12:00")) as me:
        assert "NO MOON  Both have it from 18:29, in 6h29m." in me.text
        assert re.search(r"Here az \d+ el -?\d", me.text)
        await me.press("]")
        assert me.cursor_line.startswith(" 18:29")
    async with running("50,0 -50,180") as me:
        await me.press("]", "c", "f", "l")
        assert "in the next 30 days" in me.text


async def test_a_swap_does_not_change_the_saved_home():
    async with running("JO22xe FN20qi --band 432 --dx-pol V") as me:
        before = me.cursor_line.split()
        await me.command("Swap")
        assert me.fields[:4] == ["FN20qi", "V", "JO22xe", "H"] and "Seen from" in me.text
        assert me.cursor_line.split()[6:9] == before[9:12]
    assert load_settings().home.text == "JO22xe"
    async with running("") as me:
        assert me.fields[:4] == ["JO22xe", "H", "FN20qi", "V"]


async def test_the_books_antenna_for_a_band_goes_before_one_typed_on_another(emetui):
    emetui("stations add K1ABC FN42 --band 70cm --pol rot")
    async with running("JO22xe K1ABC --dx-pol V") as me:
        assert me.fields[2:4] == ["K1ABC", "V"]
    async with running("--band 432") as me:
        assert me.fields[2:4] == ["K1ABC", "rot"]
        await me.enter("b", "2m")
        await me.enter("A", "V")
        await me.enter("b", "70cm")
        assert me.fields[2:4] == ["K1ABC", "rot"]


async def test_a_taller_window_has_more_rows():
    counts = []
    for size in ((80, 24), (80, 40), (140, 40), (140, 60)):
        async with running(size=size) as me:
            counts.append(len(re.findall(r"(?m)^.{1,2}2\d:\d\d   ", me.text)))
    assert 7 <= counts[0] < counts[1] and counts[0] < counts[2] < counts[3]


async def test_calls_complete_and_recent_stations_come_back(emetui):
    for station in ("K1ABC FN42 --pol V", "K1ABD FN31", "W5UN EM23"):
        emetui(f"stations add {station}")
    async with running() as me:
        await me.press("/", "k")
        assert re.search(r"K1ABC +FN42.*\n.*K1ABD +FN31", me.text)
        await me.press("down", "enter")
        assert me.fields[2:4] == ["K1ABC", "V"]
        await me.enter("/", "w5")
        assert me.fields[2:4] == ["W5UN", "H"]
        await me.press("/")
        assert re.search(r"│ K1ABC .*\n.*│ FN20qi", me.text)


async def test_a_pasted_beginning_is_completed(emetui):
    emetui("stations add K1ABC FN42")
    async with running() as me:
        me.app.post_message(Paste("k1"))
        await me.sees("K1ABC")
        await me.press("enter")
        assert me.fields[2] == "K1ABC"


async def test_keys_work_while_it_computes(monkeypatch):
    async with running() as me:
        release, build = threading.Event(), monitor.build_view
        monkeypatch.setattr(
            monitor, "build_view", lambda *a, **k: release.wait() and build(*a, **k)
        )
        await me.app.screen.run_action("switch('swapped')")
        await me.pilot.press("j", "j")
        await me.sees("21:02  GOOD")
        assert me.cursor_line.split()[0:3:2] == ["21:02", "57.2"]
        release.set()
        await me.settle()
        assert me.cursor_line.split()[0:3:2] == ["21:02", "27.4"]


async def test_resizing():
    async with running() as me:
        before = me.text
        for size in ((140, 45), (40, 12), (10, 3), (250, 70), (80, 24)):
            await me.pilot.resize_terminal(*size)
            await me.press(*"ccccccc")
            assert ("Doppler" in me.text) == (size[0] > 100)
        assert me.text.split("\n")[16:] == before.split("\n")[16:] and ">21:00" in me.cursor_line


async def test_the_palette_runs_a_command():
    async with running() as me:
        await me.press(":", *"figures")
        await me.sees("Figures  ( v )")
        await me.press("enter")
        await me.sees("The published pass")


@pytest.mark.parametrize(
    "line", ["", "50,0 -50,180", "live JO22 JO22 --home-pol circ --duration 0m"]
)
async def test_no_key_breaks_an_odd_state(line):
    async with running(line) as me:
        await me.press("escape")
        for key in KEYS:
            if key.keys not in "quD":
                await me.press(key.keys, "escape")
        assert me.app.is_running and len(me.app.screen_stack) == 1


async def test_settings_that_cannot_be_saved_are_left_and_the_app_goes_on(home):
    async with running() as me:
        await me.set_clock(IN_PASS)
        path = stored(home, "config/settings.toml", "home = oops")
        await me.enter("/", "EM12")
        await me.set_clock(IN_PASS)
        assert "settings.toml line 1" in me.text.replace("\n ", "") and "EM12" in me.text
    assert path.read_text() == "home = oops"


async def test_a_path_that_cannot_be_shown_is_not_named_above_another(home):
    (home / "tec").write_text("utc,vtec\n2026-12-20 12:00,9\n2026-12-21 09:00,9\n")
    async with running("JO22xe FN20qi --home-tec tec") as me:
        (home / "tec").unlink()
        await me.enter("/", "EM12")
        assert "cannot read tec" in me.text and me.fields[2] == "FN20qi"


async def test_the_dxs_own_tec_does_not_pass_to_the_next_dx(home):
    (home / "tec").write_text("utc,vtec\n2026-12-20 12:00,9\n2026-12-21 09:00,9\n")
    async with running(
        "JO22xe FN20qi --band 432 --dx-tec tec --tec-site FN42", size=(160, 24)
    ) as me:
        assert "tec does not cover 2026-12-21 19:10" in me.text
        await me.press("escape")
        assert "from a typical day / your own TEC." in me.text
        await me.enter("/", "EM12")
        await me.press("escape")
        assert "from a typical day." in me.text


async def test_enter_on_an_untouched_dx_keeps_it(emetui):
    emetui("stations add K1ABC FN42")
    async with running() as me:
        await me.enter("/", "K1ABC")
        await me.press("/", "enter")
        assert me.fields[2] == "K1ABC"


async def test_the_list_of_calls_is_whole_over_a_full_chart_and_follows_its_field(emetui):
    for letter in "ABCDEF":
        emetui(f"stations add K1AB{letter} FN42")

    def column(text):
        return next(line.index(text) for line in me.text.split("\n") if text in line)

    async with running() as me:
        await me.press("f")
        full = me.text
        await me.press("/", "k")
        assert column("K1ABF") == column("[k") + 1
        await me.pilot.resize_terminal(140, 45)
        await me.settle()
        assert column("K1ABF") == column("[k") + 1
        await me.pilot.resize_terminal(80, 24)
        await me.press("escape")
        assert me.text == full


async def test_a_long_message_moves_nothing():
    async with running() as me:
        before = me.text.splitlines()
        me.app.screen.say(Say("word " * 40))
        await me.settle()
        lines = me.text.splitlines()
        assert lines[:-3] == before[:-3] and all("word" in line for line in lines[-3:])


async def test_with_no_moon_the_answer_says_how_good_the_coming_pass_is(emetui):
    (best, *_) = emetui(
        "windows JO22xe EM13 --start 2026-12-20T15:00 --duration 20h --format csv"
    ).rows
    async with running("JO22xe EM13", IN_PASS - 6 * 3600) as me:
        chance = round(100 * float(best["contact_chance"]))
        assert "NO MOON" in me.text and "Polarity below is a guess" in me.text
        assert f"Best at {best['best_start_utc'][11:16]}: {chance}% to complete" in me.text


async def test_a_null_of_the_typical_day_is_called_a_guess_beside_a_good_answer():
    async with running("JO22xe FN20qi --start 2026-12-20T22:25") as me:
        assert "GOOD" in me.text and "dead" in me.cursor_line
        assert "The null below is a guess: it may come at any time" in me.text
