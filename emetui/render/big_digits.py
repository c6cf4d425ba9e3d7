"""Digits three lines high, to be read from across the shack."""

_BLOCKS = (
    "█▀█ █ ▀▀█▀▀██ ██▀▀█▀▀▀▀██▀██▀█",
    "█ █ █ █▀▀▀▀█▀▀█▀▀██▀█  ██▀█▀▀█",
    "▀▀▀ ▀ ▀▀▀▀▀▀  ▀▀▀▀▀▀▀  ▀▀▀▀▀▀▀",
)
_SEGMENTS = (
    " _     _  _     _  _  _  _  _ ",
    "| |  | _| _||_||_ |_   ||_||_|",
    "|_|  ||_  _|  | _||_|  ||_| _|",
)


def big_digits(text: str, in_ascii: bool) -> list[str]:
    """`text` is digits and spaces."""
    return [
        " ".join(line[3 * int(char) :][:3] if char.isdigit() else "   " for char in text)
        for line in (_SEGMENTS if in_ascii else _BLOCKS)
    ]
