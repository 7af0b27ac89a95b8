"""The rules take a column at a time, and say what they would of each tile alone."""

import itertools

import numpy as np
import pytest

from sbtool.games.starbound.formats.world.tile_bytes import TileBytes
from sbtool.games.starbound.formats.world.tile_layouts import LAYOUTS
from sbtool.games.starbound.formats.world.tiles import dtype_of
from sbtool.games.starbound.rules import tiles
from sbtool.games.starbound.rules.world_info import WorldInfo

GROUND = WorldInfo(width=40, height=35, biomes=3, is_planet=True)
# Each reserved material, and ordinary ones that share a byte with one.
MATERIALS = [*range(65499, 65503), *range(65525, 65536), 0, 0x00FE, 0x01DC, 0xFEFF, 0xFF00]


def region_with(index, version=418, level=4, **fields):
    array = np.zeros(1024, dtype_of(LAYOUTS[version]))
    array["collision"] = array["block_biome"] = 1
    for field, value in fields.items():
        array[field][index] = value
    return TileBytes(level, version, LAYOUTS[version], array.tobytes())


def notes(sector, region=(0, 0)):
    return " ".join(note.problem for note in tiles.tile_notes(region, sector, GROUND))


@pytest.mark.parametrize(("version", "index"), [(416, 0), (417, 517), (418, 1023)])
def test_each_material_is_judged_by_both_its_bytes(version, index):
    for material, collision in itertools.product(MATERIALS, range(6)):
        front = region_with(index, version, foreground_material=material, collision=collision)
        back = region_with(index, version, background_material=material)
        is_unresolved = material in (*range(65527, 65533), 65534)
        fits = collision > 0 and tiles.COLLISION_OF.get(material, collision) == collision

        assert ("placeholder" in notes(front), "placeholder" in notes(back)) == (is_unresolved,) * 2
        assert ("collision" in notes(front)) is not fits
        assert tiles.has_object_tiles(front) is (material in (65500, 65501))
        assert not tiles.has_object_tiles(back)


@pytest.mark.parametrize(("level", "fields"), [(4, {"collision": 0}), (1, {"block_biome": 0})])
def test_only_tiles_inside_the_world_are_judged(level, fields):
    noted = [index for index in range(1024) if notes(region_with(index, level=level, **fields), (1, 1))]

    assert noted == [32 * y + x for y in range(3) for x in range(8)]


@pytest.mark.parametrize("field", tiles.BIOME_FIELDS)
def test_the_highest_biome_is_named(field):
    def faults(biome, ground=GROUND):
        return [
            fault.problem for fault in tiles.tile_faults((0, 0), region_with(9, **{field: biome}), ground)
        ]

    assert faults(3) == faults(255, GROUND._replace(biomes=300)) == []
    assert faults(4)[0].startswith("biome index 4 is above the metadata's 3 biomes")
