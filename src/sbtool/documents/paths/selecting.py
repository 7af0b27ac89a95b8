"""Finding the values that a path leads to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.tagged.mixed_lists import is_wrapper
from sbtool.core.values import Value
from sbtool.documents.nodes import ABSENT, Shelf, Steps, child_of, items_of, loaded
from sbtool.documents.paths.misses import explain_miss
from sbtool.documents.paths.parsing import Every, Node, Where
from sbtool.documents.paths.patterns import matches_pattern


class Match(NamedTuple):
    #: The keys and indexes that lead to the value in the stored tree.
    steps: Steps
    value: Value
    #: The last step goes into the wrapper of an item in a mixed list.
    is_unwrapped: bool = False


def select(root: Value, nodes: Sequence[Node], name: str) -> list[Match]:
    """All that a path selects. If that is nothing, NotFoundError tells how far it got in the file `name`."""
    limits.make_room_to_recurse()
    walk = _Walk(root, nodes)
    matches = list(walk.descend(Match((), root), 0))
    if not matches:
        steps, value, _ = walk.farthest
        raise explain_miss(steps, value, nodes[walk.nodes_passed :], name)
    return matches


class _Walk:
    """Goes depth first, so that a part which leads nowhere is let go before the next is decoded."""

    def __init__(self, root: Value, nodes: Sequence[Node]) -> None:
        self._nodes = nodes
        self.farthest = Match((), root)
        self.nodes_passed = 0

    def descend(self, match: Match, index: int) -> Iterator[Match]:
        if index == len(self._nodes):
            yield match
            return
        if index > self.nodes_passed:
            self.farthest, self.nodes_passed = match, index
        for child in _follow(match, self._nodes[index]):
            if is_wrapper(child.value) and self._skips_wrapper(index):
                child = Match((*child.steps, ""), child.value[""], is_unwrapped=True)
            yield from self.descend(child, index + 1)

    def _skips_wrapper(self, index: int) -> bool:
        """As in the game, the wrapper of an item in a mixed list is not seen, unless the path names it."""
        names_wrapper = index + 1 < len(self._nodes) and self._nodes[index + 1] == ""
        return isinstance(self._nodes[index], int | Every) and not names_wrapper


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
