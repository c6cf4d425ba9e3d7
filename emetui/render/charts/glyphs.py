"""The characters of a plot's lines and bars.

Only those are used that PuTTY's usual fonts and the Linux console have: no rounded corners, braille
or eighth blocks.
"""

from collections.abc import Iterator

import numpy as np

from emetui.core.arrays import Bools, Floats, Words

FULL_BLOCK = "█"
_BLOCKS = np.array(["", "▄", FULL_BLOCK])
_ASCII_BLOCKS = np.array(["", ".", "#"])
"""By how many of a cell's two halves a bar fills."""


def box_line(
    rows: list[int], columns: list[int], most_rows: float
) -> Iterator[tuple[int, int, str]]:
    """The row, column and character of each cell of a line through these cells, from the left.

    It is broken where it skips a column, or would jump more than `most_rows`.
    """
    for index, (row, column) in enumerate(zip(rows, columns, strict=True)):
        before = rows[index - 1]
        is_joined = (
            index > 0 and columns[index - 1] == column - 1 and abs(row - before) <= most_rows
        )
        if row == before or not is_joined:
            yield row, column, "─"
            continue
        is_falling = row > before
        yield before, column, "┐" if is_falling else "┘"
        for between in range(min(row, before) + 1, max(row, before)):
            yield between, column, "│"
        yield row, column, "└" if is_falling else "┌"


def no_decode(in_ascii: bool) -> str:
    """What stands in a bar's place where nothing decodes."""
    return "x" if in_ascii else "░"


def bars(shares: Floats, fails: Bools, height: int, in_ascii: bool) -> Words:
    """[row, column]: a bar for each share from 0 to 1, or the mark of no decode where it `fails`.

    The tallest leaves half a row free, to part it from what is above.
    """
    most_halves = max(2 * height - 1, 2)
    halves = np.clip(np.ceil(shares * most_halves), 1, most_halves).astype(int)
    halves_under = 2 * np.arange(height)[::-1, None]
    glyphs = _ASCII_BLOCKS if in_ascii else _BLOCKS
    grid: Words = glyphs[np.clip(halves - halves_under, 0, 2)]
    grid[:, fails] = ""
    # A tall column of x would pass for a tall bar.
    grid[-1 if in_ascii else 0 :, fails] = no_decode(in_ascii)
    return grid
