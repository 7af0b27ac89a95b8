"""The nineteen types of tag, and the Python values that stand for them.

A STRUCT is a dict in stored order. A child's key is its name if no sibling shares it, and otherwise its
place: `#0`, `#5`. The game picks fields by place, so removing a child shifts the meaning of those after it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sbtool.core.binary.cursor import Cursor
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import kind_of
from sbtool.core.values import BYTES, Byte, Float, Long, NonFinite, Short, Value
from sbtool.games.starmade.formats import factories
from sbtool.games.starmade.formats.layout import (
    F32,
    F64,
    FLOAT3,
    I8,
    I16,
    I32,
    I64,
    POINT32,
    TEXT,
    Layout,
    ListOf,
    Point,
    Vector,
    read_count,
)

_PLACE = re.compile(r"#[0-9]+")


class ByteArray(list[Value]):
    @classmethod
    def from_bytes(cls, data: bytes) -> ByteArray:
        return cls(map(BYTES.__getitem__, data))


class Vector3f(list[Value]): ...


class Vector3i(list[Value]): ...


class Vector3b(list[Value]): ...


class Vector4f(list[Value]): ...


class Matrix3f(list[Value]): ...


class Matrix4f(list[Value]): ...


class Serializable(dict[str, Value]):
    """`factory`, and the fields of that factory's body."""


class TagList(list[Value]):
    """A LIST, which has a type of item even when it is empty."""

    def __init__(self, item_code: int, items: Iterable[Value] = ()) -> None:
        super().__init__(items)
        self.item_code = item_code


class PlaceKey(str):
    """The key, such as `#5`, of a child whose `name` cannot be its key."""

    name: str


class TagType(NamedTuple):
    code: int
    name: str
    #: The class of its values.
    kind: type
    #: None for the types that hold other tags, or nothing.
    layout: Layout | None = None

    def read(self, cursor: Cursor) -> Value:
        """Read the payload of a type that has a layout."""
        assert self.layout is not None
        value = self.layout.read(cursor, self.name)
        return self.kind(value) if type(value) in (list, dict) else value


class _Bytes(ListOf):
    def read(self, cursor: Cursor, what: str) -> ByteArray:
        return ByteArray.from_bytes(cursor.take(cursor.add_values(read_count(cursor, 1, what))))


#: In the order of their codes.
TYPES = (
    FINISH := TagType(0, "finish", type(...)),
    TagType(1, "byte", Byte, I8),
    TagType(2, "short", Short, I16),
    TagType(3, "int", int, I32),
    TagType(4, "long", Long, I64),
    FLOAT := TagType(5, "float", Float, F32),
    DOUBLE := TagType(6, "double", float, F64),
    BYTE_ARRAY := TagType(7, "byte_array", ByteArray, _Bytes(I8)),
    STRING := TagType(8, "string", str, TEXT),
    TagType(9, "vector3f", Vector3f, FLOAT3),
    TagType(10, "vector3i", Vector3i, POINT32),
    TagType(11, "vector3b", Vector3b, Point(I8)),
    LIST := TagType(12, "list", list),
    STRUCT := TagType(13, "struct", dict),
    TagType(14, "serializable", Serializable, factories.SERIALIZABLE),
    TagType(15, "vector4f", Vector4f, Vector(*[F32] * 4)),
    TagType(16, "matrix4f", Matrix4f, Vector(*[F32] * 16)),
    NOTHING := TagType(17, "nothing", type(None)),
    TagType(18, "matrix3f", Matrix3f, Vector(*[F32] * 9)),
)
_BY_KIND = {tag_type.kind: tag_type for tag_type in TYPES[1:]}


def type_of(value: Value) -> TagType:
    if isinstance(value, NonFinite):
        return FLOAT if len(value.stored) == 4 else DOUBLE
    if not isinstance(value, bool):
        for kind in type(value).__mro__:
            if kind in _BY_KIND:
                return _BY_KIND[kind]
    raise EncodeError(f"no type of tag holds {kind_of(value)}")


def item_type_of(items: list[Value]) -> TagType:
    """The type of a LIST's items. A plain list takes it from the first."""
    if isinstance(items, TagList):
        return TYPES[items.item_code]
    return type_of(items[0]) if items else STRUCT


def make_struct(children: Sequence[tuple[str | None, Value]]) -> dict[str, Value]:
    """A STRUCT from its children's names (None for the anonymous) and values."""
    uses = Counter(name for name, _ in children)
    struct = {}
    for place, (name, value) in enumerate(children):
        if name is None:
            struct[f"#{place}"] = value
        elif uses[name] == 1 and not _PLACE.fullmatch(name):
            struct[name] = value
        else:
            key = PlaceKey(f"#{place}")
            key.name = name
            struct[key] = value
    return struct


def name_of(key: str) -> str | None:
    """The stored name of the child with this key, or None if it is anonymous."""
    if isinstance(key, PlaceKey):
        return key.name
    return None if _PLACE.fullmatch(key) else key


def count_tags(value: Value) -> int:
    """The tag itself, and every STRUCT child and LIST item below it."""
    tag_type = type_of(value)
    if tag_type is not STRUCT and tag_type is not LIST:
        return 1
    return 1 + sum(map(count_tags, value.values() if tag_type is STRUCT else value))
