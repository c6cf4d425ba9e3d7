"""Nothing that the operator has stored is ever lost."""

import errno
import os
import shutil
import subprocess
import sys

import pytest
from support import DATA, FN20QI, IN_PASS, JO22XE, stored
from support.monitor import Bench
from support.synthetic import ionex

from emetui.core.reading import Reading
from emetui.errors import EmetuiError
from emetui.formats.ionosphere import maps
from emetui.formats.tables.entries import Entry
from emetui.monitor.events import Remember
from emetui.store import cache, directory
from emetui.store import readings as store
from emetui.store.book import load_book
from emetui.store.exports import Export
from emetui.store.settings import load_settings, save_settings

WRITE = """
import os, sys
from emetui.core.reading import Reading
from emetui.core.station import Station
from emetui.formats.tables.entries import Entry
from emetui.store import book, directory, readings, settings
def write(kind, n):
    entry = Entry(f"K{n}AA", "FN42", {})
    if kind == "book": book.add_entry(entry)
    if kind == "imported": directory.merge([entry._replace(call=f"W{n}AA")])
    if kind == "settings": settings.save_settings({("home_pol", ["2m", "6m"][n % 2]): str(n)})
    if kind == "readings":
        readings.save([Reading(1797800400.0 + n, 1.0, 144.1, station=Station(0, 0), home=Station(52.1875, 5.958333))])
"""
KINDS = ["book", "imported", "settings", "readings"]
HEARD = Reading(IN_PASS, 45.0, 144.1, station=FN20QI, home=JO22XE)


def kept():
    found = store.load("JO22xe", 0, 2e9)
    return [one[:3] for key, one in found.readings.items() if key not in found.deleted]


def python(code):
    return subprocess.Popen([sys.executable, "-c", WRITE + code], stderr=subprocess.PIPE, text=True)


@pytest.fixture
def files(home):
    """Format 1 as released; gives a function that reads all the files back."""
    for kind in ("config", "data"):
        shutil.copytree(DATA / "format-1" / kind, home / kind / "emetui")
    return lambda: {path: path.read_bytes() for path in home.glob("*/emetui/**/[!.]*.*")}


def test_format_1_opens_whole(files, emetui):
    settings, book = load_settings(), load_book()
    assert [settings.text("home"), settings.text("home_pol", "70cm"), settings.value("bell")] == [
        "JO22xe",
        "V",
        True,
    ]
    assert settings.texts("last", "recent") == ["K1ABC", "FN20qi"]
    assert book.find("K1ABC") == (
        "K1ABC",
        "FN42hn",
        {"min_el": "5", "notes": "4 x 12 él", "2m.pol": "V", "1.25m.gain": "19dBd"},
    )
    assert book.find("W5UN") == ("W5UN", "EM23", {"notes": "EME", "2m.pol": "xpol"})
    assert kept() == [(IN_PASS, 45, 144.116)]
    assert (
        emetui("now K1ABC --start 2026-12-20T21:00 --format csv").rows[0]["tec_source"]
        == "climate + lock"
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("moment", ["fsync", "replace"])
def test_a_kill_during_a_write(files, kind, moment):
    before = files()
    killed = python(f"os.{moment} = lambda *_: os.kill(os.getpid(), 9)\nwrite('{kind}', 7)")
    killed.communicate()
    assert (killed.returncode, files()) == (-9, before)
    assert python(f"write('{kind}', 7)").communicate() == (None, "")
    assert files() != before


@pytest.mark.parametrize("kind", KINDS)
def test_a_full_disk(files, kind):
    """The kernel itself refuses the write, part of the way through."""
    before = files()
    full = python(
        f"import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (40, 40))\nwrite('{kind}', 7)"
    )
    assert "EmetuiError: cannot save" in full.communicate()[1]
    assert files() == before


def test_a_read_only_disk(files, emetui, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    before = files()
    monkeypatch.setattr(os, "fsync", refuse)
    result = emetui("stations add G4XYZ IO91")
    assert (result.status, files()) == (1, before)
    assert "Read-only file system; it is unchanged" in result.err


def test_two_instances_at_once():
    writers = [
        python(f"for n in range({first}, 30, 2):\n for k in {KINDS}: write(k, n)")
        for first in (0, 1)
    ]
    assert [writer.communicate()[1] for writer in writers] == ["", ""]
    assert len(list(load_book().starting_with())) == 60
    assert len(kept()) == 30
    assert [load_settings().text("home_pol", band) for band in ("2m", "6m")] == ["28", "29"]


@pytest.mark.parametrize(
    ("name", "text", "command", "words"),
    [
        ("config/settings.toml", "# mine\nhome = JO22xe\n", "home JO33", "line 2"),
        (
            "config/settings.toml",
            "# margin\n\nmargin = 'lots'\n",
            "home JO33",
            "line 3: margin 'lots'",
        ),
        (
            "config/settings.toml",
            "\nmargni = 3\n",
            "home JO33",
            "line 2: 'margni' is not a setting",
        ),
        ("config/settings.toml", "format = 2\nnew = 1\n", "home JO33", "format 2"),
        (
            "config/stations.toml",
            "[W1AW]\nplace='FN31'\n[K1AB]\nplace='FN99zz'\n",
            "add K1AB FN99",
            "line 4",
        ),
        ("config/stations.toml", "format = 2\n", "add G4XYZ IO91", "upgrade emetui"),
        ("data/imported.tsv", "# emetui imported stations, format 2\n", "import list", "format 2"),
        (
            "data/imported.tsv",
            "# emetui imported stations, format 1\nK1\n",
            "import list",
            "line 2",
        ),
    ],
)
def test_a_mistake_or_a_newer_format_is_reported_and_left(home, emetui, name, text, command, words):
    (home / "list").write_text("G4XYZ,IO91,,,")
    path = stored(home, name, text)
    assert emetui(f"stations {command}").refuses(path.name, words)
    assert path.read_text() == text


@pytest.mark.parametrize(
    "mistake",
    [
        "place='FN99zz'",
        "place='FN42",
        "place='FN42'\n[K1AB.2m\n",
        "plaec='FN42'",
        "place='FN42'\nPlace='FN43'",
    ],
)
def test_a_mistake_stops_only_what_needs_that_entry(home, emetui, mistake):
    stored(
        home,
        "config/stations.toml",
        f"[W1AW]\nplace='FN31'\n[K1AB]\n{mistake}\n[W5UN]\nplace='EM23'\n",
    )
    assert emetui("now W1AW W5UN").status == 0
    assert emetui("now JO22 K1AB").refuses("stations.toml line")
    listed = emetui("stations list --format csv")
    assert [row["call"] for row in listed.rows] == ["W1AW", "W5UN"]
    assert listed.err.startswith("K1AB is left out: ")


def test_newer_readings_are_left(home, emetui):
    path = stored(home, "data/readings/JO22xe/2026-12-20.csv", "# emetui readings, format 5\n")
    with pytest.raises(EmetuiError, match="format 5"):
        store.save([HEARD])
    assert "format 5" in emetui("now JO22xe FN20qi --start 2026-12-20T21:00").err
    assert path.read_text() == "# emetui readings, format 5\n"


def test_format_1_readings_migrate_whole(files, home, emetui):
    command = "table JO22xe K1ABC --start 2026-12-20T21:00 --duration 5m --format csv"
    before, old = emetui(command).rows, stored(home, "data/readings/JO22xe-FN42hn.csv").read_bytes()
    store.save([HEARD._replace(t=0.0)])
    assert emetui(command).rows == before and not list(home.glob("data/emetui/readings/*.csv"))
    assert stored(home, "data/readings/format-1/JO22xe-FN42hn.csv").read_bytes() == old
    assert len(store.load("JO22xe", 0, 2e9).deleted) == 1 and (IN_PASS, 45, 144.116) in kept()


def test_format_2_opens_whole_and_a_bad_line_costs_only_itself(home):
    text = (DATA / "format-2/JO22xe/2026-12-20.csv").read_text() + "2026-12-20T21:09:00Z,snr,na\n"
    path = stored(home, "data/readings/JO22xe/2026-12-20.csv", text)
    assert [one[1] for one in kept()] == [-21, -27.6, -17, 45, -19]
    assert "line 9 cannot be read" in store.load("JO22xe", 0, 2e9).notes[0]
    store.save([HEARD])
    title, _header, *lines = path.read_text().split("\n")
    assert title.endswith("format 4") and lines[:-2] == text.split("\n")[2:-1]
    assert [one[1] for one in kept()] == [-21, -27.6, -17, 45, -19, 45]
    assert store.load("JO22xe", 0, IN_PASS - 86400).readings == {}


def test_format_4_opens_whole_and_is_what_is_written(home):
    sample = DATA / "format-4/JO22xe/2026-12-20.csv"
    path = stored(home, "data/readings/JO22xe/2026-12-20.csv", sample.read_text())
    readings = list(store.load("JO22xe", 0, 2e9).readings.values())
    assert [(one.value, one.doing and one.doing.value) for one in readings] == [
        (-21, "cq"),
        (-30.9, None),
        (-17, None),
        (-19, "report"),
        (-20, "done"),
    ]
    assert (readings[0].mode.label, readings[1].mode) == ("Q65-60A", None)
    path.unlink()
    store.save(readings)
    assert path.read_text() == sample.read_text()


def test_format_3_opens_whole(home, emetui):
    shutil.copytree(DATA / "format-3/JO22xe", stored(home, "data/readings/JO22xe"))
    stored(home, "config/settings.toml", (DATA / "format-3/settings.toml").read_text())
    readings = store.load("JO22xe", 0, 2e9).readings.values()
    assert [(one.value, one.vague_s, one.is_worked) for one in readings] == [
        (-21, 0, False),
        (-17, 240, False),
        (-19, 0, True),
    ]
    settings = load_settings()
    assert [settings.text("links", link) for link in ("wsjtx", "map65", "rotator")] == [
        "2237",
        "/mnt/shack/map65_rx.log",
        "127.0.0.1:4533",
    ]
    rig = "--home-pol xpol --home-power 800 --home-gain 19dBd --home-noise 0.6 --home-mast 12"
    command = (
        "K1ABC@FN42 --dx-power 500 --dx-gain 18 --dx-noise 1 --start 2027-01-17T20:00 --format csv"
    )
    as_saved = emetui(f"now {command}").rows
    stored(home, "config/settings.toml", "")
    assert as_saved == emetui(f"now JO22xe {command} {rig}").rows and as_saved[0]["home_snr_db"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_hand_edited_settings_are_read_and_keep_their_comments(home, encoding):
    text = "# Zoë's\r\n  HOME = ' jo22xe ' # the shack\r\n\r\nMargin = 3,5\r\nbell = TRUE\r\n[Last]\r\ndx='EM12'\r\n"
    path = stored(home, "config/settings.toml", text.encode(encoding))
    assert (load_settings().text("home"), load_settings().value("bell")) == ("jo22xe", True)
    save_settings({("home",): "JO33", ("last", "dx"): "FN20", ("theme",): "light"})
    assert load_settings().values == {
        ("home",): "JO33", ("margin",): "3,5", ("bell",): "True", ("theme",): "light", ("last", "dx"): "FN20",
    }  # fmt: skip
    kept = "# Zoë's".encode("cp1252" if encoding == "cp1252" else "utf-8")
    assert kept in path.read_bytes() and b"# the shack" in path.read_bytes()


def test_a_hand_written_entry_is_changed_in_place(home, emetui):
    path = stored(
        home, "config/stations.toml", "[k1abc] # Joe\nplace='FN42'\n[k1abc.144]\npol='V' # new\n"
    )
    assert emetui("stations add K1ABC FN42hn --band 2m --pol H").status == 0
    assert load_book().find("K1ABC") == ("K1ABC", "FN42hn", {"2m.pol": "H"})
    assert "# Joe" in path.read_text() and "# new" in path.read_text()


def test_a_deleted_reading_is_not_brought_back_by_a_log():
    store.save([HEARD], store.Action.DELETE)
    store.save([HEARD])
    assert kept() == []
    store.save([HEARD], store.Action.REVIVE)
    store.save([HEARD._replace(value=-45.0)])
    assert kept() == [(IN_PASS, -45, 144.1)]


def test_a_map_is_parsed_once_and_a_damaged_cache_rebuilds_itself(home, monkeypatch):
    parsed, parse = [], maps.parse_map
    monkeypatch.setattr(maps, "parse_map", lambda *args: parsed.append(1) or parse(*args))
    assert [cache.parsed_file(ionex(), "f").vtec_tecu.mean() for _ in range(2)] == [20, 20]
    assert len(parsed) == 1
    (path,) = home.glob("cache/**/*.npz")
    for damaged in (b"", path.read_bytes()[:900], path.read_bytes().replace(b"\xa0A", b"\xa0B")):
        path.write_bytes(damaged)
        assert cache.parsed_file(ionex(), "f").vtec_tecu.mean() == 20
    cache.flux_path().write_text('{"observed": [')
    assert (len(parsed), cache.load_flux().observed) == (4, {})


def test_the_cache_is_bounded(home, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 15_000)
    for day in range(10, 20):
        cache.store_download(maps.parse_map(ionex(f"2026-12-{day}"), "f"))
    assert 5000 < sum(path.stat().st_size for path in home.glob("cache/**/*.npz")) <= 15_000


@pytest.mark.parametrize(
    "prefix", ["", "A", "A1A", "K", "K1", "K10", "K1A\t", "K99A", "L", "Z9Z", "ZZ"]
)
def test_imported_calls_are_found_by_any_beginning(prefix):
    calls = ["A1A", "Z9Z", *(f"K{number}A" for number in range(100))]
    directory.merge(Entry(call, "FN42", {}) for call in calls)
    expected = sorted(call for call in calls if f"{call}\t".startswith(prefix))
    assert [entry.call for entry in directory.starting_with(prefix)] == expected


BOOK = """format = 1
# My stations

[K1ABC]
place = "FN42"
[K1ABC.2m]
pol = "V"

# Ask first
[W5UN]
place = "EM23"
# Gone QRT?
[k1abc.70cm]
pol = "H"
"""


def test_removing_a_station_leaves_every_line_of_comment(home, emetui):
    path = stored(home, "config/stations.toml", BOOK)
    assert emetui("stations remove K1ABC").status == 0
    assert path.read_text() == (
        'format = 1\n# My stations\n\n# Ask first\n[W5UN]\nplace = "EM23"\n# Gone QRT?\n'
    )


@pytest.mark.parametrize("change", ["--min-el 5", "--band 2m --power 5", "--band 6m --pol H"])
def test_a_comment_stays_above_its_station(home, emetui, change):
    path = stored(home, "config/stations.toml", BOOK)
    before = load_book().find("K1ABC").details
    assert emetui(f"stations add K1ABC {change}").status == 0
    assert emetui(f"stations add W5UN {change}").status == 0
    assert "# Ask first\n[W5UN]" in path.read_text()
    assert "# Gone QRT?\n[k1abc.70cm]" in path.read_text()
    added = load_book().find("W5UN").details
    assert added and load_book().find("K1ABC").details == {**before, **added}


@pytest.mark.parametrize("way", ["after a while", "with the next change", "at the end"])
def test_a_setting_that_failed_to_save_is_tried_again(home, way):
    bench = Bench()
    path = stored(home, "config/settings.toml", "half typed")
    bench.send(Remember({("theme",): "light"}))
    bench.set_clock(bench.now_s + 60)
    assert sum("line 1" in text for text in bench.said) == 1

    path.write_text("bell = true\n")
    if way == "at the end":
        assert bench.monitor.close() == []
    elif way == "after a while":
        bench.set_clock(bench.now_s + 60)
    else:
        bench.send(Remember({("ascii",): True}))
    assert (load_settings().text("theme"), load_settings().value("bell")) == ("light", True)


def test_an_export_is_whole_or_absent(home):
    def pieces():
        yield b"half"
        assert not (home / "table.csv").exists()
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.raises(EmetuiError, match="was not saved: No space left"):
        Export("table.csv").write(pieces())
    assert not list(home.iterdir())

    first = Export("table.csv")
    second = Export("table.csv")
    first.write([b"first"])
    with pytest.raises(EmetuiError, match="was not saved: File exists"):
        second.write([b"second"])
    assert [path.read_text() for path in home.iterdir()] == ["first"]


def test_a_file_that_can_be_read_but_not_edited_is_named_and_left(home, emetui):
    text = b'[K1ABC]\nplace =\xa0"FN42hn"\n'
    path = stored(home, "config/stations.toml", text)
    assert emetui("stations add W5UN EM23").refuses("stations.toml is unchanged", "line 2")
    assert path.read_bytes() == text
