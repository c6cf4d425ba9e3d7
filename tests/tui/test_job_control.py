"""Ctrl-L and Ctrl-Z, in a real pseudo-terminal and under a real shell."""

import shlex
import time

import pytest
from support import COMMAND, eventually, free_port, place_under_the_moon
from support.rotctld import rotctld
from support.terminal import Terminal

FROZEN = "JO22xe FN20qi --band 432 --replay 2026-12-20T21:00 --speed 0"


def shell(line, launcher=""):
    terminal = Terminal("--norc --noprofile -i", ["bash"], PS1="shell> ", HISTFILE="")
    terminal.sees("shell> ")
    terminal.type(f"{launcher} {shlex.quote(str(COMMAND))} {line}\r")
    return terminal


def settled(terminal):
    """The main screen, once the forecast is on it and it has stopped changing."""
    terminal.sees("to complete")
    texts = [terminal.text]

    def is_still():
        time.sleep(0.5)
        texts.append(terminal.text)
        return texts[-1] == texts[-2]

    eventually(is_still)
    return texts[-1]


def test_ctrl_l_paints_over_what_another_program_wrote():
    with Terminal(FROZEN) as terminal:
        settled(terminal)
        terminal.type("/")
        terminal.sees("Enter apply")
        whole = terminal.text
        terminal.screen.erase_in_display(2)
        terminal.type("\x0c")
        assert eventually(lambda: terminal.text == whole)


# The launcher stands for `uv run` and the like: a parent that the shell waits for.
@pytest.mark.parametrize("launcher", ["", """sh -c '"$@"; true' sh"""])
@pytest.mark.parametrize("first_in_the_background", [False, True])
def test_ctrl_z_suspends_and_fg_brings_the_whole_screen_back(launcher, first_in_the_background):
    with shell(FROZEN, launcher) as terminal:
        whole = settled(terminal)
        terminal.type("\x1a")
        terminal.sees("Stopped")
        if first_in_the_background:
            terminal.type("bg; wait; echo stopped $((1 + 1)) times\r")
            terminal.sees("stopped 2 times")
        terminal.screen.erase_in_display(2)
        terminal.type("fg\r")
        eventually(lambda: terminal.text == whole)
        terminal.type("j")
        terminal.sees("21:01  GOOD")
        terminal.type("q")
        terminal.sees("shell> ")


def test_with_no_shell_to_go_back_to_ctrl_z_leaves_it_running():
    with Terminal(FROZEN) as terminal:
        whole = settled(terminal)
        terminal.screen.erase_in_display(2)
        terminal.type("\x1a")
        eventually(lambda: terminal.text == whole)
        terminal.type("q")
        assert terminal.ends() == 0


def test_it_does_not_suspend_while_the_rotator_is_tracking():
    under_the_moon = place_under_the_moon()
    with (
        rotctld(port := free_port()),
        shell(f"live {under_the_moon} {under_the_moon} --rotator {port}") as terminal,
    ):
        terminal.sees("Rotator: az")
        terminal.sees("Doppler")
        terminal.type("T")
        terminal.sees("TRACKING")
        terminal.type("R\x1a")
        terminal.sees("Not suspended")
        terminal.type("\x14")
        terminal.sees("Rotator stopped")
        terminal.type("\x1a")
        terminal.sees("Stopped ")
        terminal.type("kill %1; wait -f %1; echo ended $((1 + 1))\r")
        assert terminal.sees("ended 2")
