"""The `HeightMap` of a chunk up to 1.12. The game takes the sky's light from it, and never rebuilds it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from sbtool.core.tagged.tags import BYTE_ARRAY, INT_ARRAY, Array
from sbtool.games.minecraft.blocks.cells import SHAPE, Mask
from sbtool.games.minecraft.blocks.selection import SIDE
from sbtool.games.minecraft.chunks import numeric
from sbtool.games.minecraft.chunks.terrain import TerrainChunk

#: The blocks that take nothing from the light that passes through. Leaves, water and ice take some.
_CLEAR = frozenset((
    0, 6, 10, 11, 20, 26, 27, 28, 29, 31, 32, 33, 34, 36, 37, 38, 39, 40, 50, 51, 52, 54, 55, 59, 63, 64,
    65, 66, 68, 69, 70, 71, 72, 75, 76, 77, 78, 81, 83, 85, 90, 92, 93, 94, 95, 96, 101, 102, 104, 105,
    106, 107, 111, 113, *range(115, 121), 122, 127, 130, 131, 132, *range(138, 152), 154, 157,
    160, 165, 166, 167, 171, *range(175, 179), *range(183, 201), 207, 209, 217, *range(219, 235),
))  # fmt: skip
#: Opaque in the games before 1.7, whose chunks have no `LightPopulated`.
_LAVA = frozenset((10, 11))


def update_height_map(terrain: TerrainChunk, changed: Mapping[int, Mask]) -> None:
    """Work out anew the columns in which the masked blocks, by section, have been replaced.

    Of a block that stays above the old height, the map itself says that it is clear. Any other of a mod's
    blocks is taken to be opaque.
    """
    stored = terrain.level.get("HeightMap")
    if not (
        isinstance(stored, Array) and stored.tag in (BYTE_ARRAY, INT_ARRAY) and len(stored) == SIDE * SIDE
    ):
        return
    is_bytes = stored.tag == BYTE_ARRAY
    old = np.array(list(stored.stored) if is_bytes else stored.tolist()).reshape(SIDE, SIDE)
    new, touched = np.zeros_like(old), np.zeros(old.shape, np.bool_)
    clear = _CLEAR if "LightPopulated" in terrain.level else _CLEAR - _LAVA
    for section in numeric.read_sections(terrain):
        is_opaque = [numeric.code_of(block) >> 4 not in clear for block in section.palette]
        tops = (section.y * SIDE + 1 + np.arange(SIDE)).reshape(SIDE, 1, 1)
        mask = changed.get(section.y, np.zeros(SHAPE, np.bool_))
        touched |= mask.any(axis=0)
        shades = np.array(is_opaque)[section.indexes] & (mask | (tops <= old))
        new = np.maximum(new, (tops * shades).max(axis=0))
    heights = np.where(touched, new, old).reshape(-1)
    terrain.level["HeightMap"] = (
        Array(BYTE_ARRAY, heights.astype(np.uint8).tobytes())
        if is_bytes
        else Array.of(INT_ARRAY, heights.tolist())
    )
