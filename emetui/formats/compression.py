"""gzip and Unix compress, told by their first bytes and never unpacked past a limit."""

import zlib

from emetui.errors import InputError
from emetui.formats.text import MEGABYTE, too_large

MAX_MAP_BYTES = 40 * MEGABYTE
_CLEAR = 256


def unpack(data: bytes, name: str, limit: int = MAX_MAP_BYTES) -> bytes:
    try:
        if data.startswith(b"\x1f\x8b"):
            stream = zlib.decompressobj(wbits=31)
            data = stream.decompress(data, limit + 1)
            if not stream.eof and len(data) <= limit:
                raise InputError(f"{name} is cut short: its gzip stream has no end")
        elif data.startswith(b"\x1f\x9d"):
            data = _uncompress(data, limit)
    except (zlib.error, IndexError):
        raise InputError(f"{name} is damaged: it does not unpack") from None
    if len(data) > limit:
        raise too_large(f"{name}, unpacked,", limit)
    return data


def _uncompress(data: bytes, limit: int) -> bytes:
    """LZW. The unlzw3 package cannot stop at a limit, and a few kB can unpack to gigabytes."""
    widest, clears = data[2] & 0x1F, bool(data[2] & 0x80)
    if not 9 <= widest <= 16:
        raise IndexError
    literals = [bytes([byte]) for byte in range(256)] + [b""] * clears
    table, last, width = literals.copy(), b"", 9
    out = bytearray()
    at = 3
    while at < len(data) and len(out) <= limit:
        # Codes come in groups of eight, and the rest of a group is padding when the width changes.
        group = data[at : at + width]
        at += width
        bits, mask = int.from_bytes(group, "little"), (1 << width) - 1
        for _ in range(len(group) * 8 // width):
            code, bits = bits & mask, bits >> width
            if clears and code == _CLEAR:
                table, last, width = literals.copy(), b"", 9
                break
            word = last + last[:1] if last and code == len(table) else table[code]
            out += word
            if last and len(table) < 1 << widest:
                table.append(last + word[:1])
            last = word
            if len(table) > mask and width < widest:
                width += 1
                break
    return bytes(out)
