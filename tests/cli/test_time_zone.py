"""The saved time zone."""

from emetui.store.settings import save_settings


def test_a_saved_zone_is_named_where_it_chooses_the_hours(emetui):
    line = "windows JO22xe FN20qi --start 2026-12-21T22:00 --duration 3d --hours 6-10"
    plain = emetui(line)
    save_settings({("tz",): "Asia/Tokyo"})
    assert "tz Asia/Tokyo" in emetui(line).err
    assert emetui(line, "--tz", "UTC") == plain
