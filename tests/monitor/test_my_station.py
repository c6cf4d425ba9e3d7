"""The operator's own station is not what the screen looks at."""

import shutil
from contextlib import suppress
from unittest.mock import patch

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import IN_PASS, stored, utc
from support.monitor import EVENING, Bench
from support.synthetic import MAP65_HEADER, map65_line

from emetui.errors import InputError
from emetui.formats.logs import map65
from emetui.formats.values.typed_reading import parse_typed_reading
from emetui.monitor.events import BackToMyStation, Edit, SetUp, Toggle
from emetui.monitor.my_station import ChosenLinks
from emetui.shack.link import LinkState
from emetui.shack.map65 import Map65Decodes
from emetui.shack.rotator import RotatorLink
from emetui.shack.wsjtx_instances import WsjtxStatus
from emetui.store import readings as store
from emetui.store.settings import load_settings

CONTACT = [(t, datagram) for t, datagram in EVENING if t < utc("2026-12-21T17:51:10")]
# As a sound card makes MAP65 log it, whatever the band.
MAP65_LOG = "UTC Date: 2026-Dec-21 17:30\n" + "".join(
    map65_line(f"17{minute}", 30, message) for minute in (36, 44) for message in ("CQ DL1XYZ JO31", "CQ G4XYZ")
)  # fmt: skip
BROWSING = [
    Toggle("swapped"),
    Toggle("live"),
    BackToMyStation(),
    *(Edit("home", text) for text in ("IO91", "UA3XYZ KO85", "JO22xe", "JO22aa")),
    *(Edit("dx", text) for text in ("G4XYZ IO91", "UA3XYZ KO85aa", "KO85", "JO22xe")),
    *(Edit("band", text) for text in ("432", "6m", "144.2")),
    Edit("dx_pol", "V"),
    Edit("start", "+3d"),
    Edit("duration", "1h"),
]


def evening_with(home, keys):
    """What is saved and where the rotator is sent, with each key pressed before its datagram."""
    for folder in ("config", "data"):
        shutil.rmtree(home / folder, ignore_errors=True)
    stored(
        home,
        "config/settings.toml",
        "home = 'PA0XYZ JO22xe'\n[links]\nwsjtx = 2237\nmap65 = 'log'\nrotator = 4533",
    )
    bench = Bench("--duration 10m", CONTACT[0][0])
    bench.send(LinkState("Rotator", "az 0", healthy=True))
    for index, datagram in enumerate(CONTACT):
        for key in (key for at, key in keys if at == index):
            with suppress(InputError):
                bench.send(key)
        if index == len(CONTACT) * 2 // 3:
            bench.monitor.toggle_tracking()
            bench.send(Map65Decodes(map65.parse_log(MAP65_LOG, 0, 2e9, bench.now_s).sessions))
        bench.receive([datagram])
    tracked = bench.monitor.rotator.tracking
    with patch.object(RotatorLink, "close"):
        bench.monitor.close()
    saved = load_settings()
    files = {
        path.relative_to(home): path.read_text() for path in home.glob("data/**/readings/**/*.csv")
    }
    return files, tracked, saved.home.place, saved.text("last", "band")


def test_no_sequence_of_browsing_keys_changes_what_is_saved_or_where_the_rotator_is_sent(home):
    expected = evening_with(home, [])
    (text,) = expected[0].values()
    assert all(word in text for word in ("miss", "report", "DL1XYZ")) and "G4XYZ" not in text
    assert (expected[1].locator, *expected[2:]) == ("JO22xe", "JO22xe", "144.12")

    @settings(max_examples=8)
    @example([(len(CONTACT) // 2, key) for key in BROWSING[:1]])
    @example([(len(CONTACT) // 2, Edit("band", "432"))])
    @example([(len(CONTACT) // 2, Edit("dx", "G4XYZ IO91"))])
    @given(
        st.lists(
            st.tuples(st.integers(0, len(CONTACT) - 1), st.sampled_from(BROWSING)),
            min_size=3,
            max_size=12,
        )
    )
    def holds(keys):
        assert evening_with(home, keys) == expected

    holds()


def test_a_glance_at_another_band_leaves_no_readings_there():
    bench = Bench("JO22xe K1ABC@FN20qi --map65 log")
    log = MAP65_HEADER + map65_line("2056", 30) + map65_line("2058", 32)
    bench.send(Map65Decodes(map65.parse_log(log, 0, 2e9, IN_PASS).sessions))
    for band in ("2m", "432", "2m"):
        bench.send(Edit("band", band))
        bench.set_clock(bench.now_s + 1)
        assert [one.band for one in bench.sked.readings] == ["2m"] * 4


def test_map65s_lines_from_before_a_change_of_band_stay_with_the_old_one():
    bench = Bench("JO22xe K1ABC@FN20qi --map65 log")
    log = MAP65_HEADER + map65_line("2056", 30)
    bench.send(Map65Decodes(map65.parse_log(log, 0, 2e9, IN_PASS).sessions))
    bench.set_clock(IN_PASS)
    bench.send(SetUp("band", "432"))
    bench.send(
        Map65Decodes(map65.parse_log(log + map65_line("2102", 50), 0, 2e9, IN_PASS).sessions)
    )
    bench.set_clock(IN_PASS + 180)
    assert {(one.t - IN_PASS, one.band) for one in bench.sked.readings} == {
        (-240, "2m"),
        (120, "70cm"),
    }


def test_a_reading_typed_with_the_stations_swapped_is_still_mine():
    bench = Bench("JO22xe FN20qi")
    bench.send(Toggle("swapped"))
    bench.send(parse_typed_reading("-21 dB", IN_PASS, bench.state.my_sked))
    (reading,) = store.load("JO22xe", 0, 2e9).readings.values()
    assert reading.station.place == "FN20qi" and not store.load("FN20qi", 0, 2e9).readings


def opened(line, command=""):
    bench = Bench(line, command=command)
    bench.monitor.close()
    return bench


def test_a_pasted_example_does_not_outlast_the_operators_own_home(emetui):
    opened("JO22xe FN20qi")
    assert emetui("stations home").out == "JO22xe\n"
    opened("IO91wm FN20qi --home-pol xpol")
    assert emetui("stations home").out == "IO91wm\n"
    assert (str(opened("").sked.home.antenna), opened("").sked.home.locator) == ("xpol", "IO91wm")

    emetui("stations home JN58")
    assert opened("JO22xe FN20qi").state.mine.home.text == "JN58"
    assert (emetui("stations home").out, opened("").sked.home.place) == ("JN58\n", "JN58")


def test_the_antennas_on_the_command_line_survive_the_first_run():
    bench = Bench("--home-pol xpol --dx-pol V", command="")
    bench.send(Edit("home", "IO91wm"))
    bench.send(Edit("dx", "FN20qi"))
    bench.monitor.close()
    for sked in (bench.sked, opened("").sked):
        assert (str(sked.home.antenna), str(sked.dx.antenna)) == ("xpol", "V")


def test_wsjtx_knows_better_than_a_home_that_was_only_looked_from():
    opened("JO22xe FN20qi")
    bench = Bench("--wsjtx 2237")
    bench.send(WsjtxStatus(band="144.120", own_grid="IO91wm", own_call="G4XYZ"))
    bench.monitor.close()
    assert load_settings().text("home") == "G4XYZ IO91wm" == bench.state.query.home.text


def test_with_no_home_the_one_station_given_to_live_is_home():
    query = opened("PA0XYZ@JO22xe", "live").state.query
    assert (query.home.text, query.dx.name) == ("PA0XYZ@JO22xe", None)


@pytest.mark.parametrize(
    ("command", "options", "expected"),
    [
        ("live", "", ("2237", "", "4533")),
        ("", "", ("2237", "", "4533")),
        ("watch", "", ("2237", "", "")),
        ("live", "--wsjtx off --map65 log --rotator 4534", ("", "log", "4534")),
    ],
)
def test_an_option_goes_before_a_saved_link_and_is_not_saved(home, command, options, expected):
    stored(home, "config/settings.toml", "[links]\nwsjtx = 2237\nrotator = '4533'")
    assert opened(f"JO22xe FN20qi {options}", command).state.chosen_links == expected
    assert [load_settings().text("links", link) for link in ChosenLinks._fields] == [
        "2237",
        "",
        "4533",
    ]


def test_no_link_is_on_until_it_is_chosen_and_a_bad_one_is_refused(home, emetui):
    assert not opened("JO22xe FN20qi", "live").state.links
    stored(home, "config/settings.toml", "[links]\nwsjtx = '99999'")
    assert emetui("watch JO22xe FN20qi").refuses("settings.toml line 2", "not HOST:PORT")


def test_a_missing_noise_figure_gets_a_stated_default(emetui):
    command = "now JO22xe FN20qi --start 2026-12-20T21:00 --format csv --home-power 500 --home-gain 20 --dx-power 500 --dx-gain 20 --dx-noise 0.5"
    assumed = emetui(command)
    assert (
        assumed.rows == emetui(command, "--home-noise", "1").rows and assumed.rows[0]["home_snr_db"]
    )
    assert assumed.err == "A noise figure of 1 dB is assumed for JO22xe.\n"


def test_a_saved_margin_stands_in_only_until_something_is_heard(home, emetui):
    (home / "heard").write_text(
        "utc,snr_db\n" + "".join(f"2026-12-20 20:5{minute},-26\n" for minute in (4, 6, 8))
    )
    command = "now JO22xe FN20qi --band 432 --start 2026-12-20T21:00 --format csv"
    expected = emetui(f"{command} --margin 3").rows, emetui(f"{command} --readings heard").rows
    stored(home, "config/settings.toml", "margin = 3")
    assert (emetui(command).rows, emetui(f"{command} --readings heard").rows) == expected
