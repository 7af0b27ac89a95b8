"""LevelDB's checksums, numbers and entries."""

from __future__ import annotations

import warnings

from sbtool.core.binary.cursor import Cursor
from sbtool.core.binary.varint import encode_varint

with warnings.catch_warnings(action="ignore"):
    # Where it has no wheel it warns that it is slow, which no user can mend.
    import google_crc32c

extend_crc = google_crc32c.extend

DELETION, VALUE = 0, 1
#: After each key in a table: its sequence and its kind.
TRAILER_SIZE = 8
MAX_SEQUENCE = (1 << 56) - 1
_MASK_DELTA = 0xA282EAD8

#: A key, its rank and its value. Entries sort by key and then the newest first; an even rank is a deletion.
Entry = tuple[bytes, int, bytes]
Pair = tuple[bytes, bytes]
#: New values by key. None deletes.
Changes = dict[bytes, bytes | None]


def rank_of(sequence: int, kind: int) -> int:
    return -(sequence << 8 | kind)


def sequence_of(rank: int) -> int:
    return -rank >> 8


def checksum(*parts: bytes) -> int:
    """CRC-32C, masked as it is stored."""
    crc = 0
    for part in parts:
        crc = extend_crc(crc, part)
    return masked(crc)


def masked(crc: int) -> int:
    return ((crc >> 15 | crc << 17) + _MASK_DELTA) & 0xFFFFFFFF


def read_varint(cursor: Cursor) -> int:
    start = cursor.offset
    number = 0
    for shift in range(0, 64, 7):
        byte = cursor.u8()
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return number
    raise cursor.error(start, "varint does not fit 64 bits")


def read_slice(cursor: Cursor, what: str) -> bytes:
    size = read_varint(cursor)
    # Compiled, `take` could not even be given the largest sizes.
    if size > cursor.remaining():
        raise cursor.error(cursor.offset, f"{what} needs {size} bytes, {cursor.remaining()} left")
    return cursor.take(size)


def slice_of(data: bytes) -> bytes:
    return encode_varint(len(data)) + data


def after_prefix(prefix: bytes) -> bytes | None:
    """The first key after all that start with `prefix`; None if there is none."""
    stem = prefix.rstrip(b"\xff")
    return stem[:-1] + bytes([stem[-1] + 1]) if stem else None
