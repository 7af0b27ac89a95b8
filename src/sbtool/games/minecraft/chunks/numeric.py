"""Blocks up to 1.12: an id and four bits of data, which together make one code here."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sbtool.core.tagged.tags import BYTE_ARRAY, Array
from sbtool.games.minecraft.blocks.cells import SHAPE, Section
from sbtool.games.minecraft.blocks.selection import SIDE
from sbtool.games.minecraft.chunks.terrain import MCREGION_SECTIONS, Compound, TerrainChunk
from sbtool.games.minecraft.formats.packed_indexes import BLOCKS
from sbtool.games.minecraft.schematics.model import Block, Indexes

#: McRegion has one array for the chunk, by x, z and y.
_MCREGION_SHAPE = (SIDE, SIDE, SIDE * MCREGION_SECTIONS)
# The two halves of each byte, the low one first, as one number of 16 bits.
_HALVES = (np.arange(256) & 15 | np.arange(256) >> 4 << 8).astype("<u2")


@functools.cache
def block_of(code: int) -> Block:
    return Block(f"{code >> 4}:{code & 15}")


def code_of(block: Block) -> int:
    number, _, data = block.name.partition(":")
    return int(number) << 4 | int(data)


class Arrays(NamedTuple):
    """The arrays of a section, or of a chunk of McRegion. All but `ids` have two blocks to a byte."""

    ids: bytes
    data: bytes
    high_ids: bytes | None

    def codes(self) -> Indexes:
        codes = np.frombuffer(self.ids, np.uint8).astype(np.uint16)
        codes <<= 4
        codes |= _halves(self.data)
        if self.high_ids is not None:
            codes |= _halves(self.high_ids).astype(np.uint16) << 12
        return codes


def stored_arrays(terrain: TerrainChunk) -> Iterator[Arrays]:
    if terrain.is_mcregion:
        yield _arrays(terrain, "Level", terrain.level, BLOCKS * MCREGION_SECTIONS)
    for y, stored in terrain.block_sections():
        yield _arrays(terrain, f"section {y}", stored, BLOCKS)


def read_sections(terrain: TerrainChunk) -> list[Section]:
    if terrain.is_mcregion:
        layers = next(stored_arrays(terrain)).codes().reshape(_MCREGION_SHAPE).transpose()
        return [_section(y, layers[y * SIDE : (y + 1) * SIDE]) for y in range(MCREGION_SECTIONS)]
    heights = [y for y, _ in terrain.block_sections()]
    return [
        _section(y, one.codes().reshape(SHAPE))
        for y, one in zip(heights, stored_arrays(terrain), strict=True)
    ]


def write_section(stored: Compound, section: Section) -> None:
    _store(stored, _codes_in(section).reshape(-1))


def write_mcregion(terrain: TerrainChunk, section: Section) -> None:
    codes = next(stored_arrays(terrain)).codes()
    layers = codes.reshape(_MCREGION_SHAPE).transpose()
    layers[section.y * SIDE : (section.y + 1) * SIDE] = _codes_in(section)
    _store(terrain.level, codes)


def _arrays(terrain: TerrainChunk, place: str, holder: Compound, count: int) -> Arrays:
    def array(key: str, length: int) -> bytes:
        found = holder.get(key)
        if not (isinstance(found, Array) and found.tag == BYTE_ARRAY and len(found.stored) == length):
            raise terrain.damage(place, f"`{key}` is not an array of {length:,} bytes")
        return found.stored

    # JustEnoughIDs and NotEnoughIDs give the same arrays another meaning.
    if "Palette" in holder or "Blocks16" in holder or "Add2" in holder:
        raise terrain.damage(place, "a mod has widened its ids in a way that sbtool does not read")
    half = count // 2
    return Arrays(
        array("Blocks", count), array("Data", half), array("Add", half) if "Add" in holder else None
    )


def _halves(stored: bytes) -> Indexes:
    return _HALVES.take(np.frombuffer(stored, np.uint8)).view(np.uint8)


def _section(y: int, codes: Indexes) -> Section:
    used = np.flatnonzero(np.bincount(codes.reshape(-1)))
    numbers = np.zeros(used[-1] + 1, np.uint16)
    numbers[used] = np.arange(len(used))
    return Section(y, list(map(block_of, used.tolist())), numbers.take(codes))


def _codes_in(section: Section) -> Indexes:
    return np.array(list(map(code_of, section.palette)), np.uint16)[section.indexes]


def _store(holder: Compound, codes: Indexes) -> None:
    holder["Blocks"] = Array(BYTE_ARRAY, (codes >> 4).astype(np.uint8).tobytes())
    holder["Data"] = _nibbles(codes & 15)
    if (codes >> 12).any():
        holder["Add"] = _nibbles(codes >> 12)
    else:
        holder.pop("Add", None)


def _nibbles(values: Indexes) -> Array:
    return Array(BYTE_ARRAY, (values[0::2] | values[1::2] << 4).astype(np.uint8).tobytes())
