"""Bringing the tiles of an area back to another state of their world."""

from __future__ import annotations

import numpy as np

from sbtool.games.starbound.bases import sectors
from sbtool.games.starbound.bases.biomes import BiomeFacts
from sbtool.games.starbound.bases.collisions import Collisions
from sbtool.games.starbound.bases.draft import WorldDraft
from sbtool.games.starbound.bases.fringe import take_roots
from sbtool.games.starbound.bases.geometry import TileArea, in_world, place_of_tile
from sbtool.games.starbound.bases.sectors import BIOME_FIELDS, FRONT, LAYERS, LIQUID_FIELDS
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world import tile_layouts as layouts
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tiles import Column, TileSector, changed_tiles
from sbtool.games.starbound.rules.tiles import biomes_above
from sbtool.games.starbound.rules.world_info import WorldInfo


class TileRollback:
    def __init__(self, source: World, draft: WorldDraft, area: TileArea) -> None:
        self._source, self._draft, self._area = source, draft, area
        self._biome_count = WorldInfo.of(draft.original.metadata).biomes
        self._biome_facts = BiomeFacts(draft.original)
        self._collisions = Collisions([draft.original], {})
        self.changed = 0
        #: By region, the tiles that stay because the source had not generated them.
        self.spared: dict[Region, Column] = {}

    def reaches(self, x: float, y: float) -> bool:
        region, index = place_of_tile(x, y, self._area.size[0])
        return self._area.contains(x, y) and not (region in self.spared and self.spared[region][index])

    def roll_back(self, region: Region) -> None:
        then, now = (world.region_pair(keys.TILES, region) for world in (self._source, self._draft.world))
        if (then and then.value) == (now and now.value):
            return
        old, present = sectors.changeable(self._source, region), sectors.changeable(self._draft.world, region)
        key = keys.region_key(keys.TILES, region)
        fits = self._biome_count is None or not biomes_above(old.column, self._biome_count)
        if self._area.covers(region) and fits:
            sector = old
        else:
            sector = sectors.changeable(self._draft.world, region)
            self._merge(region, sector, old, takes_biomes=fits and old.generation_level > 0)
        self.changed += changed_tiles(present, sector)[0]
        is_as_then = sector.generation_level == old.generation_level and not changed_tiles(old, sector)[0]
        if is_as_then:
            self._draft.put(key, then and then.value)
        else:
            self._draft.put_tiles(region, sector)

    def _merge(self, region: Region, sector: TileSector, old: TileSector, takes_biomes: bool) -> None:
        """Copy old tiles in, keeping the level: a higher one leaves gaps, and a lower adds plants again."""
        tiles, which = sector.tiles, self._area.mask(region) & in_world(region, self._area.size)
        origin = old.tiles
        if sector.generation_level > old.generation_level:
            spared = which & sectors.is_null(origin)
            if spared.any():
                self.spared[region] = spared
            which &= ~spared
            origin = self._caught_up(origin, sector, which)
        fields = (*sectors.fields_of(FRONT), *sectors.fields_of(sectors.BACK), *LIQUID_FIELDS)
        sectors.copy_fields(tiles, origin, (*fields, "collision", "dungeon_id"), which)
        if takes_biomes:
            sectors.copy_fields(tiles, origin, BIOME_FIELDS, which)
        take_roots(sector, old, which)

    def _caught_up(self, old: Column, sector: TileSector, which: Column) -> Column:
        """Old tiles for a region that the game has generated further since, and will not go over again."""
        tiles, biomes = old.copy(), sector.tiles["block_biome"]
        is_complete = sector.generation_level >= layouts.COMPLETE_GENERATION
        blocks = self._biome_facts.main_blocks[biomes]
        for layer in LAYERS:
            materials, mods = tiles[f"{layer}_material"], tiles[f"{layer}_mod"]
            if is_complete:
                found = np.isin(materials, sectors.PLACEHOLDERS)
                materials[found] = blocks[found]
                tiles[f"{layer}_hue_shift"][found] = self._biome_facts.block_hues(biomes, blocks)[found]
                mods[np.isin(mods, sectors.MOD_PLACEHOLDERS)] = layouts.NO_MOD
            unknown = materials == layouts.NULL_MATERIAL
            more = ("collision", *LIQUID_FIELDS) if layer == FRONT else ()
            sectors.copy_fields(tiles, sector.tiles, (*sectors.fields_of(layer), *more), unknown)
        if is_complete:
            tiles["collision"][which] = self._collisions.of_each(tiles["foreground_material"][which])
        return tiles
