"""Digits three lines high, to be read from across the shack."""

# Five rows of three dots each.
_DOTS = "75557 22222 71747 71717 55711 74717 74757 71111 75757 75717".split()  # noqa: SIM905
_HALF_BLOCKS = " \N{LOWER HALF BLOCK}\N{UPPER HALF BLOCK}\N{FULL BLOCK}"
_SEGMENTS = (
    " _     _  _     _  _  _  _  _ ",
    "| |  | _| _||_||_ |_   ||_||_|",
    "|_|  ||_  _|  | _||_|  ||_| _|",
)


def big_digits(text: str, in_ascii: bool) -> list[str]:
    """`text` is digits and spaces."""
    return [" ".join(_part(char, line, in_ascii) for char in text) for line in range(3)]


def _part(char: str, line: int, in_ascii: bool) -> str:
    if not char.isdigit():
        return "   "
    if in_ascii:
        return _SEGMENTS[line][3 * int(char) :][:3]
    upper, lower = (int(row) for row in (_DOTS[int(char)] + "0")[2 * line :][:2])
    return "".join(_HALF_BLOCKS[2 * bool(upper & dot) + bool(lower & dot)] for dot in (4, 2, 1))
