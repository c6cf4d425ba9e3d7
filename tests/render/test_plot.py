"""The plot that every chart is drawn on, and the colours of its areas."""

import numpy as np
import pytest
from rich.color import ColorSystem
from support import IN_PASS

from emetui.render.charts.plot import DECODE, SILENCE, Plot, StripCell, TimeMark
from emetui.render.charts.scales import Scale, threshold_scale
from emetui.render.lines import text_of, with_symbols
from emetui.render.palette import style

T = IN_PASS + 60.0 * np.arange(41)
"""From 21:00, with a column to a minute at a width of 48."""


def drawn(plot):
    return [text_of(line)[7:] for line in plot.lines()]


def test_a_line_has_four_steps_to_a_row():
    plot = Plot(T[:4], 11, 3, Scale(0, 20))
    plot.curve(np.array([13.5, 10, 7.5, 5.5]), "home")
    assert drawn(plot) == ["    ", "'-._", "    "]


def test_a_steep_line_has_no_gaps():
    plot = Plot(T[:5], 12, 7, Scale(0, 6))
    plot.curve(np.array([6, 6, 3, 0, 0]), "home")
    assert all("\\" in row for row in drawn(plot)[1:-1])


def test_an_angle_goes_round_and_is_not_joined_across_the_plot():
    plot = Plot(T[:4], 48, 7, Scale(-90, 90))
    plot.period = 180
    plot.curve(np.array([75, 85, -85, -75]), "home")
    assert [bool(row.strip()) for row in drawn(plot)][2:5] == [False] * 3


def test_the_band_the_threshold_and_the_marks_lie_where_their_values_do():
    plot = Plot(T, 48, 6, Scale(-30, -15))
    plot.threshold(-28)
    plot.band(-22, -17)
    plot.mark(T[5], -24.4, DECODE)
    plot.mark(T[7], None, SILENCE)
    plot.mark(T[0] - 1, -15, DECODE)
    assert [row[:9] for row in drawn(plot)] == [
        "         ",
        ": : : : :",
        ": : : : :",
        "     o   ",
        "         ",
        "# # # #x#",
    ]


def test_a_name_is_written_on_its_own_curve_and_covers_no_other():
    plot = Plot(T, 48, 6, Scale(0, 50))
    plot.curve(np.full(41, 50.0), "dx", "level")
    plot.curve(np.minimum(np.arange(41) * 1.3, 50), "home", "rising")
    top, *rest = drawn(plot)
    assert "--level--" in top and "rising" in "".join(rest)


def test_times_need_not_be_evenly_spaced():
    plot = Plot(T[[0, 1, 2, 40]], 48, 2, Scale(0, 10))
    plot.curve(np.array([0, 0, 10, 10]), "home")
    assert drawn(plot)[0].endswith("-" * 38)


@pytest.mark.parametrize("height", range(3, 30))
@pytest.mark.parametrize("threshold_db", [-27.4, -26.0, -20.2])
def test_what_decodes_is_never_drawn_in_the_deaf_zone(height, threshold_db):
    plot = Plot(T, 48, height, threshold_scale(-30, -8, threshold_db, height))
    plot.threshold(threshold_db)
    plot.mark(T[1], threshold_db + 0.6, DECODE)
    plot.mark(T[3], threshold_db - 0.6, SILENCE)
    roles = {text: role for line in plot.lines() for text, role in line}
    assert "deaf" in roles["x"] and not any("o" in text and "deaf" in roles[text] for text in roles)


def test_the_axis_points_at_a_moment_and_names_one_that_is_out_of_sight():
    plot = Plot(T, 48, 2, Scale(0, 1))
    axis = text_of(
        plot.time_axis(moments=[TimeMark(T[12], "now", ""), TimeMark(T[-1] + 600, "null", "")])
    )
    assert axis[7:] == "'21:00      ^now    '21:20         null >"


def test_a_strip_labels_each_stretch_that_has_room():
    plot = Plot(T[:20], 27, 2, Scale(0, 1))
    good = StripCell("both hear", "good", ("=", "good-strip"))
    dead = StripCell("neither", "dead", ("x", "dead-strip"))
    assert text_of(plot.strip("path", [good] * 17 + [dead] * 3)) == " path |=== both hear ===xxx"


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_an_area_is_flat_with_many_colours_and_a_texture_with_few(theme):
    ground = style("", theme).bgcolor
    for fill in ("band", "deaf", "sea", "dark-land", "good-strip"):
        for name, system in (("truecolor", ColorSystem.TRUECOLOR), ("256", ColorSystem.EIGHT_BIT)):
            flat = style(fill, theme, name)
            assert flat.color == flat.bgcolor
            assert flat.bgcolor.downgrade(system).get_truecolor() != ground.get_truecolor()
        texture = style(fill, theme, "standard")
        assert texture.bgcolor == ground
        assert in_16(texture.color) != in_16(ground)


def in_16(colour):
    return colour.downgrade(ColorSystem.STANDARD).number


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_muted_classes_differ_in_16_colours(theme):
    hues = {in_16(style(f"{name}?", theme).color) % 8 for name in ("good", "fair", "poor", "dead")}
    assert len(hues) == 4


def test_symbols_stand_in_only_for_figures():
    lines = [[("Locked +-18 deg by 2 degrees", "")], [("Faraday   +-  deg", "")]]
    assert list(map(text_of, with_symbols(lines))) == [
        "Locked ±18° by 2 degrees",
        "Faraday    ±  deg",
    ]
