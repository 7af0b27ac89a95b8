"""Reading SNBT, the text form of NBT, in both the old grammar and that of Java 1.21.5.

Where they disagree on a word, it is a number if the new grammar says so, and an error if that number is out
of range. Any other word that starts like a number is a string, as in the old grammar, with a warning.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator

from sbtool.core import limits
from sbtool.core.errors import EncodeError, FormatError, LimitError
from sbtool.core.tagged import tags
from sbtool.core.tagged.mixed_lists import wrapped
from sbtool.core.tagged.snbt_numbers import parse_number, parse_plain_array
from sbtool.core.tagged.tags import Array
from sbtool.core.text import syntax_error
from sbtool.core.values import Byte, Value

_ARRAY_LETTERS = {"B": tags.BYTE_ARRAY, "I": tags.INT_ARRAY, "L": tags.LONG_ARRAY}
_ESCAPES = {"b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", "s": " ", "\\": "\\", "'": "'", '"': '"'}
_BLANK = re.compile(r"\s*")
_WORD = re.compile(r"[A-Za-z0-9_.+-]+")
# The new grammar skips blanks even between the sign, the digits and the suffix.
_SPACED_NUMBER = re.compile(r"[-+]?\s*+[0-9.][\w.+-]*+(?:\s++[usUS]?[bsilfdBSILFD]\b(?!\s*:))?", re.ASCII)
_ARRAY_START = re.compile(r"\[\s*([BIL])\s*;")
_QUOTED = {quote: re.compile(rf"{quote}((?:[^{quote}\\]++|\\.)*+){quote}", re.DOTALL) for quote in "\"'"}
_ESCAPE = re.compile(
    r"\\(?:x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|N\{([^}]*)\}|(.))", re.DOTALL
)
_UUID = re.compile(r"-".join(f"([0-9a-fA-F]{{1,{digits}}})" for digits in (8, 4, 4, 4, 12)))
_BOOLEANS = {"true": Byte(1), "false": Byte(0)}
_MOST_WARNINGS = 20
_ARRAY_BATCH = 1 << 18


def parse_snbt(text: str, name: str, warnings: list[str] | None = None) -> Value:
    """The one value that is all of `text`. Doubtful spellings are added to `warnings`."""
    parser = Parser(text, name, 0, warnings)
    value = parser.value(0)
    parser.expect_end()
    return value


def parse_snbt_at(text: str, position: int, name: str) -> tuple[Value, int]:
    """The value that starts at `position`, and the position just after it."""
    parser = Parser(text, name, position, None)
    return parser.value(0), parser.position


def parse_quoted_at(text: str, position: int, name: str) -> tuple[str, int]:
    """The string whose opening quote is at `position`, and the position just after it."""
    parser = Parser(text, name, position, None)
    return parser.quoted(), parser.position


class Parser:
    word_pattern = _WORD
    number_pattern = _SPACED_NUMBER

    def __init__(self, text: str, name: str, position: int, warnings: list[str] | None) -> None:
        self.text = text
        self.name = name
        self.position = position
        self.warnings = warnings
        self.max_depth = limits.max_depth()

    def roots(self) -> list[Value]:
        """The values of a file. Each one after the first is a compound or a list at the start of a line."""
        values = [self.value(0)]
        while self.peek() in ("{", "[") and self.text[self.position - 1] in "\r\n":
            values.append(self.value(0))
        self.expect_end()
        return values

    def value(self, depth: int) -> Value:
        mark = self.peek()
        if mark in _QUOTED:
            return self.quoted()
        if mark == "[" and (match := _ARRAY_START.match(self.text, self.position)):
            self.position = match.end()
            return self.array(_ARRAY_LETTERS[match[1]])
        if mark not in ("{", "["):
            return self.bare(depth)
        self.check_depth(depth)
        self.position += 1
        return self.compound(depth + 1) if mark == "{" else self.sequence(depth + 1)

    def compound(self, depth: int) -> dict[str, Value]:
        compound: dict[str, Value] = {}
        for start in self.items("}"):
            key = self.quoted() if self.peek() in _QUOTED else self.word("a key")
            if key in compound:
                self.warn(start, f'the key "{key}" comes twice, and the last one counts')
            self.expect(":")
            compound[sys.intern(key)] = self.value(depth)
        return compound

    def sequence(self, depth: int) -> Value:
        return wrapped([self.value(depth) for _ in self.items("]")])

    def array(self, tag: int) -> Array:
        end = self.text.find("]", self.position)
        plain = self.plain_array(tag, end) if end > 0 else None
        if plain is not None:
            self.position = end + 1
            return plain
        element_tag = tags.ELEMENT_TAGS[tag]
        numbers = []
        for start in self.items("]"):
            number = self.number(element_tag)
            if number is None and tag == tags.BYTE_ARRAY:
                number = _BOOLEANS.get(self.word("a number").lower())
            if not isinstance(number, int) or tags.tag_of(number) > element_tag:
                raise self.error(
                    start, f"this {tags.NAMES[tag]} holds integers up to {tags.NAMES[element_tag]}"
                )
            numbers.append(number)
        return Array.of(tag, numbers)

    def plain_array(self, tag: int, end: int) -> Array | None:
        """Parse an array of plain decimals in batches, since a list takes many times the array's memory."""
        start, batches = self.position, []
        while (comma := self.text.find(",", start + _ARRAY_BATCH, end)) >= 0:
            if not (batch := parse_plain_array(tag, self.text[start:comma])):
                return None
            batches.append(batch.stored)
            start = comma + 1
        last = parse_plain_array(tag, self.text[start:end])
        if last is None or not batches:
            return last
        return Array(tag, b"".join([*batches, last.stored]), last.little_endian)

    def items(self, closing: str) -> Iterator[int]:
        """Stop at the start of each item up to `closing`. A comma may follow the last."""
        while self.peek() != closing:
            yield self.position
            if self.peek() == ",":
                self.position += 1
            elif self.peek() != closing and not self.is_separated():
                raise self.unexpected(f"',' or '{closing}'")
        self.position += 1

    def is_separated(self) -> bool:
        """Whether something other than a comma has set the next item apart."""
        return False

    def bare(self, depth: int) -> Value:
        start = self.position
        number = self.number(tags.INT)
        if number is not None:
            return number
        word = self.word("a value")
        if word in ("bool", "uuid") and self.peek() == "(":
            return self.call(word, depth)
        self.position = start + len(word)
        if word[0] in "0123456789+-.":
            self.warn(start, f"{word[:40]} is not a number, so it is read as a string; quote it to say so")
        return _BOOLEANS.get(word.lower(), word)

    def number(self, default_tag: int) -> int | float | None:
        """Take a number, or else nothing."""
        text, start = self.text, self.position
        match = self.number_pattern.match(text, start) or self.word_pattern.match(text, start)
        if match is None:
            return None
        try:
            number = parse_number("".join(match[0].split()), default_tag)
        except EncodeError as error:
            raise self.error(self.position, error.problem, error.hint) from None
        if number is not None:
            self.position = match.end()
        return number

    def call(self, function: str, depth: int) -> Value:
        self.check_depth(depth)
        self.expect("(")
        start = self.position
        argument = self.value(depth + 1)
        self.expect(")")
        if function == "bool":
            if not isinstance(argument, int | float):
                raise self.error(start, "bool() takes a number or a boolean")
            return Byte(argument != 0)
        match = _UUID.fullmatch(argument) if isinstance(argument, str) else None
        if match is None:
            raise self.error(start, "uuid() takes a string of five groups of hex digits")
        digits = "".join(map(str.zfill, match.groups(), (8, 4, 4, 4, 12)))
        return Array(tags.INT_ARRAY, bytes.fromhex(digits))

    def quoted(self) -> str:
        match = _QUOTED[self.text[self.position]].match(self.text, self.position)
        if match is None:
            raise self.error(self.position, "this string has no closing quote")
        self.position = match.end()
        if "\\" not in match[1]:
            return sys.intern(match[1])
        text = _ESCAPE.sub(lambda escape: self.unescape(escape, match.start(1)), match[1])
        # Escapes may spell a character as its two surrogates.
        return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")

    def unescape(self, escape: re.Match[str], string_start: int) -> str:
        try:
            if escape[5] is not None:
                return _ESCAPES[escape[5]]
            if escape[4] is None:
                return chr(int(escape[1] or escape[2] or escape[3], 16))
            import unicodedata

            return unicodedata.lookup(escape[4].strip())
        except (KeyError, ValueError, OverflowError):
            position = string_start + escape.start()
            raise self.error(
                position, f"unknown escape {escape[0][:40]}", "a backslash is written \\\\"
            ) from None

    def word(self, wanted: str) -> str:
        match = self.word_pattern.match(self.text, self.position)
        if match is None:
            raise self.unexpected(wanted)
        self.position = match.end()
        return match[0]

    def peek(self) -> str:
        """Skip blanks, and give the next character, or "" at the end."""
        mark = self.text[self.position : self.position + 1]
        if mark.isspace() and (blank := _BLANK.match(self.text, self.position)):
            self.position = blank.end()
            return self.text[self.position : self.position + 1]
        return mark

    def expect(self, mark: str) -> None:
        if self.peek() != mark:
            raise self.unexpected(f"'{mark}'")
        self.position += 1

    def expect_end(self) -> None:
        if self.peek():
            raise self.unexpected("the end of the text")

    def check_depth(self, depth: int) -> None:
        if depth >= self.max_depth:
            limit = limits.too_deep(self.name, None)
            raise LimitError(self.name, None, self.error(self.position, limit.problem).problem, limit.hint)

    def unexpected(self, wanted: str) -> FormatError:
        found = self.peek()
        hint = "SNBT has no comments" if found in ("/", "#") else None
        return self.error(
            self.position, f"expected {wanted}, found {repr(found) if found else 'the end'}", hint
        )

    def error(self, position: int, problem: str, hint: str | None = None) -> FormatError:
        return syntax_error(self.name, self.text, position, problem, hint)

    def warn(self, position: int, problem: str) -> None:
        if self.warnings is None or len(self.warnings) > _MOST_WARNINGS:
            return
        is_last = len(self.warnings) == _MOST_WARNINGS
        self.warnings.append(self.error(position, "more warnings follow" if is_last else problem).problem)
