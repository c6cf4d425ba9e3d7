import gzip
import hashlib
import time

import numpy as np
import pytest
from support import free_port, stored, utc
from support.server import point_sources, serving
from support.synthetic import glotec, ionex

from emetui import update as service
from emetui.core.span import Span
from emetui.formats.ionosphere.maps import parse_map
from emetui.shack import download
from emetui.store import cache
from emetui.store.settings import PRODUCTS, load_settings

MAP = gzip.compress(ionex("2026-01-10"))
UPDATE = "update --start 2026-01-10 --duration 1h"
NOW = "now JO22xe FN20qi --start 2026-01-10T08:00 --format csv"


@pytest.fixture
def server(home, monkeypatch):
    monkeypatch.setattr(download, "STALL_S", 0.5)
    monkeypatch.setattr(time, "time", lambda: utc("2026-12-20T21:00"))
    with serving(home) as server:
        server.files["/flux"] = b'[{"time_tag": "2026-12-19T20:00:00", "flux": 1.5e+002}]'
        yield server


def test_every_source_can_be_replaced():
    assert tuple(service.DEFAULT_SOURCES) == PRODUCTS


def test_a_redirected_map_is_fetched_once_and_then_used(server, emetui):
    server.files["/final/2026010"] = lambda h: h.reply(b"", 302, Location="/bucket")
    server.files["/bucket"] = MAP
    flux = "solar flux: to 2026-12-19, but no Ap, so a storm may be missed\n"
    assert emetui(UPDATE) == (0, flux + "2026-01-10: final map\n", "")
    assert "already cached" in emetui(UPDATE).out
    assert server.asked.count("/bucket") == 1
    assert emetui(NOW).rows[0]["tec_source"] == "final map"
    assert cache.load_flux().observed == {utc("2026-12-19") // 86400: 150}


BAD = {
    "web page": b"<html>Please log in</html>",
    "cut short": lambda h: h.reply(MAP[:300], Content_Length=len(MAP)),
    "gzip stream has no end": MAP[:300],
    "HTTP 500": lambda h: h.reply(b"", 500),
    "HTTP 302": lambda h: h.reply(b"", 302, Location="file:///nonexistent"),
    "larger than the limit of 16 MB": lambda h: h.reply(b"", Content_Length=10**10),
    "is a predicted map": ionex("2026-01-10").replace(b"GPS      ", b"PREDICTED"),
    "not the time asked for": ionex("2025-01-10"),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_download_is_named_and_the_next_source_is_tried(server, emetui, cause):
    server.files |= {"/final/2026010": BAD[cause], "/mirror/2026010": MAP}
    out = emetui(UPDATE).out
    assert "2026-01-10: final map (2026010" in out and cause in out


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_download_never_replaces_a_good_map(server, emetui, home, cause):
    server.files["/rapid/2026010"] = MAP
    assert "rapid map" in emetui(UPDATE).out
    before = emetui(NOW), cache.load_flux()
    server.files = dict.fromkeys(["/flux", "/final/2026010", "/rapid/2026010"], BAD[cause])
    stored(home, "cache/v1/pauses.json").unlink()
    assert "solar flux: failed" in emetui(UPDATE).out
    assert (emetui(NOW), cache.load_flux()) == before


@pytest.mark.parametrize("answer", [200, 301, 403, 404, 500])
def test_celestraks_policy_is_kept(server, emetui, home, monkeypatch, answer):
    path, settings = "/SpaceData/SW-All.txt", stored(home, "config/settings.toml")
    settings.write_text(settings.read_text().replace("/flux", path))
    server.files[path] = lambda h: h.reply(server.files["/flux"], answer, Location="/flux")
    asked = []
    for hours in (0, 2, 4, 25):
        monkeypatch.setattr(
            time, "time", lambda hours=hours: utc("2026-12-20T21:00") + 3600 * hours
        )
        assert (f"refused with HTTP {answer}" in emetui(UPDATE).out) == (answer != 200)
        asked.append(server.asked.count(path))
    assert (
        asked == ([1, 1, 2, 3] if answer == 200 else [1, 1, 1, 2]) and "/flux" not in server.asked
    )


def test_a_refusal_is_not_taken_for_a_missing_map(server, emetui):
    server.files["/final/2026010"] = server.files["/bucket"] = lambda h: h.reply(b"", 403)
    assert f"2026-01-10: failed ({server.base} refused with HTTP 403)" in emetui(UPDATE).out
    server.files["/final/2026010"] = lambda h: h.reply(b"", 302, Location="/bucket")
    assert "2026-01-10: not on the server" in emetui(UPDATE).out


def test_upcs_long_name_is_tried():
    urls = [service._filled(url, utc("2026-09-20")) for url in service.DEFAULT_SOURCES["rapid"]]
    assert urls[-1].endswith("/2026/263_260920.15min/UPC0OPSRAP_20262630000_01D_15M_GIM.INX.Z")


def test_a_stalled_server_is_dropped(server, emetui):
    server.files["/final/2026010"] = lambda h: h.server.ending.wait()
    assert "the server stalled" in emetui(UPDATE).out
    assert "/mirror/2026010" not in server.asked


def test_nothing_there(server, emetui):
    server.files.clear()
    result = emetui(UPDATE)
    assert (result.status, result.err.count("\n")) == (1, 1)
    assert "2026-01-10: not on the server" in result.out


def test_with_no_server_forecasts_go_on(home, emetui):
    point_sources(home, f"http://127.0.0.1:{free_port()}")
    result = emetui(UPDATE)
    assert (result.status, result.out) == (1, "") and "no data server answered" in result.err
    assert emetui(NOW).rows[0]["tec_source"] == "climate"


def test_around_the_present_each_day_gets_the_best_that_exists(server, emetui):
    server.files |= {
        "/rapid/2026353": ionex("2026-12-19"),
        "/p1/2026354": ionex("2026-12-20"),
        "/p4/2026355": ionex("2026-12-21"),
        "/live/20261220T2025": glotec("2026-12-20T20:25:00Z"),
    }
    assert emetui("update").status == 0
    rows = emetui("table JO22xe FN20qi --duration 2d --step 3h --format csv").rows
    assert list(dict.fromkeys(row["tec_source"] for row in rows)) == [
        "realtime map 35m old", "predicted map 1d old", "predicted map 4d old", "recent map 2d old",
    ]  # fmt: skip


def test_a_damaged_download_is_fetched_again(server, emetui, home):
    server.files["/final/2026010"] = MAP
    emetui(UPDATE)
    next(stored(home, "cache/v1").glob("*.npz")).write_bytes(b"junk")
    assert "2026-01-10: final map\n" in emetui(UPDATE).out


def test_progress_can_cancel(server):
    def progress(text):
        if "map" in text:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        service.update(
            load_settings(), Span(utc("2026-01-10"), utc("2026-01-11")), time.time(), progress
        )
    assert server.asked == ["/flux"]


def use_the_default_paths(home, server, product):
    """Ask our own server for one product, by its real hosts' names as folders, and for no other."""
    own = [f"{server.base}/{url.partition('://')[2]}" for url in service.DEFAULT_SOURCES[product]]
    lines = [f"{name} = {own if name == product else []}" for name in PRODUCTS]
    stored(home, "config/settings.toml", "\n".join(["[sources]", *lines]))


JPL = "/sideshow.jpl.nasa.gov/pub/iono_daily/IONEX_final"


# Both names are as other projects have found them on JPL's server.
@pytest.mark.parametrize("name", ["JPLG1320.24I.gz", "JPL0OPSFIN_20241320000_01D_02H_GIM.INX.gz"])
def test_jpl_stands_in_for_code(server, emetui, home, name):
    use_the_default_paths(home, server, "final")
    server.files[f"{JPL}/y2024/{name}"] = gzip.compress(ionex("2024-05-11"))
    assert emetui("update --start 2024-05-11 --duration 1h").out == "2024-05-11: final map\n"
    assert "aiub.unibe.ch" in server.asked[0]


def test_a_real_map_of_jpls_is_taken(server, emetui, home, reference):
    use_the_default_paths(home, server, "final")
    real_map = reference / "ionex-more/jplg0010.17i.gz"
    server.files[f"{JPL}/y2017/JPLG0010.17I.gz"] = real_map.read_bytes()
    assert emetui("update --start 2017-01-01 --duration 1h").out == "2017-01-01: final map\n"


@pytest.mark.parametrize(("day", "is_asked"), [("2026-12-16", False), ("2026-12-15", True)])
def test_no_final_map_is_asked_for_before_codes_is_due(server, emetui, day, is_asked):
    emetui(f"update --start {day} --duration 1h")
    assert any(path.startswith("/final") for path in server.asked) == is_asked


GFZ_STORM = (
    b"2026 12 19 34686 34686.5 2636 20  8.000 8.000 8.000 8.000 8.000 8.000 8.000 8.000"
    b"  207 207 207 207 207 207 207 207  207  99  150.0 145.2 0\n"
)


def test_without_celestrak_a_storm_is_still_seen(server, emetui, home):
    use_the_default_paths(home, server, "flux")
    server.files["/services.swpc.noaa.gov/json/f107_cm_flux.json"] = server.files["/flux"]
    server.files["/kp.gfz.de/app/files/Kp_ap_Ap_SN_F107_nowcast.txt"] = GFZ_STORM
    assert "solar flux: to 2026-12-19 (" in emetui(UPDATE).out
    assert cache.load_flux().ap == {utc("2026-12-19") // 86400: 207}
    assert not any("swpc" in path for path in server.asked)


def test_a_flux_with_no_ap_does_not_end_the_search(server, emetui, home):
    settings = stored(home, "config/settings.toml")
    settings.write_text(settings.read_text().replace("/flux'", f"/flux', '{server.base}/gfz'"))
    server.files["/gfz"] = GFZ_STORM
    assert "solar flux: to 2026-12-19\n" in emetui(UPDATE).out
    assert cache.load_flux().ap == {utc("2026-12-19") // 86400: 207}


def predicted_map(day, title_days):
    title = f"CODE'S {title_days}-DAY PREDICTED IONOSPHERE MAPS".ljust(60) + "COMMENT\n"
    first_line, rest = ionex(day).split(b"\n", 1)
    return first_line + b"\n" + title.encode() + rest


@pytest.mark.parametrize(
    ("path", "day", "title_days", "label"),
    [("/p0/2026354", "2026-12-20", 1, "predicted map"),
     ("/p1/2026355", "2026-12-21", 2, "predicted map 1d old"),
     ("/p4/2026358", "2026-12-24", 5, "predicted map 4d old")],
)  # fmt: skip
def test_a_prediction_is_as_old_from_a_file_as_from_the_server(
    server, emetui, home, path, day, title_days, label
):
    server.files[path] = predicted_map(day, title_days)
    (home / "map.inx").write_bytes(server.files[path])
    now = f"now JO22xe JO22xe --start {day}T22:00 --format csv"
    assert emetui(f"{now} --ionex map.inx").rows[0]["tec_source"] == label
    emetui(f"update --start {day} --duration 1h")
    assert emetui(now).rows[0]["tec_source"] == label


# The second line of each header has the day of making, and the third the day of the maps.
@pytest.mark.parametrize(
    ("name", "lead_days"),
    [("ionex-more/c1pg2440.19i.gz", 0), ("ionex/CODE_2day_predicted_2026040.INX.gz", 1)],
)
def test_the_lead_of_real_predictions(reference, name, lead_days):
    assert parse_map((reference / name).read_bytes(), name).lead_days == lead_days


def test_a_lead_that_an_earlier_release_parsed_is_not_used(home):
    data = predicted_map("2026-12-20", title_days=1)
    cache.parsed_file(data, "map.inx")
    (path,) = stored(home, "cache/v1").glob("file_*.npz")
    with np.load(path) as arrays:
        as_it_was = {**arrays, "lead_days": 1}
    path.unlink()
    old_digest = hashlib.sha256(data + b"map.inx").hexdigest()
    np.savez(path.with_name(f"file_{old_digest[:32]}.npz"), **as_it_was)
    assert cache.parsed_file(data, "map.inx").lead_days == 0
