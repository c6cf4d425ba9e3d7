"""A result for a past time goes by what was known then, or says that it does not."""

import re

import pytest
from support import DATA

ME = "PA0XYZ@JO22xe"
LOG = DATA / "wsjtx-evening/ALL.TXT"


def line_with(text, words):
    (line,) = [line for line in text.splitlines() if words in line]
    return line


def test_heard_is_the_same_whatever_the_log_holds_later(emetui, home):
    lines = LOG.read_text().splitlines(keepends=True)
    (home / "cut").write_text("".join(line for line in lines if line < "261221_1754"))
    command = f"heard {ME} --start 2026-12-21T17:53 --readings"
    assert (
        emetui(f"{command} {LOG} --format csv").rows == emetui(f"{command} cut --format csv").rows
    )
    # By then its one decode was an average, which tells nothing of its strength.
    assert line_with(emetui(f"{command} {LOG}").out, "PM95").count("%?") == 2


@pytest.mark.parametrize("command", [f"now {ME} JA1XYZ@PM95", f"who {ME}"])
def test_hindsight_is_noted(emetui, command):
    emetui("stations add JA1XYZ PM95")
    command += f" --readings {LOG} --start 2026-12-21T"
    assert "readings made after 17:53 count too" in emetui(command + "17:53").err
    assert "hindsight" not in emetui(command + "18:20").err


def test_a_station_is_scored_in_the_mode_it_was_heard_in(emetui):
    when = f"--readings {LOG} --start 2026-12-21T18:10"
    (in_jt65,) = emetui(f"now {ME} JA1XYZ@PM95 {when} --mode JT65 --format csv").rows
    chances = {row["call"]: row["chance"] for row in emetui(f"heard {ME} {when} --format csv").rows}
    assert float(chances["JA1XYZ"]) == pytest.approx(float(in_jt65["chance"]), abs=0.01)
    out = emetui(f"heard {ME} {when}").out
    assert "JT65B" in line_with(out, "PM95") and "Q65" not in out


def test_heard_on_a_later_day_points_to_the_last_evening(emetui):
    err = emetui(f"heard {ME} --readings {LOG} --start 2026-12-30").err
    assert "Mon 21 Dec; try --start '2026-12-21 18:10'" in err


def test_the_review_accounts_for_every_period(emetui):
    out = emetui(f"review {ME} --readings {LOG}").out
    assert "7/10" in out and "5/5" in out
    assert sum(map(int, re.findall(r"of (\d+) decoded", out))) == 12
    assert "3 periods not judged" in out
