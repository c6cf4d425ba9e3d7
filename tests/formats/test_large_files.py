"""Files so large that a small computer could not hold them as they were first read."""

import tracemalloc

import pytest
from support import DATA, IN_PASS, JO22XE, SKED
from support.logs import line
from support.synthetic import MAP65_HEADER, map65_line

from emetui.core.periods.decodes import Listener
from emetui.core.span import iso
from emetui.formats import readings
from emetui.formats.ionosphere.tec_series import parse_tec_series
from emetui.formats.logs import excerpt, livecq
from emetui.query.stations import import_stations
from emetui.store import directory

# Of 200 MB, the program itself takes under 80.
SPARE_BYTES = 120_000_000


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_call3_of_a_million_lines_is_imported(emetui, home):
    (home / "CALL3.TXT").write_text("K1ABC,FN42,,,\n" + "\n" * 1_050_000 + "W5UN,EM23,,,\n")
    assert emetui("stations import CALL3.TXT").out.startswith("Imported 2 stations")
    (home / "CALL3.TXT").write_text("\n" * 2_000_001)
    assert emetui("stations import CALL3.TXT").refuses("limit of 2,000,000")


def test_a_fiftieth_of_such_a_list_takes_a_fiftieth_of_the_memory(monkeypatch):
    monkeypatch.setattr(directory, "_LINES_IN_A_BATCH", directory._LINES_IN_A_BATCH // 50)
    calls = [f"K{number}A" for number in range(1_050_000 // 50)]
    data = "".join(f"{call},FN42HN,,,\n" for call in calls).encode()
    import_stations(b"K7A,EM23,,,\nW5UN,EM23,,,\n", "f")
    assert peak_bytes(lambda: import_stations(data + b"K7A,JO22,,,\n", "f")) < SPARE_BYTES / 50
    stored = {entry.call: entry.place for entry in directory.starting_with("")}
    assert list(stored) == sorted([*calls, "W5UN"])
    assert (stored["K7A"], stored["W5UN"]) == ("FN42hn", "EM23")


def test_a_fiftieth_of_the_longest_tec_file_takes_a_fiftieth_of_the_memory():
    times = [iso(IN_PASS + 60 * number) for number in range(500_000 // 50)]
    text = "utc,tec,slab,site\n" + "".join(f"{t},14.2,187,Dourbes\n" for t in times)
    # What is loaded on first use is not to count.
    parse_tec_series("utc,tec\n2026-12-20T21:00:00Z,14\n", "f")
    assert peak_bytes(lambda: parse_tec_series(text, "f")) < SPARE_BYTES / 50


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("program", ["WSJT-X", "MAP65"])
def test_only_the_last_lines_of_a_crowded_log_are_read(home, monkeypatch, program, encoding):
    monkeypatch.setattr(excerpt, "MOST_LINES", 3000)
    messages = [f"CQ K{number}A FN42" for number in range(6000)]
    if program == "MAP65":
        lines = [MAP65_HEADER + map65_line("2100", 40, message) for message in messages]
    else:
        lines = [line(IN_PASS, -20, message) for message in messages]
    (home / "log").write_text("".join(lines), encoding)
    listener = Listener(JO22XE, JO22XE, 144.1, SKED.mode)
    found = readings.read_readings("log", listener, (IN_PASS - 3600, IN_PASS), IN_PASS)
    calls = {reading.station.call for reading in found.readings}
    assert "K5999A" in calls and len(calls) <= 3000
    assert len(found.notes) == 1 and "only their last lines are read" in found.notes[0]


def test_too_many_readings_are_refused(emetui, home, monkeypatch):
    monkeypatch.setattr(readings, "_MOST_READINGS", 3)
    (home / "f").write_text("utc,pol_deg,snr_db\n" + "2026-12-20 21:00,40,-20\n" * 2)
    assert emetui("now JO22xe FN42 --readings f").refuses("more readings than the limit of 3")


def test_too_many_spots_are_refused(emetui, monkeypatch):
    monkeypatch.setattr(livecq, "MOST_LINES", 1)
    table = livecq.find_table((DATA / "livecq.csv").read_text(), "f")
    result = emetui(f"heard {livecq.spotters(table)[0]} --readings", DATA / "livecq.csv")
    assert result.refuses("more spots by", "than the limit of 1")
