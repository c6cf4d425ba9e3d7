"""Measure emetui against plain baselines in one run, and print a Markdown table. Linux only.

Usage: benchmark.py [core] [lock] [review] [contest] [commands] [app] [who] [contacts] [memory]
[monitor]

The default is all of them, which takes twenty minutes.
Exits with 1 if a target is missed.
"""

import compileall
import os
import sys
import tempfile
import time
from datetime import date, timedelta
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from random import Random
from statistics import median

from bench.process import Terminal, run

EMETUI = [str(Path(sys.executable).with_name("emetui"))]
IMPORTS = [sys.executable, "-c", "import numpy, skyfield.api"]
PATH = ["JO22xe", "FN20qi"]
START = "2026-12-20T20:00Z"
ONE_END = "--{0}-power 500 --{0}-gain 19 --{0}-noise 0.5 --{0}-mast 10 --{0}-horizon 0:5,90:8,180:3"
FULL = f"{ONE_END.format('home')} {ONE_END.format('dx')}".split()
PAGE_DOWN, HOME = "\x1b[6~", "\x1b[1~"
missed = []


def script(name, *args):
    return [sys.executable, str(Path(__file__).with_name("bench") / name), *args]


def report(what, value, unit, *, most=None, least=None):
    met = (most is None or value <= most) and (least is None or value >= least)
    target = f"at most {most:g}" if most else f"at least {least:g}" if least else ""
    print(f"| {what} | {value:.3g} {unit} | {target}{'' if met else ' MISSED'} |", flush=True)
    if not met:
        missed.append(what)


def cpu_ratio(command, baseline, repeats=9):
    """Return the median ratio of two commands' CPU times, run in turns so load hits both alike."""
    return median(run(command).cpu_s / run(baseline).cpu_s for _ in range(repeats))


def core():
    ours = run(script("core.py", "month"))
    plain_s = float(run(script("core.py", "skyfield")).output)
    report(
        "30 days of minutes, against plain Skyfield",
        plain_s / float(ours.output),
        "x faster",
        least=50,
    )
    report("30 days of minutes, memory", ours.peak_mb, "MB", most=150)


def lock():
    one_more = float(run(script("core.py", "one_more")).output)
    report("One more reading after 1,000, in one-day forecasts", one_more, "x", most=20)
    late, heard = "2026-12-20T23:50Z", {}
    for count in (0, 1000, 10_000):
        heard[count] = ["env", f"XDG_DATA_HOME={os.environ['XDG_DATA_HOME']}/{count}"]
        if count:
            run([*heard[count], *script("core.py", "store", str(count))])
    plain, some, many = ([*env, *EMETUI, "now", *PATH, "--start", late] for env in heard.values())
    report(
        "`now` with 1,000 readings from 50 stations, against none",
        cpu_ratio(some, plain),
        "x",
        most=5,
    )
    report("`now` with 10,000 readings, against 1,000", cpu_ratio(many, some, 3), "x", most=10)
    with Terminal([*heard[1000], *EMETUI, "live", *PATH, "--replay", late], "Doppler") as terminal:
        terminal.press("", wait_s=2)
        report(
            "Idle monitor with those 1,000, CPU",
            100 * terminal.press("", wait_s=30) / 30,
            "% of a core",
            most=1,
        )
        terminal.press("H", wait_s=8)
        report("The same with the band's list, memory", terminal.memory_mb("VmHWM"), "MB", most=120)


def review():
    """One station's 120 periods, two minutes apart: each row then rests on all that came before."""
    stored = ["env", f"XDG_DATA_HOME={os.environ['XDG_DATA_HOME']}/review"]
    run([*stored, *script("core.py", "store_pass")])
    now = [*EMETUI, "now", *PATH, "--start", START]
    ratio = cpu_ratio([*stored, *EMETUI, "review", *PATH], now, 5)
    report("`review` of 120 readings, against `now` with none", ratio, "x", most=20)


def contest():
    """Three hours of 70 decodes a minute, from 140 stations."""
    folder = Path(os.environ["XDG_DATA_HOME"], "contest")
    folder.mkdir()
    log = str(folder / "ALL.TXT")
    stored = ["env", *(f"XDG_{kind}_HOME={folder}" for kind in ("CONFIG", "DATA"))]
    live = run([*stored, *script("contest.py", log)])
    what = "A contest's third hour with the band's list open"
    report(f"{what}, CPU", float(live.output), "s a period", most=3)
    report("The same, memory", live.peak_mb, "MB", most=130)
    now_s = median(run([*EMETUI, "now", *PATH, "--start", START]).cpu_s for _ in range(5))
    from_store = run([*stored, *EMETUI, "review", "PA0XYZ@JO22xe"])
    from_log = run([*EMETUI, "review", "PA0XYZ@JO22xe", "--readings", log])
    assert "140 stations" in from_store.output and "140 stations" in from_log.output
    report("`review` of the three hours, against `now`", from_store.cpu_s / now_s, "x", most=100)
    report("The same from their log", from_log.cpu_s / now_s, "x", most=100)


def commands():
    now = [*EMETUI, "now", *PATH, "--start", START]
    report("`now`, against the imports", cpu_ratio(now, IMPORTS), "x", most=1.4)
    windows = [*EMETUI, "windows", *PATH, "--start", START, "--duration"]
    report(
        "`windows` for 30 days, against the imports",
        cpu_ratio([*windows, "30d"], IMPORTS),
        "x",
        most=4,
    )
    report(
        "`now` with a link budget, masts and masks",
        cpu_ratio([*now, *FULL], IMPORTS),
        "x",
        most=1.7,
    )
    report(
        "`windows` for 30 days with them",
        cpu_ratio([*windows, "30d", *FULL], IMPORTS),
        "x",
        most=4,
    )
    growth = cpu_ratio([*windows, "365d"], [*windows, "30d"], 3)
    report("`windows` for a year, against 30 days", growth, "x", most=12.2)
    report("`windows` for a year, memory", run([*windows, "365d"]).peak_mb, "MB", most=150)
    year = run(
        [*EMETUI, "table", *PATH, "--duration", "365d", "--all", "--format", "csv"], keep=False
    )
    report("A year of minutes to CSV, memory", year.peak_mb, "MB", most=150)
    small, large = (
        [*now[:-1], "2026-12-20T23:50Z", "--readings", map65_log(megabytes)]
        for megabytes in (1, 200)
    )
    report("`now` with a MAP65 log of 200 MB, against 1 MB", cpu_ratio(large, small), "x", most=1.5)
    report("`now` with that log, memory", run(large).peak_mb, "MB", most=150)


def map65_log(megabytes):
    """Write a MAP65 log with sessions of 25 kB each, up to the day of START."""
    line = " 144.120  -12  2.6 {:3} -21 {:02}{:02}  CQ {:23}: A  q0\n"
    calls = ("K1ABC FN20", "W5UN EM23")
    minutes = [divmod(minute, 60) for minute in range(21 * 60, 24 * 60)]
    evening = "".join(line.format(40, *clock, call) for clock in minutes for call in calls)
    path = Path(os.environ["XDG_DATA_HOME"], f"{megabytes}.log")
    with path.open("w") as file:
        for back in range(megabytes * 10**6 // len(evening), -1, -1):
            day = date(2026, 12, 20) - timedelta(back)
            file.write(f"\nUTC Date: {day:%Y-%b-%d} 21:00\n{'-' * 78}\n{evening}")
    return str(path)


@cache
def import_calls():
    """Six-character locators in North America, Europe and all over; one in 25 is flagged EME."""
    random, lines = Random(0), []
    for number in range(130_000):
        fields = random.choice(
            ["EM EN FM FN DM DN CN", "JO JN IO IN KO KN KP", "PM QF GG KG OL LL RE"]
        )
        square = random.choice(fields.split()) + f"{random.randrange(100):02}"
        place = square + "".join(random.choices("ABCDEFGHIJKLMNOPQRSTUVWX", k=2))
        lines.append(f"K{number % 10}A{number:X},{place},{'EME' * (number % 25 == 0)},,\n")
    calls = Path(os.environ["XDG_DATA_HOME"], "CALL3.TXT")
    calls.write_text("".join(lines))
    run([*EMETUI, "stations", "import", str(calls)])


def who():
    import_calls()
    now, one = (
        [*EMETUI, "now", *PATH, "--start", START],
        [*EMETUI, "who", PATH[0], "--start", START],
    )
    report("`who` with 130,000 calls, against `now`", cpu_ratio(one, now, 5), "x", most=4)
    weekend = [*one, "--duration", "48h"]
    report("The same for 48 hours", cpu_ratio(weekend, now, 3), "x", most=12)
    report("The same, memory", run(weekend).peak_mb, "MB", most=150)


def contact_log(count):
    """An ADIF log with records of 250 bytes, each with a call of its own."""
    record = (
        "<CALL:8>K{:06}A <GRIDSQUARE:4>FN42 <MODE:4>MFSK <SUBMODE:3>Q65 <RST_SENT:3>-21 "
        "<RST_RCVD:3>-19 <QSO_DATE:8>20261220 <TIME_ON:6>210000 <BAND:2>2m <FREQ:7>144.120 "
        "<STATION_CALLSIGN:6>PA0XYZ <TX_PWR:3>500 <PROP_MODE:3>EME <QTH:14>Somewhere else <EOR>\r\n"
    )
    path = Path(os.environ["XDG_DATA_HOME"], f"{count}.adi")
    with path.open("w", newline="") as file:
        file.writelines(record.format(number) for number in range(count))
    return path


def contacts():
    def cost_of_import(log):
        return run(["env", f"XDG_DATA_HOME={log}.data", *EMETUI, "stations", "worked", log])

    small_log = contact_log(30_000)
    large_log = contact_log(300_000)
    small = cost_of_import(small_log)
    large = cost_of_import(large_log)
    again = cost_of_import(large_log)
    report("Importing 300,000 contacts, against 30,000", large.cpu_s / small.cpu_s, "x", most=11)
    report("The same, CPU", large.cpu_s, "s")
    report("The same, memory", max(large.peak_mb, again.peak_mb), "MB", most=150)


def memory():
    folder = Path(os.environ["XDG_DATA_HOME"])

    def stored_in(name):
        folders = [f"XDG_{kind}_HOME={folder / name}" for kind in ("CONFIG", "DATA")]
        # The note on a learned strength would come out in the middle of the table.
        return ["sh", "-c", 'exec "$@" 2>&1', "sh", "env", *folders, *EMETUI]

    def cost_of_learning(megabytes):
        log = str(folder / f"{megabytes}.txt")
        run(script("long_log.py", log, str(megabytes), "0.1"))
        run([*stored_in(f"{megabytes}MB"), "stations", "home", PATH[0]])
        return run([*stored_in(f"{megabytes}MB"), "stations", "learn", log])

    small = cost_of_learning(20)
    large = cost_of_learning(200)
    assert "5,000 stations" in large.output, large.output
    report("`stations learn` of 200 MB, against 20 MB", large.cpu_s / small.cpu_s, "x", most=11)
    report("The same, CPU", large.cpu_s, "s")
    report("The same, memory", large.peak_mb, "MB", most=150)

    now = ["now", PATH[0], "K2AA@JN01", "--start", START]
    slowing = cpu_ratio([*stored_in("200MB"), *now], [*stored_in("none"), *now], 21)
    report("`now` with 5,000 learned stations, against none", slowing, "x", most=1.1)
    who = [*stored_in("200MB"), "who", "--start", START]
    report("`who` with them, against `now`", cpu_ratio(who, [*stored_in("none"), *now], 3), "x")


def launch_s(command, ready):
    began = time.perf_counter()
    with Terminal(command, ready):
        return time.perf_counter() - began


def page_down_s(terminal, count):
    terminal.press(HOME)
    return median(terminal.press(PAGE_DOWN) for _ in range(count))


def change_in_page_downs(terminal, key, values):
    """From Enter until the new table is drawn and the settings are saved, less idling."""
    ratios = []
    for value in values * 5:
        page_s = page_down_s(terminal, 8)
        terminal.press(key)
        terminal.press(value)
        ratios.append((terminal.press("\r", wait_s=2) - terminal.press("", wait_s=2)) / page_s)
    return median(ratios)


def app():
    ours = [*EMETUI, *PATH, "--start", START]
    launches = [
        launch_s(ours, "to complete") / launch_s(script("bare.py", "empty"), "ready")
        for _ in range(9)
    ]
    report("Launch to a filled table, against an empty app", median(launches), "x", most=1.6)
    with (
        Terminal(script("bare.py", "scroll"), "ready") as bare,
        Terminal(ours, "to complete") as day,
        Terminal([*ours, "--duration", "30d"], "to complete") as month,
    ):
        pages = [[page_down_s(one, 10) for one in (bare, day, month)] for _ in range(11)]
        report(
            "Page down, against a bare ScrollView", median(d / b for b, d, _ in pages), "x", most=2
        )
        longer = median(m / d for _, d, m in pages)
        report("Page down with 30 days, against one day (noise: 0.1)", longer, "x", most=1.1)
        for what, key, values in (("DX", "/", ["EM12", "FN20"]), ("band", "b", ["432", "144"])):
            report(
                f"Change of {what}, in page downs",
                change_in_page_downs(day, key, values),
                "x",
                most=5,
            )
        page_s = page_down_s(day, 10)
        day.press("W", wait_s=1)
        step_s = median(day.press(key, wait_s=0.3) for key in "]]]]][[[[[" * 2)
        report("A step of the map, in page downs", step_s / page_s, "x", most=5)
        month_mb = month.memory_mb("VmHWM")
    report("The app with 30 days, memory", month_mb, "MB", most=120)

    import_calls()
    no_book = ["env", "XDG_DATA_HOME=/nonexistent", *ours]
    launches = [launch_s(ours, "to complete") / launch_s(no_book, "to complete") for _ in range(15)]
    report("Launch with 130,000 calls, against none (noise: 0.1)", median(launches), "x", most=1.1)
    with Terminal(ours, "to complete") as book, Terminal(no_book, "to complete") as none:
        keys = [(book.press(key), none.press(key)) for key in "/K5A1F\x1b" * 30]
    with_book, without = map(median, zip(*keys, strict=True))
    report("Typing a call with 130,000 calls, against none", with_book / without, "x")


def monitor():
    live = [*EMETUI, "live", *PATH, "--band", "10368", "--replay", START]
    with Terminal(live, "Doppler") as terminal:
        terminal.press("", wait_s=2)
        before = terminal.bytes_read
        report("Idle monitor, CPU", 100 * terminal.press("", wait_s=60) / 60, "% of a core", most=1)
        report("Idle monitor, output", (terminal.bytes_read - before) / 60, "bytes/s", most=300)
    grown = memory_growth([*live, "--speed", "3600"], "UTC", 16, 32)
    report("Memory after 48 replayed hours, against 16", grown, "x", most=1.05)
    watch = [*EMETUI, "watch", *PATH, "--replay", START, "--speed", "10000"]
    grown = memory_growth(watch, "FN20qi", 9, 52)
    report("`watch` after a replayed week, against a day", grown, "x", most=1.05)


def memory_growth(command, ready, early_s, further_s):
    with Terminal(command, ready) as terminal:
        terminal.press("", wait_s=early_s)
        early_mb = terminal.memory_mb("VmRSS")
        terminal.press("", wait_s=further_s)
        return terminal.memory_mb("VmRSS") / early_mb


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "CACHE")})
        # emetui turns BLAS's threads off; the baselines get the same advantage.
        os.environ.update(OPENBLAS_NUM_THREADS="1", TERM="xterm-256color", LANG="C.UTF-8")
        # An installed package has its bytecode ready; an editable one may not.
        compileall.compile_dir(Path(find_spec("emetui").origin).parent, quiet=1)
        print("| What | Measured | Target |\n|---|---|---|")
        for part in (core, lock, review, contest, commands, app, who, contacts, memory, monitor):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
    sys.exit(bool(missed))
