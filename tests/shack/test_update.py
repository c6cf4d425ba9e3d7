import gzip
import time

import pytest
from support import free_port, stored, utc
from support.server import point_sources, serving
from support.synthetic import glotec, ionex

from emetui import update as service
from emetui.core.span import Span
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
    assert emetui(UPDATE) == (0, "solar flux: to 2026-12-19\n2026-01-10: final map\n", "")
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


def test_no_network(home, emetui):
    point_sources(home, f"http://127.0.0.1:{free_port()}")
    result = emetui(UPDATE)
    assert (result.status, result.out) == (1, "") and "no network" in result.err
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
