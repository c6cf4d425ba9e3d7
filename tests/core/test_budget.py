"""Each term against the outside columns of tests/data/budget, within the errors of docs/reference/budget.md."""

import numpy as np
import pytest
from support import table

from emetui.core.antenna import Antenna, AntennaKind
from emetui.core.budget import air, beam, decoding, noise
from emetui.core.budget.ground import ground_fields
from emetui.core.modes import MODES
from emetui.core.polarity import AntennaPair
from emetui.core.station import Mast
from emetui.formats.values.quantities import parse_mode

MOON_DEG = np.array(0.518)


def rows(name):
    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    return [{key: value(text) for key, text in row.items()} for row in table(f"budget/{name}.csv")]


def test_beamwidths():
    for row in rows("beamwidth"):
        assert beam.beamwidth_deg(row["gain_dbi"]) == pytest.approx(
            row["beam_deg"], rel=0.045 if "yagi" in row["antenna"] else 0.12
        )


def test_side_lobes_but_for_the_first_null():
    errors = [
        beam.gain_off_axis_dbi(r["gain_dbi"], np.array((r["from_deg"] + r["to_deg"]) / 2))
        - r["mean_gain_dbi"]
        for r in rows("side_lobes")
    ]
    assert sorted(np.abs(errors))[-2] < 2.3 and max(errors) < 5


def test_the_suns_flux():
    for row in rows("sun_flux"):
        assert (
            abs(10 * np.log10(noise.sun_sfu(row["mhz"], np.array(row["f107"])) / row["sfu"])) < 1.05
        ), row


def test_y_factors():
    for row in rows("y_factors"):
        clear = 10 ** (-air.air_loss_db(row["mhz"], np.array(35.0)) / 10)

        def y_db(kelvin, row=row, clear=clear):
            return 10 * np.log10(1 + kelvin * clear / row["cold_tsys_k"])

        if row["sun_y_db"]:
            sun_k = noise.sun_k(
                row["mhz"], np.array(row["sun_sfu"]), row["gain_dbi"], np.array(0.0)
            )
            assert -1.35 < y_db(sun_k) - row["sun_y_db"] < 1.65, row
        if row["moon_y_db"]:
            assert (
                -0.85
                < y_db(noise.moon_k(row["mhz"], np.array(130.0), row["gain_dbi"], MOON_DEG))
                - row["moon_y_db"]
                < 0.05
            ), row


def test_narrow_beams():
    for row in rows("narrow_beam"):
        loss_db = -10 * np.log10(
            beam.echo_kept(1000 * row["ghz"], MOON_DEG, (row["tx_beam_deg"], row["rx_beam_deg"]))
        )
        allowed = 0.23 if "Lincoln" in row["source"] else 0.5 if row["ghz"] < 47 else 1.4
        assert loss_db == pytest.approx(row["loss_db"], abs=allowed), row


def test_air():
    for row in rows("gas"):
        loss_db = air.air_loss_db(1000 * row["ghz"], np.array(row["el_deg"]), row["vapour_g_m3"])
        assert loss_db == pytest.approx(
            row["loss_db"], rel=0.025 if row["vapour_g_m3"] == 7.5 else 0.045
        ), row
        assert air.air_k(loss_db) == pytest.approx(
            row["sky_k"], abs=1.7 if row["ghz"] < 11 else 13
        ), row


def test_ground_gain():
    errors = []
    for row in rows("ground_gain"):
        fields = ground_fields(
            row["mhz"],
            Mast(row["height_m"], row["ground"] == "sea"),
            row["free_space_dbi"],
            np.array([row["el_deg"]]),
        )
        if (theirs := row["nec_gain_over_free_space_peak_db"]) > -10:
            errors.append(20 * np.log10(abs(fields["HV".index(row["pol"]), 0])) - theirs)
    assert (
        len(errors) > 60 and np.sqrt(np.mean(np.square(errors))) < 0.2 and max(np.abs(errors)) < 0.6
    )


@pytest.mark.parametrize(
    ("antenna", "twist", "loss"),
    [("xpol", 0, 0), ("xpol", 90, 6.02), ("HV", 60, 6.02), ("circ", 0, 3.01), ("circ", 90, 9.03), (45, 0, 3.01), (45, -63.435, 20)],
)  # fmt: skip
def test_the_ground_treats_h_and_v_apart(antenna, twist, loss):
    """It passes V at half the field of H, so an antenna at 45 degrees acts as one at 26.565."""
    home = (
        Antenna(AntennaKind(antenna))
        if isinstance(antenna, str)
        else Antenna(AntennaKind.FIXED, antenna)
    )
    setting = AntennaPair(
        (home, Antenna()), np.zeros(1), np.zeros((2, 1)), (np.array([[1], [0.5]]), None)
    )
    assert setting.directions(np.array([twist]))[0].loss_db() == pytest.approx(loss, abs=0.01)


def test_thresholds():
    errors = []
    for row in rows("thresholds"):
        if row["source"].startswith("measured") and row["mode"].startswith("Q65"):
            mode = parse_mode(row["mode"])
            mode = type(mode)(**vars(mode) | {"a_priori": row["a_priori"] == "full"})
            ours = decoding.threshold_db(mode, np.array(row["sim_spread_hz"]))
            if row["snr50_db"]:
                errors.append(ours - row["snr50_db"])
            else:
                assert ours > float(row["source"].split()[-2]), row
    assert (
        len(errors) == 33
        and np.sqrt(np.mean(np.square(errors))) < 0.35
        and max(np.abs(errors)) < 0.85
    )
    assert decoding.threshold_db(parse_mode("JT65B"), np.array(10.0)) == pytest.approx(
        -22.3, abs=0.7
    )


@pytest.mark.parametrize(("smear_hz", "best"), [(0, "A"), (50, "D"), (200, "E")])
def test_the_best_submode_is_the_one_measured(smear_hz, best):
    assert decoding.best_submode(MODES["Q65-60"], smear_hz).submode in (
        best,
        "E" if best == "D" else best,
    )


@pytest.mark.parametrize(
    ("mhz", "label"),
    [
        (50, "A"),
        (144, "A"),
        (432, "B"),
        (1296, "C"),
        (2304, "C"),
        (5760, "D"),
        (10368, "D"),
        (24048, "E"),
    ],
)
def test_each_bands_custom(mhz, label):
    assert MODES["Q65-60"].on(mhz).label == "Q65-60" + label
