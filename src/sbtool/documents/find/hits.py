"""Where a needle is in a tree, one place at a time, for those who stop early or change what they find."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.values import PackedArray, Value
from sbtool.documents.find.search import Query
from sbtool.documents.nodes import Lazy, LazyMap, LazyValue, Step, Steps, SyntheticMap, members_of


class Hit(NamedTuple):
    steps: Steps
    #: It is the last step that matches, and not the value.
    is_key: bool
    #: For a key, the map that has it.
    value: Value
    #: It is the UUID that was asked for, in whatever form.
    is_uuid: bool = False
    #: Where a UUID is two longs, the key of the second.
    second_key: str | None = None


def iter_hits(root: Value, query: Query, on_damage: OnDamage) -> Iterator[Hit | None]:
    """What `find` finds. None follows each lazy value, so that a long search without hits can be paused."""
    limits.raise_recursion_limit()
    needle = query.needle
    uuid = needle.uuid if query.values else None

    def visit(node: Value, steps: Steps) -> Iterator[Hit | None]:
        if isinstance(node, Lazy) and not node.traits.searched:
            return
        if isinstance(node, LazyValue):
            try:
                data = node.inflated and node.inflated()
                if data is None or needle.may_be_in(data):
                    yield from visit(node.load(), steps)
            except FormatError as error:
                on_damage(error)
            yield None
        elif uuid and uuid.is_in(node):
            yield Hit(steps, False, node, is_uuid=True)
        elif isinstance(node, dict | LazyMap | list | PackedArray):
            has_keys = query.keys and _has_own_keys(node)
            for step, child in _children(node, needle.number):
                if has_keys and needle.search(str(step)):
                    yield Hit((*steps, step), True, node)
                if uuid and (second_key := uuid.second_key(node, step)):
                    yield Hit((*steps, step), False, child, True, second_key)
                yield from visit(child, (*steps, step))
        elif query.values and (needle.search(node) if isinstance(node, str) else needle.equals(node)):
            yield Hit(steps, False, node)

    return visit(root, ())


def _has_own_keys(node: Value) -> bool:
    if isinstance(node, LazyMap):
        return node.searched_keys
    return isinstance(node, dict) and not isinstance(node, SyntheticMap)


def _children(node: Value, number: float | None) -> Iterable[tuple[Step, Value]]:
    if isinstance(node, PackedArray):
        return enumerate(node.elements()) if number is not None and number in node.tolist() else ()
    return enumerate(node) if isinstance(node, list) else members_of(node) or ()
