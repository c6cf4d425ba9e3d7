"""A command that cannot be meant as typed points to what is."""

import pytest

ME = "PA0XYZ@JO22xe"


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
