"""What was released keeps working. Stored format 1 is held by tests/store/test_safety.py."""

import inspect
import json
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from support import DATA

import emetui as package
from emetui.cli.arguments import parse

RELEASED = json.loads((DATA / "released-372c173.json").read_text())
A_VALUE = {"--format": "csv", "--sort": "time"}


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_commands_keep_their_flags(command):
    for flag in set(RELEASED["flags"][command].split()) - {"--help", "--version"}:
        name, takes_a_value, _ = flag.partition("=")
        _, args = parse([*command.split(), name, *[A_VALUE.get(name, "1")] * len(takes_a_value)])
        assert getattr(args, name[2:].replace("-", "_"))


@pytest.mark.parametrize("command", RELEASED["columns"])
def test_columns_keep_their_names_and_places(emetui, command):
    emetui("stations add K1ABC FN42")
    released = RELEASED["columns"][command].split(",")
    assert list(emetui(command, "--format", "csv").rows[0])[: len(released)] == released
    assert set(json.loads(emetui(command, "--format", "json").out)[0]) >= set(released)


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_python_signatures_only_gain_optional_keywords(name):
    now = [
        f"{one.name} {one.kind.name}" + " required" * (one.default is one.empty)
        for one in inspect.signature(getattr(package, name)).parameters.values()
    ]
    released = RELEASED["signatures"][name]
    assert [one for one in now if one in released] == released
    assert all(one.endswith("KEYWORD_ONLY") for one in set(now) - set(released))
    assert set(package.__all__) >= set(RELEASED["names"])


def test_values_and_text_give_one_forecast(home):
    (home / "tec").write_text("utc,tec\n2026-12-20 12:00,9\n2026-12-21 12:00,12\n")
    as_text = package.predict(
        "52.5,5", "FN20", "432", start="2026-12-20 21:00", duration="1h", step="30m", home_pol="45",
        min_el="0", margin="3", isolation="25", flux="150", home_tec="20", dx_tec="tec",
    )  # fmt: skip
    as_values = package.predict(
        package.Station(52.5, 5), "FN20", np.float32(432), start=datetime.fromisoformat("2026-12-20T21:00"),
        duration=timedelta(hours=1), step=timedelta(minutes=30), home_pol=45, min_el=0, margin=3, isolation=25,
        flux=150, home_tec=20, dx_tec=Path("tec"),
    )  # fmt: skip
    for column in RELEASED["columns"]["now JO22xe FN20qi --start 2026-12-20T21:00"].split(","):
        np.testing.assert_array_equal(getattr(as_values, column), getattr(as_text, column))


@pytest.mark.parametrize("name", ["band", "home_pol", "min_el", "margin", "home_tec", "flux"])
@pytest.mark.parametrize("value", [float("nan"), 1e9])
def test_a_scripts_numbers_are_checked_too(name, value):
    with pytest.raises(package.InputError):
        package.predict("JO22", "FN20", **{name: value})


def test_a_forecasts_columns_are_on_its_class():
    released = next(
        names for line, names in RELEASED["columns"].items() if line.startswith("table")
    )
    assert [name for name in released.split(",") if not hasattr(package.Forecast, name)] == []
