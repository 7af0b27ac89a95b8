"""Finding the original of a value that went through JSON, and was perhaps moved or edited on the way."""

from __future__ import annotations

import functools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from sbtool.core.text import without_surrogates
from sbtool.core.values import Float, PackedArray, Value
from sbtool.documents.nodes import ABSENT, Lazy, Steps, is_reachable, items_of
from sbtool.documents.value_types import is_single

_EXACT_UP_TO = 1 << 53
# A value that more items share than this says little about which of them is meant.
_MOST_SHARERS = 32


class ItemMatch(NamedTuple):
    #: The old item, or ABSENT if none is of the same kind.
    item: Value
    #: Other old items looked just the same, though their integers differ.
    rivals: bool = False


def could_be_rounded(number: int) -> bool:
    """Whether `number` is beyond a double's precision, and is what printing some double gives."""
    if not _EXACT_UP_TO <= abs(number) < 1 << 65:
        return False
    double = float(number)
    return number in (int(double), int(Decimal(repr(double))), int(Decimal(f"{double:.17g}")))


def blurred(value: Value) -> Hashable:
    """What is left of a value when numbers are doubles and keys have no order."""
    if isinstance(value, dict):
        return frozenset(
            (blurred(key), blurred(member)) for key, member in value.items() if is_reachable(key)
        )
    if (items := items_of(value)) is not None:
        return tuple(map(blurred, items))
    if isinstance(value, str):
        return str(value) if value.isascii() else re.sub("\ufffd+", "\ufffd", without_surrogates(value))
    if isinstance(value, bool | Lazy) or value is None:
        return (None, id(value))
    if isinstance(value, Float):
        return value.shortest()
    if isinstance(value, float) and math.isnan(value):
        return (float, None)
    number: float = value
    return float(number) if abs(number) < 1 << 65 else number


def match_items(new: Sequence[Value], old: Sequence[Value]) -> list[ItemMatch]:
    """For each new item, the old one that it most probably was."""
    if not old:
        return [ItemMatch(ABSENT)] * len(new)
    new_forms, old_forms = list(map(blurred, new)), list(map(blurred, old))
    if new_forms == old_forms:
        return list(map(ItemMatch, old))
    places = defaultdict(list)
    for index, form in enumerate(old_forms):
        places[form].append(index)
    wanted = Counter(new_forms)
    # Lookalikes that are all still there are taken to be in their old order.
    changed = (form for form, count in wanted.items() if count != len(places.get(form, ())))
    ambiguous = {
        form for form in changed if len({_large_integers(old[index]) for index in places.get(form, ())}) > 1
    }
    taken: Counter[Hashable] = Counter()
    found: dict[int, int] = {}
    for index, form in enumerate(new_forms):
        if form in places:
            found[index] = places[form][min(taken[form], len(places[form]) - 1)]
            taken[form] += 1
    similar = _Similar(old, used=set(found.values()))
    return [
        ItemMatch(old[found[index]], new_forms[index] in ambiguous)
        if index in found
        else ItemMatch(similar.best(item, index))
        for index, item in enumerate(new)
    ]


class _Similar:
    """Picks, for an edited or new item, the old one that shares its rarest values."""

    def __init__(self, old: Sequence[Value], used: set[int]) -> None:
        self._old = old
        self._used = used

    @functools.cached_property
    def _sharers(self) -> dict[Hashable, list[int]]:
        sharers = defaultdict(list)
        for index, item in enumerate(self._old):
            for trait in set(_traits(item, ())):
                sharers[trait].append(index)
        return sharers

    def best(self, item: Value, place: int) -> Value:
        scores: defaultdict[int, float] = defaultdict(float)
        for trait in set(_traits(item, ())):
            sharers = self._sharers.get(trait, [])
            for index in sharers[:_MOST_SHARERS]:
                scores[index] += 1 / len(sharers)
            if (
                len(sharers) > _MOST_SHARERS
                and place < len(self._old)
                and _kind(self._old[place]) == _kind(item)
            ):
                scores[place] += 1 / len(sharers)
        if not scores:
            return self._old[min(place, len(self._old) - 1)] if self._old else ABSENT
        index = max(
            scores, key=lambda index: (round(scores[index], 6), index not in self._used, -abs(index - place))
        )
        self._used.add(index)
        return self._old[index]


class Lookalikes:
    """An index of one original, made when it is first asked."""

    def __init__(self, original: Value) -> None:
        self._original = original

    def twin_of(self, value: Value, steps: Steps) -> Value:
        """A value of the original to take types from, or ABSENT.

        That is an equal container, or else a number under the same key, if all such have one type.
        """
        if isinstance(value, dict | list):
            # This is asked at each level of a new value, and blurring goes through all below.
            is_known = value and _outline(value) in self._outlines
            return self._containers.get(blurred(value), ABSENT) if is_known else ABSENT
        if not isinstance(value, int | float):
            return ABSENT
        for trail in _trails(steps):
            if by_type := self._numbers.get(trail):
                return next(iter(by_type.values())) if len(by_type) == 1 else ABSENT
        return ABSENT

    def integers_near(self, number: float) -> set[int]:
        """The original's integers that round to the same double."""
        return self._integers.get(float(number), set())

    @functools.cached_property
    def _containers(self) -> dict[Hashable, Value]:
        found = (
            value for _, value in _walk(self._original, ()) if isinstance(value, dict | list | PackedArray)
        )
        by_form: dict[Hashable, Value] = {}
        for value in found:
            twin = by_form.setdefault(form := blurred(value), value)
            if twin is not ABSENT and twin is not value and _large_integers(twin) != _large_integers(value):
                by_form[form] = ABSENT
        return by_form

    @functools.cached_property
    def _outlines(self) -> set[Hashable]:
        return {_outline(value) for value in self._containers.values() if value is not ABSENT}

    @functools.cached_property
    def _numbers(self) -> dict[Hashable, dict[object, Value]]:
        numbers: defaultdict[Hashable, dict[object, Value]] = defaultdict(dict)
        for steps, value in _walk(self._original, ()):
            if isinstance(value, int | float) and not isinstance(value, bool):
                for trail in _trails(steps):
                    numbers[trail][is_single(value) if isinstance(value, float) else type(value)] = value
        return numbers

    @functools.cached_property
    def _integers(self) -> dict[float, set[int]]:
        integers = defaultdict(set)
        for number in _large_integers(self._original):
            integers[float(number)].add(number)
        return integers


def _outline(container: Value) -> Hashable:
    """Something cheap that containers which blur alike have in common."""
    if isinstance(container, dict):
        return frozenset(map(blurred, filter(is_reachable, container)))
    return len(items_of(container) or ())


def _trails(steps: Steps) -> list[Hashable]:
    """The last keys of a path, the most telling first. Indexes count alike."""
    keys = tuple(None if isinstance(step, int) else str(step) for step in steps[-3:])
    return [keys[start:] for start in range(len(keys)) if any(keys[start:])]


def _walk(value: Value, steps: Steps) -> Iterator[tuple[Steps, Value]]:
    yield steps, value
    children = (
        value.items() if isinstance(value, dict) else enumerate(value if isinstance(value, list) else ())
    )
    for step, child in children:
        yield from _walk(child, (*steps, step))


def _large_integers(value: Value) -> tuple[int, ...]:
    found = (
        item
        for _, inner in _walk(value, ())
        for item in (inner.elements() if isinstance(inner, PackedArray) else [inner])
    )
    return tuple(sorted(item for item in found if isinstance(item, int) and abs(item) >= _EXACT_UP_TO))


def _traits(value: Value, steps: Steps) -> Iterator[Hashable]:
    """Its shape and its scalars, each with its place."""
    for place, inner in _walk(value, steps):
        yield place, _kind(inner)
        if not isinstance(inner, dict | list | PackedArray):
            yield place, _kind(inner), blurred(inner)


def _kind(value: Value) -> type:
    if isinstance(value, list | PackedArray):
        return list
    return next(
        (kind for kind in (dict, str, bool) if isinstance(value, kind)),
        type(None) if value is None else float,
    )
