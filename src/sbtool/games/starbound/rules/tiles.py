"""The rules for one region's tiles."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sbtool.core.wording import count_text, position_text
from sbtool.documents.findings import Finding
from sbtool.games.starbound.formats.world import tile_layouts as layouts
from sbtool.games.starbound.formats.world.area import REGION_SIDE, Rect
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.tiles import Column, TileSector
from sbtool.games.starbound.rules.effects import MAY_CRASH, NOT_REGENERATED, STOPS
from sbtool.games.starbound.rules.ground import Ground

LOADABLE_VERSIONS = range(416, layouts.CURRENT_VERSION + 1)
STRUCTURE, OBJECT_SOLID, OBJECT_PLATFORM, BOUNDARY = 65533, 65500, 65501, 65526
#: The collision that goes with each reserved foreground. Other materials have theirs in the assets.
COLLISION_OF = {layouts.EMPTY_MATERIAL: 1, STRUCTURE: 5, OBJECT_SOLID: 5, OBJECT_PLATFORM: 2, BOUNDARY: 4}

_BIOME_FIELDS = ("block_biome", "environment_biome")
_BEFORE_CAVE_LIQUID = (1, 2)
_REPLACE_TILES = (
    "`sbtool repair FILE -o OUT --from BACKUP` replaces the region, and `sbtool btree rm` drops it; "
    + NOT_REGENERATED
)
_MEND_BIOMES = "`sbtool repair FILE -o OUT` brings the biome indexes into range"

# Tables by material, since these rules run on every region of a world.
_WANTED_COLLISION = np.zeros(1 << 16, np.uint8)
_WANTED_COLLISION[list(COLLISION_OF)] = list(COLLISION_OF.values())
_IS_UNRESOLVED = np.zeros(1 << 16, bool)
_IS_UNRESOLVED[[*range(BOUNDARY + 1, STRUCTURE), layouts.NULL_MATERIAL]] = True
_IS_OBJECT = np.zeros(1 << 16, bool)
_IS_OBJECT[[OBJECT_SOLID, OBJECT_PLATFORM]] = True


def place_of_tiles(region: Region) -> str:
    return f"tiles of region {position_text(region)}"


def tile_faults(region: Region, sector: TileSector, ground: Ground | None) -> Iterator[Finding]:
    """`ground` is None for a world whose metadata is lost."""
    if sector.version not in LOADABLE_VERSIONS:
        problem = f"tile version {sector.version} is outside 416 to 418; {STOPS}"
        yield Finding("fault", place_of_tiles(region), problem, _REPLACE_TILES)
    elif ground and ground.biomes is not None and (highest := highest_biome(sector)) > ground.biomes:
        problem = (
            f"biome index {highest} is above the metadata's {count_text(ground.biomes, 'biome')}; "
            "the game stops the world when it generates or builds there"
        )
        yield Finding("fault", place_of_tiles(region), problem, _MEND_BIOMES)


def tile_notes(region: Region, sector: TileSector, ground: Ground) -> Iterator[Finding]:
    if sector.version in LOADABLE_VERSIONS:
        tiles = _inside(region, sector.tiles, ground)
        for problem in _oddities(tiles, sector.generation_level, ground):
            yield Finding("note", place_of_tiles(region), problem)


def highest_biome(sector: TileSector) -> int:
    return max(int(sector.tiles[field].max()) for field in _BIOME_FIELDS)


def with_biomes_in_range(sector: TileSector, count: int) -> TileSector:
    tiles = sector.tiles.copy()
    for field in _BIOME_FIELDS:
        tiles[field] = np.minimum(tiles[field], min(count, 0xFF))
    return sector._replace(tiles=tiles)


def root_sources(sector: TileSector) -> set[tuple[int, int]]:
    """The positions of the entities that the tiles say are rooted in them."""
    if sector.roots is None:
        return set()
    return {(x, y) for x, y in sector.roots[sector.tiles["rooted"] != 0].tolist()}


def has_object_tiles(sector: TileSector) -> bool:
    return bool(np.count_nonzero(_IS_OBJECT.take(sector.tiles["foreground_material"])))


def _oddities(tiles: Column, level: int, ground: Ground) -> Iterator[str]:
    if level == layouts.COMPLETE_GENERATION:
        front, back = tiles["foreground_material"], tiles["background_material"]
        if np.count_nonzero(_IS_UNRESOLVED.take(front) | _IS_UNRESOLVED.take(back)):
            yield "a complete region has null or placeholder materials, which the game never fills in"
        collision, wanted = tiles["collision"], _WANTED_COLLISION.take(front)
        if np.count_nonzero((collision == 0) | ((wanted != 0) & (wanted != collision))):
            yield "a tile's collision does not fit its foreground, and the game does not work it out anew"
    elif level in _BEFORE_CAVE_LIQUID and ground.is_planet and not tiles["block_biome"].all():
        yield f"a half generated region of a planet has tiles without a biome, {MAY_CRASH}"


def _inside(region: Region, tiles: Column, ground: Ground) -> Column:
    """Tiles past the world's edge are stored, and stay null."""
    left, bottom, _, _ = Rect.of_region(region)
    columns, rows = max(ground.width - left, 0), max(ground.height - bottom, 0)
    if min(columns, rows) >= REGION_SIDE:
        return tiles
    return tiles.reshape(REGION_SIDE, REGION_SIDE)[:rows, :columns].ravel()
