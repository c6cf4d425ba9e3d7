"""`bands`: the polarity of one pass on each band."""

import re

ME = "PA0XYZ@JO22xe"
TO_JAPAN = f"{ME} JA1XYZ@PM95 --start 2026-12-24T18:00"


def test_bands_gives_shares_and_openings_on_every_band(emetui):
    rows = emetui(f"bands {TO_JAPAN}").out.splitlines()[2:6]
    assert [(row.count("%"), row.endswith("min each")) for row in rows] == [(3, True)] * 4


def test_bands_draws_each_band_in_a_lane_that_fits_the_screen(emetui):
    out = emetui(f"bands {TO_JAPAN} --height 22 --ascii").out
    assert re.findall(r"(?m)^ ?(\w+m) [ 0]*\|", out) == ["6m", "2m", "70cm", "23cm"]
    assert len(out.splitlines()) <= 22 and out.isascii()
