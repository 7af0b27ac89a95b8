"""Reading JSON: the inverse of `json_write`, and also Starbound's dialect.

That dialect adds `//` and `/* */` comments, raw line breaks in strings, `1.`, and bare `inf` and `nan`.
Duplicate keys and numbers that overflow are refused, since one reading of them would lose data.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.extent import levels, max_json_depth
from sbtool.core.json_write import FLOAT_MARKER, MARKER_LIKE
from sbtool.core.source import Source
from sbtool.core.text import iter_text, read_text, syntax_error
from sbtool.core.values import NonFinite, Value

#: Larger files are streamed by `iter_members`, and must be free of comments.
STREAM_ABOVE = 16 << 20

STRING_PATTERN = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
COMMENT_PATTERN = r"//[^\r\n]*|/\*.*?\*/"
_DIALECT = re.compile(
    rf"{STRING_PATTERN}|(?P<comment>{COMMENT_PATTERN})"
    r"|(?P<dot>(?<=\d)\.(?!\d))|(?P<word>-?\b(?:nan|inf)\b)"
    # A string or comment that never ends takes the rest, or each later one would search it all again.
    r'|(?:"|/\*).*',
    re.DOTALL,
)
_WORDS = {"nan": "NaN", "-nan": '{"$float":"nan:fff8000000000000"}', "inf": "Infinity", "-inf": "-Infinity"}
_TOKEN = re.compile(rf"({STRING_PATTERN})(\s*:)?|[{{}}]|[-\d][-+.\deE]*", re.DOTALL)
_BLANK = re.compile(r"[ \t\r\n]*")


class _RejectedError(Exception):
    """A hook refuses a value. The standard parser does not say where it is, so `token` finds it again."""

    def __init__(self, problem: str, token: str | None = None) -> None:
        self.problem = problem
        self.token = token


def load(source: Source) -> Value:
    return loads(read_text(source), source.name)


def loads(text: str, name: str) -> Value:
    try:
        return _parse(text, name)
    except json.JSONDecodeError:
        strict, growth = _to_strict(text)
    try:
        return _parse(strict, name)
    except json.JSONDecodeError as error:
        position = error.pos - sum(extra for end, extra in growth if end <= error.pos)
        raise syntax_error(name, text, position, _describe(error)) from None


def iter_members(source: Source, streamed: str) -> Iterator[tuple[str, Value]]:
    """The members of a JSON object of any size, in the file's order.

    The array under the key `streamed` comes as an iterator, to be used up before the next member is taken.
    """
    if source.size > STREAM_ABOVE:
        yield from _Stream(source).members(streamed)
        return
    document = load(source)
    if not isinstance(document, dict):
        raise FormatError(source.name, None, "expected a JSON object")
    for key, value in document.items():
        yield key, iter(value) if key == streamed and isinstance(value, list) else value


def _make_object(pairs: list[tuple[str, Value]]) -> Value:
    members = dict(pairs)
    if len(members) != len(pairs):
        raise _RejectedError("a key appears twice in one object")
    if len(pairs) == 1 and MARKER_LIKE.fullmatch(pairs[0][0]):
        key, value = pairs[0]
        if key != FLOAT_MARKER:
            return {key[1:]: value}
        try:
            return NonFinite.parse(str(value))
        except ValueError:
            problem = f'{FLOAT_MARKER} must be "inf", "-inf", "nan" or "nan:" and its bits'
            raise _RejectedError(problem, json.dumps(value)) from None
    return members


def _make_float(token: str) -> float:
    number = float(token)
    if number - number != 0:
        raise _RejectedError(f"{token} is too large for a float", token)
    return number


def _make_constant(word: str) -> NonFinite:
    return NonFinite.parse(word.lower().removesuffix("inity"))


_DECODER = json.JSONDecoder(
    object_pairs_hook=_make_object, parse_float=_make_float, parse_constant=_make_constant, strict=False
)


def _parse(text: str, name: str) -> Value:
    limits.make_room_to_recurse()
    try:
        value = _DECODER.decode(text)
    except _RejectedError as error:
        raise syntax_error(name, text, *_locate(error, text)) from None
    except RecursionError:
        raise limits.too_deep(name, None) from None
    except json.JSONDecodeError:
        raise
    except ValueError:
        raise FormatError(name, None, "an integer has thousands of digits") from None
    return _within_depth(value, text, name)


def _within_depth(value: Value, text: str, name: str) -> Value:
    """The parser stops only when the stack ends, which leaves no room for those who walk the value."""
    room = max_json_depth()
    if text.count("[") + text.count("{") > room and sum(1 for _ in levels(value)) > room:
        raise limits.too_deep(name, None)
    return value


def _locate(error: _RejectedError, text: str) -> tuple[int, str]:
    open_objects: list[set[str]] = [set()]
    for match in _TOKEN.finditer(text):
        if match[0] == error.token:
            return match.start(), error.problem
        if match[0] == "{":
            open_objects.append(set())
        elif match[0] == "}" and len(open_objects) > 1:
            open_objects.pop()
        elif match[2] and error.token is None:
            key = _DECODER.decode(match[1])
            if key in open_objects[-1]:
                return match.start(), f"the key {match[1]} appears twice in one object"
            open_objects[-1].add(key)
    return 0, error.problem


def _to_strict(text: str) -> tuple[str, list[tuple[int, int]]]:
    """Rewrite Starbound's dialect, noting where the text grew so that errors keep their column."""
    growth: list[tuple[int, int]] = []
    total = 0

    def rewrite(match: re.Match[str]) -> str:
        nonlocal total
        if match.lastgroup is None:
            return match[0]
        if match.lastgroup == "comment":
            return re.sub(r"[^\n]", " ", match[0])
        strict = ".0" if match.lastgroup == "dot" else _WORDS[match[0]]
        total += len(strict) - len(match[0])
        growth.append((match.end() + total, len(strict) - len(match[0])))
        return strict

    return _DIALECT.sub(rewrite, text), growth


def _describe(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    if not rest:
        return "the JSON ends too early" if error.doc.strip() else "expected JSON, but there is no text"
    if rest[0] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
        return f"a comma cannot come before {rest[0]}"
    problem = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"not JSON: {problem[0].lower()}{problem[1:]}"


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
        limits.make_room_to_recurse()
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
                value, end = _DECODER.raw_decode(self._text, self._position)
            except json.JSONDecodeError as error:
                may_be_cut = error.pos > len(self._text) - 16 or error.msg.startswith("Unterminated")
                if not (may_be_cut and self._refill()):
                    raise self._error(error.pos, _describe(error)) from None
            except _RejectedError as error:
                position, problem = _locate(error, self._text[self._position :])
                raise self._error(self._position + position, problem) from None
            except (RecursionError, ValueError):
                raise self._error(self._position, "the value is too deep or too large") from None
            else:
                # A number at the edge may go on in the next piece.
                if end < len(self._text) - 2 or not self._refill():
                    start, self._position = self._position, end
                    return _within_depth(value, self._text[start:end], self._name)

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
