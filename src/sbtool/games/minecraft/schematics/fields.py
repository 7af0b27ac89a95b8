"""Taking values of known types from a schematic's tags, with errors that say where."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from sbtool.core import limits
from sbtool.core.errors import FormatError, LimitError
from sbtool.core.pathtext import format_path
from sbtool.core.tagged.tags import BYTE_ARRAY, Array
from sbtool.core.values import Value
from sbtool.games.minecraft.schematics.model import Compound, Indexes, Point

T = TypeVar("T")

_KIND_NAMES = {dict: "a compound", list: "a list", int: "a whole number", str: "a string", Array: "an array"}
_FARTHEST = 1 << 31
_BYTES_PER_CELL = 2


class Fields:
    """A compound, with its place in its file."""

    def __init__(self, tags: Compound, file_name: str, path: tuple[str | int, ...] = ()) -> None:
        self.tags = tags
        self.file_name = file_name
        self.path = path

    def error(self, key: str, problem: str) -> FormatError:
        return FormatError(self.file_name, None, f"{format_path([*self.path, key])}: {problem}")

    def need(self, key: str, kind: type[T]) -> T:
        value = self.tags.get(key)
        if not isinstance(value, kind):
            raise self.error(key, "is missing" if value is None else f"is not {_KIND_NAMES[kind]}")
        return value

    def get(self, key: str, kind: type[T]) -> T | None:
        """An optional value. One of another type counts as none."""
        value = self.tags.get(key)
        return value if isinstance(value, kind) else None

    def text(self, key: str) -> str:
        return self.get(key, str) or ""

    def child(self, key: str) -> Fields:
        return Fields(self.need(key, dict), self.file_name, (*self.path, key))

    def optional_child(self, key: str) -> Fields:
        return Fields(self.get(key, dict) or {}, self.file_name, (*self.path, key))

    def children(self, key: str) -> Iterator[Fields]:
        """The compounds of a list, which may be absent."""
        for index, item in enumerate(self.need(key, list) if key in self.tags else ()):
            if not isinstance(item, dict):
                raise self.error(key, "is not a list of compounds")
            yield Fields(item, self.file_name, (*self.path, key, index))

    def byte_array(self, key: str) -> bytes:
        array = self.need(key, Array)
        if array.tag != BYTE_ARRAY:
            raise self.error(key, "is not a byte array")
        return array.stored

    def xyz(self) -> Point:
        return self.need("x", int), self.need("y", int), self.need("z", int)

    def point(self, key: str) -> Point:
        point = as_point(self.tags.get(key))
        if point is None:
            raise self.error(key, "is not three whole numbers")
        return point

    def position(self, key: str) -> tuple[float, float, float]:
        numbers = self.need(key, list)
        if len(numbers) != 3 or not all(isinstance(n, int | float) and abs(n) < _FARTHEST for n in numbers):
            raise self.error(key, "is not a position")
        return float(numbers[0]), float(numbers[1]), float(numbers[2])

    def sides(self) -> Point:
        """`Width`, `Height` and `Length`, which are unsigned though a Short is not."""
        x, y, z = (self.need(side, int) & 0xFFFF for side in ("Width", "Height", "Length"))
        return x, y, z

    def without(self, *keys: str) -> Compound:
        return {key: value for key, value in self.tags.items() if key not in keys}

    def check_indexes(self, key: str, indexes: Indexes, palette_length: int) -> None:
        if indexes.size and (largest := int(indexes.max())) >= palette_length:
            raise self.error(key, f"has index {largest}, and the palette has {palette_length} entries")


def as_point(value: Value) -> Point | None:
    numbers: Any = value.tolist() if isinstance(value, Array) and len(value) == 3 else value
    if isinstance(numbers, list) and len(numbers) == 3 and all(isinstance(n, int) for n in numbers):
        return numbers[0], numbers[1], numbers[2]
    return None


def checked_volume(size: Sequence[int], where: str) -> int:
    """The cells of a box that is about to be held in memory."""
    x, y, z = size
    if min(size) < 0:
        raise FormatError(where, None, f"its size is negative: {x} x {y} x {z}")
    most = limits.max_inflate() // _BYTES_PER_CELL
    # A side of nothing must not let the others grow without end.
    if max(x, 1) * max(y, 1) * max(z, 1) > most:
        problem = f"{x} x {y} x {z} is more than {most:,} blocks"
        raise LimitError(where, None, problem, "if there is memory for it, raise SBTOOL_MAX_INFLATE_MB")
    return x * y * z
