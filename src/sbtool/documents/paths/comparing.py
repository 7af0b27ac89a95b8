"""The comparisons of `[?PATH OP VALUE]`, in which the type of a number makes no difference."""

from __future__ import annotations

from sbtool.core.values import Byte, Float, Value
from sbtool.documents.nodes import items_of


def holds(value: Value, operator: str, operand: Value) -> bool:
    if operator in ("==", "!="):
        return _equal(value, operand) == (operator == "==")
    are_texts = isinstance(value, str) and isinstance(operand, str)
    if not (are_texts or (_is_number(value) and _is_number(operand))):
        return False
    if _equal(value, operand):
        return operator.endswith("=")
    return bool(value < operand if operator.startswith("<") else value > operand)


def _equal(value: Value, operand: Value) -> bool:
    if _is_number(value) and _is_number(operand):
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


def _is_number(value: Value) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _as_printed(number: float) -> float:
    return number.shortest() if isinstance(number, Float) else number
