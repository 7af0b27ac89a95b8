"""Reading a dump of any size, one member or one item of its long array at a time."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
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
_BLANK = re.compile(r"[ \t\r\n]*")


def iter_members(source: Source, streamed: str) -> Iterator[tuple[str, Value]]:
    """The members of a JSON object of any size, in the file's order.

    The array under the key `streamed` comes as an iterator, to be used up before the next member is taken.
    """
    if source.size > STREAM_ABOVE:
        yield from _Stream(source).members(streamed)
        return
    document = read_json(source)
    if not isinstance(document, dict):
        raise FormatError(source.name, None, "expected a JSON object")
    for key, value in document.items():
        yield key, iter(value) if key == streamed and isinstance(value, list) else value


class _Stream:
    """Parses the outer object by hand, and each member or item with the standard parser."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._pieces = iter_text(source)
        self._text = ""
        self._position = 0
        self._dropped_lines = 0
        self._dropped_columns = 0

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

    def _items(self, opening: str, closing: str) -> Iterator[None]:
        self._expect(opening)
        if self._peek() != closing:
            yield
            while self._peek() == ",":
                self._position += 1
                yield
        self._expect(closing)

    def _value(self) -> Value:
        self._peek()
        while True:
            try:
                value, end = DECODER.raw_decode(self._text, self._position)
            except json.JSONDecodeError as error:
                may_be_cut = error.pos > len(self._text) - 16 or error.msg.startswith("Unterminated")
                if not (may_be_cut and self._refill()):
                    raise self._error(error.pos, describe_syntax_error(error)) from None
            except RejectedError as error:
                position, problem = locate_rejection(error, self._text[self._position :])
                raise self._error(self._position + position, problem) from None
            except (RecursionError, ValueError):
                raise self._error(self._position, "the value is too deep or too large") from None
            else:
                # A number at the edge may go on in the next piece.
                if end < len(self._text) - 2 or not self._refill():
                    start, self._position = self._position, end
                    return within_depth(value, self._text[start:end], self._name)

    def _peek(self) -> str:
        while True:
            blank = _BLANK.match(self._text, self._position)
            self._position = blank.end() if blank else self._position
            if self._position < len(self._text) or not self._refill():
                return self._text[self._position : self._position + 1]

    def _expect(self, mark: str) -> None:
        if self._peek() != mark:
            raise self._error(self._position, f"not JSON: expecting {mark!r}")
        self._position += 1

    def _refill(self) -> bool:
        """Drop what was parsed and at least double the rest, so that a large value is parsed few times."""
        kept = self._text[self._position :]
        more = ""
        for piece in self._pieces:
            more += piece
            if len(more) > len(kept):
                break
        if not more:
            return False
        self._dropped_lines, self._dropped_columns = self._place(self._position)
        self._text, self._position = kept + more, 0
        return True

    def _place(self, position: int) -> tuple[int, int]:
        breaks = self._text.count("\n", 0, position)
        line_start = self._text.rfind("\n", 0, position) + 1 if breaks else -self._dropped_columns
        return self._dropped_lines + breaks, position - line_start

    def _error(self, position: int, problem: str) -> FormatError:
        line, column = self._place(position)
        return FormatError(self._name, None, f"line {line + 1}, column {column + 1}: {problem}")
