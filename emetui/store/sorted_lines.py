"""Finding lines in a sorted text file without reading it all, so that its size costs no time."""

import os
from bisect import bisect_left
from collections.abc import Iterator
from typing import BinaryIO


def lines_starting_with(wanted: bytes, file: BinaryIO) -> Iterator[bytes]:
    """Yield the lines that begin with `wanted`, by bisection. The first line is a title."""

    def line_after(position: int) -> bytes:
        file.seek(position)
        file.readline()
        # The end of the file must not sort before anything.
        return file.readline() or wanted

    size = file.seek(0, os.SEEK_END)
    file.seek(bisect_left(range(size), wanted, key=line_after))
    file.readline()
    for line in file:
        if not line.startswith(wanted):
            return
        yield line
