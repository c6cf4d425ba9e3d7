"""LiveCQ's export as a file of readings."""

import pytest
from support import DATA, stored

EXPORT = DATA / "livecq.csv"
HEADER, FIRST_ROW, *_ = EXPORT.read_text().splitlines(keepends=True)
HEARD_AT_PA0XYZ = [
    ("21:01", "K1ABC", -15, -7),
    ("21:03", "K1ABC", -17, -2),
    ("21:13", "K1ABC", -16, 12),
    ("21:16", "W2XYZ", -21, 64),
]


def heard(result):
    """The time, call, SNR and angle of each row of a review."""
    return [
        (
            row["utc"][11:16],
            row["call"],
            float(row["snr_db"]),
            float(row["pol_deg"]) if row["pol_deg"] else None,
        )
        for row in result.rows
    ]


@pytest.fixture
def review(emetui, home):
    """Review an export with this text."""

    def run(text, words="PA0XYZ@JO22xe"):
        path = home / "spots.csv"
        path.write_text(text)
        return emetui(f"review {words} --format csv --readings", path)

    return run


@pytest.mark.parametrize(
    "name", ["PA0XYZ@JO22xe", "PA0XYZ/P@JO22aa", "JO22xe", "JO22", "52.19,5.96"]
)
def test_home_is_found_by_its_call_or_its_place(review, name):
    assert heard(review(EXPORT.read_text(), name)) == HEARD_AT_PA0XYZ


def test_any_receiver_can_be_home(review):
    assert heard(review(EXPORT.read_text(), "JO40aa")) == [("21:01", "K1ABC", -22, 40)]
    assert heard(review(EXPORT.read_text(), "IO91wm")) == [("21:05", "K1ABC", -24, None)]


def test_the_saved_home_serves(review, home):
    stored(home, "config/settings.toml", 'home = "DL1XYZ@JO40aa"\n')
    assert heard(review(EXPORT.read_text(), "")) == [("21:01", "K1ABC", -22, 40)]


def test_notes_tell_of_the_direct_signal_and_the_missing_time(review):
    notes = " ".join(review(EXPORT.read_text()).err.split())
    assert "1 decode left out: too early for the Moon" in notes
    assert "1 spot with no time" in notes
    assert "not used" not in notes


def test_a_mirrored_receiver(review):
    result = review(HEADER + FIRST_ROW, "PA0XYZ@JO22xe --map65-mirror")
    assert heard(result) == [("21:01", "K1ABC", -15, 7)]


def test_the_spots_lock_a_forecast(emetui):
    line = "table JO22xe K1ABC@FN42 --start 2026-12-20T21:13 --duration 0m --format csv --readings"
    (row,) = emetui(line, EXPORT).rows
    assert float(row["home_pol_deg"]) == pytest.approx(12, abs=8)


def test_an_angle_of_0_all_day_is_no_angle(review):
    assert heard(review(HEADER + FIRST_ROW.replace(",173,", ",0,"))) == [
        ("21:01", "K1ABC", -15, None)
    ]


def test_the_band_goes_before_a_dial_on_another(review):
    text = HEADER + FIRST_ROW.replace(",144,", ",432,")
    assert len(review(text, "JO22xe --band 432").rows) == 1
    assert review(text, "JO22xe --band 144").rows == []


def test_the_latest_may_come_first(review):
    header, *rows = EXPORT.read_text().splitlines(keepends=True)
    assert heard(review(header + "".join(reversed(rows)))) == HEARD_AT_PA0XYZ


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("K1ABC", "???", "not a callsign"),
        ("K1ABC", "", "callsign is empty"),
        (",-15,", ",--,", "dB is empty"),
        ("JT65B", "FT8", "not in a mode of EME"),
    ],
)
def test_a_spot_of_no_use_costs_only_itself(review, old, new, note):
    result = review(EXPORT.read_text().replace(old, new, 1))
    assert heard(result) == HEARD_AT_PA0XYZ[1:]
    assert note in " ".join(result.err.split())


def test_another_receivers_mistake_costs_nothing(review):
    assert heard(review(EXPORT.read_text().replace(",-22,", ",loud,"))) == HEARD_AT_PA0XYZ


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",173,", ",999,", ["line 2", "angle '999' is out of range"]),
        (",-15,", ",loud,", ["line 2", "SNR 'loud'"]),
        (",2.7,", ",late,", ["line 2", "DT 'late'"]),
        (",144,", ",14,", ["line 2", "band '14'"]),
        ("2026-12-20 21:01:00", "2026-12-20", ["line 2", "no time of day"]),
        ("2026-12-20 21:01:00", "03/04/2026 21:01", ["line 2", "03/04/2026"]),
        ("2026-12-20 21:13:55", "", ["line 7", "neither utcdatetime nor uploadtime"]),
        (",dB,", ",level,", ["LiveCQ", "no column dB"]),
        ("utcdatetime", "utcdatetime (CET)", ["CET"]),
    ],
)
def test_bad_input_is_named(review, old, new, words):
    assert review(EXPORT.read_text().replace(old, new, 1)).refuses(*words)


@pytest.mark.parametrize("name", ["JN45aa", "PA9XYZ@JO22xe", "PA0XYZ@JN45aa"])
def test_a_home_that_spotted_nothing_is_told_who_did(review, name):
    result = review(EXPORT.read_text(), name)
    assert result.refuses(f"no spots by {name}", "PA0XYZ@JO22xe", "G4XYZ@IO91")


def test_two_spotters_at_one_place_need_a_call(review):
    text = EXPORT.read_text().replace("JO40AA", "JO22XE")
    assert review(text, "JO22xe").refuses("more than one spotter", "DL1XYZ@JO22xe")
    assert heard(review(text)) == HEARD_AT_PA0XYZ


def test_a_spotter_that_is_named_alone_is_home_though_another_is_saved(review, home):
    stored(home, "config/settings.toml", 'home = "JN45aa"\n')
    assert heard(review(EXPORT.read_text())) == HEARD_AT_PA0XYZ
    assert heard(review(EXPORT.read_text(), "PA0XYZ@JO22xe K1ABC@FN42")) == HEARD_AT_PA0XYZ[:3]


def test_an_export_with_nothing_to_use(review):
    assert review(HEADER + FIRST_ROW.replace("K1ABC", "")).refuses("no spot by PA0XYZ", "is empty")
    assert review(HEADER).refuses("no spots under its header")


def test_a_plain_table_may_still_name_its_spotter(review):
    text = "utc,pol_deg,snr_db,call,place,spotter\n2026-12-20 21:01,30,-15,K1ABC,FN42,G4XYZ\n"
    assert heard(review(text)) == [("21:01", "K1ABC", -15, 30)]


def test_a_real_receivers_day(emetui, reference):
    path = reference / "on-air/spots.csv"
    theirs = [line.split(",") for line in path.read_text().splitlines() if ",DC2TH,JN47RR," in line]
    ours = heard(emetui("review JN47rr --format csv --readings", path))
    assert len(ours) == 7
    assert [(clock, call, snr, angle % 180) for clock, call, snr, angle in ours] == [
        (cells[0][11:16], cells[5], float(cells[10]), float(cells[9])) for cells in theirs
    ]
