"""One operation of an asset's patch: JSON Patch as the engines have it."""

from __future__ import annotations

import re

from sbtool.core import limits
from sbtool.core.json.patch import (
    GrowthLimit,
    PatchError,
    PatchMiss,
    PatchTestFailed,
    PlainTarget,
    Tokens,
    json_equal,
    parse_pointer,
)
from sbtool.core.values import Value
from sbtool.games.starbound.formats.assets.engine import Engine

_NEEDS = {
    "test": "path",
    "remove": "path",
    "add": "value",
    "replace": "value",
    "merge": "value",
    "move": "from",
    "copy": "from",
}
_BAD_ESCAPE = re.compile("~(?![01])")
_LOOSE_INDEX = re.compile(r"\+?0*([0-9]{1,18})")


class _AssetTarget(PlainTarget):
    """An asset that is being patched. Unlike RFC 6901, the game takes `01` and `+1` as indexes of a list."""

    @staticmethod
    def index_in(items: list[Value], token: str, may_append: bool = False) -> int:
        match = _LOOSE_INDEX.fullmatch(token)
        return PlainTarget.index_in(items, match[1] if match else token, may_append)


def apply_operation(document: Value, operation: Value, engine: Engine) -> Value:
    """The changed document, which shares what is untouched. Raises PatchTestFailed or another PatchError."""
    name = _name_of(operation, engine)
    target, path = _AssetTarget(document), _pointer(operation["path"])
    searches = engine.has_extensions and "search" in operation
    if name == "test":
        _test(target, path, operation, searches)
    elif name in ("move", "copy"):
        _transfer(target, path, operation, searches)
    elif not searches:
        _change(target, path, operation)
    elif (index := _search(target.get(path), operation["search"])) is not None:
        _change(target, [*path, str(index)], operation)
    return target.root


def check_form(document: Value, operation: Value, engine: Engine) -> Value:
    """Like `apply_operation`, but changes nothing, and raises only what any document would."""
    if _name_of(operation, engine) in ("move", "copy"):
        _pointer(operation["from"])
    _pointer(operation["path"])
    return document


def merged(base: Value, patch: Value, null_removes: bool) -> Value:
    """Merge objects key by key. A null either removes its key, or leaves the old value."""
    if not (isinstance(base, dict) and isinstance(patch, dict)):
        return base if patch is None else patch
    result = dict(base)
    for key, value in patch.items():
        if value is None and null_removes:
            result.pop(key, None)
        else:
            result[key] = merged(base.get(key), value, null_removes)
    return result


def _name_of(operation: Value, engine: Engine) -> str:
    if not isinstance(operation, dict):
        raise PatchError("an operation must be an object")
    name = operation.get("op")
    if name == "merge" and not engine.has_extensions:
        raise PatchError("only OpenStarbound has merge")
    if not isinstance(name, str) or name not in _NEEDS:
        raise PatchError('"op" must be test, add, remove, replace, move or copy')
    for member in ("path", _NEEDS[name]):
        if member not in operation:
            raise PatchError(f'"{member}" is missing')
    return name


def _pointer(text: Value) -> Tokens:
    tokens = parse_pointer(text)
    if _BAD_ESCAPE.search(text):
        raise PatchError("in a path, ~ must be followed by 0 or 1")
    if len(tokens) > limits.max_depth():
        raise PatchError(limits.too_deep_to_store().problem)
    return tokens


def _test(target: PlainTarget, path: Tokens, test: dict[str, Value], searches: bool) -> None:
    inverse = test.get("inverse")
    if not isinstance(inverse, bool | None):
        raise PatchError('"inverse" must be true or false')
    try:
        found = target.get(path)
    except PatchMiss:
        holds = False
    else:
        if searches:
            holds = _search(found, test["search"]) is not None
        else:
            # Without a value, or with null, it asks only whether the path exists.
            holds = test.get("value") is None or json_equal(found, test["value"])
    if holds == bool(inverse):
        raise PatchTestFailed("the test fails")


def _change(target: PlainTarget, path: Tokens, operation: dict[str, Value]) -> None:
    if operation["op"] == "add":
        _add(target, path, operation["value"])
    elif operation["op"] == "replace":
        target.replace(path, operation["value"])
    elif operation["op"] == "merge":
        target.replace(path, merged(target.get(path), operation["value"], null_removes=False))
    else:
        _remove(target, path)


def _transfer(target: PlainTarget, path: Tokens, operation: dict[str, Value], searches: bool) -> None:
    source = _pointer(operation["from"])
    value = target.get(source)
    if not searches:
        if operation["op"] == "move":
            _remove(target, source)
        _add(target, path, GrowthLimit().admit(path, value))
    elif (index := _search(value, operation["search"])) is not None:
        _add(target, path, GrowthLimit().admit(path, value[index]))
        if operation["op"] == "move":
            # The engine puts back what is left of the list as it was before the move.
            _add(target, source, value[:index] + value[index + 1 :])


def _add(target: PlainTarget, path: Tokens, value: Value) -> None:
    if not path and target.root is not None:
        raise PatchError("nothing can be added in place of the whole asset")
    target.add(path, value, is_own=False)


def _remove(target: PlainTarget, path: Tokens) -> None:
    if path:
        target.remove(path)
    else:
        target.root = None


def _search(items: Value, wanted: Value) -> int | None:
    if not isinstance(items, list):
        raise PatchError('"search" needs a list')
    return next((index for index, item in enumerate(items) if _includes(item, wanted)), None)


def _includes(value: Value, part: Value) -> bool:
    if isinstance(value, dict) and isinstance(part, dict):
        return all(key in value and _includes(value[key], part[key]) for key in part)
    if isinstance(value, list) and isinstance(part, list):
        # Inside lists the engine compares the other way round.
        return all(any(_includes(wanted, item) for item in value) for wanted in part)
    return json_equal(value, part)
