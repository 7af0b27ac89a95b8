"""The game's JSON grammar, token by token. It is slow, but exact, and knows where everything is."""

from __future__ import annotations

import json
import math
import re

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.text import detect_encoding
from sbtool.core.values import Value
from sbtool.games.starbound.formats.assets.engine import Engine

Steps = tuple[str | int, ...]

_BLANK = re.compile(r"(?:[ \t\r\n\ufeff]++|//[^\n]*+|/\*.*?\*/)*+", re.DOTALL)
# The first half of a surrogate pair needs its second.
_PAIR = r"[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}"
_ESCAPE = rf'\\["\\/bfnrt]|\\u(?:{_PAIR}|(?![dD][89abAB])[0-9a-fA-F]{{4}})'
_STRING_START = re.compile(rf'"(?:[^"\\\0]++|{_ESCAPE})*+')
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*)(?P<dot>\.[0-9]*)?(?P<exponent>[eE][-+]?[0-9]+)?(?![\w.])")
_WORD = re.compile(r"[-+.\w]{1,40}")
_WORDS = {"true": True, "false": False, "null": None}
_LONGEST_INTEGER = 20


class RejectedJson(FormatError):
    """Text that the game's parser refuses."""

    line: int | None = None


def parse_exactly(data: bytes, name: str, engine: Engine) -> Value:
    return _AssetParser(data, name, engine).document()


def lines_of(data: bytes, engine: Engine, depth: int) -> dict[Steps, int]:
    """The line on which each value of a sound file starts, down to `depth` steps."""
    parser = _AssetParser(data, "", engine, depth)
    parser.document()
    lines, line, counted = {}, 1, 0
    for steps, position in parser.starts.items():
        line += parser.text.count("\n", counted, position)
        lines[steps], counted = line, position
    return lines


def _rejection(name: str, before: str, problem: str, hint: str | None = None) -> RejectedJson:
    line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    error = RejectedJson(name, None, f"line {line}, column {column}: {problem}", hint)
    error.line = line
    return error


def _decode(data: bytes, name: str) -> str:
    hint = "save the file as UTF-8"
    if not (encoding := detect_encoding(data[:4])).startswith("utf-8"):
        raise _rejection(name, "", f"the file is {encoding[:6].upper()}, and the game reads only UTF-8", hint)
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        problem = f"byte {data[error.start]:#04x} is not UTF-8 text"
        raise _rejection(name, data[: error.start].decode(), problem, hint) from None


class _AssetParser:
    def __init__(self, data: bytes, name: str, engine: Engine, depth_noted: int = -1) -> None:
        self.text = _decode(data, name)
        self.starts: dict[Steps, int] = {}
        self._name = name
        self._engine = engine
        self._depth_noted = depth_noted
        self._max_depth = limits.max_depth()
        self._at = 0

    def document(self) -> Value:
        if self._peek() not in ("{", "["):
            raise self._unexpected("{ or [")
        value = self._value(())
        if self._peek():
            raise self._error("there is more text after the end of the JSON")
        return value

    def _peek(self) -> str:
        """The next character after blanks and comments, or "" at the end."""
        blank = _BLANK.match(self.text, self._at)
        assert blank is not None
        self._at = blank.end()
        if self.text.startswith("/*", self._at):
            raise self._error("this comment never ends")
        return self.text[self._at : self._at + 1]

    def _take(self, marks: str) -> str:
        mark = self._peek()
        if not mark or mark not in marks:
            raise self._unexpected(" or ".join(f"'{one}'" for one in marks))
        self._at += 1
        return mark

    def _value(self, steps: Steps) -> Value:
        first = self._peek()
        if len(steps) <= self._depth_noted:
            self.starts[steps] = self._at
        if first == '"':
            return self._string()
        if first not in ("{", "["):
            return self._scalar()
        if len(steps) >= self._max_depth:
            raise limits.too_deep(self._name, None)
        self._at += 1
        return self._object(steps) if first == "{" else self._list(steps)

    def _object(self, steps: Steps) -> Value:
        members: dict[str, Value] = {}
        while self._has_more("}", is_first=not members):
            if self._peek() != '"':
                raise self._unexpected("a key in double quotes")
            start, key = self._at, self._string()
            if key in members:
                self._at = start
                raise self._error(f'the key "{key}" appears twice in one object')
            self._take(":")
            members[key] = self._value((*steps, key))
        return members

    def _list(self, steps: Steps) -> Value:
        items: list[Value] = []
        while self._has_more("]", is_first=not items):
            items.append(self._value((*steps, len(items))))
        return items

    def _has_more(self, closer: str, is_first: bool) -> bool:
        if is_first:
            return self._peek() != closer or not self._take(closer)
        if self._take("," + closer) == closer:
            return False
        comma = self._at - 1
        if self._peek() == closer:
            self._at = comma
            raise self._error(f"a comma cannot come before {closer}")
        return True

    def _string(self) -> str:
        match = _STRING_START.match(self.text, self._at)
        assert match is not None
        stop = self.text[match.end() : match.end() + 1]
        if stop == "\\":
            self._at = match.end()
            escape = self.text[self._at : self._at + (6 if self.text.startswith("\\u", self._at) else 2)]
            raise self._error(f"{escape} is no escape that the game knows")
        if stop != '"':
            raise self._error("this string holds a zero byte" if stop else "this string never ends")
        self._at = match.end() + 1
        return str(json.loads(match[0] + '"', strict=False)) if "\\" in match[0] else match[0][1:]

    def _scalar(self) -> Value:
        if number := _NUMBER.match(self.text, self._at):
            value = self._number(number)
            self._at = number.end()
            return value
        word = _WORD.match(self.text, self._at)
        if word is None:
            raise self._unexpected("a value")
        if word[0] not in _WORDS:
            raise self._error(f"{word[0]} is no number or word that the game knows")
        self._at = word.end()
        return _WORDS[word[0]]

    def _number(self, number: re.Match[str]) -> int | float:
        text = number[0]
        if number["exponent"] and not number["dot"] and not self._engine.has_extensions:
            dotted = text.replace(number["exponent"], ".0" + number["exponent"])
            raise self._error(
                f"{self._engine.title} takes {text} for an integer, and fails", f"write {dotted}"
            )
        if number["exponent"] or number["dot"]:
            if math.isinf(float(text)):
                raise self._error(f"{text[:40]} is too large for a float")
            return float(text)
        if len(text) > _LONGEST_INTEGER or not -(1 << 63) <= int(text) < 1 << 63:
            raise self._error(f"{text[:40]} does not fit in 64 bits", "add .0 to make it a float")
        return int(text)

    def _unexpected(self, wanted: str) -> RejectedJson:
        found = self.text[self._at : self._at + 1]
        return self._error(f"expected {wanted}, but " + (f"found {found!r}" if found else "the file ends"))

    def _error(self, problem: str, hint: str | None = None) -> RejectedJson:
        return _rejection(self._name, self.text[: self._at], problem, hint)
