"""Biomes: numbers for each column, then for cells of 4 blocks a side, and from 1.18 names in each section."""

from __future__ import annotations

import re

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.core.tagged.tags import BYTE_ARRAY, INT_ARRAY, Array
from sbtool.games.minecraft.blocks.cells import COLUMN_BOTTOM, COLUMN_HEIGHT, BiomeCells
from sbtool.games.minecraft.blocks.selection import SIDE, Position
from sbtool.games.minecraft.chunks.paletted import Packed, put_nested, tidied
from sbtool.games.minecraft.chunks.terrain import TerrainChunk

_FIRST_VERSION_WITH_CELLS = 2203
_CELL = (4, 4, 4)
_CELLS_IN_A_LAYER = 16
# Before `yPos`, only the length tells that a world reaches from -64 to 319.
_CELLS_IN_A_DEEP_WORLD, _DEEP_BOTTOM = 1536, -64
_NUMBER_TYPES = {BYTE_ARRAY: "u1", INT_ARRAY: ">i4"}


def read_biomes(terrain: TerrainChunk, position: Position) -> list[BiomeCells]:
    x, z = position[0] * SIDE, position[1] * SIDE
    stored = terrain.level.get("Biomes")
    if not isinstance(stored, Array):
        sections = ((y, part) for y, part in terrain.stored_sections() if "biomes" in part)
        layers = ((y, Packed(terrain, y, part, is_biomes=True)) for y, part in sections)
        return [
            BiomeCells((x, y * SIDE, z), _CELL, packed.names(), packed.indexes().reshape(_CELL))
            for y, packed in layers
        ]
    if stored.tag not in _NUMBER_TYPES or not len(stored) or len(stored) % _CELLS_IN_A_LAYER:
        return []
    numbers, indexes = np.unique(np.frombuffer(stored.stored, _NUMBER_TYPES[stored.tag]), return_inverse=True)
    palette = list(map(str, numbers.tolist()))
    if len(stored) == SIDE * SIDE and (terrain.version or 0) < _FIRST_VERSION_WITH_CELLS:
        columns = indexes.reshape(1, SIDE, SIDE)
        return [BiomeCells((x, COLUMN_BOTTOM, z), (1, COLUMN_HEIGHT, 1), palette, columns)]
    bottom = _DEEP_BOTTOM if len(stored) == _CELLS_IN_A_DEEP_WORLD else terrain.heights.start * SIDE
    return [BiomeCells((x, bottom, z), _CELL, palette, indexes.reshape(-1, 4, 4))]


def write_biomes(terrain: TerrainChunk, cells: BiomeCells) -> None:
    palette, indexes = tidied(cells.palette, cells.indexes)
    stored = terrain.level.get("Biomes")
    if not isinstance(stored, Array):
        if any(":" not in name for name in palette):
            raise UsageError(f"{terrain.where}: its biomes have names", "give NEW as one, such as plains")
        for y, section in terrain.stored_sections():
            if y * SIDE == cells.corner[1] and "biomes" in section:
                put_nested(section, "biomes", list(palette), indexes, least_bits=0)
        return
    kind = np.dtype(_NUMBER_TYPES[stored.tag])
    most = np.iinfo(kind).max
    if not all(re.fullmatch("-?[0-9]+", name) and int(name) <= most for name in palette):
        problem = f"its biomes are numbers up to {most:,}, as they are before 1.18"
        raise UsageError(f"{terrain.where}: {problem}", "give NEW as a number; plains is 1")
    numbers = np.array(list(map(int, palette)), kind)
    terrain.level["Biomes"] = Array(stored.tag, numbers[indexes].tobytes())
