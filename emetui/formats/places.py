"""Locators, coordinates and callsigns."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from emetui.core.arrays import Floats
from emetui.errors import InputError, quoted
from emetui.formats.quantities import plain

_PAIRS = (("a", 18), ("0", 10), ("a", 24), ("0", 10), ("a", 24))
_LOCATOR = re.compile(r"[a-r]{2}\d\d([a-x]{2}(\d\d([a-x]{2})?)?)?", re.ASCII)
_CALL = re.compile(r"(?=.*\d)(?=.*[A-Z])[A-Z0-9][A-Z0-9/-]{2,19}", re.ASCII)
_SIXTIETHS = r"([0-5]?\d(?:\.\d+|,\d+(?= ?['\"]))?)"
# 52°12'30", 52°12.5', and with a letter for the side also 52 12 30 N or 52:12 N.
_SEXAGESIMAL = re.compile(
    rf"(?<![\d.])(\d{{1,3}})(?: ?\N{{DEGREE SIGN}} ?(?=[\d.,]+ ?['nsew])|[ :](?=[\d.: ]+[nsew]))"
    rf"{_SIXTIETHS}(?:(?: ?' ?|[ :]){_SIXTIETHS}(?: ?\"| ?''|(?= ?[nsew]))| ?'|(?= ?[nsew]))",
    re.ASCII,
)
# Prefixes that look like whole calls, as VP2V does in VP2V/K1A.
_LONG_PREFIX = re.compile(r"(VP[268]|VK[09]|CE0|PY0|3D2|3Y0|FT\d|HK0|KH\d|KP\d|R1|FO0|JD1)[A-Z]")
_FORMS = "try JO22xe, 52.2,5.9 or 52.2N 5.9E"


@cache
def _coordinate_patterns() -> list[re.Pattern[str]]:
    """Decimal points with any separator, then decimal commas with any separator but a comma."""
    patterns = []
    for point, between in ((r"\.", r"(?: ?[,;/] ?| |(?<=[nsew]))"), (",", r"(?: ?[;/] ?|,? )")):
        number = rf"([-+]?\d{{1,3}}(?:{point}\d+)?) ?\N{{DEGREE SIGN}}?"
        for one in (rf"(){number} ?([nsew]?)", rf"([nsew]) ?{number}()"):
            patterns.append(re.compile(one + between + one, re.ASCII))
    return patterns


def is_locator(text: str) -> bool:
    return _LOCATOR.fullmatch(plain(text)) is not None


def is_call(text: str) -> bool:
    return _CALL.fullmatch(text.strip().upper()) is not None


def parse_call(text: str) -> str:
    call = plain(text).upper().replace("\N{LATIN CAPITAL LETTER O WITH STROKE}", "0")
    if not is_call(call):
        raise InputError(f"{quoted(text)} is not a callsign; try one like K1ABC or DL/G4XYZ")
    return call


def tidy_place(text: str) -> str:
    """A locator in its usual case; coordinates as they were written."""
    text = plain(text)
    return text[:4].upper() + text[4:] if is_locator(text) else text.upper()


def parse_place(text: str) -> tuple[float, float]:
    """Latitude and longitude; of a locator, its centre."""
    word = plain(text)
    if _LOCATOR.fullmatch(word):
        lat, lon, size = -90.0, -180.0, 180.0
        for (first, count), east, north in zip(_PAIRS, word[::2], word[1::2], strict=False):
            size /= count
            lon += 2 * size * (ord(east) - ord(first))
            lat += size * (ord(north) - ord(first))
        return lat + size / 2, lon + size
    if re.match(r"[a-z]{2}", word):
        raise InputError(f"{quoted(text)} is not a locator: {_locator_fault(word)}; try JO22xe")
    word = _SEXAGESIMAL.sub(_in_degrees, word)
    for pattern in _coordinate_patterns():
        if match := pattern.fullmatch(word):
            return _coordinates(text, match)
    raise InputError(f"{quoted(text)} is not a locator or coordinates; {_FORMS}")


def parse_places(texts: Sequence[str]) -> tuple[Floats, Floats]:
    """Many at once: the usual locators, of four and six characters, cost next to nothing."""
    codes = np.array(texts, "U7").view(np.uint32).reshape(-1, 7).T.astype(np.int32)
    digits = codes[:6] - np.array([ord(char) for char in "AA00aa"], np.int32)[:, None]
    fits = (digits >= 0) & (digits < np.array([18, 18, 10, 10, 24, 24])[:, None])
    is_square = codes[4] == 0
    east, north = 10 * digits[:2] + digits[2:4] + np.where(is_square, 0.5, (digits[4:] + 0.5) / 24)
    lat, lon = north - 90, 2 * east - 180
    is_usual = fits[:4].all(axis=0) & (is_square | (fits[4:].all(axis=0) & (codes[6] == 0)))
    for row in np.flatnonzero(~is_usual).tolist():
        lat[row], lon[row] = parse_place(texts[row])
    return lat, lon


def _in_degrees(match: re.Match[str]) -> str:
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return f"{degrees + minutes / 60 + seconds / 3600:.6f}"


def _locator_fault(word: str) -> str:
    for pair, (first, count) in enumerate(_PAIRS):
        last = chr(ord(first) + count - 1)
        if not all(first <= char <= last for char in word[2 * pair : 2 * pair + 2]):
            return (
                f"characters {2 * pair + 1}-{2 * pair + 2} must be {first.upper()}-{last.upper()}"
            )
    return "it needs 4, 6, 8 or 10 characters"


def _coordinates(text: str, match: re.Match[str]) -> tuple[float, float]:
    parts = [(match[i] + match[i + 2], match[i + 1]) for i in (1, 4)]
    if parts[0][0] in ("e", "w"):
        parts.reverse()
    values = []
    for (side, digits), sides, what, limit in zip(
        parts, ("ns", "ew"), ("latitude", "longitude"), (90, 180), strict=True
    ):
        value = float(digits.replace(",", "."))
        if side not in sides or (side and value < 0):
            raise InputError(f"{quoted(text)} has signs and N, S, E, W at odds; {_FORMS}")
        if abs(value) > limit:
            raise InputError(f"{quoted(text)} has a {what} beyond {limit} degrees; {_FORMS}")
        values.append(-value if side == sides[1] else value)
    return values[0], values[1]


@lru_cache(maxsize=1024)
def base_call(call: str) -> str:
    """Without a portable prefix or suffix."""

    def likeness(part: str) -> tuple[bool, bool, int]:
        is_whole = re.fullmatch(r"[A-Z0-9]{1,3}\d+[A-Z]+", part)
        return bool(is_whole), not _LONG_PREFIX.fullmatch(part), len(part)

    parts = call.upper().partition("-")[0].split("/")
    return parts[0] if len(parts) == 1 else max(reversed(parts), key=likeness)


class StationName(NamedTuple):
    """A call, a place, or both. A call alone is for the book to place."""

    call: str
    place: str
    text: str


def parse_station_name(text: str) -> StationName:
    """A word that is a valid locator is read as one; @WORD asks for the call."""
    text = text.strip()
    if text.startswith("@") or (is_call(text) and not is_locator(text)):
        return StationName(parse_call(text.removeprefix("@")), "", text)
    call, *rest = re.split(r"\s*@\s*|\s+", text, maxsplit=1)
    has_call = "@" in text or (
        rest and is_call(call) and not re.fullmatch(r"(?i)\d+[ns]|[ns]\d+", call)
    )
    place = rest[0] if has_call else text
    parse_place(place)
    return StationName(parse_call(call) if has_call else "", tidy_place(place), text)
