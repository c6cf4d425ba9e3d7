"""The list of stations heard, as text: advice on whom to call, and the table."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from emetui.core.span import MINUTE
from emetui.render import words
from emetui.render.lines import Line, Piece, cells, wrapped
from emetui.studies.heard import HeardStation, Prospect

_WORTH_CHOOSING = 0.25
"""Assumed: a polarisation is advised only if it is expected to reach this many more stations."""
_BLANK = ("", "")


# The advice


def advice(found: Sequence[HeardStation], width: int) -> list[Line]:
    """Whom to call next, and what a CQ would reach. `found` has the best first."""
    if not found:
        return []
    return [
        *wrapped(_whom_to_call(found[0]), width, "key"),
        *wrapped(_for_a_cq(found), width),
    ]


def _whom_to_call(best: HeardStation) -> str:
    match best.prospect:
        case Prospect.CALLS_HOME:
            return f"{best.name} calls you{_where(best)}."
        case Prospect.FREE:
            return f"Call {best.name}{_where(best)}."
        case Prospect.PRESENT if _addressee(best):
            return f"Call {best.name} after {_addressee(best)}{_where(best)}."
        case Prospect.PRESENT:
            return f"Try {best.name}{_where(best)}."
        case Prospect.GONE_QUIET:
            return f"Listen for {best.name}, last heard at {words.clock(best.sender.last_s)}."
        case Prospect.UNLIKELY:
            return "No new station is likely now."
        case Prospect.WORKED:
            return "You have worked all that have the Moon."
        case Prospect.NO_MOON:
            return "None of them shares the Moon with you now."


def _where(heard: HeardStation) -> str:
    """Its frequency, its mode if that differs, and the period to send in, to follow its call."""
    if heard.sends_first is None:
        return ""
    period = "2nd" if heard.sends_first else "1st"
    parts = []
    if heard.dial_mhz is not None:
        parts.append(f"{heard.dial_mhz:.3f} MHz")
    if heard.audio_hz is not None:
        parts.append(f"{heard.audio_hz:.0f} Hz")
    if heard.other_mode:
        parts.append(heard.other_mode.label)
    parts.append(f"send {period}")
    return ": " + ", ".join(parts)


def _for_a_cq(found: Sequence[HeardStation]) -> str:
    """How many a CQ would reach, and with which polarisation if there is a choice."""
    known = [heard for heard in found if heard.path.contact_chance is not None]
    if not known:
        return ""
    if not known[0].path.hears_by_angle:
        if len(known) == 1:
            return ""
        count = sum(heard.path.hears_home_chance or 0 for heard in known)
        return f"A CQ reaches about {count:.0f} of {len(known)}."

    counts = {}
    for angle_deg in known[0].path.hears_by_angle:
        counts[angle_deg] = sum(heard.path.hears_by_angle[angle_deg] for heard in known)
    best_deg = max(counts, key=lambda angle_deg: round(counts[angle_deg], 2))
    if counts[best_deg] - min(counts.values()) >= _WORTH_CHOOSING:
        what = f"send {words.polarisation(best_deg)}"
    else:
        what = "any polarisation will do"
    return f"For a CQ {what}: about {counts[best_deg]:.0f} of {len(known)} hear it."


# The cells


def _call(heard: HeardStation) -> Piece:
    is_done_with = heard.prospect >= Prospect.WORKED
    return heard.call, "dim" if is_done_with else "strong"


def _place(heard: HeardStation) -> Piece:
    station = heard.station
    if station is None:
        return "?", "dim"
    is_short = 0 < len(station.place) <= len(station.locator)
    return station.place if is_short else station.locator, ""


def _time(heard: HeardStation) -> Piece:
    return words.clock(heard.sender.last_s), "" if heard.is_still_there else "dim"


def _signed(value: float | None) -> Piece:
    return _BLANK if value is None else (words.signed(value), "")


def _number(value: float | None, decimals: int) -> Piece:
    return _BLANK if value is None else (f"{value:.{decimals}f}", "")


def _mode(heard: HeardStation) -> Piece:
    return (heard.other_mode.label, "") if heard.other_mode else _BLANK


def _period(heard: HeardStation) -> Piece:
    if heard.sends_first is None:
        return _BLANK
    return "1st" if heard.sends_first else "2nd", ""


def _addressee(heard: HeardStation) -> str:
    return heard.last.decode.message.addressee if heard.last else ""


def _doing(heard: HeardStation) -> Piece:
    if heard.has_stopped and not heard.sender.is_worked:
        return "stopped?", "dim"
    if heard.calls_home and heard.is_still_there:
        return "calls you", "key"
    if heard.sender.is_worked:
        return "CQ, worked" if heard.calls_cq else "worked", "dim"
    if heard.calls_home:
        return "called you", ""
    if heard.calls_cq:
        return "CQ", "strong" if heard.is_still_there else ""
    if heard.has_signed_off:
        return "73", ""
    if _addressee(heard):
        return f"to {_addressee(heard)}", ""
    return _BLANK


def _contact(heard: HeardStation) -> Piece:
    if heard.path.contact_chance is None:
        return "-", "dim"
    if heard.path.is_chance_assumed:
        return f"{words.chance(heard.path.contact_chance)}?", "dim"
    return words.contact_cell(heard.path.contact_chance)


def _hears_you(heard: HeardStation) -> Piece:
    share = heard.path.hears_home_chance
    if share is None:
        return "no Moon" if heard.path.lacks_the_moon else "-", "dim"
    if heard.path.is_chance_assumed:
        return f"{words.chance(share)}?", "dim"
    return words.chance(share), words.chance_role(share)


def _to_send(heard: HeardStation) -> Piece:
    return (heard.path.to_send, "strong") if heard.path.to_send else _BLANK


def _change(heard: HeardStation) -> Piece:
    if heard.path.change is None:
        return _BLANK
    return f"{words.clock(heard.path.change.t)} {heard.path.change.text}", ""


# The table


class _Column(NamedTuple):
    title: str
    cell: Callable[[HeardStation], Piece]
    is_number: bool = False


_COLUMNS = (
    _Column("Call", _call),
    _Column("Place", _place),
    _Column("Heard", _time),
    _Column("SNR", lambda heard: _signed(heard.sender.snr_db), is_number=True),
    _Column("Angle", lambda heard: _signed(heard.sender.pol_deg), is_number=True),
    _Column("MHz", lambda heard: _number(heard.dial_mhz, 3), is_number=True),
    _Column("Hz", lambda heard: _number(heard.audio_hz, 0), is_number=True),
    _Column("Mode", _mode),
    _Column("Tx", _period),
    _Column("Doing", _doing),
    _Column("Contact", _contact, is_number=True),
    _Column("Hears you", _hears_you, is_number=True),
    _Column("Send", _to_send, is_number=True),
    _Column("Changes", _change),
    _Column("Last message", lambda heard: (heard.message or "", "dim")),
)
_FIRST_TO_GO = ("Place", "Changes", "Angle", "Heard", "MHz", "Hears you", "SNR", "Send", "Mode")
"""The columns that give way in a narrow terminal."""


def table(found: Sequence[HeardStation], width: int) -> list[Line]:
    """The headings, and a line for each station. A column with nothing in it is left out."""
    columns = {}
    for column in _COLUMNS:
        pieces = [column.cell(heard) for heard in found]
        if any(text for text, _ in pieces):
            columns[column.title] = _aligned([(column.title, "strong"), *pieces], column.is_number)

    def width_with(gap: str) -> int:
        return cells(gap.join(pieces[0][0] for pieces in columns.values()))

    # The message only repeats other columns, and is not worth crowding them for.
    if width_with("  ") > width:
        columns.pop("Last message", None)
    for title in _FIRST_TO_GO:
        # A station that has no call is known by its place.
        is_needed = title == "Place" and not all(heard.call for heard in found)
        if width_with(" ") > width and not is_needed:
            columns.pop(title, None)
    gap = "  " if width_with("  ") <= width else " "

    lines = []
    for first, *others in zip(*columns.values(), strict=True):
        lines.append([first, *((gap + text, role) for text, role in others)])
    return lines


def _aligned(pieces: list[Piece], to_the_right: bool) -> list[Piece]:
    width = max(len(text) for text, _ in pieces)
    if to_the_right:
        return [(text.rjust(width), role) for text, role in pieces]
    return [(text.ljust(width), role) for text, role in pieces]


def key(found: Sequence[HeardStation], width: int) -> list[Line]:
    """What the marks in this table mean, if it has any."""
    sentences = []
    if any(heard.path.is_chance_assumed for heard in found):
        sentences.append("A chance with ? assumes the station's strength.")
    if any(heard.path.is_learned for heard in found):
        sentences.append("Strengths learned in earlier passes count too.")
    if any(heard.station is None for heard in found):
        sentences.append("A station that has sent no locator has no chance to show.")
    if count := sum(heard.station is not None and not heard.has_path for heard in found):
        sentences.append(f"The band is crowded, so no chance is worked out for {count} of them.")
    if any(heard.has_path and heard.now_s - heard.path.made_s > MINUTE for heard in found):
        sentences.append("The chances are renewed in turn, and may be some minutes old.")
    return wrapped(" ".join(sentences), width, "dim")
