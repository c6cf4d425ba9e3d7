"""Maps, their packing, and solar flux."""

import gzip

import numpy as np
import pytest
from support import utc
from support.synthetic import glotec, ionex
from unlzw3 import unlzw

from emetui.errors import InputError
from emetui.formats.compression import unpack
from emetui.formats.ionosphere.flux import parse_flux
from emetui.formats.ionosphere.maps import parse_map

MAP = ionex(tecu=lambda hour, lat, lon: 30 + lat / 10 + lon % 360 / 30)


def lzw_bomb():
    """Each code is one byte longer than the last: 120 kB that unpack to 2 GB."""
    packed, width, group = bytearray(b"\x1f\x9d\x90"), 9, []
    for code in [65, *range(257, 65536)]:
        group.append(code)
        if len(group) == 8:
            packed += sum(c << width * i for i, c in enumerate(group)).to_bytes(width, "little")
            group, width = [], min((code + 1).bit_length(), 16) if code > 256 else 9
    return bytes(packed)


@pytest.mark.parametrize(
    "data", [MAP, gzip.compress(MAP), MAP.replace(b"\n", b"\r\n"), MAP.lower()], ids=range(4)
)
def test_ionex_values_land_in_their_places(data):
    tec_map = parse_map(data, "f")
    assert tec_map.t[-1] == utc("2026-12-21")
    at = np.array([[utc("2026-12-20T06:00")] * 3, [50, -80, 89], [45, -60, 0]])
    assert tec_map.at(*at) == pytest.approx([36.5, 32, 38])


def test_glotec_values_land_in_their_places():
    tec_map = parse_map(
        glotec("2026-12-20T10:05:00Z", lambda lat, lon: 50 + lat / 5 + lon / 10), "f"
    )
    assert tec_map.at(*np.array([[utc("2026-12-20T10:05")], [26.25], [-97.5]])) == pytest.approx(
        45.5
    )


def test_real_compress_files_unpack_as_with_unlzw3(reference):
    for name in ("casg0010.99i.Z", "codg0080.20i.Z"):
        data = (reference / "ionex" / name).read_bytes()
        assert unpack(data, name) == unlzw(data)
        with pytest.raises(InputError, match="cut short"):
            parse_map(data[: len(data) * 9 // 10], name)


def test_the_bomb_is_real_lzw():
    assert unlzw(lzw_bomb()[:2000]) == unpack(lzw_bomb()[:2000], "f")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: MAP[:3000], "cut short"),
        (lambda: MAP[: MAP.index(b"END OF TEC MAP") + 15], "1 of its 5 maps"),
        (lambda: gzip.compress(MAP)[:-20], "cut short"),
        (lambda: b"\x1f\x8b" + bytes(range(99)), "damaged"),
        (lambda: MAP.replace(b"  380", b"  3x0"), "damaged"),
        (lambda: MAP.replace(b"-180.0 180.0  30.0    ", b" -30.0  60.0  30.0    "), "regional"),
        (lambda: b"<!DOCTYPE html><p>Log in", "a web page"),
        (lambda: b"", "empty"),
        (lambda: glotec("2026-12-20T10:05:00Z")[:9999], "cut short"),
        (lambda: glotec("2026-12-20T10:05:00Z", lambda *_: None), "only 0 of"),
        (lambda: gzip.compress(bytes(50_000_000), 1), "unpacked, is larger than the limit"),
        (lzw_bomb, "unpacked, is larger than the limit"),
    ],
)
def test_a_bad_map_is_refused_by_name(make, cause):
    with pytest.raises(InputError, match=f"^today.gz.*{cause}"):
        parse_map(make(), "today.gz")


def day(text):
    return utc(text) // 86400


@pytest.mark.parametrize(
    ("name", "kind", "on", "flux"),
    [
        ("SW-Last5Years.txt", "observed", "2026-06-30", 202.6),
        ("SW-Last5Years.txt", "predicted", "2026-10-01", 118.6),
        ("SW-All.excerpt.csv", "observed", "2003-10-28", 274.4),
        ("SW-All.excerpt.csv", "predicted", "2026-10-01", 118.6),
        ("f107_cm_flux.excerpt.json", "observed", "2026-06-11", 127),
        ("45-day-forecast.excerpt.json", "predicted", "2026-11-05", 105),
        ("predicted-solar-cycle.excerpt.json", "predicted", "2026-12-15", 128.4),
    ],
)
def test_real_flux_files(reference, name, kind, on, flux):
    parsed = parse_flux((reference / "space-weather" / name).read_bytes(), name)
    assert getattr(parsed, kind)[day(on)] == flux


def test_the_real_glotec_layout_is_understood(reference):
    with pytest.raises(InputError, match="only 6 of"):
        parse_map((reference / "space-weather/glotec.excerpt.geojson").read_bytes(), "f")


def test_gfz_flux():
    middle = "34686 34686.5 2636 10" + " 1.000" * 8 + " 4" * 8 + " 4 90"
    text = f"# comment\n2026 12 19 {middle} 151.2 146.4 0\n2026 12 20 {middle} -1.0 -1.0 0\n"
    assert parse_flux(text.encode(), "f").observed == {day("2026-12-19"): 151.2}
    assert parse_flux(text.encode(), "f").ap[day("2026-12-20")] == 4


@pytest.mark.parametrize(
    "text",
    ["DATE,F10.7_OBS,F10.7_DATA_TYPE\n2026-06-11,127,OBS.", '{"data": [{"time": "2026-06-11", "metric": "f107", "value": 127}, {"time": "2026-06-11", "metric": "AP.", "value": 5}]}'],
)  # fmt: skip
def test_flux_with_a_garbled_label_is_refused_and_not_taken_for_another(text):
    with pytest.raises(InputError, match="not solar flux"):
        parse_flux(text.encode(), "f")


def test_a_flux_time_with_an_offset_is_of_its_day_in_utc():
    flux = parse_flux(b'[{"time_tag": "1970-01-02T20:00:00-04:00", "flux": 127}]', "f")
    assert flux.observed == {2: 127}
