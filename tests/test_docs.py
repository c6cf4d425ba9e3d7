"""The manual's examples run, and what it lists is what there is."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import COMMAND, stored

import emetui as package
from emetui.cli.arguments import COMMANDS
from emetui.render.columns import COLUMNS, LAST_COLUMNS
from emetui.store.book import load_book
from emetui.store.settings import load_settings
from emetui.studies import published
from emetui.tui.keys import KEYS

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix().removeprefix("docs/"): path
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}

ALL_COLUMNS = [*COLUMNS, *(column.name for column in LAST_COLUMNS)]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", PAGES[page].read_text(), re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_console_examples(page, home):
    shutil.copytree(published.FOLDER, home, dirs_exist_ok=True)
    env = {**os.environ, "PATH": f"{Path(COMMAND).parent}:{os.environ['PATH']}"}
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, expected = example.partition("\n")
        out = subprocess.check_output(command, shell=True, env=env, text=True)
        assert re.fullmatch(re.escape(expected).replace(re.escape("...\n"), ".*"), out, re.S), out


def test_python_examples():
    result = doctest.testfile(str(PAGES["reference/commands.md"]), module_relative=False)
    assert result.attempted and not result.failed


def test_the_readmes_example_prints_what_its_comment_says(capsys):
    (example,) = blocks("README.md", "python")
    exec(example, {})
    assert capsys.readouterr().out == example.partition("  # ")[2]


def test_dir_and_help_show_the_python_face():
    # In a new process, since the names are loaded on first use.
    script = "import emetui; print(*dir(emetui)); help(emetui)"
    names, shown = subprocess.check_output([sys.executable, "-c", script], text=True).split("\n", 1)
    assert names == "Forecast InputError Station __version__ predict"
    for heading in ("class Forecast", "class InputError", "class Station", "predict(home"):
        assert heading in shown
    for column in ["utc", *ALL_COLUMNS]:
        assert re.search(rf"\b{column}\b", package.Forecast.__doc__), column
        docstring = getattr(package.Forecast, column).__doc__
        assert docstring and re.search(rf"\|  {column}\b.*\n.*{re.escape(docstring[:40])}", shown)


def test_every_argument_of_predict_is_documented():
    for name in inspect.signature(package.predict).parameters:
        assert re.search(rf"\b{name.replace('dx_', 'home_')}\b", package.predict.__doc__), name


def test_toml_examples(home):
    settings, stations = blocks("reference/files.md", "toml")
    stored(home, "config/settings.toml", settings)
    stored(home, "config/stations.toml", stations)
    assert (load_settings().text("home_pol", "2m"), load_book().find("K1ABC").get("pol", "2m")) == (
        "V",
        "xpol",
    )


def test_every_column_command_and_key_is_documented():
    commands, screen = (
        PAGES[page].read_text() for page in ("reference/commands.md", "reference/screen.md")
    )
    assert [name for name in [*ALL_COLUMNS, *COMMANDS] if f"`{name}" not in commands] == []
    assert [key for key in KEYS if f"`{key.keys}`" not in screen] == []


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page].read_text()):
        target = (PAGES[page].parent / name if name else PAGES[page]).read_text(errors="replace")
        headings = re.sub(r"[^\w\s#]", "", target.lower())
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in headings, anchor


@pytest.mark.parametrize("page", PAGES)
def test_the_source_files_that_are_named_exist(page):
    paths = [
        path.as_posix()
        for top in ("emetui", "scripts", "tests")
        for path in (ROOT / top).rglob("*.py")
    ]
    for name in re.findall(r"`([\w/]+\.py)`", PAGES[page].read_text()):
        assert any(path.endswith(f"/{name}") for path in paths), name
