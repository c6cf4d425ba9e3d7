"""A saved home that cannot be placed."""

import pytest
from support.monitor import Bench

from emetui.store.settings import settings_path

COMMANDS = [
    "now FN42",
    "watch FN42",
    "moon",
    "heard",
    "review",
    "stations home",
    "stations learn f",
]


@pytest.fixture(
    params=[
        ('home = "JO2xe"', 3),
        ('home = "PA0XYZ"', 3),
        ('home = "JO22x"', 3),
        ('home = "PA0XYZ@JO2xe"', 3),
        ('home = "95,200"', 3),
        ('[home_pol]\n2m = "V"\n[last]\nhome = "JO2xe"', 6),
    ]
)
def where(request):
    """Save such a home, and return the words that name its line."""
    text, line = request.param
    settings_path().parent.mkdir(parents=True)
    settings_path().write_text(f"format = 1\n# home = JO22\n{text}\n")
    return f"{settings_path()} line {line}: "


def test_each_command_names_its_file_and_line(emetui, where):
    for command in COMMANDS:
        result = emetui(command)
        assert result.refuses(where) and result.err.count("settings.toml") == 1, command


def test_it_stops_nothing_else_and_can_be_set_anew(emetui, where):
    for command in ("now JO22xe FN42", "stations list", "stations home JO22xe", "now FN42"):
        assert emetui(command).status == 0, command


@pytest.mark.parametrize("command", ["", "live"])
def test_the_app_says_why_it_asks_again(where, command):
    assert any(where in text for text in Bench("FN42", command=command).said)
