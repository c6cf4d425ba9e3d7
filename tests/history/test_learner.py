"""The monitor learns stations by itself."""

from support import DATA, utc
from support.monitor import EVENING, Bench

from emetui.core.reading import Kind, Reading
from emetui.monitor.events import Edit, Forget
from emetui.store import learned

LOG = DATA / "wsjtx-evening/ALL.TXT"


def heard_live():
    bench = Bench("--wsjtx 127.0.0.1:2237", EVENING[0][0])
    bench.receive(EVENING)
    return bench


def test_an_evening_heard_live_is_what_its_log_teaches(emetui):
    emetui("stations home PA0XYZ@JO22xe")
    bench = heard_live()
    assert [evenings[0].call for evenings in learned.stations()] == ["JA1XYZ", "UA3XYZ"]
    bench.send(Edit("dx", "JA1XYZ"))
    assert bench.sked.dx.place == "PM95"
    bench.monitor.close()
    from_live = learned.learned_path().read_text()

    assert "All of it was known already" in emetui("stations learn", LOG).out
    assert learned.learned_path().read_text() == from_live
    learned.learned_path().unlink()
    emetui("stations learn", LOG)
    assert learned.learned_path().read_text() == from_live.replace("\tlive", "\tlog")


def test_a_deleted_reading_is_unlearned_and_a_log_does_not_bring_it_back(emetui):
    emetui("stations home PA0XYZ@JO22xe")
    emetui("stations learn", LOG)
    bench = heard_live()
    bench.send(Forget([one for one in bench.sked.readings if one.station.call == "JA1XYZ"]))
    assert not learned.passes_of("JA1XYZ")
    assert "Skipped 5 decodes that you had deleted" in emetui("stations learn", LOG).out
    assert not learned.passes_of("JA1XYZ")


def typed(bench, snr_db):
    sked = bench.sked
    bench.send(Reading(bench.now_s, snr_db, sked.freq_mhz, sked.dx, sked.home, Kind.SNR))


def test_a_typed_reading_is_learned_at_once_but_not_in_a_replay():
    now_s = utc("2026-12-20T23:00")
    replay = Bench("JO22xe K1ABC@FN42hn --replay 2026-12-20T23:00Z --speed 0", now_s)
    typed(replay, -20)
    replay.monitor.close()
    assert not learned.learned_path().exists()

    typed(Bench("JO22xe K1ABC@FN42hn", now_s), -20)
    (evening,) = learned.passes_of("K1ABC")
    assert (evening.place, evening.band, evening.decodes) == ("FN42hn", "2m", 1)


def test_a_file_that_cannot_be_written_is_told_once_and_the_monitor_goes_on():
    learned.learned_path().parent.mkdir(parents=True)
    learned.learned_path().write_text("# emetui learned stations, format 2\n")
    bench = Bench("JO22xe K1ABC@FN42hn", utc("2026-12-20T23:00"))
    for _ in range(2):
        typed(bench, -20)
        bench.set_clock(bench.now_s + 120)
    assert len(bench.sked.readings) == 2
    assert sum(text.startswith(str(learned.learned_path())) for text in bench.said) == 1
