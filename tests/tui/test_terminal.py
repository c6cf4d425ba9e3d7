"""The installed command, in a real pseudo-terminal."""

import random
import re
import signal
import sys

import pytest
from support import eventually, free_port, place_under_the_moon, stored
from support.rotctld import is_still, position, rotctld
from support.terminal import Terminal

REPLAY = "JO22xe FN20qi --band 432 --replay 2026-12-20T21:00"


def test_it_opens_on_todays_pass_and_says_nothing_else():
    with Terminal("JO22xe FN20qi --band 432") as terminal:
        # Which chart it opens on depends on the day, but each has a scale.
        terminal.sees("0 |")
        assert len(re.findall(r"\d\d:\d\d .* (good|fair|poor|dead)", terminal.text)) >= 1
        terminal.type("/FN31\r")
        terminal.sees("[FN31")
        terminal.type("q")
        assert terminal.ends() == 0
        assert terminal.raw.startswith(b"\x1b[") and b"arning" not in terminal.raw
        assert (
            re.sub(rb"\x1b\[[^a-z]*[a-z]", b"", terminal.raw.rpartition(b"\x1b[?1049l")[2]) == b""
        )


def colours(raw):
    return {
        code
        for codes in re.findall(rb"\x1b\[([\d;]+)m", raw)
        for code in map(int, codes.split(b";"))
        if code >= 30
    }


@pytest.mark.parametrize(
    ("option", "environment", "ascii", "colour"),
    [("--ascii", {"TERM": "xterm"}, True, True), ("", {"NO_COLOR": "1"}, False, False),
     ("", {"TERM": "vt100"}, True, False), ("", {"LC_ALL": "C", "TERM": "linux"}, True, True)],
)  # fmt: skip
def test_plain_terminals(option, environment, ascii, colour):
    with Terminal(f"{REPLAY} {option}", **environment) as terminal:
        terminal.sees("Faraday")
        for keys, sign in (("r", "Heard "), ("\x1b", "r reading"), (":", "Search for")):
            terminal.type(keys)
            terminal.sees(sign)
        assert terminal.raw.isascii() == ascii
        assert bool(colours(terminal.raw)) == colour and not {38, 48} & colours(terminal.raw)


@pytest.mark.parametrize("ending", ["hang-up", signal.SIGHUP, signal.SIGTERM, "\x03"])
def test_every_way_out_saves_and_stops_the_rotator(home, ending):
    under_the_moon = place_under_the_moon()
    with (
        rotctld(port := free_port()),
        Terminal(f"live {under_the_moon} {under_the_moon} --rotator {port}") as terminal,
    ):
        terminal.sees("Rotator: az")
        terminal.sees("Doppler")
        terminal.type("r53\rT!")
        terminal.sees(" bell   ")
        eventually(lambda: position(port) != (0, 0))
        if ending == "hang-up":
            terminal.hang_up()
            terminal.process.wait(20)
        else:
            terminal.type(ending) if isinstance(ending, str) else terminal.process.send_signal(
                ending
            )
            terminal.ends()
        assert is_still(port)
    assert "bell = true" in stored(home, "config/settings.toml").read_text()
    assert ",53.0," in next(home.glob("data/**/*.csv")).read_text()


def test_keys_that_arrive_together_act_in_order(home):
    with Terminal(REPLAY) as terminal:
        terminal.sees("Faraday")
        terminal.type("/FN31\tV\t70cm\rb144\rr45\rR")
        terminal.sees("Readings: JO22xe (H) to FN31 (V), 144 MHz")
        assert re.search(r"\+45 deg +144  used", terminal.text)
        terminal.type("q\x1b[200~EM12\n\x1b[201~\rv3")
        terminal.sees("The published pass")


def test_a_field_typed_in_a_burst_shows_whole():
    with Terminal(REPLAY) as terminal:
        terminal.sees("Faraday")
        terminal.type("axpol\r")
        terminal.sees("Send ")
        terminal.sees("[xpol]")


def test_a_reading_that_changes_nothing_in_sight_is_still_answered():
    with Terminal(REPLAY) as terminal:
        terminal.sees("Faraday")
        terminal.type("t+5d\r")
        terminal.sees("[25 Dec")
        terminal.type("r-21 dB\r")
        terminal.sees("outside the times shown: -21 dB")


def test_no_input_ends_it():
    noise = random.Random(1)
    with Terminal(REPLAY) as terminal:
        terminal.sees("Faraday")
        terminal.type("/42°30'N 71°15'W\rR".encode("latin-1"))
        terminal.sees("to 42°30'N 71°15'W (H)")
        terminal.type(b"q/")
        for junk in (
            b"\x1b[99999999u",
            b"\x1b[<0;1M",
            b"\x1b[55296u",
            b"\x1b[48;0;0;0;0t",
            b"\xff\xc3",
        ):
            terminal.type(junk + bytes(noise.randrange(128, 256) for _ in range(20)))
        eventually(lambda: terminal.type("\x15W5UN") or "W5UN" in terminal.text)
        terminal.type("\x03")
        assert terminal.ends() == 0 and b"Traceback" not in terminal.raw


@pytest.mark.parametrize("victim", ["os.read", "textual.app.App._check_bindings"])
def test_a_crash_has_a_status(victim):
    code = f"import textual.app, os; from emetui.cli.main import run; {victim} = None; run()"
    with Terminal(REPLAY, [sys.executable, "-c", code]) as terminal:
        terminal.sees("Faraday")
        terminal.type("j")
        assert terminal.ends() == 1


SLOW_EXPORT = """
import os, time
from emetui.cli.main import run
from emetui.store.exports import Export

def held_back(pieces):
    yield from pieces
    while not os.path.exists("go on"):
        time.sleep(0.02)

write = Export.write
Export.write = lambda export, pieces: write(export, held_back(pieces))
run()
"""


@pytest.mark.parametrize("then", ["wait", "cancel", "hang up"])
def test_leaving_during_an_export_leaves_it_whole_or_absent(home, then):
    with Terminal(REPLAY, command=(sys.executable, "-c", SLOW_EXPORT)) as terminal:
        terminal.sees("Faraday")
        terminal.type("x\r")
        terminal.sees("Saving emetui-table.csv")
        if then == "hang up":
            terminal.hang_up()
            terminal.process.wait()
        else:
            terminal.type("q")
            terminal.sees("Finishing emetui-table.csv")
            if then == "wait":
                (home / "go on").touch()
            else:
                terminal.process.send_signal(signal.SIGINT)
            assert terminal.ends() == (0 if then == "wait" else 1)
            assert (b"Saved /" if then == "wait" else b"was not saved") in terminal.raw
    files = [path.name for path in home.iterdir() if "emetui" in path.name]
    assert files == (["emetui-table.csv"] if then == "wait" else [])
    if then == "wait":
        assert "\n2026-12-21T04:37:00Z," in (home / "emetui-table.csv").read_text()
