"""What a world's metadata says of its blocks: each biome's own, their hues, and where the oceans are."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.world.metadata import list_at
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tile_layouts import NULL_MATERIAL
from sbtool.games.starbound.formats.world.tiles import Column

_BIOME_INDEXES = 256
_PLACEABLES = ("surfacePlaceables", "undergroundPlaceables")
_GRASS_KEYS = ("grassMod", "ceilingGrassMod")


class BiomeFacts:
    def __init__(self, world: World) -> None:
        layout = dig(world.metadata.record.content, "worldTemplate", "regionData")
        self._biomes = list_at(layout, "biomes")[: _BIOME_INDEXES - 1]
        self._layers = list_at(layout, "layers")
        self.has_biomes = bool(self._biomes)
        #: By biome index; null where there is no such biome.
        self.main_blocks = np.full(_BIOME_INDEXES, NULL_MATERIAL, np.uint16)
        self._hues = np.zeros(_BIOME_INDEXES, np.uint8)
        for index, biome in enumerate(self._biomes, 1):
            self.main_blocks[index] = _number(biome, "mainBlock", NULL_MATERIAL) & 0xFFFF
            self._hues[index] = _number(biome, "materialHueShift") & 0xFF

    def block_hues(self, biomes: Column, materials: Column | int) -> Column:
        """The hue of each new block, which is its biome's only if it is that biome's main block."""
        return np.where(self.main_blocks[biomes] == materials, self._hues[biomes], 0)

    def mod_hues(self, biomes: Column, mod: int) -> Column:
        growing = [index for index, biome in enumerate(self._biomes, 1) if mod in _grasses(biome)]
        return np.where(np.isin(biomes, growing), self._hues[biomes], 0)

    def has_ocean(self) -> bool:
        return any(dig(cell, "oceanLiquid") for layer in self._layers for cell in list_at(layer, "cells"))

    def ocean_at(self, x: int, y: int) -> tuple[int, int] | None:
        """The liquid and its depth, if a tile lies in an open ocean."""
        cell = self._cell_at(x, y)
        liquid, depth = _number(cell, "oceanLiquid") & 0xFF, _number(cell, "oceanLiquidLevel") - y
        return (liquid, depth) if liquid and depth > 0 and not dig(cell, "encloseLiquids") else None

    def planned_biome(self, x: int, y: int) -> int:
        """The biome index that a tile is to get when it is generated, but for the noise at biomes' edges."""
        index = _number(self._cell_at(x, y), "blockBiomeIndex")
        return index if 0 < index <= len(self._biomes) else 0

    def _cell_at(self, x: int, y: int) -> Value:
        layer = next((one for one in reversed(self._layers) if _number(one, "yStart") <= y), None)
        boundaries = [edge for edge in list_at(layer, "boundaries") if isinstance(edge, int | float)]
        return dig(layer, "cells", bisect_left(boundaries, x))


def _grasses(biome: Value) -> Iterator[Value]:
    return (dig(biome, placeables, key) for placeables in _PLACEABLES for key in _GRASS_KEYS)


def _number(value: Value, key: str, default: int = 0) -> int:
    number = dig(value, key)
    return number if isinstance(number, int) else default
