"""Taking typed fields out of JSON that a user may have edited."""

from __future__ import annotations

import binascii
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from sbtool.core.errors import EncodeError
from sbtool.core.values import Value

T = TypeVar("T")
U32_MAX = 0xFFFFFFFF

_KINDS: dict[type, str] = {
    bool: "true or false",
    int: "an integer",
    float: "a float",
    str: "a string",
    list: "a list",
    dict: "an object",
    type(None): "null",
}


def kind_of(value: Value) -> str:
    return next((name for kind, name in _KINDS.items() if isinstance(value, kind)), type(value).__name__)


def expect(value: Value, kind: type[T]) -> T:
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise EncodeError(f"expected {_KINDS[kind]}, found {kind_of(value)}")
    return value


def expect_int(value: Value, low: int, high: int) -> int:
    """An integer from `low` to `high`, both included."""
    if not low <= expect(value, int) <= high:
        raise EncodeError(f"{value} is outside {low} to {high}")
    return int(value)


def expect_number(value: Value) -> float:
    """A float, or an integer in its place: jq prints `600.0` as `600`."""
    return value if type(value) is int else expect(value, float)


def expect_base64(value: Value) -> bytes:
    try:
        return binascii.a2b_base64(expect(value, str), strict_mode=True)
    except ValueError:
        raise EncodeError("not valid base64") from None


def expect_hex(value: Value) -> bytes:
    try:
        return bytes.fromhex(expect(value, str))
    except ValueError:
        raise EncodeError("not valid hex") from None


def expect_choice(value: Value, choices: Collection[str]) -> str:
    if expect(value, str) not in choices:
        raise EncodeError(f'"{value}" is not one of {", ".join(choices)}')
    return str(value)


def expect_items(value: Value) -> Iterable[Value]:
    """A list, or the iterator that `stream.iter_members` gives in its place."""
    return value if isinstance(value, Iterator) else expect(value, list)


def convert_items(value: Value, convert: Callable[[Value], T]) -> list[T]:
    """Each item of a list through `convert`, with its index in the path of any error."""
    converted = []
    for index, item in enumerate(expect(value, list)):
        with at(index):
            converted.append(convert(item))
    return converted


def optional_bytes(members: dict[str, Value], key: str) -> bytes:
    """A member in base64, which is empty if it is missing."""
    with at(key):
        return expect_base64(members.get(key, ""))


def expect_object(
    value: Value, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Value]:
    """An object with these keys and no others, since a misspelt key must not be dropped silently."""
    members = expect(value, dict)
    for key in required:
        if key not in members:
            raise EncodeError(f'the key "{key}" is missing')
    for key in members:
        if key not in required and key not in optional:
            raise EncodeError(
                f'unknown key "{key}"', f"the keys here are {', '.join([*required, *optional])}"
            )
    return members


class at:
    """Add these steps to the path of any EncodeError raised inside. A class is quicker than a generator."""

    __slots__ = ("_steps",)

    def __init__(self, *steps: str | int) -> None:
        self._steps = steps

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, EncodeError):
            raise error.inside(*self._steps) from None


@contextmanager
def read_from(name: str) -> Iterator[None]:
    """Turn an EncodeError raised inside into an error about the file `name`."""
    try:
        yield
    except EncodeError as error:
        raise error.in_file(name) from None
