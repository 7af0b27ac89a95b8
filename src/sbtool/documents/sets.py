"""Saying which lists a game keeps as sets, and so writes in any order."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Mapping, Sequence

from sbtool.core.json.write import dumps
from sbtool.core.values import Value
from sbtool.documents.nodes import ABSENT, Step, Steps, child_of

#: By the end of a list's path (`name`, `parent.name`, `parent.*`, or `.name` at the root), the members that
#: tell its items apart. Without any, an item is told by all of it.
Sets = Mapping[str, Sequence[Step]]


def identity_in_set(sets: Sets, steps: Steps) -> Callable[[Value], Hashable] | None:
    """What identifies an item of the list at `steps`, or None if that is no set."""
    if not (sets and steps and isinstance(steps[-1], str)):
        return None
    parent, name = steps[-2] if len(steps) > 1 else "", steps[-1]
    for ending in (f"{parent}.{name}", f"{parent}.*", name):
        if (members := sets.get(ending)) is not None:
            return functools.partial(_identity, members)
    return None


def _identity(members: Sequence[Step], item: Value) -> Hashable:
    telling = [child_of(item, member) for member in members]
    return _content(telling if telling and ABSENT not in telling else item)


def _content(value: Value) -> Hashable:
    """A key that is equal for equal values, in whatever order their keys are."""
    if isinstance(value, dict):
        return frozenset((str(key), _content(member)) for key, member in value.items())
    return tuple(map(_content, value)) if isinstance(value, list) else dumps(value)
