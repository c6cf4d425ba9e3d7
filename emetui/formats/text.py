"""The one place where a file becomes bytes, and bytes become text."""

import codecs
import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from emetui.errors import InputError

MEGABYTE = 1_000_000
MAX_TEXT_BYTES = 32 * MEGABYTE
AS_WINDOWS = "emetui-windows"
"""The name of a codec error handler that takes a stray byte for Windows-1252."""
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
"""The errors that come of picking values from a document that has some other shape."""

# UTF-32 is first, since its little-endian mark begins with that of UTF-16.
_ENCODINGS_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTE_ORDER_MARK = "\ufeff"
_SAMPLE_BYTES = 200
# A file can end in zeros after a crash, or in the Ctrl-Z of DOS.
_END_PADDING = "\0\x1a"
_PIECE_BYTES = 256 * 1024
# No log has lines this long. The limit keeps a file without line ends from filling the memory.
_LONGEST_LINE = 10_000

OnShare = Callable[[float], None]
"""A callback that takes the share of some work that is done, from 0 to 1."""


def too_large(name: str, limit: int) -> InputError:
    """Make the error for a file of more than `limit` bytes."""
    return InputError(f"{name} is larger than the limit of {limit // MEGABYTE} MB")


@contextmanager
def opened(path: str | Path) -> Iterator[BinaryIO]:
    """Open a file for reading, and turn any failure to open or read it into an InputError."""
    try:
        file = Path(path).expanduser().open("rb")
    # A zero byte in the path is a ValueError, and an unknown ~user a RuntimeError.
    except (OSError, ValueError, RuntimeError) as error:
        raise _unreadable(path, error) from None
    try:
        with file:
            yield file
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(path: str | Path, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or error
    return InputError(f"cannot read {path}: {reason}")


def read_bytes(path: str | Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """Return a file's bytes, and refuse more than `limit` of them."""
    with opened(path) as file:
        return read_rest(file, str(path), limit)


def read_rest(file: BinaryIO, name: str, limit: int = MAX_TEXT_BYTES) -> bytes:
    """Return the remaining bytes of an open file, and refuse more than `limit` of them."""
    # In pieces, since one `read` would set aside memory for the whole limit.
    pieces = []
    size = 0
    while piece := file.read(_PIECE_BYTES):
        pieces.append(piece)
        size += len(piece)
        if size > limit:
            raise too_large(name, limit)
    return b"".join(pieces)


def read_text(path: str | Path, limit: int = MAX_TEXT_BYTES) -> str:
    """Return a file's text, as `decode` reads it."""
    return decode(read_bytes(path, limit), str(path))


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    stray_bytes = error.object[error.start : error.end]
    return stray_bytes.decode("cp1252", errors="replace"), error.end


codecs.register_error(AS_WINDOWS, _as_windows)


def decode(data: bytes, name: str, stray_bytes: str = AS_WINDOWS) -> str:
    """Return text with LF line ends, from UTF-8, UTF-16 or UTF-32.

    `stray_bytes` names the error handler for bytes that are not valid UTF-8.
    """
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        text = data.decode("utf-8", errors=stray_bytes)
    text = text.rstrip(_END_PADDING)
    if "\0" in text:
        raise InputError(f"{name} is not a text file; save it as plain text or CSV")
    text = text.replace(_BYTE_ORDER_MARK, "")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_pieces(path: str | Path, on_share: OnShare = lambda _: None) -> Iterator[str]:
    """Yield the text of a file of any size, piece by piece, in any encoding that `decode` knows.

    `on_share` is told how far the reading has come, unless the file is a pipe.
    """
    with opened(path) as file:
        size = os.fstat(file.fileno()).st_size
        for piece in decode_pieces(file):
            yield piece
            if size and file.seekable():
                on_share(min(file.tell() / size, 1))


def decode_pieces(file: BinaryIO) -> Iterator[str]:
    """Yield the text of an open file piece by piece, with LF line ends."""
    data = file.read(_PIECE_BYTES)
    if encoding := _wide_encoding(data):
        characters = codecs.getincrementaldecoder(encoding)(errors="replace")
    else:
        characters = codecs.getincrementaldecoder("utf-8")(errors=AS_WINDOWS)
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    while data:
        next_data = file.read(_PIECE_BYTES)
        text = decoder.decode(data, final=not next_data)
        # A log goes on after a crash, so its padding can be anywhere.
        for unwanted in _END_PADDING + _BYTE_ORDER_MARK:
            text = text.replace(unwanted, "")
        yield text
        data = next_data


def lines_of(pieces: Iterable[str]) -> Iterator[str]:
    """Yield the lines of a text that comes in pieces, without their line ends."""
    unfinished = ""
    for piece in pieces:
        *lines, unfinished = (unfinished + piece).split("\n")
        for line in lines:
            yield line[:_LONGEST_LINE]
        unfinished = unfinished[:_LONGEST_LINE]
    if unfinished:
        yield unfinished


def lines_in(text: str, start: int = 0) -> Iterator[str]:
    """Return a text's lines from a position on, one at a time, so that it is not held twice."""
    while start < len(text):
        end = text.find("\n", start)
        if end < 0:
            end = len(text)
        yield text[start:end]
        start = end + 1


def _wide_encoding(data: bytes) -> str | None:
    """Return the name of the encoding, if it is UTF-16 or UTF-32."""
    for mark, encoding in _ENCODINGS_BY_MARK.items():
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 still shows: in Latin letters, every second byte is zero.
    sample = data[:_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) / 3:
        return None
    zeros_at_even = sample[0::2].count(0)
    zeros_at_odd = sample[1::2].count(0)
    return "utf-16-be" if zeros_at_even > zeros_at_odd else "utf-16-le"


def code_page_is_guessed(data: bytes) -> bool:
    """Tell whether `decode` has to take some of these bytes for Windows-1252."""
    return decode(data, "") != decode(data, "", stray_bytes="ignore")


def changed(path: str | Path) -> tuple[int, int, int] | None:
    """Return a value that changes whenever a file does, or None if there is no such regular file.

    With the path, it is the key under which a file's content is remembered.
    """
    with suppress(OSError, ValueError, RuntimeError):
        file = Path(path).expanduser()
        if file.is_file():
            status = file.stat()
            return status.st_ino, status.st_size, status.st_mtime_ns
    return None
