"""A dial that is not the frequency on the air: a transverter's IF, or 0 with no rig control."""

import shutil
import struct

import pytest
from support import DATA, IN_PASS, eventually, utc
from support.logs import evening
from support.monitor import Bench
from support.synthetic import MAP65_HEADER, _datagram, decode, map65_line, status

import emetui as package
from emetui.formats.values.transverters import parse_transverters
from emetui.monitor.links import RunningLinks
from emetui.monitor.my_station import ChosenLinks
from emetui.shack.clock import Clock
from emetui.shack.map65 import Map65Decodes
from emetui.store import worked
from emetui.store.settings import load_settings, save_settings, settings_path

ON_28 = (DATA / "faults/dial-if-28.txt").read_text()
ON_0 = (DATA / "faults/dial-zero.txt").read_text()
ON_144 = ON_28.replace(" 28.120", "144.120")
AT = "--start 2026-12-20T23:08Z"
COMMANDS = [
    f"now K1ABC@FN42 {AT} --format csv --readings",
    f"table K1ABC@FN42 {AT} --duration 2m --format csv --readings",
    f"heard {AT} --format csv --readings",
    "review --format csv --readings",
    "stations learn",
]


@pytest.fixture
def run(emetui, home):
    """Run a command on a log, with nothing learned before. Return its output and the book."""
    emetui("stations home PA0XYZ@JO22xe")

    def on(log, command, options=""):
        shutil.rmtree(home / "data", ignore_errors=True)
        (home / "log").write_text(log)
        result = emetui(f"{command} log {options}")
        assert result.status == 0, result.err
        return result, emetui("stations list --format csv").out

    return on


def said(result):
    return " ".join((result.out + result.err).split())


@pytest.mark.parametrize(
    ("dial_mhz", "rf_mhz"),
    [
        (28.12, 144.12),
        (29.5, 145.5),
        (144.200001, 10368.200001),
        (145.9, 10369.9),
        (146.1, 2320.1),
        (432.05, 1296.0512),
        (14.076, 14.076),
        (50.2, 50.2),
        (0, 0),
    ],
)
def test_a_dial_is_moved_once_by_the_transverter_that_it_is_on(dial_mhz, rf_mhz):
    texts = ["28=144", "144 = 10368 MHz", "146=2320", "432,1=1296,1012"]
    assert parse_transverters(texts).rf_mhz(dial_mhz) == rf_mhz


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("log", "band", "options", "true_dial"),
    [
        (ON_28, "2m", "--if 28=144 --if 144=10368", "144.120"),
        (ON_144, "3cm", "--if 28=144 --if 144=10368", "10368.120"),
        (ON_0, "432.12", "", "432.120"),
    ],
    ids=["28", "144", "0"],
)
def test_a_log_reads_as_if_it_had_the_true_dial(run, command, log, band, options, true_dial):
    expected, expected_book = run(ON_28.replace("28.120", true_dial), command, f"--band {band}")
    result, book = run(log, command, f"--band {band} {options}")
    # `heard` lists a station's dial only where the log has one.
    wanted = expected.out.replace(",432.12,1012.0,", ",,1012.0,")
    assert result.out.startswith(wanted) and book == expected_book
    assert result.out != run(ON_28, command, f"--band {band}")[0].out
    assert "--if" not in said(result)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("log", "band", "option"),
    [(ON_28, "2m", "--if 28=144"), (ON_144, "3cm", "--if 144=10368")],
    ids=["28", "144"],
)
def test_a_log_that_seems_to_hold_an_if_names_the_option(run, command, log, band, option):
    assert said(run(log, command, f"--band {band}")[0]).count(option) == 1


def test_a_log_of_several_bands_needs_no_transverter(run):
    log = evening("2026-12-20", [-9], "CQ W2HF FN31", mhz=14.076, mode="JT65") + ON_144
    log += evening("2026-12-20", [-9], "CQ W2HF FN31", mhz=28.074, mode="FT8")
    log += evening("2026-12-20", [-20], clock="23:30", mhz=1296.1)
    for band in ("6m", "2m", "23cm"):
        assert "--if" not in said(run(log, "stations learn", f"--band {band}")[0])


@pytest.mark.parametrize("name", ["all-jtdx.txt", "mshv-ALL_2026_12.TXT", "all-old-french.txt"])
@pytest.mark.parametrize(
    ("mhz", "khz", "option"), [("28.125", "28125", "28=144"), ("0", "0", None)]
)
def test_every_programs_log_is_read_so_by_a_script(home, name, mhz, khz, option):
    def snr_db(text, **more):
        (home / "log").write_text(text, "utf-8")
        path = "PA0XYZ@JO22xe", "K1ABC@FN20qi", 144.125
        when = {"start": "2026-12-20 21:08", "duration": "1m"}
        return package.predict(*path, **when, readings="log", **more).home_snr_db.tolist()

    true = (DATA / "faults" / name).read_text("utf-8")
    moved = true.replace("144.125", mhz).replace("144125", khz)
    assert moved != true and snr_db(moved, if_=option) == snr_db(true)


def test_the_setting_counts_is_named_and_gives_way_to_the_option(run):
    shutil.copy(DATA / "format-4/settings.toml", settings_path())
    save_settings({("theme",): "light"})
    assert load_settings().transverters.pairs_mhz == ((28, 144), (144, 10368))
    for command in (COMMANDS[0], "stations learn"):
        assert "settings.toml: if 28=144 and 144=10368" in said(run(ON_28, command)[0])
    assert ",3cm," in run(ON_144, "stations learn")[1]
    assert ",2m," in run(ON_144, "stations learn", "--if off")[1]
    assert ",70cm," in run(ON_28, "stations learn", "--if 28=432")[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--if 28", "give IF=RF in MHz"),
        ("--if 144=28", "its RF '28' is out of range"),
        ("--if 10m=2m", "its IF '10m' is not a number"),
        ("--if 144=1296 --if 144=10368", "two transverters have an IF of 144"),
    ],
)
def test_a_wrong_transverter_is_refused(emetui, options, cause):
    assert emetui(f"now JO22xe FN42 {options}").refuses(cause)


def test_a_wrong_setting_is_refused_with_its_line(emetui):
    settings_path().parent.mkdir(parents=True)
    settings_path().write_text('home = "JO22xe"\nif = "28"\n')
    result = emetui("stations learn", DATA / "faults/dial-if-28.txt")
    assert result.refuses("settings.toml line 2", "IF=RF")


def test_a_logbook_is_moved_only_by_the_option(emetui, home):
    save_settings({("if",): "28=144"})
    (home / "log.adi").write_text("<call:5>K1ABC<band:3>10m<freq:9>28.121500<eor>")
    emetui("stations worked log.adi")
    assert worked.bands_by_call() == {}
    emetui("stations worked log.adi --if 28=144")
    assert worked.bands_by_call() == {"K1ABC": "2m"}


def logged(call, freq_hz):
    head = _datagram(5, "WSJT-X", "qIBss", 2461395, 0, 1, call, "FN42")
    return head + struct.pack(">Q", freq_hz)


@pytest.mark.parametrize(
    ("dial_mhz", "options", "rf_mhz", "band"),
    [
        (28.12, "--if 28=144", 144.12, "2m"),
        (144.2, "--if 144=10368", 10368.2, "3cm"),
        (0, "--band 432.07", 432.07, "70cm"),
    ],
)
def test_wsjtx_is_followed_on_the_true_band(dial_mhz, options, rf_mhz, band):
    t = utc("2026-12-20T23:00")
    bench = Bench(f"PA0XYZ@JO22xe K1ABC@FN42 --wsjtx 2237 {options}", now_s=t)
    bench.receive(
        [
            (t + 1, status("K1ABC", "FN42", mhz=dial_mhz)),
            (t + 55, decode(t, -19, "CQ K1ABC FN42")),
            (t + 58, logged("K1ABC", round(dial_mhz * 1e6) + 1500)),
        ]
    )
    assert [(one.value, one.freq_mhz) for one in bench.sked.readings] == [(-19, rf_mhz)]
    assert bench.state.mine.dial_mhz == rf_mhz
    assert worked.bands_by_call() == {"K1ABC": band}
    assert not any("--if" in text for text in bench.said)


def test_the_adif_of_a_logged_contact_is_on_the_true_band():
    bench = Bench("JO22xe FN42 --wsjtx 2237 --if 144=10368")
    adif = "<call:5>K1ABC <band:2>2m <freq:10>144.201500 <eor>"
    bench.receive([(IN_PASS, _datagram(12, "WSJT-X", "s", adif))])
    assert worked.bands_by_call() == {"K1ABC": "3cm"}


def test_the_link_names_the_option():
    bench = Bench("JO22xe FN42 --wsjtx 2237")
    bench.receive([(IN_PASS, status(mhz=28.12)), (IN_PASS + 1, status(mhz=28.13))])
    assert "--if 28=144" in bench.state.links["WSJT-X"].hint
    assert sum("--if 28=144" in text for text in bench.said) == 1

    bench = Bench("JO22xe FN42 --wsjtx 2237 --band 3cm")
    bench.receive([(IN_PASS, status(mhz=144.2))])
    assert any("--if 144=10368" in text for text in bench.said)


def test_map65_is_read_on_the_true_band(run, home):
    log = MAP65_HEADER + map65_line("2056", 10, "CQ K1ABC FN20")
    result, book = run(log, "stations learn", "--if 144=1296")
    assert ",23cm," in book and "sound-card" not in said(result)

    reports = []
    links = RunningLinks({}, parse_transverters("144=1296"), Clock(lambda: IN_PASS), reports.append)
    links.run(ChosenLinks(map65="log"))
    try:
        eventually(lambda: reports)
        with (home / "log").open("a") as file:
            file.write(map65_line("2058", 30, mhz=144.117))
        eventually(lambda: sum(isinstance(one, Map65Decodes) for one in reports) == 2)
    finally:
        links.close()
    (session,) = [one for one in reports if isinstance(one, Map65Decodes)][-1].sessions
    assert [one.freq_mhz for one in session] == [1296.116, 1296.117]
