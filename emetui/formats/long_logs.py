"""Reading only the days that matter from a log that has grown for years."""

import os
from collections.abc import Callable
from typing import BinaryIO

from emetui.formats.text import MAX_TEXT_BYTES

Dating = Callable[[bytes], tuple[float, float] | None]
"""The earliest and latest time that the first date in some text can mean."""
_PIECE_BYTES, _OVERLAP_BYTES = 1 << 16, 100


def stretch(file: BinaryIO, first_s: float, last_s: float, dating: Dating) -> bytes:
    """The part that holds these times, found by halving; of too long a part, the end."""
    size = file.seek(0, os.SEEK_END)

    def boundary(is_past: Callable[[float, float], bool]) -> tuple[int, int]:
        """The first date that `is_past` holds for lies in this range, or is the next after it."""
        low, high, end = 0, size, size
        while high - low > _PIECE_BYTES:
            middle = (low + high) // 2
            dates, found_by = _next_date(file, middle, high, dating)
            if dates and not is_past(*dates):
                low = middle
            else:
                high, end = middle, found_by if dates else end
        return low, end

    start, _ = boundary(lambda _, latest: latest >= first_s)
    _, end = boundary(lambda earliest, _: earliest > last_s)
    start = max(start, end - MAX_TEXT_BYTES)
    file.seek(start)
    data = file.read(max(end - start, 0))
    data = data.partition(b"\n")[2] if start else data
    return data[: data.rfind(b"\n") + 1] if end < size else data


def _next_date(
    file: BinaryIO, start: int, stop: int, dating: Dating
) -> tuple[tuple[float, float] | None, int]:
    """The first from `start` on, and how far was read to find it."""
    for at in range(start, stop, _PIECE_BYTES):
        file.seek(at)
        piece = file.read(_PIECE_BYTES + _OVERLAP_BYTES)
        if dates := dating(piece):
            return dates, at + len(piece)
    return None, stop
