"""Reading JSON of any size through a window on its text: a member at a time, or as one compact value."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping

from sbtool.core import limits
from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.files.source import Source
from sbtool.core.gc_pause import CollectorPause
from sbtool.core.json.read import (
    DECODER,
    RejectedError,
    describe_syntax_error,
    locate_rejection,
    read_json,
    within_depth,
)
from sbtool.core.text import iter_text
from sbtool.core.values import Value

#: Larger files are streamed by `iter_members`, and must be free of comments.
STREAM_ABOVE = 16 << 20
#: `read_compactly` takes apart a container of more characters, and leaves any other to the standard parser.
WINDOW = 1 << 20
_BLANK = re.compile(r"[ \t\r\n]*")

#: Gives something smaller for an object of one member, or else that object.
Shrink = Callable[[dict[str, Value]], Value]
#: Makes one value of the items of a flat array, which come in batches. May raise EncodeError.
Pack = Callable[[Iterator[list[Value]]], Value]


def iter_members(source: Source, streamed: str) -> Iterator[tuple[str, Value]]:
    """The members of a JSON object of any size, in the file's order.

    The array under the key `streamed` comes as an iterator, to be used up before the next member is taken.
    """
    if source.size > STREAM_ABOVE:
        yield from _MemberReader(source).members(streamed)
        return
    document = read_json(source)
    if not isinstance(document, dict):
        raise FormatError(source.name, None, "expected a JSON object")
    for key, value in document.items():
        yield key, iter(value) if key == streamed and isinstance(value, list) else value


def read_compactly(source: Source, shrink: Shrink, packers: Mapping[str, Pack]) -> Value:
    """Read one value without holding its text, or its objects as they are spelt.

    It is that of `read_json`, but `shrink` may have been applied, and a packer to an object's only member.
    The caller bounds the depth. Text with comments or a mistake is read again, whole, by `read_json`.
    """
    if source.size > WINDOW:
        limits.raise_recursion_limit()
        try:
            with CollectorPause():
                return _CompactReader(source, shrink, packers).document()
        except (_SyntaxError, ValueError, RejectedError, RecursionError, EncodeError):
            pass
    return read_json(source)


class _SyntaxError(FormatError):
    """A mistake in the JSON, and not in the encoding of its text."""


class _Window:
    """A position in a text, with at least `lookahead` characters after it in memory unless the file ends."""

    def __init__(self, source: Source, lookahead: int = 1) -> None:
        self._name = source.name
        self._pieces = iter_text(source)
        self._lookahead = lookahead
        self._text = ""
        self._position = 0
        self._dropped_lines = 0
        self._dropped_columns = 0

    def _items(self, opening: str, closing: str) -> Iterator[None]:
        """Step through a container, and stop before each item."""
        self._expect(opening)
        if self._peek() != closing:
            yield
            while self._peek() == ",":
                self._position += 1
                yield
        self._expect(closing)

    def _peek(self) -> str:
        """Skip blanks, and give the next character, or "" at the end."""
        while True:
            blank = _BLANK.match(self._text, self._position)
            self._position = blank.end() if blank else self._position
            if len(self._text) - self._position >= self._lookahead or not self._refill():
                return self._text[self._position : self._position + 1]

    def _expect(self, mark: str) -> None:
        if self._peek() != mark:
            raise self._error(self._position, f"not JSON: expecting {mark!r}")
        self._position += 1

    def _refill(self, beyond: int = 0) -> bool:
        """Drop what was parsed, and add more than `beyond` characters. False at the end of the file."""
        more = ""
        for piece in self._pieces:
            more += piece
            if len(more) > beyond:
                break
        if not more:
            return False
        self._dropped_lines, self._dropped_columns = self._place(self._position)
        self._text, self._position = self._text[self._position :] + more, 0
        return True

    def _place(self, position: int) -> tuple[int, int]:
        breaks = self._text.count("\n", 0, position)
        line_start = self._text.rfind("\n", 0, position) + 1 if breaks else -self._dropped_columns
        return self._dropped_lines + breaks, position - line_start

    def _error(self, position: int, problem: str) -> FormatError:
        line, column = self._place(position)
        return _SyntaxError(self._name, None, f"line {line + 1}, column {column + 1}: {problem}")


class _MemberReader(_Window):
    """Parses the outer object by hand, and each member or item with the standard parser."""

    def members(self, streamed: str) -> Iterator[tuple[str, Value]]:
        limits.raise_recursion_limit()
        seen = set()
        for _ in self._items("{", "}"):
            key = self._value()
            if not isinstance(key, str) or key in seen:
                raise self._error(self._position, "expected a key that the object does not have yet")
            seen.add(key)
            self._expect(":")
            if key == streamed and self._peek() == "[":
                yield key, (self._value() for _ in self._items("[", "]"))
            else:
                yield key, self._value()
        if self._peek():
            raise self._error(self._position, "text after the end of the JSON")

    def _value(self) -> Value:
        self._peek()
        while True:
            # Each refill at least doubles this, so that a large value is parsed few times.
            held = len(self._text) - self._position
            try:
                value, end = DECODER.raw_decode(self._text, self._position)
            except json.JSONDecodeError as error:
                may_be_cut = error.pos > len(self._text) - 16 or error.msg.startswith("Unterminated")
                if not (may_be_cut and self._refill(held)):
                    raise self._error(error.pos, describe_syntax_error(error)) from None
            except RejectedError as error:
                position, problem = locate_rejection(error, self._text[self._position :])
                raise self._error(self._position + position, problem) from None
            except (RecursionError, ValueError):
                raise self._error(self._position, "the value is too deep or too large") from None
            else:
                # A number at the edge may go on in the next piece.
                if end < len(self._text) - 2 or not self._refill(held):
                    start, self._position = self._position, end
                    return within_depth(value, self._text[start:end], self._name)


class _CompactReader(_Window):
    """Parses by hand only the containers that do not fit the window."""

    def __init__(self, source: Source, shrink: Shrink, packers: Mapping[str, Pack]) -> None:
        super().__init__(source, WINDOW)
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
        return [self._value() for _ in self._items("[", "]")] if mark == "[" else self._long_object()

    def _long_object(self) -> Value:
        pairs: list[tuple[str, Value]] = []
        is_packed = False
        for _ in self._items("{", "}"):
            if is_packed or self._peek() != '"':
                raise ValueError("no key, or one beside a packed array")
            key = self._value()
            self._expect(":")
            is_packed = not pairs and key in self._packers and self._peek() == "["
            pairs.append((key, self._packers[key](self._batches()) if is_packed else self._value()))
        return self._object(pairs)

    def _batches(self) -> Iterator[list[Value]]:
        for _ in self._items("[", "]"):
            self._peek()
            text, start = self._text, self._position
            end = text.find("]", start)
            self._position = end if end >= 0 else text.rindex(",", start)
            if self._position == start:
                raise ValueError("an item is missing")
            yield DECODER.decode(f"[{text[start : self._position]}]")
