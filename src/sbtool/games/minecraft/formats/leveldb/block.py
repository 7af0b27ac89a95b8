"""The entries of a table's block. This is the hot loop of a walk; block.pxd has its C types."""

from __future__ import annotations

import struct
from collections.abc import Sequence

from sbtool.core import limits
from sbtool.core.binary.cursor import Cursor
from sbtool.core.binary.varint import encode_varint
from sbtool.core.errors import FormatError
from sbtool.games.minecraft.formats.leveldb.coding import TRAILER_SIZE, Entry, read_varint

_RESTART_INTERVAL = 16
_LONG_KEY = 0x80


def parse_block(data: bytes, where: str, entries: list[Entry] | None = None) -> list[Entry]:
    """Parse a block's entries. Those before any damage are left in `entries`, if that is given."""
    end = len(data) - 4 * (int.from_bytes(data[-4:], "little") + 1)
    if end < 0 and entries is None:
        raise FormatError(where, None, "it has no room for the restart points that it claims")
    return _parse_entries(data, len(data) if end < 0 else end, where, [] if entries is None else entries)


def _parse_entries(data: bytes, end: int, where: str, entries: list[Entry]) -> list[Entry]:
    if end // 3 > limits.max_values():
        _require_few_entries(data, end, where)
    number_of = int.from_bytes
    # Keys share their starts, so a small block can stand for very many bytes of long ones.
    room_for_keys = limits.max_inflate()
    at, key = 0, b""
    try:
        while at < end:
            shared, unshared, size = data[at], data[at + 1], data[at + 2]
            if (shared | unshared) >= _LONG_KEY or (size > 0x7F and data[at + 3] > 0x7F):
                shared, unshared, size, start = _lengths(data, at, where)
                room_for_keys -= shared
                if room_for_keys < 0:
                    raise limits.too_large(where, at)
            elif size > 0x7F:
                size, start = size & 0x7F | data[at + 3] << 7, at + 4
            else:
                start = at + 3
            middle = start + unshared
            if shared > len(key) or shared + unshared < TRAILER_SIZE or middle + size > end:
                raise FormatError(where, at, "an entry has impossible lengths")
            key, at = key[:shared] + data[start:middle], middle + size
            entries.append((key[:-TRAILER_SIZE], -number_of(key[-TRAILER_SIZE:], "little"), data[middle:at]))
    except IndexError:
        raise FormatError(where, at, "an entry is cut short") from None
    return entries


def _lengths(data: bytes, at: int, where: str) -> tuple[int, int, int, int]:
    """The lengths of the shared key, the rest of the key and the value; then where those start."""
    cursor = Cursor(data, where, at)
    shared, unshared, size = read_varint(cursor), read_varint(cursor), read_varint(cursor)
    if max(shared, unshared, size) > len(data):
        raise FormatError(where, at, "an entry has impossible lengths")
    return shared, unshared, size, cursor.offset


def _require_few_entries(data: bytes, end: int, where: str) -> None:
    at = 0
    for _ in range(limits.max_values()):
        _, unshared, size, start = _lengths(data, at, where)
        if (at := start + unshared + size) >= end:
            return
    raise limits.too_many_values(where, at)


def encode_block(items: Sequence[tuple[bytes, bytes]]) -> bytes:
    """Encode a block from whole keys, trailers included, and their values."""
    out, restarts, previous = bytearray(), [0], b""
    for index, (key, value) in enumerate(items):
        shared = 0
        if index % _RESTART_INTERVAL:
            most = min(len(key), len(previous))
            while shared < most and key[shared] == previous[shared]:
                shared += 1
        elif index:
            restarts.append(len(out))
        out += (
            encode_varint(shared)
            + encode_varint(len(key) - shared)
            + encode_varint(len(value))
            + key[shared:]
            + value
        )
        previous = key
    return bytes(out) + struct.pack(f"<{len(restarts) + 1}I", *restarts, len(restarts))
