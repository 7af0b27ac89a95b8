"""JSON Patch (RFC 6902), on plain values or on any tree that can follow JSON Pointers (RFC 6901)."""

from __future__ import annotations

import copy
import operator
import re
from typing import Protocol

from sbtool.core import limits
from sbtool.core.errors import EXIT_NO, SbtoolError
from sbtool.core.text_limits import levels, max_json_depth
from sbtool.core.values import Value

#: A pointer's keys and indexes, still as text.
Tokens = list[str]

_NEEDS = {
    "add": "value",
    "replace": "value",
    "test": "value",
    "move": "from",
    "copy": "from",
    "remove": "path",
}
# A long string or array counts as many values.
_ITEMS_PER_VALUE = 16
_INDEX = re.compile(r"0|[1-9][0-9]{0,17}")


class PatchError(SbtoolError):
    """The patch is malformed, or does not fit the document."""


class PatchMiss(PatchError):
    exit_code = EXIT_NO


class PatchTestFailed(PatchError):
    exit_code = EXIT_NO


class Patchable(Protocol):
    """A tree that a patch can be applied to. It changes no value in place, so copies share all."""

    def get(self, path: Tokens) -> Value: ...

    def plain(self, value: Value) -> Value:
        """A value from `get` as JSON has it."""

    def add(self, path: Tokens, value: Value, is_own: bool) -> None:
        """Add a value. `is_own` says that the value came from `get`, and not from the patch."""

    def replace(self, path: Tokens, value: Value) -> None: ...

    def remove(self, path: Tokens) -> None: ...


def apply_operations(target: Patchable, operations: Value) -> None:
    if not isinstance(operations, list):
        raise PatchError("a patch is a list of operations")
    growth = GrowthLimit()
    for number, operation in enumerate(operations, 1):
        try:
            _apply(target, operation, growth)
        except PatchError as error:
            raise type(error)(f"operation {number}: {error}", error.hint) from None


def parse_pointer(pointer: Value) -> Tokens:
    if not isinstance(pointer, str) or pointer[:1] not in ("", "/"):
        raise PatchError(f"{pointer!r} is no JSON Pointer", 'a pointer looks like "/identity/name"')
    if re.search("~(?![01])", pointer):
        raise PatchError(f"{pointer!r} is no JSON Pointer", "in a name, write ~0 for ~ and ~1 for /")
    return [token.replace("~1", "/").replace("~0", "~") for token in pointer.split("/")[1:]]


def list_index(token: str, size: int, may_append: bool = False) -> int:
    if may_append and token in ("-", str(size)):
        return size
    if _INDEX.fullmatch(token) and int(token) < size:
        return int(token)
    raise PatchMiss(f"no item {token} in a list of {size}")


def json_equal(first: Value, second: Value) -> bool:
    """Equality as JSON sees it: 1 is 1.0, but not true."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(json_equal(first[key], second[key]) for key in first)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(json_equal, first, second))
    return isinstance(first, bool) == isinstance(second, bool) and bool(first == second)


class GrowthLimit:
    """Limits what a patch adds. Forty copies of the root into itself would make a trillion values."""

    def __init__(self) -> None:
        self._values_left = limits.max_values()

    def admit(self, path: Tokens, value: Value) -> Value:
        for depth, level in enumerate(levels(value), len(path)):
            self._values_left -= len(level) + sum(map(operator.length_hint, level)) // _ITEMS_PER_VALUE
            if self._values_left < 0:
                problem = f"the patch adds more than {limits.max_values():,} values"
                raise PatchError(problem, "if it is meant to, raise SBTOOL_MAX_VALUES")
            if depth > max_json_depth():
                error = limits.too_deep_to_store()
                raise PatchError(error.problem, error.hint)
        return value


def _apply(target: Patchable, operation: Value, growth: GrowthLimit) -> None:
    name = operation.get("op") if isinstance(operation, dict) else None
    if not isinstance(name, str) or name not in _NEEDS:
        raise PatchError(f'"op" must be one of {", ".join(_NEEDS)}')
    for member in ("path", _NEEDS[name]):
        if member not in operation:
            raise PatchError(f'{name} needs "{member}"')
    path = parse_pointer(operation["path"])
    if name == "add":
        target.add(path, growth.admit(path, operation["value"]), is_own=False)
    elif name == "replace":
        target.replace(path, growth.admit(path, operation["value"]))
    elif name == "remove":
        target.remove(path)
    elif name != "test":
        source = parse_pointer(operation["from"])
        value = growth.admit(path, target.get(source))
        if name == "move":
            _take_away(target, source, path)
        target.add(path, value, is_own=True)
    elif not json_equal(target.plain(target.get(path)), operation["value"]):
        raise PatchTestFailed(f"the test of {operation['path']} fails")


def _take_away(target: Patchable, source: Tokens, path: Tokens) -> None:
    if len(path) > len(source) and path[: len(source)] == source:
        raise PatchError("a value cannot move into itself")
    target.remove(source)


class PlainTarget:
    def __init__(self, root: Value) -> None:
        self.root = root

    def get(self, path: Tokens) -> Value:
        value = self.root
        for token in path:
            value = value[self._key(value, token)]
        return value

    def plain(self, value: Value) -> Value:
        return value

    def add(self, path: Tokens, value: Value, is_own: bool) -> None:
        parent = self._own(path[:-1]) if path else None
        if isinstance(parent, list):
            parent.insert(self.index_in(parent, path[-1], may_append=True), value)
        elif isinstance(parent, dict):
            parent[path[-1]] = value
        else:
            self.replace(path, value)

    def replace(self, path: Tokens, value: Value) -> None:
        if path:
            parent = self._own(path[:-1])
            parent[self._key(parent, path[-1])] = value
        else:
            self.root = value

    def remove(self, path: Tokens) -> None:
        if not path:
            raise PatchError("the whole document cannot be removed")
        parent = self._own(path[:-1])
        del parent[self._key(parent, path[-1])]

    def _own(self, path: Tokens) -> Value:
        """The value at `path`, after it and each container above it is replaced by a shallow copy."""
        self.root = value = copy.copy(self.root)
        for token in path:
            parent, key = value, self._key(value, token)
            parent[key] = value = copy.copy(parent[key])
        return value

    @staticmethod
    def index_in(items: list[Value], token: str, may_append: bool = False) -> int:
        return list_index(token, len(items), may_append)

    def _key(self, container: Value, token: str) -> str | int:
        if isinstance(container, list):
            return self.index_in(container, token)
        if not isinstance(container, dict) or token not in container:
            raise PatchMiss(f"no key {token!r}")
        return token
