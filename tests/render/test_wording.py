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


@pytest.mark.parametrize(("command", "is_said"), [("now", True), ("map", False), ("bands", False)])
def test_the_assumed_noise_is_noted_only_beside_an_snr(emetui, command, is_said):
    assert ("noise figure" in emetui(f"{command} {TO_JAPAN} {RIGS}").err) == is_said


def test_every_mark_on_the_plain_map_is_in_its_key(emetui):
    _title, *rows, key = emetui(f"map {TO_JAPAN}").out.splitlines()
    assert set("".join(rows)) - set(" HDM") <= set(key.split())
