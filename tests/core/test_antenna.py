"""What each kind of antenna loses, by hand: cos² of the mismatch, and half for circular to linear."""

import numpy as np
import pytest

from emetui.core.antenna import NAMED_KINDS, AntennaKind
from emetui.core.polarity import Direction
from emetui.formats.values.quantities import parse_antenna

# With a twist of 60 degrees. cos² 60 is 6.02 dB, and cos² 30 is 1.25 dB.
LOSSES_DB = {
    # kind: (receiving from H, sending to H)
    "H": (6.02, 6.02),
    "HV": (1.25, 1.25),
    "xpol": (0, 1.25),
    "rot": (0, 0),
    "circ": (3.01, 3.01),
}


def loss_db(sender, receiver):
    way = Direction(parse_antenna(sender), parse_antenna(receiver), np.array([60.0]), np.zeros(1))
    return way.loss_db().item()


@pytest.mark.parametrize("word", ["H", *(kind.value for kind in NAMED_KINDS)])
def test_every_kind_has_its_losses(word):
    assert (loss_db("H", word), loss_db(word, "H")) == pytest.approx(LOSSES_DB[word], abs=0.01)


@pytest.mark.parametrize("kind", NAMED_KINDS)
def test_a_kind_is_typed_and_stored_by_its_word_and_is_in_the_help(emetui, kind):
    assert parse_antenna(kind.value.upper()).kind is kind
    emetui(f"stations add K1ABC FN42 --pol {kind.value}")
    assert emetui("stations list --format csv").rows[0]["pol"] == kind.value
    assert emetui("now JO22 FN42 --dx-pol nonsense").refuses(kind.value)


def test_an_angle_is_a_fixed_antenna():
    assert parse_antenna("45").kind is AntennaKind.FIXED
