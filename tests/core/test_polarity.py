from itertools import product

import numpy as np
import pytest

from emetui.core.arrays import fold
from emetui.core.chance import chances_with_fading, one_way_chance, two_way_chance
from emetui.core.faraday import degrees_per_nt_tecu
from emetui.core.polarity import CLASSES, AntennaPair, WhoHears, loss_class, path_codes
from emetui.formats.values.quantities import parse_antenna


def ways(faraday, offset, home="H", dx="H", margin=11.74):
    faraday, offset = np.broadcast_arrays(np.atleast_1d(faraday) * 1.0, offset)
    margins = np.full((2, len(faraday)), margin)
    return AntennaPair((parse_antenna(home), parse_antenna(dx)), offset, margins).directions(
        faraday
    )


def losses(*args, **kwargs):
    return [way.loss_db()[0] for way in ways(*args, **kwargs)]


def test_fold():
    assert fold(np.array([-90.0, 90, 91, -450, 1085])).tolist() == [90, 90, -89, 90, 5]


def test_the_loss_table():
    expected = [0.13, 0.54, 1.25, 2.31, 3.84, 6.02, 9.32, 15.21, 20]
    assert ways(np.arange(10, 91, 10), 0)[0].loss_db() == pytest.approx(expected, abs=0.005)


def test_classes():
    loss = ways([29.9, 30.1, 59.9, 60.1, 74.9, 75.1, 104.9, 105.1], 0)[0].loss_db()
    assert (
        " ".join(CLASSES[i] for i in loss_class(loss)) == "good fair fair poor poor dead dead poor"
    )


@pytest.mark.parametrize(
    ("faraday", "row"),
    [
        (0, [(0, 0), (3, 3), (20, 20)]),
        (45, [(3, 3), (20, 0), (3, 3)]),
        (90, [(20, 20), (3, 3), (0, 0)]),
    ],
)
def test_the_nine_textbook_cases(faraday, row):
    for offset, expected in zip((0, 45, 90), row, strict=True):
        assert losses(faraday, offset) == pytest.approx(expected, abs=0.02)


def test_path_states():
    codes = path_codes(*ways([0, 45, 45, 90, np.nan], np.array([0, 45, -45, 0, 0])))
    assert [WhoHears(code).label for code in codes] == [
        "two-way",
        "dx-only",
        "home-only",
        "none",
        "no-moon",
    ]


@pytest.mark.parametrize(
    ("home", "dx", "expected"),
    [
        ("V", "H", [0.13, 2.31]),
        ("80", "H", [0, 3.84]),
        ("HV", "H", [0.13, 2.31]),
        ("xpol", "H", [0, 2.31]),
        ("rot", "H", [0, 0]),
        ("H", "rot", [0, 0]),
        ("xpol", "xpol", [0, 0]),
        ("circ", "H", [3.01, 3.01]),
        ("circ", "circ", [0, 0]),
    ],
)
def test_antennas(home, dx, expected):
    """The twist is 80 degrees toward home, and 50 toward the DX."""
    assert losses(65, 15, home, dx) == pytest.approx(expected, abs=0.01)


def test_circular_has_no_angle():
    for way in ways(10, 10, "circ", "H"):
        assert np.isnan([way.arrival_deg, way.best_tx_deg]).all()


@pytest.mark.parametrize(
    ("mhz", "printed"), [(50, 9.46), (144, 1.14), (432, 0.127), (1296, 0.0141)]
)
def test_the_faraday_coefficient(mhz, printed):
    assert np.radians(degrees_per_nt_tecu(mhz)) * 1e5 == pytest.approx(printed, rel=0.003)


@pytest.mark.parametrize(
    ("offset", "margin", "chance"),
    [
        (0, 11.74, 0.83),
        (90, 11.74, 0.83),
        (15, 11.74, 0.67),
        (45, 11.74, 0.67),
        (0, 3, 0.5),
        (45, 3, 0),
        (45, 25, 1),
    ],
)
def test_the_old_operators_rule(offset, margin, chance):
    assert two_way_chance(*ways(33, offset, margin=margin), np.array([1e4])) == pytest.approx(
        chance, abs=0.005
    )


@pytest.mark.parametrize(
    ("home", "dx"), list(product(["H", "30", "HV", "xpol", "rot", "circ"], ["V", "HV", "rot"]))
)
def test_chance_and_margin_match_a_lottery(home, dx):
    random = np.random.default_rng(2)
    for sigma, margin in product((3, 21, 23, 60, 200), (2, 11.74)):
        pair = ways(*random.uniform(-90, 90, 2), home, dx, margin)
        error = random.normal(0, sigma, 40_000)
        spare = np.minimum(*(margin - way.loss_db(error) for way in pair))
        assert two_way_chance(*pair, np.array([sigma * 1.0])) == pytest.approx(
            (spare > 0).mean(), abs=0.01
        )
        each = [(way.loss_db(error) < margin).mean() for way in pair]
        assert [one_way_chance(way, np.array([sigma * 1.0]))[0] for way in pair] == pytest.approx(
            each, abs=0.01
        )
        # A budget errs by 3 dB for both, and each direction fades by 2 dB on its own.
        common = random.normal(0, 3, len(error))
        faded = [
            margin - way.loss_db(error) + common + random.normal(0, 2, len(error)) > 0
            for way in pair
        ]
        chance_line = chances_with_fading(*pair, np.array([sigma * 1.0]), np.hypot(2, 3))
        assert [*chance_line.one_way[:, 0], *chance_line.two_way] == pytest.approx(
            [*np.mean(faded, axis=1), np.mean(faded[0] & faded[1])], abs=0.025
        )
        assert (chance_line.spare_db > 0) == (chance_line.two_way > 0.5)
