"""The conditions in a path: SNBT patterns, in which types must match, and comparisons, in which not."""

from __future__ import annotations

from sbtool.core.tagged.mixed_lists import unwrap
from sbtool.core.values import Byte, Float, Long, Short, Value
from sbtool.documents.nodes import items_of
from sbtool.documents.value_types import fits, is_number, is_single

_SUFFIXES: dict[object, str] = {Byte: "b", Short: "s", int: "", Long: "L", "f32": "f", "f64": ""}


def matches_pattern(value: Value, pattern: Value) -> bool:
    """Match a compound by the pattern's keys, a list by its items in any order, others by type and value."""
    if isinstance(pattern, dict):
        return isinstance(value, dict) and all(
            key in value and matches_pattern(value[key], wanted) for key, wanted in pattern.items()
        )
    if isinstance(pattern, list):
        if not isinstance(value, list) or (value and not pattern):
            return False
        items = list(map(unwrap, value))
        return all(any(matches_pattern(item, unwrap(wanted)) for item in items) for wanted in pattern)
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
    """The type that a number has in SNBT, where true is a byte and JSON's larger integers are longs."""
    if isinstance(value, float):
        return "f32" if is_single(value) else "f64"
    if isinstance(value, bool):
        return Byte
    if type(value) is int and not fits(value, 32):
        return Long
    return type(value) if isinstance(value, int) else None


def holds(value: Value, operator: str, operand: Value) -> bool:
    if operator in ("==", "!="):
        return _equal(value, operand) == (operator == "==")
    are_texts = isinstance(value, str) and isinstance(operand, str)
    if not (are_texts or (is_number(value) and is_number(operand))):
        return False
    if _equal(value, operand):
        return operator.endswith("=")
    return bool(value < operand if operator.startswith("<") else value > operand)


def _equal(value: Value, operand: Value) -> bool:
    if is_number(value) and is_number(operand):
        # A 32-bit float is also the number that `get` prints for it.
        return bool(value == operand or _as_printed(value) == _as_printed(operand))
    if isinstance(value, dict) and isinstance(operand, dict):
        return value.keys() == operand.keys() and all(_equal(value[key], operand[key]) for key in operand)
    if (wanted := items_of(operand)) is not None:
        items = items_of(value)
        return items is not None and len(items) == len(wanted) and all(map(_equal, items, wanted))
    if isinstance(value, bool) or isinstance(operand, bool):
        # Where there are no booleans, bytes stand in for them.
        return isinstance(value, bool | Byte) and isinstance(operand, bool | Byte) and value == operand
    return bool(value == operand)


def _as_printed(number: float) -> float:
    return number.shortest() if isinstance(number, Float) else number
