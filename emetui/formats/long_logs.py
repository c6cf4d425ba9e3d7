"""Reading only the days that matter from a log that has grown for years."""

import math
import os
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import cache
from typing import BinaryIO

from emetui.formats.text import MAX_TEXT_BYTES

Dating = Callable[[str], tuple[float, float] | None]
"""The earliest and latest time that the first date in some text can mean."""
_PIECE_BYTES, _OVERLAP_BYTES = 1 << 16, 100


def stretch(file: BinaryIO, first_s: float, last_s: float, dating: Dating) -> bytes:
    """The part that holds these times, found by halving; of too long a part, the end."""
    size = file.seek(0, os.SEEK_END)
    pieces = range(math.ceil(size / _PIECE_BYTES))

    @cache
    def dates_in(piece: int) -> tuple[float, float] | None:
        file.seek(piece * _PIECE_BYTES)
        return dating(file.read(_PIECE_BYTES + _OVERLAP_BYTES).decode("latin-1"))

    def next_dated(piece: int) -> int:
        return next(filter(dates_in, pieces[piece:]), len(pieces))

    def dates_from(piece: int) -> tuple[float, float]:
        return dates_in(next_dated(piece)) or (math.inf, math.inf)

    first = bisect_left(pieces, first_s, key=lambda piece: dates_from(piece)[1]) - 1
    last = next_dated(bisect_right(pieces, last_s, key=lambda piece: dates_from(piece)[0]))
    end = min((last + 1) * _PIECE_BYTES + _OVERLAP_BYTES, size)
    start = max(first * _PIECE_BYTES, end - MAX_TEXT_BYTES, 0)
    file.seek(start)
    data = file.read(max(end - start, 0))
    data = data.partition(b"\n")[2] if start else data
    return data[: data.rfind(b"\n") + 1] if end < size else data
