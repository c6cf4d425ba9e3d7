"""Files of TEC as other programs write them."""

import numpy as np
import pytest
from support import DATA

from emetui.formats.ionosphere.maps import parse_map

FAULTS = DATA / "faults"
DOURBES = "table JO20hc JO20hc --start 2025-01-20T03:01Z --duration 2h --format csv --home-tec"


@pytest.mark.parametrize(
    ("name", "rows", "said"),
    [
        ("tec-time-ut-heading.csv", "03:00,3.3 06:00,3.5", ""),
        (
            "giro-30-comment-lines.txt",
            "03:00:01,3.3 05:00,2.3 06:00:01,3.5",
            "not used: 'CS', 'foF2'",
        ),
        ("tec-negative.csv", "03:00,3.3 06:00,3.5", "line 3: TEC '-0.4'"),
        ("tec-999.csv", "03:00,3.3 06:00,3.5", "line 3: TEC '999.9'"),
    ],
)
def test_tec_files_read_as_their_clean_forms(emetui, home, name, rows, said):
    (home / "clean").write_text(
        "utc,vtec_tecu\n" + "".join(f"2025-01-20 {row}\n" for row in rows.split())
    )
    result = emetui(DOURBES, FAULTS / name, "--min-el", "-5")
    assert result.rows == emetui(DOURBES, "clean", "--min-el", "-5").rows != []
    assert said in result.err and bool(said) == bool(result.err)


def test_hours_in_a_column_of_their_own(emetui):
    command = "table JO22xe FN20qi --start 2026-12-20T21:00Z --duration 0m --format csv --home-tec"
    assert emetui(command, FAULTS / "tec-date-hour.csv").rows == emetui(command, "22.5").rows
    assert emetui(DOURBES, FAULTS / "tec-decimal-hours.csv").refuses("'4.50' is ambiguous")


@pytest.mark.parametrize(
    ("name", "first_row", "rest"),
    [("nan-cell", 200, 200), ("exponent-carries-on", 20, 20), ("exponent-mid-map", 200, 200)],
)
def test_maps(name, first_row, rest):
    vtec = parse_map((FAULTS / f"{name}.26i").read_bytes(), name).vtec_tecu
    assert (vtec[0, -1] == first_row).all() and (vtec[1] == rest).all() and np.isfinite(vtec).all()


def test_an_exponent_holds_from_the_middle_of_a_map():
    data = (
        (FAULTS / "exponent-mid-map.26i").read_bytes().replace(b"2000\n    -1", b"2000\n    -2", 1)
    )
    assert parse_map(data, "f").vtec_tecu[:, ::-1, 0].tolist() == [[200, 20, 20], [20, 200, 200]]
