"""Blocks from 1.13 on, and biomes from 1.18 on: a palette, and indexes packed into longs."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from sbtool.core.tagged.mixed_lists import unwrap
from sbtool.core.tagged.tags import LONG_ARRAY, Array
from sbtool.core.values import Value
from sbtool.games.minecraft.blocks.cells import SHAPE, UNIFORM, Section
from sbtool.games.minecraft.chunks.terrain import Compound, TerrainChunk
from sbtool.games.minecraft.formats.packed_indexes import (
    BIOME_CELLS,
    BLOCKS,
    FIRST_NAMED_VERSION,
    FIRST_PADDED_VERSION,
    LEAST_BLOCK_BITS,
    bits_for,
    longs_needed,
    pack,
    unpack,
)
from sbtool.games.minecraft.schematics.model import AIR, Block, Indexes
from sbtool.games.minecraft.schematics.palettes import palette_entry

T = TypeVar("T")


class Packed:
    """A palette with its indexes as they are stored. Making one checks that the two fit together."""

    def __init__(self, terrain: TerrainChunk, y: int, section: Compound, is_biomes: bool = False) -> None:
        self._terrain, self._y = terrain, y
        self.count = BIOME_CELLS if is_biomes else BLOCKS
        held = section.get("biomes" if is_biomes else "block_states")
        if isinstance(held, dict):
            palette, data = held.get("palette"), held.get("data")
        else:
            palette, data = section.get("Palette"), section.get("BlockStates")
        if not (isinstance(palette, list) and palette):
            raise self.damage("the palette is missing or empty")
        self.entries: list[Value] = palette
        self.bits, if_padded, if_spanning = _sizes(len(palette), is_biomes)
        #: None if every cell has the first entry.
        self.longs: Array | None = None
        self.spanning = False
        if len(palette) == 1 and (held is not None or data is None):
            return
        if not (isinstance(data, Array) and data.tag == LONG_ARRAY):
            raise self.damage("the indexes are missing, or are no long array")
        self.longs = data
        length = len(data.stored) // 8
        if held is None:
            is_dated = (terrain.version or 0) >= FIRST_NAMED_VERSION
            self.spanning = _is_spanning(terrain) if is_dated else length == if_spanning
        if length != (needed := if_spanning if self.spanning else if_padded):
            raise self.damage(f"{length:,} longs where a palette of {len(palette):,} needs {needed:,}")

    def damage(self, problem: str) -> Exception:
        return self._terrain.damage(f"section {self._y}", problem)

    def past_the_end(self) -> Exception:
        return self.damage(f"an index is past the end of the palette of {len(self.entries):,}")

    def indexes(self) -> Indexes:
        """The indexes, as a flat array."""
        if self.longs is None:
            return UNIFORM.reshape(-1)[: self.count]
        indexes = unpack(self.longs, self.count, self.bits, spanning=self.spanning)
        if indexes.max() >= len(self.entries):
            raise self.past_the_end()
        return indexes

    def names(self) -> list[str]:
        try:
            names = [entry["Name"] for entry in self.entries]
            if "".join(names).count(":") == len(names):
                return names
        except (KeyError, TypeError):
            pass
        return [self._name_of(entry) for entry in self.entries]

    def blocks(self) -> list[Block]:
        return [self._block_of(name, entry) for name, entry in zip(self.names(), self.entries, strict=True)]

    def _name_of(self, entry: Value) -> str:
        name = entry.get("Name", entry.get("id", entry.get(""))) if isinstance(entry, dict) else entry
        if not isinstance(name, str):
            raise self.damage("an entry of the palette has no name")
        return name if ":" in name else f"minecraft:{name}"

    def _block_of(self, name: str, entry: Value) -> Block:
        state = entry.get("Properties", entry.get("properties")) if isinstance(entry, dict) else None
        if not state:
            return Block(name)
        if not (isinstance(state, dict) and all(isinstance(value, str | int) for value in state.values())):
            raise self.damage(f"the properties of {name} are not text")
        return Block.of(name, state)


def read_section(terrain: TerrainChunk, y: int, stored: Compound) -> Section:
    packed = Packed(terrain, y, stored)
    return Section(y, packed.blocks(), packed.indexes().reshape(SHAPE))


def write_section(terrain: TerrainChunk, stored: Compound, section: Section) -> None:
    """Repack a section. Entries that stay keep their spelling."""
    kept = {}
    if "block_states" in stored or "BlockStates" in stored:
        old = Packed(terrain, section.y, stored)
        kept = dict(zip(old.blocks(), old.entries, strict=True))
    is_nested = terrain.level is terrain.root or any(
        "block_states" in other for _, other in terrain.stored_sections()
    )
    # Up to 1.17 the game starts every palette with air.
    palette, indexes = tidied(section.palette, section.indexes, [] if is_nested else [AIR])
    entries = _of_one_type([kept.get(block) or _entry_for(terrain, block) for block in palette])
    if is_nested:
        put_nested(stored, "block_states", entries, indexes, LEAST_BLOCK_BITS)
    else:
        bits = bits_for(len(palette), LEAST_BLOCK_BITS)
        stored["Palette"] = entries
        stored["BlockStates"] = pack(indexes, bits, spanning=_is_spanning(terrain))


def put_nested(stored: Compound, key: str, entries: list[Value], indexes: Indexes, least_bits: int) -> None:
    held = stored.setdefault(key, {})
    held["palette"] = entries
    if len(entries) == 1:
        held.pop("data", None)
    else:
        held["data"] = pack(indexes, bits_for(len(entries), least_bits), spanning=False)


def tidied(palette: Sequence[T], indexes: Indexes, first: Sequence[T] = ()) -> tuple[list[T], Indexes]:
    """A palette and its indexes without unused or repeated entries, but for those of `first`."""
    used = np.flatnonzero(np.bincount(indexes.reshape(-1))).tolist()
    kept = list(dict.fromkeys([*first, *(palette[index] for index in used)]))
    numbers = {entry: number for number, entry in enumerate(kept)}
    return kept, np.array([numbers.get(entry, 0) for entry in palette], np.uint16)[indexes]


@functools.lru_cache(maxsize=1024)
def _sizes(entries: int, is_biomes: bool) -> tuple[int, int, int]:
    """The bits of an index, and how many longs all take if they are padded, and if they span."""
    count, bits = (
        (BIOME_CELLS, bits_for(entries)) if is_biomes else (BLOCKS, bits_for(entries, LEAST_BLOCK_BITS))
    )
    return bits, longs_needed(count, bits, spanning=False), longs_needed(count, bits, spanning=True)


def _is_spanning(terrain: TerrainChunk) -> bool:
    return (terrain.version or 0) < FIRST_PADDED_VERSION


def _entry_for(terrain: TerrainChunk, block: Block) -> Value:
    entry = palette_entry(block, terrain.version)
    return block.name if entry.keys() == {"id"} else entry


def _of_one_type(entries: list[Value]) -> list[Value]:
    """The entries as a list of one type: among compounds, a bare name is wrapped in one."""
    bare = list(map(unwrap, entries))
    if all(isinstance(entry, str) for entry in bare):
        return bare
    return [{"": entry} if isinstance(entry, str) else entry for entry in bare]
