"""Any input gives a value or our own error."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.parsers import PARSERS

from emetui.errors import InputError

TOKENS = [
    "",
    "nan",
    "inf",
    "-",
    "0",
    "9" * 30,
    "1e999",
    '"',
    ",",
    "\n",
    "\0",
    "[",
    "{}",
    "null",
    "é",
    "٣",
    "²",
    ".",
]
pieces = st.sampled_from(TOKENS).map(str.encode) | st.binary(max_size=4)
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), pieces), min_size=1, max_size=3)


@pytest.mark.parametrize("name", sorted(set(PARSERS) - {"glotec"}))
def test_the_sample_is_accepted(name):
    parse, sample = PARSERS[name]
    assert parse(sample)


@pytest.mark.parametrize("name", PARSERS)
@settings(max_examples=120)
@given(edits)
def test_a_spoilt_sample(name, edits):
    parse, data = PARSERS[name]
    for where, cut, piece in edits:
        at = int(where * len(data))
        data = data[:at] + piece + data[at + cut :]
    with suppress(InputError):
        assert parse(data) is not None
