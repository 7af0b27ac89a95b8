"""The floats of tiles as text and back, for `tile_text`. Few regions have any but 0."""

from __future__ import annotations

import json
import struct
import sys
from array import array

import orjson

from sbtool.core.values import Float, unpack_f32
from sbtool.games.starbound.formats.world.area import TILES_PER_REGION

# Spelling this many floats one by one takes half as long as importing numpy, which spells them far faster.
_MOST_SPELT = 1 << 13
# Between these, orjson spells a float as it does the double with the same digits.
_LOWEST, _HIGHEST = 1e-4, 1e12
_MANTISSA = 0x7FFFFF
_DECODER = json.JSONDecoder(parse_constant=str)

#: By the stored bytes, taken as a native integer.
_spellings: dict[int, bytes] = {}


def column_text(tiles: bytes, start: int, stride: int, is_list: bool) -> bytes | None:
    """The first value, or all between commas. None where numpy must spell them."""
    if not is_list:
        stored = tiles[start : start + 4]
        if stored == b"\0\0\0\0":
            return b"0.0"
        number = unpack_f32(stored)
        return orjson.dumps(number.shortest()) if isinstance(number, Float) else None
    if len(_spellings) > _MOST_SPELT:
        return None
    column = bytearray(4 * TILES_PER_REGION)
    for byte in range(4):
        column[byte::4] = tiles[start + byte :: stride]
    patterns = array("I", column)
    for pattern in set(patterns).difference(_spellings):
        if (text := _spelling(pattern.to_bytes(4, sys.byteorder))) is None:
            return None
        _spellings[pattern] = text
    return b",".join(map(_spellings.__getitem__, patterns))


def _spelling(stored: bytes) -> bytes | None:
    number = unpack_f32(stored)
    if not isinstance(number, Float) or (number and not _LOWEST < abs(number) < _HIGHEST):
        return None
    shortest = number.shortest()
    # Floats lie closer below a power of two than above, so its shortest digits may not be its nearest.
    if shortest != number and not int.from_bytes(stored) & _MANTISSA:
        return None
    return orjson.dumps(shortest)


def read_floats(text: bytes, count: int) -> bytes | None:
    """The stored form of a JSON list, if it is of `count` numbers that are far from overflowing."""
    try:
        values = _DECODER.decode(text.decode("ascii"))
    except (ValueError, RecursionError):
        return None
    if len(values) != count or not set(map(type, values)) <= {int, float} or max(map(abs, values)) >= 1e38:
        return None
    return struct.pack(f">{count}f", *values)


def fill_column(tiles: bytearray, start: int, stride: int, text: bytes) -> bool:
    column = read_floats(text, TILES_PER_REGION)
    if column is None:
        return False
    for byte in range(4):
        tiles[start + byte :: stride] = column[byte::4]
    return True
