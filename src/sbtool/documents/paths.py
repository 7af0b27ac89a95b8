"""Minecraft's NBT paths: `a.b[0]`, `[-1]`, `[]`, `"ship.fuel"`, `[{Slot:0b}]`, `a{id:"x"}` and `{}`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.errors import FormatError, NotFoundError, UsageError
from sbtool.core.pathtext import format_path
from sbtool.core.text import syntax_error
from sbtool.core.values import Byte, Long, Value
from sbtool.core.wording import first_few
from sbtool.documents.tree import ABSENT, Shelf, child_of, items_of, loaded, members_of
from sbtool.documents.value_types import fits, is_single
from sbtool.formats.nbt.mixed_lists import is_wrapper

_NAME = re.compile(r"""[^\s"'\[\].{}]+""")
_INDEX = re.compile(r"\[(-?[0-9]{1,18})?\]")
_KEYS_SHOWN = 8


class Every(NamedTuple):
    """`[]`: each element of a list or array, or each part of a shelf."""


class Where(NamedTuple):
    """`{...}`: the value itself, if it matches."""

    pattern: dict[str, Value]


Node = str | int | Every | Where


class Match(NamedTuple):
    #: The keys and indexes that lead to the value in the stored tree.
    steps: tuple[str | int, ...]
    value: Value
    #: The last step goes into the wrapper of an item in a mixed list.
    is_unwrapped: bool = False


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


def select(root: Value, nodes: Sequence[Node], name: str) -> list[Match]:
    """All that a path selects. If that is nothing, NotFoundError tells how far it got in the file `name`."""
    deepest = (0, Match((), root))

    def descend(match: Match, index: int) -> Iterator[Match]:
        nonlocal deepest
        if index == len(nodes):
            yield match
            return
        deepest = max(deepest, (index, match), key=lambda reached: reached[0])
        for child in _follow(match, nodes[index]):
            # As in the game, the wrapper of an item in a mixed list is not seen, unless the path names it.
            if (
                isinstance(nodes[index], int | Every)
                and "" not in nodes[index + 1 : index + 2]
                and is_wrapper(child.value)
            ):
                child = Match((*child.steps, ""), child.value[""], is_unwrapped=True)
            yield from descend(child, index + 1)

    limits.make_room_to_recurse()
    matches = list(descend(Match((), root), 0))
    if not matches:
        raise explain_miss(deepest[1], nodes[deepest[0] :], name)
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
    return bool(value == pattern) and _width(value) == _width(pattern)


def _width(value: Value) -> object:
    """SNBT spells true as a byte, and Starbound's larger integers as longs."""
    if isinstance(value, float):
        return "f32" if is_single(value) else "f64"
    if isinstance(value, bool):
        return Byte
    return (
        Long
        if type(value) is int and not fits(value, 32)
        else type(value)
        if isinstance(value, int)
        else None
    )


def _bare(item: Value) -> Value:
    return item[""] if is_wrapper(item) else item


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
    from sbtool.formats.nbt.snbt_read import parse_snbt_at

    return parse_snbt_at(text, position, "path")


def _parse_name(text: str, position: int, nodes: list[Node]) -> int:
    if text.startswith(('"', "'"), position):
        from sbtool.formats.nbt.snbt_read import parse_quoted_at

        name, position = parse_quoted_at(text, position, "path")
        nodes.append(name)
    elif match := _NAME.match(text, position):
        nodes.append(match[0])
        position = match.end()
    elif not text.startswith("[", position):
        raise syntax_error("path", text, position, "expected a name")
    return position


def _follow(match: Match, node: Node) -> Iterator[Match]:
    steps, value, _ = match
    if isinstance(node, Where):
        if not node.pattern or matches_pattern(value, node.pattern):
            yield match
    elif isinstance(node, Every):
        children = value.items() if isinstance(value, Shelf) else enumerate(items_of(value) or ())
        yield from (Match((*steps, step), loaded(child)) for step, child in children)
    elif (child := child_of(value, node)) is not ABSENT:
        step = node % len(value) if isinstance(node, int) else node
        yield Match((*steps, step), loaded(child))


def explain_miss(match: Match, nodes: Sequence[Node], name: str) -> NotFoundError:
    """Why the first of `nodes` selects nothing in `match`."""
    node, place = nodes[0], format_path(match.steps) if match.steps else "the root"
    members, items = members_of(match.value), items_of(match.value)
    if isinstance(node, Where):
        is_item = match.steps and isinstance(match.steps[-1], int)
        what = f"no item of {format_path(match.steps[:-1])} matches" if is_item else f"{place} does not match"
        return NotFoundError(f"{name}: {what} the pattern", "types must match too: 1 is not 1b")
    if isinstance(node, str) and members is not None:
        hint = _one_level_off(match, nodes) or _nearest(node, members)
        return NotFoundError(f"{name}: {place} has no key {format_path([node])}", hint)
    if items is not None and not isinstance(node, str):
        return NotFoundError(f"{name}: {place} has {len(items)} items")
    return NotFoundError(f"{name}: {place} has no {'keys' if isinstance(node, str) else 'items'}")


def _one_level_off(match: Match, nodes: Sequence[Node]) -> str | None:
    """A hint if the path lacks a step, as `LevelName` does, or has one too many, as `content.uuid` does."""
    if not isinstance(match.value, dict):
        return None
    first, *rest = nodes
    guesses: list[tuple[Node, ...]] = [
        (key, first) for key, member in match.value.items() if isinstance(member, dict) and first in member
    ]
    guesses += [(step,) for step in rest[:1] if isinstance(step, str) and step in match.value]
    return f"did you mean {format_path([*match.steps, *map(str, guesses[0])])}?" if guesses else None


def _nearest(wanted: str, members: Iterable[tuple[str, Value]]) -> str | None:
    import difflib

    keys = {key.casefold(): format_path([key]) for key, _ in members}
    nearest = [keys[key] for key in difflib.get_close_matches(wanted.casefold(), keys)]
    if nearest:
        return f"the nearest {'key is' if len(nearest) == 1 else 'keys are'} {', '.join(nearest)}"
    return f"it has {first_few(list(keys.values()), _KEYS_SHOWN)}" if keys else None
