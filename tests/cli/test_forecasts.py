import json
import math
import os
import re
import shlex
import signal
import subprocess
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest
from support import COMMAND
from support.synthetic import ionex

import emetui as package
from emetui.cli.arguments import COMMANDS, parse
from emetui.render.charts.views import VIEWS
from emetui.studies import published

PATH = "JO22xe FN20qi --start 2026-12-20T21:00Z"
RELEASED_COLUMNS = """utc home_az_deg home_el_deg dx_az_deg dx_el_deg offset_deg mnr_db
home_faraday_deg dx_faraday_deg faraday_deg home_pol_deg dx_pol_deg tx_pol_deg home_loss_db
dx_loss_db home_class dx_class path faraday_sigma_deg chance tec_source doppler_hz echo_doppler_hz
spread_hz delay_s distance_km declination_deg sun_sep_deg path_loss_db tsky_k degradation_db
home_snr_db dx_snr_db home_chance dx_chance threshold_db home_noise_k dx_noise_k"""
RIGS = (
    "--home-power 1000 --home-gain 21 --home-noise 75K --dx-power 100 --dx-gain 15dBd --dx-noise 1"
)


def test_csv_json_and_python_agree(emetui):
    command = f"table {PATH} --step 3h --all --slot 30m --format"
    rows, objects = emetui(command, "csv").rows, json.loads(emetui(command, "json").out)
    forecast = package.predict(
        "JO22xe",
        "FN20qi",
        start=datetime.fromisoformat("2026-12-20T22:00+01:00"),
        step=timedelta(hours=3),
    )
    assert (
        list(rows[0])
        == list(objects[0])
        == [*RELEASED_COLUMNS.split(), "contact_chance", "dx_sending", "mirrored"]
    )
    assert [rows[0]["utc"], rows[-1]["utc"], len(forecast)] == [
        "2026-12-20T21:00:00Z",
        "2026-12-21T21:00:00Z",
        9,
    ]
    for index, (row, one) in enumerate(zip(rows, objects, strict=True)):
        for name, value in list(one.items())[1:]:
            ours = getattr(forecast, name)[index]
            if value is None:
                assert row[name] == "" and (ours == "" or np.isnan(ours))
            elif isinstance(value, str):
                assert row[name] == value == ours
            else:
                assert float(row[name]) == value == pytest.approx(ours, abs=0.05)
    down = objects[4]
    assert (down["path"], down["home_pol_deg"], down["chance"], down["home_snr_db"]) == (
        "no-moon",
        None,
        None,
        None,
    )


def test_rows_without_the_moon_are_left_out(emetui):
    rows = emetui(f"table {PATH} --min-el 20 --duration 20d --format csv").rows
    assert min(
        float(row[key]) for row in rows for key in ("home_el_deg", "dx_el_deg")
    ) == pytest.approx(20, abs=0.01)
    assert len({row["utc"] for row in rows}) == len(rows) > 2000


@pytest.mark.parametrize("command", ["now", "table", "chart"])
def test_no_common_moon_says_when_the_next_is(emetui, command):
    result = emetui(
        f"{command} JO22xe FN20qi --start 2026-12-20T12:00" + " --duration 1h" * (command != "now")
    )
    said = (
        "from 18:29, 6h29m later" if command == "now" else "until Sun 20 Dec 18:29 UTC (in 6h29m)"
    )
    assert result.status == 0 and said in result.out + result.err


def test_a_guess_is_never_shown_as_knowledge(emetui):
    guess, known = (emetui(f"now {PATH} --home-pol rot {band}").out for band in ("", "--band 432"))
    assert "is a guess" in guess and "send at" not in guess
    assert "guess" not in known and "send at" in known
    table = emetui(f"table {PATH} --duration 5m").out
    assert table.count("A typical day") == 1 and "?" not in table
    assert len(re.findall(r"\d (?:good|fair|poor|dead)", table)) == 2 * 6


def test_readings_lock_the_table(emetui, home):
    (home / "heard.csv").write_text("utc,pol_deg\n2026-12-20 21:00,-20\n")
    row = emetui(f"now {PATH} --readings heard.csv --format csv").rows[0]
    assert float(row["home_pol_deg"]) == pytest.approx(-20, abs=1)
    assert float(row["faraday_sigma_deg"]) < 6 and row["tec_source"] == "climate + lock"
    assert "near enough" in emetui("now JO22xe FN20qi --start 2027-03-01 --readings heard.csv").err


def test_a_link_budget_worked_by_hand(emetui):
    row = emetui(f"now {PATH} {RIGS} --band 144 --format csv").rows[0]
    there = emetui("now FN20qi JO22xe --start 2026-12-20T21:00Z --format csv").rows[0]
    ranges_m2 = 1e6 * float(row["distance_km"]) * float(there["distance_km"])
    wavelength_m, moon_m2 = 299.792458 / 144, 0.065 * math.pi * 1737.4e3**2
    for side, watts, own_k in (("home", 100, 75), ("dx", 1000, 290 * (10**0.1 - 1) + 40)):
        echo_w = (
            watts
            * 10 ** (2.1 + 1.715)
            * wavelength_m**2
            * moon_m2
            / ((4 * math.pi) ** 3 * ranges_m2**2)
        )
        # On 2 m, with the Sun far off, it and the Moon and the air add under 2 K.
        system_k = float(row[f"{side}_noise_k"])
        assert abs(system_k - float(row["tsky_k"]) - own_k) < 2
        expected = 10 * math.log10(echo_w / (1.380649e-23 * system_k * 2500)) - float(
            row[f"{side}_loss_db"]
        )
        air_db = sum(
            0.0033 / math.sin(math.radians(float(row[f"{end}_el_deg"]))) for end in ("home", "dx")
        )
        assert float(row[f"{side}_snr_db"]) == pytest.approx(expected - air_db, abs=0.02)


@pytest.mark.parametrize(
    ("mode", "threshold"), [("Q65-60", -27.6), ("JT65", -25), ("Q65-300", -33.8)]
)
def test_the_modes_threshold_sets_each_margin(emetui, mode, threshold):
    rows = emetui(f"table {PATH} {RIGS} --mode {mode} --step 7m --format csv").rows
    names = {
        (True, True): "two-way",
        (True, False): "home-only",
        (False, True): "dx-only",
        (False, False): "none",
    }
    for row in rows:
        assert threshold <= float(row["threshold_db"]) < threshold + 3
        if row["threshold_db"] in (row["home_snr_db"], row["dx_snr_db"]):
            continue
        assert (
            row["path"]
            == names[
                tuple(
                    float(row[f"{s}_snr_db"]) > float(row["threshold_db"]) for s in ("home", "dx")
                )
            ]
        )
    assert len({row["path"] for row in rows}) > 1


def test_half_a_budget_gives_no_snr(emetui):
    result = emetui(f"now {PATH} --home-power 100 --format csv")
    assert result.rows[0]["dx_snr_db"] == "" and "No SNR" in result.err


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "extra", ["", "--duration 0m", "--dx-pol circ", "--band 6m --home-pol xpol --height 6"]
)
def test_charts_fit_and_are_ascii(emetui, view, extra):
    result = emetui(f"chart {PATH} --view {view} --ascii {extra}")
    assert result.status == 0 and result.out.isascii() and "UTC" in result.out
    # With a circular antenna and no level, nothing is known of who hears whom.
    assert ("to complete" in result.out) == ("circ" not in extra)
    has_strip = "path |" in result.out
    assert has_strip == ("circ" not in result.out and "--height" not in extra)
    assert max(map(len, result.out.splitlines())) <= 80


def test_what_the_model_leaves_out_is_said(emetui):
    assert "Past 2030" in emetui("now JO22xe FN20qi --start 2040-01-01").err


def test_a_map_that_falls_short_is_said_so(emetui, home):
    (home / "map").write_bytes(ionex())
    result = emetui(f"table {PATH} --duration 6h --step 3h --ionex map --format csv")
    assert [row["tec_source"] for row in result.rows] == [
        "measured map",
        "measured map",
        "recent map 3h old",
    ]
    assert "covers only 2026-12-20 00:00 to 2026-12-21 00:00" in result.err
    assert emetui("now JO22xe FN20qi --start 2026-06-01 --ionex map").refuses(
        "map covers 2026-12-20"
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("table JO22xe FN20zz", "FN20zz"),
        ("table JO22xe 95,10", "latitude"),
        ("table JO22xe K1ABC", "not in the book"),
        ("table FN20qi", "no home is saved"),
        ("table JO22 FN20 FN21", "one word too many"),
        ("tabel JO22 FN20", "no command"),
        ("now JO22 FN20 --band 7", "50 MHz to 47 GHz"),
        ("now JO22 FN20 --start 03/04/2026", "ambiguous"),
        ("now JO22 FN20 --start 2060-01-01", "outside the Moon ephemeris"),
        ("table JO22 FN20 --start 2026-01-02 --end 2026-01-01", "before the start"),
        ("table JO22 FN20 --step 0m", "no time at all"),
        ("table JO22 FN20 --duration 20d --step 0.1s", "no time at all"),
        ("table JO22 FN20 --duration 300d --step 1s", "limit is 6,000,000"),
        ("table JO22 FN20 --format xml", "invalid choice"),
        ("table JO22 FN20 --home-tec nofile.csv", "cannot read nofile.csv"),
        ("table JO22 FN20 --home-tec -5", "out of range"),
        ("table JO22 FN20 --tec-site JO20", "--home-tec FILE"),
        (
            f"table JO22 FN20 --format csv --dx-tec {published.FOLDER}/pa3fpq-tec.csv",
            "does not cover",
        ),
        ("now JO22 FN20 --home-power 9e9", "power"),
        ("now JO22 FN20 --dx-gain 200", "gain"),
        ("now JO22 FN20 --dx-gain 1m", "too small for 144.1 MHz"),
        ("now JO22 FN20 --dx-gain 0m", "dish '0m' is out of range"),
        ("now JO22 FN20 --home-mast -3", "mast height"),
        ("now JO22 FN20 --home-horizon 0:3,180:5,90:4,270:3", "out of order"),
        ("now JO22 FN20 --home-horizon 0:5,400:3", "azimuth 400 is out of range"),
        ("now JO22 FN20 --dx-horizon 0:95", "elevation 95 is out of range"),
        ("now JO22 FN20 --dx-horizon 0:5,90", "'90' is not a point"),
        ("now JO22 FN20 --mode Q65-60F", "no submode F"),
        ("now JO22 FN20 --mode Q65-15E", "no submode E"),
        ("now JO22 '\x1b[2J'", r"\x1b[2J"),
        (f"JO22 FN20 --dx-tec {published.FOLDER}/pa3fpq-tec.csv", "does not cover"),
        ("JO22 FN20", "needs a terminal"),
        ("JO22 FN20 --duration 99d", "at most 62 days"),
        ("live JO22 FN20 --wsjtx 99999", "HOST:PORT"),
    ],
)
def test_bad_input(emetui, line, words):
    assert emetui(line).refuses(words)


def test_southern_and_western_coordinates_keep_their_signs(emetui):
    rows = [emetui("now --start 2026-12-20 --format csv", *pair).rows for pair in (
        ["-33.5,-71", "-37.5,175"], ["33.5S", "71W", "RF72"], ["FF46", "K1ABC@RF72"])]  # fmt: skip
    assert rows[0] == rows[1] == rows[2]


def test_a_station_object_is_taken_exactly():
    forecast = package.predict(
        package.Station(52.5, 5, min_el_deg=60), "FN20", start="2026-12-20 21:00", duration="0m"
    )
    same = package.predict("JO22", "FN20", start="2026-12-20 21:00", duration="0m")
    assert (forecast.home_el_deg, forecast.path[0]) == (same.home_el_deg, "no-moon")
    with pytest.raises(package.InputError, match="latitude"):
        package.Station(91, 0)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_that_parses(name):
    out = subprocess.check_output([COMMAND, *filter(None, [name]), "--help"], text=True)
    assert parse(shlex.split(re.search(r"example:\n  emetui (.*)", out)[1]))[0] == COMMANDS[name]


def test_version():
    assert (
        subprocess.check_output([COMMAND, "--version"], text=True)
        == f"emetui {package.__version__}\n"
    )


def test_a_command_with_no_readings_loads_no_log_reader():
    code = f"""
import sys
from emetui.cli.main import main
assert main(["now", *"{PATH}".split()]) == 0
assert not {{"emetui.formats.logs.wsjtx_logs", "emetui.formats.logs.map65"}} & set(sys.modules)"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_commands_import_no_textual_and_open_no_socket():
    code = f"""
import sys
sys.addaudithook(lambda event, _: event.startswith("socket.") and sys.exit(event))
from emetui.cli.main import main
assert [main([c, *"{PATH}".split()]) for c in ("now", "chart", "windows", "bands")] == [0] * 4
assert not {{"textual", "pandas", "scipy"}} & set(sys.modules)"""
    result = subprocess.run(
        [sys.executable, "-W", "error", "-c", code], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("ending", "status", "said"), [("pipe", 0, b""), ("ctrl-c", 130, b"emetui: cancelled\n")]
)
def test_no_traceback_on_a_closed_pipe_or_ctrl_c(ending, status, said):
    line = [COMMAND, "table", *PATH.split(), "--duration", "300d"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:  # fmt: skip
        child.stdout.readline()
        if ending == "pipe":
            child.stdout.close()
        else:
            child.send_signal(signal.SIGINT)
            child.stdout.read()
        assert (child.stderr.read(), child.wait()) == (said, status)


def test_a_c_locale_gets_ascii():
    env = {key: value for key, value in os.environ.items() if not key.startswith(("LC_", "LANG"))}
    assert subprocess.check_output([COMMAND, "chart", *PATH.split()], env=env).isascii()
    assert not subprocess.check_output([COMMAND, "chart", *PATH.split()]).isascii()
