"""Telling why a path selects nothing, and what may have been meant."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sbtool.core.errors import NotFoundError
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value
from sbtool.core.wording import first_few
from sbtool.documents.nodes import Steps, items_of, members_of
from sbtool.documents.paths.parsing import Node, Where

_KEYS_SHOWN = 8


def explain_miss(steps: Steps, value: Value, nodes: Sequence[Node], name: str) -> NotFoundError:
    """Why the first of `nodes` selects nothing in `value`, which is at `steps`."""
    node, place = nodes[0], format_path(steps) if steps else "the root"
    members, items = members_of(value), items_of(value)
    if isinstance(node, Where):
        is_item = steps and isinstance(steps[-1], int)
        what = f"no item of {format_path(steps[:-1])} matches" if is_item else f"{place} does not match"
        return NotFoundError(f"{name}: {what} the pattern", "types must match too: 1 is not 1b")
    if not isinstance(node, str):
        return NotFoundError(f"{name}: {place} has {'no' if items is None else len(items)} items")
    if members is None:
        return NotFoundError(f"{name}: {place} has no keys")
    meant = _one_level_off(value, node, nodes[1:])
    hint = f"did you mean {format_path([*steps, *meant])}?" if meant else _nearest(node, members)
    return NotFoundError(f"{name}: {place} has no key {format_path([node])}", hint)


def _one_level_off(value: Value, missing: str, following: Sequence[Node]) -> Steps:
    """What was meant, if the path lacks a step (`LevelName`) or has one too many (`content.uuid`)."""
    if not isinstance(value, dict):
        return ()
    for key, member in value.items():
        if isinstance(member, dict) and missing in member:
            return str(key), missing
    after = following[0] if following else None
    return (after,) if isinstance(after, str) and after in value else ()


def _nearest(wanted: str, members: Iterable[tuple[str, Value]]) -> str | None:
    import difflib

    keys = {key.casefold(): format_path([key]) for key, _ in members}
    nearest = [keys[key] for key in difflib.get_close_matches(wanted.casefold(), keys)]
    if nearest:
        return f"the nearest {'key is' if len(nearest) == 1 else 'keys are'} {', '.join(nearest)}"
    return f"it has {first_few(list(keys.values()), _KEYS_SHOWN)}" if keys else None
