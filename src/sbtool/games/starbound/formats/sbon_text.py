"""Binary JSON straight to the text of a dump, without an object for each value.

These are hot loops, worth running only when compiled; sbon_text.pxd has their C types. They take the usual
case alone. `sbon.py` takes all, notes unusual spellings, and words the errors.
"""

from collections.abc import Collection

import orjson

from sbtool.core import limits
from sbtool.core.values import NonFinite, Value, unpack_f64
from sbtool.games.starbound.formats.sbon import SbonReader

# Each key is compared with those before it in its map.
_MOST_MEMBERS = 512
_FLOAT_SLOTS = 8191
_QUOTE, _COMMA, _COLON, _MINUS, _ZERO, _SPACE = b'",:-0 '
_OPEN_LIST, _CLOSE_LIST, _OPEN_MAP, _CLOSE_MAP = b"[]{}"


class _UnusualError(Exception):
    pass


class SbonTranscoder:
    """Reads maps as their JSON, if that fits in `capacity` bytes. It is indented if there is a `newline`.

    For each, `outlines` gets a map with at least its `wanted` members.
    """

    def __init__(self, capacity: int, wanted: Collection[str] = (), newline: bytes = b"") -> None:
        self.outlines: list[Value] = []
        self._newline = newline
        self._buffer = bytearray(capacity)
        self._out = memoryview(self._buffer)
        # The hashes of the keys so far, in all maps that are open.
        self._keys = memoryview(bytearray(8 * 8 * _MOST_MEMBERS)).cast("Q")
        self._float_bits = memoryview(bytearray(8 * _FLOAT_SLOTS)).cast("Q")
        self._float_texts = [b"0.0"] * _FLOAT_SLOTS
        self._most_values = limits.max_values()
        self._most_levels = limits.max_depth()
        self._wanted = {
            _copy_hashed(key, 0, self._buffer, 0, len(key)): key for key in map(str.encode, wanted)
        }
        #: The wanted keys that were met, each with where its value starts.
        self._found: list[tuple[bytes, int]] = []

    def read(self, reader: SbonReader) -> Value:
        """In place of `reader.value()`, something that is written as the same JSON."""
        text = self._text(reader)
        if text is None:
            self.outlines.append(reader.value())
            return self.outlines[-1]
        outline = {}
        for key, start in self._found:
            reader.offset = start
            outline[key.decode()] = reader.value()
        self.outlines.append(outline)
        reader.offset = self._offset
        return orjson.Fragment(text)

    def _text(self, reader: SbonReader) -> bytes | None:
        # Each value takes a byte, so fewer bytes than this cannot reach the limit.
        if reader.size > self._most_values:
            return None
        self._data, self._offset, self._end = reader.data, reader.offset, 0
        self._found.clear()
        try:
            if self._byte() != 7:
                return None
            self._map(self._most_levels, 0)
        except (_UnusualError, IndexError):
            return None
        text = memoryview(self._buffer)[: self._end].tobytes()
        return None if b"$" in text and b'$float"' in text else text

    def _value(self, levels_left: int, keys_open: int) -> None:
        tag = self._byte()
        if tag == 5:
            self._string()
        elif tag == 4:
            self._integer()
        elif tag == 2:
            self._float()
        elif tag == 7:
            self._map(levels_left, keys_open)
        elif tag == 6:
            self._list(levels_left, keys_open)
        elif tag == 1:
            self._write(b"null")
        elif tag == 3 and (flag := self._byte()) <= 1:
            self._write(b"true" if flag else b"false")
        else:
            raise _UnusualError

    def _list(self, levels_left: int, keys_open: int) -> None:
        if levels_left == 0:
            raise _UnusualError
        count = self._vlq()
        self._put(_OPEN_LIST)
        for index in range(count):
            if index:
                self._put(_COMMA)
            self._break_line(levels_left - 1)
            self._value(levels_left - 1, keys_open)
        if count:
            self._break_line(levels_left)
        self._put(_CLOSE_LIST)

    def _map(self, levels_left: int, keys_open: int) -> None:
        count = self._vlq()
        if levels_left == 0 or count > _MOST_MEMBERS:
            raise _UnusualError
        self._put(_OPEN_MAP)
        for index in range(keys_open, keys_open + count):
            if index > keys_open:
                self._put(_COMMA)
            self._break_line(levels_left - 1)
            start = self._offset
            key = self._string()
            for earlier in range(keys_open, index):
                if self._keys[earlier] == key:
                    raise _UnusualError
            self._keys[index] = key
            if levels_left == self._most_levels and key in self._wanted:
                self._note_wanted(self._wanted[key], start)
            self._put(_COLON)
            if self._newline:
                self._put(_SPACE)
            self._value(levels_left - 1, index + 1)
        if count:
            self._break_line(levels_left)
        self._put(_CLOSE_MAP)

    def _break_line(self, levels_left: int) -> None:
        if self._newline:
            self._write(self._newline)
            start = self._end
            self._end = end = start + 2 * (self._most_levels - levels_left)
            for place in range(start, end):
                self._out[place] = _SPACE

    def _note_wanted(self, key: bytes, start: int) -> None:
        # Another key may have the same hash.
        if self._data[start + 1 : self._offset] == key:
            self._found.append((key, self._offset))

    def _string(self) -> int:
        """Write a string, and give its hash."""
        size = self._vlq()
        data, start, first = self._data, self._offset, self._end + 1
        if size > len(data):
            raise _UnusualError
        hashed = _copy_hashed(data, start, self._buffer, first, size)
        self._offset = start + size
        if hashed & 1:
            self._write(_escaped(data[start : start + size]))
        else:
            self._put(_QUOTE)
            self._end = first + size
            self._put(_QUOTE)
        return hashed

    def _integer(self) -> None:
        zigzag = self._vlq()
        number = (zigzag >> 1) + (zigzag & 1)
        if zigzag & 1:
            self._put(_MINUS)
        digits, rest = 1, number
        while rest >= 10:
            digits, rest = digits + 1, rest // 10
        self._end += digits
        for place in range(digits):
            self._out[self._end - 1 - place] = _ZERO + number % 10
            number //= 10

    def _float(self) -> None:
        """Write a float. Its text is cached, since a world has few different ones."""
        data, start, bits = self._data, self._offset, 0
        self._offset = start + 8
        for place in range(8):
            bits = bits << 8 | data[start + place]
        slot = bits % _FLOAT_SLOTS
        if self._float_bits[slot] != bits:
            self._float_texts[slot] = _float_text(data[start : start + 8])
            self._float_bits[slot] = bits
        self._write(self._float_texts[slot])

    def _vlq(self) -> int:
        byte = self._byte()
        if byte == 0x80:
            raise _UnusualError
        number = byte & 0x7F
        while byte >= 0x80:
            if number >> 57:
                raise _UnusualError
            byte = self._byte()
            number = number * 128 + (byte & 0x7F)
        return number

    def _byte(self) -> int:
        byte = self._data[self._offset]
        self._offset += 1
        return byte

    def _put(self, character: int) -> None:
        self._out[self._end] = character
        self._end += 1

    def _write(self, text: bytes) -> None:
        end = self._end
        for character in text:
            self._out[end] = character
            end += 1
        self._end = end


def _copy_hashed(data: bytes, start: int, out: bytearray, first: int, size: int) -> int:
    """Copy bytes, and give their hash, which is odd if JSON cannot take them as they are."""
    hashed = is_odd = 0
    for place in range(size):
        out[first + place] = byte = data[start + place]
        is_odd |= (byte < 32) | (byte > 127) | (byte == 34) | (byte == 92)
        hashed ^= hashed >> 5 ^ byte << 48
    return hashed << 1 | is_odd


def _escaped(stored: bytes) -> bytes:
    try:
        return orjson.dumps(stored.decode())
    except UnicodeDecodeError:
        raise _UnusualError from None


def _float_text(stored: bytes) -> bytes:
    number = unpack_f64(stored)
    if isinstance(number, NonFinite):
        raise _UnusualError
    # orjson leaves kilobytes of free space in what it gives.
    return bytes(memoryview(orjson.dumps(number)))
