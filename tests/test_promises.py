"""What was released keeps working. Stored format 1 is held by tests/store/test_safety.py."""

import inspect
import json
import subprocess
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from support import COMMAND, DATA

import emetui as package
from emetui.cli.arguments import parse

RELEASES = {
    commit: json.loads((DATA / f"released-{commit}.json").read_text())
    for commit in ("372c173", "65f4929", "01672cd")
}
A_VALUE = {"--format": "csv", "--sort": "time"}
TABLE = "table JO22xe FN20qi --start 2026-12-20T21:00 --duration 1m"
FORECAST_COLUMNS = sorted(
    {name for release in RELEASES.values() for name in release["columns"][TABLE].split(",")}
)


def promised(kind):
    """A test case for each entry of one kind in each release: its name, and what was released."""
    return [
        pytest.param(name, released, id=f"{commit} {name}")
        for commit, release in RELEASES.items()
        for name, released in release[kind].items()
    ]


@pytest.mark.parametrize(("command", "flags"), promised("flags"))
def test_commands_keep_their_flags(command, flags):
    for flag in set(flags.split()) - {"--help", "--version"}:
        name = flag.removesuffix("=")
        argv = [*command.split(), name]
        if flag.endswith("="):
            argv.append(A_VALUE.get(name, "1"))
        _, args = parse(argv)
        assert getattr(args, name[2:].replace("-", "_"))


@pytest.mark.parametrize(("command", "heading"), promised("columns"))
def test_columns_keep_their_names_and_places(emetui, home, command, heading):
    emetui("stations add K1ABC FN42")
    (home / "heard.csv").write_text("utc,call,snr_db\n2026-12-20 20:58,K1ABC,-20\n")
    if command.startswith("watch"):
        # It takes over the process's signals, and writes its JSON an object to a line.
        argv = [COMMAND, *command.split(), "--format"]
        as_csv = subprocess.check_output([*argv, "csv"], text=True).splitlines()[0].split(",")
        as_json = json.loads(subprocess.check_output([*argv, "json"]).splitlines()[0])
    else:
        as_csv = list(emetui(command, "--format", "csv").rows[0])
        as_json = json.loads(emetui(command, "--format", "json").out)[0]
    released = heading.split(",")
    assert as_csv[: len(released)] == released
    assert set(as_json) >= set(released)


@pytest.mark.parametrize(("name", "released"), promised("signatures"))
def test_python_signatures_only_gain_optional_keywords(name, released):
    now = []
    for parameter in inspect.signature(getattr(package, name)).parameters.values():
        said = f"{parameter.name} {parameter.kind.name}"
        now.append(f"{said} required" if parameter.default is parameter.empty else said)
    assert [one for one in now if one in released] == released
    assert all(one.endswith("KEYWORD_ONLY") for one in set(now) - set(released))


@pytest.mark.parametrize("commit", RELEASES)
def test_python_names_stay(commit):
    for name in RELEASES[commit]["names"]:
        assert name in package.__all__ and getattr(package, name)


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
    for column in FORECAST_COLUMNS:
        np.testing.assert_array_equal(getattr(as_values, column), getattr(as_text, column))


@pytest.mark.parametrize("name", ["band", "home_pol", "min_el", "margin", "home_tec", "flux"])
@pytest.mark.parametrize("value", [float("nan"), 1e9])
def test_a_scripts_numbers_are_checked_too(name, value):
    with pytest.raises(package.InputError):
        package.predict("JO22", "FN20", **{name: value})


def test_a_forecast_has_every_released_column():
    forecast = package.predict("JO22", "FN20", start="2026-12-20 21:00", duration="2m")
    for name in FORECAST_COLUMNS:
        assert getattr(forecast, name).shape == (3,), name
