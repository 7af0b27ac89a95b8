"""The gzip container (RFC 1952), with its header kept as bytes so that a rewrite can repeat it."""

import struct
import zlib

from sbtool.core import limits
from sbtool.core.binary import compression
from sbtool.core.binary.compression import Inflated
from sbtool.core.errors import FormatError, LimitError

#: The two bytes that mark gzip, and the one method that it has.
MAGIC = b"\x1f\x8b\x08"

_FIXED_SIZE = 10
_HAS_CRC, _HAS_EXTRA, _HAS_NAME, _HAS_COMMENT = 2, 4, 8, 16
_FIRST_PIECE_SIZE = 256


def header_of(packed: bytes) -> bytes:
    """All that comes before the deflated data; empty unless `packed` starts with a whole header."""
    if not packed.startswith(MAGIC) or len(packed) < _FIXED_SIZE:
        return b""
    flags, size = packed[3], _FIXED_SIZE
    if flags & _HAS_EXTRA:
        size += 2 + int.from_bytes(packed[size : size + 2], "little")
    for text_flag in (_HAS_NAME, _HAS_COMMENT):
        if flags & text_flag:
            size = packed.find(0, size) + 1 or len(packed) + 1
    if flags & _HAS_CRC:
        size += 2
    return packed[:size] if size <= len(packed) else b""


def pack(data: bytes, header: bytes, level: int) -> bytes:
    body = compression.deflate(data, level, compression.RAW)
    return header + body + struct.pack("<II", zlib.crc32(data), len(data) & 0xFFFFFFFF)


def unpack(packed: bytes, where: str, offset: int | None = None) -> Inflated:
    """Inflate every member and join them, as Java does. What is no whole member stays `trailing`."""
    first = compression.inflate_stream(packed, where, offset, compression.GZIP)
    if not first.complete:
        raise FormatError(where, offset, f"compressed data is cut short after {len(packed)} bytes")
    if not first.trailing.startswith(MAGIC):
        return first
    data, position = bytearray(first.data), 0
    while member := _member_at(first.trailing, position, where, offset):
        data += member[0]
        position = member[1]
        if len(data) > limits.max_inflate():
            raise limits.too_large(where, offset)
    return Inflated(bytes(data), first.trailing[position:], True)


def _member_at(packed: bytes, start: int, where: str, offset: int | None) -> tuple[bytes, int] | None:
    """A sound member's data and its end. Handing each member all that follows would take quadratic time."""
    end, size = start, _FIRST_PIECE_SIZE
    while packed.startswith(MAGIC, start) and end < len(packed):
        end, size = min(start + size, len(packed)), 4 * size
        try:
            member = compression.inflate_stream(packed[start:end], where, offset, compression.GZIP)
        except LimitError:
            raise
        except FormatError:
            break
        if member.complete:
            return member.data, end - len(member.trailing)
    return None
