"""A tree as numbered rows, of which only those that are asked for are ever made."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbtool.core.damage import detached
from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.tagged.mixed_lists import unwrap
from sbtool.core.values import PackedArray, Value
from sbtool.documents.nodes import ABSENT, LazyMap, LazyValue, Step, Steps, child_of, members_of, own_step

_MOST_LOADED_KEPT = 200
_FIRST_LISTING_SECONDS = 0.25
_NUMBER = re.compile(r"((?<!\w)-?[0-9]{1,18}(?!\w))")


def is_container(node: Value) -> bool:
    return isinstance(node, dict | list | PackedArray | LazyMap)


class LazyKeys:
    def __init__(self, lazy_map: LazyMap, earlier: LazyKeys | None = None) -> None:
        """`earlier` is for another state of the tree. An edit touches few keys, so its listing is kept."""
        self._map = lazy_map
        self.keys: list[str] = []
        self._known: set[str] = set()
        self._rest: Iterator[str] | None = (key for key, _ in lazy_map.items())
        if earlier and earlier._map.find is lazy_map.find:
            self._rest = earlier._rest
            touched = {*earlier._map.changes, *lazy_map.changes}
            for key in [*earlier.keys, *touched]:
                if key not in touched or lazy_map.get(key) is not ABSENT:
                    self._add(key)

    @property
    def is_complete(self) -> bool:
        return self._rest is None

    def list_more(self, seconds: float) -> None:
        """List keys for a while. Those so far keep their places, until all are there and are sorted."""
        deadline = time.monotonic() + seconds
        # After damage there is no more to come.
        rest, self._rest = self._rest, None
        for key in rest or ():
            if self._map.changes.get(key) is not ABSENT:
                self._add(key)
            if time.monotonic() > deadline:
                self._rest = rest
                return
        self.keys.sort(key=_natural)

    def include(self, key: str) -> None:
        """List one key ahead of its turn."""
        if not self.is_complete and self._map.get(key) is not ABSENT:
            self._add(key)

    def _add(self, key: str) -> None:
        if key not in self._known:
            self._known.add(key)
            self.keys.append(key)


def _natural(key: str) -> list[str | int]:
    """Sorts -2,9 before -2,10 and 1,0."""
    return [int(piece) if place % 2 else piece.casefold() for place, piece in enumerate(_NUMBER.split(key))]


class Branch:
    """A container that is open."""

    def __init__(self, value: Value, steps: Steps | None, earlier: Branch | None = None) -> None:
        self.value = value
        #: None for the list that holds only the root.
        self.steps = steps
        self.opened: dict[int, Branch] = {}
        self._numbers = value.tolist() if isinstance(value, PackedArray) else None
        self._loaded: dict[int, Value] = {}
        self.listing: LazyKeys | None = (
            LazyKeys(value, earlier.listing if earlier else None) if isinstance(value, LazyMap) else None
        )
        self.keys: Sequence[Step]
        if self.listing:
            self.keys = self.listing.keys
            self.list_more(_FIRST_LISTING_SECONDS)
        elif isinstance(value, dict):
            self.keys = [key for key, _ in members_of(value) or ()]
        else:
            self.keys = range(len(value if self._numbers is None else self._numbers))

    def height(self) -> int:
        return len(self.keys) + sum(branch.height() for branch in self.opened.values())

    def index_of(self, step: Step) -> int | None:
        step = own_step(self.value, step)
        if self.listing and isinstance(step, str):
            self.listing.include(step)
        return self.keys.index(step) if step in self.keys else None

    def child(self, index: int) -> Value:
        """The node at an index. A lazy value stands for itself until loaded, then its value or damage."""
        if index in self.opened:
            return self.opened[index].value
        if index in self._loaded:
            return self._loaded[index]
        if self._numbers is not None:
            return self.value.element_type(self._numbers[index])
        try:
            child = child_of(self.value, self.keys[index])
        except FormatError as error:
            return detached(error)
        return unwrap(child) if isinstance(self.value, list) and self.steps is not None else child

    def load(self, index: int) -> Value:
        child = self.child(index)
        if not isinstance(child, LazyValue):
            return child
        if len(self._loaded) == _MOST_LOADED_KEPT:
            del self._loaded[next(iter(self._loaded))]
        try:
            self._loaded[index] = child.load()
        except (SbtoolError, OSError) as error:
            self._loaded[index] = error.with_traceback(None)
        return self._loaded[index]

    def list_more(self, seconds: float) -> None:
        assert self.listing is not None
        opened = {self.keys[place]: branch for place, branch in self.opened.items()}
        self.listing.list_more(seconds)
        if self.listing.is_complete:
            self.opened = {self.keys.index(key): branch for key, branch in opened.items()}
            self._loaded.clear()

    def unfinished(self) -> Branch | None:
        """This branch or one in it, if its keys are not all listed yet."""
        if self.listing and not self.listing.is_complete:
            return self
        return next(filter(None, (branch.unfinished() for branch in self.opened.values())), None)


class Row(NamedTuple):
    branch: Branch
    place: int

    @property
    def steps(self) -> Steps:
        """The row's path, without the step into the wrapper of an item in a mixed list."""
        above = self.branch.steps
        return () if above is None else (*above, self.branch.keys[self.place])

    @property
    def node(self) -> Value:
        return self.branch.child(self.place)

    @property
    def is_open(self) -> bool:
        return self.place in self.branch.opened

    def load(self) -> Value:
        return self.branch.load(self.place)

    def open(self, earlier: Branch | None = None) -> Branch | None:
        if not self.is_open and is_container(value := self.load()) and value not in ([], {}):
            self.branch.opened[self.place] = Branch(value, self.steps, earlier)
        return self.branch.opened.get(self.place)

    def close(self) -> None:
        self.branch.opened.pop(self.place, None)


class OutlineRows:
    def __init__(self, root: Value) -> None:
        self._top = Branch([root], None)
        self[0].open()

    def __len__(self) -> int:
        return self._top.height()

    def __getitem__(self, number: int) -> Row:
        return _row_in(self._top, number)

    def unfinished(self) -> Branch | None:
        return self._top.unfinished()

    def reveal(self, steps: Steps) -> int:
        """Open all above a place, and give its row; or that of the nearest place that exists."""
        row, number = self[0], 0
        for step in steps:
            if step == "" and row.steps and isinstance(row.steps[-1], int) and not _has_key(row.node, step):
                continue
            branch = row.open()
            if branch is None or not branch.keys:
                break
            is_past_end = (
                isinstance(step, int) and isinstance(branch.keys, range) and step >= len(branch.keys)
            )
            place = len(branch.keys) - 1 if is_past_end else branch.index_of(step)
            if place is None:
                break
            number += 1 + place + sum(each.height() for at, each in branch.opened.items() if at < place)
            row = Row(branch, place)
            if is_past_end:
                break
        return number

    def replace_root(self, root: Value) -> None:
        """Show another state of the tree, with the same places open."""
        earlier, self._top = self._top, Branch([root], None)
        _reopen(earlier, self._top)


def _row_in(branch: Branch, number: int) -> Row:
    for place, inner in sorted(branch.opened.items()):
        if number <= place:
            break
        if number <= place + inner.height():
            return _row_in(inner, number - place - 1)
        number -= inner.height()
    return Row(branch, number)


def _reopen(earlier: Branch, branch: Branch) -> None:
    for old_place, inner in earlier.opened.items():
        place = branch.index_of(earlier.keys[old_place])
        if place is not None and (opened := Row(branch, place).open(inner)):
            _reopen(inner, opened)


def _has_key(node: Value, key: Step) -> bool:
    return isinstance(node, dict) and key in node
