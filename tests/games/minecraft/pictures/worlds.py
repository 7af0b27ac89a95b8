"""Worlds of a few chunks, each given as layers of blocks."""

import numpy as np

from sbtool.core.values import Byte
from sbtool.games.minecraft.formats.packed_indexes import bits_for, pack
from tests.samples import minecraft

PLAIN = {(0, 63): "stone", (63, 64): "grass_block"}


def chunk(x, z, layers=PLAIN, spots=None, biome="plains", **tags):
    """`layers` names the block from one y up to another, and `spots` that at x, y and z in the chunk."""
    names = ["air", *dict.fromkeys([*layers.values(), *(spots or {}).values()])]
    indexes = np.zeros((128, 16, 16), np.uint16)
    for (bottom, top), name in layers.items():
        indexes[bottom:top] = names.index(name)
    for (spot_x, y, spot_z), name in (spots or {}).items():
        indexes[y, spot_z, spot_x] = names.index(name)
    palette = [{"Name": name if ":" in name else f"minecraft:{name}"} for name in names]
    sections = [
        {
            "Y": Byte(y),
            "block_states": {"palette": palette, "data": pack(cube, bits_for(len(names), 4), spanning=False)},
            "biomes": {"palette": [f"minecraft:{biome}"]},
        }
        for y, cube in enumerate(indexes.reshape(8, -1))
        if cube.any()
    ]
    return minecraft.chunk(x, z) | {"yPos": 0, "sections": sections} | tags


def write_world(folder, *chunks):
    (folder / "region").mkdir(parents=True)
    (folder / "level.dat").write_bytes(minecraft.gzipped(minecraft.level()))
    for region in {(one["xPos"] >> 5, one["zPos"] >> 5) for one in chunks}:
        own = [one for one in chunks if (one["xPos"] >> 5, one["zPos"] >> 5) == region]
        minecraft.write_chunks(folder / "region" / "r.{}.{}.mca".format(*region), own)
    return folder
