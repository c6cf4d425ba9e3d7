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


def test_a_reading_does_not_change_how_fast_the_bands_turn(emetui, home):
    """Faraday rotation goes as the inverse square of the frequency."""
    (home / "heard.csv").write_text("utc,snr_db\n2026-12-24 22:58,-21\n")
    command = "bands JO22xe FN20qi --start 2026-12-24T23:00 --readings heard.csv --format csv"
    six, two = (float(row["peak_rate_deg_h"]) for row in emetui(command).rows[:2])
    assert round(six / two, 1) == round((144.1 / 50.2) ** 2, 1)
