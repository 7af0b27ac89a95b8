"""Finding, anywhere in the original, a value whose types a new one can take."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Hashable

from sbtool.core.values import PackedArray, Value
from sbtool.documents.editing.lossy_json import large_integers, lossy_json_key, typing_of, walk
from sbtool.documents.nodes import ABSENT, Steps, is_reachable, items_of
from sbtool.documents.value_types import is_number, is_single


class TypeIndex:
    """An index of one original, made when it is first asked."""

    def __init__(self, original: Value) -> None:
        self._original = original

    def model_for(self, value: Value, steps: Steps) -> Value:
        """A value of the original to take types from, or ABSENT.

        That is an equal container, or else a number under the same key, if all such have one type.
        """
        if isinstance(value, dict | list):
            # This is asked at each level of a new value, and a lossy key goes through all below.
            is_known = value and _outline(value) in self._outlines
            return self._containers.get(lossy_json_key(value), ABSENT) if is_known else ABSENT
        if not isinstance(value, int | float):
            return ABSENT
        for trail in _trails(steps):
            if by_type := self._numbers.get(trail):
                return next(iter(by_type.values())) if len(by_type) == 1 else ABSENT
        return ABSENT

    def equal_to(self, value: Value) -> list[Value]:
        """The original's values that look like `value` as plain JSON, one for each way of typing it."""
        return list(self._typings.get(lossy_json_key(value), {}).values())

    def integers_near(self, number: float) -> set[int]:
        """The original's integers that round to the same double."""
        return self._integers.get(float(number), set())

    @functools.cached_property
    def _containers(self) -> dict[Hashable, Value]:
        """The containers by lossy key; ABSENT where those of one key hide different integers."""
        by_form: dict[Hashable, Value] = {}
        for _, value in walk(self._original):
            if not isinstance(value, dict | list | PackedArray):
                continue
            form = lossy_json_key(value)
            model = by_form.setdefault(form, value)
            if model is not ABSENT and model is not value and large_integers(model) != large_integers(value):
                by_form[form] = ABSENT
        return by_form

    @functools.cached_property
    def _typings(self) -> dict[Hashable, dict[Hashable, Value]]:
        typings: defaultdict[Hashable, dict[Hashable, Value]] = defaultdict(dict)
        for _, value in walk(self._original):
            if isinstance(value, dict | list | PackedArray | int | float):
                typings[lossy_json_key(value)].setdefault(typing_of(value), value)
        return typings

    @functools.cached_property
    def _outlines(self) -> set[Hashable]:
        return {_outline(value) for value in self._containers.values() if value is not ABSENT}

    @functools.cached_property
    def _numbers(self) -> dict[Hashable, dict[object, Value]]:
        numbers: defaultdict[Hashable, dict[object, Value]] = defaultdict(dict)
        for steps, value in walk(self._original):
            if is_number(value):
                for trail in _trails(steps):
                    numbers[trail][is_single(value) if isinstance(value, float) else type(value)] = value
        return numbers

    @functools.cached_property
    def _integers(self) -> dict[float, set[int]]:
        integers = defaultdict(set)
        for number in large_integers(self._original):
            integers[float(number)].add(number)
        return integers


def _outline(container: Value) -> Hashable:
    """Something cheap that containers with one lossy key have in common."""
    if isinstance(container, dict):
        return frozenset(map(lossy_json_key, filter(is_reachable, container)))
    return len(items_of(container) or ())


def _trails(steps: Steps) -> list[Hashable]:
    """The last keys of a path, the most telling first. Indexes count alike."""
    keys = tuple(None if isinstance(step, int) else str(step) for step in steps[-3:])
    return [keys[start:] for start in range(len(keys)) if any(keys[start:])]
