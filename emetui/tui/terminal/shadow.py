"""Sending only the cells that have changed, as curses does.

Textual repaints a widget's line from its start, with a style before every piece, so a ticking
second would cost some 500 bytes over SSH.
"""

import re
from operator import ne

from emetui.render.lines import cells

_PIECE = re.compile(r"\x1b\[(\d+);(\d+)H|\x1b\[([\d;]*)m|([^\x00-\x1f]+)|\n")
_FRAME = re.compile(r"\x1b\[\d+;\d+H")
# Changed cells, with those between where a move of the cursor would cost more.
_STRETCH = re.compile(rb"\x01(\x00{0,5}\x01)*")


class Shadow:
    """What the terminal is known to show."""

    def __init__(self) -> None:
        self._rows: dict[int, list[tuple[str, str] | None]] = {}

    def changes(self, frame: str) -> str:
        """What to write in place of `frame`."""
        if not _FRAME.match(frame):
            return frame
        # A repaint from the top goes whole, since it may be meant to mend the screen.
        if frame.startswith("\x1b[1;") or not _is_plain(frame):
            self._rows.clear()
            return frame
        sent: list[str] = []
        y = x = 0
        style, cursor, pen = "0", (0, 0), "0"
        for row, column, codes, text in _PIECE.findall(frame):
            if row:
                y, x = int(row), int(column)
            style = codes or style
            for start, part in self._changed(y, x, text, style) if text else ():
                sent += [f"\x1b[{y};{start}H"] * (cursor != (y, start))
                sent += [f"\x1b[0;{style}m"] * (pen != style) + [part]
                cursor, pen = (y, start + len(part)), style
            x += len(text)
        return "".join(sent) + "\x1b[0m" * (pen != "0") + f"\x1b[{y};{x}H"

    def _changed(self, y: int, x: int, text: str, style: str) -> list[tuple[int, str]]:
        shown, wanted = self._rows.setdefault(y, []), [(char, style) for char in text]
        shown += [None] * (x + len(text) - len(shown))
        differs = bytes(map(ne, shown[x:], wanted))
        shown[x : x + len(text)] = wanted
        return [(x + one.start(), text[slice(*one.span())]) for one in _STRETCH.finditer(differs)]


def _is_plain(frame: str) -> bool:
    """Only moves, styles, and characters that are one cell wide."""
    unusual = {char for char in set(frame) if not char.isascii()}
    return not _PIECE.sub("", frame) and all(cells(char) == 1 for char in unusual)
