"""Recognising callsigns. All code that compares two calls, or two stations, goes by this.

| Question | Function | K1ABC/P and K1ABC |
|---|---|---|
| Is it the same station, by the call alone? | `station_call` | No: it may be anywhere |
| Is it the same operator? | `base_call` | Yes |
| Is it the same station, where both are placed? | `Station.is_same` | If in one square |
"""

import re
from functools import lru_cache

# From 3 to 20 characters, with a digit and a letter among them.
_CALL = re.compile(r"(?=.*\d)(?=.*[A-Z])[A-Z0-9][A-Z0-9/-]{2,19}", re.ASCII)
# A prefix, a digit and a suffix, like K1ABC.
_WHOLE_CALL = re.compile(r"[A-Z0-9]{1,3}\d+[A-Z]+")
# Prefixes that look like whole calls, as VP2V does in VP2V/K1A.
_LONG_PREFIX = re.compile(r"(VP[268]|VK[09]|CE0|PY0|3D2|3Y0|FT\d|HK0|KH\d|KP\d|R1|FO0|JD1)[A-Z]")


def is_call(text: str) -> bool:
    """Whether text has the form of a callsign. A locator has that form too."""
    return _CALL.fullmatch(text.strip().upper()) is not None


@lru_cache(maxsize=1024)
def station_call(call: str) -> str:
    """Return the call in capitals, without the parts that say nothing of the station's place.

    Those are a note after a dash, as in K1A-70CM, and /QRP. A prefix or any other suffix stays.
    """
    before_dash, _, _ = call.upper().partition("-")
    return before_dash.removesuffix("/QRP")


@lru_cache(maxsize=1024)
def base_call(call: str) -> str:
    """Return the operator's own call: K1A for DL/K1A/P or K1A-70CM."""
    parts = station_call(call).split("/")
    # Of two parts that are equally like a call, the earlier is the prefix.
    return max(reversed(parts), key=_likeness_to_a_call)


def is_short_for(call: str, compound: str) -> bool:
    """Whether `call` is a compound call's base, which is all that most JT65 messages hold."""
    return call != compound and call == base_call(compound)


def _likeness_to_a_call(part: str) -> tuple[bool, bool, int]:
    is_whole_call = _WHOLE_CALL.fullmatch(part) is not None
    is_prefix = _LONG_PREFIX.fullmatch(part) is not None
    return is_whole_call, not is_prefix, len(part)
