"""Lists of stations as people keep them."""

import pytest
from support import DATA

from emetui.store.book import load_book

FAULTS = DATA / "faults"


@pytest.mark.parametrize(
    ("name", "entries"),
    [
        ("lat-lon-semicolon", {"K1ABC": ("42.56,-71.38", {}), "PA0XYZ": ("52.19,5.96", {})}),
        ("antenna-column", {
            "DL1XYZ": ("JO31", {"2m.power": "400"}), "G4XYZ": ("IO91", {"notes": "antenna 4", "2m.power": "400"}),
            "K1ABC": ("FN42hn", {"notes": "antenna 4x12el", "2m.power": "1000"}),
            "PA0XYZ": ("JO22xe", {"notes": "antenna 3m dish", "23cm.power": "200"})}),
        ("qth-and-locator", {"K1ABC": ("FN42hn", {})}),
        ("band-and-freq", {"K1ABC": ("FN42hn", {})}),
        ("rhcp", {
            "DL1XYZ": ("JO31", {"2m.pol": "H", "2m.power": "400"}), "G4XYZ": ("IO91", {"2m.pol": "HV", "2m.power": "1000"}),
            "K1ABC": ("FN42hn", {"23cm.pol": "circ", "23cm.power": "200"}), "PA0XYZ": ("JO22xe", {"23cm.pol": "circ", "23cm.power": "200"})}),
        ("dash-cell", {"DL1XYZ": ("JO31", {"2m.pol": "H", "2m.power": "400", "2m.gain": "18"}), "K1ABC": ("FN42hn", {"2m.pol": "H"})}),
        ("power-space", {"G4XYZ": ("IO91", {"2m.power": "400"}), "K1ABC": ("FN42hn", {"2m.power": "1500"})}),
    ],
)  # fmt: skip
def test_station_lists(emetui, name, entries):
    assert "skipped 0 odd" in emetui("stations import", FAULTS / f"stations-{name}.csv").out
    assert {entry.call: entry[1:] for entry in load_book().starting_with()} == entries


def test_a_file_that_is_no_text_is_named(emetui, home):
    (home / "list.xlsx").write_bytes(b"PK\x03\x04\x00\x00workbook")
    assert emetui("stations import list.xlsx").refuses("list.xlsx is not a text file")
