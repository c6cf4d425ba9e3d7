"""The help page."""

from collections.abc import Iterable
from itertools import zip_longest

from emetui.render.columns import SCREEN_ORDER
from emetui.render.lines import Line, fit, hanging
from emetui.tui.keys import GROUPS
from emetui.tui.pages import Context
from emetui.tui.pages.page import TextPage

# Longer lines of prose are hard to read.
_WIDEST = 100
_TWO_COLUMNS_FROM = 130
_COLUMN_GAP = 3
_KEY_INDENT = 5
_COLUMN_INDENT = 12

_TASKS = {
    "/": "Can I work this station now? Type its locator or call; b sets the band.",
    "w": "When? The best slots; Enter opens a slot, P writes a proposal.",
    "l": "Run the sked: whose turn, the countdown, and the answer.",
    "r": "Make the forecast surer: type the SNR that you decoded.",
    "S": "Link WSJT-X, once. Its decodes then do that for you.",
    "a": "Say what antenna you have; the screen then fits it.",
}
_WHY = (
    "A signal comes back from the Moon with its polarity turned. If it arrives across your antenna "
    "you do not hear it, though the other station may still hear you. Each row is one minute."
)
_MOVING = "Up/Down or j/k, Left/Right (ten rows), PgUp/PgDn, Home/End. Tab goes to the fields."
_EVERYWHERE = "Esc goes back. Ctrl-L repaints the screen. Ctrl-Z suspends, and fg comes back."
_TOPICS = {
    "The answer": "It gives the chance that calls, reports and RRR all arrive, if both call for "
    "the whole slot. That allows for any timing of the nulls, so it can be good while the table "
    "shows one. With no rigs and nothing heard, it assumes a usual station.",
    "Polarity": "Clockwise from the horizontal, seen from behind the antenna looking at the Moon: "
    "0 is horizontal, +90 and -90 are vertical. What you hear is the DX's antenna + Faraday "
    "+ Dpol; what the DX hears is yours + Faraday - Dpol. That change of sign makes one-way "
    "paths.",
    "Classes": "good loses under 1.25 dB, fair under 6 dB, and poor more. dead loses more than "
    "the signal has in hand; weak would not decode at any polarity.",
    "A typical day": "On 2 m and 6 m nobody knows the polarity until something is heard. The table "
    "and chart then show an example: its nulls are as long and as frequent as real ones, but come "
    "at other times. To lock the polarity, link WSJT-X with S, or type what you hear after r.",
    "Rigs": "With the power and gain of both stations you get an SNR, and a surer chance. S takes "
    "your rig, and A the DX's. The book (s) keeps it for next time.",
    "Memory": "emetui remembers where each station that you hear is, and how strong. The next "
    "forecast for it starts from that. In the shell, 'emetui stations learn ALL.TXT' adds your "
    "past years.",
    "The chart": "It opens on the polarity both ways, or on the SNR once there are decodes; c "
    "shows the others. A blue band should hold eight outcomes in ten, and in red nothing decodes. "
    "o is a reading, x a silence, r a report, and ! a reading that does not fit. The path strip "
    "says who hears.",
}


class HelpPage(TextPage):
    """Common tasks, every key, the table's columns, and some terms."""

    def __init__(self, context: Context) -> None:
        super().__init__("Help", lambda _context: _help_lines, context)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Whether a key works. The help is not opened over itself."""
        return action != "help"


def _help_lines(width: int, _height: int) -> list[Line]:
    if width < _TWO_COLUMNS_FROM:
        width = min(width, _WIDEST) - 1
        return [*_tasks(width), *_keys(width), *_terms(width)]
    half = min((width - _COLUMN_GAP) // 2, _WIDEST)
    # The keys begin with a blank line, which the top of a column does not need.
    left = _keys(half)[1:]
    right = _tasks(half) + _terms(half)
    pairs: Iterable[tuple[Line, Line]] = zip_longest(left, right, fillvalue=[])
    return [fit(keys, half + _COLUMN_GAP) + text for keys, text in pairs]


def _tasks(width: int) -> list[Line]:
    lines = [_title("What do you want to do?")]
    for key, task in _TASKS.items():
        lines += _item(key, task, _KEY_INDENT, width)
    return [*lines, [], *_paragraph(_WHY, width)]


def _keys(width: int) -> list[Line]:
    lines: list[Line] = []
    for title, group in GROUPS.items():
        lines += [[], _title(title)]
        for shortcut in group:
            lines += _item(shortcut.keys, shortcut.title, _KEY_INDENT, width)
    lines += [[], _title("Getting about")]
    return lines + _paragraph(f"{_MOVING} {_EVERYWHERE}", width)


def _terms(width: int) -> list[Line]:
    lines = [[], _title("Columns (a wider window shows more)")]
    for column in SCREEN_ORDER:
        if column.help:
            lines += _item(column.label, column.help, _COLUMN_INDENT, width)
    for title, text in _TOPICS.items():
        lines += [[], _title(title), *_paragraph(text, width)]
    return lines


def _item(name: str, text: str, indent: int, width: int) -> list[Line]:
    return hanging((f" {name}".ljust(indent), "key"), text, width)


def _paragraph(text: str, width: int) -> list[Line]:
    return _item("", text, 1, width)


def _title(text: str) -> Line:
    return [(" " + text, "strong")]
