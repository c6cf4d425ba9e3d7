from support import DATA, IN_PASS, JO22XE, stored, utc
from support.pilot import running

from emetui.core.reading import Kind, Reading
from emetui.core.station import Station
from emetui.store import readings as store
from emetui.tui.pages.studies import STUDIES

OPEN = ("v", str([study.title for study in STUDIES].index("Review") + 1))
K1ABC = Station(42.5, -71, call="K1ABC", place="FN42")
G4XYZ = Station(51.5, -1, call="G4XYZ", place="IO91")


def hear(station, from_s, count):
    times = [from_s + 120 * n for n in range(count)]
    store.save([Reading(t, -20, 144.12, station, JO22XE, Kind.SNR) for t in times])


async def test_the_dx_first_then_earlier_passes_and_everyone():
    hear(K1ABC, utc("2026-12-18T23:00"), 2)
    hear(K1ABC, utc("2026-12-19T23:00"), 7)
    hear(G4XYZ, utc("2026-12-19T22:00"), 3)
    async with running("JO22xe K1ABC@FN42") as me:
        await me.press(*OPEN)
        assert "K1ABC FN42 at JO22xe, 2m, 2026-12-19 23:00 to 23:12" in me.text
        assert "Over 2 decodes" in me.text and "Left/Right" not in me.text
        await me.press("[")
        assert "2026-12-18 23:00" in me.text
        await me.press("[")
        assert "2026-12-18 23:00" in me.text and "No earlier pass" in me.text
        await me.press("]")
        assert "2026-12-19 23:00" in me.text and "No earlier pass" not in me.text
        await me.press("E")
        assert "2 stations at JO22xe, 2m, 2026-12-19 22:00 to 23:12" in me.text
        assert "K1ABC, dB" in me.text
        await me.press("right")
        assert "G4XYZ, dB" in me.text


async def test_a_dx_never_heard_gives_way_to_everyone():
    hear(G4XYZ, IN_PASS - 3600, 3)
    async with running("JO22xe K1ABC@FN42") as me:
        await me.press(*OPEN)
        assert "1 station at JO22xe" in me.text


async def test_with_no_dx_and_no_readings(home):
    stored(home, "config/settings.toml", 'home = "JO22xe"')
    async with running("") as me:
        await me.press("escape", *OPEN, "left", "[", "]", "E")
        assert "Nothing to review" in me.text


async def test_a_replay_is_reviewed_only_as_far_as_it_has_come():
    log = DATA / "wsjtx-evening/ALL.TXT"
    line = f"live JO22xe UA3XYZ@KO85 --readings {log} --replay 2026-12-21T17:53 --speed 0"
    async with running(line) as me:
        await me.press(*OPEN)
        assert "17:40 to 17:52" in me.text
