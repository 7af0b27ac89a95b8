"""Minecraft's NBT paths: `a.b[0]`, `[-1]`, `[]`, `"ship.fuel"`, `[{Slot:0b}]`, `a{id:"x"}` and `{}`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError, NotFoundError, UsageError
from sbtool.core.pathtext import format_path
from sbtool.core.text import syntax_error
from sbtool.core.values import Value
from sbtool.formats.nbt import tags
from sbtool.formats.nbt.mixed_lists import is_wrapper
from sbtool.formats.nbt.snbt_read import parse_quoted_at, parse_snbt_at

_NAME = re.compile(r"""[^\s"'\[\].{}]+""")
_INDEX = re.compile(r"\[(-?[0-9]{1,18})?\]")
_KEYS_SHOWN = 8


class Every(NamedTuple):
    """`[]`: each element of a list or array."""


class Where(NamedTuple):
    """`{...}`: the value itself, if it matches."""

    pattern: dict[str, Value]


Node = str | int | Every | Where


class Match(NamedTuple):
    #: The keys and indexes that lead to the value in the stored tree.
    steps: tuple[str | int, ...]
    value: Value


def parse_path(text: str) -> list[Node]:
    """Raises UsageError, with the column of the mistake."""
    nodes: list[Node] = []
    position = 0
    try:
        while position < len(text) or not nodes:
            position = _parse_node(text, position, nodes)
    except FormatError as error:
        hint = error.hint or 'a path looks like Data.Player.Inventory[0].id; put odd names in "quotes"'
        raise UsageError(f"path {text!r}: {error.problem.removeprefix('line 1, ')}", hint) from None
    return nodes


def select(root: Value, nodes: Sequence[Node], name: str) -> list[Match]:
    """All that a path selects. If that is nothing, NotFoundError tells how far it got in the file `name`."""
    matches = [Match((), root)]
    for index, node in enumerate(nodes):
        found = [child for match in matches for child in _follow(match, node)]
        if not found:
            raise _miss(matches[0], node, name)
        # As in the game, the wrapper of an item in a mixed list is not seen, unless the path names it.
        if isinstance(node, int | Every) and "" not in nodes[index + 1 : index + 2]:
            found = [
                Match((*steps, ""), item[""]) if is_wrapper(item) else Match(steps, item)
                for steps, item in found
            ]
        matches = found
    return matches


def matches_pattern(value: Value, pattern: Value) -> bool:
    """A compound needs the pattern's keys, a list its items in any order, and the rest its type and value."""
    if isinstance(pattern, dict):
        return isinstance(value, dict) and all(
            key in value and matches_pattern(value[key], wanted) for key, wanted in pattern.items()
        )
    if isinstance(pattern, list):
        if not isinstance(value, list) or (value and not pattern):
            return False
        items = list(map(_bare, value))
        return all(any(matches_pattern(item, _bare(wanted)) for item in items) for wanted in pattern)
    return bool(value == pattern) and tags.tag_of(value) == tags.tag_of(pattern)


def _bare(item: Value) -> Value:
    return item[""] if is_wrapper(item) else item


def _parse_node(text: str, position: int, nodes: list[Node]) -> int:
    if match := _INDEX.match(text, position):
        nodes.append(Every() if match[1] is None else int(match[1]))
        return match.end()
    if text.startswith("[{", position):
        pattern, position = parse_snbt_at(text, position + 1, "path")
        if not text.startswith("]", position):
            raise syntax_error("path", text, position, "expected ']'")
        nodes += [Every(), Where(pattern)]
        return position + 1
    if text.startswith("[", position):
        raise syntax_error("path", text, position, "expected [], [INDEX] or [{PATTERN}]")
    if text.startswith("{", position):
        pattern, position = parse_snbt_at(text, position, "path")
        nodes.append(Where(pattern))
        return position
    if nodes and not text.startswith(".", position):
        raise syntax_error("path", text, position, "expected '.' or '['")
    return _parse_name(text, position + bool(nodes), nodes)


def _parse_name(text: str, position: int, nodes: list[Node]) -> int:
    if text.startswith(('"', "'"), position):
        name, position = parse_quoted_at(text, position, "path")
        nodes.append(name)
    elif match := _NAME.match(text, position):
        nodes.append(match[0])
        position = match.end()
    elif not text.startswith("[", position):
        raise syntax_error("path", text, position, "expected a name")
    return position


def _follow(match: Match, node: Node) -> Iterator[Match]:
    steps, value = match
    if isinstance(node, str):
        if isinstance(value, dict) and node in value:
            yield Match((*steps, node), value[node])
    elif isinstance(node, Where):
        if not node.pattern or matches_pattern(value, node.pattern):
            yield match
    elif isinstance(value, list | tags.Array):
        items, typed = (value, None) if isinstance(value, list) else (value.tolist(), _element_type(value))
        indexes = range(len(items))
        if isinstance(node, int):
            indexes = indexes[node:][:1] if node >= -len(items) else range(0)
        for index in indexes:
            yield Match((*steps, index), typed(items[index]) if typed else items[index])


def _element_type(numbers: tags.Array) -> type[int]:
    return tags.INTEGER_TYPES[tags.ELEMENT_TAGS[numbers.tag]]


def _miss(match: Match, node: Node, name: str) -> NotFoundError:
    place = format_path(match.steps) if match.steps else "the root"
    if isinstance(node, Where):
        return NotFoundError(f"{name}: nothing matches the pattern", "types must match too: 1 is not 1b")
    if isinstance(node, str) and isinstance(match.value, dict):
        import difflib

        keys = list(map(str, match.value))
        nearest = difflib.get_close_matches(node, keys) or keys[:_KEYS_SHOWN]
        hint = f"the nearest keys are {', '.join(format_path([key]) for key in nearest)}" if keys else None
        return NotFoundError(f"{name}: {place} has no key {format_path([node])}", hint)
    if isinstance(match.value, list | tags.Array) and not isinstance(node, str):
        return NotFoundError(f"{name}: {place} has {len(match.value)} items")
    return NotFoundError(f"{name}: {place} has no {'keys' if isinstance(node, str) else 'items'}")
