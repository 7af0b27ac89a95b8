"""Binary layouts that are written down once, and both read and write.

Reading gives builtins and the numbers of `core.values`. Writing takes those or plain JSON, since the layout
knows each width, and raises EncodeError with the path of what does not fit.
"""

from __future__ import annotations

import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping

from sbtool.core.binary import mutf8
from sbtool.core.binary.cursor import Cursor
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect, expect_base64, expect_int, expect_number, expect_object
from sbtool.core.json.write import to_base64
from sbtool.core.values import Byte, Long, Short, Value, pack_f32, pack_f64, unpack_f32, unpack_f64

TRAILING = "trailing"
_MAX_TEXT_BYTES = 0xFFFF
_QUOTED_INTEGER = re.compile(r"-?[0-9]{1,19}")


class Layout(ABC):
    #: The fewest bytes that one value takes, which bounds any count of them.
    min_size = 1

    @abstractmethod
    def read(self, cursor: Cursor, what: str) -> Value:
        """Read one value, which errors call `what`."""

    @abstractmethod
    def write(self, value: Value, out: bytearray) -> None: ...

    @property
    def value_count(self) -> int:
        """Roughly how many values one is made of, for the limit on those."""
        return max(self.min_size // 4, 1)

    def to_bytes(self, value: Value) -> bytes:
        out = bytearray()
        self.write(value, out)
        return bytes(out)


class Integer(Layout):
    def __init__(self, kind: type[int], code: str) -> None:
        self.kind = kind
        self.code = code
        self.min_size = struct.calcsize(f">{code}")
        self._limit = 1 << (8 * self.min_size - 1)

    def read(self, cursor: Cursor, what: str) -> int:
        return self.kind.from_bytes(cursor.take(self.min_size, what), signed=True)

    def write(self, value: Value, out: bytearray) -> None:
        if self.kind is Long and isinstance(value, str) and _QUOTED_INTEGER.fullmatch(value):
            value = int(value)
        out += expect_int(value, -self._limit, self._limit - 1).to_bytes(self.min_size, signed=True)


class Real(Layout):
    def __init__(self, size: int, unpack: Callable[[bytes], float], pack: Callable[[float], bytes]) -> None:
        self.min_size = size
        self._unpack = unpack
        self._pack = pack

    def read(self, cursor: Cursor, what: str) -> float:
        return self._unpack(cursor.take(self.min_size, what))

    def write(self, value: Value, out: bytearray) -> None:
        # JSON tools turn 1.0 into 1.
        out += self._pack(expect_number(value))


I8 = Integer(Byte, "b")
I16 = Integer(Short, "h")
I32 = Integer(int, "i")
I64 = Integer(Long, "q")
F32 = Real(4, unpack_f32, pack_f32)
F64 = Real(8, unpack_f64, pack_f64)


class Flag(Layout):
    """A bool, or the byte itself when it is neither 0 nor 1."""

    def read(self, cursor: Cursor, what: str) -> int:
        number = I8.read(cursor, what)
        return bool(number) if number in (0, 1) else number

    def write(self, value: Value, out: bytearray) -> None:
        I8.write(int(value if isinstance(value, int) else expect(value, bool)), out)


class Text(Layout):
    """Java's `writeUTF`. JSON gives text that is not valid as `{"base64": ...}`."""

    min_size = 2

    def read(self, cursor: Cursor, what: str) -> str:
        return mutf8.decode(cursor.take(int.from_bytes(cursor.take(2, what)), what))

    def write(self, value: Value, out: bytearray) -> None:
        is_raw = isinstance(value, dict) and list(value) == ["base64"]
        raw = expect_base64(value["base64"]) if is_raw else mutf8.encode(expect(value, str))
        if len(raw) > _MAX_TEXT_BYTES:
            raise EncodeError(f"the string takes {len(raw)} bytes, and at most {_MAX_TEXT_BYTES} fit")
        out += len(raw).to_bytes(2) + raw


class Vector(Layout):
    """A fixed run of values, as a list."""

    def __init__(self, *items: Layout) -> None:
        self._items = items
        self.min_size = sum(item.min_size for item in items)

    def read(self, cursor: Cursor, what: str) -> list[Value]:
        return [item.read(cursor, what) for item in self._items]

    def write(self, value: Value, out: bytearray) -> None:
        if len(expect(value, list)) != len(self._items):
            raise EncodeError(f"expected a list of {len(self._items)} items, found {len(value)}")
        for index, item in enumerate(self._items):
            write_inside(index, item, value[index], out)


class Point(Vector):
    """Three integers of one width. Large ships link a million of them, so they are read in one step."""

    def __init__(self, axis: Integer) -> None:
        super().__init__(axis, axis, axis)
        self._kind = axis.kind
        self._unpack = struct.Struct(f">3{axis.code}").unpack

    def read(self, cursor: Cursor, what: str) -> list[Value]:
        return list(map(self._kind, self._unpack(cursor.take(self.min_size, what))))


class PackedPoint(Layout):
    """A position in one i64, as `[x, y, z]`, with the top 16 bits as a fourth item unless they are zero."""

    min_size = 8
    _STORED = Vector(I16, I16, I16, I16)

    def read(self, cursor: Cursor, what: str) -> list[Value]:
        top, z, y, x = self._STORED.read(cursor, what)
        return [x, y, z, top] if top else [x, y, z]

    def write(self, value: Value, out: bytearray) -> None:
        if len(expect(value, list)) not in (3, 4):
            raise EncodeError(f"expected a list of 3 items, found {len(value)}")
        forwards = self._STORED.to_bytes([*value, 0][:4])
        out += forwards[6:] + forwards[4:6] + forwards[2:4] + forwards[:2]


class ListOf(Layout):
    """An i32 count, then that many items."""

    min_size = 4

    def __init__(self, item: Layout) -> None:
        self._item = item

    def read(self, cursor: Cursor, what: str) -> list[Value]:
        return read_items(cursor, self._item, read_count(cursor, self._item.min_size, what), what)

    def write(self, value: Value, out: bytearray) -> None:
        I32.write(len(expect(value, list)), out)
        write_items(self._item, value, out)


class Maybe(Layout):
    """A bool, then the value if it is true. None otherwise."""

    def __init__(self, item: Layout) -> None:
        self._item = item

    def read(self, cursor: Cursor, what: str) -> Value:
        present = I8.read(cursor, what)
        if present not in (0, 1):
            raise cursor.error(cursor.offset - 1, f"the flag before {what} is {present}, not 0 or 1")
        return self._item.read(cursor, what) if present else None

    def write(self, value: Value, out: bytearray) -> None:
        out.append(value is not None)
        if value is not None:
            self._item.write(value, out)


class DictOf(Layout):
    """Named fields in order, as a dict. A field given as None is absent from this version."""

    def __init__(self, **fields: Layout | None) -> None:
        self.fields = {name: field for name, field in fields.items() if field is not None}
        self.min_size = sum(field.min_size for field in self.fields.values())

    def read(self, cursor: Cursor, what: str) -> dict[str, Value]:
        return {name: field.read(cursor, name) for name, field in self.fields.items()}

    def write(self, value: Value, out: bytearray) -> None:
        members = expect_object(value, self.fields)
        for name, field in self.fields.items():
            write_inside(name, field, members[name], out)


class Switch(Layout):
    """A leading field, such as a version, that chooses the layout of the other members of a dict."""

    def __init__(self, key: str, lead: Layout, cases: Mapping[Value, Layout], title: str) -> None:
        self._key = key
        self._lead = lead
        self._cases = cases
        self._title = title
        self.min_size = lead.min_size

    def read(self, cursor: Cursor, what: str) -> dict[str, Value]:
        start = cursor.offset
        choice = self._lead.read(cursor, self._title)
        if choice not in self._cases:
            raise cursor.error(start, self._unknown(choice))
        return {self._key: choice, **self._cases[choice].read(cursor, what)}

    def write(self, value: Value, out: bytearray) -> None:
        choice, others = split_off(value, self._key)
        with at(self._key):
            self._lead.write(choice, out)
            if choice not in self._cases:
                raise EncodeError(self._unknown(choice))
        self._cases[choice].write(others, out)

    def _unknown(self, choice: Value) -> str:
        return f"unknown {self._title} {choice} (sbtool knows {min(self._cases)} to {max(self._cases)})"


class Whole(Layout):
    """A dict that has all the input to itself. Bytes after it are kept under `trailing`, in base64."""

    def __init__(self, content: Layout) -> None:
        self._content = content

    def read(self, cursor: Cursor, what: str) -> Value:
        value = self._content.read(cursor, what)
        if cursor.remaining():
            value[TRAILING] = to_base64(cursor.rest())
        return value

    def write(self, value: Value, out: bytearray) -> None:
        content = dict(expect(value, dict))
        with at(TRAILING):
            trailing = expect_base64(content.pop(TRAILING, ""))
        self._content.write(content, out)
        out += trailing


FLAG = Flag()
TEXT = Text()
POINT16 = Point(I16)
POINT32 = Point(I32)
POINT64 = PackedPoint()
FLOAT3 = Vector(F32, F32, F32)


def read_count(cursor: Cursor, item_size: int, what: str) -> int:
    start = cursor.offset
    return cursor.check_count(I32.read(cursor, what), item_size, what, start)


def read_items(cursor: Cursor, item: Layout, count: int, what: str) -> list[Value]:
    cursor.add_values(count * item.value_count)
    return [item.read(cursor, what) for _ in range(count)]


def write_items(item: Layout, values: Value, out: bytearray) -> None:
    for index, value in enumerate(expect(values, list)):
        write_inside(index, item, value, out)


def write_inside(step: str | int, layout: Layout, value: Value, out: bytearray) -> None:
    """Write a member or an item, adding `step` to the path of any error."""
    try:
        layout.write(value, out)
    except EncodeError as error:
        raise error.inside(step) from None


def split_off(value: Value, key: str) -> tuple[Value, dict[str, Value]]:
    """One member that a dict must have, and a copy of the dict without it."""
    others = dict(expect_object(value, [key], expect(value, dict)))
    return others.pop(key), others
