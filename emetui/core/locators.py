"""Maidenhead locators, to and from latitude and longitude."""

from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple


class CharacterPair(NamedTuple):
    """Two characters of a locator, which divide the cell before them eastward and northward."""

    first_character: str
    divisions: int


PAIRS = (
    CharacterPair("a", 18),
    CharacterPair("0", 10),
    CharacterPair("a", 24),
    CharacterPair("0", 10),
    CharacterPair("a", 24),
)
"""The field, the square, the subsquare and two finer pairs, as in JO 22 xe 45 ab."""
_SUBSQUARES_AROUND = 18 * 10 * 24


def usual_case(locator: str) -> str:
    """Return a locator as it is usually written, like JO22xe."""
    return locator[:4].upper() + locator[4:].lower()


def centre_of(locator: str) -> tuple[float, float]:
    """Return the latitude and longitude, in degrees, of a valid locator's centre."""
    locator = locator.lower()
    south_deg = -90.0
    west_deg = -180.0
    height_deg = 180.0
    for pair, east, north in zip(PAIRS, locator[::2], locator[1::2], strict=False):
        height_deg /= pair.divisions
        width_deg = 2 * height_deg
        west_deg += width_deg * (ord(east) - ord(pair.first_character))
        south_deg += height_deg * (ord(north) - ord(pair.first_character))
    return south_deg + height_deg / 2, west_deg + width_deg / 2


def locator_of(lat_deg: float, lon_deg: float) -> str:
    """Return the six-character locator of a place."""
    # A subsquare is a twelfth of a degree wide, and half as high.
    east = _characters((lon_deg + 180) * 12)
    north = _characters((lat_deg + 90) * 24)
    return "".join(across + up for across, up in zip(east, north, strict=True))


def _characters(subsquares: float) -> str:
    """The field, square and subsquare along one axis, so many subsquares from the grid's corner."""
    # The North Pole and 180 degrees east lie on the far edge of the last subsquare.
    count = min(int(subsquares), _SUBSQUARES_AROUND - 1)
    squares, subsquare = divmod(count, 24)
    field, square = divmod(squares, 10)
    return f"{ascii_uppercase[field]}{square}{ascii_lowercase[subsquare]}"
