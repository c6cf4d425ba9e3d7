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


def test_a_weekend_as_the_start_of_a_month_is_pointed_out(emetui):
    command = "windows JO22xe FN20qi --start 'next weekend' --proposal"
    assert "--duration 2d" in emetui(command).err
    assert "--duration" not in emetui(command, "--duration", "2d").err


def test_a_locator_alone_does_not_cost_home_its_call(emetui):
    emetui("stations home PA0XYZ@JO22")
    assert emetui("stations home JO22xe").out == "Home is PA0XYZ JO22xe.\n"
    assert emetui("stations home FN42").out == "Home is FN42.\n"


def test_what_a_fixed_antenna_cannot_have_sent_is_pointed_out(emetui, home):
    (home / "heard.csv").write_text("utc,pol_deg,sent_deg\n2026-12-20 21:00,30,V\n")
    command = "now JO22xe FN20qi --start 2026-12-20T21:00 --readings heard.csv --dx-pol"
    assert "its antenna is fixed" in emetui(command, "H").err
    assert "fixed" not in emetui(command, "V").err + emetui(command, "HV").err
