"""Nothing that was heard is lost: not to a stuck screen, a full disk, a lock or a power cut."""

import errno
import os
import threading
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import IN_PASS, eventually, stored, utc
from support.logs import evening
from support.monitor import Bench
from support.pilot import running

from emetui.core.modes import MODES
from emetui.core.periods.decodes import Decode
from emetui.core.reading import Kind, Reading
from emetui.formats.contact_logs.reader import Contact
from emetui.monitor.events import Edit, Forget
from emetui.store import learned, worked
from emetui.store import readings as store
from emetui.store.book import load_book
from emetui.system import locked

PATH = "PA0XYZ@JO22xe K1ABC@FN42hn --wsjtx 2237"
DAY_FILE = "data/readings/JO22xe/2026-12-20.csv"


def decode(minute, text="CQ K1ABC FN42"):
    return Decode(IN_PASS + 60 * minute, -20, text, 144.12, 2.6, mode=MODES["Q65-60"])


def hear(bench, minute):
    bench.set_clock(IN_PASS + 60 * minute + 55)
    bench.send(decode(minute))
    bench.set_clock(bench.now_s + 1)


def saved_minutes():
    return sorted((key[0] - IN_PASS) / 60 for key in store.load("JO22xe", 0, 2e9).readings)


@contextmanager
def disk(is_full=lambda: True):
    def fsync(_descriptor):
        if is_full():
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with patch("os.fsync", fsync):
        yield


def test_decodes_and_a_contact_are_saved_while_the_screen_is_stuck():
    bench = Bench(PATH)
    is_stuck = threading.Event()
    may_go_on = threading.Event()
    bench.show = lambda *_: (is_stuck.set(), may_go_on.wait())
    screen = threading.Thread(target=bench.monitor.tick)
    screen.start()
    try:
        assert is_stuck.wait(20)
        bench.now_s += 600
        for event in (decode(1), decode(3), Contact("2m", "K1ABC")):
            bench.monitor.receiver.post(event)
        eventually(lambda: saved_minutes() == [1, 3] and worked.calls("2m"))
        # The hang-up comes before the last decode has been worked out.
        bench.monitor.receiver.post(decode(5))
        assert bench.monitor.close() == []
        assert saved_minutes() == [1, 3, 5]
    finally:
        may_go_on.set()
        screen.join()


def test_what_a_full_disk_refused_is_saved_once_it_has_room():
    bench = Bench(PATH)
    with disk():
        for minute in (1, 3, 5):
            hear(bench, minute)
        bench.send(Contact("2m", "K1ABC"))
    assert (saved_minutes(), worked.calls("2m")) == ([], set())
    assert sum("readings" in text and "No space left" in text for text in bench.said) == 1
    bench.set_clock(bench.now_s + 30)
    assert (saved_minutes(), worked.calls("2m")) == ([1, 3, 5], {"K1ABC"})
    assert bench.said[-1] == "What could not be saved before is saved now."


def test_what_is_still_unsaved_is_named_on_the_way_out():
    bench = Bench(PATH)
    with disk():
        for minute in (1, 3, 5):
            hear(bench, minute)
        bench.send(Contact("2m", "K1ABC"))
        lines = bench.monitor.close()
    named = {line.partition(" not saved: ")[0] for line in lines}
    assert named >= {"3 readings", "the contact with K1ABC on 2m"}
    assert all("No space left" in line for line in lines)


MISHAPS = st.lists(
    st.sampled_from(["decode", "decode", "again", "stall", "full", "room", "tick", "restart"]),
    min_size=4,
    max_size=14,
)


@settings(max_examples=20)
@given(mishaps=MISHAPS)
def test_every_decode_is_stored_once_through_stalls_full_disks_and_restarts(
    tmp_path_factory, mishaps
):
    data = tmp_path_factory.mktemp("data")
    is_full = False
    is_stalled = False
    minutes = []
    with patch.dict(os.environ, XDG_DATA_HOME=str(data)), disk(lambda: is_full):
        bench = Bench("PA0XYZ@JO22xe --wsjtx 2237")
        for mishap in ["decode", *mishaps, "restart"]:
            if mishap == "decode":
                minutes.append(2 * len(minutes) + 1)
                bench.now_s = IN_PASS + 60 * minutes[-1] + 55
            if mishap in ("decode", "again"):
                bench.monitor.receiver.post(decode(minutes[-1]))
            elif mishap == "stall":
                is_stalled = not is_stalled
            elif mishap in ("full", "room"):
                is_full = mishap == "full"
            elif mishap == "restart":
                # On a disk that stays full nothing can be kept, only named: see the test above.
                bench.monitor.writer.wait()
                is_full = False
                assert bench.monitor.close() == []
                bench = Bench("PA0XYZ@JO22xe --wsjtx 2237", bench.now_s)
            if not is_stalled:
                bench.set_clock(bench.now_s + 1)
        bench.monitor.close()
    lines = (data / "emetui/readings/JO22xe/2026-12-20.csv").read_text().splitlines()[2:]
    assert sorted(line[11:16] for line in lines) == [f"21:{minute:02}" for minute in minutes]


async def test_keys_work_while_another_program_holds_the_lock(home):
    folder = stored(home, DAY_FILE).parent
    folder.mkdir(parents=True)
    async with running("live PA0XYZ@JO22xe K1ABC@FN42hn") as operator:
        monitor = operator.app.monitor
        sked = monitor.state.view.sked
        with locked(folder, 0):
            monitor.send(Reading(IN_PASS, -20, 144.1, sked.dx, sked.home, Kind.SNR))
            await operator.pilot.press("e")
            await operator.sees("You send second")
            assert saved_minutes() == []
        await operator.settle()
        assert saved_minutes() == [0]


def test_deleting_a_mistyped_reading_leaves_the_pass_that_a_log_taught(emetui, home):
    emetui("stations home PA0XYZ@JO22xe")
    (home / "log").write_text(evening("2026-12-20", [-20, -21, -19, -22]))
    emetui("stations learn log")
    before = learned.passes_of("K1ABC")
    bench = Bench(PATH, utc("2026-12-20T23:04"))
    wrong = Reading(bench.now_s, -2, 144.1, bench.sked.dx, bench.sked.home, Kind.SNR)
    bench.send(wrong)
    bench.send(Forget([wrong]))
    bench.monitor.close()
    assert learned.passes_of("K1ABC") == before != []


def test_forgetting_a_station_beside_a_monitor_is_not_undone(emetui):
    bench = Bench(PATH)
    for minute in (1, 3, 5):
        hear(bench, minute)
    assert emetui("stations forget K1ABC").status == 0
    bench.set_clock(bench.now_s + 900)
    bench.monitor.close()
    assert learned.passes_of("K1ABC") == []

    hear(Bench(PATH, bench.now_s), 23)
    assert [one.decodes for one in learned.passes_of("K1ABC")] == [1]


def test_a_station_added_beside_a_monitor_is_seen(emetui):
    bench = Bench(PATH)
    emetui("stations add W5UN EM23mg")
    bench.set_clock(bench.now_s + 5)
    bench.send(Edit("dx", "W5UN"))
    assert bench.sked.dx.place == "EM23mg"


def test_an_antenna_typed_for_a_home_in_the_book_is_kept(emetui):
    emetui("stations add PA0XYZ JO22xe --pol H")
    emetui("stations home PA0XYZ")
    bench = Bench("FN20qi")
    bench.send(Edit("home_pol", "xpol"))
    bench.monitor.close()
    assert Bench("FN20qi").sked.home.antenna.kind.value == "xpol"


@pytest.mark.parametrize("content", [b"", bytes(300)], ids=["empty", "zeros"])
@pytest.mark.parametrize(
    "name",
    [
        DAY_FILE,
        "data/worked.tsv",
        "data/learned.tsv",
        "data/imported.tsv",
        "config/stations.toml",
        "config/settings.toml",
    ],
)
def test_a_file_wiped_by_a_power_cut_stops_nothing(emetui, home, name, content):
    path = stored(home, name, content)
    assert emetui("stations list").status == 0
    result = emetui("heard JO22xe --start 2026-12-20T21:00")
    assert result.status == 0
    assert (f"{path} is damaged" in result.err) == bool(content)

    bench = Bench(PATH)
    hear(bench, 1)
    bench.send(Contact("2m", "K1ABC"))
    assert bench.monitor.close() == []
    assert any(f"{path} is damaged" in text for text in bench.said) == bool(content)
    (home / "calls").write_text("G4XYZ,IO91,,,\n")
    assert emetui("stations add W5UN EM23").status == emetui("stations import calls").status == 0
    assert (saved_minutes(), worked.calls("2m")) == ([1], {"K1ABC"})
    assert all(map(load_book().find, ["W5UN", "G4XYZ", "K1ABC"]))
    set_aside = [aside.read_bytes() for aside in home.rglob(f"{path.name}.damaged")]
    assert set_aside == ([content] if content else [])
