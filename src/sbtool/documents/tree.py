"""Any file as one tree of values, which is all that the query and edit verbs know of it.

A tree is made of dicts, lists and scalars, and of two lazy nodes: a `Part` for a value that is stored on its
own, and a `Shelf` for a collection of those. Edits never change a tree; they make a new root that shares all
that is untouched, and `ValueTree.save` stores what differs.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, Self

from sbtool.core.errors import RefusedError
from sbtool.core.json_write import Members
from sbtool.core.safe_write import Destination, Written
from sbtool.core.values import PackedArray, Value
from sbtool.documents.value_types import JSON_TYPES, ValueTypes

Step = str | int
Steps = tuple[Step, ...]


class _Absent:
    def __repr__(self) -> str:
        return "ABSENT"


#: No value at all, which None cannot stand for: what a miss finds, and what a deletion sets.
ABSENT: Value = _Absent()


class Frame(dict[str, Value]):
    """A map whose keys sbtool made up to hold the file's pieces. They are not searched, added or deleted."""


class Traits(NamedTuple):
    """How the verbs treat a lazy node and all below it."""

    #: Why it cannot be changed.
    read_only: str | None = None
    searched: bool = True
    #: It follows from other values, so it is compared only when all else is equal.
    derived: bool = False


_USUAL = Traits()


class Tally(NamedTuple):
    """How two bulky parts differ. `note` is None if they do not."""

    note: str | None
    figures: dict[str, Value]


class Lazy:
    traits: Traits


class Part(Lazy):
    """A value that is decoded anew whenever it is needed, so that walking a large file keeps none."""

    def __init__(
        self,
        load: Callable[[], Value],
        stored: Callable[[], Hashable] | None = None,
        inflated: Callable[[], bytes | None] | None = None,
        *,
        label: str | None = None,
        empty: Value = ABSENT,
        traits: Traits = _USUAL,
    ) -> None:
        self.load = load
        #: Something cheap that is equal only for equal values, such as the compressed bytes.
        self.stored = stored
        #: Bytes that hold every key and string of the value as UTF-8; None where that is not so.
        self.inflated = inflated
        #: A few words in place of the value, for when the whole part is added or removed.
        self.label = label
        #: The value that means the same as not having the part, such as a list of no entities.
        self.empty = empty
        self.traits = traits

    def tally(self, new: Part) -> Tally | None:
        """How `new` differs, for a part that is too bulky to compare value by value."""
        return None


class Shelf(Lazy):
    """A map that finds one key without listing the others."""

    def __init__(
        self,
        find: Callable[[str], Part | None],
        parts: Callable[[], Iterable[tuple[str, Part]]],
        traits: Traits = _USUAL,
        searched_keys: bool = False,
    ) -> None:
        self.find = find
        self._parts = parts
        self.traits = traits
        #: Whether the keys come from the file, as a pak's paths do.
        self.searched_keys = searched_keys
        #: The values that edits have put over the parts.
        self.changes: dict[str, Value] = {}

    def get(self, key: str) -> Value:
        return self.changes[key] if key in self.changes else self.find(key) or ABSENT

    def items(self) -> Iterator[tuple[str, Value]]:
        yield from (item for item in self._parts() if item[0] not in self.changes)
        yield from (item for item in self.changes.items() if item[1] is not ABSENT)


class Place(NamedTuple):
    """Where a value is in the game's world."""

    position: Sequence[float | None] | None = None
    #: The chest, creature or the like that has it.
    holder: str | None = None


class ValueTree:
    """A format's view of one file. One that can be written sets no `read_only`, and overrides `save`."""

    types: ValueTypes = JSON_TYPES
    #: What `edit` opens without a path; None where the file is too large to open any part by default.
    default_path: Steps | None = ()

    def __init__(self, root: Value, read_only: str | None = None, **envelope: Value) -> None:
        self.root = root
        self.read_only = read_only
        #: Facts of the file that lie outside the tree, such as a record's version.
        self.envelope = envelope

    def save(self, root: Value, destination: Destination) -> Written:
        """Write the file with the edited `root`. Raises EncodeError for a value that cannot be stored."""
        raise RefusedError(f"{destination.path}: {self.read_only}")

    def adopt_names(self, other: Self) -> None:
        """Name parts as `other` does, where names come from a file's name and this one's says nothing."""

    def title(self) -> str | None:
        """What players call the file's world."""
        return None

    def locate(self, steps: Steps, containers: Sequence[Value]) -> Place:
        """The place of the value at `steps`, given the containers from the root down to its parent."""
        return Place()

    def identity(self, item: Value) -> Hashable | None:
        """What stays the same in a list's item while it changes or moves, if it has such a thing."""
        return None

    def name_of(self, value: Value) -> str | None:
        """A few words for a value that is a thing in the game: `woodenchest at 70,119`."""
        return None


def parse_grid_name(name: str) -> tuple[int, int] | None:
    """A shelf's key `X,Y`, spelt just as listings spell it, so that no part has two names."""
    match = re.fullmatch(r"(0|-?[1-9][0-9]{0,9}),(0|-?[1-9][0-9]{0,9})", name)
    return (int(match[1]), int(match[2])) if match else None


def loaded(node: Value) -> Value:
    return node.load() if isinstance(node, Part) else node


def items_of(node: Value) -> Sequence[Value] | None:
    """The items of a list or packed array; None for anything else."""
    return node.elements() if isinstance(node, PackedArray) else node if isinstance(node, list) else None


def with_items(old: Value, items: list[Value]) -> Value:
    """A list or packed array of the same class as `old`, with other items."""
    if isinstance(old, PackedArray):
        return old.with_elements(items)
    new = copy.copy(old)
    new[:] = items
    return new


def members_of(node: Value) -> Iterable[tuple[str, Value]] | None:
    """The members of a map that a path can reach; None for anything else."""
    if isinstance(node, dict):
        return (member for member in node.items() if is_reachable(member[0]))
    return node.items() if isinstance(node, Shelf) else None


def is_reachable(key: str) -> bool:
    """False for the earlier of two equal keys, which a decoder keeps under a key that equals no string."""
    return type(key) is str or key == str(key)


def child_of(node: Value, step: Step) -> Value:
    """One member or item, not yet loaded, or ABSENT."""
    if isinstance(step, str):
        if isinstance(node, Shelf):
            return node.get(step)
        return node.get(step, ABSENT) if isinstance(node, dict) else ABSENT
    items = items_of(node) or ()
    return items[step] if -len(items) <= step < len(items) else ABSENT


def has_lazy_members(node: Value) -> bool:
    return isinstance(node, Shelf) or (
        isinstance(node, Frame) and any(isinstance(member, Lazy) for member in node.values())
    )


def streamed(node: Value, types: ValueTypes) -> Value:
    """A node in the form that `iter_json` prints, loading one part at a time."""
    value = loaded(node)
    if has_lazy_members(value):
        return Members((key, streamed(member, types)) for key, member in members_of(value) or ())
    return types.plain(value)
