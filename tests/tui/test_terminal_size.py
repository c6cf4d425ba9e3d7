"""Terminals that tell no size, a tiny one, or several in a row."""

import signal
import sys

import pytest
from support import eventually, stored
from support.terminal import Terminal

REPLAY = "JO22xe FN20qi --band 432 --replay 2026-12-20T21:00"
LIVE = "live JO22xe FN20qi"
PATH = "JO22xe FN20qi --start 2026-12-20T21:00"


@pytest.fixture(autouse=True)
def no_size_in_the_environment(home, monkeypatch):
    monkeypatch.delenv("COLUMNS")
    monkeypatch.delenv("LINES")


def fills_80_by_24(terminal):
    """The fields' titles are on the first row, and the footer with its clock ends the last."""
    rows = terminal.text.split("\n")
    return "My station" in rows[0] and rows[23][:79].endswith("Z") and "Faraday" in terminal.text


def has_the_footer_of_50_by_12(terminal):
    return "REPLAY" in terminal.text.split("\n")[11][:50]


@pytest.mark.parametrize(
    ("size", "environment"),
    [((0, 0), {"TERM": "vt220"}), ((0, 80), {}), ((24, 0), {}), ((1, 1), {}),
     ((0, 0), {"COLUMNS": "0", "LINES": "0"}), ((24, 80), {"COLUMNS": "0", "LINES": "0"})],
)  # fmt: skip
def test_with_no_size_it_draws_at_80_by_24_and_quits(size, environment):
    with Terminal(REPLAY, size=size, **environment) as terminal:
        eventually(lambda: fills_80_by_24(terminal))
        terminal.type("\x11")
        assert terminal.ends() == 0


@pytest.mark.parametrize("told_by", ["a signal", "an escape sequence"])
def test_a_size_that_is_lost_later_is_80_by_24(told_by):
    with Terminal(REPLAY, size=(0, 0)) as terminal:
        eventually(lambda: fills_80_by_24(terminal))
        if told_by == "a signal":
            terminal.resize(12, 50)
        else:
            terminal.type("\x1b[48;12;50;0;0t")
        eventually(lambda: has_the_footer_of_50_by_12(terminal))
        terminal.screen.reset()
        if told_by == "a signal":
            terminal.resize(0, 0)
        else:
            terminal.type("\x1b[48;0;0;0;0t")
        eventually(lambda: fills_80_by_24(terminal))
        terminal.process.send_signal(signal.SIGTERM)
        assert terminal.ends() == 0


@pytest.mark.parametrize("size", [(2, 2), (3, 80), (24, 5)])
def test_a_tiny_terminal_takes_keys_and_can_grow(home, size):
    with Terminal(LIVE, size=size) as terminal:
        # The app asks for bracketed paste once it reads keys.
        eventually(lambda: terminal.text and b"\x1b[?2004h" in terminal.raw)
        terminal.type("?qRq!")
        eventually(lambda: terminal.text and "bell = true" in settings_text(home))
        terminal.resize(24, 80)
        eventually(lambda: "q quit" in terminal.text.split("\n")[23])
        terminal.type("\x11")
        assert terminal.ends() == 0


def settings_text(home):
    path = stored(home, "config/settings.toml")
    return path.read_text() if path.exists() else ""


BUSY_SCREEN = """
import asyncio
from textual.events import Resize
from textual.geometry import Size
from emetui.cli.main import run
from emetui.tui.main_screen import MainScreen

async def dragged_while_busy(screen, _message):
    for size in (Size(70, 20), Size(60, 16), Size(50, 12)):
        screen.app.post_message(Resize(size, size))
        await asyncio.sleep(0.1)
        screen.call_later(lambda: None)

MainScreen.key_f9 = dragged_while_busy
run()
"""


def test_sizes_that_come_while_the_screen_is_busy_end_in_the_last():
    with Terminal(REPLAY, [sys.executable, "-c", BUSY_SCREEN]) as terminal:
        eventually(lambda: fills_80_by_24(terminal))
        terminal.type("\x1b[20~")
        eventually(lambda: has_the_footer_of_50_by_12(terminal))
        terminal.type("\x11")
        assert terminal.ends() == 0


STUCK = """
from pathlib import Path
from emetui.cli.main import run
from emetui.tui import app

def spin(_app):
    Path("stuck").touch()
    while True:
        pass

app._TIME_TO_OBEY_S = 0.1
app.EmetuiApp.action_repaint = spin
run()
"""


def test_sigterm_saves_and_ends_an_app_that_is_stuck(home):
    with Terminal(LIVE, [sys.executable, "-c", STUCK]) as terminal:
        terminal.sees("Doppler")
        terminal.type("!\x0c")
        eventually(lambda: terminal.text and (home / "stuck").exists())
        terminal.process.send_signal(signal.SIGTERM)
        assert terminal.ends() == 128 + signal.SIGTERM
    assert "bell = true" in settings_text(home)


def printed(line, size, **environment):
    with Terminal(line, size=size, **environment) as terminal:
        assert terminal.ends() == 0, terminal.text
        assert terminal.text
        return terminal.raw


@pytest.mark.parametrize("command", ["now", "table --duration 1h", "chart", "windows"])
def test_with_no_size_a_command_prints_as_on_80_by_24(command):
    line = f"{command} {PATH}"
    usual = printed(line, (24, 80))
    assert printed(line, (0, 0), COLUMNS="0", LINES="0") == usual
    assert printed(line, (1, 1)) == usual


def test_a_chart_on_a_tiny_terminal_is_still_drawn():
    assert b"'20:00" in printed(f"chart {PATH}", (2, 2))
