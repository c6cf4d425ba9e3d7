"""The help page."""

from emetui.render.chart import STRIP_KEY
from emetui.render.columns import SCREEN_ORDER
from emetui.render.lines import Line, wrapped
from emetui.tui.keys import GROUPS

_FIRST = (
    "A signal comes back from the Moon twisted. If it arrives across your antenna you do not "
    "hear it, and the other station may still hear you. Each row is one minute: the angle at "
    "which each signal arrives, the dB that costs, and who hears whom."
)
_MOVING = "Up/Down or j/k, Left/Right (ten rows), PgUp/PgDn, Home/End. Tab goes to the fields."
_TOPICS = {
    "Angles": "Clockwise from the horizontal, seen from behind the antenna looking at the Moon: "
    "0 is horizontal, +90 and -90 are vertical. What I hear is the DX's antenna angle + Faraday "
    "+ Offset; what the DX hears is mine + Faraday - Offset. That change of sign makes one-way "
    "paths.",
    "Classes": "good is under 30 degrees off the antenna, fair under 60, poor under 75; past "
    "that it is dead.",
    "Null": "The next minute at which the path stops being two-way.",
    "A ? on a row": "Faraday is too uncertain for the angle to mean anything, as is usual on 2 m "
    "and 6 m. Go by Chance, or press r and enter an angle that you receive: one reading fixes "
    "the angle for some minutes, and a few of them fix its drift.",
    "The chart": "* is what I hear, o what the DX hears, # both. In the bands of : nothing "
    f"decodes. Dots show the doubt, R a reading, ! a reading set aside. The strip, {STRIP_KEY}.",
}


def help_lines(width: int, _height: int) -> list[Line]:
    width = min(width, 100) - 1

    def item(name: str, text: str, indent: int) -> list[Line]:
        first, *rest = wrapped(text, width - indent)
        hanging = ([(" " * indent, ""), *line] for line in rest)
        return [[(f" {name}".ljust(indent), "key"), *first], *hanging]

    lines = item("", _FIRST, 1)
    for title, group in GROUPS.items():
        lines += [[], [(" " + title, "strong")]]
        lines += item("", _MOVING, 5) if title == "Time" else []
        lines += [line for key in group for line in item(key.keys, key.title, 5)]
    lines += [[], [(" Columns (a wider window shows more)", "strong")]]
    lines += [line for c in SCREEN_ORDER if c.help for line in item(c.heading, c.help, 12)]
    for title, text in _TOPICS.items():
        lines += [[], [(" " + title, "strong")], *item("", text, 1)]
    return lines
