"""Transverters, as an option or a setting gives them."""

import math
from collections.abc import Iterable

from emetui.core.periods.transverters import NO_TRANSVERTERS, Transverters
from emetui.errors import InputError, quoted
from emetui.formats.values.quantities import number_parser

_parse_if = number_parser("IF", 1, 6000, "MHz")
_parse_rf = number_parser("RF", 50, 47_200, "MHz")
_FORM = "give IF=RF in MHz, like 28=144 or 144=10368"


def parse_transverters(given: str | Iterable[str]) -> Transverters:
    """Return the transverters for one text like 28=144, or several. 'off' stands for none."""
    texts = [given] if isinstance(given, str) else [str(text) for text in given]
    if [text.strip().lower() for text in texts] in ([""], ["off"]):
        return NO_TRANSVERTERS
    by_whole_if: dict[int, tuple[float, float]] = {}
    for text in texts:
        if_mhz, rf_mhz = _parse_pair(text)
        first = by_whole_if.setdefault(math.floor(if_mhz), (if_mhz, rf_mhz))
        if first != (if_mhz, rf_mhz):
            raise InputError(
                f"two transverters have an IF of {if_mhz:g} MHz, and a dial cannot tell them "
                "apart; give one at a time"
            )
    return Transverters(tuple(by_whole_if.values()))


def _parse_pair(text: str) -> tuple[float, float]:
    if text.count("=") != 1:
        raise InputError(f"transverter {quoted(text)} is not understood; {_FORM}")
    if_text, rf_text = text.split("=")
    try:
        return _parse_if(if_text), _parse_rf(rf_text)
    except InputError as error:
        raise InputError(f"transverter {quoted(text)} is taken as IF=RF, and its {error}") from None
