import numpy as np
import pytest
from support import table

import emetui as package

PATH = "JO22xe FN20qi"


def rigs(power, gain, noise="0.5"):
    return " ".join(
        f"--{end}-power {power} --{end}-gain {gain} --{end}-noise {noise}" for end in ("home", "dx")
    )


MEASURED = [
    row
    for row in table("budget/end_to_end.csv")
    if "calculated" not in row["kind"] and float(row["mhz"]) < 11_000
]


@pytest.mark.parametrize("row", MEASURED, ids=lambda row: row["case"])
def test_measured_paths(emetui, row):
    """At a time with that distance and a Moon 35 degrees high. Its system temperature is known whole."""
    year = package.predict(
        "JO22", "JO22", row["mhz"], start="2027-01-01", duration="90d", step="10m"
    )
    at = np.argmin(
        abs(year.distance_km - float(row["km"])) / 2000
        + abs(year.home_el_deg - 35)
        + 99 * (year.sun_sep_deg < 60)
        + year.tsky_k / 50
    )
    command = (
        f"now JO22 JO22 --band {row['mhz']} --start {year.utc[at]} --format csv --home-pol xpol --dx-power {row['tx_w']} "
        f"--dx-gain {row['tx_dbi']} --dx-noise 1 --home-gain {row['rx_dbi']} --home-power 1 --home-noise"
    )
    outside_k = float(emetui(command, "1K").rows[0]["home_noise_k"]) - 1
    (ours,) = emetui(command, f"{float(row['tsys_on_moon_k']) - outside_k:.1f}K").rows
    print(row["case"], ours["home_snr_db"])
    assert float(ours["home_snr_db"]) == pytest.approx(float(row["snr_2500_db"]), abs=3.5)


def test_the_sun_in_the_beam(emetui):
    near, far = (
        emetui(f"now {PATH} --band 432 {rigs(500, 27)} --start 2027-02-{day} --format csv").rows[0]
        for day in ("06T15:30", "10T17:30")
    )
    assert float(near["sun_sep_deg"]) < 2 and float(near["home_noise_k"]) > 10 * float(
        far["home_noise_k"]
    )
    matched = [float(row["home_snr_db"]) + float(row["home_loss_db"]) for row in (near, far)]
    assert matched[0] < matched[1] - 10


def test_with_no_gain_known_the_sun_still_ranks_last_and_is_named(emetui):
    rows = emetui(f"windows {PATH} --band 432 --start 2027-02-02 --duration 9d --format csv").rows
    assert rows[-1]["best_start_utc"].startswith("2027-02-06") and rows[-1]["reason"].startswith(
        "SUN"
    )


@pytest.mark.parametrize(
    "more",
    [
        "--home-pol circ --dx-pol circ",
        f"--home-pol circ --dx-pol circ {rigs(20, '1.8m')}",
        rigs(20, "1.8m"),
    ],
)
def test_on_10_ghz_the_best_slot_is_near_the_least_spread(emetui, more):
    options = f"{PATH} --band 10368 --start 2026-12-20T18:00 --duration 12h {more} --format csv"
    (window,), rows = emetui(f"windows {options}").rows, emetui(f"table {options}").rows
    in_slot = [
        float(row["spread_hz"])
        for row in rows
        if window["best_start_utc"] <= row["utc"] <= window["best_end_utc"]
    ]
    spreads = [float(row["spread_hz"]) for row in rows]
    assert np.mean(in_slot) < min(spreads) + (max(spreads) - min(spreads)) / 4


def test_a_larger_dish_sees_more_of_the_moons_noise(emetui):
    small, large = (
        float(
            emetui(
                f"now {PATH} --band 10368 --start 2026-12-20T21:00 {rigs(20, dish, '50K')} --format csv"
            ).rows[0]["home_noise_k"]
        )
        for dish in ("0.8m", "7m")
    )
    assert 55 < small < 70 and 50 + 0.6 * 230 < large < 50 + 245


def test_nothing_with_a_budget_is_certain_but_an_explicit_margin_keeps_its_meaning(emetui):
    command = f"table {PATH} --band 1296 --start 2027-01-20 {rigs(500, '6m')} --home-pol circ --dx-pol circ --format csv"
    assert {row["chance"] for row in emetui(command).rows} == {"0.9900"}
    assert {row["chance"] for row in emetui(command, "--margin", "3").rows} == {"1.0000"}


@pytest.mark.parametrize(("band", "deepest"), [(432, 20), (1296, 12), (10368, 10), (24048, 6)])
def test_the_moon_fills_the_nulls(band, deepest):
    echo = package.predict(
        "JO22",
        "JO22",
        band,
        start="2026-12-20 21:00",
        duration="0m",
        home_pol="V",
        home_tec=0,
        dx_tec=0,
    )
    assert echo.home_loss_db[0] == pytest.approx(deepest)


def test_ground_gain_peaks_where_the_height_says():
    options = {
        "start": "2026-12-20 12:00",
        "duration": "2h",
        "home_power": 1,
        "dx_power": 1,
        "home_gain": 15,
        "dx_gain": 15,
        "home_noise": 1,
        "dx_noise": 1,
    }
    free, low = (
        package.predict("JO22", "KO22", 144, home_mast=mast, **options) for mast in (None, 10)
    )
    gain_db = low.dx_snr_db - free.dx_snr_db
    assert 5.3 < np.nanmax(gain_db) < 6
    assert low.home_el_deg[np.nanargmax(gain_db)] == pytest.approx(
        np.degrees(np.arcsin(2.082 / 40)), abs=0.2
    )


def test_every_way_of_giving_a_horizon_is_obeyed(emetui, home):
    mask, span = (
        "0:5,90:20,180:3,250:3,251:off,280:off,281:3",
        "--start 2026-12-20T12:00 --duration 18h --format csv",
    )
    rows = emetui(f"table JO22xe JO22xe {span}").rows
    clear = [
        row["utc"] for row in rows
        if float(row["home_el_deg"]) >= np.interp(float(row["home_az_deg"]), [0, 90, 180, 281, 360], [5, 20, 3, 3, 5])
        and not 250 < float(row["home_az_deg"]) < 281
    ]  # fmt: skip
    (home / "mask.csv").write_text(
        "Azimuth (deg);Elevation\n" + mask.replace(",", "\n").replace(":", ";")
    )
    (home / "bare.txt").write_text(mask.replace(",", "\n").replace(":", " "))
    emetui("stations add PA0XYZ JO22xe --horizon mask.csv")
    for given in (
        f"JO22xe --home-horizon {mask}",
        "JO22xe --dx-horizon mask.csv",
        "JO22xe --dx-horizon bare.txt",
        "PA0XYZ",
    ):
        assert [row["utc"] for row in emetui(f"table JO22xe {given} {span}").rows] == clear
    assert [row["end_utc"] for row in emetui(f"windows JO22xe PA0XYZ --sort time {span}").rows][
        -1
    ] == clear[-1]
    forecast = package.predict(
        package.Station(52.1875, 5.958333, horizon=mask),
        "JO22xe",
        start="2026-12-20 12:00",
        duration="18h",
    )
    assert (forecast.path != "no-moon").sum() == len(clear)
    hidden = next(row["utc"] for row in rows if 260 < float(row["home_az_deg"]) < 270)
    assert [
        len(emetui(f"who JO33 --start {at} --format csv").rows) for at in (clear[200], hidden)
    ] == [1, 0]


def test_the_budget_names_its_terms_its_mode_and_its_doubts(emetui):
    command = f"budget {PATH} --start 2026-12-20T21:00 {rigs(20, '2.4m')} --band"
    out = " ".join(emetui(command, "10368", "--mode", "Q65-60A").out.split())
    assert (
        all(
            part in out
            for part in (
                "Beams narrower",
                "Air at",
                "Moon +",
                "calls being entered",
                "would be best",
            )
        )
        and "8 to 10" not in out
    )
    assert "With the calls entered" not in emetui(command, "10368", "--a-priori").out
    assert "8 to 10 dB weaker" in " ".join(emetui(command, "24048").out.split())
    assert "1296.1 MHz Q65-60C." in emetui(f"windows {PATH} --band 23cm --proposal").out


@pytest.mark.parametrize(
    "widest", ["Q65-15C", "Q65-30D", "Q65-60E", "Q65-120F", "Q65-300E", "JT65C"]
)
def test_each_modes_widest_submode_is_taken_and_no_wider(emetui, widest):
    assert f"MHz {widest}." in emetui(f"windows {PATH} --mode {widest} --proposal").out
    wider = chr(ord(widest[-1]) + 1)
    assert emetui(f"now {PATH} --mode {widest[:-1]}{wider}").refuses(f"no submode {wider}")
