"""What a value loses on its way through a tool such as jq, which holds every number as a double."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterator

from sbtool.core.text import without_surrogates
from sbtool.core.values import Float, PackedArray, Value
from sbtool.documents.nodes import Lazy, Steps, is_reachable, items_of
from sbtool.documents.value_types import is_single

_EXACT_UP_TO = 1 << 53


def could_be_rounded(number: int) -> bool:
    """Whether `number` is beyond a double's precision, and is what printing some double gives."""
    if not _EXACT_UP_TO <= abs(number) < 1 << 65:
        return False
    from decimal import Decimal

    double = float(number)
    return number in (int(double), int(Decimal(repr(double))), int(Decimal(f"{double:.17g}")))


def lossy_json_key(value: Value) -> Hashable:
    """What is left of a value when numbers are doubles and keys have no order."""
    if isinstance(value, dict):
        return frozenset(
            (lossy_json_key(key), lossy_json_key(member))
            for key, member in value.items()
            if is_reachable(key)
        )
    if (items := items_of(value)) is not None:
        return tuple(map(lossy_json_key, items))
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


def large_integers(value: Value) -> tuple[int, ...]:
    """The integers in `value` that a double may not hold exactly, sorted."""
    found: list[int] = []
    for _, inner in walk(value):
        items = inner.elements() if isinstance(inner, PackedArray) else [inner]
        found += (item for item in items if isinstance(item, int) and abs(item) >= _EXACT_UP_TO)
    return tuple(sorted(found))


def walk(value: Value, steps: Steps = ()) -> Iterator[tuple[Steps, Value]]:
    """The value and all that is in it, each with its place. A packed array counts as one."""
    yield steps, value
    if isinstance(value, dict | list):
        for step, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield from walk(child, (*steps, step))


def typing_of(value: Value) -> Hashable:
    """All of a value's types that plain JSON does not show."""
    if isinstance(value, dict):
        return frozenset((str(key), typing_of(member)) for key, member in value.items())
    if isinstance(value, list):
        return list, tuple(map(typing_of, value))
    if isinstance(value, PackedArray):
        return "array", value.element_type.__name__
    if isinstance(value, float):
        return float, is_single(value)
    return type(value).__name__ if isinstance(value, int) else None
