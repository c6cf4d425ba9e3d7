"""The app outlives a Textual that has renamed the private things which it uses."""

import re
import shutil
import sys
from pathlib import Path

import textual
from support.terminal import Terminal
from textual.widget import Widget

import emetui
from emetui.tui.terminal.textual_private import input_parser_class

PRIVATE_NAMES = ("_xterm_parser", "_pending_message")


def test_the_installed_textual_still_has_them():
    assert input_parser_class() is not None
    assert hasattr(Widget(), "_pending_message")


def test_one_module_alone_imports_a_private_part_of_textual():
    private = re.compile(r"textual[\w.]*\._|from textual[\w.]* import .*\b_|_pending_message")
    sources = Path(emetui.__file__).parent.rglob("*.py")
    users = [path.name for path in sources if private.search(path.read_text())]
    assert users == ["textual_private.py"]


def test_the_app_runs_when_they_are_renamed(tmp_path):
    copy = tmp_path / "library" / "textual"
    shutil.copytree(Path(textual.__file__).parent, copy)
    for path in list(copy.rglob("*.py")):
        text = path.read_text()
        if any(name in text for name in PRIVATE_NAMES):
            path.write_text(re.sub("|".join(PRIVATE_NAMES), r"\g<0>_renamed", text))
    (copy / "_xterm_parser.py").rename(copy / "_xterm_parser_renamed.py")
    code = (
        "from emetui.tui.terminal.textual_private import input_parser_class;"
        "assert input_parser_class() is None;"
        "from emetui.cli.main import run; run()"
    )
    line = "JO22xe FN20qi --replay 2026-12-20T21:00"
    with Terminal(line, [sys.executable, "-c", code], PYTHONPATH=str(copy.parent)) as terminal:
        terminal.sees("FN20qi")
        terminal.type("/")
        terminal.sees("CALL LOCATOR")
        terminal.type("EM12\r")
        terminal.sees("[EM12")
        terminal.type("\x03")
        assert terminal.ends() == 0
