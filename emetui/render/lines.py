"""A line is pieces of plain text, each with a role. There is no markup to escape into."""

import textwrap
import unicodedata
from itertools import groupby
from operator import itemgetter

Line = list[tuple[str, str]]
RULE = "\N{BOX DRAWINGS LIGHT HORIZONTAL}"


def clean(text: str) -> str:
    """Control characters are shown, not obeyed."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def cells(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def seven_bit(text: str) -> str:
    """In ASCII, and as wide as it was."""
    return text if text.isascii() else "".join(map(_ascii_char, text))


def _ascii_char(char: str) -> str:
    if char.isascii():
        return char
    name = unicodedata.name(char, "")
    if name.startswith("BOX DRAWINGS"):
        return "+" if " AND " in name else "-" if "HORIZONTAL" in name else "|"
    if "BLOCK" in name or cells(char) != 1:
        return (" " if "BLOCK" in name else "?") * cells(char)
    base = unicodedata.normalize("NFKD", char)[0]
    return base if base.isascii() else "?"


def text_of(line: Line) -> str:
    return "".join([text for text, _ in line])


def width_of(line: Line) -> int:
    return cells(clean(text_of(line)))


def fit(line: Line, width: int) -> Line:
    """Exactly this wide. A cut is marked, or half a number would pass for a whole one."""
    whole = text_of(line)
    if whole.isprintable() and cells(whole) <= width:
        return [*line, (" " * (width - cells(whole)), "")]
    if width > 0 and cells(clean(whole).rstrip()) > width:
        return [*_cropped(line, width - 1), ("~", "dim")]
    return _cropped(line, width)


def _cropped(line: Line, width: int) -> Line:
    fitted, room = [], max(width, 0)
    for text, role in line:
        text = clean(text)
        if cells(text) > room:
            text = text[:room]
            while cells(text) > room:
                text = text[:-1]
        room -= cells(text)
        fitted.append((text, role))
    return [*fitted, (" " * room, "")] if room else fitted


def with_cursor(line: Line, column: int) -> Line:
    """A vertical cursor through a line of ASCII, which lets a trace show through."""
    for index, (text, role) in enumerate(line):
        if column < len(text):
            mark = text[column]
            cursor = ("|", "strong") if mark in " .:-" else (mark, f"{role} cursor")
            split = [(text[:column], role), cursor, (text[column + 1 :], role)]
            return [*line[:index], *split, *line[index + 1 :]]
        column -= len(text)
    return line


def as_much_as_fits(line: Line, width: int) -> Line:
    """Whole pieces are dropped from the end, so that nothing stands half said."""
    while len(line) > 1 and cells(clean(text_of(line)).rstrip()) > width:
        line = line[:-1]
    return line


def flowed(pieces: list[Line], width: int, gap: str = "") -> list[Line]:
    """In as few lines as will do, with no piece broken."""
    lines: list[Line] = []
    for piece in pieces:
        if lines and width_of(lines[-1] + piece) + len(gap) <= width:
            lines[-1] = [*lines[-1], (gap, ""), *piece]
        else:
            lines.append(piece)
    return lines


def indented(lines: list[Line], columns: int = 1) -> list[Line]:
    return [[(" " * columns, ""), *line] for line in lines]


def spread(left: Line, right: Line, width: int) -> Line:
    """What does not fit of `left` is dropped piece by piece."""
    room = width - width_of(right) - 1
    return [*fit(as_much_as_fits(left, room), room), (" ", ""), *right]


def rule(title: Line, width: int) -> Line:
    return [(RULE + " ", "frame"), *title, (" " + RULE * (width - width_of(title) - 3), "frame")]


def wrapped(text: str, width: int, role: str = "") -> list[Line]:
    parts = textwrap.wrap(clean(text), max(width, 20), break_on_hyphens=False)
    return [[(part, role)] for part in parts]


def hanging(lead: tuple[str, str], text: str, width: int, role: str = "") -> list[Line]:
    first, *rest = wrapped(text, width - len(lead[0]), role)
    return [[lead, *first], *indented(rest, len(lead[0]))]


def tiled(blocks: list[list[Line]], width: int, across: int) -> list[Line]:
    """Blocks of one height, side by side in rows of `across`."""
    lines = []
    for first in range(0, len(blocks), across):
        for parts in zip(*blocks[first : first + across], strict=True):
            lines.append([piece for part in parts for piece in fit(part, width // across)])
    return lines


def boxed(lines: list[Line], title: str) -> list[Line]:
    width = max(map(width_of, lines))
    body = [[("\u2502", "key"), *fit(line, width), ("\u2502", "key")] for line in lines]
    top, bottom = f"\u250c{title:{RULE}^{width}}\u2510", f"\u2514{RULE * width}\u2518"
    return [[(top, "key")], *body, [(bottom, "key")]]


def laid_over(line: Line, column: int, over: Line) -> Line:
    """`line` is of characters one cell wide."""
    left, right, at, end = [], [], 0, column + width_of(over)
    for text, role in line:
        left.append((text[: max(column - at, 0)], role))
        right.append((text[max(end - at, 0) :], role))
        at += len(text)
    return [piece for piece in (*left, (" " * (column - at), ""), *over, *right) if piece[0]]


def joined(cells: Line) -> Line:
    """Neighbours of one role as one piece."""
    return [(text_of(list(group)), role) for role, group in groupby(cells, itemgetter(1))]
