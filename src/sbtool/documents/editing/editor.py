"""Changing a tree. The changes of one `Editor` reach the file together, or not at all."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from sbtool.core.damage import DamageList
from sbtool.core.errors import EncodeError, NotFoundError, RefusedError, UsageError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.json.fields import at
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value
from sbtool.core.wording import first_few, join_present
from sbtool.documents.editing.coercion import Coercers, TypeMismatchError
from sbtool.documents.editing.literals import parse_literal
from sbtool.documents.nodes import (
    ABSENT,
    Lazy,
    LazyMap,
    Step,
    Steps,
    SyntheticMap,
    child_of,
    has_lazy_members,
    items_of,
    loaded,
    own_step,
    with_items,
)
from sbtool.documents.paths.parsing import AnyDepth, AnyMember, Node, parse_path
from sbtool.documents.paths.selecting import Match, select
from sbtool.documents.rules import refuse_faults
from sbtool.documents.tree import ValueTree

_SLOTS_SHOWN = 3
_EXPANDED = "Wrapped the item as the game stores it; --retype stores a value as given"


class ReadOnlyError(RefusedError):
    """sbtool does not write this format, or this part of it."""


class Editor:
    def __init__(self, tree: ValueTree, name: str, on_trial: bool = False) -> None:
        """Refuse a read-only file, or with `on_trial` only once there is something to change in it."""
        if tree.read_only and not on_trial:
            raise ReadOnlyError(f"{name}: {tree.read_only}")
        self.tree = tree
        self.name = name
        self.root = tree.root
        #: What was done beyond, or in place of, what was asked.
        self.notes: list[str] = []
        #: The parts that an edit of the whole file had to pass over.
        self.damage = DamageList()

    def set(self, path: str, value: Value, create: bool = False, retype: bool = False) -> None:
        """Give all that `path` selects `value`, maybe a `RawLiteral`, in the type stored there."""
        changes = {}
        coercers = self.coercers(retype)
        for steps, old, _ in self._targets(self._nodes_of(path, create), create):
            model = ABSENT if retype else old
            with self.refusing(steps):
                new = parse_literal(value, model, self.tree.types)
                changes[steps] = self.coerced(coercers, steps, new, old)
        self.put(changes)

    def append(self, path: str, value: Value, create: bool = False, retype: bool = False) -> None:
        changes: dict[Steps, Value] = {}
        coercers = self.coercers(retype)
        for steps, found, _ in self._targets(self._nodes_of(path, create), create):
            old = [] if found is ABSENT else found
            with self.refusing(steps):
                items = items_of(old)
                if items is None:
                    raise EncodeError(f"is {self.tree.types.name(old)}, not a list")
                new = parse_literal(value, ABSENT if retype or not items else items[-1], self.tree.types)
                new = new if retype else self.stored_form((*steps, len(items)), new)
                item = coercers.at(steps).coerce_item(new, [] if retype else old, steps)
                # By its index, so that a list inside this one can grow as well.
                changes |= {steps: [item]} if found is ABSENT else {(*steps, len(items)): item}
        self.put(changes)

    def delete(self, paths: Sequence[str]) -> None:
        """Remove what the paths select. All are looked up first, so that none shifts the next."""
        matches = (match for path in paths for match in select(self.root, parse_path(path), self.name))
        # The wrapper of an item in a mixed list goes with the item.
        self.remove([steps[:-1] if is_unwrapped else steps for steps, _, is_unwrapped in matches])

    def remove(self, places: Sequence[Steps]) -> None:
        changes = {steps: self.tree.left_by_deleting(steps) for steps in places}
        self.put(changes)
        if emptied := [format_path(steps) for steps, left in changes.items() if left is not ABSENT]:
            shown = first_few(emptied, _SLOTS_SHOWN)
            self.notes.append(f"Emptied {shown}, since the game needs its list to keep every slot")

    def put(self, changes: Mapping[Steps, Value]) -> None:
        """Replace or add the values at these places; ABSENT removes one."""
        if self.tree.read_only:
            raise ReadOnlyError(f"{self.name}: {self.tree.read_only}")
        if changes.get((), None) is ABSENT:
            raise UsageError(f"{self.name}: the root cannot be deleted")
        with self.refusing(()):
            self.root = self._rebuilt(self.root, changes)

    def settle(self) -> None:
        """Make the changes that have to follow from those so far."""
        with self.refusing(()):
            self.root = self.tree.settled(self.root, self.notes.append)

    def changes(self) -> list[dict[str, Value]]:
        """Settle the edits, and list what then differs from the stored file, as `diff` does."""
        from sbtool.documents.diff.rows import diff_roots

        self.settle()
        return list(diff_roots(self.tree, self.tree.root, self.root, []))

    def save(self, destination: Destination, unchecked: bool = False) -> Written:
        """Write the file. Unless `unchecked`, a change that breaks a rule of the game is refused."""
        with self._checked(destination, unchecked):
            return self.tree.save(self.root, destination)

    def new_files(self, destination: Destination, unchecked: bool = False) -> dict[str, bytes]:
        """Like `save`, for a folder that is to change in place: the files for its transaction."""
        with self._checked(destination, unchecked):
            return self.tree.new_files(self.root)

    @contextmanager
    def _checked(self, destination: Destination, unchecked: bool) -> Iterator[None]:
        self.settle()
        with self.refusing(()):
            if not unchecked:
                refuse_faults(self.name, self.tree.added_faults(self.root))
                refuse_faults(str(destination.path), self.tree.faults_of_name(self.root, destination))
            yield

    def stored_form(self, steps: Steps, value: Value) -> Value:
        """Expand the short forms in a value that is to go at `steps`, such as an item's name in a slot."""
        stored = self.tree.stored_form(self.root, steps, value)
        if stored is not value and _EXPANDED not in self.notes:
            self.notes.append(_EXPANDED)
        return stored

    def coerced(self, coercers: Coercers, steps: Steps, new: Value, old: Value) -> Value:
        """`new` as it is stored in the place of `old`."""
        stored = new if coercers.retype else self.stored_form(steps, new)
        # A bare item that was there is no model for a wrapped one.
        is_free = coercers.retype or (stored is not new and type(stored) is not type(old))
        return coercers.at(steps).coerce(stored, ABSENT if is_free else old, steps)

    def coercers(self, retype: bool = False) -> Coercers:
        """Give coercers that take their types from the tree as it is now."""
        return Coercers(self.tree.types, self.root, retype)

    @contextmanager
    def refusing(self, steps: Steps) -> Iterator[None]:
        """Report a value below `steps` that cannot be stored."""
        try:
            with at(*steps):
                yield
        except TypeMismatchError as error:
            raise UsageError(f"{self.name}: {error}", "--retype stores a value of another type") from None
        except EncodeError as error:
            raise UsageError(f"{self.name}: {error}", error.hint) from None

    def _nodes_of(self, path: str, create: bool) -> list[Node]:
        """Parse a path. All that `*` stands for exists, so one to be created is a key of that name."""
        nodes = parse_path(path)
        if create and isinstance(nodes[-1], AnyMember):
            self.notes.append("With --create, the * at the end of a path is a key of that name")
            return [*nodes[:-1], "*"]
        return nodes

    def _targets(self, nodes: list[Node], create: bool) -> list[Match]:
        """What a path selects. With `create`, keys that are missing at its end are found as ABSENT."""
        key = nodes[-1] if nodes else None
        # A key at any depth has no one place to be added at.
        can_create = not (len(nodes) > 1 and isinstance(nodes[-2], AnyDepth))
        if create and can_create and isinstance(key, str):
            parents = self._targets(nodes[:-1], create)
            if any(isinstance(node, AnyMember | AnyDepth) for node in nodes):
                parents = [each for each in parents if _can_have_keys(each.value)] or parents
            return [self._member(parent, key) for parent in parents]
        try:
            return select(self.root, nodes, self.name)
        except NotFoundError as miss:
            if can_create and isinstance(key, str):
                miss.hint = join_present("; ", miss.hint, "--create adds a new key")
            raise

    def _member(self, parent: Match, key: str) -> Match:
        steps, container, _ = parent
        if not _can_have_keys(container):
            kind = self.tree.types.name(container)
            raise UsageError(f"{self.name}: {format_path(steps)}: is {kind}, which has no keys")
        return Match((*steps, key), loaded(child_of(container, key)))

    def _rebuilt(self, node: Value, changes: Mapping[Steps, Value]) -> Value:
        """A copy of `node` with `changes`, whose steps start at it. What is untouched is shared."""
        if isinstance(node, Lazy) and node.traits.read_only:
            raise ReadOnlyError(f"{self.name}: {node.traits.read_only}")
        if () in changes:
            if has_lazy_members(node):
                raise EncodeError("cannot be replaced or deleted as a whole", "name something inside it")
            return changes[()]
        container = {} if node is ABSENT else loaded(node)
        children = {}
        items = items_of(container)
        for step, inner in _by_first_step(container, changes).items():
            with at(step):
                old = child_of(container if items is None else items, step)
                children[step] = self._rebuilt(old, inner)
                if isinstance(container, SyntheticMap) and (old is ABSENT or children[step] is ABSENT):
                    raise EncodeError("cannot be added or deleted")
        return _with_children(container, children)


def _can_have_keys(value: Value) -> bool:
    return value is ABSENT or isinstance(value, dict | LazyMap)


def _by_first_step(container: Value, changes: Mapping[Steps, Value]) -> dict[Step, dict[Steps, Value]]:
    grouped: defaultdict[Step, dict[Steps, Value]] = defaultdict(dict)
    for steps, value in changes.items():
        grouped[own_step(container, steps[0])][steps[1:]] = value
    return grouped


def _with_children(container: Value, children: dict[Value, Value]) -> Value:
    if (items := items_of(container)) is not None:
        changed = list(items)
        for index, child in children.items():
            changed[index : index + 1] = [child]
        if any(child is ABSENT for child in children.values()):
            changed = [item for item in changed if item is not ABSENT]
        return with_items(container, changed)
    new = copy.copy(container)
    if isinstance(new, LazyMap):
        new.changes = {**new.changes, **children}
        return new
    new.update(children)
    for key, child in children.items():
        if child is ABSENT:
            del new[key]
    return new
