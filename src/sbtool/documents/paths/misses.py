"""Telling why a path selects nothing, and what may have been meant."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sbtool.core.errors import NotFoundError
from sbtool.core.pathtext import format_key, format_path
from sbtool.core.values import Value
from sbtool.core.wording import count_text, first_few
from sbtool.documents.nodes import ABSENT, LazyMap, Steps, child_of, items_of, members_of
from sbtool.documents.paths.parsing import AnyMember, Node, Test, Where

_KEYS_SHOWN = 8
_TEXTS_COMPARED = 2000


class Attempts:
    """Where one node of a path was tried, since wildcards before it lead to many places."""

    def __init__(self) -> None:
        self.places = 0
        self.texts: set[str] = set()
        self._last: Steps | None = None

    def add(self, node: Node, steps: Steps, value: Value) -> None:
        is_item = bool(steps) and isinstance(steps[-1], int)
        # A miss among the items of a list is told of the list.
        place = steps[:-1] if isinstance(node, Test) or (is_item and isinstance(node, Where)) else steps
        self.places += place != self._last
        self._last = place
        if isinstance(value, str) and len(self.texts) < _TEXTS_COMPARED:
            self.texts.add(value)


def explain_miss(
    steps: Steps, value: Value, nodes: Sequence[Node], name: str, tried: Attempts | None = None
) -> NotFoundError:
    """Why the first of `nodes` selects nothing. It was first tried on `value`, which is at `steps`."""
    miss = _explain_first(steps, value, nodes, name)
    if tried is None:
        return miss
    hint = miss.hint or _nearest_text(nodes[0], tried.texts)
    if tried.places <= 1:
        return NotFoundError(str(miss), hint)
    return NotFoundError(
        f"{miss}; the path also fails in {count_text(tried.places - 1, 'other place')}", hint
    )


def _nearest_text(node: Node, texts: set[str]) -> str | None:
    import difflib

    if not (isinstance(node, Test) and node.operator == "==" and isinstance(node.operand, str)) or node.path:
        return None
    nearest = difflib.get_close_matches(node.operand, sorted(texts))
    return f"the nearest {'is' if len(nearest) == 1 else 'are'} {', '.join(nearest)}" if nearest else None


def _explain_first(steps: Steps, value: Value, nodes: Sequence[Node], name: str) -> NotFoundError:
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
        if isinstance(value, LazyMap) and isinstance(node, int):
            examples = (f", as in {format_path([*steps, key])}" for key, _ in value.items())
            how = f"its parts have names{next(examples, '')}; [] is all of them"
        return NotFoundError(f"{name}: {place} has {'no' if items is None else len(items)} items", how)
    if members is None:
        return NotFoundError(f"{name}: {place} has no keys")
    meant = _one_level_off(value, node, nodes[1:])
    # A key such as -2,32 says little without the path of its lazy map.
    above = steps if isinstance(value, LazyMap) else ()
    hint = f"did you mean {format_path([*steps, *meant])}?" if meant else _nearest(node, members, above)
    return NotFoundError(f"{name}: {place} has no key {format_key(node)}", hint)


def explain_deep_miss(start: Steps, node: Node, name: str) -> NotFoundError:
    """Why `node` selects nothing at any depth below `start`."""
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
    """A hint for a test that nothing passes, judged by the first value that was tested."""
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
        if isinstance(member, dict | LazyMap) and child_of(member, missing) is not ABSENT:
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
