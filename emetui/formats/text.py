"""The one place where a file becomes bytes, and bytes become text."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from emetui.errors import InputError

MEGABYTE = 1_000_000
MAX_TEXT_BYTES = 32 * MEGABYTE
AS_WINDOWS = "emetui-windows"
"""The codecs' name for taking a stray byte as Windows-1252."""
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
"""What comes of picking values from a document that has some other shape."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def too_large(name: str, limit: int) -> InputError:
    return InputError(f"{name} is larger than the limit of {limit // MEGABYTE} MB")


@contextmanager
def opened(path: str | Path) -> Iterator[BinaryIO]:
    def unreadable(error: Exception) -> InputError:
        return InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}")

    try:
        file = Path(path).expanduser().open("rb")
    except (OSError, ValueError, RuntimeError) as error:
        raise unreadable(error) from None
    try:
        with file:
            yield file
    except OSError as error:
        raise unreadable(error) from None


def read_bytes(path: str | Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    with opened(path) as file:
        return read_rest(file, str(path), limit)


def read_rest(file: BinaryIO, name: str, limit: int = MAX_TEXT_BYTES) -> bytes:
    data = file.read(limit + 1)
    if len(data) > limit:
        raise too_large(name, limit)
    return data


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(AS_WINDOWS, _as_windows)


def code_page_is_guessed(data: bytes) -> bool:
    return decode(data, "") != decode(data, "", stray_bytes="ignore")


def decode(data: bytes, name: str, stray_bytes: str = AS_WINDOWS) -> str:
    """Text with LF line ends, from UTF-8 or UTF-16. Other bytes are taken for Windows-1252."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    text = data.decode(encoding, "replace") if encoding else data.decode("utf-8", stray_bytes)
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{name} is not a text file; save it as plain text or CSV")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | Path, limit: int = MAX_TEXT_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))


def changed(path: str | Path) -> tuple[int, int, int] | None:
    """With the path, this is the key under which a file's content is remembered."""
    with suppress(OSError, ValueError, RuntimeError):
        if Path(path).expanduser().is_file():
            status = Path(path).expanduser().stat()
            return status.st_ino, status.st_size, status.st_mtime_ns
    return None
