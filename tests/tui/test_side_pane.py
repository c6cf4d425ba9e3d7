"""The wide screen's side pane."""

import re

import pytest
from support.pilot import running

import emetui


def side(me):
    return [line[-32:-2].rstrip() for line in me.text.splitlines()[1:-2]]


async def test_the_graph_has_the_moon_sinking_here_as_it_climbs_at_the_dx():
    async with running("JO22xe FN20qi --band 432 --ascii", size=(140, 45)) as me:
        lines = [line.ljust(30) for line in side(me)]
        axis = next(y for y, line in enumerate(lines) if re.match(r" +18:29 -+ 04:37", line))
        bars = [line for line in lines if re.fullmatch(r"(90|you|DX)? +[ .:'|]*\|[ .:']*", line)]
        half = len(bars) // 2
        assert bars[half - 1] == lines[axis - 1]

        def height_deg(lines, column):
            cells = sum({":": 1, ".": 0.5, "'": 0.5, " ": 0}[line[column]] for line in lines)
            return pytest.approx(cells * 90 / half, abs=45 / half)

        sky = emetui.predict("JO22xe", "FN20qi", start="2026-12-20 18:29", end="2026-12-21 04:37")
        for column, row in ((4, 0), (29, -1)):
            assert sky.home_el_deg[row] == height_deg(bars[:half], column)
            assert sky.dx_el_deg[row] == height_deg(bars[half:], column)


async def test_with_no_dx_it_has_homes_own_moon():
    async with running("", size=(140, 45)) as me:
        assert "At a glance" not in me.text
        await me.enter("", "JO22xe")
        assert "Moon     az 197.8 el 57.3" in side(me)
