"""gzip and Unix compress, told by their first bytes and never unpacked past a limit."""

import zlib

from emetui.errors import InputError
from emetui.formats.text import MEGABYTE, too_large

MAX_MAP_BYTES = 40 * MEGABYTE

_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_WINDOW_BITS = 16 + zlib.MAX_WBITS  # Adding 16 tells zlib to expect a gzip header.

# A compress (.Z) file is the magic, a byte of flags, and then LZW codes of growing width.
_COMPRESS_MAGIC = b"\x1f\x9d"
_FLAGS_AT = 2
_MAX_WIDTH_MASK = 0x1F
_MAY_CLEAR_FLAG = 0x80
_FIRST_WIDTH_BITS = 9
_WIDEST_BITS = 16
_CLEAR_CODE = 256


class _Damaged(Exception):
    """The data are not valid LZW."""


def unpack(data: bytes, name: str, limit: int = MAX_MAP_BYTES) -> bytes:
    """Return the content of a packed file, or the data as they are if they are not packed."""
    try:
        if data.startswith(_GZIP_MAGIC):
            data = _gunzip(data, name, limit)
        elif data.startswith(_COMPRESS_MAGIC):
            data = _uncompress(data, limit)
    except (zlib.error, _Damaged):
        raise InputError(f"{name} is damaged: it does not unpack") from None
    if len(data) > limit:
        raise too_large(f"{name}, unpacked,", limit)
    return data


def _gunzip(data: bytes, name: str, limit: int) -> bytes:
    stream = zlib.decompressobj(wbits=_GZIP_WINDOW_BITS)
    unpacked = stream.decompress(data, max_length=limit + 1)
    if not stream.eof and len(unpacked) <= limit:
        raise InputError(f"{name} is cut short: its gzip stream has no end")
    return unpacked


def _uncompress(data: bytes, limit: int) -> bytes:
    """Decode LZW, and stop soon after `limit` bytes.

    The unlzw3 package cannot stop at a limit, and a small file can unpack to gigabytes.
    """
    if len(data) <= _FLAGS_AT:
        raise _Damaged
    max_width = data[_FLAGS_AT] & _MAX_WIDTH_MASK
    may_clear = bool(data[_FLAGS_AT] & _MAY_CLEAR_FLAG)
    if not _FIRST_WIDTH_BITS <= max_width <= _WIDEST_BITS:
        raise _Damaged

    first_table = [bytes([byte]) for byte in range(256)]
    if may_clear:
        first_table.append(b"")  # This takes the place of the clear code.

    table = first_table.copy()
    previous = b""
    width = _FIRST_WIDTH_BITS
    unpacked = bytearray()
    position = _FLAGS_AT + 1
    while position < len(data) and len(unpacked) <= limit:
        # Codes come in groups of eight, which fill `width` bytes. When the width changes, the
        # rest of the group is padding.
        group = data[position : position + width]
        position += width
        bits = int.from_bytes(group, "little")
        largest_code = (1 << width) - 1
        for _ in range(len(group) * 8 // width):
            code = bits & largest_code
            bits >>= width
            if may_clear and code == _CLEAR_CODE:
                table = first_table.copy()
                previous = b""
                width = _FIRST_WIDTH_BITS
                break
            if code < len(table):
                word = table[code]
            elif code == len(table) and previous:
                # The code names the very entry that this step adds to the table.
                word = previous + previous[:1]
            else:
                raise _Damaged
            unpacked += word
            if previous and len(table) < (1 << max_width):
                table.append(previous + word[:1])
            previous = word
            if len(table) > largest_code and width < max_width:
                width += 1
                break
    return bytes(unpacked)
