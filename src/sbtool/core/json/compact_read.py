"""Reading one large JSON value without ever holding its text, or its objects as they are spelt."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping

from sbtool.core import limits
from sbtool.core.errors import EncodeError
from sbtool.core.files.source import Source
from sbtool.core.gc_pause import CollectorPause
from sbtool.core.json.read import DECODER, RejectedError, read_json
from sbtool.core.text import iter_text
from sbtool.core.values import Value

#: A container of more characters is taken apart here, and any other is left to the standard parser.
WINDOW = 1 << 20
_BLANK = re.compile(r"[ \t\r\n]*")

#: Gives something smaller for an object of one member, or else that object.
Shrink = Callable[[dict[str, Value]], Value]
#: Makes one value of the items of a flat array, which come in batches. May raise EncodeError.
Pack = Callable[[Iterator[list[Value]]], Value]


def read_compactly(source: Source, shrink: Shrink, packers: Mapping[str, Pack]) -> Value:
    """Like `read_json`, but `shrink` may have been applied, and a packer to the only member of an object.

    The caller bounds the depth. Text with comments or a mistake is read again, whole, by `read_json`.
    """
    if source.size > WINDOW:
        limits.raise_recursion_limit()
        try:
            with CollectorPause():
                return _Reader(source, shrink, packers).document()
        except (ValueError, RejectedError, RecursionError, EncodeError):
            pass
    return read_json(source)


class _Reader:
    def __init__(self, source: Source, shrink: Shrink, packers: Mapping[str, Pack]) -> None:
        self._pieces = iter_text(source)
        self._text = ""
        self._position = 0
        self._shrink = shrink
        self._packers = packers
        self._decoder = json.JSONDecoder(
            object_pairs_hook=self._object,
            parse_float=DECODER.parse_float,
            parse_constant=DECODER.parse_constant,
            strict=False,
        )

    def document(self) -> Value:
        value = self._value()
        if self._peek():
            raise ValueError("text after the end")
        return value

    def _object(self, pairs: list[tuple[str, Value]]) -> Value:
        if len(pairs) == 1:
            members = DECODER.object_pairs_hook(pairs)
            if type(members) is not dict:
                return members
            if (smaller := self._shrink(members)) is not members:
                return smaller
            pairs = list(members.items())
        # Keys and names repeat, and the parser makes each anew.
        intern = sys.intern
        members = {intern(key): intern(member) if type(member) is str else member for key, member in pairs}
        if len(members) < len(pairs):
            raise ValueError("a key comes twice")
        return members

    def _value(self) -> Value:
        mark = self._peek()
        try:
            value, self._position = self._decoder.raw_decode(self._text, self._position)
        except json.JSONDecodeError:
            if mark not in ("[", "{"):
                raise
        else:
            return value
        return [self._value() for _ in self._items("]")] if mark == "[" else self._long_object()

    def _long_object(self) -> Value:
        pairs: list[tuple[str, Value]] = []
        is_packed = False
        for _ in self._items("}"):
            if is_packed or self._peek() != '"':
                raise ValueError("no key, or one beside a packed array")
            key = self._value()
            self._take(":")
            is_packed = not pairs and key in self._packers and self._peek() == "["
            pairs.append((key, self._packers[key](self._batches()) if is_packed else self._value()))
        return self._object(pairs)

    def _batches(self) -> Iterator[list[Value]]:
        for _ in self._items("]"):
            self._peek()
            text, start = self._text, self._position
            end = text.find("]", start)
            self._position = end if end >= 0 else text.rindex(",", start)
            if self._position == start:
                raise ValueError("an item is missing")
            yield DECODER.decode(f"[{text[start : self._position]}]")

    def _items(self, closing: str) -> Iterator[None]:
        """From an opening bracket, stop before each item."""
        self._position += 1
        if self._peek() != closing:
            yield
            while self._peek() == ",":
                self._position += 1
                yield
        self._take(closing)

    def _take(self, mark: str) -> None:
        if self._peek() != mark:
            raise ValueError(f"no {mark}")
        self._position += 1

    def _peek(self) -> str:
        """The next character that is not blank, with a window of text after it unless the file ends."""
        while True:
            if blank := _BLANK.match(self._text, self._position):
                self._position = blank.end()
            if len(self._text) - self._position >= WINDOW or (more := next(self._pieces, None)) is None:
                return self._text[self._position : self._position + 1]
            self._text, self._position = self._text[self._position :] + more, 0
