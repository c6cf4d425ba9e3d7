import re
from dataclasses import replace

import numpy as np
import pytest
from support import JO22XE, SKED, table, utc
from support.synthetic import glotec, ionex

import emetui
from emetui.core.forecast import predict
from emetui.core.sked import Ionosphere, Sked
from emetui.core.station import Station
from emetui.core.tec.climate import climate_tecu, expected_tecu
from emetui.core.tec.flux import Flux
from emetui.core.tec.ladder import Ladder
from emetui.core.tec.maps import join
from emetui.core.tec.series import TecSeries
from emetui.core.tec.sources import Source
from emetui.formats.ionosphere.maps import parse_map
from emetui.studies import published

MIDNIGHT = utc("2026-12-20")


def flat(tecu, source=Source.FINAL, **kwargs):
    return replace(parse_map(ionex(tecu=lambda *_: tecu, **kwargs), "f"), source=source)


def at(maps, hours, lat=50.0, lon=10.0):
    t = MIDNIGHT + 3600 * np.array(hours, float)
    return Ladder(join(maps), Flux()).at(t, lat + 0 * t, lon + 0 * t)


@pytest.mark.parametrize(
    ("day", "hour", "lat", "lon", "flux", "tecu"),
    [
        ("2012-12-16", 12.5, 52, 5, 120, 23.0),
        ("2026-06-21", 3.25, 40, -75, 150, 16.4),
        ("2020-01-08", 23.5, -37, 178, 72, 15.0),
        ("2024-10-01", 14, 0, 0, 220, 69.9),
    ],
)
def test_climate_check_values(day, hour, lat, lon, flux, tecu):
    place = np.array([[utc(day) + hour * 3600], [lat], [lon]])
    assert expected_tecu(*place, Flux(fixed=flux)) == pytest.approx(tecu, abs=0.2)


def test_the_climate_wraps_round_the_year_and_the_date_line():
    t = utc("2027-01-01") + np.array([-1.0, 1])
    before, after = climate_tecu(
        t, np.full(2, 30.0), np.array([179.99, -179.99]), np.full(2, 120.0)
    )
    assert before == pytest.approx(after, abs=0.05)


def test_the_bundled_flux_is_celestraks():
    """CelesTrak gives 202.6 for that day, and 129.2 for the 81 days up to it."""
    assert Flux().at(np.array([utc("2026-06-30T12:00")])) == pytest.approx(
        (202.6 + 129.2) / 2, abs=0.1
    )


def test_newer_flux_replaces_the_forecast():
    day, noon = int(MIDNIGHT // 86400), np.array([MIDNIGHT + 43200])
    newer = Flux(dict.fromkeys(range(day - 90, day + 1), 200.0))
    assert newer.at(noon) == pytest.approx(200)
    assert Flux().is_guessed(noon) and not newer.is_guessed(noon)


def test_every_real_map_loads(reference):
    files = [path for path in (reference / "ionex").iterdir() if path.suffix != ".md"]
    assert len(files) >= 23
    for path in files:
        tec_map = parse_map(path.read_bytes(), path.name)
        assert tec_map.vtec_tecu.shape in [(n, 71, 72) for n in (12, 13, 25, 97)], path
        assert tec_map.t[-1] - tec_map.t[0] in (22 * 3600, 24 * 3600), path
        assert -1 < tec_map.vtec_tecu.min() < 15 < tec_map.vtec_tecu.max() < 250, path


def test_every_leg_agrees_with_spinifex(reference):
    rows = table("spinifex-rm.csv")
    assert len(rows) == 167
    for row in rows:
        place = Station(float(row["lat_deg"]), float(row["lon_deg"]))
        path = reference / "ionex" / row["ionex_file"]
        ours = emetui.predict(
            place, place, 144, start=row["utc"], duration="0m", ionex=path, model="shell"
        )
        theirs = -np.degrees(float(row["rm_rad_m2"]) * (299.792458 / 144) ** 2)
        assert ours.home_faraday_deg[0] == pytest.approx(theirs, rel=0.01, abs=0.5), row


def test_the_best_source_wins_minute_by_minute():
    maps = [flat(30, Source.PREDICTED), flat(20, Source.RAPID), flat(10, hours=[0, 6])]
    vtec = at(maps, [3, 18, 30, 24 * 20])
    assert [Source(code).name for code in vtec.source] == ["FINAL", "RAPID", "RECENT", "CLIMATE"]
    assert vtec.tecu[:2] == pytest.approx([10, 20])


def test_days_join_across_midnight():
    days = [flat(10, hours=range(1, 24, 2)), flat(20, day="2026-12-21", hours=range(1, 24, 2))]
    vtec = at(days, [24])
    assert (vtec.tecu[0], vtec.source[0]) == (pytest.approx(15), Source.FINAL)


def test_a_map_fades_to_the_climate_without_a_jump():
    hours = np.arange(-8, 24 * 12, 1 / 60)
    vtec, climate = at([flat(40)], hours), at([], hours)
    assert abs(np.diff(vtec.tecu)).max() < 0.3
    excess = (vtec.tecu - climate.tecu)[np.searchsorted(hours, [36, 108, 204, 280])]
    assert excess[0] > excess[1] > excess[2] > excess[3] == 0


def test_a_real_time_map_holds_for_a_while_and_says_its_age():
    live = parse_map(glotec("2026-12-20T20:35:00Z"), "f")
    sked = replace(SKED, ionosphere=Ionosphere(maps=(live,)))
    forecast = predict(sked, MIDNIGHT + 3600 * np.array([21.0, 22, 27]))
    assert forecast.tec_source.tolist() == [
        "realtime map 25m old",
        "realtime map 1h old",
        "climate",
    ]


def test_missing_cells_are_filled_from_their_neighbours():
    holed = parse_map(
        ionex(tecu=lambda h, lat, lon: None if (lat, lon) == (40, 0) else 30 + lat / 10), "f"
    )
    assert at([holed], [6], lat=40, lon=0).tecu == pytest.approx(34)


def test_a_maps_own_shell_height_is_used():
    """With the Moon high, the rotation goes with the field, which falls as the radius cubed."""
    low, high = (
        predict(
            Sked(JO22XE, JO22XE, model="shell", ionosphere=Ionosphere(maps=(flat(20, height=km),))),
            np.array([MIDNIGHT + 73000]),
        )
        for km in (350, 450)
    )
    assert low.faraday_deg / high.faraday_deg == pytest.approx((6821 / 6721) ** 3, abs=0.02)


def test_a_series_from_elsewhere_is_shifted_in_local_time_and_scaled():
    t = MIDNIGHT + 3600 * np.arange(24.0)
    climate = expected_tecu(t, 50 + 0 * t, 5 + 0 * t, Flux())
    series = TecSeries(
        "f", t, climate * (1 + np.arange(24) / 10), 300 + 0 * t, (Station(50, 5), Station(40, 35))
    )
    expected = 2.2 * expected_tecu(t[10:11], np.array([40.0]), np.array([35.0]), Flux())
    assert series.above(t[10:11], Flux()) == pytest.approx(expected)
    assert series.covers(t[[21, 22]]).tolist() == [True, False]


def test_an_echo_has_no_offset_and_twice_the_rotation_and_doubt():
    echo = emetui.predict(
        "JO22xe", "JO22xe", start="2026-12-20 21:00", duration="0m", home_tec=20, dx_tec=20
    )
    assert echo.offset_deg[0] == 0
    assert echo.faraday_deg == pytest.approx(2 * echo.home_faraday_deg)
    assert echo.faraday_sigma_deg == pytest.approx(
        -echo.faraday_deg * np.hypot(0.13, 0.03), rel=0.02
    )


def test_the_published_pass(emetui):
    folder = published.FOLDER
    rows = emetui(
        "table KO03ht JO22xe --band 144 --start 2012-12-16T10:00Z --duration 8h30m --step 30m "
        "--model slab --format csv",
        *("--home-tec", folder / "sp4mpb-tec.csv", "--dx-tec", folder / "pa3fpq-tec.csv"),
    ).rows
    for ours, sheet in zip(rows, table("published-pass/expected.csv"), strict=True):
        assert (ours["utc"], ours["tec_source"]) == (sheet["utc"], "operator")
        # There the sheet's cosine does not follow from its own azimuth and elevation.
        slip = 16 if "13:30" in sheet["utc"] else 0
        for name, shift, tolerance in (
            ("home_faraday_deg", slip, 5),
            ("dx_faraday_deg", 0, 5),
            ("offset_deg", 0, 0.6),
        ):
            assert float(ours[name]) == pytest.approx(float(sheet[name]) + shift, abs=tolerance)
        assert (
            abs((float(ours["home_pol_deg"]) - float(sheet["total_deg"]) - slip + 90) % 180 - 90)
            < 10
        )


@pytest.mark.parametrize(
    ("place", "least", "most"), [((34.08, -107.62), 0.35, 1.1), ((-30.71, 21.44), -0.45, -0.2)]
)
def test_layers_takes_off_what_radio_astronomers_found_too_much(place, least, most):
    """Perley et al., arXiv:2603.09001, at the VLA and at MeerKAT; in rad/m2."""
    site, span = (
        Station(*place, min_el_deg=20),
        {"start": "2023-01-01", "duration": "31d", "step": "10m"},
    )
    layers, shell = (
        emetui.predict(site, site, 144, **span, **model).home_faraday_deg
        for model in ({}, {"model": "shell"})
    )
    assert least < np.nanmedian(np.radians(layers - shell)) / (299.792458 / 144) ** 2 < most


def test_an_operators_own_tec_is_all_ionosphere():
    layers, shell = (
        emetui.predict(
            "JO22", "FN20", start="2026-12-20 21:00", duration="0m", home_tec=20, model=model
        )
        for model in ("layers", "shell")
    )
    assert (
        layers.home_faraday_deg == shell.home_faraday_deg
        and layers.dx_faraday_deg != shell.dx_faraday_deg
    )


def test_a_storm_is_named_and_widens_the_deviation(emetui):
    quiet, storm = (
        emetui(f"now JO22xe FN20qi --band 432 --start 2024-05-{day}T18:00") for day in ("08", "11")
    )
    assert "storm" not in quiet.out + quiet.err and "Magnetic storm" in storm.out
    sigmas = [float(re.search(r"\+-(\d+)", one.out)[1]) for one in (quiet, storm)]
    assert sigmas[1] > 2 * sigmas[0]
