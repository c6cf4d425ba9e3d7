"""`stations learn`, `stations forget`, and what the book then lists."""

import shutil
from unittest.mock import patch

import pytest
from support import DATA, utc
from support.logs import DAYS, evening, line, sent

from emetui.formats.logs import part_by_part
from emetui.query import learning
from emetui.store.learned import learned_path

FRIDAY, SATURDAY, SUNDAY = DAYS
FADE = [-14, -13, -15, -14, -16, -17, -19, -22, -25, -23, -19, -16]


@pytest.fixture
def learn(emetui, home):
    """Learn a text at JO22xe, and give the report."""
    emetui("stations home PA0XYZ@JO22xe")

    def run(text, options="", encoding="utf-8"):
        (home / "ALL.TXT").write_bytes(text.encode(encoding))
        result = emetui(f"stations learn ALL.TXT {options}")
        assert result.status == 0, result.err
        return result.out

    return run


@pytest.fixture
def book(emetui):
    """The rows of the list, by call and band."""
    return lambda: {
        f"{row['call']} {row['band']}".strip(): row
        for row in emetui("stations list --format csv").rows
    }


def test_a_strength_is_that_of_the_peaks_with_distance_and_sky_taken_out(learn, book, emetui):
    assert learn(evening(SUNDAY, FADE)) == "Learned 1 station from 12 decodes, 2026-12-20.\n"
    (minute,) = emetui(f"now FN42 --start {SUNDAY}T23:10Z --format csv").rows
    row = book()["K1ABC 2m"]
    assert float(row["strength_db"]) == pytest.approx(
        -14 - float(minute["degradation_db"]), abs=1.2
    )
    assert (row["place"], row["evenings"], row["decodes"]) == ("FN42", "1", "12")
    assert row["last_heard_utc"] == "2026-12-20T23:22:00Z"


def test_learning_again_changes_nothing_and_a_grown_log_counts_once(learn, book):
    log = evening(FRIDAY, [-20], "PA0XYZ K1ABC -21") + evening(SATURDAY, FADE)
    log += evening(SUNDAY, FADE, "PA0XYZ K1ABC -21")
    learn(log[: len(log) * 3 // 4])
    learn(log)
    stored = learned_path().read_bytes()
    assert "All of it was known already" in learn(log)
    learn(log + log)
    learn(log[: len(log) * 3 // 4])
    assert learned_path().read_bytes() == stored
    # Friday's decode came before any locator.
    assert (book()["K1ABC 2m"]["evenings"], book()["K1ABC 2m"]["decodes"]) == ("2", "24")


def test_a_locator_from_an_earlier_log_places_a_later_one(learn, book):
    learn(evening(FRIDAY, FADE))
    learn(evening(SUNDAY, FADE, "PA0XYZ K1ABC -21"))
    assert book()["K1ABC 2m"]["evenings"] == "2"


def test_what_is_no_evidence_teaches_nothing_and_is_counted(learn, book):
    report = learn(
        evening(SUNDAY, [-9] * 5, "CQ W1HF FN31", mhz=14.074, mode="FT8")
        + evening(SUNDAY, [-9] * 2, "CQ W2HF FN31", mhz=14.076, mode="JT65")
        + evening(SUNDAY, [-3] * 4, "CQ DL1XYZ JO31", delay_s=0.1)
        + evening(SUNDAY, [-20] * 2, "CQ VK3XYZ QF22")
        + evening(SUNDAY, [-20] * 6, "PA0XYZ W9XYZ -20")
        + evening(SUNDAY, [-28], "CQ W8XYZ EM79 ? q3")
        + "261220_2310\0\0\0 144.1\n261340_231000 144.120 Rx Q65-60A -20 2.6 1500 CQ W7XYZ DN40\n"
        + "991220_231000 144.120 Rx Q65-60A -20 2.6 1500 CQ W7XYZ DN40\n"
        + evening(SUNDAY, FADE)
    )
    assert list(book()) == ["K1ABC 2m"]
    assert report.splitlines()[1:] == [
        "Skipped 7 lines on HF or in other modes.",
        "Skipped 3 lines damaged or not understood.",
        "Skipped 6 decodes from calls with no locator yet.",
        "Skipped 4 decodes too early for the Moon (tropo).",
        "Skipped 2 decodes with the Moon down.",
        "Skipped 1 decode doubtful or averaged.",
    ]


def test_evenings_at_another_square_teach_nothing_until_home_is_sent_again(learn, book):
    report = learn(
        sent(FRIDAY, "CQ PA0XYZ JN58")
        + evening(FRIDAY, FADE)
        + evening(SATURDAY, FADE)
        + sent(SUNDAY, "CQ PA0XYZ JO22")
        + evening(SUNDAY, FADE, "CQ W5XYZ EM12")
    )
    assert list(book()) == ["W5XYZ 2m"]
    assert "Skipped 24 decodes from another home's evenings." in report
    assert "sent JN58, and your home is in JO22" in report


def test_a_pass_that_goes_on_after_homes_moonset_is_another_homes(learn, book):
    log = evening(SATURDAY, FADE) + evening(SUNDAY, FADE, clock="07:00")
    assert "Skipped 24 decodes from another home's evenings." in learn(log)
    assert not book()


def test_a_strength_belongs_to_its_home_and_a_place_to_all(learn, book, emetui):
    learn(evening(SUNDAY, FADE))
    emetui("stations home JO22aa")
    assert book()["K1ABC 2m"]["strength_db"]
    emetui("stations home JN58")
    assert (book()["K1ABC 2m"]["place"], book()["K1ABC 2m"]["strength_db"]) == ("FN42", "")


def test_a_heard_call_can_be_typed_until_it_is_forgotten(learn, emetui):
    learn(evening(SATURDAY, FADE, "CQ K1ABC FN31") + evening(SUNDAY, FADE))
    assert "K1ABC FN42" in emetui(f"now k1abc --start {SUNDAY}T23:40Z").out
    assert emetui("stations forget k1abc").out == "Forgot 2 evenings of K1ABC.\n"
    assert emetui("now K1ABC").refuses("not in the book")
    assert emetui("stations forget K1ABC").refuses("nothing has been learned of K1ABC")


def test_own_entries_win_and_are_left_alone(learn, book, emetui, home):
    emetui("stations add K1ABC FN42hn --pol V --notes mine")
    emetui("stations add W5XYZ EM13aa")
    entered = (home / "config/emetui/stations.toml").read_bytes()
    learn(evening(SUNDAY, FADE) + evening(SUNDAY, FADE, "CQ W5XYZ EM12"))
    assert (book()["K1ABC"]["place"], book()["K1ABC"]["pol"]) == ("FN42hn", "V")
    assert book()["K1ABC 2m"]["strength_db"]
    # It was heard from another square than the entry's, so with other antennas.
    assert (book()["W5XYZ 2m"]["place"], book()["W5XYZ 2m"]["strength_db"]) == ("EM13aa", "")
    emetui("stations forget K1ABC")
    assert (home / "config/emetui/stations.toml").read_bytes() == entered
    assert "learned of it stays" in emetui("stations remove W5XYZ").out
    assert book()["W5XYZ 2m"]["place"] == "EM12"
    emetui("stations remove W5XYZ")
    assert list(book()) == ["K1ABC"]


def test_the_list_shows_who_is_worked_and_can_still_be_imported(learn, book, emetui, home):
    learn(evening(SUNDAY, FADE))
    (home / "log.adi").write_text("<CALL:5>K1ABC<BAND:2>2m<EOR><CALL:5>K1ABC<BAND:4>70cm<EOR>")
    emetui("stations worked log.adi")
    assert ", heard 2026-12-20  worked 2m 70cm\n" in emetui("stations list").out
    assert book()["K1ABC 2m"]["worked"] == "2m 70cm"
    (home / "list.csv").write_text(emetui("stations list --format csv").out)
    assert emetui("stations import list.csv").out.startswith("Imported 1 station; skipped 0")


@pytest.mark.parametrize("name", ["all-jtdx.txt", "all-old-french.txt", "mshv-ALL_2026_12.TXT"])
def test_other_programs_logs(learn, book, name):
    assert "Skipped" not in learn((DATA / "faults" / name).read_text())
    assert book()["K1ABC 2m"]["place"] == "FN20"


def test_a_table_and_a_log_that_names_no_band(learn, book):
    learn(f"utc,call,place,snr_db\n{SUNDAY} 23:00,K1ABC,FN42hn,-20\n")
    qmap = "261220_230000  71.512   70.0   2.60  -21  60C  CQ W5XYZ EM12\n"
    assert "taken for 23cm" in learn(qmap, "--band 1296")
    assert [(key, row["place"]) for key, row in book().items()] == [
        ("K1ABC 2m", "FN42hn"),
        ("W5XYZ 23cm", "EM12"),
    ]


def test_a_table_may_give_a_calls_place_in_one_row(learn):
    rows = ["23:00,K1ABC,,-20", "23:02,K1ABC,FN42,-21", "23:04,,EM12,-20"]
    table = "utc,call,place,snr_db\n" + "".join(f"{SUNDAY} {row}\n" for row in rows)
    assert learn(table).splitlines() == [
        "Learned 1 station from 2 decodes, 2026-12-20.",
        "Skipped 1 decode with no call of another station.",
    ]
    assert "known already" in learn(table)


def test_ground_gain_is_taken_out(learn, book, emetui):
    low_moon = evening(SUNDAY, FADE[:3], clock="18:35")
    learn(low_moon)
    elevated_db = float(book()["K1ABC 2m"]["strength_db"])
    emetui("stations add K1ABC --mast 6")
    learn(low_moon)
    (minute,) = emetui(f"now K1ABC --start {SUNDAY}T18:37Z --format csv").rows
    # The first lobe of a mast of three wavelengths is at 4.8 degrees, and gives nearly 6 dB.
    assert float(minute["dx_el_deg"]) == pytest.approx(4.8, abs=1)
    assert elevated_db - float(book()["K1ABC 2m"]["strength_db"]) == pytest.approx(5, abs=1)


def test_crossed_antennas_give_the_matched_level_itself(learn, book, emetui):
    decodes = [f" 144.120  -12  2.6  40 -20 23{2 * n:02}  CQ K1ABC FN42  # H\n" for n in range(20)]
    learn("UTC Date: 2026-Dec-20 23:00\n" + "-" * 70 + "\n" + "".join(decodes))
    (minute,) = emetui(f"now FN42 --start {SUNDAY}T23:10Z --format csv").rows
    expected_db = -20 - float(minute["degradation_db"])
    assert float(book()["K1ABC 2m"]["strength_db"]) == pytest.approx(expected_db, abs=0.4)


@pytest.mark.parametrize("layout", ["stamped", "headed"])
def test_the_parts_of_a_long_log_do_not_show(learn, layout):
    if layout == "stamped":
        log = "".join(evening(day, FADE) for day in DAYS)
    else:
        decodes = [f"23{2 * n:02} {db}  2.6 1500 #  CQ K1ABC FN42\n" for n, db in enumerate(FADE)]
        log = "".join(f"{day} 22:58  144.12 MHz  JT65\n" + "".join(decodes) for day in DAYS)
    report = learn(log)
    assert "from 36 decodes" in report
    stored = learned_path().read_bytes()
    learned_path().unlink()
    with patch.multiple(part_by_part, _ENOUGH_LINES=2, _MOST_LINES=5):
        assert learn(log.replace("\n", "\r\n"), encoding="utf-16") == report
    assert learned_path().read_bytes() == stored


def test_an_interruption_keeps_the_whole_evenings_and_no_part_of_one(learn, book, emetui, home):
    on_hf = evening(FRIDAY, [-9] * 40, "CQ W1HF FN31", mhz=14.074, mode="FT8")
    log = "".join(evening(day, FADE) + on_hf for day in DAYS)
    learn(log)
    stored = learned_path().read_bytes()
    learned_path().unlink()

    def cut_short(_path, _on_share):
        yield "".join(log.splitlines(keepends=True)[:112])
        raise KeyboardInterrupt

    with (
        patch.object(part_by_part, "_MOST_LINES", 37),
        patch.object(learning, "read_pieces", cut_short),
    ):
        assert emetui("stations learn ALL.TXT").status == 130
    assert book()["K1ABC 2m"]["decodes"] == "24"
    learn(log)
    assert learned_path().read_bytes() == stored


def test_refusals(emetui, home):
    (home / "ALL.TXT").write_text(line(utc(f"{SUNDAY}T23:00"), -20, "CQ K1ABC FN42"))
    assert emetui("stations learn ALL.TXT").refuses("stations home")
    emetui("stations home JO22xe")
    assert emetui("stations learn nowhere").refuses("cannot read nowhere")
    (home / "poem.txt").write_text("Roses are red\n")
    assert emetui("stations learn poem.txt").refuses("neither")
    (home / "poem.txt").write_text("")
    assert emetui("stations learn poem.txt").refuses("is empty")
    assert not learned_path().exists()


def test_the_released_format_opens_and_a_damaged_line_costs_only_itself(learn, book, emetui):
    learned_path().parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(DATA / "format-3/learned.tsv", learned_path())
    row = book()["K1ABC 2m"]
    assert (row["place"], row["evenings"], row["decodes"]) == ("FN42hn", "2", "32")
    assert float(row["strength_db"]) == pytest.approx(-15, abs=0.2)
    assert book()["W5XYZ 70cm"]["last_heard_utc"] == "2026-11-22T23:00:00Z"

    learned_path().write_text(learned_path().read_text().replace("-16.0", "nan"))
    assert "line 3 cannot be read" in emetui("stations list").err
    learn(evening(SUNDAY, FADE))
    assert book()["K1ABC 2m"]["decodes"] == "35"
    assert "nan" in learned_path().read_text()


def test_a_newer_format_is_left_alone_and_stops_no_forecast(learn, emetui):
    learn(evening(SATURDAY, FADE))
    newer = learned_path().read_text().replace("format 1", "format 2")
    learned_path().write_text(newer)
    assert emetui("stations learn ALL.TXT").refuses("upgrade emetui")
    assert emetui("stations forget K1ABC").refuses("upgrade emetui")
    result = emetui(f"now K1ABC@FN42 --start {SUNDAY}T23:00Z")
    assert result.status == 0
    assert "upgrade emetui" in result.err
    assert learned_path().read_text() == newer
