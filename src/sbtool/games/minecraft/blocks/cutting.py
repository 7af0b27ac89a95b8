"""Taking a box of a dimension out as a build."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from sbtool.core.damage import OnDamage
from sbtool.core.errors import NotFoundError, UsageError
from sbtool.games.minecraft.blocks.cells import BiomeCells, Section
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.selection import SIDE, Box, Position, Selection
from sbtool.games.minecraft.blocks.sweep import visit_chunks
from sbtool.games.minecraft.blocks.world import Dimension
from sbtool.games.minecraft.schematics.fields import checked_volume
from sbtool.games.minecraft.schematics.model import (
    AIR,
    VOID,
    Biomes,
    Build,
    Indexes,
    Part,
    Point,
    Thing,
    minus,
    plus,
)

T = TypeVar("T")

#: What a chunk that is still being generated has in place of a block entity.
_PLACEHOLDER = "DUMMY"
_MOST_ENTRIES = 1 << 16


class Cut(NamedTuple):
    build: Build
    is_numeric: bool
    #: How many chunks with blocks in the box have each DataVersion. The build has the newest.
    versions: Counter[int]


class _Piece(NamedTuple):
    """What a chunk has in the box."""

    position: Position
    sections: list[Section]
    biomes: list[BiomeCells]
    block_entities: list[Thing]
    entities: list[Thing]
    version: int
    is_numeric: bool


def cut_out(dimension: Dimension, box: Box, on_damage: OnDamage, with_biomes: bool = False) -> Cut:
    """Where there is no chunk, the build is void. A box without heights reaches from block to block."""
    if not box.has_height:
        box = _with_heights(dimension, box)
    width, height, length = size = plus(minus(box.high, box.low), (1, 1, 1))
    checked_volume(size, f"{dimension.where}: the box")
    blocks, biomes = {VOID: 0, AIR: 1}, dict[str, int]()
    indexes = np.zeros((height, length, width), np.uint16)
    biome_indexes = np.zeros(indexes.shape if with_biomes else 0, np.uint16)
    block_entities, entities, versions, is_numeric = [], [], Counter[int](), False
    for piece in _pieces(dimension, box, with_biomes, on_damage):
        x, z = (axis * SIDE for axis in piece.position)
        column = Box((x, box.low[1], z), (x + SIDE - 1, box.high[1], z + SIDE - 1))
        indexes[column.slices(box.low)] = blocks[AIR]
        for section in piece.sections:
            numbers = _numbered(blocks, list(section.palette))[section.indexes]
            _paste(indexes, box, numbers, (x, section.y * SIDE, z))
        for cells in piece.biomes:
            numbers = _numbered(biomes, list(cells.palette))[cells.indexes]
            _paste(biome_indexes, box, np.kron(numbers, np.ones(cells.cell, np.uint16)), cells.corner)
        block_entities += [_moved(thing, box) for thing in piece.block_entities]
        entities += [_moved(thing, box) for thing in piece.entities]
        if piece.sections:
            versions[piece.version] += 1
            is_numeric |= piece.is_numeric
    if not versions:
        raise _nothing_in(dimension)
    named = Biomes(list(biomes), biome_indexes) if biomes else None
    part = Part(list(blocks), indexes, block_entities, entities, named)
    return Cut(Build([part], max(versions), world_corner=box.low), is_numeric, versions)


def _nothing_in(dimension: Dimension) -> NotFoundError:
    hint = "positions are in blocks; `sbtool minecraft render` shows what there is"
    return NotFoundError(f"{dimension.where}: there are no blocks in the box", hint)


def _with_heights(dimension: Dimension, box: Box) -> Box:
    heights: set[int] = set()
    checked_volume(
        (box.high[0] - box.low[0] + 1, 1, box.high[2] - box.low[2] + 1), f"{dimension.where}: the box"
    )
    # Damage is told when the blocks are taken.
    for piece in _pieces(dimension, box, False, lambda error: None):
        for section in piece.sections:
            _, zs, xs = box.slices((piece.position[0] * SIDE, 0, piece.position[1] * SIDE))
            is_block = np.array([not block.is_empty for block in section.palette])[section.indexes[:, zs, xs]]
            heights.update((np.flatnonzero(is_block.any(axis=(1, 2))) + section.y * SIDE).tolist())
    if not heights:
        raise _nothing_in(dimension)
    return Box((box.low[0], min(heights), box.low[2]), (box.high[0], max(heights), box.high[2]))


def _pieces(dimension: Dimension, box: Box, with_biomes: bool, on_damage: OnDamage) -> Iterator[_Piece]:
    areas = [area for area in dimension.areas() if box.touches(area)]
    for area in areas:
        visit = partial(_piece_of, box, with_biomes)
        yield from filter(None, visit_chunks(dimension, area, Selection((box,)), visit, on_damage))


def _piece_of(box: Box, with_biomes: bool, chunk: Chunk) -> _Piece | None:
    if not chunk.has_terrain:
        return None
    # A range finds only a plain int at once. For a tag it would go through all its 268 million items.
    reached = range(box.low[1] // SIDE, box.high[1] // SIDE + 1)
    sections = [
        section
        for section in chunk.sections()
        if int(section.y) in reached and not all(block.is_empty for block in section.palette)
    ]
    # Numbered biomes would need a table of names.
    biomes = [cells for cells in chunk.biomes() if ":" in cells.palette[0]] if with_biomes else []
    block_entities, entities = (
        [thing for thing in things if box.contains(thing.position) and thing.id != _PLACEHOLDER]
        for things in (chunk.block_entities(), chunk.entities())
    )
    version = chunk.data_version or 0
    return _Piece(chunk.position, sections, biomes, block_entities, entities, version, chunk.is_numeric)


def _numbered(numbers: dict[T, int], palette: list[T]) -> Indexes:
    table = [numbers.setdefault(entry, len(numbers)) for entry in palette]
    if len(numbers) > _MOST_ENTRIES:
        raise UsageError(f"the box holds more than {_MOST_ENTRIES:,} kinds of block", "take a smaller one")
    return np.array(table, np.uint16)


def _paste(whole: Indexes, box: Box, cube: Indexes, corner: Point) -> None:
    own = Box(corner, plus(corner, (SIDE - 1,) * 3))
    whole[own.slices(box.low)] = cube[box.slices(corner)]


def _moved(thing: Thing, box: Box) -> Thing:
    return Thing(thing.id, minus(thing.position, box.low), thing.tags)
