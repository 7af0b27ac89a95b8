"""What every kind of schematic holds. Positions count from the lowest corner of the whole."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbtool.core.values import Value

Point = tuple[int, int, int]
Compound = dict[str, Value]
Indexes = NDArray[np.integer[Any]]

_VOID_NAME = "void"
_EMPTY_NAMES = {"minecraft:air", "minecraft:cave_air", "minecraft:void_air", _VOID_NAME}
# bincount widens what it is given to 64 bits, so it is given a piece at a time.
_COUNTED_AT_ONCE = 1 << 16


class Block(NamedTuple):
    #: `minecraft:stone`, or `ID:DATA` where blocks are numbers.
    name: str
    #: In order of key. Java's values are strings, and Bedrock's keep their types.
    properties: tuple[tuple[str, Value], ...] = ()

    @classmethod
    def of(cls, name: str, properties: Compound) -> Block:
        return cls(name, tuple(sorted(properties.items(), key=lambda pair: pair[0])))

    @property
    def is_empty(self) -> bool:
        return self.name in _EMPTY_NAMES or self.name.startswith("0:")

    def __str__(self) -> str:
        pairs = ",".join(f"{key}={value}" for key, value in self.properties)
        return f"{self.name}[{pairs}]" if pairs else self.name


AIR = Block("minecraft:air")
#: A cell that a structure leaves out. Pasting keeps what is there, where air would clear it.
VOID = Block(_VOID_NAME)


class Thing(NamedTuple):
    """A block entity, whose position is whole numbers, or an entity."""

    #: Empty if the file does not say, as some litematics do not.
    id: str
    position: tuple[Any, Any, Any]
    #: Its tags, without the id and the position.
    tags: Compound
    #: As the file has it, which is what is written back. Set it to None after changing another field.
    stored: Compound | None = None

    @property
    def cell(self) -> Point:
        x, y, z = self.position
        return math.floor(x), math.floor(y), math.floor(z)


class Biomes(NamedTuple):
    palette: Sequence[str]
    #: By y, z and x. There is one layer if biomes do not vary with height.
    indexes: Indexes


class Part(NamedTuple):
    """A box of blocks. A litematic may have several, and every other kind has one."""

    palette: Sequence[Block]
    #: Into the palette, by y, z and x from `corner`.
    indexes: Indexes
    block_entities: Sequence[Thing] = ()
    entities: Sequence[Thing] = ()
    biomes: Biomes | None = None
    corner: Point = (0, 0, 0)
    name: str = ""

    @property
    def size(self) -> Point:
        height, length, width = self.indexes.shape
        return width, height, length

    def block_at(self, position: Point) -> Block | None:
        """The block at a position, or None outside this part."""
        x, y, z = inside = minus(position, self.corner)
        if not all(0 <= step < side for step, side in zip(inside, self.size, strict=True)):
            return None
        return self.palette[int(self.indexes[y, z, x])]

    def counts(self) -> list[int]:
        """How often each entry of the palette is used."""
        flat, totals = self.indexes.reshape(-1), np.zeros(len(self.palette), np.int64)
        for start in range(0, flat.size, _COUNTED_AT_ONCE):
            totals += np.bincount(flat[start : start + _COUNTED_AT_ONCE], minlength=len(totals))
        return list(totals.tolist())

    def compacted(self, first: Block | None = None) -> Part:
        """The same with no unused or repeated entry in the palette, but for `first`, which leads it."""
        used = [block for block, count in zip(self.palette, self.counts(), strict=True) if count]
        palette = list(dict.fromkeys(used if first is None else [first, *used]))
        return self._replace(palette=palette, indexes=self.indexes_into(palette))

    def indexes_into(self, palette: Sequence[Block]) -> Indexes:
        """The indexes for another palette, which must have every block that is used."""
        numbers = {block: number for number, block in enumerate(palette)}
        table = np.array([numbers.get(block, 0) for block in self.palette], index_type(len(palette)))
        return table[self.indexes]

    def has_blocks_of(self, other: Part) -> bool:
        return list(self.palette) == list(other.palette) and np.array_equal(self.indexes, other.indexes)


class Build(NamedTuple):
    """The content of a schematic, apart from how it is stored."""

    parts: Sequence[Part]
    data_version: int | None = None
    name: str = ""
    author: str = ""
    description: str = ""
    #: The lowest corner, from the place at which the build is pasted.
    paste_offset: Point = (0, 0, 0)
    #: Where the lowest corner was in the world that the build was taken from.
    world_corner: Point = (0, 0, 0)

    @property
    def size(self) -> Point:
        ends = [plus(part.corner, part.size) for part in self.parts]
        x, y, z = (max((end[axis] for end in ends), default=0) for axis in range(3))
        return x, y, z


def material_list(parts: Iterable[Part]) -> Counter[str]:
    """How many blocks there are of each name, without air."""
    totals: Counter[str] = Counter()
    for part in parts:
        for block, count in zip(part.palette, part.counts(), strict=True):
            if count and not block.is_empty:
                totals[block.name] += count
    return totals


def index_type(palette_length: int) -> type[np.unsignedinteger[Any]]:
    return np.uint16 if palette_length <= 1 << 16 else np.uint32


def plus(first: Sequence[Any], second: Sequence[Any]) -> tuple[Any, Any, Any]:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


def minus(first: Sequence[Any], second: Sequence[Any]) -> tuple[Any, Any, Any]:
    return first[0] - second[0], first[1] - second[1], first[2] - second[2]
