"""Changing the tiles that meet some conditions, a region at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from sbtool.core.errors import FormatError, NotFoundError
from sbtool.core.wording import count_text
from sbtool.games.starbound.bases import caveats, sectors
from sbtool.games.starbound.bases.biomes import BiomeFacts
from sbtool.games.starbound.bases.collisions import Collisions
from sbtool.games.starbound.bases.draft import WorldDraft, records_in
from sbtool.games.starbound.bases.geometry import TileArea, in_world, place_of_tile
from sbtool.games.starbound.bases.placing import Placer
from sbtool.games.starbound.bases.report import AreaReport
from sbtool.games.starbound.bases.settings import Settings
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE, Rect
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.tile_layouts import (
    BUILT,
    DESTROYED,
    EMPTY_MATERIAL,
    NO_DUNGEON,
    NULL_MATERIAL,
)
from sbtool.games.starbound.formats.world.tile_query import Condition
from sbtool.games.starbound.formats.world.tiles import Column, changed_tiles
from sbtool.games.starbound.rules.wires import spot_of

_MATERIAL_FIELDS = ("foreground_material", "background_material")


def replace(
    draft: WorldDraft,
    rect: Rect | None,
    where: Sequence[Condition],
    settings: Settings,
    collision_kinds: Mapping[int, str],
) -> AreaReport:
    world = draft.original
    area = TileArea.clipped(world, rect) if rect else None
    report = AreaReport("replace", area.rect if area else None)
    collisions = Collisions([world], collision_kinds)
    placer = Placer(settings, BiomeFacts(world), collisions)
    # Nothing is known of a tile that is not generated, so `!=` must not take it for something.
    takes_null = any(field in settings for field in _MATERIAL_FIELDS) and (
        not where or any(map(_asks_for_null, where))
    )
    stored = (keys.region_of(pair.key) for pair in world.region_pairs(keys.TILES, report.rect))
    regions: Iterable[Region] = area.regions() if area and takes_null else stored
    matched = unsettled = 0
    for region in regions:
        sector = sectors.changeable(world, region)
        which = area.mask(region) if area else in_world(region, world.size)
        for condition in where:
            which &= condition.mask(sector)
        if not takes_null and list(settings) != ["dungeon_id"]:
            which &= ~sectors.is_null(sector.tiles)
        if not which.any():
            continue
        matched += int(which.sum())
        before = sector._replace(tiles=sector.tiles.copy())
        placer.apply(region, sector, which)
        if changed := changed_tiles(before, sector)[0]:
            report.tiles += changed
            draft.put_tiles(region, sector)
            unsettled += _unsettled(draft, region, before.tiles, sector.tiles)
    if not matched:
        raise NotFoundError(f"{draft.name}: no tile matches")
    report.leave_tiles(placer.hull_tiles, "a ship's hull")
    if settings.get("foreground_material") in collisions.guessed:
        draft.warnings += collisions.doubts(", or add --set collision=platform")
    if settings.get("dungeon_id") in (NO_DUNGEON, BUILT, DESTROYED):
        draft.warnings += caveats.protection(world, int(settings["dungeon_id"]))
    if unsettled:
        things = count_text(unsettled, "object or plant", "objects or plants")
        draft.warnings.append(f"{things} lost a tile to rest on or got walled in, and may break in the game")
    return report


def _asks_for_null(condition: Condition) -> bool:
    is_equality = condition.comparison in ("=", "==")
    return condition.field in _MATERIAL_FIELDS and is_equality and NULL_MATERIAL in condition.values


def _unsettled(draft: WorldDraft, region: Region, before: Column, after: Column) -> int:
    """How many objects and plants of a region have a block come or go at their anchor, or just below it."""
    front, back = (
        (before[field] == EMPTY_MATERIAL) != (after[field] == EMPTY_MATERIAL) for field in _MATERIAL_FIELDS
    )
    disturbed = front | back
    disturbed[REGION_SIDE:] |= front[:-REGION_SIDE]
    with contextlib.suppress(FormatError):
        records = records_in(draft.original, region) if np.any(disturbed) else []
        spots = filter(None, (spot_of(record.content) for record in records))
        return sum(bool(disturbed[place_of_tile(*spot, draft.original.size[0])[1]]) for spot in spots)
    return 0
