"""A name in a save, and finding such names by a pattern."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sbtool.core.values import Value, dig
from sbtool.games.starbound.mods.usage import consequences
from sbtool.games.starbound.mods.usage.consequences import Consequence
from sbtool.games.starbound.mods.usage.known import Key, KnownNames

Steps = tuple[str | int, ...]

_GENERIC = "perfectlygenericitem"


class Reference(NamedTuple):
    kind: str
    key: Key
    steps: Steps
    #: What the game does if no mod defines it.
    consequence: Consequence
    #: What `mods clean` may remove to prevent that: an item of a list, or a block, which it replaces.
    removable: Steps | None = None
    times: int = 1

    def is_grave(self, known: KnownNames) -> bool:
        """Whether it is missing, and so hides a character or throws visitors out."""
        return self.consequence.word in ("hidden", "kick") and known.lacks(self.kind, self.key)


class Use(NamedTuple):
    """Where a save keeps names of one kind."""

    kind: str
    #: Keys with dots between them. `*End` is each member so named, `[]` each item, and `@` each key.
    pattern: str
    consequence: Consequence
    #: What OpenStarbound does, if that differs.
    open_consequence: Consequence | None = None

    @property
    def item_depth(self) -> int:
        """How many steps lead to the item of the innermost list."""
        return len(_parts(self.pattern[: self.pattern.rindex("[]") + 2]))


def select(value: Value, pattern: str, steps: Steps = ()) -> list[tuple[Steps, Value]]:
    """Each place and value that a pattern selects. Whatever has another shape is passed over."""
    found = [(steps, value)]
    for part in _parts(pattern):
        found = [((*above, key), inner) for above, outer in found for key, inner in _step(outer, part)]
    return found


def references_by(uses: Iterable[Use], value: Value, is_open: bool, steps: Steps = ()) -> Iterator[Reference]:
    for use in uses:
        consequence = use.open_consequence if is_open and use.open_consequence else use.consequence
        for place, name in select(value, use.pattern, steps):
            if isinstance(name, str) and name:
                removable = place[: len(steps) + use.item_depth] if consequence.is_cleaned else None
                yield Reference(use.kind, name, place, consequence, removable)


def item_references(
    patterns: Iterable[str], value: Value, is_open: bool, steps: Steps = ()
) -> Iterator[Reference]:
    """The items at `patterns`. Those in another's parameters are not built on loading, so are left out."""
    for pattern in patterns:
        for place, record in select(value, pattern, steps):
            item = dig(record, "content") or dig(record, "__content") or record
            if isinstance(name := dig(item, "name"), str) and name:
                yield Reference(
                    "item", name, place, consequences.KEPT_AS_GENERIC if is_open else consequences.ITEM_LOST
                )
                yield from stored_original("item", item, place)


def stored_original(kind: str, thing: Value, steps: Steps) -> Iterator[Reference]:
    """What OpenStarbound has wrapped in a generic item or object, to give it back when its mod returns."""
    original = dig(thing, "parameters", "genericItemStorage") if dig(thing, "name") == _GENERIC else None
    if isinstance(name := dig(original, "name"), str):
        yield Reference(kind, name, steps, consequences.KEPT_AS_GENERIC)


@functools.cache
def _parts(pattern: str) -> list[str]:
    return re.findall(r"\[\]|[^.\[]+", pattern)


def _step(value: Value, part: str) -> Iterable[tuple[str | int, Value]]:
    if isinstance(value, list):
        if part.isdigit():
            return [(int(part), value[int(part)])] if int(part) < len(value) else ()
        return enumerate(value) if part == "[]" else ()
    if not isinstance(value, dict):
        return ()
    if part == "@":
        return ((key, key) for key in value)
    if part.startswith("*"):
        return ((key, member) for key, member in value.items() if key.endswith(part[1:]))
    return [(part, value[part])] if part in value else ()
