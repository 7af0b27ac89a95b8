"""The text of a path as its nodes: keys, indexes, `[]` and patterns."""

from __future__ import annotations

import re
from typing import NamedTuple

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.text import syntax_error
from sbtool.core.values import Value

_NAME = re.compile(r"""[^\s"'\[\].{}]+""")
_INDEX = re.compile(r"\[(-?[0-9]{1,18})?\]")


class Every(NamedTuple):
    """`[]`: each element of a list or array, or each part of a shelf."""


class Where(NamedTuple):
    """`{...}`: the value itself, if it matches."""

    pattern: dict[str, Value]


Node = str | int | Every | Where


def parse_path(text: str) -> list[Node]:
    """Raises UsageError, with the column of the mistake."""
    nodes: list[Node] = []
    # jq starts its paths with a dot, and calls the root just that.
    if text == ".":
        return [Where({})]
    position = int(text.startswith("."))
    try:
        while position < len(text) or not nodes:
            position = _parse_node(text, position, nodes)
    except FormatError as error:
        hint = error.hint or 'a path looks like Data.Player.Inventory[0].id; put odd names in "quotes"'
        raise UsageError(f"path {text!r}: {error.problem.removeprefix('line 1, ')}", hint) from None
    return nodes


def _parse_node(text: str, position: int, nodes: list[Node]) -> int:
    if match := _INDEX.match(text, position):
        nodes.append(Every() if match[1] is None else int(match[1]))
        return match.end()
    if text.startswith("[{", position):
        pattern, position = _parse_pattern(text, position + 1)
        if not text.startswith("]", position):
            raise syntax_error("path", text, position, "expected ']'")
        nodes += [Every(), Where(pattern)]
        return position + 1
    if text.startswith("[", position):
        raise syntax_error("path", text, position, "expected [], [INDEX] or [{PATTERN}]")
    if text.startswith("{", position):
        pattern, position = _parse_pattern(text, position)
        nodes.append(Where(pattern))
        return position
    if nodes and not text.startswith(".", position):
        raise syntax_error("path", text, position, "expected '.' or '['")
    return _parse_name(text, position + bool(nodes), nodes)


def _parse_pattern(text: str, position: int) -> tuple[Value, int]:
    from sbtool.core.tagged.snbt_read import parse_snbt_at

    return parse_snbt_at(text, position, "path")


def _parse_name(text: str, position: int, nodes: list[Node]) -> int:
    if text.startswith(('"', "'"), position):
        from sbtool.core.tagged.snbt_read import parse_quoted_at

        name, position = parse_quoted_at(text, position, "path")
        nodes.append(name)
    elif match := _NAME.match(text, position):
        nodes.append(match[0])
        position = match.end()
    elif not text.startswith("[", position):
        raise syntax_error("path", text, position, "expected a name")
    return position
