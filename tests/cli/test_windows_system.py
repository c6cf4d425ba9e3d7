"""Windows' ways with streams and files, as seen under Wine and imitated here.

scripts/check_wine.sh tries the same on Windows' own Python.
"""

import errno
import io
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from icalendar import Calendar
from support import COMMAND, stored

from emetui import system
from emetui.cli.main import main
from emetui.shack.clock_check import clock_hint
from emetui.store.exports import Export

PATH = "JO22xe FN20qi --start 2026-12-20T21:00"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(system, "IS_WINDOWS", True)
    monkeypatch.setattr(system, "_TRY_RENAME_EVERY_S", 0)
    for name in ("LANG", "LC_ALL", "TERM"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def printed(windows, monkeypatch):
    """Run a command with an output that turns LF into CR LF, and return its bytes."""

    def run(line, encoding="cp1252"):
        stdout = io.TextIOWrapper(io.BytesIO(), encoding, newline="\r\n")
        monkeypatch.setattr(sys, "stdout", stdout)
        assert main(shlex.split(line)) == 0
        return stdout.buffer.getvalue()

    return run


@pytest.mark.parametrize("line", [f"windows {PATH}", "moon JO22xe --start 2026-12-20"])
def test_a_calendars_lines_end_in_one_cr_lf(printed, line):
    data = printed(f"{line} --duration 2d --format ics")
    assert data.count(b"\r") == data.count(b"\n") == data.count(b"\r\n")
    assert Calendar.from_ical(data).walk("VEVENT")


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_records_are_the_same_bytes_as_elsewhere(printed, kind):
    assert b"\r" not in printed(f"table {PATH} --duration 5m --format {kind}")


def test_text_keeps_windows_line_ends(printed):
    data = printed(f"now {PATH}")
    assert data.count(b"\n") == data.count(b"\r\n") > 0


def test_the_outputs_encoding_decides_on_ascii(printed, monkeypatch):
    assert "52°N".encode() in printed("now 52°N,6°E FN20qi", "utf-8")
    # Git's shell for Windows sets this, and Python takes no notice.
    monkeypatch.setenv("LANG", "en_GB.UTF-8")
    assert printed("now 52°N,6°E FN20qi", "cp1252").isascii()


class ClosedPipe(io.StringIO):
    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize("is_windows", [True, False])
def test_einval_is_a_closed_pipe_on_windows_only(emetui, monkeypatch, is_windows):
    monkeypatch.setattr(system, "IS_WINDOWS", is_windows)
    monkeypatch.setattr(sys, "stdout", ClosedPipe())
    expected = (0, "", "") if is_windows else (1, "", "emetui: output: Invalid argument\n")
    assert emetui(f"now {PATH}") == expected


def test_a_name_that_windows_refuses_is_no_closed_pipe(windows):
    assert not system.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "what?.csv"))


def test_notes_into_a_closed_pipe_are_no_failure(monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    # With no station in the book, a note is all that this prints.
    status = subprocess.call([COMMAND, "stations", "list"], stdout=writer, stderr=writer)
    os.close(writer)
    assert status == 0


def hold_files_open(monkeypatch, tries):
    """Make so many renames fail, as they do while another program reads the file."""
    refusals = iter(range(tries))
    rename = Path.replace

    def replace(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_saving_waits_for_a_reader(windows, emetui, monkeypatch):
    hold_files_open(monkeypatch, tries=5)
    assert emetui("stations add K1ABC FN42hn").status == 0
    assert "K1ABC" in emetui("stations list").out


def test_an_export_waits_for_a_virus_scanner(windows, home, monkeypatch):
    hold_files_open(monkeypatch, tries=5)
    Export("sked.ics").write([b"BEGIN:VCALENDAR\r\n"])
    assert (home / "sked.ics").read_bytes() == b"BEGIN:VCALENDAR\r\n"


def test_a_file_that_stays_open_is_named_and_unchanged(windows, emetui, home, monkeypatch):
    emetui("stations add K1ABC FN42hn")
    book = stored(home, "config/stations.toml")
    before = book.read_bytes()
    hold_files_open(monkeypatch, tries=10_000)
    line = f"emetui: cannot save {book}: another program has it open; it is unchanged\n"
    assert emetui("stations add W5UN EM12") == (1, "", line)
    assert book.read_bytes() == before
    assert not list(book.parent.glob(".*.new"))


def test_elsewhere_a_refusal_is_final(emetui, monkeypatch):
    hold_files_open(monkeypatch, tries=1)
    assert "Access is denied" in emetui("stations add K1ABC FN42hn").err


def test_the_hint_for_a_wrong_clock_suits_the_system(monkeypatch):
    assert "sudo date" in clock_hint()
    monkeypatch.setattr(system, "IS_WINDOWS", True)
    assert "sudo" not in clock_hint() and "Date & time" in clock_hint()
