"""Telling why a path selects nothing, and what may have been meant."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sbtool.core.errors import NotFoundError
from sbtool.core.pathtext import format_key, format_path
from sbtool.core.values import Value
from sbtool.core.wording import first_few
from sbtool.documents.nodes import Shelf, Steps, items_of, members_of
from sbtool.documents.paths.parsing import AnyMember, Node, Test, Where

_KEYS_SHOWN = 8


def explain_miss(steps: Steps, value: Value, nodes: Sequence[Node], name: str) -> NotFoundError:
    """Why the first of `nodes` selects nothing in `value`, which is at `steps`."""
    node, place = nodes[0], _place(steps)
    members, items = members_of(value), items_of(value)
    if isinstance(node, Test):
        return NotFoundError(
            f"{name}: nothing in {_place(steps[:-1])} matches {node.text}", _why_not(value, node)
        )
    if isinstance(node, Where):
        is_item = steps and isinstance(steps[-1], int)
        what = f"no item of {format_path(steps[:-1])} matches" if is_item else f"{place} does not match"
        return NotFoundError(f"{name}: {what} the pattern")
    if isinstance(node, AnyMember):
        return NotFoundError(f"{name}: {place} has nothing in it")
    if not isinstance(node, str):
        how = 'it has keys: write .* for all of them, or ."NAME" for one' if isinstance(value, dict) else None
        return NotFoundError(f"{name}: {place} has {'no' if items is None else len(items)} items", how)
    if members is None:
        return NotFoundError(f"{name}: {place} has no keys")
    meant = _one_level_off(value, node, nodes[1:])
    # The name of a part, such as -2,32, says little without its shelf.
    above = steps if isinstance(value, Shelf) else ()
    hint = f"did you mean {format_path([*steps, *meant])}?" if meant else _nearest(node, members, above)
    return NotFoundError(f"{name}: {place} has no key {format_key(node)}", hint)


def explain_deep_miss(start: Steps, node: Node, name: str) -> NotFoundError:
    """For a `node` that selects nothing at any depth below `start`."""
    if isinstance(node, str):
        hint = "`sbtool find` with --keys and -i searches for a part of a name"
        return NotFoundError(
            f"{name}: there is no key {format_key(node)} anywhere below {_place(start)}", hint
        )
    wanted = node.text if isinstance(node, Test) else "the pattern" if isinstance(node, Where) else "the path"
    return NotFoundError(f"{name}: nothing below {_place(start)} matches {wanted}")


def _place(steps: Steps) -> str:
    return format_path(steps) if steps else "the root"


def _why_not(first: Value, test: Test) -> str | None:
    """Judged by the first value that was tested."""
    key = test.path[0] if test.path else None
    if not (isinstance(key, str) and isinstance(first, dict)) or key in first:
        return None
    if meant := _one_level_off(first, key, test.path[1:]):
        return f"did you mean {format_path(meant)}?"
    return _nearest(key, members_of(first) or (), ())


def _one_level_off(value: Value, missing: str, following: Sequence[Node]) -> Steps:
    """What was meant, if the path lacks a step (`LevelName`) or has one too many (`content.uuid`)."""
    if not isinstance(value, dict):
        return ()
    for key, member in value.items():
        if isinstance(member, dict) and missing in member:
            return str(key), missing
    after = following[0] if following else None
    return (after,) if isinstance(after, str) and after in value else ()


def _nearest(wanted: str, members: Iterable[tuple[str, Value]], above: Steps) -> str | None:
    import difflib

    keys = {key.casefold(): format_path([*above, key]) if above else format_key(key) for key, _ in members}
    nearest = [keys[key] for key in difflib.get_close_matches(wanted.casefold(), keys)]
    if nearest:
        return f"the nearest {'key is' if len(nearest) == 1 else 'keys are'} {', '.join(nearest)}"
    return f"it has {first_few(list(keys.values()), _KEYS_SHOWN)}" if keys else None
