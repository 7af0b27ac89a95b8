"""Finding pairs in what is left of a leaf, by the zlib streams that their values are."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sbtool.core.binary import compression
from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.btree.packing import KeyValue

_ZLIB_HEADER = re.compile(rb"\x78[\x01\x5e\x9c\xda]")
_LONGEST_LENGTH = 5
_SHORTEST_STREAM = 8


def looks_compressed(value: bytes) -> bool:
    return _ZLIB_HEADER.match(value) is not None


def inflates(value: bytes) -> bool:
    """Whether `value` is exactly one zlib stream with the right checksum."""
    if not looks_compressed(value):
        return False
    try:
        inflated = compression.inflate_stream(value, "value")
    except FormatError:
        return False
    return inflated.complete and not inflated.trailing


def carve(payload: bytes, key_size: int) -> Iterator[KeyValue]:
    """Every key, length and whole stream in `payload`, which may start or end anywhere in a leaf."""
    position = previous_end = 0
    while match := _ZLIB_HEADER.search(payload, position):
        start, position = match.span()
        for key_end, size in _lengths_before(payload, start):
            if key_end - key_size >= previous_end and _SHORTEST_STREAM <= size <= len(payload) - start:
                value = payload[start : start + size]
                if inflates(value):
                    yield payload[key_end - key_size : key_end], value
                    position = previous_end = start + size
                    break


def _lengths_before(payload: bytes, end: int) -> Iterator[tuple[int, int]]:
    """Each way to read the bytes before `end` as a VLQ, since a key's last byte may look like part of one."""
    size = 0
    for count, start in enumerate(range(end - 1, max(end - 1 - _LONGEST_LENGTH, -1), -1)):
        if (payload[start] >= 0x80) != (count > 0):
            return
        size |= (payload[start] & 0x7F) << 7 * count
        yield start, size
