"""Changing a tree. The changes of one `Editor` reach the file together, or not at all."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from sbtool.core.errors import EncodeError, FormatError, NotFoundError, RefusedError, UsageError
from sbtool.core.fields import at
from sbtool.core.pathtext import format_path
from sbtool.core.safe_write import Destination, Written
from sbtool.core.values import Value
from sbtool.core.wording import join_present
from sbtool.documents.editing.fitting import Fitter, TypeMismatchError
from sbtool.documents.nodes import (
    ABSENT,
    Frame,
    Lazy,
    Part,
    Shelf,
    Steps,
    child_of,
    has_lazy_members,
    items_of,
    loaded,
    with_items,
)
from sbtool.documents.paths.parsing import Node, parse_path
from sbtool.documents.paths.selecting import Match, select
from sbtool.documents.tree import ValueTree


class Spelt(NamedTuple):
    """A value as a person typed it, whose meaning depends on the type that is stored."""

    text: str


class Editor:
    def __init__(self, tree: ValueTree, name: str) -> None:
        if tree.read_only:
            raise RefusedError(f"{name}: {tree.read_only}")
        self.tree = tree
        self.name = name
        self.root = tree.root

    def set(self, path: str, value: Value, create: bool = False, retype: bool = False) -> None:
        """Give all that `path` selects `value`, which may be `Spelt`, in the type that is stored there."""
        changes = {}
        for steps, old, _ in self._targets(parse_path(path), create):
            model = ABSENT if retype else old
            with self.refusing(steps):
                changes[steps] = self.fitter(steps, retype).fit(self._read(value, model), model, steps)
        self.put(changes)

    def append(self, path: str, value: Value, create: bool = False, retype: bool = False) -> None:
        changes = {}
        for steps, found, _ in self._targets(parse_path(path), create):
            old = [] if found is ABSENT else found
            with self.refusing(steps):
                items = items_of(old)
                if items is None:
                    raise EncodeError(f"is {self.tree.types.name(old)}, not a list")
                new = self._read(value, ABSENT if retype or not items else items[-1])
                item = self.fitter(steps, retype).fit_item(new, [] if retype else old, steps)
                changes[steps] = with_items(old, [*items, item])
        self.put(changes)

    def delete(self, paths: Sequence[str]) -> None:
        """All paths are looked up first, so removing one item does not shift what the next path means."""
        matches = (match for path in paths for match in select(self.root, parse_path(path), self.name))
        # The wrapper of an item in a mixed list goes with the item.
        self.put({match.steps[: -1 if match.is_unwrapped else None]: ABSENT for match in matches})

    def put(self, changes: Mapping[Steps, Value]) -> None:
        """Replace or add the values at these places; ABSENT removes one."""
        if changes.get((), None) is ABSENT:
            raise UsageError(f"{self.name}: the root cannot be deleted")
        with self.refusing(()):
            self.root = self._rebuilt(self.root, changes)

    def save(self, destination: Destination) -> Written:
        with self.refusing(()):
            return self.tree.save(self.root, destination)

    def fitter(self, steps: Steps, alone: bool = False) -> Fitter:
        """A fitter that may take types from the part of the file in which `steps` ends."""
        if alone or self.tree.types.is_dynamic:
            return Fitter(self.tree.types)
        context = node = self.root
        for step in steps:
            child = child_of(node, step)
            node = loaded(child)
            context = node if isinstance(child, Part) else context
        return Fitter(self.tree.types, context)

    @contextmanager
    def refusing(self, steps: Steps) -> Iterator[None]:
        """Report a value below `steps` that cannot be stored."""
        try:
            with at(*steps):
                yield
        except EncodeError as error:
            hint = (
                "--retype stores a value of another type"
                if isinstance(error, TypeMismatchError)
                else error.hint
            )
            raise UsageError(f"{self.name}: {error}", hint) from None

    def _targets(self, nodes: list[Node], create: bool) -> list[Match]:
        """What a path selects. With `create`, keys that are missing at its end are found as ABSENT."""
        last = nodes[-1] if nodes else None
        if not (create and isinstance(last, str)):
            try:
                return select(self.root, nodes, self.name)
            except NotFoundError as miss:
                if not create and isinstance(last, str):
                    miss.hint = join_present("; ", miss.hint, "--create adds a new key")
                raise
        targets = []
        for steps, parent, _ in self._targets(nodes[:-1], create):
            if not (parent is ABSENT or isinstance(parent, dict | Shelf)):
                kind = self.tree.types.name(parent)
                raise UsageError(f"{self.name}: {format_path(steps)}: is {kind}, which has no keys")
            targets.append(Match((*steps, last), loaded(child_of(parent, last))))
        return targets

    def _read(self, value: Value, old: Value) -> Value:
        """Where a string is stored, text is taken as it is. Elsewhere it is a literal, or else a string."""
        if not isinstance(value, Spelt):
            return value
        text = value.text
        if isinstance(old, str):
            return text
        try:
            return self.tree.types.parse(text, "the value")
        except FormatError as error:
            if text.lstrip().startswith(("{", "[", '"')):
                raise EncodeError(f"cannot read the value: {error.problem}", error.hint) from None
            if isinstance(old, int | float):
                hint = (
                    "write true or false" if isinstance(old, bool) else "write a plain number, such as 1000"
                )
                raise EncodeError(f"is {self.tree.types.name(old)}, and cannot hold {text}", hint) from None
            if not self.tree.types.is_dynamic and text.lstrip("+-")[:1].isdigit():
                raise EncodeError(f"cannot read the value: {error.problem}", error.hint) from None
            return text

    def _rebuilt(self, node: Value, changes: Mapping[Steps, Value]) -> Value:
        """A copy of `node` with `changes`, whose steps start at it. What is untouched is shared."""
        if isinstance(node, Lazy) and node.traits.read_only:
            raise RefusedError(f"{self.name}: {node.traits.read_only}")
        if () in changes:
            if has_lazy_members(node):
                raise EncodeError("cannot be replaced or deleted as a whole", "name something inside it")
            return changes[()]
        container = {} if node is ABSENT else loaded(node)
        below: defaultdict[str | int, dict[Steps, Value]] = defaultdict(dict)
        for steps, value in changes.items():
            below[steps[0]][steps[1:]] = value
        children = {}
        items = items_of(container)
        for step, inner in below.items():
            with at(step):
                old = child_of(container if items is None else items, step)
                children[step] = self._rebuilt(old, inner)
                if isinstance(container, Frame) and (old is ABSENT or children[step] is ABSENT):
                    raise EncodeError("cannot be added or deleted")
        return _with_children(container, children)


def _with_children(container: Value, children: dict[Value, Value]) -> Value:
    if (items := items_of(container)) is not None:
        changed = (children.get(index, item) for index, item in enumerate(items))
        return with_items(container, [item for item in changed if item is not ABSENT])
    new = copy.copy(container)
    if isinstance(new, Shelf):
        new.changes = {**new.changes, **children}
        return new
    new.update(children)
    for key, child in children.items():
        if child is ABSENT:
            del new[key]
    return new
