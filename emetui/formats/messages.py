"""What a JT65 or Q65 message says of its sender."""

import re
from functools import lru_cache
from typing import NamedTuple

from emetui.formats.places import is_call


class Message(NamedTuple):
    sender: str = ""
    square: str = ""
    """The sender's own locator."""
    reports: tuple[tuple[str, int], ...] = ()
    """Whom the sender has decoded, and at how many dB."""


@lru_cache(maxsize=2048)
def parse_message(text: str) -> Message:
    """Also MSHV's answer to two stations at once: `DL1XYZ RR73; PA0XYZ <K1ABC> -17`."""
    parts = [_one_part(part) for part in text.upper().split(";")]
    last = next((part for part in reversed(parts) if part.sender), Message())
    return last._replace(reports=tuple(report for part in parts for report in part.reports))


def _one_part(text: str) -> Message:
    words = [word.strip("<>") for word in text.split()]
    # A directed call, like CQ DX or CQ 120, has one word more.
    if words[:1] in (["CQ"], ["QRZ"], ["DE"]) and not any(map(_is_station, words[1:2])):
        del words[1:2]
    if len(words) < 2 or not _is_station(words[1]):
        return Message()
    addressee, sender, *rest = words
    said = next((word for word in rest if word != "R"), "")
    if report := re.fullmatch(r"R?([-+]\d\d)", said, re.ASCII):
        return Message(sender, reports=((addressee, int(report[1])),))
    return Message(sender, said if _is_square(said) else "")


def _is_square(word: str) -> bool:
    """RR73 is a farewell."""
    return re.fullmatch(r"[A-R]{2}\d\d", word, re.ASCII) is not None and word != "RR73"


def _is_station(word: str) -> bool:
    return is_call(word) and not _is_square(word) and not re.fullmatch(r"RR73|R[-+]\d\d", word)
