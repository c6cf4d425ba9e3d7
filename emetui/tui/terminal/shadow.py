"""Sending only the cells that have changed, as curses does.

Textual repaints a widget's line from its start, with a style before every piece, so a ticking
second would cost some 500 bytes over SSH. Output that is not understood here is sent as it is.
"""

import re
from operator import ne
from typing import NamedTuple

from emetui.render.lines import cells

_MOVE = re.compile(r"\x1b\[(?P<row>\d+);(?P<column>\d+)H")
_STYLE = r"\x1b\[(?P<style>[\d;]*)m"
_TEXT = r"(?P<text>[^\x00-\x1f]+)"
_TOKEN = re.compile(f"{_MOVE.pattern}|{_STYLE}|{_TEXT}|\n")
_MOVE_TO_TOP_ROW = "\x1b[1;"
_NO_STYLE = "0"
# Over a byte for each cell, 1 if it has changed. A stretch takes in gaps of up to five unchanged
# cells, since the shortest move of the cursor costs six bytes.
_CHANGED_STRETCH = re.compile(rb"\x01(\x00{0,5}\x01)*")

_Cell = tuple[str, str]
"""A character and its style."""


class _StyledText(NamedTuple):
    """Text in one style at one place. The top left cell is row 1, column 1."""

    row: int
    column: int
    text: str
    style: str


class Shadow:
    """A copy of what the terminal is known to show."""

    def __init__(self) -> None:
        self._rows: dict[int, list[_Cell | None]] = {}

    def changes(self, frame: str) -> str:
        """What to write to the terminal in place of `frame`, for the same effect."""
        if not _MOVE.match(frame):
            return frame
        # A repaint from the top goes whole, since it may be meant to mend the screen.
        if frame.startswith(_MOVE_TO_TOP_ROW) or not _is_plain(frame):
            self._rows.clear()
            return frame
        runs, last_move = _parse(frame)
        changed: list[_StyledText] = []
        for run in runs:
            changed += self._take_in(run)
        return _escape_codes(changed) + last_move

    def _take_in(self, run: _StyledText) -> list[_StyledText]:
        """Note a run as shown, and return the parts of it that were not shown before."""
        shown = self._rows.setdefault(run.row, [])
        end = run.column + len(run.text)
        shown.extend([None] * (end - len(shown)))
        wanted = [(char, run.style) for char in run.text]
        before = shown[run.column : end]
        if before == wanted:
            return []
        shown[run.column : end] = wanted
        has_changed = bytes(map(ne, before, wanted))
        parts = []
        for stretch in _CHANGED_STRETCH.finditer(has_changed):
            start, stop = stretch.span()
            parts.append(_StyledText(run.row, run.column + start, run.text[start:stop], run.style))
        return parts


def _is_plain(frame: str) -> bool:
    """Whether a frame holds only moves, styles, and characters that are one cell wide."""
    if _TOKEN.sub("", frame):
        return False
    return all(cells(char) == 1 for char in set(frame) if not char.isascii())


def _parse(frame: str) -> tuple[list[_StyledText], str]:
    """The runs that a frame paints, and the move to where it leaves the cursor."""
    runs = []
    row = column = 0
    style = _NO_STYLE
    for new_row, new_column, new_style, text in _TOKEN.findall(frame):
        if new_row:
            row = int(new_row)
            column = int(new_column)
        elif new_style:
            style = new_style
        elif text:
            runs.append(_StyledText(row, column, text, style))
            column += len(text)
    return runs, _move_to(row, column)


def _escape_codes(runs: list[_StyledText]) -> str:
    """What paints these runs, with no move or change of style that is not needed."""
    codes = []
    cursor = None
    style = _NO_STYLE
    for run in runs:
        if cursor != (run.row, run.column):
            codes.append(_move_to(run.row, run.column))
        if style != run.style:
            codes.append(f"\x1b[0;{run.style}m")
        codes.append(run.text)
        cursor = (run.row, run.column + len(run.text))
        style = run.style
    if style != _NO_STYLE:
        codes.append("\x1b[0m")
    return "".join(codes)


def _move_to(row: int, column: int) -> str:
    return f"\x1b[{row};{column}H"
