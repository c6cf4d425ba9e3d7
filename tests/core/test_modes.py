"""Each family of modes is right in all that differs between them. JT4 has the least in common."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from support import DATA, IN_PASS
from support.logs import line
from support.monitor import Bench
from support.synthetic import status

from emetui.core.budget.decoding import threshold_db
from emetui.core.modes import MODES, Family
from emetui.core.span import iso
from emetui.formats.logs.all_txt_line import mode_named
from emetui.formats.values.quantities import mode_names, parse_mode


@pytest.mark.parametrize("family", Family)
def test_every_family_has_a_mode_and_is_in_the_help(family):
    modes = [mode for mode in MODES.values() if mode.family is family]
    assert modes and modes[0].name in mode_names()
    for mode in modes:
        assert mode.name.startswith(family.value)
        assert len(mode.submodes) <= len(family.spacings)
        for letter in mode.submodes:
            assert mode_named(mode.name + letter) == parse_mode(mode.name + letter)


@pytest.mark.parametrize(
    ("name", "spacing_hz"),
    [("JT4A", 4.375), ("JT4D", 39.375), ("JT4G", 315), ("JT65C", 10.767), ("Q65-60E", 26.67)],
)
def test_the_tones_are_spaced_as_in_wsjtxs_guide(name, spacing_hz):
    mode = parse_mode(name)
    assert mode.baud * mode.spacing == pytest.approx(spacing_hz, rel=1e-3)


@pytest.mark.parametrize("freq_mhz", [5760.1, 10368.1])
def test_jt4_is_f_on_the_bands_for_which_the_guide_says_so(freq_mhz):
    assert MODES["JT4"].on(freq_mhz).label == "JT4F"


def test_jt4s_threshold_is_that_of_the_real_decoder():
    with (DATA / "budget/thresholds.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["mode"].startswith("JT4")]
    errors_db = [
        threshold_db(parse_mode(row["mode"]), np.array(float(row["sim_spread_hz"])))
        - float(row["snr50_db"])
        for row in rows
    ]
    assert len(rows) == 19
    assert np.sqrt(np.mean(np.square(errors_db))) < 1


@pytest.mark.parametrize("name", MODES)
def test_a_mode_gains_from_knowing_the_calls_if_its_family_says_so(name):
    mode = MODES[name].on(144)
    smear_hz = np.array(2.0)
    gain_db = threshold_db(mode, smear_hz) - threshold_db(replace(mode, a_priori=True), smear_hz)
    assert gain_db > 2 if mode.family.gains_from_a_priori else gain_db == 0


def test_the_monitor_follows_wsjtx_into_jt4():
    bench = Bench("PA0XYZ@JO22xe --wsjtx 2237")
    bench.receive([(IN_PASS, status("K1ABC", "FN42", 10368.2, mode="JT4"))])
    assert bench.sked.submode.label == "JT4A"


def test_jt4_shortens_a_compound_call_as_jt65_does(emetui, home):
    texts = ["CQ PJ4/K1ABC FK52", "PA0XYZ K1ABC -17"]
    lines = [line(IN_PASS + 120 * n, -15, text, 10368.2, "JT4F") for n, text in enumerate(texts)]
    (home / "log").write_text("".join(lines))
    command = "heard PA0XYZ@JO22xe --band 3cm --start 2026-12-20T21:04 --readings log --format csv"
    assert [(row["call"], row["calls_me"]) for row in emetui(command).rows] == [("PJ4/K1ABC", "1")]


def test_the_lock_takes_a_report_by_its_own_modes_decoder(emetui, home):
    """-31 dB is under Q65-60's threshold, where reports are known to be low; not so in Q65-300."""
    expected_db = {}
    for mode, cycle_s in ("Q65-60A", 120), ("Q65-300A", 600):
        lines = [line(IN_PASS + cycle_s * n, -31, "CQ K1ABC FN42", mode=mode) for n in range(6)]
        (home / "log").write_text("".join(lines))
        (row,) = emetui(
            "now JO22xe K1ABC@FN42 --home-pol xpol --readings log --format csv",
            *("--mode", mode, "--start", iso(IN_PASS + 5 * cycle_s)),
        ).rows
        expected_db[mode] = float(row["home_snr_db"])
    assert expected_db["Q65-300A"] == pytest.approx(-31, abs=1)
    assert expected_db["Q65-60A"] > expected_db["Q65-300A"] + 1.5
