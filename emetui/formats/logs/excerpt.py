"""Reading only the days that matter from a log that has grown for years."""

import math
import os
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import BinaryIO, NamedTuple

from emetui.formats.text import MEGABYTE

MOST_LINES = 50_000
"""A line takes over a kilobyte once it is a reading, and a small computer must hold them all."""
_MOST_BYTES = 8 * MEGABYTE
_PIECE_BYTES = 64 * 1024
# Pieces overlap by about a line, so that a date across a boundary is whole in one of them.
_OVERLAP_BYTES = 100
# A few thousand lines are read in a moment.
_PART_BYTES = 4 * _PIECE_BYTES
# A log this short is searched from end to end, which takes some hundredths of a second.
_SHORT_LOG_BYTES = 4 * MEGABYTE
# Whether a longer one is in order is judged from samples: this many from all over it, and as many
# from the pieces on each side of the wanted days.
_SAMPLES = 64
_SAMPLE_BYTES = 2048


class Dated(NamedTuple):
    """The earliest and the latest time that the lines at a date in a log can have."""

    earliest_s: float
    latest_s: float


Dating = Callable[[str], tuple[float, float] | None]
"""Returns the first date in some text as (earliest_s, latest_s), or None."""
Dates = Callable[[str], Iterator[Dated]]
"""Yields every date in some text."""


class Excerpt(NamedTuple):
    """Whole lines of a log: those of some times, and somewhat more on each side."""

    data: bytes
    is_cut: bool
    """Whether the wanted lines were over the size limit, so that only the last are in `data`."""


def stretch(file: BinaryIO, first_s: float, last_s: float, dating: Dating) -> Excerpt:
    """Return the lines from `first_s` to `last_s` of a log that is in order of time."""
    first_byte, end = _bisected(file, first_s, last_s, dating)
    start = max(first_byte, end - _MOST_BYTES)
    file.seek(start)
    data = file.read(max(end - start, 0))
    if start > 0:
        _cut_line, _, data = data.partition(b"\n")
    if end < file.seek(0, os.SEEK_END):
        data = data[: data.rfind(b"\n") + 1]
    if data.count(b"\n") > MOST_LINES:
        return Excerpt(b"\n".join(data.rsplit(b"\n", MOST_LINES + 1)[1:]), is_cut=True)
    return Excerpt(data, is_cut=start > first_byte)


def gathered(
    file: BinaryIO, first_s: float, last_s: float, dates: Dates, thin: Callable[[bytes], bytes]
) -> Excerpt:
    """Return the lines from `first_s` to `last_s` of a log whose dates may also go back.

    A recording that is played back is logged under its own date, and can mislead a binary search.
    `thin` drops the unneeded lines from a piece of the log, before they count towards the limit.
    """

    def dating(text: str) -> Dated | None:
        return next(dates(text), None)

    def gather(start: int, end: int) -> Excerpt:
        wanted = _holding(_whole_lines(file, start, end), first_s, last_s, dates)
        return _last_within_limit(thin(piece) for piece in wanted)

    size = file.seek(0, os.SEEK_END)
    if size > _SHORT_LOG_BYTES:
        start, end = _bisected(file, first_s, last_s, dating)
        if _seems_in_order(file, start, end, dates):
            excerpt = gather(start, end)
            if excerpt.data:
                return excerpt
    return gather(0, size)


def cuts_from_the_end(
    file: BinaryIO, dating: Dating, thin: Callable[[bytes], bytes] = bytes
) -> Iterator[float]:
    """Yield times that cut a log into parts that are quick to read, from its end to its start."""
    size = file.seek(0, os.SEEK_END)
    passed_bytes = 0
    for position in range(size - _PIECE_BYTES, 0, -_PIECE_BYTES):
        file.seek(position)
        piece = thin(file.read(_PIECE_BYTES))
        passed_bytes += len(piece)
        if passed_bytes >= _PART_BYTES and (date := dating(piece.decode("latin-1"))):
            passed_bytes = 0
            yield Dated(*date).earliest_s


def _bisected(file: BinaryIO, first_s: float, last_s: float, dating: Dating) -> tuple[int, int]:
    """Return the byte offsets that enclose the lines of these times, by binary search."""
    size = file.seek(0, os.SEEK_END)
    pieces = range(math.ceil(size / _PIECE_BYTES))

    @cache
    def first_date_in(piece: int) -> tuple[float, float] | None:
        file.seek(piece * _PIECE_BYTES)
        data = file.read(_PIECE_BYTES + _OVERLAP_BYTES)
        return dating(data.decode("latin-1"))

    def next_dated(piece: int) -> int:
        for later in pieces[piece:]:
            if first_date_in(later):
                return later
        return len(pieces)

    def next_date(piece: int) -> Dated:
        date = first_date_in(next_dated(piece)) or (math.inf, math.inf)
        return Dated(*date)

    # The wanted lines can begin in the piece before the first whose date is late enough, and can
    # go on up to the first date that is too late.
    first_piece = bisect_left(pieces, first_s, key=lambda piece: next_date(piece).latest_s) - 1
    too_late = bisect_right(pieces, last_s, key=lambda piece: next_date(piece).earliest_s)
    last_piece = next_dated(too_late)
    start = max(first_piece * _PIECE_BYTES, 0)
    end = min((last_piece + 1) * _PIECE_BYTES + _OVERLAP_BYTES, size)
    return start, end


def _seems_in_order(file: BinaryIO, start: int, end: int, dates: Dates) -> bool:
    """Tell whether the dates rise, in samples from all of a log and from around a part of it."""
    size = file.seek(0, os.SEEK_END)
    positions = set()
    for number in range(_SAMPLES):
        positions.add(size * number // _SAMPLES)
        positions.add(max(start - number * _PIECE_BYTES, 0))
        positions.add(min(end + number * _PIECE_BYTES, size - _SAMPLE_BYTES))
    samples: list[Dated] = []
    for position in sorted(positions):
        file.seek(position)
        if date := next(dates(file.read(_SAMPLE_BYTES).decode("latin-1")), None):
            samples.append(date)
    return all(date.earliest_s <= next_date.latest_s for date, next_date in pairwise(samples))


def _whole_lines(file: BinaryIO, start: int, end: int) -> Iterator[bytes]:
    """Yield a part of a file in pieces that end where lines do."""
    file.seek(start)
    while file.tell() < end:
        piece = file.read(_PIECE_BYTES) + file.readline(_PIECE_BYTES)
        if not piece:
            return
        yield piece


def _holding(
    pieces: Iterable[bytes], first_s: float, last_s: float, dates: Dates
) -> Iterator[bytes]:
    """Yield the pieces that hold a date in the range, and those after each up to the next date."""
    follows_a_wanted_date = False
    for piece in pieces:
        piece_dates = list(dates(piece.decode("latin-1")))
        is_wanted = any(
            date.earliest_s <= last_s and date.latest_s >= first_s for date in piece_dates
        )
        if is_wanted or follows_a_wanted_date:
            yield piece
        if piece_dates:
            follows_a_wanted_date = is_wanted


def _last_within_limit(pieces: Iterable[bytes]) -> Excerpt:
    kept: deque[bytes] = deque()
    kept_bytes = 0
    kept_lines = 0
    is_cut = False
    for piece in pieces:
        kept.append(piece)
        kept_bytes += len(piece)
        kept_lines += piece.count(b"\n")
        while kept_bytes > _MOST_BYTES or kept_lines > MOST_LINES:
            dropped = kept.popleft()
            kept_bytes -= len(dropped)
            kept_lines -= dropped.count(b"\n")
            is_cut = True
    return Excerpt(b"".join(kept), is_cut)
