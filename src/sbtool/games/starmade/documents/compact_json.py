"""The layout of StarMade's JSON: a tag or a position stays on one line."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.core.json.layout import iter_laid_out
from sbtool.core.values import Value

_MOST_VALUES_ON_A_LINE = 12


def iter_compact_json(value: Value) -> Iterator[bytes]:
    return iter_laid_out(value, lambda node: _weight(node, levels=3) <= _MOST_VALUES_ON_A_LINE)


def _weight(value: Value, levels: int) -> int:
    """How many values this puts on a line, a run of numbers counting as one."""
    too_many = _MOST_VALUES_ON_A_LINE + 1
    if isinstance(value, Iterator):
        return too_many
    if not isinstance(value, dict | list):
        # A numpy column gets a line to itself.
        return _MOST_VALUES_ON_A_LINE if hasattr(value, "shape") else 1
    if isinstance(value, list) and not (value and isinstance(value[0], dict | list)):
        return 1
    if levels == 0 or len(value) >= too_many:
        return too_many
    members = value.values() if isinstance(value, dict) else value
    # Several tags or records read best one under another.
    if isinstance(value, list) and len(value) > 1 and isinstance(value[0], dict):
        return too_many
    return sum(_weight(member, levels - 1) for member in members)
