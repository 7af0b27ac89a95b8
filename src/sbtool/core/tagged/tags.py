"""The tag types, and the values that stand for them.

Compound is dict, List is list, Int is int, Double is float and String is str. `sbtool.core.values` has the
other numbers, and this module the rest.
"""

from __future__ import annotations

import array
import sys
from collections.abc import Iterable, Sequence
from typing import Self

from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect_int, kind_of
from sbtool.core.values import Byte, Float, Long, NonFinite, PackedArray, Short, Value

END = 0
BYTE = 1
SHORT = 2
INT = 3
LONG = 4
FLOAT = 5
DOUBLE = 6
BYTE_ARRAY = 7
STRING = 8
LIST = 9
COMPOUND = 10
INT_ARRAY = 11
LONG_ARRAY = 12

#: By tag id.
NAMES = (
    "end", "byte", "short", "int", "long", "float", "double",
    "byte_array", "string", "list", "compound", "int_array", "long_array",
)  # fmt: skip
INTEGER_BITS = {BYTE: 8, SHORT: 16, INT: 32, LONG: 64}
INTEGER_TYPES: dict[int, type[int]] = {BYTE: Byte, SHORT: Short, INT: int, LONG: Long}
#: The tag of each array's elements.
ELEMENT_TAGS = {BYTE_ARRAY: BYTE, INT_ARRAY: INT, LONG_ARRAY: LONG}

_TYPE_CODES = {BYTE_ARRAY: "b", INT_ARRAY: "i", LONG_ARRAY: "q"}
_NATIVE_LITTLE = sys.byteorder == "little"


class Array(PackedArray):
    """A Byte_Array, Int_Array or Long_Array, kept as fixed-width bytes. Never changed in place."""

    __slots__ = ("_data", "_size", "_start", "little_endian", "tag")

    def __init__(
        self, tag: int, stored: bytes, little_endian: bool = False, start: int = 0, size: int = -1
    ) -> None:
        """With a `size`, the array is that many bytes of `stored` from `start`, which saves a copy."""
        self.tag = tag
        self.little_endian = little_endian
        self._data = stored
        self._start = start
        self._size = len(stored) if size < 0 else size

    @property
    def stored(self) -> bytes:
        return self._data[self._start : self._start + self._size]

    @classmethod
    def of(cls, tag: int, numbers: Sequence[int]) -> Array:
        """An array of `numbers`. Raises EncodeError for an element that does not fit."""
        try:
            return cls(tag, array.array(_TYPE_CODES[tag], numbers).tobytes(), _NATIVE_LITTLE)
        except (OverflowError, TypeError):
            for index, number in enumerate(numbers):
                with at(index):
                    integer(ELEMENT_TAGS[tag], number)
            raise

    @property
    def element_type(self) -> type[int]:
        return INTEGER_TYPES[ELEMENT_TAGS[self.tag]]

    def with_elements(self, elements: Sequence[int]) -> Array:
        return Array.of(self.tag, elements)

    def ordered(self, little_endian: bool) -> bytes:
        """The elements' bytes in the given order."""
        if little_endian == self.little_endian or self.tag == BYTE_ARRAY:
            return self.stored
        numbers = array.array(_TYPE_CODES[self.tag], self.stored)
        numbers.byteswap()
        return numbers.tobytes()

    def tolist(self) -> list[int]:
        return array.array(_TYPE_CODES[self.tag], self.ordered(_NATIVE_LITTLE)).tolist()

    def between(self, start: int, stop: int) -> list[int]:
        width = INTEGER_BITS[ELEMENT_TAGS[self.tag]] // 8
        first, end = min(start * width, self._size), min(stop * width, self._size)
        return Array(
            self.tag, self._data[self._start + first : self._start + end], self.little_endian
        ).tolist()

    def to_json(self) -> list[int]:
        return self.tolist()

    def __len__(self) -> int:
        return self._size * 8 // INTEGER_BITS[ELEMENT_TAGS[self.tag]]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Array):
            return NotImplemented
        return self.tag == other.tag and self.stored == other.ordered(self.little_endian)

    def __reduce__(self) -> tuple[object, ...]:
        return Array, (self.tag, self.stored, self.little_endian)

    def __repr__(self) -> str:
        return f"Array.of({NAMES[self.tag].upper()}, {self.tolist()})"


class EmptyList(list[Value]):
    """A list that was stored empty, with an element type other than End. Items, once added, overrule it."""

    __slots__ = ("element_tag",)

    def __init__(self, element_tag: int) -> None:
        self.element_tag = element_tag


class ShadowedKey(str):
    """A key that comes again later in its compound. It equals no plain string, so the last one wins."""

    #: The key as it was read.
    key: str
    #: How many times the same key came before.
    rank: int

    def __new__(cls, key: str, rank: int) -> Self:
        self = super().__new__(cls, key)
        self.key = key
        self.rank = rank
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ShadowedKey) and (self.key, self.rank) == (other.key, other.rank)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.key, self.rank))

    def __reduce__(self) -> tuple[object, ...]:
        return ShadowedKey, (self.key, self.rank)


#: The types whose tag does not depend on the value.
TAGS_BY_TYPE: dict[type, int] = {
    bool: BYTE,
    Byte: BYTE,
    Short: SHORT,
    Long: LONG,
    int: INT,
    Float: FLOAT,
    float: DOUBLE,
    str: STRING,
    list: LIST,
    EmptyList: LIST,
    dict: COMPOUND,
}


def tag_of(value: Value) -> int:
    """The id of the tag that stores `value`. Raises EncodeError if there is none."""
    tag = TAGS_BY_TYPE.get(type(value))
    if tag is not None:
        return tag
    if isinstance(value, Array):
        return value.tag
    if isinstance(value, NonFinite):
        return FLOAT if len(value.stored) == 4 else DOUBLE
    for kind, tag in TAGS_BY_TYPE.items():
        if isinstance(value, kind):
            return tag
    raise EncodeError(f"NBT cannot store {kind_of(value)}")


def element_tag_of(items: list[Value]) -> int:
    if items:
        return tag_of(items[0])
    return items.element_tag if isinstance(items, EmptyList) else END


def integer(tag: int, number: Value) -> int:
    """`number` as the value of an integer tag. Raises EncodeError if it does not fit."""
    half = 1 << (INTEGER_BITS[tag] - 1)
    return INTEGER_TYPES[tag](expect_int(number, -half, half - 1))


def compound_of(entries: Iterable[tuple[str, Value]]) -> dict[str, Value]:
    """A compound that keeps every entry in its place, even where keys repeat."""
    pairs = [(stored_key(key), value) for key, value in entries]
    last = {key: index for index, (key, _) in enumerate(pairs)}
    ranks: dict[str, int] = {}
    compound: dict[str, Value] = {}
    for index, (key, value) in enumerate(pairs):
        rank = ranks[key] = ranks.get(key, -1) + 1
        compound[key if last[key] == index else ShadowedKey(key, rank)] = value
    return compound


def stored_key(key: str) -> str:
    return key.key if isinstance(key, ShadowedKey) else key


def children_of(container: dict[str, Value] | list[Value]) -> Iterable[tuple[Value, Value]]:
    """Each key or index, with its value."""
    return container.items() if isinstance(container, dict) else enumerate(container)


def count_tags(value: Value) -> int:
    """Count the tags in a value. An array counts as one."""
    count = 1
    containers = [value] if isinstance(value, dict | list) else []
    while containers:
        container = containers.pop()
        count += len(container)
        children = container.values() if isinstance(container, dict) else container
        containers += [child for child in children if type(child) in (dict, list, EmptyList)]
    return count
