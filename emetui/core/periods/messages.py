"""What a JT65 or Q65 message says, and what the decoder's flags after it say."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from emetui.core.callsigns import base_call, is_call
from emetui.core.locators import usual_case
from emetui.core.reading import Doing

_GENERAL_CALLS = ("CQ", "QRZ", "DE")
_UNKNOWN_HASH = "..."
"""WSJT-X's stand-in for a call that it knows only by its hash."""
_SHORTHANDS = ("RO", "RRR", "73")
_SIGNS_OFF = ("RRR", "RR73", "73")

_REPORT = re.compile(r"R?([-+]\d\d)", re.ASCII)
_SQUARE = re.compile(r"[A-R]{2}\d\d", re.ASCII)
# The European VHF contest's exchange: a report and a serial number, then a six-character locator.
_CONTEST_EXCHANGE = re.compile(r"5\d{5} ([A-R]{2}\d\d[A-X]{2})", re.ASCII)
# Every call has a letter on each side of a digit, which TU73 and 100W do not.
_SHAPE_OF_A_CALL = re.compile(r"[A-Z].*\d.*[A-Z]", re.ASCII)
_73_IN_FREE_TEXT = re.compile(r"(?<!\d)73(?!\d)", re.ASCII)
# Messages are in capitals, so a last word like q3, q34, a1, f or d2* is the decoder's.
_FLAG = re.compile(r"(?:^| )([qafd][\d*]{0,3})$", re.ASCII)


class Message(NamedTuple):
    """What a message says. Shorthand and free text name no sender."""

    sender: str = ""
    addressee: str = ""
    """Empty for a CQ, and where the message names nobody."""
    square: str = ""
    """The sender's own locator, of four or six characters."""
    reports: tuple[tuple[str, int], ...] = ()
    """Whom the sender has decoded, and at how many dB."""
    done_with: tuple[str, ...] = ()
    """The addressees that are sent RRR, RR73 or 73. It holds '' where the message names nobody."""
    is_shorthand: bool = False
    """JT65's two-tone RO, RRR or 73, whose DT means nothing."""
    is_cq: bool = False
    """It is a general call, which anyone may answer."""
    gives_report: bool = False
    """It has a report for its addressee: in dB, as a contest's exchange, or as JT65's OOO."""
    is_roger: bool = False
    """It has an R, which says that the addressee's report has arrived."""
    is_from_unknown_hash: bool = False
    """The sender is <...>: a call that WSJT-X has never seen in full, and so has not decoded."""

    @property
    def signs_off(self) -> bool:
        """Whether the sender may stop after this."""
        return self.addressee in self.done_with

    def doing(self, own_calls: Collection[str]) -> Doing | None:
        """Return what the sender is doing, such as calling CQ or working another; None if unclear.

        `own_calls` are home's base calls.
        """
        if self.is_cq:
            return Doing.CQ
        if self.signs_off:
            return Doing.DONE
        if not self.addressee or not own_calls:
            return None
        if base_call(self.addressee) not in own_calls:
            return Doing.BUSY
        if self.is_roger:
            return Doing.ROGER
        return Doing.REPORT if self.gives_report else Doing.CALLS


class Flags(NamedTuple):
    """What the decoder says of how it came by a message."""

    is_averaged: bool = False
    """It took several periods to decode, so the SNR is not that of the last."""
    is_doubtful: bool = False
    used_dx_call: bool = False
    """It was decoded with the help of the DX Call, or in a contest of any caller's call."""


@lru_cache(maxsize=4096)
def parse_line(text: str) -> tuple[Message, Flags]:
    """Read a decoded line's text. The cache holds a contest's lines, which are read very often."""
    message, flags = split_flags(text)
    return parse_message(message), flags


def split_flags(text: str) -> tuple[str, Flags]:
    """Split a decoded line's text, like `CQ K1ABC FN42  ? q34`, into its message and flags."""
    message = " ".join(text.split())
    code = ""
    if flag := _FLAG.search(message):
        code = flag[1]
        message = message[: flag.start()]
    # A question mark within free text is the sender's; the decoder's stands apart.
    is_doubtful = message.endswith(" ?")
    message = message.removesuffix(" ?")

    # After f come the periods averaged. After q and a the kind of a priori decoding comes first,
    # and after d, which is Deep Search, its confidence.
    is_a_priori = code.startswith(("q", "a"))
    periods = code[1:2] if code.startswith("f") else code[2:]
    # The decoder marks a low confidence with ? too, but OOO overwrites that.
    is_doubtful |= code[:2] in ("d0", "d1", "d2")
    flags = Flags(
        is_averaged=periods not in ("", "0", "1"),
        is_doubtful=is_doubtful,
        used_dx_call=is_a_priori and code[1:2] in ("3", "4", "5", "6"),
    )
    return message, flags


@lru_cache(maxsize=256)
def parse_message(text: str) -> Message:
    """Read a message; also MSHV's answer to two at once, `DL1XYZ RR73; PA0XYZ <K1ABC> -17`."""
    parts = [_one_part(part) for part in text.upper().split(";")]
    signed = [part for part in parts if part.sender]
    main = signed[-1] if signed else parts[-1]
    return main._replace(
        reports=tuple(report for part in parts for report in part.reports),
        done_with=tuple(call for part in parts for call in part.done_with),
    )


def _one_part(text: str) -> Message:
    words = [word.strip("<>") for word in text.split()]
    if not words:
        return Message()
    is_general = words[0] in _GENERAL_CALLS
    if words[1:2] == [_UNKNOWN_HASH]:
        return Message(is_from_unknown_hash=True)
    # A directed call, like CQ DX or CQ 120, has one word more.
    if is_general and len(words) > 1 and not _is_station(words[1]):
        del words[1]
    addressee = words[0] if _is_station(words[0]) else ""
    has_first_word = is_general or bool(addressee) or words[0] == _UNKNOWN_HASH
    if not has_first_word or len(words) < 2 or not _is_station(words[1]):
        return _unsigned(words, addressee)

    message = Message(
        sender=words[1],
        addressee=addressee,
        is_cq=is_general,
        gives_report="OOO" in words[2:],
        is_roger="R" in words[2:],
    )
    rest = [word for word in words[2:] if word != "R"]
    if not rest:
        return message
    if rest[0] in _SIGNS_OFF:
        return message._replace(done_with=(addressee,))
    if report := _REPORT.fullmatch(rest[0]):
        reports = ((addressee, int(report[1])),)
        is_roger = message.is_roger or rest[0].startswith("R")
        return message._replace(reports=reports, gives_report=True, is_roger=is_roger)
    if _SQUARE.fullmatch(rest[0]):
        return message._replace(square=rest[0])
    if exchange := _CONTEST_EXCHANGE.match(" ".join(rest)):
        return message._replace(square=usual_case(exchange[1]), gives_report=True)
    return message


def _unsigned(words: list[str], addressee: str) -> Message:
    """Parse a message that names no sender: shorthand or free text."""
    is_shorthand = " ".join(words) in _SHORTHANDS
    message = Message(addressee=addressee, is_shorthand=is_shorthand, is_roger=words == ["RO"])
    if "RRR" in words or _73_IN_FREE_TEXT.search(" ".join(words)):
        return message._replace(done_with=(addressee,))
    return message


def _is_station(word: str) -> bool:
    return is_call(word) and _SHAPE_OF_A_CALL.search(word) is not None
