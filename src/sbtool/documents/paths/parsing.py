"""The text of a path as its nodes: keys, indexes, wildcards, patterns and comparisons."""

from __future__ import annotations

import contextlib
import re
from typing import NamedTuple

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.text import syntax_error
from sbtool.core.values import Value

# Left for `re` to compile when first needed: most paths need only the first.
_NAME = r"""[^\s"'\[\].{}]+"""
_NAME_BEFORE_OPERATOR = r"""[^\s"'\[\].{}=!<>]+"""
_INDEX = r"\[(?:(-?[0-9]{1,18})|\*)?\]"
_ITEM_ITSELF = r"[@.](?=[\s=!<>])|@(?=[.\[{])"
_END_OF_OPERAND = r"[\s=!<>\]]|\Z"
_OPERATOR = r"==|!=|<=|>=|<|>"
_WORD = r"""[^\s"'\[\]{}=!<>]+"""
_SPACE = r"\s*"
_QUOTES = ('"', "'")
_MOST_NESTED = 16


class Every(NamedTuple):
    """`[]`: each element of a list or array, or each value of a lazy map."""


class AnyMember(NamedTuple):
    """`*`: each member of a map, or item of a list."""

    #: The key that is meant instead, where there is one so named.
    unless_key: str | None = "*"


class AnyDepth(NamedTuple):
    """`..`: the value itself, and all that is below it."""


class Where(NamedTuple):
    """`{...}`: the value itself, if it matches."""

    pattern: dict[str, Value]


class Test(NamedTuple):
    """The value itself, if anything that `path` selects in it compares so; without an operator, exists."""

    path: list[Node]
    operator: str | None
    operand: Value
    #: As it was typed, with its brackets.
    text: str


Node = str | int | Every | AnyMember | AnyDepth | Where | Test


def parse_path(text: str) -> list[Node]:
    """Parse a path into its nodes. Raises UsageError, with the column of the mistake."""
    # jq starts its paths with a dot, and calls the root just that.
    if text == ".":
        return [Where({})]
    try:
        return _PathParser(text).whole_path()
    except FormatError as error:
        hint = error.hint or 'a path looks like a.b[0].c, with odd names in "quotes"; `get --help` says more'
        raise UsageError(f"path {text!r}: {error.problem.removeprefix('line 1, ')}", hint) from None


class _PathParser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0
        #: How many tests are open. In one, a name ends at an operator.
        self._nesting = 0

    def whole_path(self) -> list[Node]:
        nodes = self._step(is_first=True)
        while self._position < len(self._text):
            nodes += self._step(is_first=False)
        return nodes

    def _step(self, is_first: bool) -> list[Node]:
        if self._skip(".."):
            return [AnyDepth(), *self._selector()]
        if self._skip("."):
            if self._is_at("{") and not is_first:
                raise self._error("expected a name")
        elif not (is_first or self._is_at("[", "{")):
            raise self._error("expected '.' or '['")
        return self._selector()

    def _selector(self) -> list[Node]:
        if self._is_at("["):
            return self._bracket()
        if self._is_at("{"):
            return [Where(self._snbt())]
        if self._is_at(*_QUOTES):
            return [self._quoted()]
        if name := self._take(_NAME_BEFORE_OPERATOR if self._nesting else _NAME):
            return [AnyMember() if name[0] == "*" else name[0]]
        raise self._error("expected a name")

    def _bracket(self) -> list[Node]:
        start = self._position
        if index := self._take(_INDEX):
            return [Every() if index[1] is None else int(index[1])]
        if not self._is_at("[{", "[?", '["', "['"):
            raise self._error('expected [], [INDEX], [{PATTERN}], ["TEXT"] or [?PATH < VALUE]')
        self._skip("[")
        if self._is_at("{"):
            pattern = self._snbt()
            self._close()
            return [Every(), Where(pattern)]
        if self._skip("?"):
            return [AnyMember(unless_key=None), self._test(start)]
        wanted = self._quoted()
        self._close()
        return [Every(), Test([], "==", wanted, self._text[start : self._position])]

    def _test(self, start: int) -> Test:
        if self._nesting == _MOST_NESTED:
            raise self._error("too many comparisons inside one another")
        self._nesting += 1
        self._take(_SPACE)
        self._take(_ITEM_ITSELF)
        path: list[Node] = []
        while not re.compile(_END_OF_OPERAND).match(self._text, self._position):
            path += self._step(is_first=not path)
        self._nesting -= 1
        self._take(_SPACE)
        operator = self._take(_OPERATOR)
        if not (operator or (path and self._is_at("]"))):
            raise self._error("expected one of == != < <= > >=")
        self._take(_SPACE)
        operand = self._operand(is_ordered=operator[0][0] in "<>") if operator else None
        self._take(_SPACE)
        self._close()
        return Test(path, operator[0] if operator else None, operand, self._text[start : self._position])

    def _operand(self, is_ordered: bool) -> Value:
        start = self._position
        if self._is_at(*_QUOTES):
            return self._quoted()
        if self._is_at("{", "["):
            value = self._snbt()
        elif word := self._take(_WORD):
            value = _read_word(word[0])
        else:
            raise self._error("expected a value")
        if is_ordered and (isinstance(value, bool) or not isinstance(value, int | float)):
            raise syntax_error("path", self._text, start, 'expected a number, or text in "quotes"')
        return value

    def _snbt(self) -> Value:
        from sbtool.core.tagged.snbt_read import parse_snbt_at

        value, self._position = parse_snbt_at(self._text, self._position, "path")
        return value

    def _quoted(self) -> str:
        from sbtool.core.tagged.snbt_read import parse_quoted_at

        name, self._position = parse_quoted_at(self._text, self._position, "path")
        return name

    def _close(self) -> None:
        if not self._skip("]"):
            raise self._error("expected ']'")

    def _is_at(self, *marks: str) -> bool:
        return self._text.startswith(marks, self._position)

    def _skip(self, mark: str) -> bool:
        is_there = self._is_at(mark)
        self._position += len(mark) if is_there else 0
        return is_there

    def _take(self, pattern: str) -> re.Match[str] | None:
        if match := re.compile(pattern).match(self._text, self._position):
            self._position = match.end()
        return match

    def _error(self, problem: str) -> FormatError:
        return syntax_error("path", self._text, self._position, problem)


def _read_word(word: str) -> Value:
    """A number, true, false or null; any other word, such as an id with a colon, is text."""
    from sbtool.core.json.read import parse_json
    from sbtool.core.tagged.snbt_read import parse_snbt

    for parse in (parse_json, parse_snbt):
        with contextlib.suppress(FormatError):
            return parse(word, "path")
    return word
