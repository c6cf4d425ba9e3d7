import gc
import json
import os
import re
import signal
import socket
import subprocess
import sys
import tracemalloc
from contextlib import contextmanager
from itertools import count, cycle
from pathlib import Path

import pytest
from support import COMMAND, IN_PASS, free_port
from support.monitor import Bench
from support.synthetic import status

from emetui.cli.arguments import parse
from emetui.cli.launch import launch_of
from emetui.shack.clock import Clock

PATH = "JO22xe FN20qi --band 432"
REPLAY = "--replay 2026-12-20T21:00"


@contextmanager
def watching(line):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([COMMAND, "watch", *line.split()], **pipes) as child:
        try:
            yield child
        finally:
            child.kill()


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_a_replay_gives_the_tables_rows(emetui, home, kind):
    span = "--start 2026-12-20T21:00 --duration 9h --all --slot 30m"
    table = emetui(f"table {PATH} {span} --format {kind}").out
    with watching(f"{PATH} {REPLAY} --speed 10000 --end 06:00 --format {kind}") as child:
        out, err = child.communicate(timeout=60)
    assert (child.returncode, err, list(home.glob("*/emetui"))) == (0, "", [])
    if kind == "json":
        assert list(map(json.loads, out.splitlines())) == [
            row | {"dx": "FN20qi", "freq_mhz": 432, "turn": turn}
            for row, turn in zip(json.loads(table), cycle(["send", "listen"]))
        ]
    else:
        # The last three columns are newer than watch's own, and so come after them.
        header, *rows = (line.rsplit(",", 3) for line in table.splitlines())
        assert out.splitlines() == [
            f"{header[0]},dx,freq_mhz,turn,contact_chance,dx_sending,mirrored",
            *(
                f"{older},FN20qi,432.0,{turn},{','.join(newer)}"
                for (older, *newer), turn in zip(rows, cycle(["send", "listen"]))
            ),
        ]


def test_a_fast_replay_begins_at_its_own_time_on_a_slow_machine(monkeypatch):
    monkeypatch.setattr("time.monotonic", count().__next__)
    _, args = parse(f"watch {PATH} {REPLAY} --speed 10000".split())
    assert launch_of(args, Clock(), live=True).state.now_s == IN_PASS


def test_it_follows_datagrams():
    port = free_port(socket.SOCK_DGRAM)
    with (
        watching(f"{PATH} {REPLAY} --speed 0 --wsjtx {port}") as child,
        socket.socket(type=socket.SOCK_DGRAM) as sender,
    ):
        assert child.stdout.readline().startswith("2026-12-20 21:00 FN20qi 432 ")
        assert "waiting on port" in child.stderr.readline()
        for datagram in (b"junk", status("K1ABC", "FN42")[:40], status("K1ABC", "FN42")):
            sender.sendto(datagram, ("127.0.0.1", port))
        assert child.stdout.readline().startswith("2026-12-20 21:00 K1ABC 144.12 ")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, "pipe"])
def test_it_ends_cleanly(ending):
    with watching(f"{PATH} {REPLAY} --speed 0") as child:
        child.stdout.readline()
        child.stdout.close() if ending == "pipe" else child.send_signal(ending)
        assert (child.wait(20), child.stderr.read()) == (0, "")


def test_under_nohup_it_survives_a_hang_up():
    command = ["nohup", COMMAND, "watch", *f"{PATH} {REPLAY} --speed 300 --duration 10m".split()]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGHUP)
        assert child.stdout.readlines()[-1].startswith(b"2026-12-20 21:10")


def test_it_needs_a_path(emetui):
    assert emetui("watch").refuses("no home is saved")


def test_a_week_leaves_memory_flat():
    bench, held = Bench(), []
    tracemalloc.start()
    for day in range(7):
        for minute in range(0, 1440, 45):
            bench.set_clock(IN_PASS + 86400 * day + 60 * minute)
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] < 1.2 * held[0]


def test_the_manuals_relay_script(emetui, home):
    (script,) = re.findall(
        "```python\n(.*?)```",
        (Path(__file__).parents[2] / "docs/reference/watch.md").read_text(),
        re.S,
    )
    assert script.count("\n") == 5
    (home / "pinctrl").write_text("#!/bin/sh\necho $4\n")
    (home / "pinctrl").chmod(0o755)
    options = f"{PATH} --home-pol HV --duration 8h"
    with watching(f"{options} {REPLAY} --speed 10000 --format json") as child:
        environment = {**os.environ, "PATH": str(home)}
        levels = subprocess.check_output(
            [sys.executable, "-c", script], stdin=child.stdout, env=environment, text=True
        )
    rows = emetui(f"table {options} --start 2026-12-20T21:00 --format csv").rows
    assert levels.split() == ["dh" if abs(float(row["tx_pol_deg"])) > 45 else "dl" for row in rows]
    assert set(levels.split()) == {"dh", "dl"}
