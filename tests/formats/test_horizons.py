"""Horizons as astronomy programs and people write them."""

import numpy as np
import pytest
from support import DATA, stored

from emetui.core.horizon import Horizon
from emetui.errors import InputError
from emetui.formats.ionosphere.tec_series import parse_tec_series
from emetui.formats.values.horizons import parse_horizon_file
from emetui.store import toml_file

ADD = "stations add PA0XYZ JO22xe --horizon"


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("horizon-starts-west.csv", "20:5,110:20,200:3,300:12"),
        ("horizon-step-back.hrz", "0:5,120:8,120:15,240:3"),
        ("horizon-wall.csv", "0:5,90:5,90:30,120:30,120:5"),
        ("horizon-comment-heading.hrz", "0:10,90:20,180:5"),
        ("horizon-pvgis.csv", "0:4,90:9,180:2,270:6"),
    ],
)
def test_files_from_other_programs(emetui, name, points):
    assert emetui(ADD, DATA / "faults" / name).out.split()[-1] == points
    assert emetui("stations list --format csv").rows[0]["horizon"] == points


def test_a_spreadsheets_error_is_no_comment(emetui):
    assert emetui(ADD, DATA / "faults/horizon-error-cell.csv").refuses("line 3", "is not a point")
    with pytest.raises(InputError, match="line 3"):
        parse_tec_series("utc,tec\n2026-12-20 10:00,5\n#BEZUG!,6\n2026-12-20 12:00,7\n", "f")


OUTLINE = [(10, 5), (90, 5), (90, 30), (120, 30), (120, 8), (240, 2), (350, 7)]


@pytest.mark.parametrize("first", range(len(OUTLINE)))
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("is_closed", [False, True])
def test_any_rotation_or_direction_is_the_same_horizon(first, direction, is_closed):
    points = (OUTLINE[first:] + OUTLINE[:first])[::direction]
    if is_closed:
        points.append(points[0])
    horizon = Horizon.of(points)
    assert list(horizon.points) == OUTLINE
    azimuths = np.array([0, 89.99, 90.01, 119.99, 180, 355])
    assert horizon.el_deg(azimuths) == pytest.approx([6, 5, 30, 30, 5, 6.5])


@pytest.mark.parametrize(
    ("given", "points"),
    [
        ("0:5,358:9", "0:5,358:9"),
        ("0:5,180:1,360:9", "0:5,180:1,360:9"),
        ("360:9,180:1,90:2,0:5", "0:5,90:2,180:1,360:9"),
        ("3:1,2:2,1:3,0:4", "0:4,1:3,2:2,3:1"),
        ("200:1,300:2,0.1:3,359.9:9,90:4", "0.1:3,0.1:9,90:4,200:1,300:2"),
        ("10:1,100:2,200:3,11:4", "10:4,10:1,100:2,200:3"),
    ],
)
def test_the_ends_of_an_outline(given, points):
    assert str(Horizon.of(given)) == points
    assert str(Horizon.of(points)) == points


@pytest.mark.parametrize(
    "text",
    [
        "# Az, Alt\n0 10\n90 2.5\n",
        "# Az Alt\n0;10\n90;2,5\n",
        "# Alt Az\n10\t0\n2.5\t90\n",
        "# Altitude at each azimuth\n0 10 # the house\n90   2.5\n",
        "#\tAz\tAlt\n1\t0\t10\n2\t90\t2.5\n",
        "My garden, seen from the mast\nRichtung;Höhe\n0°;10°\n90°;2,5°\n",
        '"0","10"\n"90","2,5"\n',
    ],
)
def test_layouts(text):
    assert str(parse_horizon_file(text, "f")) == "0:10,90:2.5"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("O,5\n90,3\n", "line 1: 'o:5' is not a point"),
        ("# mine\n0,5\n\n90,95\n", "line 4: .* elevation 95"),
        ("0,5\n90,2,5\n", "line 2: '90:2:5' is not a point"),
        ("az,el\n0,1\n60,1\n210,1\n150,1\n240,1\n300,1\n", "line 5: .* 150 follows 210"),
        ("300,1\n240,1\n120,1\n180,1\n60,1\n0,1\n", "line 4: .* 180 follows 120"),
        ("0,1\n120,1\n240,1\n0,1\n120,1\n", "line 5: .* go round once"),
        ("# az(rad) alt(rad)\n0 0.1\n3.1 0.2\n", "line 1: 'rad'"),
        ("# nothing\n", "has no horizon"),
        pytest.param("0,1\n" * 10_001, "limit of 10,000", id="too many"),
    ],
)
def test_a_refusal_names_the_line(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_horizon_file(text, "f")


def test_a_long_horizon_is_shown_in_brief_and_kept_whole(emetui, home, monkeypatch):
    (home / "long").write_text("".join(f"{n / 8} {n % 24}\n" for n in range(2880)))
    assert emetui(ADD, "long").out.endswith(" horizon of 2,880 points, el 0 to 23\n")
    assert emetui("stations list --format csv").rows[0]["horizon"].count(":") == 2880

    book = stored(home, "config/stations.toml")
    before = book.read_bytes()
    monkeypatch.setattr(toml_file, "_MAX_BYTES", len(before) + 100)
    assert emetui("stations add K1ABC FN42 --horizon long").refuses("is unchanged", "limit")
    assert book.read_bytes() == before


def test_a_tab_after_the_mark_of_a_commented_header_is_no_column():
    series, _notes = parse_tec_series("#\tutc\ttec\n2026-12-20 10:00\t5\n", "f")
    assert list(series.vtec_tecu) == [5]
