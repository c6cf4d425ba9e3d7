"""Maidenhead locators, coordinates and callsigns."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.core.callsigns import is_call
from emetui.core.locators import PAIRS, centre_of, usual_case
from emetui.errors import InputError, quoted
from emetui.formats.values.quantities import plain

_LOCATOR = re.compile(r"[a-r]{2}\d\d([a-x]{2}(\d\d([a-x]{2})?)?)?", re.ASCII)

# Minutes or seconds. A comma is a decimal one only where ' or " follows, as in 30,6'.
_SIXTIETHS = r"""[0-5]?\d (?: \.\d+ | ,\d+ (?=[ ]?['"]) )?"""
# 52°12'30", 52°12.5', and with a letter for the hemisphere also 52 12 30 N or 52:12 N.
_SEXAGESIMAL = re.compile(
    rf"""
    (?<![\d.]) (?P<degrees> \d{{1,3}} )
    (?: [ ]? ° [ ]? (?= [\d.,]+ [ ]? ['nsew] )
      | [ :] (?= [\d.: ]+ [nsew] )
    )
    (?P<minutes> {_SIXTIETHS} )
    (?: (?: [ ]?'[ ]? | [ :] ) (?P<seconds> {_SIXTIETHS} ) (?: [ ]?" | [ ]?'' | (?=[ ]?[nsew]) )
      | [ ]?'
      | (?=[ ]?[nsew])
    )
    """,
    re.ASCII | re.VERBOSE,
)
_FORMS = "try JO22xe, 52.2,5.9 or 52.2N 5.9E"

# 52N or S33, which would also pass for calls.
_WHOLE_LATITUDE = re.compile(r"(?i)\d+[ns]|[ns]\d+")


def is_locator(text: str) -> bool:
    """Tell whether text is a locator of 4, 6, 8 or 10 characters, in any case."""
    return _LOCATOR.fullmatch(plain(text)) is not None


def tidy_place(text: str) -> str:
    """Return a locator in its usual case, like JO22xe, or coordinates in upper case."""
    text = plain(text)
    if is_locator(text):
        return usual_case(text)
    return text.upper()


def parse_place(text: str) -> tuple[float, float]:
    """Return the latitude and longitude, in degrees, of coordinates or of a locator's centre."""
    word = plain(text)
    if _LOCATOR.fullmatch(word):
        return centre_of(word)
    if re.match(r"[a-z]{2}", word):
        raise InputError(f"{quoted(text)} is not a locator: {_locator_fault(word)}; try JO22xe")
    word = _SEXAGESIMAL.sub(_in_decimal_degrees, word)
    for pattern in _coordinate_patterns():
        if match := pattern.fullmatch(word):
            return _lat_and_lon(text, match)
    raise InputError(f"{quoted(text)} is not a locator or coordinates; {_FORMS}")


def parse_places(texts: Sequence[str]) -> tuple[Floats, Floats]:
    """Return the latitudes and longitudes of many places, in degrees.

    Locators written like JO22 or JO22xe are worked out all at once; the rest go to `parse_place`.
    """
    # A row for each of the first seven characters and a column for each text; 0 past its end.
    codes = np.array(texts, dtype="U7").view(np.uint32).reshape(-1, 7).T.astype(np.int32)
    first_codes = np.array([ord(character) for character in "AA00aa"], dtype=np.int32)
    divisions = np.array([18, 18, 10, 10, 24, 24])
    digits = codes[:6] - first_codes[:, np.newaxis]
    is_valid = (digits >= 0) & (digits < divisions[:, np.newaxis])

    has_four = codes[4] == 0
    has_six = is_valid[4:].all(axis=0) & (codes[6] == 0)
    is_usual = is_valid[:4].all(axis=0) & (has_four | has_six)

    # Each of these has a row for east and a row for north. A square is 2 degrees by 1.
    field = digits[0:2]
    square = digits[2:4]
    subsquare = digits[4:6]
    within_square = np.where(has_four, 0.5, (subsquare + 0.5) / 24)
    squares_east, squares_north = 10 * field + square + within_square
    lat_deg = squares_north - 90
    lon_deg = 2 * squares_east - 180

    for index in np.flatnonzero(~is_usual).tolist():
        lat_deg[index], lon_deg[index] = parse_place(texts[index])
    return lat_deg, lon_deg


def _locator_fault(word: str) -> str:
    """Say why a word that begins like a locator is not one."""
    for index, pair in enumerate(PAIRS):
        start = 2 * index
        first = pair.first_character
        last = chr(ord(first) + pair.divisions - 1)
        if not all(first <= character <= last for character in word[start : start + 2]):
            return f"characters {start + 1}-{start + 2} must be {first.upper()}-{last.upper()}"
    return "it needs 4, 6, 8 or 10 characters"


def _in_decimal_degrees(match: re.Match[str]) -> str:
    degrees = float(match["degrees"])
    minutes = _decimal(match["minutes"])
    seconds = _decimal(match["seconds"] or "0")
    return f"{degrees + minutes / 60 + seconds / 3600:.6f}"


def _decimal(number: str) -> float:
    return float(number.replace(",", "."))


@cache
def _coordinate_patterns() -> list[re.Pattern[str]]:
    """Return patterns of two coordinates, with the groups number1, letter1, number2 and letter2.

    A letter is that of a hemisphere, or empty.
    """
    separators_by_decimal_mark = {
        r"\.": r"(?: ?[,;/] ?| |(?<=[nsew]))",  # 52.2,5.9 or 52.2 5.9 or 52.2n5.9e
        ",": r"(?: ?[;/] ?|,? )",  # 52,2;5,9 or 52,2 5,9, but never 52,2,5,9
    }
    patterns = []
    for mark, separator in separators_by_decimal_mark.items():
        number = rf"(?P<number#>[-+]?\d{{1,3}}(?:{mark}\d+)?) ?°?"
        letter_last = rf"{number} ?(?P<letter#>[nsew]?)"
        letter_first = rf"(?P<letter#>[nsew]) ?{number}"
        for coordinate in (letter_last, letter_first):
            first = coordinate.replace("#", "1")
            second = coordinate.replace("#", "2")
            patterns.append(re.compile(first + separator + second, re.ASCII))
    return patterns


class _Coordinate(NamedTuple):
    number: str
    hemisphere: str


def _lat_and_lon(text: str, match: re.Match[str]) -> tuple[float, float]:
    first = _Coordinate(match["number1"], match["letter1"])
    second = _Coordinate(match["number2"], match["letter2"])
    if first.hemisphere in ("e", "w"):
        lat = second
        lon = first
    else:
        lat = first
        lon = second
    lat_deg = _signed_deg(text, lat, "latitude", positive="n", negative="s", limit_deg=90)
    lon_deg = _signed_deg(text, lon, "longitude", positive="e", negative="w", limit_deg=180)
    return lat_deg, lon_deg


def _signed_deg(
    text: str, coordinate: _Coordinate, what: str, *, positive: str, negative: str, limit_deg: int
) -> float:
    degrees = _decimal(coordinate.number)
    hemisphere = coordinate.hemisphere
    if hemisphere and (hemisphere not in (positive, negative) or degrees < 0):
        raise InputError(f"{quoted(text)} has signs and N, S, E, W at odds; {_FORMS}")
    if abs(degrees) > limit_deg:
        raise InputError(f"{quoted(text)} has a {what} beyond {limit_deg} degrees; {_FORMS}")
    return -degrees if hemisphere == negative else degrees


def parse_call(text: str) -> str:
    """Return a callsign in upper case, with any slashed zero as a 0."""
    call = plain(text).upper().replace("\N{LATIN CAPITAL LETTER O WITH STROKE}", "0")
    if not is_call(call):
        raise InputError(f"{quoted(text)} is not a callsign; try one like K1ABC or DL/G4XYZ")
    return call


class StationName(NamedTuple):
    """A station as it was named: by a call, a place, or both.

    What was not given is ''. A call alone is for the book to place.
    """

    call: str
    place: str
    text: str
    """As it was typed."""


def parse_station_name(text: str) -> StationName:
    """Read a station's name, like K1ABC, FN42hn, K1ABC@FN42hn or `K1ABC 42.5N 71.4W`.

    A word that is a valid locator is read as one; with @ before it, it is read as a call.
    """
    text = text.strip()
    if text.startswith("@") or (is_call(text) and not is_locator(text)):
        return StationName(call=parse_call(text.removeprefix("@")), place="", text=text)

    first_word, *rest = re.split(r"\s*@\s*|\s+", text, maxsplit=1)
    begins_with_call = is_call(first_word) and not _WHOLE_LATITUDE.fullmatch(first_word)
    if "@" in text or (rest and begins_with_call):
        (place,) = rest
        parse_place(place)
        return StationName(call=parse_call(first_word), place=tidy_place(place), text=text)

    parse_place(text)
    return StationName(call="", place=tidy_place(text), text=text)
