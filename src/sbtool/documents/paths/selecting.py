"""Finding the values that a path leads to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.tagged.mixed_lists import is_wrapper
from sbtool.core.values import PackedArray, Value
from sbtool.documents.nodes import ABSENT, Lazy, LazyMap, Step, Steps, child_of, items_of, loaded, members_of
from sbtool.documents.paths.misses import Attempts, explain_deep_miss, explain_miss
from sbtool.documents.paths.parsing import AnyDepth, AnyMember, Every, Node, Test, Where
from sbtool.documents.paths.predicates import holds, matches_pattern, type_clash

_CONTAINERS = (dict, list, PackedArray, Lazy)


class Match(NamedTuple):
    #: The keys and indexes that lead to the value in the stored tree.
    steps: Steps
    value: Value
    #: The last step goes into the wrapper of an item in a mixed list.
    is_unwrapped: bool = False


def select(root: Value, nodes: Sequence[Node], name: str) -> list[Match]:
    """All that a path selects. If that is nothing, NotFoundError tells how far it got in the file `name`."""
    limits.raise_recursion_limit()
    walk = _Walk(root, nodes)
    matches = list(walk.descend(Match((), root), 0))
    if not matches:
        steps, value, _ = walk.farthest
        ahead = nodes[walk.nodes_passed :]
        if walk.missed_at_depth():
            miss = explain_deep_miss(walk.search_start, ahead[0], name)
        else:
            miss = explain_miss(steps, value, ahead, name, walk.tried)
        if walk.clash and isinstance(ahead[0], Where):
            miss.hint = f"types must match too: {walk.clash}"
        raise miss
    return matches


class _Walk:
    """Follows a path depth first, so that a lazy value which leads nowhere is let go before the next."""

    def __init__(self, root: Value, nodes: Sequence[Node]) -> None:
        self._nodes = nodes
        #: Where each `..` has been, as one search may start inside another.
        self._searched: set[tuple[int, Steps]] = set()
        self.farthest = Match((), root)
        self.nodes_passed = 0
        self.search_start: Steps = ()
        self.clash: str | None = None
        self.tried = Attempts()

    def descend(self, match: Match, index: int) -> Iterator[Match]:
        if index == len(self._nodes):
            yield match
            return
        if index > self.nodes_passed:
            self.farthest, self.nodes_passed, self.clash = match, index, None
            self.tried = Attempts()
        if index == self.nodes_passed:
            self.tried.add(self._nodes[index], match.steps, match.value)
        for child in self._follow(match, index):
            if is_wrapper(child.value) and self._skips_wrapper(child, index):
                child = _unwrapped(child)
            yield from self.descend(child, index + 1)

    def missed_at_depth(self) -> bool:
        """Whether the node that found nothing is the one after a `..`, or its condition."""
        passed = self._nodes[: self.nodes_passed]
        is_condition = isinstance(self._nodes[self.nodes_passed], Where | Test)
        if is_condition and passed and isinstance(passed[-1], Every | AnyMember):
            passed = passed[:-1]
        return bool(passed) and isinstance(passed[-1], AnyDepth)

    def _skips_wrapper(self, child: Match, index: int) -> bool:
        """Whether to step into the wrapper of a mixed list's item: as in the game, unless it is named."""
        names_wrapper = index + 1 < len(self._nodes) and self._nodes[index + 1] == ""
        is_item = isinstance(self._nodes[index], int | Every | AnyMember) and type(child.steps[-1]) is int
        return is_item and not names_wrapper

    def _follow(self, match: Match, index: int) -> Iterator[Match]:
        node, value = self._nodes[index], match.value
        if isinstance(node, str | int):
            if (child := child_of(value, node)) is not ABSENT:
                step = node % len(value) if isinstance(node, int) else node
                yield Match((*match.steps, step), loaded(child))
        elif isinstance(node, Where):
            if not node.pattern or matches_pattern(value, node.pattern):
                yield match
            elif index == self.nodes_passed:
                self.clash = self.clash or type_clash(value, node.pattern)
        elif isinstance(node, Test):
            if _passes(value, node):
                yield match
        elif isinstance(node, AnyDepth):
            if index == self.nodes_passed:
                self.search_start = match.steps
            yield from self._all_below(match, index)
        else:
            yield from (Match((*match.steps, step), loaded(child)) for step, child in _children(value, node))

    def _all_below(self, match: Match, index: int) -> Iterator[Match]:
        """A value and the containers in it. As in `find`, bulk such as tiles is entered only when named."""
        if any(isinstance(earlier, AnyDepth) for earlier in self._nodes[:index]):
            if (index, match.steps) in self._searched:
                return
            self._searched.add((index, match.steps))
        yield match
        is_list = isinstance(match.value, list)
        for step, child in enumerate(match.value) if is_list else members_of(match.value) or ():
            if isinstance(child, _CONTAINERS) and (not isinstance(child, Lazy) or child.traits.searched):
                inner = Match((*match.steps, step), loaded(child))
                yield from self._all_below(
                    _unwrapped(inner) if is_list and is_wrapper(child) else inner, index
                )


def _children(value: Value, node: Every | AnyMember) -> Iterable[tuple[Step, Value]]:
    if isinstance(node, Every):
        return value.items() if isinstance(value, LazyMap) else enumerate(items_of(value) or ())
    if node.unless_key and (named := child_of(value, node.unless_key)) is not ABSENT:
        return [(node.unless_key, named)]
    return members_of(value) or enumerate(items_of(value) or ())


def _unwrapped(item: Match) -> Match:
    return Match((*item.steps, ""), item.value[""], is_unwrapped=True)


def _passes(value: Value, test: Test) -> bool:
    found = _Walk(value, test.path).descend(Match((), value), 0)
    return any(test.operator is None or holds(match.value, test.operator, test.operand) for match in found)
