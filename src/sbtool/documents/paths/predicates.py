"""Whether a value matches the SNBT pattern in a path."""

from __future__ import annotations

from sbtool.core.tagged.mixed_lists import is_wrapper
from sbtool.core.values import Byte, Long, Short, Value
from sbtool.documents.value_types import fits, is_single

_SUFFIXES: dict[object, str] = {Byte: "b", Short: "s", int: "", Long: "L", "f32": "f", "f64": ""}


def matches_pattern(value: Value, pattern: Value) -> bool:
    """A compound needs the pattern's keys, a list its items in any order, and the rest its type and value."""
    if isinstance(pattern, dict):
        return isinstance(value, dict) and all(
            key in value and matches_pattern(value[key], wanted) for key, wanted in pattern.items()
        )
    if isinstance(pattern, list):
        if not isinstance(value, list) or (value and not pattern):
            return False
        items = list(map(_bare, value))
        return all(any(matches_pattern(item, _bare(wanted)) for item in items) for wanted in pattern)
    return bool(value == pattern) and _width(value) == _width(pattern)


def type_clash(value: Value, pattern: Value) -> str | None:
    """`1 is not 1b`, for a number of the pattern that has another type than the one in its place."""
    if isinstance(pattern, dict) and isinstance(value, dict):
        clashes = (type_clash(value[key], wanted) for key, wanted in pattern.items() if key in value)
    elif isinstance(pattern, list) and isinstance(value, list):
        clashes = (type_clash(item, wanted) for item in value for wanted in pattern)
    else:
        typed, stored = _width(pattern), _width(value)
        is_clash = typed != stored and typed in _SUFFIXES and stored in _SUFFIXES
        if not is_clash or isinstance(value, bool) or (isinstance(value, int) and pattern % 1):
            return None
        return f"{_literal(pattern, typed)} is not {_literal(pattern, stored)}"
    return next(filter(None, clashes), None)


def _literal(number: float, width: object) -> str:
    return f"{float(number) if width in ('f32', 'f64') else int(number)}{_SUFFIXES[width]}"


def _width(value: Value) -> object:
    """SNBT spells true as a byte, and JSON's larger integers as longs."""
    if isinstance(value, float):
        return "f32" if is_single(value) else "f64"
    if isinstance(value, bool):
        return Byte
    if type(value) is int and not fits(value, 32):
        return Long
    return type(value) if isinstance(value, int) else None


def _bare(item: Value) -> Value:
    return item[""] if is_wrapper(item) else item
