"""The text says what it rests on, and a guess never passes for an answer."""

import re

import pytest
from support import DATA

ME = "PA0XYZ@JO22xe"
LOG = DATA / "wsjtx-evening/ALL.TXT"
TO_JAPAN = f"{ME} JA1XYZ@PM95 --start 2026-12-24T18:00"
RIGS = "--home-power 500 --home-gain 20 --dx-power 500 --dx-gain 20"


def line_with(text, words):
    (line,) = [line for line in text.splitlines() if words in line]
    return line


def test_now_labels_a_guessed_angle_once_and_promises_no_snr(emetui):
    emetui(f"stations home {ME}")
    emetui(f"stations learn {LOG}")
    out = emetui(f"now {TO_JAPAN}").out
    assert "to complete" in out and out.count("A typical day") == 1
    assert re.search(r"deg +[\d.]+ dB lost +(good|fair|poor|dead)", line_with(out, "You hear"))
    assert "Expect" not in out and "?" not in out


@pytest.mark.parametrize(("start", "has_snr"), [("17:40", True), ("19:30", False)])
def test_under_a_guess_only_near_decodes_give_an_snr(emetui, start, has_snr):
    out = emetui(f"now {ME} JA1XYZ@PM95 --start 2026-12-21T{start} --readings {LOG}").out
    assert "is a guess" in out
    assert ("Expect" in out) == has_snr


def test_a_guessed_angle_gives_the_budget_no_snr(emetui):
    out = emetui(f"budget {TO_JAPAN} {RIGS}").out
    assert line_with(out, "Polarity loss").split()[-2:] == ["?", "?"]
    assert ["=", "SNR", "?", "?"] in [line.split() for line in out.splitlines()]
    matched_db = float(line_with(out, "with matched polarity").split()[-1])
    threshold_db, _, margin_db = re.findall(r"[-+]\d+\.\d", line_with(out, "if matched"))
    assert float(margin_db) == pytest.approx(matched_db - float(threshold_db), abs=0.15)


def test_the_budget_does_not_ask_for_the_noise(emetui):
    assert "power and gain on this band" in emetui(f"budget {TO_JAPAN}").out


@pytest.mark.parametrize(
    ("options", "whose"),
    [
        ("--home-mast 10 --start 2026-12-24T22:00", "your"),
        ("--dx-mast 10", "the DX's"),
        ("--home-mast 10 --start 2026-12-24T16:30", None),
        ("--start 2026-12-24T22:00", None),
    ],
)
def test_a_moon_above_a_beam_that_does_not_elevate_is_named(emetui, options, whose):
    out = emetui(f"now {TO_JAPAN} {RIGS} {options}").out
    assert re.findall("above (.*) beam, which does not elevate", out) == ([whose] if whose else [])


def test_a_chance_of_polarity_alone_owns_up_to_ignoring_the_beam(emetui):
    out = emetui(f"now {TO_JAPAN} --home-mast 10 --margin 12 --start 2026-12-24T22:00").out
    assert "The chance ignores that the Moon is 51 deg up, above your beam." in out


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


def test_bands_gives_shares_and_openings_on_every_band(emetui):
    rows = emetui(f"bands {TO_JAPAN}").out.splitlines()[2:6]
    assert [(row.count("%"), row.endswith("min each")) for row in rows] == [(3, True)] * 4


def test_bands_draws_each_band_in_a_lane_that_fits_the_screen(emetui):
    out = emetui(f"bands {TO_JAPAN} --height 22 --ascii").out
    assert re.findall(r"(?m)^ ?(\w+m) [ 0]*\|", out) == ["6m", "2m", "70cm", "23cm"]
    assert len(out.splitlines()) <= 22 and out.isascii()


def test_the_review_accounts_for_every_period(emetui):
    out = emetui(f"review {ME} --readings {LOG}").out
    assert "7/10" in out and "5/5" in out
    assert sum(map(int, re.findall(r"of (\d+) decoded", out))) == 12
    assert "3 periods not judged" in out


@pytest.mark.parametrize("words", ["review", f"review {ME}", "now", f"now {ME} FN20", "heard"])
def test_a_file_in_place_of_a_station_points_to_readings(emetui, home, words):
    (home / "ALL.TXT").touch()
    assert emetui(f"{words} ALL.TXT").refuses("'ALL.TXT' is a file", "--readings FILE")


def test_a_station_is_still_one_if_a_file_has_its_name(emetui, home):
    (home / "FN20").touch()
    assert emetui(f"now {ME} FN20").status == 0


@pytest.mark.parametrize("words", ["review", f"review {ME}"])
def test_a_review_of_nothing_points_to_readings(emetui, words):
    assert "--readings FILE" in emetui(words).err


@pytest.mark.parametrize(("command", "is_said"), [("now", True), ("map", False), ("bands", False)])
def test_the_assumed_noise_is_noted_only_beside_an_snr(emetui, command, is_said):
    assert ("noise figure" in emetui(f"{command} {TO_JAPAN} {RIGS}").err) == is_said


def test_every_mark_on_the_plain_map_is_in_its_key(emetui):
    _title, *rows, key = emetui(f"map {TO_JAPAN}").out.splitlines()
    assert set("".join(rows)) - set(" HDM") <= set(key.split())
