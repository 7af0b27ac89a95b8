"""Putting one block or biome in the place of others."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.games.minecraft.blocks.cells import (
    COLUMN_BOTTOM,
    COLUMN_HEIGHT,
    BiomeCells,
    Mask,
    Section,
    matching_cells,
    selected_cells,
)
from sbtool.games.minecraft.blocks.chunk import Chunk
from sbtool.games.minecraft.blocks.counting import sections_with_air
from sbtool.games.minecraft.blocks.patterns import (
    BlockPattern,
    NewBlock,
    full_name,
    name_fits,
    registered_name,
)
from sbtool.games.minecraft.blocks.selection import Point, Selection
from sbtool.games.minecraft.blocks.sweep import SweepResult
from sbtool.games.minecraft.blocks.world import Dimension
from sbtool.games.minecraft.schematics.model import Biomes, Block, Indexes, Part, Thing, index_type, minus

T = TypeVar("T")

#: In `totals`: chunks where a name met numbers, and the block entities that went with their blocks.
UNNAMED, DROPPED = "chunks_of_numbers", "block_entities"
# Blocks whose names end alike here have the same block entity.
_FAMILY = re.compile(
    r"minecraft:(?:\w+?_)??(hanging_sign|sign|bed|banner|shulker_box|campfire|command_block|shelf)"
)


class _Swapped(NamedTuple):
    part: Part
    #: The cells that now hold another kind of block, and not just another state of the same.
    renamed: Mask


class BlockReplacer(NamedTuple):
    old: BlockPattern
    new: NewBlock
    selection: Selection
    keeps_properties: bool = False

    def in_chunk(self, dimension: Dimension, chunk: Chunk) -> SweepResult:
        swept, names = SweepResult(), dimension.numeric_names
        if chunk.is_numeric and self.old.passes_over_numbers(names):
            swept.totals[UNNAMED] += 1
        parts = {
            section.y: Part(section.palette, section.indexes, corner=chunk.corner(section.y))
            for section in sections_with_air(chunk)
        }
        parts = {y: part for y, part in parts.items() if self._reaches(part, names)}
        if not parts:
            return swept
        new = self.new.for_chunk(chunk.is_numeric, names, chunk.file)
        swaps = {y: swap for y, part in parts.items() if (swap := self._swap(part, new, names, swept))}
        if swaps:
            before = chunk.block_entities()
            kept = [thing for thing in before if not any(_is_stale(thing, one) for one in swaps.values())]
            if len(kept) < len(before):
                swept.totals[DROPPED] += len(before) - len(kept)
                chunk.set_block_entities(kept)
            sections = [(Section(y, part.palette, part.indexes), mask) for y, (part, mask) in swaps.items()]
            chunk.set_blocks(sections, new)
        return swept

    def in_part(self, part: Part, is_numeric: bool, where: str, swept: SweepResult) -> Part:
        if is_numeric and self.old.passes_over_numbers({}):
            swept.totals[UNNAMED] += 1
        swap = self._swap(part, self.new.for_chunk(is_numeric, {}, where), {}, swept)
        if swap is None:
            return part
        kept = [thing for thing in part.block_entities if not _is_stale(thing, swap)]
        swept.totals[DROPPED] += len(part.block_entities) - len(kept)
        return swap.part._replace(block_entities=kept)

    def _reaches(self, part: Part, names: Mapping[int, str]) -> bool:
        return any(self.old.fits(block, names) for block in part.palette)

    def _swap(self, part: Part, new: Block, names: Mapping[int, str], swept: SweepResult) -> _Swapped | None:
        successors = [self._successor(old, new) if self.old.fits(old, names) else old for old in part.palette]
        selected = selected_cells(self.selection, part.corner, part.indexes.shape)
        mask = _changing(part.palette, successors, part.indexes, selected)
        if not mask.any():
            return None
        for block, count in zip(part.palette, np.bincount(part.indexes[mask]).tolist(), strict=False):
            if count:
                swept.kinds[(names and registered_name(block.name, names)) or block.name] += count
        palette, indexes = _with_successors(part.palette, successors, part.indexes, mask)
        kinds = [list(map(_kind, blocks)) for blocks in (part.palette, successors)]
        renamed = _changing(kinds[0], kinds[1], part.indexes, mask)
        return _Swapped(part._replace(palette=palette, indexes=indexes), renamed)

    def _successor(self, old: Block, new: Block) -> Block:
        if not self.keeps_properties or new.is_empty:
            return new
        if _kind(new) != new.name:
            return Block(f"{_kind(new)}:{old.name.partition(':')[2]}")
        return Block.of(new.name, dict(old.properties) | dict(new.properties))


class BiomeReplacer:
    """A box takes every cell that it touches: a column, or from 1.15 a cube of 4 blocks a side."""

    def __init__(self, old: str, new: str, selection: Selection) -> None:
        self._old = old.strip()
        self._new = str(int(new)) if re.fullmatch("[0-9]{1,10}", new) else full_name(new, "biome")
        self._selection = selection

    def in_chunk(self, dimension: Dimension, chunk: Chunk) -> SweepResult:
        swept, layers = SweepResult(), chunk.biomes()
        if layers and ":" not in layers[0].palette[0] and re.search("[a-zA-Z]", self._old):
            swept.totals[UNNAMED] += 1
        if changed := [new for cells in layers if (new := self._swap(cells, swept))]:
            chunk.set_biomes(changed)
        return swept

    def in_part(self, part: Part, is_numeric: bool, where: str, swept: SweepResult) -> Part:
        if part.biomes is None:
            return part
        if ":" not in self._new:
            raise UsageError(f"{where}: its biomes have names", "give NEW as one, such as plains")
        corner, cell = part.corner, (1, 1, 1)
        if len(part.biomes.indexes) == 1:
            corner, cell = (corner[0], COLUMN_BOTTOM, corner[2]), (1, COLUMN_HEIGHT, 1)
        cells = self._swap(BiomeCells(corner, cell, *part.biomes), swept)
        return part._replace(biomes=Biomes(cells.palette, cells.indexes)) if cells else part

    def _swap(self, cells: BiomeCells, swept: SweepResult) -> BiomeCells | None:
        successors = [self._new if name_fits(name, self._old) else name for name in cells.palette]
        selected = selected_cells(self._selection, cells.corner, cells.indexes.shape, cells.cell)
        mask = _changing(cells.palette, successors, cells.indexes, selected)
        if not mask.any():
            return None
        for name, count in zip(cells.palette, np.bincount(cells.indexes[mask]).tolist(), strict=False):
            if count:
                swept.kinds[name] += count
        palette, indexes = _with_successors(cells.palette, successors, cells.indexes, mask)
        return cells._replace(palette=palette, indexes=indexes)


def _changing(palette: Sequence[T], successors: Sequence[T], indexes: Indexes, selected: Mask | None) -> Mask:
    return matching_cells(
        indexes, [old != new for old, new in zip(palette, successors, strict=True)], selected
    )


def _with_successors(
    palette: Sequence[T], successors: Sequence[T], indexes: Indexes, mask: Mask
) -> tuple[list[T], Indexes]:
    """The masked cells point into a second half of the palette. Whoever stores it tidies it."""
    indexes = indexes.astype(index_type(2 * len(palette)))
    indexes[mask] += len(palette)
    return [*palette, *successors], indexes


def _kind(block: Block) -> str:
    """Its name, or its id without its data."""
    number, _, data = block.name.partition(":")
    return number if number.isdigit() and data.isdigit() else block.name


def _is_stale(block_entity: Thing, swap: _Swapped) -> bool:
    if not all(isinstance(axis, int) for axis in block_entity.position):
        return False
    point: Point = block_entity.position
    block = swap.part.block_at(point)
    x, y, z = minus(point, swap.part.corner)
    if block is None or not swap.renamed[y, z, x]:
        return False
    family = _FAMILY.fullmatch(block.name)
    return block_entity.id != (f"minecraft:{family[1]}" if family else block.name)
