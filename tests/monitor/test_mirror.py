"""A mirrored receiver is found, said once, and saved. The truth is a more active Sun's forecast."""

from dataclasses import replace

import numpy as np
import pytest
from support import IN_PASS, SKED, folded
from support.monitor import Bench
from support.synthetic import MAP65_HEADER, map65_line

from emetui.core.forecast import predict
from emetui.core.sked import Ionosphere
from emetui.core.span import as_datetime
from emetui.core.station import Station
from emetui.core.tec.flux import Flux
from emetui.formats.logs.map65 import parse_log
from emetui.formats.values.places import parse_place
from emetui.monitor.events import SetUp
from emetui.shack.map65 import Map65Decodes
from emetui.store.settings import load_settings

PATH = "PA0XYZ@JO22xe K1ABC@FN20"
PLACES = {"K1ABC": "FN20", "W1XYZ": "FN42", "W4XYZ": "EM84", "EA4XYZ": "IN80", "UA3XYZ": "KO85"}
NOW = f"now {PATH} --start 2026-12-20T22:00 --readings rx.log"
END_S = IN_PASS + 3600


def true_deg(place, t):
    active = Ionosphere(flux=Flux(fixed=130))
    sked = replace(SKED, dx=Station(*parse_place(place)), ionosphere=active)
    return predict(sked, np.array(t, float)).home_pol_deg


def write_log(home, sense):
    t = IN_PASS + 120 * np.arange(31)
    lines = [
        (one_s, map65_line(f"{as_datetime(one_s):%H%M}", round(deg) % 180, f"CQ {call} {place}"))
        for call, place in PLACES.items()
        for one_s, deg in zip(t, sense * true_deg(place, t), strict=True)
    ]
    (home / "rx.log").write_text(MAP65_HEADER + "".join(line for _, line in sorted(lines)))


@pytest.mark.parametrize(
    ("sense", "option", "mirrored", "advice"),
    [
        (1, "", "0", ""),
        (-1, "", "1", "map65_mirror = true"),
        (-1, "--map65-mirror", "0", ""),
        (1, "--map65-mirror", "1", "map65_mirror = false"),
    ],
)
def test_the_angles_are_taken_rightly_whatever_is_set(
    emetui, home, sense, option, mirrored, advice
):
    write_log(home, sense)
    (row,) = emetui(f"{NOW} {option} --format csv").rows
    assert row["mirrored"] == mirrored
    assert abs(folded(float(row["home_pol_deg"]) - true_deg("FN20", [END_S])[0])) < 5
    notes = emetui(f"{NOW} {option}").err
    assert advice in notes and ("map65_mirror" in notes) == bool(advice)


def test_saving_the_setting_turns_the_evenings_angles_too(home):
    write_log(home, sense=-1)
    bench = Bench(f"{PATH} --map65 rx.log", END_S + 55)
    log = parse_log((home / "rx.log").read_text(), IN_PASS, END_S, END_S)
    bench.send(Map65Decodes(log.sessions))
    bench.set_clock(END_S + 56)
    assert sum("set Mirror to yes" in text for text in bench.said) == 1
    before_deg = bench.now("home_pol_deg")

    bench.send(SetUp("mirror", "yes"))
    bench.set_clock(END_S + 57)
    assert load_settings().value("map65_mirror") is True
    assert not bench.now("mirrored")
    assert bench.now("home_pol_deg") == pytest.approx(before_deg, abs=2)
    assert not any("set Mirror to no" in text for text in bench.said)
