#!/usr/bin/env bash
# Try the text commands on Windows Python under Wine. Wine's console cannot show the app.
# Usage: check_wine.sh FOLDER [SOURCE]     Needs Debian's wine and wine64, micromamba and pip.
# FOLDER keeps Python and the wheels for the next run. SOURCE is the checkout to try.
set -euo pipefail
mkdir -p "$1"
work=$(realpath "$1")
source=$(realpath "${2:-$(dirname "$0")/..}")

if [ ! -d "$work/python" ]; then
  MAMBA_ROOT_PREFIX=$work/mamba micromamba create -q -y -p "$work/python" \
    --platform win-64 --override-channels -c conda-forge python=3.12
fi
if [ ! -d "$work/wheels" ]; then
  python3 -m pip install -q --target "$work/wheels" --platform win_amd64 --python-version 3.12 \
    --only-binary :all: "$source"
  rm -rf "$work"/wheels/emetui*
fi

# Wine's own C library lacks functions that numpy calls, so Microsoft's is taken from Python's folder.
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree,mshtml="
wine winecfg -v win10 </dev/null >/dev/null 2>&1
rm -rf "$WINEPREFIX"/drive_c/users/*/AppData/Local/emetui
cd "$work"

# Windows has none of the locale's variables. Wine needs pipes, not files, for Python's output.
python() {
  env -u LANG -u LC_ALL -u LC_CTYPE -u TERM PYTHONPATH="Z:$source;Z:$work/wheels" \
    PYTHONDONTWRITEBYTECODE=1 wine python/python.exe "$@" </dev/null 2>&1 | cat
}

python -c '
import os, subprocess, sys, threading
import icalendar, platformdirs

PATH = "JO22xe FN20qi --start 2026-12-20T21:00"
BOOK = platformdirs.user_config_path("emetui") / "stations.toml"
failed = []

def start(line, **environment):
    command = [sys.executable, "-m", "emetui", *line.split()]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(command, env={**os.environ, **environment}, **pipes)

def finish(process):
    out, err = process.communicate()
    return process.returncode, out, err

def check(what, holds, result):
    print("ok    " if holds else "FAILED", what, "" if holds else ascii(result)[:300], flush=True)
    if not holds:
        failed.append(what)

def prints(line, text, **environment):
    status, out, _ = result = finish(start(line, **environment))
    check(line, status == 0 and text.encode() in out and b"\r\r" not in out, result)
    return out

print(sys.version)
prints(f"now {PATH}", "Doppler +189 Hz")
prints(f"table {PATH} --duration 1h", "21:30")
prints(f"table {PATH} --duration 1h --format csv", "\n2026-12-20T21:30:00Z,")
for line in (f"windows {PATH} --duration 3d", "moon JO22xe --duration 3d"):
    out = prints(f"{line} --format ics", "BEGIN:VCALENDAR\r\n")
    if b"\r\r" not in out:
        check("icalendar reads it", icalendar.Calendar.from_ical(out).walk("VEVENT"), out)
prints("watch JO22xe FN20qi --replay 2026-12-20T21:00 --speed 60 --end 21:03", "21:02")
prints("stations add K1ABC FN42hn", "")
prints("stations list", "K1ABC")

# What a console has: UTF-8, and no LANG.
prints("now 52\N{DEGREE SIGN}N,6\N{DEGREE SIGN}E FN20qi", "52\N{DEGREE SIGN}N", PYTHONIOENCODING="utf-8")

process = start(f"table {PATH} --duration 7d --format csv")
process.stdout.readline()
process.stdout.close()
result = process.stderr.read(), process.wait()
check("a closed pipe", result[1] == 0 and b"emetui:" not in result[0], result)

with BOOK.open("rb") as reader:
    process = start("stations add W5UN EM12")
    draft = BOOK.with_name(".stations.toml.new")
    while not draft.exists() and process.poll() is None:
        pass
    threading.Event().wait(0.5)
result = finish(process)
check("saving a file that is open for a moment", b"W5UN" in BOOK.read_bytes(), result)

with BOOK.open("rb") as reader:
    result = finish(start("stations add KB8RQ EM79"))
check("saving a file that stays open", result[0] == 1 and b"has it open" in result[2], result)
sys.exit(bool(failed))
'
