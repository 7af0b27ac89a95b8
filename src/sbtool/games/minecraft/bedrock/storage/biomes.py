"""A chunk's biomes: one for each column, or since 1.18 one for each block. They are numbers."""

from __future__ import annotations

import struct

import numpy as np

from sbtool.games.minecraft.bedrock.storage.sub_chunks import SIDE, Storage, read_words
from sbtool.games.minecraft.blocks.cells import COLUMN_BOTTOM, COLUMN_HEIGHT, BiomeCells
from sbtool.games.minecraft.blocks.selection import Position
from sbtool.games.minecraft.formats.dialects import BEDROCK
from sbtool.games.minecraft.formats.reader import Reader

_HEIGHTS_SIZE = 2 * SIDE * SIDE
_SAME_AS_BELOW = 0xFF


def column_biomes(position: Position, data: bytes, where: str) -> list[BiomeCells]:
    reader = Reader(data, where, BEDROCK)
    reader.take(_HEIGHTS_SIZE, "the height map")
    ids = np.frombuffer(reader.take(SIDE * SIDE, "the list of biomes"), np.uint8)
    used, indexes = np.unique(ids, return_inverse=True)
    corner = position[0] * SIDE, COLUMN_BOTTOM, position[1] * SIDE
    palette = list(map(str, used.tolist()))
    return [BiomeCells(corner, (1, COLUMN_HEIGHT, 1), palette, indexes.reshape(1, SIDE, SIDE))]


def block_biomes(position: Position, bottom: int, data: bytes, where: str) -> list[BiomeCells]:
    """Read the biome of each block. `bottom` is the y of the lowest sub-chunk."""
    reader = Reader(data, where, BEDROCK)
    reader.take(_HEIGHTS_SIZE, "the height map")
    found: list[BiomeCells] = []
    for y in range(bottom, 128):
        if not reader.remaining():
            break
        corner = position[0] * SIDE, y * SIDE, position[1] * SIDE
        if data[reader.offset] == _SAME_AS_BELOW:
            reader.u8()
            found += [cells._replace(corner=corner) for cells in found[-1:]]
            continue
        bits, words, count = read_words(reader)
        ids = struct.unpack(f"<{count}i", reader.take(4 * count, "the palette"))
        indexes = Storage(bits, words, list(ids)).indexes(where)
        found.append(BiomeCells(corner, (1, 1, 1), list(map(str, ids)), indexes))
    return found
