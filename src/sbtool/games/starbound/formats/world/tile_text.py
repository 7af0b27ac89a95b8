"""Stored tiles straight to the text of a dump and back, without an object for each number.

These are hot loops, worth running only when compiled; tile_text.pxd has their C types. They take the usual
case alone, and give None for any other. `tiles.py` takes all, and words the errors.
"""

import functools
import sys

from sbtool.games.starbound.formats.world import float_text
from sbtool.games.starbound.formats.world.tile_bytes import spans_of
from sbtool.games.starbound.formats.world.tile_layouts import ROOT_FIELDS, TILE_ROOTED, Layout

_TILES = 1024
_FLOAT_SIZE = 4
# What is past the end of a text, and matches no character.
_END = 256
_COMMA, _COLON, _OPEN, _CLOSE, _BRACE = b",:[]}"
_ALL_BITS = (1 << 64) - 1
_IS_LITTLE_ENDIAN = sys.byteorder == "little"

#: By a field's name in quotes: its first byte in a tile, and its size. That is 0 for a root's position.
Places = dict[bytes, tuple[int, int]]


@functools.cache
def places_of(layout: Layout) -> tuple[Places, int]:
    """The fields of a dump in their order, and the size of a tile."""
    spans, stride = spans_of(layout)
    places = {f'"{name}"'.encode(): span for name, span in spans.items()}
    for name in ROOT_FIELDS if layout is TILE_ROOTED else ():
        places[f'"{name}"'.encode()] = stride, 0
    return places, stride


class TileWriter:
    def __init__(self) -> None:
        # Five digits and a comma for each number.
        self._buffer = bytearray(6 * _TILES + 8)
        self._out = memoryview(self._buffer).cast("Q")
        self._spellings = memoryview(bytearray(8 << 16)).cast("Q")

    def text(self, tiles: bytes, layout: Layout) -> bytes | None:
        """The JSON of `TileSector.to_json` for exactly one region's tiles."""
        places, stride = places_of(layout)
        if len(tiles) != _TILES * stride or not _IS_LITTLE_ENDIAN:
            return None
        view = memoryview(tiles)
        varies = _varying_bytes(view, memoryview(tiles).cast("Q"), stride)
        if layout is TILE_ROOTED and (varies >> (stride - 1) or tiles[stride - 1]):
            return None
        pieces: list[bytes | bytearray] = [b"{"]
        value: bytes | bytearray | None
        for name, (start, size) in places.items():
            is_list = varies >> start & ((1 << size) - 1) != 0
            if size == _FLOAT_SIZE:
                value = float_text.column_text(tiles, start, stride, is_list)
            elif size == 0:
                value = b"0"
            else:
                count = _TILES if is_list else 1
                length = _write_numbers(self._out, self._spellings, view, start, stride, size, count)
                value = self._buffer[: length - 1]
            if value is None:
                return None
            pieces += (name, b":[", value, b"],") if is_list else (name, b":", value, b",")
        pieces[-1] = pieces[-1][:-1] + b"}"
        return b"".join(pieces)


def _varying_bytes(tiles: memoryview, words: memoryview, stride: int) -> int:
    """A bit for each byte of a tile that is not the same in all tiles."""
    varies, bit, column = 0, 1, 0
    # Eight tiles fill a whole number of words, so all later eights are compared a word at a time.
    for place in range(stride):
        first, differences, later = words[place], 0, place
        for _ in range(_TILES // 8 - 1):
            later += stride
            differences |= words[later] ^ first
        for byte in range(8):
            if differences >> 8 * byte & 0xFF or tiles[place * 8 + byte] != tiles[column]:
                varies |= bit << column
            column = column + 1 if column + 1 < stride else 0
    return varies


def _write_numbers(
    out: memoryview, spellings: memoryview, tiles: memoryview, offset: int, stride: int, size: int, count: int
) -> int:
    """Write each with a comma after it, and give the length. Characters are stored eight at a time."""
    word = filled = full_words = 0
    for _ in range(count):
        number = tiles[offset]
        if size == 2:
            number = number * 256 + tiles[offset + 1]
        offset += stride
        spelling = spellings[number]
        if not spelling:
            spelling = spellings[number] = _spelling(number)
        characters, bits = spelling >> 8, spelling & 0xFF
        word |= (characters & _ALL_BITS >> filled) << filled
        filled += bits
        if filled >= 64:
            out[full_words] = word
            full_words += 1
            filled &= 63
            word = characters >> (bits - filled)
    out[full_words] = word
    return 8 * full_words + filled // 8


def _spelling(number: object) -> int:
    """A number's text and comma as an integer, whose lowest byte says how many bits they take."""
    text = f"{number},".encode()
    return int.from_bytes(bytes([8 * len(text)]) + text, "little")


def read_tiles(text: bytes, layout: Layout) -> bytes | None:
    """The stored tiles for `text`, which is all that follows the opening brace of their object."""
    places, stride = places_of(layout)
    unseen = dict(places)
    first = bytearray(stride)
    lists = []
    position, mark = 0, _COMMA
    while mark == _COMMA:
        start = _after_blanks(text, position)
        position = text.find(b'"', start + 1) + 1
        place = unseen.pop(text[start:position], None)
        position = _after_blanks(text, position)
        if place is None or _at(text, position) != _COLON:
            return None
        start = _after_blanks(text, position + 1)
        if _at(text, start) == _OPEN:
            position = text.find(b"]", start) + 1
            if not position:
                return None
            lists.append((place, start, position))
        else:
            position = start
            while _at(text, position) not in (_COMMA, _BRACE, _END):
                position += 1
            stored = _one_value(text[start:position], place[1])
            if stored is None:
                return None
            first[place[0] : place[0] + place[1]] = stored
        position = _after_blanks(text, position)
        mark = _at(text, position)
        position += 1
    if unseen or mark != _BRACE or position != len(text):
        return None
    tiles = first * _TILES
    for (offset, size), start, position in lists:
        if size == _FLOAT_SIZE:
            if not float_text.fill_column(tiles, offset, stride, text[start:position]):
                return None
        elif size == 0 or not _read_numbers(text, start + 1, tiles, offset, stride, size):
            return None
    return None if layout is TILE_ROOTED and tiles[stride - 1 :: stride].count(0) != _TILES else bytes(tiles)


@functools.lru_cache(4096)
def _one_value(token: bytes, size: int) -> bytes | None:
    if size == _FLOAT_SIZE:
        return float_text.read_floats(b"[" + token + b"]", 1)
    digits = token.rstrip(b" \t\r\n")
    if not digits.isdigit() or len(digits) > 5 or b"%d" % int(digits) != digits or int(digits) >> 8 * size:
        return None
    return int(digits).to_bytes(size)


def _read_numbers(text: bytes, position: int, tiles: bytearray, offset: int, stride: int, size: int) -> bool:
    """Fill a column from the list that is open at `position`. The text has a closing bracket after that."""
    most = 0xFF if size == 1 else 0xFFFF
    for index in range(_TILES):
        character = text[position]
        while character in (32, 10, 13, 9):
            position += 1
            character = text[position]
        if not 48 <= character <= 57:
            return False
        number = character & 15
        position += 1
        character = text[position]
        # JSON has no digit after a leading zero.
        while number and 48 <= character <= 57:
            number = number * 10 + (character & 15)
            if number > most:
                return False
            position += 1
            character = text[position]
        while character in (32, 10, 13, 9):
            position += 1
            character = text[position]
        if character != (_COMMA if index < _TILES - 1 else _CLOSE):
            return False
        position += 1
        if size == 2:
            tiles[offset] = number >> 8
        tiles[offset + size - 1] = number & 0xFF
        offset += stride
    return True


def _at(text: bytes, position: int) -> int:
    return text[position] if position < len(text) else _END


def _after_blanks(text: bytes, position: int) -> int:
    while _at(text, position) in (32, 10, 13, 9):
        position += 1
    return position
